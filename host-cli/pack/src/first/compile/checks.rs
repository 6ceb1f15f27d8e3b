//! What every entry is held to: the screen's edges, and with `--stock` the vendor's firmware.

use std::collections::{BTreeSet, HashMap};

use uarttft_image::shape::Polygon;
use uarttft_image::{Area, Pair, Point, Record, Size};
use uarttft_protocol::Opcode;

use super::Build;
use crate::diagnostic::{Checked, problem};
use crate::first::kind::{self, Id};
use crate::limits::Bytes;

/// The vendor's firmware builds sliders and keypads in work pages up to this one.
const STOCK_PAGES: u64 = 20;
/// The words of the one mistake that `allow_off_screen` lifts.
pub(crate) const OFF_SCREEN: &str = "off the screen";
/// The animations of one kind that any firmware runs at once.
const AT_ONCE: usize = 4;

impl Build<'_> {
    pub(super) fn check_area(&self, Area { at, size }: Area) -> Checked<()> {
        let (x, y) = (i32::from(at.x), i32::from(at.y));
        self.check_edges([
            x,
            y,
            x + i32::from(size.width) - 1,
            y + i32::from(size.height) - 1,
        ])
    }

    pub(super) fn check_around(&self, centre: Point, reach: Size) -> Checked<()> {
        let [x, y, across, down] = [centre.x, centre.y, reach.width, reach.height].map(i32::from);
        self.check_edges([x - across, y - down, x + across, y + down])
    }

    fn check_edges(&self, [left, top, right, bottom]: [i32; 4]) -> Checked<()> {
        let Size { width, height } = self.settings.module.size;
        let sides = [
            (-left, "left"),
            (-top, "top"),
            (right + 1 - i32::from(width), "right"),
            (bottom + 1 - i32::from(height), "bottom"),
        ];
        let Some((excess, side)) = sides
            .into_iter()
            .find(|&(excess, _)| excess > 0 && !self.settings.allow_off_screen)
        else {
            return Ok(());
        };
        let (wide, high) = (right - left + 1, bottom - top + 1);
        Err(problem!(
            "it is {OFF_SCREEN}: {wide}x{high} pixels at {left}, {top} go {excess} past the {side} edge"
        )
        .advise(format!("the panel is {width}x{height}; change `x` and `y`, or make it smaller")))
    }

    /// Notes that the image takes our firmware for the sake of `what`, which `--stock` refuses.
    pub(super) fn needs_ours(&self, what: &str) -> Checked<()> {
        self.ours.set(true);
        if self.stock {
            return Err(problem!("{what} needs the uarttft firmware")
                .advise("change that, or pack without --stock"));
        }
        Ok(())
    }

    pub(super) fn stock_limit(&self, count: usize, most: usize, things: &str) -> Checked<()> {
        if count > most {
            self.needs_ours(&format!("having more than {most} {things}"))
        } else {
            Ok(())
        }
    }

    /// Checks what the vendor's firmware demands of an entry, whatever is in it.
    pub(super) fn check_stock(&self, Id { opcode, nn }: Id) -> Checked<()> {
        // No datasheet has C9, and the vendor's LT7689 firmware refuses it.
        if kind::is_ours(opcode) || opcode == Opcode::SWIPE {
            self.needs_ours("this kind of entry")?;
        }
        let most = match opcode {
            Opcode::NUMBER | Opcode::PICTURE_NUMBER => 20,
            Opcode::SLIDER | Opcode::RING_SLIDER => 4,
            Opcode::KEYPAD => 2,
            _ if kind::TEXTS.contains(&opcode) => 30,
            _ => usize::MAX,
        };
        self.stock_limit(usize::from(nn) + 1, most, "entries of this kind")?;
        let Size { width, height } = self.settings.module.size;
        let needed = STOCK_PAGES * u64::from(width) * u64::from(height) * 2;
        if matches!(
            opcode,
            Opcode::SLIDER | Opcode::RING_SLIDER | Opcode::KEYPAD
        ) && needed > self.settings.ram().into()
        {
            self.needs_ours(&format!(
                "the vendor's firmware would take {} of display RAM for it on this panel, so it",
                Bytes(needed)
            ))?;
        }
        Ok(())
    }

    /// Whether an entry is a picture or a filled rectangle that becomes the background.
    pub(super) fn fills_screen(&self, id: Id) -> bool {
        let panel = self.settings.module.size;
        if id.opcode == Opcode::FILLED_RECTANGLE {
            let corners = self
                .entries
                .get(&id)
                .and_then(|entry| Polygon::<2>::read(&mut entry.as_slice()));
            return corners.is_some_and(|Polygon([near, far])| {
                near == Point::default() && far.x >= panel.width - 1 && far.y >= panel.height - 1
            });
        }
        self.studio
            .layers
            .get(&id)
            .is_some_and(|layers| layers.iter().any(|(layer, _)| layer.size == panel))
    }

    /// Follows a macro's steps, for what only shows when they run together.
    pub(super) fn check_macro(&mut self, id: Id) -> Checked<()> {
        let (mut running, mut open) = (HashMap::new(), Vec::new());
        let problem = self.follow(id, &mut open, &mut running, &mut 0).err();
        match problem {
            Some(problem) if self.stock => Err(problem),
            problem => {
                self.warnings
                    .extend(problem.map(|problem| problem.about(self.names.describe(id))));
                Ok(())
            }
        }
    }

    fn follow(
        &self,
        id: Id,
        open: &mut Vec<Id>,
        running: &mut HashMap<Opcode, BTreeSet<u8>>,
        steps: &mut usize,
    ) -> Checked<()> {
        const MOST_STEPS: usize = 512;
        if open.contains(&id) || *steps > MOST_STEPS {
            return Err(
                problem!("it calls itself, or runs more than {MOST_STEPS} steps")
                    .advise("take out the step that loops"),
            );
        }
        open.push(id);
        for step in Pair::read_all(self.entries.get(&id).map_or(&[], Vec::as_slice)).map(Id::from) {
            *steps += 1;
            match (step.opcode, kind::counted_by(step.opcode)) {
                (Opcode::MACRO, _) => self.follow(step, open, running, steps)?,
                (Opcode::STOP_ALL, _) => drop(running.remove(&Opcode(step.nn))),
                (_, Some(kind @ (Opcode::SLIDESHOW | Opcode::GIF | Opcode::SCROLL))) => {
                    let running = running.entry(kind).or_default();
                    match step.nn {
                        0x80.. => running.clear(),
                        nn if step.opcode == kind => drop(running.insert(nn)),
                        nn => drop(running.remove(&nn)),
                    }
                    if running.len() > AT_ONCE {
                        return Err(problem!(
                            "it starts more than {AT_ONCE} of [[{}]] at once",
                            kind::table(kind)
                        )
                        .advise("stop one first"));
                    }
                }
                _ if self.fills_screen(step) => running.clear(),
                _ => {}
            }
        }
        open.pop();
        Ok(())
    }
}
