//! The entries: what `op nn` runs.
//!
//! An entry that needs no file holds its finished record. The others hold what the record will be
//! made of, once their pictures have sizes and numbers.

use uarttft_image::entry::{self as record, Gesture, LargeText, QrCode, Ring, TextCursor};
use uarttft_image::extension::{Align, AnalogClock, Keyboard, KeyboardKey};
use uarttft_image::shape::{Dot, Shape};
use uarttft_image::{Area, Direction, Point, Rgb, Rgb332, Storage};

use super::artwork::{Artwork, Background, Layer, Part};
use super::font::Digits;
use super::origin::FileName;
use crate::diagnostic::Span;
use crate::first::kind::Id;

pub(crate) enum Entry {
    Picture(Vec<Layer>),
    Blend {
        layer: Layer,
        fade: u8,
    },
    Slideshow {
        frames: Vec<Artwork>,
        at: Point,
        ticks: u8,
    },
    /// What is not given comes from the film itself.
    Gif {
        film: Film,
        at: Point,
        ticks: Option<u8>,
        repeat: Option<bool>,
    },
    SlideIn {
        layer: Layer,
        direction: Direction,
        ticks: u8,
    },
    Scroll(record::Scroll, Vec<Artwork>),
    Gallery(record::Gallery, Vec<Artwork>),
    Cursor(Artwork),

    Text(Field),
    TextCursor(TextCursor),
    Number {
        numeral: Numeral,
        colour: Rgb332,
        background: Option<Rgb332>,
    },
    PictureNumber {
        numeral: Numeral,
        storage: Option<Storage>,
    },

    Bar {
        record: record::Bar,
        track: Area,
        backdrop: Option<Part>,
    },
    Needle {
        record: record::Needle,
        dial: Part,
    },
    Ring(Ring),
    Qr(QrCode),
    DigitalClock {
        field: Id,
        format: String,
    },
    AnalogClock {
        record: AnalogClock,
        dial: Part,
    },
    Sound {
        file: FileName,
        pad: bool,
    },

    Macro(Vec<Step>),
    Button {
        layer: Layer,
        steps: Vec<Step>,
    },
    Area {
        area: Area,
        steps: Vec<Step>,
    },
    Swipe(Gesture, Vec<Step>),
    Icon {
        layer: Layer,
        page: u8,
        steps: Vec<Step>,
    },
    /// What is not given follows from the icons.
    IconPages {
        pages: Option<u8>,
        icons: u8,
        storage: Option<Storage>,
    },
    Slider {
        record: record::Slider,
        track: Area,
        knob: Part,
        backdrop: Part,
    },
    RingSlider {
        record: record::RingSlider,
        knob: Part,
        backdrop: Part,
    },
    /// The record still lacks its glyphs.
    Keypad {
        record: record::Keypad,
        keys: Keys,
        glyphs: KeypadGlyphs,
    },
    Keyboard {
        record: Keyboard,
        keys: Keys,
    },

    Dot(Dot),
    Shape(Shape),
}

impl Entry {
    /// The commands that it runs one after another.
    pub(crate) fn steps(&self) -> &[Step] {
        match self {
            Self::Macro(steps)
            | Self::Button { steps, .. }
            | Self::Area { steps, .. }
            | Self::Icon { steps, .. } => steps,
            _ => &[],
        }
    }
}

/// A stored command.
#[derive(Clone)]
pub(crate) struct Step {
    pub(crate) command: Id,
    /// It was written as two bytes, by which the author vouches that the firmware has it.
    pub(crate) is_raw: bool,
    pub(crate) span: Span,
}

pub(crate) enum Film {
    File(Artwork),
    Frames(Vec<Artwork>),
}

/// A text field.
pub(crate) struct Field {
    /// Its place among the project's fonts.
    pub(crate) font: usize,
    pub(crate) style: FieldStyle,
}

pub(crate) enum FieldStyle {
    Smooth {
        at: Point,
        width: u16,
        /// Without one, it is as high as its `lines`.
        height: Option<u16>,
        lines: u16,
        align: Align,
        colour: Rgb,
        background: Option<Rgb>,
    },
    Stock(record::Text),
    Large(LargeText),
}

/// The place and the glyphs of a number.
pub(crate) struct Numeral {
    pub(crate) digits: Digits,
    pub(crate) at: Point,
    pub(crate) right_aligned: bool,
}

/// The keys of a keypad or keyboard.
pub(crate) struct Keys {
    pub(crate) keys: Vec<KeyboardKey>,
    /// What the pictures cover.
    pub(crate) area: Area,
    pub(crate) pictures: KeyPictures,
}

/// The pictures with all keys up and with all keys down.
pub(crate) enum KeyPictures {
    Own {
        idle: Part,
        pressed: Part,
    },
    /// The packer draws them, and adds them under these numbers.
    Drawn {
        idle: Id,
        pressed: Id,
        background: Background,
        label: Rgb,
        up: Rgb,
        down: Rgb,
    },
}

impl KeyPictures {
    /// The idle one and the pressed one.
    pub(crate) fn ids(&self) -> (Id, Id) {
        match self {
            Self::Own { idle, pressed } => (idle.id(), pressed.id()),
            Self::Drawn { idle, pressed, .. } => (*idle, *pressed),
        }
    }
}

/// What a keypad shows the typed text with.
pub(crate) enum KeypadGlyphs {
    /// One for each key that types.
    Pictures(Vec<Artwork>),
    Digits(Digits),
}
