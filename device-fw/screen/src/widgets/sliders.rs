//! Sliders, straight (94) and round (96).

use heapless::Vec;
use uarttft_image::{
    Area, Direction, Pair, Point,
    entry::{self, RingSlider},
    limits::MAX_SLIDERS,
};
use uarttft_protocol::Opcode;

use super::{context::Context, event::Event};
use crate::{
    board::Board,
    canvas::{Base, Canvas, Picture},
    util::{
        angle::{self, Degrees},
        fault::{Fault, Result},
        geometry::{Rect, Xy},
        table::take,
    },
};

/// How far round a straight track a touch counts.
const REACH: i32 = 40;
const FULL_TURN: i32 = 360;

#[derive(Clone, Copy)]
enum Track {
    Straight {
        start: Point,
        direction: Direction,
        length: u16,
        thickness: u8,
    },
    Round {
        centre: Point,
        radius: u16,
        tolerance: u8,
    },
}

impl Track {
    fn span(self) -> i32 {
        match self {
            Self::Straight { length, .. } => length.into(),
            Self::Round { .. } => FULL_TURN,
        }
    }

    /// How far a finger that is near enough is from a straight track.
    fn distance(self, finger: Xy) -> i32 {
        let Self::Straight {
            start,
            direction,
            length,
            thickness,
        } = self
        else {
            return 0;
        };
        let track = Rect::stretch(start.into(), direction, 0, length.into(), thickness);
        (0..REACH)
            .find(|&margin| track.grown(margin).contains(finger))
            .unwrap_or(REACH)
    }

    /// Where along it a finger is, in pixels or degrees, if it is near enough.
    fn position(self, finger: Xy) -> Option<i32> {
        match self {
            Self::Straight {
                start,
                direction,
                length,
                thickness,
            } => {
                let track = Rect::stretch(start.into(), direction, 0, length.into(), thickness);
                let along = finger.minus(start.into()).along(direction);
                track.grown(REACH).contains(finger).then_some(along)
            }
            Self::Round {
                centre,
                radius,
                tolerance,
            } => {
                let step = finger.minus(centre.into());
                let (radius, tolerance) = (i32::from(radius), i32::from(tolerance));
                let band = (radius - tolerance).max(0).pow(2)..=(radius + tolerance).pow(2);
                band.contains(&(step.x.pow(2) + step.y.pow(2)))
                    .then(|| Degrees::towards(step).get())
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Slider {
    entry: Pair,
    backdrop: Area,
    track: Track,
    /// Where the finger last was: along a straight track, even past its ends, or round a circle.
    reached: Option<i16>,
}

/// Where a knob goes.
#[derive(Clone, Copy)]
pub(crate) enum Knob<'a> {
    /// Where its entry says.
    Resting,
    Finger(Xy),
    /// The function turns the track's span into a position.
    Placed(&'a dyn Fn(i32) -> i32),
}

/// Draws the track, filled as far as `position`.
fn draw_track<B: Board>(canvas: &mut Canvas<B>, slider: &entry::Slider, position: i32) -> Result {
    let stretch = |from, to| {
        Rect::stretch(
            slider.at.into(),
            slider.direction,
            from,
            to,
            slider.thickness,
        )
    };
    let (length, radius) = (i32::from(slider.length), i32::from(slider.thickness / 2));
    let cap = |along| {
        let corner = stretch(along, along).at();
        if slider.direction.is_horizontal() {
            corner.plus(0, radius)
        } else {
            corner.plus(radius, 0)
        }
    };
    for (end, colour) in [(length, slider.track), (0, slider.fill)] {
        if slider.round {
            canvas.disc(cap(end), radius, colour)?;
        }
        canvas.fill(stretch(0, if end == 0 { position } else { length }), colour)?;
    }
    Ok(())
}

/// A slider with its knob in one place, ready to be drawn.
struct Look {
    track: Track,
    backdrop: Picture,
    knob: Picture,
    /// A straight slider's entry, and how far its track is filled.
    filled: Option<(entry::Slider, i32)>,
}

impl Look {
    fn read<B: Board>(cx: &mut Context<B>, entry: Pair, place: Knob<'_>) -> Result<Self> {
        match Opcode(entry.opcode) {
            Opcode::SLIDER => Self::straight(cx, entry, place),
            Opcode::RING_SLIDER => Self::round(cx, entry, place),
            _ => Err(Fault::BadFlash),
        }
    }

    fn straight<B: Board>(cx: &mut Context<B>, entry: Pair, place: Knob<'_>) -> Result<Self> {
        let slider: entry::Slider = cx.entry(entry)?;
        let backdrop = cx.first_picture(slider.backdrop)?;
        let knob = cx.first_picture(slider.knob)?;
        let along = |point: Xy| point.minus(slider.at.into()).along(slider.direction);
        let resting = along(knob.area.centre());
        let position = match place {
            Knob::Resting => resting,
            Knob::Finger(finger) => along(finger).clamp(0, slider.length.into()),
            Knob::Placed(place) => place(slider.length.into()),
        };
        Ok(Self {
            track: Track::Straight {
                start: slider.at,
                direction: slider.direction,
                length: slider.length,
                thickness: slider.thickness,
            },
            backdrop,
            knob: knob.moved(slider.direction, position - resting),
            filled: Some((slider, position)),
        })
    }

    fn round<B: Board>(cx: &mut Context<B>, entry: Pair, place: Knob<'_>) -> Result<Self> {
        let slider: RingSlider = cx.entry(entry)?;
        let (centre, radius) = (Xy::from(slider.centre), slider.radius);
        let backdrop = cx.first_picture(slider.backdrop)?;
        let knob = cx.first_picture(slider.knob)?;
        let swept = knob.centred_on(centre).area.grown(radius.into());
        if !cx.canvas.screen().covers(swept) {
            return Err(Fault::BadParameter);
        }
        let on_circle = |degrees| Degrees::new(degrees).point(centre, radius);
        let at = match place {
            Knob::Resting => on_circle(0),
            Knob::Finger(finger) => angle::project(centre, finger, radius),
            Knob::Placed(place) => on_circle(place(FULL_TURN).min(FULL_TURN - 1)),
        };
        Ok(Self {
            track: Track::Round {
                centre: slider.centre,
                radius,
                tolerance: slider.tolerance,
            },
            backdrop,
            knob: knob.centred_on(at),
            filled: None,
        })
    }

    /// `beneath` shows through a straight slider's backdrop. Through a round one's, the background does.
    fn base(&self, beneath: Base) -> Base {
        self.filled
            .map_or(Base::Background, |_| beneath)
            .under(self.backdrop)
    }

    fn draw<B: Board>(&self, cx: &mut Context<B>, beneath: Base) -> Result {
        cx.canvas
            .compose(self.backdrop.area, self.base(beneath), &mut |canvas| {
                cx.store.draw(canvas, self.backdrop)?;
                if let Some((slider, position)) = &self.filled {
                    draw_track(canvas, slider, *position)?;
                }
                cx.store.draw(canvas, self.knob)
            })
    }
}

pub(crate) struct Sliders(Vec<Slider, MAX_SLIDERS>);

impl Sliders {
    pub(super) const fn new() -> Self {
        Self(Vec::new())
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    /// Draws a slider, and arms it unless it is armed already.
    pub(crate) fn arm<B: Board>(
        &mut self,
        cx: &mut Context<B>,
        entry: Pair,
        place: Knob<'_>,
    ) -> Result {
        let look = Look::read(cx, entry, place)?;
        if self.0.iter().any(|slider| slider.entry == entry) {
            return look.draw(cx, Base::Underlay);
        }
        let area = look.backdrop.area;
        if look.base(Base::Shown) == Base::Shown {
            // Another slider's knob would be kept too, and stay behind when it moves.
            let is_shared = self.0.iter().any(|it| area.overlaps(it.backdrop.into()));
            let kept = if is_shared {
                Base::Background
            } else {
                Base::Shown
            };
            cx.canvas.keep_underlay(area, kept)?;
        }
        look.draw(cx, Base::Shown)?;
        let slider = Slider {
            entry,
            backdrop: area.into(),
            track: look.track,
            reached: None,
        };
        self.0.push(slider).map_err(|_| Fault::Overflow)
    }

    pub(crate) fn remove<B: Board>(&mut self, canvas: &mut Canvas<B>, entry: Pair) -> Result {
        let slider = take(&mut self.0, |slider| slider.entry == entry);
        slider.map_or(Ok(()), |slider| canvas.restore(slider.backdrop.into()))
    }

    /// The slider that a finger takes hold of here. Of two within reach, that is the nearer.
    pub(super) fn grip(&mut self, at: Xy) -> Option<Pair> {
        let near = self
            .0
            .iter_mut()
            .filter(|slider| slider.track.position(at).is_some());
        let slider = near.min_by_key(|slider| slider.track.distance(at))?;
        slider.reached = None;
        Some(slider.entry)
    }

    pub(super) fn drag<B: Board>(
        &mut self,
        cx: &mut Context<B>,
        entry: Pair,
        at: Xy,
    ) -> Result<Option<Event>> {
        let Some(slider) = self.0.iter_mut().find(|slider| slider.entry == entry) else {
            return Ok(None);
        };
        let (span, Some(position)) = (slider.track.span(), slider.track.position(at)) else {
            return Ok(None);
        };
        if slider.reached.replace(position as i16) == Some(position as i16) {
            return Ok(None);
        }
        Look::read(cx, entry, Knob::Finger(at))?.draw(cx, Base::Underlay)?;
        Ok(Some(Event::Moved {
            slider: entry,
            position: position.min(span).max(0),
            span,
        }))
    }
}
