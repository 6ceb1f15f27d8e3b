//! Works a screen in the emulator, and prints the frames that this takes.

use std::time::Duration;

use serde_json::json;
use tokio::time::timeout;
use uarttft::{
    Event, Events, Notification, Screen, Traffic,
    protocol::{Direction, Frame},
    text::Hex,
};
use uarttft_emulator::Emulator;

use crate::{
    failure::{Failure, Result},
    options::Options,
    output,
};

/// How long a tap may take to be reported.
const PATIENCE: Duration = Duration::from_secs(5);
/// How many bytes of a frame fit in their column.
const SHOWN_BYTES: usize = 13;

pub(super) struct Tour<'a> {
    emulator: &'a Emulator,
    screen: Screen,
    traffic: Events<Traffic>,
    events: Events,
    options: &'a Options,
}

impl<'a> Tour<'a> {
    pub(super) fn new(emulator: &'a Emulator, screen: Screen, options: &'a Options) -> Self {
        Self {
            emulator,
            traffic: screen.traffic(),
            events: screen.events(),
            screen,
            options,
        }
    }

    pub(super) fn screen(&self) -> &Screen {
        &self.screen
    }

    pub(super) fn say(&self, remark: &str) -> Result {
        if self.options.json {
            return Ok(());
        }
        output::line(format_args!("\n# {remark}"))
    }

    /// Runs lines in the text form.
    pub(super) async fn run(&mut self, lines: &[&str]) -> Result {
        for line in lines {
            self.screen.run(line).await?;
        }
        self.print_traffic().await
    }

    /// Presses and releases, and gives the first event that is `wanted`.
    pub(super) async fn tap(
        &mut self,
        x: u16,
        y: u16,
        wanted: impl Fn(&Event) -> bool,
    ) -> Result<Event> {
        self.emulator.touch(x, y).await;
        self.emulator.release().await;
        loop {
            let next = timeout(PATIENCE, self.events.next()).await;
            match next.map_err(Failure::link)? {
                Some(Notification::Event(event)) if wanted(&event) => return Ok(event),
                Some(_) => {}
                None => return Err(self.screen.disconnected().into()),
            }
        }
    }

    /// Prints the frames so far.
    pub(super) async fn print_traffic(&mut self) -> Result {
        while let Some(piece) = self.next_piece().await {
            let dialect = self.screen.dialect();
            let Some(frame) = Frame::new(&piece.bytes, dialect.framing) else {
                continue;
            };
            let text = dialect.describe(frame, piece.direction);
            let (from, arrow) = match piece.direction {
                Direction::FromHost => ("host", '>'),
                Direction::FromScreen => ("screen", '<'),
            };
            let hex = Hex(&piece.bytes).to_string();
            let start = match piece.bytes.len() {
                ..=SHOWN_BYTES => hex.clone(),
                _ => format!("{} ..", Hex(&piece.bytes[..SHOWN_BYTES - 1])),
            };
            self.options.print(
                format_args!("{arrow} {start:<40}{text}"),
                json!({ "from": from, "hex": hex, "text": text }),
            )?;
        }
        Ok(())
    }

    /// Drops the frames so far.
    pub(super) fn skip_traffic(&mut self) {
        self.traffic = self.screen.traffic();
    }

    async fn next_piece(&mut self) -> Option<Traffic> {
        match timeout(Duration::ZERO, self.traffic.next()).await {
            Ok(Some(Notification::Event(piece))) => Some(piece),
            _ => None,
        }
    }
}
