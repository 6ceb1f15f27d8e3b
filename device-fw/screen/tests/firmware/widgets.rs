//! Widgets that overlap, and fingers that outlast what they touch.

use uarttft_emulator::Machine;

use crate::support::{PROJECT, RED, ask, pack, started, wait, write};

const LAYERS: &str = r##"
[[ring]]
x = 240
y = 160
radius = 20
thickness = 6
colour = "#ff0000"

[[button]]
background = "#ff0000"
x = 20
y = 20
width = 10
height = 10

[[page]]
show = "picture home"
bindings = [
  { variable = 0x300, needle = "needle 0" },
  { variable = 0x301, ring = "ring 0" },
  { curve = 0, x = 0, y = 0, width = 100, height = 100 },
  { variable = 0x7005, button = "button 0", step = 1, max = 23 },
]
"##;

fn layered() -> Machine {
    let mut machine = Machine::new(&pack(&format!("{PROJECT}{LAYERS}")));
    machine.take_output();
    write(&mut machine, 0x7000, 1);
    machine
}

#[test]
fn a_later_binding_stays_on_top_when_an_earlier_one_changes() {
    let mut machine = layered();
    for (address, value) in [(0x301, 50), (0x300, 75), (0xC001, 10)] {
        write(&mut machine, address, value);
        let picture = machine.picture();
        assert_eq!(
            [picture.pixel(263, 160), picture.pixel(25, 25)],
            [RED; 2],
            "after {address:04X}"
        );
    }
}

#[test]
fn a_step_button_sets_the_clock() {
    let mut machine = layered();
    machine.touch(25, 25);
    machine.release();
    assert_eq!(wait(&mut machine, 50), [[0x41, 0x70, 0x05, 0, 1]]);
    assert_eq!(ask(&mut machine, &[0x8D])[0][1..6], [0, 1, 1, 1, 0]);
}

#[test]
fn a_press_that_turned_the_panel_off_is_released_when_it_comes_on() {
    let mut machine = started();
    ask(&mut machine, &[0xA2, 0]);
    machine.touch(100, 100);
    assert_eq!(wait(&mut machine, 20), [[0xA2, 0, 0x31]]);
    ask(&mut machine, &[0xBC, 0]);
    machine.release();
    assert!(wait(&mut machine, 100).is_empty());
    ask(&mut machine, &[0xBC, 1]);
    assert_eq!(wait(&mut machine, 20), [[0xA2, 0, 0x30]]);
}

#[test]
fn a_dimmed_panel_lights_up_for_calibration() {
    let mut machine = started();
    write(&mut machine, 0x700E, 1);
    wait(&mut machine, 50);
    assert_eq!(machine.controller().backlight(), 0.0);
    ask(&mut machine, &[0x8B]);
    wait(&mut machine, 50);
    assert!(machine.controller().backlight() > 0.5);
}

#[test]
fn a_command_abandons_a_calibration_and_the_page_comes_back() {
    let mut machine = started();
    ask(&mut machine, &[0xE8, 0]);
    let page = machine.picture();
    assert!(ask(&mut machine, &[0x8B]).is_empty());
    assert_eq!(ask(&mut machine, &[0xBE]), [[0xBE, 0, 0x5A]]);
    assert!(machine.picture().rgb() != page.rgb());
    assert_eq!(ask(&mut machine, &[0xCB, 1]), [[0x8B, 0, 1], [0xCB, 1, 0]]);
    assert!(machine.picture().rgb() == page.rgb());
}

#[test]
fn a_page_that_is_prepared_in_the_hidden_buffer_keeps_its_bar() {
    let mut machine = started();
    write(&mut machine, 0x200, 50);
    for body in [[0x8E, 0], [0x80, 0], [0x8E, 1]] {
        ask(&mut machine, &body);
    }
    assert_eq!(machine.picture().pixel(20, 135), [255; 3]);
}

#[test]
fn a_dragged_slider_keeps_what_shows_through_its_backdrop() {
    let slider = r##"
        [[slider]]
        x = 20
        y = 228
        length = 100
        thickness = 4
        colour = "#fff"
        knob = { background = "#fff", width = 4, height = 4 }
        backdrop = { background = "#000", storage = "keyed", x = 0, y = 190, width = 140, height = 50 }
    "##;
    let mut image = pack(&format!("{PROJECT}{slider}"));
    // Makes the backdrop see-through, as an editor's black would be.
    let solid = [0x20, 0].repeat(140 * 50);
    let at = image
        .windows(solid.len())
        .position(|pixels| pixels == solid)
        .unwrap();
    image[at..][..solid.len()].fill(0);
    let mut machine = Machine::new(&image);
    ask(&mut machine, &[0xE8, 0]);
    ask(&mut machine, &[0x94, 0]);
    machine.touch(70, 230);
    assert_eq!(wait(&mut machine, 20), [[0x94, 0, 50]]);
    assert_eq!(machine.picture().pixel(15, 205), RED);
}
