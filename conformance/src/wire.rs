//! Framing for both protocols. The suite has its own, so that a mistake in the codec that the firmware and
//! the client share cannot hide from it.

use crc::{CRC_16_MODBUS, CRC_16_XMODEM, Crc};

const XMODEM: Crc<u16> = Crc::<u16>::new(&CRC_16_XMODEM);
const MODBUS: Crc<u16> = Crc::<u16>::new(&CRC_16_MODBUS);
pub(crate) const END: [u8; 4] = [0xE4, 0x1B, 0x11, 0xEE];
pub(crate) const HEADER: [u8; 2] = [0x5A, 0xA5];
/// Reads the page register: the usual way to find a screen that speaks the variable protocol.
pub(crate) const READ_PAGE: [u8; 10] = [0x5A, 0xA5, 0x07, 0x03, 0x70, 0x00, 0x00, 0x01, 0xBB, 0x00];

/// Bytes, of which some may be anything.
pub(crate) type Pattern = Vec<Option<u8>>;

/// How a body is wrapped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Framing {
    Command,
    Variable,
    /// The variable protocol's form with a length of two bytes.
    Long,
}

impl Framing {
    /// Wraps `body`, unless its length does not fit. If any of it is open, so is the CRC.
    pub(crate) fn wrap(self, body: &[Option<u8>]) -> Option<Pattern> {
        let known: Option<Vec<u8>> = body.iter().copied().collect();
        let crc = known.map_or([None; 2], |body| self.crc(&body).map(Some));
        let length = body.len() + crc.len();
        let (head, tail) = match self {
            Self::Command => (vec![0xAA], &END[..]),
            Self::Variable => (vec![0x5A, 0xA5, u8::try_from(length).ok()?], &[][..]),
            Self::Long => (
                [
                    &[0x5A, 0xA5, 0][..],
                    &u16::try_from(length).ok()?.to_be_bytes(),
                ]
                .concat(),
                &[][..],
            ),
        };
        let fixed = |bytes: &[u8]| bytes.iter().copied().map(Some).collect::<Pattern>();
        Some([&fixed(&head), body, &crc, &fixed(tail)].concat())
    }

    fn crc(self, body: &[u8]) -> [u8; 2] {
        match self {
            Self::Command => XMODEM.checksum(body).to_be_bytes(),
            Self::Variable | Self::Long => MODBUS.checksum(body).to_le_bytes(),
        }
    }
}

/// The command-protocol frame around `body`.
pub(crate) fn command(body: &[u8]) -> Vec<u8> {
    [&[0xAA], body, &Framing::Command.crc(body), &END].concat()
}

/// The header and CRC of the variable protocol, which a second-generation image may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dialect {
    header: [u8; 2],
    has_crc: bool,
}

impl Dialect {
    pub(crate) const USUAL: Self = Self {
        header: HEADER,
        has_crc: true,
    };

    /// What a second-generation image asks for. `None` for any other image.
    ///
    /// The suite reads these few bytes itself, for the same reason that it has its own framing.
    pub(crate) fn of_second_generation(image: &[u8]) -> Option<Self> {
        const LINK_FLAGS: usize = 0x8A;
        const NO_CRC: u8 = 1 << 2;
        const FRAME_HEADER: usize = 0x8C;
        const EDITOR_VERSION: usize = 0xA4;
        let has_version = matches!(image.get(EDITOR_VERSION..)?, [b'V', b'0'..=b'9', b'.', ..]);
        has_version.then(|| Self {
            header: [image[FRAME_HEADER], image[FRAME_HEADER + 1]],
            has_crc: image[LINK_FLAGS] & NO_CRC == 0,
        })
    }
}

/// A whole frame.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Frame {
    pub(crate) framing: Framing,
    pub(crate) bytes: Vec<u8>,
    dialect: Dialect,
}

impl Frame {
    /// Removes the first frame from `input`, and what lies before it: stock screens print text there.
    pub(crate) fn take(input: &mut Vec<u8>, dialect: Dialect) -> Option<Self> {
        // The header may begin with AA, as a command does, and its second byte may be still to come.
        let may_be_header = |rest: &[u8]| rest.iter().zip(dialect.header).all(|(a, b)| *a == b);
        let start = (0..input.len()).find(|&at| input[at] == 0xAA || may_be_header(&input[at..]));
        input.drain(..start.unwrap_or(input.len()));
        let (framing, length) = match input[..] {
            [0xAA, ..] if !may_be_header(input) => (
                Framing::Command,
                input.windows(4).position(|mark| mark == END)? + END.len(),
            ),
            [_, _, 0, high, low, ..] => (
                Framing::Long,
                5 + usize::from(u16::from_be_bytes([high, low])),
            ),
            [_, _, length @ 1..=255, ..] => (Framing::Variable, 3 + usize::from(length)),
            _ => return None,
        };
        (length <= input.len()).then(|| Self {
            framing,
            bytes: input.drain(..length).collect(),
            dialect,
        })
    }

    /// What lies between the framing and the CRC, if the CRC is right.
    pub(crate) fn body(&self) -> Option<&[u8]> {
        let inside = match self.framing {
            Framing::Command => &self.bytes[1..self.bytes.len() - END.len()],
            Framing::Variable => &self.bytes[3..],
            Framing::Long => &self.bytes[5..],
        };
        if self.framing != Framing::Command && !self.dialect.has_crc {
            return Some(inside);
        }
        let (body, crc) = inside.split_last_chunk()?;
        (self.framing.crc(body) == *crc).then_some(body)
    }

    /// The body, if this is a good frame of the command protocol.
    pub(crate) fn command_body(&self) -> Option<&[u8]> {
        self.body().filter(|_| self.framing == Framing::Command)
    }

    /// The frame as a case file would write it.
    pub(crate) fn written(&self) -> String {
        let hex = |bytes: &[u8]| hex(bytes.iter().copied().map(Some));
        match (self.framing, self.body()) {
            (_, None) => format!("{} (bad CRC)", hex(&self.bytes)),
            (Framing::Command, Some(body)) => format!("[{}]", hex(body)),
            _ if self.dialect != Dialect::USUAL => hex(&self.bytes),
            (Framing::Variable, Some(body)) => format!("var[{}]", hex(body)),
            (Framing::Long, Some(body)) => format!("long[{}]", hex(body)),
        }
    }
}

/// Whether `bytes` hold something that writes a screen's flash, or leaves it in its bootloader.
pub(crate) fn alters_screen(bytes: &[u8]) -> bool {
    (0..bytes.len()).any(|at| match bytes[at..] {
        // The configuration update, and calibration, which is stored.
        [0xAA, 0xFF, b'L', ..] | [0xAA, 0x8B, 0x20, 0xE3, ..] => true,
        [0x5A, 0xA5, 0, _, _, 0x61 | 0x64, ..] | [0x5A, 0xA5, _, 0x61 | 0x64, ..] => true,
        [0x5A, 0xA5, length, 0x10, high, low, ..] => {
            let first = u32::from(u16::from_be_bytes([high, low]));
            let written = first..first + u32::from(length.saturating_sub(5) / 2);
            written.contains(&0x700C) || written.contains(&0x7011)
        }
        _ => false,
    })
}

/// The start of a pattern, in hex.
pub(crate) fn hex(bytes: impl ExactSizeIterator<Item = Option<u8>>) -> String {
    const SHOWN: usize = 60;
    let rest = if bytes.len() > SHOWN { " ..." } else { "" };
    let pairs: Vec<_> = bytes
        .take(SHOWN)
        .map(|byte| byte.map_or("??".into(), |b| format!("{b:02X}")))
        .collect();
    pairs.join(" ") + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    const PICTURE: [u8; 9] = [0xAA, 0x80, 0x00, 0x1B, 0x98, 0xE4, 0x1B, 0x11, 0xEE];
    const WRITTEN: [u8; 7] = [0x5A, 0xA5, 0x04, 0x10, 0xFF, 0x4C, 0x30];

    #[test]
    fn frames_are_those_that_the_manuals_print() {
        assert_eq!(command(&[0x80, 0x00]), PICTURE);
        assert_eq!(
            Framing::Variable.wrap(&[Some(0x10), Some(0xFF)]).unwrap(),
            WRITTEN.map(Some)
        );
    }

    #[test]
    fn frames_are_found_between_debug_text_a_byte_at_a_time() {
        let (mut input, mut found) = (Vec::new(), Vec::new());
        for byte in [b"ID:ef17 Z\r\n", &PICTURE[..], b"0\r\n", &WRITTEN].concat() {
            input.push(byte);
            found.extend(Frame::take(&mut input, Dialect::USUAL).map(|frame| frame.written()));
        }
        assert_eq!(found, ["[80 00]", "var[10 FF]"]);
    }

    #[test]
    fn flash_writes_and_the_bootloader_request_are_recognised() {
        assert!(alters_screen(&command(b"\xFFLEVETOP")));
        assert!(alters_screen(&command(&[0x8B])));
        assert!(alters_screen(&[0x5A, 0xA5, 0, 0, 8, 0x64, 0, 0, 0, 0, 0]));
        assert!(alters_screen(&[
            0x5A, 0xA5, 9, 0x10, 0x70, 0x10, 0, 0, 0xAA, 0x55
        ]));
        assert!(!alters_screen(&[0x5A, 0xA5, 7, 0x10, 0x70, 0x10, 0, 0]));
        assert!(!alters_screen(&PICTURE));
    }
}
