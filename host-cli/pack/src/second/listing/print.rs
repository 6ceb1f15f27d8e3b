//! From an image to its listing.

use std::collections::HashMap;
use std::sync::Arc;

use uarttft_image::second::{Directory, NONE, Record, SAMPLE_RATE};

use super::fields::{self, bytes, word};
use super::pictures::{FORMATS, Storage};
use super::{FORMAT, flip_sign};
use crate::art::pixels::to_png;
use crate::diagnostic::Checked;
use crate::files::PROJECT_FILE;
use crate::packed::Unpacked;
use crate::second::design::{Body, Data, Design, DisplayItem, Page, Picture, Pixels, TouchItem};
use crate::second::read::{Contents, read};
use crate::syntax::{Fields, ToToml, Written};
use crate::{limits, sound};

/// Bytes of variables on one line.
const LINE: usize = 32;

const INTRODUCTION: &str = "\
# The listing of a second-generation image: a line for each record, as it is stored.
# Change a number or a file, then run `uarttft pack` on this folder.
# An `area` is [left, top, right, bottom], in the panel's pixels. `idle`, `pressed`, `first` and the like
# are numbers of icons, which are listed at the end. Pages, fonts and animations count from 0, sounds from 1.
";

/// Turns an image into its listing and files.
pub(crate) fn unpack(image: &[u8]) -> Checked<Unpacked> {
    let Contents {
        design,
        damage: mut lost,
        ..
    } = read(image)?;
    let mut printer = Printer {
        deep: design.settings.is_deep(),
        files: Vec::new(),
        names: HashMap::new(),
    };
    let listing = printer.design(&design);
    if listing.len() > limits::PROJECT_FILE {
        lost.push(format!(
            "the listing is over {}, which `pack` does not read",
            limits::Bytes(limits::PROJECT_FILE as u64)
        ));
    }
    let notes: String = lost
        .iter()
        .map(|loss| format!("# Not carried over: {loss}\n"))
        .collect();
    let text = format!("{INTRODUCTION}{notes}{listing}");
    printer
        .files
        .insert(0, (PROJECT_FILE.to_owned(), text.into_bytes()));
    Ok(Unpacked {
        files: printer.files,
        lost,
    })
}

/// A list with each item on a line of its own.
fn lines(items: impl IntoIterator<Item = impl ToToml>) -> Written {
    let items: String = items
        .into_iter()
        .map(|item| format!("  {},\n", item.to_toml()))
        .collect();
    Written(if items.is_empty() {
        "[]".into()
    } else {
        format!("[\n{items}]")
    })
}

struct Printer {
    deep: bool,
    files: Vec<(String, Vec<u8>)>,
    /// The file of each picture, so that what the image shares stays shared.
    names: HashMap<(*const u8, u16, u16, u8), String>,
}

impl Printer {
    fn design(&mut self, design: &Design) -> String {
        let mut out = String::new();
        let mut table =
            |header: String, fields: Fields| out += &format!("\n{header}\n{}", fields.block());
        table("[listing]".into(), self.head(design));
        let mut settings = design.settings;
        table(
            "[settings]".into(),
            fields::print(Fields::default(), self.deep, &mut |visit| {
                settings.fields(visit)
            }),
        );
        let names = design.names().unwrap_or_default();
        for (number, page) in design.pages.iter().enumerate() {
            let name = names
                .pages
                .iter()
                .find(|page| usize::from(page.number) == number);
            let name = name.map_or(String::new(), |page| format!(" {}", page.name.to_toml()));
            table(
                format!("[[page]] # {number}{name}"),
                self.page(number, page),
            );
        }
        for (number, frames) in design.animations.iter().enumerate() {
            let frames = frames.iter().enumerate().map(|(index, frame)| {
                self.picture(&frame.picture, format!("animations/{number}-{index}"))
                    .unless("unknown", frame.unknown, 0)
            });
            table(
                format!("[[animation]] # {number}"),
                Fields::default().set("frames", lines(frames)),
            );
        }
        for (number, items) in design.languages.iter().enumerate() {
            let items = items.iter().map(|(var, data)| variable(*var, data));
            table(
                format!("[[language]] # {number}"),
                Fields::default().set("variables", lines(items)),
            );
        }
        for bank in 0..design.icons.len() {
            let note = if bank == 0 {
                ""
            } else {
                ": the icons that differ from language 0"
            };
            table(
                format!("[[bank]] # language {bank}{note}"),
                self.bank(design, bank),
            );
        }
        out
    }

    fn head(&mut self, design: &Design) -> Fields {
        let fonts = design.fonts.iter().enumerate();
        let fonts = lines(
            fonts.map(|(number, font)| self.file(format!("fonts/{number}.bin"), font.to_vec())),
        );
        let sounds = lines(
            (1..)
                .zip(&design.sounds)
                .map(|(number, sound)| self.sound(number, sound)),
        );
        let mut head = Fields::default()
            .set("format", FORMAT)
            .set("fonts", fonts)
            .set("sounds", sounds)
            .set("variables", lines(variables(&design.variables)));
        if !design.block.is_empty() {
            head = head.set("names", self.file("names.bin".into(), design.block.clone()));
        }
        let regions = design.unknown.regions.iter().map(|(address, data)| {
            let file = self.file(format!("unknown/{address:06X}.bin"), data.to_vec());
            Fields::default()
                .set("address", Written(format!("0x{address:X}")))
                .set("file", file)
        });
        let directory = design
            .unknown
            .directory
            .map(unknown_entries)
            .unwrap_or_default();
        head.set_if(
            !design.unknown.regions.is_empty(),
            "unknown",
            lines(regions),
        )
        .set("directory", bytes(&directory))
    }

    fn file(&mut self, name: String, content: Vec<u8>) -> String {
        self.files.push((name.clone(), content));
        name
    }

    /// A WAV file, unless reading that would not give the same bytes.
    fn sound(&mut self, number: usize, data: &Data) -> String {
        let wav = sound::to_wav(&flip_sign(data), SAMPLE_RATE);
        match sound::decode(&wav, SAMPLE_RATE) {
            Ok(samples) if 2 * samples.len() == data.len() => {
                self.file(format!("sounds/{number}.wav"), wav)
            }
            _ => self.file(format!("sounds/{number}.bin"), data.to_vec()),
        }
    }

    fn page(&mut self, number: usize, page: &Page) -> Fields {
        let background = self.picture(&page.background, format!("backgrounds/{number}"));
        Fields::default()
            .set_if(!background.is_empty(), "background", background)
            .set(
                "display",
                lines(page.display.iter().map(|item| self.display(item))),
            )
            .set(
                "touch",
                lines(page.touch.iter().map(|item| self.touch(item))),
            )
            .unless("display_rest", bytes(&page.display_rest), String::new())
            .unless("touch_rest", bytes(&page.touch_rest), String::new())
    }

    fn display(&self, item: &DisplayItem) -> Fields {
        let line = body(&item.body, |mut widget| {
            let line = Fields::default().set("type", widget.name());
            fields::print(line, self.deep, &mut |visit| widget.fields(visit))
        });
        line.set_if(
            item.parameters != NONE,
            "parameters",
            word(item.parameters, true),
        )
        .unless("flag", item.flag, false)
    }

    fn touch(&self, item: &TouchItem) -> Fields {
        body(&item.body, |mut widget| {
            let line = Fields::default()
                .set("type", widget.name())
                .set("reports", item.reports);
            fields::print(line, self.deep, &mut |visit| widget.fields(visit))
        })
    }

    fn bank(&mut self, design: &Design, bank: usize) -> Fields {
        let icons = &design.icons[bank];
        let is_listed = |&(number, icon): &(u16, &Picture)| match bank {
            0 => *icon != Picture::Absent,
            _ => design.icon(0, number) != Some(icon),
        };
        let line = |(number, icon)| {
            let name = if bank == 0 {
                format!("icons/{number}")
            } else {
                format!("icons/{number}-language-{bank}")
            };
            Fields::default()
                .set("number", number)
                .and(self.picture(icon, name))
        };
        let listed = lines((0..=u16::MAX).zip(icons).filter(is_listed).map(line));
        Fields::default()
            .set_if(bank == 0, "count", icons.len() as u32)
            .set("icons", listed)
    }

    /// `stem` names its file, unless it has one already.
    fn picture(&mut self, picture: &Picture, stem: String) -> Fields {
        let pixels = match picture {
            Picture::Absent => return Fields::default(),
            Picture::Plain(colour) => {
                return Fields::default().set("colour", fields::colour(*colour, self.deep));
            }
            Picture::Pixels(pixels) => pixels,
        };
        let &Pixels {
            width,
            height,
            format,
            ref data,
            offset,
        } = pixels;
        let fits = u32::from(width.max(height)) <= limits::ARTWORK_SIDE
            && u64::from(width) * u64::from(height) <= limits::ARTWORK_PIXELS;
        let storage = Storage::of(pixels, self.deep).filter(|_| fits);
        let key = (Arc::as_ptr(data).cast(), width, height, format);
        if !self.names.contains_key(&key) {
            let name = match storage {
                Some(storage) => self.file(stem + ".png", to_png(&storage.decode(pixels))),
                None => self.file(stem + ".bin", data.to_vec()),
            };
            self.names.insert(key, name);
        }
        let line = Fields::default().set("file", self.names[&key].clone());
        let named = storage.and_then(|storage| {
            Some((
                FORMATS.iter().find(|(_, own)| *own == storage.format)?.0,
                storage,
            ))
        });
        let line = match named {
            Some((name, storage)) => {
                line.set("format", name)
                    .unless("padded", storage.padded, false)
            }
            None => line
                .set("format", format)
                .set("width", width)
                .set("height", height),
        };
        line.set_if(
            offset.is_some(),
            "offset",
            offset.unwrap_or_default().to_vec(),
        )
    }
}

fn body<W: Copy>(body: &Body<W>, known: impl FnOnce(W) -> Fields) -> Fields {
    match body {
        Body::Known(widget, extra) => known(*widget).unless("extra", bytes(extra), String::new()),
        Body::Unknown(code, payload) => Fields::default()
            .set("type", Written(format!("0x{code:04X}")))
            .set("payload", bytes(payload)),
    }
}

fn variable(address: u16, data: &[u8]) -> Fields {
    Fields::default()
        .set("address", Written(format!("0x{address:04X}")))
        .set("bytes", bytes(data))
}

/// The initial variables that are not 0, a few to a line.
fn variables(all: &[u8]) -> impl Iterator<Item = Fields> {
    all.chunks(LINE).enumerate().filter_map(|(line, data)| {
        let first = data.iter().position(|&byte| byte != 0)? / 2;
        let last = data.iter().rposition(|&byte| byte != 0)? / 2;
        Some(variable(
            (line * LINE / 2 + first) as u16,
            &data[2 * first..2 * last + 2],
        ))
    })
}

/// The directory without the entries that packing fills in.
fn unknown_entries(
    Directory {
        variables,
        unknown,
        pinyin,
        modbus_jobs,
        rest,
        ..
    }: Directory,
) -> Vec<u8> {
    let mut kept = Directory {
        unknown,
        pinyin,
        modbus_jobs,
        rest,
        ..Directory::ZERO
    };
    kept.variables.count = variables.count;
    let mut bytes = Vec::new();
    kept.write(&mut |piece| bytes.extend(piece));
    bytes
}
