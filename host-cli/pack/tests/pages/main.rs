//! Page projects from outside: packed, and then run on our firmware.

mod behaviour;
mod built_in;
mod errors;
mod gallery;
mod random;

use std::sync::Arc;
use std::time::Duration;

use image::{RgbImage, imageops};
use uarttft_emulator::Machine;
use uarttft_pack::outline::{Keystroke, Outline, Page, Rect, Widget};
use uarttft_pack::{Catalogue, Error, Options, Packed, inspect, pack_sources};
use uarttft_protocol::text::Dialect;

type Files<'a> = &'a [(&'a str, &'a [u8])];

/// Takes two lines, so a test's own text starts on the third.
const HEAD: &str = "project = { format = 2 }\npanel = { preset = \"800x480\" }\n";

fn try_pack(project: &str, files: Files) -> Result<Packed, Error> {
    let head = if project.contains("format = 2") {
        ""
    } else {
        HEAD
    };
    let project = format!("{head}{project}");
    let packed = pack_sources(
        &[&[("screen.toml", project.as_bytes())], files].concat(),
        Options::default(),
    )?;
    let report = inspect(&packed.image)?;
    assert_eq!(
        (report.problems, report.stock_warnings),
        (vec![], vec![]),
        "{project}"
    );
    Ok(packed)
}

/// Our firmware on a packed project. Places are upright, however the panel is turned.
struct Screen {
    machine: Machine,
    dialect: Dialect,
    outline: Outline,
    warnings: Vec<String>,
}

impl Screen {
    #[track_caller]
    fn new(project: &str) -> Self {
        Self::of(try_pack(project, &[]).unwrap_or_else(|error| panic!("{error}\n{project}")))
    }

    fn of(packed: Packed) -> Self {
        let (mut machine, mut dialect) = (Machine::new(&packed.image), Dialect::default());
        dialect.project = Some(Arc::new(Catalogue::of(&packed.image)));
        machine.run();
        let mut screen = Self {
            machine,
            dialect,
            outline: packed.outline.unwrap(),
            warnings: packed.warnings,
        };
        screen.run("time 2026-03-14T10:09:36");
        screen
    }

    /// Runs a line of the text form.
    #[track_caller]
    fn run(&mut self, line: &str) {
        for frame in self.dialect.parse_line(line).unwrap().frames().iter() {
            self.machine.feed(frame);
        }
        self.wait(40);
    }

    /// Gives the payloads of the reports that were sent meanwhile.
    fn wait(&mut self, milliseconds: u64) -> Vec<Vec<u8>> {
        self.machine.advance(Duration::from_millis(milliseconds));
        assert_eq!(self.machine.faults().1, Vec::<String>::new());
        let (sent, mut reports) = (self.machine.take_output(), Vec::new());
        let mut rest = &sent[..];
        while let [0x5A, 0xA5, length, tail @ ..] = rest {
            let frame;
            (frame, rest) = tail.split_at((*length).into());
            if let [0x41, payload @ .., _, _] = frame {
                reports.push(payload.to_vec());
            }
        }
        reports
    }

    fn hold(&mut self, (x, y): (i32, i32)) {
        let mut pixel = Rect::default();
        (pixel.x, pixel.y, pixel.width, pixel.height) = (x, y, 1, 1);
        let Rect { x, y, .. } = pixel.turned(self.outline.screen, self.outline.rotation);
        self.machine.touch(x as u16, y as u16);
        self.machine.advance(Duration::from_millis(30));
    }

    fn release(&mut self) -> Vec<Vec<u8>> {
        self.machine.release();
        self.wait(60)
    }

    fn tap_at(&mut self, point: (i32, i32)) -> Vec<Vec<u8>> {
        self.hold(point);
        self.release()
    }

    #[track_caller]
    fn tap(&mut self, name: &str) -> Vec<Vec<u8>> {
        self.tap_at(self.widget(name).touch.unwrap().centre())
    }

    /// Taps keys of the keypad that `widget` has opened. A line end confirms.
    fn type_in(&mut self, widget: &Widget, text: &str) -> Vec<Vec<u8>> {
        let tap = |character| {
            let is_meant = |key| match key {
                Keystroke::Character(plain, _) => plain == character,
                key => key == Keystroke::Confirm && character == '\n',
            };
            let (_, area) = widget
                .keypad
                .iter()
                .find(|(key, _)| is_meant(*key))
                .unwrap();
            self.tap_at(area.centre())
        };
        text.chars().flat_map(tap).collect()
    }

    fn sheets(&self) -> impl Iterator<Item = &Page> {
        self.outline.pages.iter().chain(&self.outline.popups)
    }

    /// The first widget with this name, caption or kind.
    #[track_caller]
    fn widget(&self, name: &str) -> Widget {
        let is_meant = |widget: &&Widget| {
            widget.name.as_deref() == Some(name)
                || widget.captions.first().is_some_and(|words| words == name)
                || widget.kind == name
        };
        self.sheets()
            .flat_map(|page| &page.widgets)
            .find(is_meant)
            .unwrap()
            .clone()
    }

    fn bytes(&self, variable: &str, words: u16) -> Vec<u8> {
        let variable = self
            .outline
            .variables
            .iter()
            .find(|known| known.name == variable);
        self.machine
            .read_variables(variable.unwrap().address, words)
    }

    /// The page register, which has a number of its own for a pop-up.
    fn page(&self) -> u16 {
        u16::from_be_bytes(self.machine.read_variables(0x7000, 1).try_into().unwrap())
    }

    fn word(&self, variable: &str) -> i16 {
        i16::from_be_bytes(self.bytes(variable, 1).try_into().unwrap())
    }

    fn picture(&self) -> RgbImage {
        let picture = self.machine.picture();
        let panel =
            RgbImage::from_raw(picture.width(), picture.height(), picture.rgb().to_vec()).unwrap();
        match self.outline.rotation {
            1 => imageops::rotate270(&panel),
            2 => imageops::rotate180(&panel),
            3 => imageops::rotate90(&panel),
            _ => panel,
        }
    }
}

/// The pixels in which two pictures differ.
fn changes(a: &RgbImage, b: &RgbImage) -> Vec<(i32, i32)> {
    let pairs = a.enumerate_pixels().zip(b.pixels());
    pairs
        .filter(|((_, _, a), b)| a != b)
        .map(|((x, y, _), _)| (x as i32, y as i32))
        .collect()
}

fn holds(area: Rect, (x, y): (i32, i32)) -> bool {
    (area.x..area.x + area.width).contains(&x) && (area.y..area.y + area.height).contains(&y)
}
