//! Radio groups, rollers and drop-downs.

use lucide_icons::Icon;
use uarttft_image::second::touch::{Menu, PopupButton};
use uarttft_image::second::{Corners, PixelFormat, Record};

use super::{Styled, floating_card};
use crate::diagnostic::{Checked, problem};
use crate::outline::Target;
use crate::outline::geometry::{Align, Rect};
use crate::pages::draw::{Canvas, Colour};
use crate::pages::model::{Choices, Part};
use crate::pages::sheet::{Control, Effect, Faces, Live, Opens, Role, Sheet, Sprite};

/// A page has room for 20 of the buttons that these use, and a list needs one to close it.
const MOST: usize = 19;

fn widest(it: Styled, choices: &Choices) -> i32 {
    let widths = choices
        .texts
        .iter()
        .map(|text| it.block(text, it.pen(false), i32::MAX).width);
    widths.max().unwrap_or(0)
}

fn row_height(it: Styled) -> i32 {
    it.control_height() * 5 / 6
}

fn check_count(it: Styled, choices: &Choices) -> Checked<()> {
    if choices.texts.len() > MOST {
        let problem = problem!(
            "the vendor's firmware has room for {MOST} choices in a `{}`",
            it.widget.word
        );
        return Err(problem.advise("a `roller` holds more"));
    }
    Ok(())
}

/// Shows `on` while choice `n` is chosen, and else `off`.
fn mark(
    choices: &Choices,
    n: usize,
    area: Rect,
    [off, on]: [Sprite; 2],
    sheet: &mut Sheet,
) -> Checked<()> {
    let sprites: Vec<_> = (0..choices.texts.len())
        .map(|value| if value == n { on.clone() } else { off.clone() })
        .collect();
    sheet.by_value(area, choices.var, choices.first, &sprites)
}

/// Makes `area` choose choice `n`.
fn offer(
    it: Styled,
    choices: &Choices,
    n: usize,
    (area, then): (Rect, Option<Control>),
    sheet: &mut Sheet,
) -> Checked<Target> {
    let pairs = sheet.assets.pairs(choices.var, choices.value(n).into());
    sheet.press(
        area,
        Faces::NONE,
        Effect {
            pairs,
            reports: true,
            then,
        },
    )?;
    Ok(Target {
        captions: it.kit.project.in_each_language(&choices.texts[n]),
        area,
    })
}

pub(super) fn radio_size(it: Styled, choices: &Choices, vertical: bool) -> Rect {
    let (count, widest) = (choices.texts.len().min(MOST) as i32, widest(it, choices));
    match vertical {
        true => Rect::sized(it.px(26) + it.px(12) + widest, count * row_height(it)),
        false => Rect::sized(count * (widest + it.px(20)), it.control_height()),
    }
}

pub(super) fn radio(
    it: Styled,
    area: Rect,
    choices: &Choices,
    vertical: bool,
    sheet: &mut Sheet,
) -> Checked<()> {
    check_count(it, choices)?;
    let (theme, count, pen, inset) = (it.theme(), choices.texts.len(), it.pen(false), it.px(4));
    let cells = if vertical {
        area.rows(count, 0)
    } else {
        area.inset(inset, 0).columns(count, 0)
    };
    if !vertical {
        sheet.paint(it.face(area, it.radius(), it.control())?);
    }
    for (n, (text, cell)) in choices.texts.iter().zip(cells).enumerate() {
        if vertical {
            let (dot, words) = cell.split_left(it.px(26), it.px(12));
            sheet.paint(it.write(text, words, pen, it.colour(), Align::Left)?);
            let dot = dot.largest_square();
            let off = it.part(Part::Off, dot, |canvas| {
                canvas.border(dot, dot.width, it.px(2), theme.muted)
            })?;
            let on = it.part(Part::On, dot, |canvas| {
                canvas.border(dot, dot.width, it.px(2), it.accent());
                canvas.disc(dot.middle(), dot.width as f32 * 0.27, it.accent());
            })?;
            mark(choices, n, dot, [off.into(), on.into()], sheet)?;
        } else {
            let segment = cell.inset(0, inset);
            let words =
                |colour| it.write(text, segment.inset(it.px(2), 0), pen, colour, Align::Centre);
            let chosen = it.part(Part::Selected, segment, |canvas| {
                canvas.rounded(segment, it.radius() - inset / 2, it.accent())
            })?;
            let on = Sprite::stack(
                segment,
                &[&chosen.into(), &words(theme.text_on(it.accent()))?],
            );
            mark(choices, n, segment, [words(it.colour())?, on], sheet)?;
        }
        let target = offer(it, choices, n, (cell, None), sheet)?;
        sheet.account().targets.push(target);
    }
    sheet.account().touch = Some(area);
    Ok(())
}

pub(super) fn roller_size(it: Styled, choices: &Choices) -> Rect {
    Rect::sized(
        widest(it, choices) + it.px(40),
        3 * row_height(it) + 2 * it.px(6),
    )
}

pub(super) fn roller(it: Styled, area: Rect, choices: &Choices, sheet: &mut Sheet) -> Checked<()> {
    /// The controller's coordinates end at 8191.
    const LONGEST_STRIP: i32 = 8000;
    let theme = it.theme();
    let ground = it
        .widget
        .look
        .fill
        .filter(|fill| !fill.is_clear())
        .unwrap_or(theme.card.towards(theme.control, 35));
    sheet.paint(it.face(area, it.radius(), ground)?);
    let window = area.inset(it.px(6), it.px(6));
    let (count, item) = (choices.texts.len(), window.height / 3);
    let window = window.centred(window.width, 3 * item);
    sheet.claim(window, Live::Covers)?;
    let strip = Rect::sized(window.width, item * count as i32);
    if strip.height > LONGEST_STRIP {
        let problem = problem!(
            "a roller of this height has room for {} values",
            LONGEST_STRIP / item
        );
        return Err(problem.advise("give it a larger `step`, or use a `stepper` or an `entry`"));
    }
    sheet.assets.afford(2, strip)?;

    // The strips move, so they are drawn on a plain colour and not on the page.
    let draw = |ground: Colour, colour, bold| {
        let plain = Sprite::from(Canvas::with(strip, |canvas| canvas.clear(ground)));
        let write = |(text, row)| it.write(text, row, it.pen(bold), colour, Align::Centre);
        let items: Vec<_> = choices
            .texts
            .iter()
            .zip(strip.rows(count, 0))
            .map(write)
            .collect::<Checked<_>>()?;
        Checked::Ok(Sprite::stack(
            strip,
            &[&plain].into_iter().chain(&items).collect::<Vec<_>>(),
        ))
    };
    let strips = [
        draw(ground, theme.muted, false)?,
        draw(ground.towards(it.accent(), 22), it.colour(), true)?,
    ];
    let back = sheet.assets.icons(&strips, PixelFormat::Opaque)?;
    let corners = sheet.placing.corners(window);
    sheet.add(Control::reporting(Menu {
        var: it.variable(choices.var).address,
        area: Corners {
            x2: corners.x2 + 1,
            y2: corners.y2 + 1,
            ..corners
        },
        before: item as u16,
        after: item as u16,
        direction: sheet.placing.rotation % 2,
        front: back + 1,
        back,
        min: choices.first,
        max: choices.value(count - 1),
        step: choices.step,
    }))?;
    sheet.account().touch = Some(window);
    sheet.assets.rolled.insert(choices.var);
    sheet.allow_refresh()
}

pub(super) fn dropdown_size(it: Styled, choices: &Choices) -> Rect {
    it.field_size(widest(it, choices))
}

pub(super) fn dropdown(
    it: Styled,
    area: Rect,
    choices: &Choices,
    sheet: &mut Sheet,
) -> Checked<()> {
    check_count(it, choices)?;
    let (field, inside) = it.field(area, Icon::ChevronDown)?;
    sheet.paint(field);
    let write = |text| it.write(text, inside, it.pen(false), it.colour(), Align::Left);
    let sprites: Vec<_> = choices.texts.iter().map(write).collect::<Checked<_>>()?;
    if let Some(ink) = sprites.iter().filter_map(Sprite::ink).reduce(Rect::union) {
        sheet.by_value(ink, choices.var, choices.first, &sprites)?;
    }
    let button = list(it, area, choices, sheet)?;
    sheet.account().touch = Some(area);
    sheet.press(area, Faces::NONE, Control::silent(button))
}

/// Adds the open list as a pop-up that does not dim the page. Gives the button that opens it.
fn list(it: Styled, field: Rect, choices: &Choices, sheet: &mut Sheet) -> Checked<PopupButton> {
    let (theme, screen, margin) = (it.theme(), it.kit.project.screen, it.px(6));
    let count = choices.texts.len();
    let columns = count.div_ceil(((screen.height - 2 * margin) / row_height(it)).max(1) as usize);
    let rows = count.div_ceil(columns);
    let width = if columns == 1 {
        field.width
    } else {
        columns as i32 * dropdown_size(it, choices).width
    };
    let height = rows as i32 * row_height(it) + 2 * margin;
    let below = Rect::new(
        field.x,
        field.bottom() + it.px(4),
        width.min(screen.width),
        height.min(screen.height),
    );
    let area = below.nudged_into(screen);

    let Role::Page(page) = sheet.role else {
        unreachable!("the reader keeps drop-downs out of pop-ups")
    };
    let mut list = Sheet::new(
        sheet.assets,
        Role::List,
        area,
        theme.card,
        it.widget.span.clone(),
    );
    let card = floating_card(theme, area, theme.card.towards(theme.control, 30));
    list.cut_out(card.clone());
    list.backdrop(card);
    let close = Control::button(None, Opens::Below);
    let cells = area
        .inset(0, margin)
        .columns(columns, 0)
        .into_iter()
        .flat_map(|column| column.rows(rows, 0));
    let mut targets = Vec::new();
    for (n, (text, cell)) in choices.texts.iter().zip(cells).enumerate() {
        let (words, tick) = cell.inset(it.px(12), 0).split_right(it.px(20), it.px(6));
        list.paint(it.write(text, words, it.pen(false), theme.text, Align::Left)?);
        let tick = tick.largest_square();
        let on = Canvas::with(tick, |canvas| {
            it.typesetter()
                .draw_icon(canvas, Icon::Check.into(), tick, it.accent())
        });
        mark(
            choices,
            n,
            tick,
            [Canvas::new(tick).into(), on.into()],
            &mut list,
        )?;
        targets.push(offer(it, choices, n, (cell, Some(close)), &mut list)?);
    }
    list.catch_rest(Opens::Below)?;
    let (draft, _) = list.finish()?;
    let [px, py] = draft.corner;
    let page = sheet
        .assets
        .add_page(draft.link(page, |_| unreachable!("a list opens no pop-up")))?;
    sheet.account().targets = targets;
    Ok(PopupButton {
        page,
        px,
        py,
        ..Record::ZERO
    })
}
