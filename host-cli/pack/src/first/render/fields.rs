//! Text fields.

use uarttft_image::Area;
use uarttft_image::extension::SmoothText;

use super::assets::{Assets, FieldBox};
use super::converter::Converter;
use crate::diagnostic::{Checked, problem};
use crate::first::geometry::size;
use crate::first::kind::Id;
use crate::first::model::{Field, FieldStyle, FontKind, Origin};
use crate::first::records::bytes;

/// The bytes of a field's entry. Its font is stored when the first field uses it.
pub(super) fn text(
    id: Id,
    field: &Field,
    origin: &Origin,
    converter: &mut Converter,
    assets: &mut Assets,
) -> Checked<Vec<u8>> {
    let font = assets
        .fonts
        .get(&field.font)
        .ok_or_else(|| problem!("its font is missing"))?;
    if assets
        .stored_fonts
        .iter()
        .all(|&(index, _)| index != field.font)
    {
        let is_elastic = font.kind != FontKind::Gb2312;
        let blob = assets.store.blob(font.data.clone(), is_elastic);
        assets.stored_fonts.push((field.font, blob));
    }
    let (entry, area, room, zoom) = match field.style {
        FieldStyle::Smooth {
            at,
            width,
            height,
            lines,
            align,
            colour,
            background,
        } => {
            let area = Area {
                at,
                size: size(width, height.unwrap_or(font.height.saturating_mul(lines))),
            };
            let earlier = assets
                .stored_fonts
                .iter()
                .take_while(|&&(index, _)| index != field.font);
            let smooth = earlier.filter(|(index, _)| assets.fonts[index].kind == FontKind::Smooth);
            let entry = SmoothText {
                area,
                font: smooth.count() as u8,
                align,
                foreground: colour,
                background: background.unwrap_or_default(),
                opaque: background.is_some(),
            };
            (bytes(&entry), area, width, 1)
        }
        FieldStyle::Stock(entry) => {
            let area = Area {
                at: entry.at,
                size: size(entry.width, font.height * u16::from(entry.zoom_y)),
            };
            (bytes(&entry), area, entry.width, entry.zoom_x)
        }
        // It has no width, so only its first glyph is known to be drawn.
        FieldStyle::Large(entry) => {
            let area = Area {
                at: entry.at,
                size: size(font.height, font.height),
            };
            (
                bytes(&entry),
                area,
                converter.panel().width.saturating_sub(entry.at.x),
                1,
            )
        }
    };
    converter.areas.push((area, origin.span()));
    assets.fields.insert(
        id,
        FieldBox::Text {
            font: field.font,
            size: size(room, area.size.height),
            zoom,
        },
    );
    Ok(entry)
}
