//! Digital and analogue clocks. [`Motion`] holds the second on show.

use uarttft_image::second::{
    Colour,
    display::{AnalogueClock, DigitalClock},
};

use super::motion::Motion;
use crate::{
    board::Board,
    canvas::smooth,
    pages::paint::{Figures, Painter, Row, Spelling, Upright},
    util::{angle::Degrees, calendar, fault::Result, geometry::Rect},
};

/// Pixels between the date and the time.
const GAP: i32 = 20;
// The icons after a clock set's digits, as `Figures::Icons` spells them. The colon is itself.
const YEAR_MARK: u8 = b'0' + 11;
const MONTH_MARK: u8 = b'0' + 12;
const DAY_MARK: u8 = b'0' + 13;
const SUNDAY: u8 = b'0' + 14;

pub(super) fn start(clock: u32) -> Motion {
    Motion::new(clock, 0)
}

pub(super) fn tick(motion: &mut Motion, clock: u32) -> bool {
    motion.change(clock, 0)
}

/// Spells fields of two digits, each with the mark that follows it.
pub(super) fn spell_fields(fields: &[(u8, u8)], ends_with_mark: bool) -> Spelling {
    let mut text = Spelling::new();
    for &(value, mark) in fields {
        _ = text.extend_from_slice(&[b'0' + value / 10 % 10, b'0' + value % 10, mark]);
    }
    if !ends_with_mark {
        text.pop();
    }
    text
}

pub(super) fn draw_digital<B: Board>(
    painter: &mut Painter<'_, B>,
    clock: &DigitalClock,
    motion: &Motion,
    old: Rect,
) -> Result<Rect> {
    let now = calendar::date_time(motion.shown);
    let [year, month, day, hour, minute, second] = now.to_bytes();
    let date = [(year, YEAR_MARK), (month, MONTH_MARK), (day, DAY_MARK)];
    let time = [(hour, b':'), (minute, b':'), (second, b':')];
    // Forms 8 to 11 are forms 0 to 3 with a mark after the date.
    let (form, is_closed) = match clock.form {
        8..=11 => (clock.form - 8, true),
        form => (form, false),
    };
    let mut text = match form {
        0 | 1 => spell_fields(&date, is_closed),
        2 => spell_fields(&date[..2], is_closed),
        3 => spell_fields(&date[1..], is_closed),
        4 => spell_fields(&time, false),
        5 => spell_fields(&time[..2], false),
        6 => spell_fields(&time[1..], false),
        7 => Spelling::from_array([SUNDAY + now.weekday()]),
        _ => Spelling::new(),
    };
    if form <= 2 {
        let mut century = Spelling::from_array(*b"20");
        _ = century.extend_from_slice(&text);
        text = century;
    }
    let (figures, anchor) = (
        Figures::Icons(clock.first),
        painter.origin.point(clock.x, clock.y),
    );
    let row = Row::new(painter, figures, &text, anchor, 0)?;
    let time = spell_fields(if form == 0 { &time } else { &[] }, false);
    let after = Upright::at(anchor, painter.turn()).point(row.width + GAP, 0);
    let time = Row::new(painter, figures, &time, after, 0)?;

    // The gap is left alone, unless digits of another width have moved it.
    let area = row.area.union(time.area);
    if old.is_empty() || old == area {
        row.replace(painter, row.area)?;
        time.replace(painter, time.area)?;
    } else {
        painter.replace(area.union(old), &mut |painter| {
            row.draw(painter)?;
            time.draw(painter)
        })?;
    }
    Ok(area)
}

struct Hand {
    degrees: i32,
    length: u8,
    tail: u8,
    width: u8,
    colour: Colour,
}

fn hands(clock: &AnalogueClock, seconds: u32) -> [Hand; 3] {
    let [.., hour, minute, second] = calendar::date_time(seconds).to_bytes().map(i32::from);
    [
        Hand {
            degrees: 30 * hour + minute / 2,
            length: clock.hour_length,
            tail: clock.hour_tail,
            width: clock.hour_width,
            colour: clock.hour_colour,
        },
        Hand {
            degrees: 6 * minute + second / 10,
            length: clock.minute_length,
            tail: clock.minute_tail,
            width: clock.minute_width,
            colour: clock.minute_colour,
        },
        Hand {
            degrees: 6 * second,
            length: clock.second_length,
            tail: clock.second_tail,
            width: clock.second_width,
            colour: clock.second_colour,
        },
    ]
}

pub(super) fn draw_analogue<B: Board>(
    painter: &mut Painter<'_, B>,
    clock: &AnalogueClock,
    motion: &Motion,
) -> Result<Rect> {
    // Without a face there is no centre.
    let Some(face) = painter.icon_at(clock.face, clock.x, clock.y)? else {
        return Ok(Rect::default());
    };
    let (centre, hub) = (face.area.centre(), painter.icon(clock.hub)?);
    painter.replace(face.area, &mut |painter| {
        painter.draw(face)?;
        for hand in hands(clock, motion.shown) {
            let angle = Degrees::new(hand.degrees + painter.turn().degrees());
            let ends = [
                angle.plus(180).point(centre, hand.tail.into()),
                angle.point(centre, hand.length.into()),
            ];
            let colour = painter.rgb(hand.colour);
            smooth::stroke(painter.canvas, ends, (hand.width / 2).into(), colour)?;
        }
        painter.draw_some(hub.map(|hub| hub.centred_on(centre)))
    })?;
    Ok(face.area)
}
