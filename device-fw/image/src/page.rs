//! Pages and bindings: how variables drive the widgets that the opcodes draw.

use crate::{Area, Pair, Point, Record, Rgb, Storage};

/// As a variable's address: none.
pub const NO_VARIABLE: u16 = 0xFFFF;
/// As a page's number: none.
pub const NO_PAGE: u8 = 0xFF;
/// The most bindings on one page.
pub const MAX_BINDINGS: usize = 64;
/// The most words of text that one binding shows or stores.
pub const MAX_WORDS: u8 = 123;

records! {
    /// How the variable protocol is spoken, and where the screen starts.
    struct Link {
        /// The two bytes that start a frame.
        header: [u8; 2],
        /// Frames carry a CRC.
        crc: bool,
        /// Frames are acknowledged.
        acknowledge: bool,
        /// 1-247 makes the screen a Modbus RTU server with that address; 0 does not.
        modbus_unit: u8,
        /// The page that opens after the power-on macro, or [`NO_PAGE`].
        start_page: u8,
    }

    /// A page. Its number, which register 7000h holds, is its place in the section.
    struct Page {
        /// A full-screen 80, 8A or E8 entry, or a macro that starts with one. The page also opens when a
        /// host or a button runs this entry, and closes with the next background.
        show: Pair,
        /// The place of its first [`Binding`].
        first: u16,
        /// How many it has, up to [`MAX_BINDINGS`].
        count: u8,
    }

    /// The head of a run of initial values.
    struct Preset {
        /// The first variable.
        variable: u16,
        /// How many words follow.
        words: u16,
    }

    /// The values that a widget spans; `min` is at most `max`.
    struct Limits {
        /// The lowest.
        min: i32,
        /// The highest.
        max: i32,
    }
}

impl Link {
    /// What holds for an image without the section.
    pub const DEFAULT: Self = Self {
        header: [0x5A, 0xA5],
        crc: true,
        acknowledge: true,
        modbus_unit: 0,
        start_page: NO_PAGE,
    };
}

codes! {
    /// How a number is held in variables, high word first. The codes are the vendor's.
    enum Integer {
        /// The low byte of a word.
        U8 = 0x00,
        /// The same, signed.
        I8 = 0x80,
        /// The high byte of a word.
        HighU8 = 0x04,
        /// The same, signed.
        HighI8 = 0x84,
        /// One word.
        U16 = 0x01,
        /// The same, signed.
        I16 = 0x81,
        /// Two words.
        U32 = 0x02,
        /// The same, signed.
        I32 = 0x82,
        /// Four words, signed.
        I64 = 0x83,
    }
}

impl Integer {
    /// How many variables it takes.
    pub const fn words(self) -> u16 {
        match self {
            Self::U32 | Self::I32 => 2,
            Self::I64 => 4,
            _ => 1,
        }
    }
}

/// Declares [`Widget`] with the tag under which each variant is stored.
macro_rules! widgets {
    ($($(#[$doc:meta])* $tag:literal $name:ident { $($(#[$field_doc:meta])* $field:ident: $ty:ty,)* })*) => {
        /// What a variable drives, or is written by. Unless it says otherwise, the variable is one word.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Widget {
            $($(#[$doc])* $name { $($(#[$field_doc])* $field: $ty,)* },)*
        }

        /// A tag and the fields, padded with zeros.
        impl Record for Widget {
            const SIZE: usize = 28;

            fn read(bytes: &mut &[u8]) -> Option<Self> {
                let (mut own, rest) = bytes.split_at_checked(Self::SIZE)?;
                *bytes = rest;
                match u8::read(&mut own)? {
                    $($tag => Some(Self::$name { $($field: Record::read(&mut own)?,)* }),)*
                    _ => None,
                }
            }

            fn write(&self, out: &mut dyn FnMut(&[u8])) {
                match self {
                    $(Self::$name { $($field,)* } => {
                        out(&[$tag]);
                        $($field.write(out);)*
                        out(&[0; Self::SIZE - 1 $(- <$ty>::SIZE)*]);
                    })*
                }
            }
        }
    };
}

widgets! {
    /// Shows text, which ends at a zero. 0Ah breaks the line in a smooth field.
    0x01 Text {
        /// A C0-C3 or D0-D3 entry.
        field: Pair,
        /// The most words that it reads, up to [`MAX_WORDS`].
        words: u8,
        /// The words are UTF-16 (smooth fields only), and not bytes in the field's own encoding.
        utf16: bool,
    }
    /// Shows a number. Digit sets have no minus sign, so there a negative number leaves a blank.
    0x02 Number {
        /// A 90, 91 or text entry.
        field: Pair,
        /// How it is held.
        integer: Integer,
        /// Digits after the point, up to 18.
        decimals: u8,
    }
    /// Shows picture `first + value - min`, or the background for a value outside the limits.
    0x03 Icon {
        /// The picture for the lowest value. All are as large as this one.
        first: u16,
        /// How they are stored.
        storage: Storage,
        /// Their top left corner.
        at: Point,
        /// The values that have a picture.
        limits: Limits,
    }
    /// Shows one of two pictures of one size, as a bit says.
    0x04 BitIcon {
        /// 0-15.
        bit: u8,
        /// The picture for 0, or FFFFh for the background.
        off: u16,
        /// The picture for 1.
        on: u16,
        /// How they are stored.
        storage: Storage,
        /// Their top left corner.
        at: Point,
    }
    /// Plays an animation. Any other value than these stops it on its first picture.
    0x05 Animation {
        /// An 81 or 88 entry.
        entry: Pair,
        /// The value that repeats it.
        repeat: u16,
        /// The value that plays it once.
        once: u16,
        /// What the variable becomes when that ends.
        stop: u16,
    }
    /// Fills a bar.
    0x06 Bar {
        /// A B0 entry.
        nn: u8,
        /// Empty and full.
        limits: Limits,
    }
    /// Fills an arc, over the background.
    0x07 Ring {
        /// A DC entry.
        nn: u8,
        /// Empty and full.
        limits: Limits,
        /// Where it starts, in degrees clockwise from twelve o'clock.
        start: u16,
        /// Its sweep when full.
        sweep: u16,
    }
    /// Turns a needle. A value outside the limits is clamped and written back.
    0x08 Needle {
        /// A B1 entry.
        nn: u8,
        /// The values at both ends.
        limits: Limits,
        /// The angle of the lowest, in degrees clockwise from twelve o'clock.
        start: u16,
        /// From there to the highest.
        sweep: u16,
    }
    /// Shows text that ends at a zero as a QR code.
    0x09 QrCode {
        /// A 98 entry.
        nn: u8,
        /// The most words that it reads, up to [`MAX_WORDS`].
        words: u8,
    }
    /// Plots the latest samples of a channel over the background, oldest at the left. Has no variable.
    0x0A Curve {
        /// 0-7. Curves with the same area are drawn together.
        channel: u8,
        /// Where it is drawn.
        area: Area,
        /// The values at the bottom and the top.
        limits: Limits,
        /// Pixels from one sample to the next.
        spacing: u8,
        /// Its colour.
        colour: Rgb,
    }
    /// Writes a constant when released. With [`NO_VARIABLE`] that is a key, and is only reported.
    0x40 Button {
        /// An A0 or A2 entry, whose pairs run too.
        button: Pair,
        /// What it writes.
        value: u16,
        /// The page that it opens, or [`NO_PAGE`].
        page: u8,
    }
    /// Adds to the variable when pressed.
    0x41 Step {
        /// An A0 or A2 entry.
        button: Pair,
        /// How the variable is held.
        integer: Integer,
        /// What it adds.
        step: i32,
        /// Where it stops.
        limits: Limits,
        /// Past one limit it goes on from the other.
        wrap: bool,
        /// While held it steps again after 0.5 s, then every 0.1 s.
        repeat: bool,
    }
    /// Writes the variable while dragged, and follows it otherwise.
    0x42 Slider {
        /// A 94 or 96 entry.
        slider: Pair,
        /// The values at both ends.
        limits: Limits,
    }
    /// Writes the number that is entered, unless it is outside the limits.
    0x43 Keypad {
        /// An A4 entry.
        nn: u8,
        /// How the variable is held.
        integer: Integer,
        /// What is typed is multiplied by ten to this power.
        decimals: u8,
        /// What the variable may become. `i32::MIN` and `i32::MAX` stand for no limit.
        limits: Limits,
    }
    /// Writes the text that is entered, and a terminator.
    0x44 Keyboard {
        /// An A6 entry.
        nn: u8,
        /// The most words that it writes, up to [`MAX_WORDS`].
        words: u8,
    }
}

impl Default for Widget {
    fn default() -> Self {
        Self::Text {
            field: Pair::default(),
            words: 0,
            utf16: false,
        }
    }
}

records! {
    /// Ties a variable to a widget. Opening the page draws the widget, and arms it if it is touched.
    struct Binding {
        /// The variable's address, or [`NO_VARIABLE`].
        variable: u16,
        /// A touch widget sends a 41h report when the finger lifts or enter is pressed.
        report: bool,
        /// The widget.
        widget: Widget,
        /// A widget without an [`Integer`] of its own reads the word as unsigned.
        unsigned: bool,
    }
}
