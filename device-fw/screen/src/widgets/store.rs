//! The pictures of widgets, kept in display RAM. A copy from there is eight times as fast as the flash,
//! which a needle's dial or a slider's backdrop gains at every move.

use uarttft_image::{Size, Storage};

use crate::{
    board::Board,
    canvas::{Canvas, Picture, sprites::Sprites},
    features::{self, WithVariables},
    util::fault::Result,
};

/// A build without `variables` has no RAM for the accounts, and draws everything from the flash.
pub(crate) struct Store(WithVariables<Sprites>);

impl Store {
    pub(super) const fn new() -> Self {
        Self(features::with_variables(Sprites::new()))
    }

    /// The display RAM that it would like: as much as two pages take.
    pub(crate) fn ram_for(panel: Size) -> u32 {
        let pixels = u32::from(panel.width) * u32::from(panel.height);
        if features::VARIABLES {
            pixels.saturating_mul(4)
        } else {
            0
        }
    }

    /// Forgets all pictures, and keeps later ones in the RAM that the canvas leaves free.
    pub(crate) fn lay_out<B: Board>(&mut self, canvas: &Canvas<B>) {
        self.0
            .iter_mut()
            .for_each(|sprites| sprites.lay_out(canvas.own_ram()));
    }

    pub(crate) fn forget(&mut self) {
        self.0.iter_mut().for_each(Sprites::forget);
    }

    pub(crate) fn draw<B: Board>(&mut self, canvas: &mut Canvas<B>, picture: Picture) -> Result {
        match self.0.first_mut() {
            Some(sprites) if is_plain(picture) => sprites.draw(canvas, picture),
            _ => canvas.draw(picture),
        }
    }

    /// Loads a slice of a picture that may soon be drawn. False if there is nothing more to load.
    pub(crate) fn prepare<B: Board>(
        &mut self,
        canvas: &mut Canvas<B>,
        picture: Picture,
    ) -> Result<bool> {
        match self.0.first_mut() {
            Some(sprites) if is_plain(picture) => sprites.prepare(canvas, picture),
            _ => Ok(false),
        }
    }

    /// Whether guesses are welcome. They must not push out what has been drawn.
    pub(crate) fn has_room(&self) -> bool {
        self.0.first().is_some_and(Sprites::has_room)
    }
}

/// Whether the flash holds its pixels as they are drawn.
fn is_plain(picture: Picture) -> bool {
    matches!(
        picture.storage,
        Storage::Opaque | Storage::Keyed | Storage::Alpha
    )
}
