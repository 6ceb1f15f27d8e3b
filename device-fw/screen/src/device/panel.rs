//! The panel's timing, its power and its backlight.

use lt768::{Bus, ColorOrder, Config, Depth, Lt768};
use uarttft_image::map::{Blanking, Module};

use crate::{board::Board, storage::Hardware, util::fault::Result};

/// The period of the backlight's PWM, in the units of a duty.
const PERIOD: u16 = 800;
/// The vendor's duty for each level of BA.
const DUTIES: [u16; 16] = [
    30, 35, 40, 48, 56, 65, 75, 88, 100, 140, 180, 230, 305, 450, 600, 799,
];
const FIRST_LEVEL: u8 = 13;
/// The highest level of the backlight's register.
pub(crate) const BRIGHTEST: u16 = 63;

/// The duty for a level of BA, from 0 to 15.
pub(crate) const fn duty_of_command(level: u8) -> u16 {
    DUTIES[if level < 15 { level as usize } else { 15 }]
}

/// The duty for a level of the registers, from 0 to 63. Level 0 is dark, and the rest follow the curve of BA.
pub(crate) fn duty_of_register(level: u16) -> u16 {
    const STEPS: u16 = BRIGHTEST - 1;
    let Some(step) = (level & 0xFF).min(BRIGHTEST).checked_sub(1) else {
        return 0;
    };
    let (below, between) = ((step * 15 / STEPS) as u8, step * 15 % STEPS);
    let (low, high) = (duty_of_command(below), duty_of_command(below + 1));
    low + (high - low) * between / STEPS
}

pub(crate) struct Panel {
    pub is_on: bool,
    pub duty: u16,
    /// Stands in for `duty` while nobody touches the screen.
    pub dimmed: Option<u16>,
}

impl Panel {
    pub(super) const fn new() -> Self {
        Self {
            is_on: false,
            duty: duty_of_command(FIRST_LEVEL),
            dimmed: None,
        }
    }

    pub(super) fn apply_backlight(&self, controller: &mut Lt768<impl Bus>) -> Result {
        let duty = if self.is_on {
            self.dimmed.unwrap_or(self.duty)
        } else {
            0
        };
        Ok(controller.set_backlight(duty, PERIOD)?)
    }
}

/// Starts the controller's clocks and its output to the panel. False if it cannot drive this panel.
pub(crate) fn start<B: Board>(
    hardware: &mut Hardware<B>,
    module: &Module,
    depth: Depth,
) -> Result<bool> {
    let mut config = Config::new(hardware.board.crystal_khz(), timing(module));
    (config.panel.data_lines, config.depth) = (hardware.board.data_lines(), depth);
    if hardware.controller.is_alive() {
        // This is a second try, and the bus must be slow again while the clocks are set up.
        hardware.reset()?;
    }
    match hardware.controller.init(&config, &mut hardware.board) {
        Err(lt768::Error::Unsupported(_)) => return Ok(false),
        other => other?,
    }
    hardware
        .board
        .controller_started(hardware.controller.bus_mut());
    hardware.controller.tune_flash()?;
    Ok(true)
}

fn timing(module: &Module) -> lt768::Panel {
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
    panel.polarity.hsync_high = module.hsync_high;
    panel.polarity.vsync_high = module.vsync_high;
    panel.polarity.enable_low = !module.de_high;
    panel.polarity.rising_edge = !module.falling_edge;
    let orders = [Rgb, Rbg, Grb, Gbr, Brg, Bgr];
    panel.color_order = *orders.get(usize::from(module.colour_order)).unwrap_or(&Rgb);
    panel
}
