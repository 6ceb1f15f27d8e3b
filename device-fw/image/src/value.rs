//! The small values that entries are made of.

records! {
    /// A pixel; the origin is the top left corner.
    struct Point {
        /// Column.
        x: u16,
        /// Row.
        y: u16,
    }

    /// A width and height, or two radii, in pixels.
    struct Size {
        /// Horizontal.
        width: u16,
        /// Vertical.
        height: u16,
    }

    /// A rectangle.
    struct Area {
        /// Its top left pixel.
        at: Point,
        /// Its size.
        size: Size,
    }

    /// A colour. The panel shows its top 5, 6 and 5 bits.
    struct Rgb {
        /// Red.
        r: u8,
        /// Green.
        g: u8,
        /// Blue.
        b: u8,
    }

    /// A one-byte colour.
    struct Rgb332 {
        /// `RRRGGGBB`.
        bits: u8,
    }

    /// A stored two-byte command.
    struct Pair {
        /// Its opcode.
        opcode: u8,
        /// The entry that it runs, or its one parameter.
        nn: u8,
    }
}

impl Rgb332 {
    /// The colour as the vendor's firmware shows it: the lower fields leak into the higher channels.
    pub const fn widen(self) -> Rgb {
        Rgb {
            r: self.bits,
            g: self.bits << 3,
            b: self.bits << 6,
        }
    }
}

codes! {
    /// The way something moves or grows.
    enum Direction {
        /// Towards the top.
        Up = 0,
        /// Towards the bottom.
        Down = 1,
        /// Towards the left.
        Left = 2,
        /// Towards the right.
        Right = 3,
    }

    /// The parity bit that follows the eight data bits on the UART.
    enum Parity {
        /// There is no parity bit.
        None = 0,
        /// The number of ones is even. This is the default of Modbus RTU.
        Even = 1,
        /// The number of ones is odd.
        Odd = 2,
    }

    /// How a picture's bytes are to be read; the vendor's `flag`. Pixels are little-endian, top row first.
    #[non_exhaustive]
    enum Storage {
        /// RGB565.
        Opaque = 0,
        /// RGB565 in which 0000h is see-through.
        Keyed = 1,
        /// ARGB4444.
        Alpha = 2,
        /// A baseline JPEG file.
        Jpeg = 3,
    }
}

impl Direction {
    /// Whether it is left or right.
    pub const fn is_horizontal(self) -> bool {
        matches!(self, Self::Left | Self::Right)
    }
}
