//! Raising the baud rate for a transfer, and coming back from it.

use std::time::Duration;

use tokio::time::sleep;
use uarttft_protocol::variable::service::{RAISED_BAUD_MS, Service};

use super::access::Access;

/// The rates to which a line may be raised, the best first.
const RATES: [u32; 8] = [
    3_000_000, 1_382_400, 921_600, 460_800, 230_400, 115_200, 57_600, 38_400,
];
/// Fewer bytes of flash than this are not worth a change of rate, which may fail.
const WORTH_RAISING: usize = 32 << 10;
/// For the screen to change its rate after its reply has left.
const SWITCH: Duration = Duration::from_millis(10);
/// By then a screen that hears nothing good has gone back to its own rate.
const LAPSE: Duration = Duration::from_millis(RAISED_BAUD_MS as u64 + 200);

/// A line that runs faster than the screen's image says. Dropping it sets our end back at once,
/// and the screen follows by itself.
pub(super) struct RaisedBaud<'a> {
    access: Access<'a>,
    pub(super) rate: u32,
}

/// Sets our end of the line, and says whether it took the rate.
fn tune(access: Access<'_>, rate: u32) -> bool {
    let shared = &access.screen.shared;
    shared.line.tune(rate, shared.options.parity)
}

fn own_rate(access: Access<'_>) -> u32 {
    access.screen.shared.options.link.baud
}

impl<'a> RaisedBaud<'a> {
    /// Raises the rate for a transfer of `bytes`, if the screen, the port and the line allow.
    pub(super) async fn raise(access: Access<'a>, bytes: usize) -> Option<Self> {
        let (options, own) = (&access.screen.shared.options, own_rate(access));
        // Others on an RS-485 bus would hear junk.
        if bytes < WORTH_RAISING || options.is_half_duplex() {
            return None;
        }
        let allowed = own + 1..=access.offer?.fastest_baud.min(options.fastest_baud());
        let rate = RATES
            .into_iter()
            .find(|rate| allowed.contains(rate) && tune(access, *rate) && tune(access, own))?;

        let raised = Self { access, rate };
        let asked = access.perform(Service::SetBaud(rate).request()).await;
        sleep(SWITCH).await;
        tune(access, rate);
        if asked.is_ok() && access.screen.briefly(access.read(0..64)).await.is_some() {
            return Some(raised);
        }
        raised.lower().await;
        None
    }

    /// Brings both ends back to the screen's own rate, whether or not they still hear each other.
    pub(super) async fn lower(self) {
        let access = self.access;
        let request = Service::SetBaud(own_rate(access)).request();
        let heard = access.screen.briefly(access.perform(request)).await;
        drop(self);
        sleep(if heard.is_some() { SWITCH } else { LAPSE }).await;
    }
}

impl Drop for RaisedBaud<'_> {
    fn drop(&mut self) {
        tune(self.access, own_rate(self.access));
    }
}
