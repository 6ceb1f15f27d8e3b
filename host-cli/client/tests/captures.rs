//! Recordings that say who sent what, as each tool writes them.

use std::fmt::Write;

use uarttft::{
    capture::{Entry, Summary, Transcript},
    protocol::{
        Decoded,
        Direction::{self, FromHost, FromScreen},
    },
    text::{Hex, parse_hex},
    variable::Framing,
};

const PICTURE: &str = "AA 80 00 1B 98 E4 1B 11 EE";
const PICTURE_DONE: &str = "AA 80 00 00 3B 5A E4 1B 11 EE";
const BAR: &str = "AA B0 00 00 3E 26 4C E4 1B 11 EE";
const BAR_DONE: &str = "AA B0 00 00 FE FF E4 1B 11 EE";
const PAGE: &str = "5A A5 07 10 70 00 00 02 7E C2";
const PAGE_DONE: &str = "5A A5 04 10 FF 4C 30";

const TALK: [(Direction, &str); 6] = [
    (FromHost, PAGE),
    (FromScreen, PAGE_DONE),
    (FromHost, PICTURE),
    (FromScreen, PICTURE_DONE),
    (FromHost, BAR),
    (FromScreen, BAR_DONE),
];

struct Read {
    pieces: Vec<(Direction, String)>,
    times: Vec<Option<f64>>,
    summary: Summary,
}

fn read_in(file: &[u8], side: Option<Direction>, part: usize) -> Read {
    let mut transcript = Transcript::new(side, Framing::DEFAULT, None);
    let (mut pieces, mut times) = (Vec::new(), Vec::new());
    let mut found = |entry: Entry<'_>| {
        times.push(entry.time);
        pieces.push(match entry.decoded {
            Decoded::Frame(frame) => (entry.direction, Hex(frame.bytes()).to_string()),
            other => (entry.direction, format!("{other:02X?}")),
        });
    };
    file.chunks(part)
        .for_each(|part| transcript.feed(part, &mut found));
    let summary = transcript.finish(&mut found);
    Read {
        pieces,
        times,
        summary,
    }
}

fn read(file: impl AsRef<[u8]>) -> Read {
    read_in(file.as_ref(), None, 4096)
}

/// Checks that a file holds [`TALK`], however it is split and whichever side is asked for.
#[track_caller]
fn assert_is_talk(file: impl AsRef<[u8]>) {
    let file = file.as_ref();
    for (side, part) in [
        (None, 3),
        (None, 4096),
        (Some(FromHost), 4096),
        (Some(FromScreen), 7),
    ] {
        let wanted = TALK
            .iter()
            .filter(|(sender, _)| side.is_none_or(|side| side == *sender));
        let expected: Vec<_> = wanted
            .map(|&(sender, frame)| (sender, frame.into()))
            .collect();
        let shown = String::from_utf8_lossy(file);
        assert_eq!(
            read_in(file, side, part).pieces,
            expected,
            "{side:?} of {shown}"
        );
    }
}

/// Writes each frame of [`TALK`], given its number and 0 for the host or 1 for the screen.
fn by_frame(line: impl Fn(usize, usize, &str) -> String) -> String {
    TALK.iter()
        .enumerate()
        .map(|(at, (_, frame))| line(at, at % 2, frame))
        .collect()
}

fn by_byte(line: impl Fn(usize, usize, u8) -> String) -> String {
    by_frame(|at, side, frame| {
        parse_hex(frame)
            .unwrap()
            .iter()
            .map(|&byte| line(at, side, byte))
            .collect()
    })
}

#[test]
fn marks_of_direction_are_followed() {
    for marks in [
        ["TX: ", "RX: "],
        ["[send] ", "[recv] "],
        ["-> ", "<- "],
        ["> ", "< "],
        ["-> TX ", "-> RX "],
        ["host -> screen ", "screen -> host "],
        ["发→◇", "收←◆"],
        ["[发送]", "[接收]"],
        ["# SEND HEX>\n", "# RECV HEX>\n"],
    ] {
        let log =
            by_frame(|at, side, frame| format!("[10:11:1{at}.250]{}{frame}\r\n", marks[side]));
        assert_is_talk(&log);
        assert_is_talk(encoding_rs::GBK.encode(&log).0);
        assert_is_talk(
            log.encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect::<Vec<_>>(),
        );
        let Read { times, summary, .. } = read(&log);
        assert_eq!((times[1], summary.warnings.len()), (Some(36_671.25), 0));
    }
}

#[test]
fn a_mark_decides_where_the_content_cannot() {
    // `8E 00` is a request, and also how the datasheet prints its reply.
    let frame = "AA 8E 00 38 97 E4 1B 11 EE";
    let pieces = read(format!("RX: {frame}\nTX: {frame}\n")).pieces;
    assert_eq!(
        pieces,
        [(FromScreen, frame.into()), (FromHost, frame.into())]
    );
}

#[test]
fn a_reply_in_the_middle_of_a_request_splits_neither() {
    let log = format!(
        "TX: {}\nRX: {PICTURE_DONE}\nTX: {}\n",
        &BAR[..14],
        &BAR[14..]
    );
    assert_eq!(
        read(log).pieces,
        [(FromScreen, PICTURE_DONE.into()), (FromHost, BAR.into())]
    );
}

#[test]
fn a_log_from_the_screens_end_is_turned_round_with_a_warning() {
    let log = by_frame(|_, side, frame| format!("{} {frame}\n", ["RX", "TX"][side]));
    assert_is_talk(&log);
    assert!(read(log).summary.warnings[0].contains("screen's end"));
}

#[test]
fn without_marks_the_content_tells_the_sender() {
    let log = by_frame(|_, _, frame| format!("{frame}\n"));
    let expected = TALK.map(|(sender, frame)| (sender, frame.to_string()));
    assert_eq!(read(&log).pieces, expected);
    assert_eq!(
        read(parse_hex(&log.replace('\n', " ")).unwrap()).pieces,
        expected
    );
}

#[test]
fn tables_of_logic_analysers_are_read_in_any_radix() {
    let cells: [fn(u8) -> String; 5] = [
        |byte| format!("0x{byte:02X}"),
        |byte| format!("{byte:02X}"),
        |byte| format!("{byte}"),
        |byte| format!("'{byte}' (0x{byte:02X})"),
        |byte| match byte {
            b' '..=b'~' => format!("\"{}\"", char::from(byte)),
            _ => format!("\\x{byte:02X}"),
        },
    ];
    for cell in cells {
        for names in [["TX", "RX"], ["Async Serial", "Async Serial [1]"]] {
            let rows = by_byte(|at, side, byte| {
                format!(
                    "\"{}\",\"data\",{at}.5,8.24e-05,{}\n",
                    names[side],
                    cell(byte)
                )
            });
            let table = format!("name,type,start_time,duration,\"data\"\n{rows}");
            assert_is_talk(&table);
            assert_is_talk(table.replacen("0.5", "#VALUE!", 1));
            assert_eq!(read(&table).times[2], Some(2.5));
            assert_is_talk(format!(
                "Capture 20\n{}",
                table.replace(',', ";").replace('.', ",")
            ));
        }
    }
    let rows = by_frame(|at, side, frame| format!("12:00:0{at},{},{frame}\n", ["out", "in"][side]));
    assert_is_talk(format!("Time,Direction,Data\n{rows}"));
}

#[test]
fn sigroks_bits_are_not_bytes() {
    assert_is_talk(by_byte(|_, side, byte| {
        let bits: String = (0..8)
            .map(|bit| format!("uart-{}: {}\n", side + 1, byte >> bit & 1))
            .collect();
        format!(
            "uart-{0}: Start bit\n{bits}uart-{0}: {byte:02X}\nuart-{0}: Stop bit\n",
            side + 1
        )
    }));
    assert_is_talk(by_byte(|at, side, byte| {
        format!(
            "{at}00-{at}80 UART: {} data: {byte:02X}\n",
            ["TX", "RX"][side]
        )
    }));
}

#[test]
fn strace_gives_the_ports_bytes_among_all_other_calls() {
    let octal: fn(&u8) -> String = |byte| format!("\\{byte:o}");
    for escape in [octal, |byte| format!("\\x{byte:02x}")] {
        assert_is_talk(by_frame(|at, side, frame| {
            let bytes = parse_hex(frame).unwrap();
            let text = |bytes: &[u8]| bytes.iter().map(escape).collect::<String>();
            let (all, tail, count) = (text(&bytes), text(&bytes[4..]), bytes.len());
            let mut calls = format!("[pid 17] 12:00:0{at}.5 ioctl(9, TCGETS, 0x7ffc10aa) = 0\n");
            match side {
                0 => writeln!(
                    calls,
                    "17 write(9</dev/ttyUSB0>, \"{all}\", {count}) = 4\n\
                     17 write(1, \"sent 10\\n\", 8)          = 8\n\
                     17 write(9, \"{tail}\", 9) = -1 EAGAIN (Resource temporarily unavailable)\n\
                     17 writev(9, [{{iov_base=\"{tail}\", iov_len=9}}], 1) = {}",
                    count - 4
                ),
                _ => writeln!(
                    calls,
                    "17 read(9,  <unfinished ...>\n18 read(4, \"\\1\\0\\0\\0\", 8) = 4\n\
                     17 <... read resumed>\"{all}\", 4096) = {count}\n17 +++ exited with 10 +++"
                ),
            }
            .unwrap();
            calls
        }));
    }
    let cut = read("write(9, \"\\252\\300\\0abc\"..., 40) = 40\n").summary;
    assert!(cut.frames == 0 && cut.warnings[0].contains("-s 4096"));
}

/// The packets of [`TALK`] as `(device, endpoint, data)`: split in two, with a disk's in between.
fn usb_packets(status: &[u8]) -> Vec<(u8, u8, Vec<u8>)> {
    let packets = TALK.iter().flat_map(|(sender, frame)| {
        let (endpoint, status) = if *sender == FromHost {
            (0x02, &[][..])
        } else {
            (0x82, status)
        };
        let bytes = parse_hex(frame).unwrap();
        [
            (3, endpoint, [status, &bytes[..3]].concat()),
            (5, endpoint, b"USBC\xAA\x01".to_vec()),
            (3, endpoint, [status, &bytes[3..]].concat()),
        ]
    });
    packets.collect()
}

fn words(values: &[usize]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|&it| (it as u32).to_le_bytes())
        .collect()
}

fn usbpcap_in_pcapng(status: &[u8]) -> Vec<u8> {
    let block = |kind, mut body: Vec<u8>| {
        body.resize(body.len().next_multiple_of(4), 0);
        let length = body.len() + 12;
        [words(&[kind, length]), body, words(&[length])].concat()
    };
    let mut file = block(
        0x0A0D_0D0A,
        words(&[0x1A2B_3C4D, 1, 0xFFFF_FFFF, 0xFFFF_FFFF]),
    );
    file.extend(block(1, words(&[249, 0xFFFF])));
    for (at, (device, endpoint, data)) in usb_packets(status).into_iter().enumerate() {
        let mut header = [0; 27];
        (header[0], header[19], header[21]) = (27, device, endpoint);
        (header[22], header[23]) = (3, data.len() as u8);
        let length = header.len() + data.len();
        let record = words(&[0, 0, at * 250_000, length, length]);
        file.extend(block(6, [&record, &header[..], &data].concat()));
    }
    file
}

fn usbmon_in_pcap(link_type: usize, header_length: usize) -> Vec<u8> {
    let mut file = words(&[0xA1B2_C3D4, 0x0004_0002, 0, 0, 0xFFFF, link_type]);
    for (device, endpoint, data) in usb_packets(&[]) {
        let mut header = vec![0; header_length];
        (header[9], header[10], header[11], header[32]) = (3, endpoint, device, data.len() as u8);
        let length = header.len() + data.len();
        file.extend([words(&[0, 0, length, length]), header, data].concat());
    }
    file
}

#[test]
fn usb_captures_are_read_by_endpoint() {
    assert_is_talk(usbpcap_in_pcapng(&[]));
    assert_is_talk(usbmon_in_pcap(189, 48));
    assert_is_talk(usbmon_in_pcap(220, 64));
    assert_eq!(read(usbpcap_in_pcapng(&[])).times[1], Some(0.75));
}

#[test]
fn the_status_bytes_of_an_ftdi_adapter_are_not_data() {
    assert_is_talk(usbpcap_in_pcapng(&[0x01, 0x60]));
}

#[test]
fn a_capture_that_cannot_be_read_whole_says_why() {
    let ethernet = read(usbmon_in_pcap(1, 48)).summary;
    assert!(ethernet.frames == 0 && ethernet.warnings[0].contains("not from USBPcap or usbmon"));

    let mut file = usbpcap_in_pcapng(&[]);
    let cut = read(&file[..file.len() - 1]).summary;
    assert!(cut.frames == 5 && cut.warnings[0].contains("middle of a record"));

    *file.last_mut().unwrap() = 1;
    let damaged = read(&file).summary;
    assert!(damaged.frames == 5 && damaged.warnings[0].contains("damaged record"));
}

#[test]
fn no_damage_to_a_file_makes_a_reader_panic() {
    let mut random = fastrand::Rng::with_seed(7);
    let text = "Time [s],Value\n0.5,\\xAA\n0.6,'1' (0x01)\nuart-1: AA\n1 read(9, \"\\252\\x80\"..., 9) = 9\n\
                00000000: aa80 001b  ....\nffffffffffffffff: 01\n[1:2:3.4] TX {0xAA,'a', /* b */ 7} b'\\xaa'\n";
    for sample in [
        usbpcap_in_pcapng(&[1, 0x60]),
        usbmon_in_pcap(220, 64),
        text.into(),
    ] {
        for _ in 0..300 {
            let mut file = sample.clone();
            for _ in 0..4 {
                file[random.usize(..sample.len())] = sample[random.usize(..sample.len())];
            }
            assert!(read(&file).summary.frames <= 2 * TALK.len() as u64);
        }
    }
}
