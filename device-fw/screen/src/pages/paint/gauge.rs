//! What bars share with sliders, and rings with ring sliders.

use uarttft_image::{Direction, second::display::Ring};

use super::{Figures, Painter, Pen, Row, Style, Upright, spell};
use crate::{
    board::Board,
    canvas::{Picture, stencil},
    util::{
        angle::Degrees,
        fault::Result,
        geometry::{Rect, Xy},
    },
};

/// The way in which a bar with this code grows.
pub(in crate::pages) fn growth(code: u8) -> Direction {
    match code {
        1 => Direction::Left,
        2 => Direction::Down,
        3 => Direction::Up,
        _ => Direction::Right,
    }
}

/// The first `length` pixels of `area`, going in `direction`.
pub(in crate::pages) fn first_part(area: Rect, direction: Direction, length: i32) -> Rect {
    let rest = area.extent(direction) - length;
    let at = area.at().moved(direction, -rest.max(0));
    Rect::new(at.x, at.y, area.width, area.height).intersection(area)
}

/// The angles of rings and needles count clockwise from straight down, as the user sees it.
pub(in crate::pages) fn heading<B: Board>(painter: &Painter<'_, B>, angle: i32) -> Degrees {
    Degrees::new(angle + 180 + painter.turn().degrees())
}

/// Draws a ring that has reached `angle`, and returns its area. A slider gives its `knob`, and the
/// radius that this runs on.
pub(in crate::pages) fn draw_ring<B: Board>(
    painter: &mut Painter<'_, B>,
    ring: &Ring,
    angle: i32,
    knob: Option<(Picture, u16)>,
) -> Result<Rect> {
    let front = painter.icon_at(ring.front, ring.x, ring.y)?;
    let back = painter.icon_at(ring.back, ring.x, ring.y)?;
    let Some(Picture { area, .. }) = front.or(back) else {
        return Ok(Rect::default());
    };
    let unreached = sector(
        Upright::at(area.centre(), painter.turn()),
        painter.turn().size(area),
        angle,
    );
    painter.replace(area, &mut |painter| {
        painter.draw_some(back)?;
        if angle > 0 {
            painter.scoped(
                &|canvas, strokes| stencil::draw_except(canvas, area, &unreached, strokes),
                &mut |painter| painter.draw_some(front),
            )?;
        }
        if let Some((knob, radius)) = knob {
            let centre = heading(painter, angle).point(area.centre(), radius);
            painter.draw(knob.centred_on(centre))?;
        }
        draw_readout(painter, ring)
    })?;
    Ok(area)
}

fn draw_readout<B: Board>(painter: &mut Painter<'_, B>, ring: &Ring) -> Result {
    let pen;
    let figures = match ring.readout {
        1 => {
            pen = Pen::new(painter, Style::ascii(ring.font, None, ring.colour))?;
            Figures::Font(&pen)
        }
        2 => Figures::Icons(ring.first),
        _ => return Ok(()),
    };
    let value = painter.memory().word(ring.var) as i16;
    let text = spell(value.into(), ring.digits, ring.decimals, ring.align);
    let anchor = painter.origin.point(ring.rx, ring.ry);
    Row::new(painter, figures, &text, anchor, ring.align)?.draw(painter)
}

/// The part of a rectangle around `centre` that lies from `angle` on to 360, as one polygon for the
/// left half and one for the right. The controller fills at most five corners at a time.
fn sector(centre: Upright, (width, height): (i32, i32), angle: i32) -> [stencil::Polygon; 2] {
    let (right, bottom) = (width / 2, height / 2);
    // Where the ray leaves the rectangle.
    let ray = Degrees::new(angle + 180).nearest_point(Xy::ZERO, 1 << 15);
    let leaves_sideways = ray.x.abs() * bottom > ray.y.abs() * right;
    let scale = |along: i32, size: i32, by: i32| (along * size).checked_div(by.abs()).unwrap_or(0);
    let exit = if leaves_sideways {
        (ray.x.signum() * right, scale(ray.y, right, ray.x))
    } else {
        (scale(ray.x, bottom, ray.y), ray.y.signum() * bottom)
    };
    // Clockwise from straight down, each half has two corners and ends on the middle line.
    let left_half = [(-right, bottom), (-right, -bottom), (0, -bottom)];
    let right_half = [(right, -bottom), (right, bottom), (0, bottom)];
    let passed = match (leaves_sideways, angle % 180 < 90) {
        (true, _) => 1,
        (false, true) => 0,
        (false, false) => 2,
    };
    let polygon = |first: (i32, i32), rest: &[(i32, i32)], passed: usize| {
        let mut polygon = stencil::Polygon::new();
        for &(x, y) in [(0, 0), first].iter().chain(rest.iter().skip(passed)) {
            _ = polygon.push(centre.point(x, y));
        }
        polygon
    };
    let none = stencil::Polygon::new;
    match angle {
        ..180 => [
            polygon(exit, &left_half, passed),
            polygon((0, -bottom), &right_half, 0),
        ],
        180..360 => [none(), polygon(exit, &right_half, passed)],
        _ => [none(), none()],
    }
}
