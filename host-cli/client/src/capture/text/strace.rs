//! The reads and writes of a program, as `strace` prints them.
//!
//! ```text
//! 1000 12:00:01.250000 write(9, "\252\200\0\33\230\344\33\21\356", 9) = 9
//! ```

use uarttft_protocol::{Direction, command::START, variable::Framing};

use super::{LineFormat, escapes, labels, parse, split_while, words};
use crate::capture::{Origin, reader::Output};

/// How many calls may be unfinished at once, one in each thread.
const MAX_UNFINISHED: usize = 256;

#[derive(Default)]
pub(super) struct Strace {
    is_seen: bool,
    /// The file of each read that another thread's call has interrupted, by its thread.
    unfinished: Vec<(Option<u64>, u64)>,
}

/// A line about a system call.
struct Call<'a> {
    /// The thread's number and the time, if strace was asked for them.
    prefix: &'a [u8],
    name: &'a [u8],
    /// The arguments and the result.
    rest: &'a [u8],
    is_resumed: bool,
}

impl<'a> Call<'a> {
    fn parse(line: &'a [u8]) -> Option<Self> {
        let line = line.strip_prefix(b"[pid").unwrap_or(line);
        let (prefix, call) = split_while(line, |byte| {
            byte.is_ascii_digit() || b" \t:.]".contains(byte)
        });
        let resumed = call.strip_prefix(b"<... ");
        let is_in_name = |byte: &u8| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_');
        let (name, rest) = split_while(resumed.unwrap_or(call), is_in_name);
        let rest = rest
            .strip_prefix(b"(")
            .or(rest.strip_prefix(b" resumed>"))?;
        let call = Self {
            prefix,
            name,
            rest,
            is_resumed: resumed.is_some(),
        };
        (!name.is_empty() && (call.is_unfinished() || call.result().is_some())).then_some(call)
    }

    fn is_unfinished(&self) -> bool {
        self.rest.ends_with(b"<unfinished ...>")
    }

    fn result(&self) -> Option<&'a [u8]> {
        let at = self
            .rest
            .array_windows()
            .rposition(|three| three == b" = ")?;
        let (arguments, result) = self.rest.split_at(at);
        words(result)
            .nth(1)
            .filter(|_| arguments.trim_ascii_end().ends_with(b")"))
    }

    fn thread(&self) -> Option<u64> {
        words(self.prefix).find_map(|word| parse(word.strip_suffix(b"]").unwrap_or(word)))
    }

    fn direction(&self) -> Option<Direction> {
        match self.name {
            b"write" | b"writev" | b"send" | b"sendto" | b"sendmsg" => Some(Direction::FromHost),
            b"read" | b"readv" | b"recv" | b"recvfrom" | b"recvmsg" => Some(Direction::FromScreen),
            _ => None,
        }
    }

    /// The bytes in its buffers, and whether strace has cut them short.
    fn data(&self) -> (Vec<u8>, bool) {
        let has_vector = self.name.ends_with(b"v") || self.name.ends_with(b"msg");
        let (mut bytes, mut rest) = (Vec::new(), self.rest);
        while let Some(quote) = rest.iter().position(|&byte| byte == b'"') {
            let (string, after) = escapes::unquote(&rest[quote + 1..], b'"');
            // Other strings are addresses.
            if !has_vector || rest[..quote].ends_with(b"iov_base=") {
                bytes.extend(string);
            }
            if after.starts_with(b"...") || !has_vector {
                return (bytes, after.starts_with(b"..."));
            }
            rest = after;
        }
        (bytes, false)
    }
}

impl LineFormat for Strace {
    fn read(&mut self, line: &[u8], output: &mut Output<'_>) -> bool {
        let line = line.trim_ascii();
        let Some(call) = Call::parse(line) else {
            // Signals, exits and dumps of the same data are full of numbers that are no bytes.
            return self.is_seen
                && (line.ends_with(b"---") || line.ends_with(b"+++") || line.starts_with(b"| "));
        };
        self.is_seen = true;
        let (Some(direction), Some(file)) = (call.direction(), self.file_of(&call)) else {
            return true;
        };
        let (mut bytes, is_cut) = call.data();
        if let Some(result) = call.result() {
            // A write may take only some of its bytes, or fail with -1.
            bytes.truncate(parse(result).unwrap_or(0));
        }
        let may_be_frame =
            bytes.starts_with(&[START]) || bytes.starts_with(&Framing::DEFAULT.header);
        if is_cut && may_be_frame {
            output.warn("strace has cut some data short; record with `strace -s 4096`");
        }
        let origin = Origin {
            direction: Some(direction),
            channel: Some(file),
            may_be_unrelated: true,
        };
        output.emit(&bytes, origin, labels::time(call.prefix));
        true
    }
}

impl Strace {
    /// The file descriptor of a call. The line that resumes a call does not repeat it.
    fn file_of(&mut self, call: &Call<'_>) -> Option<u64> {
        let thread = call.thread();
        if call.is_resumed {
            let index = self.unfinished.iter().rposition(|(it, _)| *it == thread)?;
            return Some(self.unfinished.remove(index).1);
        }
        let file = parse(split_while(call.rest, u8::is_ascii_digit).0)?;
        if call.is_unfinished() && self.unfinished.len() < MAX_UNFINISHED {
            self.unfinished.push((thread, file));
        }
        Some(file)
    }
}
