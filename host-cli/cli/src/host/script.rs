//! `run`.

use std::{io::Read, ops::ControlFlow, path::PathBuf, time::Instant};

use serde_json::json;
use uarttft::{
    Reply, Screen,
    script::{self, LineError, Outcome, Script},
};

use super::show;
use crate::{
    failure::{Failure, Result},
    options::Options,
    output,
};

pub(super) const HELP: &str = "\
A script has one command a line; `uarttft commands` lists them. It is checked before anything is sent.
  # A comment
  picture 0
  wait 250ms
  wait-for button 0 released within 30s

Example:
  uarttft --port /dev/ttyUSB0 run start.txt --window 16";

/// How many wrong lines are shown.
const MOST_ERRORS: usize = 20;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The file, or - for standard input
    script: PathBuf,
    /// How many commands may await their replies at once
    #[arg(long, short, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..))]
    window: u8,
}

pub(super) async fn run(arguments: &Arguments, options: &Options) -> Result {
    let (path, mut settings) = (&arguments.script, options.settings()?);
    let mut file = Vec::new();
    super::decode::open(path)?
        .take(script::MAX_LENGTH as u64 + 1)
        .read_to_end(&mut file)
        .map_err(|error| Failure::file(path, error))?;
    let place = |error: &LineError| format!("{}, line {}", path.display(), error.line);
    let script = Script::parse(&file, &settings).map_err(|errors| {
        for error in errors.iter().take(MOST_ERRORS) {
            Failure::of(&error.error, Default::default())
                .at(place(error))
                .tell();
        }
        let lines = if errors.len() == 1 {
            "1 line is".into()
        } else {
            format!("{} lines are", errors.len())
        };
        Failure::input(format_args!("{lines} wrong, so nothing was sent"))
    })?;
    (settings.link.window, settings.link.framing) = (arguments.window, script.framing());
    let screen = options.connect(settings).await?;
    let start = Instant::now();
    let count = execute(&script, &screen, options, None, place).await?;
    let resent = screen.counters().resent;
    let trouble = if resent > 0 {
        format!(", going back {resent} times to send again")
    } else {
        String::new()
    };
    let commands = if count == 1 { "command" } else { "commands" };
    output::note(format_args!(
        "ran {count} {commands} in {:.3} s{trouble}",
        start.elapsed().as_secs_f64()
    ));
    Ok(())
}

/// Prints what each line gives back, and gives the number of commands. A `shell_line` is also told
/// "done", and leaves events to the shell.
pub(super) async fn execute(
    script: &Script,
    screen: &Screen,
    options: &Options,
    shell_line: Option<usize>,
    place: impl Fn(&LineError) -> String,
) -> Result<usize> {
    let (mut count, mut printed, confirm) = (0, Ok(()), shell_line.is_some());
    let print = |line: usize, source: &str, outcome: Outcome| {
        let line = shell_line.unwrap_or(line);
        count += usize::from(matches!(outcome, Outcome::Answered(_)));
        printed = match outcome {
            Outcome::Answered(answer) if options.json => {
                let mut object = show::answer_json(&answer);
                object["line"] = line.into();
                output::line(object)
            }
            Outcome::Answered(answer)
                if confirm
                    || !matches!(answer.response.reply(), Reply::Done | Reply::Unconfirmed) =>
            {
                output::line(show::answer(&answer, source, screen.dialect()))
            }
            Outcome::Heard(event) if !confirm => {
                options.print(&event, json!({ "line": line, "event": event.to_string() }))
            }
            Outcome::Trouble(event) if !confirm => {
                output::note(format_args!(
                    "warning: line {line}: {}",
                    show::trouble(&event)
                ));
                Ok(())
            }
            _ => Ok(()),
        };
        if printed.is_ok() {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    };
    if let Err(error) = script.run(screen, print).await {
        print_failure(&error.error, shell_line.unwrap_or(error.line), options)?;
        return Err(Failure::on(screen, &error.error).at(place(&error)));
    }
    printed.map(|()| count)
}

/// With `--json`, a line that fails has an object too.
pub(super) fn print_failure(error: &uarttft::Error, line: usize, options: &Options) -> Result {
    let mut object = show::error_json(error);
    object["line"] = line.into();
    if options.json {
        output::line(object)
    } else {
        Ok(())
    }
}
