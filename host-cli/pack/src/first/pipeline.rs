//! Runs the stages in their order.

use super::check::{edges, firmware, room, stock, text};
use super::findings::{Findings, Rejection};
use super::model::Project;
use super::render::Assets;
use super::{read, render, write};
use crate::diagnostic::{Diagnostic, Error};
use crate::files::{Files, PROJECT_FILE};
use crate::packed::{Options, Packed};
use crate::syntax::{Document, Table};

/// Packs the project whose main file has the table `root`.
pub(crate) fn pack(root: &Table, files: &Files, options: Options) -> Result<Packed, Error> {
    let mut findings = Findings::default();
    let made = prepare(root, files, &mut findings).and_then(|(project, assets)| {
        if !project.settings.value.allow_off_screen {
            for (origin, problem) in edges::off_screen(&project, &assets) {
                findings.reject(origin, problem);
            }
        }
        let image = assemble(&project, &assets, options.stock, &mut findings)?;
        Some((image, project.hardware.value.panel.flash))
    });
    let ((image, flash), warnings) = findings.finish(made)?;
    Ok(Packed::new(image, flash, warnings))
}

/// Reads and renders a project, and checks that its tables go together.
fn prepare(root: &Table, files: &Files, findings: &mut Findings) -> Option<(Project, Assets)> {
    let project = read::read(root, findings)?;
    findings.next_stage()?;
    let assets = render::render(&project, files, findings)?;
    findings.next_stage()?;
    text::check(&project, &assets, findings);
    firmware::check_backgrounds(&project, &assets, findings);
    Some((project, assets))
}

/// Checks a project against the firmware and the flash, and writes its image.
fn assemble(
    project: &Project,
    assets: &Assets,
    for_stock: bool,
    findings: &mut Findings,
) -> Option<Vec<u8>> {
    if for_stock {
        stock::enforce(project, assets, findings);
    }
    firmware::check(project, assets, for_stock, findings);
    findings.next_stage()?;
    let needs_ours = !stock::obstacles(project, assets).is_empty();
    let image = write::lay_out(project, assets, needs_ours).and_then(|image| {
        room::check(
            image.len() as u64,
            project.hardware.value.panel.flash,
            &assets.footprints,
        )?;
        write::seal(image)
    });
    findings.require(image)
}

/// What stands between a project and its image.
#[derive(Default)]
pub(super) struct Examination {
    /// The tables that cannot be read or rendered.
    pub(super) rejections: Vec<Rejection>,
    /// It packs only with `allow_off_screen`.
    pub(super) is_off_screen: bool,
    /// The first error that the other tables have together.
    pub(super) remaining: Option<Diagnostic>,
}

/// Goes through a project to its end, whatever fails on the way.
pub(super) fn examine(files: &Files) -> Examination {
    let (mut findings, mut examination) = (Findings::thorough(), Examination::default());
    let document = findings.require(Document::load(files, PROJECT_FILE, PROJECT_FILE));
    let root = document
        .as_ref()
        .and_then(|document| findings.require(Table::root(document)));
    if let Some((project, assets)) = root.and_then(|root| prepare(&root, files, &mut findings)) {
        examination.is_off_screen = !edges::off_screen(&project, &assets).is_empty();
        let mut later = Findings::default();
        assemble(&project, &assets, false, &mut later);
        examination.remaining = later.rejections.into_iter().next().map(|it| it.problem);
    }
    Examination {
        rejections: findings.rejections,
        ..examination
    }
}
