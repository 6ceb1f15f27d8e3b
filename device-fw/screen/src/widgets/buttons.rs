//! Buttons, drawn (A0) and invisible (A2).

use heapless::Vec;
use uarttft_image::{Area, List, Pair, entry::Placed, limits::MAX_BUTTONS};
use uarttft_protocol::Opcode;

use super::{catalog, context::Context, event::Event};
use crate::{
    board::Board,
    canvas::{Canvas, Picture},
    util::{
        fault::{Fault, Result},
        geometry::{Rect, Xy},
        table::take,
    },
};

/// The background's share in a held button, in 32nds.
const HELD_ALPHA: u8 = 20;

/// A button that is armed.
struct Button {
    entry: Pair,
    area: Area,
    /// Something, such as a caption, has been drawn on it.
    is_covered: bool,
}

/// What the image says about a button.
struct Definition {
    area: Rect,
    picture: Option<Picture>,
    steps: List,
}

fn definition<B: Board>(cx: &mut Context<B>, entry: Pair) -> Result<Definition> {
    let (area, picture, steps) = match Opcode(entry.opcode) {
        Opcode::BUTTON => {
            let (placed, steps) = cx.counted::<Placed, Pair>(entry)?;
            let picture =
                catalog::picture(cx.canvas, placed.picture, placed.storage, placed.at.into())?;
            (picture.area, Some(picture), steps)
        }
        Opcode::AREA => {
            let (area, steps) = cx.counted::<Area, Pair>(entry)?;
            (area.into(), None, steps)
        }
        _ => return Err(Fault::BadFlash),
    };
    Ok(Definition {
        area,
        picture,
        steps,
    })
}

pub(crate) struct Buttons(Vec<Button, MAX_BUTTONS>);

impl Buttons {
    pub(super) const fn new() -> Self {
        Self(Vec::new())
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    pub(super) fn disarm_kind(&mut self, kind: Opcode) {
        self.0.retain(|button| button.entry.opcode != kind.0);
    }

    fn is_armed(&self, entry: Pair) -> bool {
        self.0.iter().any(|button| button.entry == entry)
    }

    /// Draws a button, and arms it unless it is armed already.
    pub(crate) fn arm<B: Board>(&mut self, cx: &mut Context<B>, entry: Pair) -> Result {
        let Definition { area, picture, .. } = definition(cx, entry)?;
        if !self.is_armed(entry) {
            let area = area.into();
            self.0
                .push(Button {
                    entry,
                    area,
                    is_covered: false,
                })
                .map_err(|_| Fault::Overflow)?;
        }
        let Some(picture) = picture else {
            return Ok(());
        };
        self.note_drawing(area);
        for button in self.0.iter_mut().filter(|it| it.entry == entry) {
            button.is_covered = false;
        }
        cx.draw(picture)
    }

    /// Something has been drawn in `area`, on top of the buttons there.
    pub(crate) fn note_drawing(&mut self, area: Rect) {
        for button in &mut self.0 {
            button.is_covered |= area.overlaps(button.area.into());
        }
    }

    /// As on the vendor's firmware, removing what is not there is no error.
    pub(crate) fn remove<B: Board>(&mut self, canvas: &mut Canvas<B>, entry: Pair) -> Result {
        match take(&mut self.0, |button| button.entry == entry) {
            Some(button) if Opcode(entry.opcode) == Opcode::BUTTON => {
                canvas.restore(button.area.into())
            }
            _ => Ok(()),
        }
    }

    pub(super) fn at(&self, at: Xy) -> Option<Pair> {
        let button = self.0.iter().find(|it| Rect::from(it.area).contains(at))?;
        Some(button.entry)
    }

    /// The buttons with a picture that overlap `area`.
    pub(crate) fn drawn_in(&self, area: Rect) -> impl Iterator<Item = Pair> {
        let drawn = self
            .0
            .iter()
            .filter(|it| Opcode(it.entry.opcode) == Opcode::BUTTON);
        drawn
            .filter(move |it| area.overlaps(it.area.into()))
            .map(|it| it.entry)
    }

    /// The picture of a button that nothing lies on. The vendor's firmware draws it again at each press and
    /// release, which shows in its translucent parts. Where that would erase a caption, we do not.
    fn bare_picture<B: Board>(&self, cx: &mut Context<B>, entry: Pair) -> Result<Option<Picture>> {
        let is_bare = self.0.iter().any(|it| it.entry == entry && !it.is_covered);
        Ok(if is_bare {
            definition(cx, entry)?.picture
        } else {
            None
        })
    }

    /// Shows a button as held down.
    pub(super) fn press<B: Board>(&self, cx: &mut Context<B>, entry: Pair) -> Result<Event> {
        if Opcode(entry.opcode) == Opcode::BUTTON
            && let Some(button) = self.0.iter().find(|it| it.entry == entry)
        {
            if let Some(picture) = self.bare_picture(cx, entry)? {
                cx.canvas
                    .on_front(&mut |canvas| cx.store.draw(canvas, picture))?;
            }
            cx.canvas.dim(button.area.into(), HELD_ALPHA)?;
        }
        Ok(Event::Pressed(entry))
    }

    /// Shows it as no longer held.
    pub(super) fn lift<B: Board>(&self, cx: &mut Context<B>, entry: Pair) -> Result {
        let Some(picture) = self.bare_picture(cx, entry)? else {
            return cx.canvas.undim();
        };
        cx.canvas.keep_dimmed();
        cx.canvas
            .on_front(&mut |canvas| cx.store.draw(canvas, picture))
    }

    /// A button fires wherever the finger has gone, unless it was disarmed meanwhile.
    pub(crate) fn fire<B: Board>(
        &self,
        cx: &mut Context<B>,
        control: Pair,
    ) -> Result<Option<Event>> {
        if !self.is_armed(control) {
            return Ok(None);
        }
        let steps = definition(cx, control)?.steps;
        Ok(Some(Event::Released { control, steps }))
    }
}

/// Draws a button without arming it.
pub(crate) fn draw<B: Board>(cx: &mut Context<B>, entry: Pair) -> Result {
    definition(cx, entry)?
        .picture
        .map_or(Ok(()), |picture| cx.draw(picture))
}
