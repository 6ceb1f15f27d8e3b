//! What a name in the project file refers to: an entry, or a command to store.

use uarttft_protocol::Opcode;

use crate::diagnostic::{Checked, problem};
use crate::first::kind::{self, Id};
use crate::first::model::{Names, Step};
use crate::hex;
use crate::syntax::Value;

/// In a sound's `nn`: play it again and again.
const REPEAT: u8 = 0x80;

/// The entry that `value` refers to as `name`, `kind name` or `kind nn`. It is one of `kinds`.
pub(super) fn entry(names: &Names, value: Value, kinds: &[Opcode]) -> Checked<Id> {
    let text: &str = value.to()?;
    let found = match *text.split_whitespace().collect::<Vec<_>>() {
        [name] => named(names, name, kinds),
        [table, which] => match kind::command(table).filter(|kind| kinds.contains(kind)) {
            Some(kind) => in_kind(names, kind, which),
            None => Err(problem!("`{}` cannot refer to a {table}", value.key)
                .suggest(table, kinds.iter().map(|&kind| kind::table(kind)))),
        },
        _ => Err(value.must_be("the name of an entry")),
    };
    found.map_err(|problem| problem.at(value.span()))
}

/// A stored command: the name of an entry to run, a command in the text form, or two bytes.
pub(super) fn step(names: &Names, value: Value) -> Checked<Step> {
    let (text, span) = (value.to::<&str>()?, value.span());
    let (command, is_raw) = match (hex::parse(text).as_deref(), text.as_bytes().get(2)) {
        (Some(&[opcode, nn]), Some(b' ')) => (
            Id {
                opcode: Opcode(opcode),
                nn,
            },
            true,
        ),
        _ => (
            text_form(names, text).map_err(|problem| problem.at(span.clone()))?,
            false,
        ),
    };
    Ok(Step {
        command,
        is_raw,
        span,
    })
}

/// Whether the command fits the two bytes that an image has for it.
fn is_storable(opcode: &Opcode) -> bool {
    matches!(opcode.body_length(), Some(1 | 2))
}

fn text_form(names: &Names, text: &str) -> Checked<Id> {
    let words: Vec<_> = text.split_whitespace().collect();
    let Some((&first, rest)) = words.split_first() else {
        return Err(problem!("the command is empty"));
    };
    let command = kind::command(first);
    if rest.is_empty() {
        if let Some(opcode) = command.filter(|opcode| opcode.body_length() == Some(1)) {
            return Ok(Id { opcode, nn: 0 });
        }
        let can_run =
            |kind: &Opcode| is_storable(kind) && !matches!(*kind, kind::TEXT_CURSOR | Opcode::ICON);
        return named(
            names,
            first,
            &kind::all().filter(can_run).collect::<Vec<_>>(),
        );
    }
    let verbs = Opcode::ALL
        .iter()
        .copied()
        .filter(is_storable)
        .filter_map(Opcode::name);
    let opcode =
        command.ok_or_else(|| problem!("there is no command `{first}`").suggest(first, verbs))?;
    let nn = match (opcode.body_length(), kind::counted_by(opcode), rest) {
        (Some(2), Some(Opcode::SOUND), [which, "repeat" | "loop"]) => {
            in_kind(names, Opcode::SOUND, which)?.nn | REPEAT
        }
        (Some(2), Some(kind), [which]) => in_kind(names, kind, which)?.nn,
        (Some(2), None, ["off"]) => 0,
        (Some(2), None, ["on"]) => 1,
        (Some(2), None, [word]) => {
            let kind = kind::command(word).filter(|_| opcode == Opcode::STOP_ALL);
            let nn = byte(word).or(kind.map(|kind| kind.0));
            nn.ok_or_else(|| problem!("`{first}` takes a number from 0 to 255"))?
        }
        _ => {
            return Err(problem!("`{text}` cannot be stored").advise(
                "the screen stores only commands with one parameter, such as \"picture home\"",
            ));
        }
    };
    Ok(Id { opcode, nn })
}

fn in_kind(names: &Names, opcode: Opcode, which: &str) -> Checked<Id> {
    match byte(which).map(|nn| Id { opcode, nn }) {
        Some(id) if names.0.contains_key(&id) => Ok(id),
        Some(id) => {
            let advice = format!("to store it all the same, write its two bytes, as in \"{id}\"");
            Err(problem!("there is no {}", names.describe(id)).advise(advice))
        }
        None => named(names, which, &[opcode]),
    }
}

fn named(names: &Names, name: &str, kinds: &[Opcode]) -> Checked<Id> {
    let candidates = || {
        let all = kinds.iter().flat_map(|&kind| names.of_kind(kind));
        all.filter(|(_, own)| !own.is_empty())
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
        (None, _) => {
            let what = if kinds.len() > 2 {
                "suitable entry"
            } else {
                kind::table(kinds[0])
            };
            let problem = problem!("there is no {what} named `{name}`");
            Err(match names.0.iter().find(|(_, own)| *own == name) {
                Some((id, _)) => {
                    let table = kind::table(id.opcode);
                    problem.advise(format!("`{name}` is a [[{table}]], which will not do here"))
                }
                None => problem.suggest(name, candidates().map(|(_, own)| own)),
            })
        }
    }
}

fn byte(word: &str) -> Option<u8> {
    match word.strip_prefix("0x") {
        Some(digits) => u8::from_str_radix(digits, 16).ok(),
        None => word.parse().ok(),
    }
}
