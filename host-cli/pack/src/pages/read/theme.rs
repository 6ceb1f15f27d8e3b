//! `[theme]`, `[style.NAME]`, and the keys by which one widget departs from them.

use std::collections::HashMap;

use uarttft_image::Rgb;

use super::names::Named;
use crate::diagnostic::{Checked, problem};
use crate::files::Files;
use crate::limits::SOURCE_FILE;
use crate::outline::geometry::Rect;
use crate::pages::draw::{Art, Colour, Font, Pictures, Typesetter, read_font};
use crate::pages::limits::SIDE;
use crate::pages::model::{Look, Part, Theme};
use crate::syntax::{Table, Value, Word, words};

const TEXT_SIZES: std::ops::RangeInclusive<i32> = 6..=400;

#[derive(Clone, Copy, PartialEq)]
enum Base {
    Dark,
    Light,
}

/// A size of text, as a part of the theme's.
#[derive(Clone, Copy, PartialEq)]
struct Percent(i32);

words! {
    Base { "dark" => Self::Dark, "light" => Self::Light }
    Percent {
        "small" => Self(80), "normal" => Self(100), "large" => Self(140), "huge" => Self(220),
    }
}

/// The last file that gives `key` decides.
fn last<'a>(tables: &[Table<'a>], key: &'static str) -> Option<Value<'a>> {
    tables
        .iter()
        .fold(None, |found, table| table.value(key).or(found))
}

pub(super) fn read(tables: &[Table], screen: Rect, files: &Files) -> Checked<(Theme, Typesetter)> {
    let mut theme = match last(tables, "base").map(Value::to).transpose()? {
        Some(Base::Light) => Theme::light(screen),
        _ => Theme::dark(screen),
    };
    if let Some(value) = last(tables, "scale") {
        let scale = value
            .to::<f64>()
            .ok()
            .filter(|scale| (0.4..=4.0).contains(scale));
        theme = theme.scaled(scale.ok_or_else(|| value.must_be("from 0.4 to 4"))? as f32);
    }
    for (key, colour) in theme.colours() {
        if let Some(value) = last(tables, key) {
            *colour = value.to::<Rgb>()?.into();
        }
    }
    if let Some(value) = last(tables, "size") {
        theme.text_size = value.within(8..=100)?;
    }
    if let Some(value) = last(tables, "radius") {
        theme.radius = value.within(0..=SIDE)?;
    }
    let font = |value| font(value, files);
    let regular = last(tables, "font").map(font).transpose()?;
    let bold = last(tables, "bold_font").map(font).transpose()?;
    let fallbacks = last(tables, "fallback_fonts").map_or(Ok(Vec::new()), Value::to)?;
    let fallbacks = fallbacks
        .into_iter()
        .map(font)
        .collect::<Checked<Vec<_>>>()?;
    tables.iter().try_for_each(Table::finish)?;
    Ok((theme, Typesetter::new(regular, bold, &fallbacks)))
}

fn font(value: Value, files: &Files) -> Checked<Font> {
    let file = value.to()?;
    let about = |problem: crate::Diagnostic| problem.about(format_args!("`{file}`"));
    let bytes = files.read(file, SOURCE_FILE);
    let font = bytes.and_then(|bytes| read_font(bytes.into_owned()).map_err(about));
    font.map_err(|problem| problem.at(value.span()))
}

/// All that decides how a widget looks.
pub(super) struct Looks<'a> {
    pub(super) theme: Theme,
    pub(super) typesetter: Typesetter,
    pub(super) pictures: &'a Pictures<'a>,
    styles: Named<'a>,
    /// The typesetter's family for each font file.
    families: HashMap<String, usize>,
}

impl<'a> Looks<'a> {
    const BUILT_IN: [&'static str; 5] = ["title", "muted", "tile", "primary", "danger"];

    pub(super) fn new(
        theme: Theme,
        typesetter: Typesetter,
        styles: Named<'a>,
        pictures: &'a Pictures<'a>,
    ) -> Checked<Self> {
        let mut looks = Self {
            theme,
            typesetter,
            pictures,
            styles,
            families: HashMap::new(),
        };
        for (_, style) in looks.styles.entries.clone() {
            style
                .to::<Table>()?
                .read(|style| looks.apply(style, &mut Look::default()))?;
        }
        Ok(looks)
    }

    /// The style that is named after its kind, then those that it names, then its own keys.
    pub(super) fn of(&mut self, kind: &str, widget: &Table) -> Checked<Look> {
        let mut look = Look::default();
        self.style(kind, &mut look)?;
        for value in widget.or::<Vec<Value>>("style", Vec::new())? {
            let name = value.to()?;
            if !self.style(name, &mut look)? {
                let own = self.styles.entries.iter().map(|&(name, _)| name);
                return Err(problem!("there is no style `{name}`")
                    .suggest(name, own.chain(Self::BUILT_IN))
                    .at(value.span()));
            }
        }
        self.apply(widget, &mut look)?;
        Ok(look)
    }

    /// Applies a style, if there is one of this name. The project's own adds to a built-in one.
    fn style(&mut self, name: &str, look: &mut Look) -> Checked<bool> {
        let theme = &self.theme;
        match name {
            "title" => (look.size, look.bold) = (Some(theme.text_percent(130)), Some(true)),
            "muted" => (look.size, look.colour) = (Some(theme.text_percent(85)), Some(theme.muted)),
            "tile" => (look.size, look.stacked) = (Some(theme.text_percent(190)), Some(true)),
            "primary" => look.fill = Some(theme.accent),
            "danger" => (look.fill, look.accent) = (Some(theme.danger), Some(theme.danger)),
            _ => {}
        }
        let own = self.styles.get(name);
        if let Some(style) = own {
            self.apply(&style.to()?, look)?;
        }
        Ok(own.is_some() || Self::BUILT_IN.contains(&name))
    }

    fn apply(&mut self, table: &Table, look: &mut Look) -> Checked<()> {
        let colours = [
            ("colour", &mut look.colour),
            ("fill", &mut look.fill),
            ("accent", &mut look.accent),
        ];
        for (key, colour) in colours {
            if let Some(value) = table.value(key) {
                *colour = Some(self.colour(value)?);
            }
        }
        if let Some(value) = table.value("size") {
            look.size = Some(match value.as_str() {
                Some(_) => self.theme.text_percent(value.to::<Percent>()?.0),
                None => value.within(TEXT_SIZES)?,
            });
        }
        if let Some(value) = table.value("radius") {
            look.radius = Some(value.within(0..=SIDE)?);
        }
        look.bold = table.optional("bold")?.or(look.bold);
        look.align = table.optional("align")?.or(look.align);
        look.stacked = table.optional("stacked")?.or(look.stacked);
        if let Some(value) = table.value("font") {
            let file: &str = value.to()?;
            if !self.families.contains_key(file) {
                let font = font(value, self.pictures.files())?;
                self.families
                    .insert(file.to_owned(), self.typesetter.add_family([&font; 2]));
            }
            look.family = self.families[file];
        }
        if let Some(skin) = table.optional::<Table>("skin")? {
            for &(key, part) in Part::WORDS {
                if let Some(value) = skin.value(key) {
                    look.skin.insert(part, self.art(value)?);
                }
            }
            skin.finish()?;
        }
        Ok(())
    }

    /// `#rrggbb`, one of the theme's colours, or `none`.
    pub(super) fn colour(&self, value: Value) -> Checked<Colour> {
        let typed = value.as_str().unwrap_or("#").trim();
        if typed.starts_with('#') {
            return value.to::<Rgb>().map(Colour::from);
        }
        let named = self
            .theme
            .clone()
            .colours()
            .map(|(name, colour)| (name, *colour));
        let named = || named.into_iter().chain([("none", Colour::CLEAR)]);
        let found = named().find(|(name, _)| name.eq_ignore_ascii_case(typed));
        found.map(|(_, colour)| colour).ok_or_else(|| {
            problem!("`{typed}` is not \"#rrggbb\" or one of the theme's colours")
                .suggest(typed, named().map(|(name, _)| name))
                .at(value.span())
        })
    }

    /// A file, or a built-in icon, whose names have no dot.
    pub(super) fn art(&self, value: Value) -> Checked<Art> {
        let name: &str = value.to()?;
        let art = if name.contains('.') {
            self.pictures.open(name, value.span())
        } else {
            Art::icon(name)
        };
        art.map_err(|problem| problem.at(value.span()))
    }
}
