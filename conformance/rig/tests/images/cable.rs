//! Joins the tokio client to a [`Module`], both on virtual time.

use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::{Instant, sleep_until};
use uarttft::Line;
use uarttft_rig::Module;

const SLICE: Duration = Duration::from_millis(1);

/// What a host's work came to.
pub(crate) struct Outcome<T> {
    /// `None` if the cable was pulled first.
    pub(crate) result: Option<T>,
    /// How many bytes the host sent.
    pub(crate) sent: usize,
}

/// Runs `work` against `module`, and pulls the cable after `limit` bytes from the host. It needs
/// tokio's paused clock.
pub(crate) async fn connect<T>(
    module: &mut Module,
    limit: usize,
    work: impl AsyncFnOnce(Line) -> T,
) -> Outcome<T> {
    let ((near, mut far), mut sent) = (tokio::io::duplex(1 << 16), 0);
    let carry = async {
        let mut now = Instant::now();
        while sent < limit || module.unsent() > 0 {
            let mut bytes = Vec::with_capacity(4096);
            tokio::select! {
                biased;
                _ = far.read_buf(&mut bytes) => {}
                () = std::future::ready(()) => {}
            }
            bytes.truncate(limit - sent);
            sent += bytes.len();
            module.send(&bytes);
            module.run(SLICE).unwrap();
            now += SLICE;
            sleep_until(now).await;
            _ = far.write_all(&module.take_output()).await;
        }
    };
    let result = tokio::select! {
        result = work(Line::tunable(near)) => Some(result),
        () = carry => None,
    };
    Outcome { result, sent }
}
