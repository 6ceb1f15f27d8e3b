use std::{net::Shutdown, num::NonZeroU32, time::Instant};

use tokio::io::{AsyncReadExt, AsyncWriteExt};

use super::*;

#[test]
fn a_burst_that_is_written_before_any_reply_is_read_loses_nothing() {
    let emulator = start(&project(), |_| {});
    exchange(
        &mut client(&emulator),
        &PING.repeat(20_000),
        &READY.repeat(20_000),
    );
}

#[test]
fn a_client_that_has_finished_sending_still_gets_its_replies() {
    let emulator = start(&project(), |options| options.baud = NonZeroU32::new(9600));
    let (mut stream, mut replies) = (client(&emulator), Vec::new());
    stream.write_all(&PING.repeat(30)).unwrap();
    stream.shutdown(Shutdown::Write).unwrap();
    stream.read_to_end(&mut replies).unwrap();
    assert_eq!(replies, READY.repeat(30));
}

#[test]
fn a_paced_line_is_never_faster_than_its_rate() {
    let emulator = start(&project(), |options| options.baud = NonZeroU32::new(10_000));
    let (mut stream, started) = (client(&emulator), Instant::now());
    exchange(&mut stream, &PING.repeat(10), &READY.repeat(10));
    assert!(started.elapsed() >= Duration::from_millis(108));
}

#[tokio::test]
async fn replies_go_to_the_asker_and_events_to_all() {
    let folder = project();
    let emulator = start(&folder, |_| {});
    let (mut asker, mut other) = (client(&emulator), client(&emulator));
    exchange(&mut asker, PICTURE_1, PICTURE_1_DONE);
    emulator.touch(5, 5).await;
    emulator.release().await;
    exchange(&mut asker, b"", TAPPED);
    exchange(
        &mut asker,
        b"\xAA\xBD\x76\x76\xE4\x1B\x11\xEE",
        &[b"\xAA\xBD\x00\x00\xBC\xAE\xE4\x1B\x11\xEE", POWER_ON].concat(),
    );
    exchange(&mut other, b"", &[TAPPED, POWER_ON].concat());
}

#[tokio::test]
async fn a_connection_keeps_the_emulator_running() {
    let mut line = Emulator::start(Source::from_image(Vec::new()), Options::default())
        .unwrap()
        .connect();
    let mut reply = [0; READY.len()];
    line.write_all(PING).await.unwrap();
    line.read_exact(&mut reply).await.unwrap();
    assert_eq!(reply, READY);
}
