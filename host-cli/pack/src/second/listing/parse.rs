//! From a listing to its image.

use std::collections::HashMap;

use uarttft_image::second::{
    Directory, Display, NONE, Record, SAMPLE_RATE, Settings, Touch, VARIABLES_SIZE,
};

use super::fields::{self, optional_bytes, read_bytes, read_word};
use super::pictures::{FORMATS, Storage};
use super::{FORMAT, flip_sign};
use crate::art::{Edits, Loader};
use crate::diagnostic::{Checked, Diagnostic, Error, Span, problem};
use crate::files::Files;
use crate::font::typeface::Typeface;
use crate::packed::{Options, Packed};
use crate::second::check::{Finding, Place, check};
use crate::second::design::{
    Body, Data, Design, DisplayItem, Frame, Page, Picture, Pixels, TouchItem,
};
use crate::second::write::write;
use crate::syntax::{Table, Value};
use crate::{limits, sound};

/// The flash chip of the usual module. A listing does not name one.
const USUAL_FLASH: u32 = 16 << 20;

/// Packs a listing. What the vendor's firmware would get wrong is a warning, since the image that it came
/// from may have been in use for years. With `stock`, a broken limit is an error.
pub(crate) fn pack(root: &Table, files: &Files, options: Options) -> Result<Packed, Error> {
    let mut parser = Parser {
        files,
        loader: Loader::new(files, Typeface::built_in()?),
        deep: false,
        pictures: HashMap::new(),
        warnings: Vec::new(),
    };
    let design = root.read(|root| parser.design(root))?;
    let (mut errors, mut warnings) = (Vec::new(), parser.warnings);
    let pages: Vec<Table> = root.or("page", Vec::new())?;
    for finding in check(&design) {
        let problem =
            problem!("on the vendor's firmware, {}", finding.message).at(span(&pages, &finding));
        if options.stock && finding.is_limit {
            errors.push(problem)
        } else {
            warnings.push(problem)
        }
    }
    if options.stock
        && design
            .names()
            .is_some_and(|names| names.needs_our_firmware())
    {
        errors.push(problem!(
            "the image has saved variables or idle detection, which only our firmware does"
        ));
    }
    if !errors.is_empty() {
        return Err(errors.into());
    }
    let image = write(&design)?;
    let flash_size = (image.len() as u32).next_power_of_two().max(USUAL_FLASH);
    Ok(Packed::new(image, flash_size, warnings))
}

/// The line that a finding is about.
fn span(pages: &[Table], finding: &Finding) -> Span {
    let Some(page) = finding.page.and_then(|number| pages.get(number)) else {
        return Span::default();
    };
    let (key, index) = match finding.widget {
        Some((Place::Display(index), _)) => ("display", index),
        Some((Place::Touch(index), _)) => ("touch", index),
        None => return page.span.clone(),
    };
    let records: Vec<Value> = page.or(key, Vec::new()).unwrap_or_default();
    records
        .get(index)
        .map(|record| record.span())
        .unwrap_or_default()
}

/// Reads each table of the list `key`, which may be left out.
fn each<T>(
    table: &Table,
    key: &'static str,
    mut read: impl FnMut(&Table) -> Checked<T>,
) -> Checked<Vec<T>> {
    let items: Vec<Table> = table.or(key, Vec::new())?;
    items.iter().map(|item| item.read(&mut read)).collect()
}

struct Parser<'a> {
    files: &'a Files<'a>,
    loader: Loader<'a>,
    deep: bool,
    /// The pictures that were loaded, since many entries may name one file.
    pictures: HashMap<(String, Storage), Pixels>,
    warnings: Vec<Diagnostic>,
}

impl Parser<'_> {
    fn design(&mut self, root: &Table) -> Checked<Design> {
        let head: Table = root.get("listing")?;
        let format: u8 = head.get("format")?;
        if format != FORMAT {
            let problem =
                problem!("this listing has format {format}, which this release does not read");
            return Err(problem
                .advise("install a later uarttft")
                .at(head.span_of("format")));
        }
        let mut settings = Settings::ZERO;
        root.get::<Table>("settings")?
            .read(|table| fields::parse(table, false, &mut |visit| settings.fields(visit)))?;
        self.deep = settings.is_deep();

        let mut design = Design::new(settings);
        head.read(|head| self.head(head, &mut design))?;
        design.pages = each(root, "page", |page| self.page(page))?;
        design.animations = each(root, "animation", |animation| {
            each(animation, "frames", |frame| {
                Ok(Frame {
                    picture: self.picture(frame)?,
                    unknown: frame.or("unknown", 0)?,
                })
            })
        })?;
        design.languages = each(root, "language", |language| {
            each(language, "variables", variable)
        })?;
        let mut first = None;
        design.icons = each(root, "bank", |bank| {
            let icons = self.bank(bank, first.clone())?;
            first.get_or_insert_with(|| icons.clone());
            Ok(icons)
        })?;
        Ok(design)
    }

    fn head(&mut self, head: &Table, design: &mut Design) -> Checked<()> {
        let names = |key| head.or(key, Vec::<Value>::new()).map(Vec::into_iter);
        design.fonts = names("fonts")?
            .map(|name| self.file(name))
            .collect::<Checked<_>>()?;
        design.sounds = names("sounds")?
            .map(|name| self.sound(name))
            .collect::<Checked<_>>()?;
        each(head, "variables", |line| {
            let (address, bytes) = variable(line)?;
            if 2 * usize::from(address) + bytes.len() > VARIABLES_SIZE as usize {
                return Err(problem!("the initial variables end at 0x5FFF"));
            }
            design.set_variables(address, &bytes);
            Ok(())
        })?;
        if let Some(name) = head.value("names") {
            design.block = self.file(name)?.to_vec();
        }
        design.unknown.regions = each(head, "unknown", |region| {
            Ok((region.get("address")?, self.file(region.get("file")?)?))
        })?;
        if let Some(value) = head.value("directory") {
            design.unknown.directory =
                Directory::read(&mut &value.bytes::<{ Directory::SIZE }>()?[..]);
        }
        Ok(())
    }

    fn file(&self, name: Value) -> Checked<Data> {
        let content = self.files.read(name.to()?, limits::IMAGE_FILE);
        Ok(content.map_err(|problem| problem.at(name.span()))?.into())
    }

    fn sound(&self, name: Value) -> Checked<Data> {
        let content = self.file(name)?;
        if name.to::<&str>()?.to_ascii_lowercase().ends_with(".bin") {
            return Ok(content);
        }
        let samples =
            sound::decode(&content, SAMPLE_RATE).map_err(|problem| problem.at(name.span()))?;
        let signed: Vec<u8> = samples
            .iter()
            .flat_map(|sample| sample.to_le_bytes())
            .collect();
        Ok(flip_sign(&signed).into())
    }

    fn page(&mut self, page: &Table) -> Checked<Page> {
        let deep = self.deep;
        let display = |line: &Table| {
            Ok(DisplayItem {
                parameters: line.value("parameters").map_or(Ok(NONE), read_word)?,
                flag: line.or("flag", false)?,
                body: body(line, Display::ALL, Display::name, |widget| {
                    fields::parse(line, deep, &mut |visit| widget.fields(visit))
                })?,
            })
        };
        let touch = |line: &Table| {
            Ok(TouchItem {
                reports: line.or("reports", false)?,
                body: body(line, Touch::ALL, Touch::name, |widget| {
                    fields::parse(line, deep, &mut |visit| widget.fields(visit))
                })?,
            })
        };
        Ok(Page {
            background: page
                .or("background", Table::empty())?
                .read(|table| self.picture(table))?,
            display: each(page, "display", display)?,
            touch: each(page, "touch", touch)?,
            display_rest: optional_bytes(page, "display_rest")?,
            touch_rest: optional_bytes(page, "touch_rest")?,
        })
    }

    /// A later bank starts as a copy of the `first`.
    fn bank(&mut self, bank: &Table, first: Option<Vec<Picture>>) -> Checked<Vec<Picture>> {
        let mut icons = match first {
            Some(icons) => icons,
            None => vec![Picture::Absent; bank.or::<u16>("count", 0)?.into()],
        };
        let mut listed = std::collections::HashSet::new();
        each(bank, "icons", |line| {
            let number = usize::from(line.within("number", 0..=NONE - 1, None)?);
            if !listed.insert(number) {
                return Err(problem!("icon {number} is listed twice").at(line.span_of("number")));
            }
            icons.resize(icons.len().max(number + 1), Picture::Absent);
            icons[number] = self.picture(line)?;
            Ok(())
        })?;
        Ok(icons)
    }

    fn picture(&mut self, line: &Table) -> Checked<Picture> {
        let Some(file) = line.value("file") else {
            let colour = line
                .value("colour")
                .map(|colour| fields::read_colour(colour, self.deep));
            return Ok(colour.transpose()?.map_or(Picture::Absent, Picture::Plain));
        };
        let format: Value = line.get("format")?;
        let offset = line
            .value("offset")
            .map(|offset| offset.numbers("[x, y]"))
            .transpose()?;
        let Some(name) = format.as_str() else {
            let (width, height) = (line.get("width")?, line.get("height")?);
            return Ok(Picture::Pixels(Pixels {
                width,
                height,
                format: format.to()?,
                data: self.file(file)?,
                offset,
            }));
        };
        let known = FORMATS
            .iter()
            .find(|(own, _)| own.eq_ignore_ascii_case(name));
        let &(_, format) =
            known.ok_or_else(|| format.must_be("\"opaque\", \"keyed\" or \"alpha\""))?;
        let storage = Storage {
            format,
            deep: self.deep,
            padded: line.or("padded", false)?,
        };
        Ok(Picture::Pixels(Pixels {
            offset,
            ..self.pixels(file, storage)?
        }))
    }

    fn pixels(&mut self, file: Value, storage: Storage) -> Checked<Pixels> {
        let key = (file.to::<&str>()?.to_owned(), storage);
        if let Some(pixels) = self.pictures.get(&key) {
            return Ok(pixels.clone());
        }
        let mut warnings = Vec::new();
        let art = self.loader.load(&key.0, &Edits::default(), &mut warnings);
        self.warnings
            .extend(warnings.into_iter().map(|warning| warning.at(file.span())));
        let art = art.map_err(|problem| problem.at(file.span()))?;
        let side = |pixels: u32| {
            u16::try_from(pixels)
                .map_err(|_| file.must_be("a picture of at most 65535 pixels a side"))
        };
        let pixels = Pixels {
            width: side(art.width())?,
            height: side(art.height())?,
            format: storage.format as u8,
            data: storage.encode(&art).into(),
            offset: None,
        };
        self.pictures.insert(key, pixels.clone());
        Ok(pixels)
    }
}

fn variable(line: &Table) -> Checked<(u16, Vec<u8>)> {
    Ok((line.get("address")?, read_bytes(line.get("bytes")?)?))
}

/// A record whose `type` is the name of one of `kinds`, or else a number.
fn body<W: Copy>(
    line: &Table,
    kinds: &[W],
    name: fn(&W) -> &'static str,
    fill: impl FnOnce(&mut W) -> Checked<()>,
) -> Checked<Body<W>> {
    let kind: Value = line.get("type")?;
    let Some(typed) = kind.as_str() else {
        return Ok(Body::Unknown(kind.to()?, optional_bytes(line, "payload")?));
    };
    let wanted = typed.to_lowercase().replace('_', "-");
    let Some(&(mut widget)) = kinds.iter().find(|own| name(own) == wanted) else {
        let problem = problem!("this list has no widget of type `{typed}`");
        return Err(problem
            .suggest(typed, kinds.iter().map(name))
            .at(kind.span()));
    };
    fill(&mut widget)?;
    Ok(Body::Known(widget, optional_bytes(line, "extra")?))
}
