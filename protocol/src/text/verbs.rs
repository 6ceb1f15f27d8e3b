//! The list of all commands in the text form, for parsing, help and completion.

use alloc::{format, string::String};

use super::{Mistake, Statement, arguments::Arguments, commands, mistake, variables as var, words};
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

type Parser = fn(&mut Arguments<'_>) -> Result<Statement, Mistake>;

/// What the opcode table does not hold: name, parameters, those of the example, help, parser.
#[rustfmt::skip]
const OTHERS: &[(&str, &str, &str, &str, Parser)] = &[
    ("raw", "HEX...", "80 00", "Sends any body, adding the start, the CRC and the end mark.", commands::raw),
    ("write", "ADDRESS VALUE...", "0x2001 100 -5", "Writes consecutive 16-bit variables.", var::write),
    ("read", "ADDRESS [COUNT]", "0x2001 2", "Reads consecutive 16-bit variables.", var::read),
    ("set", "TYPE ADDRESS VALUE...", "i32 0x0200 -123456",
        "Writes variables as u16, i16, u32, i32, u64, i64, text, or text in a named encoding.", var::set),
    ("get", "TYPE ADDRESS [COUNT]", "text 0x0100 8",
        "Reads variables as a type of `set`. For text, COUNT is in words, 32 by default.", var::get),
    ("page", "[PAGE]", "1", "Shows a page, or reads which is on show.",
        |words| var::setting(words, register::PAGE, u16::MAX)),
    ("brightness", "[LEVEL]", "63", "Sets or reads the backlight register, 0 to 63.",
        |words| var::setting(words, register::BACKLIGHT, 63)),
    ("volume", "[LEVEL]", "8", "Sets or reads the volume, 0 to 16.",
        |words| var::setting(words, register::VOLUME, 16)),
    ("language", "[INDEX]", "0", "Sets or reads the language.",
        |words| var::setting(words, register::LANGUAGE, u16::MAX)),
    ("play", "SOUND [loop]", "1", "Plays a sound, counted from 1; 0 stops it.", var::play),
    ("time", "[TIME|now]", "2026-12-20T06:18:07", "Sets or reads the clock registers.", var::time),
    ("curve", "CHANNELS SAMPLE...", "0,1 100 120", "Appends samples to curves, dealing them in turn.", var::curve),
    ("clear-curve", "CHANNELS", "all", "Clears curves.", var::clear_curve),
    ("bootloader", "", "", "Restarts the screen into the vendor's bootloader, until its next power cycle.",
        |words| var::put(words, register::BOOTLOADER, register::BOOTLOADER_KEY)),
    ("flash-write", "ADDRESS HEX...", "0x100000 DE AD BE EF",
        "Writes flash, erasing a sector first if ADDRESS is its start.", var::flash_write),
    ("flash-read", "ADDRESS LENGTH", "0x400 42", "Reads up to 2048 bytes of flash.", var::flash_read),
    ("flash-check", "ADDRESS LENGTH", "0 4096", "Computes the CRC-32 of a range of flash.", var::flash_check),
    ("raw-variable", "[long] HEX...", "03 70 00 00 01",
        "Sends any body in the variable protocol, adding header, length and CRC.", var::raw),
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
pub(super) fn find(name: &str) -> Result<Parser, Mistake> {
    OTHERS
        .iter()
        .find(|other| other.0 == name)
        .map(|other| other.4)
        .ok_or_else(
            || match words::closest(name, verbs().map(|verb| verb.name)) {
                _ if words::parse_hex(name).is_ok() => {
                    mistake!("`{name}` is not a command; hex goes after `raw`")
                }
                Some(other) => mistake!("`{name}` is not a command; did you mean `{other}`?"),
                None => {
                    mistake!(
                        "`{}` is not a command",
                        name.chars().take(40).collect::<String>().escape_debug()
                    )
                }
            },
        )
}

pub(super) fn with_usage(name: &str, mistake: Mistake) -> Mistake {
    match verbs().find(|verb| verb.name == name) {
        Some(verb) => mistake!(
            "{mistake} (usage: {})",
            format!("{name} {}", verb.parameters).trim_end()
        ),
        None => mistake,
    }
}
