//! How long an upload without compression will take, and how long the bootloader would.

use std::time::Duration;

use uarttft_protocol::bootloader::{self, START_BAUD};

use super::{
    sectors::SECTOR,
    steps::{PAGE, Step},
};
use crate::Options;

// The typical times of a W25Q128.
const ERASE_SECTOR: Duration = Duration::from_millis(45);
const PROGRAM_PAGE: Duration = Duration::from_micros(700);
/// A write's frame, its acknowledgement and its result, without the data.
const WRITE_OVERHEAD: usize = 12 + 7 + 14;
/// A bootloader's packet and its reply, without the data.
const PACKET_OVERHEAD: usize = 12 + 64;
/// For getting into the bootloader and out again.
const DETOUR: Duration = Duration::from_secs(5);

/// What an [`Upload`](super::Upload) will cost. The times are estimates, from the baud rate and
/// from a typical flash chip. A screen's own USB port is not bound by a baud rate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Forecast {
    /// How many bytes of the image will be sent.
    pub bytes: usize,
    /// How long that takes.
    pub time: Duration,
    /// How long the vendor's bootloader would take for the whole image, if this line can reach it.
    pub bootloader_time: Option<Duration>,
}

fn on_line(bytes: usize, baud: u32) -> Duration {
    Duration::from_secs(10 * bytes as u64) / baud.max(1)
}

impl Forecast {
    /// `is_tunable` says whether the line's rate can be set.
    pub(super) fn new(
        steps: impl Iterator<Item = Step>,
        image_length: usize,
        options: &Options,
        is_tunable: bool,
    ) -> Self {
        let (mut bytes, mut time) = (0, Duration::ZERO);
        for write in steps.filter_map(|step| step.written().cloned()) {
            bytes += write.len();
            time += on_line(write.len() + WRITE_OVERHEAD, options.link.baud)
                + ERASE_SECTOR * write.start.is_multiple_of(SECTOR).into()
                + PROGRAM_PAGE * write.len().div_ceil(PAGE) as u32;
        }
        let bootloader_baud = match is_tunable {
            true => Some(options.fastest_baud().max(START_BAUD)),
            false => Some(START_BAUD).filter(|&baud| baud == options.link.baud),
        };
        let bootloader_time = bootloader_baud.map(|baud| {
            let packets = image_length.div_ceil(bootloader::BLOCK);
            DETOUR
                + on_line(image_length + packets * PACKET_OVERHEAD, baud)
                + ERASE_SECTOR * image_length.div_ceil(SECTOR) as u32
                + PROGRAM_PAGE * image_length.div_ceil(PAGE) as u32
        });
        Self {
            bytes,
            time,
            bootloader_time,
        }
    }
}
