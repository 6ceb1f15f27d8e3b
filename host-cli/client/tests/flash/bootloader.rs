//! Firmware and images, through the model of the vendor's bootloader.

use std::time::Duration;

use tokio::time::{Instant, sleep};
use uarttft::{
    Line, Options,
    bootloader::{Bootloader, ChipId, Connection, Error, McuCode, check_address},
};
use uarttft_emulator::{BootloaderSetup, NorFlash};
use uarttft_image::second::Settings;

use crate::{
    noise, second_generation,
    wire::{Transit, Wire, noisy, stock},
};

const PATIENCE: Duration = Duration::from_secs(20);
pub(crate) const ENTER: &[u8] = b"\x5A\xA5\x07\x10\x70\x11\xAA\x55\x11\x99";

/// A vector table for `origin`, and junk.
pub(crate) fn firmware(origin: u32, length: usize) -> Vec<u8> {
    let mut code = [0x2003_7000, origin + 0x141].map(u32::to_le_bytes).concat();
    code.resize(64, 0);
    code.extend(noise(length - 64));
    code
}

fn screen(change: impl FnOnce(&mut BootloaderSetup)) -> Wire {
    let mut setup = stock();
    change(&mut setup.bootloader);
    let image = second_generation(Settings::USUAL, &[0; 9000]);
    Wire::to(NorFlash::with_image(&image), setup)
}

async fn enter(line: Line) -> Result<Bootloader, Error> {
    let connection = Connection::on(line, Options::default());
    connection.enter(PATIENCE, || {}).await
}

async fn install(line: Line, code: &[u8]) -> Result<(), Error> {
    let (mut bootloader, code) = (enter(line).await?, McuCode::new(code).unwrap());
    bootloader.install(code, Some(code), |_| {}).await?;
    let answer = bootloader.start(PATIENCE).await?;
    answer.map(drop).ok_or(Error::NoAnswer)
}

/// Gives the baud rate at which it was written.
async fn load(line: Line, image: &[u8]) -> Result<u32, Error> {
    let mut bootloader = enter(line).await?;
    bootloader.raise_baud_rate().await?;
    bootloader.write_flash(image, |_| {}).await?;
    let baud = bootloader.baud_rate();
    let answer = bootloader.start(PATIENCE).await?;
    answer.map(|_| baud).ok_or(Error::NoAnswer)
}

fn runs(wire: &Wire, code: &[u8]) -> bool {
    let machine = wire.machine();
    !machine.bootloader_requested() && machine.bootloader().unwrap().firmware() == Some(code)
}

fn cut_after(mut bytes: usize) -> impl FnMut(&mut Transit) + Send {
    move |transit| {
        if transit.to_screen {
            transit.bytes.truncate(bytes);
            bytes -= transit.bytes.len();
            transit.is_last = bytes == 0;
        }
    }
}

#[tokio::test(start_paused = true)]
async fn every_known_form_of_the_bootloader_takes_firmware_and_an_image() {
    let image = second_generation(Settings::USUAL, &noise(10_000));
    for (size, reply_bytes, split) in [
        (0xA000, 64, false),
        (0x8000, 63, false),
        (0xA000, 63, true),
        (0x8000, 64, true),
    ] {
        let wire = screen(|it| (it.size, it.reply_bytes, it.split) = (size, reply_bytes, split));
        let code = firmware(0x0800_0000 + size as u32, 5001);
        install(wire.line(|_| {}), &code).await.unwrap();
        assert_eq!(load(wire.line(|_| {}), &image).await.unwrap(), 921_600);
        assert!(runs(&wire, &code) && wire.holds(&image));
    }
}

#[tokio::test(start_paused = true)]
async fn another_chip_is_refused_by_its_id() {
    for id in [0x1971_168B, 0x1234_5678] {
        let wire = screen(|it| it.chip_id = id);
        let result = install(wire.line(|_| {}), &firmware(0x0800_A000, 1000)).await;
        assert!(matches!(result, Err(Error::OtherChip(chip)) if chip == ChipId(id)));
        assert!(wire.machine().bootloader().unwrap().firmware().is_some());
    }
}

#[test]
fn firmware_at_8000h_needs_a_suppliers_file_at_that_address_or_force() {
    let (low, high) = (firmware(0x0800_8000, 1000), firmware(0x0800_A000, 1000));
    let ours = [&low[..], b"Load an image with: uarttft flash"].concat();
    let [low, high, ours] = [&low, &high, &ours].map(|file| McuCode::new(file).unwrap());
    let mut options = Options::default();
    let check = |code, like| check_address(code, like, &options);
    assert!(check(high, None).is_ok() && check(ours, Some(low)).is_ok());
    assert!(matches!(check(low, None), Err(Error::LowAddress)));
    assert!(matches!(check(ours, Some(ours)), Err(Error::NoEvidence)));
    assert!(matches!(
        check(low, Some(high)),
        Err(Error::OtherAddress { .. })
    ));
    assert!(matches!(
        check(high, Some(low)),
        Err(Error::OtherAddress { .. })
    ));
    options.link.force = true;
    assert!(check_address(low, None, &options).is_ok());
}

#[tokio::test(start_paused = true)]
async fn a_screen_that_cannot_be_asked_is_waited_for() {
    let (wire, ready) = (screen(|_| {}), Instant::now() + Duration::from_secs(30));
    let line = wire.line(move |transit| transit.bytes.retain(|_| Instant::now() >= ready));
    let connect = || Connection::on(line.clone(), Options::default());
    let mut told = 0;
    let result = connect().enter(Duration::from_secs(1), || told += 1).await;
    assert!(matches!(result, Err(Error::NotFound)) && told == 1);

    let by_hand = async {
        sleep(ready - Instant::now()).await;
        wire.machine().feed(ENTER);
    };
    let (result, ()) = tokio::join!(connect().enter(3 * PATIENCE, || told += 1), by_hand);
    assert!(result.is_ok() && told == 2);
}

#[tokio::test(start_paused = true)]
async fn wherever_the_line_is_cut_the_next_attempt_completes() {
    let code = firmware(0x0800_A000, 4500);
    let image = second_generation(Settings::USUAL, &noise(4500));
    for cut in (1..).step_by(53) {
        let wire = screen(|_| {});
        let installed = install(wire.line(cut_after(cut)), &code).await;
        install(wire.line(|_| {}), &code).await.unwrap();
        let loaded = load(wire.line(cut_after(cut)), &image).await;
        load(wire.line(|_| {}), &image).await.unwrap();
        assert!(runs(&wire, &code) && wire.holds(&image), "{cut}");
        if installed.is_ok() && loaded.is_ok() {
            assert!(cut > 4500);
            break;
        }
    }
}

#[tokio::test(start_paused = true)]
async fn damaged_packets_are_sent_again() {
    let (wire, code) = (screen(|_| {}), firmware(0x0800_A000, 100_000));
    install(wire.line(noisy(20_000)), &code).await.unwrap();
    assert!(runs(&wire, &code) && wire.sent() > 104_000);
}

#[tokio::test(start_paused = true)]
async fn firmware_that_arrives_damaged_without_a_crc_is_not_started() {
    let (wire, code) = (screen(|it| it.split = true), firmware(0x0800_A000, 3000));
    let mark: [u8; 2] = *code[1000..].first_chunk().unwrap();
    let line = wire.line(move |transit| {
        if let Some(at) = transit.bytes.array_windows().position(|two| *two == mark) {
            transit.bytes[at] ^= 1;
        }
    });
    assert!(matches!(install(line, &code).await, Err(Error::Mismatch)));
    assert!(wire.machine().bootloader_requested());
}

#[tokio::test(start_paused = true)]
async fn a_line_whose_replies_fail_at_the_raised_rate_goes_back() {
    let (wire, image) = (
        screen(|_| {}),
        second_generation(Settings::USUAL, &[0; 3000]),
    );
    let line = wire.line(|transit| {
        if !transit.to_screen && transit.baud > 115_200 {
            transit.bytes.clear();
        }
    });
    assert_eq!(load(line, &image).await.unwrap(), 115_200);
    assert!(wire.holds(&image));
}

#[tokio::test(start_paused = true)]
async fn a_line_that_only_echoes_is_no_bootloader() {
    let (near, far) = tokio::io::duplex(1 << 16);
    let (mut from, mut to) = tokio::io::split(far);
    tokio::spawn(async move { tokio::io::copy(&mut from, &mut to).await });
    let result = enter(Line::fixed(near)).await;
    assert!(matches!(result, Err(Error::NotFound)), "{result:?}");
}
