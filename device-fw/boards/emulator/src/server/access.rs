//! An image's pages, languages and variables, reached in a [`Machine`] directly. This leaves the
//! line alone, so it works whatever the framing is, and disturbs no host.

use std::sync::Arc;

use uarttft_image::manifest::Manifest;
use uarttft_protocol::{
    Frame,
    text::{Dialect, Popup, Project, Reading, Subject, TextError, Variable},
    variable::{Request, register},
};

use crate::Machine;

/// A page or a pop-up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum View {
    Page(String, u16),
    Popup(Popup),
}

impl View {
    pub(super) fn name(&self) -> &str {
        match self {
            Self::Page(name, _) => name,
            Self::Popup(popup) => &popup.name,
        }
    }

    pub(super) fn is_popup(&self) -> bool {
        matches!(self, Self::Popup(_))
    }
}

/// Where a screen stands: places in [`Access::views`] and [`Access::languages`].
#[derive(Clone, Copy, Debug)]
pub(super) struct Position {
    pub(super) page: Option<usize>,
    pub(super) popup: Option<usize>,
    pub(super) language: usize,
}

pub(super) struct Access {
    /// The text form, with the image's names and framing.
    pub(super) dialect: Dialect,
    pub(super) is_modbus: bool,
    /// The pages, and then the pop-ups.
    pub(super) views: Vec<View>,
    /// Empty if the image does not name them.
    pub(super) languages: Vec<String>,
    /// Each number that the page register can hold for a page, with that page's name.
    page_numbers: Vec<(String, u16)>,
}

impl Access {
    pub(super) fn of(image: &[u8]) -> Self {
        let manifest = Manifest::of(image);
        let names = |subject| {
            let names = manifest.names(subject).into_iter();
            Vec::from_iter(names.map(|(name, number)| (name.to_owned(), number)))
        };
        let mut page_numbers = names(Subject::Page);
        if page_numbers.is_empty() {
            // The vendor's images have no names.
            let count = uarttft_pack::inspect(image).map_or(0, |report| report.pages.len());
            page_numbers.extend((0..count as u16).map(|number| (number.to_string(), number)));
        }
        let mut views: Vec<View> = Vec::new();
        for (name, number) in &page_numbers {
            if views.iter().all(|view| view.name() != name) {
                views.push(View::Page(name.clone(), *number));
            }
        }
        views.extend(manifest.popups().iter().cloned().map(View::Popup));
        let languages = names(Subject::Language)
            .into_iter()
            .map(|(name, _)| name)
            .collect();

        let link = manifest.link();
        let mut dialect = Dialect::default();
        dialect.framing = link.map_or(dialect.framing, |link| link.framing);
        dialect.project = Some(Arc::new(manifest));
        Self {
            dialect,
            is_modbus: link.is_some_and(|link| link.modbus_unit.is_some()),
            views,
            languages,
            page_numbers,
        }
    }

    /// Each variable with its value.
    pub(super) fn values(&self, machine: &Machine) -> Vec<(&Variable, Option<Reading>)> {
        let read = |variable: &Variable| {
            variable.read(&machine.read_variables(variable.address, variable.words))
        };
        self.dialect
            .variables()
            .iter()
            .map(|variable| (variable, read(variable)))
            .collect()
    }

    /// Writes a variable, and the words that follow it, as `set` would.
    pub(super) fn set(
        &self,
        machine: &mut Machine,
        name: &str,
        value: &str,
    ) -> Result<(), TextError> {
        let statement = self.dialect.set(&self.dialect.variable(name)?, value)?;
        for bytes in statement.frames() {
            let frame = Frame::new(bytes, self.dialect.framing);
            if let Some(Request::Write { address, data }) =
                frame.and_then(|it| Request::parse(it.body()).ok())
            {
                machine.write_variables(address, data);
            }
        }
        Ok(())
    }

    pub(super) fn position(&self, machine: &Machine) -> Position {
        let (beneath, on_top) = (machine.page(), read_register(machine, register::PAGE));
        let page_name = self
            .page_numbers
            .iter()
            .find(|&&(_, number)| number == beneath);
        let is_open =
            |view: &View| matches!(view, View::Popup(popup) if popup.pages.contains(&on_top));
        Position {
            page: page_name.and_then(|(name, _)| self.find(name, false)),
            popup: self.views.iter().position(is_open),
            language: read_register(machine, register::LANGUAGE).into(),
        }
    }

    /// The place in [`views`](Self::views) of a page or a pop-up.
    pub(super) fn find(&self, name: &str, is_popup: bool) -> Option<usize> {
        let is_it = |view: &View| view.name() == name && view.is_popup() == is_popup;
        self.views.iter().position(is_it)
    }

    /// Shows a page, or a pop-up: over this page if it opens there, or else over the first one where
    /// it does. Says whether it shows.
    pub(super) fn open(&self, machine: &mut Machine, view: &View) -> bool {
        let popup = match view {
            View::Page(_, number) => {
                write_register(machine, register::PAGE, *number);
                return true;
            }
            View::Popup(popup) => popup,
        };
        let start = machine.page();
        let others = self.page_numbers.iter().map(|&(_, number)| number);
        for page in [start].into_iter().chain(others) {
            write_register(machine, register::PAGE, page);
            write_register(machine, register::VIRTUAL_KEY, popup.open);
            if popup
                .pages
                .contains(&read_register(machine, register::PAGE))
            {
                return true;
            }
        }
        write_register(machine, register::PAGE, start);
        false
    }
}

pub(super) fn set_language(machine: &mut Machine, language: usize) {
    write_register(machine, register::LANGUAGE, language as u16);
}

fn read_register(machine: &Machine, register: u16) -> u16 {
    let bytes = machine.read_variables(register::BASE + register, 1);
    bytes.try_into().map_or(0, u16::from_be_bytes)
}

fn write_register(machine: &mut Machine, register: u16, value: u16) {
    machine.write_variables(register::BASE + register, &value.to_be_bytes());
}
