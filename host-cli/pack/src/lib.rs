//! Turns a folder of text and ordinary artwork into the flash image of a Levetop serial screen, and back.
//! Images have been checked in an emulator and against recordings of the vendor's firmware, never on a
//! real screen.
//!
//! - [`pack`] and [`pack_sources`] build an image. `specs/page-project.md` and
//!   `specs/project-file.md` describe what they read. [`create`] starts a project, and [`pages_demo`] and
//!   [`demo`] are the built-in ones. The [`outline`] of a page project says where its widgets are.
//! - [`load`] takes a project or an image, whichever a path names, and [`save`] writes a file atomically.
//! - [`Catalogue`] lists an image's entries and names, also as a Rust module or a C header.
//! - [`inspect`] explains any image, [`FlashMap`] shows where its bytes go, and [`unpack`] makes it a
//!   project again.
//!
//! ```
//! use uarttft_pack::{Catalogue, Opcode, Options, pack_sources};
//!
//! let project = br##"
//!     [panel]
//!     preset = "480x272"
//!
//!     [[picture]]
//!     name = "home"
//!     background = "#102030"
//! "##;
//! let packed = pack_sources(&[("screen.toml", project)], Options::default().stock(true))?;
//! assert_eq!(Catalogue::of(&packed.image).find(Opcode::PICTURE, "home"), Some(0));
//!
//! let error = pack_sources(&[("screen.toml", b"[panel]\nwidht = 800")], Options::default()).unwrap_err();
//! assert_eq!(error.line(), Some(2));
//! assert!(error.to_string().contains("did you mean `width`?"));
//! # Ok::<(), uarttft_pack::Error>(())
//! ```

mod art;
mod built_in;
mod catalogue;
mod diagnostic;
mod export;
mod files;
mod first;
mod flash_map;
mod font;
mod format;
mod hex;
mod inspect;
mod limits;
pub mod outline;
mod packed;
mod pages;
mod panel;
mod project;
mod second;
mod sound;
mod syntax;
mod text;

pub use built_in::{Template, create, demo, pages_demo};
pub use catalogue::{Catalogue, Entry};
pub use diagnostic::{Diagnostic, Error};
pub use flash_map::{FlashMap, Region};
pub use format::Format;
pub use inspect::{Report, inspect, unpack};
pub use packed::{Options, Packed, Unpacked};
pub use project::{is_project, load, pack, pack_draft, pack_sources, save};
pub use second::describe::{PageSummary, WidgetSummary};
pub use uarttft_image::{Area, Point, Size};
pub use uarttft_protocol::Opcode;
