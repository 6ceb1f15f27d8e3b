//! A screen to tap and to talk to.

use std::time::Duration;

use uarttft_emulator::Machine;
use uarttft_image::second::{Corners, Display, NONE, Touch, display, touch};
use uarttft_protocol::{Decoded, Decoder, Direction, variable::Framing};

use crate::sample::{IMAGE, bytes_of, display_record, lists, set_lists, touch_record};

// Registers.
pub(crate) const PAGE: u16 = 0x7000;
pub(crate) const VIRTUAL_KEY: u16 = 0x700D;
pub(crate) const LANGUAGE: u16 = 0x703F;

pub(crate) fn area(x1: u16, y1: u16, x2: u16, y2: u16) -> Corners {
    Corners { x1, y1, x2, y2 }
}

/// One without pictures.
pub(crate) fn button(area: Corners, key: u16, page: u16) -> Touch {
    let (idle, pressed) = (NONE, NONE);
    Touch::Button(touch::Button {
        area,
        key,
        idle,
        pressed,
        page,
    })
}

pub(crate) fn shown_on(page: u16) -> Vec<Display> {
    let records = display::records(lists(&IMAGE, page)[0]);
    records.filter_map(|record| record.widget()).collect()
}

pub(crate) fn controls_on(page: u16) -> Vec<Touch> {
    let records = touch::records(lists(&IMAGE, page)[1]);
    records.filter_map(|record| record.widget()).collect()
}

/// The recordings' image, with other widgets on some pages.
pub(crate) fn image_with(pages: &[(u16, &[Display], &[Touch])]) -> Vec<u8> {
    let mut image = IMAGE.clone();
    for &(page, shown, controls) in pages {
        let shown = shown.iter().flat_map(|&it| display_record(it, NONE, false));
        let controls: Vec<_> = controls.iter().flat_map(|&it| touch_record(it)).collect();
        set_lists(&mut image, page, &shown.collect::<Vec<_>>(), &controls);
    }
    image
}

/// The body of a report.
pub(crate) fn report(var: u16, value: u16) -> Vec<u8> {
    [&[0x41][..], &var.to_be_bytes(), &value.to_be_bytes()].concat()
}

/// It checks at its end that no rule of the controller was broken.
pub(crate) struct Screen(pub Machine);

impl Screen {
    pub(crate) fn on_page(image: &[u8], page: u16) -> Self {
        let mut screen = Self(Machine::new(image));
        screen.write(PAGE, &[page]);
        screen
    }

    /// Sends a write, and returns the reports that follow at once.
    pub(crate) fn write(&mut self, var: u16, words: &[u16]) -> Vec<Vec<u8>> {
        let bytes = [var].into_iter().chain(words.iter().copied());
        let bytes: Vec<_> = bytes.flat_map(u16::to_be_bytes).collect();
        let frame = bytes_of(|out| Framing::DEFAULT.write_frame(&[&[0x10], &bytes], out));
        self.0.feed(&frame);
        self.wait(0)
    }

    pub(crate) fn word(&self, var: u16) -> u16 {
        u16::from_be_bytes(self.0.read_variables(var, 1).try_into().unwrap())
    }

    /// Returns the reports.
    pub(crate) fn wait(&mut self, milliseconds: u64) -> Vec<Vec<u8>> {
        self.0.advance(Duration::from_millis(milliseconds));
        let (output, mut reports) = (self.0.take_output(), Vec::new());
        let mut rest = output.as_slice();
        let mut decoder = <Decoder>::new(Direction::FromScreen, Some(Framing::DEFAULT));
        while let Some(found) = decoder.decode(&mut rest) {
            match found {
                Decoded::Frame(frame) if frame.body() == [0x10, 0xFF] => {}
                Decoded::Frame(frame) => reports.push(frame.body().to_vec()),
                other => panic!("the screen sent {other:02X?}"),
            }
        }
        reports
    }

    /// Moves the finger through `points` and lifts it. Returns the reports.
    pub(crate) fn stroke(&mut self, points: &[(u16, u16)]) -> Vec<Vec<u8>> {
        for &(x, y) in points {
            self.0.touch(x, y);
            self.0.advance(Duration::from_millis(20));
        }
        self.0.release();
        self.wait(20)
    }

    pub(crate) fn tap(&mut self, x: u16, y: u16) -> Vec<Vec<u8>> {
        self.stroke(&[(x, y)])
    }

    pub(crate) fn looks_like(&self, other: &Self) -> bool {
        self.0.picture().rgb() == other.0.picture().rgb()
    }

    pub(crate) fn pixels(&self, area: Corners) -> Vec<[u8; 3]> {
        let picture = self.0.picture();
        let points = (area.y1..=area.y2).flat_map(|y| (area.x1..=area.x2).map(move |x| (x, y)));
        points
            .map(|(x, y)| picture.pixel(x.into(), y.into()))
            .collect()
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            assert_eq!(self.0.faults().1, [""; 0]);
        }
    }
}
