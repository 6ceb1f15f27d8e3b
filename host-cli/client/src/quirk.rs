//! Failures that a known firmware causes though the screen and the line are sound.

use uarttft_protocol::{
    Error::{NoReply, Refused, UnexpectedReply},
    Frame, Opcode, Protocol, Status,
    variable::Framing,
};

use crate::Error;

/// A fault of the vendor's LT268A firmware.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quirk {
    /// It answers `CB r` with the register's number as the status, and above 1 not at all.
    SelectionUnconfirmed,
    /// It answers `8D` with the time outside any frame, and then with a bare "done".
    UnframedClock,
}

impl Quirk {
    /// The quirk that could make this request fail.
    pub(crate) fn of(request: &[u8]) -> Option<Self> {
        let frame = Frame::new(request, Framing::DEFAULT)
            .filter(|it| it.protocol() == Protocol::Command)?;
        let (&code, parameters) = frame.body().split_first()?;
        match (Opcode(code), parameters) {
            (Opcode::SELECT_REGISTER, [1..=255]) => Some(Self::SelectionUnconfirmed),
            (Opcode::CLOCK, _) => Some(Self::UnframedClock),
            _ => None,
        }
    }

    /// What to tell the user, if the request failed in the way that this quirk makes it.
    pub(crate) fn advice(self, error: &Error) -> Option<&'static str> {
        match (self, error) {
            (
                Self::SelectionUnconfirmed,
                Error::Request(NoReply | Refused(Status::BadParameter)),
            ) => Some(
                "if `ping` is answered, this may be an LT268A: its firmware selects the register, \
                 but refuses register 1 and is silent for higher ones. Go on with `write-register`, \
                 and read with `read-register REGISTER`",
            ),
            (Self::UnframedClock, Error::Request(UnexpectedReply)) => Some(
                "this looks like an LT268A: its firmware sends the time as seven bytes outside any \
                 frame, where no CRC protects them, and then a reply without the time",
            ),
            _ => None,
        }
    }
}
