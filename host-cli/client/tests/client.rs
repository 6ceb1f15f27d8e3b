//! The handle: typed calls, events, cancelling, and losing the connection.

mod common;

use std::{ops::ControlFlow, time::Duration};

use common::{Harness, pack};
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpListener,
    time::{Instant, sleep, timeout},
};
use uarttft::{
    Command, DateTime, Error, Event, Font, Notification, Options, Screen, Status,
    script::{Outcome, Script},
    text::Encoding,
};
use uarttft_emulator::Machine;

const HOME: Command<'_> = Command::Picture { entry: 0 };
const HOME_FRAME: &[u8] = b"\xAA\x80\x00\x1B\x98\xE4\x1B\x11\xEE";
const DONE: &[u8] = b"\xAA\x80\x00\x00\x3B\x5A\xE4\x1B\x11\xEE";
const POWER_ON: &[u8] = b"\xAA\x9A\x00\x00\xBF\xF8\xE4\x1B\x11\xEE";
const RESTARTED: Option<Notification> =
    Some(Notification::Event(Event::Restarted { result: Ok(()) }));

fn harness() -> Harness {
    Harness::new(Machine::new(&pack(
        "panel = { width = 320, height = 240 }
         picture = [{ background = '#123456' }]
         area = [{ width = 100, height = 100 }]
         qr = [{ size = 240 }]",
    )))
}

#[tokio::test(start_paused = true)]
async fn typed_calls_reach_the_firmware() {
    let screen = harness().connect(Options::default(), |_| {});
    assert_eq!(
        screen.version().await.unwrap().module.unwrap().size.width,
        320
    );
    let time = DateTime {
        year: 2026,
        month: 12,
        day: 20,
        hour: 6,
        minute: 18,
        second: 7,
    };
    screen.set_clock(time).await.unwrap();
    assert_eq!(
        (screen.clock().await.unwrap(), screen.time().await.unwrap()),
        (time, time)
    );
    screen.set_register(5, 41).await.unwrap();
    screen
        .send(Command::Increment { register: 5 })
        .await
        .unwrap();
    assert_eq!(screen.register(5).await.unwrap(), 42);
    screen.qr(0, &"x".repeat(200)).await.unwrap();
    assert_eq!(
        screen
            .send(Command::Picture { entry: 9 })
            .await
            .unwrap_err()
            .status(),
        Some(Status::BadParameter)
    );
    assert!(
        screen
            .text(Font::Normal1, 0, "5 €")
            .await
            .unwrap_err()
            .to_string()
            .contains('€')
    );
}

#[tokio::test(start_paused = true)]
async fn variables_of_every_type_and_length_read_back() {
    let screen = harness().connect(Options::default(), |_| {});
    screen.set(0x200, -123_456i32).await.unwrap();
    assert_eq!(screen.read(0x200, 2).await.unwrap(), [0xFFFE, 0x1DC0]);
    screen.set(0x300, u64::MAX - 1).await.unwrap();
    assert_eq!(screen.get::<i64>(0x300).await.unwrap(), -2);
    let words: Vec<u16> = (0..1000).collect();
    screen.write(0x1000, &words).await.unwrap();
    assert_eq!(screen.read(0x1000, 1000).await.unwrap(), words);
    screen
        .set_text(0x100, "中文", Encoding::Gb2312)
        .await
        .unwrap();
    assert_eq!(
        screen.get_text(0x100, 8, Encoding::Gb2312).await.unwrap(),
        "中文"
    );
    assert_eq!(
        screen.run("get i32 0x200").await.unwrap().to_string(),
        "-123456"
    );
}

#[tokio::test(start_paused = true)]
async fn a_watch_gives_only_changes() {
    let screen = harness().connect(Options::default(), |_| {});
    let mut watch = screen.watch(
        screen.dialect().parse_line("get i16 0x10").unwrap(),
        Duration::from_millis(100),
    );
    assert_eq!(watch.changed().await.unwrap().to_string(), "0");
    assert!(
        timeout(Duration::from_secs(1), watch.changed())
            .await
            .is_err()
    );
    screen.set(0x10, -7i16).await.unwrap();
    assert_eq!(watch.changed().await.unwrap().to_string(), "-7");
}

#[tokio::test(start_paused = true)]
async fn a_script_waits_for_its_event_and_stops_at_the_line_that_fails() {
    let (harness, options) = (harness(), Options::default());
    let screen = harness.connect(options.clone(), |_| {});
    let script = Script::parse(
        b"area 0\nwait-for area 0 pressed\nwait 2s\npicture 9\npicture 0",
        &options,
    )
    .unwrap();
    let (start, mut lines) = (Instant::now(), Vec::new());
    let observe = |line, _: &str, outcome| {
        lines.push((line, matches!(outcome, Outcome::Heard(_))));
        harness.machine().touch(5, 5);
        ControlFlow::Continue(())
    };
    assert_eq!(script.run(&screen, observe).await.unwrap_err().line, 4);
    assert_eq!(
        (lines, screen.counters().sent, start.elapsed().as_secs()),
        (vec![(1, false), (2, true)], 2, 2)
    );
}

#[tokio::test(start_paused = true)]
async fn a_long_run_of_look_alikes_goes_through_a_window_with_few_probes() {
    let mut options = Options::default();
    options.link.window = 16;
    let screen = harness().connect(options.clone(), |_| {});
    let script = Script::parse("backlight 3\n".repeat(2000).as_bytes(), &options).unwrap();
    script
        .run(&screen, |_, _, _| ControlFlow::Continue(()))
        .await
        .unwrap();
    assert!(
        (2000..2020).contains(&screen.counters().sent),
        "{:?}",
        screen.counters()
    );
}

#[tokio::test(start_paused = true)]
async fn a_script_finds_its_event_behind_thousands_of_others() {
    let (near, mut far) = tokio::io::duplex(1 << 16);
    let screen = Screen::new(near);
    let script = Script::parse(
        b"wait 5s\nwait-for button 0 pressed within 1s",
        &Options::default(),
    )
    .unwrap();
    let flood = async {
        far.write_all(b"\xAA\xA0\x00\x31\x9B\xEE\xE4\x1B\x11\xEE")
            .await
            .unwrap();
        for _ in 0..30 {
            far.write_all(&POWER_ON.repeat(100)).await.unwrap();
            sleep(Duration::from_millis(100)).await;
        }
    };
    assert!(
        tokio::join!(
            script.run(&screen, |_, _, _| ControlFlow::Continue(())),
            flood
        )
        .0
        .is_ok()
    );
}

#[tokio::test(start_paused = true)]
async fn a_slow_listener_is_told_how_many_events_it_missed() {
    let (near, mut far) = tokio::io::duplex(1 << 16);
    let screen = Screen::new(near);
    far.write_all(&POWER_ON.repeat(1030)).await.unwrap();
    sleep(Duration::from_secs(1)).await;
    let mut events = screen.events();
    assert_eq!(
        (events.next().await, events.next().await),
        (Some(Notification::Missed(6)), RESTARTED)
    );
}

#[tokio::test(start_paused = true)]
async fn a_cancelled_call_is_not_sent_or_its_reply_answers_nothing_else() {
    let (near, mut far) = tokio::io::duplex(64);
    let screen = Screen::new(near);
    let moment = Duration::from_millis(10);
    assert!(timeout(moment, screen.send(HOME)).await.is_err());
    assert!(
        timeout(moment, screen.clone().send(Command::Reset))
            .await
            .is_err()
    );
    let mut last = screen.submit(HOME).await.unwrap();
    far.write_all(DONE).await.unwrap();
    assert!(timeout(moment, &mut last).await.is_err());
    far.write_all(DONE).await.unwrap();
    last.await.unwrap();
    screen.close().await;
    let mut sent = Vec::new();
    far.read_to_end(&mut sent).await.unwrap();
    assert_eq!(sent, HOME_FRAME.repeat(2));
}

#[tokio::test(start_paused = true)]
async fn unplugging_fails_pending_calls_at_once_and_ends_the_events() {
    let (near, far) = tokio::io::duplex(64);
    let (screen, start) = (Screen::new(near), Instant::now());
    let (mut events, pending) = (
        screen.events(),
        [screen.submit(HOME).await, screen.submit(HOME).await],
    );
    tokio::task::yield_now().await;
    drop(far);
    for call in pending {
        assert!(matches!(call.unwrap().await, Err(Error::Disconnected(_))));
    }
    assert!(matches!(screen.ping().await, Err(Error::Disconnected(_))));
    assert_eq!(
        (events.next().await, events.next().await),
        (Some(Notification::Disconnected), None)
    );
    assert_eq!(start.elapsed(), Duration::ZERO);
}

#[tokio::test(start_paused = true)]
async fn a_port_that_takes_no_bytes_does_not_hang_a_call() {
    let (near, _far) = tokio::io::duplex(1);
    assert!(Screen::new(near).send(HOME).await.is_err());
}

#[tokio::test(start_paused = true)]
async fn silence_and_junk_get_different_advice() {
    for (noise, advice) in [
        (&b""[..], "nothing comes back"),
        (b"\xFE\x00\x78", "only junk"),
    ] {
        let (near, mut far) = tokio::io::duplex(1024);
        let screen = Screen::new(near);
        far.write_all(noise).await.unwrap();
        assert!(
            screen
                .ping()
                .await
                .unwrap_err()
                .advice(screen.counters())
                .unwrap()
                .starts_with(advice)
        );
    }
}

#[tokio::test]
async fn a_connection_that_is_set_to_reconnect_comes_back_after_settling() {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let mut options = Options::default();
    (options.reconnect, options.settle) = (true, Duration::from_millis(30));
    let start = Instant::now();
    let screen = Screen::open(
        &format!("tcp://{}", listener.local_addr().unwrap()),
        options,
    )
    .await
    .unwrap();
    assert!(start.elapsed() >= Duration::from_millis(30));
    let mut events = screen.events();
    drop(listener.accept().await.unwrap());
    assert_eq!(events.next().await, Some(Notification::Disconnected));
    let (mut second, _) = listener.accept().await.unwrap();
    second.write_all(POWER_ON).await.unwrap();
    assert_eq!(
        (events.next().await, events.next().await),
        (Some(Notification::Reconnected), RESTARTED)
    );
}
