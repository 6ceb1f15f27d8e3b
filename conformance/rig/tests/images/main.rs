//! The images that `device-fw/boards/lt7689/build` makes, which must have been run first.

mod boot;
mod cable;
mod conformance;
mod loading;
mod peripherals;
mod uart;
mod usb;

use std::path::{Path, PathBuf};
use std::time::Duration;

use uarttft_pack::{Options, pack_sources};
use uarttft_protocol::command::write_frame;
use uarttft_protocol::variable::Framing;
use uarttft_rig::{Rig, Setup};

const PATIENCE: Duration = Duration::from_secs(5);
/// The small image, with the features that are off by default.
const WITH_OPTIONS: &str = "small+rs485+sleep";
/// Writes AA55h to variable 7011h.
const BOOTLOADER_REQUEST: [u8; 10] = [0x5A, 0xA5, 0x07, 0x10, 0x70, 0x11, 0xAA, 0x55, 0x11, 0x99];

fn code(image: &str) -> Vec<u8> {
    let path = format!(
        "{}/../../target/firmware/lt7689-{image}/MCU_Code.bin",
        env!("CARGO_MANIFEST_DIR")
    );
    std::fs::read(&path).unwrap_or_else(|error| {
        panic!("{path}: {error}. Run device-fw/boards/lt7689/build {image}")
    })
}

fn recordings() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../recordings")
}

/// A flash image with one picture, which makes the whole panel red.
fn red_screen(baud: u32) -> Setup {
    red_screen_with_link(&format!("baud = {baud}"))
}

fn red_screen_with_link(link: &str) -> Setup {
    let project = format!(
        "[panel]\nwidth = 480\nheight = 272\n[link]\n{link}\n[[picture]]\nfile = \"red.svg\"\nx = 0\ny = 0"
    );
    let art = r#"<svg xmlns="http://www.w3.org/2000/svg" width="480" height="272"><path d="M0 0H480V272H0z" fill="red"/></svg>"#;
    let packed = pack_sources(
        &[
            ("screen.toml", project.as_bytes()),
            ("red.svg", art.as_bytes()),
        ],
        Options::default(),
    );
    Setup {
        flash: packed.unwrap_or_else(|error| panic!("{error}")).image,
        ..Setup::default()
    }
}

/// The conformance suite's flash image.
fn suite_screen() -> Setup {
    let flash = uarttft_conformance::image(
        "LT7689",
        uarttft_conformance::Size {
            width: 480,
            height: 272,
        },
    )
    .unwrap();
    Setup {
        flash,
        ..Setup::default()
    }
}

fn frame(body: &[u8]) -> Vec<u8> {
    let mut frame = Vec::new();
    write_frame(&[body], &mut |bytes| frame.extend(bytes));
    frame
}

fn long_frame(parts: &[&[u8]]) -> Vec<u8> {
    let mut frame = Vec::new();
    Framing::DEFAULT.write_long_frame(parts, &mut |bytes| frame.extend(bytes));
    frame
}

/// What the firmware says next on the UART, up to when it has nothing more to do.
fn answer(rig: &mut Rig) -> Vec<u8> {
    rig.run_until(PATIENCE, Rig::has_answered).unwrap();
    assert_eq!(rig.faults(), [""; 0]);
    rig.take_output()
}

fn ask(rig: &mut Rig, body: &[u8]) -> Vec<u8> {
    rig.send(&frame(body));
    answer(rig)
}

/// A screen that has sent its power-on frame.
fn booted(image: &str, setup: Setup) -> Rig {
    let mut rig = Rig::new(&code(image), setup).unwrap();
    assert!(answer(&mut rig).starts_with(&[0xAA, 0x9A, 0x00]));
    rig
}
