//! What a page project holds and where it all is, on the screen and in the text.
//!
//! Editors and screen tests use it. Rectangles are in upright pixels of the whole screen, also
//! inside pop-ups and keypads.

pub(crate) mod geometry;
mod kinds;
mod sizes;

use std::ops::Range;
use std::path::PathBuf;

pub use geometry::Rect;
pub use kinds::{KINDS, Key, KeyType, WidgetKind};

/// The map of a packed page project.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Outline {
    /// The upright screen.
    pub screen: Rect,
    /// Quarter turns clockwise from the upright screen to the panel. See [`Rect::turned`].
    pub rotation: u8,
    /// The project's TOML files. The main one is the first.
    pub files: Vec<File>,
    /// At least one. The first is the default.
    pub languages: Vec<String>,
    /// The variables that the project declares.
    pub variables: Vec<Variable>,
    /// The pages, in the order of their numbers.
    pub pages: Vec<Page>,
    /// The pop-ups.
    pub popups: Vec<Page>,
}

/// A TOML file of the project.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct File {
    /// Its path from the project's folder.
    pub path: String,
    /// Where it is on disk, with links followed. `None` for a project in memory.
    pub real: Option<PathBuf>,
    /// Its text as it was packed: decoded, without a byte-order mark, and with `\n` line ends.
    pub text: String,
}

/// A stretch of the project's text.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source {
    /// The file's place in [`Outline::files`].
    pub file: usize,
    /// The bytes of [`File::text`]: a whole inline table, or the header of any other table.
    pub bytes: Range<usize>,
    /// The line that it starts on, counted from 1.
    pub line: usize,
}

/// A variable.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Variable {
    /// Its name.
    pub name: String,
    /// Its first word.
    pub address: u16,
    /// Its definition.
    pub source: Source,
}

/// A page or a pop-up.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Page {
    /// Its name.
    pub name: String,
    /// Its place among the project's pages, which is also its number, or among the pop-ups.
    pub number: u16,
    /// For a pop-up: each page that it opens over, and what the page register then reads.
    pub over: Vec<(u16, u16)>,
    /// The part of the screen that it covers.
    pub area: Rect,
    /// Its definition.
    pub source: Source,
    /// The flash that it takes, with its widgets. What an earlier page has paid for is free.
    pub bytes: usize,
    /// Its widgets, each container before those that it holds.
    pub widgets: Vec<Widget>,
}

/// A widget. One that several pages include is listed on each.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Widget {
    /// The key that makes it this kind, as in [`KINDS`].
    pub kind: &'static str,
    /// Its `name`, if it has one.
    pub name: Option<String>,
    /// The words on it, or else beside it, in each language. Empty if there are none.
    pub captions: Vec<String>,
    /// The variable that it shows or changes.
    pub variable: Option<String>,
    /// Its box, with its caption.
    pub area: Rect,
    /// The point that its `at` counts from, or would.
    pub origin: (i32, i32),
    /// Whether it is placed by `at`, and not by the layout.
    pub has_at: bool,
    /// The place in [`Page::widgets`] of the container that holds it.
    pub parent: Option<usize>,
    /// Its definition.
    pub source: Source,
    /// The flash that it adds. What an earlier widget has paid for is free.
    pub bytes: usize,
    /// Where a finger works it. `None` if it takes no touches.
    pub touch: Option<Rect>,
    /// Its parts that can be tapped: tabs, radio buttons, a stepper's `-` and `+`, or the options of
    /// a drop-down, which show after a tap on [`touch`](Self::touch).
    pub targets: Vec<Target>,
    /// The keys of the keypad that a tap on [`touch`](Self::touch) opens.
    pub keypad: Vec<(Keystroke, Rect)>,
}

/// A part of a widget that can be tapped.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Target {
    /// Its words in each language.
    pub captions: Vec<String>,
    /// Where it is.
    pub area: Rect,
}

/// What a key of a keypad does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Keystroke {
    /// Types the first character, or the second while capitals are on.
    Character(char, char),
    /// Turns capitals on or off.
    Capitals,
    /// Removes the last character.
    Delete,
    /// Removes all.
    Clear,
    /// Closes the keypad, and leaves the variable as it was.
    Cancel,
    /// Stores what was typed.
    Confirm,
}
