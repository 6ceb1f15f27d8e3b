//! A frame as it was on the wire, whether or not it makes sense.

use crate::{checksum, command, variable::Framing};

/// Where encoded bytes go. It is called several times for one frame.
pub type Sink<'a> = &'a mut dyn FnMut(&[u8]);

/// Who sent the bytes. The same bytes mean different things each way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Direction {
    /// From the host, which sends requests.
    FromHost,
    /// From the screen, which sends replies and events.
    FromScreen,
}

/// One of the two protocols, which can share a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Protocol {
    /// `AA ... E4 1B 11 EE`: see [`command`](crate::command).
    Command,
    /// `5A A5 ...`: see [`variable`](crate::variable).
    Variable,
}

impl Protocol {
    /// The protocol as a link sees it. A link without `VARIABLES` meets only command frames, and
    /// saying so here lets the compiler leave out the code for the others.
    pub(crate) fn within<const VARIABLES: bool>(self) -> Self {
        if VARIABLES { self } else { Self::Command }
    }
}

/// A borrowed view of one frame, as the [`Decoder`](crate::Decoder) found it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Frame<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) envelope: Envelope,
}

/// How many bytes of a frame come before and after its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub(crate) struct Envelope {
    pub(crate) head: u16,
    pub(crate) tail: u16,
}

impl Envelope {
    /// The start byte; the CRC and the end mark.
    pub(crate) const COMMAND: Self = Self { head: 1, tail: 6 };
    /// A variable-protocol header and a length byte.
    pub(crate) const SHORT_HEAD: u16 = 3;
    /// A variable-protocol header, a zero and a 16-bit length.
    pub(crate) const LONG_HEAD: u16 = 5;
}

impl<'a> Frame<'a> {
    /// Views `bytes` as one whole frame of either protocol, without checking its CRC.
    pub fn new(bytes: &'a [u8], framing: Framing) -> Option<Self> {
        let variable = |head: u16, length: usize| {
            let tail = framing.crc_length() as u16;
            let fits =
                bytes.starts_with(&framing.header) && bytes.len() == usize::from(head) + length;
            (fits && length > tail.into()).then_some(Envelope { head, tail })
        };
        let envelope = match *bytes {
            [_, _, 0, high, low, ..] => {
                variable(Envelope::LONG_HEAD, u16::from_be_bytes([high, low]).into())
            }
            [_, _, length, ..] => variable(Envelope::SHORT_HEAD, length.into()),
            _ => None,
        };
        envelope
            .map(|envelope| Self { bytes, envelope })
            .or_else(|| Self::command(bytes))
    }

    /// Views `bytes` as one whole frame of the command protocol.
    pub(crate) fn command(bytes: &'a [u8]) -> Option<Self> {
        let fits = bytes.len() > command::OVERHEAD
            && bytes[0] == command::START
            && bytes.last_chunk() == Some(&command::END_MARK);
        fits.then_some(Self {
            bytes,
            envelope: Envelope::COMMAND,
        })
    }

    /// The protocol that it belongs to.
    pub fn protocol(&self) -> Protocol {
        if self.envelope.head == Envelope::COMMAND.head {
            Protocol::Command
        } else {
            Protocol::Variable
        }
    }

    /// The whole frame.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The opcode or command byte, and the parameters. Never empty.
    pub fn body(&self) -> &'a [u8] {
        self.bytes
            .get(self.envelope.head.into()..self.body_end())
            .unwrap_or_default()
    }

    /// Whether it is a variable-protocol frame with a 16-bit length.
    pub fn is_long(&self) -> bool {
        self.envelope.head == Envelope::LONG_HEAD
    }

    /// The CRC that the body calls for, in the order of the wire.
    pub fn expected_crc(&self) -> [u8; 2] {
        match self.protocol() {
            Protocol::Command => checksum::xmodem(self.body()).to_be_bytes(),
            Protocol::Variable => checksum::modbus(self.body()).to_le_bytes(),
        }
    }

    /// The CRC that came with it, or `None` on a line that has CRCs switched off.
    pub fn received_crc(&self) -> Option<[u8; 2]> {
        self.bytes.get(self.body_end()..)?.first_chunk().copied()
    }

    fn body_end(&self) -> usize {
        self.bytes.len().saturating_sub(self.envelope.tail.into())
    }
}
