//! Labels, messages, and text that the host writes.

use std::collections::BTreeSet;

use uarttft_image::second::{Encoding, Record, block, display, limits};

use super::Styled;
use super::words::{Phrase, icon_room};
use crate::diagnostic::{Checked, problem};
use crate::outline::geometry::{Align, Rect};
use crate::pages::draw::{Art, Colour, Pen};
use crate::pages::model::{Choices, Text, VarId};
use crate::pages::sheet::{Glyph, Live, Script, Sheet, Sprite};
use crate::text;

pub(super) fn label_size(it: Styled, text: &Text, icon: Option<&Art>, width: i32) -> Rect {
    let pen = it.pen(false);
    let beside = icon_room(icon, text, pen).1;
    let words = it.block(text, pen, width - beside - it.padded(Rect::default()).width);
    it.padded(Rect::sized(words.width + beside, words.height))
}

pub(super) fn label(
    it: Styled,
    area: Rect,
    text: &Text,
    icon: Option<&Art>,
    sheet: &mut Sheet,
) -> Checked<()> {
    let area = it.fill(area, sheet)?;
    let phrase = Phrase {
        text,
        icon,
        pen: it.pen(false),
        colour: it.colour(),
        align: it.align(Align::Left),
    };
    sheet.paint(it.phrase(phrase, area)?);
    Ok(())
}

pub(super) fn message_size(it: Styled, choices: &Choices, width: i32) -> Rect {
    let sizes = choices
        .texts
        .iter()
        .map(|text| label_size(it, text, None, width));
    sizes.fold(Rect::default(), Rect::union)
}

pub(super) fn message(
    it: Styled,
    area: Rect,
    choices: &Choices,
    colours: &[Colour],
    sheet: &mut Sheet,
) -> Checked<()> {
    let area = it.fill(area, sheet)?;
    let one = |(n, text)| {
        let colour = colours.get(n).copied().unwrap_or(it.colour());
        it.write(text, area, it.pen(false), colour, it.align(Align::Left))
    };
    let sprites: Vec<_> = choices
        .texts
        .iter()
        .enumerate()
        .map(one)
        .collect::<Checked<_>>()?;
    // Each picture must erase every other.
    match sprites.iter().filter_map(Sprite::ink).reduce(Rect::union) {
        Some(ink) => sheet.by_value(ink, choices.var, choices.first, &sprites),
        None => Ok(()),
    }
}

fn encoding(it: Styled, var: VarId) -> Encoding {
    match it.variable(var).text().map(|text| text.encoding) {
        Some(block::Encoding::Utf16) => Encoding::Utf16Proportional,
        Some(block::Encoding::Gb2312) => Encoding::Gb2312,
        _ => Encoding::Ascii,
    }
}

pub(super) fn live_size(it: Styled, var: VarId) -> Rect {
    let (pen, length) = (
        it.pen(false),
        it.variable(var).text().map_or(0, |text| text.length),
    );
    let is_tall = Script::needs_blank_rows(encoding(it, var), it.kit.project.rotation());
    let blank = if is_tall { pen.size * 5 / 4 + 2 } else { 0 };
    it.padded(Rect::sized(
        i32::from(length).min(12) * pen.size * 3 / 5,
        pen.line_height() + blank,
    ))
}

/// ASCII, and those of a variable's further characters that some font has.
fn script(it: Styled, var: VarId, pen: Pen) -> Checked<Script> {
    let variable = it.variable(var);
    it.check_glyphs(&variable.initial_text, pen)?;
    let mut script = Script {
        encoding: encoding(it, var),
        ..Script::ascii(pen)
    };
    if script.encoding == Encoding::Gb2312 {
        it.check_glyphs("中", pen)?;
    }
    for &character in &variable.characters {
        let code = match script.encoding {
            Encoding::Gb2312 => text::gb2312_code(character).map(u16::from_be_bytes),
            _ => u16::try_from(u32::from(character)).ok(),
        };
        let is_known = it
            .typesetter()
            .missing(character.encode_utf8(&mut [0; 4]), pen)
            .is_none();
        script.glyphs.extend(code.filter(|_| is_known).map(|code| {
            (
                code,
                Glyph {
                    character,
                    pen,
                    strength: 100,
                },
            )
        }));
    }
    Ok(script)
}

pub(super) fn live(
    it: Styled,
    area: Rect,
    var: VarId,
    scroll: bool,
    sheet: &mut Sheet,
) -> Checked<()> {
    let (variable, pen) = (it.variable(var), it.pen(false));
    let pen = pen.sized(pen.size.min(area.height * 4 / 5).max(pen.size * 3 / 4));
    let script = script(it, var, pen)?;
    let cell = sheet.assets.font(&script)?;
    let shown: BTreeSet<_> = script
        .glyphs
        .values()
        .map(|glyph| glyph.character)
        .collect();
    sheet
        .assets
        .alphabets
        .entry(var)
        .or_insert(shown.clone())
        .retain(|c| shown.contains(c));

    let height = i32::from(cell.height);
    let lines = if it.is_sized() && !scroll {
        (area.height / height).clamp(1, limits::TEXT_LINES as i32)
    } else {
        1
    };
    // The letters are centred if they can be. Any blank rows may reach out of the widget's box.
    let letters = area.centred(area.width, script.line);
    let one_line = Rect {
        y: letters.y - cell.top,
        height,
        ..area
    };
    let area = match lines {
        1 if area.height < height => one_line.nudged_into(sheet.placing.area),
        1 => one_line.nudged_into(area),
        _ => Rect {
            height: lines * height,
            ..area
        },
    };
    if area.width < cell.width.into() {
        return Err(
            problem!("there is no room for a letter of this text").advise("give it a wider box")
        );
    }
    sheet.claim(area, Live::Restores)?;

    let (words, area) = (variable.kind.words() - 1, sheet.placing.corners(area));
    let (var, font, w, h) = (variable.address, cell.font, cell.width, cell.height);
    let (encoding, align, colour) = (
        script.encoding as u8,
        it.align(Align::Left) as u8,
        it.colour().field(),
    );
    if scroll {
        let gap = 2 * u16::from(w);
        return sheet.show(display::ScrollingText {
            var,
            area,
            words,
            font,
            w,
            h,
            encoding,
            align,
            colour,
            period: 2,
            gap,
            ..Record::ZERO
        });
    }
    const FROM_TOP: u8 = 3;
    sheet.show(display::Text {
        var,
        words,
        area,
        w,
        h,
        font,
        encoding,
        align: align + FROM_TOP,
        colour,
        ..Record::ZERO
    })
}
