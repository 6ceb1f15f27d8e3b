//! The kinds of entry. Each is a table of the project file that has the name of its command.

use std::fmt;

use uarttft_image::{Layout, Pair};
use uarttft_protocol::Opcode;

use crate::syntax::normalise;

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
    let has_entries =
        |opcode: &Opcode| Layout::of(opcode.0).is_some() || matches!(*opcode, Opcode::SOUND | CURSOR);
    Opcode::ALL.iter().copied().filter(has_entries)
}

/// The name of a kind's table.
pub(crate) fn table(kind: Opcode) -> &'static str {
    match kind {
        TEXT_CURSOR => "text-cursor",
        CURSOR => "cursor",
        _ => name(kind).unwrap_or("unknown"),
    }
}

/// The command with this name, however it is spelled.
pub(crate) fn command(name: &str) -> Option<Opcode> {
    let name = normalise(name);
    Opcode::ALL.iter().copied().find(|opcode| self::name(*opcode).is_some_and(|own| normalise(own) == name))
}

/// The kind of entry that a command's `nn` counts, if it counts any.
pub(crate) fn counted_by(command: Opcode) -> Option<Opcode> {
    Some(match command {
        Opcode::ERASE_PICTURE => Opcode::PICTURE,
        Opcode::STOP_SLIDESHOW => Opcode::SLIDESHOW,
        Opcode::STOP_GIF => Opcode::GIF,
        Opcode::STOP_SCROLL => Opcode::SCROLL,
        Opcode::REMOVE_BUTTON => Opcode::BUTTON,
        Opcode::REMOVE_AREA => Opcode::AREA,
        Opcode::REMOVE_SLIDER => Opcode::SLIDER,
        Opcode::REMOVE_RING_SLIDER => Opcode::RING_SLIDER,
        Opcode::REMOVE_KEYPAD => Opcode::KEYPAD,
        Opcode::REMOVE_KEYBOARD => Opcode::KEYBOARD,
        _ => return all().find(|&kind| kind == command),
    })
}

/// Whether only the extension block can hold this kind.
pub(crate) fn is_ours(kind: Opcode) -> bool {
    matches!(kind, Opcode::DIGITAL_CLOCK | Opcode::ANALOG_CLOCK | Opcode::KEYBOARD)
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

impl From<Id> for Pair {
    fn from(Id { opcode, nn }: Id) -> Self {
        Self { opcode: opcode.0, nn }
    }
}

impl From<Pair> for Id {
    fn from(Pair { opcode, nn }: Pair) -> Self {
        Self { opcode: Opcode(opcode), nn }
    }
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02X} {:02X}", self.opcode.0, self.nn)
    }
}

/// The name of a command in the text form.
pub(crate) fn name(opcode: Opcode) -> Option<&'static str> {
    Some(match opcode.0 {
        0x80 => "picture",
        0x8A => "picture2",
        0x85 => "erase-picture",
        0x8F => "picture-at",
        0x82 => "blend",
        0x81 => "slideshow",
        0x84 => "stop-slideshow",
        0x88 => "gif",
        0x89 => "stop-gif",
        0xD8 => "slide-in",
        0xD9 => "scroll",
        0xDB => "stop-scroll",
        0x9E => "stop-all",
        0x8E => "buffer",
        0x90 => "number",
        0x91 => "picture-number",
        0xC0 => "text",
        0xC1 => "text2",
        0xC2 => "text3",
        0xC3 => "text4",
        0xD0 => "large-text",
        0xD1 => "large-text2",
        0xD2 => "large-text3",
        0xD3 => "large-text4",
        0x98 => "qr",
        0xB0 => "bar",
        0xB1 => "needle",
        0xDC => "ring",
        0xA0 => "button",
        0xA1 => "remove-button",
        0xA2 => "area",
        0xA3 => "remove-area",
        0x94 => "slider",
        0x95 => "remove-slider",
        0x96 => "ring-slider",
        0x97 => "remove-ring-slider",
        0xB4 => "gallery",
        0xC9 => "swipe",
        0x9C => "icon-pages",
        0x9B => "icon",
        0xA4 => "keypad",
        0xA5 => "remove-keypad",
        0xA6 => "keyboard",
        0xA7 => "remove-keyboard",
        0x8B => "calibrate",
        0x86 => "cursor",
        0x87 => "move-cursor",
        0x9A => "macro",
        0xBA => "backlight",
        0xBC => "display",
        0xB8 => "sound",
        0xB9 => "stop-sound",
        0xBD => "reset",
        0xBE => "ping",
        0xBF => "version",
        0x8C => "set-clock",
        0x8D => "clock",
        0x92 => "digital-clock",
        0x93 => "analog-clock",
        0xCA => "run-register",
        0xCB => "select-register",
        0xCC => "write-register",
        0xCD => "read-register",
        0xCE => "increment",
        0xCF => "decrement",
        0xDF => "dot",
        0xE0 => "line",
        0xE1 => "circle",
        0xE2 => "filled-circle",
        0xE3 => "framed-circle",
        0xE4 => "ellipse",
        0xE5 => "filled-ellipse",
        0xE6 => "framed-ellipse",
        0xE7 => "rectangle",
        0xE8 => "filled-rectangle",
        0xE9 => "framed-rectangle",
        0xEA => "rounded-rectangle",
        0xEB => "filled-rounded-rectangle",
        0xEC => "framed-rounded-rectangle",
        0xED => "triangle",
        0xEE => "filled-triangle",
        0xEF => "framed-triangle",
        0xF0 => "quadrilateral",
        0xF1 => "filled-quadrilateral",
        0xF2 => "pentagon",
        0xF3 => "filled-pentagon",
        0xF4 => "cylinder",
        0xF5 => "cuboid",
        0xF6 => "table",
        _ => return None,
    })
}
