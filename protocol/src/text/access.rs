//! Reading and writing variables in the text form: `read`, `write`, `get` and `set`.

use alloc::{boxed::Box, string::String, vec::Vec};

use super::{
    Dialect, Encoding, Kind, Popup, Statement, Subject, TextError, Variable,
    arguments::{Arguments, Parsed},
    error,
    statement::Format,
};
use crate::variable::{Channels, Request, register, typed::followers};

/// How many words of text `get` reads when nobody knows the variable's length.
const USUAL_TEXT_WORDS: u16 = 32;

/// The TYPE that `get` and `set` may be given.
#[derive(Clone, Copy)]
enum Type {
    Integer {
        bytes: usize,
        signed: bool,
    },
    /// Without an encoding, it is the variable's own.
    Text(Option<Encoding>),
}

impl Type {
    fn from_name(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let signed = name.starts_with('i');
        Some(match name.as_str() {
            "u16" | "i16" => Self::Integer { bytes: 2, signed },
            "u32" | "i32" => Self::Integer { bytes: 4, signed },
            "u64" | "i64" => Self::Integer { bytes: 8, signed },
            "text" => Self::Text(None),
            _ => Self::Text(Some(name.parse().ok()?)),
        })
    }

    /// Takes the next word if it is a type. A variable may be named like one: it is meant if no
    /// more than `after` words follow.
    fn take(arguments: &mut Arguments<'_>, after: usize) -> Option<Self> {
        let word = arguments.peek()?;
        let found = Self::from_name(word)?;
        if arguments.len() <= 1 + after && arguments.dialect.declared(word).is_some() {
            return None;
        }
        arguments.word("TYPE").ok().map(|_| found)
    }

    /// Refuses a type that would tear the variable's value apart, or mix it with its neighbour's.
    fn check(self, variable: &Variable) -> Result<(), TextError> {
        let fits = match (self, &variable.kind) {
            (Self::Integer { bytes, .. }, Kind::Number(number)) => {
                bytes == 2 * usize::from(number.integer.words())
            }
            (Self::Integer { bytes, .. }, _) => return variable.check_room(bytes / 2),
            (Self::Text(_), kind) => matches!(kind, Kind::Text(_) | Kind::Words),
        };
        let (name, own) = (&variable.name, variable.type_name());
        let wrong = || error!("`{name}` has the type {own}; a name needs no TYPE before it");
        fits.then_some(()).ok_or_else(wrong)
    }
}

fn check_span(address: u16, words: usize) -> Result<u16, TextError> {
    let fits = u16::try_from(words)
        .ok()
        .filter(|_| usize::from(address) + words <= 0x1_0000);
    fits.ok_or_else(|| error!("{words} words from {address:#06X} run past the last address"))
}

pub(super) fn store(dialect: &Dialect, address: u16, data: &[u8]) -> Parsed {
    check_span(address, data.len() / 2)?;
    Ok(match Channels::from_mask(address as u8) {
        Some(channels) if address == channels.append_address() => {
            Statement::new(dialect.framing, Request::appends(channels, data))
        }
        _ => Statement::new(dialect.framing, Request::writes(address, data)),
    })
}

pub(super) fn fetch(dialect: &Dialect, address: u16, words: usize, format: Format) -> Parsed {
    let reads = Request::reads(address, check_span(address, words)?);
    Ok(Statement {
        format,
        ..Statement::new(dialect.framing, reads)
    })
}

/// Writes a variable, and then the words that follow it.
fn update(dialect: &Dialect, variable: &Variable, data: &[u8]) -> Parsed {
    variable.check_room(data.len() / 2)?;
    let mut statement = store(dialect, variable.address, data)?;
    let stored = match &variable.kind {
        Kind::Number(number) => number.integer.read(data),
        _ => data
            .first_chunk()
            .map(|&word| u16::from_be_bytes(word).into()),
    };
    let mirrors = if stored.is_some() {
        &variable.mirrors[..]
    } else {
        &[]
    };
    let (stored, base) = (stored.unwrap_or(0), dialect.register_base);
    for (address, word) in followers(stored, mirrors, variable.refresh, base) {
        statement
            .frames
            .extend(store(dialect, address, &word)?.frames);
    }
    Ok(statement)
}

pub(super) fn set_variable(dialect: &Dialect, variable: &Variable, value: &str) -> Parsed {
    let is_popup = |popup: &Popup| popup.name.eq_ignore_ascii_case(value);
    if variable.address == dialect.register(register::PAGE) && dialect.popups().iter().any(is_popup)
    {
        return Err(error!(
            "`{value}` is a pop-up: open it with `popup {value}`"
        ));
    }
    let shares_word =
        |other: &&Variable| other.address == variable.address && other.name != variable.name;
    if let Some(other) = dialect.variables().iter().find(shares_word) {
        let (name, other) = (variable.label(), other.label());
        return Err(error!(
            "`{name}` shares its word with `{other}`, and a frame cannot change one byte: set both with `write {name} 0xHHLL`"
        ));
    }
    update(dialect, variable, &variable.parse(value)?)
}

pub(super) fn get_variable(dialect: &Dialect, variable: &Variable) -> Parsed {
    let format = Format::Declared(Box::new(variable.clone()));
    fetch(dialect, variable.address, variable.words.into(), format)
}

/// One or more integers of `bytes` each. With no `signed`, either reading of the bits will do.
pub(super) fn integers(
    arguments: &mut Arguments<'_>,
    bytes: usize,
    signed: Option<bool>,
) -> Result<Vec<u8>, TextError> {
    let half = 1i128 << (8 * bytes - 1);
    let range = match signed {
        Some(true) => -half..=half - 1,
        Some(false) => 0..=2 * half - 1,
        None => -half..=2 * half - 1,
    };
    let mut data = Vec::new();
    while data.is_empty() || !arguments.is_empty() {
        let value = arguments.integer("VALUE", range.clone())?;
        data.extend_from_slice(&value.to_be_bytes()[16 - bytes..]);
    }
    Ok(data)
}

fn count(arguments: &mut Arguments<'_>, default: u16) -> Result<usize, TextError> {
    if arguments.is_empty() {
        return Ok(default.into());
    }
    arguments.integer("COUNT", 1..=u16::MAX).map(usize::from)
}

/// An address, and the variable if it was given by its name. A bare address is taken as it is.
fn place(arguments: &mut Arguments<'_>) -> Result<(u16, Option<Variable>), TextError> {
    let named = arguments
        .peek()
        .and_then(|word| arguments.dialect.declared(word));
    let address = arguments.named("ADDRESS", Subject::Variable, u16::MAX)?;
    Ok((address, named))
}

pub(super) fn write(arguments: &mut Arguments<'_>) -> Parsed {
    let (address, named) = place(arguments)?;
    // One value for a wider number means the number, and not its high word.
    let bytes = match named.map(|variable| variable.kind) {
        Some(Kind::Number(number)) if arguments.len() == 1 => 2 * number.integer.words(),
        _ => 2,
    };
    let data = integers(arguments, bytes.into(), None)?;
    store(arguments.dialect, address, &data)
}

pub(super) fn read(arguments: &mut Arguments<'_>) -> Parsed {
    match place(arguments)? {
        (_, Some(variable)) if arguments.is_empty() => get_variable(arguments.dialect, &variable),
        (address, _) => fetch(
            arguments.dialect,
            address,
            count(arguments, 1)?,
            Format::WORD,
        ),
    }
}

pub(super) fn set(arguments: &mut Arguments<'_>) -> Parsed {
    let dialect = arguments.dialect;
    let Some(given) = Type::take(arguments, 1) else {
        let variable = dialect.variable(arguments.word("VARIABLE")?)?;
        return set_variable(dialect, &variable, &value(arguments)?);
    };
    let (address, named) = place(arguments)?;
    named
        .iter()
        .try_for_each(|variable| given.check(variable))?;
    let data = match given {
        Type::Integer { bytes, signed } => integers(arguments, bytes, Some(signed))?,
        Type::Text(encoding) => {
            let encoding = encoding.unwrap_or_else(|| dialect.variable_encoding(address));
            dialect.encode_variable(address, &value(arguments)?, encoding)?
        }
    };
    match named {
        Some(variable) => update(dialect, &variable, &data),
        None => store(dialect, address, &data),
    }
}

fn value(arguments: &mut Arguments<'_>) -> Result<String, TextError> {
    if arguments.is_empty() {
        return Err(error!("the value is missing; \"\" is an empty text"));
    }
    Ok(arguments.rest())
}

pub(super) fn get(arguments: &mut Arguments<'_>) -> Parsed {
    let dialect = arguments.dialect;
    let Some(given) = Type::take(arguments, 0) else {
        return get_variable(dialect, &dialect.variable(arguments.word("VARIABLE")?)?);
    };
    let (address, named) = place(arguments)?;
    // With a COUNT, the reader has asked for a run of words, whoever owns them.
    if let Some(variable) = named.filter(|_| arguments.is_empty()) {
        given.check(&variable)?;
    }
    let (words, format) = match given {
        Type::Integer { bytes, signed } => (
            count(arguments, 1)? * bytes / 2,
            Format::Integer { bytes, signed },
        ),
        Type::Text(encoding) => (
            count(
                arguments,
                dialect.variable_words(address).unwrap_or(USUAL_TEXT_WORDS),
            )?,
            Format::Text(encoding.unwrap_or_else(|| dialect.variable_encoding(address))),
        ),
    };
    fetch(dialect, address, words, format)
}
