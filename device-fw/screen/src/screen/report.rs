//! What start-up found, for `uarttft doctor`.

use core::fmt::{self, Write};

use super::firmware::{Condition, Firmware};
use crate::board::Board;

/// Writes lines of `key=value`. `specs/firmware.md` lists the keys.
pub(super) fn write<B: Board>(firmware: &mut Firmware<B>, report: &mut dyn Write) -> fmt::Result {
    let canvas = &mut firmware.device.canvas;
    let (screen, cached_pages) = (canvas.screen(), canvas.cache_pages());
    let hardware = &mut canvas.hardware;
    writeln!(report, "controller={:?}", hardware.controller.chip())?;
    match firmware.condition {
        Condition::Dead => writeln!(report, "state=The controller does not answer.")?,
        Condition::Empty(complaint) => writeln!(report, "state={complaint}")?,
        Condition::Running(_) => writeln!(report, "state=running")?,
    }
    if firmware.condition != Condition::Dead {
        writeln!(report, "panel={}x{}", screen.width, screen.height)?;
        writeln!(report, "cached_pages={cached_pages}")?;
        let [maker, family, size] = hardware.flash_id();
        writeln!(report, "flash_id={maker:02X}{family:02X}{size:02X}")?;
        writeln!(report, "flash_bytes={}", hardware.capacity())?;
        let has_bursts = hardware.controller.flash_setup_mut().burst_reads;
        writeln!(
            report,
            "flash_reads={}",
            if has_bursts { "burst" } else { "single" }
        )?;
        let is_calibrated = firmware.device.touch.calibration.is_some();
        writeln!(
            report,
            "touch_calibrated={}",
            if is_calibrated { "yes" } else { "no" }
        )?;
    }
    hardware.board.describe(report);
    Ok(())
}
