//! The commands that load a screen, save its image, or tell what it could be loaded with.

pub(super) mod doctor;
pub(super) mod install;
mod meter;
mod through_bootloader;
pub(super) mod transfer;

use uarttft::{Line, Port};

use crate::{failure::Result, line::emulated, options::Options};

/// Opens the port without a client on it, since a bootloader may be what answers.
async fn open_line(options: &Options, settings: &uarttft::Options) -> Result<Line> {
    let name = options.port_name()?;
    Ok(match emulated(&name) {
        Some(_) => Line::fixed(options.open().await?),
        None => name.parse::<Port>()?.open_line(settings).await?,
    })
}
