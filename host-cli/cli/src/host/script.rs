//! `run`.

use std::{io::Read, ops::ControlFlow, path::PathBuf};

use serde_json::json;
use tokio::time::Instant;
use uarttft::{
    Reply, Screen,
    script::{self, LineError, Outcome, Script},
};

use super::show;
use crate::{
    failure::{Failure, Result},
    names,
    options::Options,
    output,
};

pub(super) const HELP: &str = "\
A script has one command a line; `uarttft commands` lists them. It is checked before anything is sent.
  # A comment
  picture 0
  wait 250ms
  wait-for button 0 released within 30s
  expect limit 20

On the emulator, a script runs on virtual time, and can also touch the panel and look at it.
  tap X Y                   or a widget's name, caption or variable; `for 2s` holds it
  drag X Y X Y
  type TEXT                 on the open keypad
  screenshot FILE.png
  expect-screen FILE.png

Examples:
  uarttft --port /dev/ttyUSB0 run start.txt --window 16
  uarttft --port emulator:my-screen run my-screen/test.txt";

/// How many wrong lines are shown.
const MOST_ERRORS: usize = 20;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The file, or - for standard input
    script: PathBuf,
    /// How many commands may await their replies at once
    #[arg(long, short, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..))]
    window: u8,
    /// Accept what the screen shows at each `expect-screen`, and save it
    #[cfg(feature = "emulator")]
    #[arg(long)]
    update: bool,
}

impl Arguments {
    fn place(&self, error: &LineError) -> String {
        format!("{}, line {}", self.script.display(), error.line)
    }

    fn failure(&self, error: &LineError) -> Failure {
        Failure::of(&error.error, Default::default()).at(self.place(error))
    }

    /// Checks every line, and gives the link the settings that the script needs.
    fn parse(
        &self,
        file: &[u8],
        settings: &mut uarttft::Options,
    ) -> std::result::Result<Script, WrongLines> {
        let wrong =
            |errors: Vec<_>| WrongLines(errors.iter().map(|error| self.failure(error)).collect());
        let script = Script::parse(file, settings).map_err(wrong)?;
        (settings.link.window, settings.link.framing) = (self.window, script.framing());
        Ok(script)
    }
}

/// They are printed only on becoming a [`Failure`], since the screen's own names may yet mend them.
struct WrongLines(Vec<Failure>);

impl From<WrongLines> for Failure {
    fn from(WrongLines(failures): WrongLines) -> Self {
        let lines = match failures.len() {
            1 => "1 line is".into(),
            count => format!("{count} lines are"),
        };
        for failure in failures.into_iter().take(MOST_ERRORS) {
            failure.tell();
        }
        Self::input(format_args!("{lines} wrong, so nothing was sent"))
    }
}

pub(super) async fn run(arguments: &Arguments, options: &Options) -> Result {
    let (path, mut file) = (&arguments.script, Vec::new());
    super::decode::open(path)?
        .take(script::MAX_LENGTH as u64 + 1)
        .read_to_end(&mut file)
        .map_err(|error| Failure::file(path, error))?;

    #[cfg(feature = "emulator")]
    if let Some(source) = options.port.as_deref().and_then(crate::line::emulated) {
        return run_on_emulator(&file, source, arguments, options).await;
    }
    let read = |settings: &mut _| {
        let script = arguments.parse(&file, settings)?;
        let wrong = |error| WrongLines(vec![arguments.failure(&error)]);
        script.check_without_panel().map_err(wrong)?;
        Ok::<_, WrongLines>(script)
    };
    let (screen, script) = names::connect_and_read(options, read).await?;
    let mut report = Report::new(&script, &screen, options, None);
    let result = script.run(&screen, report.observer()).await;
    report.finish(result, |error| arguments.place(error))
}

#[cfg(feature = "emulator")]
async fn run_on_emulator(
    file: &[u8],
    source: Option<PathBuf>,
    arguments: &Arguments,
    options: &Options,
) -> Result {
    use crate::emulate::test::TestPanel;

    let source = crate::connect::open_source(source, options)?;
    let mut settings = options.settings_for(source.image())?;
    let mut script = arguments.parse(file, &mut settings)?;
    let mut panel = TestPanel::start(
        source,
        &mut script,
        &arguments.script,
        options.baud,
        arguments.update,
    );
    let screen = Screen::with_options(panel.emulator.connect(), settings);
    let mut report = Report::new(&script, &screen, options, None);
    report.clock = " of virtual time";
    let result = script.run_on(&screen, &mut panel, report.observer()).await;
    report.finish(result, |error| arguments.place(error))
}

/// Prints what each line of a script gives back, and at the end a summary.
pub(super) struct Report<'a> {
    screen: &'a Screen,
    options: &'a Options,
    /// A line of the shell is also told "done". It has no summary, and leaves events to the shell.
    shell_line: Option<usize>,
    start: Instant,
    /// What the summary says of its time.
    clock: &'static str,
    commands: usize,
    expectations: usize,
    printed: Result,
}

impl<'a> Report<'a> {
    pub(super) fn new(
        script: &Script,
        screen: &'a Screen,
        options: &'a Options,
        shell_line: Option<usize>,
    ) -> Self {
        if let Some(warning) = script.warning() {
            output::note(format_args!("warning: {warning}"));
        }
        Self {
            screen,
            options,
            shell_line,
            start: Instant::now(),
            clock: "",
            commands: 0,
            expectations: 0,
            printed: Ok(()),
        }
    }

    /// Ends the run when printing fails, as on a closed pipe.
    pub(super) fn observer(&mut self) -> impl FnMut(usize, &str, Outcome) -> ControlFlow<()> {
        |line, source, outcome| {
            self.commands += usize::from(matches!(outcome, Outcome::Answered(_)));
            self.expectations += usize::from(matches!(outcome, Outcome::Met));
            self.printed = self.print(self.shell_line.unwrap_or(line), source, outcome);
            match self.printed {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            }
        }
    }

    fn print(&self, line: usize, source: &str, outcome: Outcome) -> Result {
        let (options, dialect, in_shell) = (
            self.options,
            self.screen.dialect(),
            self.shell_line.is_some(),
        );
        match outcome {
            Outcome::Answered(answer) if options.json => {
                let mut object = show::answer_json(&answer);
                object["line"] = line.into();
                output::line(object)
            }
            Outcome::Answered(answer)
                if in_shell
                    || !matches!(answer.response.reply(), Reply::Done | Reply::Unconfirmed) =>
            {
                output::line(show::answer(&answer, source, dialect))
            }
            Outcome::Met if in_shell || options.json => {
                options.print("met", json!({ "line": line, "ok": true }))
            }
            Outcome::Heard(event) if !in_shell => {
                let event = dialect.describe_event(&event);
                options.print(&event, json!({ "line": line, "event": event }))
            }
            Outcome::Trouble(event) if !in_shell => {
                output::note(format_args!(
                    "warning: line {line}: {}",
                    show::trouble(&event)
                ));
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// `place` says where the line that failed is.
    pub(super) fn finish(
        self,
        result: std::result::Result<(), LineError>,
        place: impl Fn(&LineError) -> String,
    ) -> Result {
        if let Err(error) = result {
            print_failure(
                &error.error,
                self.shell_line.unwrap_or(error.line),
                self.options,
            )?;
            return Err(Failure::on(self.screen, &error.error).at(place(&error)));
        }
        if self.printed.is_ok() && self.shell_line.is_none() {
            output::note(self.summary());
        }
        self.printed
    }

    fn summary(&self) -> String {
        let counted = |count: usize, noun: &str| {
            format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
        };
        let mut summary = format!("ran {}", counted(self.commands, "command"));
        if self.expectations > 0 {
            summary += &format!(" and met {}", counted(self.expectations, "expectation"));
        }
        summary += &format!(
            " in {:.3} s{}",
            self.start.elapsed().as_secs_f64(),
            self.clock
        );
        match self.screen.counters().resent {
            0 => summary,
            resent => format!("{summary}, going back {resent} times to send again"),
        }
    }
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
