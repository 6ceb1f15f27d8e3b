//! The text engine: registers CCh to DEh.

use super::Controller;
use super::draw::Clipped;
use crate::font;

/// A character cell, a row at a time with the leftmost pixel in the top bit.
struct Glyph {
    width: usize,
    rows: Vec<u32>,
}

impl Controller {
    /// The left, top, width and height of the text cursor, if it is on. The picture leaves it out.
    pub fn text_cursor(&self) -> Option<[u32; 4]> {
        let ((x, y), (across, down)) = (self.regs.pair(0x63), self.zoom());
        let side = |register| (self.regs.value(register, 1) & 0x1F) + 1;
        let cursor = [x, y, side(0x3E) * across, side(0x3F) * down].map(|value| value as u32);
        (self.regs[0x3C] & 0x12 == 0x02).then_some(cursor)
    }

    pub(super) fn write_text(&mut self, byte: u8) {
        let height = [16, 24, 32, 32][usize::from(self.regs[0xCC] >> 4 & 3)];
        let glyph = match (self.regs[0xCC] >> 6, self.state.port.partial.pop()) {
            (0, _) => self.built_in_glyph(byte, height),
            (2, None) => return self.state.port.partial.push(byte),
            (2, Some(high)) => self.user_glyph(u16::from_be_bytes([high, byte]), height),
            _ => {
                return self
                    .faults
                    .record("text from a font that is neither built in nor in the RAM");
            }
        };
        self.place(&glyph);
    }

    fn zoom(&self) -> (usize, usize) {
        (
            usize::from(self.regs[0xCD] >> 2 & 3) + 1,
            usize::from(self.regs[0xCD] & 3) + 1,
        )
    }

    fn built_in_glyph(&self, code: u8, height: usize) -> Glyph {
        let width = height / 2;
        let row = |y| {
            (0..width)
                .map(|x| u32::from(font::is_set(self.regs[0xCC], height, code, x, y)) << (31 - x))
                .sum()
        };
        Glyph {
            width,
            rows: (0..height).map(row).collect(),
        }
    }

    fn user_glyph(&mut self, code: u16, height: usize) -> Glyph {
        let width = if code < 0x8000 { height / 2 } else { height };
        let row_bytes = width.div_ceil(8);
        let address = self.regs.value(0xDB, 4) + usize::from(code & 0x7FFF) * row_bytes * height;
        let row = |y| {
            let mut bytes = [0; 4];
            self.ram
                .read(address + y * row_bytes, &mut bytes[..row_bytes]);
            u32::from_be_bytes(bytes)
        };
        Glyph {
            width,
            rows: (0..height).map(row).collect(),
        }
    }

    /// Draws at the text position and moves it on. `along` runs with the line, and `across` between lines.
    fn place(&mut self, glyph: &Glyph) {
        let transposed = self.regs.bit(0xCD, 4);
        let turn = |(a, b)| if transposed { (b, a) } else { (a, b) };
        let (window, (zoom_along, zoom_across)) = (self.regs.window(), self.zoom());
        let line = if transposed {
            window.rows
        } else {
            window.columns
        };
        let (width, height) = (glyph.width * zoom_along, glyph.rows.len() * zoom_across);
        let (mut along, mut across) = turn(self.regs.pair(0x63));
        if along + width > line.end {
            (along, across) = (
                line.start,
                across + height + usize::from(self.regs[0xD0] & 0x1F),
            );
        }
        let advance = width + usize::from(self.regs[0xD1] & 0x3F);
        let format = self.regs.canvas().format;
        let (ink, paper) = (
            self.regs.foreground(format),
            (!self.regs.bit(0xCD, 6)).then(|| self.regs.background(format)),
        );
        let mut canvas = Clipped::new(&mut self.ram, &self.regs);
        for (j, i) in (0..height).flat_map(|j| (0..advance).map(move |i| (j, i))) {
            let set = i < width && glyph.rows[j / zoom_across] << (i / zoom_along) >> 31 != 0;
            if let Some(pixel) = if set { Some(ink) } else { paper } {
                let (x, y) = turn((along + i, across + j));
                canvas.run(y as i64, x as i64, x as i64, pixel);
            }
        }
        self.work(advance * height);
        self.regs.set_pair(0x63, turn((along + advance, across)));
    }
}
