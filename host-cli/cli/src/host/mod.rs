//! The commands that talk to a screen, or about its protocols.

mod decode;
mod listen;
mod listings;
mod load;
mod ping;
mod script;
mod shell;
mod show;

use serde_json::json;
use uarttft::{Event, Events, Notification, Screen, text::Hex};

use crate::{
    failure::{Failure, Result},
    names,
    options::Options,
    output,
};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// List the serial ports, and mark those that are screens
    #[command(after_help = "Example:\n  uarttft ports")]
    Ports,
    /// Check that a screen answers, and how fast
    #[command(
        after_help = "Examples:\n  uarttft --port emulator ping\n  uarttft --port /dev/ttyUSB0 ping --scan"
    )]
    Ping(ping::Arguments),
    /// List the commands that a screen takes, in their text form
    #[command(after_help = "Examples:\n  uarttft commands\n  uarttft help bar")]
    Commands,
    /// Run a script, or the CSV of frames that the vendor's editor exports
    #[command(after_help = script::HELP)]
    Run(script::Arguments),
    /// Type commands, with history and completion, and see events as they come
    #[command(after_help = "Example:\n  uarttft --port emulator shell")]
    Shell,
    /// Print all that a screen sends, and send nothing
    #[command(after_help = "Example:\n  uarttft --port /dev/ttyUSB0 --json monitor")]
    Monitor(listen::Limits),
    /// Print variables whenever they change
    #[command(
        after_help = "Examples:\n  uarttft --port emulator watch 0x7000\n  uarttft --port emulator watch i32 0x0200"
    )]
    Watch(listen::WatchArguments),
    /// Print the frame of a command, without sending it
    #[command(after_help = "Examples:\n  uarttft encode bar 0 62\n  uarttft encode raw 80 00")]
    Encode {
        /// A command in the text form
        #[arg(required = true, value_name = "COMMAND", value_parser = crate::arguments::word)]
        words: Vec<String>,
    },
    /// Explain recorded traffic: a log, a dump, a logic analyser's export or a USB capture
    #[command(
        after_help = "Examples:\n  uarttft decode session.log\n  echo AA 80 00 1B 98 E4 1B 11 EE | uarttft decode --from host"
    )]
    Decode(decode::Arguments),
    /// Load an image or a project into a screen, sending only what differs
    #[command(
        after_help = "Examples:\n  uarttft --port /dev/ttyUSB0 flash my-screen\n  uarttft --port /dev/ttyUSB0 flash UartTFT_Flash.bin --bootloader"
    )]
    Flash(load::transfer::FlashArguments),
    /// Save the image that a screen has
    #[command(after_help = "Example:\n  uarttft --port emulator dump -o backup.bin")]
    Dump(load::transfer::DumpArguments),
    /// Replace an LT7689's firmware, through the vendor's bootloader
    #[command(
        after_help = "Example:\n  uarttft --port /dev/ttyUSB0 install MCU_Code.bin --like supplier/MCU_Code.bin"
    )]
    Install(load::install::Arguments),
    /// Tell what is on a port and how to load it, and change nothing
    #[command(after_help = "Example:\n  uarttft --port emulator doctor")]
    Doctor,
    /// Print the completion script for a shell
    #[command(after_help = "Example:\n  source <(uarttft completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

pub(crate) async fn run(command: Command, options: &Options) -> Result {
    match command {
        Command::Ports => listings::ports(options),
        Command::Ping(arguments) => ping::run(&arguments, options).await,
        Command::Commands => listings::commands(options),
        Command::Run(arguments) => script::run(&arguments, options).await,
        Command::Shell => shell::run(options).await,
        Command::Monitor(arguments) => listen::monitor(&arguments, options).await,
        Command::Watch(arguments) => listen::watch(&arguments, options).await,
        Command::Encode { words } => encode(&words, options),
        Command::Decode(arguments) => decode::run(&arguments, options),
        Command::Flash(arguments) => load::transfer::flash(&arguments, options).await,
        Command::Dump(arguments) => load::transfer::dump(&arguments, options).await,
        Command::Install(arguments) => load::install::run(&arguments, options).await,
        Command::Doctor => load::doctor::run(options).await,
        Command::Completions { shell } => listings::completions(shell),
    }
}

/// Reads a command, and refuses what the link would.
fn statement(words: &[String], settings: &uarttft::Options) -> Result<uarttft::text::Statement> {
    let statement = match words {
        [line] => settings.dialect().parse_line(line)?,
        _ => settings.dialect().parse(words)?,
    };
    let checked = statement
        .frames()
        .iter()
        .try_for_each(|frame| settings.link.check(frame));
    checked.map_err(|reason| uarttft::Error::from(uarttft::protocol::Error::Unsendable(reason)))?;
    Ok(statement)
}

fn encode(words: &[String], options: &Options) -> Result {
    let statement = statement(words, &options.settings()?)?;
    statement
        .frames()
        .iter()
        .try_for_each(|frame| options.print(Hex(frame), json!({ "hex": Hex(frame).to_string() })))
}

/// Sends one command in the text form.
pub(crate) async fn send(words: &[String], options: &Options) -> Result {
    let (screen, statement) =
        names::connect_and_read(options, |settings| statement(words, settings)).await?;
    let mut events = screen.events();
    let result = screen.execute(&statement).await;
    warn_of_trouble(&mut events);
    match result {
        Ok(answer) => options.print(
            show::answer(&answer, &words[0], screen.dialect()),
            show::answer_json(&answer),
        ),
        Err(error) => {
            if options.json {
                output::line(show::error_json(&error))?;
            }
            Err(failure(&screen)(error))
        }
    }
}

/// A macro says "done" even if a step failed, and a screen without graphics says nothing: only events tell.
fn warn_of_trouble(events: &mut Events) {
    while let Some(Some(notification)) = now_or_never(events.next()) {
        if let Notification::Event(event @ (Event::StepFailed { .. } | Event::GraphicsFailed)) =
            notification
        {
            output::note(format_args!("warning: {}", show::trouble(&event)));
        }
    }
}

fn now_or_never<T>(future: impl Future<Output = T>) -> Option<T> {
    match std::pin::pin!(future).poll(&mut std::task::Context::from_waker(std::task::Waker::noop()))
    {
        std::task::Poll::Ready(value) => Some(value),
        std::task::Poll::Pending => None,
    }
}

/// Turns an error into a failure, with advice from what the link has seen.
fn failure(screen: &Screen) -> impl Fn(uarttft::Error) -> Failure {
    |error| Failure::on(screen, &error)
}
