//! Uploads and dumps on our firmware.

use std::time::Duration;

use tokio::time::Instant;
use uarttft::{
    Command, Error, Firmware, Guard, Guards, Options, Status,
    flash::{Obstacle, Target},
    protocol,
};
use uarttft_emulator::{NorFlash, Setup};
use uarttft_image::second::Settings;

use crate::{
    noise, obstacle, second_generation, small, wallpaper,
    wire::{Wire, noisy},
};

fn allowing(guard: Guard) -> Options {
    let mut options = Options::default();
    options.link.allow = Guards::NONE.with(guard);
    options
}

#[tokio::test(start_paused = true)]
async fn a_blank_screen_is_loaded_and_restarted_and_dumps_the_same_bytes() {
    let (wire, image) = (Wire::to_ours(&[]), small("#f00"));
    let screen = wire.connect();
    assert!(screen.flash(&image, |_| {}).await.unwrap().restarted);
    screen.send(Command::Picture { entry: 0 }).await.unwrap();
    assert_eq!(screen.flash(&image, |_| {}).await.unwrap().written, 0);
    assert!(screen.dump(None, |_| {}).await.unwrap() == image);
    assert_eq!(wire.machine().faults(), (0, vec![]));
}

#[tokio::test(start_paused = true)]
async fn after_a_power_cut_at_any_write_the_screen_answers_and_the_next_upload_completes() {
    let (old, new) = (small("#f00"), small("#0f0"));
    for cut in 0.. {
        let wire = Wire::to_ours(&old);
        wire.machine()
            .with_flash(|flash| flash.cut_power_after(cut));
        let result = wire.connect().flash(&new, |_| {}).await;
        if wire.machine().with_flash(|flash| flash.is_powered()) {
            assert!(result.is_ok() && cut > 20, "{result:?} after {cut} writes");
            break;
        }
        wire.machine().take_output();
        wire.machine().power_cycle();
        let screen = wire.connect();
        screen.ping().await.unwrap();
        match screen.send(Command::Picture { entry: 0 }).await {
            Ok(_) => assert!(wire.holds(&old) || wire.holds(&new), "half an image: {cut}"),
            Err(error) => assert_eq!(error.status(), Some(Status::BadFlash)),
        }
        screen.flash(&new, |_| {}).await.unwrap();
        screen.send(Command::Picture { entry: 0 }).await.unwrap();
        assert!(wire.holds(&new));
        assert_eq!(wire.machine().faults(), (0, vec![]), "{cut}");
    }
}

#[tokio::test(start_paused = true)]
async fn a_second_generation_image_runs_only_once_it_is_whole() {
    let mut settings = Settings::USUAL;
    (settings.width, settings.height) = (320, 240);
    let (old, new) = (small("#f00"), second_generation(settings, &noise(4500)));
    for cut in 0.. {
        let wire = Wire::to_ours(&old);
        wire.machine().with_flash(|it| it.cut_power_after(cut));
        let result = wire.connect().flash(&new, |_| {}).await;
        if wire.machine().with_flash(|flash| flash.is_powered()) {
            assert!(result.unwrap().restarted && cut > 20);
            break;
        }
        wire.machine().power_cycle();
        let screen = wire.connect();
        let runs = async || Target::of(&screen).await.unwrap().panel.is_some();
        assert!(
            !runs().await || wire.holds(&old) || wire.holds(&new),
            "{cut}"
        );
        screen
            .flash(&new, |_| {})
            .await
            .unwrap_or_else(|error| panic!("{cut}: {error}"));
        assert!(runs().await && screen.dump(None, |_| {}).await.unwrap() == new);
    }
}

#[tokio::test(start_paused = true)]
async fn changing_one_icon_in_a_megabyte_sends_under_three_percent() {
    let (old, new) = (wallpaper(800, 600, "#f00"), wallpaper(800, 600, "#0f0"));
    let wire = Wire::to_ours(&old);
    wire.connect().flash(&new, |_| {}).await.unwrap();
    println!("sent {} bytes for an image of {}", wire.sent(), new.len());
    assert!((1_000_000..1_100_000).contains(&new.len()) && wire.holds(&new));
    assert!(100 * wire.sent() < 3 * new.len());
}

#[tokio::test(start_paused = true)]
async fn an_upload_gets_through_a_line_that_damages_one_byte_in_a_thousand() {
    let (wire, image) = (Wire::to_ours(&[]), wallpaper(320, 240, "#f00"));
    let screen = wire.connect_with(Options::default(), noisy(1000));
    screen.flash(&image, |_| {}).await.unwrap();
    assert!(wire.holds(&image));
}

#[tokio::test(start_paused = true)]
async fn what_does_not_suit_is_refused_before_anything_is_erased() {
    let (present, other) = (small("#f00"), wallpaper(480, 272, "#f00"));
    let mut flash = NorFlash::new(512 << 10);
    flash.poke(0, &present);
    let wire = Wire::to(flash, Setup::default());
    let screen = wire.connect();
    let refusal = obstacle(&screen, &other).await;
    assert!(matches!(refusal, Obstacle::OtherPanel { .. }));
    let cut_short = &present[..present.len() - 1];
    assert_eq!(obstacle(&screen, cut_short).await, Obstacle::DamagedImage);
    let mut large = present.clone();
    let (room, image) = ((512 - 8) << 10, ((512 - 8) << 10) + 1);
    large.resize(image, 0);
    let refusal = obstacle(&screen, &large).await;
    assert_eq!(refusal, Obstacle::TooLarge { image, room });
    assert_eq!(wire.flash_writes(), 0);
}

#[tokio::test(start_paused = true)]
async fn a_file_that_is_no_image_is_not_written_even_to_a_blank_screen() {
    let wire = Wire::to_ours(&[]);
    let (screen, text) = (wire.connect(), "A shopping list.\n".repeat(500));
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for file in [text.as_bytes(), &wide, b"x", &[0; 5000], &[0xFF; 200_000]] {
        assert_eq!(obstacle(&screen, file).await, Obstacle::NotAnImage);
    }
    let firmware = crate::bootloader::firmware(0x0800_A000, 3000);
    assert_eq!(obstacle(&screen, &firmware).await, Obstacle::McuCode);
    assert_eq!(wire.flash_writes(), 0);
}

#[tokio::test(start_paused = true)]
async fn each_guard_has_a_switch_that_leaves_the_others_on() {
    let (wire, other) = (Wire::to_ours(&small("#f00")), wallpaper(480, 272, "#f00"));
    let screen = wire.connect_with(allowing(Guard::BadImage), |_| {});
    let refusal = obstacle(&screen, &other).await;
    assert!(matches!(refusal, Obstacle::OtherPanel { .. }));
    screen.close().await;

    let screen = wire.connect_with(allowing(Guard::OtherPanel), |_| {});
    assert_eq!(obstacle(&screen, b"text").await, Obstacle::NotAnImage);
    screen.flash(&other, |_| {}).await.unwrap();
    assert!(wire.holds(&other));
    screen.close().await;

    let mut forced = Options::default();
    forced.link.force = true;
    let screen = wire.connect_with(forced, |_| {});
    screen.flash(b"text", |_| {}).await.unwrap();
    assert!(wire.holds(b"text"));
}

#[tokio::test(start_paused = true)]
async fn a_screen_that_starts_late_is_never_taken_for_another_kind() {
    let pages = second_generation(Settings::USUAL, &[]);
    for tenths in 0..100 {
        for (wire, kind) in [
            (Wire::to_ours(&[]), Firmware::Uarttft),
            (Wire::to_stock(&pages), Firmware::StockVariables),
        ] {
            let started = Instant::now() + Duration::from_millis(100 * tenths);
            let screen = wire.connect_with(Options::default(), move |transit| {
                transit.bytes.retain(|_| Instant::now() >= started);
            });
            match screen.firmware().await {
                Ok(found) => assert_eq!(found, kind, "after {tenths} tenths of a second"),
                // Giving up is right, but only after a screen's usual time to start.
                Err(error) => assert!(error.is_silence() && tenths > 50, "{tenths}: {error}"),
            }
        }
    }
}

#[tokio::test(start_paused = true)]
async fn a_flash_that_does_not_take_a_write_is_reported() {
    let wire = Wire::to_ours(&[]);
    wire.machine().with_flash(|flash| flash.set_failing(true));
    let result = wire.connect().flash(&small("#f00"), |_| {}).await;
    assert!(
        matches!(result, Err(Error::Request(protocol::Error::WriteFailed))),
        "{result:?}"
    );
}
