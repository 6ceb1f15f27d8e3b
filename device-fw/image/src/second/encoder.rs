//! The record of a rotary encoder: a list of items, of which the knob selects one.

use super::{Pairs, Record};

/// Its type in a display list. Unlike the others, it has a length of two bytes.
pub const CODE: u16 = 0x0E;
/// In an item's kind: the item reports what it does.
const REPORTS: u8 = 0x80;

stored! {
    /// What a press of the knob does.
    struct Action {
        /// The page to open, or [`NONE`](super::NONE).
        page: u16,
        /// The values to store.
        pairs: Pairs,
    }

    /// A variable that moves between limits.
    struct Range {
        /// Its address.
        var: u16,
        /// Its highest value.
        max: i16,
        /// Its lowest value.
        min: i16,
        /// How far it moves at a time.
        step: u16,
    }

    /// A variable that each press moves.
    struct Step {
        /// The variable and its limits.
        range: Range,
        /// 1 adds, 0 subtracts.
        up: u8,
        /// 1 goes on from the other limit.
        wrap: u8,
    }

    /// An action for each way of pressing the knob.
    struct Clicks {
        /// After one click.
        click: Action,
        /// How soon a second click must follow.
        double_time: u8,
        /// After a double click.
        double: Action,
        /// How long a long press lasts.
        long_time: u8,
        /// After a long press.
        long: Action,
    }
}

/// Something that the knob can select.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Item {
    /// A press runs an action.
    Action(Action),
    /// A press moves a variable.
    Step(Step),
    /// Turning the knob moves a variable.
    Turn(Range),
    /// Three kinds of press run three actions.
    Clicks(Clicks),
}

/// Reads a payload: the variable that holds the selection, and each item with whether it reports.
/// Items that cannot be read are left out.
pub fn read(mut payload: &[u8]) -> Option<(u16, impl Iterator<Item = (Item, bool)> + Clone)> {
    let selection = u16::read(&mut payload)?;
    let raw = core::iter::from_fn(move || {
        let [kind, length] = Record::read(&mut payload)?;
        Some((kind, payload.split_off(..length.into())?))
    });
    let items = raw.filter_map(|(kind, mut data): (u8, &[u8])| {
        let item = match kind & !REPORTS {
            1 => Item::Action(Record::read(&mut data)?),
            2 => Item::Step(Record::read(&mut data)?),
            3 => Item::Turn(Record::read(&mut data)?),
            4 => Item::Clicks(Record::read(&mut data)?),
            _ => return None,
        };
        Some((item, kind & REPORTS != 0))
    });
    Some((selection, items))
}
