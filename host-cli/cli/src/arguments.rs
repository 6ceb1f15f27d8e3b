//! The command line. Each command of the text form is a subcommand, made from the library's list.

use std::ffi::OsString;

use clap::{Arg, Args, CommandFactory, FromArgMatches, Parser, Subcommand};
use uarttft::text::{Verb, verbs};

use crate::{host, line::Line, options::Options};

/// Hides a leading `-` from clap. No real argument can hold this character.
const SHIELD: char = '\0';

/// Drive, author, emulate and load Levetop serial screens.
#[derive(Parser)]
#[command(
    name = "uarttft",
    version,
    arg_required_else_help = true,
    after_help = "\
A screen's own commands go straight after the options; `uarttft commands` lists them.

Examples:
  uarttft demo
  uarttft --port emulator picture 0
  uarttft --port /dev/ttyUSB0 bar 0 62
  uarttft --port /dev/ttyUSB0 raw 80 00

Exit status: 0 done, 1 the screen refused or a check failed, 2 bad usage or input, 3 link failure."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: Options,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    #[cfg(feature = "emulator")]
    #[command(flatten)]
    Emulate(crate::emulate::Command),
    #[command(flatten)]
    Host(host::Command),
    #[cfg(feature = "author")]
    #[command(flatten)]
    Author(crate::author::Command),
    /// The words of a command in the text form.
    #[command(skip)]
    Verb(Vec<String>),
}

/// The whole command line. The text form has too many commands to list in the first help.
pub(crate) fn grammar(list_verbs: bool) -> clap::Command {
    let line = Line::augment_args(clap::Command::new(""));
    let hide_line_options = |command: clap::Command| {
        if host::Command::has_subcommand(command.get_name()) || command.get_name() == "conform" {
            return command;
        }
        let is_new = |option: &&Arg| {
            command
                .get_arguments()
                .all(|own| own.get_id() != option.get_id())
        };
        let hidden: Vec<Arg> = line
            .get_arguments()
            .filter(is_new)
            .map(|option| option.clone().hide(true))
            .collect();
        command.args(hidden)
    };
    let verbs = verbs().filter(|verb| !host::Command::has_subcommand(verb.name));
    Arguments::command()
        .mut_subcommands(hide_line_options)
        .subcommands(verbs.map(|verb| subcommand(verb).hide(!list_verbs)))
}

fn subcommand(verb: Verb) -> clap::Command {
    let opcode = verb
        .opcode
        .map(|opcode| format!(" Opcode {:02X}.", opcode.0))
        .unwrap_or_default();
    clap::Command::new(verb.name)
        .about(format!("{}{opcode}", verb.help))
        .override_usage(format!(
            "uarttft --port PORT {} {}",
            verb.name, verb.parameters
        ))
        .after_help(format!(
            "Example:\n  uarttft --port emulator {}",
            verb.example
        ))
        .arg(
            Arg::new("words")
                .num_args(0..)
                .value_parser(word)
                .hide(true),
        )
}

/// A word of the text form.
pub(crate) fn word(text: &str) -> Result<String, std::convert::Infallible> {
    Ok(text.trim_start_matches(SHIELD).into())
}

/// Lets `-5` and `"-5 °C"` pass as words, while `--json` after them is still an option.
fn shield(argument: OsString) -> OsString {
    match argument.to_str() {
        Some(text) if matches!(text.as_bytes(), [b'-', b'0'..=b'9' | b'.' | b' ', ..]) => {
            format!("{SHIELD}{text}").into()
        }
        _ => argument,
    }
}

/// Exits on bad usage, and after printing help.
pub(crate) fn parse() -> (Options, Command) {
    let arguments: Vec<OsString> = std::env::args_os().collect();
    let is_verb = |argument: &OsString| verbs().any(|verb| argument == verb.name);
    let first_word = arguments
        .iter()
        .position(is_verb)
        .unwrap_or(arguments.len());
    let shielded = arguments
        .into_iter()
        .enumerate()
        .map(|(at, it)| if at > first_word { shield(it) } else { it });
    let matches = grammar(false).get_matches_from(shielded);
    let command = match matches.subcommand() {
        Some((verb, rest)) if !Command::has_subcommand(verb) => {
            let words = rest
                .get_many::<String>("words")
                .into_iter()
                .flatten()
                .cloned();
            Ok(Command::Verb(
                [verb.into()].into_iter().chain(words).collect(),
            ))
        }
        _ => Command::from_arg_matches(&matches),
    };
    command
        .and_then(|command| Ok((Options::from_arg_matches(&matches)?, command)))
        .unwrap_or_else(|error| error.exit())
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_two_commands_or_options_clash() {
        super::grammar(true).debug_assert();
    }

    #[test]
    fn every_command_has_an_example_in_its_help() {
        for command in super::grammar(true).get_subcommands() {
            let help = command
                .get_after_help()
                .map(ToString::to_string)
                .unwrap_or_default();
            assert!(
                help.contains("uarttft ") && help.contains(command.get_name()),
                "{}",
                command.get_name()
            );
        }
    }
}
