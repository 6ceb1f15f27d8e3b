//! Page projects (format 2): pages of widgets, packed into a second-generation image.
//!
//! The packer draws, and the screen copies. A project passes through these steps:
//!
//! 1. [`read`] turns its text into the [`model`].
//! 2. [`layout`] gives each widget a box.
//! 3. [`widgets`] draws each one on a [`sheet`], which makes the vendor's pictures and records.
//! 4. [`assemble`] numbers the pages and links them, and [`block`] adds the names.
//!
//! `specs/page-project.md` describes the format.

mod assemble;
mod block;
mod draw;
mod kit;
mod layout;
mod limits;
mod mirrors;
mod model;
mod read;
mod sheet;
mod widgets;

use uarttft_image::map::RESERVED_TAIL;
use uarttft_image::second::block::SAVED_AREA;

use crate::diagnostic::{Diagnostic, Error, problem};
use crate::files::Files;
use crate::limits::{Bytes, PROBLEMS};
use crate::packed::{Options, Packed};
use crate::second;
use draw::Pictures;
use kit::Kit;
use model::Project;
pub(crate) use read::Sources;

pub(crate) fn pack(sources: &Sources, files: &Files, options: Options) -> Result<Packed, Error> {
    let pictures = Pictures::new(files)?;
    let mut warnings = Vec::new();
    let project = read::read(sources, &pictures, &mut warnings)?;
    if options.stock && !project.ours_only.is_empty() {
        return Err(Vec::from_iter(project.ours_only.into_iter().take(PROBLEMS)).into());
    }
    let kit = Kit::new(&project, &pictures);
    let (design, mut outline) = assemble::assemble(&kit, sources)?;
    outline.files = sources.listed(files);
    let image = second::write(&design)?;
    if image.len() > room(&project) {
        return Err(too_large(&project).into());
    }
    pictures
        .take_warnings()
        .into_iter()
        .for_each(|warning| kit.warn(warning));
    warnings.extend(kit.take_warnings());
    warnings.extend(project.ours_only.iter().cloned());

    let mut packed = Packed::new(image, project.flash, warnings);
    packed.outline = Some(outline);
    Ok(packed)
}

/// The bytes of flash that the image may take. Our firmware keeps its own data at the end.
fn room(project: &Project) -> usize {
    let saves = project.variables.iter().any(|variable| variable.saved);
    let kept = RESERVED_TAIL + if saves { SAVED_AREA } else { 0 };
    project.flash.saturating_sub(kept) as usize
}

fn too_large(project: &Project) -> Diagnostic {
    problem!(
        "the image outgrows the flash of {}",
        Bytes(project.flash.into())
    )
    .advise(
        "pages share a background if their cards lie alike, and need none without cards; \
         for a larger chip, set `flash` under [panel]",
    )
}
