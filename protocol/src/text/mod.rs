//! The text form: `bar 0 62` on a command line, in a script, in the shell and in `decode`'s output.
//!
//! ```
//! use uarttft_protocol::{Direction, Frame, text::{Dialect, Hex}};
//!
//! let dialect = Dialect::default();
//! let statement = dialect.parse_line("bar 0 62  # full scale")?;
//! let bytes = &statement.frames()[0];
//! assert_eq!(Hex(bytes).to_string(), "AA B0 00 00 3E 26 4C E4 1B 11 EE");
//!
//! let frame = Frame::new(bytes, dialect.framing).unwrap();
//! assert_eq!(dialect.describe(frame, Direction::FromHost), "bar 0 62");
//! # Ok::<(), uarttft_protocol::text::TextError>(())
//! ```
//!
//! A [`Dialect`] holds what the words depend on. With a [`Project`] it also takes names and real
//! values, as in `set power 7.4`, and knows each [`Variable`].

mod access;
mod arguments;
mod commands;
mod describe;
mod dialect;
mod encoding;
mod error;
mod events;
mod flash;
mod project;
mod reading;
mod registers;
mod statement;
mod variable;
mod verbs;
mod words;

pub use dialect::Dialect;
pub use encoding::Encoding;
pub use error::TextError;
/// Another name for [`TextError`].
pub use error::TextError as Mistake;
pub use events::EventPattern;
pub use project::{Popup, Project, Subject};
pub use reading::{Decimal, Reading};
pub use statement::Statement;
pub use variable::{Glyphs, Kind, Number, Text, Variable};
pub use verbs::{Verb, verbs};
pub use words::{Hex, integer, parse_hex, split_line};

use error::text_error as error;
