//! A black-box conformance suite for Levetop serial screens. Its expectations come from the datasheets and
//! from recordings of the vendor's firmware; it has never been run on a real screen.
//!
//! - A [`Suite`] is the built-in cases or a folder of case files. `docs/conformance.md` has their format.
//! - It runs on a [`Target`]: [`Emulated`] is our firmware on virtual time, and [`Port`] is any screen on a
//!   cable. Each case starts from power-on and ends in an [`Outcome`].
//! - [`image`] packs the project that most built-in cases need, for any chip and panel.
//! - [`survey`] lists the opcodes that a screen has, whatever its flash holds.
//!
//! ```
//! use uarttft_conformance::{Emulated, Options, Size, Suite, Verdict, image};
//!
//! let mut screen = Emulated::new(image("LT7680B", Size { width: 480, height: 272 })?);
//! let mut options = Options::default();
//! options.filter = "circle".into();
//! for outcome in Suite::built_in().run(&mut screen, &options)? {
//!     assert_eq!(outcome?.verdict, Verdict::Passed);
//! }
//! # Ok::<(), uarttft_conformance::Error>(())
//! ```

mod case;
mod check;
mod emulated;
mod error;
mod files;
mod folder;
mod parse;
mod picture;
mod port;
mod project;
mod recording;
mod report;
mod run;
mod suite;
mod survey;
mod table;
mod target;
mod wire;

pub use case::Case;
pub use emulated::Emulated;
pub use error::Error;
pub use files::read_image;
pub use picture::Picture;
pub use port::Port;
pub use project::image;
pub use report::{Failure, Outcome, Skip, Verdict};
pub use suite::{Options, Suite};
pub use survey::{Support, survey};
pub use target::Target;
pub use uarttft_image::{Point, Size};
