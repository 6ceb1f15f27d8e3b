//! Removes comments and terminal colours, whose digits are no data.

const ESCAPE: u8 = 0x1B;

#[derive(Default)]
pub(super) struct Stripper {
    /// A `/*` on an earlier line is still open.
    in_block: bool,
}

impl Stripper {
    /// The line up to a comment that no string or escape comes before.
    pub(super) fn before_comment<'a>(&self, line: &'a [u8]) -> &'a [u8] {
        if self.in_block {
            return &[];
        }
        let unquoted = line.iter().take_while(|byte| !b"'\"\\".contains(byte));
        let opens_comment = |&at: &usize| {
            matches!(line[at..], [b'/', b'/', ..] | [b'#', b' ', ..]) && ends_in_blank(&line[..at])
        };
        (0..unquoted.count())
            .find(opens_comment)
            .map_or(line, |at| &line[..at])
    }

    /// The line without its comments and colours.
    pub(super) fn strip(&mut self, line: &[u8]) -> Vec<u8> {
        let last_block_end = line.array_windows().rposition(|pair| pair == b"*/");
        // There, `'0'` is a byte in hex.
        let is_python_list = line.trim_ascii_end().ends_with(b"']");
        let (mut plain, mut rest) = (Vec::with_capacity(line.len()), line);
        loop {
            let block_ends_later = last_block_end > Some(line.len() - rest.len());
            rest = match (self.in_block, rest) {
                (_, []) => return plain,
                (true, [b'*', b'/', after @ ..]) => {
                    self.in_block = false;
                    after
                }
                (true, [_, after @ ..]) => after,
                // After a colon it is part of an address such as `tcp://`.
                (false, [b'/', b'/', ..]) if !plain.ends_with(b":") => return plain,
                (false, [b'/', b'*', after @ ..]) => {
                    self.in_block = block_ends_later || !is_in_path(&plain, after);
                    plain.push(b' ');
                    after
                }
                // `#12 AA 80` and `[time]# AA 80` are not comments.
                (false, [b'#', next, ..]) if !next.is_ascii_digit() && ends_in_blank(&plain) => {
                    return plain;
                }
                (false, [ESCAPE, b'[', after @ ..]) => {
                    let letter = after.iter().position(u8::is_ascii_alphabetic);
                    letter.map_or(&[], |at| &after[at + 1..])
                }
                // A character in a C array, which may be a `#` or a `/`.
                (false, [b'\'', character, b'\'', after @ ..])
                    if !is_python_list && ends_element(after) =>
                {
                    plain.extend(format!("{character:#04X}").bytes());
                    after
                }
                (false, [byte, after @ ..]) => {
                    plain.push(*byte);
                    after
                }
            };
        }
    }
}

fn ends_in_blank(text: &[u8]) -> bool {
    text.last().is_none_or(u8::is_ascii_whitespace)
}

/// Whether the `/*` between these is part of a path such as `art/*.png`.
fn is_in_path(before: &[u8], after: &[u8]) -> bool {
    after.starts_with(b".") || before.last().is_some_and(|byte| !b" \t,;{}".contains(byte))
}

/// Whether `after` follows an element of an array.
fn ends_element(after: &[u8]) -> bool {
    matches!(after.trim_ascii_start(), [] | [b',' | b'}', ..])
}
