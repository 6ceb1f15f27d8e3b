//! Loading what the image says about variables, and opening its pages.

use uarttft_image::{
    Flash, List, Pair, Record,
    extension::{Header, kind},
    page::{self, Binding, NO_PAGE, NO_VARIABLE, Page, Preset, Widget},
};
use uarttft_protocol::variable::register;

use super::{inputs::Input, stack::Stack};
use crate::{
    board::Board,
    device::Device,
    line::Link,
    storage::Hardware,
    util::fault::{Fault, Result},
    variables,
    widgets::{Event, Scene},
};

const NO_LIST: List = List {
    address: 0,
    count: 0,
};

pub(crate) struct Bindings {
    pages: List,
    bindings: List,
    start_page: u8,
    /// The page that the background belongs to.
    open: Option<u8>,
    /// The background has changed, and no page has claimed it yet.
    is_unclaimed: bool,
    /// A page is drawing its background. Another page may have the same one, and must not claim it.
    is_turning: bool,
    /// A virtual key is firing a button, which may itself write that register.
    in_virtual_key: bool,
    stack: Stack,
}

impl Bindings {
    pub(crate) const fn new() -> Self {
        Self {
            pages: NO_LIST,
            bindings: NO_LIST,
            start_page: NO_PAGE,
            open: None,
            is_unclaimed: false,
            is_turning: false,
            in_virtual_key: false,
            stack: Stack::new(),
        }
    }

    /// Finds the pages, gives the variables their first values, and sets the line up.
    pub(crate) fn load<B: Board>(
        &mut self,
        device: &mut Device<B>,
        header: Option<Header>,
    ) -> Result {
        (self.pages, self.bindings, self.start_page) = (NO_LIST, NO_LIST, NO_PAGE);
        let Some(header) = header else { return Ok(()) };
        let hardware = device.hardware();
        let mut list = |kind| -> Result<List> {
            Ok(header
                .section(hardware, kind)?
                .map_or(NO_LIST, |it| it.list()))
        };
        (self.pages, self.bindings) = (list(kind::PAGES)?, list(kind::BINDINGS)?);
        let (presets, link) = (list(kind::PRESETS)?, list(kind::LINK)?);
        load_presets(hardware, presets, header.length)?;
        if link.count > 0 {
            let stored: page::Link = hardware.item(link, 0)?;
            let Link {
                framing,
                modbus_unit,
                ..
            } = &mut device.outbox.link;
            (framing.header, framing.crc, framing.acknowledge) =
                (stored.header, stored.crc, stored.acknowledge);
            (*modbus_unit, self.start_page) = (stored.modbus_unit, stored.start_page);
        }
        Ok(())
    }

    pub(crate) fn start_page(&self) -> u8 {
        self.start_page
    }

    pub(crate) fn page(&self) -> Option<u8> {
        self.open
    }

    fn page_count(&self) -> u16 {
        self.pages.count.min(NO_PAGE.into())
    }

    /// The background is about to change.
    pub(crate) fn close(&mut self) {
        (self.open, self.is_unclaimed) = (None, true);
        self.stack.clear();
    }

    /// Looks a page up, unless it is open or does not exist. The caller is to draw its background, and
    /// then to [`open`](Self::open) it.
    pub(crate) fn begin_turn<B: Board>(
        &mut self,
        device: &mut Device<B>,
        number: u16,
    ) -> Result<Option<Page>> {
        if number >= self.page_count() || self.open == Some(number as u8) {
            return Ok(None);
        }
        let page = device.hardware().item(self.pages, number)?;
        self.is_turning = true;
        Ok(Some(page))
    }

    /// Opens the page, if any, whose background `entry` has just drawn.
    pub(crate) fn open_page_shown_by<B: Board>(
        &mut self,
        device: &mut Device<B>,
        scene: &mut Scene,
        entry: Pair,
    ) -> Result {
        if !self.is_unclaimed || self.is_turning {
            return Ok(());
        }
        for number in 0..self.page_count() {
            let page: Page = device.hardware().item(self.pages, number)?;
            if page.show == entry {
                return self.open(device, scene, number as u8, page);
            }
        }
        Ok(())
    }

    /// Draws the widgets of a page whose background is there.
    pub(crate) fn open<B: Board>(
        &mut self,
        device: &mut Device<B>,
        scene: &mut Scene,
        number: u8,
        page: Page,
    ) -> Result {
        self.stack.clear();
        (self.open, self.is_unclaimed, self.is_turning) = (Some(number), false, false);
        device.memory().set_register(register::PAGE, number.into());
        variables::copy_clock(device);
        for index in 0..page.count {
            let place = page.first.saturating_add(index.into());
            self.stack
                .push(device.hardware().item(self.bindings, place)?)?;
        }
        self.refresh(device, scene)
    }

    pub(crate) fn refresh<B: Board>(
        &mut self,
        device: &mut Device<B>,
        scene: &mut Scene,
    ) -> Result {
        self.stack.refresh(device, scene)
    }

    pub(crate) fn tick<B: Board>(&mut self, device: &mut Device<B>, scene: &mut Scene) -> Result {
        let clock = register::BASE + register::CLOCK..=register::BASE + register::WEEKDAY;
        if self
            .stack
            .bindings()
            .any(|binding| clock.contains(&binding.variable))
        {
            variables::copy_clock(device);
        }
        // First, so that an animation which a widget has just asked for is running.
        self.refresh(device, scene)?;
        // One that was to play once puts its variable back when it has.
        for binding in self.stack.bindings() {
            if let Widget::Animation {
                entry, once, stop, ..
            } = binding.widget
                && device.memory().word(binding.variable) == once
                && !scene.active.animations.is_running(entry)
            {
                device.memory().set(binding.variable, stop);
            }
        }
        self.refresh(device, scene)
    }

    /// The first binding, from place `from` on, of the control that an event is about.
    pub(crate) fn input_for(&self, event: &Event, from: usize) -> Option<(usize, Input)> {
        let mut later = self.stack.bindings().enumerate().skip(from);
        later.find_map(|(index, binding)| Some((index, Input::of(binding, event)?)))
    }

    /// The button on this page whose key has this value. Firing it must be followed by
    /// [`end_virtual_key`](Self::end_virtual_key).
    pub(crate) fn begin_virtual_key(&mut self, key: u16) -> Option<Pair> {
        let button = self.stack.bindings().find_map(|binding| match binding {
            Binding {
                variable: NO_VARIABLE,
                widget: Widget::Button { button, value, .. },
                ..
            } if value == key => Some(button),
            _ => None,
        })?;
        (!core::mem::replace(&mut self.in_virtual_key, true)).then_some(button)
    }

    pub(crate) fn end_virtual_key(&mut self) {
        self.in_virtual_key = false;
    }
}

fn load_presets<B: Board>(hardware: &mut Hardware<B>, presets: List, image_end: u32) -> Result {
    let mut address = presets.address;
    for _ in 0..presets.count {
        let Preset {
            mut variable,
            words,
        } = hardware.record(address)?;
        let length = 2 * u32::from(words);
        address += Preset::SIZE as u32;
        if address + length > image_end {
            return Err(Fault::BadFlash);
        }
        hardware.stream(address, length, &mut |hardware, bytes| {
            for &word in bytes.as_chunks().0 {
                hardware.memory().set(variable, u16::from_be_bytes(word));
                variable = variable.saturating_add(1);
            }
            Ok(())
        })?;
        address += length;
    }
    Ok(())
}
