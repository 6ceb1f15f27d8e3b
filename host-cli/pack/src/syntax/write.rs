//! The keys of one table, and how they are written as TOML.

use std::fmt::Write;

use uarttft_image::{Area, Point, Rgb};

use super::word::Word;

/// How long a list may be on one line.
const LINE: usize = 90;

#[derive(Default)]
pub(crate) struct Fields(Vec<(&'static str, String)>);

pub(crate) trait ToToml {
    fn to_toml(&self) -> String;
}

impl Fields {
    pub(crate) fn set(mut self, key: &'static str, value: impl ToToml) -> Self {
        self.0.push((key, value.to_toml()));
        self
    }

    pub(crate) fn set_if(self, wanted: bool, key: &'static str, value: impl ToToml) -> Self {
        if wanted { self.set(key, value) } else { self }
    }

    /// Sets a key unless it has the value that leaving it out gives.
    pub(crate) fn unless<T: ToToml + PartialEq>(
        self,
        key: &'static str,
        value: T,
        default: T,
    ) -> Self {
        self.set_if(value != default, key, value)
    }

    pub(crate) fn at(self, Point { x, y }: Point) -> Self {
        self.set("x", x).set("y", y)
    }

    pub(crate) fn area(self, Area { at, size }: Area) -> Self {
        self.at(at)
            .set("width", size.width)
            .set("height", size.height)
    }

    pub(crate) fn and(mut self, more: Self) -> Self {
        self.0.extend(more.0);
        self
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A key on each line.
    pub(crate) fn block(&self) -> String {
        self.0
            .iter()
            .map(|(key, value)| format!("{key} = {value}\n"))
            .collect()
    }

    /// All keys on one line.
    pub(crate) fn line(&self) -> String {
        let one_line = |value: &str| {
            value
                .replace("[\n  ", "[")
                .replace(",\n]", "]")
                .replace("\n ", "")
        };
        self.0
            .iter()
            .map(|(key, value)| format!("{key} = {}", one_line(value)))
            .collect::<Vec<_>>()
            .join(", ")
    }
}

impl ToToml for Fields {
    fn to_toml(&self) -> String {
        format!("{{ {} }}", self.line())
    }
}

macro_rules! plain {
    ($($type:ty),*) => {$(
        impl ToToml for $type {
            fn to_toml(&self) -> String {
                self.to_string()
            }
        }
    )*};
}
plain!(bool, u8, u16, u32, i32, i64);

impl<T: Word> ToToml for T {
    fn to_toml(&self) -> String {
        self.word().to_toml()
    }
}

impl ToToml for &str {
    fn to_toml(&self) -> String {
        let mut quoted = String::from('"');
        for character in self.chars() {
            let _ = match character {
                '"' | '\\' => write!(quoted, "\\{character}"),
                _ if character.is_control() => write!(quoted, "\\u{:04X}", u32::from(character)),
                _ => quoted.write_char(character),
            };
        }
        quoted + "\""
    }
}

impl ToToml for String {
    fn to_toml(&self) -> String {
        self.as_str().to_toml()
    }
}

/// What is TOML already.
pub(crate) struct Written(pub(crate) String);

impl ToToml for Written {
    fn to_toml(&self) -> String {
        self.0.clone()
    }
}

impl ToToml for Rgb {
    fn to_toml(&self) -> String {
        format!("\"#{:02x}{:02x}{:02x}\"", self.r, self.g, self.b)
    }
}

impl ToToml for Point {
    fn to_toml(&self) -> String {
        format!("[{}, {}]", self.x, self.y)
    }
}

impl<T: ToToml> ToToml for Vec<T> {
    fn to_toml(&self) -> String {
        let items: Vec<_> = self.iter().map(T::to_toml).collect();
        match items.join(", ") {
            line if line.len() <= LINE => format!("[{line}]"),
            _ => format!("[\n  {},\n]", items.join(",\n  ")),
        }
    }
}
