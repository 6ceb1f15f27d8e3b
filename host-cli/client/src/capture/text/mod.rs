//! Recordings in text. Each line is offered to the formats in turn, until one reads it.

mod columns;
mod comments;
mod dump;
mod escapes;
mod hex;
mod labels;
mod lines;
mod log;
mod sigrok;
mod strace;
mod table;

use super::reader::Output;

/// A way of writing bytes in lines of text.
trait LineFormat {
    /// Reads a line, and says whether it was in this format. Its encoding may be any that agrees
    /// with ASCII.
    fn read(&mut self, line: &[u8], output: &mut Output<'_>) -> bool;
}

#[derive(Default)]
pub(super) struct Text {
    lines: lines::Lines,
    formats: Formats,
}

#[derive(Default)]
struct Formats {
    strace: strace::Strace,
    table: table::Table,
    log: log::Log,
    /// Some line was more than blanks and comments.
    has_words: bool,
}

impl Formats {
    fn read(&mut self, line: &[u8], output: &mut Output<'_>) {
        let exact: [&mut dyn LineFormat; 3] =
            [&mut self.strace, &mut sigrok::Sigrok, &mut self.table];
        let is_read = exact.into_iter().any(|format| format.read(line, output));
        self.has_words |= is_read || self.log.read(line, output);
    }
}

impl Text {
    pub(super) fn feed(&mut self, part: &[u8], output: &mut Output<'_>) {
        self.lines
            .feed(part, &mut |line| self.formats.read(line, output));
    }

    /// Says whether there was anything but blanks and comments.
    pub(super) fn finish(mut self, output: &mut Output<'_>) -> bool {
        self.lines
            .finish(&mut |line| self.formats.read(line, output));
        self.formats.has_words
    }
}

/// The words of a text that blanks separate.
fn words(text: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    text.split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
}

/// Splits a text before the first byte that is not `wanted`.
fn split_while(text: &[u8], wanted: impl Fn(&u8) -> bool) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| wanted(byte)).count())
}

fn parse<T: std::str::FromStr>(text: &[u8]) -> Option<T> {
    str::from_utf8(text).ok()?.parse().ok()
}
