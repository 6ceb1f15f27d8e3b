//! A strict model of the Levetop LT768x, LT7381 and LT758x graphics controllers, and of a NOR flash.
//!
//! It sees only what is on the wires, and shares no definitions with any driver, so that one
//! mistake cannot hide in both. It follows the datasheets and recordings of the vendor's code,
//! and has not been compared with a real chip.
//!
//! - [`Controller`] is the chip. [`Controller::picture`] is what its panel shows.
//! - [`NorFlash`] sits behind the controller, or on an SPI bus of its own.
//! - [`Shared`] gives either the `embedded-hal` traits, so that a driver can own a handle while a
//!   test looks on. [`Wiring`] chooses the host bus.
//! - [`Faults`] lists what the host did that the datasheets forbid. Tests should end with none.
//! - [`Controller::work_time`] estimates how long real hardware would have taken, and
//!   [`Controller::set_time`] makes the host wait for it.
//! - [`Controller::play`] takes a text trace of SPI traffic:
//!
//! ```
//! use lt768_model::{Controller, Part};
//!
//! let mut controller = Controller::new(Part::Lt7689);
//! controller.play(
//!     "00 E0 80 29   # start the RAM
//!      00 E4 80 01
//!      00 5A 80 01   # a window of one pixel, at 16 bits
//!      00 5C 80 01
//!      00 5E 80 01
//!      00 04 80 00 F8
//!      00 12 80 40   # display on",
//! )?;
//! assert_eq!(controller.picture().pixel(0, 0), [255, 0, 0]);
//! assert!(controller.faults().is_empty());
//! # Ok::<(), lt768_model::TraceError>(())
//! ```
//!
//! Where no source settles a matter, the model chooses. Blends round down, lines include both
//! ends, DMA is not clipped, text wraps before the window's edge, and the text cursor is not
//! drawn. Curves may differ from a chip's by a pixel, and the built-in font is a stand-in.

mod controller;
mod faults;
mod flash;
mod font;
mod part;
mod picture;
mod pixel;
mod ram;
mod raster;
mod registers;
mod shared;
mod timeline;
mod trace;

pub use controller::{Controller, Line, PwmOutput, Stuck};
pub use faults::Faults;
pub use flash::NorFlash;
pub use part::{Part, Wiring};
pub use picture::Picture;
pub use shared::{Pin, Shared, SpiTarget};
pub use trace::TraceError;
