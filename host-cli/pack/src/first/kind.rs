//! The kinds of entry. Each is a table of the project file that has the name of its command.

use std::fmt;
use std::ops::RangeInclusive;

use uarttft_image::manifest::notes;
use uarttft_image::{Layout, Pair, map};
use uarttft_protocol::Opcode;

/// The list under 84 is not that command's own: it holds the text cursors of one stock firmware.
pub(crate) const TEXT_CURSOR: Opcode = Opcode::STOP_SLIDESHOW;
/// A cursor is chosen by the command that moves it, and counts from 1.
pub(crate) const CURSOR: Opcode = Opcode::MOVE_CURSOR;

pub(crate) const PICTURES: &[Opcode] = &[Opcode::PICTURE, Opcode::PICTURE2];
pub(crate) const BUTTONS: &[Opcode] = &[Opcode::BUTTON, Opcode::AREA];
/// The fields, of which the first [`TEXT_SLOTS`] take any text and the rest only numbers.
pub(crate) const FIELDS: &[Opcode] = &[
    Opcode::TEXT,
    Opcode::TEXT2,
    Opcode::TEXT3,
    Opcode::TEXT4,
    Opcode::LARGE_TEXT,
    Opcode::LARGE_TEXT2,
    Opcode::LARGE_TEXT3,
    Opcode::LARGE_TEXT4,
    Opcode::NUMBER,
    Opcode::PICTURE_NUMBER,
];
pub(crate) const TEXTS: &[Opcode] = FIELDS.split_at(TEXT_SLOTS).0;
const TEXT_SLOTS: usize = 8;

/// Every kind, in the order of the opcode table.
pub(crate) fn all() -> impl Iterator<Item = Opcode> {
    let has_entries = |opcode: &Opcode| {
        Layout::of(opcode.0).is_some() || matches!(*opcode, Opcode::SOUND | CURSOR)
    };
    Opcode::ALL.iter().copied().filter(has_entries)
}

/// The name of a kind's table.
pub(crate) fn table(kind: Opcode) -> &'static str {
    match kind {
        TEXT_CURSOR => "text-cursor",
        CURSOR => "cursor",
        _ => kind.name().unwrap_or("unknown"),
    }
}

/// The command with this name, however it is spelled.
pub(crate) fn command(name: &str) -> Option<Opcode> {
    Opcode::from_name(&name.to_lowercase().replace('_', "-"))
}

/// The kind of entry that a command's `nn` counts, if it counts any.
pub(crate) fn counted_by(command: Opcode) -> Option<Opcode> {
    let counted = notes::counted_by(command);
    all().find(|&kind| kind == counted)
}

/// The numbers that entries of a kind can have.
pub(crate) fn numbers(kind: Opcode) -> RangeInclusive<u16> {
    match kind {
        Opcode::SOUND => 0..=u16::from(map::MAX_SOUNDS) - 1,
        CURSOR => 1..=map::MAX_CURSORS.into(),
        // With bit 7 set, `nn` stops them all.
        Opcode::SLIDESHOW | Opcode::GIF | Opcode::SCROLL | Opcode::SLIDE_IN => 0..=127,
        _ => 0..=254,
    }
}

/// Entries are packed by rank, since each may use the pixels or the font of those of a lower one.
pub(crate) fn rank(kind: Opcode) -> u8 {
    match kind {
        Opcode::PICTURE | Opcode::PICTURE2 => 0,
        Opcode::DIGITAL_CLOCK | Opcode::KEYBOARD | Opcode::ICON_PAGES => 2,
        _ => 1,
    }
}

/// Whether only the extension block can hold this kind.
pub(crate) fn is_ours(kind: Opcode) -> bool {
    matches!(
        kind,
        Opcode::DIGITAL_CLOCK | Opcode::ANALOG_CLOCK | Opcode::KEYBOARD
    )
}

/// Whether this is one of D0-D3.
pub(crate) fn is_large_text(kind: Opcode) -> bool {
    (Opcode::LARGE_TEXT..=Opcode::LARGE_TEXT4).contains(&kind)
}

/// An opcode and its `nn`: an entry, or a stored command.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id {
    pub(crate) opcode: Opcode,
    pub(crate) nn: u8,
}

impl Id {
    /// Every number of one opcode, to look up in a sorted map.
    pub(crate) fn all_of(opcode: Opcode) -> RangeInclusive<Self> {
        Self { opcode, nn: 0 }..=Self {
            opcode,
            nn: u8::MAX,
        }
    }
}

impl From<Id> for Pair {
    fn from(Id { opcode, nn }: Id) -> Self {
        Self {
            opcode: opcode.0,
            nn,
        }
    }
}

impl From<Pair> for Id {
    fn from(Pair { opcode, nn }: Pair) -> Self {
        Self {
            opcode: Opcode(opcode),
            nn,
        }
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02X} {:02X}", self.opcode.0, self.nn)
    }
}
