//! Touches that must not work the control under them.

use crate::support::{ask, screen_of, tap, wait, write};

const AREA_AND_SWIPE: &str = r##"
    panel = { preset = "320x240" }
    area = [{ x = 10, y = 10, width = 300, height = 100, run = "increment 0" }]
    swipe = [{ left = "backlight 3" }]
"##;
const PRESSED: [u8; 3] = [0xA2, 0, 0x31];
const RELEASED: [u8; 3] = [0xA2, 0, 0x30];

#[test]
fn the_touch_that_ends_dimming_does_nothing_else() {
    let mut machine = screen_of(AREA_AND_SWIPE);
    ask(&mut machine, &[0xA2, 0]);
    write(&mut machine, 0x7010, 2);
    write(&mut machine, 0x700E, 1);
    wait(&mut machine, 2100);
    assert_eq!(machine.controller().backlight(), 0.0);
    machine.touch(50, 50);
    assert!(wait(&mut machine, 500).is_empty());
    assert!(machine.controller().backlight() > 0.5);
    machine.release();
    assert!(wait(&mut machine, 50).is_empty());
    assert_eq!(tap(&mut machine, 50, 50), [PRESSED, RELEASED]);
}

#[test]
fn a_swipe_cancels_the_release_of_a_button() {
    let mut machine = screen_of(AREA_AND_SWIPE);
    ask(&mut machine, &[0xA2, 0]);
    ask(&mut machine, &[0xC9, 0]);
    machine.touch(280, 50);
    machine.touch(30, 50);
    machine.release();
    assert_eq!(wait(&mut machine, 100), [&PRESSED[..], &[0xC9, 0, 2, 0]]);
    assert_eq!(ask(&mut machine, &[0xCD, 0]), [[0xCD, 0, 0]]);

    ask(&mut machine, &[0xC9, 0]);
    assert_eq!(tap(&mut machine, 50, 50), [PRESSED, RELEASED]);
    assert_eq!(ask(&mut machine, &[0xCD, 0]), [[0xCD, 1, 0]]);
}

#[test]
fn the_control_past_the_fortieth_is_refused() {
    let areas: String = (0..41)
        .map(|n| format!("{{ x = {}, width = 7, height = 40 }},", 7 * n))
        .collect();
    let mut machine = screen_of(&format!(
        r##"panel = {{ preset = "320x240" }}
        area = [{areas}]
        picture = [{{ background = "#00f" }}]
        page = [{{ show = "picture 0", bindings = [{{ button = "area 0", value = 1 }}] }}]"##
    ));
    ask(&mut machine, &[0x80, 0]);
    for nn in 1..40 {
        assert_eq!(ask(&mut machine, &[0xA2, nn]), [[0xA2, nn, 0]]);
    }
    assert_eq!(ask(&mut machine, &[0xA2, 40]), [[0xA2, 40, 3]]);
}
