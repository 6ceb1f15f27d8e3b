//! Rewrites the CSS values that the renderer cannot read.
//!
//! The renderer keeps the last declaration of a property even if it cannot read it, and then paints
//! black. A browser skips that one and uses an earlier, which design tools rely on: Figma writes
//! `fill:#FF3B30;fill:color(display-p3 1 0.23 0.19)`.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

use resvg::usvg::roxmltree::{Document, Node};

/// How deep custom properties may refer to one another. This ends one that refers to itself.
const MOST_SUBSTITUTIONS: usize = 16;
/// A value that has grown longer than this by substitution is given up.
const LONGEST_VALUE: usize = 4096;

/// The text of the SVG with readable values, if it has others. Those that are lost go to `dropped`.
pub(super) fn mend(document: &Document, dropped: &mut BTreeSet<String>) -> Option<String> {
    let mut mender = Mender {
        variables: variables(document),
        dropped,
    };
    // By their start, since an entity can put the same text into several elements.
    let mut edits = BTreeMap::<usize, (Range<usize>, String)>::new();
    let mut edit = |range: Range<usize>, text| edits.insert(range.start, (range, text));
    for node in document.descendants().filter(Node::is_element) {
        for attribute in node.attributes().filter(|it| it.namespace().is_none()) {
            let (name, value) = (attribute.name(), attribute.value());
            let mended = match name {
                "style" => mender.declarations(value, Some(node)),
                _ if is_readable(name, value) => None,
                _ => Some(mender.value(name, value, false).unwrap_or_default()),
            };
            match mended.as_deref() {
                None => continue,
                Some("") => edit(attribute.range(), String::new()),
                Some(value) => edit(attribute.range(), format!("{name}=\"{}\"", escape(value))),
            };
        }
        if let Some(mended) = style_sheet(node).and_then(|sheet| mender.sheet(&sheet)) {
            edit(node.range(), format!("<style>{}</style>", escape(&mended)));
        }
    }
    if edits.is_empty() {
        return None;
    }
    let (source, mut mended, mut copied) = (document.input_text(), String::new(), 0);
    for (range, text) in edits.into_values() {
        if let Some(before) = source.get(copied..range.start) {
            mended.extend([before, &text]);
            copied = range.end;
        }
    }
    Some(mended + &source[copied..])
}

/// The text of a `<style>` element.
pub(super) fn style_sheet(node: Node) -> Option<String> {
    let texts = node
        .children()
        .filter(Node::is_text)
        .filter_map(|child| child.text());
    node.has_tag_name("style").then(|| texts.collect())
}

/// The names and values in a list of declarations.
pub(super) fn declarations(list: &str) -> impl Iterator<Item = (&str, &str)> {
    let pairs = split(list, ';').filter_map(|declaration| declaration.split_once(':'));
    pairs.map(|(name, value)| (name.trim(), value.trim()))
}

/// Splits at each `separator` that stands outside brackets and quotes.
fn split(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let (mut depth, mut quote) = (0_usize, None);
    text.split(move |character| {
        match (quote, character) {
            (Some(open), _) if open == character => quote = None,
            (None, '"' | '\'') => quote = Some(character),
            (None, _) if character == separator && depth == 0 => return true,
            (None, '(') => depth += 1,
            (None, ')') => depth = depth.saturating_sub(1),
            _ => {}
        }
        false
    })
}

fn without_comments(css: &str) -> String {
    let mut pieces = css.split("/*");
    let first = pieces.next();
    first
        .into_iter()
        .chain(pieces.filter_map(|piece| Some(piece.split_once("*/")?.1)))
        .collect()
}

/// The custom properties of the whole drawing, whichever elements they are set on.
fn variables(document: &Document) -> HashMap<String, String> {
    let mut variables = HashMap::new();
    for node in document.descendants() {
        let Some(css) = style_sheet(node).or_else(|| node.attribute("style").map(str::to_owned))
        else {
            continue;
        };
        // The first stands, since later ones tend to be for a dark theme or a hovering pointer.
        for (name, value) in without_comments(&css)
            .split(['{', '}'])
            .flat_map(declarations)
        {
            if name.starts_with("--") {
                variables
                    .entry(name.to_owned())
                    .or_insert_with(|| value.to_owned());
            }
        }
    }
    variables
}

struct Mender<'a> {
    variables: HashMap<String, String>,
    dropped: &'a mut BTreeSet<String>,
}

impl Mender<'_> {
    /// A style sheet with readable values, if it has others.
    fn sheet(&mut self, sheet: &str) -> Option<String> {
        let (mut mended, mut has_changed) = (String::new(), false);
        for piece in without_comments(sheet).split_inclusive(['{', '}']) {
            let block = piece
                .strip_suffix('}')
                .and_then(|list| self.declarations(list, None));
            has_changed |= block.is_some();
            mended += &block.map_or_else(|| piece.to_owned(), |list| list + "}");
        }
        has_changed.then_some(mended)
    }

    /// The same for a list of declarations, which may be the `style` of an `element`.
    fn declarations(&mut self, list: &str, element: Option<Node>) -> Option<String> {
        let list = without_comments(list);
        let (mut kept, mut names, mut has_changed) = (Vec::new(), BTreeSet::new(), false);
        for (name, value) in declarations(&list) {
            let bare = value.trim_end_matches("!important").trim_end();
            let priority = &value[bare.len()..];
            let value = if name.starts_with("--") {
                None
            } else if is_readable(name, bare) {
                Some(bare.to_owned())
            } else {
                let attribute = element.and_then(|element| element.attribute(name));
                let has_fallback =
                    names.contains(name) || attribute.is_some_and(|it| is_readable(name, it));
                self.value(name, bare, has_fallback)
            };
            has_changed |= value.as_deref() != Some(bare);
            if let Some(value) = value {
                kept.push(format!("{name}:{value}{priority}"));
                names.insert(name);
            }
        }
        has_changed.then(|| kept.join(";"))
    }

    /// What to write in place of a value that cannot be read. `None` leaves the declaration out.
    fn value(&mut self, name: &str, value: &str, has_fallback: bool) -> Option<String> {
        let plain = self.substitute(value);
        if plain.as_ref().is_some_and(|plain| is_readable(name, plain)) {
            return plain;
        }
        // The author's own fallback is the sRGB colour that was meant, so it beats a conversion.
        if has_fallback {
            return None;
        }
        let converted = plain
            .filter(|_| COLOURS.contains(&name))
            .and_then(|plain| srgb(&plain));
        if converted.is_none() {
            let value: String = value.chars().take(60).collect();
            self.dropped.insert(format!("`{name}: {value}`"));
        }
        converted
    }

    /// Replaces each `var(--name, default)`.
    fn substitute(&self, value: &str) -> Option<String> {
        let mut value = value.to_owned();
        for _ in 0..MOST_SUBSTITUTIONS {
            let Some((before, rest)) = value.split_once("var(") else {
                return Some(value.trim().to_owned());
            };
            let arguments = split(rest, ')').next()?;
            let after = rest
                .get(arguments.len() + 1..)
                .filter(|_| value.len() <= LONGEST_VALUE)?;
            let (name, default) = arguments
                .split_once(',')
                .map_or((arguments, None), |(name, default)| (name, Some(default)));
            let found = self
                .variables
                .get(name.trim())
                .map(String::as_str)
                .or(default)?;
            value = [before, found, after].concat();
        }
        None
    }
}

const COLOURS: [&str; 6] = [
    "fill",
    "stroke",
    "color",
    "stop-color",
    "flood-color",
    "lighting-color",
];

/// Whether the renderer can read `value`. Properties that it ignores altogether count as readable.
fn is_readable(name: &str, value: &str) -> bool {
    match name {
        _ if value == "inherit" => true,
        _ if COLOURS.contains(&name) => svgtypes::Paint::from_str(value).is_ok(),
        "opacity" | "fill-opacity" | "stroke-opacity" | "stop-opacity" | "flood-opacity"
        | "stroke-width" => value.trim().parse::<svgtypes::Length>().is_ok(),
        "transform" => value == "none" || value.parse::<svgtypes::Transform>().is_ok(),
        "clip-path" | "mask" => value == "none" || svgtypes::FuncIRI::from_str(value).is_ok(),
        "filter" => svgtypes::FilterValueListParser::from(value).all(|step| step.is_ok()),
        "id" | "class" | "href" => true,
        _ => !value.contains("var(") && !value.contains("calc("),
    }
}

/// A colour of any CSS notation as one that the renderer reads.
fn srgb(value: &str) -> Option<String> {
    if value.eq_ignore_ascii_case("currentColor") {
        return Some("currentColor".to_owned());
    }
    let colour = color::parse_color(value)
        .ok()?
        .to_alpha_color::<color::Srgb>()
        .to_rgba8();
    Some(format!(
        "#{:02x}{:02x}{:02x}{:02x}",
        colour.r, colour.g, colour.b, colour.a
    ))
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
