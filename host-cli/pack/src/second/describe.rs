//! Explains a second-generation image, for `inspect`.

use std::fmt::Write;

use uarttft_image::Parity;
use uarttft_image::second::block::Block;
use uarttft_image::second::{Corners, Display, Field, NONE, Settings, Touch, encoder};

use super::design::{Body, Design, Page, Picture};
use crate::hex;

/// A page of a second-generation image. A pop-up and a keypad are pages too.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PageSummary {
    /// Its name, which only our images have.
    pub name: Option<String>,
    /// Its background, in words.
    pub background: String,
    /// Its display widgets, then its touch widgets.
    pub widgets: Vec<WidgetSummary>,
}

/// A record of a [`PageSummary`].
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct WidgetSummary {
    /// Its type as a listing names it, such as `button`, or `unknown`.
    pub kind: &'static str,
    /// It takes touches.
    pub touch: bool,
    /// The address of its variable.
    pub variable: Option<u16>,
    /// Its place and what else it does, in words.
    pub details: String,
}

/// The pages, in the order of their numbers.
pub(crate) fn pages(design: &Design) -> Vec<PageSummary> {
    let names = design.names().unwrap_or_default();
    let summary = |(number, page): (u16, &Page)| {
        let own = names
            .pages
            .iter()
            .find(|page| page.number == number || page.copies.contains(&number));
        let popup = names
            .popups
            .iter()
            .find(|popup| popup.copies.contains(&number));
        PageSummary {
            name: own
                .map(|page| page.name.clone())
                .or(popup.map(|popup| popup.name.clone())),
            background: match &page.background {
                Picture::Absent => "no background".into(),
                Picture::Plain(_) => "one colour".into(),
                Picture::Pixels(pixels) => {
                    format!("a picture of {}x{}", pixels.width, pixels.height)
                }
            },
            widgets: widgets(design, &names, page),
        }
    };
    (0..=u16::MAX).zip(&design.pages).map(summary).collect()
}

fn widgets(design: &Design, names: &Block, page: &Page) -> Vec<WidgetSummary> {
    let displays = page.display.iter().map(|item| match design.shown(item) {
        Some(mut widget) => known(widget.name(), names, |visit| {
            Display::fields(&mut widget, visit)
        }),
        None if matches!(item.body, Body::Unknown(encoder::CODE, _)) => WidgetSummary {
            kind: "encoder",
            ..WidgetSummary::default()
        },
        None => unknown(&item.body),
    });
    let touches = page.touch.iter().map(|item| match item.body.widget() {
        Some(&(mut widget)) => known(widget.name(), names, |visit| {
            Touch::fields(&mut widget, visit)
        }),
        None => unknown(&item.body),
    });
    displays
        .chain(touches.map(|summary| WidgetSummary {
            touch: true,
            ..summary
        }))
        .collect()
}

fn unknown<W>(body: &Body<W>) -> WidgetSummary {
    let details = match body {
        Body::Unknown(code, payload) => {
            format!("type {code:04X}, {} bytes, skipped", payload.len())
        }
        Body::Known(..) => String::new(),
    };
    WidgetSummary {
        kind: "unknown",
        details,
        ..WidgetSummary::default()
    }
}

/// Picks the fields that tell one widget from another. `unpack` gives them all.
fn known(
    kind: &'static str,
    names: &Block,
    fields: impl FnOnce(&mut dyn FnMut(&'static str, Field)),
) -> WidgetSummary {
    let (mut variable, mut x, mut place, mut notes) = (None, 0, None, Vec::new());
    fields(&mut |name, field| match (name, field) {
        ("x", Field::U16(value)) => x = *value,
        ("y", Field::U16(y)) => place = Some(format!("at {x},{y}")),
        (_, Field::Corners(&mut Corners { x1: NONE, y1, .. })) => {
            place = Some(format!("hidden, code {y1}"))
        }
        (_, Field::Corners(Corners { x1, y1, x2, y2 })) => {
            place = Some(format!("from {x1},{y1} to {x2},{y2}"))
        }
        (_, Field::U16(&mut NONE)) => {}
        ("var" | "current", Field::U16(&mut address)) => {
            variable = Some(address);
            let named = names
                .variables
                .iter()
                .find(|variable| variable.address == address);
            notes.push(format!(
                "variable {address:#06X}{}",
                named.map_or(String::new(), |own| format!(" ({})", own.name))
            ));
        }
        ("key" | "code", Field::U16(code)) => notes.push(format!("{name} {code:#X}")),
        (_, Field::U16(page)) if name.ends_with("page") || name == "keypad" => {
            notes.push(format!("{} {page}", name.replace('_', " ")))
        }
        _ => {}
    });
    let details = place
        .into_iter()
        .chain(notes)
        .collect::<Vec<_>>()
        .join(", ");
    WidgetSummary {
        kind,
        touch: false,
        variable,
        details,
    }
}

/// The settings, a line each.
pub(crate) fn settings(design: &Design) -> String {
    let settings = &design.settings;
    let Settings {
        width,
        height,
        rotation,
        header,
        link,
        first_page,
        ..
    } = *settings;
    let notes = |notes: &[(bool, String)]| -> String {
        notes
            .iter()
            .filter(|(applies, _)| *applies)
            .map(|(_, note)| format!(", {note}"))
            .collect()
    };
    let panel = notes(&[
        (settings.is_deep(), "24-bit colour".into()),
        (
            rotation != 0,
            format!("turned {} degrees", u32::from(rotation) * 90),
        ),
    ]);
    let line = notes(&[
        (settings.parity() == Parity::Even, "even parity".into()),
        (settings.parity() == Parity::Odd, "odd parity".into()),
        (
            header != Settings::USUAL.header,
            format!("header {}", hex::format(&header, " ")),
        ),
        (link & Settings::NO_CRC != 0, "no CRC".into()),
        (link & Settings::NO_ACK != 0, "no acknowledgements".into()),
    ]);
    let baud = settings
        .baud_rate()
        .map_or("unknown".into(), |rate| rate.to_string());
    format!(
        "panel     {width}x{height}{panel}\n\
         link      {baud} baud{line}\n\
         pages     {}, starting with page {first_page}\n\
         languages {}\n\
         editor    {}",
        design.pages.len(),
        settings.languages.max(1),
        settings.editor.escape_ascii(),
    )
}

/// The pages with their widgets, a line each.
pub(crate) fn table(pages: &[PageSummary]) -> String {
    let mut out = String::new();
    for (number, page) in pages.iter().enumerate() {
        let name = page
            .name
            .as_ref()
            .map_or(String::new(), |name| format!(" ({name})"));
        let _ = writeln!(out, "page {number}{name}: {}", page.background);
        for WidgetSummary { kind, details, .. } in &page.widgets {
            let _ = writeln!(out, "{}", format!("  {kind:<16}{details}").trim_end());
        }
    }
    out
}
