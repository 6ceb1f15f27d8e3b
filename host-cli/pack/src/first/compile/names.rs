//! Who has which number, and what a name in the project file refers to.

use std::collections::{BTreeMap, HashSet};
use std::ops::RangeInclusive;

use uarttft_image::map;
use uarttft_protocol::Opcode;

use crate::diagnostic::{Checked, problem};
use crate::first::kind::{self, Id};
use crate::syntax::{Table, Value};
use crate::{first::labels, hex, limits};

/// The `name` of a table, checked, and not one of those `taken` already. Empty if it has none.
pub(super) fn name_of<'a>(table: &Table<'a>, taken: &mut HashSet<String>) -> Checked<&'a str> {
    let Some(value) = table.value("name") else {
        return Ok("");
    };
    let name = value.to()?;
    if !labels::is_valid(name) {
        let most = limits::NAME;
        return Err(value
            .must_be("a word that starts with a letter")
            .advise(format!(
                "use letters, digits, `-` and `_`, up to {most} bytes"
            )));
    }
    if !taken.insert(labels::constant(name)) {
        return Err(problem!("the name `{name}` is used twice")
            .advise("names of one kind must differ by more than letter case, `-` and `_`")
            .at(value.span()));
    }
    Ok(name)
}

/// Numbers tables of one kind: those that have `key` are pinned, the others take the lowest number left.
pub(super) fn number<'a>(
    tables: &[Table<'a>],
    what: &str,
    key: &'static str,
    range: RangeInclusive<u16>,
) -> Checked<Vec<(u16, &'a str)>> {
    let (mut taken, mut pinned) = (HashSet::new(), HashSet::new());
    let mut pin = |table: &Table<'a>| {
        let number = table
            .value(key)
            .map(|value| value.within(range.clone()))
            .transpose()?;
        match number {
            Some(number) if !pinned.insert(number) => {
                Err(problem!("two [[{what}]] tables have {key} = {number}")
                    .advise(format!(
                        "change one, or leave out `{key}` to take the lowest free number"
                    ))
                    .at(table.span_of(key)))
            }
            _ => Ok((number, name_of(table, &mut taken)?)),
        }
    };
    let wishes = tables.iter().map(&mut pin).collect::<Checked<Vec<_>>>()?;
    let mut free = range.clone().filter(|number| !pinned.contains(number));
    let give = |((pin, name), table): ((Option<u16>, _), &Table)| match pin.or_else(|| free.next())
    {
        Some(number) => Ok((number, name)),
        None => Err(problem!(
            "there are too many [[{what}]] tables: the limit is {}",
            range.len()
        )
        .at(table.span.clone())),
    };
    wishes.into_iter().zip(tables).map(give).collect()
}

/// The numbers that entries of a kind can have.
pub(super) fn numbers_of(kind: Opcode) -> RangeInclusive<u16> {
    match kind {
        Opcode::SOUND => 0..=u16::from(map::MAX_SOUNDS) - 1,
        kind::CURSOR => 1..=map::MAX_CURSORS.into(),
        // With bit 7 set, `nn` stops them all.
        Opcode::SLIDESHOW | Opcode::GIF | Opcode::SCROLL | Opcode::SLIDE_IN => 0..=127,
        _ => 0..=254,
    }
}

/// Every entry with its name, which may be empty.
#[derive(Default)]
pub(crate) struct Names(pub(crate) BTreeMap<Id, String>);

impl Names {
    /// An entry as messages call it.
    pub(super) fn describe(&self, id: Id) -> String {
        match self.0.get(&id).filter(|name| !name.is_empty()) {
            Some(name) => format!("{} `{name}`", kind::table(id.opcode)),
            None => format!("{} {}", kind::table(id.opcode), id.nn),
        }
    }

    pub(super) fn of_kind(&self, opcode: Opcode) -> impl Iterator<Item = (Id, &str)> {
        self.0
            .range(
                Id { opcode, nn: 0 }..=Id {
                    opcode,
                    nn: u8::MAX,
                },
            )
            .map(|(&id, name)| (id, name.as_str()))
    }

    /// Makes room for an entry that the packer adds.
    pub(super) fn add(&mut self, opcode: Opcode, name: String) -> Checked<Id> {
        let free = numbers_of(opcode)
            .map(|nn| Id {
                opcode,
                nn: nn as u8,
            })
            .find(|id| !self.0.contains_key(id));
        let id = free.ok_or_else(|| {
            problem!(
                "there is no number left for another {} entry",
                kind::table(opcode)
            )
        })?;
        let constant = labels::constant(&name);
        let usable = labels::is_valid(&name)
            && self
                .of_kind(opcode)
                .all(|(_, own)| labels::constant(own) != constant);
        self.0.insert(id, if usable { name } else { String::new() });
        Ok(id)
    }

    /// The entry that `value` refers to, as `name` or `kind name` or `kind nn`, which is one of `kinds`.
    pub(super) fn entry(&self, value: Value, kinds: &[Opcode]) -> Checked<Id> {
        let text: &str = value.to()?;
        let found = match *text.split_whitespace().collect::<Vec<_>>() {
            [name] => self.named(name, kinds),
            [table, which] => match kind::command(table).filter(|kind| kinds.contains(kind)) {
                Some(kind) => self.in_kind(kind, which),
                None => Err(problem!("`{}` cannot refer to a {table}", value.key)
                    .suggest(table, kinds.iter().map(|&kind| kind::table(kind)))),
            },
            _ => Err(value.must_be("the name of an entry")),
        };
        found.map_err(|problem| problem.at(value.span()))
    }

    /// A stored command: the name of an entry to run, a command in the text form, or two bytes.
    pub(super) fn command(&self, value: Value) -> Checked<Id> {
        let text: &str = value.to()?;
        if let (Some(&[opcode, nn]), Some(b' ')) =
            (hex::parse(text).as_deref(), text.as_bytes().get(2))
        {
            return Ok(Id {
                opcode: Opcode(opcode),
                nn,
            });
        }
        self.text_form(text)
            .map_err(|problem| problem.at(value.span()))
    }

    fn text_form(&self, text: &str) -> Checked<Id> {
        let storable = |opcode: &Opcode| matches!(opcode.body_length(), Some(1 | 2));
        let words: Vec<_> = text.split_whitespace().collect();
        let Some((&first, rest)) = words.split_first() else {
            return Err(problem!("the command is empty"));
        };
        let command = kind::command(first);
        if rest.is_empty() {
            if let Some(opcode) = command.filter(|opcode| opcode.body_length() == Some(1)) {
                return Ok(Id { opcode, nn: 0 });
            }
            let runs = |kind: &Opcode| {
                storable(kind) && !matches!(*kind, kind::TEXT_CURSOR | Opcode::ICON)
            };
            return self.named(first, &kind::all().filter(runs).collect::<Vec<_>>());
        }
        let verbs = Opcode::ALL
            .iter()
            .copied()
            .filter(storable)
            .filter_map(Opcode::name);
        let opcode = command
            .ok_or_else(|| problem!("there is no command `{first}`").suggest(first, verbs))?;
        let nn = match (opcode.body_length(), kind::counted_by(opcode), rest) {
            (Some(2), Some(Opcode::SOUND), [which, "repeat" | "loop"]) => {
                self.in_kind(Opcode::SOUND, which)?.nn | 0x80
            }
            (Some(2), Some(kind), [which]) => self.in_kind(kind, which)?.nn,
            (Some(2), None, ["off"]) => 0,
            (Some(2), None, ["on"]) => 1,
            (Some(2), None, [word]) => byte(word)
                .or_else(|| {
                    kind::command(word)
                        .filter(|_| opcode == Opcode::STOP_ALL)
                        .map(|kind| kind.0)
                })
                .ok_or_else(|| problem!("`{first}` takes a number from 0 to 255"))?,
            _ => {
                return Err(problem!("`{text}` cannot be stored").advise(
                    "the screen stores only commands with one parameter, such as \"picture home\"",
                ));
            }
        };
        Ok(Id { opcode, nn })
    }

    fn in_kind(&self, opcode: Opcode, which: &str) -> Checked<Id> {
        match byte(which).map(|nn| Id { opcode, nn }) {
            Some(id) if self.0.contains_key(&id) => Ok(id),
            Some(id) => Err(
                problem!("there is no {}", self.describe(id)).advise(format!(
                    "to store it all the same, write its two bytes, as in \"{id}\""
                )),
            ),
            None => self.named(which, &[opcode]),
        }
    }

    fn named(&self, name: &str, kinds: &[Opcode]) -> Checked<Id> {
        let candidates = || {
            kinds
                .iter()
                .flat_map(|&kind| self.of_kind(kind))
                .filter(|(_, own)| !own.is_empty())
        };
        let mut found = candidates()
            .filter(|&(_, own)| own == name)
            .map(|(id, _)| id);
        match (found.next(), found.next()) {
            (Some(id), None) => Ok(id),
            (Some(one), Some(other)) => {
                let (one, other) = (kind::table(one.opcode), kind::table(other.opcode));
                Err(problem!("`{name}` is ambiguous")
                    .advise(format!("write \"{one} {name}\" or \"{other} {name}\"")))
            }
            _ => {
                let what = if kinds.len() > 2 {
                    "suitable entry"
                } else {
                    kind::table(kinds[0])
                };
                let problem = problem!("there is no {what} named `{name}`");
                Err(match self.0.iter().find(|(_, own)| *own == name) {
                    Some((id, _)) => problem.advise(format!(
                        "`{name}` is a [[{}]], which will not do here",
                        kind::table(id.opcode)
                    )),
                    None => problem.suggest(name, candidates().map(|(_, own)| own)),
                })
            }
        }
    }
}

fn byte(word: &str) -> Option<u8> {
    word.strip_prefix("0x")
        .map_or_else(|| word.parse(), |digits| u8::from_str_radix(digits, 16))
        .ok()
}
