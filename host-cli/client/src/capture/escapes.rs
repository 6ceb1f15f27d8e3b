//! Bytes written as `\x` escapes.

use super::{lines::Emit, words::push_digits};

/// Reads a line that has `\x` escapes, and says whether it was one. Between quotes, as Python
/// prints bytes, other characters stand for themselves. Once escapes have been `seen`, a `b'…'` needs none.
pub(super) fn read(line: &[u8], seen: &mut bool, emit: Emit<'_>) -> bool {
    let is_escape = |four: &[u8; 4]| matches!(four, [b'\\', b'x' | b'X', high, low] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit());
    let opens_bytes = |at: usize| {
        matches!(line[..at], [.., b'b'])
            && line[..at - 1]
                .last()
                .is_none_or(|byte| !byte.is_ascii_alphanumeric())
    };
    let has_bytes = || (0..line.len()).any(|at| b"'\"".contains(&line[at]) && opens_bytes(at));
    if !(line.contains(&b'\\') && line.array_windows().any(is_escape) || *seen && has_bytes()) {
        return false;
    }
    *seen = true;
    let (mut bytes, mut quote, mut rest) = (Vec::new(), None, line);
    while let [byte, after @ ..] = rest {
        rest = match (quote, *byte, after) {
            (_, b'\\', [b'x' | b'X', high, low, after @ ..])
                if push_digits(&[*high, *low], &mut bytes) =>
            {
                after
            }
            (Some(_), b'\\', [escaped, after @ ..]) => {
                let named = [(b'n', b'\n'), (b'r', b'\r'), (b't', b'\t'), (b'0', 0)];
                bytes.push(
                    named
                        .iter()
                        .find(|(name, _)| name == escaped)
                        .map_or(*escaped, |(_, byte)| *byte),
                );
                after
            }
            (None, b'\'' | b'"', _) => {
                // A plain string without escapes is a remark.
                let end = after.iter().position(|other| other == byte);
                let is_bytes = opens_bytes(line.len() - rest.len());
                let is_data = end.is_some_and(|end| is_bytes || after[..end].contains(&b'\\'));
                quote = is_data.then_some(*byte);
                if is_data {
                    after
                } else {
                    &after[end.map_or(0, |end| end + 1)..]
                }
            }
            (Some(open), ..) => {
                if open == *byte {
                    quote = None
                } else {
                    bytes.push(*byte)
                }
                after
            }
            (None, ..) => after,
        };
    }
    emit(&bytes);
    true
}
