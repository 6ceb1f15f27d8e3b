//! Keypads and keyboards, and their pictures where the project brings none.

use std::fmt::Write;

use uarttft_image::entry::{Key, Keypad};
use uarttft_image::extension::KeyboardKey;
use uarttft_image::{Area, Point, Rgb, Size};

use super::assets::Assets;
use super::converter::{Converter, Place, UNCOMPRESSED};
use super::{digits, pictures};
use crate::diagnostic::Checked;
use crate::first::keys::{special_key, types};
use crate::first::model::{KeyPictures, KeypadGlyphs, Keys, Recipe};
use crate::first::records::with_items;

/// The bytes of a keypad's entry.
pub(super) fn keypad(
    record: Keypad,
    keys: &Keys,
    glyphs: &KeypadGlyphs,
    converter: &mut Converter,
    assets: &mut Assets,
) -> Checked<Vec<u8>> {
    key_pictures(keys, converter, assets)?;
    let mut keys: Vec<_> = keys
        .keys
        .iter()
        .map(|key| Key {
            code: key.code,
            area: key.area,
        })
        .collect();
    // Key number k shows glyph k, so those that have a glyph go first.
    keys.sort_by_key(|key| !types(key.code));
    let glyphs = match glyphs {
        KeypadGlyphs::Pictures(pictures) => {
            converter.bitmaps(pictures, Place::Anywhere, UNCOMPRESSED)?
        }
        KeypadGlyphs::Digits(set) => {
            let typed = keys.iter().map(|key| key.code).filter(|&code| types(code));
            digits::for_keypad(set, &typed.map(char::from).collect::<String>(), converter)?
        }
    };
    let first = assets.store.run(&glyphs)?;
    let (last, storage) = (first + glyphs.len() as u16 - 1, glyphs[0].storage);
    Ok(with_items(
        &Keypad {
            first,
            last,
            storage,
            ..record
        },
        &keys,
    ))
}

/// Adds the pictures with all keys up and with all keys down.
pub(super) fn key_pictures(
    keys: &Keys,
    converter: &mut Converter,
    assets: &mut Assets,
) -> Checked<()> {
    match &keys.pictures {
        KeyPictures::Own { idle, pressed } => {
            pictures::part(idle, keys.area, converter, assets)?;
            pictures::part(pressed, keys.area, converter, assets)
        }
        &KeyPictures::Drawn {
            idle,
            pressed,
            background,
            label,
            up,
            down,
        } => {
            let recipe = Recipe {
                background: Some(background),
                ..Recipe::default()
            };
            // The enter key stands out by having the other picture's colour.
            for (id, cap, enter) in [(idle, up, down), (pressed, down, up)] {
                let art = converter.loader.draw(&caps(keys, cap, enter, label))?;
                let bitmap = converter.finish(art, &recipe, Place::Corner(keys.area.at))?;
                pictures::add(id, vec![(bitmap, keys.area.at)], converter, assets)?;
            }
            Ok(())
        }
    }
}

/// The keys as an SVG drawing.
fn caps(keys: &Keys, cap: Rgb, enter: Rgb, label: Rgb) -> String {
    let css = |Rgb { r, g, b }| format!("rgb({r},{g},{b})");
    let (Point { x, y }, Size { width, height }) = (keys.area.at, keys.area.size);
    let mut svg = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="{x} {y} {width} {height}" text-anchor="middle" fill="{}">"#,
        css(label)
    );
    for &KeyboardKey {
        code,
        area: Area { at, size },
        ..
    } in &keys.keys
    {
        let [x, y, width, height] = [at.x, at.y, size.width, size.height].map(u32::from);
        let text = match special_key(code) {
            Some(key) => key.label.to_owned(),
            None if code.is_ascii_graphic() => format!("&#{code};"),
            None => " ".to_owned(),
        };
        let fill = css(if code == Key::ENTER { enter } else { cap });
        let font_size = width.min(height) / 2;
        let (radius, half_digit_height) = (font_size / 3, font_size * 9 / 25);
        let (middle, baseline) = (x + width / 2, y + height / 2 + half_digit_height);
        let _ = write!(
            svg,
            r#"<rect x="{x}" y="{y}" width="{width}" height="{height}" rx="{radius}" fill="{fill}"/>
               <text x="{middle}" y="{baseline}" font-size="{font_size}">{text}</text>"#
        );
    }
    svg + "</svg>"
}
