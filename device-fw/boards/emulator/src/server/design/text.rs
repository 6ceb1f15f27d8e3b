//! Changes to the text of a TOML file. Each replaces only the bytes that it must, so comments and
//! layout stay, and a moved widget is one changed line.
//!
//! A table is named by the offset at which it starts: its `{`, or its header. Changing its keys
//! leaves that offset valid.

use std::{collections::BTreeMap, ops::Range};

use toml::{
    Spanned,
    de::{DeTable, DeValue},
};

use super::value::{Value, key_to_toml};

type Node<'a> = Spanned<DeValue<'a>>;
/// Bytes to replace, and what to put there.
type Splice = (Range<usize>, String);

/// The keys of every table in a file, by the table's offset, in the order of the text.
pub(super) fn tables(text: &str) -> BTreeMap<usize, Vec<(String, Value)>> {
    let Ok(root) = parse(text) else {
        return BTreeMap::new();
    };
    let keys = |table: &DeTable| {
        let keys = members(table).into_iter();
        keys.map(|(key, _, node)| (key.into(), Value::read(node, text)))
            .collect()
    };
    let nodes = descendants(&root).into_iter().skip(1);
    nodes
        .filter_map(|node| Some((node.span().start, keys(node.get_ref().as_table()?))))
        .collect()
}

/// Gives a key of the table at `at` a value, or removes the key.
pub(super) fn set(
    text: &str,
    at: usize,
    key: &str,
    value: Option<&Value>,
) -> Result<String, String> {
    let root = parse(text)?;
    let (node, table) = table_at(&root, at)?;
    let members = members(table);
    let found = members.iter().position(|&(own, ..)| own == key);
    if found.is_some_and(|index| !is_one_piece(members[index].2, text)) {
        return Err(format!(
            "`{key}` is spread over several keys or tables: change it in the file"
        ));
    }
    let splice = match (found, value) {
        (Some(index), Some(value)) => (members[index].2.span(), value.to_toml()),
        (Some(index), None) => {
            let (_, start, value) = members[index];
            (removal(text, start..value.span().end), String::new())
        }
        (None, Some(value)) => new_key(
            text,
            node,
            &format!("{} = {}", key_to_toml(key), value.to_toml()),
        ),
        (None, None) => return Ok(text.into()),
    };
    Ok(apply(text, splice))
}

/// Removes the table at `at` from the list that holds it.
pub(super) fn remove(text: &str, at: usize) -> Result<String, String> {
    let root = parse(text)?;
    let (node, _) = table_at(&root, at)?;
    Ok(apply(
        text,
        (removal(text, at..end_of(node)), String::new()),
    ))
}

/// Adds a table to the end of the list `key`, in the table at `at`.
pub(super) fn push(
    text: &str,
    at: usize,
    key: &str,
    item: &[(String, Value)],
) -> Result<String, String> {
    let root = parse(text)?;
    let (node, table) = table_at(&root, at)?;
    let inline = Value::Table(item.to_vec()).to_toml();
    let Some(list) = table.get(key) else {
        let list = format!("{} = [\n  {inline},\n]", key_to_toml(key));
        return Ok(apply(text, new_key(text, node, &list)));
    };
    let items = list.get_ref().as_array();
    let items = items.ok_or_else(|| format!("`{key}` is not a list"))?;
    let splice = match items.last() {
        None => {
            let (inside, indent) = (list.span().start + 1, indent_at(text, list.span().start));
            let is_closed = !text[inside..list.span().end].contains('\n');
            let closing = if is_closed {
                format!("\n{indent}")
            } else {
                String::new()
            };
            (inside..inside, format!("\n{indent}  {inline},{closing}"))
        }
        Some(last) if is_one_piece(last, text) => next_item(text, last.span(), &inline),
        Some(last) => {
            let keys = item.iter();
            let lines =
                keys.map(|(key, value)| format!("\n{} = {}", key_to_toml(key), value.to_toml()));
            let end = line_end(text, end_of(last));
            (
                end..end,
                format!("\n\n{}{}", &text[last.span()], lines.collect::<String>()),
            )
        }
    };
    Ok(apply(text, splice))
}

/// Adds a key to a table at the top of the file, such as `[variables]`, which it makes if need be.
pub(super) fn add_to_section(
    text: &str,
    section: &str,
    key: &str,
    value: &Value,
) -> Result<String, String> {
    let root = parse(text)?;
    let line = format!("{} = {}", key_to_toml(key), value.to_toml());
    let Some(node) = root.get_ref().get(section) else {
        return Ok(append(text, &format!("[{section}]\n{line}\n")));
    };
    if node.get_ref().get(key).is_some() {
        return Err(format!("`{key}` is already in [{section}]"));
    } else if !text[node.span()].starts_with(['[', '{']) {
        // Only its sub-tables have headers, so it may still be given one.
        return Ok(append(text, &format!("[{section}]\n{line}\n")));
    }
    Ok(apply(text, new_key(text, node, &line)))
}

/// Adds lines to the end, after an empty one.
pub(super) fn append(text: &str, lines: &str) -> String {
    let breaks = text.len() - text.trim_end_matches('\n').len();
    format!(
        "{text}{}{lines}",
        "\n".repeat(2usize.saturating_sub(breaks))
    )
}

fn parse(text: &str) -> Result<Node<'_>, String> {
    let root = DeTable::parse(text).map_err(|cause| cause.message().to_owned())?;
    Ok(Spanned::new(root.span(), DeValue::Table(root.into_inner())))
}

fn apply(text: &str, (bytes, replacement): Splice) -> String {
    [&text[..bytes.start], &replacement, &text[bytes.end..]].concat()
}

/// A value and all that it holds.
fn descendants<'a>(node: &'a Node<'a>) -> Vec<&'a Node<'a>> {
    let mut found = vec![node];
    let mut next = 0;
    while let Some(node) = found.get(next) {
        match node.get_ref() {
            DeValue::Table(table) => found.extend(table.values()),
            DeValue::Array(items) => found.extend(items.iter()),
            _ => {}
        }
        next += 1;
    }
    found
}

fn table_at<'a>(root: &'a Node<'a>, at: usize) -> Result<(&'a Node<'a>, &'a DeTable<'a>), String> {
    let nodes = descendants(root).into_iter().skip(1);
    let mut tables = nodes.filter_map(|node| Some((node, node.get_ref().as_table()?)));
    // The parent that a header implies starts at the same place, and comes first.
    let found = tables.rfind(|(node, _)| node.span().start == at);
    found.ok_or_else(|| "there is no table at that place".into())
}

/// Each key, where it starts, and its value, in the order of the text.
fn members<'a>(table: &'a DeTable<'a>) -> Vec<(&'a str, usize, &'a Node<'a>)> {
    let members = table.iter();
    let mut members: Vec<_> = members
        .map(|(key, node)| (key.get_ref().as_ref(), key.span().start, node))
        .collect();
    members.sort_by_key(|&(_, start, _)| start);
    members
}

/// Whether a value's span holds all of it. That of `[a]`, `[[a]]` or `a.b = 1` does not.
fn is_one_piece(node: &Node, text: &str) -> bool {
    match node.get_ref() {
        DeValue::Table(_) => text[node.span()].starts_with('{'),
        DeValue::Array(items) => items.iter().all(|item| is_one_piece(item, text)),
        _ => true,
    }
}

fn end_of(node: &Node) -> usize {
    let ends = descendants(node).into_iter().map(|node| node.span().end);
    ends.max().unwrap_or_default()
}

fn line_start(text: &str, at: usize) -> usize {
    text[..at].rfind('\n').map_or(0, |end| end + 1)
}

fn line_end(text: &str, at: usize) -> usize {
    text[at..].find('\n').map_or(text.len(), |rest| at + rest)
}

fn indent_at(text: &str, at: usize) -> &str {
    let line = &text[line_start(text, at)..at];
    &line[..line.len() - line.trim_start().len()]
}

fn starts_line(text: &str, at: usize) -> bool {
    text[line_start(text, at)..at].trim().is_empty()
}

/// Whether only a comma and a comment follow on the line.
fn ends_line(text: &str, at: usize) -> bool {
    let rest = text[at..line_end(text, at)].trim_start_matches([' ', '\t', ',']);
    rest.is_empty() || rest.starts_with('#')
}

/// Puts `key = value` behind the last key of a table.
fn new_key(text: &str, table: &Node, member: &str) -> Splice {
    let members = table.get_ref().as_table().map(members).unwrap_or_default();
    if is_one_piece(table, text) {
        return match members.last() {
            Some(&(_, start, last)) => next_item(text, start..end_of(last), member),
            None => (table.span(), format!("{{ {member} }}")),
        };
    }
    // The keys of its sub-tables come later, under their own headers.
    let own = members.iter().rfind(|(.., node)| is_one_piece(node, text));
    let last = own.map_or(table.span(), |&(_, start, node)| start..node.span().end);
    let end = line_end(text, last.end);
    (
        end..end,
        format!("\n{}{member}", indent_at(text, last.start)),
    )
}

/// Puts an item behind the last one of a list or an inline table: on a line of its own if that has
/// one.
fn next_item(text: &str, last: Range<usize>, item: &str) -> Splice {
    if !(starts_line(text, last.start) && ends_line(text, last.end)) {
        return (last.end..last.end, format!(", {item}"));
    }
    let end = line_end(text, last.end);
    let rest = &text[last.end..end];
    let comma = if rest.trim_start().starts_with(',') {
        ""
    } else {
        ","
    };
    let indent = indent_at(text, last.start);
    (last.end..end, format!("{comma}{rest}\n{indent}{item},"))
}

/// What goes with an item: its lines if it has them to itself, or else one comma.
fn removal(text: &str, item: Range<usize>) -> Range<usize> {
    if starts_line(text, item.start) && ends_line(text, item.end) {
        return line_start(text, item.start)..text.len().min(line_end(text, item.end) + 1);
    }
    let blank = [' ', '\t'];
    let after = text[item.end..].trim_start_matches(blank).strip_prefix(',');
    let before = text[..item.start].trim_end_matches(blank).strip_suffix(',');
    match (before, after) {
        (Some(before), _) => before.len()..item.end,
        (None, Some(after)) => item.start..text.len() - after.trim_start_matches(blank).len(),
        (None, None) => item,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PAGE: &str = "\
[[page]]  # the first
name = 'home'
widgets = [
  { label = \"A\", at = [1, 2, 3, 4] },   # heading
  { row = [{ lamp = \"x\" }, { lamp = \"y\" }] }  # lamps
]
";

    fn at(text: &str, start: &str) -> usize {
        text.find(start).unwrap()
    }

    fn lamp() -> Vec<(String, Value)> {
        vec![("lamp".into(), Value::Text("z".into()))]
    }

    #[test]
    fn a_value_is_replaced_added_and_removed_in_its_place() {
        let set = |key, value: Option<&str>| {
            let value = value.map(|toml| Value::toml(toml).unwrap());
            set(PAGE, at(PAGE, "{ label"), key, value.as_ref()).unwrap()
        };
        assert_eq!(
            set("at", Some("[9, 9, 9, 9]")),
            PAGE.replace("1, 2, 3, 4", "9, 9, 9, 9")
        );
        assert_eq!(
            set("size", Some("20")),
            PAGE.replace("4] }", "4], size = 20 }")
        );
        assert_eq!(set("at", None), PAGE.replace(", at = [1, 2, 3, 4]", ""));
        assert_eq!(set("label", None), PAGE.replace("label = \"A\", ", ""));
        assert_eq!(set("absent", None), PAGE);
    }

    #[test]
    fn a_table_with_a_header_gets_and_loses_whole_lines() {
        let title = Value::Text("Home".into());
        assert_eq!(
            set(PAGE, 0, "title", Some(&title)).unwrap(),
            format!("{PAGE}title = \"Home\"\n")
        );
        assert_eq!(
            set(PAGE, 0, "name", None).unwrap(),
            PAGE.replace("name = 'home'\n", "")
        );
    }

    #[test]
    fn a_new_item_follows_the_layout_of_its_list() {
        assert_eq!(
            push(PAGE, 0, "widgets", &lamp()).unwrap(),
            PAGE.replace("}  # lamps", "},  # lamps\n  { lamp = \"z\" },")
        );
        assert_eq!(
            push(PAGE, at(PAGE, "{ row"), "row", &lamp()).unwrap(),
            PAGE.replace("\"y\" }", "\"y\" }, { lamp = \"z\" }")
        );
        for empty in [
            "[[page]]\n",
            "[[page]]\nwidgets = []\n",
            "[[page]]\nwidgets = [\n]\n",
        ] {
            let filled = "[[page]]\nwidgets = [\n  { lamp = \"z\" },\n]\n";
            assert_eq!(push(empty, 0, "widgets", &lamp()).unwrap(), filled);
        }
    }

    #[test]
    fn an_item_goes_with_its_line_or_its_comma() {
        let without = |start| remove(PAGE, at(PAGE, start)).unwrap();
        let heading = "  { label = \"A\", at = [1, 2, 3, 4] },   # heading\n";
        assert_eq!(without("{ label"), PAGE.replace(heading, ""));
        assert_eq!(
            without("{ lamp = \"x"),
            PAGE.replace("{ lamp = \"x\" }, ", "")
        );
        assert_eq!(
            without("{ lamp = \"y"),
            PAGE.replace(", { lamp = \"y\" }", "")
        );
    }

    #[test]
    fn widgets_may_have_headers_of_their_own() {
        let first = "[[page]]\n\n[[page.widgets]]\nlamp = \"x\"\n";
        let both = push(first, 0, "widgets", &lamp()).unwrap();
        assert_eq!(both, format!("{first}\n[[page.widgets]]\nlamp = \"z\"\n"));
        assert_eq!(
            remove(&both, first.len() + 1).unwrap(),
            format!("{first}\n")
        );
    }

    #[test]
    fn a_dotted_key_is_left_to_the_author() {
        let text = "a = [{ label.en = \"A\", label.de = \"B\" }]";
        assert!(
            set(text, 5, "label", None)
                .unwrap_err()
                .contains("in the file")
        );
    }

    #[test]
    fn a_section_is_made_once() {
        let table = Value::toml("{}").unwrap();
        let one = add_to_section(PAGE, "variables", "a", &table).unwrap();
        let two = add_to_section(&one, "variables", "b c", &table).unwrap();
        assert_eq!(
            two,
            format!("{PAGE}\n[variables]\na = {{}}\n\"b c\" = {{}}\n")
        );
        assert!(add_to_section(&two, "variables", "a", &table).is_err());
    }
}
