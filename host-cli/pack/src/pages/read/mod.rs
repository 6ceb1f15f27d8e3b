//! From the project's text to its [model](super::model).
//!
//! A project may have several files. Each is read in turn, the included ones first, so that a later
//! one can replace what an earlier one says. That is all there is to a product's variants.

mod kinds;
mod names;
mod pages;
mod settings;
mod sources;
mod texts;
mod theme;
mod variables;
mod widgets;

pub(crate) use sources::Sources;

use super::draw::Pictures;
use super::model::{Project, Text};
use crate::diagnostic::{Checked, Diagnostic, Error};
use crate::syntax::{Table, Value};
use names::Named;
use texts::Texts;
use widgets::Reader;

/// Reads and checks a project. `warnings` gets what may not be as the author meant.
pub(super) fn read<'a>(
    sources: &'a Sources,
    pictures: &'a Pictures<'a>,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Project, Error> {
    let files = pictures.files();
    let roots = sources.roots()?;
    let each = |key| {
        let tables = roots
            .iter()
            .filter_map(|root| root.optional::<Table>(key).transpose());
        tables.collect::<Checked<Vec<_>>>()
    };
    let (projects, panels, themes) = (each("project")?, each("panel")?, each("theme")?);
    let (links, options) = (each("link")?, each("settings")?);
    let (variables, sounds) = (
        Named::merge(&each("variables")?)?,
        Named::merge(&each("sounds")?)?,
    );
    let (styles, parts) = (
        Named::merge(&each("style")?)?,
        Named::merge(&each("parts")?)?,
    );
    let frames = each("frame")?;
    let (mut pages, mut popups) = (Vec::new(), Vec::new());
    for root in &roots {
        pages.push(root.or::<Vec<Value>>("page", Vec::new())?);
        popups.push(root.or::<Vec<Value>>("popup", Vec::new())?);
        root.finish()?;
    }

    let head = settings::Head::read(&projects)?;
    let (mut settings, screen, flash) = settings::panel(panels.last())?;
    links
        .iter()
        .try_for_each(|link| link.read(|link| settings::link(link, &mut settings)))?;
    settings.languages = head.languages.len() as u8;
    let texts = Texts::new(&head.languages, head.translations, files)?;
    let (theme, typesetter) = theme::read(&themes, screen, files)?;
    let decimal_mark = match head.decimal_mark {
        Some(mark) => texts.decimal_mark(mark)?,
        None => Text::plain("."),
    };
    let mut features = head.features;
    features.push(if screen.height > screen.width {
        "portrait"
    } else {
        "landscape"
    });

    let sounds = settings::sounds(&sounds, files)?;
    let pages = Named::listed(&pages, "page", &features)?;
    let popups = Named::listed(&popups, "popup", &features)?;
    let mut reader = Reader {
        screen,
        looks: theme::Looks::new(theme, typesetter, styles, pictures)?,
        variables: variables::read(&variables, &head.languages)?,
        texts,
        parts,
        features,
        sounds: sounds.iter().map(|sound| sound.name.clone()).collect(),
        pages: pages.names(),
        popups: popups.names(),
        tabs: Vec::new(),
        is_in_popup: false,
        count: 0,
        errors: Vec::new(),
    };
    let (pages, popups) = pages::read(&mut reader, &pages, &popups, frames.last())?;

    let Reader {
        mut variables,
        looks,
        texts,
        ..
    } = reader;
    let roots = pages
        .iter()
        .map(|page| &page.root)
        .chain(popups.iter().map(|popup| &popup.root));
    let widgets: Vec<_> = roots.flat_map(|root| root.family()).collect();
    let memory = variables::settle(&mut variables, &widgets, &head.languages, warnings)?;
    warnings.extend(texts.into_warnings());
    let swipes = pages
        .iter()
        .zip(0..)
        .filter(|(page, _)| page.swipe != [None; 2]);
    let swiped = swipes.flat_map(|(page, number)| page.swipe.into_iter().flatten().chain([number]));
    let mut project = Project {
        swiped: swiped.collect(),
        screen,
        settings,
        flash,
        languages: head.languages,
        decimal_mark,
        theme: looks.theme,
        typesetter: looks.typesetter,
        ours_only: variables::saved(&variables)?,
        variables,
        memory,
        sounds,
        pages,
        popups,
        saver: None,
        idle: None,
    };
    options
        .iter()
        .try_for_each(|table| table.read(|table| settings::options(table, &mut project)))?;
    Ok(project)
}
