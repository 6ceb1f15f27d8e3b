//! The list of all commands in the text form, for parsing, help and completion.

use alloc::{format, string::String, vec::Vec};

use super::{
    Dialect, Statement, TextError, Variable, access,
    arguments::{Arguments, Parsed},
    commands, error, flash, registers, words,
};
use crate::{
    Opcode,
    command::{
        field::Kind,
        row::{Parameter, Row},
    },
    variable::register,
};

/// A command of the text form, as help shows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verb {
    /// Its first word.
    pub name: &'static str,
    /// What follows, as in `ENTRY LENGTH`.
    pub parameters: String,
    /// What it does.
    pub help: &'static str,
    /// A whole line that uses it.
    pub example: String,
    /// Its opcode, if it is a row of the command protocol's table.
    pub opcode: Option<Opcode>,
}

impl Dialect {
    /// Reads one command, of which a shell has already split the words and removed the quotes.
    pub fn parse(&self, words: &[impl AsRef<str>]) -> Result<Statement, TextError> {
        let words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
        let (verb, rest) = words
            .split_first()
            .ok_or_else(|| error!("there is no command"))?;
        let verb = verb.to_ascii_lowercase();
        let mut arguments = Arguments::new(self, rest);
        let statement = match Opcode::from_name(&verb).and_then(Opcode::row) {
            Some(row) => commands::parse(row, &mut arguments),
            None => find(&verb)?(&mut arguments),
        };
        statement
            .and_then(|statement| arguments.finish(statement))
            .map_err(|cause| with_usage(&verb, cause))
    }

    /// Reads one command from a line, which may have quotes and a `#` comment.
    pub fn parse_line(&self, line: &str) -> Result<Statement, TextError> {
        self.parse(&words::split_line(line)?)
    }

    /// The writes that give a variable a value, which is written as [`Variable::parse`] takes it.
    pub fn set(&self, variable: &Variable, value: &str) -> Result<Statement, TextError> {
        access::set_variable(self, variable, value)
    }

    /// The reads that fetch a variable, and whose [`Statement::reading`] is its value.
    pub fn get(&self, variable: &Variable) -> Result<Statement, TextError> {
        access::get_variable(self, variable)
    }
}

type Parser = fn(&mut Arguments<'_>) -> Parsed;

/// What the opcode table does not hold: name, parameters, those of the example, help, parser.
#[rustfmt::skip]
const OTHERS: &[(&str, &str, &str, &str, Parser)] = &[
    ("raw", "HEX...", "80 00", "Sends any body, adding the start, the CRC and the end mark.", commands::raw),
    ("write", "ADDRESS VALUE...", "0x2001 100 -5", "Writes consecutive 16-bit variables.", access::write),
    ("read", "ADDRESS [COUNT]", "0x2001 2", "Reads consecutive 16-bit variables.", access::read),
    ("set", "[TYPE] VARIABLE VALUE...", "i32 0x0200 -123456",
        "Sets a variable by its name, as in `set power 7.4`. An address that the project does not know needs a TYPE: \
         u16, i16, u32, i32, u64, i64, text, or the name of an encoding.", access::set),
    ("get", "[TYPE] VARIABLE [COUNT]", "text 0x0100 8",
        "Reads a variable by its name, or an address as a TYPE of `set`. For text, COUNT is in words. \
         `get page` and `get language` give names.", access::get),
    ("page", "[PAGE]", "1", "Shows a page, or reads which is on show.",
        |words| registers::setting(words, register::PAGE, u16::MAX)),
    ("popup", "POPUP", "1", "Opens a pop-up of a page project, by its name or its code.", registers::popup),
    ("close-popup", "[POPUP]", "2",
        "Closes the pop-up of a page project. Without the project, give the code that closes it.", registers::close_popup),
    ("brightness", "[LEVEL]", "63", "Sets or reads the backlight register, 0 to 63.",
        |words| registers::setting(words, register::BACKLIGHT, 63)),
    ("volume", "[LEVEL]", "8", "Sets or reads the volume, 0 to 16.",
        |words| registers::setting(words, register::VOLUME, 16)),
    ("language", "[LANGUAGE]", "0", "Picks a language by its name or its index, or reads the index.",
        |words| registers::setting(words, register::LANGUAGE, u16::MAX)),
    ("play", "SOUND [loop]", "1", "Plays a sound, counted from 1; 0 stops it.", registers::play),
    ("time", "[TIME|now]", "2026-12-20T06:18:07", "Sets or reads the clock registers.", registers::time),
    ("curve", "CHANNELS SAMPLE...", "0,1 100 120", "Appends samples to curves, dealing them in turn.", registers::curve),
    ("clear-curve", "CHANNELS", "all", "Clears curves.", registers::clear_curve),
    ("bootloader", "", "", "Restarts the screen into the vendor's bootloader, until its next power cycle.",
        |words| registers::put(words, register::BOOTLOADER, register::BOOTLOADER_KEY)),
    ("flash-write", "ADDRESS HEX...", "0x100000 DE AD BE EF",
        "Writes flash, erasing a sector first if ADDRESS is its start.", flash::write),
    ("flash-read", "ADDRESS LENGTH", "0x400 42", "Reads up to 2048 bytes of flash.", flash::read),
    ("flash-check", "ADDRESS LENGTH", "0 4096", "Computes the CRC-32 of a range of flash.", flash::check),
    ("raw-variable", "[long] HEX...", "03 70 00 00 01",
        "Sends any body in the variable protocol, adding header, length and CRC.", flash::raw),
];

/// Every command: the opcode table's, then `raw`, then the variable protocol's.
pub fn verbs() -> impl Iterator<Item = Verb> {
    let other = |&(name, parameters, example, help, _): &(_, &str, &str, _, _)| Verb {
        name,
        parameters: parameters.into(),
        help,
        example: format!("{name} {example}").trim_end().into(),
        opcode: None,
    };
    Opcode::ROWS
        .iter()
        .map(from_row)
        .chain(OTHERS.iter().map(other))
}

fn from_row(row: &Row) -> Verb {
    let (mut parameters, mut example) = (String::new(), String::from(row.name));
    for &Parameter { name, kind } in row.parameters {
        let (shown, sample) = match (kind, name) {
            (Kind::Point, _) => ("X Y", "100 50"),
            (Kind::Time, _) => ("[TIME|now]", "2026-12-20T06:18:07"),
            (_, "digits") => (name, "12.5"),
            (Kind::Text, _) => (name, "\"Hello\""),
            (_, "kind") => (name, "gif"),
            (_, "length" | "angle" | "sweep") => (name, "62"),
            (_, "level") => (name, "15"),
            (_, "on" | "show" | "mode" | "shape") => (name, "1"),
            _ => (name, "0"),
        };
        parameters += &format!(
            " {}",
            if shown == name {
                shown.to_ascii_uppercase()
            } else {
                shown.into()
            }
        );
        example.extend([" ", sample]);
    }
    Verb {
        name: row.name,
        parameters: parameters.trim_start().into(),
        help: row.help,
        example,
        opcode: Some(row.opcode),
    }
}

/// The parser of a verb that is not in the opcode table.
fn find(name: &str) -> Result<Parser, TextError> {
    OTHERS
        .iter()
        .find(|other| other.0 == name)
        .map(|other| other.4)
        .ok_or_else(
            || match words::closest(name, verbs().map(|verb| verb.name)) {
                _ if words::parse_hex(name).is_ok() => {
                    error!("`{name}` is not a command; hex goes after `raw`")
                }
                Some(other) => error!("`{name}` is not a command; did you mean `{other}`?"),
                None => {
                    error!(
                        "`{}` is not a command",
                        name.chars().take(40).collect::<String>().escape_debug()
                    )
                }
            },
        )
}

fn with_usage(name: &str, cause: TextError) -> TextError {
    match verbs().find(|verb| verb.name == name) {
        Some(verb) => error!(
            "{cause} (usage: {})",
            format!("{name} {}", verb.parameters).trim_end()
        ),
        None => cause,
    }
}
