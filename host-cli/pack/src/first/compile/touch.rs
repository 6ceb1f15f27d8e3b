//! Entries that react to a finger, and macros.

use uarttft_image::entry::{Gesture, Icon, IconPages, Placed, RingSlider, Slider};
use uarttft_image::{Area, Direction, Pair, Point, Size, Storage};
use uarttft_protocol::Opcode;

use super::artwork::Place;
use super::gauges::{TRACK, square, track_area};
use super::pictures::UNCOMPRESSED;
use super::{Build, bytes, with_items};
use crate::diagnostic::{Checked, problem};
use crate::first::kind::Id;
use crate::syntax::{Table, Value};

/// What fits in an entry of 100 bytes, after the longest head.
const MOST_STEPS: usize = 45;
/// A swipe in this direction runs nothing.
pub(crate) const NOTHING: Pair = Pair {
    opcode: 0xFF,
    nn: 0xFF,
};

impl<'a> Build<'a> {
    /// The commands under `run`.
    fn steps(&self, table: &Table, stock_limit: usize) -> Checked<Vec<Pair>> {
        let steps = table.list("run", 0..=MOST_STEPS)?;
        let steps = steps
            .into_iter()
            .map(|step| self.step(step))
            .collect::<Checked<Vec<_>>>()?;
        self.stock_limit(steps.len(), stock_limit, "commands")
            .map_err(|problem| problem.at(table.span_of("run")))?;
        Ok(steps)
    }

    fn step(&self, value: Value) -> Checked<Pair> {
        let step = self.names.command(value)?;
        // As two bytes it is the author's word that their firmware has it.
        if step.opcode == Opcode::STOP_ALL && !value.to::<&str>()?.starts_with('9') {
            self.needs_ours("`stop-all`")
                .map_err(|problem| problem.at(value.span()))?;
        }
        Ok(step.into())
    }

    /// 9A
    pub(super) fn macro_entry(&self, table: &Table) -> Checked<Vec<u8>> {
        if !table.has("run") {
            return Err(table.missing(&["run"]));
        }
        Ok(with_items(&[], &self.steps(table, 8)?))
    }

    /// A0
    pub(super) fn button(&mut self, table: &Table<'a>) -> Checked<Vec<u8>> {
        let (bitmap, at) = self.placed(table, UNCOMPRESSED)?;
        let placed = Placed {
            picture: self.store.picture(&bitmap)?,
            storage: bitmap.storage,
            at,
        };
        Ok(with_items(&placed, &self.steps(table, 8)?))
    }

    /// A2
    pub(super) fn area(&self, table: &Table) -> Checked<Vec<u8>> {
        let area = table.area()?;
        self.check_area(area)?;
        Ok(with_items(&area, &self.steps(table, 8)?))
    }

    /// C9
    pub(super) fn swipe(&self, table: &Table) -> Checked<Vec<u8>> {
        let way = |key| {
            table
                .value(key)
                .map_or(Ok(NOTHING), |value| self.step(value))
        };
        Ok(bytes(&Gesture {
            up: way("up")?,
            down: way("down")?,
            left: way("left")?,
            right: way("right")?,
        }))
    }

    /// 9B
    pub(super) fn icon(&mut self, table: &Table<'a>) -> Checked<Vec<u8>> {
        let (mut artwork, at) = (self.artwork(table)?, table.point()?);
        // Black is always see-through here, so opaque storage would punch holes in black artwork.
        artwork.recipe.storage.get_or_insert(Storage::Keyed);
        let bitmap = self.bitmap(&artwork, Place::Corner(at), UNCOMPRESSED)?;
        let page = table.within("page", 1..=u8::MAX, Some(1))?;
        self.icons.push((page, bitmap.storage));
        Ok(with_items(
            &Icon {
                picture: self.store.picture(&bitmap)?,
                page,
                at,
            },
            &self.steps(table, 2)?,
        ))
    }

    /// 9C
    pub(super) fn icon_pages(&self, table: &Table) -> Checked<Vec<u8>> {
        let count = self
            .names
            .of_kind(Opcode::ICON)
            .last()
            .map_or(0, |(id, _)| id.nn + 1);
        let blended = self
            .icons
            .iter()
            .filter(|(_, storage)| *storage == Storage::Alpha)
            .count();
        if blended != 0 && blended != self.icons.len() {
            return Err(problem!(
                "either every [[icon]] has `storage = \"alpha\"`, or none"
            ));
        }
        Ok(bytes(&IconPages {
            pages: table.or(
                "pages",
                self.icons.iter().map(|&(page, _)| page).max().unwrap_or(1),
            )?,
            icons: table.within("icons", 0..=count, Some(count))?,
            storage: table.or(
                "storage",
                if blended == 0 {
                    Storage::Keyed
                } else {
                    Storage::Alpha
                },
            )?,
        }))
    }

    /// 94
    pub(super) fn slider(&mut self, table: &Table<'a>) -> Checked<Vec<u8>> {
        let (at, direction) = (table.point()?, table.or("direction", Direction::Right)?);
        let (length, thickness) = (
            table.within("length", 1..=4096, None)?,
            table.within("thickness", 1..=u8::MAX, None)?,
        );
        let track = track_area(at, direction, length + 1, thickness.into())?;
        self.check_area(track)?;
        let (knob, knob_size) =
            self.knob(table, track_area(at, direction, 1, thickness.into())?)?;
        let backdrop = self.part(table, "backdrop", self.widened(track, knob_size))?;
        Ok(bytes(&Slider {
            backdrop: backdrop.into(),
            knob: knob.into(),
            at,
            length,
            thickness,
            direction,
            round: table.or("round", true)?,
            fill: table.get("colour")?,
            track: table.or("track", TRACK)?,
        }))
    }

    /// 96
    pub(super) fn ring_slider(&mut self, table: &Table<'a>) -> Checked<Vec<u8>> {
        let (centre, radius) = (table.point()?, table.within("radius", 1..=2048, None)?);
        let (knob, size) = self.knob(table, square(centre, 0))?;
        self.check_around(
            centre,
            Size {
                width: radius + size.width / 2,
                height: radius + size.height / 2,
            },
        )?;
        let backdrop = self.part(
            table,
            "backdrop",
            self.widened(square(centre, radius), size),
        )?;
        let tolerance = table.or("tolerance", 24)?;
        Ok(bytes(&RingSlider {
            backdrop: backdrop.into(),
            knob: knob.into(),
            centre,
            radius,
            tolerance,
        }))
    }

    fn knob(&mut self, table: &Table<'a>, start: Area) -> Checked<(Id, Size)> {
        let knob = self.part(table, "knob", start)?;
        Ok((knob, self.area_of(knob)?.size))
    }

    /// What a knob of `size` sweeps when its centre stays in `path`, as far as that is on the screen.
    fn widened(&self, path: Area, size: Size) -> Area {
        let widen = |start: u16, length: u16, knob: u16, screen: u16| {
            let from = start.saturating_sub(knob / 2 + 1);
            (
                from,
                start
                    .saturating_add(length + knob / 2 + 1)
                    .min(screen)
                    .saturating_sub(from)
                    .max(1),
            )
        };
        let panel = self.settings.module.size;
        let (x, width) = widen(path.at.x, path.size.width, size.width, panel.width);
        let (y, height) = widen(path.at.y, path.size.height, size.height, panel.height);
        Area {
            at: Point { x, y },
            size: Size { width, height },
        }
    }
}
