//! The layout of a Levetop serial screen's flash image (`UartTFT_Flash.bin`), defined once for the packer
//! and the firmware. `no_std`, no allocation. It has been checked against recordings of the vendor's
//! firmware, never against a real screen.
//!
//! - [`map`]: where the fixed tables are, and the records in them.
//! - [`entry`], [`shape`]: what `op nn` runs. [`List`] finds an entry.
//! - [`extension`], [`page`]: what the vendor's format cannot hold.
//! - [`limits`]: how much our firmware can hold.
//! - [`second`]: the second generation's image (`UartTFT-II_Flash.bin`). [`Kind`] tells the two apart.
//! - `manifest`, with the feature of that name: the names, types and encodings that a host needs.
//! - [`RamPlan`]: how the firmware divides display RAM, which bounds the panel's size.
//!
//! Every type that is stored is a [`Record`], and is read from anything that is a [`Flash`].
//!
//! ```
//! use uarttft_image::{Flash, List, Point, Record, entry::QrCode, map};
//!
//! let mut image = vec![0xFF; 0x2000];
//! let list = List { address: 0x1800, count: 1 };
//! list.slot().write_at(&mut image, map::directory_slot(0x98));
//! QrCode { at: Point { x: 10, y: 20 }, size: 3 }.write_at(&mut image, list.address);
//!
//! let mut flash = image.as_slice();
//! let slot: map::Slot = flash.record(map::directory_slot(0x98)).unwrap();
//! let span = slot.list().unwrap().locate(&mut flash, 0x98, 0).unwrap();
//! assert_eq!(flash.record::<QrCode>(span.address).unwrap().size, 3);
//! ```

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;

#[macro_use]
mod record;

pub mod entry;
pub mod extension;
mod flash;
mod kind;
pub mod limits;
mod list;
#[cfg(feature = "manifest")]
pub mod manifest;
pub mod map;
pub mod page;
mod ram;
pub mod second;
mod settings;
pub mod shape;
mod value;

pub use flash::{Error, Flash};
pub use kind::Kind;
pub use list::{Layout, List, Span};
pub use ram::{RamPlan, Strip};
pub use record::Record;
pub use settings::Settings;
pub use value::{Area, Direction, Pair, Parity, Point, Rgb, Rgb332, Size, Storage};
