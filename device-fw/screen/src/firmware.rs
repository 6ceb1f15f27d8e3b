//! The state that commands, touches and the tick all act on.

use uarttft_protocol::{command::write_frame, variable::Framing};

use crate::{
    Board,
    animation::Animations,
    canvas::Canvas,
    catalog::Catalog,
    clocks::Clocks,
    draw::FieldSizes,
    fault::{Fault, Result},
    hardware::Hardware,
    panel::Panel,
    registers::Registers,
    sound::Player,
    startup::Startup,
    touch::Touch,
};

/// Each module adds the methods for its own part.
#[repr(C)] // With the canvas first, a pointer to this is one to the canvas.
pub(crate) struct Firmware<B: Board> {
    pub canvas: Canvas<B>,
    pub catalog: Catalog,
    pub startup: Startup,
    pub panel: Panel,
    pub fields: FieldSizes,
    pub animations: Animations,
    pub clocks: Clocks,
    pub touch: Touch,
    pub player: Player,
    pub registers: Registers,
    #[cfg(feature = "variables")]
    pub pages: crate::variables::Pages,
    /// The port that spoke last, which gets replies and events.
    pub port: usize,
}

impl<B: Board> Firmware<B> {
    pub(crate) const fn new(hardware: Hardware<B>) -> Self {
        Self {
            canvas: Canvas::new(hardware),
            catalog: Catalog::new(),
            startup: Startup::new(),
            panel: Panel::new(),
            fields: FieldSizes::new(),
            animations: Animations::new(),
            clocks: Clocks::new(),
            touch: Touch::new(),
            player: Player::new(),
            registers: Registers::new(),
            #[cfg(feature = "variables")]
            pages: crate::variables::Pages::new(),
            port: 0,
        }
    }

    pub(crate) fn hardware(&mut self) -> &mut Hardware<B> {
        &mut self.canvas.hardware
    }

    pub(crate) fn board(&mut self) -> &mut B {
        &mut self.canvas.hardware.board
    }

    pub(crate) fn framing(&self) -> Framing {
        #[cfg(feature = "variables")]
        return self.pages.framing();
        #[cfg(not(feature = "variables"))]
        Framing::DEFAULT
    }

    pub(crate) fn send_bytes(&mut self, bytes: &[u8]) {
        #[cfg(feature = "variables")]
        if self.pages.modbus_has_the_line() {
            return;
        }
        let port = self.port;
        self.board().send(port, bytes);
    }

    /// Sends a frame of the command protocol whose body is `parts`, joined.
    pub(crate) fn send(&mut self, parts: &[&[u8]]) {
        write_frame(parts, &mut |bytes| self.send_bytes(bytes));
    }

    pub(crate) fn send_status(&mut self, opcode: u8, nn: u8, result: Result) {
        self.send(&[&[opcode, nn, Fault::status(result)]]);
    }

    /// Ends everything that belonged to the old background.
    pub(crate) fn clear_page(&mut self) {
        self.animations.clear();
        self.clocks.clear();
        self.touch.disarm_all();
        #[cfg(feature = "variables")]
        self.pages.close();
    }

    /// The work of one 10 ms tick.
    #[inline(never)]
    pub(crate) fn tick(&mut self) -> Result {
        self.feed_speaker()?;
        self.follow_finger()?;
        if self.touch.is_calibrating() {
            return Ok(());
        }
        self.step_animations()?;
        self.step_clocks()?;
        #[cfg(feature = "variables")]
        self.tick_pages()?;
        Ok(())
    }
}
