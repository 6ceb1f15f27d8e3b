//! Where we are better than the vendor's firmware, and what we add to it.

use uarttft_emulator::{Chip, Machine, NorFlash, Setup};
use uarttft_image::second::{Display, Encoding, NONE, Settings};
use uarttft_protocol::{checksum, command};

use crate::{
    sample::{self, IMAGE, bytes_of, change_settings},
    support::{PAGE, Screen, area, image_with, report, shown_on},
};

/// Asserts that a write to an open page looks at once as if the page had opened after it.
fn assert_follows(page: u16, var: u16, words: &[u16]) {
    let (mut live, mut fresh) = (Screen::on_page(&IMAGE, page), Screen::on_page(&IMAGE, 0));
    let before = live.0.picture();
    live.write(var, words);
    fresh.write(var, words);
    fresh.write(PAGE, &[page]);
    assert!(live.0.picture().rgb() != before.rgb(), "page {page}");
    assert!(live.looks_like(&fresh), "page {page}");
}

#[test]
fn a_write_shows_at_once() {
    assert_follows(2, 0x200, &[7]);
    assert_follows(3, 0x200, &[7]);
    assert_follows(4, 0x300, &[0x4100]);
    assert_follows(6, 0x500, &[70]);
    assert_follows(7, 0x500, &[100, 50, 1000, 1000, 100]);
    assert_follows(9, 0x700, &[0x4100]);
}

#[test]
fn a_menu_follows_the_host() {
    assert_follows(16, 0xC00, &[30]);
}

#[test]
fn a_write_that_changes_nothing_draws_nothing() {
    let mut screen = Screen::on_page(&IMAGE, 2);
    let before = screen.0.bus_bytes();
    screen.write(0x200, &[screen.word(0x200)]);
    screen.write(0x3000, &[1]);
    assert_eq!(screen.0.bus_bytes(), before);
}

#[test]
fn keyed_digits_and_animations_show() {
    let bare = Screen::on_page(&image_with(&[(33, &[], &[])]), 33);
    let mut screen = Screen::on_page(&IMAGE, 33);
    let (digits, animation) = (area(100, 30, 150, 49), area(20, 20, 59, 59));
    assert!(screen.pixels(digits) != bare.pixels(digits));
    screen.write(0x600, &[1]);
    screen.wait(250);
    assert!(screen.pixels(animation) != bare.pixels(animation));
}

#[test]
fn an_analogue_clock_does_not_disturb_needles() {
    let mut screen = Screen::on_page(&IMAGE, 30);
    screen.write(PAGE, &[12]);
    assert!(screen.looks_like(&Screen::on_page(&IMAGE, 12)));
}

#[test]
fn curves_stay_under_a_pop_up() {
    let image = image_with(&[(14, &shown_on(10), &crate::support::controls_on(14))]);
    let mut screen = Screen::on_page(&image, 14);
    screen.tap(40, 30);
    let before = screen.0.picture();
    screen.write(0xC003, &[10, 20, 90, 70]);
    screen.wait(50);
    assert!(screen.0.picture().rgb() == before.rgb());
}

#[test]
fn a_widget_that_makes_no_sense_is_skipped() {
    let mut widgets = shown_on(2);
    let good = Screen::on_page(&image_with(&[(2, &widgets[1..], &[])]), 2);
    let Display::Number(number) = &mut widgets[0] else {
        panic!()
    };
    number.font = 99;
    assert!(Screen::on_page(&image_with(&[(2, &widgets, &[])]), 2).looks_like(&good));
}

#[test]
fn a_text_ends_at_zero_even_in_a_font_that_starts_there() {
    let Display::ScrollingText(mut text) = shown_on(28)[1] else {
        panic!()
    };
    // Font 1 says that its codes run from 0 to 0.
    let ascii = image_with(&[(28, &[text.into()], &[])]);
    (text.encoding, text.var) = (Encoding::Utf16 as u8, 0x1000);
    let mut screen = Screen::on_page(&image_with(&[(28, &[text.into()], &[])]), 28);
    screen.write(0x1000, &b"Short".map(u16::from));
    assert!(screen.looks_like(&Screen::on_page(&ascii, 28)));
}

#[test]
fn a_press_beeps_for_50_ms_if_the_image_asks() {
    let mut image = IMAGE.clone();
    for option in [0, Settings::BEEP] {
        change_settings(&mut image, |it| {
            it.options = it.options & !Settings::BEEP | option
        });
        let mut screen = Screen::on_page(&image, 0);
        screen.0.touch(300, 30);
        screen.wait(50);
        assert_eq!(screen.0.is_beeping(), option != 0);
        screen.wait(10);
        assert!(!screen.0.is_beeping());
    }
}

#[test]
fn an_image_that_must_not_run_leaves_the_screen_answering() {
    for name in ["variants/bad-check.bin", "variants/old-editor.bin"] {
        let mut machine = Machine::new(&sample::read(name));
        machine.take_output();
        machine.feed(&bytes_of(|out| command::write_frame(&[&[0xBE]], out)));
        assert!(machine.take_output().starts_with(b"\xAA\xBE\x00\x5A"));
        assert_eq!(machine.baud_rate(), 115_200);
        let picture = machine.picture();
        assert!(picture.rgb().chunks(3).any(|pixel| pixel == [255; 3]));
    }
}

#[test]
fn a_modbus_client_takes_the_line_by_speaking() {
    let with_crc = |body: &[u8]| [body, &checksum::modbus(body).to_le_bytes()].concat();
    let mut screen = Screen::on_page(&IMAGE, 0);
    assert_eq!(screen.tap(300, 30), [report(NONE, 0x14)]);

    screen.0.feed(&with_crc(&[1, 3, 0x02, 0x00, 0, 1]));
    screen.0.advance(std::time::Duration::from_millis(10));
    assert_eq!(screen.0.take_output(), with_crc(&[1, 3, 2, 0x04, 0xD2]));
    assert_eq!(screen.tap(300, 30), [[0; 0]; 0]);

    screen.write(0x100, &[1]);
    assert_eq!(screen.tap(300, 30), [report(NONE, 0x14)]);
}

#[test]
fn a_page_sound_plays_until_the_page_closes() {
    let mut screen = Screen::on_page(&IMAGE, 21);
    screen.wait(200);
    assert!(screen.0.take_audio().iter().any(|&sample| sample != 0));
    screen.write(PAGE, &[0]);
    screen.0.take_audio();
    screen.wait(200);
    assert!(screen.0.take_audio().is_empty());
}

#[test]
fn without_acknowledgements_a_write_shows_at_the_next_tick() {
    let mut image = IMAGE.clone();
    change_settings(&mut image, |settings| settings.link |= Settings::NO_ACK);
    let (mut silent, mut usual) = (Screen::on_page(&image, 2), Screen::on_page(&IMAGE, 2));
    for screen in [&mut silent, &mut usual] {
        screen.write(0x200, &[7]);
        screen.wait(10);
    }
    assert!(silent.looks_like(&usual));
}

#[test]
fn a_chip_with_little_memory_and_no_flash_port_shows_the_same() {
    let image = sample::read("charger/charger.bin");
    let mut screens = [Chip::Lt7689, Chip::Lt7381].map(|chip| {
        let mut setup = Setup::default();
        setup.chip = Some(chip);
        Screen(Machine::with_setup(NorFlash::with_image(&image), setup))
    });
    // A pop-up, the gauges, and the settings with a keypad.
    for (page, tap) in [(0, (660, 150)), (1, (658, 149)), (3, (650, 170))] {
        for screen in &mut screens {
            screen.write(PAGE, &[page]);
            screen.tap(tap.0, tap.1);
        }
        assert!(screens[0].looks_like(&screens[1]), "page {page}");
    }
}
