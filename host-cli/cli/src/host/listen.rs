//! `monitor` and `watch`.

use std::time::{Duration, Instant};

use serde_json::json;
use uarttft::{
    Notification,
    script::parse_duration,
    text::{self, Encoding},
};

use super::{failure, show};
use crate::{
    connect::RETRY_PAUSE, failure::Result, names::connect_and_read, options::Options, output,
};

#[derive(clap::Args)]
pub(crate) struct Limits {
    /// Stop after this many frames or changes
    #[arg(long, short = 'n', value_name = "N")]
    count: Option<u64>,
    /// Stop after this long, such as 30s
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    duration: Option<Duration>,
}

impl Limits {
    /// Repeats `step` until a limit is reached.
    async fn repeat(&self, mut step: impl AsyncFnMut() -> Result) -> Result {
        let all = async {
            for _ in 0..self.count.unwrap_or(u64::MAX) {
                step().await?;
            }
            Ok(())
        };
        tokio::time::timeout(self.duration.unwrap_or(Duration::MAX), all)
            .await
            .unwrap_or(Ok(()))
    }
}

#[derive(clap::Args)]
pub(crate) struct WatchArguments {
    /// A name, or [TYPE] ADDRESS [COUNT], as `get` and `read` take them
    #[arg(required = true, value_name = "VARIABLES")]
    words: Vec<String>,
    /// How often to read
    #[arg(long, value_name = "TIME", default_value = "200ms", value_parser = parse_duration)]
    interval: Duration,
    #[command(flatten)]
    limits: Limits,
}

fn seconds_since(start: Instant) -> f64 {
    start.elapsed().as_millis() as f64 / 1000.0
}

pub(super) async fn monitor(limits: &Limits, options: &Options) -> Result {
    let options = &options.waiting_for_port(limits.duration);
    let screen = options.connect(options.settings()?).await?;
    let (mut traffic, dialect, start) = (screen.traffic(), screen.dialect(), Instant::now());
    let next_frame = async || loop {
        match traffic.next().await.ok_or_else(|| screen.disconnected())? {
            Notification::Event(traffic) => {
                let (decoded, time) = (traffic.decoded(dialect.framing), seconds_since(start));
                let mut object = show::decoded_json(decoded, traffic.direction, dialect);
                object["time"] = time.into();
                options.print(
                    format_args!(
                        "{time:9.3}  {}",
                        show::decoded(decoded, traffic.direction, dialect)
                    ),
                    object,
                )?;
                if traffic.piece != uarttft::Piece::Skipped {
                    return Ok(());
                }
            }
            Notification::Missed(count) => output::note(format_args!(
                "warning: {count} frames came too fast to print"
            )),
            Notification::Disconnected => output::note("disconnected"),
            _ => output::note("reconnected"),
        }
    };
    limits.repeat(next_frame).await
}

pub(super) async fn watch(arguments: &WatchArguments, options: &Options) -> Result {
    let is_type = |word: &str| {
        let integers = ["u16", "i16", "u32", "i32", "u64", "i64"];
        word == "text" || integers.contains(&word) || word.parse::<Encoding>().is_ok()
    };
    let read = |settings: &mut uarttft::Options| {
        let with = |verb: &str| {
            let words = [&[verb.into()], &arguments.words[..]].concat();
            super::statement(&words, settings)
        };
        match &arguments.words[..] {
            [name] if text::integer(name).is_none() => with("get"),
            // An address has a type if the project knows one, and is else one plain word.
            [_] => with("get").or_else(|_| with("read")),
            [first, ..] if is_type(first) => with("get"),
            _ => with("read"),
        }
    };
    let options = &options.waiting_for_port(arguments.limits.duration);
    let (screen, statement) = connect_and_read(options, read).await?;
    let (mut watch, start) = (screen.watch(statement, arguments.interval), Instant::now());
    let mut unanswered = arguments.limits.count != Some(0);
    let mut is_away = false;
    let next_change = async || {
        let reading = loop {
            match watch.changed().await {
                Err(error) if options.reconnects() && is_passing(&error) => {
                    if !std::mem::replace(&mut is_away, true) {
                        output::note(format_args!("waiting for the screen: {error}"));
                    }
                    tokio::time::sleep(RETRY_PAUSE).await;
                }
                result => break result.map_err(failure(&screen))?,
            }
        };
        is_away = false;
        unanswered = false;
        let time = seconds_since(start);
        options.print(
            format_args!("{time:9.3}  {reading}"),
            json!({ "time": time, "value": show::reading_json(&reading) }),
        )
    };
    arguments.limits.repeat(next_change).await?;
    if unanswered {
        Err(failure(&screen)(uarttft::protocol::Error::NoReply.into()))
    } else {
        Ok(())
    }
}

/// Whether the screen may only be unplugged, or still starting.
fn is_passing(error: &uarttft::Error) -> bool {
    error.is_silence() || matches!(error, uarttft::Error::Disconnected(_))
}
