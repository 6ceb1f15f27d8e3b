//! Keypads and menus.

use uarttft_image::second::{Pairs, Touch, touch::MultiButton};

use crate::{
    sample::IMAGE,
    support::{LANGUAGE, PAGE, Screen, area, controls_on, image_with, report},
};

/// Taps the keys of the recordings' keyboard. Capitals stand for the lower row.
fn type_keys(screen: &mut Screen, keys: &str) -> Vec<Vec<u8>> {
    // Escape, OK, delete, capitals, Latin, clear, previous, next.
    let place = |key| "abchino1EODCLXPN".find(key).unwrap() as u16;
    let taps = keys.chars().map(place);
    taps.flat_map(|key| screen.tap(100 + key % 8 * 39, 188 + key / 8 * 36))
        .collect()
}

fn tap_candidate(screen: &mut Screen, place: u16) {
    screen.tap(263 + 14 * place, 152);
}

#[test]
fn pinyin_offers_characters_in_the_order_of_gb2312() {
    let mut screen = Screen::on_page(&IMAGE, 13);
    screen.tap(50, 115);
    // "ni" starts at C4DDh.
    type_keys(&mut screen, "nhDi");
    tap_candidate(&mut screen, 6);
    type_keys(&mut screen, "niNPN");
    tap_candidate(&mut screen, 1);
    type_keys(&mut screen, "ni");
    tap_candidate(&mut screen, 0);
    let reports = type_keys(&mut screen, "DLaO");
    assert_eq!(reports, [b"\x41\x0A\x30\xC4\xE3\xC4\xE6a\x00"]);
}

#[test]
fn an_empty_text_reports_nothing_in_ascii_and_a_zero_in_chinese() {
    let mut screen = Screen::on_page(&IMAGE, 13);
    screen.tap(50, 80);
    assert_eq!(type_keys(&mut screen, "XO"), [[0x41, 0x0A, 0x10]]);
    screen.tap(50, 115);
    assert_eq!(type_keys(&mut screen, "O"), [report(0xA30, 0)]);
}

#[test]
fn a_keypad_outlasts_a_change_of_language() {
    let mut screen = Screen::on_page(&IMAGE, 13);
    screen.tap(200, 80);
    type_keys(&mut screen, "a");
    screen.write(LANGUAGE, &[1]);
    assert_eq!(type_keys(&mut screen, "CbO"), [report(0xA20, 0x6142)]);
}

#[test]
fn a_keypad_that_sticks_out_of_a_pop_up_leaves_nothing_behind() {
    let Touch::AsciiEntry(entry) = controls_on(13)[2] else {
        panic!()
    };
    let mut screen = Screen::on_page(&image_with(&[(26, &[], &[entry.into()])]), 14);
    screen.tap(120, 30);
    let popup = screen.0.picture();
    screen.tap(180, 160);
    assert!(screen.0.picture().rgb() != popup.rgb());
    type_keys(&mut screen, "aE");
    assert!(screen.0.picture().rgb() == popup.rgb());
    assert_eq!(screen.word(PAGE), 26);
}

#[test]
fn menus_wrap_or_stop_at_their_ends() {
    let mut screen = Screen::on_page(&IMAGE, 16);
    // From 20, three items of 24 pixels back.
    assert_eq!(screen.stroke(&[(60, 70), (60, 140)]), [report(0xC00, 35)]);
    assert_eq!(screen.stroke(&[(210, 90), (300, 90)]), [report(0xC01, 10)]);
    assert_eq!(screen.stroke(&[(300, 90), (215, 90)]), [report(0xC01, 20)]);
}

#[test]
fn menus_set_the_clock_and_know_the_length_of_the_month() {
    let [Touch::Menu(mut day), Touch::Menu(mut month)] = controls_on(16)[..] else {
        panic!()
    };
    (day.var, day.min, day.max, day.step) = (0x7004, 26, 31, 1);
    (month.var, month.min, month.max, month.step) = (0x7003, 1, 6, 1);
    let commit = MultiButton {
        area: area(400, 200, 479, 271),
        idle: 96,
        pressed: 97,
        page: 0,
        pairs: Pairs::new(&[(0x7008, 1)]).unwrap(),
    };
    let image = image_with(&[(16, &[], &[day.into(), month.into(), commit.into()])]);
    let mut screen = Screen::on_page(&image, 0);
    screen.write(0x7002, &[24, 1, 31, 12, 0, 0]);
    screen.write(PAGE, &[16]);

    assert_eq!(screen.stroke(&[(260, 90), (220, 90)]), [report(0x7003, 2)]);
    // February 2024 ends on the 29th, after which the menu starts again.
    assert_eq!(screen.stroke(&[(60, 100), (60, 76)]), [report(0x7004, 26)]);
    screen.tap(450, 250);
    let clock = screen.0.read_variables(0x7002, 4);
    assert_eq!(clock, [0, 24, 0, 2, 0, 26, 0, 12]);
}
