//! The Rust constants of a page project, used against the emulator.

#[path = "c-header/screen.rs"]
#[rustfmt::skip]
mod screen;

use std::time::Duration;

use screen::{
    ENERGY, Key, LIMIT, LINK, Link, OWNER, PAGE, POPUP, POWER, Page, Popup, Report, STATE, State,
};
use uarttft::{Notification, Screen};
use uarttft_emulator::{Emulator, Options, Source};
use uarttft_pack::Catalogue;

fn source() -> Source {
    Source::open("tests/c-header").unwrap()
}

#[test]
fn the_constants_are_those_of_the_project() {
    let written = include_str!("c-header/screen.rs").replace('\r', "");
    assert!(
        Catalogue::of(source().image()).rust_module() == written,
        "run `uarttft pack . -o IMAGE --rust screen.rs` in tests/c-header"
    );
}

#[tokio::test]
async fn values_come_back_as_they_were_set() {
    let emulator = Emulator::start(source(), Options::default()).unwrap();
    let screen = Screen::new(emulator.connect());
    screen.set(POWER, -3.5).await.unwrap();
    assert_eq!(screen.read(0x100, 1).await.unwrap(), [0xFFDD]);
    screen.set(STATE, State::Charging).await.unwrap();
    screen.set(LINK, Link::Self_).await.unwrap();
    screen.set(OWNER, "Zoë д").await.unwrap();
    assert!(screen.set(LIMIT, 33).await.is_err());
    assert_eq!(screen.get(OWNER).await.unwrap(), "Zoë д");
    assert_eq!(screen.get(ENERGY).await.unwrap(), 0.0);

    // The client has no project, so these names come out of the screen's flash.
    for (name, value) in [
        ("power", "-3.5 kW"),
        ("state", "charging"),
        ("link", "self"),
    ] {
        assert_eq!(screen.get_named(name).await.unwrap().to_string(), value);
    }

    screen.set(POPUP, Popup::Help).await.unwrap();
    assert_eq!(screen.get(PAGE).await.unwrap(), Page::HelpPopup);
    assert!(screen.set(PAGE, Page::HelpPopup).await.is_err());
}

#[tokio::test]
async fn touches_become_reports() {
    let emulator = Emulator::start(source(), Options::default()).unwrap();
    let screen = Screen::new(emulator.connect());
    let mut events = screen.events();
    screen.page().await.unwrap();
    let boost = [
        Report::Limit(32),
        Report::Energy(-700.5),
        Report::Pressed(Key::Boost),
    ];
    for (x, y, expected) in [
        (70, 165, &[Report::Pressed(Key::Start)][..]),
        (200, 160, &[Report::Eco(true)]),
        (70, 235, &boost),
    ] {
        emulator.touch(x, y).await;
        emulator.release().await;
        let mut reports = Vec::new();
        while reports.len() < expected.len() {
            let next = tokio::time::timeout(Duration::from_secs(30), events.next());
            if let Some(Notification::Event(event)) = next.await.unwrap() {
                reports.extend(Report::all(&event));
            }
        }
        assert!(
            expected.iter().all(|report| reports.contains(report)),
            "{reports:?}"
        );
    }
}
