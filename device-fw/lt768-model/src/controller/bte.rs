//! The block transfer engine: registers 90h to B5h.

use super::Controller;
use crate::pixel::{self, Format};
use crate::ram::Image;

/// What is done with each pixel of source 0.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Action {
    Rop,
    Key,
    Blend,
    Expand { keyed: bool },
    Fill,
}

/// Where source 0 is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Host,
    Memory,
    Pattern,
}

struct Transfer {
    action: Action,
    origin: Origin,
    /// The ROP, or the bit of the first word at which an expansion starts.
    argument: usize,
    source: Image,
    target: Image,
    width: usize,
    height: usize,
    /// An expansion takes its bits from words of this many bytes.
    word_bytes: usize,
}

impl Transfer {
    fn skipped_bits(&self) -> usize {
        (8 * self.word_bytes - 1).saturating_sub(self.argument)
    }

    fn source_row_bytes(&self) -> usize {
        match self.action {
            Action::Expand { .. } => {
                (self.width + self.skipped_bits()).div_ceil(8 * self.word_bytes) * self.word_bytes
            }
            _ => self.width * self.source.format.bytes(),
        }
    }

    fn bit(&self, row: &[u8], x: usize) -> bool {
        let (index, bits) = (x + self.skipped_bits(), 8 * self.word_bytes);
        pixel::from_bytes(&row[index / bits * self.word_bytes..][..self.word_bytes])
            >> (bits - 1 - index % bits)
            & 1
            != 0
    }
}

impl Controller {
    pub(super) fn start_bte(&mut self) {
        let Some(transfer) = self.transfer_asked_for() else {
            return self.faults.record(format_args!(
                "{:02X}h in 91h names no block transfer",
                self.regs[0x91]
            ));
        };
        if transfer.width == 0 || transfer.height == 0 {
            return;
        }
        if matches!(transfer.action, Action::Expand { .. })
            && transfer.argument >= 8 * transfer.word_bytes
        {
            self.faults
                .record("a colour expansion starts at a bit that its words do not have");
        }
        match transfer.origin {
            Origin::Host => self.state.bte_input = Some(Vec::new()),
            _ => self.carry_out(&transfer, &[]),
        }
    }

    pub(super) fn feed_bte(&mut self, bytes: &[u8]) {
        let (Some(mut input), Some(transfer)) =
            (self.state.bte_input.take(), self.transfer_asked_for())
        else {
            return;
        };
        input.extend_from_slice(bytes);
        let needed = transfer.source_row_bytes() * transfer.height;
        if input.len() < needed {
            self.state.bte_input = Some(input);
            return;
        }
        if input.len() > needed + usize::from(self.is_wide()) {
            self.faults
                .record("more data than the block transfer takes");
        }
        self.carry_out(&transfer, &input);
    }

    fn transfer_asked_for(&self) -> Option<Transfer> {
        let code = self.regs[0x91] & 0x0F;
        let action = match code {
            0x0 | 0x2 | 0x6 => Action::Rop,
            0x4 | 0x5 | 0x7 => Action::Key,
            0x8 | 0x9 | 0xE | 0xF => Action::Expand {
                keyed: code & 1 != 0,
            },
            0xA | 0xB => Action::Blend,
            0xC => Action::Fill,
            _ => return None,
        };
        let origin = match code {
            0x0 | 0x4 | 0x8 | 0x9 | 0xB => Origin::Host,
            0x6 | 0x7 => Origin::Pattern,
            _ => Origin::Memory,
        };
        let source = self.block(0x93, Format::from_field(self.regs[0x92] >> 5));
        let (width, height) = self.regs.pair(0xB1);
        Some(Transfer {
            action,
            origin,
            argument: usize::from(self.regs[0x91] >> 4),
            source,
            target: self.block(0xA7, Format::from_field(self.regs[0x92])),
            width,
            height,
            word_bytes: if origin == Origin::Host {
                1 + usize::from(self.is_wide())
            } else {
                source.format.bytes()
            },
        })
    }

    fn block(&self, first: u8, format: Format) -> Image {
        self.regs
            .image(first, format)
            .offset(self.regs.pair(first + 6))
    }

    fn carry_out(&mut self, transfer: &Transfer, input: &[u8]) {
        let Transfer {
            action,
            origin,
            source,
            target,
            width,
            ..
        } = *transfer;
        let plain_copy =
            action == Action::Rop && transfer.argument == 0xC && source.format == target.format;
        let accesses_per_pixel = match action {
            Action::Fill => 1,
            Action::Blend => 3,
            Action::Rop | Action::Key | Action::Expand { .. } => 2,
        };
        self.work(width * transfer.height * accesses_per_pixel);
        let mut row = vec![0; transfer.source_row_bytes()];
        for y in 0..transfer.height {
            if action == Action::Fill {
                self.ram
                    .fill(target, 0, y, width, self.regs.foreground(target.format));
                continue;
            }
            let (from, to) = (source.address_of(0, y), target.address_of(0, y));
            match origin {
                Origin::Host => row.copy_from_slice(
                    &input[y * transfer.source_row_bytes()..][..transfer.source_row_bytes()],
                ),
                Origin::Memory => {
                    self.ram.read(from, &mut row);
                    // The engine runs forwards, so it would read what it has just written.
                    if plain_copy && from < to && to < from + row.len() {
                        (to - from..row.len()).for_each(|i| row[i] = row[i - (to - from)]);
                    }
                }
                Origin::Pattern => {
                    let side = 8 << (self.regs[0x90] & 1);
                    for part in row.chunks_mut(side * source.format.bytes()) {
                        self.ram.read(source.address_of(0, y % side), part);
                    }
                }
            }
            if plain_copy {
                self.ram.write(to, &row);
            } else {
                self.mix_row(transfer, &row, y);
            }
        }
    }

    fn mix_row(&mut self, transfer: &Transfer, row: &[u8], y: usize) {
        let (from, to) = (transfer.source.format, transfer.target.format);
        let (key, ink, paper) = (
            self.regs.background(from),
            self.regs.foreground(to),
            self.regs.background(to),
        );
        // A function that ignores source 1 must not read it, since it may never have been set up.
        let rop = transfer.argument as u32;
        let reads_second = transfer.action == Action::Blend
            || (transfer.action == Action::Rop && (rop ^ rop >> 1) & 0b0101 != 0);
        let second = if reads_second {
            self.second_source(transfer.width, y, to)
        } else {
            vec![(0, 0); transfer.width]
        };
        let first = |x: usize| pixel::from_bytes(&row[x * from.bytes()..][..from.bytes()]);
        let out = self.ram.span(
            transfer.target.address_of(0, y),
            transfer.width * to.bytes(),
        );
        for ((x, cell), (front, alpha)) in out.chunks_exact_mut(to.bytes()).enumerate().zip(second)
        {
            let pixel = match transfer.action {
                Action::Expand { .. } if transfer.bit(row, x) => ink,
                Action::Expand { keyed: true } => continue,
                Action::Expand { keyed: false } | Action::Fill => paper,
                Action::Key if first(x) == key => continue,
                Action::Key => from.convert(first(x), to),
                Action::Blend => to.blend(from.convert(first(x), to), front, alpha),
                Action::Rop => raster_operation(rop, from.convert(first(x), to), front),
            };
            cell.iter_mut()
                .zip(pixel.to_le_bytes())
                .for_each(|(cell, byte)| *cell = byte);
        }
    }

    /// A row of source 1 in the format `to`, each pixel with its alpha in 32nds.
    fn second_source(&mut self, width: usize, y: usize, to: Format) -> Vec<(u32, u32)> {
        let opacity = u32::from(self.regs[0xB5] & 0x3F).min(32);
        let kind = self.regs[0x92] >> 2 & 7;
        if kind == 3 {
            return vec![(self.regs.color(0x9D, to), opacity); width];
        }
        let image = self.block(0x9D, Format::from_field(kind));
        let color = |x| {
            let pixel = self.ram.pixel(image, x, y);
            match kind {
                4 => {
                    let entry = self
                        .state
                        .port
                        .palette
                        .as_chunks()
                        .0
                        .get(pixel as usize & 0x3F);
                    let color = entry.map_or(0, |&entry| u16::from_be_bytes(entry));
                    (
                        Format::Rgb444.convert(color.into(), to),
                        [0, 10, 21, 32][pixel as usize >> 6],
                    )
                }
                5 => (
                    Format::Rgb444.convert(pixel, to),
                    if pixel >> 12 == 15 {
                        32
                    } else {
                        2 * (pixel >> 12)
                    },
                ),
                _ => (image.format.convert(pixel, to), opacity),
            }
        };
        (0..width).map(color).collect()
    }
}

/// Table 13-3. Each bit of the code gives the result for one pair of input bits.
fn raster_operation(code: u32, s0: u32, s1: u32) -> u32 {
    let terms = [!s0 & !s1, !s0 & s1, s0 & !s1, s0 & s1];
    (0..4)
        .filter(|bit| code >> bit & 1 != 0)
        .fold(0, |result, bit| result | terms[bit])
}
