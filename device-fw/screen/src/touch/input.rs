//! What the user did, and telling the host of it.

use uarttft_image::{Pair, entry::Key};
use uarttft_protocol::{Opcode, Status};

use crate::{Board, fault::Result, firmware::Firmware};

const PRESSED: u8 = b'1';
const RELEASED: u8 = b'0';

#[derive(Clone, Copy)]
#[cfg_attr(
    not(feature = "variables"),
    expect(dead_code, reason = "only bindings read all the fields")
)]
pub(crate) enum Input<'a> {
    Pressed(Pair),
    /// For so many ticks.
    Held(Pair, u32),
    Released(Pair),
    /// A slider is at `position` of `span`.
    Moved {
        slider: Pair,
        position: i32,
        span: i32,
    },
    Dropped(Pair),
    /// Any key but an enter that was accepted.
    Key {
        pad: Pair,
        code: u8,
        accepted: bool,
    },
    Entered(Pair, &'a [u8]),
}

#[cfg(feature = "variables")]
impl Input<'_> {
    pub(crate) fn control(self) -> Pair {
        match self {
            Self::Pressed(entry)
            | Self::Held(entry, _)
            | Self::Released(entry)
            | Self::Moved { slider: entry, .. }
            | Self::Dropped(entry)
            | Self::Key { pad: entry, .. }
            | Self::Entered(entry, _) => entry,
        }
    }
}

impl<B: Board> Firmware<B> {
    /// A control that is bound to a variable writes it. Any other sends its opcode's event.
    pub(crate) fn notify(&mut self, input: Input<'_>) -> Result {
        #[cfg(feature = "variables")]
        if self.take_input(input)? {
            return Ok(());
        }
        match input {
            Input::Pressed(Pair { opcode, nn }) => self.send(&[&[opcode, nn, PRESSED]]),
            Input::Released(Pair { opcode, nn }) => self.send(&[&[opcode, nn, RELEASED]]),
            Input::Moved {
                slider,
                position,
                span,
            } => {
                self.send(&[&[
                    slider.opcode,
                    slider.nn,
                    (position * 100 / span.max(1)) as u8,
                ]]);
            }
            Input::Key {
                pad,
                code,
                accepted,
            } if Opcode(pad.opcode) == Opcode::KEYPAD => {
                self.send(&[&[pad.opcode, pad.nn, code, u8::from(!accepted)]]);
            }
            Input::Entered(pad, text) if Opcode(pad.opcode) == Opcode::KEYPAD => {
                self.send(&[&[pad.opcode, pad.nn, Key::ENTER, Status::DONE], text]);
            }
            // Without text, the frame could not be told from the reply to A6.
            Input::Entered(pad, text @ [_, ..]) => {
                self.send(&[&[pad.opcode, pad.nn, Status::DONE], text])
            }
            Input::Held(..) | Input::Dropped(_) | Input::Key { .. } | Input::Entered(..) => {}
        }
        Ok(())
    }
}
