//! Uploads and dumps on stock screens.

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    time::Instant,
};
use uarttft::{
    Command, Firmware, Screen,
    flash::{Obstacle, Upload},
    protocol,
};
use uarttft_emulator::{Machine, NorFlash};
use uarttft_image::second::Settings;

use crate::{
    noise, obstacle, pack, second_generation, small,
    wire::{Wire, stock},
};

fn pages(rest: &[u8]) -> Vec<u8> {
    second_generation(Settings::USUAL, rest)
}

#[tokio::test(start_paused = true)]
async fn a_second_generation_screen_takes_an_image_and_gives_it_back() {
    let (wire, image) = (Wire::to_stock(&pages(&[0; 90_000])), pages(&noise(50_000)));
    let screen = wire.connect();
    assert_eq!(screen.firmware().await.unwrap(), Firmware::StockVariables);
    let version = screen.send(Command::Version).await;
    assert!(version.unwrap_err().is_silence());
    let uploaded = screen.flash(&image, |_| {}).await.unwrap();
    assert!(uploaded.needs_power_cycle && !uploaded.restarted && wire.holds(&image));
    assert_eq!(screen.flash(&image, |_| {}).await.unwrap().written, 0);
    assert!(screen.dump(None, |_| {}).await.unwrap() == image);
}

#[tokio::test(start_paused = true)]
async fn a_page_project_is_loaded_and_runs_after_a_power_cycle() {
    let image = pack(
        "project = { format = 2 }
         panel = { width = 800, height = 480 }
         variables = { limit = { address = 0x103, min = 6, max = 32, initial = 16 } }
         [[page]]
         name = 'home'
         widgets = [{ number = 'limit', at = [10, 10, 120, 50] }]",
    );
    let wire = Wire::to_stock(&pages(&[0; 100]));
    let (screen, expected) = (wire.connect(), Machine::new(&image).picture());
    screen.flash(&image, |_| {}).await.unwrap();
    assert!(wire.holds(&image) && wire.machine().picture() != expected);

    wire.machine().power_cycle();
    assert!(wire.machine().picture() == expected);
    screen.run("write 0x103 20").await.unwrap();
    assert!(wire.machine().picture() != expected);
    assert!(screen.dump(None, |_| {}).await.unwrap() == image);
}

#[tokio::test(start_paused = true)]
async fn what_an_erase_gives_is_not_sent() {
    let image = pages(&[noise(3000), vec![0xFF; 400_000], noise(3000)].concat());
    let wire = Wire::to_stock(&pages(&[0; 500_000]));
    wire.connect().flash(&image, |_| {}).await.unwrap();
    assert!(wire.holds(&image));
    assert!(wire.sent() < 16_000, "{}", wire.sent());
}

#[tokio::test(start_paused = true)]
async fn the_forecast_is_the_time_on_the_line_and_in_the_flash() {
    let (wire, image) = (Wire::to_stock(&pages(&[])), pages(&noise(400_000)));
    let screen = wire.connect();
    let upload = Upload::prepare(&screen, &image, |_| {}).await.unwrap();
    let (forecast, start) = (upload.forecast().unwrap(), Instant::now());
    upload.run(|_| {}).await.unwrap();
    // This flash takes no time. A real one erases 98 sectors of 45 ms and programs 1564 pages of 0.7.
    let expected = start.elapsed().as_secs_f64() + 4.4 + 1.1;
    let ratio = forecast.time.as_secs_f64() / expected;
    assert!((0.85..1.1).contains(&ratio), "{forecast:?}, {expected}");
    assert!(forecast.bootloader_time.unwrap() < forecast.time / 2);
}

#[tokio::test(start_paused = true)]
async fn what_would_halt_it_or_wrap_round_its_flash_is_refused() {
    let present = pages(&[0; 100]);
    let mut flash = NorFlash::new(1 << 20);
    flash.poke(0, &present);
    let wire = Wire::to(flash, stock());
    let screen = wire.connect();
    let mut settings = Settings::USUAL;
    settings.editor = *b"V1.000";
    let (first, old) = (small("#f00"), second_generation(settings, &[]));
    assert_eq!(obstacle(&screen, &first).await, Obstacle::OtherFirmware);
    assert_eq!(obstacle(&screen, &old).await, Obstacle::OtherEditor);
    let refusal = obstacle(&screen, &pages(&vec![0; 1 << 20])).await;
    assert!(matches!(
        refusal,
        Obstacle::TooLarge {
            room: 0x10_0000,
            ..
        }
    ));
    assert!(wire.holds(&present));
}

#[tokio::test(start_paused = true)]
async fn an_image_that_silences_the_flash_commands_is_pointed_out() {
    let mut settings = Settings::USUAL;
    settings.link = Settings::NO_ACK;
    let (screen, image) = (
        Wire::to_stock(&pages(&[])).connect(),
        second_generation(settings, &[]),
    );
    let uploaded = screen.flash(&image, |_| {}).await.unwrap();
    assert!(uploaded.ends_flash_commands);
}

#[tokio::test(start_paused = true)]
async fn a_first_generation_screen_is_sent_nothing_that_it_could_take_for_a_command() {
    let (near, mut far) = tokio::io::duplex(4096);
    let stock = tokio::spawn(async move {
        far.read_exact(&mut [0; 8]).await.unwrap();
        let (body, mut version) = ([0xBF, 7, 0xE4, 8, 4, 0xCC], Vec::new());
        protocol::command::write_frame(&[&body, &[0; 43]], &mut |part| version.extend(part));
        far.write_all(&version).await.unwrap();
        let mut rest = Vec::new();
        far.read_to_end(&mut rest).await.unwrap();
        rest
    });
    let refusal = obstacle(&Screen::new(near), &small("#f00")).await;
    assert_eq!(refusal, Obstacle::NoFlashCommands);
    let rest = stock.await.unwrap();
    assert!(rest.len() < 100 && !rest.contains(&0xAA), "{rest:02X?}");
}
