//! Opening pages, pop-ups and keypads, and changing the language.

use uarttft_image::second::{
    Display, LanguageItem, Record, Span, Table, Touch, touch::PopupButton,
};
use uarttft_protocol::variable::register;

use super::{
    Engine,
    keypad::Keypad,
    paint::{self, Origin, Painter},
    preload::Preloader,
    records, setup,
    touch::Knob,
};
use crate::{
    board::Board,
    canvas::Base,
    device::Device,
    util::{
        fault::{Result, unless_refused},
        geometry::Rect,
    },
    variables,
};

// Bits of a pop-up button's `flags`.
const DARKENS: u8 = 1 << 0;
const REPLACES: u8 = 1 << 1;
/// How many 32nds of black darken the screen.
const SHADE: u8 = 25;
/// The items of a language are cut off here, which is more than all variables hold.
const MOST_ITEM_BYTES: u32 = 0x1_0000;

/// A page that lies over another. What it covers is in the canvas's stash.
#[derive(Clone, Copy)]
pub(super) struct Popup {
    area: Rect,
    /// The screen around it is dark.
    is_shaded: bool,
}

impl Engine {
    /// Does the requests that change what is on show.
    pub(super) fn navigate<B: Board>(&mut self, device: &mut Device<B>) -> Result {
        if let Some(language) = self.common.requests.language.take() {
            unless_refused(self.choose_language(device, language))?;
        }
        let requests = &mut self.common.requests;
        let (page, overlay) = (requests.page.take(), requests.overlay.take());
        let reopen = core::mem::take(&mut requests.reopen);
        let redraw = core::mem::take(&mut requests.redraw);
        match (page, self.popup) {
            // A page that was asked for at the same time as a pop-up or a keypad wins.
            (Some(page), _) => return self.open(device, page),
            (None, None) if reopen => self.open(device, self.page)?,
            (None, None) if redraw => self.draw_page(device)?,
            (None, Some(_)) if reopen => {
                let keypad = self.keypad.as_ref().map(Keypad::area);
                let (page, origin) = (self.common.page, self.common.origin);
                self.enter(device, page, origin)?;
                self.draw_popup(device, keypad.unwrap_or_default())?;
            }
            _ => {}
        }
        let Some(control) = overlay else {
            return Ok(());
        };
        if self.controls.is_swiping() {
            self.draw_page(device)?;
        }
        self.controls.ignore_finger();
        if let Touch::PopupButton(button) = control.widget {
            return self.pop_up(device, &button);
        }
        self.keypad = Keypad::open(&mut self.common.context(device), control)?;
        Ok(())
    }

    pub(super) fn open<B: Board>(&mut self, device: &mut Device<B>, page: u16) -> Result {
        (self.page, self.popup) = (page, None);
        self.enter(device, page, Origin::SCREEN)?;
        self.draw_page(device)
    }

    /// Leaves the page or pop-up on show for another, and draws nothing.
    fn enter<B: Board>(&mut self, device: &mut Device<B>, page: u16, origin: Origin) -> Result {
        (self.common.page, self.common.origin) = (page, origin);
        (self.keypad, self.knob) = (None, Knob::new());
        device.stop_sound();
        device.memory().set_register(register::PAGE, page);
        variables::copy_clock(device);

        let context = &mut self.common.context(device);
        for index in 0..self.sheet.len() {
            if let Some((Display::Timer(timer), _)) =
                self.sheet.unbound_widget(&mut context.painter(), index)?
            {
                self.timers.adopt(timer);
            }
        }
        let [shown, controls] = records::of_page(&mut context.painter(), page)?;
        self.controls.load(context, controls)?;
        self.sheet.load(&mut context.painter(), shown)?;
        self.preloader = Preloader::of(shown, controls);
        for index in 0..self.sheet.len() {
            match self.sheet.unbound_widget(&mut context.painter(), index)? {
                Some((Display::Timer(timer), _)) => self.timers.hand_back(&timer),
                Some((Display::PageSound(it), _)) => unless_refused(context.play(it.sound))?,
                _ => {}
            }
        }
        context.memory().forget_changes();
        Ok(())
    }

    fn draw_page<B: Board>(&mut self, device: &mut Device<B>) -> Result {
        let context = &mut self.common.context(device);
        let painter = &mut context.painter();
        painter.load_background(self.page)?;
        painter.show_page(&mut |it| {
            self.controls.draw_all(it)?;
            self.sheet.draw_all(it)
        })
    }

    fn pop_up<B: Board>(&mut self, device: &mut Device<B>, button: &PopupButton) -> Result {
        if !self.common.artwork.has_page(button.page) {
            return Ok(());
        }
        let replaced = self.popup.filter(|_| button.flags & REPLACES != 0);
        let was_shaded = replaced.is_some_and(|popup| popup.is_shaded);
        let darkens = button.flags & DARKENS != 0 && !was_shaded;
        let old = replaced.map(|popup| popup.area).unwrap_or_default();
        if darkens {
            device.canvas.unstash(old)?;
            device.canvas.darken(SHADE)?;
        }
        if darkens || replaced.is_none() {
            device.canvas.stash()?;
        }
        self.enter(device, button.page, Origin(button.px, button.py))?;
        let context = &mut self.common.context(device);
        self.popup = Some(Popup {
            area: context.painter().background_area(button.page)?,
            is_shaded: darkens || was_shaded,
        });
        self.draw_popup(device, old)
    }

    /// Draws the pop-up, and in the same step brings back what lay under `uncovered`.
    fn draw_popup<B: Board>(&mut self, device: &mut Device<B>, uncovered: Rect) -> Result {
        let area = self.popup.map(|popup| popup.area).unwrap_or_default();
        let (page, whole) = (self.common.page, area.union(uncovered));
        let draw = &mut |painter: &mut Painter<'_, B>| {
            painter.canvas.unstash(whole)?;
            painter.lay_background(page)?;
            self.controls.draw_all(painter)?;
            self.sheet.draw_all(painter)
        };
        let context = &mut self.common.context(device);
        context.painter().compose(whole, Base::Shown, draw)
    }

    fn choose_language<B: Board>(&mut self, device: &mut Device<B>, language: u16) -> Result {
        let artwork = &mut self.common.artwork;
        if language >= self.languages.into() || language == artwork.language {
            let mut memory = device.memory();
            memory.set_register(register::LANGUAGE, artwork.language);
            return Ok(());
        }
        artwork.language = language;
        // Under a keypad the page waits, since it opens again when the keypad closes.
        self.common.requests.reopen |= self.keypad.is_none();

        let flash = device.hardware();
        let table = Table {
            address: artwork.directory.languages.address,
            count: self.languages.into(),
        };
        let items: Span = paint::entry(flash, table, language.into())?.unwrap_or_default();
        let end = items
            .address
            .saturating_add(items.size.min(MOST_ITEM_BYTES));
        let mut next = items.address;
        while let start = next.saturating_add(LanguageItem::SIZE as u32)
            && start < end
        {
            let item = LanguageItem::load(flash, next)?;
            let length = (end - start).min(item.size.into());
            setup::copy_to_variables(flash, start, length, item.var)?;
            next = start + length;
        }
        Ok(())
    }
}
