//! From reset to the power-on frame, whatever is in the flash, and the way back from a dead controller.

use lt768::{ColorOrder, Config};
use uarttft_image::{
    Error, Flash, Rgb, Size,
    extension::Header,
    map::{self, Module},
};
use uarttft_protocol::Opcode;

use crate::{
    Board,
    catalog::pair,
    fault::{Fault, Result, unless_refused},
    firmware::Firmware,
    panel::Panel,
    registers::Registers,
    sound::Player,
};

/// The whole body of the frame that says that the controller did not start.
const CONTROLLER_FAILED: u8 = 0x07;
const DEFAULT_BAUD: u32 = 115_200;
const BAUD_RATES: core::ops::RangeInclusive<u32> = 1200..=3_000_000;
/// For a chip that cannot drive the default panel.
const SMALL_PANEL: Module = Module { size: Size { width: 480, height: 272 }, ..Module::DEFAULT };

const BLACK: Rgb = Rgb { r: 0, g: 0, b: 0 };
const ADVICE: &str = "Load an image with: uarttft flash";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Condition {
    /// The controller does not answer, or has not been started.
    Dead,
    /// The panel says why there is no image to run.
    Empty,
    Running,
}

pub(crate) struct Startup {
    condition: Condition,
    /// The line and panel in use.
    pub module: Module,
    /// Where the running image ends, as far as is known.
    pub image_end: u32,
    /// The flash holds the mark that an upload has begun.
    pub uploading: bool,
}

impl Startup {
    pub(crate) const fn new() -> Self {
        Self { condition: Condition::Dead, module: Module::DEFAULT, image_end: 0, uploading: false }
    }

    pub(crate) fn condition(&self) -> Condition {
        self.condition
    }

    pub(crate) fn baud_rate(&self) -> u32 {
        self.module.baud_rate().filter(|rate| BAUD_RATES.contains(rate)).unwrap_or(DEFAULT_BAUD)
    }
}

/// An image to run, or why there is none.
type Verdict = core::result::Result<Option<Header>, &'static str>;

fn complaint(error: Error) -> Result<&'static str> {
    match error {
        Error::Unreadable => Err(Fault::Hardware),
        Error::TooNew => Ok("The image needs newer firmware."),
        _ => Ok("The image is damaged or incomplete."),
    }
}

impl<B: Board> Firmware<B> {
    /// Starts from nothing, and tells the host how that went.
    pub(crate) fn restart(&mut self) {
        if !self.try_start() {
            self.send(&[&[CONTROLLER_FAILED]]);
        }
    }

    /// Restarts if the hardware failed. A dead controller is retried on a timer instead.
    pub(crate) fn recover_from(&mut self, result: Result) {
        if result == Err(Fault::Hardware) && self.startup.condition != Condition::Dead {
            self.restart();
        }
    }

    pub(crate) fn try_start(&mut self) -> bool {
        self.clear_page();
        self.stop_sound();
        self.touch.reset();
        self.fields.clear();
        (self.panel, self.player, self.registers) = (Panel::new(), Player::new(), Registers::new());
        #[cfg(feature = "variables")]
        self.reset_variables();

        let started = self.start().is_ok();
        if !started {
            self.startup.condition = Condition::Dead;
        }
        started
    }

    fn start(&mut self) -> Result {
        self.hardware().reset()?;
        let settings = self.hardware().load_settings()?;
        self.startup.uploading = settings.uploading;
        self.touch.calibration = settings.calibrated.then_some(settings.touches);

        let stored = self.stored_module()?;
        let mut verdict = self.judge_image(stored)?;
        // An upload that failed must not move the screen to a speed that nobody knows.
        let fallback = if settings.uploading { settings.module } else { stored.unwrap_or(Module::DEFAULT) };
        if let (Ok(_), Some(module)) = (verdict, stored)
            && !self.start_panel(module)?
        {
            verdict = Err("The image is for a panel that this controller cannot drive.");
        }
        if let (Ok(Some(header)), true) = (verdict, settings.uploading) {
            self.say(&["Checking the new image..."])?;
            if let Err(error) = header.check_image(self.hardware()) {
                verdict = Err(complaint(error)?);
            }
        }
        if let Ok(header) = verdict
            && let Err(fault) = self.load_image(header)
        {
            unless_refused(Err(fault))?;
            verdict = Err(complaint(Error::Malformed)?);
        }

        if let Err(reason) = verdict {
            let baud = fallback.baud;
            for module in [fallback, Module { baud, ..Module::DEFAULT }, Module { baud, ..SMALL_PANEL }] {
                if self.start_panel(module)? {
                    break;
                }
            }
            self.stand_by(reason)?;
        }
        let rate = self.startup.baud_rate();
        self.board().set_baud_rate(rate);
        self.greet()
    }

    /// `None` for a flash that is blank or absent.
    fn stored_module(&mut self) -> Result<Option<Module>> {
        match self.hardware().record::<Module>(map::MODULE) {
            Err(Error::Unreadable) => Err(Fault::Hardware),
            module => Ok(module.ok().filter(|module| module.baud_rate().is_some())),
        }
    }

    fn judge_image(&mut self, module: Option<Module>) -> Result<Verdict> {
        let hardware = self.hardware();
        if module.is_none() {
            return Ok(Err(if hardware.capacity() == 0 {
                "No NOR flash answers."
            } else {
                "The flash is blank."
            }));
        }
        let checked = Header::find(hardware).and_then(|header| {
            header.map(|header| header.check_tables(hardware).map(|()| header)).transpose()
        });
        match checked {
            Ok(header) => Ok(Ok(header)),
            Err(error) => Ok(Err(complaint(error)?)),
        }
    }

    /// False if this controller cannot drive the panel.
    fn start_panel(&mut self, module: Module) -> Result<bool> {
        use ColorOrder::{Bgr, Brg, Gbr, Grb, Rbg, Rgb};

        let mut panel = lt768::Panel::new(lt768::Size::new(module.size.width, module.size.height));
        for (own, stored) in
            [(&mut panel.horizontal, module.horizontal), (&mut panel.vertical, module.vertical)]
        {
            (own.back_porch, own.front_porch, own.sync) =
                (stored.back_porch, stored.front_porch, stored.sync);
        }
        (panel.polarity.hsync_high, panel.polarity.vsync_high) = (module.hsync_high, module.vsync_high);
        (panel.polarity.enable_low, panel.polarity.rising_edge) = (!module.de_high, !module.falling_edge);
        panel.color_order =
            *[Rgb, Rbg, Grb, Gbr, Brg, Bgr].get(usize::from(module.colour_order)).unwrap_or(&Rgb);
        panel.data_lines = self.board().data_lines();

        let hardware = &mut self.canvas.hardware;
        match hardware.controller.init(&Config::new(hardware.board.crystal_khz(), panel), &mut hardware.board)
        {
            Err(lt768::Error::Unsupported(_)) => return Ok(false),
            other => other?,
        }
        hardware.board.controller_started(hardware.controller.bus_mut());
        self.startup.module = module;
        Ok(self.canvas.lay_out(module.size).is_ok())
    }

    fn load_image(&mut self, header: Option<Header>) -> Result {
        self.catalog.load(&mut self.canvas.hardware, header)?;
        // The list that is used most, and which has to be walked to find an entry.
        if let Some(pictures) = self.catalog.list(Opcode::PICTURE.0) {
            self.hardware().keep(pictures.address)?;
        }
        self.load_cursors()?;
        #[cfg(feature = "variables")]
        self.load_pages(header)?;
        self.canvas.fill_background(BLACK)?;
        self.startup.image_end = header.map_or(map::DATA, |header| header.length);
        self.startup.condition = Condition::Running;
        if self.startup.uploading {
            // If the mark cannot be cleared, the only cost is another check at the next start.
            let cleared = self.hardware().change_settings(&|settings| settings.uploading = false);
            self.startup.uploading = cleared.is_err();
        }
        Ok(())
    }

    /// Runs the power-on macro, and sends the power-on frame.
    pub(crate) fn greet(&mut self) -> Result {
        let mut result = Err(Fault::BAD_FLASH);
        if self.startup.condition == Condition::Running {
            self.panel.is_on = true;
            result = self.run_macro(pair(Opcode::MACRO, 0));
            unless_refused(result)?;
            #[cfg(feature = "variables")]
            self.open_start_page()?;
        }
        // Only now, so that nobody sees the first picture being drawn.
        self.switch_panel(self.panel.is_on.into())?;
        self.send_status(Opcode::MACRO.0, 0, result);
        Ok(())
    }

    /// Stops running the image, and says why on the panel.
    pub(crate) fn stand_by(&mut self, reason: &str) -> Result {
        self.startup.condition = Condition::Empty;
        self.stop_sound();
        self.clear_page();
        self.touch.reset();
        self.say(&[reason, ADVICE])
    }

    /// Covers the panel with lines of text, and turns it on.
    pub(crate) fn say(&mut self, lines: &[&str]) -> Result {
        self.canvas.on_front(&mut |canvas| canvas.notice(lines))?;
        self.switch_panel(1)
    }
}
