//! Pictures that change with the tick: 81, 88, D8 and D9. They bypass the hidden buffer.

use heapless::Vec;
use uarttft_image::{
    Direction, List, Pair, Point, Size, Storage,
    entry::{Cycle, Gif, Scroll, Slide},
};
use uarttft_protocol::Opcode;

use crate::{
    Board,
    canvas::Picture,
    fault::{Fault, Result, unless_refused},
    firmware::Firmware,
    geometry::Rect,
    table::{remove_all, take},
};

const MAX_OF_A_KIND: usize = 4;
const SLIDE_STEP: i32 = 4;

#[derive(Clone, Copy)]
enum Motion {
    Cycle(List, Storage),
    Gif { first: u16, last: u16 },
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
    /// Pixels moved.
    offset: u16,
    ticks: u8,
    waited: u8,
    repeat: bool,
    /// It has ended, but can still be erased.
    resting: bool,
}

pub(crate) struct Animations(Vec<Animation, { 4 * MAX_OF_A_KIND }>);

impl Animations {
    pub(crate) const fn new() -> Self {
        Self(Vec::new())
    }

    pub(crate) fn clear(&mut self) {
        self.0.clear();
    }

    pub(crate) fn stop_all(&mut self, kind: Opcode) {
        remove_all(&mut self.0, |animation| animation.entry.opcode == kind.0);
    }

    /// Takes the place of one of its kind at the same position, or else of one that has ended.
    fn add(&mut self, new: Animation) -> Result<usize> {
        let kin = |other: &Animation| other.entry.opcode == new.entry.opcode;
        let mut place = self
            .0
            .iter()
            .position(|other| kin(other) && other.at == new.at);
        if place.is_none() && self.0.iter().filter(|other| kin(other)).count() >= MAX_OF_A_KIND {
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
}

/// What a variable that drives an animation needs.
#[cfg(feature = "variables")]
impl Animations {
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
}

impl<B: Board> Firmware<B> {
    #[inline(never)]
    pub(crate) fn start_animation(&mut self, entry: Pair) -> Result {
        let (motion, at, ticks, repeat) = match Opcode(entry.opcode) {
            Opcode::SLIDESHOW => {
                let (cycle, pictures) = self.counted::<Cycle, u16>(entry)?;
                (
                    Motion::Cycle(pictures, cycle.storage),
                    cycle.at,
                    cycle.ticks,
                    true,
                )
            }
            Opcode::GIF => {
                let Gif {
                    repeat,
                    ticks,
                    at,
                    first,
                    last,
                } = self.entry(entry)?;
                (Motion::Gif { first, last }, at, ticks, repeat)
            }
            Opcode::SLIDE_IN => {
                let slide: Slide = self.entry(entry)?;
                (
                    Motion::Slide(slide.picture, slide.direction),
                    slide.at,
                    slide.ticks,
                    false,
                )
            }
            Opcode::SCROLL => {
                let (scroll, pictures) = self.counted::<Scroll, u16>(entry)?;
                (
                    Motion::Scroll(pictures, scroll.direction),
                    scroll.at,
                    scroll.ticks,
                    true,
                )
            }
            _ => return Err(Fault::BadFlash),
        };
        let size = Size::default();
        let new = Animation {
            entry,
            motion,
            at,
            size,
            frame: 0,
            offset: 0,
            ticks,
            waited: 0,
            repeat,
            resting: false,
        };
        let place = self.animations.add(new)?;
        match motion {
            Motion::Cycle(..) | Motion::Gif { .. } => self.step_animation(place),
            Motion::Slide(..) | Motion::Scroll(..) => Ok(()),
        }
    }

    pub(crate) fn erase_animation(&mut self, entry: Pair) -> Result {
        let Some(animation) = take(&mut self.animations.0, |it| it.entry == entry) else {
            return Ok(());
        };
        self.canvas
            .on_front(&mut |canvas| canvas.restore(Rect::sized(animation.at, animation.size)))
    }

    pub(crate) fn step_animations(&mut self) -> Result {
        for place in 0..self.animations.0.len() {
            let Some(animation) = self.animations.0.get_mut(place).filter(|it| !it.resting) else {
                continue;
            };
            animation.waited += 1;
            if animation.waited >= animation.ticks {
                animation.waited = 0;
                unless_refused(self.step_animation(place))?;
            }
        }
        Ok(())
    }

    fn step_animation(&mut self, place: usize) -> Result {
        let Some(mut animation) = self.animations.0.get(place).copied() else {
            return Ok(());
        };
        let result = self.advance(&mut animation);
        animation.resting |= result.is_err();
        if let Some(stored) = self.animations.0.get_mut(place) {
            *stored = animation;
        }
        result
    }

    fn advance(&mut self, animation: &mut Animation) -> Result {
        let picture = self.frame_of(animation, animation.frame)?;
        let window = picture.area;
        animation.size.width = animation.size.width.max(window.width as u16);
        animation.size.height = animation.size.height.max(window.height as u16);
        let offset = i32::from(animation.offset);

        match animation.motion {
            Motion::Cycle(List { count, .. }, _) => {
                animation.next_frame(count);
                self.draw_within(window, picture)
            }
            Motion::Gif { first, last } => {
                animation.next_frame(last.saturating_sub(first).saturating_add(1));
                self.draw_within(window, picture)
            }
            Motion::Slide(_, direction) => {
                let missing = (window.extent(direction) - offset).max(0);
                animation.offset = animation.offset.saturating_add(SLIDE_STEP as u16);
                animation.resting = missing == 0;
                self.draw_within(window, picture.moved(direction, -missing))
            }
            Motion::Scroll(pictures, direction) => {
                let following =
                    self.frame_of(animation, (animation.frame + 1) % pictures.count.max(1))?;
                let extent = window.extent(direction);
                animation.offset += 1;
                if offset + 1 >= extent {
                    animation.offset = 0;
                    animation.next_frame(pictures.count);
                }
                self.draw_within(window, picture.moved(direction, offset))?;
                self.draw_within(window, following.moved(direction, offset - extent))
            }
        }
    }

    fn frame_of(&mut self, animation: &Animation, frame: u16) -> Result<Picture> {
        let (number, storage) = match animation.motion {
            Motion::Cycle(pictures, storage) => (self.item(pictures, frame)?, storage),
            Motion::Scroll(pictures, _) => (self.item(pictures, frame)?, Storage::Opaque),
            Motion::Gif { first, .. } => (first.saturating_add(frame), Storage::Opaque),
            Motion::Slide(picture, _) => (picture, Storage::Opaque),
        };
        self.canvas.picture(number, storage, animation.at.into())
    }

    fn draw_within(&mut self, window: Rect, picture: Picture) -> Result {
        self.canvas
            .on_front(&mut |canvas| canvas.within(window, &mut |canvas| canvas.draw(picture)))
    }
}

impl Animation {
    fn next_frame(&mut self, count: u16) {
        self.frame += 1;
        if self.frame >= count {
            self.frame = 0;
            self.resting = !self.repeat;
        }
    }
}
