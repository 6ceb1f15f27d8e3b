//! What the suite needs of a screen.

use std::{io, time::Duration};

use uarttft_image::Point;

use crate::Picture;

/// A screen under test, seen from outside.
///
/// Only the serial line is required. Cases that need a finger are skipped on a target without one, and
/// checks of what a target cannot observe are left out. An error ends the whole run.
pub trait Target {
    /// Starts the screen afresh, with no finger on it. Its power-on frame is then left to [`receive`].
    ///
    /// [`receive`]: Self::receive
    fn power_on(&mut self) -> io::Result<()>;

    /// Puts `image` in the flash from the next power-on, and says whether the target can do that.
    ///
    /// It is called for folders whose cases name their images. A target that cannot is taken to hold
    /// the image that most cases use, and the other cases are skipped.
    fn load(&mut self, _image: &[u8]) -> io::Result<bool> {
        Ok(false)
    }

    /// Puts bytes on the line to the screen.
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Takes what the screen has sent. If that is nothing, waits for its next bytes, for at most `patience`.
    ///
    /// A target on which commands take no time should not wait, so that a late reply fails its case.
    fn receive(&mut self, patience: Duration) -> io::Result<Vec<u8>>;

    /// Lets time pass on the screen's clock. What it sends meanwhile is kept.
    fn wait(&mut self, time: Duration) -> io::Result<()>;

    /// Whether [`touch`](Self::touch) works.
    fn has_finger(&self) -> bool {
        false
    }

    /// Puts the finger down or moves it; `None` lifts it.
    fn touch(&mut self, _at: Option<Point>) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    /// What the panel shows: black when it is off, and not dimmed by the backlight.
    fn picture(&mut self) -> Option<Picture> {
        None
    }

    /// The backlight's duty cycle, from 0 to 1.
    fn backlight(&mut self) -> Option<f32> {
        None
    }

    /// Whether anything but silence has been played since the last call.
    fn sounded(&mut self) -> Option<bool> {
        None
    }

    /// What the firmware has done since power-on that the hardware forbids. Any fault fails the case.
    fn faults(&mut self) -> Vec<String> {
        Vec::new()
    }

    /// Bytes so far on the firmware's SPI buses.
    fn bus_bytes(&mut self) -> Option<u64> {
        None
    }
}
