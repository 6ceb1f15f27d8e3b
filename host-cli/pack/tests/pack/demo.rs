use uarttft_pack::{Opcode, demo};

use crate::*;

#[test]
fn the_demo_packs_without_a_warning_in_under_five_megabytes() {
    let packed = demo().unwrap();
    assert_eq!(packed.warnings, [""; 0]);
    assert!(packed.image.len() < 5_000_000);
}

#[test]
fn every_command_that_takes_an_entry_runs_entry_0() {
    let image = demo().unwrap().image;
    let (catalogue, mut screen) = (Catalogue::of(&image), Screen::new(&image));
    let without = [
        0x8F, 0x9E, 0x8E, 0x8B, 0x86, 0xBA, 0xBC, 0xB9, 0xBD, 0xBE, 0xBF, 0x8C, 0x8D, 0xCA, 0xCB,
        0xCC, 0xCD, 0xCE, 0xCF,
    ];
    for &opcode in Opcode::ALL
        .iter()
        .filter(|opcode| !without.contains(&opcode.0))
    {
        assert!(catalogue.entries_of(opcode).next().is_some(), "{opcode:?}");
        let parameters = match opcode {
            // Only the screen sends this one.
            Opcode::ICON => continue,
            Opcode::MOVE_CURSOR => "01 0001 0001".to_owned(),
            Opcode(0xD0..=0xD3) => "00 A3B1".to_owned(),
            _ => format!(
                "00 {}",
                opcode
                    .body_length()
                    .map_or("31".to_owned(), |length| "09".repeat(length - 2))
            ),
        };
        let reply = screen.run(&format!("raw {:02X} {parameters}", opcode.0));
        assert_eq!((reply[1], reply[3]), (opcode.0, 0), "{reply:02X?}");
    }
}

#[test]
fn each_tab_opens_its_page() {
    let mut screen = Screen::new(&demo().unwrap().image);
    for page in [1, 2, 3, 0] {
        assert_eq!(
            screen.tap(100 + 196 * u16::from(page), 440)[..4],
            [0xAA, 0xA2, page, 0x31]
        );
        assert_eq!(screen.run("read 0x7000 1")[15..17], [0, page]);
    }
}

#[test]
fn the_pump_slider_writes_its_variable() {
    let mut screen = Screen::new(&demo().unwrap().image);
    screen.run("macro plant");
    screen.tap(316 + 432 / 4, 366);
    assert_eq!(screen.run("read 3002 1")[15..17], [0, 25]);
}

#[test]
fn the_ventilation_slider_stays_where_it_was_put() {
    let mut screen = Screen::new(&demo().unwrap().image);
    let track = |screen: &Screen| screen.pixels()[3 * 800 * 329..][3 * 412..3 * 748].to_vec();
    let at_first = track(&screen);
    screen.tap(412 + 336 * 3 / 4, 329);
    let moved = track(&screen);
    screen.tap(296, 440);
    screen.tap(100, 440);
    assert!(moved != at_first && track(&screen) == moved);
}
