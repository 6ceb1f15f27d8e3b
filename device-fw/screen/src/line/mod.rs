//! The line: bytes on their way to becoming frames, and frames on their way out.

mod inbox;
mod outbox;
mod port;
mod rtu;

pub use inbox::Inbox;
pub(crate) use outbox::{DEFAULT_BAUD_RATE, Host, Link, Outbox, UART};
pub(crate) use port::{Port, Receiver};
