//! What a page project offers a host, in a form that suits any language.

use std::collections::HashSet;

use uarttft_image::manifest::{Link, Manifest};
use uarttft_protocol::text::{self, Encoding, Glyphs, Kind, Number, Project, Subject, Variable};
use uarttft_protocol::variable::{
    register,
    typed::{Integer, TextEncoding},
};

use super::identifier::comment;

pub(super) struct Model {
    pub(super) link: Option<Link>,
    /// The registers come first, so that they keep their names whatever the project's are.
    pub(super) items: Vec<Item>,
    pub(super) keys: Vec<Choice>,
    /// The different fonts, each as runs of characters.
    pub(super) fonts: Vec<Vec<(char, char)>>,
}

/// A variable of the project, or a register whose values the project names.
pub(super) struct Item {
    pub(super) variable: Variable,
    pub(super) value: Value,
    /// One or two sentences that are safe in a comment.
    pub(super) about: String,
    /// False for a register that only takes orders.
    pub(super) is_readable: bool,
}

pub(super) enum Value {
    Number(Number),
    Bool,
    Choice(Vec<Choice>),
    Text(Text),
}

pub(super) struct Text {
    /// The most characters.
    pub(super) length: u16,
    /// Enough bytes for its words, and for the same text in UTF-8.
    pub(super) bytes: usize,
    pub(super) encoding: TextEncoding,
    /// Its place among [`Model::fonts`].
    pub(super) font: Option<usize>,
}

pub(super) struct Choice {
    pub(super) name: String,
    /// The first is what a host writes. A page is also known by the numbers of its copies.
    pub(super) numbers: Vec<u16>,
    pub(super) is_settable: bool,
}

impl Model {
    pub(super) fn of(manifest: &Manifest) -> Self {
        let mut model = Self {
            link: manifest.link(),
            items: registers(manifest),
            keys: choices(manifest.names(Subject::Key)),
            fonts: Vec::new(),
        };
        let mut fonts = Vec::new();
        for variable in manifest.variables() {
            let value = match &variable.kind {
                Kind::Number(number) => Value::Number(number.clone()),
                Kind::Bool => Value::Bool,
                Kind::Choice(names) if !names.is_empty() => {
                    Value::Choice(choices(names.iter().map(|(name, number)| (name, *number))))
                }
                Kind::Text(text) => Value::Text(Text::of(text, variable.words, &mut fonts)),
                _ => continue,
            };
            model.items.push(Item {
                about: about(variable, &value),
                variable: variable.clone(),
                value,
                is_readable: true,
            });
        }
        model.fonts = fonts.iter().map(runs).collect();
        model
    }
}

/// The first name for each number.
fn choices(names: impl IntoIterator<Item = (impl Into<String>, u16)>) -> Vec<Choice> {
    let mut seen = HashSet::new();
    let names = names.into_iter().filter(|&(_, number)| seen.insert(number));
    let choice = |(name, number)| Choice {
        name: Into::into(name),
        numbers: vec![number],
        is_settable: true,
    };
    names.map(choice).collect()
}

fn registers(manifest: &Manifest) -> Vec<Item> {
    let named = |subject| Value::Choice(choices(manifest.names(subject)));
    let level = |most| {
        let mut number = Number::new(Integer::U16);
        number.range = 0..=most;
        Value::Number(number)
    };
    let (pages, popups) = (
        Value::Choice(pages(manifest)),
        Value::Choice(popups(manifest)),
    );
    #[rustfmt::skip]
    let registers = [
        ("page", register::PAGE, pages, "The page on show. A pop-up can be read, but not set."),
        ("language", register::LANGUAGE, named(Subject::Language), "The language of the labels."),
        ("popup", register::VIRTUAL_KEY, popups, "Opens or closes a pop-up."),
        ("sound", register::SOUND, named(Subject::Sound), "Plays a sound once."),
        ("backlight", register::BACKLIGHT, level(63), "The brightness: 0 to 63."),
        ("volume", register::VOLUME, level(16), "The volume of sounds: 0 to 16."),
    ];
    let item = |(name, offset, value, about): (_, u16, _, &str)| Item {
        variable: Variable::new(name, register::BASE + offset, 1, Kind::Words),
        value,
        about: about.to_owned(),
        is_readable: !matches!(offset, register::VIRTUAL_KEY | register::SOUND),
    };
    let mut items = Vec::from(registers.map(item));
    items.retain(|item| !matches!(&item.value, Value::Choice(choices) if choices.is_empty()));
    items
}

fn pages(manifest: &Manifest) -> Vec<Choice> {
    let own = manifest.names(Subject::Page);
    let mut names: Vec<_> = own
        .iter()
        .map(|&(name, number)| (name.to_owned(), number))
        .collect();
    for popup in manifest.popups() {
        names.extend(
            popup
                .pages
                .iter()
                .map(|&number| (format!("{} popup", popup.name), number)),
        );
    }
    let mut pages: Vec<Choice> = Vec::new();
    for copy in choices(names) {
        match pages.iter_mut().find(|page| page.name == copy.name) {
            Some(page) => page.numbers.extend(copy.numbers),
            None => pages.push(Choice {
                is_settable: own.iter().any(|&(name, _)| name == copy.name),
                ..copy
            }),
        }
    }
    pages
}

fn popups(manifest: &Manifest) -> Vec<Choice> {
    let popups = manifest.popups();
    let closes_all = |code| popups.iter().all(|popup| popup.close == Some(code));
    let opening = popups.iter().map(|popup| (popup.name.clone(), popup.open));
    let closing = popups.iter().filter_map(|popup| match popup.close? {
        code if closes_all(code) => Some(("close".to_owned(), code)),
        code => Some((format!("close {}", popup.name), code)),
    });
    choices(opening.chain(closing))
}

impl Text {
    /// Adds its font to `fonts`, unless that is among them.
    fn of(text: &text::Text, words: u16, fonts: &mut Vec<Glyphs>) -> Self {
        let place = |font: &Glyphs| {
            if !fonts.contains(font) {
                fonts.push(font.clone());
            }
            fonts.iter().position(|known| known == font)
        };
        let (encoding, bytes_a_word) = match text.encoding {
            Encoding::Utf16 => (TextEncoding::Utf16, 3),
            Encoding::Utf8 => (TextEncoding::Utf8, 2),
            // The Chinese encodings need large tables, so only their ASCII part is offered.
            _ => (TextEncoding::Ascii, 2),
        };
        // C has no empty arrays.
        let font = text.fonts.first().filter(|font| !runs(font).is_empty());
        Self {
            length: text.length.unwrap_or(words.saturating_mul(2)),
            bytes: usize::from(words) * bytes_a_word,
            encoding,
            font: font.and_then(place),
        }
    }
}

fn runs(font: &Glyphs) -> Vec<(char, char)> {
    let ends = font
        .iter()
        .map(|run| [*run.start(), *run.end()].map(char::from_u32));
    ends.filter_map(|[first, last]| first.zip(last)).collect()
}

fn about(variable: &Variable, value: &Value) -> String {
    let holds = match value {
        Value::Number(number) => {
            let [min, max] =
                [number.range.start(), number.range.end()].map(|&end| number.decimal(end));
            format!("{min} to {max} {}", comment(&number.unit))
        }
        Value::Bool => "on or off".to_owned(),
        Value::Choice(choices) => format!("one of {} choices", choices.len()),
        Value::Text(text) if text.encoding == TextEncoding::Ascii => {
            format!("up to {} ASCII characters", text.length)
        }
        Value::Text(text) => format!("up to {} characters", text.length),
    };
    let mut about = format!("`{}`: {}.", comment(&variable.name), holds.trim_end());
    if !variable.mirrors.is_empty() {
        about += " Setting it also sends the value on each widget's own scale, such as degrees.";
    }
    about
}
