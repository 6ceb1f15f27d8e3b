//! Drivers for hosts that are microcontrollers. They allocate nothing.
//!
//! | Driver | Over | Waits by |
//! |---|---|---|
//! | [`Screen::send`] | `embedded-io` | blocking |
//! | [`Screen::start`] and [`Screen::poll`] | `embedded-io` | never: call it from your loop |
//! | `AsyncScreen` (feature `async`) | `embedded-io-async` | `await` |
//! | [`I2cScreen`] | `embedded-hal` | blocking |
//!
//! The serial drivers keep one request in flight, and queue the events that arrive meanwhile. They
//! take the time from a closure that counts milliseconds, and may wrap.
//!
//! ```
//! use embedded_io::{Read, ReadReady, Write};
//! use uarttft_protocol::{Command, Config, Event, mcu::{Failure, Screen}};
//!
//! fn run<U: Read + ReadReady + Write>(uart: U, millis: fn() -> u32) -> Result<(), Failure<U::Error>> {
//!     let mut screen = Screen::new(uart, millis, Config::DEFAULT);
//!     screen.send(Command::Slider { entry: 0 })?;
//!     loop {
//!         if let Some(Event::Slider { percent, .. }) = screen.next_event()? {
//!             screen.send(Command::Bar { entry: 0, length: percent.into() })?;
//!         }
//!     }
//! }
//! ```

#[cfg(feature = "async")]
mod asynch;
mod blocking;
mod events;
mod i2c;
mod session;

#[cfg(feature = "async")]
pub use asynch::AsyncScreen;
pub use blocking::Screen;
pub use i2c::I2cScreen;

use crate::{
    Error,
    variable::{MAX_READ_WORDS, typed::InvalidValue},
};

/// The longest frame, each way, that a driver made with `new` handles: 103 bytes of text or 51
/// words. `with_capacity` takes any other; 258 is enough for all but the flash commands.
pub const DEFAULT_CAPACITY: usize = 112;

/// How many bytes of a variable go in one frame of at most `capacity` bytes.
fn piece(capacity: usize) -> usize {
    /// The reply to a read has a header, a length, a command, an address, a count and a CRC.
    const OVERHEAD: usize = 10;
    2 * (capacity.saturating_sub(OVERHEAD) / 2).clamp(1, MAX_READ_WORDS)
}

/// Why a call to a driver failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Failure<E> {
    /// The request did not succeed.
    #[error(transparent)]
    Request(#[from] Error),
    /// The port reported an error. The driver can go on being used.
    #[error("the port failed")]
    Port(E),
    /// The port has reached its end.
    #[error("the port is closed")]
    Closed,
    /// The last request has not finished.
    #[error("the last request has not finished")]
    Busy,
    /// The value does not suit the variable. If it was to be written, nothing was sent.
    #[error(transparent)]
    Value(#[from] InvalidValue),
}
