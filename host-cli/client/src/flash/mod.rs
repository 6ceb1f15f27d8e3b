//! Loading an image into a screen, and saving the one that it has.
//!
//! [`Screen::flash`] sends only the sectors whose checksums differ, so running it again resumes an
//! upload that was interrupted. Where the screen offers it, data is compressed and the baud rate
//! is raised. [`Upload`] does the same in two steps, and tells in between how long it will take.

mod access;
mod baud;
mod dump;
mod extent;
mod forecast;
mod obstacle;
mod progress;
mod sectors;
mod steps;
mod suitability;
mod upload;

pub use forecast::Forecast;
pub use obstacle::Obstacle;
pub use progress::{Progress, Stage, Uploaded};
pub use suitability::{Target, check};
pub use uarttft_image::{Kind, Size};
pub use upload::Upload;

pub(crate) use self::{access::Access, extent::stated_length, suitability::is_running};
use crate::{Error, Screen};

impl Screen {
    /// Loads an image, verifies it and restarts the screen.
    ///
    /// Before erasing, it checks that the image fits, that it is intact, and that it suits the panel
    /// and the firmware. The [options](crate::Options) can switch off each [`Guard`](crate::Guard).
    /// If it is cancelled or fails, a screen with our firmware is left blank but answering, and the
    /// next call sends only what is still missing.
    pub async fn flash(
        &self,
        image: &[u8],
        mut progress: impl FnMut(Progress) + Send,
    ) -> Result<Uploaded, Error> {
        let upload = Upload::prepare(self, image, &mut progress).await?;
        upload.run(progress).await
    }

    /// Reads the flash and verifies what was read.
    ///
    /// Without a `length` it reads the image; if that does not state its length, all up to the
    /// last byte that is in use. Safe to cancel.
    pub async fn dump(
        &self,
        length: Option<usize>,
        mut progress: impl FnMut(Progress) + Send,
    ) -> Result<Vec<u8>, Error> {
        dump::dump(self, length, &mut progress).await
    }
}
