//! What a widget borrows in order to draw itself.

use uarttft_image::{
    Rgb, Storage,
    second::{Colour, Corners},
};

use super::{Artwork, Background, Turn};
use crate::{
    board::{Board, Memory},
    canvas::{Base, Canvas, Picture, Strokes},
    util::{
        fault::Result,
        geometry::{Rect, Xy},
    },
};

/// Something to draw.
pub(in crate::pages) type Drawing<'a, B> = &'a mut dyn FnMut(&mut Painter<'_, B>) -> Result;

/// One of the canvas's ways to run strokes.
type Scope<'a, B> = &'a dyn Fn(&mut Canvas<B>, Strokes<'_, B>) -> Result;

/// Where a page's own top left corner is. Only a pop-up or a keypad is not at the screen's.
///
/// Sums wrap at 16 bits. Images depend on that to reach left of a pop-up, or to hide a widget in one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::pages) struct Origin(pub u16, pub u16);

impl Origin {
    pub(in crate::pages) const SCREEN: Self = Self(0, 0);

    pub(in crate::pages) fn point(self, x: u16, y: u16) -> Xy {
        Xy::new(self.0.wrapping_add(x).into(), self.1.wrapping_add(y).into())
    }

    /// It is empty if the corners are the wrong way round.
    pub(in crate::pages) fn area(self, corners: Corners) -> Rect {
        let first = self.point(corners.x1, corners.y1);
        let size = self.point(corners.x2, corners.y2).minus(first).plus(1, 1);
        Rect::new(first.x, first.y, size.x.max(0), size.y.max(0))
    }
}

/// What a widget is drawn on.
#[derive(Clone, Copy)]
pub(in crate::pages) enum Ground {
    /// The page's background, which the widget puts back first.
    Background,
    /// The background with this frame of an animation on it.
    Frame(Picture),
    /// A new frame that has just been drawn over the widget. Only its translucent parts come back.
    NewFrame,
}

/// The canvas, with the image's artwork and the variables at hand.
pub(in crate::pages) struct Painter<'a, B: Board> {
    pub canvas: &'a mut Canvas<B>,
    pub artwork: &'a mut Artwork,
    pub origin: Origin,
    pub ground: Ground,
}

impl<B: Board> Painter<'_, B> {
    pub(in crate::pages) fn memory(&mut self) -> Memory<'_> {
        self.canvas.hardware.memory()
    }

    pub(in crate::pages) fn turn(&self) -> Turn {
        self.artwork.turn
    }

    pub(in crate::pages) fn rgb(&self, colour: Colour) -> Rgb {
        colour.rgb(self.artwork.is_deep)
    }

    /// Looks an icon up in the bank of the current language.
    pub(in crate::pages) fn icon(&mut self, number: u16) -> Result<Option<Picture>> {
        self.artwork.icon(&mut self.canvas.hardware, number)
    }

    /// The same, placed at `x`, `y` of the page.
    pub(in crate::pages) fn icon_at(
        &mut self,
        number: u16,
        x: u16,
        y: u16,
    ) -> Result<Option<Picture>> {
        let at = self.origin.point(x, y);
        Ok(self.icon(number)?.map(|icon| icon.at(at)))
    }

    /// Loads a slice of one of these icons without drawing it. False if nothing was left to load.
    pub(in crate::pages) fn prepare_icons(&mut self, numbers: &[u16]) -> Result<bool> {
        for &number in numbers {
            if let Some(icon) = self.icon(number)?
                && self.artwork.sprites.prepare(self.canvas, icon)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(in crate::pages) fn background(&mut self, page: u16) -> Result<Option<Background>> {
        self.artwork.background(&mut self.canvas.hardware, page)
    }

    /// Makes a page's background the canvas's, without showing it. Where the page has none, it is black.
    pub(in crate::pages) fn load_background(&mut self, page: u16) -> Result {
        match self.background(page)? {
            Some(Background::Picture(picture)) => self.canvas.load_background(picture),
            Some(Background::Plain(colour)) => self.canvas.set_background_colour(self.rgb(colour)),
            None => self
                .canvas
                .set_background_colour(self.rgb(Colour::default())),
        }
    }

    /// What the background of a pop-up or a keypad covers.
    pub(in crate::pages) fn background_area(&mut self, page: u16) -> Result<Rect> {
        Ok(match self.background(page)? {
            Some(Background::Picture(picture)) => picture.at(self.origin.point(0, 0)).area,
            _ => self.canvas.screen(),
        })
    }

    /// Draws the background of a pop-up or a keypad over what is there, and keeps it for erasing.
    pub(in crate::pages) fn lay_background(&mut self, page: u16) -> Result {
        let area = self.background_area(page)?;
        match self.background(page)? {
            Some(Background::Picture(picture)) => self.draw(picture.at(area.at()))?,
            Some(Background::Plain(colour)) => self.canvas.fill(area, self.rgb(colour))?,
            None => {}
        }
        self.canvas.add_to_background(area)
    }

    /// Runs `drawing` inside one of the canvas's scopes, such as a clip or a composition.
    pub(in crate::pages) fn scoped(
        &mut self,
        scope: Scope<'_, B>,
        drawing: Drawing<'_, B>,
    ) -> Result {
        let (origin, ground) = (self.origin, self.ground);
        scope(self.canvas, &mut |canvas| {
            drawing(&mut Painter {
                canvas,
                artwork: self.artwork,
                origin,
                ground,
            })
        })
    }

    pub(in crate::pages) fn within(&mut self, area: Rect, drawing: Drawing<'_, B>) -> Result {
        self.scoped(&|canvas, strokes| canvas.within(area, strokes), drawing)
    }

    /// Draws `area` out of sight, starting from `base`, and shows it at once.
    pub(in crate::pages) fn compose(
        &mut self,
        area: Rect,
        base: Base,
        drawing: Drawing<'_, B>,
    ) -> Result {
        self.scoped(
            &|canvas, strokes| canvas.compose(area, base, strokes),
            drawing,
        )
    }

    /// Draws a whole page on the background, out of sight, and shows it.
    pub(in crate::pages) fn show_page(&mut self, drawing: Drawing<'_, B>) -> Result {
        self.scoped(&|canvas, strokes| canvas.show_page(strokes), &mut |it| {
            // Without a hidden page, widgets are composed elsewhere and always need their background.
            it.artwork.drawn = it.canvas.can_slide().then(Default::default);
            it.canvas.damage = Rect::default();
            let result = drawing(it);
            it.artwork.drawn = None;
            result
        })
    }

    /// Whether `area` is known to hold nothing but the background, as most do while a page opens.
    fn is_bare(&mut self, area: Rect) -> bool {
        let Some(drawn) = &mut self.artwork.drawn else {
            return false;
        };
        let damage = core::mem::take(&mut self.canvas.damage);
        // Once the list is full, it stays so.
        drawn.push(damage).is_ok() && !drawn.iter().any(|it| it.overlaps(area))
    }

    /// Replaces `area` by the [ground](Ground) with `drawing` on it.
    pub(in crate::pages) fn replace(&mut self, area: Rect, drawing: Drawing<'_, B>) -> Result {
        let is_bare = self.is_bare(area);
        match self.ground {
            Ground::Background if is_bare => self.compose(area, Base::Nothing, drawing),
            Ground::Background => self.compose(area, Base::Background, drawing),
            Ground::Frame(frame) => self.compose(area, Base::Background, &mut |painter| {
                painter.canvas.draw(frame)?;
                drawing(painter)
            }),
            Ground::NewFrame => self.within(area, drawing),
        }
    }

    pub(in crate::pages) fn erase(&mut self, area: Rect) -> Result {
        self.replace(area, &mut |_| Ok(()))
    }

    /// Replaces `area` by a colour, if there is one, or else by the ground, with `drawing` on it.
    pub(in crate::pages) fn replace_on(
        &mut self,
        area: Rect,
        fill: Option<Colour>,
        drawing: Drawing<'_, B>,
    ) -> Result {
        match fill.filter(|_| self.shows(Storage::Opaque)) {
            Some(fill) => self.compose(area, Base::Nothing, &mut |painter| {
                painter.canvas.fill(area, painter.rgb(fill))?;
                drawing(painter)
            }),
            None => self.replace(area, drawing),
        }
    }

    /// Replaces a picture's rectangle by the ground with that picture on it.
    pub(in crate::pages) fn put(&mut self, picture: Picture) -> Result {
        if picture.storage == Storage::Opaque {
            self.draw(picture)
        } else {
            self.replace(picture.area, &mut |painter| painter.draw(picture))
        }
    }

    /// Draws a picture over what is there.
    pub(in crate::pages) fn draw(&mut self, picture: Picture) -> Result {
        if !self.shows(picture.storage) {
            return Ok(());
        }
        self.artwork.sprites.draw(self.canvas, picture)
    }

    /// The same, for one that the image may lack.
    pub(in crate::pages) fn draw_some(&mut self, picture: Option<Picture>) -> Result {
        picture.map_or(Ok(()), |picture| self.draw(picture))
    }

    pub(super) fn shows(&self, storage: Storage) -> bool {
        storage == Storage::Alpha || !matches!(self.ground, Ground::NewFrame)
    }
}
