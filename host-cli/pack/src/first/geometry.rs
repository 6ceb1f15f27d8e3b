//! The rectangles that widgets cover.

use uarttft_image::{Area, Direction, Point, Size};

pub(crate) const fn size(width: u16, height: u16) -> Size {
    Size { width, height }
}

/// What a track covers, from its start `at` to `length` pixels further on. Its thickness goes down
/// or to the right. `None` if it would pass the top or the left edge.
pub(crate) fn track(at: Point, direction: Direction, length: u16, thickness: u16) -> Option<Area> {
    let pixels = length.checked_add(1)?;
    let size = if direction.is_horizontal() {
        size(pixels, thickness)
    } else {
        size(thickness, pixels)
    };
    let at = match direction {
        Direction::Left => Point {
            x: at.x.checked_sub(length)?,
            ..at
        },
        Direction::Up => Point {
            y: at.y.checked_sub(length)?,
            ..at
        },
        Direction::Down | Direction::Right => at,
    };
    Some(Area { at, size })
}

/// The square that reaches `reach` pixels from `centre`.
pub(crate) fn square(centre: Point, reach: u16) -> Area {
    let side = reach.saturating_mul(2).saturating_add(1);
    let (x, y) = (
        centre.x.saturating_sub(reach),
        centre.y.saturating_sub(reach),
    );
    Area {
        at: Point { x, y },
        size: size(side, side),
    }
}

/// The smallest rectangle round `areas`, if there are any.
pub(crate) fn bounds(areas: impl IntoIterator<Item = Area>) -> Option<Area> {
    areas.into_iter().reduce(|one, other| {
        let (x, y) = (one.at.x.min(other.at.x), one.at.y.min(other.at.y));
        let (one, other) = (end(one), end(other));
        Area {
            at: Point { x, y },
            size: size(one.x.max(other.x) - x, one.y.max(other.y) - y),
        }
    })
}

/// The point just past the bottom right corner.
pub(crate) fn end(Area { at, size }: Area) -> Point {
    Point {
        x: at.x.saturating_add(size.width),
        y: at.y.saturating_add(size.height),
    }
}

/// What a `knob` sweeps when its centre stays in `path`, as far as that is on the `panel`.
pub(crate) fn swept(path: Area, knob: Size, panel: Size) -> Area {
    let widen = |start: u16, length: u16, knob: u16, screen: u16| {
        let margin = knob / 2 + 1;
        let from = start.saturating_sub(margin);
        let to = start.saturating_add(length + margin).min(screen);
        (from, to.saturating_sub(from).max(1))
    };
    let (x, width) = widen(path.at.x, path.size.width, knob.width, panel.width);
    let (y, height) = widen(path.at.y, path.size.height, knob.height, panel.height);
    Area {
        at: Point { x, y },
        size: size(width, height),
    }
}
