//! The one place that knows which tenants there are, and which of them an image needs.

use uarttft_image::{
    Flash,
    map::{self, Module},
};

use crate::{
    board::Board,
    commands::Commands,
    storage::Hardware,
    tenant::{Complaint, Setup, Tenant},
    util::fault::Result,
};

/// Names a tenant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Generation {
    First,
}

pub(super) struct Tenants {
    pub commands: Commands,
}

impl Tenants {
    pub(super) const fn new() -> Self {
        Self {
            commands: Commands::new(),
        }
    }

    pub(super) fn get<B: Board>(&mut self, generation: Generation) -> &mut dyn Tenant<B> {
        match generation {
            Generation::First => &mut self.commands,
        }
    }
}

/// Finds out what the flash holds, and what that needs. The panel has not been started yet.
pub(super) fn identify<B: Board>(
    hardware: &mut Hardware<B>,
) -> Result<core::result::Result<(Generation, Setup), Complaint>> {
    if hardware.capacity() == 0 {
        return Ok(Err("No NOR flash answers."));
    }
    let module: Module = hardware.record(map::MODULE)?;
    Ok(match module.baud_rate() {
        Some(_) => Ok((Generation::First, Setup::plain(module))),
        None => Err("The flash is blank."),
    })
}
