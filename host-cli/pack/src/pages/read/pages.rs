//! `[[page]]`, `[[popup]]` and the `[frame]` round the pages.

use super::names::{self, Named};
use super::widgets::Reader;
use crate::diagnostic::{Checked, Error, problem};
use crate::outline::geometry::Rect;
use crate::pages::draw::Colour;
use crate::pages::limits;
use crate::pages::model::{Background, Flow, Group, Kind, Page, Popup, Tab, Widget};
use crate::syntax::{Table, Value};

pub(super) fn read<'a>(
    reader: &mut Reader<'a>,
    pages: &Named<'a>,
    popups: &Named<'a>,
    frame: Option<&Table<'a>>,
) -> Result<(Vec<Page>, Vec<Popup>), Error> {
    if pages.entries.is_empty() {
        let advice = "add [[page]] with a `name` and a list of `widgets`";
        return Err(problem!("the project has no page").advise(advice).into());
    }
    for (all, most, what) in [
        (pages, limits::PAGES, "pages"),
        (popups, limits::POPUPS, "pop-ups"),
    ] {
        if let Some((_, value)) = all.entries.get(most) {
            return Err(problem!("a project has at most {most} {what}")
                .at(value.span())
                .into());
        }
    }
    let edges = |frame: &Table<'a>| Ok([frame.value("top"), frame.value("bottom")]);
    let frame = frame.map_or(Ok([None; 2]), |frame| frame.read(edges))?;
    for (&(name, value), number) in pages.entries.iter().zip(0..) {
        let table: Table = value.to()?;
        reader.tabs.push(Tab {
            page: number,
            title: reader
                .text(&table, "title")?
                .unwrap_or_else(|| reader.texts.implied(name)),
            icon: reader.icon(&table)?,
        });
    }
    let pages = each(reader, pages, |reader, name, table| {
        page(reader, name, table, frame)
    });
    reader.is_in_popup = true;
    let popups = each(reader, popups, popup);
    if reader.errors.is_empty() {
        return Ok((pages, popups));
    }
    Err(std::mem::take(&mut reader.errors).into())
}

/// Reads each page or pop-up. Those with an error are left out, and the reader keeps the error.
fn each<'a, T>(
    reader: &mut Reader<'a>,
    named: &Named<'a>,
    read: impl Fn(&mut Reader<'a>, &str, &Table<'a>) -> Checked<T>,
) -> Vec<T> {
    let one = |&(name, value): &(&str, Value<'a>)| {
        reader.count = 0;
        let table = value.to::<Table>().ok()?;
        for key in ["name", "when", "unless"] {
            table.has(key);
        }
        let result = table.read(|table| read(reader, name, table));
        result.map_err(|problem| reader.refuse(problem)).ok()
    };
    named.entries.iter().filter_map(one).collect()
}

fn page<'a>(
    reader: &mut Reader<'a>,
    name: &str,
    table: &Table<'a>,
    frame: [Option<Value<'a>>; 2],
) -> Checked<Page> {
    for key in ["title", "icon"] {
        table.has(key);
    }
    let padding = reader.looks.theme.px(16);
    let mut root = reader.group(table, table.value("widgets"), Flow::Column, padding, 0)?;
    if table.or("frame", true)? {
        let (top, bottom) = (reader.list(frame[0], 0)?, reader.list(frame[1], 0)?);
        if !bottom.is_empty() && !root.children.iter().any(Widget::takes_spare_height) {
            root.children
                .push(Widget::implied("space", Kind::Space, Default::default()));
        }
        root.children.splice(..0, top);
        root.children.extend(bottom);
    }
    let swipe = table.or("swipe", Table::empty())?.read(|swipe| {
        let to = |key| swipe.value(key).map(|value| reader.page(value)).transpose();
        Ok([to("left")?, to("right")?])
    })?;
    Ok(Page {
        name: name.to_owned(),
        root: container(root, table),
        background: background(reader, table, reader.looks.theme.background)?,
        sound: reader.sound(table)?,
        swipe,
    })
}

fn popup<'a>(reader: &mut Reader<'a>, name: &str, table: &Table<'a>) -> Checked<Popup> {
    let screen = reader.screen;
    let size = |value: Value| {
        let [width, height] = value.numbers("[width, height]")?.map(i32::from);
        let size = Rect::sized(width, height);
        let fits = size.short_side() >= 16 && screen.holds(size);
        let (wide, high) = (screen.width, screen.height);
        fits.then_some(size)
            .ok_or_else(|| value.must_be(format!("from [16, 16] to [{wide}, {high}]")))
    };
    let size = table.value("size").map(size).transpose()?;
    let over = |values: Vec<Value>| {
        let page = |value| names::find(value, "page", &reader.pages).map(|number| number as u16);
        values.into_iter().map(page).collect::<Checked<_>>()
    };
    let over = table.optional("over")?.map(over).transpose()?;
    let padding = reader.looks.theme.px(24);
    let root = reader.group(table, table.value("widgets"), Flow::Column, padding, 0)?;
    Ok(Popup {
        name: name.to_owned(),
        root: container(root, table),
        background: background(reader, table, reader.looks.theme.card)?,
        size,
        over,
    })
}

fn container(group: Group, table: &Table) -> Widget {
    Widget::implied("column", Kind::Group(group), table.span.clone())
}

fn background(reader: &Reader, table: &Table, usual: Colour) -> Checked<Background> {
    match table.value("background") {
        None => Ok(Background::Colour(usual)),
        Some(value) if value.as_str().is_some_and(|text| text.contains('.')) => {
            reader.looks.art(value).map(Background::Picture)
        }
        Some(value) => reader.looks.colour(value).map(Background::Colour),
    }
}
