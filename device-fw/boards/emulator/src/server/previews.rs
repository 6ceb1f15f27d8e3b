//! Pictures of an image's pages, from a screen of their own.

use std::time::Duration;

use super::access::{self, Access, View};
use crate::{Machine, NorFlash, Picture, Setup};

/// What the clock reads wherever pictures must be the same each time: 2026-01-01 10:08:00, in
/// seconds since the start of 2000.
pub(super) const FIXED_CLOCK: u32 = 820_577_280;
/// Time enough for an animation's first picture.
const SETTLE_TIME: Duration = Duration::from_millis(50);

/// Draws any page or pop-up of an image, in any of its languages, with the initial values.
///
/// ```
/// let previews = uarttft_emulator::Previews::new(uarttft_pack::pages_demo()?.image);
/// assert_eq!(previews.languages(), ["en", "de", "ru"]);
/// assert_eq!(previews.picture(0, 1).unwrap().width(), 800);
/// # Ok::<(), uarttft_pack::Error>(())
/// ```
pub struct Previews {
    image: Vec<u8>,
    pub(super) access: Access,
}

impl Previews {
    /// Reads the image's names.
    pub fn new(image: Vec<u8>) -> Self {
        let access = Access::of(&image);
        Self { image, access }
    }

    /// The names of the pages, and then those of the pop-ups. A page without one has its number.
    pub fn names(&self) -> Vec<&str> {
        self.access.views.iter().map(View::name).collect()
    }

    /// The languages. Empty if the image does not name them.
    pub fn languages(&self) -> &[String] {
        &self.access.languages
    }

    /// The upright picture for a place in [`names`](Self::names) and one in
    /// [`languages`](Self::languages). `None` if there is no such page, or if a pop-up opens over none.
    pub fn picture(&self, index: usize, language: usize) -> Option<Picture> {
        let view = self.access.views.get(index)?;
        let setup = Setup {
            clock: FIXED_CLOCK,
            ..Setup::default()
        };
        let mut machine = Machine::with_setup(NorFlash::with_image(&self.image), setup);
        if language > 0 {
            access::set_language(&mut machine, language);
        }
        self.access.open(&mut machine, view).then(|| {
            machine.advance(SETTLE_TIME);
            machine.upright_picture()
        })
    }

    pub(super) fn image(&self) -> &[u8] {
        &self.image
    }
}
