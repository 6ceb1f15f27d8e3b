//! Turns a project's words into identifiers and comments. Whatever they hold, they stay text.

use std::collections::HashSet;

use unicode_ident::{is_xid_continue, is_xid_start};

/// The identifiers in use in one place.
#[derive(Default)]
pub(super) struct Scope(HashSet<String>);

impl Scope {
    pub(super) fn without(reserved: impl IntoIterator<Item = &'static str>) -> Self {
        Self(reserved.into_iter().map(String::from).collect())
    }

    /// `wanted`, with as many underscores after it as make it new.
    pub(super) fn claim(&mut self, mut wanted: String) -> String {
        while !self.0.insert(wanted.clone()) {
            wanted.push('_');
        }
        wanted
    }
}

/// The runs of letters and digits. There is always one.
fn words(name: &str) -> Vec<&str> {
    let is_gap = |character: char| !(character.is_alphanumeric() && is_xid_continue(character));
    let words: Vec<_> = name.split(is_gap).filter(|word| !word.is_empty()).collect();
    if words.is_empty() {
        vec!["unnamed"]
    } else {
        words
    }
}

/// `max_power`. It may start with a digit, so it needs a prefix.
pub(super) fn snake(name: &str) -> String {
    words(name).join("_").to_lowercase()
}

/// `MAX_POWER`.
pub(super) fn screaming(name: &str) -> String {
    with_letter_first(words(name).join("_").to_uppercase())
}

/// `MaxPower`.
pub(super) fn camel(name: &str) -> String {
    let capitalised = |word: &str| {
        let mut characters = word.chars();
        let first = characters.next().into_iter().flat_map(char::to_uppercase);
        first.chain(characters).collect::<String>()
    };
    with_letter_first(words(name).into_iter().map(capitalised).collect())
}

fn with_letter_first(identifier: String) -> String {
    if identifier.starts_with(is_xid_start) {
        identifier
    } else {
        format!("N{identifier}")
    }
}

/// Text that cannot end a comment of Rust or C, or its line, or change how the line is shown.
pub(super) fn comment(text: &str) -> String {
    let is_printable = |character: char| character.escape_debug().len() == 1;
    let safe = |character| match character {
        '\'' | '"' => character,
        '`' => '\'',
        _ if is_printable(character) => character,
        _ => '\u{FFFD}',
    };
    let mut comment = String::new();
    for character in text.chars().map(safe) {
        // `??` begins a trigraph in C.
        if matches!(
            (comment.chars().next_back(), character),
            (Some('*'), '/') | (Some('/'), '*') | (Some('?'), '?')
        ) {
            comment.push(' ');
        }
        comment.push(character);
    }
    comment
}
