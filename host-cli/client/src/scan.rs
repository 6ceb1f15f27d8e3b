//! Finding the baud rate at which a screen answers.

use std::time::Instant;

use uarttft_protocol::Protocol;

use crate::{Error, Line, Options, Port, Presence, Screen, Status};

/// The rates that screens can be set to, the likeliest first.
pub const BAUD_RATES: [u32; 11] = [
    115_200, 9600, 921_600, 460_800, 230_400, 57_600, 38_400, 19_200, 256_000, 1_382_400, 3_000_000,
];

/// Rates that only an image for our firmware can set.
const SLOW_RATES: [u32; 3] = [4800, 2400, 1200];

/// Tries the rate of `options`, each of [`BAUD_RATES`] and the slower rates that our firmware
/// takes, and gives the first at which a screen answers. `trying` is told each rate.
pub async fn scan(
    port: &str,
    options: &Options,
    mut trying: impl FnMut(u32),
) -> Result<Option<(u32, Presence)>, Error> {
    let line = port.parse::<Port>()?.open_line(options).await?;
    // A bridge keeps its own rate, but a slower one still gets the longer time that it needs.
    let is_ready = |baud| line.tune(baud, options.parity) || !line.downgrade().is_tunable();
    try_rates(&line, options, is_ready, &mut trying).await
}

/// As [`scan`], on an open line. One whose rate cannot be set is tried only as it is.
pub(crate) async fn search(
    line: &Line,
    options: &Options,
    trying: &mut impl FnMut(u32),
) -> Result<Option<(u32, Presence)>, Error> {
    let is_ready = |baud| line.tune(baud, options.parity);
    try_rates(line, options, is_ready, trying).await
}

/// `is_ready` sets the line up for a rate, and says whether to try it.
async fn try_rates(
    line: &Line,
    options: &Options,
    is_ready: impl Fn(u32) -> bool,
    trying: &mut impl FnMut(u32),
) -> Result<Option<(u32, Presence)>, Error> {
    let first = options.link.baud;
    let others = BAUD_RATES
        .into_iter()
        .chain(SLOW_RATES)
        .filter(|&baud| baud != first);
    // A screen that was still starting during the first try gets another at the end.
    for (index, baud) in [first].into_iter().chain(others).chain([first]).enumerate() {
        // Not every adapter can do every rate.
        if !is_ready(baud) && baud != first {
            continue;
        }
        if index == 0 || baud != first {
            trying(baud);
        }
        let mut options = options.clone();
        options.link.baud = baud;
        // Freeing a stuck screen at every rate would take seconds.
        if let Some(presence) = probe(line, options, baud == first).await? {
            return Ok(Some((baud, presence)));
        }
    }
    Ok(None)
}

/// Briefly asks whether a screen answers at the line's present settings.
pub(crate) async fn probe(
    line: &Line,
    mut options: Options,
    free: bool,
) -> Result<Option<Presence>, Error> {
    // Junk at the wrong rate can leave half a frame in the screen, which swallows the next.
    options.link.retries = 1;
    options.link.timeout_ms.get_or_insert(100);
    let (screen, start) = (Screen::on(line.clone(), options), Instant::now());
    let found = if free {
        screen.find().await
    } else {
        screen.find_in_either().await
    };
    let round_trip = start.elapsed();
    screen.close().await;
    match found {
        Ok(presence) => Ok(Some(presence)),
        Err(error @ Error::Disconnected(_)) => Err(error),
        // A stock screen with a blank flash refuses even a ping.
        Err(error)
            if error
                .status()
                .is_some_and(|status| status != Status::BadCrc) =>
        {
            Ok(Some(Presence {
                protocol: Protocol::Command,
                round_trip,
                busy: false,
            }))
        }
        Err(_) => Ok(None),
    }
}
