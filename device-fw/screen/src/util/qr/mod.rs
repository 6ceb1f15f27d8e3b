//! QR symbols (ISO/IEC 18004) in byte mode at level L, versions 2 to 10.
//!
//! `qrcodegen-no-heap`, which the tests compare with, does every mode and version, at three times the flash.

mod codewords;

use codewords::Codewords;

const MAX_SIZE: usize = 57;
/// The row and the column of the timing patterns.
const TIMING: i32 = 6;

/// One bit for each module (a square of the code). Bit `x` of a row is column `x`.
///
/// A whole row is masked and rated in a few instructions, where going module by module takes 35 ms
/// for the largest symbol on an LT7689.
struct Grid([u64; MAX_SIZE]);

impl Grid {
    const EMPTY: Self = Self([0; MAX_SIZE]);

    fn get(&self, x: i32, y: i32) -> bool {
        let row = self.0.get(y as usize);
        row.is_some_and(|row| row.unbounded_shr(x as u32) & 1 == 1)
    }

    fn set(&mut self, x: i32, y: i32, on: bool) {
        if let Some(row) = self.0.get_mut(y as usize) {
            let bit = 1u64.unbounded_shl(x as u32);
            *row = if on { *row | bit } else { *row & !bit };
        }
    }
}

pub(crate) struct Symbol {
    version: usize,
    dark: Grid,
    /// The modules of the fixed patterns, which hold no data and are never masked.
    fixed: Grid,
}

impl Symbol {
    pub(crate) const EMPTY: Self = Self {
        version: 0,
        dark: Grid::EMPTY,
        fixed: Grid::EMPTY,
    };

    /// Fills an empty symbol, of the smallest version. `None` if the text has more than 271 bytes.
    pub(crate) fn encode(&mut self, text: &[u8]) -> Option<()> {
        self.encode_as(text, codewords::smallest_version(text.len())?, 0)?;
        self.toggle_mask(0);
        let best = (0..8).min_by_key(|&mask| {
            self.toggle_mask(mask);
            let penalty = self.penalty();
            self.toggle_mask(mask);
            penalty
        })?;
        self.toggle_mask(best);
        Some(())
    }

    /// The same with a given mask and version, which must hold the text.
    pub(crate) fn encode_as(&mut self, text: &[u8], version: usize, mask: u8) -> Option<()> {
        let codewords = Codewords::new(text, version)?;
        self.version = version;
        self.draw_patterns();
        self.draw_format(mask);
        self.place(&codewords);
        self.toggle_mask(mask);
        Some(())
    }

    /// Modules along a side.
    pub(crate) fn size(&self) -> i32 {
        17 + 4 * self.version as i32
    }

    pub(crate) fn is_dark(&self, x: i32, y: i32) -> bool {
        self.dark.get(x, y)
    }

    fn draw(&mut self, x: i32, y: i32, is_dark: bool) {
        if (0..self.size()).contains(&x) {
            self.dark.set(x, y, is_dark);
            self.fixed.set(x, y, true);
        }
    }

    /// Draws squares inside each other, out to `reach` modules from the centre. Bit `n` of `dark_rings` is
    /// the colour at a distance of `n`.
    fn draw_rings(&mut self, (x, y): (i32, i32), reach: i32, dark_rings: u8) {
        for down in -reach..=reach {
            for across in -reach..=reach {
                let ring = across.abs().max(down.abs());
                self.draw(x + across, y + down, dark_rings >> ring & 1 == 1);
            }
        }
    }

    /// The finder, alignment and timing patterns, and the version.
    fn draw_patterns(&mut self) {
        let size = self.size();
        for centre in [(3, 3), (size - 4, 3), (3, size - 4)] {
            self.draw_rings(centre, 4, 0b01011);
        }
        let is_large = self.version >= 7;
        let places = [TIMING, size - 7, size / 2];
        let places = || places.into_iter().take(if is_large { 3 } else { 2 });
        for (x, y) in places().flat_map(|x| places().map(move |y| (x, y))) {
            if !self.fixed.get(x, y) {
                self.draw_rings((x, y), 2, 0b101);
            }
        }
        for along in 8..size - 8 {
            self.draw(along, TIMING, along % 2 == 0);
            self.draw(TIMING, along, along % 2 == 0);
        }
        self.draw(8, size - 8, true);
        if is_large {
            let bits = with_check(self.version as u32, 12, 0x1F25);
            for bit in 0..18 {
                let (near, far, is_dark) = (bit / 3, size - 11 + bit % 3, bits >> bit & 1 == 1);
                self.draw(near, far, is_dark);
                self.draw(far, near, is_dark);
            }
        }
    }

    /// The two copies of the 15 bits that name the level and the mask.
    fn draw_format(&mut self, mask: u8) {
        const LEVEL_L: u32 = 0b01 << 3;
        let (size, bits) = (
            self.size(),
            with_check(LEVEL_L | u32::from(mask), 10, 0x537) ^ 0x5412,
        );
        let past_timing = |place: i32| place + i32::from(place >= TIMING);
        for bit in 0..15 {
            let is_dark = bits >> bit & 1 == 1;
            if bit < 8 {
                self.draw(8, past_timing(bit), is_dark);
                self.draw(size - 1 - bit, 8, is_dark);
            } else {
                self.draw(past_timing(14 - bit), 8, is_dark);
                self.draw(8, size - 15 + bit, is_dark);
            }
        }
    }

    /// Lays the codewords up and down in strips two modules wide, from the right.
    fn place(&mut self, codewords: &Codewords<'_>) {
        let size = self.size();
        let (mut count, mut codeword) = (0, 0);
        for strip in 0..size / 2 {
            let right = size - 1 - 2 * strip;
            // The timing pattern has a column to itself.
            let right = right - i32::from(right <= TIMING);
            for step in 0..2 * size {
                let (x, rows) = (right - step % 2, step / 2);
                let is_upwards = strip % 2 == 0;
                let y = if is_upwards { size - 1 - rows } else { rows };
                if self.fixed.get(x, y) {
                    continue;
                }
                if count % 8 == 0 {
                    codeword = codewords.get(count / 8);
                }
                self.dark.set(x, y, codeword << (count % 8) & 0x80 != 0);
                count += 1;
            }
        }
    }

    /// Inverts the data wherever the mask says so. A second call undoes that.
    fn toggle_mask(&mut self, mask: u8) {
        /// Multiplying by this repeats six bits along a row.
        const REPEAT: u64 = 0x1041_0410_4104_1041;
        self.draw_format(mask);
        let columns = self.columns();
        let tile = MASK_TILES[usize::from(mask % 8)];
        let rows = self.dark.0.iter_mut().zip(&self.fixed.0);
        for (y, (row, fixed)) in rows.enumerate() {
            *row ^= u64::from(tile[y % 12]).wrapping_mul(REPEAT) & columns & !fixed;
        }
    }

    /// The standard's first rule, against long runs of one colour. Any mask can be read; this picks a good one.
    ///
    /// A run of five costs 3 and each further module 1. So each five in a line cost 1, and the first 2 more.
    fn penalty(&self) -> u32 {
        let cost =
            |fives: u64, earlier: u64| fives.count_ones() + 2 * (fives & !earlier).count_ones();
        let (rows, columns) = (self.dark.0.get(..self.size() as usize), self.columns());
        let rows = rows.unwrap_or_default();
        let mut penalty = 0;
        for row in rows {
            let pairs = !(row ^ row >> 1) & columns >> 1;
            let fives = pairs & pairs >> 1 & pairs >> 2 & pairs >> 3;
            penalty += cost(fives, fives << 1);
        }
        let mut above = 0;
        for [a, b, c, d, e] in rows.array_windows() {
            let fives = !(a ^ b | b ^ c | c ^ d | d ^ e) & columns;
            penalty += cost(fives, above);
            above = fives;
        }
        penalty
    }

    /// A row with the bit of every column set.
    fn columns(&self) -> u64 {
        !u64::MAX.unbounded_shl(self.size() as u32)
    }
}

/// Every mask repeats after 12 rows and 6 columns. These are those rows.
static MASK_TILES: [[u8; 12]; 8] = {
    let (mut tiles, mut index) = ([[0; 12]; 8], 0);
    while index < 8 * 12 * 6 {
        let (mask, y, x) = (index / (12 * 6), index / 6 % 12, index % 6);
        tiles[mask][y] |= (is_masked(mask, x, y) as u8) << x;
        index += 1;
    }
    tiles
};

const fn is_masked(mask: usize, x: usize, y: usize) -> bool {
    0 == match mask {
        0 => (x + y) % 2,
        1 => y % 2,
        2 => x % 3,
        3 => (x + y) % 3,
        4 => (x / 3 + y / 2) % 2,
        5 => x * y % 2 + x * y % 3,
        6 => (x * y % 2 + x * y % 3) % 2,
        _ => ((x + y) % 2 + x * y % 3) % 2,
    }
}

/// `value` followed by its `bits` bits of BCH code.
fn with_check(value: u32, bits: u32, polynomial: u32) -> u32 {
    let divide = |rest: u32, _| rest << 1 ^ ((rest >> (bits - 1)) * polynomial);
    value << bits | (0..bits).fold(value, divide)
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use qrcodegen_no_heap::{Mask, QrCode, QrCodeEcc, Version};

    use super::*;

    type Modules = Vec<Vec<bool>>;

    fn text(length: usize) -> Vec<u8> {
        (0..length).map(|at| (at * 89 + length) as u8).collect()
    }

    fn modules(size: i32, is_dark: impl Fn(i32, i32) -> bool) -> Modules {
        let row = |y| (0..size).map(|x| is_dark(x, y)).collect();
        (0..size).map(row).collect()
    }

    fn by_another_encoder(text: &[u8], mask: u8) -> Modules {
        let (mut scratch, mut out) = ([0; 512], [0; 512]);
        scratch[..text.len()].copy_from_slice(text);
        let code = QrCode::encode_binary(
            &mut scratch,
            text.len(),
            &mut out,
            QrCodeEcc::Low,
            Version::new(2),
            Version::new(10),
            Some(Mask::new(mask)),
            false,
        )
        .unwrap();
        modules(code.size(), |x, y| code.get_module(x, y))
    }

    #[test]
    fn every_length_and_mask_gives_the_modules_of_another_encoder() {
        for length in 0..=271 {
            let (text, mask, mut symbol) = (text(length), length as u8 % 8, Symbol::EMPTY);
            let version = codewords::smallest_version(length).unwrap();
            symbol.encode_as(&text, version, mask).unwrap();
            let ours = modules(symbol.size(), |x, y| symbol.is_dark(x, y));
            assert!(ours == by_another_encoder(&text, mask), "{length} bytes");
        }
    }

    #[test]
    fn the_mask_with_the_fewest_long_runs_is_chosen() {
        let penalty = |rows: &Modules| -> usize {
            let columns = modules(rows.len() as i32, |x, y| rows[x as usize][y as usize]);
            let lines = rows.iter().chain(&columns);
            let runs = lines.flat_map(|line| line.chunk_by(|a, b| a == b).map(<[_]>::len));
            runs.filter(|&run| run >= 5).map(|run| run - 2).sum()
        };
        for length in (0..=271).step_by(15) {
            let (text, mut symbol) = (text(length), Symbol::EMPTY);
            symbol.encode(&text).unwrap();
            let all = (0..8).map(|mask| by_another_encoder(&text, mask));
            let ours = modules(symbol.size(), |x, y| symbol.is_dark(x, y));
            assert!(Some(ours) == all.min_by_key(penalty), "{length} bytes");
        }
    }

    #[test]
    fn a_longer_text_is_refused() {
        let mut symbol = Symbol::EMPTY;
        assert_eq!(symbol.encode(&[0; 272]), None);
    }
}
