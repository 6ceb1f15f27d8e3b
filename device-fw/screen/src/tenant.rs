//! What runs an image. The command protocol is one tenant and the page engine the other. They share
//! everything below this module, and do not know each other.

use lt768::Depth;
use uarttft_image::map::Module;

use crate::{
    board::Board,
    device::Device,
    line::Link,
    util::{fault::Result, geometry::Xy},
    variables::Action,
};

/// Why an image does not run, in a sentence for the panel.
pub(crate) type Complaint = &'static str;

/// What an image needs of the panel, the display RAM and the line.
#[derive(Clone, Copy)]
pub(crate) struct Setup {
    /// The panel's timing and the line's speed, in the form that `BF` reports.
    pub module: Module,
    pub depth: Depth,
    /// Bytes of display RAM that the tenant wants for itself.
    pub own_ram: u32,
    pub link: Link,
}

impl Setup {
    /// The set-up of a 16-bit image that has nothing but this module block.
    pub(crate) const fn plain(module: Module) -> Self {
        Self {
            module,
            depth: Depth::Bpp16,
            own_ram: 0,
            link: Link::DEFAULT,
        }
    }
}

/// The life of an image: `check`, `load`, `start`, then any of the others, and at last `stop`.
///
/// While a calibration covers the panel, only `act` is called, and only for a sound or a language.
pub(crate) trait Tenant<B: Board> {
    /// Looks for damage. An image that `is_new` has not run since its upload, and deserves a full check.
    fn check(&self, device: &mut Device<B>, is_new: bool) -> Result<Option<Complaint>> {
        let _ = (device, is_new);
        Ok(None)
    }

    /// Reads the image's tables. The panel is set up but dark, and the variables are cleared. Returns the
    /// address at which the image ends, as far as is known.
    fn load(&mut self, device: &mut Device<B>) -> Result<u32>;

    /// Draws the first page and turns the panel on. It is called again if a calibration loses the page.
    fn start(&mut self, device: &mut Device<B>) -> Result;

    /// Forgets the image.
    fn stop(&mut self);

    /// Does the work of a 10 ms tick. Ticks that a long drawing has cost are not made up for.
    fn tick(&mut self, device: &mut Device<B>, now_ms: u32, finger: Option<Xy>) -> Result;

    /// Does what a host's write to a register asks.
    fn act(&mut self, device: &mut Device<B>, action: Action) -> Result;

    /// Redraws what shows a variable that has changed. It follows each write by a host.
    fn refresh(&mut self, device: &mut Device<B>) -> Result;

    /// Forgets what it has fetched from the flash, which is about to change.
    fn flash_changed(&mut self) {}

    /// Fetches something that may soon be needed, or [wishes for](crate::canvas::Canvas::wish_for) a background.
    /// It is called while nothing else is to be done, must return within a millisecond, and says whether it
    /// has more to do.
    fn prepare(&mut self, device: &mut Device<B>) -> Result<bool>;
}
