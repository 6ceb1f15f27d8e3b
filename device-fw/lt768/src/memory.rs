//! The canvas, and pixels to and from the host through the memory port.

use crate::bus::Interface;
use crate::driver::FIFO_BYTES;
use crate::reg::{self, Port, status};
use crate::{Bus, Error, Lt768, Point, Rect, Size, Spot, Surface};

/// Canvas mode: addresses count bytes from the start of the RAM.
const LINEAR: u8 = 0x04;

/// Progress through an area that is filled from its right column to its left.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Columns {
    top: Point,
    /// The bytes of a column, and how many of them this one still takes.
    length: usize,
    room: usize,
}

impl Columns {
    /// What is written stays in one run.
    pub(crate) const NONE: Self = Self {
        top: Point::ZERO,
        length: usize::MAX,
        room: usize::MAX,
    };
}

impl<B: Bus> Lt768<B> {
    /// Sends later shapes and text to `surface`, clipped to `window`.
    ///
    /// It costs nothing until something is drawn, and no other call changes it.
    pub fn set_canvas(&mut self, surface: Surface, window: Rect) -> Result<(), Error> {
        self.check(surface.at(window.origin), window.size)?;
        self.canvas = (surface, window);
        Ok(())
    }

    /// Opens an area for [`write_pixels`](Self::write_pixels), which fills it row by row.
    pub fn begin_write(&mut self, to: Spot, size: Size) -> Result<(), Error> {
        if size.is_empty() {
            return Ok(());
        }
        let (Point { x, y }, end) = (to.point, Rect::new(to.point, size).end());
        let start = match self.write_direction() {
            1 => Point::new(end.x - 1, y),
            3 => Point::new(x, end.y - 1),
            _ if self.columns.is_some() => Point::new(end.x - 1, y),
            _ => to.point,
        };
        self.open(to, size, start)?;
        if let Some(columns) = &mut self.columns {
            let length = usize::from(size.height) * to.surface.depth.bytes() as usize;
            *columns = Columns {
                top: start,
                length,
                room: length,
            };
        }
        if B::WIDE {
            // A word must not straddle two rows or columns.
            let run = if self.write_direction() < 2 {
                size.width
            } else {
                size.height
            };
            let even = (u32::from(run) * to.surface.depth.bytes()).is_multiple_of(2);
            self.set_flag(reg::CHIP_CONFIG, 0x01, even)?;
        }
        Ok(())
    }

    /// Sends the next bytes of the open area, which may be split anywhere.
    ///
    /// Between two calls, only the [`flash_port`](Self::flash_port) may be used.
    pub fn write_pixels(&mut self, mut bytes: &[u8]) -> Result<(), Error> {
        while let Some(columns) = &mut self.columns {
            let Some(rest_of_column) = bytes.split_off(..columns.room) else {
                columns.room -= bytes.len();
                break;
            };
            (columns.top.x, columns.room) = (columns.top.x.saturating_sub(1), columns.length);
            let next = columns.top;
            self.write_run(rest_of_column)?;
            self.write_wide(reg::PORT_POSITION, 4, next.bits())?;
        }
        self.write_run(bytes)
    }

    pub(crate) fn write_run(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if bytes.is_empty() {
            return Ok(());
        }
        self.select(reg::MEMORY_PORT)?;
        // The vendor sends an LT768x any number of pixels over SPI without a look at the FIFO.
        if self.bus.interface() == Interface::Spi && !self.chip.is_lt758x() {
            self.draining = true;
            return self.bus.write(bytes);
        }
        for burst in bytes.chunks(FIFO_BYTES) {
            if core::mem::replace(&mut self.draining, true) {
                self.wait(status::WRITE_FIFO_EMPTY, status::WRITE_FIFO_EMPTY)?;
            }
            self.write_burst(burst)?;
        }
        Ok(())
    }

    /// On a wide bus, an odd byte is kept until the next one completes its word.
    fn write_burst(&mut self, mut bytes: &[u8]) -> Result<(), Error> {
        if !B::WIDE || self.shadow(reg::CHIP_CONFIG) & 0x01 == 0 {
            return self.bus.write(bytes);
        }
        if let (Some(low), [high, rest @ ..]) = (self.half_word, bytes) {
            self.bus.write_pairs(&[[low, *high]])?;
            bytes = rest;
        }
        let (pairs, rest) = bytes.as_chunks();
        self.half_word = rest.first().copied();
        self.bus.write_pairs(pairs)
    }

    /// Waits until the pixels sent so far are in the RAM. The next operation would do so by itself.
    pub fn finish_write(&mut self) -> Result<(), Error> {
        if core::mem::take(&mut self.draining) {
            self.wait_idle()
        } else {
            Ok(())
        }
    }

    /// Fills an area with `pixels`, which must be just enough.
    pub fn write_area(&mut self, to: Spot, size: Size, pixels: &[u8]) -> Result<(), Error> {
        self.check_length(to, size, pixels)?;
        self.begin_write(to, size)?;
        self.write_pixels(pixels)?;
        self.finish_write()
    }

    /// Reads an area into `pixels`, which must be just large enough, row by row as it lies in the RAM.
    pub fn read_area(&mut self, from: Spot, size: Size, pixels: &mut [u8]) -> Result<(), Error> {
        self.check_length(from, size, pixels)?;
        if pixels.is_empty() {
            return Ok(());
        }
        self.open(from, size, from.point)?;
        // The first byte after choosing the port is junk.
        self.read(reg::MEMORY_PORT)?;
        // The RAM refills the FIFO far faster than a serial bus empties it, but a parallel one may catch up.
        let burst = match self.bus.interface() {
            Interface::Spi | Interface::I2c => FIFO_BYTES,
            Interface::I8080 | Interface::M6800 => 1,
        };
        pixels.chunks_mut(burst).try_for_each(|bytes| {
            self.wait(status::READ_FIFO_EMPTY, 0)?;
            self.bus.read(bytes)
        })
    }

    /// Stores plain bytes in the RAM, such as the glyphs of a [`Font::User`](crate::Font::User).
    pub fn write_bytes(&mut self, address: u32, bytes: &[u8]) -> Result<(), Error> {
        if bytes.len() > self.chip.ram_bytes().saturating_sub(address) as usize {
            return Err(Error::OutOfRange);
        }
        self.set_port(Port::Pixels)?;
        self.set(reg::CANVAS_MODE, LINEAR)?;
        self.write_wide(reg::PORT_POSITION, 4, address)?;
        self.write_run(bytes)?;
        self.finish_write()
    }

    /// Bits 2:1 of 02h: rightwards, leftwards, downwards or upwards first.
    pub(crate) fn write_direction(&self) -> u8 {
        self.shadow(reg::MEMORY_ACCESS) >> 1 & 3
    }

    /// Puts the canvas in the registers, and says whether any of it can be drawn on.
    pub(crate) fn apply_canvas(&mut self) -> Result<bool, Error> {
        let (surface, window) = self.canvas;
        if window.size.is_empty() {
            return Ok(false);
        }
        self.apply(surface, window)?;
        Ok(true)
    }

    pub(crate) fn apply(&mut self, surface: Surface, window: Rect) -> Result<(), Error> {
        self.set_wide(reg::CANVAS_ADDRESS, 4, surface.address)?;
        self.set_wide(reg::CANVAS_STRIDE, 2, surface.stride.into())?;
        self.set_point(reg::WINDOW_ORIGIN, window.origin)?;
        self.set_size(reg::WINDOW_SIZE, window.size)?;
        self.set(reg::CANVAS_MODE, surface.depth as u8)
    }

    /// Points the memory port at `start`, from where it wraps within an area.
    pub(crate) fn open(&mut self, area: Spot, size: Size, start: Point) -> Result<(), Error> {
        self.check(area, size)?;
        self.half_word = None;
        self.columns = self.columns.and(Some(Columns::NONE));
        self.set_port(Port::Pixels)?;
        self.apply(area.surface, Rect::new(area.point, size))?;
        self.write_wide(reg::PORT_POSITION, 4, start.bits())
    }

    fn check_length(&self, area: Spot, size: Size, pixels: &[u8]) -> Result<(), Error> {
        self.check(area, size)?;
        let wanted = u32::from(size.width) * u32::from(size.height) * area.surface.depth.bytes();
        if pixels.len() == wanted as usize {
            Ok(())
        } else {
            Err(Error::Length)
        }
    }
}
