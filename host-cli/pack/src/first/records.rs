//! Records as bytes, and the values that stand for nothing in them.

use uarttft_image::{Pair, Record};

/// As a swipe's command: nothing runs. As a page's background: there is no such page.
pub(crate) const NOTHING: Pair = Pair {
    opcode: 0xFF,
    nn: 0xFF,
};
/// As a bit icon's picture: the background.
pub(crate) const NO_PICTURE: u16 = 0xFFFF;
/// The pixels that one unit of a QR code's size stands for.
pub(crate) const QR_UNIT: u16 = 60;
/// The milliseconds that one unit of an animation's period stands for.
pub(crate) const TICK_MS: u16 = 10;

pub(crate) fn bytes(record: &impl Record) -> Vec<u8> {
    let mut bytes = Vec::new();
    record.write(&mut |piece| bytes.extend(piece));
    bytes
}

pub(crate) fn list(items: &[impl Record]) -> Vec<u8> {
    items.iter().flat_map(bytes).collect()
}

pub(crate) fn with_items(head: &impl Record, items: &[impl Record]) -> Vec<u8> {
    [bytes(head), list(items)].concat()
}
