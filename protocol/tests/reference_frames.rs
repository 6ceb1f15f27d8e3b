//! Checks the codecs against the two tables of example frames in the folder that `FRAME_TABLES`
//! names. Their columns are direction, hex, crc, meaning and source.

use uarttft_protocol::{
    Command, Decoded, Decoder, Direction, Event, Frame, Reply, checksum, command,
    text::{Dialect, parse_hex},
    variable::Request,
};

struct Row {
    direction: Direction,
    bytes: Vec<u8>,
    crc: String,
    meaning: String,
}

fn rows(name: &str) -> Vec<Row> {
    let folder =
        std::env::var("FRAME_TABLES").expect("FRAME_TABLES names the folder of the tables");
    let table = std::fs::read_to_string(format!("{folder}/{name}")).unwrap();
    let row = |line: &str| {
        let cells: Vec<&str> = line.split('\t').collect();
        let direction = if cells[0] == "host" {
            Direction::FromHost
        } else {
            Direction::FromScreen
        };
        Row {
            direction,
            bytes: parse_hex(cells[1]).unwrap(),
            crc: cells[2].into(),
            meaning: cells[3].into(),
        }
    };
    let rows: Vec<Row> = table.lines().skip(1).map(row).collect();
    assert!(rows.len() > 40);
    rows
}

fn collect(write: impl FnOnce(&mut dyn FnMut(&[u8]))) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut |part| bytes.extend(part));
    bytes
}

/// Checks that `bytes` decodes as one frame, good or bad as the row says, and gives it if good.
fn decode<'a>(bytes: &'a [u8], row: &Row, dialect: &Dialect) -> Option<Frame<'a>> {
    let frame = Frame::new(bytes, dialect.framing).unwrap();
    let wrong = row.crc.to_lowercase().contains("wrong");
    let mut decoder: Decoder = Decoder::new(row.direction, Some(dialect.framing));
    let expected = if wrong {
        Decoded::Damaged(frame)
    } else {
        Decoded::Frame(frame)
    };
    assert_eq!(
        decoder.decode(&mut &*bytes),
        Some(expected),
        "{}",
        row.meaning
    );
    if wrong {
        assert!(
            row.crc
                .contains(&uarttft_protocol::text::Hex(&frame.expected_crc()).to_string())
        );
        return None;
    }
    if row.direction == Direction::FromHost {
        let line = dialect.describe(frame, row.direction);
        assert_eq!(
            dialect.parse_line(&line).unwrap().frames(),
            [bytes],
            "{line}"
        );
    }
    Some(frame)
}

#[test]
fn every_command_frame_decodes_and_encodes_to_the_same_bytes() {
    let dialect = Dialect::default();
    for row in rows("command-frames.tsv") {
        let bytes = match row.crc.strip_prefix("computed: ") {
            Some(crc) => [
                &[command::START],
                &row.bytes[..],
                &parse_hex(&crc[..5]).unwrap(),
                &command::END_MARK,
            ]
            .concat(),
            None if row.bytes[0] == command::START => row.bytes.clone(),
            None => [&[command::START], &row.bytes[..], &command::END_MARK].concat(),
        };
        let Some(frame) = decode(&bytes, &row, &dialect) else {
            continue;
        };
        assert_eq!(
            collect(|sink| command::write_frame(&[frame.body()], sink)),
            bytes
        );
        if row.direction == Direction::FromHost {
            let malformed = ["too many", "surplus", "missing", "invalid"]
                .iter()
                .any(|word| row.meaning.contains(word));
            let again = Command::parse(frame.body())
                .map(|command| collect(|sink| command.write_frame(sink)));
            assert_eq!(
                again.ok(),
                (!malformed).then(|| bytes.clone()),
                "{}",
                row.meaning
            );
        } else if let Some(outcome) = row.meaning.strip_prefix("reply to the row above: ") {
            let outcome = outcome.split([';', ',']).next().unwrap();
            assert!(
                dialect.describe(frame, row.direction).contains(outcome),
                "{}",
                row.meaning
            );
        } else {
            assert_eq!(
                Reply::parse(frame.protocol(), frame.body()),
                None,
                "the misprint is no reply"
            );
        }
    }
}

#[test]
fn every_variable_frame_decodes_as_described() {
    for row in rows("variable-frames.tsv") {
        if row.meaning.starts_with("Modbus") {
            assert_eq!(checksum::modbus(&row.bytes), 0, "{}", row.meaning);
            continue;
        }
        let mut dialect = Dialect::default();
        dialect.framing.crc = !row.crc.contains("off");
        let Some(frame) = decode(&row.bytes, &row, &dialect) else {
            continue;
        };
        let (protocol, body) = (frame.protocol(), frame.body());
        let address = match (
            row.direction,
            Reply::parse(protocol, body),
            Event::parse(protocol, body),
        ) {
            (Direction::FromHost, ..) => check_request(&row, body, &dialect),
            (_, Some(Ok(Reply::Words { address, .. })), _)
            | (_, _, Some(Event::Variable { address, .. })) => Some(address.into()),
            (_, Some(Ok(Reply::FlashCrc { address, crc })), _) => {
                let of_deadbeef = checksum::FlashCrc::of(&[0xDE, 0xAD, 0xBE, 0xEF]);
                assert!(row.meaning.contains(&format!("{crc:08X}")) || crc == of_deadbeef);
                Some(address)
            }
            (_, reply, event) => {
                assert!(
                    reply.is_some() || event == Some(Event::KeyValue(1)),
                    "{}",
                    row.meaning
                );
                assert_eq!(
                    matches!(reply, Some(Err(_))),
                    row.meaning.contains("refused")
                );
                None
            }
        };
        if let (Some(address), Some((_, named))) = (address, row.meaning.rsplit_once(" at ")) {
            assert_eq!(
                u32::from_str_radix(named.split(' ').next().unwrap(), 16),
                Ok(address),
                "{}",
                row.meaning
            );
        }
    }
}

/// Gives the request's address.
fn check_request(row: &Row, body: &[u8], dialect: &Dialect) -> Option<u32> {
    let request = Request::parse(body).ok();
    assert_eq!(request.is_none(), row.meaning.starts_with("unknown"));
    let request = request?;
    assert_eq!(
        collect(|sink| request.write_frame(dialect.framing, sink)),
        row.bytes
    );
    if let (Request::Write { data, .. }, ["write", value, "at", ..]) =
        (request, &row.meaning.split(' ').collect::<Vec<_>>()[..])
    {
        assert_eq!(data, value.parse::<u16>().unwrap().to_be_bytes());
    }
    match request {
        Request::Write { address, .. } | Request::Read { address, .. } => Some(address.into()),
        Request::FlashWrite { address, .. } | Request::FlashCheck { address, .. } => Some(address),
        _ => None,
    }
}

#[test]
fn the_specification_lists_the_opcode_table() {
    let page = std::fs::read_to_string(concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../specs/command-protocol.md"
    ))
    .unwrap();
    for verb in uarttft_protocol::text::verbs() {
        let Some(opcode) = verb.opcode else { continue };
        let usage = format!("{} {}", verb.name, verb.parameters.replace('|', "\\|"));
        let resend = if opcode.is_safe_to_resend() {
            ""
        } else {
            " no"
        };
        let row = format!(
            "| {:02X} | `{}` | {} |{resend} |",
            opcode.0,
            usage.trim_end(),
            verb.help
        );
        assert!(page.contains(&row), "the page lacks: {row}");
    }
}
