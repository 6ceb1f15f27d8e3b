//! Bars, needles and arcs: B0, B1 and DC.

use core::ops::RangeInclusive;

use uarttft_image::{
    Pair, Rgb,
    entry::{Bar, Needle, Ring},
    extension::Hand,
};

use crate::{
    Board,
    angle::Degrees,
    canvas::{Base, Canvas, Paint, Strokes},
    fault::Result,
    firmware::Firmware,
    geometry::{Rect, Xy},
};

/// A needle or a clock's hand: two triangles that share the line from tip to tail.
#[derive(Clone, Copy)]
pub(crate) struct Pointer([([Xy; 3], Rgb); 2]);

impl Pointer {
    pub(crate) fn new(pivot: Xy, angle: Degrees, hand: Hand, right_colour: Rgb) -> Self {
        let tip = angle.point(pivot, hand.length);
        let tail = angle.plus(180).point(pivot, hand.tail.into());
        let side = |turn| angle.plus(turn).point(pivot, hand.half_width.into());
        Self([
            ([side(-90), tip, tail], hand.colour),
            ([tip, side(90), tail], right_colour),
        ])
    }
}

/// A disc for each degree, as the vendor's firmware draws it.
#[derive(Clone, Copy)]
pub(crate) struct Arc {
    pub ring: Ring,
    pub start: Degrees,
}

impl Arc {
    /// The square round the disc that is `degrees` along.
    pub(crate) fn disc(&self, degrees: i32) -> Rect {
        let half = self.ring.width / 2;
        let centre = self.start.plus(degrees).nearest_point(
            self.ring.centre.into(),
            self.ring.radius.saturating_add(half),
        );
        Rect::between(centre, centre).grown(half.into())
    }

    pub(crate) fn draw<B: Board>(
        &self,
        canvas: &mut Canvas<B>,
        degrees: RangeInclusive<i32>,
    ) -> Result {
        let mut last = Rect::default();
        for disc in degrees.map(|degrees| self.disc(degrees)) {
            if core::mem::replace(&mut last, disc) != disc {
                canvas.disc(disc.centre(), disc.width / 2, self.ring.colour)?;
            }
        }
        Ok(())
    }
}

impl<B: Board> Firmware<B> {
    /// With `bypass`, as for the opcode, a plain bar ignores the hidden buffer.
    #[inline(never)]
    pub(crate) fn draw_bar(&mut self, entry: Pair, value: u16, bypass: bool) -> Result {
        let bar: Bar = self.entry(entry)?;
        let stretch =
            |from, to| Rect::stretch(bar.at.into(), bar.direction, from, to, bar.thickness);
        let (value, length) = (i32::from(value), i32::from(bar.length));
        let filled = stretch(0, value);
        if bar.use_picture {
            return self.draw_over(bar.picture, filled, &mut |canvas| {
                canvas.fill(filled, bar.colour)
            });
        }
        // The track stops where the bar starts, so that no pixel is drawn twice.
        let rest = if value < length {
            stretch(value + 1, length)
        } else {
            Rect::default()
        };
        let strokes: Strokes<'_, B> = &mut |canvas| {
            canvas.fill(filled, bar.colour)?;
            canvas.fill(rest, bar.track)
        };
        if bypass {
            self.canvas.on_front(strokes)
        } else {
            strokes(&mut self.canvas)
        }
    }

    #[inline(never)]
    pub(crate) fn draw_needle(&mut self, entry: Pair, angle: Degrees) -> Result {
        let Needle {
            pivot,
            half_width,
            tail,
            length,
            left,
            right,
            dial,
        } = self.entry(entry)?;
        let hand = Hand {
            length,
            half_width,
            tail,
            colour: left,
        };
        self.draw_pointers(dial, &[Pointer::new(pivot.into(), angle, hand, right)])
    }

    pub(crate) fn draw_pointers(&mut self, dial: Pair, pointers: &[Pointer]) -> Result {
        let halves = || pointers.iter().flat_map(|pointer| &pointer.0);
        let mut area = Rect::default();
        for &([a, b, c], _) in halves() {
            area = area.union(Rect::between(a, b)).union(Rect::between(b, c));
        }
        self.draw_over(dial, area, &mut |canvas| {
            halves().try_for_each(|(corners, colour)| canvas.polygon(corners, Paint::Fill(*colour)))
        })
    }

    pub(crate) fn draw_ring(&mut self, entry: Pair, start: Degrees, sweep: u16) -> Result {
        Arc {
            ring: self.entry(entry)?,
            start,
        }
        .draw(&mut self.canvas, 0..=sweep.min(359).into())
    }

    /// Draws the pictures of `under`, then `strokes`, which lie in `area`, and shows the result at once.
    fn draw_over(&mut self, under: Pair, area: Rect, strokes: Strokes<'_, B>) -> Result {
        let pictures = self.named_pictures(under)?;
        let first = self.canvas.listed_picture(pictures, 0)?;
        let mut whole = area.union(first.area);
        for index in 1..pictures.count {
            whole = whole.union(self.canvas.listed_picture(pictures, index)?.area);
        }
        let base = if first.area == whole {
            first.base(Base::Shown)
        } else {
            Base::Shown
        };
        self.canvas.compose(whole, base, &mut |canvas| {
            canvas.draw(first)?;
            for index in 1..pictures.count {
                let picture = canvas.listed_picture(pictures, index)?;
                canvas.draw(picture)?;
            }
            strokes(canvas)
        })
    }
}
