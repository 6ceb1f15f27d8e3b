//! The keys of keypads and keyboards that are not a character.

use uarttft_image::entry::Key;

pub(crate) struct SpecialKey {
    /// What the project file calls it.
    pub(crate) word: &'static str,
    pub(crate) code: u8,
    /// What stands on its cap.
    pub(crate) label: &'static str,
}

const fn special(word: &'static str, code: u8, label: &'static str) -> SpecialKey {
    SpecialKey { word, code, label }
}

pub(crate) const SPECIAL_KEYS: &[SpecialKey] = &[
    special("delete", Key::DELETE, "⌫"),
    special("clear", Key::CLEAR, "C"),
    special("enter", Key::ENTER, "OK"),
    special("shift", Key::SHIFT, "⇧"),
    special("space", b' ', ""),
];

pub(crate) fn special_key(code: u8) -> Option<&'static SpecialKey> {
    SPECIAL_KEYS.iter().find(|key| key.code == code)
}

/// Whether a keypad's key adds a character.
pub(crate) fn types(code: u8) -> bool {
    !matches!(code, Key::DELETE | Key::CLEAR | Key::ENTER)
}
