//! What a page project does when nobody touches the screen.

use std::time::Duration;

use uarttft_emulator::Machine;
use uarttft_pack::{Options, pack_sources};

const PROJECT: &str = "
project = { format = 2 }
panel = { width = 160, height = 120 }
settings = { idle = { after = 5, page = 'asleep', variable = 'is_idle' } }
variables = { is_idle = { address = 0x100, type = 'bool' } }
page = [
    { name = 'home', widgets = [{ button = 'A', key = 1, at = [0, 0, 160, 60] }] },
    { name = 'asleep', widgets = [{ button = 'B', key = 2, at = [0, 0, 160, 60] }] },
    { name = 'alarm', widgets = [{ button = 'C', key = 3, at = [0, 0, 160, 60] }] },
]";

const IDLE: [u8; 5] = [0x41, 0x01, 0x00, 0, 1];
const AWAKE: [u8; 5] = [0x41, 0x01, 0x00, 0, 0];

fn key(value: u8) -> [u8; 5] {
    [0x41, 0xFF, 0xFF, 0, value]
}

fn started() -> Machine {
    let sources = [("screen.toml", PROJECT.as_bytes())];
    Machine::new(&pack_sources(&sources, Options::default()).unwrap().image)
}

/// The bodies of the reports that come in that time. Each frame has ten bytes.
fn wait(machine: &mut Machine, milliseconds: u64) -> Vec<[u8; 5]> {
    machine.advance(Duration::from_millis(milliseconds));
    let body = |frame: &[u8]| frame[3..8].try_into().unwrap();
    machine.take_output().chunks(10).map(body).collect()
}

fn tap(machine: &mut Machine, x: u16, y: u16) -> Vec<[u8; 5]> {
    machine.touch(x, y);
    machine.advance(Duration::from_millis(200));
    machine.release();
    wait(machine, 100)
}

#[test]
fn any_touch_puts_the_idle_page_off_and_a_write_does_not() {
    let mut machine = started();
    assert!(wait(&mut machine, 4000).is_empty());
    assert!(tap(&mut machine, 80, 100).is_empty());
    assert!(wait(&mut machine, 4000).is_empty());
    machine.write_variables(0x200, &[0, 1]);
    assert_eq!((wait(&mut machine, 1500), machine.page()), (vec![IDLE], 1));
    assert!(wait(&mut machine, 10_000).is_empty());
}

#[test]
fn the_touch_that_wakes_only_returns_to_the_page_before() {
    let mut machine = started();
    assert_eq!(wait(&mut machine, 6000), [IDLE]);
    assert_eq!(
        (tap(&mut machine, 80, 30), machine.page()),
        (vec![AWAKE], 0)
    );
    assert_eq!(tap(&mut machine, 80, 30), [key(1)]);
}

#[test]
fn a_page_that_the_host_opens_meanwhile_stays_and_gets_the_touch() {
    let mut machine = started();
    assert_eq!(wait(&mut machine, 6000), [IDLE]);
    machine.write_variables(0x7000, &[0, 2]);
    assert!(wait(&mut machine, 10_000).is_empty());
    assert_eq!(tap(&mut machine, 80, 30), [AWAKE, key(3)]);
    assert_eq!(machine.page(), 2);
}
