//! Buttons, drawn (A0) and invisible (A2).

use uarttft_image::{Area, List, Pair, entry::Placed};
use uarttft_protocol::Opcode;

use super::{Grip, Input};
use crate::{
    Board,
    canvas::{Base, Picture},
    fault::{Fault, Result},
    firmware::Firmware,
    geometry::{Rect, Xy},
};

/// The background's share in a held button, in 32nds.
const HELD_ALPHA: u8 = 20;

#[derive(Clone, Copy)]
pub(super) struct Button {
    pub entry: Pair,
    pub area: Area,
}

struct Definition {
    area: Rect,
    picture: Option<Picture>,
    pairs: List,
}

impl<B: Board> Firmware<B> {
    fn button(&mut self, entry: Pair) -> Result<Definition> {
        match Opcode(entry.opcode) {
            Opcode::BUTTON => {
                let (placed, pairs) = self.counted::<Placed, Pair>(entry)?;
                let picture =
                    self.canvas
                        .picture(placed.picture, placed.storage, placed.at.into())?;
                Ok(Definition {
                    area: picture.area,
                    picture: Some(picture),
                    pairs,
                })
            }
            Opcode::AREA => {
                let (area, pairs) = self.counted::<Area, Pair>(entry)?;
                Ok(Definition {
                    area: area.into(),
                    picture: None,
                    pairs,
                })
            }
            _ => Err(Fault::BadFlash),
        }
    }

    #[inline(never)]
    pub(crate) fn arm_button(&mut self, entry: Pair) -> Result {
        let Definition { area, picture, .. } = self.button(entry)?;
        if self
            .touch
            .buttons
            .iter()
            .all(|button| button.entry != entry)
        {
            self.touch
                .buttons
                .push(Button {
                    entry,
                    area: area.into(),
                })
                .map_err(|_| Fault::Overflow)?;
        }
        picture.map_or(Ok(()), |picture| self.canvas.draw(picture))
    }

    pub(super) fn press_button(&mut self, at: Xy) -> Result<bool> {
        let found = self
            .touch
            .buttons
            .iter()
            .find(|button| Rect::from(button.area).contains(at));
        let Some(&Button { entry, .. }) = found else {
            return Ok(false);
        };
        self.touch.grip(Grip::Button(entry));
        if let Some(picture) = self.button(entry)?.picture {
            self.canvas
                .compose(picture.area, Base::Shown, &mut |canvas| {
                    canvas.draw(picture)?;
                    canvas.fade(picture.area, HELD_ALPHA)
                })?;
        }
        self.notify(Input::Pressed(entry))?;
        Ok(true)
    }

    /// It fires wherever the finger has gone, unless it was disarmed meanwhile.
    pub(crate) fn release_button(&mut self, entry: Pair) -> Result {
        if self
            .touch
            .buttons
            .iter()
            .all(|button| button.entry != entry)
        {
            return Ok(());
        }
        let Definition { picture, pairs, .. } = self.button(entry)?;
        picture.map_or(Ok(()), |picture| self.canvas.draw(picture))?;
        self.notify(Input::Released(entry))?;
        self.run_pairs(entry, pairs)
    }
}
