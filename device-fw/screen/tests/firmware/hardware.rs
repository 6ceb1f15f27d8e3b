//! A controller that is slow, dead or reset behind the firmware's back.

use lt768_model::Stuck;
use uarttft_emulator::{Machine, NorFlash, Setup};

use crate::support::{BLUE, IMAGE, RED, ask, bodies, exchange, started, wait};

const RECTANGLE: [u8; 2] = [0xE8, 0];

#[test]
fn a_controller_that_dies_is_reported_and_then_brought_back() {
    for stuck in [Stuck::Low, Stuck::High] {
        let mut machine = started();
        machine.controller().set_stuck(Some(stuck));
        assert_eq!(
            ask(&mut machine, &RECTANGLE),
            [vec![0xE8, 0, 5], vec![0x07]]
        );
        assert_eq!(ask(&mut machine, &[0xBE]), [[0xBE, 0, 0x55]]);
        assert_eq!(ask(&mut machine, &RECTANGLE), [[0xE8, 0, 5]]);
        assert!(wait(&mut machine, 3000).is_empty());

        machine.controller().set_stuck(None);
        assert_eq!(wait(&mut machine, 1000), [[0x9A, 0, 0]]);
        assert_eq!(ask(&mut machine, &RECTANGLE), [[0xE8, 0, 0]]);
        assert_eq!(machine.picture().pixel(15, 205), RED);
    }
}

#[test]
fn a_controller_that_was_reset_is_started_again() {
    let mut machine = started();
    machine.controller().reset();
    assert_eq!(ask(&mut machine, &[0x80, 1]), [[0x80, 1, 5], [0x9A, 0, 0]]);
    assert_eq!(machine.picture().pixel(0, 0), BLUE);
}

#[test]
fn the_bootloader_can_be_reached_with_a_dead_controller_and_a_blank_flash() {
    let mut machine = Machine::new(&[]);
    machine.controller().set_stuck(Some(Stuck::Low));
    machine.power_cycle();
    assert_eq!(bodies(&machine.take_output()).last().unwrap(), &[0x07]);
    assert_eq!(
        exchange(&mut machine, b"\x5A\xA5\x07\x10\x70\x11\xAA\x55\x11\x99"),
        [[0x10, 0xFF]]
    );
    assert!(machine.bootloader_requested());
}

#[test]
fn ram_that_starts_as_junk_is_never_shown() {
    let mut machine = started();
    let clean = machine.picture();
    machine.controller().scramble_ram();
    machine.power_cycle();
    assert!(machine.picture().rgb() == clean.rgb());
}

#[test]
fn a_flash_above_16_mib_gets_four_address_bytes() {
    let mut flash = NorFlash::new(32 << 20);
    flash.poke(0, &IMAGE);
    let machine = Machine::with_setup(flash, Setup::default());
    assert_eq!(
        (machine.picture().pixel(0, 0), machine.faults().1),
        (BLUE, vec![])
    );
}
