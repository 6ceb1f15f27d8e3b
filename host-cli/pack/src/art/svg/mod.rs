//! SVG, drawn from the project's own files and fonts alone, so that every machine gives the same pixels.

mod css;
mod draw;
mod effort;
mod survey;

use std::collections::BTreeSet;
use std::io::Read;
use std::sync::{Arc, Mutex};

pub(crate) use draw::render;
use image::ImageFormat;
use resvg::usvg::{self, FontData, FontFamily, FontKey, FontResolver, ImageKind, Tree, roxmltree};

use super::{pixels, raster};
use crate::diagnostic::{Checked, Diagnostic, problem};
use crate::files::Files;
use crate::font::typeface::Typeface;
use crate::limits::{self, Bytes};
use crate::text;

/// How many files one drawing may pull in, at any depth.
const MOST_LINKS: usize = 256;
/// How deep files may include one another. This ends a file that includes itself.
const MOST_NESTED: usize = 4;
/// How deep elements may nest; the renderer recurses.
const MOST_DEPTH: u32 = 100;

/// How many things one warning names.
const MOST_NAMED: usize = 12;

/// A parsed SVG.
pub(crate) struct Drawing {
    pub(crate) tree: Tree,
    /// What the file holds that will not be drawn.
    pub(crate) warnings: Vec<Diagnostic>,
}

/// Parses the SVG file `name`, whose content is `bytes`.
pub(crate) fn parse(
    name: &str,
    bytes: &[u8],
    files: &Files,
    typefaces: &[Typeface],
) -> Checked<Drawing> {
    let reader = Reader {
        files,
        typefaces,
        links: Mutex::new(0),
        failure: Mutex::new(None),
        dropped: Mutex::default(),
        missing_fonts: Mutex::default(),
    };
    let tree = reader.tree(name, bytes, 0);
    if let Ok(Some(failure)) = reader.failure.into_inner() {
        return Err(failure);
    }
    let listed = |items: Mutex<BTreeSet<String>>| {
        let items = Vec::from_iter(items.into_inner().ok()?.into_iter().take(MOST_NAMED));
        (!items.is_empty()).then(|| items.join(", "))
    };
    let dropped = listed(reader.dropped).map(|items| {
        problem!("not drawn: {items}")
            .advise("turn that into paths, or export the picture as a PNG")
    });
    let fonts = listed(reader.missing_fonts).map(|families| {
        problem!("the project has no font {families}, so DejaVu Sans stands in")
            .advise("turn the text into paths or, in format 1, list the font under `svg_fonts`")
    });
    Ok(Drawing {
        tree: tree?,
        warnings: dropped.into_iter().chain(fonts).collect(),
    })
}

/// Answers the parser's requests. The parser would skip what it cannot get, so a failure is kept here.
struct Reader<'a> {
    files: &'a Files<'a>,
    typefaces: &'a [Typeface],
    links: Mutex<usize>,
    failure: Mutex<Option<Diagnostic>>,
    dropped: Mutex<BTreeSet<String>>,
    missing_fonts: Mutex<BTreeSet<String>>,
}

impl Reader<'_> {
    fn tree(&self, name: &str, bytes: &[u8], nested: usize) -> Checked<Tree> {
        if nested > MOST_NESTED {
            return Err(problem!(
                "it includes itself, or files more than {MOST_NESTED} deep"
            ));
        }
        let (source, mut dropped) = (decode(bytes)?, BTreeSet::new());
        let original = xml(&source)?;
        let mended = css::mend(&original, &mut dropped);
        let document = mended.as_deref().map_or(Ok(original), xml)?;
        survey::survey(&document, &mut dropped)?;
        if let Ok(mut all) = self.dropped.lock() {
            all.append(&mut dropped);
        }

        let folder = name.rfind(['/', '\\']).map_or("", |slash| &name[..=slash]);
        let image_href = usvg::ImageHrefResolver {
            resolve_data: Box::new(|_, data, _, _| {
                self.keep(self.picture(name, data.to_vec(), nested))
            }),
            resolve_string: Box::new(|link, _, _| self.keep(self.linked(folder, link, nested))),
        };
        let options = usvg::Options {
            max_depth: MOST_DEPTH,
            font_family: "DejaVu Sans".to_owned(),
            ..Default::default()
        };
        Tree::from_xmltree(
            &document,
            &options,
            &usvg::Resolvers {
                image_href,
                font: self,
            },
        )
        .map_err(|cause| problem!("the SVG cannot be read: {cause}"))
    }

    fn linked(&self, folder: &str, link: &str, nested: usize) -> Checked<ImageKind> {
        if link.contains("://") {
            return Err(
                problem!("it links to `{link}`, outside the project's folder")
                    .advise("embed the picture, or copy it into the project and link to that"),
            );
        }
        let count = self.links.lock().map_or(usize::MAX, |mut links| {
            *links += 1;
            *links
        });
        if count > MOST_LINKS {
            return Err(problem!("it links to more than {MOST_LINKS} files"));
        }
        let name = format!(
            "{}{}",
            if link.starts_with('/') { "" } else { folder },
            unescape(link)
        );
        self.picture(
            &name,
            self.files.read(&name, limits::SOURCE_FILE)?.into_owned(),
            nested,
        )
    }

    fn picture(&self, name: &str, bytes: Vec<u8>, nested: usize) -> Checked<ImageKind> {
        let Some(format) = raster::format(&bytes) else {
            return self.tree(name, &bytes, nested + 1).map(ImageKind::SVG);
        };
        let art =
            raster::decode(&bytes, format).map_err(|problem| problem.about("a picture in it"))?;
        match format {
            ImageFormat::Png => Ok(ImageKind::PNG(Arc::new(bytes))),
            ImageFormat::Jpeg if raster::is_plain_jpeg(&bytes) => {
                Ok(ImageKind::JPEG(Arc::new(bytes)))
            }
            ImageFormat::Gif => Ok(ImageKind::GIF(Arc::new(bytes))),
            // The renderer lacks the other formats, and would not turn a JPEG upright.
            _ => Ok(ImageKind::PNG(Arc::new(pixels::to_png(&art)))),
        }
    }

    fn keep<T>(&self, result: Checked<T>) -> Option<T> {
        if let (Err(problem), Ok(mut first)) = (&result, self.failure.lock()) {
            first.get_or_insert_with(|| problem.clone());
        }
        result.ok()
    }

    /// Of the typefaces that `suit`, the one nearest in slant and weight.
    fn nearest(&self, font: &usvg::Font, suit: impl Fn(&Typeface) -> bool) -> Option<FontKey> {
        let slanted = font.style() != usvg::FontStyle::Normal;
        let suitable = self
            .typefaces
            .iter()
            .zip(0..)
            .filter(|(typeface, _)| suit(typeface));
        let best = suitable
            .min_by_key(|(face, _)| (face.slanted != slanted, face.weight.abs_diff(font.weight())));
        best.map(|(_, key)| FontKey(key))
    }
}

impl FontResolver for Reader<'_> {
    fn select_font(&self, font: &usvg::Font) -> Option<FontKey> {
        let of_family = |family: &str| {
            self.nearest(font, |typeface| {
                typeface.family.eq_ignore_ascii_case(family)
            })
        };
        let named = font.families().iter().find_map(|family| match family {
            FontFamily::Named(name) => of_family(name),
            FontFamily::Monospace => of_family("DejaVu Sans Mono"),
            _ => None,
        });
        // A generic family in the list says that any font of that sort will do.
        let is_particular = font
            .families()
            .iter()
            .all(|family| matches!(family, FontFamily::Named(_)));
        if let (None, Some(FontFamily::Named(wanted))) = (named, font.families().first())
            && is_particular
            && let Ok(mut missing) = self.missing_fonts.lock()
        {
            missing.insert(format!("`{wanted}`"));
        }
        named.or_else(|| of_family("DejaVu Sans"))
    }

    fn select_fallback(
        &self,
        character: char,
        font: &usvg::Font,
        _: &[FontKey],
    ) -> Option<FontKey> {
        self.keep(self.nearest(font, |typeface| typeface.has(character)).ok_or_else(|| {
            problem!("no font of the project has {}", text::describe(character))
                .advise("list a font that has it in `svg_fonts` under [project], or turn the text into paths")
        }))
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        self.typefaces
            .get(key.0 as usize)
            .map(|typeface| typeface.data.clone())
    }
}

fn xml(source: &str) -> Checked<roxmltree::Document<'_>> {
    let options = roxmltree::ParsingOptions {
        allow_dtd: true,
        // Each element may have a run of text before it.
        nodes_limit: 2 * limits::SVG_ELEMENTS as u32,
        ..Default::default()
    };
    roxmltree::Document::parse_with_options(source, options)
        .map_err(|cause| problem!("the SVG cannot be read: {cause}"))
}

/// Undoes the `%E5` escapes of a link. A `%` that starts none stays.
fn unescape(link: &str) -> String {
    let mut parts = link.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        match part
            .get(..2)
            .and_then(|digits| u8::from_str_radix(digits, 16).ok())
        {
            Some(byte) => bytes.extend([byte].into_iter().chain(part.bytes().skip(2))),
            None => bytes.extend(format!("%{part}").bytes()),
        }
    }
    String::from_utf8(bytes).unwrap_or_else(|_| link.to_owned())
}

/// The text of an SVG file, in the encoding that it declares if that is a legacy one.
fn decode(bytes: &[u8]) -> Checked<String> {
    const GZIP: &[u8] = b"\x1F\x8B";
    let unknown = || problem!("it is not a {} picture", raster::FORMATS);
    let mut unzipped = Vec::new();
    let bytes = if bytes.starts_with(GZIP) {
        let mut svgz = flate2::read::GzDecoder::new(bytes).take(limits::SVG_FILE as u64 + 1);
        svgz.read_to_end(&mut unzipped).map_err(raster::damaged)?;
        &unzipped
    } else {
        bytes
    };
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    if !head
        .trim_start_matches(|c: char| c.is_whitespace() || "\0\u{FEFF}\u{FFFD}".contains(c))
        .starts_with('<')
    {
        return Err(unknown());
    }
    if bytes.len() > limits::SVG_FILE {
        return Err(problem!(
            "it is too large: the limit for SVG is {}",
            Bytes(limits::SVG_FILE as u64)
        ));
    }
    let label = head
        .split_once("encoding=")
        .and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
    let declared = label.and_then(|label| encoding_rs::Encoding::for_label(label.as_bytes()));
    let source = match declared.filter(|&declared| declared.output_encoding() != encoding_rs::UTF_8)
    {
        Some(legacy) if str::from_utf8(bytes).is_err() => legacy.decode(bytes).0.into_owned(),
        _ => text::decode(bytes)?,
    };
    if source.contains("<svg") || source.contains(":svg") {
        Ok(source.trim_start().to_owned())
    } else {
        Err(unknown())
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn links_are_unescaped() {
        let links = ["%E5%9B%BE%20a.png", "100%.png", "50%图.png"];
        assert_eq!(
            links.map(super::unescape),
            ["图 a.png", "100%.png", "50%图.png"]
        );
    }
}
