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
//! # Ok::<(), uarttft_protocol::text::Mistake>(())
//! ```

mod arguments;
mod commands;
mod describe;
mod encoding;
mod events;
mod statement;
mod variables;
mod verbs;
mod words;

use alloc::{string::String, sync::Arc, vec::Vec};

pub use encoding::Encoding;
pub use events::EventPattern;
pub use statement::{Reading, Statement};
pub use verbs::{Verb, verbs};
pub use words::{Hex, integer, parse_hex, split_line};

use crate::{
    DateTime, Opcode,
    variable::{Framing, register},
};

/// What is wrong with a piece of text, in words for the person who wrote it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Mistake(String);

impl Mistake {
    /// A mistake with this message.
    pub fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }
}

macro_rules! mistake {
    ($($message:tt)*) => { $crate::text::Mistake::new(alloc::format!($($message)*)) };
}
use mistake;

/// What a name can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// The first parameter of this command.
    Entry(Opcode),
    /// A picture's number, as `picture-at` takes it.
    Image,
    /// A page of the variable protocol.
    Page,
    /// A variable's address.
    Variable,
}

/// What a screen's project knows and the wire does not say.
pub trait Project: Send + Sync {
    /// The names of one kind, each with its number.
    fn names(&self, subject: Subject) -> Vec<(&str, u16)>;

    /// How a text field takes its text.
    fn field_encoding(&self, _opcode: Opcode, _entry: u8) -> Option<Encoding> {
        None
    }

    /// Whether a text field's font has a character.
    fn field_has(&self, _opcode: Opcode, _entry: u8, _character: char) -> bool {
        true
    }

    /// How the text at a variable's address is encoded.
    fn variable_encoding(&self, _address: u16) -> Option<Encoding> {
        None
    }

    /// How many words the variable at an address has.
    fn variable_words(&self, _address: u16) -> Option<u16> {
        None
    }
}

/// All that turning text into frames, and back, depends on. Start from the default and change fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct Dialect {
    /// How the variable protocol is framed.
    pub framing: Framing,
    /// Where the system registers are.
    pub register_base: u16,
    /// The encoding of all text, whatever the project says. With neither, it is GB2312.
    pub encoding: Option<Encoding>,
    /// The source of names.
    pub project: Option<Arc<dyn Project>>,
    /// What `now` stands for.
    pub clock: Option<fn() -> DateTime>,
}

impl Default for Dialect {
    fn default() -> Self {
        Self {
            framing: Framing::DEFAULT,
            register_base: register::BASE,
            encoding: None,
            project: None,
            clock: None,
        }
    }
}

impl Dialect {
    /// Reads one command, of which a shell has already split the words and removed the quotes.
    pub fn parse(&self, words: &[impl AsRef<str>]) -> Result<Statement, Mistake> {
        let words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
        let (verb, rest) = words
            .split_first()
            .ok_or_else(|| mistake!("there is no command"))?;
        let verb = verb.to_ascii_lowercase();
        let mut arguments = arguments::Arguments::new(self, rest);
        let statement = match Opcode::from_name(&verb).and_then(Opcode::row) {
            Some(row) => commands::parse(row, &mut arguments),
            None => verbs::find(&verb)?(&mut arguments),
        };
        statement
            .and_then(|statement| arguments.finish(statement))
            .map_err(|mistake| verbs::with_usage(&verb, mistake))
    }

    /// Reads one command from a line, which may have quotes and a `#` comment.
    pub fn parse_line(&self, line: &str) -> Result<Statement, Mistake> {
        self.parse(&split_line(line)?)
    }

    /// Reads a number up to FFFFh, or a name that stands for one.
    pub fn number(&self, subject: Subject, word: &str) -> Result<u16, Mistake> {
        arguments::Arguments::new(self, &[word]).named("the value", subject, u16::MAX)
    }

    /// The bytes that make an entry of a text, number or QR command show `text`.
    pub fn encode_field(&self, opcode: Opcode, entry: u8, text: &str) -> Result<Vec<u8>, Mistake> {
        commands::encode_field(self, opcode, entry, text)
    }

    /// The encoding of the text at a variable's address.
    pub fn variable_encoding(&self, address: u16) -> Encoding {
        let known = || self.project.as_ref()?.variable_encoding(address);
        self.encoding.or_else(known).unwrap_or(Encoding::Gb2312)
    }

    /// The bytes that put `text` in the variable at an address, and not in the one after it.
    pub fn encode_variable(
        &self,
        address: u16,
        text: &str,
        encoding: Encoding,
    ) -> Result<Vec<u8>, Mistake> {
        let mut bytes = encoding.encode_words(text)?;
        let room = self
            .variable_words(address)
            .map_or(usize::MAX, |words| 2 * usize::from(words));
        // Text that fills its variable needs no terminator.
        if bytes.iter().skip(room).any(|&byte| byte != 0) {
            let length = encoding.encode(text)?.len();
            return Err(mistake!(
                "the text is too long: {length} bytes, and the variable holds {room}"
            ));
        }
        bytes.truncate(room);
        Ok(bytes)
    }

    fn variable_words(&self, address: u16) -> Option<u16> {
        self.project.as_ref()?.variable_words(address)
    }

    fn field_encoding(&self, opcode: Opcode, entry: u8) -> Encoding {
        let large = (Opcode::LARGE_TEXT..=Opcode::LARGE_TEXT4).contains(&opcode);
        let known = || self.project.as_ref()?.field_encoding(opcode, entry);
        match (opcode, self.encoding.or_else(known)) {
            (Opcode::NUMBER | Opcode::PICTURE_NUMBER, _) => Encoding::Ascii,
            (_, None | Some(Encoding::Gb2312)) if large => Encoding::Gb2312Wide,
            (_, Some(encoding)) => encoding,
            (Opcode::QR, None) => Encoding::Utf8,
            (_, None) => Encoding::Gb2312,
        }
    }
}
