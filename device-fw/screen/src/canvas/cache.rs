//! Which full-screen pictures the spare pages of display RAM hold.
//!
//! Loading such a picture from flash takes 61 ms at 800 x 480, and copying it within display RAM takes 8.
//! So every background stays in the page that it was loaded into, and becomes the background again by
//! its address. This module only keeps the accounts; the canvas moves the pixels.

use super::picture::Picture;
use crate::features;

/// 16 MiB holds 21 pages of 800 x 480, of which the canvas needs five for other things.
const MAX_SLOTS: usize = if features::ROOMY { 24 } else { 1 };

/// A page of display RAM.
#[derive(Clone, Copy)]
struct Slot {
    /// What it holds, or is being filled with. `None` for anything that cannot be asked for again.
    picture: Option<Picture>,
    /// How many rows of the picture have arrived.
    rows: u16,
    /// When it was last shown or wished for, by the cache's clock.
    used: u32,
    /// It was loaded on a guess, and has not been shown yet.
    is_guess: bool,
}

const EMPTY: Slot = Slot {
    picture: None,
    rows: 0,
    used: 0,
    is_guess: false,
};

/// A page that is being filled.
#[derive(Clone, Copy)]
pub(super) struct Filling {
    /// The page's address.
    pub page: u32,
    pub picture: Picture,
    /// The rows that are there already.
    pub rows: u16,
}

pub(super) struct Cache {
    slots: [Slot; MAX_SLOTS],
    /// The address of slot 0, which every chip has room for.
    first: u32,
    /// The address of slot 1. The others follow it.
    second: u32,
    page_bytes: u32,
    height: u16,
    count: usize,
    /// The slot of the background.
    current: usize,
    clock: u32,
}

impl Cache {
    pub(super) const NONE: Self = Self::new(0, 0..0, 0, 0);

    /// An empty cache, made of the page at `first` and as many pages as fit in `spare`.
    pub(super) const fn new(
        first: u32,
        spare: core::ops::Range<u32>,
        page_bytes: u32,
        height: u16,
    ) -> Self {
        let more = match spare
            .end
            .saturating_sub(spare.start)
            .checked_div(page_bytes)
        {
            Some(pages) => pages as usize,
            None => 0,
        };
        let count = if more < MAX_SLOTS {
            more + 1
        } else {
            MAX_SLOTS
        };
        Self {
            slots: [EMPTY; MAX_SLOTS],
            first,
            second: spare.start,
            page_bytes,
            height,
            count,
            current: 0,
            clock: 0,
        }
    }

    /// The flash has changed. The background keeps its pixels, but will not be found again.
    pub(super) fn forget(&mut self) {
        self.slots = [EMPTY; MAX_SLOTS];
    }

    pub(super) fn capacity(&self) -> usize {
        self.count
    }

    /// The address of the background.
    pub(super) fn background(&self) -> u32 {
        self.page(self.current)
    }

    fn page(&self, index: usize) -> u32 {
        match index.checked_sub(1) {
            Some(later) => self.second + later as u32 * self.page_bytes,
            None => self.first,
        }
    }

    fn slots(&self) -> impl Iterator<Item = (usize, &Slot)> {
        self.slots.iter().take(self.count).enumerate()
    }

    fn position(&self, picture: Picture) -> Option<usize> {
        self.slots()
            .find(|(_, slot)| slot.picture == Some(picture))
            .map(|(index, _)| index)
    }

    /// The page that holds all of `picture`.
    pub(super) fn find(&self, picture: Picture) -> Option<u32> {
        let index = self.position(picture)?;
        (self.slots.get(index)?.rows == self.height).then(|| self.page(index))
    }

    /// The slot that is missed least: an empty one, a guess made for an earlier page, or else the one
    /// that was shown longest ago.
    fn least_wanted(&self) -> Option<(usize, &Slot)> {
        self.slots()
            .filter(|&(index, _)| index != self.current)
            .min_by_key(|(_, slot)| (slot.picture.is_some(), !self.is_old_guess(slot), slot.used))
    }

    fn is_old_guess(&self, slot: &Slot) -> bool {
        slot.is_guess
            && self
                .slots
                .get(self.current)
                .is_some_and(|it| slot.used < it.used)
    }

    /// Chooses the page of a new background, which is `picture` or else cannot be asked for again.
    /// Returns how many of its rows are there already.
    pub(super) fn switch_to(&mut self, picture: Option<Picture>) -> u16 {
        let known = picture.and_then(|picture| self.position(picture));
        let spare = || self.least_wanted().map(|(index, _)| index);
        self.current = known.or_else(spare).unwrap_or(self.current);
        self.clock += 1;
        let Some(slot) = self.slots.get_mut(self.current) else {
            return 0;
        };
        let rows = if known.is_some() { slot.rows } else { 0 };
        *slot = Slot {
            picture,
            rows,
            used: self.clock,
            is_guess: false,
        };
        rows
    }

    /// Sets a page aside for a picture that may be shown soon, if one can be spared.
    pub(super) fn wish_for(&mut self, picture: Picture) {
        let index = self.position(picture).or_else(|| self.slot_for_guess());
        let Some(index) = index.filter(|&index| index != self.current) else {
            return;
        };
        self.clock += 1;
        if let Some(slot) = self.slots.get_mut(index) {
            if slot.picture != Some(picture) {
                *slot = Slot {
                    picture: Some(picture),
                    is_guess: true,
                    ..EMPTY
                };
            }
            slot.used = self.clock;
        }
    }

    /// Guesses may push out pages that were shown, but only until they hold a quarter of the cache.
    fn slot_for_guess(&self) -> Option<usize> {
        let (index, slot) = self.least_wanted()?;
        let guesses = self.slots().filter(|(_, slot)| slot.is_guess).count();
        let is_spare = slot.picture.is_none() || self.is_old_guess(slot);
        (is_spare || (!slot.is_guess && guesses < self.count / 4)).then_some(index)
    }

    /// The oldest wish that is not fulfilled yet.
    pub(super) fn unfinished(&self) -> Option<Filling> {
        let (index, slot) = self
            .slots()
            .filter(|(_, slot)| slot.is_guess && slot.rows < self.height)
            .min_by_key(|(_, slot)| slot.used)?;
        Some(Filling {
            page: self.page(index),
            picture: slot.picture?,
            rows: slot.rows,
        })
    }

    /// Notes how many rows of `picture` have arrived. `None` says that it cannot be loaded.
    pub(super) fn note_rows(&mut self, picture: Picture, rows: Option<u16>) {
        if let Some(slot) = self
            .position(picture)
            .and_then(|index| self.slots.get_mut(index))
        {
            *slot = match rows {
                Some(rows) => Slot { rows, ..*slot },
                None => Slot {
                    used: slot.used,
                    ..EMPTY
                },
            };
        }
    }
}
