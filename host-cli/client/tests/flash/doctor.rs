//! What the doctor finds.

use uarttft::{
    Firmware, Line, Options,
    bootloader::ChipId,
    doctor::{Finding, Running, examine},
    flash::Kind,
};
use uarttft_image::second::Settings;

use crate::{bootloader::ENTER, pack, second_generation, wire::Wire};

async fn find(line: Line) -> Finding {
    examine(line, Options::default(), |_| {}).await.unwrap()
}

async fn running(wire: &Wire) -> (u32, Running) {
    match find(wire.line(|_| {})).await {
        Finding::Firmware(baud, running) => (baud, running),
        other => panic!("{other:?}"),
    }
}

#[tokio::test(start_paused = true)]
async fn our_firmware_is_found_at_its_rate_and_nothing_is_changed() {
    let image = pack("panel = { width = 320, height = 240 }\nlink = { baud = 9600 }");
    let wire = Wire::to_ours(&image);
    let (baud, running) = running(&wire).await;
    let (panel, flash) = (running.target.panel.unwrap(), running.flash.unwrap());
    assert_eq!((baud, running.target.firmware), (9600, Firmware::Uarttft));
    assert_eq!((panel.width, panel.height), (320, 240));
    assert_eq!(
        (flash.kind, flash.length),
        (Kind::Extended, Some(image.len()))
    );
    assert_eq!((flash.room, flash.is_running), (Some(0xFF_E000), true));
    assert!(
        running
            .report
            .contains(&("flash_id".into(), "EF4018".into()))
    );
    assert!(wire.flash_writes() == 0 && !wire.machine().bootloader_requested());
}

#[tokio::test(start_paused = true)]
async fn a_stock_screen_and_then_its_bootloader_are_told_apart() {
    let wire = Wire::to_stock(&second_generation(Settings::USUAL, &[]));
    let (_, running) = running(&wire).await;
    let flash = running.flash.unwrap();
    assert_eq!(running.target.firmware, Firmware::StockVariables);
    assert_eq!((flash.kind, flash.room), (Kind::Second, Some(16 << 20)));
    assert!(!wire.machine().bootloader_requested());

    wire.machine().feed(ENTER);
    let finding = find(wire.line(|_| {})).await;
    assert!(matches!(finding, Finding::Bootloader(115_200, it) if it.chip == ChipId::LT7689));
}

#[tokio::test(start_paused = true)]
async fn silence_and_an_echo_are_no_screens() {
    let silent = Wire::to_ours(&[]).line(|transit| transit.bytes.clear());
    assert!(matches!(find(silent).await, Finding::Silence));
    let (near, far) = tokio::io::duplex(1 << 16);
    let (mut from, mut to) = tokio::io::split(far);
    tokio::spawn(async move { tokio::io::copy(&mut from, &mut to).await });
    assert!(matches!(find(Line::fixed(near)).await, Finding::Echo));
}
