//! Finds the hex in a line, among time stamps and remarks.

/// A run of hex this long is data wherever it stands. Of shorter ones only a line's last counts.
const SURE_RUN: usize = 4;

/// Reads pairs of hex digits, or nothing if there is anything else.
pub(super) fn push_digits(digits: &[u8], bytes: &mut Vec<u8>) -> bool {
    let (pairs, odd) = digits.as_chunks();
    let fits = odd.is_empty() && !pairs.is_empty() && digits.iter().all(u8::is_ascii_hexdigit);
    let nibble = |digit: u8| (digit & 0x0F) + if digit > b'9' { 9 } else { 0 };
    if fits {
        bytes.extend(
            pairs
                .iter()
                .map(|&[high, low]| nibble(high) << 4 | nibble(low)),
        );
    }
    fits
}

/// Reads `AA`, `AA8000`, `0xAA`, `AAh`, `0AAh`, `$AA`, `AA:80:00`, `AA-80-00`, or one digit.
fn push_word(word: &[u8], bytes: &mut Vec<u8>) -> bool {
    match word {
        [b'0', b'x' | b'X', digits @ .., b'u' | b'U']
        | [b'0', b'x' | b'X', digits @ ..]
        | [b'$', digits @ ..] => push_number(digits, bytes),
        [b'0', digits @ .., b'h' | b'H'] if digits.len() == 2 => push_number(digits, bytes),
        [digits @ .., b'h' | b'H'] => digits.len() > 1 && push_number(digits, bytes),
        [_, _, separator @ (b':' | b'-'), _, ..] => {
            let groups = || {
                word.split(|byte| byte == separator)
                    .filter(|group| !group.is_empty())
            };
            let is_time = groups().count() <= 3 && groups().flatten().all(u8::is_ascii_digit);
            let is_hex =
                groups().all(|group| group.len() == 2 && group.iter().all(u8::is_ascii_hexdigit));
            !is_time && is_hex && groups().all(|group| push_digits(group, bytes))
        }
        _ => push_number(word, bytes),
    }
}

fn push_number(digits: &[u8], bytes: &mut Vec<u8>) -> bool {
    if let [digit] = *digits {
        push_digits(&[b'0', digit], bytes)
    } else {
        push_digits(digits, bytes)
    }
}

/// Whether a word is one of `names`, whatever its case, and with or without a colon.
fn is_any(word: &[u8], names: &[&str]) -> bool {
    names.iter().any(|name| {
        word.strip_suffix(b":")
            .unwrap_or(word)
            .eq_ignore_ascii_case(name.as_bytes())
    })
}

fn is_prefixed(word: &[u8]) -> bool {
    matches!(word, [b'0', b'x' | b'X', _, ..])
}

/// Appends the bytes of a line that has no comments.
pub(super) fn read(line: &mut [u8], bytes: &mut Vec<u8>) {
    blank_numbers(line);
    let line = without_position(without_declaration(line.trim_ascii()));
    let is_separator = |byte: &u8| !(byte.is_ascii_alphanumeric() || b":-._$/+".contains(byte));
    let words = || line.split(is_separator).filter(|word| !word.is_empty());
    if (line.contains(&b',') || line.contains(&b'}')) && words().any(is_prefixed) {
        return read_array(words(), bytes);
    }
    let mut words = words().peekable();
    // Where the present run of hex began.
    let mut start = bytes.len();
    let mut end_run = |bytes: &mut Vec<u8>| {
        if bytes.len() - start < SURE_RUN {
            bytes.truncate(start);
        }
        start = bytes.len();
    };
    let (mut in_run, mut previous) = (false, &[][..]);
    while let Some(word) = words.next() {
        // A count of seconds or a line's number, unless the data is grouped just like it.
        let next = words.peek().map(|next| next.len());
        let is_stamp = !in_run
            && word.len() > 2
            && word.iter().all(u8::is_ascii_digit)
            && next.is_some_and(|next| next != word.len());
        let is_count = is_any(previous, &["len", "length", "size"])
            || matches!(
                previous,
                [.., b'_', b'l', b'e', b'n'] | [.., b'_', b'L', b'E', b'N']
            )
            || words
                .peek()
                .is_some_and(|next| is_any(next, &["byte", "bytes"]));
        previous = word;
        in_run = !is_stamp && !is_count && push_word(word, bytes);
        if !in_run {
            end_run(bytes);
            // As in `TX:AA 80`, but not `rate:115200`.
            let label = word
                .iter()
                .position(|&byte| byte == b':')
                .filter(|_| word[0].is_ascii_alphabetic());
            in_run = label.map(|at| &word[at + 1..]).is_some_and(|hex| {
                (hex.len() == 2 || hex.len() >= 2 * SURE_RUN || is_prefixed(hex))
                    && push_word(hex, bytes)
            });
        }
    }
}

/// The elements of an array in source code: `0x` words, and decimal numbers among them.
fn read_array<'a>(words: impl Iterator<Item = &'a [u8]>, bytes: &mut Vec<u8>) {
    // What comes before a name, such as a time or a size, is no element.
    let mut decimals = Vec::new();
    let mut in_list = true;
    for word in words {
        if is_prefixed(word) {
            bytes.append(&mut decimals);
            in_list = push_word(word, bytes);
        } else if let Some(number) = str::from_utf8(word)
            .ok()
            .and_then(|word| word.parse().ok())
            .filter(|_| in_list)
        {
            decimals.push(number);
        } else {
            in_list = false;
            decimals.clear();
        }
    }
    bytes.append(&mut decimals);
}

/// Drops `uint8_t frame[10] =` before an array.
fn without_declaration(line: &[u8]) -> &[u8] {
    let value = line
        .iter()
        .position(|&byte| byte == b'=')
        .map(|at| line[at + 1..].trim_ascii_start());
    value
        .filter(|value| matches!(value, [] | [b'{' | b'[', ..]))
        .unwrap_or(line)
}

/// Drops the number from the `to=8` that ends a heading of `socat -x`.
fn without_position(line: &[u8]) -> &[u8] {
    let rest = &line[..line
        .iter()
        .rposition(|byte| !byte.is_ascii_digit())
        .map_or(0, |at| at + 1)];
    if rest.ends_with(b" to=") { rest } else { line }
}

/// Blanks each `[12]` or `(12)`, which is a time or a count, unless the bytes are written so.
fn blank_numbers(line: &mut [u8]) {
    let group = |line: &[u8], at: usize| {
        let [b'[' | b'(', rest @ ..] = &line[at..] else {
            return None;
        };
        Some(at + 1..at + 1 + rest.iter().take(12).position(|byte| b"])".contains(byte))?)
    };
    let groups: Vec<_> = (0..line.len()).filter_map(|at| group(line, at)).collect();
    let is_byte = |word: &[u8]| word.len() == 2 && word.iter().all(u8::is_ascii_hexdigit);
    let is_alone = groups.len() == 1 && groups[0].len() + 2 == line.trim_ascii().len();
    let are_bytes = groups.array_windows().any(|[one, two]| {
        is_byte(&line[one.clone()]) && is_byte(&line[two.clone()]) && two.start - one.end <= 3
    });
    for group in groups.into_iter().filter(|_| !is_alone && !are_bytes) {
        if line[group.clone()]
            .trim_ascii()
            .iter()
            .all(u8::is_ascii_digit)
        {
            line[group].fill(b' ');
        }
    }
}
