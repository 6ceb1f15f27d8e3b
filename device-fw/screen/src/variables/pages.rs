//! Loading what the image says about variables, and opening its pages.

use uarttft_image::{
    Flash, Pair, Record,
    extension::{Header, kind},
    page::{Binding, Link, NO_PAGE, Page, Preset},
};
use uarttft_protocol::{Opcode, variable::register};

use super::{Bound, NO_LIST};
use crate::{
    Board,
    fault::{Fault, Result, unless_refused},
    firmware::Firmware,
    geometry::Rect,
};

impl<B: Board> Firmware<B> {
    pub(crate) fn reset_variables(&mut self) {
        let pages = &mut self.pages;
        (
            pages.link,
            pages.pages,
            pages.bindings,
            pages.untouched_ticks,
        ) = (Link::DEFAULT, NO_LIST, NO_LIST, 0);
        pages.loader_ticks = 0;
        self.memory().clear();
        self.reset_registers();
    }

    pub(crate) fn load_pages(&mut self, header: Option<Header>) -> Result {
        let Some(header) = header else { return Ok(()) };
        let mut list = |kind| {
            Ok::<_, Fault>(
                header
                    .section(self.hardware(), kind)?
                    .map_or(NO_LIST, |it| it.list()),
            )
        };
        let (pages, bindings, presets, link) = (
            list(kind::PAGES)?,
            list(kind::BINDINGS)?,
            list(kind::PRESETS)?,
            list(kind::LINK)?,
        );
        (self.pages.pages, self.pages.bindings) = (pages, bindings);

        let mut address = presets.address;
        for _ in 0..presets.count {
            let Preset { variable, words } = self.hardware().record(address)?;
            let (mut variable, length) = (u32::from(variable), 2 * u32::from(words));
            address += Preset::SIZE as u32;
            if address + length > header.length {
                return Err(Fault::BadFlash);
            }
            self.hardware()
                .stream(address, length, &mut |hardware, bytes| {
                    for &word in bytes.as_chunks().0 {
                        hardware
                            .board
                            .variables()
                            .set(variable, u16::from_be_bytes(word));
                        variable += 1;
                    }
                    Ok(())
                })?;
            address += length;
        }
        if link.count > 0 {
            self.pages.link = self.item(link, 0)?;
        }
        Ok(())
    }

    pub(crate) fn open_start_page(&mut self) -> Result {
        match self.pages.link.start_page {
            NO_PAGE => Ok(()),
            page => unless_refused(self.turn_to_page(page.into())),
        }
    }

    /// A page that does not exist is ignored, and one that is open is not drawn again.
    pub(super) fn turn_to_page(&mut self, number: u16) -> Result {
        let exists = number < self.pages.pages.count.min(NO_PAGE.into());
        if !exists || self.pages.open == Some(number as u8) {
            return Ok(());
        }
        let page: Page = self.item(self.pages.pages, number)?;
        self.close_gallery()?;
        self.abandon_calibration()?;
        self.stop_sound();
        self.clear_page();
        // Another page may have the same background, and must not claim it.
        let pages = core::mem::replace(&mut self.pages.pages, NO_LIST);
        let shown = match Opcode(page.show.opcode) {
            Opcode::MACRO => self.run_macro(page.show),
            _ => self.execute_entry(page.show),
        };
        self.pages.pages = pages;
        unless_refused(shown)?;
        self.attach(number as u8, page)
    }

    /// Opens the page, if any, whose background `entry` has just drawn.
    pub(crate) fn open_page_shown_by(&mut self, entry: Pair) -> Result {
        for number in 0..self.pages.pages.count.min(NO_PAGE.into()) {
            if !self.pages.unclaimed {
                break;
            }
            let page: Page = self.item(self.pages.pages, number)?;
            if page.show == entry {
                self.attach(number as u8, page)?;
            }
        }
        Ok(())
    }

    fn attach(&mut self, number: u8, page: Page) -> Result {
        self.pages.close();
        (self.pages.open, self.pages.unclaimed) = (Some(number), false);
        self.set_register(register::PAGE, number.into());
        self.copy_clock();
        for index in 0..page.count {
            let binding: Binding =
                self.item(self.pages.bindings, page.first.saturating_add(index.into()))?;
            let bound = Bound {
                binding,
                stale: true,
                covered: false,
                area: Rect::default(),
                sweep: 0,
            };
            self.pages.bound.push(bound).map_err(|_| Fault::BadFlash)?;
        }
        self.redraw_stale()
    }

    pub(crate) fn tick_pages(&mut self) -> Result {
        self.pages.loader_ticks = self.pages.loader_ticks.saturating_sub(1);
        self.tick_dimming()?;
        let shows_clock = |bound: &Bound| {
            (register::CLOCK..=register::WEEKDAY)
                .contains(&bound.binding.variable.wrapping_sub(register::BASE))
        };
        if self.pages.bound.iter().any(shows_clock) {
            self.copy_clock();
        }
        self.end_played_animations();
        self.redraw_stale()
    }
}
