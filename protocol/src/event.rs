//! What a screen says without being asked.

use crate::{Opcode, Protocol, Status, variable::code};

/// The last byte of a touch event, where a reply has its status.
pub(crate) const RELEASED: u8 = 0x30;
pub(crate) const PRESSED: u8 = 0x31;
const ENTER: u8 = 0x0D;
/// The status of a request that arrived damaged.
const BAD_CRC: u8 = 4;
/// A whole body, which a screen sends when its graphics controller does not start.
const GRAPHICS_FAILED: Opcode = Opcode(0x07);
/// A whole body, with which an LT268A answers bytes that arrive while it is busy.
const BUSY: Opcode = Opcode(0x55);

/// The way that a finger moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Swipe {
    /// Towards the top.
    Up,
    /// Towards the bottom.
    Down,
    /// To the left.
    Left,
    /// To the right.
    Right,
}

/// A frame that answers no request. `B` holds bytes: borrowed here, owned in the tokio client.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Event<B> {
    /// The screen has started, and has forgotten all that it was told.
    Restarted {
        /// How its power-on macro went.
        result: Result<(), Status>,
    },
    /// A button (A0) was pressed or released.
    Button {
        /// The entry number of the widget.
        entry: u8,
        /// True for a press, and false for a release.
        pressed: bool,
    },
    /// An invisible button (A2) was pressed or released.
    Area {
        /// The entry number of the widget.
        entry: u8,
        /// True for a press, and false for a release.
        pressed: bool,
    },
    /// An icon (9B) was pressed or released.
    Icon {
        /// The entry number of the widget.
        entry: u8,
        /// True for a press, and false for a release.
        pressed: bool,
    },
    /// A slider (94) moved.
    Slider {
        /// The entry number of the widget.
        entry: u8,
        /// Its position, from 0 to 100.
        percent: u8,
    },
    /// A ring slider (96) moved.
    RingSlider {
        /// The entry number of the widget.
        entry: u8,
        /// Its position, from 0 to 100, clockwise from the top.
        percent: u8,
    },
    /// The icon pages (9C) were swiped.
    IconPage {
        /// The page now on show, from 1.
        page: u8,
    },
    /// An armed swipe (C9) happened.
    Swiped {
        /// The entry number of the widget.
        entry: u8,
        /// The way that the finger moved.
        direction: Swipe,
    },
    /// A key of a keypad (A4) was released.
    Key {
        /// The entry number of the widget.
        entry: u8,
        /// Its ASCII character; 08 deletes, 18h clears and 0Dh enters.
        key: u8,
        /// False if the field was full, or had nothing to delete or enter.
        accepted: bool,
    },
    /// Enter was pressed on a keypad (A4).
    Keypad {
        /// The entry number of the widget.
        entry: u8,
        /// What was typed, in ASCII.
        text: B,
    },
    /// Enter was pressed on a keyboard (A6).
    Keyboard {
        /// The entry number of the widget.
        entry: u8,
        /// What was typed, in ASCII and GB2312.
        text: B,
    },
    /// A step of a macro, or of a touch control, failed.
    StepFailed {
        /// The step's opcode.
        opcode: Opcode,
        /// The step's entry.
        entry: u8,
        /// The reason that it failed.
        status: Status,
    },
    /// The graphics controller did not start.
    GraphicsFailed,
    /// Variable protocol: a button or gesture with this key value.
    KeyValue(u16),
    /// Variable protocol: a widget wrote a variable.
    ///
    /// The frame does not say whether `data` is a number, text, or the first value of eight
    /// address and value pairs: only the project knows.
    Variable {
        /// The variable's address.
        address: u16,
        /// The words written, high byte first.
        data: B,
    },
    /// The body of a frame whose opcode is not in the table, from customer code.
    Other(B),
}

impl<'a> Event<&'a [u8]> {
    /// Reads the body of a frame from the screen.
    ///
    /// A few events look just like replies. The [`Link`](crate::Link) asks only about frames that
    /// answer nothing in flight.
    pub fn parse(protocol: Protocol, body: &'a [u8]) -> Option<Self> {
        match protocol {
            Protocol::Command => Self::parse_command(body),
            Protocol::Variable => Self::parse_report(body),
        }
    }

    fn parse_report(body: &'a [u8]) -> Option<Self> {
        match *body {
            [code::REPORT, 0xFF, 0xFF, high, low] => {
                Some(Self::KeyValue(u16::from_be_bytes([high, low])))
            }
            [code::REPORT, high, low, ref data @ ..] => Some(Self::Variable {
                address: u16::from_be_bytes([high, low]),
                data,
            }),
            _ => None,
        }
    }

    fn parse_command(body: &'a [u8]) -> Option<Self> {
        let (&code, rest) = body.split_first()?;
        Some(match (Opcode(code), rest) {
            // A screen has no opcode 00, so this is noise or the refusal of a damaged request.
            (Opcode(0), _) => return None,
            // A screen runs macro 0 at power-on, and answers as if a host had asked for it.
            (Opcode::MACRO, &[0, status @ (0 | 2 | 3 | 5)]) => Self::Restarted {
                result: Status::check(status),
            },
            (Opcode::BUTTON, &[entry, state @ (RELEASED | PRESSED)]) => Self::Button {
                entry,
                pressed: state == PRESSED,
            },
            (Opcode::AREA, &[entry, state @ (RELEASED | PRESSED)]) => Self::Area {
                entry,
                pressed: state == PRESSED,
            },
            (Opcode::ICON, &[entry, state @ (RELEASED | PRESSED)]) => Self::Icon {
                entry,
                pressed: state == PRESSED,
            },
            (Opcode::SLIDER, &[entry, percent]) => Self::Slider { entry, percent },
            (Opcode::RING_SLIDER, &[entry, percent]) => Self::RingSlider { entry, percent },
            (Opcode::ICON_PAGES, &[page @ 1..=255, 0]) => Self::IconPage { page },
            (Opcode::SWIPE, &[entry, way @ 0..=3, _]) => {
                let direction =
                    [Swipe::Up, Swipe::Down, Swipe::Left, Swipe::Right][usize::from(way)];
                Self::Swiped { entry, direction }
            }
            (Opcode::KEYPAD, &[entry, ENTER, 0, ref text @ ..]) => Self::Keypad { entry, text },
            (Opcode::KEYPAD, &[entry, key, refused]) => Self::Key {
                entry,
                key,
                accepted: refused == 0,
            },
            (Opcode::KEYBOARD, &[entry, 0, ref text @ ..]) => Self::Keyboard { entry, text },
            (GRAPHICS_FAILED, []) => Self::GraphicsFailed,
            // These answer a request, even if they name none: damaged on its way, or sent while busy.
            (_, [_, BAD_CRC]) | (BUSY, []) => return None,
            (opcode, &[entry, status @ 1..=6]) => Self::StepFailed {
                opcode,
                entry,
                status: Status::check(status).err()?,
            },
            (opcode, _) if opcode.is_known() => return None,
            _ => Self::Other(body),
        })
    }
}

impl<B> Event<B> {
    /// Changes what holds its bytes.
    pub fn map<C>(self, convert: impl FnOnce(B) -> C) -> Event<C> {
        match self {
            Self::Restarted { result } => Event::Restarted { result },
            Self::Button { entry, pressed } => Event::Button { entry, pressed },
            Self::Area { entry, pressed } => Event::Area { entry, pressed },
            Self::Icon { entry, pressed } => Event::Icon { entry, pressed },
            Self::Slider { entry, percent } => Event::Slider { entry, percent },
            Self::RingSlider { entry, percent } => Event::RingSlider { entry, percent },
            Self::IconPage { page } => Event::IconPage { page },
            Self::Swiped { entry, direction } => Event::Swiped { entry, direction },
            Self::Key {
                entry,
                key,
                accepted,
            } => Event::Key {
                entry,
                key,
                accepted,
            },
            Self::Keypad { entry, text } => Event::Keypad {
                entry,
                text: convert(text),
            },
            Self::Keyboard { entry, text } => Event::Keyboard {
                entry,
                text: convert(text),
            },
            Self::StepFailed {
                opcode,
                entry,
                status,
            } => Event::StepFailed {
                opcode,
                entry,
                status,
            },
            Self::GraphicsFailed => Event::GraphicsFailed,
            Self::KeyValue(key) => Event::KeyValue(key),
            Self::Variable { address, data } => Event::Variable {
                address,
                data: convert(data),
            },
            Self::Other(body) => Event::Other(convert(body)),
        }
    }
}
