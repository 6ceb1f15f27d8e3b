//! The bytes of a QR symbol: the text in blocks, each with its Reed-Solomon check.

/// How a version divides its codewords.
#[derive(Clone, Copy)]
struct Layout {
    /// The codewords that hold the text, in all blocks together.
    data: u16,
    /// The error-correction codewords of each block.
    check: u8,
    blocks: u8,
}

const FIRST_VERSION: usize = 2;
#[rustfmt::skip]
const LAYOUTS: [Layout; 9] = [
    Layout { data: 34, check: 10, blocks: 1 },
    Layout { data: 55, check: 15, blocks: 1 },
    Layout { data: 80, check: 20, blocks: 1 },
    Layout { data: 108, check: 26, blocks: 1 },
    Layout { data: 136, check: 18, blocks: 2 },
    Layout { data: 156, check: 20, blocks: 2 },
    Layout { data: 194, check: 24, blocks: 2 },
    Layout { data: 232, check: 30, blocks: 2 },
    Layout { data: 274, check: 18, blocks: 4 },
];
const MAX_CHECK: usize = 30;
const MAX_BLOCKS: usize = 4;

/// The bytes that give the length of the text.
const fn count_bytes(version: usize) -> usize {
    if version < 10 { 1 } else { 2 }
}

pub(super) fn smallest_version(length: usize) -> Option<usize> {
    // The mode and the terminator take half a codeword each.
    let holds = |version, layout: &Layout| 1 + count_bytes(version) + length <= layout.data.into();
    let mut versions = (FIRST_VERSION..).zip(&LAYOUTS);
    Some(
        versions
            .find(|&(version, layout)| holds(version, layout))?
            .0,
    )
}

pub(super) struct Codewords<'a> {
    text: &'a [u8],
    count_bytes: usize,
    data: usize,
    blocks: usize,
    /// The data codewords of the shortest block.
    block_length: usize,
    checks: [[u8; MAX_CHECK + 1]; MAX_BLOCKS],
}

impl<'a> Codewords<'a> {
    pub(super) fn new(text: &'a [u8], version: usize) -> Option<Self> {
        let layout = LAYOUTS.get(version.checked_sub(FIRST_VERSION)?)?;
        let (data, blocks) = (usize::from(layout.data), usize::from(layout.blocks));
        let mut codewords = Self {
            text,
            count_bytes: count_bytes(version),
            data,
            blocks,
            block_length: data.checked_div(blocks)?,
            checks: [[0; MAX_CHECK + 1]; MAX_BLOCKS],
        };
        let degree = usize::from(layout.check).min(MAX_CHECK);
        let generator = generator(degree);
        for block in 0..blocks.min(MAX_BLOCKS) {
            let mut rest = [0; MAX_CHECK + 1];
            for index in codewords.block_start(block)..codewords.block_start(block + 1) {
                let factor = codewords.data_codeword(index) ^ rest[0];
                for term in 0..degree {
                    rest[term] = rest[term + 1] ^ multiply(generator[term + 1], factor);
                }
            }
            codewords.checks[block] = rest;
        }
        Some(codewords)
    }

    /// A codeword in the order of the symbol, where the blocks take turns. Past the last it is 0.
    pub(super) fn get(&self, index: usize) -> u8 {
        let blocks = self.blocks.max(1);
        match index.checked_sub(self.data) {
            Some(index) => {
                let check = self.checks.get(index % blocks);
                check
                    .and_then(|it| it.get(index / blocks))
                    .map_or(0, |&it| it)
            }
            None if index < self.block_length * blocks => {
                self.data_codeword(self.block_start(index % blocks) + index / blocks)
            }
            // The last codeword of one of the two longer blocks.
            None => self.data_codeword(self.block_start(index % blocks + 3) - 1),
        }
    }

    /// Only version 10 has blocks of two lengths: its third and fourth are longer by one.
    fn block_start(&self, block: usize) -> usize {
        block * self.block_length + block.saturating_sub(2)
    }

    /// The mode, the length, the text, a terminator and padding.
    fn data_codeword(&self, index: usize) -> u8 {
        const BYTE_MODE: u8 = 0b0100;
        let (text, count_bytes) = (self.text, self.count_bytes);
        let byte = |index: usize| match index.checked_sub(count_bytes) {
            Some(index) => text.get(index).copied().unwrap_or(0),
            None => (text.len() >> (8 * (count_bytes - 1 - index))) as u8,
        };
        // The four bits of the mode put every byte across two codewords.
        match index.checked_sub(count_bytes + text.len() + 1) {
            Some(padding) => [0xEC, 0x11][padding % 2],
            None => index.checked_sub(1).map_or(BYTE_MODE, byte) << 4 | byte(index) >> 4,
        }
    }
}

/// The polynomial whose roots are the first `degree` powers of 2, from its highest term.
fn generator(degree: usize) -> [u8; MAX_CHECK + 1] {
    let mut terms = [0; MAX_CHECK + 1];
    terms[0] = 1;
    for &root in POWERS.iter().take(degree) {
        for term in (0..MAX_CHECK).rev() {
            terms[term + 1] ^= multiply(terms[term], root);
        }
    }
    terms
}

/// In the field of 256 elements that the standard uses.
fn multiply(a: u8, b: u8) -> u8 {
    let logarithm = |value: u8| usize::from(LOGARITHMS[usize::from(value)]);
    match (a, b) {
        (0, _) | (_, 0) => 0,
        _ => POWERS[(logarithm(a) + logarithm(b)) % POWERS.len()],
    }
}

/// The powers of 2 in that field.
static POWERS: [u8; 255] = {
    let (mut powers, mut exponent) = ([1u8; 255], 1);
    while exponent < powers.len() {
        let last = powers[exponent - 1];
        powers[exponent] = last << 1 ^ ((last >> 7) * 0x1D);
        exponent += 1;
    }
    powers
};

static LOGARITHMS: [u8; 256] = {
    let (mut logarithms, mut exponent) = ([0; 256], 0);
    while exponent < POWERS.len() {
        logarithms[POWERS[exponent] as usize] = exponent as u8;
        exponent += 1;
    }
    logarithms
};
