//! The one place that knows which tenants there are, and which of them an image needs.

use uarttft_image::{
    Flash, Kind,
    map::{self, Module},
};

use crate::{
    board::Board,
    commands::Commands,
    features::{self, WithVariables},
    pages::{self, Engine},
    storage::Hardware,
    tenant::{Complaint, Setup, Tenant},
    util::fault::Result,
};

/// Names a tenant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Generation {
    First,
    Second,
}

pub(super) struct Tenants {
    pub commands: Commands,
    pub pages: WithVariables<Engine>,
}

impl Tenants {
    pub(super) const fn new() -> Self {
        Self {
            commands: Commands::new(),
            pages: features::with_variables(Engine::new()),
        }
    }

    pub(super) fn get<B: Board>(&mut self, generation: Generation) -> &mut dyn Tenant<B> {
        match (generation, self.pages.first_mut()) {
            (Generation::Second, Some(pages)) => pages,
            _ => &mut self.commands,
        }
    }
}

/// What the flash's image needs, if that is of the second generation and this build runs those.
pub(super) fn second_setup<B: Board>(hardware: &mut Hardware<B>) -> Result<Option<Setup>> {
    if features::VARIABLES && hardware.capacity() > 0 && Kind::read(hardware)? == Kind::Second {
        return pages::setup(hardware).map(Some);
    }
    Ok(None)
}

/// Finds out what the flash holds, and what that needs. The panel has not been started yet.
pub(super) fn identify<B: Board>(
    hardware: &mut Hardware<B>,
) -> Result<core::result::Result<(Generation, Setup), Complaint>> {
    if hardware.capacity() == 0 {
        return Ok(Err("No NOR flash answers."));
    }
    if let Some(setup) = second_setup(hardware)? {
        return Ok(Ok((Generation::Second, setup)));
    }
    let module: Module = hardware.record(map::MODULE)?;
    Ok(match module.baud_rate() {
        Some(_) => Ok((Generation::First, Commands::setup(module))),
        None => Err("The flash is blank."),
    })
}
