// The names of a screen's project. `uarttft pack` writes this file; do not edit it.
// It needs the crate `uarttft-protocol`.

#[allow(warnings, clippy::all)]
use uarttft_protocol::variable::{Framing, typed};

/// The screen's baud rate.
#[allow(warnings, clippy::all)]
pub const BAUD: u32 = 115200;

/// How the screen frames the variable protocol.
#[allow(warnings, clippy::all)]
pub const FRAMING: Framing = Framing { header: [90, 165], crc: true, acknowledge: true };

#[allow(warnings, clippy::all)]
const FONT_0: &[core::ops::RangeInclusive<char>] = &[
    '\u{20}'..='\u{7e}',
    '\u{a1}'..='\u{ac}',
    '\u{ae}'..='\u{ff}',
    '\u{434}'..='\u{434}',
];

/// The page on show. A pop-up can be read, but not set.
#[allow(warnings, clippy::all)]
pub const PAGE: typed::Variable<Page> = typed::Variable::new(0x7000, typed::Integer::U16);

/// A value of [`PAGE`].
#[allow(warnings, clippy::all)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Page {
    /// `home`
    Home,
    /// `settings`
    Settings,
    /// `help popup`
    HelpPopup,
}

impl typed::Content for Page {
    fn to_stored(self, _decimals: u8) -> Option<i64> {
        match self {
            Self::Home => Some(0),
            Self::Settings => Some(1),
            Self::HelpPopup => None,
        }
    }

    fn from_stored(stored: i64, _decimals: u8) -> Option<Self> {
        match stored {
            0 => Some(Self::Home),
            1 => Some(Self::Settings),
            2 | 3 => Some(Self::HelpPopup),
            _ => None,
        }
    }
}

/// The language of the labels.
#[allow(warnings, clippy::all)]
pub const LANGUAGE: typed::Variable<Language> = typed::Variable::new(0x703F, typed::Integer::U16);

/// A value of [`LANGUAGE`].
#[allow(warnings, clippy::all)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    /// `en`
    En,
    /// `de`
    De,
}

impl typed::Content for Language {
    fn to_stored(self, _decimals: u8) -> Option<i64> {
        match self {
            Self::En => Some(0),
            Self::De => Some(1),
        }
    }

    fn from_stored(stored: i64, _decimals: u8) -> Option<Self> {
        match stored {
            0 => Some(Self::En),
            1 => Some(Self::De),
            _ => None,
        }
    }
}

/// Opens or closes a pop-up.
#[allow(warnings, clippy::all)]
pub const POPUP: typed::Variable<Popup> = typed::Variable::new(0x700D, typed::Integer::U16);

/// A value of [`POPUP`].
#[allow(warnings, clippy::all)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Popup {
    /// `help`
    Help,
    /// `close`
    Close,
}

impl typed::Content for Popup {
    fn to_stored(self, _decimals: u8) -> Option<i64> {
        match self {
            Self::Help => Some(1),
            Self::Close => Some(240),
        }
    }

    fn from_stored(stored: i64, _decimals: u8) -> Option<Self> {
        match stored {
            1 => Some(Self::Help),
            240 => Some(Self::Close),
            _ => None,
        }
    }
}

/// The brightness: 0 to 63.
#[allow(warnings, clippy::all)]
pub const BACKLIGHT: typed::Variable<u16> = typed::Variable::new(0x7001, typed::Integer::U16)
    .range(0, 63);

/// The volume of sounds: 0 to 16.
#[allow(warnings, clippy::all)]
pub const VOLUME: typed::Variable<u16> = typed::Variable::new(0x700B, typed::Integer::U16)
    .range(0, 16);

/// `power`: -22.0 to 22.0 kW. Setting it also sends the value on each widget's own scale, such as degrees.
#[allow(warnings, clippy::all)]
pub const POWER: typed::Variable<f32> = typed::Variable::new(0x0100, typed::Integer::I16)
    .mirrors(&[
        typed::Mirror { address: 0x30BB, from: [-220, 220], to: [45, 315] },
    ])
    .decimals(1)
    .range(-220, 220);

/// `state`: one of 2 choices.
#[allow(warnings, clippy::all)]
pub const STATE: typed::Variable<State> = typed::Variable::new(0x3AF6, typed::Integer::U16);

/// A value of [`STATE`].
#[allow(warnings, clippy::all)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum State {
    /// `idle`
    Idle,
    /// `charging`
    Charging,
}

impl typed::Content for State {
    fn to_stored(self, _decimals: u8) -> Option<i64> {
        match self {
            Self::Idle => Some(0),
            Self::Charging => Some(1),
        }
    }

    fn from_stored(stored: i64, _decimals: u8) -> Option<Self> {
        match stored {
            0 => Some(Self::Idle),
            1 => Some(Self::Charging),
            _ => None,
        }
    }
}

/// `eco`: on or off.
#[allow(warnings, clippy::all)]
pub const ECO: typed::Variable<bool> = typed::Variable::new(0x4362, typed::Integer::U16);

/// `limit`: 6 to 32 A.
#[allow(warnings, clippy::all)]
pub const LIMIT: typed::Variable<i16> = typed::Variable::new(0x2134, typed::Integer::I16)
    .range(6, 32);

/// `energy`: -21474836.48 to 21474836.47.
#[allow(warnings, clippy::all)]
pub const ENERGY: typed::Variable<f64> = typed::Variable::new(0x3895, typed::Integer::I32)
    .decimals(2);

/// `serial`: -999999999999999999 to 999999999999999999.
#[allow(warnings, clippy::all)]
pub const SERIAL: typed::Variable<i64> = typed::Variable::new(0x2D79, typed::Integer::I64)
    .range(-999999999999999999, 999999999999999999);

/// `owner`: up to 20 characters.
#[allow(warnings, clippy::all)]
pub const OWNER: typed::Text<63> = typed::Text::new(0x44D4, 21, 20, typed::TextEncoding::Utf16)
    .glyphs(FONT_0);

/// `link`: one of 9 choices.
#[allow(warnings, clippy::all)]
pub const LINK: typed::Variable<Link> = typed::Variable::new(0x3E69, typed::Integer::U16);

/// A value of [`LINK`].
#[allow(warnings, clippy::all)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Link {
    /// `* / #error / *`
    Error,
    /// `? ?/`
    Unnamed,
    /// `a�`
    A,
    /// `a-b`
    AB,
    /// `a b`
    AB_,
    /// `7`
    N7,
    /// `self`
    Self_,
    /// `"`
    Unnamed_,
    /// `温度`
    温度,
}

impl typed::Content for Link {
    fn to_stored(self, _decimals: u8) -> Option<i64> {
        match self {
            Self::Error => Some(0),
            Self::Unnamed => Some(1),
            Self::A => Some(2),
            Self::AB => Some(3),
            Self::AB_ => Some(4),
            Self::N7 => Some(5),
            Self::Self_ => Some(6),
            Self::Unnamed_ => Some(7),
            Self::温度 => Some(8),
        }
    }

    fn from_stored(stored: i64, _decimals: u8) -> Option<Self> {
        match stored {
            0 => Some(Self::Error),
            1 => Some(Self::Unnamed),
            2 => Some(Self::A),
            3 => Some(Self::AB),
            4 => Some(Self::AB_),
            5 => Some(Self::N7),
            6 => Some(Self::Self_),
            7 => Some(Self::Unnamed_),
            8 => Some(Self::温度),
            _ => None,
        }
    }
}

/// `type`: -32768 to 32767 * / �.
#[allow(warnings, clippy::all)]
pub const TYPE: typed::Variable<i16> = typed::Variable::new(0x114D, typed::Integer::I16);

/// A button that reports a key.
#[allow(warnings, clippy::all)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    /// `start`
    Start,
    /// `boost`
    Boost,
}

impl typed::Content for Key {
    fn to_stored(self, _decimals: u8) -> Option<i64> {
        match self {
            Self::Start => Some(1),
            Self::Boost => Some(2),
        }
    }

    fn from_stored(stored: i64, _decimals: u8) -> Option<Self> {
        match stored {
            1 => Some(Self::Start),
            2 => Some(Self::Boost),
            _ => None,
        }
    }
}

/// What the user did on the screen.
#[allow(warnings, clippy::all)]
#[derive(Clone, Debug, PartialEq)]
pub enum Report {
    /// A button was pressed.
    Pressed(Key),
    /// [`PAGE`] has a new value.
    Page(Page),
    /// [`LANGUAGE`] has a new value.
    Language(Language),
    /// [`BACKLIGHT`] has a new value.
    Backlight(u16),
    /// [`VOLUME`] has a new value.
    Volume(u16),
    /// [`POWER`] has a new value.
    Power(f32),
    /// [`STATE`] has a new value.
    State(State),
    /// [`ECO`] has a new value.
    Eco(bool),
    /// [`LIMIT`] has a new value.
    Limit(i16),
    /// [`ENERGY`] has a new value.
    Energy(f64),
    /// [`SERIAL`] has a new value.
    Serial(i64),
    /// [`OWNER`] has a new value.
    Owner(typed::String<63>),
    /// [`LINK`] has a new value.
    Link(Link),
    /// [`TYPE`] has a new value.
    Type(i16),
}

#[allow(warnings, clippy::all)]
impl Report {
    /// All that an event says. That is usually one thing, but a button may set several variables.
    pub fn all(
        event: &uarttft_protocol::Event<impl core::convert::AsRef<[u8]>>,
    ) -> typed::Reports<Self> {
        typed::Report::all(event)
    }
}

#[allow(warnings, clippy::all)]
impl typed::Report for Report {
    fn key(value: u16) -> Option<Self> {
        typed::Content::from_stored(value.into(), 0).map(Self::Pressed)
    }

    fn variable(address: u16, data: &[u8]) -> Option<Self> {
        match address {
            0x7000 => typed::Get::decode(&PAGE, data).ok().map(Self::Page),
            0x703F => typed::Get::decode(&LANGUAGE, data).ok().map(Self::Language),
            0x7001 => typed::Get::decode(&BACKLIGHT, data).ok().map(Self::Backlight),
            0x700B => typed::Get::decode(&VOLUME, data).ok().map(Self::Volume),
            0x0100 => typed::Get::decode(&POWER, data).ok().map(Self::Power),
            0x3AF6 => typed::Get::decode(&STATE, data).ok().map(Self::State),
            0x4362 => typed::Get::decode(&ECO, data).ok().map(Self::Eco),
            0x2134 => typed::Get::decode(&LIMIT, data).ok().map(Self::Limit),
            0x3895 => typed::Get::decode(&ENERGY, data).ok().map(Self::Energy),
            0x2D79 => typed::Get::decode(&SERIAL, data).ok().map(Self::Serial),
            0x44D4 => typed::Get::decode(&OWNER, data).ok().map(Self::Owner),
            0x3E69 => typed::Get::decode(&LINK, data).ok().map(Self::Link),
            0x114D => typed::Get::decode(&TYPE, data).ok().map(Self::Type),
            _ => None,
        }
    }
}
