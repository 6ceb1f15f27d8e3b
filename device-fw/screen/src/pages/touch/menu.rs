//! Menus: a strip of items that rolls under the finger. Items count from the user's top or left.

use uarttft_image::second::touch::Menu;
use uarttft_protocol::{
    DateTime,
    variable::register::{BASE, CLOCK},
};

use crate::{
    board::{Board, Memory},
    canvas::Picture,
    pages::{
        context::Context,
        paint::{Origin, Painter, Turn, Upright},
    },
    util::{
        fault::Result,
        geometry::{Rect, Xy},
    },
};

// Bits of `direction`.
const ALONG_ROWS: u8 = 1 << 0;
const STOPS: u8 = 1 << 7;

const YEAR: u16 = BASE + CLOCK;
const MONTH: u16 = YEAR + 1;
const DAY: u16 = YEAR + 2;

pub(super) fn area(origin: Origin, menu: &Menu) -> Rect {
    let with_corner = origin.area(menu.area);
    Rect {
        width: with_corner.width - 1,
        height: with_corner.height - 1,
        ..with_corner
    }
}

/// Whether a menu on `var` chooses the day of a month that has just changed.
pub(super) fn has_other_days(memory: &Memory<'_>, var: u16) -> bool {
    var == DAY && memory.has_changed(YEAR, 2)
}

/// A menu for the day leaves out those that the month lacks.
fn highest(memory: &Memory<'_>, menu: &Menu) -> u16 {
    let [year, month] = [YEAR, MONTH].map(|var| memory.word(var) as u8);
    let exists = |&day: &u8| DateTime::from_bytes([year, month, day, 0, 0, 0]).is_valid();
    match (28..=31).rev().find(exists) {
        Some(days) if menu.var == DAY => menu.max.min(days.into()),
        _ => menu.max,
    }
}

/// Brings the variable between the menu's limits.
pub(super) fn clamp(memory: &mut Memory<'_>, menu: &Menu) {
    let value = memory.word(menu.var).min(highest(memory, menu));
    memory.set(menu.var, value.max(menu.min));
}

/// A menu, measured along the way that it rolls.
struct Strip {
    area: Rect,
    turn: Turn,
    /// It rolls sideways, as the user sees it.
    is_level: bool,
    /// The lengths of the box and of an item.
    length: i32,
    item: i32,
    count: i32,
    /// Which part of the strip is at the start of the slot.
    position: i32,
}

impl Strip {
    /// Measures a menu that the finger has moved by `dragged`.
    fn new<B: Board>(painter: &mut Painter<'_, B>, menu: &Menu, dragged: Xy) -> Result<Self> {
        let (area, turn) = (area(painter.origin, menu), painter.turn());
        let is_level = (menu.direction & ALONG_ROWS != 0) != turn.is_sideways();
        let along = |(x, y)| if is_level { x } else { y };
        let length = along(turn.size(area));
        let item = (length - i32::from(menu.before) - i32::from(menu.after)).max(1);

        let front = painter.icon(menu.front)?;
        let drawn = front.map_or(0, |front| along(turn.size(front.area))) / item;
        let memory = painter.memory();
        let index = |value: u16| i32::from(value.saturating_sub(menu.min) / menu.step.max(1));
        let count = drawn.min(index(highest(&memory, menu)) + 1).max(1);

        let Xy { x, y } = turn.undo(dragged);
        let position = index(memory.word(menu.var)).min(count - 1) * item - along((x, y));
        Ok(Self {
            area,
            turn,
            is_level,
            length,
            item,
            count,
            position: match menu.direction & STOPS {
                0 => position,
                _ => position.min((count - 1) * item).max(0),
            },
        })
    }

    /// The part of the box, or of something as large as `size`, that starts `from` pixels along the box.
    fn part(&self, from: i32, length: i32, size: Rect) -> Rect {
        let (corner, (width, height)) =
            (Upright::inside(self.area, self.turn), self.turn.size(size));
        if self.is_level {
            corner.rect(from, 0, length, height)
        } else {
            corner.rect(0, from, width, length)
        }
    }

    /// Fills the box between `from` and `to` with `picture`, which starts again after its last item.
    fn fill<B: Board>(
        &self,
        painter: &mut Painter<'_, B>,
        picture: Picture,
        (from, to): (i32, i32),
        slot: i32,
    ) -> Result {
        let (lap, (width, height)) = (self.count * self.item, self.turn.size(picture.area));
        let whole = if self.is_level { width } else { height };
        let mut next = from;
        while next < to {
            let start = next - (self.position + next - slot).rem_euclid(lap);
            let end = to.min(start + lap);
            let placed = picture.at(self.part(start, whole, picture.area).at());
            let shown = self.part(next, end - next, self.area);
            painter.within(shown, &mut |painter| painter.draw(placed))?;
            next = end;
        }
        Ok(())
    }
}

pub(super) fn draw<B: Board>(painter: &mut Painter<'_, B>, menu: &Menu, dragged: Xy) -> Result {
    let strip = Strip::new(painter, menu, dragged)?;
    let slot = i32::from(menu.before).min(strip.length);
    let after = (slot + strip.item).min(strip.length);
    let parts = [
        (menu.back, (0, slot)),
        (menu.front, (slot, after)),
        (menu.back, (after, strip.length)),
    ];
    painter.replace(strip.area, &mut |painter| {
        parts.into_iter().try_for_each(|(icon, range)| {
            let picture = painter.icon(icon)?;
            picture.map_or(Ok(()), |it| strip.fill(painter, it, range, slot))
        })
    })
}

/// Stores the value of the nearest item, and shows that item.
pub(super) fn release<B: Board>(context: &mut Context<'_, B>, menu: &Menu, dragged: Xy) -> Result {
    let strip = Strip::new(&mut context.painter(), menu, dragged)?;
    let nearest = (strip.position + strip.item / 2).div_euclid(strip.item.max(1));
    let index = nearest.rem_euclid(strip.count.max(1)) as u16;
    context.store_word(
        menu.var,
        menu.min.wrapping_add(index.wrapping_mul(menu.step)),
    )?;
    draw(&mut context.painter(), menu, Xy::ZERO)
}
