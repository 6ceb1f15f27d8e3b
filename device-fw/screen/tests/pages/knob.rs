//! The rotary encoder.

use uarttft_image::second::{
    NONE, Pairs, Record,
    display::DisplayRecord,
    encoder::{self, Action, Clicks, Range, Step},
};

use crate::{
    sample::{IMAGE, bytes_of, set_lists},
    support::{Screen, report},
};

const SELECTION: u16 = 0x1000;
const VALUE: u16 = 0x1001;
const RANGE: Range = Range {
    var: VALUE,
    max: 10,
    min: 0,
    step: 4,
};

/// It reports.
fn item(kind: u8, data: impl Record) -> Vec<u8> {
    let data = bytes_of(|out| data.write(out));
    [&[0x80 | kind, data.len() as u8], data.as_slice()].concat()
}

fn storing(value: u16, page: u16) -> Action {
    let pairs = Pairs::new(&[(VALUE, value)]).unwrap();
    Action { page, pairs }
}

fn screen(items: &[Vec<u8>]) -> Screen {
    let record = DisplayRecord {
        code: encoder::CODE,
        parameters: NONE,
        flag: false,
        payload: &[&SELECTION.to_le_bytes(), items.concat().as_slice()].concat(),
    };
    let (mut image, list) = (IMAGE.clone(), bytes_of(|out| record.write(out).unwrap()));
    set_lists(&mut image, 1, &list, &[]);
    let mut screen = Screen::on_page(&image, 1);
    screen.wait(10);
    screen
}

fn turn(screen: &mut Screen, steps: i16) -> Vec<Vec<u8>> {
    screen.0.turn_knob(steps);
    screen.wait(10)
}

fn push(screen: &mut Screen, milliseconds: u64) -> Vec<Vec<u8>> {
    screen.0.press_knob(true);
    let mut reports = screen.wait(milliseconds);
    screen.0.press_knob(false);
    reports.extend(screen.wait(50));
    reports
}

#[test]
fn turning_selects_an_item_and_pushing_works_it() {
    let step = Step {
        range: RANGE,
        up: 1,
        wrap: 1,
    };
    let screen = &mut screen(&[item(2, step), item(3, RANGE), item(1, storing(99, 2))]);
    for value in [4, 8, 0] {
        assert_eq!(push(screen, 50), [report(VALUE, value)]);
    }

    turn(screen, 1);
    push(screen, 50);
    assert_eq!(turn(screen, 2), [report(VALUE, 8)]);
    assert_eq!(turn(screen, 1), [report(VALUE, 10)]);
    push(screen, 50);

    turn(screen, -2);
    assert_eq!(screen.word(SELECTION), 2);
    assert!(push(screen, 50)[0].starts_with(&report(VALUE, 99)));
    assert_eq!((screen.word(VALUE), screen.0.page()), (99, 2));
}

#[test]
fn clicks_double_clicks_and_long_presses_differ() {
    let clicks = Clicks {
        click: storing(1, NONE),
        double_time: 3,
        double: storing(2, NONE),
        long_time: 10,
        long: storing(3, NONE),
    };
    let screen = &mut screen(&[item(4, clicks)]);
    for (presses, value) in [(&[50][..], 1), (&[50, 50], 2), (&[1100], 3)] {
        let mut reports: Vec<_> = presses.iter().flat_map(|&it| push(screen, it)).collect();
        reports.extend(screen.wait(400));
        assert_eq!((reports.len(), screen.word(VALUE)), (1, value));
    }
}
