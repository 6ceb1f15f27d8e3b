//! Buttons, tabs and steppers.

use lucide_icons::Icon;
use uarttft_image::second::Record;
use uarttft_image::second::touch::Step;

use super::number::Readout;
use super::words::{Phrase, icon_room};
use super::{Fit, Styled};
use crate::diagnostic::Checked;
use crate::outline::Target;
use crate::outline::geometry::{Align, Rect};
use crate::pages::draw::Art;
use crate::pages::model::{Part, Tab, Text, VarId};
use crate::pages::sheet::{Control, Effect, Faces, Live, Opens, Role, Sheet, Sprite};

/// What a button shows.
type Legend<'a> = (&'a Text, Option<&'a Art>);

pub(super) fn size(it: Styled, text: &Text, icon: Option<&Art>) -> Rect {
    let (pen, height) = (it.pen(true), it.control_height());
    let words = it.block(text, pen, i32::MAX);
    let width = words.width
        + icon_room(icon, text, pen).1
        + if text.is_empty() { 0 } else { 2 * it.px(16) };
    it.part_size(Part::Face).unwrap_or(Rect::sized(
        width.max(height),
        height.max(words.height + it.px(8)),
    ))
}

fn faces(it: Styled, area: Rect, (text, icon): Legend, sheet: &mut Sheet) -> Checked<Faces> {
    sheet.claim(area, Live::Covers)?;
    let (theme, fill) = (it.theme(), it.control());
    let colour = it.widget.look.colour.unwrap_or(theme.text_on(fill));
    let margin = if text.is_empty() {
        0
    } else {
        it.px(6).min(area.width / 12)
    };
    let phrase = Phrase {
        text,
        icon,
        pen: it.pen(true),
        colour,
        align: it.widget.look.align.unwrap_or(Align::Centre),
    };
    let margin = if phrase.align == Align::Centre {
        margin
    } else {
        it.px(16)
    };
    let words = it.phrase(phrase, area.inset(margin, 0))?;
    let idle = it.face(area, it.radius(), fill)?;
    let pressed = it.part(Part::Pressed, area, |canvas| {
        canvas.draw(&idle);
        canvas.rounded(area, it.radius(), theme.text_on(fill).faded(22));
    })?;
    let idle = sheet.pictures(
        area,
        &[idle, pressed].map(|body| Sprite::stack(area, &[&body.into(), &words])),
    )?;
    Ok(Faces {
        idle,
        pressed: idle + 1,
    })
}

pub(super) fn button(
    it: Styled,
    area: Rect,
    legend: Legend,
    effect: Effect,
    sheet: &mut Sheet,
) -> Checked<()> {
    let faces = faces(it, area, legend, sheet)?;
    sheet.account().touch = Some(area);
    sheet.press(area, faces, effect)
}

pub(super) fn tabs(it: Styled, area: Rect, tabs: &[Tab], sheet: &mut Sheet) -> Checked<()> {
    let (theme, pen) = (
        it.theme(),
        it.widget.look.pen(it.theme().text_percent(90), true),
    );
    let cells = area.columns(tabs.len(), it.px(4));
    let room = cells[0].inset(it.px(4), 0);
    let width = |tab: &Tab| {
        it.block(&tab.title, pen, i32::MAX).width + icon_room(tab.icon.as_ref(), &tab.title, pen).1
    };
    let is_beside = tabs.iter().all(|tab| width(tab) <= room.width);
    let is_stacked = !is_beside && area.height >= 40;
    // All titles shrink alike.
    let largest = if is_stacked {
        pen.size.min(area.height * 3 / 10)
    } else {
        pen.size
    };
    let fits = |size: &i32| {
        tabs.iter()
            .all(|tab| it.block(&tab.title, pen.sized(*size), i32::MAX).width <= room.width)
    };
    let pen = pen.sized(
        (largest * 3 / 4..=largest)
            .rev()
            .find(fits)
            .unwrap_or(largest * 3 / 4)
            .max(1),
    );

    if it.widget.look.fill.is_some() || it.widget.look.skin.contains_key(&Part::Face) {
        sheet.paint(it.face(area, it.radius(), it.control())?);
    }
    for (tab, cell) in tabs.iter().zip(cells) {
        let is_open = sheet.role == Role::Page(tab.page);
        let colour = if is_open {
            it.accent().towards(theme.text, 25)
        } else {
            it.widget.look.colour.unwrap_or(theme.muted)
        };
        if is_open {
            sheet.paint(it.part(Part::Selected, cell, |canvas| {
                canvas.rounded(cell, it.radius(), it.accent().faded(18))
            })?);
        } else {
            sheet.press(
                cell,
                Faces::NONE,
                Control::button(None, Opens::Page(tab.page)),
            )?;
        }
        let mut words = cell.inset(it.px(4), 0);
        if let Some(icon) = tab.icon.as_ref().filter(|_| is_stacked) {
            let mark;
            (mark, words) = words
                .inset(0, cell.height / 10)
                .split_top(cell.height * 2 / 5, 0);
            sheet.paint(it.art(icon, mark, Fit::Contain, colour)?);
        }
        let icon = tab.icon.as_ref().filter(|_| is_beside);
        sheet.paint(it.phrase(
            Phrase {
                text: &tab.title,
                icon,
                pen,
                colour,
                align: Align::Centre,
            },
            words,
        )?);
        let captions = it.kit.project.in_each_language(&tab.title);
        sheet.account().targets.push(Target {
            captions,
            area: cell,
        });
    }
    sheet.account().touch = Some(area);
    Ok(())
}

fn stepper_value(it: Styled, var: VarId) -> Readout {
    Readout::within(it, var, it.theme().text_size)
}

pub(super) fn stepper_size(it: Styled, var: VarId) -> Rect {
    let height = it.control_height();
    Rect::sized(
        2 * (height + it.px(8)) + stepper_value(it, var).size().width.max(it.px(56)),
        height,
    )
}

pub(super) fn stepper(
    it: Styled,
    area: Rect,
    var: VarId,
    (step, wrap): (u16, bool),
    sheet: &mut Sheet,
) -> Checked<()> {
    let area = if it.is_sized() {
        area
    } else {
        area.centred(area.width, area.height.min(it.control_height()))
    };
    let (side, gap) = (area.height.max(it.px(40)).min(area.width * 2 / 7), it.px(4));
    let (minus, rest) = area.split_left(side, gap);
    let (middle, plus) = rest.split_right(side, gap);
    stepper_value(it, var).draw(middle, Align::Centre, sheet)?;

    let variable = it.variable(var);
    let [min, max] = variable.signed_scale();
    for (area, icon, sign, up) in [(minus, Icon::Minus, "-", 0), (plus, Icon::Plus, "+", 1)] {
        let faces = faces(
            it,
            area,
            (&Text::plain(""), Some(&Art::Icon(icon.into()))),
            sheet,
        )?;
        let (var, kind) = (variable.address, variable.number().integer as u8);
        let step = Step {
            var,
            kind,
            up,
            wrap: wrap.into(),
            step,
            max,
            min,
            repeat: 1,
            ..Record::ZERO
        };
        // It goes in as it is, since only a step button under the finger repeats.
        sheet.add(Control::reporting(step).at(sheet.placing.corners(area), faces))?;
        let captions = it.kit.project.in_each_language(&Text::plain(sign));
        sheet.account().targets.push(Target { captions, area });
    }
    sheet.account().touch = Some(area);
    Ok(())
}
