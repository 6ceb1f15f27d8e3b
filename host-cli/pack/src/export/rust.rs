//! A page project's typed constants in Rust.

use std::collections::HashSet;

use uarttft_image::manifest::Link;
use uarttft_protocol::text::Variable;
use uarttft_protocol::variable::typed::{Integer, Mirror};

use super::identifier::{Scope, camel, comment, screaming};
use super::model::{Choice, Item, Model, Text, Value};

/// A program uses only some of the names, and they are spelled as the project's author chose. This
/// goes on each item, since `include!` takes no inner attribute.
const ALLOW: &str = "#[allow(warnings, clippy::all)]";

/// An item, and the identifiers that stand for it.
struct Named<'a> {
    item: &'a Item,
    constant: String,
    /// The type of its value.
    content: String,
}

pub(super) fn module(model: &Model) -> String {
    let mut code = format!(
        "// It needs the crate `uarttft-protocol`.

{ALLOW}
use uarttft_protocol::variable::{{Framing, typed}};
"
    );
    let mut constants = Scope::without(["BAUD", "FRAMING"]);
    let mut types = Scope::without(["Self", "Option", "Framing", "Key", "Report"]);
    code.extend(model.link.map(link));
    for (index, runs) in model.fonts.iter().enumerate() {
        code += &font(&constants.claim(format!("FONT_{index}")), runs);
    }
    let (mut reported, mut addresses) = (Vec::new(), HashSet::new());
    for item in &model.items {
        let name = &item.variable.name;
        let named = Named {
            item,
            constant: constants.claim(screaming(name)),
            content: content(item).unwrap_or_else(|| types.claim(camel(name))),
        };
        code += &constant(&named);
        if let Value::Choice(choices) = &item.value {
            let about = format!("A value of [`{}`].", named.constant);
            code += &choice_enum(&named.content, &about, choices);
        }
        if item.is_readable && addresses.insert(item.variable.address) {
            reported.push(named);
        }
    }
    let has_keys = !model.keys.is_empty();
    if has_keys {
        code += &choice_enum("Key", "A button that reports a key.", &model.keys);
    }
    code + &report_enum(&reported, has_keys)
}

/// The type of an item's value, unless that is an enum of its own.
fn content(item: &Item) -> Option<String> {
    Some(match &item.value {
        Value::Number(number) => match (number.decimals, number.integer.words()) {
            (0, _) => format!("{:?}", number.integer)
                .replace("High", "")
                .to_lowercase(),
            // 24 bits hold every value of one word exactly.
            (_, 1) => "f32".to_owned(),
            _ => "f64".to_owned(),
        },
        Value::Bool => "bool".to_owned(),
        Value::Text(text) => format!("typed::String<{}>", text.bytes),
        Value::Choice(_) => return None,
    })
}

fn link(Link { baud, framing, .. }: Link) -> String {
    format!(
        "
/// The screen's baud rate.
{ALLOW}
pub const BAUD: u32 = {baud};

/// How the screen frames the variable protocol.
{ALLOW}
pub const FRAMING: Framing = {framing:?};
"
    )
}

fn font(name: &str, runs: &[(char, char)]) -> String {
    let row = |&(first, last): &(char, char)| {
        let [first, last] = [first, last].map(char::escape_unicode);
        format!("    '{first}'..='{last}',\n")
    };
    let rows: String = runs.iter().map(row).collect();
    format!("\n{ALLOW}\nconst {name}: &[core::ops::RangeInclusive<char>] = &[\n{rows}];\n")
}

fn constant(named: &Named<'_>) -> String {
    let Item {
        variable, about, ..
    } = named.item;
    let plain = |integer| number(variable, &named.content, integer);
    let mut definition = match &named.item.value {
        Value::Number(number) => {
            let mut definition = plain(number.integer);
            if number.decimals > 0 {
                definition += &format!("\n    .decimals({})", number.decimals);
            }
            if number.range != number.integer.range() {
                let (min, max) = number.range.clone().into_inner();
                definition += &format!("\n    .range({min}, {max})");
            }
            definition
        }
        Value::Bool | Value::Choice(_) => plain(Integer::U16),
        Value::Text(own) => text(variable, own),
    };
    if let Some(code) = variable.refresh {
        definition += &format!("\n    .refresh({code})");
    }
    let name = &named.constant;
    format!("\n/// {about}\n{ALLOW}\npub const {name}: {definition};\n")
}

/// The type and the value of a constant that is not text.
fn number(variable: &Variable, content: &str, integer: Integer) -> String {
    let arguments = format!("{:#06X}, typed::Integer::{integer:?}", variable.address);
    let mut code = format!("typed::Variable<{content}> = typed::Variable::new({arguments})");
    if !variable.mirrors.is_empty() {
        code += "\n    .mirrors(&[\n";
        for Mirror { address, from, to } in &variable.mirrors {
            let fields = format!("address: {address:#06X}, from: {from:?}, to: {to:?}");
            code += &format!("        typed::Mirror {{ {fields} }},\n");
        }
        code += "    ])";
    }
    code
}

/// The type and the value of a text's constant.
fn text(&Variable { address, words, .. }: &Variable, text: &Text) -> String {
    let (length, encoding) = (text.length, text.encoding);
    let arguments = format!("{address:#06X}, {words}, {length}, typed::TextEncoding::{encoding:?}");
    let mut code = format!(
        "typed::Text<{}> = typed::Text::new({arguments})",
        text.bytes
    );
    if let Some(index) = text.font {
        code += &format!("\n    .glyphs(FONT_{index})");
    }
    code
}

fn choice_enum(name: &str, about: &str, choices: &[Choice]) -> String {
    let mut scope = Scope::without(["Self"]);
    let [mut variants, mut to_stored, mut from_stored] = [const { String::new() }; 3];
    for choice in choices {
        let variant = scope.claim(camel(&choice.name));
        let written = choice.numbers.first().filter(|_| choice.is_settable);
        let read: Vec<_> = choice.numbers.iter().map(u16::to_string).collect();
        let read = read.join(" | ");
        variants += &format!("    /// `{}`\n    {variant},\n", comment(&choice.name));
        to_stored += &format!("            Self::{variant} => {written:?},\n");
        from_stored += &format!("            {read} => Some(Self::{variant}),\n");
    }
    format!(
        "
/// {about}
{ALLOW}
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum {name} {{
{variants}}}

impl typed::Content for {name} {{
    fn to_stored(self, _decimals: u8) -> Option<i64> {{
        match self {{
{to_stored}        }}
    }}

    fn from_stored(stored: i64, _decimals: u8) -> Option<Self> {{
        match stored {{
{from_stored}            _ => None,
        }}
    }}
}}
"
    )
}

fn report_enum(reported: &[Named<'_>], has_keys: bool) -> String {
    let mut scope = Scope::without(["Self", "Pressed"]);
    let (mut variants, mut arms) = (String::new(), String::new());
    let mut key = "None";
    if has_keys {
        variants += "    /// A button was pressed.\n    Pressed(Key),\n";
        key = "typed::Content::from_stored(value.into(), 0).map(Self::Pressed)";
    }
    for named in reported {
        let (constant, content) = (&named.constant, &named.content);
        let Variable { name, address, .. } = &named.item.variable;
        let variant = scope.claim(camel(name));
        let value = format!("typed::Get::decode(&{constant}, data).ok()");
        variants += &format!("    /// [`{constant}`] has a new value.\n");
        variants += &format!("    {variant}({content}),\n");
        arms += &format!("            {address:#06X} => {value}.map(Self::{variant}),\n");
    }
    format!(
        "
/// What the user did on the screen.
{ALLOW}
#[derive(Clone, Debug, PartialEq)]
pub enum Report {{
{variants}}}

{ALLOW}
impl Report {{
    /// All that an event says. That is usually one thing, but a button may set several variables.
    pub fn all(
        event: &uarttft_protocol::Event<impl core::convert::AsRef<[u8]>>,
    ) -> typed::Reports<Self> {{
        typed::Report::all(event)
    }}
}}

{ALLOW}
impl typed::Report for Report {{
    fn key(value: u16) -> Option<Self> {{
        {key}
    }}

    fn variable(address: u16, data: &[u8]) -> Option<Self> {{
        match address {{
{arms}            _ => None,
        }}
    }}
}}
"
    )
}
