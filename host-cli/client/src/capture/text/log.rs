//! Any other text: a label, and then bytes as a dump, as escapes or as hex.

use uarttft_protocol::Direction;

use super::{LineFormat, columns, comments, dump::Dump, escapes, hex, labels::Label};
use crate::capture::{Origin, reader::Output};

#[derive(Default)]
pub(super) struct Log {
    comments: comments::Stripper,
    dump: Dump,
    has_escapes: bool,
    /// The last mark and time. They hold for the lines that follow, as many tools write them once
    /// above a block of data.
    direction: Option<Direction>,
    time: Option<f64>,
}

impl LineFormat for Log {
    /// Takes every line but blank ones and comments.
    fn read(&mut self, line: &[u8], output: &mut Output<'_>) -> bool {
        let code = self.comments.before_comment(line);
        let is_code = !code.trim_ascii().is_empty();
        if is_code && let Some((repeats, bytes)) = self.dump.read(line.trim_ascii()) {
            repeats
                .iter()
                .for_each(|repeated| self.emit(repeated, output));
            self.emit(&bytes, output);
            return true;
        }
        // A column or a string may hold what looks like a comment, so these see the line as it is.
        if is_code
            && let Some(bytes) =
                columns::read(line).or_else(|| escapes::read(code, &mut self.has_escapes))
        {
            self.note(Label::before_data(code));
            self.emit(&bytes, output);
            return true;
        }
        let plain = self.comments.strip(line);
        let bytes = hex::read(&plain);
        self.note(if bytes.is_empty() {
            Label::of_heading(&plain)
        } else {
            Label::before_data(&plain)
        });
        self.emit(&bytes, output);
        !plain.trim_ascii().is_empty()
    }
}

impl Log {
    fn note(&mut self, label: Label) {
        self.direction = label.direction.or(self.direction);
        self.time = label.time.or(self.time);
    }

    fn emit(&self, bytes: &[u8], output: &mut Output<'_>) {
        let origin = Origin {
            direction: self.direction,
            ..Origin::default()
        };
        output.emit(bytes, origin, self.time);
    }
}
