//! Turns any bytes into hostile but mostly meaningful use of a screen. The fuzz targets share this file.

use std::{sync::LazyLock, time::Duration};

use uarttft_conformance::Size;
use uarttft_emulator::{Chip, Machine, NorFlash, Setup};
use uarttft_image::extension::{self, Header};
use uarttft_protocol::{Opcode, checksum, command, variable::Framing};

const PANEL: Size = Size {
    width: 480,
    height: 272,
};
const PING: &[u8] = b"\xAA\xBE\x46\x15\xE4\x1B\x11\xEE";
const READY: &[u8] = b"\xAA\xBE\x00\x5A\x1E\x41\xE4\x1B\x11\xEE";

/// It has an entry of every kind.
pub(crate) static IMAGE: LazyLock<Vec<u8>> =
    LazyLock::new(|| uarttft_conformance::image("LT7689", PANEL).unwrap());

static JPEG: LazyLock<u32> = LazyLock::new(|| {
    IMAGE
        .windows(4)
        .rposition(|bytes| bytes == b"JFIF")
        .unwrap() as u32
});

/// Reads as zeros after its end.
pub(crate) struct Dice<'a>(pub &'a [u8]);

impl<'a> Dice<'a> {
    fn byte(&mut self) -> u8 {
        self.0.split_off_first().copied().unwrap_or(0)
    }

    fn word(&mut self) -> u16 {
        u16::from_le_bytes([self.byte(), self.byte()])
    }

    fn bytes(&mut self, count: usize) -> Vec<u8> {
        (0..count).map(|_| self.byte()).collect()
    }

    /// Mostly a few, sometimes as many as a frame holds.
    fn some_bytes(&mut self) -> Vec<u8> {
        let count = self.byte();
        self.bytes(if count > 200 { count - 9 } else { count % 12 }.into())
    }
}

/// Overwrites parts of the tables and the extension block, and mends the checksums so that it still runs.
pub(crate) fn corrupt(dice: &mut Dice<'_>) -> Vec<u8> {
    let mut image = IMAGE.clone();
    let header = Header::find(&mut image.as_slice()).unwrap().unwrap();
    let regions = [
        0x200..0x400,
        0x400..0x4C0,
        0x600..0xC00,
        0x1600..0x17A0,
        0x20000..header.block,
        *JPEG..*JPEG + 900,
    ];
    let regions = [
        &regions[..],
        &vec![0x1800..header.tables_end; 8],
        &vec![header.block..header.length; 3],
    ]
    .concat();
    for _ in 0..dice.byte() / 4 {
        let region = &regions[usize::from(dice.byte()) % regions.len()];
        let place = region.start as usize + usize::from(dice.word()) * 23 % region.len();
        image[place] = match dice.byte() {
            0..32 => 0xFF,
            32..64 => 0,
            other => image[place] ^ other.wrapping_mul(5),
        };
    }
    // A header that is itself broken stays so.
    _ = extension::seal(&mut image);
    image
}

pub(crate) fn power_on(image: &[u8], dice: &mut Dice<'_>) -> Machine {
    let (mut setup, choice) = (Setup::default(), dice.byte());
    setup.chip = Some(if choice % 8 == 7 {
        Chip::Lt7381
    } else {
        Chip::Lt7689
    });
    setup.modbus_unit = (choice >= 0xE0).then_some(1);
    let machine = Machine::with_setup(NorFlash::with_image(image), setup);
    // A wait that the firmware leaves out is then a fault.
    machine.controller().set_busy_polls(2);
    machine
}

fn step(machine: &mut Machine, dice: &mut Dice<'_>) {
    let mut bytes = Vec::new();
    let sink = &mut |piece: &[u8]| bytes.extend_from_slice(piece);
    let variable = |dice: &mut Dice<'_>| match dice.byte() {
        page @ 0..160 => [page % 3, dice.byte() % 64],
        160..224 => [0x70, dice.byte() % 18],
        224..240 => [0xC0, dice.byte()],
        _ => [dice.byte(), dice.byte()],
    };
    match dice.byte() % 16 {
        0..=7 => {
            let (opcode, nn) = (
                Opcode::ALL[usize::from(dice.byte()) % Opcode::ALL.len()],
                dice.byte(),
            );
            let mut body = vec![opcode.0, if nn < 240 { nn % 4 } else { dice.byte() }];
            match opcode.body_length() {
                Some(length) => body.resize_with(length, || dice.byte() >> (nn & 7)),
                None if nn & 8 == 0 => body.extend(dice.some_bytes()),
                None => body.extend(dice.some_bytes().iter().map(|byte| b'.' + byte % 14)),
            }
            command::write_frame(&[&body], sink);
        }
        8 => command::write_frame(&[&[dice.byte()], &dice.some_bytes()], sink),
        9 => sink(&dice.some_bytes()),
        10 => Framing::DEFAULT.write_frame(&[&[0x10], &variable(dice), &dice.some_bytes()], sink),
        11 => {
            let code = [0x03, 0x06, 0x10, 0x64, 0x65, 0x99][usize::from(dice.byte()) % 6];
            let mut body = [
                &[code][..],
                &variable(dice),
                &[0, dice.byte()],
                &dice.some_bytes(),
            ]
            .concat();
            if dice.byte().is_multiple_of(2) {
                Framing::DEFAULT.write_frame(&[&body], sink);
            } else {
                body.insert(0, 1);
                sink(&[&body[..], &checksum::modbus(&body).to_le_bytes()].concat());
            }
        }
        12 | 13 => machine.touch(
            dice.word() % (PANEL.width + 20),
            dice.word() % (PANEL.height + 20),
        ),
        14 => machine.release(),
        _ => machine.advance(Duration::from_millis(dice.byte().into())),
    }
    machine.feed(&bytes);
    machine.advance(Duration::from_millis(10));
}

/// Panics if the firmware does, breaks a rule of the controller or the flash, or stops answering.
pub(crate) fn torture(machine: &mut Machine, dice: &mut Dice<'_>) {
    while !dice.0.is_empty() {
        step(machine, dice);
    }
    machine.advance(Duration::from_millis(200));
    machine.take_output();
    machine.feed(PING);
    machine.advance(Duration::from_millis(100));
    assert!(
        machine
            .take_output()
            .windows(READY.len())
            .any(|bytes| bytes == READY),
        "no answer to BE"
    );
    assert_eq!(machine.faults().1, [""; 0]);
}
