//! The command protocol: from a frame to the module that acts on it, and the reply.

use uarttft_image::{Flash, Pair, Record, map};
use uarttft_protocol::{Command, Frame, Opcode, Status, command::ParseError};

use crate::{
    Board, RELEASE_DATE, calendar,
    catalog::pair,
    fault::{Fault, Result},
    firmware::Firmware,
    startup::Condition,
};

const READY: u8 = 0x5A;
const NOT_READY: u8 = 0x55;
/// In no datasheet, but the vendor's firmware has it as an opcode without entries.
const VACANT: Opcode = Opcode(0xD4);

impl<B: Board> Firmware<B> {
    pub(crate) fn answer_command(&mut self, frame: Frame<'_>) -> Result {
        // Without an nn the vendor's firmware echoes the CRC's high byte, and so do we.
        let [_, opcode, echo, ..] = *frame.bytes() else { return Ok(()) };
        let parsed = match frame.body() {
            // One known host sends an nn with this, and the LT7689 lets it.
            [_, _] if Opcode(opcode) == Opcode::PING => Ok(Command::Ping),
            body => Command::parse(body),
        };
        let ended = self.end_modes(parsed.ok());
        let (nn, result) = match parsed {
            Ok(command) => {
                let has_nn = !matches!((command, frame.body()), (Command::SetClock { .. }, _) | (_, [_]));
                (if has_nn { echo } else { 0 }, ended.and_then(|()| self.reply_to(command, frame.body())))
            }
            Err(ParseError::UnknownOpcode) if Opcode(opcode) == VACANT => (echo, Err(Fault::BAD_FLASH)),
            Err(ParseError::UnknownOpcode) => (echo, Err(Fault::UNSUPPORTED)),
            Err(ParseError::WrongLength) => (echo, Err(Fault::BAD_PARAMETER)),
        };
        if result != Ok(Reply::Sent) {
            self.send_status(opcode, nn, result.map(drop));
        }
        ended.and(result.map(drop))
    }

    /// A gallery lasts until the next command, and a calibration until one that is more than a question.
    fn end_modes(&mut self, command: Option<Command<'_>>) -> Result {
        self.close_gallery()?;
        match command {
            None | Some(Command::Ping | Command::Version | Command::Clock) => Ok(()),
            Some(_) => self.abandon_calibration(),
        }
    }

    fn reply_to(&mut self, command: Command<'_>, body: &[u8]) -> Result<Reply> {
        let opcode = command.opcode().0;
        let condition = self.startup.condition();
        match command {
            Command::Ping => {
                self.send(&[&[opcode, 0, if condition == Condition::Dead { NOT_READY } else { READY }]]);
            }
            Command::Reset => {
                self.send_status(opcode, 0, Ok(()));
                self.restart();
            }
            _ if condition == Condition::Dead => return Err(Fault::BAD_FLASH),
            Command::Version => {
                let module: [u8; map::Module::SIZE] = self.hardware().record(map::MODULE)?;
                self.send(&[&[opcode], &RELEASE_DATE, &[0xCC], &module, &[Status::DONE]]);
            }
            Command::Backlight { .. } | Command::Display { .. } => {
                return self.execute(command, body).map(|()| Reply::Status);
            }
            _ if condition != Condition::Running => return Err(Fault::BAD_FLASH),
            Command::Clock => {
                let now = self.now();
                self.send(&[&[opcode], &now.to_bytes(), &[now.weekday(), Status::DONE]]);
            }
            Command::ReadRegister { .. } => self.send_status(opcode, self.registers.read(), Ok(())),
            Command::Calibrate => self.start_calibration(true)?,
            _ => return self.run(command, body).map(|()| Reply::Status),
        }
        Ok(Reply::Sent)
    }

    /// Does a command whose reply is just a status, and which is not a macro.
    pub(crate) fn execute(&mut self, command: Command<'_>, body: &[u8]) -> Result {
        let [opcode, nn, ref rest @ ..] = *body else {
            if command == Command::StopSound {
                self.stop_sound();
            }
            return Ok(());
        };
        let entry = Pair { opcode, nn };
        match command {
            Command::PictureAt { at, flag, picture, .. } => self.draw_direct(picture, flag, at.into()),
            Command::Dot { at, .. } => self.draw_dot(entry, at.into()),
            Command::Bar { length, .. } => self.draw_bar(entry, length),
            Command::Needle { angle, .. } => self.draw_needle(entry, angle.into()),
            Command::Ring { start, sweep, .. } => self.draw_ring(entry, start.into(), sweep.0),
            Command::Qr { text, .. } => self.draw_qr(entry, text),
            Command::MoveCursor { shape, at } => self.move_cursor(shape, at.into()),
            Command::SetClock { time } if time.is_valid() => {
                self.board().set_clock(calendar::seconds(time));
                Ok(())
            }
            Command::SetClock { .. } => Err(Fault::BAD_PARAMETER),
            _ if command.opcode().body_length().is_none() => self.show_text(entry, rest),
            _ => self.execute_entry(entry),
        }
    }

    /// Does a command that has no parameter but its nn.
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
            Opcode::SLIDER | Opcode::RING_SLIDER => self.arm_slider(entry),
            Opcode::KEYPAD | Opcode::KEYBOARD => self.arm_keypad(entry),
            // Each of these follows the opcode that it undoes.
            Opcode::REMOVE_BUTTON
            | Opcode::REMOVE_AREA
            | Opcode::REMOVE_SLIDER
            | Opcode::REMOVE_RING_SLIDER
            | Opcode::REMOVE_KEYPAD
            | Opcode::REMOVE_KEYBOARD => self.remove_control(Pair { opcode: opcode - 1, nn }),
            Opcode::GALLERY | Opcode::ICON_PAGES => self.open_pager(entry),
            Opcode::SWIPE => self.arm_gesture(entry),

            Opcode::CURSOR => self.set_cursor_mode(nn),
            Opcode::BACKLIGHT => self.set_backlight_level(nn),
            Opcode::DISPLAY => self.switch_panel(nn),
            Opcode::SOUND => self.play_sound(nn & 0x7F, nn >= 0x80),
            Opcode::SELECT_REGISTER | Opcode::WRITE_REGISTER | Opcode::INCREMENT | Opcode::DECREMENT => {
                self.registers.change(Opcode(opcode), nn)
            }
            Opcode::READ_REGISTER => Ok(()),
            _ => Err(Fault::UNSUPPORTED),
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
            _ => return Err(Fault::BAD_PARAMETER),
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
