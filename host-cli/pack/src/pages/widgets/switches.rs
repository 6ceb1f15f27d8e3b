//! Toggles and check boxes.

use uarttft_image::second::Record;
use uarttft_image::second::display::BitIcon;
use uarttft_image::second::touch::Step;

use super::Styled;
use crate::diagnostic::Checked;
use crate::outline::geometry::{Align, Rect};
use crate::pages::draw::{Canvas, Colour};
use crate::pages::model::{Part, VarId};
use crate::pages::sheet::{Control, Faces, Live, Sheet};

/// The switch itself, and the whole widget. A touch on its caption works it too.
type Areas = (Rect, Rect);

pub(super) fn size(it: Styled, width: i32, height: i32) -> Rect {
    it.part_size(Part::On)
        .unwrap_or(Rect::sized(it.px(width), it.px(height)))
}

/// The largest box of its own proportions.
fn place(it: Styled, area: Rect) -> Rect {
    let natural = it.body(0);
    let size = it
        .settle(area, natural, Align::Left)
        .scaled(natural, f32::min);
    area.place(size.width, size.height, it.align(Align::Left))
}

pub(super) fn toggle(
    it: Styled,
    (area, whole): Areas,
    var: VarId,
    sheet: &mut Sheet,
) -> Checked<()> {
    let area = place(it, area);
    let (radius, (_, y)) = (area.height as f32 / 2.0, area.middle());
    let look = |part, colour, x| {
        it.part(part, area, |canvas| {
            canvas.rounded(area, it.widget.look.radius.unwrap_or(area.height), colour);
            canvas.disc((x, y), radius * 0.76, Colour::WHITE);
        })
    };
    let off = look(
        Part::Off,
        it.widget.look.fill.unwrap_or(it.theme().edge()),
        area.x as f32 + radius,
    )?;
    let on = look(Part::On, it.accent(), area.right() as f32 - radius)?;
    switch(it, (area, whole), var, [off, on], sheet)
}

pub(super) fn checkbox(
    it: Styled,
    (area, whole): Areas,
    var: VarId,
    sheet: &mut Sheet,
) -> Checked<()> {
    let area = place(it, area);
    let (radius, side) = (it.radius().min(area.width / 4), area.width as f32);
    let off = it.part(Part::Off, area, |canvas| {
        canvas.border(area, radius, it.px(2), it.theme().muted)
    })?;
    let on = it.part(Part::On, area, |canvas| {
        let tick = [(0.27, 0.52), (0.44, 0.68), (0.74, 0.34)];
        canvas.rounded(area, radius, it.accent());
        let points = tick.map(|(x, y)| (area.x as f32 + x * side, area.y as f32 + y * side));
        canvas.line(&points, side / 9.0, it.theme().text_on(it.accent()));
    })?;
    switch(it, (area, whole), var, [off, on], sheet)
}

fn switch(
    it: Styled,
    (area, whole): Areas,
    var: VarId,
    looks: [Canvas; 2],
    sheet: &mut Sheet,
) -> Checked<()> {
    /// A step button of this type flips bit 0.
    const FLIP: u8 = 0x40;
    let (var, [x, y]) = (it.variable(var).address, sheet.placing.corner(area));
    sheet.claim(area, Live::Covers)?;
    let clear = sheet.pictures(area, &looks.map(Into::into))?;
    sheet.show(BitIcon {
        var,
        x,
        y,
        bit: 0,
        clear,
        set: clear + 1,
        mode: 0,
    })?;
    sheet.account().touch = Some(whole);
    sheet.press(
        whole,
        Faces::NONE,
        Control::reporting(Step {
            var,
            kind: FLIP,
            ..Record::ZERO
        }),
    )
}
