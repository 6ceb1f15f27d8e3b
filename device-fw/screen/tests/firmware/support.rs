//! The test project, and frames.

use std::{sync::LazyLock, time::Duration};

use uarttft_emulator::Machine;
use uarttft_protocol::{Decoded, Decoder, Direction, command, variable::Framing};

pub(crate) const PROJECT: &str = include_str!("project.toml");
pub(crate) static IMAGE: LazyLock<Vec<u8>> = LazyLock::new(|| pack(PROJECT));

pub(crate) const BLUE: [u8; 3] = [0, 0, 255];
pub(crate) const RED: [u8; 3] = [255, 0, 0];

pub(crate) fn pack(project: &str) -> Vec<u8> {
    let packed =
        uarttft_pack::pack_sources(&[("screen.toml", project.as_bytes())], Default::default());
    packed.unwrap_or_else(|error| panic!("{error}")).image
}

/// A screen that has sent its power-on frame.
pub(crate) fn started() -> Machine {
    let mut machine = Machine::new(&IMAGE);
    assert_eq!(bodies(&machine.take_output()), [[0x9A, 0, 0]]);
    machine
}

pub(crate) fn frame(body: &[u8]) -> Vec<u8> {
    let mut frame = Vec::new();
    command::write_frame(&[body], &mut |bytes| frame.extend_from_slice(bytes));
    frame
}

pub(crate) fn long_frame(parts: &[&[u8]]) -> Vec<u8> {
    let mut frame = Vec::new();
    Framing::DEFAULT.write_long_frame(parts, &mut |bytes| frame.extend_from_slice(bytes));
    frame
}

/// Panics on anything but good frames.
pub(crate) fn bodies(mut output: &[u8]) -> Vec<Vec<u8>> {
    let mut decoder = <Decoder>::new(Direction::FromScreen, Some(Framing::DEFAULT));
    let mut bodies = Vec::new();
    while let Some(found) = decoder.decode(&mut output) {
        let Decoded::Frame(frame) = found else {
            panic!("the screen sent {found:02X?}")
        };
        bodies.push(frame.body().to_vec());
    }
    bodies
}

pub(crate) fn exchange(machine: &mut Machine, bytes: &[u8]) -> Vec<Vec<u8>> {
    machine.feed(bytes);
    bodies(&machine.take_output())
}

pub(crate) fn ask(machine: &mut Machine, body: &[u8]) -> Vec<Vec<u8>> {
    exchange(machine, &frame(body))
}

pub(crate) fn wait(machine: &mut Machine, milliseconds: u64) -> Vec<Vec<u8>> {
    machine.advance(Duration::from_millis(milliseconds));
    bodies(&machine.take_output())
}

pub(crate) fn write(machine: &mut Machine, address: u16, value: u16) {
    let mut frame = Vec::new();
    let body: [&[u8]; 3] = [&[0x10], &address.to_be_bytes(), &value.to_be_bytes()];
    Framing::DEFAULT.write_frame(&body, &mut |bytes| frame.extend_from_slice(bytes));
    assert_eq!(exchange(machine, &frame), [[0x10, 0xFF]]);
}

/// A screen that runs this project, and has sent its power-on frame.
pub(crate) fn screen_of(project: &str) -> Machine {
    let mut machine = Machine::new(&pack(project));
    machine.take_output();
    machine
}

pub(crate) fn tap(machine: &mut Machine, x: u16, y: u16) -> Vec<Vec<u8>> {
    machine.touch(x, y);
    machine.release();
    wait(machine, 50)
}

/// How many pixels of a rectangle have this colour.
pub(crate) fn count(
    machine: &Machine,
    [left, top, width, height]: [u16; 4],
    colour: [u8; 3],
) -> i32 {
    let picture = machine.picture();
    let places = (top..top + height).flat_map(|y| (left..left + width).map(move |x| (x, y)));
    places
        .filter(|&(x, y)| picture.pixel(x.into(), y.into()) == colour)
        .count() as i32
}
