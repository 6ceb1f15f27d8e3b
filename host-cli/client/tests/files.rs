//! Captures and scripts, as people have them.

use uarttft::{
    Options,
    capture::Capture,
    protocol::{Decoded, Direction},
    script::Script,
    text::{Hex, parse_hex},
    variable::Framing,
};

const PICTURE: &str = "AA 80 00 1B 98 E4 1B 11 EE";
const PING: &str = "AA BE 46 15 E4 1B 11 EE";

fn decode_in(file: &[u8], part: usize) -> Vec<String> {
    let (mut capture, mut pieces) = (
        Capture::new(Direction::FromHost, Framing::DEFAULT, None),
        Vec::new(),
    );
    let mut found = |decoded: Decoded<'_>| {
        pieces.push(match decoded {
            Decoded::Frame(frame) => Hex(frame.bytes()).to_string(),
            other => format!("{other:02X?}"),
        });
    };
    file.chunks(part)
        .for_each(|part| capture.feed(part, &mut found));
    assert!(capture.finish(&mut found));
    pieces
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn every_way_of_writing_hex_reads_the_same() {
    for text in [
        "AA 80 00 1B 98 E4 1B 11 EE AA BE 46 15 E4 1B 11 EE",
        "unsigned char r_bin[] = {\n  0xaa, 0x80, 0x00, 0x1b, 0x98, 0xe4, 0x1b, 0x11, 0xee, 0xaa, 0xbe, 0x46,\n\
         0x15, 0xe4, 0x1b, 0x11, 0xee\n};\nunsigned int r_bin_len = 17;\n",
        "aa80001b98e41b11\neeaabe4615e41b11ee\n",
        "AA 80 0 1B 98\r\nE4 1B 11 EE\r\n\r\nAA\nBE\n46\n15\nE4\n1B\n11\nEE\n",
        "AAh 80h 00h 1Bh 98h E4h 1Bh 11h EEh, 0AAH,0BEH,46H,15H,0E4H,1BH,11H,0EEH",
        "static const uint8_t frames[17] = { /* 2 frames,\n be 00 */ 0xAA, 0x80, 0, 0x1b, 0x98, // add 12\n\
         0XE4,0x1B,0x11,0xEEu,\n 0xAA, 0xBE, 70, 0x15, 0xE4, 0x1B, 0x11, 0xEE\n};\n",
        r"\xAA\x80\x00\x1B\x98\xE4\x1B\x11\xEE\xaa\xbe\x46\x15\xe4\x1b\x11\xee",
        "tx b'\\xaa\\x80\\x00\\x1b\\x98\\xe4\\x1b\\x11\\xee'\ntx b'\\xaa\\xbeF\\x15\\xe4\\x1b\\x11\\xee'",
        "00000000: aa80 001b 98e4 1b11 eeaa be46 15e4 1b11  ...........F....\n00000010: ee                                       .\n",
        "00000000  aa 80 00 1b 98 e4 1b 11  ee aa be 46 15 e4 1b 11  |...........F....|\n00000010  ee    |.|\n00000011\n",
        "0000000 aa 80 00 1b 98 e4 1b 11 ee aa be 46 15 e4 1b 11\n0000020 ee\n0000021\n",
        "0000   aa 80 00 1b 98 e4 1b 11 ee aa be 46 15 e4 1b 11   ...........F....\n0010   ee   .\n",
        "[12:34:56.789] TX: AA 80 00 1B\n[12:34:56.790] TX len=5 98 E4 1B 11 EE\n[12] AA BE 46 15 E4 1B 11 EE (8 bytes)",
        "2026-12-20 06:18:07 -> AA-80-00-1B-98-E4-1B-11-EE\nDec 20 06:18:08 pi app[12]: aa:be:46:15:e4:1b:11:ee",
        "1797747487 AA 80 00 1B 98\n1797747487.25 E4 1B 11 EE\n\x1B[32mTX:AA BE 46 15 E4 1B 11 EE\x1B[0m",
        "AA 80 00 1B 98 E4 1B 11 EE\nloading art/*.png\n12:00:01 tcp://127.0.0.1:7689 TX: AA BE 46 15 E4 1B 11 EE",
        "12:00:01 RX(5) AA 80 00 1B 98\n12:00:01 [4] E4 1B 11 EE\n[12:00:02][08] AA BE 46 15 E4 1B 11 EE (8)",
        "b'\\xaa\\x80\\x00\\x1b\\x98\\xe4\\x1b\\x11\\xee\\xaa\\xbe'\nb'F'\nb''\nb'\\x15\\xe4\\x1b\\x11\\xee'",
        "char a[] = {0xAA,0x80,0,0x1B,0x98,0xE4,0x1B,0x11,0xEE,0xAA,0xBE,\n'F',\n0x15,0xE4,0x1B,0x11,0xEE};",
        "AA 80 00 1B98 E41B11EE  显示图片\nFrom: AA BE 46 15 E4 1B 11 EE",
        "// AA 80 00 1B 98  .....\nAA 80 00 1B 98 E4 1B 11 EE  // ends in \\xEE\nAA BE 46 15 E4 1B 11 EE | ..F.....",
        "TX from=host to=screen AA 80 00 1B 98 E4 1B 11 EE AA BE 46 15 E4 1B 11 EE",
        "# capture of 20 Dec\n[10:20:30.123]发→◇AA 80 00 1B 98 E4 1B 11 EE □\n[AA][BE][46][15][E4][1B][11][EE]",
    ] {
        let marked = format!("\u{FEFF}{text}");
        let forms = [
            text.into(),
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(text, u16::to_le_bytes),
        ];
        for (form, file) in forms.iter().enumerate() {
            for part in [3, 4096] {
                assert_eq!(
                    decode_in(file, part),
                    [PICTURE, PING],
                    "form {form} of {text}"
                );
            }
        }
    }
}

#[test]
fn a_column_of_characters_is_never_read_as_hex() {
    const FRAME: &str = "AA C0 00 61 74 20 35 34 20 43 57 11 E4 1B 11 EE";
    let lower = FRAME.to_lowercase();
    let (left, right, grouped) = (&lower[..23], &lower[24..], lower.replace(' ', ""));
    let grouped: Vec<_> = (0..8).map(|group| &grouped[4 * group..][..4]).collect();
    let column = "...at 54 CW.....";
    for text in [
        format!(
            "00000000: {left}  {}\n00000008: {right}  {}",
            &column[..8],
            &column[8..]
        ),
        format!("[12:00:01] 00000000: {}  {column}", grouped.join(" ")),
        format!(
            "000002.284 TX   0000  {}  {}  {column}",
            &FRAME[..23],
            &FRAME[24..]
        ),
        format!("> 2026/12/20 12:00:01.000123  length=16 from=0 to=15\n {lower}  {column}\n--"),
        format!("I (310) tft: 0x3ffb4280   {left}  {right}  |{column}|"),
        format!("    {left}  {right} |{} {}", &column[..8], &column[8..]).replace('|', " "),
        format!("[  12.345678] tx: 00000000: {lower}  {column}"),
        format!(
            "0000000000000000 {FRAME}  {}",
            column.replacen("..", "ªÀ", 1)
        ),
    ] {
        assert_eq!(decode_in(text.as_bytes(), 4096), [FRAME], "{text}");
    }
}

#[test]
fn binary_is_recognised_even_behind_debug_text() {
    let with_a_line_feed = "AA 80 0A BA D2 E4 1B 11 EE";
    for frame in [PING, with_a_line_feed, "5A A5 07 10 70 00 00 02 7E C2"] {
        let text = b"Flash ID: EF17\r\nrate:115200\r\n";
        let file = [text, &parse_hex(frame).unwrap()[..]].concat();
        let expected = [format!("{:02X?}", Decoded::Skipped(text)), frame.into()];
        for part in [1, 2, 3, 5, 29, 4096] {
            assert_eq!(decode_in(&file, part), expected, "in parts of {part}");
        }
    }
}

#[test]
fn stray_control_characters_do_not_make_a_log_binary() {
    for file in [
        format!("\0{PICTURE}\0\r\n\x07{PING}\r\n"),
        format!("{PICTURE}\n{}{PING}", "\0".repeat(900)),
    ] {
        assert_eq!(decode_in(file.as_bytes(), 4096), [PICTURE, PING]);
    }
}

#[test]
fn one_endless_line_is_read_in_parts() {
    for frame in [
        "AA80001B98E41B11EE",
        "0xAA,0x80,0,0x1B,0x98,0xE4,0x1B,0x11,0xEE,",
        r"\xAA\x80\x00\x1B\x98\xE4\x1B\x11\xEE",
    ] {
        assert!(
            decode_in(frame.repeat(12_000).as_bytes(), 5001) == [PICTURE; 12_000],
            "{frame}"
        );
    }
}

#[test]
fn a_dumps_star_stands_for_the_lines_that_repeat() {
    let line = "aa be 46 15 e4 1b 11 ee  aa be 46 15 e4 1b 11 ee  |..F.......F.....|";
    assert_eq!(
        decode_in(format!("00000000  {line}\n*\n00000030\n").as_bytes(), 4096),
        [PING; 6]
    );
    let line = PING.repeat(2).replace("EEAA", "EE AA");
    let decimal = format!("0000000 {line}\n0000016 {line}\n*\n0000064\n");
    assert_eq!(decode_in(decimal.as_bytes(), 4096), [PING; 8]);
}

fn wrong_lines(file: &[u8]) -> Vec<usize> {
    Script::parse(file, &Options::default())
        .err()
        .unwrap_or_default()
        .iter()
        .map(|error| error.line)
        .collect()
}

#[test]
fn every_wrong_line_of_a_script_is_reported() {
    let script = "picture 0\r\n\r\nbar 0\r\n# fine\r\nwait soon\r\nwait-for buton\r\nraw FF 4C 45 56 45 54 4F 50\r\nwait 2 s";
    assert_eq!(wrong_lines(script.as_bytes()), [3, 5, 6, 7]);
    assert_eq!(
        wrong_lines(&utf16(&format!("\u{FEFF}{script}"), u16::to_be_bytes)),
        [3, 5, 6, 7]
    );
}

#[test]
fn a_script_may_be_in_gb2312_or_a_western_code_page() {
    assert_eq!(wrong_lines(b"text 0 \xD6\xD0\xCE\xC4"), []);
    assert_eq!(wrong_lines(b"ping # 21 \xB0C\ntext 0 21 \xB0C"), []);
}

#[test]
fn the_vendors_table_is_checked_row_by_row() {
    let heading = "Page  , WidgetName , Name , Header , Length , Cmd , Addr , Data , CRC \n";
    let good =
        "0,\"needle, left\",,5AA5,07,10,0011,002D,75DB\n,,,,,,,,\n0,x,,5AA5,7,10,11,2D,75DB\n";
    assert_eq!(wrong_lines(format!("{heading}{good}").as_bytes()), []);
    assert_eq!(
        wrong_lines(
            format!("Samples\n{heading}{good}\n0,x,,5AA5,07,10,7001,0063,6EDE\n").as_bytes()
        ),
        [7]
    );

    for wrong in [
        "0,\"7 inch,x,5AA5,07,10,7001,003F,EED3\n",
        "0,a,x,5AA5,07,10,7001,003F,\n",
    ] {
        assert_eq!(
            wrong_lines(format!("{heading}{wrong}").as_bytes()),
            [2],
            "{wrong}"
        );
    }
    assert_eq!(
        wrong_lines(format!("{heading}0,\"7 inch,x,5AA5,07,10,7001,003F,EED3\n{good}").as_bytes()),
        [2]
    );

    assert_eq!(
        wrong_lines(
            format!("{heading}\"Mon, Tue, Wed, Thu, Fri, Sat\",,,,,,,,\n{good}").as_bytes()
        ),
        []
    );

    let other = Script::parse(
        format!("{heading}0,x,,A55A,05,10,7000,0002,\n").as_bytes(),
        &Options::default(),
    );
    assert_eq!(
        other.unwrap().framing(),
        Framing {
            header: [0xA5, 0x5A],
            crc: false,
            acknowledge: true
        }
    );
}
