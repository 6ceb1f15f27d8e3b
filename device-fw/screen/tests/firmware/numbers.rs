//! A number is shown whole, with its sign, or visibly not at all.

use crate::support::{RED, ask, count, screen_of, write};

const FIELDS: &str = r##"
    panel = { preset = "320x240" }
    link = { start_page = "p" }
    picture = [{ name = "home", background = "#00f" }]
    font = [{ name = "f", size = 24 }]
    text = [{ font = "f", x = 20, y = 20, width = 64 }]
    number = [{ x = 20, y = 80, colour = "#f00" }, { x = 280, y = 180, colour = "#f00" }]
    picture-number = [{ x = 20, y = 130, digits = "red" }]
    digits = [{ name = "red", colour = "#f00" }]
    variable = [{ name = "v", address = 1, type = "i16" }]
    page = [{ name = "p", show = "picture home", bindings = [{ variable = "v", number = "number 0" }] }]
"##;

fn shown(field: [u8; 2], text: &str) -> Vec<u8> {
    let mut machine = screen_of(FIELDS);
    let reply = ask(&mut machine, &[&field, text.as_bytes()].concat());
    assert_eq!(reply, [[field[0], field[1], 0]]);
    machine.picture().rgb().to_vec()
}

#[test]
fn a_number_that_its_field_would_cut_shows_as_hashes() {
    let text = |text| shown([0xC0, 0], text);
    assert!(text("12345") == text("#####"));
    assert!(text("T 12.345 W") == text("T ###### #"));
    assert!(text("1234") != text("####"));
    assert!(text("12 litres") != text("## litres"));
}

#[test]
fn a_number_that_the_screen_would_cut_shows_as_dashes() {
    let number = |text| shown([0x90, 1], text);
    assert!(number("123456") == number("987654"));
    assert!(number("1") != number("9"));
}

#[test]
fn a_digit_set_draws_a_minus_in_its_own_colour() {
    // A one-byte red has three bits.
    for (opcode, top, red) in [(0x90, 80, [231, 0, 0]), (0x91, 130, RED)] {
        let mut machine = screen_of(FIELDS);
        let mut ink = |text: &[u8]| {
            ask(&mut machine, &[&[opcode, 0], text].concat());
            count(&machine, [0, top, 200, 45], red)
        };
        let minus = ink(b"-5") - ink(b"5");
        assert!(minus > 10, "{opcode:02X}");
        assert_eq!(
            ink(b"-123") - ink(b"123"),
            minus,
            "a comma follows the sign"
        );
    }
}

#[test]
fn a_bound_digit_set_goes_below_zero() {
    let mut machine = screen_of(FIELDS);
    write(&mut machine, 1, -5_i16 as u16);
    assert!(machine.picture().rgb() == shown([0x90, 0], "-5"));
}
