//! Pictures that change with the tick: 81, 88, D8 and D9. They bypass the hidden buffer.

use heapless::Vec;
use uarttft_image::{
    Direction, List, Pair, Point, Size, Storage,
    entry::{Cycle, Gif, Scroll, Slide},
    limits::MAX_ANIMATIONS_OF_A_KIND,
};
use uarttft_protocol::Opcode;

use super::{catalog, context::Context};
use crate::{
    board::Board,
    canvas::{Canvas, Picture},
    util::{
        fault::{Fault, Result, unless_refused},
        geometry::Rect,
        table::take,
    },
};

/// Pixels that a slide moves in a step.
const SLIDE_STEP: i32 = 4;

#[derive(Clone, Copy)]
enum Motion {
    /// These pictures, in turn.
    Cycle(List, Storage),
    Gif {
        first: u16,
        last: u16,
    },
    Slide(u16, Direction),
    Scroll(List, Direction),
}

#[derive(Clone, Copy)]
struct Animation {
    entry: Pair,
    motion: Motion,
    at: Point,
    /// The largest picture so far, which is what has to be erased.
    size: Size,
    /// The picture that comes next, or is leaving.
    frame: u16,
    /// The picture that is on the panel.
    shown: u16,
    /// Pixels moved.
    offset: u16,
    ticks: u8,
    waited: u8,
    repeat: bool,
    /// It has ended, but can still be erased.
    resting: bool,
}

pub(crate) struct Animations(Vec<Animation, { 4 * MAX_ANIMATIONS_OF_A_KIND }>);

impl Animations {
    pub(crate) const fn new() -> Self {
        Self(Vec::new())
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    pub(crate) fn stop_all(&mut self, kind: Opcode) {
        self.0.retain(|animation| animation.entry.opcode != kind.0);
    }

    /// Takes the place of one of its kind at the same position, or else of one that has ended.
    fn add(&mut self, new: Animation) -> Result<usize> {
        let kin = |other: &Animation| other.entry.opcode == new.entry.opcode;
        let mut place = self
            .0
            .iter()
            .position(|other| kin(other) && other.at == new.at);
        if place.is_none()
            && self.0.iter().filter(|other| kin(other)).count() >= MAX_ANIMATIONS_OF_A_KIND
        {
            place = Some(
                self.0
                    .iter()
                    .position(|other| kin(other) && other.resting)
                    .ok_or(Fault::Overflow)?,
            );
        }
        match place.and_then(|place| self.0.get_mut(place)) {
            Some(old) => *old = new,
            None => self.0.push(new).map_err(|_| Fault::Overflow)?,
        }
        Ok(place.unwrap_or(self.0.len() - 1))
    }

    /// Lets a variable say whether an animation repeats, or runs at all.
    pub(crate) fn set_course(&mut self, entry: Pair, repeat: bool, resting: bool) {
        if let Some(animation) = self.0.iter_mut().find(|animation| animation.entry == entry) {
            (animation.repeat, animation.resting) = (repeat, resting);
        }
    }

    pub(crate) fn is_running(&self, entry: Pair) -> bool {
        self.0
            .iter()
            .any(|animation| animation.entry == entry && !animation.resting)
    }

    pub(crate) fn start<B: Board>(&mut self, cx: &mut Context<B>, entry: Pair) -> Result {
        let animation = Animation::read(cx, entry)?;
        let place = self.add(animation)?;
        match (animation.motion, self.0.get_mut(place)) {
            // A slide or a scroll shows nothing until its first step is due.
            (Motion::Cycle(..) | Motion::Gif { .. }, Some(added)) => added.step(cx.canvas),
            _ => Ok(()),
        }
    }

    /// Draws the picture that a slideshow or a GIF is at. The others redraw themselves as they move.
    pub(crate) fn paint<B: Board>(&self, canvas: &mut Canvas<B>, entry: Pair) -> Result {
        match self.0.iter().find(|it| it.entry == entry) {
            Some(
                it @ Animation {
                    motion: Motion::Cycle(..) | Motion::Gif { .. },
                    ..
                },
            ) => {
                let picture = it.picture(canvas, it.shown)?;
                canvas.draw(picture)
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn erase<B: Board>(&mut self, canvas: &mut Canvas<B>, entry: Pair) -> Result {
        let Some(Animation { at, size, .. }) = take(&mut self.0, |it| it.entry == entry) else {
            return Ok(());
        };
        canvas.on_front(&mut |canvas| canvas.restore(Rect::sized(at, size)))
    }

    pub(crate) fn tick<B: Board>(&mut self, canvas: &mut Canvas<B>) -> Result {
        for animation in self.0.iter_mut().filter(|it| !it.resting) {
            animation.waited += 1;
            if animation.waited >= animation.ticks {
                animation.waited = 0;
                unless_refused(animation.step(canvas))?;
            }
        }
        Ok(())
    }
}

impl Animation {
    fn read<B: Board>(cx: &mut Context<B>, entry: Pair) -> Result<Self> {
        let (motion, at, ticks, repeat) = match Opcode(entry.opcode) {
            Opcode::SLIDESHOW => {
                let (Cycle { ticks, at, storage }, pictures) = cx.counted::<Cycle, u16>(entry)?;
                (Motion::Cycle(pictures, storage), at, ticks, true)
            }
            Opcode::GIF => {
                let gif: Gif = cx.entry(entry)?;
                let (first, last) = (gif.first, gif.last);
                (Motion::Gif { first, last }, gif.at, gif.ticks, gif.repeat)
            }
            Opcode::SLIDE_IN => {
                let slide: Slide = cx.entry(entry)?;
                let motion = Motion::Slide(slide.picture, slide.direction);
                (motion, slide.at, slide.ticks, false)
            }
            Opcode::SCROLL => {
                let (scroll, pictures) = cx.counted::<Scroll, u16>(entry)?;
                let motion = Motion::Scroll(pictures, scroll.direction);
                (motion, scroll.at, scroll.ticks, true)
            }
            _ => return Err(Fault::BadFlash),
        };
        Ok(Self {
            entry,
            motion,
            at,
            size: Size::default(),
            frame: 0,
            shown: 0,
            offset: 0,
            ticks,
            waited: 0,
            repeat,
            resting: false,
        })
    }

    /// One that cannot be drawn comes to rest, so that it does not fail on every tick.
    fn step<B: Board>(&mut self, canvas: &mut Canvas<B>) -> Result {
        let result = self.advance(canvas);
        self.resting |= result.is_err();
        result
    }

    fn advance<B: Board>(&mut self, canvas: &mut Canvas<B>) -> Result {
        let picture = self.picture(canvas, self.frame)?;
        let window = picture.area;
        self.shown = self.frame;
        self.size.width = self.size.width.max(window.width as u16);
        self.size.height = self.size.height.max(window.height as u16);
        let offset = i32::from(self.offset);

        match self.motion {
            Motion::Cycle(List { count, .. }, _) => {
                self.next_frame(count);
                draw_within(canvas, window, picture)
            }
            Motion::Gif { first, last } => {
                self.next_frame(last.saturating_sub(first).saturating_add(1));
                draw_within(canvas, window, picture)
            }
            Motion::Slide(_, direction) => {
                let missing = (window.extent(direction) - offset).max(0);
                self.offset = self.offset.saturating_add(SLIDE_STEP as u16);
                self.resting = missing == 0;
                draw_within(canvas, window, picture.moved(direction, -missing))
            }
            Motion::Scroll(pictures, direction) => {
                let following = self.picture(canvas, (self.frame + 1) % pictures.count.max(1))?;
                let extent = window.extent(direction);
                self.offset += 1;
                if offset + 1 >= extent {
                    self.offset = 0;
                    self.next_frame(pictures.count);
                }
                draw_within(canvas, window, picture.moved(direction, offset))?;
                draw_within(canvas, window, following.moved(direction, offset - extent))
            }
        }
    }

    fn picture<B: Board>(&self, canvas: &mut Canvas<B>, frame: u16) -> Result<Picture> {
        let (number, storage) = match self.motion {
            Motion::Cycle(pictures, storage) => (canvas.hardware.item(pictures, frame)?, storage),
            Motion::Scroll(pictures, _) => {
                (canvas.hardware.item(pictures, frame)?, Storage::Opaque)
            }
            Motion::Gif { first, .. } => (first.saturating_add(frame), Storage::Opaque),
            Motion::Slide(picture, _) => (picture, Storage::Opaque),
        };
        catalog::picture(canvas, number, storage, self.at.into())
    }

    fn next_frame(&mut self, count: u16) {
        self.frame += 1;
        if self.frame >= count {
            self.frame = 0;
            self.resting = !self.repeat;
        }
    }
}

fn draw_within<B: Board>(canvas: &mut Canvas<B>, window: Rect, picture: Picture) -> Result {
    canvas.on_front(&mut |canvas| canvas.within(window, &mut |canvas| canvas.draw(picture)))
}
