//! Bars, needles and arcs: B0, B1 and DC.

use core::ops::RangeInclusive;

use uarttft_image::{
    Pair, Rgb,
    entry::{Bar, Needle, Ring},
    extension::Hand,
};

use super::{catalog, context::Context};
use crate::{
    board::Board,
    canvas::{Base, Canvas, Paint, Strokes},
    util::{
        angle::Degrees,
        fault::Result,
        geometry::{Rect, Xy},
    },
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

    /// The square round the whole ring.
    pub(crate) fn bounds(&self) -> Rect {
        let centre = self.ring.centre.into();
        Rect::between(centre, centre)
            .grown(i32::from(self.ring.radius) + i32::from(self.ring.width))
    }

    /// Changes its length from `from` degrees to `to`. It touches only the arc itself, so that whatever is
    /// inside the ring stays.
    pub(crate) fn resize<B: Board>(&self, canvas: &mut Canvas<B>, from: i32, to: i32) -> Result {
        if to > from {
            return self.draw(canvas, from..=to);
        }
        if to == from {
            return Ok(());
        }
        let gone = (to..=from).fold(Rect::default(), |area, degrees| {
            area.union(self.disc(degrees))
        });
        canvas.compose(gone, Base::Shown, &mut |canvas| {
            (to..=from).try_for_each(|degrees| canvas.restore(self.disc(degrees)))?;
            self.resize(canvas, 0, to)
        })
    }

    fn draw<B: Board>(&self, canvas: &mut Canvas<B>, degrees: RangeInclusive<i32>) -> Result {
        let mut last = Rect::default();
        for disc in degrees.map(|degrees| self.disc(degrees)) {
            if core::mem::replace(&mut last, disc) != disc {
                canvas.disc(disc.centre(), disc.width / 2, self.ring.colour)?;
            }
        }
        Ok(())
    }
}

/// With `bypass`, as for the opcode, a plain bar ignores the hidden buffer.
pub(crate) fn draw_bar<B: Board>(
    cx: &mut Context<B>,
    entry: Pair,
    value: u16,
    bypass: bool,
) -> Result {
    let bar: Bar = cx.entry(entry)?;
    let stretch = |from, to| Rect::stretch(bar.at.into(), bar.direction, from, to, bar.thickness);
    let (value, length) = (i32::from(value), i32::from(bar.length));
    let filled = stretch(0, value);
    if bar.use_picture {
        return draw_over(cx, bar.picture, filled, &mut |canvas| {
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
        cx.canvas.on_front(strokes)
    } else {
        strokes(cx.canvas)
    }
}

pub(crate) fn draw_needle<B: Board>(cx: &mut Context<B>, entry: Pair, angle: Degrees) -> Result {
    let Needle {
        pivot,
        half_width,
        tail,
        length,
        left,
        right,
        dial,
    } = cx.entry(entry)?;
    let hand = Hand {
        length,
        half_width,
        tail,
        colour: left,
    };
    draw_pointers(cx, dial, &[Pointer::new(pivot.into(), angle, hand, right)])
}

pub(crate) fn draw_pointers<B: Board>(
    cx: &mut Context<B>,
    dial: Pair,
    pointers: &[Pointer],
) -> Result {
    let halves = || pointers.iter().flat_map(|pointer| &pointer.0);
    let mut area = Rect::default();
    for &([a, b, c], _) in halves() {
        area = area.union(Rect::between(a, b)).union(Rect::between(b, c));
    }
    draw_over(cx, dial, area, &mut |canvas| {
        halves().try_for_each(|(corners, colour)| canvas.polygon(corners, Paint::Fill(*colour)))
    })
}

pub(crate) fn draw_ring<B: Board>(
    cx: &mut Context<B>,
    entry: Pair,
    start: Degrees,
    sweep: u16,
) -> Result {
    Arc {
        ring: cx.entry(entry)?,
        start,
    }
    .draw(cx.canvas, 0..=sweep.min(359).into())
}

/// Draws the pictures of `under`, then `strokes`, which lie in `area`, and shows the result at once.
fn draw_over<B: Board>(
    cx: &mut Context<B>,
    under: Pair,
    area: Rect,
    strokes: Strokes<'_, B>,
) -> Result {
    let pictures = cx.named_pictures(under)?;
    let first = catalog::listed_picture(cx.canvas, pictures, 0)?;
    let mut whole = area.union(first.area);
    for index in 1..pictures.count {
        whole = whole.union(catalog::listed_picture(cx.canvas, pictures, index)?.area);
    }
    let base = if first.area == whole {
        Base::Shown.under(first)
    } else {
        Base::Shown
    };
    cx.canvas.compose(whole, base, &mut |canvas| {
        cx.store.draw(canvas, first)?;
        for index in 1..pictures.count {
            let picture = catalog::listed_picture(canvas, pictures, index)?;
            cx.store.draw(canvas, picture)?;
        }
        strokes(canvas)
    })
}
