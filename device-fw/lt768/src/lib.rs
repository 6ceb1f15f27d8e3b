//! Driver for the Levetop LT768x, LT7381 and LT758x graphics controllers.
#![no_std]

mod blit;
pub mod bus;
mod chip;
mod color;
mod cursor;
mod display;
mod driver;
mod error;
mod flash;
mod geometry;
mod init;
mod memory;
mod panel;
mod pll;
mod pwm;
mod reg;
mod shape;
mod text;

pub use blit::{Blend, PatternSize, Rop, Source};
pub use bus::Bus;
pub use chip::Chip;
pub use color::{Color, Depth, Ink};
pub use cursor::CursorSlot;
pub use display::{Orientation, Pip};
pub use driver::Lt768;
pub use error::{Error, Limit, Unsupported};
pub use flash::{FlashPort, FlashSetup};
pub use geometry::{Point, Rect, Size, Spot, Surface};
pub use init::Config;
pub use panel::{Blanking, ColorOrder, DataLines, Panel, Polarity};
pub use pll::Clocks;
pub use pwm::{Pwm, Timer};
pub use shape::{Paint, Quadrant, Shape};
pub use text::{Charset, Font, FontSize, TextStyle, Zoom};
