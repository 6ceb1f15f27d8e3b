//! The changes that the page can ask for, as changes to a file's text.

use serde_json::Value as Json;
use uarttft_pack::outline::{KINDS, Outline, Page, Source, Widget};

use super::{text, value::Value};

/// A file's place in the outline, and its new text.
pub(super) type Draft = (usize, String);

/// Works out what a request does. See `web/page/design/requests.js` for their forms.
pub(super) fn draft(outline: &Outline, request: &Json) -> Result<Draft, String> {
    let text_at = |source: &Source| outline.files[source.file].text.as_str();
    let name = || Ok::<_, String>(Value::Text(word(request, "name")?.into()).to_toml());
    match word(request, "action")? {
        "set" => {
            let source = source_of(outline, request)?;
            let mut text = text_at(source).to_owned();
            for (key, value) in keys(request)? {
                text = text::set(&text, source.bytes.start, key, value.as_ref())?;
            }
            Ok((source.file, text))
        }
        "remove" => {
            let source = source_of(outline, request)?;
            Ok((
                source.file,
                text::remove(text_at(source), source.bytes.start)?,
            ))
        }
        "add-widget" => add_widget(outline, request),
        "add-page" => {
            // Pages are numbered in order, so one behind the last moves no other.
            let file = outline.pages.last().map_or(0, |page| page.source.file);
            let lines = format!("[[page]]\nname = {}\nwidgets = []\n", name()?);
            Ok((file, text::append(&outline.files[file].text, &lines)))
        }
        "add-popup" => {
            let (width, height) = (outline.screen.width * 3 / 5, outline.screen.height / 2);
            let close = r#"{ button = "OK", close = true }"#;
            let lines = format!(
                "[[popup]]\nname = {}\nsize = [{width}, {height}]\nwidgets = [\n  {close},\n]\n",
                name()?
            );
            Ok((0, text::append(&outline.files[0].text, &lines)))
        }
        other => Err(format!("`{other}` is not an action")),
    }
}

fn word<'a>(request: &'a Json, key: &str) -> Result<&'a str, String> {
    request[key]
        .as_str()
        .ok_or_else(|| format!("`{key}` is missing"))
}

/// The keys to set, and with `None` those to remove.
fn keys(request: &Json) -> Result<Vec<(&str, Option<Value>)>, String> {
    let keys = request["keys"].as_object().into_iter().flatten();
    keys.map(|(key, json)| {
        let value = (!json.is_null())
            .then(|| Value::from_json(json))
            .transpose();
        Ok((
            key.as_str(),
            value.map_err(|cause| format!("{key}: {cause}"))?,
        ))
    })
    .collect()
}

/// The page or pop-up that a request is about, and the widget on it if it names one.
fn subject<'a>(
    outline: &'a Outline,
    request: &Json,
) -> Result<(&'a Page, Option<&'a Widget>), String> {
    let index = |key: &str| request[key].as_u64().map(|index| index as usize);
    let mut views = outline.pages.iter().chain(&outline.popups);
    let page = index("view").and_then(|view| views.nth(view));
    let page = page.ok_or("there is no such page")?;
    let widget =
        index("widget").map(|index| page.widgets.get(index).ok_or("there is no such widget"));
    Ok((page, widget.transpose()?))
}

/// The definition that a request is about: a variable's, a widget's or a page's.
fn source_of<'a>(outline: &'a Outline, request: &Json) -> Result<&'a Source, String> {
    if let Some(name) = request["variable"].as_str() {
        let variable = outline
            .variables
            .iter()
            .find(|variable| variable.name == name);
        return Ok(&variable.ok_or("there is no such variable")?.source);
    }
    let (page, widget) = subject(outline, request)?;
    Ok(widget.map_or(&page.source, |widget| &widget.source))
}

/// Adds a kind's sample to a page or a container, on the variable that the request names.
/// That is declared if it is new.
fn add_widget(outline: &Outline, request: &Json) -> Result<Draft, String> {
    let kind = word(request, "kind")?;
    let kind = KINDS.iter().find(|known| known.name == kind);
    let kind = kind.ok_or("there is no such kind of widget")?;
    let (page, container) = subject(outline, request)?;
    let (source, list) = container.map_or((&page.source, "widgets"), |it| (&it.source, it.kind));

    let sample = text::tables(&format!("sample = {}", kind.snippet)).pop_first();
    let mut item = sample.map(|(_, keys)| keys).unwrap_or_default();
    let variable = kind.variable.map(|(sample_name, definition)| {
        let given = request["name"].as_str().filter(|name| !name.is_empty());
        let name = given.map_or_else(|| unused_name(outline, sample_name), String::from);
        for (_, value) in &mut item {
            if *value == Value::Text(sample_name.into()) {
                *value = Value::Text(name.clone());
            }
        }
        (name, Value::Toml(definition.into()))
    });
    for (key, value) in keys(request)? {
        item.retain(|(own, _)| own != key);
        item.extend(value.map(|value| (key.to_owned(), value)));
    }

    let text = &outline.files[source.file].text;
    let mut text = text::push(text, source.bytes.start, list, &item)?;
    if let Some((name, definition)) = variable.filter(|(name, _)| !is_declared(outline, name)) {
        text = text::add_to_section(&text, "variables", &name, &definition)?;
    }
    Ok((source.file, text))
}

fn is_declared(outline: &Outline, name: &str) -> bool {
    let mut variables = outline.variables.iter();
    variables.any(|variable| variable.name.eq_ignore_ascii_case(name))
}

/// `level`, or else `level2`, and so on.
fn unused_name(outline: &Outline, stem: &str) -> String {
    let numbered = (2..).map(|number| format!("{stem}{number}"));
    let mut names = [stem.into()].into_iter().chain(numbered);
    names
        .find(|name| !is_declared(outline, name))
        .unwrap_or_default()
}
