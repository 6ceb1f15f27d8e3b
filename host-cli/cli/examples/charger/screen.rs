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

/// The page on show. A pop-up can be read, but not set.
#[allow(warnings, clippy::all)]
pub const PAGE: typed::Variable<Page> = typed::Variable::new(0x7000, typed::Integer::U16);

/// A value of [`PAGE`].
#[allow(warnings, clippy::all)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Page {
    /// `home`
    Home,
    /// `meter`
    Meter,
    /// `history`
    History,
    /// `settings`
    Settings,
    /// `service`
    Service,
    /// `alarm popup`
    AlarmPopup,
}

impl typed::Content for Page {
    fn to_stored(self, _decimals: u8) -> Option<i64> {
        match self {
            Self::Home => Some(0),
            Self::Meter => Some(1),
            Self::History => Some(2),
            Self::Settings => Some(3),
            Self::Service => Some(4),
            Self::AlarmPopup => None,
        }
    }

    fn from_stored(stored: i64, _decimals: u8) -> Option<Self> {
        match stored {
            0 => Some(Self::Home),
            1 => Some(Self::Meter),
            2 | 10 => Some(Self::History),
            3 => Some(Self::Settings),
            4 => Some(Self::Service),
            7 | 8 | 9 | 11 | 12 => Some(Self::AlarmPopup),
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
    /// `ru`
    Ru,
}

impl typed::Content for Language {
    fn to_stored(self, _decimals: u8) -> Option<i64> {
        match self {
            Self::En => Some(0),
            Self::De => Some(1),
            Self::Ru => Some(2),
        }
    }

    fn from_stored(stored: i64, _decimals: u8) -> Option<Self> {
        match stored {
            0 => Some(Self::En),
            1 => Some(Self::De),
            2 => Some(Self::Ru),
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
    /// `alarm`
    Alarm,
    /// `close`
    Close,
}

impl typed::Content for Popup {
    fn to_stored(self, _decimals: u8) -> Option<i64> {
        match self {
            Self::Alarm => Some(1),
            Self::Close => Some(240),
        }
    }

    fn from_stored(stored: i64, _decimals: u8) -> Option<Self> {
        match stored {
            1 => Some(Self::Alarm),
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

/// `state`: one of 4 choices.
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
    /// `done`
    Done,
    /// `fault`
    Fault,
}

impl typed::Content for State {
    fn to_stored(self, _decimals: u8) -> Option<i64> {
        match self {
            Self::Idle => Some(0),
            Self::Charging => Some(1),
            Self::Done => Some(2),
            Self::Fault => Some(3),
        }
    }

    fn from_stored(stored: i64, _decimals: u8) -> Option<Self> {
        match stored {
            0 => Some(Self::Idle),
            1 => Some(Self::Charging),
            2 => Some(Self::Done),
            3 => Some(Self::Fault),
            _ => None,
        }
    }
}

/// `charge`: 0 to 100 %. Setting it also sends the value on each widget's own scale, such as degrees.
#[allow(warnings, clippy::all)]
pub const CHARGE: typed::Variable<i16> = typed::Variable::new(0x2B71, typed::Integer::I16)
    .mirrors(&[
        typed::Mirror { address: 0xC002, from: [0, 100], to: [0, 256] },
    ])
    .range(0, 100);

/// `power`: 0.0 to 24.0 kW. Setting it also sends the value on each widget's own scale, such as degrees.
#[allow(warnings, clippy::all)]
pub const POWER: typed::Variable<f32> = typed::Variable::new(0x4B46, typed::Integer::I16)
    .mirrors(&[
        typed::Mirror { address: 0x30BB, from: [0, 240], to: [45, 315] },
        typed::Mirror { address: 0xC001, from: [0, 240], to: [0, 256] },
    ])
    .decimals(1)
    .range(0, 240);

/// `energy`: 0.0 to 999.9 kWh.
#[allow(warnings, clippy::all)]
pub const ENERGY: typed::Variable<f32> = typed::Variable::new(0x3895, typed::Integer::I16)
    .decimals(1)
    .range(0, 9999);

/// `voltage`: 0 to 260 V.
#[allow(warnings, clippy::all)]
pub const VOLTAGE: typed::Variable<i16> = typed::Variable::new(0x5765, typed::Integer::I16)
    .range(0, 260);

/// `temperature`: -40 to 99 °C.
#[allow(warnings, clippy::all)]
pub const TEMPERATURE: typed::Variable<i16> = typed::Variable::new(0x3935, typed::Integer::I16)
    .range(-40, 99);

/// `limit`: 6 to 32 A.
#[allow(warnings, clippy::all)]
pub const LIMIT: typed::Variable<i16> = typed::Variable::new(0x2134, typed::Integer::I16)
    .range(6, 32);

/// `target`: 50 to 100 %.
#[allow(warnings, clippy::all)]
pub const TARGET: typed::Variable<i16> = typed::Variable::new(0x2848, typed::Integer::I16)
    .range(50, 100);

/// `eco`: on or off.
#[allow(warnings, clippy::all)]
pub const ECO: typed::Variable<bool> = typed::Variable::new(0x4362, typed::Integer::U16);

/// `locked`: on or off.
#[allow(warnings, clippy::all)]
pub const LOCKED: typed::Variable<bool> = typed::Variable::new(0x5093, typed::Integer::U16);

/// `pin`: up to 4 ASCII characters.
#[allow(warnings, clippy::all)]
pub const PIN: typed::Text<6> = typed::Text::new(0x4E94, 3, 4, typed::TextEncoding::Ascii);

/// `receipt`: up to 60 characters.
#[allow(warnings, clippy::all)]
pub const RECEIPT: typed::Text<62> = typed::Text::new(0x2243, 31, 60, typed::TextEncoding::Utf8);

/// A button that reports a key.
#[allow(warnings, clippy::all)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    /// `start`
    Start,
    /// `stop`
    Stop,
    /// `ok`
    Ok,
}

impl typed::Content for Key {
    fn to_stored(self, _decimals: u8) -> Option<i64> {
        match self {
            Self::Start => Some(1),
            Self::Stop => Some(2),
            Self::Ok => Some(3),
        }
    }

    fn from_stored(stored: i64, _decimals: u8) -> Option<Self> {
        match stored {
            1 => Some(Self::Start),
            2 => Some(Self::Stop),
            3 => Some(Self::Ok),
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
    /// [`STATE`] has a new value.
    State(State),
    /// [`CHARGE`] has a new value.
    Charge(i16),
    /// [`POWER`] has a new value.
    Power(f32),
    /// [`ENERGY`] has a new value.
    Energy(f32),
    /// [`VOLTAGE`] has a new value.
    Voltage(i16),
    /// [`TEMPERATURE`] has a new value.
    Temperature(i16),
    /// [`LIMIT`] has a new value.
    Limit(i16),
    /// [`TARGET`] has a new value.
    Target(i16),
    /// [`ECO`] has a new value.
    Eco(bool),
    /// [`LOCKED`] has a new value.
    Locked(bool),
    /// [`PIN`] has a new value.
    Pin(typed::String<6>),
    /// [`RECEIPT`] has a new value.
    Receipt(typed::String<62>),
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
            0x3AF6 => typed::Get::decode(&STATE, data).ok().map(Self::State),
            0x2B71 => typed::Get::decode(&CHARGE, data).ok().map(Self::Charge),
            0x4B46 => typed::Get::decode(&POWER, data).ok().map(Self::Power),
            0x3895 => typed::Get::decode(&ENERGY, data).ok().map(Self::Energy),
            0x5765 => typed::Get::decode(&VOLTAGE, data).ok().map(Self::Voltage),
            0x3935 => typed::Get::decode(&TEMPERATURE, data).ok().map(Self::Temperature),
            0x2134 => typed::Get::decode(&LIMIT, data).ok().map(Self::Limit),
            0x2848 => typed::Get::decode(&TARGET, data).ok().map(Self::Target),
            0x4362 => typed::Get::decode(&ECO, data).ok().map(Self::Eco),
            0x5093 => typed::Get::decode(&LOCKED, data).ok().map(Self::Locked),
            0x4E94 => typed::Get::decode(&PIN, data).ok().map(Self::Pin),
            0x2243 => typed::Get::decode(&RECEIPT, data).ok().map(Self::Receipt),
            _ => None,
        }
    }
}
