//! The keypads that entries open. Their keys have no words, since a keypad has one picture for all
//! languages.

use lucide_icons::Icon;
use uarttft_image::second::block::Encoding;
use uarttft_image::second::touch::{AsciiEntry, Key, NumberEntry};
use uarttft_image::second::{PixelFormat, Record};

use super::Styled;
use super::number::Readout;
use crate::diagnostic::{Checked, problem};
use crate::outline::Keystroke;
use crate::outline::geometry::{Align, Rect};
use crate::pages::draw::{Canvas, Colour, Pen};
use crate::pages::model::{Kind, Project, VarId, Widget};
use crate::pages::sheet::{Assets, Cell, Control, Placing, Role, Script, Sheet};
use crate::second::{Page, TouchItem};

#[derive(Debug, Clone, Copy, PartialEq)]
enum Layout {
    Digits { minus: bool, point: bool },
    Letters,
}

const PIN: Layout = Layout::Digits {
    minus: false,
    point: false,
};

/// A keypad in its place.
struct Keypad {
    /// With its shadow.
    area: Rect,
    card: Rect,
    /// Where the typed text shows.
    display: Rect,
    keys: Vec<(Keystroke, Rect)>,
}

impl Layout {
    /// Each key, with its column, its row, and how many of each it spans.
    fn keys(self) -> Vec<(Keystroke, Rect)> {
        let one = |column, row| Rect::new(column, row, 1, 1);
        let typed = |rows: &[(&str, &str, i32)]| {
            let row = |(&(plain, capitals, start), row): (&(&str, &str, i32), i32)| {
                let keys = plain.chars().zip(capitals.chars()).zip(start..);
                Vec::from_iter(keys.map(|((plain, capital), column)| {
                    (Keystroke::Character(plain, capital), one(column, row))
                }))
            };
            rows.iter().zip(0..).flat_map(row).collect::<Vec<_>>()
        };
        let (mut keys, others);
        match self {
            Self::Digits { minus, point } => {
                keys = typed(&["123", "456", "789", "-0."].map(|row| (row, row, 0)));
                let is_wanted = |key| match key {
                    Keystroke::Character('-', _) => minus,
                    Keystroke::Character('.', _) => point,
                    _ => true,
                };
                keys.retain(|&(key, _)| is_wanted(key));
                others = vec![
                    (Keystroke::Delete, one(3, 0)),
                    (Keystroke::Cancel, one(3, 1)),
                    (Keystroke::Confirm, Rect::new(3, 2, 1, 2)),
                ];
            }
            Self::Letters => {
                keys = typed(&[
                    ("1234567890-", "!@#$%^&*()_", 0),
                    ("qwertyuiop[]", "QWERTYUIOP{}", 0),
                    ("asdfghjkl;'\\", "ASDFGHJKL:\"|", 0),
                    ("zxcvbnm,./=", "ZXCVBNM<>?+", 1),
                    ("`", "~", 2),
                ]);
                others = vec![
                    (Keystroke::Delete, one(11, 0)),
                    (Keystroke::Capitals, one(0, 3)),
                    (Keystroke::Cancel, Rect::new(0, 4, 2, 1)),
                    (Keystroke::Character(' ', ' '), Rect::new(3, 4, 6, 1)),
                    (Keystroke::Clear, one(9, 4)),
                    (Keystroke::Confirm, Rect::new(10, 4, 2, 1)),
                ];
            }
        }
        keys.extend(others);
        keys
    }

    /// Centred on the screen.
    fn area(self, project: &Project) -> Rect {
        let (width, height) = if self == Self::Letters {
            (700, 372)
        } else {
            (300, 328)
        };
        let (screen, theme) = (project.screen, &project.theme);
        screen.centred(
            theme.px(width).min(screen.width) & !3,
            theme.px(height).min(screen.height) & !3,
        )
    }

    fn place(self, project: &Project, area: Rect) -> Keypad {
        let theme = &project.theme;
        let (columns, rows) = if self == Self::Letters {
            (12, 5)
        } else {
            (4, 4)
        };
        let card = area.inset(theme.px(6), theme.px(6));
        let (inside, gap) = (
            card.inset(theme.px(10), theme.px(10)),
            theme.px(6).min(card.width / 80).max(1),
        );
        let (display, grid) = inside.split_top(inside.height / (rows as i32 + 1), 2 * gap);
        let (columns, rows) = (grid.columns(columns, gap), grid.rows(rows, gap));
        let cell = |x: i32, y: i32| Rect {
            y: rows[y as usize].y,
            height: rows[y as usize].height,
            ..columns[x as usize]
        };
        let place = |(key, at): (Keystroke, Rect)| {
            (
                key,
                cell(at.x, at.y).union(cell(at.right() - 1, at.bottom() - 1)),
            )
        };
        Keypad {
            area,
            card,
            display,
            keys: self.keys().into_iter().map(place).collect(),
        }
    }
}

/// Where a widget in a pop-up opens its keypad, if it has one.
pub(in crate::pages) fn area_in_popup(project: &Project, widget: &Widget) -> Option<Rect> {
    match widget.kind {
        Kind::Entry(var) if project.variables[var].text().is_some() => {
            Some(Layout::Letters.area(project))
        }
        Kind::Entry(_) | Kind::Pin { .. } => Some(PIN.area(project)),
        _ => None,
    }
}

/// What an entry's record says of its keypad.
struct Opened {
    page: u16,
    corner: [u16; 2],
    /// Where the typed text starts.
    start: [u16; 2],
    cell: Cell,
}

/// Makes a keypad for up to `length` characters.
fn open(
    it: Styled,
    layout: Layout,
    length: i32,
    is_masked: bool,
    sheet: &mut Sheet,
) -> Checked<Opened> {
    let project = it.kit.project;
    let middle = layout.area(project);
    let sides = [project.screen.width, -project.screen.width].map(|dx| middle.moved(dx, 0));
    let ends = [project.screen.height, -project.screen.height].map(|dy| middle.moved(0, dy));
    let places = [middle]
        .into_iter()
        .chain(sides)
        .chain(ends)
        .map(|area| area.nudged_into(project.screen));
    let mut places = places.take(if matches!(sheet.role, Role::Page(_)) {
        usize::MAX
    } else {
        1
    });
    let clear = places.find(|area| !sheet.restless.iter().any(|other| other.meets(*area)));
    if clear.is_none() {
        let problem = problem!(
            "on the vendor's firmware, a gauge, chart or countdown draws over this keypad"
        );
        it.kit.warn(
            problem
                .advise("put them on different pages")
                .at(it.widget.span.clone()),
        );
    }
    let keypad = layout.place(project, clear.unwrap_or(middle));
    if keypad.keys.iter().any(|(_, key)| key.short_side() < 8) {
        return Err(
            problem!("the panel is too small for a keypad").advise("use a `stepper` or a `roller`")
        );
    }

    let room = keypad.display.inset(it.px(10), 0);
    let largest = room.height * 3 / 5;
    let size = (room.width * 3 / (2 * (length + 1))).clamp(largest / 2, largest);
    let mut script = Script::ascii(Pen {
        family: 0,
        size,
        bold: false,
    });
    if let Some(star) = script.glyphs.get_mut(&b'*'.into()).filter(|_| is_masked) {
        star.character = '●';
    }
    let cell = sheet.assets.font(&script)?;
    let page = sheet.assets.once(format!("keypad {layout:?}"), |assets| {
        add_pages(it, layout, &keypad, assets)
    })?;
    let line = room.centred(room.width, script.line);
    let start = Placing::new(project, keypad.area).point((line.x, line.y));
    sheet.account().keypad = keypad.keys;
    Ok(Opened {
        page,
        corner: sheet.placing.on_screen().corner(keypad.area),
        start,
        cell,
    })
}

fn add_pages(it: Styled, layout: Layout, keypad: &Keypad, assets: &mut Assets) -> Checked<u16> {
    // Only the keys that are down show from this picture, so all pads of digits can share it.
    let full = if layout == Layout::Letters {
        layout
    } else {
        Layout::Digits {
            minus: true,
            point: true,
        }
    };
    let down = draw(it, &full.place(it.kit.project, keypad.area), true);
    let background = assets.picture(&down, PixelFormat::Alpha)?;
    let pressed_page = assets.add_page(Page {
        background,
        ..Page::default()
    })?;
    let placing = Placing::new(it.kit.project, keypad.area);
    let key = |&(key, area): &(Keystroke, Rect)| {
        let code = match key {
            Keystroke::Character(plain, _) if layout != Layout::Letters => plain as u16,
            Keystroke::Character(plain, capital) => (capital as u16) << 8 | plain as u16,
            Keystroke::Cancel => 0xF0,
            Keystroke::Confirm => 0xF1,
            Keystroke::Delete => 0xF2,
            Keystroke::Capitals => 0xF3,
            Keystroke::Clear => 0xF5,
        };
        TouchItem::new(
            Key {
                area: placing.corners(area),
                code,
                pressed_page,
            },
            false,
        )
    };
    let background = assets.picture(&draw(it, keypad, false), PixelFormat::Alpha)?;
    assets.add_page(Page {
        background,
        touch: keypad.keys.iter().map(key).collect(),
        ..Page::default()
    })
}

fn draw(it: Styled, keypad: &Keypad, is_down: bool) -> Canvas {
    let (theme, typesetter) = (it.theme(), it.typesetter());
    let radius = theme.radius * 3 / 4;
    let mut canvas = Canvas::new(keypad.area);
    for spread in 1..=theme.px(6) {
        canvas.rounded(
            keypad.card.inset(-spread, -spread),
            theme.radius * 3 / 2 + spread,
            Colour::BLACK.faded(4),
        );
    }
    canvas.draw(&super::floating_card(theme, keypad.card, theme.card));

    canvas.border(keypad.display, radius, 1, theme.accent);
    for &(key, area) in &keypad.keys {
        let fill = if key == Keystroke::Confirm {
            theme.accent
        } else {
            theme.control
        };
        let colour = theme.text_on(fill);
        canvas.rounded(
            area,
            radius,
            if is_down {
                fill.towards(colour, 30)
            } else {
                fill
            },
        );
        let size = theme.px(22).min(area.short_side() * 3 / 5);
        let mut write = |character: char, area: Rect, size, colour, align| {
            let (text, pen) = (
                character.to_string(),
                Pen {
                    family: 0,
                    size,
                    bold: false,
                },
            );
            let x = area
                .place(typesetter.width(&text, pen), area.height, align)
                .x;
            typesetter.draw(
                &mut canvas,
                &text,
                pen,
                (x as f32, typesetter.baseline(area, pen)),
                colour,
            );
        };
        let icon = match key {
            Keystroke::Character(plain, capital) => {
                write(plain, area, size, colour, Align::Centre);
                if !capital.eq_ignore_ascii_case(&plain) {
                    let corner = area.inset(size / 6, size / 8).split_top(size * 2 / 3, 0).0;
                    write(capital, corner, size * 3 / 5, theme.muted, Align::Right);
                }
                continue;
            }
            Keystroke::Cancel => Icon::X,
            Keystroke::Confirm => Icon::Check,
            Keystroke::Delete => Icon::Delete,
            Keystroke::Capitals => Icon::ArrowBigUp,
            Keystroke::Clear => Icon::Eraser,
        };
        typesetter.draw_icon(
            &mut canvas,
            icon.into(),
            area.centred(size * 6 / 5, size * 6 / 5),
            colour,
        );
    }
    canvas
}

/// 0 is a black cursor, and 1 a white one.
fn cursor(it: Styled) -> u8 {
    it.theme().text.is_light().into()
}

pub(super) fn for_number(it: Styled, var: VarId, sheet: &mut Sheet) -> Checked<Control> {
    let (variable, digits) = (it.variable(var), Readout::new(it, var).digits());
    let number = variable.number();
    let (min, max) = number.range.into_inner();
    let layout = Layout::Digits {
        minus: min < 0,
        point: number.decimals > 0,
    };
    let Opened {
        page,
        corner: [kx, ky],
        start: [ex, ey],
        cell,
    } = open(
        it,
        layout,
        (digits + number.decimals + 2).into(),
        false,
        sheet,
    )?;
    Ok(Control::reporting(NumberEntry {
        var: variable.address,
        kind: number.integer as u8,
        digits,
        decimals: number.decimals,
        kx,
        ky,
        ex,
        ey,
        font: cell.font,
        w: cell.width,
        cursor: cursor(it),
        keypad: page,
        limit: 1,
        max: max as i32,
        min: min as i32,
        colour: it.theme().text.field(),
        ..Record::ZERO
    }))
}

pub(super) fn for_text(it: Styled, var: VarId, sheet: &mut Sheet) -> Checked<Control> {
    ascii(it, var, Layout::Letters, sheet)
}

pub(super) fn for_pin(it: Styled, var: VarId, sheet: &mut Sheet) -> Checked<Control> {
    ascii(it, var, PIN, sheet)
}

fn ascii(it: Styled, var: VarId, layout: Layout, sheet: &mut Sheet) -> Checked<Control> {
    let (variable, is_pin) = (it.variable(var), layout == PIN);
    let length = variable.text().map_or(0, |text| text.length);
    let is_ascii = variable
        .text()
        .is_some_and(|text| text.encoding == Encoding::Ascii);
    let Opened {
        page,
        corner: [kx, ky],
        start: [ex, ey],
        cell,
    } = open(it, layout, length.into(), is_pin, sheet)?;
    Ok(Control::reporting(AsciiEntry {
        var: variable.address,
        words: length.div_ceil(2),
        edit: (is_ascii && !is_pin).into(),
        font: cell.font,
        w: cell.width,
        h: cell.height,
        cursor: cursor(it),
        colour: it.theme().text.field(),
        ex,
        ey,
        keypad: page,
        kx,
        ky,
        mask: is_pin.into(),
        ..Record::ZERO
    }))
}
