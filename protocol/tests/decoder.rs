//! The streaming decoder on clean, slow, cut and damaged input.

mod common;

use common::{command, hex, variable};
use uarttft_protocol::{Decoded, Decoder, Direction, variable::Framing};

#[derive(Debug, PartialEq)]
enum Piece {
    Good(Vec<u8>),
    Bad(Vec<u8>),
    Junk(Vec<u8>),
}

struct Line {
    decoder: Decoder,
    pieces: Vec<Piece>,
}

impl Line {
    fn new() -> Self {
        Self {
            decoder: Decoder::new(Direction::FromHost, Some(Framing::DEFAULT)),
            pieces: vec![],
        }
    }

    fn feed(mut self, mut input: &[u8]) -> Self {
        while let Some(decoded) = self.decoder.decode(&mut input) {
            self.pieces.push(match decoded {
                Decoded::Frame(frame) => Piece::Good(frame.bytes().to_vec()),
                Decoded::Damaged(frame) => Piece::Bad(frame.bytes().to_vec()),
                Decoded::Skipped(bytes) => Piece::Junk(bytes.to_vec()),
            });
        }
        self
    }

    fn tell(mut self, news: fn(&mut Decoder)) -> Self {
        news(&mut self.decoder);
        self.feed(&[])
    }

    fn pause(self) -> Self {
        self.tell(Decoder::idle)
    }

    fn trickle(self, input: &[u8]) -> Self {
        input
            .chunks(1)
            .fold(self, |line, byte| line.feed(byte).pause())
    }

    fn good(&self) -> Vec<Vec<u8>> {
        let good = |piece: &Piece| {
            if let Piece::Good(bytes) = piece {
                Some(bytes.clone())
            } else {
                None
            }
        };
        self.pieces.iter().filter_map(good).collect()
    }
}

fn ping() -> Vec<u8> {
    hex("AA BE 46 15 E4 1B 11 EE")
}

fn marked() -> Vec<u8> {
    command(&hex("8F 00 E4 1B 11 EE 00 00 01"))
}

fn samples() -> Vec<Vec<u8>> {
    vec![
        ping(),
        marked(),
        hex("AA B0 00 00 3E 26 4C E4 1B 11 EE"),
        command(b"\xC0\x00Z\xA5\x07\x10 \xAA\xAA text"),
        hex("5A A5 09 10 20 01 51 52 53 54 BC 43"),
        hex("5A A5 07 03 20 00 00 01 AA 00"),
        hex("5A A5 00 00 0B 66 00 10 00 00 00 00 00 04 99 50"),
    ]
}

fn flash_write() -> Vec<u8> {
    let payload = [ping(), hex("5A A5 07 10 70 11 AA 55 11 99")]
        .concat()
        .repeat(20);
    variable(&[hex("64 00 00 10 00"), payload].concat())
}

#[test]
fn a_cut_off_frame_never_costs_the_next() {
    for first in samples() {
        for cut in 1..first.len() {
            for next in samples() {
                let line = Line::new().feed(&first[..cut]).feed(&next).pause();
                assert_eq!(line.good(), [next], "after {:02X?}", &first[..cut]);
            }
        }
    }
}

#[test]
fn a_slow_frame_is_accepted() {
    for frame in samples().into_iter().chain([flash_write()]) {
        assert_eq!(Line::new().trickle(&frame).pieces, [Piece::Good(frame)]);
    }
}

#[test]
fn a_stray_header_gives_way_on_a_line_that_is_never_silent() {
    for stray in [
        "5A A5 FF",
        "5A A5 00",
        "5A A5 00 00",
        "5A A5 FF 10 00",
        "AA",
    ] {
        for next in samples() {
            let line = Line::new()
                .feed(&hex(stray))
                .feed(&next)
                .tell(Decoder::overdue)
                .feed(&next);
            assert_eq!(
                line.tell(Decoder::overdue).good(),
                [next.clone(), next],
                "after {stray}"
            );
        }
    }
}

#[test]
fn a_frame_inside_another_is_data() {
    let write = variable(&[hex("10 01 00"), ping()].concat());
    let text = command(
        &[
            hex("C0 00"),
            write[..5].to_vec(),
            variable(&hex("10 70 00 00 02")),
        ]
        .concat(),
    );
    for frame in [write, text] {
        assert_eq!(
            Line::new().feed(&frame).pause().pieces,
            [Piece::Good(frame)]
        );
    }
}

#[test]
fn a_wrong_crc_is_reported_once() {
    for frame in [
        "AA 80 01 12 34 E4 1B 11 EE",
        "AA 8F 00 12 34 E4 1B 11 EE",
        "5A A5 07 10 70 01 00 63 6E DE",
    ] {
        assert_eq!(
            Line::new().feed(&hex(frame)).pause().pieces,
            [Piece::Bad(hex(frame))]
        );
    }
}

#[test]
fn a_frame_over_255_bytes_is_dropped_silently() {
    let text = |length| command(&[vec![0xC0, 0], vec![0xAA; length]].concat());
    assert_eq!(
        Line::new().feed(&text(246)).pieces,
        [Piece::Good(text(246))]
    );
    for length in [247, 300, 5000] {
        let line = Line::new().feed(&text(length)).feed(&ping());
        assert_eq!(line.good(), [ping()]);
        assert!(
            !line
                .pieces
                .iter()
                .any(|piece| matches!(piece, Piece::Bad(_)))
        );
    }
}

#[test]
fn the_payload_of_a_cut_off_flash_write_never_runs_but_the_next_request_does() {
    let write = flash_write();
    for cut in 6..write.len() {
        for next in [command(&[0xBF]), write.clone()] {
            let line = Line::new().feed(&write[..cut]).pause().feed(&next).pause();
            assert_eq!(line.good(), [next], "cut at {cut}");
        }
    }
}

#[test]
fn the_payload_of_a_damaged_flash_write_never_runs() {
    let far = variable(&[hex("64 00 10 00 00"), ping().repeat(3)].concat());
    for (write, at) in [flash_write(), far]
        .iter()
        .flat_map(|write| (0..write.len()).map(move |at| (write, at)))
    {
        let flips =
            (0..8).map(|bit| [&write[..at], &[write[at] ^ 1 << bit], &write[at + 1..]].concat());
        for damaged in flips.chain([[&write[..at], &write[at + 1..]].concat()]) {
            let line = Line::new()
                .feed(&damaged)
                .pause()
                .feed(&command(&[0xBF]))
                .pause();
            assert_eq!(line.good(), [command(&[0xBF])], "{:02X?}", &damaged[..12]);
        }
    }
}

#[test]
fn other_framings_are_followed() {
    let mut line = Line::new();
    line.decoder.set_framing(Some(Framing {
        header: [0xAA, 0x55],
        crc: false,
        acknowledge: false,
    }));
    let write = hex("AA 55 05 10 70 00 00 02");
    assert_eq!(line.feed(&write).feed(&ping()).good(), [write, ping()]);

    let mut line = Line::new();
    line.decoder.set_framing(None);
    assert_eq!(line.feed(&samples()[4]).feed(&ping()).good(), [ping()]);
}

#[test]
fn the_result_does_not_depend_on_how_the_input_is_split() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut parts = samples();
    parts.extend(
        [
            "AA",
            "5A A5",
            "E4 1B 11 EE",
            "5A A5 00 00 20 64",
            "00",
            "41 42 43",
        ]
        .map(hex),
    );
    for _ in 0..500 {
        let mut stream: Vec<u8> = (0..60)
            .flat_map(|_| random.choice(&parts).unwrap().clone())
            .collect();
        stream.retain(|_| random.u8(..) > 3);
        let mut split = Line::new();
        let mut rest = &stream[..];
        while !rest.is_empty() {
            split = split.feed(
                rest.split_off(..random.usize(1..20).min(rest.len()))
                    .unwrap(),
            );
        }
        let whole = Line::new().feed(&stream).tell(Decoder::finish);
        assert_eq!(split.tell(Decoder::finish).pieces, whole.pieces);
        assert!(whole.decoder.is_empty());
    }
}

#[test]
fn junk_that_looks_like_a_flash_write_does_not_cost_the_frame_after_a_silence() {
    let line = Line::new()
        .feed(&hex("AA 80 5A A5 00 00 11 11 00 01 02"))
        .pause();
    assert_eq!(line.feed(&ping()).pause().good(), [ping()]);
}

#[test]
fn the_payload_of_a_flash_write_too_long_for_the_buffer_never_runs() {
    let mut decoder = Decoder::<268>::new(Direction::FromHost, Some(Framing::DEFAULT));
    let mut good = 0;
    for burst in [
        variable(&[hex("64 00 00 10 00"), ping().repeat(256)].concat()),
        ping(),
    ] {
        for mut input in [&burst[..], &[]] {
            while let Some(decoded) = decoder.decode(&mut input) {
                good += usize::from(matches!(decoded, Decoded::Frame(_)));
            }
            decoder.idle();
        }
    }
    assert_eq!(good, 1);
}

#[test]
fn the_payload_of_a_flash_write_beyond_the_limit_never_runs() {
    for filler in [2100, 3000, 6000] {
        let write = [
            hex("5A A5 00 20 07 64 00 30 00 00"),
            vec![0x11; filler],
            ping().repeat(20),
            vec![0x11; 8034 - filler],
        ];
        let line = Line::new()
            .feed(&write.concat())
            .pause()
            .feed(&command(&[0xBF]))
            .pause();
        assert_eq!(line.good(), [command(&[0xBF])], "{filler}");
    }
}

#[test]
fn a_stream_that_goes_on_behind_a_damaged_flash_write_is_not_lost() {
    let mut damaged = flash_write();
    damaged[20] ^= 1;
    assert_eq!(
        Line::new()
            .feed(&damaged)
            .feed(&ping().repeat(1000))
            .good()
            .len(),
        1000
    );
}
