//! The streaming decoder and the parsers behind it, for both protocols and both directions.

#![no_main]

use uarttft_protocol::{
    Command, Decoded, Decoder, Direction, Event, Frame, Protocol, Reply, command,
    text::Dialect,
    variable::{Framing, Request},
};

/// The frames in `input` when it arrives in pieces of `size`, each with whether its CRC was good.
fn frames(
    input: &[u8],
    size: usize,
    direction: Direction,
    framing: Framing,
) -> Vec<(Vec<u8>, bool)> {
    let (mut decoder, mut found) = (<Decoder>::new(direction, Some(framing)), Vec::new());
    for piece in input.chunks(size).map(Some).chain([None]) {
        if piece.is_none() {
            decoder.finish();
        }
        let mut piece = piece.unwrap_or_default();
        while let Some(item) = decoder.decode(&mut piece) {
            match item {
                Decoded::Frame(frame) => {
                    parse(frame, direction, framing);
                    found.push((frame.bytes().to_vec(), true));
                }
                Decoded::Damaged(frame) => found.push((frame.bytes().to_vec(), false)),
                Decoded::Skipped(_) => {}
            }
        }
    }
    found
}

fn parse(frame: Frame<'_>, direction: Direction, framing: Framing) {
    assert!(
        frame
            .received_crc()
            .is_none_or(|crc| crc == frame.expected_crc())
    );
    let (protocol, body) = (frame.protocol(), frame.body());
    _ = (
        Reply::parse(protocol, body),
        Event::parse(protocol, body),
        Command::parse(body),
        Request::parse(body),
    );

    let mut dialect = Dialect::default();
    dialect.framing = framing;
    let line = dialect.describe(frame, direction);
    if (direction, protocol) == (Direction::FromHost, Protocol::Command) {
        let again = dialect
            .parse_line(&line)
            .unwrap_or_else(|mistake| panic!("{line}: {mistake}"));
        assert_eq!(again.frames().concat(), frame.bytes(), "{line}");
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [options, size, ref rest @ ..] = *data else {
        return;
    };
    let direction = if options & 1 == 0 {
        Direction::FromHost
    } else {
        Direction::FromScreen
    };
    let mut framing = Framing::DEFAULT;
    framing.crc = options & 2 == 0;

    // A fuzzer seldom finds a good CRC, so parts of its input are framed for it.
    let mut input = Vec::new();
    for part in rest.split(|&byte| byte == 0xFD) {
        let sink = &mut |bytes: &[u8]| input.extend_from_slice(bytes);
        match part {
            [0, body @ ..] => command::write_frame(&[body], sink),
            [1, body @ ..] => framing.write_frame(&[body], sink),
            [2, body @ ..] => framing.write_long_frame(&[body], sink),
            _ => sink(part),
        }
    }
    let whole = frames(&input, input.len().max(1), direction, framing);
    assert_eq!(
        frames(&input, usize::from(size).max(1), direction, framing),
        whole
    );
});
