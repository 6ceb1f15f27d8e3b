//! Lists of widgets, and the keys that every widget has.

use super::kinds;
use super::names::{self, Named};
use super::texts::Texts;
use super::theme::Looks;
use crate::diagnostic::{Checked, Diagnostic, problem};
use crate::outline::KINDS;
use crate::outline::geometry::Rect;
use crate::pages::draw::Art;
use crate::pages::limits::{self, SIDE};
use crate::pages::model::{Flow, Group, Justify, Placement, Tab, Text, Variable, Widget};
use crate::syntax::{Table, Value};

/// All that a widget can refer to.
pub(super) struct Reader<'a> {
    pub(super) screen: Rect,
    pub(super) looks: Looks<'a>,
    pub(super) texts: Texts,
    pub(super) variables: Vec<Variable>,
    pub(super) parts: Named<'a>,
    pub(super) features: Vec<&'a str>,
    pub(super) sounds: Vec<String>,
    pub(super) pages: Vec<String>,
    pub(super) popups: Vec<String>,
    /// One for each page.
    pub(super) tabs: Vec<Tab>,
    pub(super) is_in_popup: bool,
    /// The widgets of this page so far.
    pub(super) count: usize,
    pub(super) errors: Vec<Diagnostic>,
}

impl<'a> Reader<'a> {
    /// Keeps an error, so that reading can go on and find the next. A part shows its error once.
    pub(super) fn refuse(&mut self, problem: Diagnostic) {
        if self.errors.len() < crate::limits::PROBLEMS && !self.errors.contains(&problem) {
            self.errors.push(problem);
        }
    }

    /// A container, whose keys are in `table`.
    pub(super) fn group(
        &mut self,
        table: &Table,
        children: Option<Value<'a>>,
        flow: Flow,
        padding: i32,
        depth: usize,
    ) -> Checked<Group> {
        Ok(Group {
            flow,
            card: false,
            gap: table.within("gap", 0..=SIDE, Some(self.looks.theme.px(12)))?,
            padding: table.within("padding", 0..=SIDE, Some(padding))?,
            justify: table.or("justify", Justify::Start)?,
            children: self.list(children, depth + 1)?,
        })
    }

    pub(super) fn list(&mut self, list: Option<Value<'a>>, depth: usize) -> Checked<Vec<Widget>> {
        let mut widgets = Vec::new();
        for value in list.map_or(Ok(Vec::new()), Value::to::<Vec<Value>>)? {
            self.count += 1;
            if depth > limits::DEPTH {
                return Err(
                    problem!("containers and parts are over {} deep here", limits::DEPTH)
                        .advise("does a part include itself?")
                        .at(value.span()),
                );
            }
            if self.count > limits::WIDGETS {
                return Err(problem!("a page has at most {} widgets", limits::WIDGETS));
            }
            match self.item(value, depth) {
                Ok(more) => widgets.extend(more),
                Err(problem) if self.count > limits::WIDGETS => return Err(problem),
                Err(problem) => self.refuse(problem.at(value.span())),
            }
        }
        Ok(widgets)
    }

    /// One widget, the widgets of a part, or nothing.
    fn item(&mut self, value: Value<'a>, depth: usize) -> Checked<Vec<Widget>> {
        let table: Table = value.to().map_err(|problem| match value.is_table() {
            true => problem,
            false => {
                problem!("a widget is a table, as in {{ label = \"Hello\" }}").at(value.span())
            }
        })?;
        if !names::is_wanted(&table, &self.features)? {
            return Ok(Vec::new());
        }
        // `icon` is also a key of other kinds, so it names the kind only where no other does.
        let given = |word: &&str| table.values().any(|value| is_key(value.key, word));
        let kinds = || KINDS.iter().map(|kind| kind.name).chain(["include"]);
        let word = kinds().filter(given).min_by_key(|word| *word == "icon");
        let Some(word) = word else {
            let typed = table.values().next().map_or("", |value| value.key);
            let slips = table
                .values()
                .map(|value| crate::diagnostic::nearest(value.key, kinds()));
            let typed = slips.flatten().next().unwrap_or(typed);
            return Err(problem!("no key says what kind of widget this is").suggest(typed, kinds()));
        };
        if word == "include" {
            let part = names::find(table.get(word)?, "part", &self.parts.names())?;
            table.finish()?;
            return self.list(Some(self.parts.entries[part].1), depth + 1);
        }
        table
            .read(|table| self.widget(word, table, depth))
            .map(|widget| vec![widget])
    }

    fn widget(&mut self, word: &'static str, table: &Table<'a>, depth: usize) -> Checked<Widget> {
        let length = |key| {
            table
                .value(key)
                .map(|value| value.within(1..=SIDE))
                .transpose()
        };
        let name = |value: Value| {
            names::check(value.to()?)
                .map(str::to_owned)
                .map_err(|cause| cause.at(value.span()))
        };
        let caption = self.text(table, "caption")?;
        Ok(Widget {
            kind: kinds::read(self, word, table, depth)?,
            word,
            name: table.value("name").map(name).transpose()?,
            caption,
            place: Placement {
                at: table.value("at").map(at).transpose()?,
                width: length("width")?,
                height: length("height")?,
                share: table
                    .value("share")
                    .map(|value| value.within(0..=100))
                    .transpose()?
                    .or((word == "panes").then_some(1)),
            },
            look: self.looks.of(word, table)?,
            span: table.span.clone(),
        })
    }

    pub(super) fn text(&self, table: &Table, key: &'static str) -> Checked<Option<Text>> {
        table
            .value(key)
            .map(|value| self.texts.read(value))
            .transpose()
    }

    pub(super) fn icon(&self, table: &Table) -> Checked<Option<Art>> {
        table
            .value("icon")
            .map(|value| self.looks.art(value))
            .transpose()
    }

    pub(super) fn page(&self, value: Value) -> Checked<u16> {
        names::find(value, "page", &self.pages).map(|number| number as u16)
    }

    /// The value for the sound register, which counts from 1.
    pub(super) fn sound(&self, table: &Table) -> Checked<Option<u16>> {
        let find = |value| names::find(value, "sound", &self.sounds).map(|place| place as u16 + 1);
        table.value("sound").map(find).transpose()
    }
}

fn is_key(typed: &str, word: &str) -> bool {
    typed.replace('-', "_").eq_ignore_ascii_case(word)
}

fn at(value: Value) -> Checked<Rect> {
    let [x, y, width, height] = value.numbers("[x, y, width, height]")?.map(i32::from);
    let area = Rect::new(x, y, width, height);
    let is_sound = area.short_side() > 0 && Rect::sized(SIDE, SIDE).holds(area);
    is_sound
        .then_some(area)
        .ok_or_else(|| value.must_be("[x, y, width, height], on the screen"))
}
