//! Pages, pop-ups, hidden widgets and strokes.

use uarttft_emulator::Machine;
use uarttft_image::second::{Corners, NONE, Pairs, Touch, touch::MultiButton};

use crate::{
    sample::{self, IMAGE, change_settings},
    support::{
        LANGUAGE, PAGE, Screen, VIRTUAL_KEY, area, button, controls_on, image_with, report,
        shown_on,
    },
};

fn multi_button(area: Corners, pairs: &[(u16, u16)]) -> Touch {
    Touch::MultiButton(MultiButton {
        area,
        idle: NONE,
        pressed: NONE,
        page: NONE,
        pairs: Pairs::new(pairs).unwrap(),
    })
}

#[test]
fn a_button_wins_over_a_multi_button_listed_before_it() {
    let place = area(0, 0, 99, 99);
    let controls = [multi_button(place, &[(0x100, 1)]), button(place, 5, NONE)];
    let mut screen = Screen::on_page(&image_with(&[(1, &[], &controls)]), 1);
    assert_eq!(screen.tap(50, 50), [report(NONE, 5)]);
}

#[test]
fn a_code_waits_for_a_page_that_has_it_unless_it_is_withdrawn() {
    let mut screen = Screen::on_page(&IMAGE, 1);
    assert!(screen.write(VIRTUAL_KEY, &[7]).is_empty());
    assert_eq!(screen.write(PAGE, &[0]), [report(NONE, 0x15)]);
    assert_eq!(screen.0.page(), 3);

    screen.write(VIRTUAL_KEY, &[7]);
    screen.write(VIRTUAL_KEY, &[0]);
    assert!(screen.write(PAGE, &[0]).is_empty());
}

#[test]
fn a_hidden_widget_that_fires_itself_does_not_stop_the_screen() {
    let endless = multi_button(Corners::hidden(1), &[(VIRTUAL_KEY, 1)]);
    let mut screen = Screen::on_page(&image_with(&[(1, &[], &[endless])]), 1);
    assert!(!screen.write(VIRTUAL_KEY, &[1]).is_empty());
    screen.write(PAGE, &[2]);
    assert_eq!((screen.0.page(), screen.wait(50).len()), (2, 0));
}

#[test]
fn a_finger_from_the_last_page_presses_nothing() {
    let mut screen = Screen::on_page(&IMAGE, 1);
    screen.0.touch(300, 30);
    screen.wait(20);
    screen.write(PAGE, &[0]);
    assert!(screen.stroke(&[(301, 30)]).is_empty());
    assert_eq!(screen.tap(300, 30), [report(NONE, 0x14)]);
}

#[test]
fn a_pop_up_can_take_the_place_of_another() {
    let page = Screen::on_page(&IMAGE, 14);
    let mut screen = Screen::on_page(&IMAGE, 14);
    let (first, second) = (area(130, 80, 349, 189), area(355, 200, 474, 259));
    screen.tap(40, 30);
    assert!(screen.pixels(first) != page.pixels(first));
    screen.tap(180, 160);
    assert_eq!((screen.0.page(), screen.word(PAGE)), (14, 27));
    assert!(screen.pixels(first) == page.pixels(first));
    assert!(screen.pixels(second) != page.pixels(second));
    screen.tap(400, 230);
    assert!(screen.looks_like(&page));
}

#[test]
fn a_language_changes_only_the_pop_up() {
    let Touch::PopupButton(mut opener) = controls_on(14)[0] else {
        panic!()
    };
    (opener.px, opener.py) = (200, 150);
    let label = &shown_on(21)[..1];
    opener.area = area(400, 0, 479, 50);
    let image = image_with(&[(14, label, &[opener.into()]), (26, label, &[])]);
    let mut screen = Screen::on_page(&image, 14);
    screen.tap(450, 20);
    let labels = |screen: &Screen| {
        [area(20, 20, 99, 49), area(220, 170, 299, 199)].map(|area| screen.pixels(area))
    };
    let before = labels(&screen);
    screen.write(LANGUAGE, &[1]);
    let after = labels(&screen);
    assert!(before[0] == after[0] && before[1] != after[1]);
}

#[test]
fn a_turned_image_looks_like_the_upright_one() {
    let picture =
        |name: &str| Machine::new(&sample::read(&format!("variants/{name}.bin"))).picture();
    let upright = picture("plain");
    for name in ["turn1", "turn2", "turn3"] {
        let turned = picture(name);
        let (right, bottom) = (turned.width() - 1, turned.height() - 1);
        for (u, v) in (0..272).flat_map(|u| (0..272).map(move |v| (u, v))) {
            let (x, y) = match name {
                "turn1" => (right - v, u),
                "turn2" => (right - u, bottom - v),
                _ => (v, bottom - u),
            };
            assert_eq!(turned.pixel(x, y), upright.pixel(u, v), "{name}: {u}, {v}");
        }
    }
}

#[test]
fn a_swipe_follows_the_users_directions() {
    let mut image = IMAGE.clone();
    change_settings(&mut image, |settings| settings.rotation = 1);
    let mut screen = Screen::on_page(&image, 18);
    screen.stroke(&[(400, 100), (370, 100), (100, 100)]);
    assert_eq!((screen.wait(300).len(), screen.0.page()), (0, 18));
    // The user's left is the panel's top.
    screen.stroke(&[(200, 250), (200, 220), (200, 100)]);
    assert_eq!(screen.wait(300), [report(NONE, 0x41)]);
    assert_eq!((screen.0.page(), screen.0.rotation()), (19, 1));
}

#[test]
fn a_write_during_a_swipe_shows_when_it_springs_back() {
    let (mut screen, mut still) = (Screen::on_page(&IMAGE, 18), Screen::on_page(&IMAGE, 18));
    for x in [400, 370, 320] {
        screen.0.touch(x, 100);
        screen.wait(20);
    }
    screen.write(0x103, &[1]);
    still.write(0x103, &[1]);
    screen.0.release();
    screen.wait(300);
    assert!(screen.looks_like(&still));
}
