//! The block transfer engine. Its 13 operations are five things to do, each from several sources.

use crate::reg::{self, Port};
use crate::{Bus, Color, Depth, Error, Ink, Limit, Lt768, Size, Spot};

/// Where a block transfer reads. A [`Spot`] converts into it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source<'a> {
    /// The display RAM. Transfers run forwards, so the target may overlap it only above or to the left.
    Memory(Spot),
    /// These bytes, row by row, at the depth of the target.
    Host(&'a [u8]),
    /// A square in the display RAM, repeated. It cannot be blended or expanded.
    Pattern(Spot, PatternSize),
}

impl From<Spot> for Source<'_> {
    fn from(spot: Spot) -> Self {
        Self::Memory(spot)
    }
}

/// The side of a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PatternSize {
    /// 8 by 8 pixels.
    Px8,
    /// 16 by 16 pixels.
    Px16,
}

/// A bitwise function of two pixels. Build one from [`Rop::FIRST`] and [`Rop::SECOND`] with `!`, `&`, `|` and `^`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rop(u8);

// The chip's code for a function is its truth table.
impl Rop {
    /// The pixel of the first source.
    pub const FIRST: Self = Self(0b1100);
    /// The pixel of the second source.
    pub const SECOND: Self = Self(0b1010);
}

impl core::ops::Not for Rop {
    type Output = Self;
    fn not(self) -> Self {
        Self(self.0 ^ 0b1111)
    }
}

macro_rules! rop_operator {
    ($($name:ident $method:ident),*) => {$(
        impl core::ops::$name for Rop {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}
rop_operator!(BitAnd bitand, BitOr bitor, BitXor bitxor);

/// How much of the front picture covers the back one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blend {
    /// The same everywhere, in 32nds: 32 or more hides the back picture.
    Opacity(u8),
    /// The front picture is a 16-bit surface of ARGB4444 pixels.
    Argb4444,
    /// The front picture is an 8-bit surface: two bits of alpha above an index into the
    /// [palette](Lt768::set_palette).
    Indexed,
}

/// The operation codes for a source in memory, on the host and in a pattern.
struct Codes {
    memory: u8,
    host: u8,
    pattern: Option<u8>,
}

impl<B: Bus> Lt768<B> {
    /// Paints an area.
    pub fn fill(&mut self, to: Spot, size: Size, color: Color) -> Result<(), Error> {
        if size.is_empty() {
            return Ok(());
        }
        self.set_color(reg::FOREGROUND, color)?;
        // The ROP is ignored, and this is the one that copies leave in the register.
        self.start_transfer(to, size, 0xCC, self.shadow(reg::BTE_DEPTHS), 0)?;
        self.wait_idle()
    }

    /// Copies an area, converting its depth if need be.
    pub fn copy<'a>(
        &mut self,
        from: impl Into<Source<'a>>,
        to: Spot,
        size: Size,
    ) -> Result<(), Error> {
        let codes = Codes {
            memory: 0xC2,
            host: 0xC0,
            pattern: Some(0xC6),
        };
        self.transfer(from.into(), to, size, codes, to.surface.depth as u8)
    }

    /// Copies all pixels but those of the colour `key`.
    pub fn copy_keyed<'a>(
        &mut self,
        from: impl Into<Source<'a>>,
        to: Spot,
        size: Size,
        key: Color,
    ) -> Result<(), Error> {
        if size.is_empty() {
            return Ok(());
        }
        self.set_color(reg::BACKGROUND, key)?;
        let codes = Codes {
            memory: 0xC5,
            host: 0xC4,
            pattern: Some(0xC7),
        };
        self.transfer(from.into(), to, size, codes, to.surface.depth as u8)
    }

    /// Writes a bitwise function of two areas. Either may be the target itself.
    pub fn combine<'a>(
        &mut self,
        first: impl Into<Source<'a>>,
        second: Spot,
        to: Spot,
        size: Size,
        rop: Rop,
    ) -> Result<(), Error> {
        if size.is_empty() {
            return Ok(());
        }
        self.place(reg::BTE_SOURCE_1, second, size)?;
        let rop = rop.0 << 4;
        let codes = Codes {
            memory: rop | 0x2,
            host: rop,
            pattern: Some(rop | 0x6),
        };
        self.transfer(first.into(), to, size, codes, second.surface.depth as u8)
    }

    /// Writes `front` laid over `back`. Either may be the target itself.
    pub fn blend<'a>(
        &mut self,
        back: impl Into<Source<'a>>,
        mut front: Spot,
        to: Spot,
        size: Size,
        blend: Blend,
    ) -> Result<(), Error> {
        if size.is_empty() {
            return Ok(());
        }
        let format;
        (format, front.surface.depth) = match blend {
            Blend::Opacity(opacity) => {
                self.set(reg::BTE_OPACITY, opacity.min(32))?;
                (front.surface.depth as u8, front.surface.depth)
            }
            Blend::Indexed => (0b100, Depth::Bpp8),
            Blend::Argb4444 => (0b101, Depth::Bpp16),
        };
        self.place(reg::BTE_SOURCE_1, front, size)?;
        self.transfer(
            back.into(),
            to,
            size,
            Codes {
                memory: 0xCA,
                host: 0xCB,
                pattern: None,
            },
            format,
        )
    }

    /// Draws a one-bit picture of `size` pixels. The top bit is leftmost, and each row starts a new byte.
    ///
    /// In memory the picture lies on an 8-bit surface, so that its stride and `x` count bytes.
    pub fn expand<'a>(
        &mut self,
        bits: impl Into<Source<'a>>,
        to: Spot,
        size: Size,
        ink: Ink,
    ) -> Result<(), Error> {
        if size.is_empty() {
            return Ok(());
        }
        let mut bits = bits.into();
        if let Source::Memory(spot) = &mut bits {
            spot.surface.depth = Depth::Bpp8;
        }
        self.set_ink(ink)?;
        let keyed = u8::from(ink.background.is_none());
        let codes = Codes {
            memory: 0x7E | keyed,
            host: 0x78 | keyed,
            pattern: None,
        };
        let stored = Size::new(size.width.div_ceil(8), size.height);
        self.transfer_from(
            bits,
            (stored, Depth::Bpp8),
            to,
            size,
            codes,
            to.surface.depth as u8,
        )
    }

    /// Loads the colours for [`Blend::Indexed`], of which the chip keeps four bits a channel.
    pub fn set_palette(&mut self, colors: &[Color; 64]) -> Result<(), Error> {
        let entries = colors.map(|color| {
            let [red, green, blue] = color.channels();
            [red >> 4, green & 0xF0 | blue >> 4]
        });
        self.set_port(Port::Palette)?;
        self.feed(entries.as_flattened())?;
        self.set_port(Port::Pixels)
    }

    fn transfer(
        &mut self,
        from: Source<'_>,
        to: Spot,
        size: Size,
        codes: Codes,
        second: u8,
    ) -> Result<(), Error> {
        if size.is_empty() {
            return Ok(());
        }
        self.transfer_from(from, (size, to.surface.depth), to, size, codes, second)
    }

    /// `stored` is the extent of the source, and its depth if it comes from the host.
    fn transfer_from(
        &mut self,
        from: Source<'_>,
        (stored, host_depth): (Size, Depth),
        to: Spot,
        size: Size,
        codes: Codes,
        second_format: u8,
    ) -> Result<(), Error> {
        let depths = |first: Depth| (first as u8) << 5 | second_format << 2;
        let (spot, stored, code, large_pattern) = match from {
            Source::Memory(spot) => (spot, stored, codes.memory, 0),
            Source::Pattern(spot, side) => {
                let square = Size::new(8 << side as u8, 8 << side as u8);
                (
                    spot,
                    square,
                    codes.pattern.ok_or(Limit::Source)?,
                    side as u8,
                )
            }
            Source::Host(bytes) => {
                let pixels = u32::from(stored.width) * u32::from(stored.height);
                if bytes.len() != pixels.saturating_mul(host_depth.bytes()) as usize {
                    return Err(Error::Length);
                }
                self.set_port(Port::Pixels)?;
                self.start_transfer(to, size, codes.host, depths(to.surface.depth), 0)?;
                return self.feed(bytes);
            }
        };
        self.place(reg::BTE_SOURCE_0, spot, stored)?;
        self.start_transfer(to, size, code, depths(spot.surface.depth), large_pattern)?;
        self.wait_idle()
    }

    fn start_transfer(
        &mut self,
        to: Spot,
        size: Size,
        code: u8,
        depths: u8,
        large_pattern: u8,
    ) -> Result<(), Error> {
        self.place(reg::BTE_TARGET, to, size)?;
        self.set_size(reg::BTE_SIZE, size)?;
        self.set(reg::BTE_OPERATION, code)?;
        self.set(reg::BTE_DEPTHS, depths & !3 | to.surface.depth as u8)?;
        self.write(reg::BTE_START, 0x10 | large_pattern)
    }

    fn place(&mut self, first: u8, spot: Spot, size: Size) -> Result<(), Error> {
        self.check(spot, size)?;
        self.set_wide(first, 4, spot.surface.address)?;
        self.set_wide(first + 4, 2, spot.surface.stride.into())?;
        self.set_point(first + 6, spot.point)
    }
}
