//! The packer from outside. The vendor's tables are read here at literal offsets, not through
//! `uarttft-image`, so that a mistake in it cannot hide.

mod bindings;
mod demo;
mod entries;
mod errors;
mod fonts;
mod formats;
mod limits;
mod pictures;
mod released;
mod sandbox;
mod sounds;
mod svg;
mod unpack;

use std::io::Cursor;

use image::{DynamicImage, ImageFormat, RgbaImage};
use uarttft_emulator::Machine;
use uarttft_pack::{Catalogue, Error, Options, Packed, pack_sources};
use uarttft_protocol::text::Dialect;

type Files<'a> = &'a [(&'a str, &'a [u8])];

/// Takes three lines, so a test's own text starts on the fourth.
const PANEL: &str = "[panel]\nwidth = 800\nheight = 480\n";

fn try_pack(tables: &str, files: Files, options: Options) -> Result<Packed, Error> {
    let project = if tables.contains("[panel]") {
        tables.to_owned()
    } else {
        format!("{PANEL}{tables}")
    };
    pack_sources(
        &[&[("screen.toml", project.as_bytes())], files].concat(),
        options,
    )
}

#[track_caller]
fn packed(tables: &str, files: Files) -> Image {
    Image(try_pack(tables, files, Options::default()).unwrap().image)
}

#[track_caller]
fn refusal(tables: &str, files: Files) -> Error {
    try_pack(tables, files, Options::default())
        .map(|packed| packed.image.len())
        .unwrap_err()
}

/// The warnings of a project that packs, a line each.
#[track_caller]
fn warnings(tables: &str, files: Files) -> String {
    try_pack(tables, files, Options::default())
        .unwrap()
        .warnings
        .join("\n")
}

#[track_caller]
fn assert_says(text: impl ToString, parts: &[&str]) {
    let text = text.to_string();
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}

fn encoded(art: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    art.into().write_to(&mut file, format).unwrap();
    file.into_inner()
}

/// A PNG of one row.
fn row(pixels: &[[u8; 4]]) -> Vec<u8> {
    encoded(
        RgbaImage::from_raw(pixels.len() as u32, 1, pixels.concat()).unwrap(),
        ImageFormat::Png,
    )
}

fn plain(width: u32, height: u32, colour: [u8; 4]) -> Vec<u8> {
    encoded(
        RgbaImage::from_pixel(width, height, colour.into()),
        ImageFormat::Png,
    )
}

struct Image(Vec<u8>);

impl Image {
    /// The big-endian number in `length` bytes.
    fn number(&self, at: usize, length: usize) -> usize {
        self.0[at..at + length]
            .iter()
            .fold(0, |sum, &byte| sum << 8 | usize::from(byte))
    }

    /// The image from an opcode's list on.
    fn list(&self, opcode: usize) -> &[u8] {
        &self.0[self.number(0x200 + 4 * (opcode - 0x80), 2)..]
    }

    fn count(&self, opcode: usize) -> usize {
        self.number(0x202 + 4 * (opcode - 0x80), 1)
    }

    fn size(&self, picture: usize) -> (usize, usize) {
        (
            self.number(0x602 + 12 * picture, 2),
            self.number(0x604 + 12 * picture, 2),
        )
    }

    fn address(&self, picture: usize) -> usize {
        self.number(0x606 + 12 * picture, 4)
    }

    fn words(&self, at: usize, count: usize) -> Vec<u16> {
        self.0[at..at + 2 * count]
            .as_chunks()
            .0
            .iter()
            .map(|&word| u16::from_le_bytes(word))
            .collect()
    }

    fn pixels(&self, picture: usize) -> Vec<u16> {
        let (width, height) = self.size(picture);
        self.words(self.address(picture), width * height)
    }
}

/// Our firmware on an image, driven in the text form with the image's names.
struct Screen {
    machine: Machine,
    dialect: Dialect,
}

impl Screen {
    fn new(image: &[u8]) -> Self {
        let (mut machine, mut dialect) = (Machine::new(image), Dialect::default());
        dialect.project = Some(std::sync::Arc::new(Catalogue::of(image)));
        machine.run();
        machine.take_output();
        Self { machine, dialect }
    }

    /// Returns what the screen sent.
    fn run(&mut self, line: &str) -> Vec<u8> {
        for frame in self.dialect.parse_line(line).unwrap().frames().iter() {
            self.machine.feed(frame);
        }
        self.settle()
    }

    fn tap(&mut self, x: u16, y: u16) -> Vec<u8> {
        self.machine.touch(x, y);
        let mut sent = self.settle();
        self.machine.release();
        sent.extend(self.settle());
        sent
    }

    fn settle(&mut self) -> Vec<u8> {
        self.machine.advance(std::time::Duration::from_millis(60));
        assert_eq!(self.machine.faults().1, Vec::<String>::new());
        self.machine.take_output()
    }

    fn pixels(&self) -> Vec<u8> {
        self.machine.picture().rgb().to_vec()
    }
}
