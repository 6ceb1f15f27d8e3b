//! Finds what the renderer would skip without a word, and what would keep its parser busy for ever.

use std::collections::{BTreeSet, HashMap};

use resvg::usvg::roxmltree::{Document, Node, NodeId};

use super::css;
use crate::diagnostic::{Checked, problem};
use crate::limits;

const SVG: &str = "http://www.w3.org/2000/svg";

/// The elements that the renderer knows, but for filter steps, and those that show nothing anyway.
const KNOWN: &[&str] = &[
    "a",
    "circle",
    "clipPath",
    "color-profile",
    "cursor",
    "defs",
    "desc",
    "ellipse",
    "filter",
    "g",
    "image",
    "line",
    "linearGradient",
    "marker",
    "mask",
    "metadata",
    "path",
    "pattern",
    "polygon",
    "polyline",
    "radialGradient",
    "rect",
    "stop",
    "style",
    "svg",
    "switch",
    "symbol",
    "text",
    "textPath",
    "title",
    "tref",
    "tspan",
    "use",
    "view",
];
/// Properties that a browser draws, and that the renderer ignores.
const IGNORED: &[&str] = &[
    "backdrop-filter",
    "mask-image",
    "text-shadow",
    "text-transform",
    "vector-effect",
];
/// The properties that can name another element.
const LINKING: &[&str] = &[
    "clip-path",
    "fill",
    "filter",
    "marker",
    "marker-end",
    "marker-mid",
    "marker-start",
    "mask",
    "stroke",
];
/// How deep elements may nest and refer to one another, counted together.
const MOST_DEPTH: usize = 400;

/// Adds to `dropped` what will not be drawn, and refuses a drawing that expands without bounds.
pub(super) fn survey(document: &Document, dropped: &mut BTreeSet<String>) -> Checked<()> {
    let sheets: String = document
        .descendants()
        .filter_map(css::style_sheet)
        .collect();
    let mut ids = HashMap::new();
    for node in document.descendants() {
        if let Some(id) = node.attribute("id") {
            ids.entry(id).or_insert(node);
        }
    }
    let sheet = simplecss::StyleSheet::parse(&sheets);
    let mut survey = Survey {
        sheet,
        ids,
        sizes: HashMap::new(),
        dropped,
    };
    if survey.size(document.root_element(), 0)?.elements > limits::SVG_ELEMENTS {
        return Err(problem!(
            "it would take too long to draw: its copies, masks and patterns come to over {} elements",
            limits::SVG_ELEMENTS
        )
        .advise("flatten it, or export it as a PNG"));
    }
    Ok(())
}

/// What an element comes to once all that it refers to is copied in.
#[derive(Clone, Copy, Default)]
struct Size {
    elements: u64,
    /// Those that an inherited fill or stroke is resolved for.
    shapes: u64,
    /// The corners of those, by an estimate. Each may get a marker.
    corners: u64,
}

impl Size {
    fn add(&mut self, other: Self) {
        self.elements = self.elements.saturating_add(other.elements);
        self.shapes = self.shapes.saturating_add(other.shapes);
        self.corners = self.corners.saturating_add(other.corners);
    }
}

struct Survey<'a> {
    sheet: simplecss::StyleSheet<'a>,
    ids: HashMap<&'a str, Node<'a, 'a>>,
    sizes: HashMap<NodeId, Size>,
    dropped: &'a mut BTreeSet<String>,
}

impl<'a> Survey<'a> {
    /// Visits each element once, however often it is used.
    fn size(&mut self, node: Node<'a, 'a>, depth: usize) -> Checked<Size> {
        if let Some(&size) = self.sizes.get(&node.id()) {
            return Ok(size);
        }
        if depth > MOST_DEPTH {
            return Err(problem!(
                "its elements nest or refer to one another more than {MOST_DEPTH} deep"
            ));
        }
        // The parser cuts a circle of references too.
        self.sizes.insert(node.id(), Size::default());
        let properties = self.properties(node);
        if properties.contains(&("display", "none")) || !self.is_drawn(node) {
            return Ok(Size::default());
        }
        self.note_losses(node, &properties);

        let outline = node
            .attribute("d")
            .or(node.attribute("points"))
            .unwrap_or_default();
        let is_shape = !node.children().any(|child| child.is_element());
        let mut size = Size {
            elements: 1,
            shapes: is_shape.into(),
            corners: 1 + outline.len() as u64 / 4,
        };
        for child in node.children().filter(Node::is_element) {
            // These are drawn only where they are used.
            let is_resource = matches!(
                child.tag_name().name(),
                "defs" | "mask" | "clipPath" | "pattern" | "marker" | "symbol" | "filter"
            );
            if !is_resource {
                size.add(self.size(child, depth + 1)?);
            }
        }
        let is_picture_or_link = matches!(node.tag_name().name(), "image" | "a");
        let href = href(node).filter(|it| {
            !is_picture_or_link && (it.starts_with('#') || !node.has_tag_name("feImage"))
        });
        if let Some(target) = href.and_then(|link| self.target(link)) {
            size.add(self.size(target, depth + 1)?);
        }
        for (name, value) in properties
            .into_iter()
            .filter(|(name, _)| LINKING.contains(name))
        {
            for link in urls(value) {
                let Some(target) = self.target(link) else {
                    continue;
                };
                let uses = match name {
                    "fill" | "stroke" if target.has_tag_name("pattern") => size.shapes,
                    "marker-start" | "marker-end" => size.shapes,
                    "marker" | "marker-mid" => size.corners,
                    _ => 1,
                };
                let each = self.size(target, depth + 1)?.elements;
                size.elements = size.elements.saturating_add(each.saturating_mul(uses));
            }
        }
        self.sizes.insert(node.id(), size);
        Ok(size)
    }

    /// An element's attributes, with the declarations that apply to it. Later ones override.
    fn properties(&self, node: Node<'a, 'a>) -> Vec<(&'a str, &'a str)> {
        let attributes = node
            .attributes()
            .map(|attribute| (attribute.name(), attribute.value()));
        let rules = self
            .sheet
            .rules
            .iter()
            .filter(|rule| rule.selector.matches(&Element(node)));
        let ruled = rules
            .flat_map(|rule| &rule.declarations)
            .map(|it| (it.name, it.value));
        let own = css::declarations(node.attribute("style").unwrap_or_default());
        let last: HashMap<_, _> = attributes.chain(ruled).chain(own).collect();
        let mut properties = Vec::from_iter(last);
        properties.sort_unstable();
        properties
    }

    /// Whether the renderer looks at an element. One that should show and will not is noted.
    fn is_drawn(&mut self, node: Node) -> bool {
        let name = node.tag_name().name();
        // Other namespaces hold the notes of editors.
        if node
            .tag_name()
            .namespace()
            .is_some_and(|namespace| namespace != SVG)
            || name == "metadata"
        {
            return false;
        }
        let is_known = KNOWN.contains(&name) || name.starts_with("fe");
        let has_fallback = node
            .parent()
            .is_some_and(|parent| parent.has_tag_name("switch"))
            && node.next_sibling_element().is_some();
        if !is_known && !has_fallback {
            self.dropped.insert(format!("`<{name}>`"));
        }
        is_known
    }

    fn note_losses(&mut self, node: Node, properties: &[(&str, &str)]) {
        for &(name, value) in properties {
            let is_lost = match name {
                "in" | "in2" => matches!(
                    value,
                    "BackgroundImage" | "BackgroundAlpha" | "FillPaint" | "StrokePaint"
                ),
                "mix-blend-mode" => value == "plus-darker",
                _ => IGNORED.contains(&name) && value != "none",
            };
            if is_lost {
                self.dropped.insert(format!("`{name}: {value}`"));
            }
            if name == "d" && svgtypes::PathParser::from(value).any(|segment| segment.is_err()) {
                self.dropped
                    .insert("the rest of a `<path>` after an error in its `d`".to_owned());
            }
        }
        let name = node.tag_name().name();
        if matches!(name, "image" | "use") && href(node).is_none() {
            self.dropped.insert(format!("`<{name}>` without an `href`"));
        }
    }

    /// The element that a link names. One that names none is noted.
    fn target(&mut self, link: &str) -> Option<Node<'a, 'a>> {
        let found = link
            .strip_prefix('#')
            .and_then(|id| self.ids.get(id))
            .copied();
        if found.is_none() {
            let link: String = link.chars().take(60).collect();
            self.dropped
                .insert(format!("`{link}`, which is not in the file"));
        }
        found
    }
}

fn href<'a>(node: Node<'a, 'a>) -> Option<&'a str> {
    let mut attributes = node.attributes();
    attributes
        .find(|attribute| attribute.name() == "href")
        .map(|attribute| attribute.value().trim())
}

/// What stands in each `url(...)` of a value.
fn urls(value: &str) -> impl Iterator<Item = &str> {
    let inner = value
        .split("url(")
        .skip(1)
        .filter_map(|rest| Some(rest.split_once(')')?.0));
    inner.map(|link| link.trim_matches([' ', '"', '\'']))
}

/// Lets selectors be matched against an element.
struct Element<'a>(Node<'a, 'a>);

impl simplecss::Element for Element<'_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: simplecss::AttributeOperator) -> bool {
        self.0
            .attribute(name)
            .is_some_and(|value| operator.matches(value))
    }

    fn pseudo_class_matches(&self, class: simplecss::PseudoClass) -> bool {
        class == simplecss::PseudoClass::FirstChild && self.prev_sibling_element().is_none()
    }
}
