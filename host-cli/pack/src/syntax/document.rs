//! A TOML file, parsed into a tree that owns its text and knows where each part stands.

use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::diagnostic::{Checked, Diagnostic, Source, Span, problem};
use crate::files::Files;

/// One parsed file. `Table::root` reads it.
pub(crate) struct Document {
    pub(crate) source: Arc<Source>,
    /// Says so if the file's encoding was a close guess.
    pub(crate) warning: Option<Diagnostic>,
    pub(super) members: Vec<Member>,
}

/// A key of a table, with its value.
pub(super) struct Member {
    pub(super) key: String,
    pub(super) key_span: Span,
    pub(super) node: Node,
}

pub(super) struct Node {
    pub(super) span: Span,
    pub(super) content: Content,
}

pub(super) enum Content {
    Text(String),
    Integer(i64),
    Float(f64),
    Boolean(bool),
    List(Vec<Node>),
    Table(Vec<Member>),
    /// A date, or a number that is too large. No key takes one.
    Other,
}

impl Document {
    /// Reads the file `name` of a project, in any common encoding. Messages call it `shown`.
    pub(crate) fn load(files: &Files, name: &str, shown: &str) -> Checked<Self> {
        let (text, warning) = files.text(name, shown)?;
        Ok(Self {
            warning,
            ..Self::parse(shown, text)?
        })
    }

    /// Parses `text`, which messages call `name`.
    pub(crate) fn parse(name: &str, text: String) -> Checked<Self> {
        let name = name.to_owned();
        let source = Arc::new(Source { name, text });
        let root = DeTable::parse(&source.text).map_err(|cause| explain(&cause, &source))?;
        let members = members(root.get_ref(), &source);
        drop(root);
        Ok(Self {
            source,
            warning: None,
            members,
        })
    }
}

fn members(table: &DeTable, source: &Arc<Source>) -> Vec<Member> {
    table
        .iter()
        .map(|(key, value)| Member {
            key: key.get_ref().to_string(),
            key_span: Span::new(source, key.span()),
            node: node(value, source),
        })
        .collect()
}

/// The parser limits how deep values nest, and so how deep this recurses.
fn node(value: &Spanned<DeValue>, source: &Arc<Source>) -> Node {
    let content = match value.get_ref() {
        DeValue::String(text) => Content::Text(text.to_string()),
        DeValue::Integer(number) => i64::from_str_radix(number.as_str(), number.radix())
            .map_or(Content::Other, Content::Integer),
        DeValue::Float(number) => number
            .as_str()
            .parse()
            .map_or(Content::Other, Content::Float),
        DeValue::Boolean(truth) => Content::Boolean(*truth),
        DeValue::Array(items) => {
            Content::List(items.iter().map(|item| node(item, source)).collect())
        }
        DeValue::Table(table) => Content::Table(members(table, source)),
        DeValue::Datetime(_) => Content::Other,
    };
    let span = Span::new(source, value.span());
    Node { span, content }
}

/// The parser's complaint, with advice for the slips that people make most.
fn explain(cause: &toml::de::Error, source: &Arc<Source>) -> Diagnostic {
    const LOOKALIKES: [char; 8] = ['“', '”', '‘', '’', '，', '＝', '\u{A0}', '\u{3000}'];
    let bytes = cause.span().unwrap_or_default();
    let before = source.text.get(..bytes.start).unwrap_or_default();
    let start = before.rfind('\n').map_or(0, |end| end + 1);
    let line = source.text[start..].lines().next().unwrap_or_default();
    let value = line.split_once('=').map_or("", |(_, value)| value);
    let advice = if line.contains(LOOKALIKES) {
        "use plain ASCII quotes, commas and spaces outside text"
    } else if line.contains('\\') {
        "write paths with `/`, or in single quotes"
    } else if value.trim_start().starts_with('#') {
        "a colour goes in quotes, as in \"#ff8000\""
    } else if line.trim_start().starts_with('[') {
        "an entry starts with two brackets, as in [[picture]], and [panel] stands once"
    } else {
        "each line is `key = value`, with text in quotes"
    };
    problem!("this is not valid TOML: {}", cause.message())
        .advise(advice)
        .at(Span::new(source, bytes))
}
