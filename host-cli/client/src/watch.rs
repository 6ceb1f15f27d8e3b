//! Following variables.

use std::time::Duration;

use uarttft_protocol::{
    Error::UnexpectedReply,
    text::{Reading, Statement},
};

use crate::{Error, Events, Screen};

/// Reads variables again and again, and gives each change.
#[derive(Debug)]
pub struct Watch {
    screen: Screen,
    statement: Statement,
    interval: Duration,
    events: Events,
    last: Option<Reading>,
}

impl Screen {
    /// Watches what a statement such as `get i32 0x200` reads: every `interval`, and at once when
    /// the screen reports anything.
    pub fn watch(&self, statement: Statement, interval: Duration) -> Watch {
        Watch {
            screen: self.clone(),
            statement,
            interval,
            events: self.events_from_now(),
            last: None,
        }
    }
}

impl Watch {
    /// The first reading, and after that the next one that differs. Safe to cancel.
    pub async fn changed(&mut self) -> Result<Reading, Error> {
        loop {
            if self.last.is_some() {
                let _ = tokio::time::timeout(self.interval, self.events.next()).await;
            }
            let reading = self
                .screen
                .execute(&self.statement)
                .await?
                .reading
                .ok_or(UnexpectedReply)?;
            if self.last.replace(reading.clone()).as_ref() != Some(&reading) {
                return Ok(reading);
            }
        }
    }
}
