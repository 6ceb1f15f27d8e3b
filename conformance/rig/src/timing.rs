//! How long the firmware takes over a request.

use std::time::Duration;

use crate::soc::{cycles, duration};
use crate::{Error, Rig};

/// Drawing has ended when the controller has not been written to for this long.
const QUIET: Duration = Duration::from_millis(25);
const PATIENCE: Duration = Duration::from_secs(3);

/// What a request took, counted from its last byte. These are a model's estimates.
#[derive(Clone, Debug)]
pub struct Timing {
    /// Until the last write to the controller, or the end of the engine that it started.
    pub drawn: Duration,
    /// Until the reply began to leave, if one came.
    pub answered: Option<Duration>,
    /// All that the firmware sent.
    pub reply: Vec<u8>,
}

/// Sends `request` on the UART, and runs until it is answered and the drawing has ended.
pub fn time(rig: &mut Rig, request: &[u8]) -> Result<Timing, Error> {
    rig.take_output();
    rig.send(request);
    rig.run_until(PATIENCE, |rig| rig.unsent() == 0)?;
    let start = rig.soc_ref().uart.arrived_at;
    rig.run_until(PATIENCE, |rig| {
        let soc = rig.soc_ref();
        !rig.output().is_empty() && soc.now >= soc.drawn_at.max(start) + cycles(QUIET)
    })?;
    let (reply, soc) = (rig.take_output(), rig.soc_ref());
    let since_start = |time: u64| duration(time.saturating_sub(start));
    Ok(Timing {
        drawn: since_start(soc.drawn_at),
        answered: (!reply.is_empty()).then(|| since_start(soc.uart.answered_at)),
        reply,
    })
}
