//! `shell`.

use std::{
    collections::BTreeSet,
    io::{self, BufRead, IsTerminal},
};

use rustyline::{
    CompletionType, Config, Context, Editor, ExternalPrinter, Helper, completion::Completer,
    error::ReadlineError, highlight::Highlighter, hint::Hinter, history::FileHistory,
    validate::Validator,
};
use serde_json::json;
use tokio::sync::mpsc;
use uarttft::{
    Events, Notification, Opcode, Screen,
    script::Script,
    text::{Dialect, Kind, Subject, verbs},
};

use crate::{
    failure::{Failure, Result},
    options::Options,
    output,
};

/// What the shell knows besides the text form.
const OWN_WORDS: [&str; 5] = ["expect", "help", "quit", "wait", "wait-for"];

/// Prints above the prompt, if there is one.
type Printer = Box<dyn FnMut(String) -> Result>;

/// Reads lines on a thread of its own, one each time that it is asked.
struct Input {
    ask: std::sync::mpsc::Sender<()>,
    lines: mpsc::Receiver<Vec<u8>>,
}

impl Input {
    fn spawn(mut read: impl FnMut() -> Option<Vec<u8>> + Send + 'static) -> Self {
        let ((ask, asked), (answer, lines)) = (std::sync::mpsc::channel(), mpsc::channel(1));
        std::thread::spawn(move || {
            asked
                .iter()
                .map_while(|()| read())
                .try_for_each(|line| answer.blocking_send(line))
        });
        Self { ask, lines }
    }
}

pub(super) async fn run(options: &Options) -> Result {
    let options = &options.waiting_for_port(None);
    let mut settings = options.settings()?;
    let interactive = io::stdin().is_terminal();
    // A person wants names at once, for completion and in events. Piped lines ask as they need.
    let mut screen = if interactive {
        crate::names::connect(options).await?
    } else {
        options.connect(settings.clone()).await?
    };
    settings.project = screen.dialect().project.clone();
    let (mut input, mut print) = if interactive {
        terminal(screen.dialect().clone())?
    } else {
        pipe()
    };
    let (mut events, mut status) = (screen.events(), Ok(()));
    for number in (1..).take_while(|_| input.ask.send(()).is_ok()) {
        let dialect = settings.dialect();
        let Some(line) = showing(
            input.lines.recv(),
            &mut events,
            &dialect,
            &mut print,
            options,
        )
        .await?
        else {
            break;
        };
        let result = match line.trim_ascii() {
            b"quit" | b"exit" => break,
            b"help" | b"?" => super::listings::commands(options),
            [b'h', b'e', b'l', b'p', b' ', name @ ..] => help(name.trim_ascii()),
            _ => {
                let work = execute(&line, number, &mut screen, &mut settings, options);
                tokio::select! {
                    result = showing(work, &mut events, &dialect, &mut print, options) => result?,
                    Ok(()) = tokio::signal::ctrl_c(), if interactive => Err(Failure::input("interrupted")),
                }
            }
        };
        match result {
            Err(failure) if failure.is_quiet() => return Err(failure),
            Err(failure) => status = status.and(Err(failure.tell())),
            Ok(()) => {}
        }
    }
    // A person has seen each error; a program that pipes commands in needs the status.
    if interactive { Ok(()) } else { status }
}

/// Prints events until `work` ends.
async fn showing<T>(
    work: impl Future<Output = T>,
    events: &mut Events,
    dialect: &Dialect,
    print: &mut Printer,
    options: &Options,
) -> Result<T> {
    let mut work = std::pin::pin!(work);
    loop {
        let text = tokio::select! {
            biased;
            Some(notification) = events.next() => match notification {
                Notification::Event(event) => dialect.describe_event(&event),
                Notification::Missed(count) => format!("missed {count}"),
                Notification::Disconnected => "disconnected".into(),
                _ => "reconnected".into(),
            },
            result = &mut work => return Ok(result),
        };
        print(if options.json {
            json!({ "event": text }).to_string()
        } else {
            format!("< {text}")
        })?;
    }
}

async fn execute(
    line: &[u8],
    number: usize,
    screen: &mut Screen,
    settings: &mut uarttft::Options,
    options: &Options,
) -> Result {
    let parsed = match settings.read_offline(|settings| Script::parse(line, settings)) {
        (parsed, None) => parsed,
        (_, Some(protocol)) => {
            *screen = screen
                .with_own_project_by(protocol)
                .await
                .or_else(|error| {
                    super::script::print_failure(&error, number, options)?;
                    Err(Failure::on(screen, &error))
                })?;
            settings.project = screen.dialect().project.clone();
            Script::parse(line, settings)
        }
    };
    let script = match parsed {
        Ok(script) => script,
        Err(mut errors) => {
            let error = errors.swap_remove(0).error;
            return super::script::print_failure(&error, number, options).and(Err(error.into()));
        }
    };
    let command = |_: &_| String::from_utf8_lossy(line).trim().into();
    let mut report = super::script::Report::new(&script, screen, options, Some(number));
    let result = script.run(screen, report.observer()).await;
    report.finish(result, command)
}

fn help(name: &[u8]) -> Result {
    let verb = verbs().find(|verb| verb.name.as_bytes() == name);
    let verb =
        verb.ok_or_else(|| Failure::input("there is no such command").advise("`help` lists them"))?;
    output::line(format_args!(
        "{} {}\n  {}\n  Example: {}",
        verb.name, verb.parameters, verb.help, verb.example
    ))
}

fn pipe() -> (Input, Printer) {
    (
        Input::spawn(|| io::stdin().lock().split(b'\n').next()?.ok()),
        Box::new(output::line),
    )
}

fn terminal(dialect: Dialect) -> Result<(Input, Printer)> {
    let config = Config::builder()
        .auto_add_history(true)
        .completion_type(CompletionType::List)
        .build();
    let mut editor = Editor::<Words, FileHistory>::with_config(config).map_err(Failure::input)?;
    editor.set_helper(Some(Words(dialect)));
    let print: Printer = match editor.create_external_printer() {
        Ok(mut printer) => Box::new(move |text| printer.print(text + "\n").map_err(Failure::input)),
        Err(_) => Box::new(output::line),
    };
    // History is a convenience: the shell works without a home that it can write to.
    let history = std::env::home_dir().map(|home| home.join(".uarttft_history"));
    let _ = history.as_ref().map(|path| editor.load_history(path));
    output::note("`help` lists the commands, Tab completes them, and Ctrl-D leaves.");
    let read = move || match editor.readline("uarttft> ") {
        Ok(line) => {
            let _ = history.as_ref().map(|path| editor.append_history(path));
            Some(line.into())
        }
        Err(ReadlineError::Interrupted) => Some(Vec::new()),
        Err(_) => None,
    };
    Ok((Input::spawn(read), print))
}

/// Completes commands, and the project's names after them.
struct Words(Dialect);

impl Words {
    fn candidates(&self, before: &[&str]) -> Vec<String> {
        let subject = match *before {
            [] | ["help"] => {
                let words = verbs().map(|verb| verb.name).chain(OWN_WORDS);
                return words.map(String::from).collect();
            }
            ["page"] => Some(Subject::Page),
            ["popup" | "close-popup"] => Some(Subject::Popup),
            ["language"] => Some(Subject::Language),
            ["play"] => Some(Subject::Sound),
            ["get" | "set" | "read" | "write" | "wait-for" | "expect"] => Some(Subject::Variable),
            ["get" | "set", word] => match self.0.variable(word).map(|variable| variable.kind) {
                Ok(Kind::Bool) => return vec!["on".into(), "off".into()],
                Ok(Kind::Choice(choices)) => {
                    return choices.into_iter().map(|(name, _)| name).collect();
                }
                Ok(_) => None,
                // The word is a type, then.
                Err(_) => Some(Subject::Variable),
            },
            [verb] => Opcode::from_name(verb).map(Subject::Entry),
            _ => None,
        };
        let project = self.0.project.as_ref().zip(subject);
        let names = project.map(|(project, subject)| project.names(subject));
        names
            .into_iter()
            .flatten()
            .map(|(name, _)| name.into())
            .collect()
    }
}

impl Completer for Words {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let start = line[..cursor].rfind(' ').map_or(0, |space| space + 1);
        let before: Vec<&str> = line[..start].split_whitespace().collect();
        let fitting: BTreeSet<String> = (self.candidates(&before).into_iter())
            .filter(|word| word.starts_with(&line[start..cursor]))
            .collect();
        Ok((start, fitting.into_iter().map(|word| word + " ").collect()))
    }
}

impl Hinter for Words {
    type Hint = String;
}

impl Highlighter for Words {}
impl Validator for Words {}
impl Helper for Words {}
