//! A project's outline as JSON, for the design mode. `web/page/design/model.js` has the types.

use std::hash::{DefaultHasher, Hash, Hasher};

use serde_json::{Value as Json, json};
use uarttft_pack::outline::{KINDS, Key, KeyType, Outline, Page, Rect, Source, WidgetKind};

use super::{text, value::members_to_json};

/// Differs whenever the text does, so that an edit can say which copy it was made on.
pub(super) fn revision(outline: &Outline) -> String {
    let mut hasher = DefaultHasher::new();
    for file in &outline.files {
        (&file.path, &file.text).hash(&mut hasher);
    }
    format!("{:016x}", hasher.finish())
}

pub(in crate::server) fn describe(outline: &Outline) -> Json {
    let tables = Vec::from_iter(outline.files.iter().map(|file| text::tables(&file.text)));
    let definition = |source: &Source| {
        let file = &outline.files[source.file];
        let keys = tables[source.file].get(&source.bytes.start);
        json!({
            "file": file.path,
            "line": source.line,
            "text": file.text[source.bytes.start..source.bytes.end].lines().next(),
            "keys": members_to_json(keys.map_or(&[], Vec::as_slice)),
        })
    };
    let view = |page: &Page, is_popup: bool| {
        let widgets = page.widgets.iter().map(|widget| {
            json!({
                "kind": widget.kind,
                "variable": widget.variable,
                "area": rect(widget.area),
                "origin": widget.origin,
                "placed": widget.has_at,
                "parent": widget.parent,
                "bytes": widget.bytes,
                "source": definition(&widget.source),
            })
        });
        json!({
            "name": page.name,
            "popup": is_popup,
            "area": rect(page.area),
            "bytes": page.bytes,
            "source": definition(&page.source),
            "widgets": Vec::from_iter(widgets),
        })
    };
    let pages = outline.pages.iter().map(|page| view(page, false));
    let popups = outline.popups.iter().map(|popup| view(popup, true));
    let variables = outline.variables.iter();
    let variables =
        variables.map(|it| json!({ "name": it.name, "source": definition(&it.source) }));
    json!({
        "revision": revision(outline),
        "languages": outline.languages,
        "views": Vec::from_iter(pages.chain(popups)),
        "variables": Vec::from_iter(variables),
        "kinds": Vec::from_iter(KINDS.iter().map(kind)),
    })
}

fn rect(rect: Rect) -> [i32; 4] {
    [rect.x, rect.y, rect.width, rect.height]
}

fn kind(kind: &WidgetKind) -> Json {
    let keys = Vec::from_iter(kind.keys.iter().chain(WidgetKind::COMMON).map(key));
    let holds_widgets = kind.snippet.starts_with(&format!("{{ {} = [{{", kind.name));
    json!({ "name": kind.name, "help": kind.help, "size": kind.size, "container": holds_widgets, "keys": keys })
}

fn key(key: &Key) -> Json {
    let (kind, words): (_, &[&str]) = match key.kind {
        KeyType::Text => ("text", &[]),
        KeyType::Colour => ("name", &[]),
        KeyType::Variable => ("variable", &[]),
        KeyType::Page => ("page", &[]),
        KeyType::Popup => ("popup", &[]),
        KeyType::Bool => ("bool", &[]),
        KeyType::Word(words) => ("word", words),
        _ => ("toml", &[]),
    };
    json!({ "name": key.name, "type": kind, "words": words, "help": key.help })
}
