//! Sliders, straight (94) and round (96).

use uarttft_image::{
    Area, Direction, Pair, Point,
    entry::{self, RingSlider},
};
use uarttft_protocol::Opcode;

use super::{Grip, Input};
use crate::{
    Board,
    angle::{self, Degrees},
    canvas::{Base, Canvas, Picture},
    fault::{Fault, Result},
    firmware::Firmware,
    geometry::{Rect, Xy},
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
pub(super) struct Slider {
    pub entry: Pair,
    pub backdrop: Area,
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
    #[cfg_attr(not(feature = "variables"), expect(dead_code))]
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

impl<B: Board> Firmware<B> {
    pub(crate) fn arm_slider(&mut self, entry: Pair, place: Knob<'_>) -> Result {
        let known = self
            .touch
            .sliders
            .iter()
            .position(|slider| slider.entry == entry);
        let slider = self.draw_slider(
            entry,
            place,
            if known.is_some() {
                Base::Underlay
            } else {
                Base::Shown
            },
        )?;
        if known.is_some() {
            Ok(())
        } else {
            self.touch.sliders.push(slider).map_err(|_| Fault::Overflow)
        }
    }

    fn draw_slider(&mut self, entry: Pair, place: Knob<'_>, base: Base) -> Result<Slider> {
        let (track, backdrop) = match Opcode(entry.opcode) {
            Opcode::SLIDER => {
                let slider: entry::Slider = self.entry(entry)?;
                let entry::Slider {
                    at,
                    direction,
                    length,
                    thickness,
                    ..
                } = slider;
                let (backdrop, knob) = (
                    self.first_picture(slider.backdrop)?,
                    self.first_picture(slider.knob)?,
                );
                let resting = knob.area.centre().minus(at.into()).along(direction);
                let position = match place {
                    Knob::Resting => resting,
                    Knob::Finger(finger) => finger
                        .minus(at.into())
                        .along(direction)
                        .clamp(0, length.into()),
                    Knob::Placed(place) => place(length.into()),
                };
                let knob = knob.moved(direction, position - resting);
                self.draw_on(backdrop, base, knob, Some((&slider, position)))?;
                (
                    Track::Straight {
                        start: at,
                        direction,
                        length,
                        thickness,
                    },
                    backdrop,
                )
            }
            Opcode::RING_SLIDER => {
                let RingSlider {
                    backdrop,
                    knob,
                    centre,
                    radius,
                    tolerance,
                } = self.entry(entry)?;
                let (backdrop, knob) = (self.first_picture(backdrop)?, self.first_picture(knob)?);
                if !self
                    .canvas
                    .screen()
                    .covers(knob.centred_on(centre.into()).area.grown(radius.into()))
                {
                    return Err(Fault::BadParameter);
                }
                let on_circle = |degrees| Degrees::new(degrees).point(centre.into(), radius);
                let at = match place {
                    Knob::Resting => on_circle(0),
                    Knob::Finger(finger) => angle::project(centre.into(), finger, radius),
                    Knob::Placed(place) => on_circle(place(FULL_TURN).min(FULL_TURN - 1)),
                };
                self.draw_on(backdrop, Base::Background, knob.centred_on(at), None)?;
                (
                    Track::Round {
                        centre,
                        radius,
                        tolerance,
                    },
                    backdrop,
                )
            }
            _ => return Err(Fault::BadFlash),
        };
        Ok(Slider {
            entry,
            backdrop: backdrop.area.into(),
            track,
            reached: None,
        })
    }

    fn draw_on(
        &mut self,
        backdrop: Picture,
        base: Base,
        knob: Picture,
        track: Option<(&entry::Slider, i32)>,
    ) -> Result {
        let base = backdrop.base(base);
        if base == Base::Shown {
            // Another slider's knob would be kept too, and stay behind when it moves.
            let is_alone = self
                .touch
                .sliders
                .iter()
                .all(|it| backdrop.area.intersection(it.backdrop.into()).is_empty());
            self.canvas.keep_underlay(
                backdrop.area,
                if is_alone { base } else { Base::Background },
            )?;
        }
        self.canvas.compose(backdrop.area, base, &mut |canvas| {
            canvas.draw(backdrop)?;
            track.map_or(Ok(()), |(slider, position)| {
                draw_track(canvas, slider, position)
            })?;
            canvas.draw(knob)
        })
    }

    pub(super) fn press_slider(&mut self, at: Xy) -> Result<bool> {
        // Where two are within reach, the one that the finger is on wins.
        let near = self
            .touch
            .sliders
            .iter_mut()
            .filter(|slider| slider.track.position(at).is_some());
        let Some(slider) = near.min_by_key(|slider| slider.track.distance(at)) else {
            return Ok(false);
        };
        slider.reached = None;
        let entry = slider.entry;
        self.touch.grip(Grip::Slider(entry));
        self.drag_slider(entry, at).map(|()| true)
    }

    pub(super) fn drag_slider(&mut self, entry: Pair, at: Xy) -> Result {
        let Some(slider) = self
            .touch
            .sliders
            .iter_mut()
            .find(|slider| slider.entry == entry)
        else {
            return Ok(());
        };
        let (span, Some(position)) = (slider.track.span(), slider.track.position(at)) else {
            return Ok(());
        };
        if slider.reached.replace(position as i16) == Some(position as i16) {
            return Ok(());
        }
        self.draw_slider(entry, Knob::Finger(at), Base::Underlay)?;
        self.notify(Input::Moved {
            slider: entry,
            position: position.min(span).max(0),
            span,
        })
    }
}
