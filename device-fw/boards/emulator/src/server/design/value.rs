//! The value of a key, between the page's form and the file.
//!
//! In JSON it is a string for text, `{"toml": "[1, 2]"}` for anything that is typed as TOML, and
//! `{"table": [["en", "Stop"], ["de", "Halt"]]}` for a text in several languages.

use serde_json::{Value as Json, json};
use toml::{Spanned, de::DeValue};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Value {
    /// A string. It is quoted when it is written, so it can hold anything.
    Text(String),
    /// Exactly one TOML value, as it was typed.
    Toml(String),
    /// An inline table.
    Table(Vec<(String, Value)>),
}

impl Value {
    /// Refuses all but one whole value, so that what is typed cannot reach beyond its key.
    pub(super) fn toml(typed: &str) -> Result<Self, String> {
        let typed = typed.trim();
        match DeValue::parse(typed) {
            Ok(value) if value.span() == (0..typed.len()) => Ok(Self::Toml(typed.into())),
            _ => Err(format!(
                "`{typed}` is not one value, such as 12, true, \"text\" or [1, 2]"
            )),
        }
    }

    /// A value of the file `text`.
    pub(super) fn read(node: &Spanned<DeValue>, text: &str) -> Self {
        match node.get_ref() {
            DeValue::String(words) => Self::Text(words.to_string()),
            DeValue::Table(table) if table.values().all(|it| it.get_ref().is_str()) => {
                let mut members: Vec<_> = table.iter().collect();
                members.sort_by_key(|(key, _)| key.span().start);
                let members = members.into_iter();
                Self::Table(
                    members
                        .map(|(key, node)| (key.get_ref().to_string(), Self::read(node, text)))
                        .collect(),
                )
            }
            _ => Self::Toml(text[node.span()].into()),
        }
    }

    pub(super) fn to_toml(&self) -> String {
        match self {
            Self::Text(text) => quote(text),
            Self::Toml(toml) => toml.clone(),
            Self::Table(members) if members.is_empty() => "{}".into(),
            Self::Table(members) => {
                let member = |(key, value): &(String, Self)| {
                    format!("{} = {}", key_to_toml(key), value.to_toml())
                };
                format!(
                    "{{ {} }}",
                    Vec::from_iter(members.iter().map(member)).join(", ")
                )
            }
        }
    }

    pub(super) fn from_json(json: &Json) -> Result<Self, String> {
        let member = |pair: &Json| match pair[0].as_str() {
            Some(key) => Ok((key.to_owned(), Self::from_json(&pair[1])?)),
            None => Err("a table is a list of keys and values".to_owned()),
        };
        match (json, &json["toml"], &json["table"]) {
            (Json::String(text), ..) => Ok(Self::Text(text.clone())),
            (_, Json::String(typed), _) => Self::toml(typed),
            (_, _, Json::Array(pairs)) => pairs
                .iter()
                .map(member)
                .collect::<Result<_, _>>()
                .map(Self::Table),
            _ => Err(format!("{json} is neither text, TOML nor a table")),
        }
    }

    pub(super) fn to_json(&self) -> Json {
        match self {
            Self::Text(text) => json!(text),
            Self::Toml(toml) => json!({ "toml": toml }),
            Self::Table(members) => json!({ "table": members_to_json(members) }),
        }
    }
}

pub(super) fn members_to_json(members: &[(String, Value)]) -> Json {
    let pairs = members.iter();
    pairs
        .map(|(key, value)| json!([key, value.to_json()]))
        .collect()
}

pub(super) fn key_to_toml(key: &str) -> String {
    let is_bare = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
    if !key.is_empty() && key.bytes().all(is_bare) {
        key.into()
    } else {
        quote(key)
    }
}

/// JSON's escapes are all TOML's too. TOML also forbids a bare DEL.
fn quote(text: &str) -> String {
    json!(text).to_string().replace('\x7F', "\\u007F")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_reads_back_as_itself() {
        for text in ["", "\" }, { x = \"", "a\\b\n\t\0\x7F", "''' # 温度 😀"] {
            let written = Value::Text(text.into()).to_toml();
            let read = DeValue::parse(&written).unwrap();
            assert_eq!(read.get_ref().as_str(), Some(text));
        }
    }

    #[test]
    fn typed_toml_is_one_value_and_no_more() {
        assert!(
            ["12", " [1, 2] ", "{ a = true }"]
                .iter()
                .all(|typed| Value::toml(typed).is_ok())
        );
        for typed in ["", "word", "1, key = 2", "1 }", "1 # rest", "1\n[panel]"] {
            assert!(Value::toml(typed).is_err(), "{typed}");
        }
    }
}
