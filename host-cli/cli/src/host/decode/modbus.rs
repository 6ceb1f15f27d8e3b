//! `decode --modbus`.

use std::path::Path;

use uarttft::{
    capture::{Chunk, Format, Modbus, Reader, Summary},
    protocol::{Decoded, Direction},
};

use super::{
    printer::{Printer, Stamp},
    read_parts,
};
use crate::failure::{Failure, Result};

pub(super) fn decode(
    path: &Path,
    side: Option<Direction>,
    format: Option<Format>,
    printer: &mut Printer,
) -> Result<Summary> {
    let mut reader = Reader::new(printer.dialect.framing, format);
    let mut turns = Turns {
        side,
        turn: None,
        frames: 0,
        lacks_marks: false,
    };
    read_parts(path, printer, |part, printer| {
        reader.feed(part, &mut |chunk| turns.feed(chunk, printer));
    })?;
    let mut summary = reader.finish(&mut |chunk| turns.feed(chunk, printer));
    turns.decode(None, printer);
    if turns.lacks_marks {
        return Err(
            Failure::input("the recording does not say who sent these Modbus frames")
                .advise("add --from host or --from screen"),
        );
    }
    summary.frames = turns.frames;
    Ok(summary)
}

/// On Modbus the two sides take turns, so a frame ends at the latest when the other side sends.
struct Turns {
    side: Option<Direction>,
    turn: Option<(Modbus, Stamp)>,
    frames: u64,
    lacks_marks: bool,
}

impl Turns {
    fn feed(&mut self, chunk: Chunk<'_>, printer: &mut Printer) {
        let Some(sender) = chunk.origin.direction.or(self.side) else {
            self.lacks_marks = true;
            return;
        };
        if self
            .turn
            .as_ref()
            .is_none_or(|(_, (last, _))| *last != sender)
        {
            self.decode(None, printer);
            let is_wanted = self.side.is_none_or(|side| side == sender);
            self.turn = is_wanted.then(|| (Modbus::new(sender), (sender, chunk.time)));
        }
        self.decode(Some(chunk.bytes), printer);
    }

    /// `None` ends the turn.
    fn decode(&mut self, bytes: Option<&[u8]>, printer: &mut Printer) {
        let Some((modbus, stamp)) = &mut self.turn else {
            return;
        };
        modbus.feed(bytes, &mut |bytes, meaning| match meaning {
            Some(meaning) => {
                self.frames += 1;
                printer.take_modbus(bytes, meaning, *stamp);
                // Only the time at which the turn began is known.
                stamp.1 = None;
            }
            None => printer.take(Decoded::Skipped(bytes), *stamp),
        });
    }
}
