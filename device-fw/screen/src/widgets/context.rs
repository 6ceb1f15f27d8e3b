//! What a widget borrows.

use uarttft_image::{Flash, List, Pair, Record, Span, entry::Placed};
use uarttft_protocol::Opcode;

use super::{
    catalog::{self, Catalog},
    field_sizes::FieldSizes,
    store::Store,
};
use crate::{
    board::Board,
    canvas::{Base, Canvas, Picture, Strokes},
    storage::Hardware,
    util::{
        fault::{Fault, Result},
        geometry::Rect,
    },
};

/// The entry of an analogue clock.
const LONGEST_HEAD: usize = 28;

/// The canvas, and the image that is drawn on it.
pub(crate) struct Context<'a, B: Board> {
    pub canvas: &'a mut Canvas<B>,
    pub catalog: &'a Catalog,
    pub store: &'a mut Store,
    pub(super) fields: &'a mut FieldSizes,
}

impl<B: Board> Context<'_, B> {
    pub(crate) fn hardware(&mut self) -> &mut Hardware<B> {
        &mut self.canvas.hardware
    }

    pub(crate) fn draw(&mut self, picture: Picture) -> Result {
        self.store.draw(self.canvas, picture)
    }

    /// Where an entry is in flash.
    pub(crate) fn span(&mut self, entry: Pair) -> Result<Span> {
        let list = self.catalog.list(entry.opcode).ok_or(Fault::BadFlash)?;
        Ok(list.locate(self.hardware(), entry.opcode, entry.nn)?)
    }

    /// Reads the start of an entry, and returns the items of `item_size` bytes that follow.
    ///
    /// The generic functions below do only the typing, so that this is in the firmware once.
    fn read_head(&mut self, entry: Pair, head: &mut [u8], item_size: usize) -> Result<List> {
        let span = self.span(entry)?;
        let rest = usize::from(span.length)
            .checked_sub(head.len())
            .ok_or(Fault::BadFlash)?;
        if !head.is_empty() {
            self.hardware().read(span.address, head)?;
        }
        Ok(List {
            address: span.address.wrapping_add(head.len() as u32),
            count: (rest / item_size.max(1)) as u16,
        })
    }

    pub(crate) fn entry<R: Record>(&mut self, entry: Pair) -> Result<R> {
        Ok(self.counted::<R, u8>(entry)?.0)
    }

    /// The head of a counted entry, and the items of type `I` that follow it.
    pub(crate) fn counted<H: Record, I: Record>(&mut self, entry: Pair) -> Result<(H, List)> {
        let mut buffer = [0; LONGEST_HEAD];
        let items = self.read_head(entry, &mut buffer[..H::SIZE], I::SIZE)?;
        let head = H::read(&mut buffer.as_slice()).ok_or(Fault::BadFlash)?;
        Ok((head, items))
    }

    /// The items of an entry that has no head.
    pub(crate) fn items<I: Record>(&mut self, entry: Pair) -> Result<List> {
        self.read_head(entry, &mut [], I::SIZE)
    }

    pub(crate) fn item<I: Record>(&mut self, list: List, index: u16) -> Result<I> {
        self.hardware().item(list, index)
    }

    /// The pictures of an 80 or 8A entry that another entry names.
    pub(crate) fn named_pictures(&mut self, entry: Pair) -> Result<List> {
        if !matches!(Opcode(entry.opcode), Opcode::PICTURE | Opcode::PICTURE2) {
            return Err(Fault::BadFlash);
        }
        // The host's own nn was good, so a dangling name is the image's fault.
        self.items::<Placed>(entry).map_err(|fault| match fault {
            Fault::Hardware => fault,
            _ => Fault::BadFlash,
        })
    }

    pub(crate) fn first_picture(&mut self, entry: Pair) -> Result<Picture> {
        let pictures = self.named_pictures(entry)?;
        catalog::listed_picture(self.canvas, pictures, 0)
    }

    /// A field's first text goes over whatever is there. Later ones start from the background.
    pub(super) fn replace_text(
        &mut self,
        area: Rect,
        is_first: bool,
        strokes: Strokes<'_, B>,
    ) -> Result {
        if is_first {
            self.canvas.within(area, strokes)
        } else {
            self.canvas.compose(area, Base::Background, strokes)
        }
    }
}
