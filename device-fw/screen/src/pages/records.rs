//! Walking through the two lists of a page. Records that cannot be read are passed over.

use uarttft_image::second::{
    Display, NONE, Page, Record, Span, Table, Touch,
    display::{DisplayRecord, FLAG},
    touch::TouchRecord,
};

use super::paint::{self, Painter};
use crate::{
    board::{Board, Memory},
    util::fault::Result,
};

/// A place in a list. Copy it to come back there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Cursor {
    list: Span,
    pub offset: u16,
}

/// A record of a display list, with its parameters filled in.
#[derive(Clone, Copy)]
pub(super) struct Shown {
    pub code: u16,
    /// The variable that holds its length and payload, or [`NONE`].
    pub parameters: u16,
    pub flag: bool,
    pub widget: Option<Display>,
}

/// A widget of a touch list.
#[derive(Clone, Copy)]
pub(super) struct Control {
    /// Where it is in its list, which tells it from an equal one.
    pub offset: u16,
    pub widget: Touch,
    pub reports: bool,
}

/// The starts of a page's display list and touch list.
pub(super) fn of_page<B: Board>(painter: &mut Painter<'_, B>, page: u16) -> Result<[Cursor; 2]> {
    let directory = &painter.artwork.directory;
    let pages = Table {
        address: directory.pages.address,
        count: directory.backgrounds.count,
    };
    let page = paint::entry(&mut painter.canvas.hardware, pages, page.into())?;
    let page: Page = page.unwrap_or_default();
    Ok([page.display_list(), page.touch_list()].map(|list| Cursor { list, offset: 0 }))
}

/// How many words the record at a parameter address takes, with its length byte.
pub(super) fn parameter_words(memory: &Memory<'_>, parameters: u16) -> u16 {
    u16::from(memory.byte(parameters, 0) & !FLAG) / 2 + 1
}

fn from_parameters(memory: &Memory<'_>, code: u16, parameters: u16) -> (bool, Option<Display>) {
    let length = memory.byte(parameters, 0);
    let bytes: [u8; FLAG as usize] =
        core::array::from_fn(|index| memory.byte(parameters, index + 1));
    let mut payload = &bytes[..usize::from(length & !FLAG)];
    (length & FLAG != 0, Display::read(code, &mut payload))
}

impl Cursor {
    pub(super) const EMPTY: Self = Self {
        list: Span::ZERO,
        offset: 0,
    };

    pub(super) fn at(self, offset: u16) -> Self {
        Self { offset, ..self }
    }

    pub(super) fn is_empty(self) -> bool {
        self.list.size == 0
    }

    /// Fetches a slice of the list. False if nothing was left to fetch.
    pub(super) fn prepare<B: Board>(self, painter: &mut Painter<'_, B>) -> Result<bool> {
        let flash = &mut painter.canvas.hardware;
        painter.artwork.lists.prepare(flash, self.list)
    }

    /// The bytes from here to the end of the list.
    pub(super) fn rest<'a, B: Board>(self, painter: &'a mut Painter<'_, B>) -> Result<&'a [u8]> {
        let flash = &mut painter.canvas.hardware;
        let list = painter.artwork.lists.get(flash, self.list)?;
        Ok(list.get(self.offset.into()..).unwrap_or_default())
    }

    pub(super) fn next_shown<B: Board>(
        &mut self,
        painter: &mut Painter<'_, B>,
    ) -> Result<Option<Shown>> {
        let mut rest = self.rest(painter)?;
        let before = rest.len();
        let Some(record) = DisplayRecord::read(&mut rest) else {
            return Ok(None);
        };
        self.offset += (before - rest.len()) as u16;
        let (code, parameters) = (record.code, record.parameters);
        let (flag, widget) = match parameters {
            NONE => (record.flag, record.widget()),
            _ => from_parameters(&painter.memory(), code, parameters),
        };
        Ok(Some(Shown {
            code,
            parameters,
            flag,
            widget,
        }))
    }

    pub(super) fn next_control<B: Board>(
        &mut self,
        painter: &mut Painter<'_, B>,
    ) -> Result<Option<Control>> {
        let mut rest = self.rest(painter)?;
        loop {
            let (offset, before) = (self.offset, rest.len());
            let Some(record) = TouchRecord::read(&mut rest) else {
                return Ok(None);
            };
            self.offset += (before - rest.len()) as u16;
            if let Some(widget) = record.widget() {
                return Ok(Some(Control {
                    offset,
                    widget,
                    reports: record.reports(),
                }));
            }
        }
    }

    /// The first thing that `pick` makes of a control from here on.
    pub(super) fn find<B: Board, T>(
        mut self,
        painter: &mut Painter<'_, B>,
        pick: impl Fn(Control) -> Option<T>,
    ) -> Result<Option<T>> {
        while let Some(control) = self.next_control(painter)? {
            if let Some(found) = pick(control) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}
