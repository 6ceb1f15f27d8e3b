//! What the vendor's firmware cannot run.

use uarttft_image::extension::Chip;
use uarttft_image::map::Module;
use uarttft_image::page::Link;
use uarttft_image::{Parity, Size, Storage};
use uarttft_protocol::Opcode;

use crate::diagnostic::{Checked, Diagnostic, problem};
use crate::first::findings::Findings;
use crate::first::kind::{self, Id};
use crate::first::model::{Declared, Entry, FontKind, Origin, Project};
use crate::first::render::Assets;
use crate::limits::Bytes;
use crate::syntax::Word;

/// The vendor's firmware builds sliders and keypads in work pages up to this one.
const WORK_PAGES: u64 = 20;

/// Refuses whatever needs our firmware, and warns of what the vendor's would ignore.
pub(crate) fn enforce(project: &Project, assets: &Assets, findings: &mut Findings) {
    for (origin, problem) in obstacles(project, assets) {
        findings.reject(origin, problem);
    }
    let Declared {
        origin,
        value: line,
    } = &project.line;
    if Some(line.baud) != Module::DEFAULT.baud_rate() {
        let warning = problem!("the vendor's LT7689 firmware of 2020 stays at 115200 baud");
        findings.warn(origin, warning.at(origin.span_of("baud")));
    }
}

/// Each table that needs our firmware, with the reason.
pub(crate) fn obstacles<'a>(
    project: &'a Project,
    assets: &Assets,
) -> Vec<(&'a Origin, Diagnostic)> {
    let Project { hardware, line, .. } = project;
    let mut found = Vec::new();
    if !matches!(hardware.value.panel.chip, Chip::Lt7688 | Chip::Lt7689) {
        found.push((
            &hardware.origin,
            needs_ours("this chip").at(hardware.origin.span_of("chip")),
        ));
    }
    if line.value.parity != Parity::None {
        found.push((
            &line.origin,
            needs_ours("a parity bit").at(line.origin.span_of("parity")),
        ));
    }
    if line.value.link != Link::DEFAULT {
        found.push((&line.origin, needs_ours("the variable protocol")));
    }
    found.extend(
        project
            .variables
            .iter()
            .map(|it| (&it.origin, needs_ours("a variable"))),
    );
    for (id, entry) in &project.entries {
        let checked = check_kind(*id, project)
            .and_then(|()| check_entry(*id, entry, hardware.value.panel.size, assets));
        found.extend(checked.err().map(|problem| (&entry.origin, problem)));
    }
    found.extend(
        project
            .pages
            .iter()
            .map(|it| (&it.origin, needs_ours("a page"))),
    );
    found
}

fn needs_ours(what: &str) -> Diagnostic {
    problem!("{what} needs the uarttft firmware").advise("change that, or pack without --stock")
}

/// The vendor's firmware overruns its tables without a word.
fn at_most(most: usize, count: usize, things: &str) -> Checked<()> {
    if count > most {
        return Err(needs_ours(&format!("having more than {most} {things}")));
    }
    Ok(())
}

/// Checks an entry for its opcode and its number, whatever is in it.
fn check_kind(Id { opcode, nn }: Id, project: &Project) -> Checked<()> {
    // No datasheet has C9, and the vendor's LT7689 firmware refuses it.
    if kind::is_ours(opcode) || opcode == Opcode::SWIPE {
        return Err(needs_ours("this kind of entry"));
    }
    let most = match opcode {
        Opcode::NUMBER | Opcode::PICTURE_NUMBER => 20,
        Opcode::SLIDER | Opcode::RING_SLIDER => 4,
        Opcode::KEYPAD => 2,
        _ if kind::TEXTS.contains(&opcode) => 30,
        _ => usize::MAX,
    };
    at_most(most, usize::from(nn) + 1, "entries of this kind")?;
    let panel = &project.hardware.value.panel;
    let Size { width, height } = panel.size;
    let needed = WORK_PAGES * u64::from(width) * u64::from(height) * 2;
    let uses_work_pages = matches!(
        opcode,
        Opcode::SLIDER | Opcode::RING_SLIDER | Opcode::KEYPAD
    );
    if uses_work_pages && needed > panel.controller().ram_bytes().into() {
        let needed = Bytes(needed);
        return Err(needs_ours(&format!(
            "the vendor's firmware would take {needed} of display RAM for it on this panel, so it"
        )));
    }
    Ok(())
}

fn check_entry(
    id: Id,
    Declared {
        origin,
        value: entry,
    }: &Declared<Entry>,
    panel: Size,
    assets: &Assets,
) -> Checked<()> {
    let at = |key| move |problem: Diagnostic| problem.at(origin.span_of(key));
    let steps = match entry {
        Entry::Swipe(_, steps) => steps,
        _ => entry.steps(),
    };
    if let Some(step) = steps
        .iter()
        .find(|it| it.command.opcode == Opcode::STOP_ALL && !it.is_raw)
    {
        return Err(needs_ours("`stop-all`").at(step.span.clone()));
    }
    if assets
        .full_screen_layers(id, panel)
        .any(|storage| storage == Storage::Jpeg)
    {
        return Err(needs_ours("a full-screen picture stored as JPEG"));
    }
    if let Some(kind @ (FontKind::Smooth | FontKind::Controller)) =
        assets.font_of(id).map(|font| font.kind)
    {
        let stock = if kind::is_large_text(id.opcode) {
            FontKind::Large
        } else {
            FontKind::Gb2312
        };
        let advice = format!(
            "give the font `kind = \"{}\"`, or pack without --stock",
            stock.word()
        );
        return Err(at("font")(
            needs_ours(&format!("a {} font", kind.word())).advise(advice),
        ));
    }
    match entry {
        Entry::Slideshow { frames, .. } | Entry::Scroll(_, frames) | Entry::Gallery(_, frames) => {
            at_most(10, frames.len(), "frames").map_err(at("frames"))
        }
        Entry::Icon { .. } => at_most(2, steps.len(), "commands").map_err(at("run")),
        _ => at_most(8, steps.len(), "commands").map_err(at("run")),
    }
}
