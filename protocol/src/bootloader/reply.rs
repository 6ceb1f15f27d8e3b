//! What the bootloader answers. Replies carry no CRC.

/// A reply is complete at this length. A bootloader may send one byte more, which means nothing.
pub const REPLY_BYTES: usize = 63;

/// The reply to any request but the handshake, which [`Handshake::greeting`](super::Handshake::greeting)
/// reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply {
    /// The request was carried out.
    Done,
    /// The request failed, with this status. The meanings of the statuses are unknown.
    Failed(u8),
    /// The [checksum](crate::checksum::FlashCrc) that the chip computed.
    Crc(u32),
    /// The JEDEC ID of the external flash, such as EF4018h.
    FlashId(u32),
    /// The check of the external flash goes on, and another reply will follow.
    Progress(u32),
}

impl Reply {
    /// Reads a reply. Gives `None` if its first byte is not that of one.
    pub fn parse(reply: &[u8; REPLY_BYTES]) -> Option<Self> {
        let word = u32::from_le_bytes;
        Some(match *reply {
            // The vendor's updater takes 1 as good for the external flash too.
            [0x4A | 0x4C, 0, ..] | [0x7C, 0 | 1, ..] | [0x7F, ..] => Self::Done,
            [0x4A | 0x4C | 0x7C, status, ..] | [0x7E, status @ 0x32, ..] => Self::Failed(status),
            [0x7D, a, b, c, d, ..] => Self::FlashId(word([a, b, c, d])),
            [0x7E, 0x30, a, b, c, d, ..] => Self::Progress(word([a, b, c, d])),
            [0x4E, a, b, c, d, ..] | [0x7E, _, a, b, c, d, ..] => Self::Crc(word([a, b, c, d])),
            _ => return None,
        })
    }
}
