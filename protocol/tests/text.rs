//! The text form, both ways.

mod common;

use common::{command, hex, variable};
use uarttft_protocol::{
    Command, Direction, Frame, Opcode,
    text::{Dialect, Encoding, verbs},
};

fn frames(line: &str) -> Vec<Vec<u8>> {
    Dialect::default()
        .parse_line(line)
        .unwrap()
        .frames()
        .to_vec()
}

fn mistake(line: &str) -> String {
    Dialect::default().parse_line(line).unwrap_err().to_string()
}

fn describe(frame: &[u8], direction: Direction) -> String {
    let dialect = Dialect::default();
    dialect.describe(Frame::new(frame, dialect.framing).unwrap(), direction)
}

#[test]
fn lines_give_the_frames_that_the_vendor_prints() {
    for (line, frame) in [
        ("picture 0", "AA 80 00 1B 98 E4 1B 11 EE"),
        ("raw 0x80, 01h", "AA 80 01 0B B9 E4 1B 11 EE"),
        ("TEXT 1 '1' // a comment", "AA C0 01 31 33 B4 E4 1B 11 EE"),
        ("bar 0 0x3E", "AA B0 00 00 3E 26 4C E4 1B 11 EE"),
        (
            "picture-at 0 100 240 1 2",
            "AA 8F 00 00 64 00 F0 01 00 02 F6 60 E4 1B 11 EE",
        ),
        ("ring 0 0 270", "AA DC 00 00 00 01 0E 7D A8 E4 1B 11 EE"),
        ("display on", "AA BC 01 4B 41 E4 1B 11 EE"),
        (
            "write 2001h 0x5152 0x5354",
            "5A A5 09 10 20 01 51 52 53 54 BC 43",
        ),
        ("brightness 63", "5A A5 07 10 70 01 00 3F EE D3"),
        ("time", "5A A5 07 03 70 02 00 06 5B 02"),
        (
            "time 2026-12-20 06:18:07",
            "5A A5 11 10 70 02 00 1A 00 0C 00 14 00 06 00 12 00 07 3B 9F",
        ),
        ("bootloader", "5A A5 07 10 70 11 AA 55 11 99"),
        ("set text 0x100 Hi", "5A A5 09 10 01 00 48 69 00 00 CC AC"),
        (
            "set gb2312 0x100 中文",
            "5A A5 0B 10 01 00 D6 D0 CE C4 00 00 AB CD",
        ),
        (
            "set i32 0x200 -123456",
            "5A A5 09 10 02 00 FF FE 1D C0 53 C7",
        ),
        ("curve 0 100 120", "5A A5 09 10 C0 01 00 64 00 78 67 FC"),
        ("clear-curve all", "5A A5 05 10 E0 FF 79 85"),
        (
            "flash-write 0x100000 DEADBEEF",
            "5A A5 00 00 0B 64 00 10 00 00 DE AD BE EF 1A 16",
        ),
    ] {
        assert_eq!(frames(line), [hex(frame)], "{line}");
    }
}

#[test]
fn the_clock_is_binary_and_gets_its_weekday() {
    assert_eq!(
        frames("set-clock 2026-12-20T06:18:07"),
        [command(&hex("8C 1A 0C 14 06 12 07 00"))]
    );
    assert_eq!(
        frames("set-clock 2024-02-29T23:59"),
        [command(&hex("8C 18 02 1D 17 3B 00 04"))]
    );
}

#[test]
fn the_table_has_both_datasheets_and_two_more_and_every_example_reads() {
    assert_eq!(Opcode::ALL.len(), 87 + 2);
    for verb in verbs() {
        let frame = &frames(&verb.example)[0];
        if let Some(opcode) = verb.opcode {
            let command = Command::parse(&frame[1..frame.len() - 6]).unwrap();
            let mut again = Vec::new();
            command.write_frame(&mut |part| again.extend(part));
            assert_eq!((command.opcode(), &again), (opcode, frame));
        }
    }
}

#[test]
fn whatever_a_host_sends_is_described_by_a_line_that_sends_it_again() {
    let mut random = fastrand::Rng::with_seed(2);
    let bytes = b"\0\x01\x02\x0C 1.#\"\\\n'\x70\xA1\xC0\xD6\xD0\xAA\xFF";
    for _ in 0..20_000 {
        let parameters: Vec<u8> = (0..random.usize(..10))
            .map(|_| *random.choice(bytes).unwrap())
            .collect();
        let frame = match random.bool() {
            true => command(&[&[random.u8(0x70..)], &parameters[..]].concat()),
            false => variable(
                &[
                    &[random.choice([3, 0x10, 0x10, 0x64, 0x65, 0x99]).unwrap()],
                    &parameters[..],
                ]
                .concat(),
            ),
        };
        let line = describe(&frame, Direction::FromHost);
        assert_eq!(frames(&line), [frame], "{line}");
    }
}

#[test]
fn a_screens_frames_are_named() {
    for (frame, text) in [
        (command(&hex("80 01 01")), "picture 1: bad parameter"),
        (command(&hex("BE 00 5A")), "ping: ready"),
        (
            command(&hex("8D 1A 0C 14 06 12 07 00")),
            "clock: 2026-12-20T06:18:07",
        ),
        (command(&hex("A4 00 0D 00 34 32")), "keypad 0 \"42\""),
        (command(&hex("C9 01 02 00")), "swipe 1 left"),
        (hex("5A A5 04 10 FF 4C 30"), "write: acknowledged"),
        (hex("5A A5 09 03 70 00 00 01 00 02 F3 31"), "read 0x7000: 2"),
        (
            hex("5A A5 09 41 02 00 00 01 23 45 C2 E5"),
            "variable 0x0200 1 9029",
        ),
    ] {
        assert_eq!(describe(&frame, Direction::FromScreen), text);
    }
}

#[test]
fn a_mistake_names_what_is_wrong() {
    for (line, part) in [
        ("text 0 naïve", "'ï' (U+00EF) cannot be sent as gb2312"),
        ("text 0 5€", "'€'"),
        ("text 0 們", "'們'"),
        (
            &format!("text 0 {}", "中".repeat(124)),
            "too long: 248 bytes",
        ),
        ("number 0 -5", "'-'"),
        (
            "bar 0 65536",
            "LENGTH must be a whole number from 0 to 65535",
        ),
        ("bar 0", "LENGTH is missing (usage: bar ENTRY LENGTH)"),
        ("picture 0 1", "`1` is one word too many"),
        ("pictur 0", "did you mean `picture`?"),
        ("set-clock 2026-02-29T00:00:00", "is not a time"),
        ("set u16 0 -1", "from 0 to 65535"),
        ("write 0xFFFF 1 2", "past the last address"),
        ("text 0 \"open", "quote is not closed"),
    ] {
        assert!(mistake(line).contains(part), "{line}: {}", mistake(line));
    }
}

#[test]
fn text_goes_in_each_encoding() {
    for (encoding, text, bytes) in [
        (Encoding::Gb2312, "2°C", "32 A1 E3 43"),
        (Encoding::Gb2312Wide, "1 中", "A3 B1 A1 A1 D6 D0"),
        (Encoding::Big5, "中", "A4 A4"),
        (Encoding::Iso8859_1, "2°é", "32 B0 E9"),
        (Encoding::Iso8859_2, "Ł", "A3"),
        (Encoding::Iso8859_5, "Ж", "B6"),
        (Encoding::Utf16, "A中", "00 41 4E 2D"),
    ] {
        assert_eq!(encoding.encode(text).unwrap(), hex(bytes));
    }
    assert!(Encoding::Iso8859_1.encode("€").is_err());
    assert_eq!(Encoding::Ascii.encode_words("abc").unwrap(), b"abc\0");
    assert_eq!(Encoding::Utf16.encode_words("a").unwrap(), b"\0a\0\0");
}

#[test]
fn a_transfer_longer_than_a_frame_is_split() {
    let reads = [
        variable(&hex("03 01 00 00 7C")),
        variable(&hex("03 01 7C 00 06")),
    ];
    assert_eq!(frames("read 0x100 130"), reads);
    let writes = frames(&format!("write 0x100{}", " 7".repeat(126)));
    assert_eq!(
        (writes[0].len(), &writes[1]),
        (258, &variable(&hex("10 01 7D 00 07")))
    );
    // Three channels take whole rounds of three.
    assert_eq!(
        frames(&format!("curve 0,1,2{}", " 7".repeat(126)))[1],
        variable(&hex("10 C0 07 00 07 00 07 00 07"))
    );
}
