//! One direction of a serial line: the time that bytes take, and what happens to them on the way.

use std::{collections::VecDeque, num::NonZeroU32, time::Duration};

/// Start bit, eight data bits and stop bit.
const BITS_PER_BYTE: u64 = 10;
/// Like a UART's FIFO, a line hands bytes on in bursts: this many, unless that takes over [`BURST_TIME`].
const BURST: usize = 16;
const BURST_TIME: Duration = Duration::from_millis(1);

/// What goes wrong on the line. The same seed harms the same bytes, however they are timed or split.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Faults {
    /// The chance that a byte is lost, in either direction.
    pub loss: f64,
    /// The chance that one bit of a byte is flipped, in either direction.
    pub flips: f64,
    /// A client gets its own bytes back, as from a two-wire RS-485 adapter.
    pub echo: bool,
    /// Chooses the bytes.
    pub seed: u64,
}

/// Bytes in flight, each with a `T` that says whose they are.
#[derive(Debug)]
pub(super) struct Line<T> {
    /// Zero if the line is not paced.
    byte_time: Duration,
    runs: VecDeque<(T, VecDeque<u8>)>,
    length: usize,
    /// When the first byte in flight set out.
    started: Duration,
}

impl<T: Copy + PartialEq> Line<T> {
    pub(super) fn new(baud: Option<NonZeroU32>) -> Self {
        let nanoseconds = baud.map_or(0, |baud| {
            (BITS_PER_BYTE * 1_000_000_000).div_ceil(baud.get().into())
        });
        Self {
            byte_time: Duration::from_nanos(nanoseconds),
            runs: VecDeque::new(),
            length: 0,
            started: Duration::ZERO,
        }
    }

    pub(super) fn is_paced(&self) -> bool {
        !self.byte_time.is_zero()
    }

    pub(super) fn len(&self) -> usize {
        self.length
    }

    pub(super) fn carries(&self, tag: T) -> bool {
        self.runs.iter().any(|(other, _)| *other == tag)
    }

    /// Sends bytes behind those in flight. Take what has arrived by `now` first.
    pub(super) fn push(&mut self, now: Duration, tag: T, bytes: &[u8]) {
        if self.length == 0 {
            self.started = now;
        }
        self.length += bytes.len();
        match self.runs.back_mut() {
            Some((last, run)) if *last == tag => run.extend(bytes),
            _ if bytes.is_empty() => {}
            _ => self.runs.push_back((tag, bytes.to_vec().into())),
        }
    }

    /// Takes up to `most` bytes of one tag that have arrived by `now`.
    pub(super) fn take(&mut self, now: Duration, most: usize) -> Option<(T, Vec<u8>)> {
        let (tag, run) = self.runs.front_mut()?;
        let elapsed = now.checked_sub(self.started)?.as_nanos();
        let arrived = elapsed
            .checked_div(self.byte_time.as_nanos())
            .unwrap_or(u128::MAX);
        let count = arrived.min(most.min(run.len()) as u128) as usize;
        let taken = (*tag, run.drain(..count).collect());
        self.runs.pop_front_if(|(_, run)| run.is_empty());
        self.length -= count;
        self.started += self.byte_time * count as u32;
        (count > 0).then_some(taken)
    }

    /// When the next byte arrives.
    pub(super) fn next_byte(&self) -> Option<Duration> {
        (self.length > 0).then(|| self.started + self.byte_time)
    }

    /// When the next burst is complete, and whether it is the last.
    pub(super) fn next_burst(&self) -> Option<(Duration, bool)> {
        let longest = (self.byte_time * BURST as u32)
            .min(BURST_TIME)
            .max(self.byte_time);
        let rest = self.byte_time * self.length.min(BURST + 1) as u32;
        (self.length > 0).then(|| (self.started + rest.min(longest), rest <= longest))
    }
}

/// The losses and flipped bits of one direction.
#[derive(Debug)]
pub(super) struct Noise {
    faults: Faults,
    random: fastrand::Rng,
}

impl Noise {
    /// One for each direction, so that neither's traffic changes the other's luck.
    pub(super) fn pair(faults: Faults) -> [Self; 2] {
        let mut seeds = fastrand::Rng::with_seed(faults.seed);
        [(); 2].map(|()| Self {
            faults,
            random: seeds.fork(),
        })
    }

    pub(super) fn harm(&mut self, bytes: &mut Vec<u8>) {
        let Faults { loss, flips, .. } = self.faults;
        if loss > 0.0 || flips > 0.0 {
            bytes.retain_mut(|byte| {
                if self.random.f64() < flips {
                    *byte ^= 1 << self.random.u8(..8);
                }
                self.random.f64() >= loss
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MS: Duration = Duration::from_millis(1);

    #[test]
    fn a_byte_takes_ten_bit_times_however_often_the_line_is_looked_at() {
        for looks in [1, 7, 1000] {
            let mut line = Line::new(NonZeroU32::new(921_600));
            line.push(5 * MS, (), &vec![0; 100_000]);
            let times = (1..=looks).map(|look| 5 * MS + 1000 * MS * look / looks);
            let arrived: usize = times
                .filter_map(|now| line.take(now, usize::MAX))
                .map(|(_, run)| run.len())
                .sum();
            assert!((92_155..=92_160).contains(&arrived), "{arrived}");
        }
    }

    #[test]
    fn an_idle_line_saves_up_no_time() {
        let mut line = Line::new(NonZeroU32::new(10_000));
        line.push(Duration::ZERO, 'a', b"1");
        assert_eq!(line.take(50 * MS, 9), Some(('a', b"1".into())));
        line.push(50 * MS, 'a', b"23");
        line.push(50 * MS, 'b', b"4");
        assert_eq!(line.take(50 * MS, 9), None);
        assert_eq!(line.take(53 * MS, 9), Some(('a', b"23".into())));
        assert_eq!(line.next_burst(), Some((53 * MS, true)));
    }

    fn harmed(seed: u64, piece: usize) -> Vec<u8> {
        let [mut noise, _] = Noise::pair(Faults {
            loss: 0.01,
            flips: 0.02,
            echo: false,
            seed,
        });
        let pieces = std::iter::repeat_n(vec![0; piece], 100_000 / piece).map(|mut bytes| {
            noise.harm(&mut bytes);
            bytes
        });
        pieces.flatten().collect()
    }

    #[test]
    fn faults_come_at_their_rates_and_follow_only_the_seed() {
        let bytes = harmed(1, 1000);
        assert!((98_850..99_150).contains(&bytes.len()));
        assert!((1800..2200).contains(&bytes.iter().filter(|byte| byte.is_power_of_two()).count()));
        assert!(bytes.iter().all(|byte| byte.count_ones() <= 1));
        assert_eq!(bytes, harmed(1, 1));
        assert_ne!(bytes, harmed(2, 1000));
    }
}
