//! What the settings of an image ask of the panel, the line and the variables.

use lt768::Depth;
use uarttft_image::{
    Size,
    map::Module,
    second::{Checksums, Record, Settings, VARIABLES_SIZE, Verdict},
};
use uarttft_protocol::{
    DateTime, command,
    variable::{Framing, register},
};

use crate::{
    board::Board,
    device::Device,
    line::{DEFAULT_BAUD_RATE, Link},
    storage::Hardware,
    tenant::{Complaint, Setup},
    util::{calendar, fault::Result},
    variables,
};

/// The display RAM for icons and glyphs, in screens of 16-bit pixels.
const SPRITE_SCREENS: u32 = 4;
/// The code of blue, green, red in a [`Module`].
const BGR: u8 = 5;
/// 7 April 2023, 17:03:00.
const FIRST_MOMENT: [u8; 6] = [23, 4, 7, 17, 3, 0];
const SECONDS_A_DAY: u32 = 86_400;

/// Why the image in the flash must not run, if the vendor's firmware would halt on it.
pub(super) fn complaint<B: Board>(flash: &mut Hardware<B>) -> Result<Option<Complaint>> {
    let settings = Settings::load(flash, Settings::ADDRESS)?;
    if Checksums::load(flash, Checksums::ADDRESS)?.check_settings(&settings) == Verdict::Bad {
        return Ok(Some("The image's settings are damaged."));
    }
    let is_known = settings
        .editor_version()
        .is_some_and(|version| Settings::EDITORS.contains(&version));
    Ok((!is_known).then_some("The image's editor is too old or too new."))
}

/// What the image in the flash needs.
pub(crate) fn setup<B: Board>(flash: &mut Hardware<B>) -> Result<Setup> {
    let settings = Settings::load(flash, Settings::ADDRESS)?;
    let has_signal = |bit| settings.signals & bit != 0;
    let (width, height) = (settings.width, settings.height);
    let [_, baud @ ..] = (settings.baud_rate().unwrap_or(DEFAULT_BAUD_RATE)).to_be_bytes();
    let framing = Framing {
        header: settings.header,
        crc: settings.link & Settings::NO_CRC == 0,
        acknowledge: settings.link & Settings::NO_ACK == 0,
    };
    Ok(Setup {
        module: Module {
            baud,
            size: Size { width, height },
            vertical: settings.vertical(),
            horizontal: settings.horizontal(),
            falling_edge: has_signal(Settings::FALLING_EDGE),
            hsync_high: has_signal(Settings::HSYNC_HIGH),
            vsync_high: has_signal(Settings::VSYNC_HIGH),
            de_high: has_signal(Settings::DE_HIGH),
            colour_order: if has_signal(Settings::BGR) { BGR } else { 0 },
            ..Module::DEFAULT
        },
        depth: if settings.is_deep() {
            Depth::Bpp24
        } else {
            Depth::Bpp16
        },
        own_ram: (u32::from(width) * u32::from(height)).saturating_mul(2 * SPRITE_SCREENS),
        link: Link {
            framing,
            parity: settings.parity(),
            // A frame that starts with this unit's number could not be told from a Modbus request.
            modbus_unit: Some(settings.modbus_unit)
                .filter(|unit| ![framing.header[0], command::START].contains(unit))
                .unwrap_or(0),
            is_modbus_optional: true,
        },
    })
}

/// Sets a clock that nobody has set, as the vendor's firmware does. A host can tell by that date.
pub(super) fn start_clock(board: &mut impl Board) {
    // Such a clock counts from the start of 2000, or on an LT7689 from that of 2010.
    const DAYS_TO_2010: u32 = 3653;
    if matches!(board.clock() / SECONDS_A_DAY, 0 | DAYS_TO_2010) {
        board.set_clock(calendar::seconds(DateTime::from_bytes(FIRST_MOMENT)));
    }
}

/// Gives the variables and the registers the values that they have at power-on.
pub(super) fn fill_variables<B: Board>(
    device: &mut Device<B>,
    settings: &Settings,
    initial: u32,
) -> Result {
    if settings.options & Settings::LOAD_VARIABLES != 0 {
        copy_to_variables(device.hardware(), initial, VARIABLES_SIZE, 0)?;
    }
    for (register, value) in [
        (register::BACKLIGHT, settings.backlight.into()),
        (register::VOLUME, settings.volume.into()),
        (register::DIMMING, (settings.options & Settings::DIM).into()),
        (register::DIMMED_LEVEL, settings.dimmed_backlight.into()),
        (register::DIM_AFTER, settings.idle_seconds),
    ] {
        _ = variables::store(device, register::BASE + register, &[value.to_be_bytes()])?;
    }
    Ok(())
}

/// Copies bytes of the flash to the variables from `var` on, high byte first.
pub(super) fn copy_to_variables<B: Board>(
    flash: &mut Hardware<B>,
    address: u32,
    length: u32,
    mut var: u16,
) -> Result {
    flash.stream(address, length, &mut |flash, bytes| {
        let mut memory = flash.memory();
        for word in bytes.chunks(2) {
            let byte = |index| word.get(index).copied();
            let word = [0, 1].map(|index| byte(index).unwrap_or(memory.byte(var, index)));
            memory.set(var, u16::from_be_bytes(word));
            var = var.saturating_add(1);
        }
        Ok(())
    })
}
