//! QR symbols (ISO/IEC 18004) in byte mode at level L, versions 2 to 10.
//!
//! `qrcodegen-no-heap`, which the tests compare with, does every mode and version, at three times the flash.

/// Data codewords, error-correction codewords in each block, and blocks, from version 2.
const VERSIONS: [(u16, u8, u8); 9] = [
    (34, 10, 1),
    (55, 15, 1),
    (80, 20, 1),
    (108, 26, 1),
    (136, 18, 2),
    (156, 20, 2),
    (194, 24, 2),
    (232, 30, 2),
    (274, 18, 4),
];
const MAX_CHECK: usize = 30;
const MAX_BLOCKS: usize = 4;
const MAX_SIZE: usize = 57;

pub(crate) struct Symbol {
    version: usize,
    mask: u8,
    /// The codewords' bits in their places, before masking.
    bits: [[u8; 8]; MAX_SIZE],
}

/// The mode, the length, the text, a terminator and padding.
fn data_codeword(text: &[u8], version: usize, index: usize) -> u8 {
    let count_bytes = if version < 10 { 1 } else { 2 };
    let byte = |index: usize| match index.checked_sub(count_bytes) {
        Some(index) => text.get(index).copied().unwrap_or(0),
        None => (text.len() >> (8 * (count_bytes - 1 - index))) as u8,
    };
    // The four bits of the mode put every byte across two codewords.
    match index.checked_sub(count_bytes + text.len() + 1) {
        Some(padding) => [0xEC, 0x11][padding % 2],
        None => index.checked_sub(1).map_or(0b0100, byte) << 4 | byte(index) >> 4,
    }
}

/// In the field of 256 elements that the standard uses.
fn multiply(a: u8, b: u8) -> u8 {
    (0..8).rev().fold(0, |product: u8, bit| {
        product << 1 ^ ((product >> 7) * 0x1D) ^ ((b >> bit & 1) * a)
    })
}

/// `value` followed by its `bits` bits of BCH code.
fn with_check(value: u32, bits: u32, polynomial: u32) -> u32 {
    value << bits
        | (0..bits).fold(value, |rest, _| {
            rest << 1 ^ ((rest >> (bits - 1)) * polynomial)
        })
}

impl Symbol {
    pub(crate) const EMPTY: Self = Self {
        version: 0,
        mask: 0,
        bits: [[0; 8]; MAX_SIZE],
    };

    /// Fills an empty symbol. `None` if the text has more than 271 bytes.
    pub(crate) fn encode(&mut self, text: &[u8]) -> Option<()> {
        let needed = text.len() + if text.len() > 230 { 3 } else { 2 };
        let index = VERSIONS
            .iter()
            .position(|&(data, ..)| usize::from(data) >= needed)?;
        self.encode_as(text, index + 2, 0)?;
        let mut best = (u32::MAX, 0);
        for mask in 0..8 {
            self.mask = mask;
            best = best.min((self.penalty(), mask));
        }
        self.mask = best.1;
        Some(())
    }

    /// The same with a given mask and version, which must hold the text.
    pub(crate) fn encode_as(&mut self, text: &[u8], version: usize, mask: u8) -> Option<()> {
        let &(data, check, blocks) = VERSIONS.get(version.checked_sub(2)?)?;
        let (data, check, blocks) = (usize::from(data), usize::from(check), usize::from(blocks));
        (self.version, self.mask) = (version, mask);

        // Only version 10 has blocks of two lengths: its last two are longer by one.
        let length = data.checked_div(blocks)?;
        let start = |block: usize| block * length + block.saturating_sub(2);
        let mut generator = [0; MAX_CHECK + 1];
        generator[0] = 1;
        let mut root = 1;
        for _ in 0..check {
            for degree in (0..MAX_CHECK).rev() {
                generator[degree + 1] ^= multiply(generator[degree], root);
            }
            root = multiply(root, 2);
        }
        let mut remainders = [[0; MAX_CHECK + 1]; MAX_BLOCKS];
        for (block, remainder) in remainders.iter_mut().enumerate().take(blocks) {
            for index in start(block)..start(block + 1) {
                let factor = data_codeword(text, version, index) ^ remainder[0];
                for degree in 0..MAX_CHECK {
                    remainder[degree] =
                        remainder[degree + 1] ^ multiply(generator[degree + 1], factor);
                }
            }
        }

        self.place(&|index| match index.checked_sub(data) {
            Some(index) => remainders
                .get(index % blocks)
                .and_then(|it| it.get(index / blocks))
                .map_or(0, |&it| it),
            None if index < length * blocks => {
                data_codeword(text, version, start(index % blocks) + index / blocks)
            }
            None => data_codeword(text, version, start(index % blocks + 3) - 1),
        });
        Some(())
    }

    /// Up and down in columns two wide, from the right.
    fn place(&mut self, codeword: &dyn Fn(usize) -> u8) {
        let (size, mut bit) = (self.size(), 0);
        for strip in 0..size / 2 {
            let right = size - 1 - 2 * strip;
            // The timing pattern has a column to itself.
            let right = if right <= 6 { right - 1 } else { right };
            for step in 0..2 * size {
                let (x, y) = (
                    right - step % 2,
                    if strip % 2 == 0 {
                        size - 1 - step / 2
                    } else {
                        step / 2
                    },
                );
                if self.pattern(x, y).is_none() {
                    self.bits[y as usize % MAX_SIZE][x as usize / 8 % 8] |=
                        (codeword(bit / 8) >> (7 - bit % 8) & 1) << (x % 8);
                    bit += 1;
                }
            }
        }
    }

    /// The standard's first rule, against long runs of one colour. Any mask can be read; this picks a good one.
    fn penalty(&self) -> u32 {
        let mut penalty = 0;
        for line in 0..2 * self.size() {
            let (mut last, mut run) = (false, 0);
            for step in 0..self.size() {
                let dark = if line % 2 == 0 {
                    self.is_dark(step, line / 2)
                } else {
                    self.is_dark(line / 2, step)
                };
                run = if core::mem::replace(&mut last, dark) == dark {
                    run + 1
                } else {
                    1
                };
                penalty += if run == 5 { 3 } else { u32::from(run > 5) };
            }
        }
        penalty
    }

    /// Modules along a side.
    pub(crate) fn size(&self) -> i32 {
        17 + 4 * self.version as i32
    }

    /// The colour of a module that holds no data.
    fn pattern(&self, x: i32, y: i32) -> Option<bool> {
        let size = self.size();
        let ring = |centre_x: i32, centre_y: i32| (x - centre_x).abs().max((y - centre_y).abs());
        let finder = ring(3, 3).min(ring(size - 4, 3)).min(ring(3, size - 4));
        if finder <= 4 {
            return Some(finder != 2 && finder != 4);
        }
        let pitch = if self.version < 7 {
            size - 13
        } else {
            (size - 13) / 2
        };
        let nearest = |along: i32| 6 + (along - 4).max(0).checked_div(pitch).unwrap_or(0) * pitch;
        let (centre_x, centre_y) = (nearest(x), nearest(y));
        let under_finder =
            centre_x.min(centre_y) == 6 && [6, size - 7].contains(&centre_x.max(centre_y));
        if ring(centre_x, centre_y) <= 2 && !under_finder {
            return Some(ring(centre_x, centre_y) != 1);
        }
        let (near, far) = (x.min(y), x.max(y));
        let format_bit = match (x, y) {
            (6, _) | (_, 6) => return Some((x + y) % 2 == 0),
            (8, ..=8) => y - i32::from(y > 6),
            (..8, 8) => 14 - x + i32::from(x > 6),
            (8, _) if y == size - 8 => return Some(true),
            (8, _) if y > size - 8 => 15 + y - size,
            (_, 8) if x >= size - 8 => size - 1 - x,
            _ if self.version >= 7 && near < 6 && far >= size - 11 => {
                return Some(
                    with_check(self.version as u32, 12, 0x1F25) >> (near * 3 + far + 11 - size) & 1
                        == 1,
                );
            }
            _ => return None,
        };
        Some(
            (with_check(0b01 << 3 | u32::from(self.mask), 10, 0x537) ^ 0x5412) >> format_bit & 1
                == 1,
        )
    }

    pub(crate) fn is_dark(&self, x: i32, y: i32) -> bool {
        self.pattern(x, y).unwrap_or_else(|| {
            let (x, y) = (x as usize, y as usize);
            let mask = match self.mask {
                0 => (x + y) % 2,
                1 => y % 2,
                2 => x % 3,
                3 => (x + y) % 3,
                4 => (x / 3 + y / 2) % 2,
                5 => x * y % 2 + x * y % 3,
                6 => (x * y % 2 + x * y % 3) % 2,
                _ => ((x + y) % 2 + x * y % 3) % 2,
            };
            (self.bits[y % MAX_SIZE][x / 8 % 8] >> (x % 8) & 1 == 1) != (mask == 0)
        })
    }
}

#[cfg(test)]
mod tests {
    use qrcodegen_no_heap::{Mask, QrCode, QrCodeEcc, Version};

    use super::*;

    #[test]
    fn every_length_and_mask_gives_the_modules_of_another_encoder() {
        for length in 0..=271 {
            let text: std::vec::Vec<u8> = (0..length)
                .map(|index| (index * 89 + length) as u8)
                .collect();
            let mut symbol = Symbol::EMPTY;
            symbol.encode(&text).unwrap();
            symbol.mask = length as u8 % 8;

            let (mut scratch, mut out) = ([0; 512], [0; 512]);
            scratch[..length].copy_from_slice(&text);
            let (least, most, mask) = (
                Version::new(2),
                Version::new(10),
                Some(Mask::new(symbol.mask)),
            );
            let other = QrCode::encode_binary(
                &mut scratch,
                length,
                &mut out,
                QrCodeEcc::Low,
                least,
                most,
                mask,
                false,
            )
            .unwrap();
            assert_eq!(symbol.size(), other.size(), "{length} bytes");
            for (x, y) in (0..other.size()).flat_map(|x| (0..other.size()).map(move |y| (x, y))) {
                assert_eq!(
                    symbol.is_dark(x, y),
                    other.get_module(x, y),
                    "{length} bytes, at {x}, {y}"
                );
            }
        }
    }

    #[test]
    fn a_longer_text_is_refused() {
        let mut symbol = Symbol::EMPTY;
        assert_eq!(symbol.encode(&[0; 272]), None);
    }
}
