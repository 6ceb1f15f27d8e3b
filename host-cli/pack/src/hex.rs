//! Bytes as hexadecimal text.

/// Reads pairs of digits, which spaces may separate.
pub(crate) fn parse(text: &str) -> Option<Vec<u8>> {
    let digit = |byte: u8| char::from(byte).to_digit(16).map(|digit| digit as u8);
    let byte = |pair: &[u8]| Some(digit(pair[0])? << 4 | digit(*pair.get(1)?)?);
    text.split_whitespace()
        .flat_map(|word| word.as_bytes().chunks(2))
        .map(byte)
        .collect()
}

pub(crate) fn format(bytes: &[u8], separator: &str) -> String {
    bytes
        .iter()
        .map(|byte| format!("{byte:02X}"))
        .collect::<Vec<_>>()
        .join(separator)
}
