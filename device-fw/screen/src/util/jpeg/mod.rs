//! A baseline JPEG decoder that reads its file in order and holds one MCU at a time.
//!
//! The `no_std` decoders on crates.io want the whole file in RAM, which a picture in SPI flash is not.

mod block;
mod input;

use block::{Coefficients, Huffman, Quantiser};
pub(crate) use input::Input;
use uarttft_image::{Error, Flash};

use crate::util::geometry::Rect;

#[derive(Clone, Copy, Default)]
struct Component {
    quantiser: usize,
    dc_table: usize,
    ac_table: usize,
    last_dc: i32,
}

#[derive(Default)]
pub(crate) struct Decoder {
    size: (i32, i32),
    /// Luma blocks across and down one MCU.
    sampling: (usize, usize),
    colour: bool,
    components: [Component; 3],
    quantisers: [Quantiser; 4],
    /// DC 0, DC 1, AC 0, AC 1.
    tables: [Huffman; 4],
    coefficients: Coefficients,
    restart_interval: u16,
    until_restart: u16,
    next: (i32, i32),
}

impl Decoder {
    /// Reads the segments up to the scan.
    pub(crate) fn start(&mut self, flash: &mut impl Flash, input: &mut Input) -> Result<(), Error> {
        if input.word(flash)? != 0xFFD8 {
            return Err(Error::Malformed);
        }
        loop {
            let marker = input.marker(flash)?;
            let length = input.word(flash)?.checked_sub(2).ok_or(Error::Malformed)?;
            let end = input.position().wrapping_add(length.into());
            match marker {
                0xC0 | 0xC1 => self.read_frame(flash, input)?,
                0xC4 => {
                    while input.position() < end {
                        let id = usize::from(input.byte(flash)?);
                        self.tables[id >> 3 & 2 | id & 1].read(flash, input)?;
                    }
                }
                0xDB => {
                    while input.position() < end {
                        let id = usize::from(input.byte(flash)?);
                        self.quantisers
                            .get_mut(id)
                            .ok_or(Error::Malformed)?
                            .read(flash, input)?;
                    }
                }
                0xDD => {
                    self.restart_interval = input.word(flash)?;
                    self.until_restart = self.restart_interval;
                }
                0xDA => self.read_scan(flash, input)?,
                0xE0..=0xFE => {}
                // Progressive, lossless and arithmetic coding.
                _ => return Err(Error::Malformed),
            }
            input.seek(end);
            if marker == 0xDA {
                return Ok(());
            }
        }
    }

    fn read_frame(&mut self, flash: &mut impl Flash, input: &mut Input) -> Result<(), Error> {
        let precision = input.byte(flash)?;
        self.size.1 = input.word(flash)?.into();
        self.size.0 = input.word(flash)?.into();
        let count = usize::from(input.byte(flash)?);
        if precision != 8 || !matches!(count, 1 | 3) {
            return Err(Error::Malformed);
        }
        self.colour = count == 3;
        for (index, component) in self.components.iter_mut().take(count).enumerate() {
            let [_id, sampling] = input.word(flash)?.to_be_bytes();
            component.quantiser = usize::from(input.byte(flash)? & 3);
            match (index, sampling) {
                // A lone component is never interleaved, whatever its factors say.
                (0, _) if count == 1 => self.sampling = (1, 1),
                (0, 0x11 | 0x12 | 0x21 | 0x22) => {
                    self.sampling = (usize::from(sampling >> 4), usize::from(sampling & 15));
                }
                (1.., 0x11) => {}
                _ => return Err(Error::Malformed),
            }
        }
        Ok(())
    }

    fn read_scan(&mut self, flash: &mut impl Flash, input: &mut Input) -> Result<(), Error> {
        let count = usize::from(input.byte(flash)?);
        if self.sampling.0 == 0 || count != if self.colour { 3 } else { 1 } {
            return Err(Error::Malformed);
        }
        for component in self.components.iter_mut().take(count) {
            let tables = usize::from(input.word(flash)?);
            component.dc_table = tables >> 4 & 1;
            component.ac_table = 2 | tables & 1;
        }
        Ok(())
    }

    pub(crate) fn size(&self) -> (i32, i32) {
        self.size
    }

    /// Where the next MCU belongs, which may reach past the picture's edge. `None` after the last.
    pub(crate) fn next_tile(&self) -> Option<Rect> {
        let tile = Rect::new(
            self.next.0,
            self.next.1,
            8 * self.sampling.0 as i32,
            8 * self.sampling.1 as i32,
        );
        Some(tile).filter(|tile| tile.y < self.size.1)
    }

    /// Decodes that MCU into rows of little-endian RGB565.
    pub(crate) fn decode_tile<'a>(
        &mut self,
        flash: &mut impl Flash,
        input: &mut Input,
        rows: impl Iterator<Item = &'a mut [[u8; 2]]>,
    ) -> Result<(), Error> {
        let ((across, down), Some(tile)) = (self.sampling, self.next_tile()) else {
            return Ok(());
        };
        self.next = if tile.right() < self.size.0 {
            (tile.right(), tile.y)
        } else {
            (0, tile.bottom())
        };
        self.restart_if_due(flash, input)?;

        let mut luma = [[0; 64]; 4];
        let mut chroma = [[128; 64]; 2];
        for samples in luma.iter_mut().take(across * down) {
            self.read_block(flash, input, 0, samples)?;
        }
        if self.colour {
            self.read_block(flash, input, 1, &mut chroma[0])?;
            self.read_block(flash, input, 2, &mut chroma[1])?;
        }
        for (y, row) in (0..8 * down).zip(rows) {
            for (x, pixel) in (0..8 * across).zip(row) {
                let shared = y / down * 8 + x / across;
                let own = luma[y / 8 * across + x / 8][y % 8 * 8 + x % 8];
                *pixel = rgb565(own, chroma[0][shared], chroma[1][shared]).to_le_bytes();
            }
        }
        Ok(())
    }

    fn restart_if_due(&mut self, flash: &mut impl Flash, input: &mut Input) -> Result<(), Error> {
        if self.restart_interval == 0 {
            return Ok(());
        }
        if self.until_restart == 0 {
            if !matches!(input.marker(flash)?, 0xD0..=0xD7) {
                return Err(Error::Malformed);
            }
            self.components
                .iter_mut()
                .for_each(|component| component.last_dc = 0);
            self.until_restart = self.restart_interval;
        }
        self.until_restart -= 1;
        Ok(())
    }

    fn read_block(
        &mut self,
        flash: &mut impl Flash,
        input: &mut Input,
        component: usize,
        samples: &mut [u8; 64],
    ) -> Result<(), Error> {
        let component = &mut self.components[component];
        let quantiser = &self.quantisers[component.quantiser];
        let coefficients = &mut self.coefficients;
        coefficients.clear();

        let bits = self.tables[component.dc_table].decode(flash, input)?;
        component.last_dc = component
            .last_dc
            .wrapping_add(input.signed(flash, bits & 15)?);
        coefficients.set(0, component.last_dc, quantiser);
        let mut place = 1;
        while place < 64 {
            let symbol = self.tables[component.ac_table].decode(flash, input)?;
            if symbol == 0 {
                break;
            }
            place += usize::from(symbol >> 4);
            coefficients.set(place, input.signed(flash, symbol & 15)?, quantiser);
            place += 1;
        }
        coefficients.transform(samples);
        Ok(())
    }
}

/// JFIF's conversion, in 1024ths.
fn rgb565(luma: u8, blue: u8, red: u8) -> u16 {
    let (blue, red) = (i32::from(blue) - 128, i32::from(red) - 128);
    let channel = |difference: i32| (i32::from(luma) + difference / 1024).clamp(0, 255) as u16;
    channel(1435 * red) >> 3 << 11
        | channel(-352 * blue - 731 * red) >> 2 << 5
        | channel(1814 * blue) >> 3
}
