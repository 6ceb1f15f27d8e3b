//! How to open a port and talk on it.

use std::time::Duration;

use uarttft_image::manifest::Link;
use uarttft_protocol::{Config, text::Dialect};

/// The parity bit of a serial line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Parity {
    /// No parity bit.
    #[default]
    None,
    /// Even parity.
    Even,
    /// Odd parity.
    Odd,
}

/// Settings for a [`Screen`](crate::Screen). Start from the default and change fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Baud rate, window, retries, echo, and the variable protocol's framing.
    pub link: Config,
    /// The serial line's parity.
    pub parity: Parity,
    /// The level to give DTR. Most systems raise it on opening, which resets some boards.
    pub dtr: Option<bool>,
    /// The level to give RTS.
    pub rts: Option<bool>,
    /// RS-485 direction control: RTS has this level while sending, and the other otherwise.
    ///
    /// The runtime's thread waits for each frame to leave. Keep the window at 1.
    pub rts_on_send: Option<bool>,
    /// How long to wait after opening, before the first request.
    pub settle: Duration,
    /// Opens the port again when it goes away, finding a USB one by its identity.
    pub reconnect: bool,
    /// The highest rate to which a transfer of the flash may raise a serial line. By default it is
    /// 921600. With the line's own rate, or less, the rate stays.
    pub transfer_baud: Option<u32>,
    /// The encoding of all text, whatever the project says. With neither, it is GB2312.
    pub encoding: Option<crate::text::Encoding>,
    /// The screen's project, for names and for each field's encoding.
    pub project: Option<std::sync::Arc<dyn crate::text::Project>>,
}

impl Options {
    pub(crate) fn fastest_baud(&self) -> u32 {
        self.transfer_baud.unwrap_or(921_600)
    }

    /// How long `bytes` are on the line, with a parity bit to spare.
    pub(crate) fn travel(&self, bytes: usize) -> Duration {
        Duration::from_secs(11 * bytes as u64) / self.link.baud.max(1)
    }

    /// Whether only one end may talk at a time, as on RS-485.
    pub(crate) fn is_half_duplex(&self) -> bool {
        self.link.echo || self.rts_on_send.is_some()
    }

    pub(crate) async fn settle(&self) {
        if !self.settle.is_zero() {
            tokio::time::sleep(self.settle).await;
        }
    }

    /// Takes the baud rate, the parity and the framing that an image gives the screen.
    pub fn set_link(&mut self, link: Link) {
        (self.link.baud, self.link.framing) = (link.baud, link.framing);
        self.parity = match link.parity {
            uarttft_image::Parity::Even => Parity::Even,
            uarttft_image::Parity::Odd => Parity::Odd,
            _ => Parity::None,
        };
    }

    /// The text form as these settings have it, with the PC's clock for `now`.
    pub fn dialect(&self) -> Dialect {
        let mut dialect = Dialect::default();
        dialect.framing = self.link.framing;
        dialect.register_base = self.link.register_base;
        dialect.encoding = self.encoding;
        dialect.project = self.project.clone();
        dialect.clock = Some(crate::local_time);
        dialect
    }
}
