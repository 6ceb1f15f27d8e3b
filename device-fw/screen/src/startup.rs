//! From reset to the power-on frame, whatever is in the flash, and the way back from a dead controller.

use lt768::{ColorOrder, Config};
use uarttft_image::{
    Error, Record, Rgb, Size,
    extension::Header,
    map::{self, Blanking, Module},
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
const SMALL_PANEL: Module = Module {
    size: Size {
        width: 480,
        height: 272,
    },
    ..Module::DEFAULT
};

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
    pub baud_rate: u32,
    /// Where the running image ends, as far as is known.
    pub image_end: u32,
    /// The flash holds the mark that an upload has begun.
    pub uploading: bool,
}

impl Startup {
    pub(crate) const fn new() -> Self {
        Self {
            condition: Condition::Dead,
            baud_rate: DEFAULT_BAUD,
            image_end: 0,
            uploading: false,
        }
    }

    pub(crate) fn condition(&self) -> Condition {
        self.condition
    }
}

/// Why an image does not run.
type Complaint = &'static str;
const DAMAGED: Complaint = "The image is damaged or incomplete.";

impl<B: Board> Firmware<B> {
    /// Starts from nothing, and tells the host how that went.
    pub(crate) fn restart(&mut self) {
        if !self.try_start() {
            self.send(&[&[CONTROLLER_FAILED]]);
        }
    }

    /// Restarts if the hardware failed. A dead controller is retried on a timer instead.
    pub(crate) fn recover_from(&mut self, result: Result) {
        let failed = match result {
            Ok(()) => false,
            Err(Fault::Hardware) => true,
            // Behind a controller that was reset the flash reads as junk, which looks like a bad image.
            Err(_) => !self.hardware().controller.is_alive(),
        };
        if failed && self.startup.condition != Condition::Dead {
            self.restart();
        }
    }

    pub(crate) fn try_start(&mut self) -> bool {
        self.forget();
        let started = self.start().and_then(|()| self.greet()).is_ok();
        if !started {
            self.startup.condition = Condition::Dead;
        }
        started
    }

    #[inline(never)]
    fn forget(&mut self) {
        self.clear_page();
        self.stop_sound();
        self.touch.reset();
        self.fields.clear();
        (self.panel, self.player, self.registers) = (Panel::new(), Player::new(), Registers::new());
        #[cfg(feature = "variables")]
        self.reset_variables();
    }

    #[inline(never)]
    fn start(&mut self) -> Result {
        self.hardware().reset()?;
        let settings = self.hardware().load_settings()?;
        self.startup.uploading = settings.upload().is_some();
        self.touch.calibration = settings.calibration();

        let module = self.hardware().module_block()?;
        let complaint = match self.start_image(&module) {
            Err(Fault::Hardware) => return Err(Fault::Hardware),
            outcome => outcome.unwrap_or(Some(DAMAGED)),
        };
        if let Some(complaint) = complaint {
            // An upload that failed must not move the screen to a speed that nobody knows.
            if !self.use_module(settings.upload().unwrap_or(&module))?
                && !self.start_panel(&Module::DEFAULT)?
            {
                self.start_panel(&SMALL_PANEL)?;
            }
            self.stand_by(complaint)?;
        }
        let rate = self.startup.baud_rate;
        self.board().set_baud_rate(rate);
        Ok(())
    }

    fn start_image(&mut self, module: &[u8; Module::SIZE]) -> Result<Option<Complaint>> {
        if !self.use_module(module)? {
            return Ok(Some(
                match (self.hardware().capacity(), module[2..5] == [0xFF; 3]) {
                    (0, _) => "No NOR flash answers.",
                    (_, true) => "The flash is blank.",
                    (_, false) => "The image is damaged, or for another panel.",
                },
            ));
        }
        let header = match Header::find(self.hardware()) {
            Err(Error::TooNew) => return Ok(Some("The image needs newer firmware.")),
            header => header?,
        };
        if let Some(header) = &header {
            header.check_tables(self.hardware())?;
            if self.startup.uploading {
                self.say(&["Checking the new image..."])?;
                header.check_image(self.hardware())?;
            }
        }
        self.load_image(header).map(|()| None)
    }

    /// Takes the line's speed and the panel from a module block. False if it is blank, too.
    #[inline(never)]
    fn use_module(&mut self, bytes: &[u8; Module::SIZE]) -> Result<bool> {
        let module = Module::read(&mut bytes.as_slice()).ok_or(Fault::BadFlash)?;
        let rate = module.baud_rate();
        self.startup.baud_rate = rate
            .filter(|rate| BAUD_RATES.contains(rate))
            .unwrap_or(DEFAULT_BAUD);
        Ok(rate.is_some() && self.start_panel(&module)?)
    }

    /// False if this controller cannot drive the panel.
    fn start_panel(&mut self, module: &Module) -> Result<bool> {
        use ColorOrder::{Bgr, Brg, Gbr, Grb, Rbg, Rgb};

        let mut panel = lt768::Panel::new(lt768::Size::new(module.size.width, module.size.height));
        // The vendor's firmware takes any value, so one beyond the registers must not stop an image.
        let blanking = |stored: Blanking, [back, front, sync]: [u16; 3]| lt768::Blanking {
            back_porch: stored.back_porch.min(back),
            front_porch: stored.front_porch.min(front),
            sync: stored.sync.min(sync),
        };
        panel.horizontal = blanking(module.horizontal, [256; 3]);
        panel.vertical = blanking(module.vertical, [1024, 256, 64]);
        (panel.polarity.hsync_high, panel.polarity.vsync_high) =
            (module.hsync_high, module.vsync_high);
        (panel.polarity.enable_low, panel.polarity.rising_edge) =
            (!module.de_high, !module.falling_edge);
        panel.color_order = *[Rgb, Rbg, Grb, Gbr, Brg, Bgr]
            .get(usize::from(module.colour_order))
            .unwrap_or(&Rgb);
        panel.data_lines = self.board().data_lines();

        let hardware = &mut self.canvas.hardware;
        if hardware.controller.is_alive() {
            // This is a second try, and the bus must be slow again while the clocks are set up.
            hardware.reset()?;
        }
        match hardware.controller.init(
            &Config::new(hardware.board.crystal_khz(), panel),
            &mut hardware.board,
        ) {
            Err(lt768::Error::Unsupported(_)) => return Ok(false),
            other => other?,
        }
        hardware
            .board
            .controller_started(hardware.controller.bus_mut());

        Ok(self.canvas.lay_out(module.size).is_ok())
    }

    fn load_image(&mut self, header: Option<Header>) -> Result {
        self.catalog.load(&mut self.canvas.hardware, header)?;
        // The list that is used most, and which has to be walked to find an entry.
        if let Some(pictures) = self
            .catalog
            .list(Opcode::PICTURE.0)
            .filter(|_| cfg!(feature = "roomy"))
        {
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
            let cleared = self
                .hardware()
                .change_settings(&|settings| settings.set_upload(None));
            self.startup.uploading = cleared.is_err();
        }
        Ok(())
    }

    /// Runs the power-on macro, and sends the power-on frame.
    pub(crate) fn greet(&mut self) -> Result {
        let mut result = Err(Fault::BadFlash);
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
        self.panel.dimmed = None;
        self.switch_panel(1)
    }
}
