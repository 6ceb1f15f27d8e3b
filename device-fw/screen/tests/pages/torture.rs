//! Turns any bytes into a hostile image and hostile use of it. The fuzz target shares this file.

use std::time::Duration;

use uarttft_emulator::{Chip, Machine, NorFlash, Setup};
use uarttft_image::second::{Directory, Field, NONE, Record, display, touch};

use crate::sample::{self, IMAGE, bytes_of, display_record, touch_record};

const PING: &[u8] = b"\xAA\xBE\x46\x15\xE4\x1B\x11\xEE";
const READY: &[u8] = b"\xAA\xBE\x00\x5A\x1E\x41\xE4\x1B\x11\xEE";
const PAGES: u16 = 34;
/// The pages of the keypads and the pop-ups.
const OVERLAYS: [u16; 4] = [22, 24, 26, 27];
/// Where the parameter records are kept.
const PARAMETERS: u16 = 0x2000;

/// Reads as zeros after its end.
pub(crate) struct Dice<'a>(pub &'a [u8]);

impl Dice<'_> {
    fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    fn word(&mut self) -> u16 {
        u16::from_le_bytes([self.byte(), self.byte()])
    }

    fn one_in(&mut self, chances: u8) -> bool {
        self.byte() % chances == 1
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[usize::from(self.byte()) % choices.len()]
    }

    /// Mostly a number that is small, or at the edge of some range.
    fn wild(&mut self) -> u16 {
        match self.byte() % 6 {
            0 => (self.byte() % 8).into(),
            1 => (self.byte() % 130).into(),
            2 => self.word() % 520,
            3 => self.pick(&[0, 0xFF, 0x1FFF, 0x2000, 0x7FFF, 0x8000, 0xFFFE, 0xFFFF]),
            4 => self.pick(&[
                0x7000, 0x7004, 0x7008, 0x700A, 0x700C, 0x700D, 0x703F, 0xC001,
            ]),
            _ => self.word(),
        }
    }

    fn spoil(&mut self, field: Field<'_>) {
        if !self.one_in(7) {
            return;
        }
        let value = self.wild();
        match field {
            Field::U8(field) => *field = value as u8,
            Field::U16(field) => *field = value,
            Field::I16(field) => *field = value as i16,
            Field::I32(field) => *field = i32::from(value) << (value % 17),
            Field::I64(field) => *field = self.pick(&[i64::MIN, i64::MAX, value.into()]),
            Field::Corners(it) => {
                *[&mut it.x1, &mut it.y1, &mut it.x2, &mut it.y2][usize::from(self.byte() % 4)] =
                    value;
            }
            Field::Pairs(pairs) => (pairs.0[0].var, pairs.0[0].value) = (value, self.wild()),
            _ => {}
        }
    }
}

/// Changes some fields of every widget on a page, and adds the widgets of another.
fn spoil_page(image: &mut Vec<u8>, page: u16, guest: u16, dice: &mut Dice<'_>) {
    let (mut shown, mut controls) = (Vec::new(), Vec::new());
    for [display, touch] in [page, guest].map(|page| sample::lists(&IMAGE, page)) {
        for mut widget in display::records(display)
            .filter_map(|it| it.widget())
            .take(6)
        {
            widget.fields(&mut |_, field| dice.spoil(field));
            let parameters = if dice.one_in(8) { PARAMETERS } else { NONE };
            shown.extend(display_record(widget, parameters, dice.one_in(3)));
        }
        for mut widget in touch::records(touch).filter_map(|it| it.widget()) {
            if page == guest && !dice.one_in(4) {
                controls.extend(touch_record(widget));
                continue;
            }
            widget.fields(&mut |_, field| dice.spoil(field));
            controls.extend(touch_record(widget));
        }
    }
    sample::set_lists(image, page, &shown, &controls);
}

/// Overwrites bytes of the directory and of the tables that it points to.
fn spoil_tables(image: &mut [u8], dice: &mut Dice<'_>) {
    let it = Directory::read(&mut &*image).unwrap();
    let tables = [
        it.pages,
        it.fonts,
        it.sounds,
        it.backgrounds,
        it.animations,
        it.languages,
    ];
    let mut regions = tables
        .map(|table| (table.address, 12 * table.count))
        .to_vec();
    regions.extend([
        (0, 0x58),
        (it.icons.address, 1500),
        (it.icons.address, 1500),
    ]);
    for _ in 0..dice.byte() % 64 {
        let (start, length) = dice.pick(&regions);
        image[(start + u32::from(dice.word()) % length) as usize] = dice.wild() as u8;
    }
}

/// A damaged image, and the page of it that is most worth a visit.
pub(crate) fn corrupt(dice: &mut Dice<'_>) -> (Vec<u8>, u16) {
    let mut image = IMAGE.clone();
    let page = dice.word() % PAGES;
    let guest = dice.pick(&[0, 5, 7, 13, 14, 16, 18, 8, 12, 28]);
    spoil_page(&mut image, page, guest, dice);
    let overlay = dice.pick(&OVERLAYS);
    spoil_page(&mut image, overlay, overlay, dice);
    if dice.one_in(3) {
        spoil_tables(&mut image, dice);
    }
    sample::change_settings(&mut image, |settings| {
        (settings.first_page, settings.rotation) = (page, dice.byte() % 4);
        settings.depth = dice.one_in(5).into();
        if dice.one_in(8) {
            (settings.width, settings.height) = (dice.wild(), dice.wild());
        }
    });
    (image, page)
}

/// A record of a real widget with some fields changed, as a host would write it to a parameter address.
fn parameter_record(dice: &mut Dice<'_>, page: u16) -> Vec<u8> {
    let records = display::records(sample::lists(&IMAGE, page)[0]);
    let widgets: Vec<_> = records.filter_map(|record| record.widget()).collect();
    if widgets.is_empty() || dice.one_in(3) {
        return (0..64).map(|_| dice.byte()).collect();
    }
    let mut widget = dice.pick(&widgets);
    widget.fields(&mut |_, field| dice.spoil(field));
    let payload = bytes_of(|out| widget.write(out));
    [&[payload.len() as u8], payload.as_slice(), &[0]].concat()
}

fn step(machine: &mut Machine, page: u16, dice: &mut Dice<'_>) {
    let mut write = |var: u16, value: u16| machine.write_variables(var, &value.to_be_bytes());
    match dice.byte() % 16 {
        0 => write(0x7000, dice.pick(&[page, page, 13, 14, 18, 99])),
        1 => write(dice.wild(), dice.wild()),
        2 | 3 => write(
            u16::from_be_bytes([dice.byte() % 13, dice.byte() % 6]),
            dice.wild(),
        ),
        4 => machine.write_variables(PARAMETERS, &parameter_record(dice, page)),
        5..=8 => {
            machine.touch(dice.word() % 420, dice.word() % 250);
            machine.advance(Duration::from_millis(10));
            machine.release();
        }
        9..=12 => machine.touch(dice.word() % 500, dice.word() % 290),
        13 => machine.touch(dice.wild(), dice.wild()),
        14 => machine.release(),
        _ => machine.advance(Duration::from_millis(dice.byte().into())),
    }
    machine.advance(Duration::from_millis(10));
}

/// Panics if the firmware does, restarts, breaks a rule of the controller or the flash, or stops answering.
pub(crate) fn torture(image: &[u8], page: u16, dice: &mut Dice<'_>) {
    let mut setup = Setup::default();
    setup.chip = Some(dice.pick(&[Chip::Lt7689, Chip::Lt7689, Chip::Lt7689, Chip::Lt7381]));
    let mut machine = Machine::with_setup(NorFlash::with_image(image), setup);
    // A wait that the firmware leaves out is then a fault.
    machine.controller().set_busy_polls(2);
    // No widget writes to the last word, and a restart clears it.
    machine.write_variables(0x71FF, b"up");
    while !dice.0.is_empty() {
        step(&mut machine, page, dice);
    }
    machine.take_output();
    machine.feed(PING);
    machine.advance(Duration::from_millis(20));
    let output = machine.take_output();
    assert!(output.windows(READY.len()).any(|bytes| bytes == READY));
    assert_eq!(machine.faults().1, [""; 0]);
    assert_ne!(machine.read_variables(0x71FF, 1), [0, 0], "it restarted");
}
