//! From Huffman codes to the samples of one 8 x 8 block.

use core::num::Wrapping;

use uarttft_image::{Error, Flash};

use super::Input;

/// A code table as the file gives it: how many codes have each length, then their symbols.
pub(super) struct Huffman {
    counts: [u8; 16],
    symbols: [u8; 256],
}

impl Default for Huffman {
    fn default() -> Self {
        Self {
            counts: [0; 16],
            symbols: [0; 256],
        }
    }
}

impl Huffman {
    pub(super) fn read(&mut self, flash: &mut impl Flash, input: &mut Input) -> Result<(), Error> {
        for count in &mut self.counts {
            *count = input.byte(flash)?;
        }
        let total = self.counts.iter().map(|&count| usize::from(count)).sum();
        for symbol in self.symbols.get_mut(..total).ok_or(Error::Malformed)? {
            *symbol = input.byte(flash)?;
        }
        Ok(())
    }

    pub(super) fn decode(&self, flash: &mut impl Flash, input: &mut Input) -> Result<u8, Error> {
        // Codes of one length are consecutive, so only the distance from the first is kept.
        let (mut offset, mut first) = (0, 0);
        for &count in &self.counts {
            let count = usize::from(count);
            offset = offset << 1 | usize::from(input.bit(flash)?);
            if offset < count {
                return self
                    .symbols
                    .get(first + offset)
                    .copied()
                    .ok_or(Error::Malformed);
            }
            offset -= count;
            first += count;
        }
        Err(Error::Malformed)
    }
}

/// Step sizes in zigzag order, with the transform's scale factors folded in.
pub(super) struct Quantiser([i32; 64]);

impl Default for Quantiser {
    fn default() -> Self {
        Self([0; 64])
    }
}

impl Quantiser {
    pub(super) fn read(&mut self, flash: &mut impl Flash, input: &mut Input) -> Result<(), Error> {
        for (step, scale) in self.0.iter_mut().zip(SCALES) {
            *step = i32::from(input.byte(flash)?) * i32::from(scale);
        }
        Ok(())
    }
}

/// Where each coefficient of the stream belongs in the block.
const ZIGZAG: [u8; 64] = {
    let (mut order, mut place) = ([0; 64], 0);
    let (mut x, mut y) = (0, 0);
    while place < 64 {
        order[place] = y * 8 + x;
        (x, y) = match ((x + y) % 2 == 0, x, y) {
            (true, 7, _) | (false, 0, ..7) => (x, y + 1),
            (true, _, 0) | (false, _, 7) => (x + 1, y),
            (true, ..) => (x + 1, y - 1),
            (false, ..) => (x - 1, y + 1),
        };
        place += 1;
    }
    order
};

/// The transform's scale factors in zigzag order, in 8192ths.
const SCALES: [u16; 64] = {
    /// 1, then the square root of 2 times cos(k pi / 16).
    const FACTORS: [f64; 8] = [
        1.0,
        1.387_039_8,
        1.306_563,
        1.175_875_6,
        1.0,
        0.785_695,
        0.541_196_1,
        0.275_899_4,
    ];
    let (mut scales, mut place) = ([0; 64], 0);
    while place < 64 {
        let (x, y) = (ZIGZAG[place] as usize % 8, ZIGZAG[place] as usize / 8);
        scales[place] = (FACTORS[x] * FACTORS[y] * 8192.0) as u16;
        place += 1;
    }
    scales
};

/// A damaged file can overflow these, which only spoils its picture.
type Fixed = Wrapping<i32>;

type Block = [[Fixed; 8]; 8];

#[derive(Default)]
pub(super) struct Coefficients {
    block: Block,
    /// Between the two passes of the transform.
    turned: Block,
}

impl Coefficients {
    pub(super) fn clear(&mut self) {
        self.block = [[Wrapping(0); 8]; 8];
    }

    pub(super) fn set(&mut self, place: usize, value: i32, quantiser: &Quantiser) {
        if place < 64 {
            let at = usize::from(ZIGZAG[place]);
            self.block[at / 8 % 8][at % 8] = (Wrapping(value) * Wrapping(quantiser.0[place])) >> 8;
        }
    }

    pub(super) fn transform(&mut self, samples: &mut [u8; 64]) {
        // Each pass turns the block on its side, so the first does the columns and the second the rows.
        transform_columns(&self.block, &mut self.turned);
        transform_columns(&self.turned, &mut self.block);
        for (sample, value) in samples.iter_mut().zip(self.block.as_flattened()) {
            *sample = ((value.0 >> 8) + 128).clamp(0, 255) as u8;
        }
    }
}

/// Arai, Agui and Nakajima's eight-point transform, with factors in 4096ths. Each column of `block` gives
/// a row of `turned`.
fn transform_columns(block: &Block, turned: &mut Block) {
    let times = |value: Fixed, factor: i32| (value * Wrapping(factor)) >> 12;
    let [r0, r1, r2, r3, r4, r5, r6, r7] = block;
    for x in 0..8 {
        let v = [r0[x], r1[x], r2[x], r3[x], r4[x], r5[x], r6[x], r7[x]];

        let (sum, difference, quarter) = (v[0] + v[4], v[0] - v[4], v[2] + v[6]);
        let rotated = times(v[2] - v[6], 5792) - quarter;
        let even = [
            sum + quarter,
            difference + rotated,
            difference - rotated,
            sum - quarter,
        ];

        let (outer_sum, outer) = (v[1] + v[7], v[1] - v[7]);
        let (inner_sum, inner) = (v[5] + v[3], v[5] - v[3]);
        let shared = times(outer + inner, 7568);
        let first = outer_sum + inner_sum;
        let second = shared - times(inner, 10703) - first;
        let third = times(outer_sum - inner_sum, 5792) - second;
        let fourth = shared - times(outer, 4433) - third;

        turned[x] = [
            even[0] + first,
            even[1] + second,
            even[2] + third,
            even[3] + fourth,
            even[3] - fourth,
            even[2] - third,
            even[1] - second,
            even[0] - first,
        ];
    }
}

#[cfg(test)]
mod tests {
    use super::ZIGZAG;

    #[test]
    fn zigzag_starts_and_ends_as_in_the_standard() {
        assert_eq!(
            ZIGZAG[..15],
            [0, 1, 8, 16, 9, 2, 3, 10, 17, 24, 32, 25, 18, 11, 4]
        );
        assert_eq!(ZIGZAG[54..], [39, 46, 53, 60, 61, 54, 47, 55, 62, 63]);
    }
}
