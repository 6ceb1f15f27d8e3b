//! The life of a first-generation image.

use uarttft_image::{
    Error, Rgb,
    extension::{Header, kind},
    map,
};
use uarttft_protocol::{Command, Opcode};

use super::{execute::Interpreter, lookahead::Lookahead, macros, registers::Registers, touch};
use crate::{
    board::Board,
    device::Device,
    features,
    tenant::{Complaint, Setup, Tenant},
    util::{
        fault::{Result, unless_refused},
        geometry::{Rect, Xy},
    },
    variables::Action,
    widgets::Store,
};

const BLACK: Rgb = Rgb { r: 0, g: 0, b: 0 };

pub(crate) struct Commands(Interpreter);

impl Commands {
    pub(crate) const fn new() -> Self {
        Self(Interpreter::new())
    }

    /// What an image with this module block needs.
    pub(crate) fn setup(module: map::Module) -> Setup {
        Setup {
            own_ram: Store::ram_for(module.size),
            ..Setup::plain(module)
        }
    }

    /// Does a command from the host. The caller sends the reply.
    pub(crate) fn run<B: Board>(&mut self, device: &mut Device<B>, command: Command<'_>) -> Result {
        macros::run(&mut self.0, device, command)
    }

    /// A gallery lasts until the host's next frame, whatever that says.
    pub(crate) fn close_gallery<B: Board>(&mut self, device: &mut Device<B>) -> Result {
        self.0.close_gallery(device)
    }

    /// The value of the selected register.
    pub(crate) fn register(&self) -> u8 {
        self.0.registers.read()
    }

    fn follow_finger<B: Board>(&mut self, device: &mut Device<B>, finger: Option<Xy>) -> Result {
        self.0.scene.cursor.follow(device.hardware(), finger)?;
        let (active, mut cx) = self.0.scene.parts(&mut device.canvas);
        match active.controls.follow(&mut cx, finger)? {
            Some(event) => touch::handle(&mut self.0, device, event),
            None => Ok(()),
        }
    }
}

impl<B: Board> Tenant<B> for Commands {
    fn check(&self, device: &mut Device<B>, is_new: bool) -> Result<Option<Complaint>> {
        let header = match Header::find(device.hardware()) {
            Err(Error::TooNew) => return Ok(Some("The image needs newer firmware.")),
            header => header?,
        };
        // The vendor's images have no header, and so no checksum.
        if let Some(header) = header {
            header.check_tables(device.hardware())?;
            if is_new {
                device.say(&["Checking the new image..."])?;
                header.check_image(device.hardware())?;
            }
        }
        Ok(None)
    }

    fn load(&mut self, device: &mut Device<B>) -> Result<u32> {
        let (state, hardware) = (&mut self.0, &mut device.canvas.hardware);
        let header = Header::find(hardware)?;
        state.scene.reset();
        state.registers = Registers::new();
        state.scene.catalog.load(hardware, header)?;
        // The list that is used most, and which has to be walked to find an entry.
        if let Some(pictures) = state.scene.catalog.list(Opcode::PICTURE.0) {
            hardware.keep(pictures.address)?;
        }
        state.scene.cursor.load(hardware)?;
        let parity = header
            .map(|it| it.section(hardware, kind::PARITY))
            .transpose()?
            .flatten();
        if let Some(section) = parity {
            device.outbox.link.parity = hardware.item(section.list(), 0)?;
        }
        state.scene.store.lay_out(&device.canvas);
        state.lookahead = Lookahead::from_start(&state.scene.catalog);
        for bindings in &mut state.bindings {
            bindings.load(device, header)?;
        }
        device.canvas.fill_background(BLACK)?;
        Ok(header.map_or(map::DATA, |header| header.length))
    }

    /// Runs the power-on macro, and sends the power-on frame.
    fn start(&mut self, device: &mut Device<B>) -> Result {
        self.0.clear_page();
        device.panel.is_on = true;
        let result = self.run(device, Command::Macro { entry: 0 });
        unless_refused(result)?;
        if let Some(page) = self.0.bindings.first().map(|it| it.start_page()) {
            unless_refused(touch::turn_to_page(&mut self.0, device, page.into()))?;
        }
        // Only now, so that nobody sees the first picture being drawn.
        device.switch_panel(device.panel.is_on)?;
        device.send_status(Opcode::MACRO.0, 0, result);
        Ok(())
    }

    fn stop(&mut self) {
        self.0.clear_page();
    }

    fn tick(&mut self, device: &mut Device<B>, _now_ms: u32, finger: Option<Xy>) -> Result {
        device.canvas.damage = Rect::default();
        // A finger that was down when the panel went off lifts when it comes on again.
        if device.panel.is_on {
            unless_refused(self.follow_finger(device, finger))?;
        }
        if device.touch.is_calibrating() {
            return Ok(());
        }
        let (active, mut cx) = self.0.scene.parts(&mut device.canvas);
        active.animations.tick(cx.canvas)?;
        active.clocks.tick(&mut cx)?;
        for bindings in &mut self.0.bindings {
            bindings.tick(device, &mut self.0.scene)?;
        }
        Ok(())
    }

    fn act(&mut self, device: &mut Device<B>, action: Action) -> Result {
        // Without variables nothing asks, but the linker cannot see that through `dyn Tenant`.
        if features::VARIABLES {
            touch::act(&mut self.0, device, action)
        } else {
            Ok(())
        }
    }

    fn refresh(&mut self, device: &mut Device<B>) -> Result {
        // What the host has drawn by opcodes is its own business.
        device.canvas.damage = Rect::default();
        touch::refresh(&mut self.0, device)
    }

    fn flash_changed(&mut self) {
        self.0.scene.store.forget();
    }

    fn prepare(&mut self, device: &mut Device<B>) -> Result<bool> {
        let canvas = &mut device.canvas;
        if !features::ROOMY || !canvas.can_preload() {
            return Ok(false);
        }
        self.0.lookahead.step(canvas, &mut self.0.scene.store)
    }
}
