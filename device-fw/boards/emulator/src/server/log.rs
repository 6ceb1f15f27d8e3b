//! The latest bytes on the line. Each browser decodes them for itself, off the serial side's thread.

use std::{collections::VecDeque, time::Duration};

/// Bytes that are kept.
const CAPACITY: u64 = 32 << 10;
/// Bytes that come within this time of each other share a record.
const RESOLUTION: Duration = Duration::from_millis(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Host,
    Screen,
    /// The emulator's own remark, in UTF-8.
    Note,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Record {
    /// How many bytes were logged before it.
    pub(super) offset: u64,
    pub(super) time: Duration,
    pub(super) origin: Origin,
    pub(super) bytes: Vec<u8>,
}

impl Record {
    pub(super) fn end(&self) -> u64 {
        self.offset + self.bytes.len() as u64
    }
}

#[derive(Debug, Default)]
pub(super) struct Log(VecDeque<Record>);

impl Log {
    /// How many bytes have ever been logged.
    pub(super) fn end(&self) -> u64 {
        self.0.back().map_or(0, Record::end)
    }

    pub(super) fn add(&mut self, time: Duration, origin: Origin, bytes: &[u8]) {
        let offset = self.end();
        match self.0.back_mut() {
            _ if bytes.is_empty() => return,
            Some(last)
                if last.origin == origin
                    && origin != Origin::Note
                    && time < last.time + RESOLUTION =>
            {
                last.bytes.extend(bytes);
            }
            _ => self.0.push_back(Record {
                offset,
                time,
                origin,
                bytes: bytes.into(),
            }),
        }
        while self
            .0
            .pop_front_if(|first| first.end() + CAPACITY < offset)
            .is_some()
        {}
    }

    /// What is left of the bytes from `offset` on.
    pub(super) fn since(&self, offset: u64) -> Vec<Record> {
        let records = self
            .0
            .range(self.0.partition_point(|record| record.end() <= offset)..);
        let trimmed = records.map(|record| {
            let seen = offset.saturating_sub(record.offset);
            Record {
                offset: record.offset + seen,
                bytes: record.bytes[seen as usize..].into(),
                ..*record
            }
        });
        trimmed.collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reader_gets_each_byte_once_though_a_record_grows() {
        let mut log = Log::default();
        log.add(Duration::ZERO, Origin::Host, b"ab");
        let seen = log.end();
        log.add(Duration::ZERO, Origin::Host, b"c");
        log.add(Duration::ZERO, Origin::Screen, b"d");
        let news: Vec<_> = log
            .since(seen)
            .into_iter()
            .map(|record| (record.origin, record.bytes))
            .collect();
        assert_eq!(
            news,
            [(Origin::Host, b"c".into()), (Origin::Screen, b"d".into())]
        );
    }

    #[test]
    fn old_bytes_are_forgotten() {
        let mut log = Log::default();
        (0..1000).for_each(|second| log.add(Duration::from_secs(second), Origin::Host, &[0; 1024]));
        assert_eq!(log.since(0).len(), 34);
    }
}
