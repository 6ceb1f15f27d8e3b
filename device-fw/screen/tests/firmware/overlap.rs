//! Widgets that lie on each other do not spoil each other.

use uarttft_emulator::Machine;

use crate::support::{BLUE, RED, ask, count, screen_of, tap, wait, write};

const GREEN: [u8; 3] = [0, 255, 0];
/// Where the caption is, as left, top, width and height.
const CAPTION: [u16; 4] = [70, 90, 180, 30];

const WIDGETS: &str = r##"
    panel = { preset = "320x240" }
    picture = [{ name = "home", background = "#00f" }]
    font = [{ name = "f", size = 20 }]
    text = [{ font = "f", x = 70, y = 90, width = 180, align = "centre", colour = "#f00" }]
    button = [{ x = 60, y = 80, width = 200, height = 60, background = "#0f0" }]
    bar = [{ x = 60, y = 80, length = 200, thickness = 59, colour = "#0f0", track = "#000" }]
    slider = [{ x = 60, y = 90, length = 200, thickness = 30, colour = "#0f0", track = "#0f0", knob = { background = "#0f0", width = 4, height = 4 }, backdrop = { background = "#0f0", x = 50, y = 80, width = 220, height = 60 } }]
    variable = [{ address = 1, initial = 88 }]
    macro = [{ run = [] }, { run = ["picture home", "button 0"] }]
"##;

fn page(show: &str, bindings: &str) -> Machine {
    let mut machine = screen_of(&format!(
        "{WIDGETS}\nlink = {{ start_page = \"p\" }}\npage = [{{ name = \"p\", show = \"{show}\", bindings = [{bindings}] }}]"
    ));
    wait(&mut machine, 20);
    machine
}

const READOUT: &str = r#"{ variable = 1, number = "text 0" }"#;

#[track_caller]
fn assert_caption_without_a_hole(machine: &Machine) {
    assert!(count(machine, CAPTION, RED) > 20, "the caption is gone");
    assert_eq!(count(machine, CAPTION, BLUE), 0, "the background shows");
}

#[test]
fn a_bound_caption_outlasts_a_tap_and_changes_without_a_hole() {
    let bound_button = format!(r#"{{ button = "button 0", value = 1 }}, {READOUT}"#);
    for (show, bindings) in [
        ("picture home", bound_button.as_str()),
        ("macro 1", READOUT),
    ] {
        let mut machine = page(show, bindings);
        assert_caption_without_a_hole(&machine);
        let before = machine.picture();
        tap(&mut machine, 100, 100);
        assert!(machine.picture().rgb() == before.rgb());

        write(&mut machine, 1, 12345);
        assert_caption_without_a_hole(&machine);
        write(&mut machine, 1, 88);
        assert!(machine.picture().rgb() == before.rgb());
    }
}

#[test]
fn a_hosts_caption_outlasts_a_tap() {
    let mut machine = screen_of(WIDGETS);
    for body in [&b"\x80\0"[..], b"\xA0\0", b"\xC0\0Start"] {
        ask(&mut machine, body);
    }
    let before = machine.picture();
    machine.touch(100, 100);
    wait(&mut machine, 20);
    assert_ne!(machine.picture().pixel(62, 82), GREEN, "it looks pressed");
    machine.release();
    assert_eq!(wait(&mut machine, 20), [[0xA0, 0, 0x30]]);
    assert!(machine.picture().rgb() == before.rgb());
}

#[test]
fn a_readout_on_its_step_button_follows_it() {
    let mut machine = page(
        "picture home",
        &format!(r#"{{ variable = 1, button = "button 0", step = 1 }}, {READOUT}"#),
    );
    tap(&mut machine, 100, 100);
    let mut expected = page("macro 1", READOUT);
    write(&mut expected, 1, 89);
    assert!(machine.picture().rgb() == expected.picture().rgb());
}

#[test]
fn a_readout_on_a_bar_shows_the_bar_behind_it() {
    let mut machine = page(
        "picture home",
        &format!(r#"{{ variable = 2, bar = "bar 0" }}, {READOUT}"#),
    );
    for (variable, value) in [(2, 100), (1, 7777), (2, 50), (1, 8)] {
        write(&mut machine, variable, value);
        assert_caption_without_a_hole(&machine);
    }
    let picture = machine.picture();
    assert_eq!(
        [picture.pixel(80, 100), picture.pixel(240, 100)],
        [GREEN, [0; 3]]
    );
}

#[test]
fn a_readout_stays_on_a_slider_that_is_dragged() {
    let mut machine = page(
        "picture home",
        &format!(r#"{{ variable = 2, slider = "slider 0" }}, {READOUT}"#),
    );
    for x in [100, 150, 200] {
        machine.touch(x, 100);
        wait(&mut machine, 20);
        assert!(count(&machine, CAPTION, RED) > 20);
    }
}
