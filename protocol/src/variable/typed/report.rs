//! Typed events.

use crate::Event;

/// The address that stands for a key, and that marks an unused pair.
const NO_VARIABLE: u16 = 0xFFFF;
/// A button that sets several variables always reports this many pairs of address and word.
const PAIRS: usize = 8;

/// What the user did, in a project's own terms. `uarttft pack --rust` writes such an enum.
pub trait Report: Sized {
    /// The report for a button with this key value, if the project has one.
    fn key(value: u16) -> Option<Self>;

    /// The report for a write of `data` to `address`, if that is a whole variable of the project.
    fn variable(address: u16, data: &[u8]) -> Option<Self>;

    /// All that an event says. That is usually one thing, but a button may set several variables.
    ///
    /// The result does not borrow the event, so a driver can be used while going through it.
    fn all(event: &Event<impl AsRef<[u8]>>) -> Reports<Self> {
        Reports::of(event, Self::key, Self::variable)
    }
}

/// The iterator of [`Report::all`].
#[derive(Clone, Debug)]
pub struct Reports<T> {
    whole: Option<T>,
    pairs: Option<[Pair; PAIRS]>,
    /// How many of the pairs have been offered.
    done: usize,
}

/// An address, and the word that was written to it.
type Pair = (u16, [u8; 2]);

impl<T> Reports<T> {
    /// A frame does not say whether it holds one value or eight pairs. It is taken for pairs if it
    /// has their length, and the variable at its address does not accept that much.
    fn of(
        event: &Event<impl AsRef<[u8]>>,
        key: impl Fn(u16) -> Option<T>,
        variable: impl Fn(u16, &[u8]) -> Option<T>,
    ) -> Self {
        let (whole, pairs) = match event {
            Event::KeyValue(value) => (key(*value), None),
            Event::Variable { address, data } => match variable(*address, data.as_ref()) {
                None => (None, pairs(*address, data.as_ref())),
                whole => (whole, None),
            },
            _ => (None, None),
        };
        Self {
            whole,
            pairs,
            done: 0,
        }
    }

    fn take_next(
        &mut self,
        key: impl Fn(u16) -> Option<T>,
        variable: impl Fn(u16, &[u8]) -> Option<T>,
    ) -> Option<T> {
        let mut found = self.whole.take();
        while found.is_none() {
            let rest = self.pairs.as_ref()?.get(self.done..)?;
            found = match *rest.first()? {
                (NO_VARIABLE, [0, 0] | [0xFF, 0xFF]) => None,
                (NO_VARIABLE, value) => key(u16::from_be_bytes(value)),
                (address, _) => variable_at_front(address, rest, &variable),
            };
            self.done += 1;
        }
        found
    }
}

impl<R: Report> Iterator for Reports<R> {
    type Item = R;

    fn next(&mut self) -> Option<R> {
        self.take_next(R::key, R::variable)
    }
}

/// Offers each key or variable that an event may hold, and gives what is taken.
#[cfg(feature = "text")]
pub(crate) fn split_report<T>(
    event: &Event<impl AsRef<[u8]>>,
    key: impl Fn(u16) -> Option<T>,
    variable: impl Fn(u16, &[u8]) -> Option<T>,
) -> impl Iterator<Item = T> {
    let mut reports = Reports::of(event, &key, &variable);
    core::iter::from_fn(move || reports.take_next(&key, &variable))
}

/// A number of two or four words takes as many pairs.
fn variable_at_front<T>(
    address: u16,
    pairs: &[Pair],
    variable: impl Fn(u16, &[u8]) -> Option<T>,
) -> Option<T> {
    let mut words = [[0; 2]; 4];
    for (index, &(own, word)) in pairs.iter().enumerate() {
        if own != address.wrapping_add(index as u16) {
            break;
        }
        *words.get_mut(index)? = word;
        if let found @ Some(_) = variable(address, words.get(..=index)?.as_flattened()) {
            return found;
        }
    }
    None
}

/// The first pair's address is the report's own.
fn pairs(address: u16, data: &[u8]) -> Option<[Pair; PAIRS]> {
    let (first, rest) = data.split_first_chunk()?;
    let (rest, []) = rest.as_chunks::<4>() else {
        return None;
    };
    let mut pairs = [(address, *first); PAIRS];
    for (pair, &[a, b, c, d]) in pairs.iter_mut().skip(1).zip(rest) {
        *pair = (u16::from_be_bytes([a, b]), [c, d]);
    }
    (rest.len() == PAIRS - 1).then_some(pairs)
}
