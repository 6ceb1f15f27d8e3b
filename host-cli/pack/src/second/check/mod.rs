//! Finds what would go wrong on the vendor's firmware: its unchecked limits, and its faults.
//!
//! Our firmware hides these, so the emulator would not show them. This check is all that protects someone
//! with a stock screen. `specs/second-image.md` lists the rules.

mod faults;
mod fonts;
mod pages;
mod pictures;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::RangeInclusive;

use uarttft_image::second::block::{Block, Type};
use uarttft_image::second::{Display, Settings};

use super::design::{Design, Page};
use super::icons;

/// A record of a page, by its place in its list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    Display(usize),
    Touch(usize),
}

/// One thing that the vendor's firmware would get wrong.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Finding {
    pub(crate) page: Option<usize>,
    /// The record, and the name of its kind.
    pub(crate) widget: Option<(Place, &'static str)>,
    pub(crate) message: String,
    /// The firmware would overwrite its own memory, and not merely draw something wrong.
    pub(crate) is_limit: bool,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.page, self.widget) {
            (Some(page), Some((Place::Display(index), kind))) => {
                write!(f, "page {page}, display {index} ({kind}): ")?
            }
            (Some(page), Some((Place::Touch(index), kind))) => {
                write!(f, "page {page}, touch {index} ({kind}): ")?
            }
            (Some(page), None) => write!(f, "page {page}: ")?,
            (None, _) => {}
        }
        f.write_str(&self.message)
    }
}

/// What the rules need to know about the whole image.
struct Context<'a> {
    design: &'a Design,
    /// The values that each variable takes, as far as our block says.
    ranges: BTreeMap<u16, RangeInclusive<i64>>,
    has_analogue_clock: bool,
    /// See [`Contents::parted_icons`](super::read::Contents::parted_icons).
    parted_icons: &'a BTreeSet<u16>,
}

/// The messages about one page or widget.
#[derive(Default)]
struct Notes(Vec<Finding>);

impl Notes {
    /// Adds a message, once, if the rule is `broken`.
    fn add(&mut self, broken: bool, message: impl fmt::Display) {
        if broken {
            self.push(message.to_string(), false);
        }
    }

    /// Adds a message if `count`, which `what` describes, is over the `limit`.
    fn limit(&mut self, count: usize, limit: usize, what: impl fmt::Display) {
        if count > limit {
            self.push(format!("{what}, over the limit of {limit}"), true);
        }
    }

    fn push(&mut self, message: String, is_limit: bool) {
        let finding = Finding {
            page: None,
            widget: None,
            message,
            is_limit,
        };
        if !self.0.contains(&finding) {
            self.0.push(finding);
        }
    }

    fn at(
        self,
        page: Option<usize>,
        widget: Option<(Place, &'static str)>,
    ) -> impl Iterator<Item = Finding> {
        self.0.into_iter().map(move |finding| Finding {
            page,
            widget,
            ..finding
        })
    }
}

/// Checks a design that is about to be written.
pub(crate) fn check(design: &Design) -> Vec<Finding> {
    check_stored(design, &BTreeSet::new())
}

/// Checks a design that was read from an image, whose layout may have faults of its own.
pub(crate) fn check_stored(design: &Design, parted_icons: &BTreeSet<u16>) -> Vec<Finding> {
    let context = Context {
        design,
        ranges: design.names().map(ranges).unwrap_or_default(),
        has_analogue_clock: design
            .displays()
            .any(|widget| matches!(widget, Display::AnalogueClock(_))),
        parted_icons,
    };
    let mut findings: Vec<_> = settings(design).at(None, None).collect();
    let roles = pages::Roles::of(design);
    for (number, page) in design.pages.iter().enumerate() {
        findings.extend(pages::check(design, &roles, number, page).at(Some(number), None));
        findings.extend(widgets(&context, number, page));
    }
    findings
}

fn widgets(context: &Context, number: usize, page: &Page) -> Vec<Finding> {
    let (design, mut findings) = (context.design, Vec::new());
    for (index, item) in page.display.iter().enumerate() {
        let Some(widget) = design.shown(item) else {
            continue;
        };
        let mut notes = Notes::default();
        pictures::runs(design, &icons::of_display(&widget), &mut notes);
        faults::display(context, &widget, &mut notes);
        findings.extend(notes.at(Some(number), Some((Place::Display(index), widget.name()))));
    }
    for (index, item) in page.touch.iter().enumerate() {
        let Some(widget) = item.body.widget() else {
            continue;
        };
        let mut notes = Notes::default();
        pictures::runs(design, &icons::of_touch(widget), &mut notes);
        pages::targets(design, widget, &mut notes);
        faults::touch(context, number, page, widget, &mut notes);
        findings.extend(notes.at(Some(number), Some((Place::Touch(index), widget.name()))));
    }
    findings
}

fn ranges(block: Block) -> BTreeMap<u16, RangeInclusive<i64>> {
    let range = |kind| match kind {
        Type::Number(number) => Some(number.range),
        Type::Bool => Some(0..=1),
        Type::Choice(names) => Some(0..=names.len() as i64 - 1),
        _ => None,
    };
    block
        .variables
        .into_iter()
        .filter_map(|variable| Some((variable.address, range(variable.kind)?)))
        .collect()
}

fn settings(design: &Design) -> Notes {
    let Settings {
        depth,
        rotation,
        baud,
        first_page,
        ..
    } = design.settings;
    let (pages, mut notes) = (design.pages.len(), Notes::default());
    notes.add(
        depth > 1,
        format_args!("the colour depth is {depth}, and only 0 and 1 have a meaning"),
    );
    notes.add(
        rotation > 3,
        format_args!("the rotation is {rotation}, and only 0 to 3 have a meaning"),
    );
    notes.add(
        design.settings.baud_rate().is_none(),
        format_args!("the baud code is {baud}, and only 0 to 10 have a meaning"),
    );
    notes.add(
        usize::from(first_page) >= pages,
        format_args!("the first page is {first_page}, but the image has {pages} pages"),
    );
    let (languages, with_items) = (design.settings.languages, design.languages.len());
    notes.add(
        languages > 1 && with_items < languages.into(),
        format_args!("the settings have {languages} languages, but their table has {with_items}"),
    );
    notes
}
