//! Frames for tests, built without the code under test.

/// Bytes from hex with spaces.
pub(crate) fn hex(text: &str) -> Vec<u8> {
    text.split_whitespace()
        .map(|byte| u8::from_str_radix(byte, 16).unwrap())
        .collect()
}

/// A command-protocol frame.
pub(crate) fn command(body: &[u8]) -> Vec<u8> {
    let crc = body.iter().fold(0u16, |crc, &byte| {
        (0..8).fold(crc ^ (u16::from(byte) << 8), |crc, _| {
            (crc << 1) ^ ((crc >> 15) * 0x1021)
        })
    });
    [&[0xAA], body, &crc.to_be_bytes(), &[0xE4, 0x1B, 0x11, 0xEE]].concat()
}

/// A variable-protocol frame; long if it is a flash command or its result.
pub(crate) fn variable(body: &[u8]) -> Vec<u8> {
    let crc = body.iter().fold(0xFFFFu16, |crc, &byte| {
        (0..8).fold(crc ^ u16::from(byte), |crc, _| {
            (crc >> 1) ^ ((crc & 1) * 0xA001)
        })
    });
    let [high, low] = (body.len() as u16 + 2).to_be_bytes();
    let long = body.len() > 2 && (0x64..=0x66).contains(&body[0]);
    let length = if long { vec![0, high, low] } else { vec![low] };
    [&[0x5A, 0xA5], &length[..], body, &crc.to_le_bytes()].concat()
}
