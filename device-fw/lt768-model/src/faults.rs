//! The record of what a host did that the datasheets forbid.

use std::fmt;

/// A run that goes wrong tends to repeat itself, and the first faults are those that explain it.
const KEPT: usize = 32;

/// What the host did that a datasheet forbids.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Faults {
    count: u64,
    messages: Vec<String>,
}

impl Faults {
    /// How many there have been.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Whether there has been none.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Descriptions of the first 32.
    pub fn messages(&self) -> &[String] {
        &self.messages
    }

    pub(crate) fn record(&mut self, message: impl fmt::Display) {
        self.count += 1;
        if self.messages.len() < KEPT {
            self.messages.push(message.to_string());
        }
    }

    pub(crate) fn absorb(&mut self, other: Self) {
        self.count += other.count;
        self.messages.extend(other.messages);
        self.messages.truncate(KEPT);
    }
}
