//! The typed project: what the text says, checked, with every name resolved to a number.

mod style;
mod variable;
mod widget;

use std::collections::BTreeSet;
use std::rc::Rc;

pub(crate) use style::{Look, Part, Theme};
use uarttft_image::second::Settings;
use uarttft_image::second::block::Idle;
pub(crate) use variable::{Memory, VarId, Variable, register};
pub(crate) use widget::{
    Action, Chart, Choices, ClockForm, Flow, Go, Group, Justify, Kind, Placement, Series, Tab,
    Widget,
};

use super::draw::{Art, Colour, Typesetter};
use crate::diagnostic::{Diagnostic, Span};
use crate::outline::geometry::Rect;

pub(crate) struct Project {
    /// The upright screen.
    pub(crate) screen: Rect,
    /// The panel, the link and the power-on values, as the image stores them.
    pub(crate) settings: Settings,
    pub(crate) flash: u32,
    /// At least one.
    pub(crate) languages: Vec<String>,
    pub(crate) decimal_mark: Text,
    pub(crate) theme: Theme,
    pub(crate) typesetter: Typesetter,
    pub(crate) variables: Vec<Variable>,
    /// The words that the variables have taken.
    pub(crate) memory: Memory,
    pub(crate) sounds: Vec<Sound>,
    pub(crate) pages: Vec<Page>,
    pub(crate) popups: Vec<Popup>,
    /// The pages that a swipe starts on or leads to.
    pub(crate) swiped: BTreeSet<u16>,
    pub(crate) saver: Option<Saver>,
    pub(crate) idle: Option<Idle>,
    /// What only our firmware does, each as a message at its line.
    pub(crate) ours_only: Vec<Diagnostic>,
}

impl Project {
    /// Quarter turns clockwise from the upright page to the panel.
    pub(crate) fn rotation(&self) -> u8 {
        self.settings.rotation
    }

    pub(crate) fn in_each_language(&self, text: &Text) -> Vec<String> {
        (0..self.languages.len())
            .map(|language| text.get(language).to_owned())
            .collect()
    }

    /// Every widget of every page and pop-up, containers included.
    pub(crate) fn widgets(&self) -> impl Iterator<Item = &Widget> {
        let pages = self.pages.iter().map(|page| &page.root);
        pages
            .chain(self.popups.iter().map(|popup| &popup.root))
            .flat_map(Widget::family)
    }
}

pub(crate) struct Page {
    pub(crate) name: String,
    /// A column that holds its widgets.
    pub(crate) root: Widget,
    pub(crate) background: Background,
    /// The value for the sound register when it opens.
    pub(crate) sound: Option<u16>,
    /// The pages that a swipe to the left and to the right open.
    pub(crate) swipe: [Option<u16>; 2],
}

pub(crate) struct Popup {
    pub(crate) name: String,
    pub(crate) root: Widget,
    pub(crate) background: Background,
    /// Without one, it is as large as its widgets need.
    pub(crate) size: Option<Rect>,
    /// The pages that the host can open it over. Without any, each page that has room for it.
    pub(crate) over: Option<Vec<u16>>,
}

pub(crate) enum Background {
    Colour(Colour),
    Picture(Art),
}

pub(crate) struct Sound {
    pub(crate) name: String,
    pub(crate) samples: Vec<i16>,
    pub(crate) span: Span,
}

/// A screen saver that the vendor's firmware can run: a timer, which buttons set back.
#[derive(Clone)]
pub(crate) struct Saver {
    pub(crate) page: u16,
    pub(crate) seconds: u16,
    /// The page that a touch then opens.
    pub(crate) wake: u16,
}

/// Words to show: one string for all languages, or one for each.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Text(Rc<[String]>);

impl Text {
    pub(crate) fn plain(text: impl Into<String>) -> Self {
        Self(Rc::new([text.into()]))
    }

    /// `each` has a string for every language of the project.
    pub(crate) fn translated(mut each: Vec<String>) -> Self {
        if each.iter().all(|text| *text == each[0]) {
            each.truncate(1);
        }
        Self(each.into())
    }

    pub(crate) fn get(&self, language: usize) -> &str {
        self.0.get(language).unwrap_or(&self.0[0])
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.iter().all(String::is_empty)
    }

    /// Its one string, or that of each language.
    pub(crate) fn versions(&self) -> &[String] {
        &self.0
    }
}
