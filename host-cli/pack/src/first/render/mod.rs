//! The second stage: from a typed [`Project`] and its files to [`Assets`].
//!
//! Pictures get their numbers, and data its order in the flash, as they are rendered. So the order
//! of the work here is part of what the same sources give.

mod assets;
mod bindings;
mod converter;
mod digits;
mod entries;
mod fields;
mod fonts;
mod keypads;
mod pictures;
mod store;

pub(super) use self::assets::{Assets, FieldBox, Footprint};
use self::converter::{ANY, Converter, Place};
pub(super) use self::fonts::Font;
pub(super) use self::store::{Blob, BlobId};
use super::findings::Findings;
use super::kind;
use super::model::{Declared, FileName, Origin, Project};
use crate::art::Loader;
use crate::diagnostic::{Checked, problem};
use crate::files::Files;
use crate::font::FontSource;
use crate::font::typeface::Typeface;

/// Renders a project. What has an error is left out of the assets.
pub(super) fn render(project: &Project, files: &Files, findings: &mut Findings) -> Option<Assets> {
    let Declared {
        origin,
        value: settings,
    } = &project.settings;
    let mut typefaces = findings.attempt(origin, |_| svg_typefaces(&settings.svg_fonts, files))?;
    let mut assets = Assets::default();
    for (index, font) in project.fonts.iter().enumerate() {
        let drawn = findings.attempt(&font.origin, |warnings| {
            fonts::render(font, files, &mut typefaces, warnings)
        });
        assets.fonts.extend(drawn.map(|font| (index, font)));
    }

    let converter = Converter::new(project, files, Loader::new(files, typefaces));
    let mut renderer = Renderer {
        converter,
        assets,
        findings,
    };
    for Declared {
        origin,
        value: image,
    } in &project.images
    {
        renderer.table(origin, |converter, assets| {
            let bitmap = converter.bitmap(&image.artwork, Place::Anywhere, ANY)?;
            let stored = assets.store.bitmap(&bitmap);
            assets.store.pin(image.number, &[stored]).map(drop)
        });
    }
    for Declared { origin, value: set } in &project.digit_sets {
        renderer.table(origin, |converter, assets| {
            digits::declare(set, origin, converter, assets)
        });
    }
    let mut icons = Vec::new();
    for rank in project
        .entries
        .chunk_by(|(one, _), (next, _)| kind::rank(one.opcode) == kind::rank(next.opcode))
    {
        renderer.findings.next_stage();
        for (id, entry) in rank {
            renderer.table(&entry.origin, |converter, assets| {
                entries::add(*id, entry, &mut icons, converter, assets)
            });
        }
    }
    renderer.findings.next_stage();
    for Declared {
        origin,
        value: page,
    } in &project.pages
    {
        renderer.table(origin, |converter, assets| {
            let records = page
                .bindings
                .iter()
                .map(|binding| bindings::record(binding, converter, assets));
            let records = records.collect::<Checked<_>>()?;
            assets.pages.insert(page.number, records);
            Ok(())
        });
    }
    Some(renderer.assets)
}

/// The built-in typefaces, and those of `svg_fonts`.
fn svg_typefaces(svg_fonts: &[FileName], files: &Files) -> Checked<Vec<Typeface>> {
    let mut typefaces = Typeface::built_in()?;
    for FileName { name, span } in svg_fonts {
        match FontSource::load(files, name, 0).map_err(|problem| problem.at(span.clone()))? {
            FontSource::Outlines(typeface) => typefaces.push(typeface),
            FontSource::Bitmaps(_) => {
                return Err(problem!("`svg_fonts` cannot take a BDF font").at(span.clone()));
            }
        }
    }
    Ok(typefaces)
}

struct Renderer<'a, 'f> {
    converter: Converter<'a>,
    assets: Assets,
    findings: &'f mut Findings,
}

impl Renderer<'_, '_> {
    /// Renders one table, and notes what it takes.
    fn table(
        &mut self,
        origin: &Origin,
        render: impl FnOnce(&mut Converter, &mut Assets) -> Checked<()>,
    ) {
        let Self {
            converter,
            assets,
            findings,
        } = self;
        let before = assets.store.bytes();
        findings.attempt(origin, |warnings| {
            let result = render(converter, assets);
            warnings.append(&mut converter.warnings);
            result
        });
        assets.footprints.push(Footprint {
            origin: origin.clone(),
            bytes: assets.store.bytes() - before,
            areas: std::mem::take(&mut converter.areas),
        });
        if converter.is_exhausted() {
            findings.stop();
        }
    }
}
