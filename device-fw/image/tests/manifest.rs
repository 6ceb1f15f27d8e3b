//! The text form with what a page image says about itself.

use std::sync::Arc;

use uarttft_image::{
    manifest::Manifest,
    second::block::{
        Block, Encoding, Integer, Mirror, Named, Number, Page, Popup, Text, Type, Variable,
    },
};
use uarttft_protocol::{
    Direction, Event, Frame,
    text::{Dialect, Hex, parse_hex},
};

fn number(integer: Integer, decimals: u8, unit: &str, [min, max]: [i64; 2]) -> Type {
    Type::Number(Number {
        integer,
        decimals,
        unit: unit.into(),
        range: min..=max,
    })
}

fn charger() -> Block {
    let states = Type::Choice(vec!["idle".into(), "charging".into()]);
    let owner = Type::Text(Text {
        length: 4,
        words: 5,
        encoding: Encoding::Utf16,
        glyphs: Some("Zoë".chars().collect()),
    });
    let mut limit = Variable::new("limit", 0x103, number(Integer::I16, 0, "A", [6, 32]));
    limit.refresh = Some(9);
    limit.mirrors.push(Mirror {
        address: 0x200,
        from: [6, 32],
        to: [45, 315],
    });
    let mut block = Block::default();
    block.variables = vec![
        Variable::new("power", 0x100, number(Integer::I16, 1, "kW", [-220, 220])),
        Variable::new("state", 0x101, states),
        Variable::new("eco", 0x102, Type::Bool),
        limit,
        Variable::new("energy", 0x104, number(Integer::I32, 0, "", [0, 999_999])),
        Variable::new("owner", 0x110, owner),
    ];
    for (name, number) in [("home", 0), ("settings", 1)] {
        block.pages.push(Page {
            name: name.into(),
            number,
            copies: Vec::new(),
        });
    }
    block.popups.push(Popup {
        name: "help".into(),
        open: 1,
        close: Some(2),
        copies: vec![2, 3],
    });
    block.languages = vec!["en".into(), "de".into()];
    block.keys.push(Named::new("start", 1));
    block.sounds.push(Named::new("chime", 1));
    block
}

/// The least that passes for a second-generation image: a panel and the editor's version.
fn image_with(block: &Block) -> Vec<u8> {
    let mut image = vec![0; 0x180];
    image[0x90..0x94].copy_from_slice(&[0x20, 3, 0xE0, 1]);
    image[0xA4..0xAA].copy_from_slice(b"V2.000");
    block.append_to(&mut image);
    image
}

fn dialect_of(block: &Block) -> Dialect {
    let mut dialect = Dialect::default();
    dialect.project = Some(Arc::new(Manifest::of(&image_with(block))));
    dialect
}

fn report(address: u16, data: &str) -> Event<Vec<u8>> {
    let data = parse_hex(data).unwrap();
    Event::Variable { address, data }
}

#[test]
fn names_and_real_values_become_the_stored_words() {
    let dialect = dialect_of(&charger());
    for (line, bodies) in [
        ("set power -3.5", "10 01 00 FF DD"),
        ("set POWER 7.40 kW", "10 01 00 00 4A"),
        ("set state charging", "10 01 01 00 01"),
        ("set eco on", "10 01 02 00 01"),
        ("set energy 70000", "10 01 04 00 01 11 70"),
        ("write energy 7", "10 01 04 00 00 00 07"),
        ("set owner Zoe\u{308}", "10 01 10 00 5A 00 6F 00 EB 00 00"),
        // Halfway along the scale is 180 degrees.
        (
            "set limit 19",
            "10 01 03 00 13, 10 02 00 00 B4, 10 70 0D 00 09",
        ),
        ("get energy", "03 01 04 00 02"),
        ("page settings", "10 70 00 00 01"),
        ("popup help", "10 70 0D 00 01"),
        ("close-popup", "10 70 0D 00 02"),
        ("language de", "10 70 3F 00 01"),
        ("play chime", "10 70 0A 00 01"),
    ] {
        let statement = dialect.parse_line(line).unwrap();
        let body = |frame: &Vec<u8>| Hex(&frame[3..frame.len() - 2]).to_string();
        let sent: Vec<_> = statement.frames().iter().map(body).collect();
        assert_eq!(sent.join(", "), bodies, "{line}");
    }
}

#[test]
fn a_value_that_does_not_suit_is_refused_with_what_would() {
    let dialect = dialect_of(&charger());
    for (line, advice) in [
        ("set power 22.1", "from -22.0 to 22.0 kW"),
        ("set power 7.45", "in steps of 0.1"),
        ("set power 1 2", "belong to another variable"),
        ("set state asleep", "one of idle, charging"),
        ("set state 2", "one of idle, charging"),
        ("set eco 2", "`on` or `off`"),
        ("set i32 power 7", "has the type i16"),
        ("set text power a", "has the type i16"),
        ("get i16 energy", "has the type i32"),
        ("set owner Zoé", "no 'é'"),
        ("set owner ZoZoZ", "the variable holds 4"),
        ("set powr 1", "did you mean `power`?"),
        ("set page help", "`popup help`"),
        ("language fr", "known name"),
    ] {
        let error = dialect.parse_line(line).unwrap_err().to_string();
        assert!(error.contains(advice), "{line}: {error}");
    }
}

#[test]
fn what_is_read_has_its_sign_its_decimals_and_its_name() {
    let dialect = dialect_of(&charger());
    for (line, words, value) in [
        ("get power", "FF FB", "-0.5 kW"),
        ("read power", "00 4A", "7.4 kW"),
        ("get 0x100", "00 4A", "7.4 kW"),
        ("read 0x100", "FF FB", "65531"),
        ("get state", "00 01", "charging"),
        ("get state", "00 07", "7"),
        ("get eco", "00 00", "off"),
        ("get energy", "00 01 11 70", "70000"),
        ("get owner", "00 5A 00 EB 00 00 00 5A 00 00", "\"Zë\""),
        ("get page", "00 03", "help"),
        ("get language", "00 01", "de"),
    ] {
        let statement = dialect.parse_line(line).unwrap();
        let reading = statement.reading(&parse_hex(words).unwrap()).unwrap();
        assert_eq!(reading.to_string(), value, "{line}");
    }
}

#[test]
fn a_hosts_frames_are_described_as_they_were_written() {
    let dialect = dialect_of(&charger());
    for line in [
        "set power -3.5 kW",
        "set limit 20 A",
        "set state charging",
        "set owner \"Zoë\"",
        "get energy",
        "page settings",
        "popup help",
        "close-popup",
        "language de",
        "write 0x0100 500  # power 50.0 kW",
    ] {
        let statement = dialect.parse_line(line).unwrap();
        let frame = Frame::new(&statement.frames()[0], dialect.framing).unwrap();
        assert_eq!(dialect.describe(frame, Direction::FromHost), line);
    }
}

#[test]
fn events_are_described_and_matched_by_name() {
    let dialect = dialect_of(&charger());
    // A button that sets several variables reports eight pairs, with FFFFh in the unused ones.
    let pairs = format!(
        "0001 0104 0001 0105 1170 FFFF 0001 {}",
        "FFFF 0000 ".repeat(4)
    );
    for (event, text, matching, other) in [
        (
            report(0x103, "00 14"),
            "variable limit 20 A",
            "limit 20",
            "limit 21",
        ),
        (
            report(0x100, "FF DD"),
            "variable power -3.5 kW",
            "variable power -3.5",
            "eco",
        ),
        (
            report(0x703F, "00 01"),
            "variable language de",
            "language de",
            "backlight",
        ),
        (
            Event::KeyValue(1),
            "key-value start",
            "start",
            "key-value 2",
        ),
        (
            report(0x102, &pairs),
            "variable eco on; variable energy 70000; key-value start",
            "energy 70000",
            "eco off",
        ),
    ] {
        let matches = |line: &str| {
            let words: Vec<_> = line.split(' ').collect();
            dialect.event_pattern(&words).unwrap().matches(&event)
        };
        assert_eq!(dialect.describe_event(&event), text);
        assert!(matches(matching) && !matches(other), "{text}");
    }
}

#[test]
fn a_name_cannot_drive_the_terminal() {
    let mut block = Block::default();
    let unit = number(Integer::I16, 0, "\x1B[2J", [0, 9]);
    block.variables.push(Variable::new("a\x07b", 0, unit));
    let text = dialect_of(&block).describe_event(&report(0, "00 01"));
    assert_eq!(text, "variable a b 1  [2J");
}

#[test]
fn an_image_that_is_cut_short_or_damaged_says_nothing() {
    let whole = image_with(&charger());
    for at in 0x180..whole.len() {
        let mut damaged = whole.clone();
        damaged[at] ^= 0x80;
        for image in [&whole[..at], &damaged] {
            let mut dialect = Dialect::default();
            dialect.project = Some(Arc::new(Manifest::of(image)));
            assert!(dialect.variables().is_empty(), "at {at}");
        }
    }
}
