//! Names, types and encodings that come from the screen's own image.

mod common;

use std::sync::{
    Arc,
    atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
};

use common::{Harness, pack};
use uarttft::{
    Command, Options,
    variable::typed::{Integer, Text, TextEncoding, Variable},
};
use uarttft_emulator::Machine;

fn screen_with(variables: &str) -> Harness {
    let project = "panel = { preset = '320x240' }\npicture = [{ background = '#000' }]";
    let image = pack(&format!("{project}\nvariable = [{variables}]"));
    Harness::new(Machine::new(&image))
}

const OUTDOOR: &str = "{ name = 'outdoor', address = 0x100, type = 'i16', initial = -5 }";

#[tokio::test(start_paused = true)]
async fn the_screen_is_asked_once_until_it_restarts() {
    let sent = Arc::new(AtomicUsize::new(0));
    let counter = sent.clone();
    let screen = screen_with(OUTDOOR).connect(Options::default(), move |bytes| {
        counter.fetch_add(bytes.len(), Relaxed);
    });
    let bytes_for_a_read = async || {
        sent.store(0, Relaxed);
        let reading = screen.get_named("outdoor").await.unwrap();
        assert_eq!(reading.to_string(), "-5");
        sent.load(Relaxed)
    };
    // This lets the report of power-on go by.
    screen.ping().await.unwrap();
    // The read itself is a frame of ten bytes.
    assert!(bytes_for_a_read().await > 10);
    assert_eq!(bytes_for_a_read().await, 10);
    let mut events = screen.events();
    screen.send(Command::Reset).await.unwrap();
    events.next().await;
    tokio::time::sleep(std::time::Duration::from_secs(2)).await;
    assert!(bytes_for_a_read().await > 10);
}

#[tokio::test(start_paused = true)]
async fn silence_is_not_taken_for_a_screen_without_names() {
    let is_deaf = Arc::new(AtomicBool::new(true));
    let switch = is_deaf.clone();
    let screen = screen_with(OUTDOOR).connect(Options::default(), move |bytes| {
        bytes.retain(|_| !switch.load(Relaxed));
    });
    let error = screen.set_named("outdoor", -7).await.unwrap_err();
    assert!(error.is_silence(), "{error}");
    is_deaf.store(false, Relaxed);
    screen.set_named("outdoor", -7).await.unwrap();
    assert_eq!(screen.read(0x100, 1).await.unwrap(), [0xFFF9]);
}

#[tokio::test(start_paused = true)]
async fn typed_constants_are_written_and_read() {
    const POWER: Variable<f32> = Variable::new(0x200, Integer::I16).decimals(1).range(0, 220);
    const NOTE: Text<600> = Text::new(0x300, 200, 200, TextEncoding::Utf16);
    let screen = screen_with(OUTDOOR).connect(Options::default(), |_| {});
    screen.set(POWER, 7.4).await.unwrap();
    assert!(screen.set(POWER, 22.5).await.is_err());
    assert_eq!(screen.read(0x200, 1).await.unwrap(), [74]);
    assert_eq!(screen.get(POWER).await.unwrap(), 7.4);

    // More than a frame holds.
    let note = "Заряд".repeat(39);
    screen.set(NOTE, &note).await.unwrap();
    assert_eq!(screen.get(NOTE).await.unwrap(), note.as_str());
}
