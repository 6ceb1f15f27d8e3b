//! The limits of the firmware. Most are on what is active at once, so this follows each macro,
//! control and page as the firmware would run it.

use std::collections::{BTreeMap, BTreeSet};

use uarttft_image::Point;
use uarttft_image::limits::{
    CURVE_SAMPLES, MAX_ANIMATIONS_OF_A_KIND, MAX_BUTTONS, MAX_CLOCKS, MAX_KEYPADS, MAX_MACRO_DEPTH,
    MAX_MACRO_STEPS, MAX_REMEMBERED_FIELDS, MAX_SLIDERS,
};
use uarttft_image::page::{Integer, Limits, Widget as Record};
use uarttft_image::shape::{Polygon, Shape};
use uarttft_protocol::Opcode;

use crate::diagnostic::{Checked, Diagnostic, problem};
use crate::first::findings::Findings;
use crate::first::kind::{self, Id};
use crate::first::model::{Binding, Declared, Entry, FontKind, Page, Project, Step, Widget};
use crate::first::render::Assets;

/// The firmware's tables of controls: the kinds that share one, its size, and their name.
const TABLES: [([Opcode; 2], usize, &str); 4] = [
    (
        [Opcode::BUTTON, Opcode::AREA],
        MAX_BUTTONS,
        "buttons and areas",
    ),
    (
        [Opcode::SLIDER, Opcode::RING_SLIDER],
        MAX_SLIDERS,
        "sliders",
    ),
    (
        [Opcode::KEYPAD, Opcode::KEYBOARD],
        MAX_KEYPADS,
        "keypads and keyboards",
    ),
    (
        [Opcode::DIGITAL_CLOCK, Opcode::ANALOG_CLOCK],
        MAX_CLOCKS,
        "clocks",
    ),
];
/// What the vendor's firmware holds of buttons, and again of areas.
const STOCK_BUTTONS: usize = 20;
/// In the `nn` of an animation or a clock: stop all of its kind.
const STOP: u8 = 0x80;

/// A control that would be dead is an error. A macro that is cut short is only a warning, since it
/// does the same on every run and the author may want that, but `stock` firmware would crash.
pub(crate) fn check(project: &Project, assets: &Assets, stock: bool, findings: &mut Findings) {
    let entries = project
        .entries
        .iter()
        .map(|(id, entry)| (*id, &entry.value))
        .collect();
    let start = || Run {
        project,
        assets,
        entries: &entries,
        stock,
        active: BTreeSet::new(),
        steps: 0,
        peak: BTreeSet::new(),
    };
    for (
        _,
        Declared {
            origin,
            value: entry,
        },
    ) in &project.entries
    {
        findings.attempt(origin, |warnings| {
            let mut run = start();
            let followed = run.steps(entry.steps(), 1);
            run.verdict(followed, warnings)
        });
    }
    for Declared {
        origin,
        value: page,
    } in &project.pages
    {
        findings.attempt(origin, |warnings| {
            let mut run = start();
            // A macro that runs away has its own warning.
            _ = run.command(page.show, 0);
            let bound = run.bind(page);
            run.verdict(bound, warnings)
        });
        for Declared {
            origin,
            value: binding,
        } in &page.bindings
        {
            findings.attempt(origin, |warnings| check_binding(binding, warnings));
        }
    }
    let remembers = |id: Id| {
        assets.fields.contains_key(&id)
            && assets
                .font_of(id)
                .is_none_or(|font| font.kind != FontKind::Smooth)
    };
    let mut fields = project.entries.iter().filter(|(id, _)| remembers(*id));
    if let Some((_, field)) = fields.nth(MAX_REMEMBERED_FIELDS) {
        let warning = problem!(
            "the firmware remembers the last {MAX_REMEMBERED_FIELDS} fields that were written, and any other does not erase its old text"
        );
        findings.warn(
            &field.origin,
            warning.advise("use smooth fonts, whose fields always erase"),
        );
    }
}

/// Refuses a page whose background is not one, since the page would never open.
pub(crate) fn check_backgrounds(project: &Project, assets: &Assets, findings: &mut Findings) {
    for Declared {
        origin,
        value: page,
    } in &project.pages
    {
        if page.show.opcode != Opcode::MACRO && !fills_screen(page.show, project, assets) {
            let show = project.names.describe(page.show);
            let problem = problem!("{show} does not fill the screen, so it cannot be a page");
            findings.reject(origin, problem.at(origin.span_of("show")));
        }
    }
}

/// Whether an entry becomes the background, which stops and disarms all else.
fn fills_screen(id: Id, project: &Project, assets: &Assets) -> bool {
    let panel = project.hardware.value.panel.size;
    if id.opcode != Opcode::FILLED_RECTANGLE {
        return assets.full_screen_layers(id, panel).next().is_some();
    }
    project
        .entries
        .iter()
        .any(|(own, entry)| match entry.value {
            Entry::Shape(Shape::FilledRectangle(Polygon([near, far]), _)) if *own == id => {
                near == Point::default() && far.x >= panel.width - 1 && far.y >= panel.height - 1
            }
            _ => false,
        })
}

fn check_binding(binding: &Binding, warnings: &mut Vec<Diagnostic>) -> Checked<()> {
    if let Widget::Record(Record::Curve { area, spacing, .. }) = binding.widget {
        let samples = area.size.width.div_ceil(spacing.into());
        if usize::from(samples) > CURVE_SAMPLES {
            let warning = problem!(
                "the curve has room for {samples} samples, and the firmware keeps {CURVE_SAMPLES}"
            );
            warnings.push(warning.advise("raise `spacing`"));
        }
    }
    let has_own_type = matches!(
        binding.widget,
        Widget::Record(Record::Step { .. } | Record::Keypad { .. })
    );
    let Some(Limits { min, max }) = binding.widget.limits().filter(|_| !has_own_type) else {
        return Ok(());
    };
    if min < 0 && max > i16::MAX.into() {
        return Err(
            problem!("no word holds both `min` = {min} and `max` = {max}")
                .advise("keep them within -32768 to 32767, or within 0 to 65535"),
        );
    }
    if binding.unsigned && min < 0 {
        warnings.push(
            problem!("`min` is {min}, but the variable is read as unsigned")
                .advise("make its `type` \"i16\""),
        );
    }
    let may_be_negative = binding.variable.integer == Some(Integer::I16)
        || binding.variable.number.is_some_and(|it| it < 0);
    if max > i16::MAX.into() && may_be_negative {
        let warning =
            problem!("with `max` = {max} the variable is read as unsigned, so -1 shows as 65535");
        warnings.push(warning.advise("make its `type` \"u16\""));
    }
    Ok(())
}

/// What the firmware holds while it runs one list of commands.
struct Run<'a> {
    project: &'a Project,
    assets: &'a Assets,
    entries: &'a BTreeMap<Id, &'a Entry>,
    stock: bool,
    /// The controls that are armed, and the animations and clocks that run.
    active: BTreeSet<Id>,
    /// The same when a table was at its fullest beyond its size, if one ever was.
    peak: BTreeSet<Id>,
    steps: u16,
}

impl Run<'_> {
    fn steps(&mut self, steps: &[Step], depth: usize) -> Checked<()> {
        if depth > MAX_MACRO_DEPTH {
            return Err(
                problem!("it calls itself, or macros more than {MAX_MACRO_DEPTH} deep")
                    .advise("the firmware abandons it there; take out the step that loops"),
            );
        }
        for step in steps {
            self.steps += 1;
            if self.steps > MAX_MACRO_STEPS {
                return Err(
                    problem!("it calls itself, or runs more than {MAX_MACRO_STEPS} steps")
                        .advise("the firmware abandons it there"),
                );
            }
            self.command(step.command, depth)?;
            let mut pages = self.project.pages.iter().map(|page| &page.value);
            if let Some(page) = pages.find(|page| page.show == step.command) {
                self.bind(page)?;
            }
        }
        Ok(())
    }

    fn command(&mut self, command: Id, depth: usize) -> Checked<()> {
        let Id { opcode, nn } = command;
        match kind::counted_by(opcode) {
            _ if fills_screen(command, self.project, self.assets) => self.active.clear(),
            _ if opcode == Opcode::STOP_ALL => self.active.retain(|id| id.opcode.0 != nn),
            Some(Opcode::MACRO) => {
                let steps = self.entries.get(&command).map(|entry| entry.steps());
                self.steps(steps.unwrap_or_default(), depth + 1)?;
            }
            Some(kind) if nn >= STOP && can_stop_all(kind) => {
                self.active.retain(|id| id.opcode != kind)
            }
            Some(kind) if kind == opcode => self.start(command)?,
            Some(kind) => _ = self.active.remove(&Id { opcode: kind, nn }),
            None => {}
        }
        Ok(())
    }

    fn bind(&mut self, page: &Page) -> Checked<()> {
        let mut started = page
            .bindings
            .iter()
            .filter_map(|binding| started_by(&binding.value.widget));
        started.try_for_each(|id| self.start(id))
    }

    fn start(&mut self, id: Id) -> Checked<()> {
        let corner = |id: &Id| {
            self.entries
                .get(id)
                .and_then(|entry| animation_corner(entry))
        };
        if let (Some(at), false) = (corner(&id), self.stock) {
            // Ours lets an animation take the place of one of its kind.
            self.active
                .retain(|other| other.opcode != id.opcode || corner(other) != Some(at));
        }
        self.active.insert(id);
        if overflow(&self.active).is_some() && self.active.len() > self.peak.len() {
            self.peak = self.active.clone();
        }
        let (count, table) = (
            self.active.range(Id::all_of(id.opcode)).count(),
            kind::table(id.opcode),
        );
        let most = match id.opcode {
            _ if corner(&id).is_some() => MAX_ANIMATIONS_OF_A_KIND,
            Opcode::BUTTON | Opcode::AREA if self.stock => STOCK_BUTTONS,
            _ => usize::MAX,
        };
        if count > most {
            return Err(
                problem!("it starts more than {most} of [[{table}]] at once")
                    .advise("stop one first"),
            );
        }
        Ok(())
    }

    /// The error of the run, given what `followed` it found on the way.
    fn verdict(&self, followed: Checked<()>, warnings: &mut Vec<Diagnostic>) -> Checked<()> {
        match followed {
            Err(problem) if self.stock => return Err(problem),
            followed => warnings.extend(followed.err()),
        }
        overflow(&self.peak).map_or(Ok(()), Err)
    }
}

/// The error, if these controls do not fit the firmware's tables.
fn overflow(active: &BTreeSet<Id>) -> Option<Diagnostic> {
    TABLES.iter().find_map(|&(kinds, most, name)| {
        let count = active
            .iter()
            .filter(|id| kinds.contains(&id.opcode))
            .count();
        (count > most).then(|| {
            problem!("it has {count} {name} active at once, and the firmware holds {most}")
                .advise("the last ones would be dead; spread them over several pages")
        })
    })
}

fn can_stop_all(kind: Opcode) -> bool {
    use Opcode as O;
    matches!(
        kind,
        O::SLIDESHOW | O::GIF | O::SCROLL | O::SLIDE_IN | O::DIGITAL_CLOCK | O::ANALOG_CLOCK
    )
}

fn animation_corner(entry: &Entry) -> Option<Point> {
    match entry {
        Entry::Slideshow { at, .. } | Entry::Gif { at, .. } => Some(*at),
        Entry::Scroll(record, _) => Some(record.at),
        Entry::SlideIn { layer, .. } => Some(layer.at),
        _ => None,
    }
}

/// The entry that a binding arms or starts when its page opens.
fn started_by(widget: &Widget) -> Option<Id> {
    let &Widget::Record(record) = widget else {
        return None;
    };
    match record {
        Record::Button { button: entry, .. }
        | Record::Step { button: entry, .. }
        | Record::Slider { slider: entry, .. }
        | Record::Animation { entry, .. } => Some(entry.into()),
        Record::Keypad { nn, .. } => Some(Id {
            opcode: Opcode::KEYPAD,
            nn,
        }),
        Record::Keyboard { nn, .. } => Some(Id {
            opcode: Opcode::KEYBOARD,
            nn,
        }),
        _ => None,
    }
}
