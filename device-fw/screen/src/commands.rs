//! The command protocol: from a frame to the module that acts on it, and the reply.

use uarttft_image::Pair;
use uarttft_protocol::{DateTime, Frame, Opcode, Status};

use crate::{
    Board, RELEASE_DATE,
    angle::Degrees,
    calendar,
    catalog::pair,
    fault::{Fault, Result},
    firmware::Firmware,
    geometry::Xy,
    startup::Condition,
    touch::Knob,
};

const READY: u8 = 0x5A;
const NOT_READY: u8 = 0x55;
/// In no datasheet, but the vendor's firmware has it as an opcode without entries.
const VACANT: Opcode = Opcode(0xD4);

/// Checks a body against the opcode table.
pub(crate) fn check(body: &[u8]) -> Result {
    let opcode = Opcode(body.first().copied().unwrap_or_default());
    match opcode.body_length() {
        _ if opcode == VACANT => Err(Fault::BadFlash),
        _ if !opcode.is_known() => Err(Fault::Unsupported),
        Some(length) if body.len() == length => Ok(()),
        None if body.len() >= 2 => Ok(()),
        // One known host sends an nn with this, and the LT7689 lets it.
        _ if opcode == Opcode::PING && body.len() == 2 => Ok(()),
        _ => Err(Fault::BadParameter),
    }
}

impl<B: Board> Firmware<B> {
    #[inline(never)]
    pub(crate) fn answer_command(&mut self, frame: Frame<'_>) -> Result {
        // Without an nn the vendor's firmware echoes the CRC's high byte, and so do we.
        let [_, opcode, mut nn, ..] = *frame.bytes() else {
            return Ok(());
        };
        let body = frame.body();
        let result = self
            .close_gallery()
            .and_then(|()| check(body))
            .and_then(|()| {
                if body.len() == 1 || Opcode(opcode) == Opcode::SET_CLOCK {
                    nn = 0;
                }
                self.reply_to(Opcode(opcode), body)
            });
        if result != Ok(Reply::Sent) {
            self.send_status(opcode, nn, result.map(drop));
        }
        result.map(drop)
    }

    fn reply_to(&mut self, opcode: Opcode, body: &[u8]) -> Result<Reply> {
        if !matches!(opcode, Opcode::PING | Opcode::VERSION | Opcode::CLOCK) {
            self.abandon_calibration()?;
        }
        let condition = self.startup.condition();
        match opcode {
            Opcode::PING => {
                self.send(&[&[
                    opcode.0,
                    0,
                    if condition == Condition::Dead {
                        NOT_READY
                    } else {
                        READY
                    },
                ]]);
            }
            Opcode::RESET => {
                self.send_status(opcode.0, 0, Ok(()));
                self.restart();
            }
            _ if condition == Condition::Dead => return Err(Fault::BadFlash),
            Opcode::VERSION => {
                let module = self.hardware().module_block()?;
                self.send(&[
                    &[opcode.0],
                    &RELEASE_DATE,
                    &[0xCC],
                    &module,
                    &[Status::DONE],
                ]);
            }
            _ if condition == Condition::Empty
                && !matches!(opcode, Opcode::BACKLIGHT | Opcode::DISPLAY) =>
            {
                return Err(Fault::BadFlash);
            }
            Opcode::CLOCK => {
                let now = self.now();
                self.send(&[&[opcode.0], &now.to_bytes(), &[now.weekday(), Status::DONE]]);
            }
            Opcode::READ_REGISTER => self.send_status(opcode.0, self.registers.read(), Ok(())),
            Opcode::CALIBRATE => self.start_calibration(true)?,
            _ => return self.run(body).map(|()| Reply::Status),
        }
        Ok(Reply::Sent)
    }

    /// Does a [checked](check) command whose reply is just a status, and which is not a macro.
    ///
    /// It reads the parameters itself: going through the protocol's `Command` costs 2 KiB of flash.
    pub(crate) fn execute(&mut self, body: &[u8]) -> Result {
        let [opcode, nn, ref rest @ ..] = *body else {
            if body == [Opcode::STOP_SOUND.0] {
                self.stop_sound();
            }
            return Ok(());
        };
        let entry = Pair { opcode, nn };
        let mut padded = [0; 7];
        padded
            .iter_mut()
            .zip(rest)
            .for_each(|(to, from)| *to = *from);
        let word = |at: usize| u16::from_be_bytes([padded[at], padded[at + 1]]);
        let (first, second) = (word(0), word(2));
        let at = Xy::new(first.into(), second.into());
        match Opcode(opcode) {
            Opcode::PICTURE_AT => self.draw_direct(word(5), padded[4], at),
            Opcode::DOT => self.draw_dot(entry, at),
            Opcode::BAR => self.draw_bar(entry, first, true),
            Opcode::NEEDLE => self.draw_needle(entry, Degrees::new(first.into())),
            Opcode::RING => self.draw_ring(entry, Degrees::new(first.into()), second),
            Opcode::QR => self.draw_qr(entry, rest),
            Opcode::MOVE_CURSOR => self.move_cursor(nn, at),
            Opcode::SET_CLOCK => {
                let [month, day, hour, minute, second, ..] = padded;
                let time = DateTime::from_bytes([nn, month, day, hour, minute, second]);
                let seconds = time
                    .is_valid()
                    .then(|| calendar::seconds(time))
                    .ok_or(Fault::BadParameter)?;
                self.board().set_clock(seconds);
                Ok(())
            }
            other if other.body_length().is_none() => self.show_text(entry, rest),
            _ => self.execute_entry(entry),
        }
    }

    /// Does a command that has no parameter but its nn.
    #[inline(never)]
    pub(crate) fn execute_entry(&mut self, entry: Pair) -> Result {
        let Pair { opcode, nn } = entry;
        match Opcode(opcode) {
            Opcode::PICTURE | Opcode::PICTURE2 => self.draw_pictures(entry),
            Opcode::ERASE_PICTURE => self.erase_pictures(pair(Opcode::PICTURE, nn)),
            Opcode::BLEND => self.draw_blend(entry),
            Opcode::BUFFER => self.canvas.switch_buffer(nn),
            Opcode(0xE0..=0xF6) => self.draw_shape(entry),

            Opcode::SLIDESHOW
            | Opcode::GIF
            | Opcode::SCROLL
            | Opcode::DIGITAL_CLOCK
            | Opcode::ANALOG_CLOCK
                if nn >= 0x80 =>
            {
                self.stop_all(Opcode(opcode))
            }
            Opcode::SLIDESHOW | Opcode::GIF | Opcode::SLIDE_IN | Opcode::SCROLL => {
                self.start_animation(entry)
            }
            Opcode::STOP_SLIDESHOW => self.erase_animation(pair(Opcode::SLIDESHOW, nn)),
            Opcode::STOP_GIF => self.erase_animation(pair(Opcode::GIF, nn)),
            Opcode::STOP_SCROLL => self.erase_animation(pair(Opcode::SCROLL, nn)),
            Opcode::DIGITAL_CLOCK | Opcode::ANALOG_CLOCK => self.start_clock(entry),
            Opcode::STOP_ALL => self.stop_all(Opcode(nn)),

            Opcode::BUTTON | Opcode::AREA => self.arm_button(entry),
            Opcode::SLIDER | Opcode::RING_SLIDER => self.arm_slider(entry, Knob::Resting),
            Opcode::KEYPAD | Opcode::KEYBOARD => self.arm_keypad(entry),
            // Each of these follows the opcode that it undoes.
            Opcode::REMOVE_BUTTON
            | Opcode::REMOVE_AREA
            | Opcode::REMOVE_SLIDER
            | Opcode::REMOVE_RING_SLIDER
            | Opcode::REMOVE_KEYPAD
            | Opcode::REMOVE_KEYBOARD => self.remove_control(Pair {
                opcode: opcode - 1,
                nn,
            }),
            Opcode::GALLERY | Opcode::ICON_PAGES => self.open_pager(entry),
            Opcode::SWIPE => self.arm_gesture(entry),

            Opcode::CURSOR => self.set_cursor_mode(nn),
            Opcode::BACKLIGHT => self.set_backlight_level(nn),
            Opcode::DISPLAY => self.switch_panel(nn),
            Opcode::SOUND => self.play_sound(nn & 0x7F, nn >= 0x80),
            Opcode::SELECT_REGISTER
            | Opcode::WRITE_REGISTER
            | Opcode::INCREMENT
            | Opcode::DECREMENT => self.registers.change(Opcode(opcode), nn),
            Opcode::READ_REGISTER => Ok(()),
            _ => Err(Fault::Unsupported),
        }
    }

    /// Stops every item of a kind, and leaves it on the screen.
    fn stop_all(&mut self, kind: Opcode) -> Result {
        match kind {
            Opcode::SLIDESHOW | Opcode::GIF | Opcode::SLIDE_IN | Opcode::SCROLL => {
                self.animations.stop_all(kind)
            }
            Opcode::DIGITAL_CLOCK | Opcode::ANALOG_CLOCK => self.clocks.stop_all(kind),
            Opcode::BUTTON | Opcode::AREA | Opcode::SWIPE => self.touch.disarm_kind(kind),
            _ => return Err(Fault::BadParameter),
        }
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reply {
    /// The usual `opcode nn status` is due.
    Status,
    /// The command has a reply of its own, or will send it later.
    Sent,
}
