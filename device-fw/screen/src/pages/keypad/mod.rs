//! Keypads: a page of keys that lies over the screen while a number or a text is typed.

mod editor;
mod keys;
mod pinyin;

pub(super) use keys::{Keypad, Outcome};
