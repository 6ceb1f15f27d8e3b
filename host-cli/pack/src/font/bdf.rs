//! BDF, the text format for bitmap fonts that font editors open. `unpack` writes it, and `pack` reads it.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::bits::{pack_bits, unpack_bits};
use super::typeface::Glyph;
use crate::diagnostic::{Checked, problem};
use crate::{hex, text};

/// The largest glyph's width and height.
const LARGEST: i32 = 1024;

/// A bitmap font.
#[derive(Default)]
pub(crate) struct Bdf {
    pub(crate) ascent: i32,
    pub(crate) descent: i32,
    /// Bits for each pixel.
    pub(crate) depth: u32,
    /// The codes are the two bytes that a host sends to a stock font, and not Unicode.
    pub(crate) gb2312: bool,
    pub(crate) glyphs: BTreeMap<u32, Glyph>,
}

impl Bdf {
    pub(crate) fn recognises(bytes: &[u8]) -> bool {
        let head: Vec<u8> = bytes
            .iter()
            .take(32)
            .copied()
            .filter(u8::is_ascii_uppercase)
            .collect();
        head.starts_with(b"STARTFONT")
    }

    pub(crate) fn parse(bytes: &[u8]) -> Checked<Self> {
        // Only comments and notices can be other than ASCII, and they are often Latin-1.
        let source =
            text::decode(bytes).unwrap_or_else(|_| String::from_utf8_lossy(bytes).into_owned());
        let mut font = Self {
            depth: 1,
            ..Self::default()
        };
        let (mut code, mut advance, mut bounds, mut high_bits) = (-1, 0, [0; 4], 0);
        let mut lines = source
            .lines()
            .map(str::trim)
            .zip(1..)
            .filter(|(line, _)| !line.is_empty());
        while let Some((line, number)) = lines.next() {
            let damaged = || problem!("the BDF font is damaged at its line {number}");
            let (keyword, rest) = line.split_once([' ', '\t']).unwrap_or((line, ""));
            let numbers: Vec<i32> = rest
                .split_whitespace()
                .map_while(|word| word.parse().ok())
                .collect();
            let modest = numbers
                .iter()
                .all(|number| (-LARGEST..=LARGEST).contains(number));
            match (keyword, &numbers[..]) {
                ("SIZE", &[_, _, _, depth @ (1 | 2 | 4 | 8)]) => font.depth = depth as u32,
                ("FONTBOUNDINGBOX", &[_, high, _, low]) if modest => {
                    (font.ascent, font.descent) = (high + low, -low)
                }
                ("FONT_ASCENT", &[ascent]) if modest => font.ascent = ascent,
                ("FONT_DESCENT", &[descent]) if modest => font.descent = descent,
                ("CHARSET_REGISTRY", _) => {
                    font.gb2312 = rest.to_ascii_uppercase().contains("GB2312")
                }
                // X11 numbers GB2312 without the high bits, unless the encoding is 1.
                ("CHARSET_ENCODING", _) => high_bits = if rest.contains('0') { 0x8080 } else { 0 },
                ("ENCODING", &[encoding, ..]) => code = encoding,
                ("DWIDTH", &[width @ 0..=LARGEST, _]) if modest => advance = width as u32,
                ("BBX", &[width @ 0..=LARGEST, height @ 0..=LARGEST, left, low]) if modest => {
                    bounds = [width, height, left, low]
                }
                ("ENCODING" | "DWIDTH" | "BBX", _) => return Err(damaged()),
                ("BITMAP", _) => {
                    let [width, height, left, low] = bounds;
                    let (stride, rows) = (
                        (width as u32 * font.depth).div_ceil(8) as usize,
                        height * width.signum(),
                    );
                    let mut data = Vec::new();
                    for _ in 0..rows {
                        let row = lines
                            .next()
                            .and_then(|(row, _)| hex::parse(row))
                            .ok_or_else(damaged)?;
                        data.extend(row.get(..stride).ok_or_else(damaged)?);
                    }
                    let ink = unpack_bits(&data, width as u32, height as u32, font.depth);
                    if let Ok(code) = u32::try_from(code) {
                        let code = if font.gb2312 { code | high_bits } else { code };
                        font.glyphs.insert(
                            code,
                            Glyph {
                                ink,
                                left,
                                top: height + low,
                                advance,
                            },
                        );
                    }
                }
                ("ENDFONT", _) => return Ok(font),
                _ => {}
            }
        }
        Err(problem!("the BDF font is cut off: it has no ENDFONT"))
    }

    pub(crate) fn glyph(&self, character: char) -> Option<&Glyph> {
        let code = if self.gb2312 {
            u16::from_be_bytes(text::gb2312_code(character)?).into()
        } else {
            character.into()
        };
        self.glyphs.get(&code)
    }

    pub(crate) fn to_text(&self, name: &str) -> String {
        let Self {
            ascent,
            descent,
            depth,
            glyphs,
            ..
        } = self;
        let (height, count) = (ascent + descent, glyphs.len());
        let widest = glyphs
            .values()
            .map(|glyph| glyph.ink.width())
            .max()
            .unwrap_or(0);
        let (version, depth_field) = if *depth == 1 {
            ("2.1", String::new())
        } else {
            ("2.3", format!(" {depth}"))
        };
        let registry = if self.gb2312 {
            "GB2312.1980"
        } else {
            "ISO10646"
        };
        let mut out = format!(
            "STARTFONT {version}\nFONT {name}\nSIZE {height} 72 72{depth_field}\n\
             FONTBOUNDINGBOX {widest} {height} 0 {}\nSTARTPROPERTIES 4\nFONT_ASCENT {ascent}\n\
             FONT_DESCENT {descent}\nCHARSET_REGISTRY \"{registry}\"\nCHARSET_ENCODING \"1\"\nENDPROPERTIES\n\
             CHARS {count}\n",
            -descent
        );
        for (
            code,
            Glyph {
                ink,
                left,
                top,
                advance,
            },
        ) in glyphs
        {
            let (wide, high) = ink.dimensions();
            let (scalable, low) = (advance * 1000 / height.max(1) as u32, top - high as i32);
            let _ = writeln!(
                out,
                "STARTCHAR {code:04X}\nENCODING {code}\nSWIDTH {scalable} 0\nDWIDTH {advance} 0"
            );
            let _ = writeln!(out, "BBX {wide} {high} {left} {low}\nBITMAP");
            for row in pack_bits(ink, *depth).chunks((wide * depth).div_ceil(8).max(1) as usize) {
                let _ = writeln!(out, "{}", hex::format(row, ""));
            }
            out.push_str("ENDCHAR\n");
        }
        out + "ENDFONT\n"
    }
}
