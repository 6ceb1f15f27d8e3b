//! Compression, block erases and the raised baud rate, on our firmware.

use std::time::Duration;

use tokio::time::{Instant, sleep};
use uarttft::{
    Command, Error, Options,
    flash::Stage,
    protocol,
    variable::service::{EraseUnit, Service},
};
use uarttft_emulator::{NorFlash, Setup};

use crate::{
    noise, small, wallpaper,
    wire::{Transit, Wire, noisy},
};

/// A screen whose UART can go faster.
fn quick(image: &[u8]) -> Wire {
    let mut setup = Setup::default();
    setup.fastest_baud = 921_600;
    Wire::to(NorFlash::with_image(image), setup)
}

/// An image that is followed by `length` bytes which do not compress.
fn with_noise(length: usize) -> Vec<u8> {
    [small("#f00"), noise(length)].concat()
}

#[tokio::test(start_paused = true)]
async fn the_demo_is_loaded_with_under_seven_percent_of_its_bytes() {
    let (wire, image) = (Wire::to_ours(&[]), uarttft_pack::demo().unwrap().image);
    let uploaded = wire.connect().flash(&image, |_| {}).await.unwrap();
    assert!(uploaded.restarted && wire.holds(&image));
    assert!(100 * wire.sent() < 7 * image.len(), "{}", wire.sent());
    assert_eq!(wire.machine().faults(), (0, vec![]));
}

#[tokio::test(start_paused = true)]
async fn a_dump_is_compressed_too() {
    let image = wallpaper(480, 272, "#f00");
    let wire = Wire::to_ours(&image);
    assert!(wire.connect().dump(None, |_| {}).await.unwrap() == image);
    assert!(10 * wire.received() < image.len(), "{}", wire.received());
}

#[tokio::test(start_paused = true)]
async fn bytes_that_do_not_compress_cost_little_more_than_their_size() {
    let (wire, image) = (Wire::to_ours(&[]), with_noise(200_000));
    let screen = wire.connect();
    screen.flash(&image, |_| {}).await.unwrap();
    assert!(wire.sent() < 210_000, "{}", wire.sent());
    assert!(screen.dump(Some(image.len()), |_| {}).await.unwrap() == image);
}

#[tokio::test(start_paused = true)]
async fn an_old_image_is_erased_in_blocks_and_what_lies_behind_the_new_one_stays() {
    let (old, new) = (vec![0x55; 600_000], wallpaper(480, 272, "#f00"));
    let wire = Wire::to_ours(&old);
    wire.connect().flash(&new, |_| {}).await.unwrap();
    let (contents, time) = (wire.machine()).with_flash(|it| (it.contents(), it.work_time()));
    let end = new.len().next_multiple_of(4096);
    assert!(wire.holds(&new) && contents[end..old.len()] == old[end..]);
    // Erasing its hundred sectors one by one would alone take 4.5 s.
    assert!(time < Duration::from_secs(3), "{time:?}");
}

#[tokio::test(start_paused = true)]
async fn a_power_cut_in_a_block_erase_or_a_compressed_write_is_made_good() {
    let (old, new) = (vec![0x55; 300_000], wallpaper(320, 240, "#f00"));
    for cut in (0..8).chain([200, 500]) {
        let wire = Wire::to_ours(&old);
        wire.machine().with_flash(|it| it.cut_power_after(cut));
        wire.connect().flash(&new, |_| {}).await.unwrap_err();
        wire.machine().power_cycle();
        let screen = wire.connect();
        screen.flash(&new, |_| {}).await.unwrap();
        screen.send(Command::Picture { entry: 0 }).await.unwrap();
        assert_eq!(wire.machine().faults(), (0, vec![]), "{cut}");
    }
}

#[tokio::test(start_paused = true)]
async fn full_frames_get_through_a_noisy_line_both_ways() {
    let (wire, image) = (quick(&vec![0x55; 200_000]), with_noise(60_000));
    let screen = wire.connect_with(Options::default(), noisy(1000));
    screen.flash(&image, |_| {}).await.unwrap();
    assert!(screen.dump(Some(image.len()), |_| {}).await.unwrap() == image);
    assert_eq!(wire.machine().faults(), (0, vec![]));
}

#[tokio::test(start_paused = true)]
async fn the_rate_is_raised_for_a_transfer_and_only_for_that() {
    let (wire, image) = (quick(&[]), with_noise(200_000));
    let (screen, start) = (wire.connect(), Instant::now());
    let uploaded = screen.flash(&image, |_| {}).await.unwrap();
    assert!(uploaded.raised_baud == Some(921_600) && uploaded.restarted);
    assert!(screen.dump(Some(image.len()), |_| {}).await.unwrap() == image);
    // At 115200 baud, each way would take 17 s.
    assert!(start.elapsed() < Duration::from_secs(10));
    assert_eq!(wire.machine().baud_rate(), 115_200);
}

#[tokio::test(start_paused = true)]
async fn a_line_that_does_not_hold_the_raised_rate_falls_back() {
    let image = with_noise(60_000);
    // Which way it fails, and after how many bytes.
    for (to_screen, mut good) in [(true, 0), (false, 0), (true, 20_000), (false, 500_usize)] {
        let wire = quick(&[]);
        let screen = wire.connect_with(Options::default(), move |transit: &mut Transit| {
            if transit.baud > 115_200 && transit.to_screen == to_screen {
                transit.bytes.truncate(good);
                good -= transit.bytes.len();
            }
        });
        let uploaded = screen.flash(&image, |_| {}).await.unwrap();
        assert!(uploaded.raised_baud.is_none() && uploaded.restarted && wire.holds(&image));
    }
}

#[tokio::test(start_paused = true)]
async fn a_screen_that_is_left_at_the_raised_rate_comes_back_by_itself() {
    let (wire, image) = (quick(&[]), with_noise(200_000));
    let (screen, halfway) = (wire.connect(), tokio::sync::Notify::new());
    let upload = screen.flash(&image, |progress| {
        if progress.stage == Stage::Writing && progress.done > 100_000 {
            halfway.notify_one();
        }
    });
    tokio::select! {
        result = upload => panic!("{result:?}"),
        () = halfway.notified() => drop(screen),
    }
    assert_eq!(wire.machine().baud_rate(), 921_600);
    sleep(Duration::from_millis(100)).await;
    // The next attempt starts at once, and has to wait that out.
    wire.connect().flash(&image, |_| {}).await.unwrap();
    assert!(wire.holds(&image));
}

#[tokio::test(start_paused = true)]
async fn a_request_that_makes_no_sense_is_refused_and_changes_nothing() {
    let (wire, unit) = (quick(&small("#f00")), EraseUnit::Block);
    let screen = wire.connect();
    let too_long = miniz_oxide::deflate::compress_to_vec(&[0; 8193], 1);
    let good = miniz_oxide::deflate::compress_to_vec(&[0; 100], 1);
    let write = |address, data| Service::WriteDeflated { address, data };
    for service in [
        write(0, b"\xFF\xFF"),
        write(0, &too_long),
        write(0, &good[..good.len() - 2]),
        // These reach the screen's own settings.
        write(0xFF_DFFF, &good),
        Service::Erase {
            address: 0xFF_0000,
            unit,
        },
        Service::Erase {
            address: 0x1000,
            unit,
        },
        Service::SetBaud(3_000_000),
        Service::SetBaud(0),
    ] {
        let result = screen.send(service.request()).await;
        assert!(
            matches!(result, Err(Error::Request(protocol::Error::WriteFailed))),
            "{service:?}: {result:?}"
        );
    }
    assert_eq!(
        (wire.flash_writes(), wire.machine().baud_rate()),
        (0, 115_200)
    );
}
