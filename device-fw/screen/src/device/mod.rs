//! What a tenant borrows: the canvas, the outbox, the panel, the speaker and the touch panel.

mod calibration;
pub(crate) mod panel;
mod sound;
mod touch;

use calibration::{Calibrating, Progress};
use panel::Panel;
use sound::Player;
pub(crate) use sound::{FULL_VOLUME, Sound, SoundFormat};
use touch::Touch;
use uarttft_protocol::{DateTime, Opcode};

use crate::{
    board::{Board, Contact, Memory},
    canvas::{Canvas, notice},
    line::Outbox,
    storage::{Hardware, settings},
    util::{
        calendar,
        fault::{Fault, Result},
        geometry::Xy,
    },
};

/// The screen without its image: everything that works the same whichever tenant runs.
pub(crate) struct Device<B: Board> {
    pub canvas: Canvas<B>,
    pub outbox: Outbox,
    pub panel: Panel,
    pub player: Player,
    pub touch: Touch,
}

/// What has become of the tenant's page after a calibration has covered it.
#[derive(Clone, Copy, PartialEq, Eq)]
#[must_use]
pub(crate) enum Page {
    Intact,
    /// The tenant has to start again.
    Lost,
}

impl<B: Board> Device<B> {
    pub(crate) const fn new(hardware: Hardware<B>) -> Self {
        Self {
            canvas: Canvas::new(hardware),
            outbox: Outbox::new(),
            panel: Panel::new(),
            player: Player::new(),
            touch: Touch::new(),
        }
    }

    /// Ends what is going on, because the image stops.
    pub(crate) fn quieten(&mut self) {
        self.stop_sound();
        self.player.end_beep(&mut self.canvas.hardware.board);
        self.touch.calibrating = None;
    }

    /// Goes back to the settings of power-on.
    pub(crate) fn reset(&mut self) {
        self.quieten();
        (self.panel, self.player) = (Panel::new(), Player::new());
        self.outbox.reset();
    }

    pub(crate) fn hardware(&mut self) -> &mut Hardware<B> {
        &mut self.canvas.hardware
    }

    pub(crate) fn board(&mut self) -> &mut B {
        &mut self.canvas.hardware.board
    }

    pub(crate) fn memory(&mut self) -> Memory<'_> {
        self.canvas.hardware.memory()
    }

    pub(crate) fn now(&mut self) -> DateTime {
        calendar::date_time(self.board().clock())
    }

    /// The outbox, and the board that it sends through.
    pub(crate) fn line(&mut self) -> (&mut Outbox, &mut B) {
        (&mut self.outbox, &mut self.canvas.hardware.board)
    }

    /// Sends a frame of the command protocol whose body is `parts`, joined.
    pub(crate) fn send_command_frame(&mut self, parts: &[&[u8]]) {
        self.outbox
            .send_command(&mut self.canvas.hardware.board, parts);
    }

    /// Sends the usual reply of the command protocol.
    pub(crate) fn send_status(&mut self, opcode: u8, nn: u8, result: Result) {
        self.send_command_frame(&[&[opcode, nn, Fault::status(result)]]);
    }

    /// Sends a frame of the variable protocol whose body is `parts`, joined.
    pub(crate) fn send_variable_frame(&mut self, parts: &[&[u8]]) {
        self.outbox
            .send_variable(&mut self.canvas.hardware.board, parts);
    }

    /// Makes the backlight follow a change of [`Self::panel`].
    pub(crate) fn apply_backlight(&mut self) -> Result {
        self.panel
            .apply_backlight(&mut self.canvas.hardware.controller)
    }

    /// Sets the backlight to a level of BA, from 0 to 15.
    pub(crate) fn set_backlight(&mut self, level: u8) -> Result {
        self.panel.duty = panel::duty_of_command(level);
        self.apply_backlight()
    }

    pub(crate) fn switch_panel(&mut self, on: bool) -> Result {
        self.panel.is_on = on;
        self.hardware().controller.set_display(on)?;
        self.apply_backlight()
    }

    /// Covers the panel with lines of text, and turns it on.
    pub(crate) fn say(&mut self, lines: &[&str]) -> Result {
        self.canvas
            .on_front(&mut |canvas| notice::show(canvas, lines))?;
        self.panel.dimmed = None;
        self.switch_panel(true)
    }

    /// Starts a sound in place of the one that is playing.
    pub(crate) fn play(&mut self, sound: Sound) -> Result {
        self.player.play(&mut self.canvas.hardware, sound)
    }

    pub(crate) fn stop_sound(&mut self) {
        self.player.stop(&mut self.canvas.hardware.board);
    }

    pub(crate) fn beep(&mut self) {
        self.player.beep(&mut self.canvas.hardware.board);
    }

    pub(crate) fn feed_speaker(&mut self) -> Result {
        self.player.tick(&mut self.canvas.hardware)
    }

    /// Reads the touch panel. Call it once a tick.
    pub(crate) fn read_finger(&mut self) -> Option<Xy> {
        let contact = self.contact();
        self.touch.follow(contact, self.canvas.screen())
    }

    /// A capacitive chip may count in a range of its own, which is scaled to the panel here.
    fn contact(&mut self) -> Option<Contact> {
        let screen = self.canvas.screen();
        let scale = |at: u16, side: i32, range: u16| {
            (u32::from(at.min(range)) * side as u32 / u32::from(range)) as u16
        };
        match (self.board().touch()?, self.board().touch_range()) {
            (Contact::Pixels { x, y }, Some((width @ 1.., height @ 1..))) => {
                Some(Contact::Pixels {
                    x: scale(x, screen.width, width),
                    y: scale(y, screen.height, height),
                })
            }
            (contact, _) => Some(contact),
        }
    }

    /// Covers the page with the first target. With `owes_reply`, its end is reported as the reply to 8B.
    pub(crate) fn start_calibration(&mut self, owes_reply: bool) -> Result {
        if self.touch.is_calibrating() {
            return Ok(());
        }
        self.canvas.set_aside()?;
        self.touch.calibrating = Some(Calibrating::new(
            self.touch.is_down(),
            owes_reply,
            self.panel.is_on,
        ));
        self.show_target()
    }

    fn show_target(&mut self) -> Result {
        self.say(&["Touch the centre of the cross."])?;
        self.touch.draw_target(&mut self.canvas)
    }

    /// Reads the touch panel for the calibration, in place of [`read_finger`](Self::read_finger).
    pub(crate) fn step_calibration(&mut self) -> Result<Page> {
        let (contact, screen) = (self.contact(), self.canvas.screen());
        self.touch.follow(contact, screen);
        let progress = self
            .touch
            .calibrating
            .as_mut()
            .map(|it| it.step(contact, screen));
        match progress {
            None | Some(Progress::Waiting) => Ok(Page::Intact),
            Some(Progress::Next) => self.show_target().map(|()| Page::Intact),
            Some(Progress::Failed) => self.abandon_calibration(),
            Some(Progress::Done(readings)) => {
                self.touch.calibration = Some(readings);
                let stored = settings::change(self.hardware(), &|it| it.set_calibration(readings));
                self.end_calibration(stored)
            }
        }
    }

    pub(crate) fn abandon_calibration(&mut self) -> Result<Page> {
        self.end_calibration(Err(Fault::BadParameter))
    }

    fn end_calibration(&mut self, result: Result) -> Result<Page> {
        let Some(ended) = self.touch.calibrating.take() else {
            return Ok(Page::Intact);
        };
        if ended.owes_reply {
            self.send_status(Opcode::CALIBRATE.0, 0, result);
        }
        // After 8B the vendor's firmware starts over, and hosts may count on that.
        let starts_over = ended.owes_reply && result.is_ok();
        if self.canvas.put_back()? && !starts_over {
            return self.switch_panel(ended.panel_was_on).map(|()| Page::Intact);
        }
        self.canvas.discard_buffer();
        Ok(Page::Lost)
    }
}
