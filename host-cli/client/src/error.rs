//! What can go wrong, and what to try then.

use std::io;

use uarttft_protocol::{self as protocol, Counters, Status, Unsendable, text::TextError};

use crate::flash::Obstacle;

/// Why a call failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A request did not succeed. The cause says whether it may have run.
    #[error(transparent)]
    Request(#[from] protocol::Error),
    /// Text or a value cannot be sent as given. Nothing was sent.
    #[error(transparent)]
    Input(#[from] TextError),
    /// The port could not be opened.
    #[error("cannot open {port}: {cause}")]
    Open {
        /// Its name.
        port: String,
        /// Why not.
        cause: io::Error,
    },
    /// The connection has ended. A request that was in flight may have run.
    #[error("the connection to the screen was lost: {0}")]
    Disconnected(String),
    /// An image cannot be loaded or saved.
    #[error(transparent)]
    Flash(#[from] Obstacle),
    /// A script waited for an event in vain.
    #[error("the event did not come in time")]
    NoEvent,
    /// The screen is not as a script expects. The text says how.
    #[error("{0}")]
    Unmet(String),
}

impl Error {
    /// The status with which the screen refused, if that is what happened.
    pub fn status(&self) -> Option<Status> {
        if let Self::Request(protocol::Error::Refused(status)) = self {
            Some(*status)
        } else {
            None
        }
    }

    /// Whether a request failed because nothing answered it.
    pub fn is_silence(&self) -> bool {
        use protocol::Error::{DisplayOff, NoReply, NotSent, OutcomeUnknown};
        matches!(
            self,
            Self::Request(NoReply | OutcomeUnknown | NotSent | DisplayOff)
        )
    }

    /// What to try, in the words of the command-line tool. The link's counters tell a silent line
    /// from a noisy one.
    pub fn advice(&self, counters: Counters) -> Option<&'static str> {
        Some(match self {
            _ if self.is_silence() => return silence_advice(counters),
            Self::Request(protocol::Error::Refused(status)) => match status {
                Status::BadParameter => {
                    "check the length, and that the image has this entry: `uarttft inspect` lists them"
                }
                Status::Unsupported => {
                    "this firmware was built without that opcode: `uarttft conform` lists what it has"
                }
                Status::BadCrc => {
                    "every copy arrived damaged: check the cable, or lower the baud rate"
                }
                Status::Other(_) => "if the line echoes what is sent, add --echo",
                _ => {
                    "the image lacks this kind of entry, or the flash is blank or broken: load it with `uarttft flash`"
                }
            },
            Self::Request(protocol::Error::Unsendable(Unsendable::EndMark)) => {
                "change a value; the uarttft firmware takes it in a fixed-length command, with --force"
            }
            Self::Request(protocol::Error::Unsendable(
                Unsendable::ErasesFlash | Unsendable::HangsScreen,
            )) => "--force sends it anyway",
            Self::Open { cause, .. } => match cause.kind() {
                io::ErrorKind::PermissionDenied if cfg!(windows) => {
                    "close the other program that has the port open"
                }
                io::ErrorKind::PermissionDenied => {
                    "join the group that owns the device, often `dialout`, and log in again"
                }
                io::ErrorKind::Unsupported => {
                    "a pty has no control lines: leave out --dtr, --rts and --rts-on-send"
                }
                io::ErrorKind::ResourceBusy => "close the other program that has the port open",
                io::ErrorKind::ConnectionRefused | io::ErrorKind::TimedOut => {
                    "check that the emulator or the bridge listens there"
                }
                _ => "check the name and the cable: `uarttft ports` lists the serial ports",
            },
            Self::Disconnected(_) => "check the cable, and that the screen has power",
            Self::Flash(obstacle) => obstacle.advice(),
            _ => return None,
        })
    }
}

fn silence_advice(counters: Counters) -> Option<&'static str> {
    Some(match counters {
        Counters { echoes: 1.., .. } if counters.received == counters.echoes => {
            "only our own frames come back: check for a loop from TX to RX; on RS-485, add --echo"
        }
        Counters {
            received: 0,
            skipped: 0,
            damaged: 0,
            ..
        } => {
            "nothing comes back: check the power, that TX and RX are crossed, and the baud rate (`ping --scan`); \
             a stock screen whose panel is off answers only `display 1`"
        }
        Counters { received: 0, .. } => {
            "only junk comes back: the baud rate or the parity is probably wrong; try `ping --scan`"
        }
        Counters { damaged: 1.., .. } => {
            "frames arrive damaged: check the cable, or lower the baud rate"
        }
        _ => "the screen may be busy, or may not speak this protocol; --timeout allows it longer",
    })
}
