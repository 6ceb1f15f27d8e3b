//! From an image back to a project.
//!
//! An image may hold values that no project can, so the first draft is examined by the packer's
//! own stages. A second draft leaves out the tables that they reject.

mod assets;
mod draft;
mod entries;
mod fonts;
mod pages;
mod settings;
mod shapes;
mod unknown;

use std::collections::BTreeMap;
use std::fmt::Write;

use self::draft::{Draft, Place, Refused};
use super::pipeline::{Examination, examine};
use super::reader::Reader;
use crate::files::{Files, PROJECT_FILE};
use crate::packed::Unpacked;

/// `strays` are the address and length of the data that no table points to.
pub(crate) fn unpack(reader: Reader, strays: &[(usize, usize)]) -> Unpacked {
    let examined = |unpacked: &Unpacked| examine(&Files::Memory(&unpacked.sources()));
    let first = draft(reader, Refused::new());
    let mut refused = first.refused.clone();
    let (mut unpacked, places) = write(first, strays, false);
    let Examination {
        rejections,
        is_off_screen,
        mut remaining,
    } = examined(&unpacked);
    for rejection in &rejections {
        if let Some((_, &place)) = places.range(..=rejection.table.start()).next_back() {
            refused
                .entry(place)
                .or_insert_with(|| rejection.problem.message().to_owned());
        }
    }
    if is_off_screen || !rejections.is_empty() {
        (unpacked, _) = write(draft(reader, refused), strays, is_off_screen);
    }
    if !rejections.is_empty() {
        // Damage to the settings, for one, cannot be left out.
        let again = examined(&unpacked);
        remaining = again
            .rejections
            .into_iter()
            .next()
            .map(|it| it.problem)
            .or(again.remaining);
    }
    unpacked.lost.extend(remaining.map(|problem| {
        format!(
            "the project needs mending before it packs: {}",
            problem.message()
        )
    }));
    unpacked
}

/// An image's tables, one on each line, and what is damaged in it.
pub(crate) fn outline(reader: Reader) -> (String, Vec<String>) {
    let draft = draft(reader, Refused::new());
    let mut out = String::new();
    for (place, fields) in &draft.tables {
        let id = match place {
            Place::Entry(id) => id.to_string(),
            Place::Page(_) | Place::Variable(_) => String::new(),
            Place::Font(_) | Place::Digits(..) | Place::Image(_) => continue,
        };
        let _ = writeln!(out, "{id:5}  {:14} {}", place.table(), fields.line());
    }
    (out, draft.refused.into_values().collect())
}

/// What refers to a table that is left out must go too, so this reads until nothing more is.
fn draft(reader: Reader, mut refused: Refused) -> Draft {
    loop {
        let before = refused.len();
        let mut draft = Draft::new(reader, refused);
        fonts::add_all(&mut draft);
        entries::add_all(&mut draft);
        pages::add_all(&mut draft);
        assets::add_pictures(&mut draft);
        if draft.refused.len() == before {
            return draft;
        }
        refused = draft.refused;
    }
}

/// The files, and the offset in `screen.toml` at which each table starts.
fn write(
    draft: Draft,
    strays: &[(usize, usize)],
    is_off_screen: bool,
) -> (Unpacked, BTreeMap<usize, Place>) {
    let mut lost = Vec::from_iter(draft.reader.damage());
    lost.extend(draft.refused.values().cloned());
    lost.extend(unknown::describe(draft.reader, strays));
    lost.extend_from_slice(&draft.remarks);

    let mut out = String::new();
    for loss in &lost {
        let _ = writeln!(
            out,
            "# Not carried over: {}",
            loss.replace(char::is_control, " ")
        );
    }
    out += &settings::text(&draft, is_off_screen);
    let mut places = BTreeMap::new();
    for (&place, fields) in &draft.tables {
        places.insert(out.len(), place);
        let comment = if let Place::Entry(id) = place {
            format!(" # {id}")
        } else {
            String::new()
        };
        let _ = write!(out, "\n[[{}]]{comment}\n{}", place.table(), fields.block());
    }
    let mut files = vec![(PROJECT_FILE.to_owned(), out.into_bytes())];
    files.extend(
        draft
            .files
            .into_iter()
            .map(|(name, content)| (name, content())),
    );
    (Unpacked { files, lost }, places)
}
