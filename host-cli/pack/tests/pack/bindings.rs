//! Variables on a page, from the project to the pixels and back to the wire.

use crate::*;

const WIDGETS: &str = r##"
link = { start_page = 0 }
picture = [{ name = "p", background = "#000" }]
area = [{ name = "key", width = 9, height = 9 }]
bar = [{ name = "b", y = 100, length = 100, thickness = 1, colour = "#f00", track = "#000" }]
font = [{ name = "digits", ascii = false, characters = "0123456789" }]
text = [{ name = "t", font = "digits" }]
number = [{ name = "n", y = 200 }]
qr = [{ name = "q" }]
keypad = [{ name = "k", rows = "5 enter", y = 300, width = 200, height = 50, text_x = 300, text_y = 400 }]
"##;

fn project(variable: &str, binding: &str) -> String {
    format!(
        "{WIDGETS}variable = [{{ name = 'v', {variable} }}, {{ name = 'next', initial = 77 }}]
        page = [{{ show = 'p', bindings = [{{ variable = 'v', {binding} }}] }}]\n{PANEL}"
    )
}

fn screen(variable: &str, binding: &str) -> Screen {
    Screen::new(&packed(&project(variable, binding), &[]).0)
}

fn lit(screen: &Screen) -> usize {
    screen
        .pixels()
        .chunks(3)
        .filter(|pixel| *pixel != [0; 3])
        .count()
}

#[test]
fn a_widget_that_would_misread_its_variable_or_overwrite_the_next_is_refused() {
    for (variable, binding, words) in [
        (
            "type = 'i32'",
            "button = 'key', value = 5",
            "one whole word",
        ),
        (
            "type = 'high-u8'",
            "button = 'key', value = 1",
            "one whole word",
        ),
        (
            "type = 'u32'",
            "bit = 0, on = { background = '#fff' }",
            "one whole word",
        ),
        (
            "initial = 1",
            "button = 'key', step = 1, type = 'i32'",
            "takes 2 words",
        ),
        (
            "words = 8, encoding = 'utf-16'",
            "qr = 'q'",
            "text in bytes",
        ),
        ("type = 'i16'", "number = 't'", "cannot show '-'"),
        (
            "type = 'u16'",
            "number = 't', decimals = 1",
            "cannot show '.'",
        ),
    ] {
        assert_says(refusal(&project(variable, binding), &[]), &[words]);
    }
    let small = "[[filled-rectangle]]\nname = 'r'\nwidth = 9\nheight = 9\ncolour = '#fff'\n[[page]]\nshow = 'r'";
    assert_says(refusal(small, &[]), &["does not fill the screen"]);
}

#[test]
fn a_bar_reads_its_word_as_the_variables_type_says() {
    assert_eq!(
        lit(&screen("type = 'u16', initial = 40000", "bar = 'b'")),
        101
    );
    assert_eq!(lit(&screen("type = 'i16', initial = -5", "bar = 'b'")), 1);
}

#[test]
fn a_digit_set_shows_a_negative_number_with_a_sign() {
    let mut screen = screen("initial = 55", "number = 'n'");
    let digits = lit(&screen);
    screen.run("set i16 v -55");
    assert!(digits > 0 && lit(&screen) > digits);
}

#[test]
fn a_keypad_keeps_to_a_limit_of_zero_and_takes_its_text_away_with_it() {
    for (limits, report) in [
        ("max = 0", None),
        ("min = 1", Some(&[0x41, 0, 0, 0, 5][..])),
    ] {
        let mut screen = screen("initial = 0", &format!("keypad = 'k', {limits}"));
        screen.tap(50, 325);
        assert_eq!(screen.tap(150, 325).get(3..8), report);
        screen.run("remove-keypad k");
        assert_eq!(lit(&screen), 0);
    }
}

#[test]
fn text_by_name_keeps_to_its_variables_length_and_encoding() {
    let body = |screen: &Screen, line| {
        let frame = screen.dialect.parse_line(line)?.frames()[0].clone();
        Ok::<_, uarttft_protocol::text::Mistake>(frame[3..frame.len() - 2].to_vec())
    };
    let narrow = screen("words = 2", "bar = 'b'");
    assert_eq!(body(&narrow, "set text v abcd").unwrap(), b"\x10\0\0abcd");
    assert_eq!(body(&narrow, "get text v").unwrap(), [3, 0, 0, 0, 2]);
    assert_says(
        body(&narrow, "set text v abcde").unwrap_err(),
        &["5 bytes", "holds 4"],
    );
    let wide = screen("words = 4, encoding = 'utf-16'", "bar = 'b'");
    assert_eq!(body(&wide, "set text v Yo").unwrap(), b"\x10\0\0\0Y\0o\0\0");
}
