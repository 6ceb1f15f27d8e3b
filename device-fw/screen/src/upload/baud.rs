//! A baud rate that is raised for a transfer, and falls back by itself.

use uarttft_image::limits::BAUD_RATES;
use uarttft_protocol::variable::service::RAISED_BAUD_MS;

use crate::{board::Board, device::Device, line::UART};

/// The highest rate to which the port that spoke last may go, or 0.
pub(crate) fn fastest_rate<B: Board>(device: &mut Device<B>) -> u32 {
    // The other units on a Modbus line would hear junk.
    if device.outbox.port == UART && device.outbox.modbus_unit().is_none() {
        device.board().fastest_baud_rate()
    } else {
        0
    }
}

/// Whether the UART runs at another rate than the image's.
#[derive(Clone, Copy)]
pub(crate) enum RaisedBaud {
    No,
    /// It does, and a good frame has come since the last poll.
    Heard,
    /// It does, and no good frame has come since this time.
    SilentSince(u32),
}

impl RaisedBaud {
    pub(crate) fn allows<B: Board>(device: &mut Device<B>, rate: u32) -> bool {
        (*BAUD_RATES.start()..=fastest_rate(device)).contains(&rate)
    }

    pub(crate) fn set<B: Board>(&mut self, device: &mut Device<B>, rate: u32) {
        device.board().set_baud_rate(rate);
        let is_own = rate == device.outbox.baud_rate;
        *self = if is_own { Self::No } else { Self::Heard };
    }

    pub(crate) fn note_good_frame(&mut self, port: usize) {
        if port == UART && matches!(self, Self::SilentSince(_)) {
            *self = Self::Heard;
        }
    }

    /// Goes back to the image's rate if the host has gone, or cannot be understood.
    pub(crate) fn poll<B: Board>(&mut self, device: &mut Device<B>, now_ms: u32) {
        match *self {
            Self::Heard => *self = Self::SilentSince(now_ms),
            Self::SilentSince(then) if now_ms.wrapping_sub(then) >= RAISED_BAUD_MS => {
                self.set(device, device.outbox.baud_rate);
            }
            _ => {}
        }
    }
}
