//! From the RAM to the panel: registers 10h to 45h.

use std::ops::Range;

use super::Controller;
use crate::Picture;
use crate::pixel::{self, Format};
use crate::ram::Image;
use crate::registers::Registers;

#[derive(Default)]
pub(super) struct Scan {
    /// What 20h to 3Bh have latched, for PIP 1 and PIP 2. The main window is in the first.
    latched: [Registers; 2],
    /// Four shapes of 32 rows.
    pub(super) cursors: [[[u8; 8]; 32]; 4],
}

/// A part of the RAM, and where on the panel it appears.
struct Layer {
    image: Image,
    position: (usize, usize),
    size: (usize, usize),
}

impl Controller {
    /// Whether the panel gets a picture.
    pub fn is_display_on(&self) -> bool {
        self.regs.bit(0x12, 6) && !self.is_asleep()
    }

    /// What the panel shows, with the PIP windows and the graphic cursor. It is black while the display is off.
    ///
    /// The panel is taken to be wired as 12h says, and the backlight is left out.
    pub fn picture(&self) -> Picture {
        let (width, height) = self.regs.panel_size();
        let mut picture = Picture {
            width,
            pixels: vec![[0; 3]; width * height],
        };
        if !self.is_display_on() {
            return picture;
        }
        if self.regs.bit(0x12, 5) || self.regs.bit(0x12, 4) {
            for (y, row) in picture.pixels.chunks_mut(width).enumerate() {
                row.fill([4, 2, 1].map(|channel| {
                    if (y * 8 / height) & channel != 0 {
                        255
                    } else {
                        0
                    }
                }));
            }
            return picture;
        }
        self.layers()
            .for_each(|layer| self.paint_layer(&layer, &mut picture));
        if self.scans_upwards() {
            picture.pixels = picture.pixels.rchunks(width).flatten().copied().collect();
        } else if self.regs.bit(0x3C, 4) {
            self.paint_cursor(&mut picture);
        }
        picture
    }

    pub(super) fn write_scan_register(&mut self, register: u8, old: u8) {
        let latched_bytes = match register {
            0x23 | 0x31 => 4,
            0x21 | 0x2F => 0,
            0x24..=0x3B if register % 2 == 1 => 2,
            _ => 0,
        };
        let bank =
            &mut self.state.scan.latched[usize::from(register >= 0x2A && self.regs.bit(0x10, 4))];
        (register + 1 - latched_bytes..=register)
            .for_each(|register| bank[register] = self.regs[register]);
        if register == 0x3C {
            self.state.port.index = 0;
        }
        if register == 0x12 && self.regs[0x12] & !old & 0x40 != 0 {
            self.check_panel();
        }
        self.revision += u64::from(latched_bytes > 0 || self.regs[register] != old);
    }

    /// Whether any of these bytes of the RAM may be on the panel.
    pub(super) fn shows(&self, bytes: &Range<usize>) -> bool {
        self.layers().any(|Layer { image, size, .. }| {
            bytes.start < image.address_of(size.0, size.1.saturating_sub(1))
                && image.address < bytes.end
        })
    }

    fn scans_upwards(&self) -> bool {
        self.regs.bit(0x12, 3)
    }

    /// From the bottom up.
    fn layers(&self) -> impl Iterator<Item = Layer> {
        let aligned = |(x, y): (usize, usize)| (x & !3, y);
        let [first, second] = &self.state.scan.latched;
        let image = first
            .image(0x20, Format::from_field(self.regs[0x10] >> 2))
            .offset(aligned(first.pair(0x26)));
        let main = Layer {
            image,
            position: (0, 0),
            size: self.regs.panel_size(),
        };
        let pips = [(second, 6, 0), (first, 7, 2)].into_iter();
        let pips =
            pips.filter(|&(_, enable, _)| self.regs.bit(0x10, enable) && !self.scans_upwards());
        std::iter::once(main).chain(pips.map(move |(bank, _, depth_shift)| {
            Layer {
                image: bank
                    .image(0x2E, Format::from_field(self.regs[0x11] >> depth_shift))
                    .offset(aligned(bank.pair(0x34))),
                position: aligned(bank.pair(0x2A)),
                size: aligned(bank.pair(0x38)),
            }
        }))
    }

    fn paint_layer(
        &self,
        &Layer {
            image,
            position: (left, top),
            size,
        }: &Layer,
        picture: &mut Picture,
    ) {
        let (width, bytes) = (
            size.0.min(picture.width.saturating_sub(left)),
            image.format.bytes(),
        );
        for (y, row) in picture
            .pixels
            .chunks_mut(picture.width)
            .skip(top)
            .take(size.1)
            .enumerate()
        {
            let stored = self
                .ram
                .peek(image.address_of(0, y), width * bytes)
                .unwrap_or_default();
            let row = row.iter_mut().skip(left);
            // The usual depth has a loop of its own, which the compiler makes several times faster.
            if image.format == Format::Rgb565 {
                row.zip(stored.as_chunks().0).for_each(|(out, &pair)| {
                    *out = Format::Rgb565.unpack(u16::from_le_bytes(pair).into())
                });
            } else {
                row.zip(stored.chunks(bytes)).for_each(|(out, stored)| {
                    *out = image.format.unpack(pixel::from_bytes(stored))
                });
            }
        }
    }

    fn paint_cursor(&self, picture: &mut Picture) {
        let (left, top) = self.regs.pair(0x40);
        let shape = &self.state.scan.cursors[usize::from(self.regs[0x3C] >> 2 & 3)];
        let main = Format::from_field(self.regs[0x10] >> 2);
        let color =
            |register| main.unpack(Format::Rgb332.convert(self.regs[register].into(), main));
        for (row, codes) in picture
            .pixels
            .chunks_mut(picture.width)
            .skip(top)
            .zip(shape)
        {
            for (x, out) in row.iter_mut().skip(left).take(32).enumerate() {
                *out = match codes[x / 4] >> (6 - 2 * (x % 4)) & 3 {
                    0 => color(0x44),
                    1 => color(0x45),
                    2 => *out,
                    _ => out.map(|channel| !channel),
                };
            }
        }
    }
}
