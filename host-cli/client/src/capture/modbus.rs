//! The Modbus RTU form of the variable protocol.

use uarttft_protocol::{Direction, checksum::modbus};

/// The longest frame that a length byte can announce.
const LONGEST: usize = 264;

/// What a [`Modbus`] frame says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ModbusFrame {
    /// Its meaning, in the text form where there is one.
    pub text: String,
    /// The CRC that it should end in, if it does not.
    pub expected_crc: Option<[u8; 2]>,
}

/// Finds Modbus RTU frames by their lengths and CRCs, since a recording has lost the gaps between them.
#[derive(Debug)]
pub struct Modbus {
    direction: Direction,
    held: Vec<u8>,
}

impl Modbus {
    /// For one direction of a line.
    pub fn new(direction: Direction) -> Self {
        Self {
            direction,
            held: Vec::new(),
        }
    }

    /// Takes the next bytes, or `None` at the end. `found` gets each frame with its meaning, and
    /// each other byte with none.
    pub fn feed(
        &mut self,
        bytes: Option<&[u8]>,
        found: &mut dyn FnMut(&[u8], Option<ModbusFrame>),
    ) {
        self.held.extend(bytes.unwrap_or_default());
        let mut rest = &self.held[..];
        while rest.len() > bytes.map_or(0, |_| 2 * LONGEST) {
            let (length, meaning) = frame(rest, self.direction).unzip();
            let (piece, after) = rest.split_at(length.unwrap_or(1));
            found(piece, meaning);
            rest = after;
        }
        self.held.drain(..self.held.len() - rest.len());
    }
}

/// The frame that `bytes` begin with, and its length. One with a bad CRC counts only if it ends where
/// a good one or the end of the recording follows, and hides no good one.
fn frame(bytes: &[u8], direction: Direction) -> Option<(usize, ModbusFrame)> {
    let is_good_at = |at: usize| {
        let rest = &bytes[at..];
        describe(rest, direction)
            .and_then(|(length, _)| rest.get(..length))
            .is_some_and(|it| modbus(it) == 0)
    };
    let (length, text) = describe(bytes, direction)?;
    let (body, crc) = bytes.get(..length)?.split_last_chunk()?;
    let expected_crc = Some(modbus(body).to_le_bytes()).filter(|expected| expected != crc);
    let fits = || (length == bytes.len() || is_good_at(length)) && !(1..length).any(is_good_at);
    (expected_crc.is_none() || fits()).then_some((length, ModbusFrame { text, expected_crc }))
}

/// The length and the meaning of the frame that `bytes` would begin.
fn describe(bytes: &[u8], direction: Direction) -> Option<(usize, String)> {
    let (&[unit, function], rest) = bytes.split_first_chunk()?;
    let word = |at: usize| Some(u16::from_be_bytes(*rest.get(at..)?.first_chunk()?));
    let counted = |at: usize| {
        let data = rest.get(at + 1..)?.get(..usize::from(rest[at]))?;
        let words: Vec<String> = data
            .as_chunks()
            .0
            .iter()
            .map(|&word| u16::from_be_bytes(word).to_string())
            .collect();
        Some((at + 1 + data.len(), words.join(" ")))
    };
    let unsupported = || format!("# function {function:02X}, which no screen has");
    let (length, text) = match (direction, function) {
        (Direction::FromHost, 0x03) => (4, format!("read {:#06X} {}", word(0)?, word(2)?)),
        (Direction::FromHost, 0x06) => (4, format!("write {:#06X} {}", word(0)?, word(2)?)),
        (Direction::FromHost, 0x10) => (
            counted(4)?.0,
            format!("write {:#06X} {}", word(0)?, counted(4)?.1),
        ),
        (Direction::FromHost, 0x01 | 0x02 | 0x04 | 0x05) => (4, unsupported()),
        (Direction::FromHost, 0x0F) => (counted(4)?.0, unsupported()),
        (Direction::FromScreen, 0x03) => {
            counted(0).map(|(length, words)| (length, format!("read: {words}")))?
        }
        (Direction::FromScreen, 0x06 | 0x10) => (4, format!("write {:#06X}: done", word(0)?)),
        (Direction::FromScreen, 0x80..) => {
            let reason = match rest.first()? {
                1 => "unsupported",
                2 => "address out of range",
                3 => "bad quantity",
                _ => "failed",
            };
            (1, format!("function {:02X}: {reason}", function & 0x7F))
        }
        _ => return None,
    };
    Some((length + 4, format!("{text}  # unit {unit}")))
}
