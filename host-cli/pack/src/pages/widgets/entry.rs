//! Fields that show a number or a text, and open a keypad.

use lucide_icons::Icon;

use super::number::Readout;
use super::{Styled, keypad, text};
use crate::diagnostic::Checked;
use crate::outline::geometry::{Align, Rect};
use crate::pages::model::VarId;
use crate::pages::sheet::{Faces, Sheet};

pub(super) fn size(it: Styled, var: VarId) -> Rect {
    let is_text = it.variable(var).text().is_some();
    it.field_size(
        if is_text {
            text::live_size(it, var)
        } else {
            Readout::new(it, var).size()
        }
        .width,
    )
}

pub(super) fn draw(it: Styled, area: Rect, var: VarId, sheet: &mut Sheet) -> Checked<()> {
    let it = Styled {
        usual_align: None,
        ..it
    };
    let (field, inside) = it.field(area, Icon::Pencil)?;
    sheet.paint(field);
    let control = if it.variable(var).text().is_some() {
        text::live(
            it,
            inside.centred(inside.width, inside.height.min(it.pen(false).line_height())),
            var,
            false,
            sheet,
        )?;
        keypad::for_text(it, var, sheet)?
    } else {
        Readout::new(it, var).draw(inside, it.align(Align::Left), sheet)?;
        keypad::for_number(it, var, sheet)?
    };
    sheet.account().touch = Some(area);
    sheet.press(area, Faces::NONE, control)
}
