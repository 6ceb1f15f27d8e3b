//! Connecting with names, types and encodings: those of the project at hand, or else those in the
//! screen's own image.

use std::time::Duration;

use tokio::time::timeout;
use uarttft::Screen;

use crate::{
    failure::{Failure, Result},
    options::Options,
};

/// How long [`connect`] waits for a screen to tell its names.
const PATIENCE: Duration = Duration::from_secs(5);

/// Connects, and gives a screen whose dialect has the project at hand, or else its own image's.
///
/// A screen that does not answer has no names for now. The first command says what is wrong.
pub(crate) async fn connect(options: &Options) -> Result<Screen> {
    let screen = options.connect(options.settings()?).await?;
    if screen.dialect().project.is_some() {
        return Ok(screen);
    }
    match timeout(PATIENCE, screen.with_own_project()).await {
        Ok(Ok(informed)) => Ok(informed),
        _ => Ok(screen),
    }
}

/// Connects, and gives what `read` makes of some commands. The screen's dialect is the one that
/// they were read by.
///
/// `read` runs before the port is opened, so that plain bad input never reaches it, and may change
/// the settings then. If it wanted a name, a type or an encoding that no project at hand gives, the
/// screen is asked and `read` runs again.
pub(crate) async fn connect_and_read<T, E: Into<Failure>>(
    options: &Options,
    read: impl Fn(&mut uarttft::Options) -> std::result::Result<T, E>,
) -> Result<(Screen, T)> {
    let mut settings = options.settings()?;
    let protocol = match settings.read_offline(&read) {
        (_, Some(protocol)) => protocol,
        (result, None) => {
            let commands = result.map_err(Into::into)?;
            return Ok((options.connect(settings).await?, commands));
        }
    };
    if options.port_name().is_err() {
        // With no screen to ask, what is wrong with the commands comes first.
        read(&mut settings).map_err(Into::into)?;
    }
    let screen = options.connect(settings.clone()).await?;
    let informed = screen.with_own_project_by(protocol).await;
    let screen = informed.map_err(|error| Failure::on(&screen, &error))?;
    settings.project = screen.dialect().project.clone();
    Ok((screen, read(&mut settings).map_err(Into::into)?))
}
