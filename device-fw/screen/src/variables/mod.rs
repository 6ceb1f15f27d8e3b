//! The variable protocol: a thin layer that ties 16-bit variables to the widgets that the opcodes draw.

mod display;
mod i2c;
mod inputs;
mod memory;
mod modbus;
mod numbers;
mod pages;
mod system;

use heapless::Vec;
pub use memory::Variables;
pub(crate) use modbus::{ModbusFramer, modbus_gap_ms};
use uarttft_image::{
    List,
    page::{Binding, Link, MAX_BINDINGS},
};
use uarttft_protocol::variable::{self, Framing, code};

use crate::{Board, firmware::Firmware, geometry::Rect};

/// Who spoke last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Host {
    Unknown,
    /// In one of the vendor's two protocols.
    Framed,
    Modbus,
}

/// A binding of the open page.
#[derive(Clone, Copy)]
struct Bound {
    binding: Binding,
    /// Its variable has changed since it was drawn.
    stale: bool,
    /// Something under it has been drawn since.
    covered: bool,
    /// What it last drew on.
    area: Rect,
    /// The degrees that a ring shows.
    sweep: i32,
}

pub(crate) struct Pages {
    link: Link,
    pub forced_unit: Option<u8>,
    host: Host,
    pages: List,
    bindings: List,
    open: Option<u8>,
    /// The background has changed, and no page has claimed it yet.
    unclaimed: bool,
    bound: Vec<Bound, MAX_BINDINGS>,
    in_virtual_key: bool,
    untouched_ticks: u32,
    /// While these last, the line has the default framing, whatever the image says.
    loader_ticks: u16,
    /// In bytes.
    i2c_position: u32,
}

const LOADER_TICKS: u16 = 200;
const NO_LIST: List = List {
    address: 0,
    count: 0,
};

impl Pages {
    pub(crate) const fn new() -> Self {
        Self {
            link: Link::DEFAULT,
            forced_unit: None,
            host: Host::Unknown,
            pages: NO_LIST,
            bindings: NO_LIST,
            open: None,
            unclaimed: false,
            bound: Vec::new(),
            in_virtual_key: false,
            untouched_ticks: 0,
            loader_ticks: 0,
            i2c_position: 0,
        }
    }

    pub(crate) fn framing(&self) -> Framing {
        let mut framing = Framing::DEFAULT;
        if self.loader_ticks == 0 {
            (framing.header, framing.crc) = (self.link.header, self.link.crc);
            framing.acknowledge = self.link.acknowledge;
        }
        framing
    }

    /// A flash command came in the default framing, so more will.
    pub(crate) fn expect_loader(&mut self) {
        self.loader_ticks = LOADER_TICKS;
    }

    pub(crate) fn modbus_unit(&self) -> Option<u8> {
        Some(self.forced_unit.unwrap_or(self.link.modbus_unit)).filter(|&unit| unit != 0)
    }

    pub(crate) fn note_host(&mut self, host: Host) {
        self.host = host;
    }

    /// On a Modbus line nothing may be sent unasked.
    pub(crate) fn modbus_has_the_line(&self) -> bool {
        self.host != Host::Framed && self.modbus_unit().is_some()
    }

    pub(crate) fn close(&mut self) {
        (self.open, self.unclaimed) = (None, true);
        self.bound.clear();
    }
}

impl<B: Board> Firmware<B> {
    fn memory(&mut self) -> &mut Variables {
        self.board().variables()
    }

    /// Answers a read. One that is too long for a frame gets as much as fits, and says so in its count.
    pub(crate) fn send_words(&mut self, address: u16, count: u16) {
        let most = variable::MAX_READ_WORDS + usize::from(!self.framing().crc);
        let mut words = [[0; 2]; variable::MAX_READ_WORDS + 1];
        let words = &mut words[..usize::from(count).min(most)];
        self.fetch_words(address, words);
        let count = (words.len() as u16).to_be_bytes();
        self.send_variable_frame(&[
            &[code::READ],
            &address.to_be_bytes(),
            &count,
            words.as_flattened(),
        ]);
    }

    fn send_variable_frame(&mut self, parts: &[&[u8]]) {
        self.framing()
            .write_frame(parts, &mut |bytes| self.send_bytes(bytes));
    }
}
