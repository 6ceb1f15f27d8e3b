//! How a request can fail.

use crate::Status;

/// Why a request did not succeed, and what is known about whether it ran.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// The screen answered with an error.
    #[error("the screen refused: {0}")]
    Refused(Status),
    /// The screen could not write its flash there.
    #[error("the screen could not write its flash")]
    WriteFailed,
    /// No reply came, however often it was sent. It may have run.
    #[error("the screen did not answer")]
    NoReply,
    /// No reply came, and sending it again could run it twice. It may have run.
    #[error("no reply came and the command is not safe to repeat, so its outcome is unknown")]
    OutcomeUnknown,
    /// The screen has not answered since an earlier time-out, so it was held back. It did not run.
    #[error("the screen is not answering, so the command was not sent")]
    NotSent,
    /// No reply came while the panel was switched off.
    #[error(
        "the screen did not answer: stock screens are deaf from `display 0` (BC 00) until `display 1` (BC 01)"
    )]
    DisplayOff,
    /// The reply lacks what the request asked for.
    #[error("the reply does not fit the request")]
    UnexpectedReply,
    /// It was not sent, because of what it holds.
    #[error(transparent)]
    Unsendable(Unsendable),
}

/// Why a frame must not go on the wire.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Unsendable {
    /// It is not a frame of either protocol, or has no body.
    #[error("this is not a whole frame")]
    Malformed,
    /// It, or its reply, is longer than a screen or this driver's buffer takes.
    #[error("too long for one frame")]
    TooLong,
    /// A stock screen would take the frame to end early.
    #[error(
        "the parameters or the CRC form the end mark E4 1B 11 EE, which would cut the frame short"
    )]
    EndMark,
    /// `FF "LEVETOP"`.
    #[error("this frame makes a stock screen erase its flash at once")]
    ErasesFlash,
    /// An access that makes stock firmware run away: a curve without a channel, a write without an address.
    #[error("this request would hang a stock screen")]
    HangsScreen,
}
