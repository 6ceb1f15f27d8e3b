//! Driver for the Levetop LT768x, LT7381 and LT758x graphics controllers.
//!
//! It needs no allocator, never panics and bounds every wait. It remembers what the registers hold
//! and sends only the bytes that change. It has been checked against `lt768-model`, a strict model
//! made from the datasheets and from recordings of the vendor's code, and **not yet on a real chip**.
//!
//! ```
//! use lt768::{Chip, Color, Config, FontSize, Ink, Lt768, Paint, Panel, Point, Shape, Size, TextStyle, bus};
//! # use lt768_model::{Controller, Line, Part, Shared};
//! # struct Delay;
//! # impl embedded_hal::delay::DelayNs for Delay { fn delay_ns(&mut self, _: u32) {} }
//! # let model = Shared::new(Controller::new(Part::Lt7680A).with_crystal(10_000));
//! # let (spi_device, mut reset_pin, mut delay) = (model.clone(), model.pin(Line::Reset), Delay);
//!
//! let config = Config::new(10_000, Panel::new(Size::new(800, 480)));
//! let mut lcd = Lt768::new(bus::Spi::new(spi_device), Chip::Lt7680A);
//! lcd.reset(&mut reset_pin, &mut delay)?;
//! lcd.init(&config, &mut delay)?;
//!
//! lcd.fill(config.first_page().at(Point::ZERO), config.panel.size, Color::BLACK)?;
//! lcd.draw(&Shape::Ellipse(Point::new(400, 240), Size::new(90, 90)), Paint::Fill, Color::rgb(255, 0, 0))?;
//! lcd.text(Point::new(20, 20), &TextStyle::new(FontSize::Px32, Ink::transparent(Color::WHITE)), b"Hello")?;
//! lcd.set_display(true)?;
//! lcd.set_backlight(600, 800)?;
//! # assert_eq!(model.lock().picture().pixel(400, 240), [255, 0, 0]);
//! # assert!(model.lock().faults().is_empty());
//! # Ok::<(), lt768::Error>(())
//! ```
//!
//! The display RAM is yours to divide into [`Surface`]s, and a [`Spot`] is a place on one.
//!
//! | To | Use |
//! |---|---|
//! | connect | [`bus`], [`Chip`], [`Config`], [`Panel`], [`Lt768::init`], [`Lt768::is_alive`] |
//! | flip, scroll, turn and overlay | [`Lt768::show`], [`Lt768::set_orientation`], [`Lt768::show_pip`], [`Lt768::load_cursor`] |
//! | draw shapes and text | [`Lt768::set_canvas`], [`Lt768::draw`], [`Lt768::text`] |
//! | move pixels in the RAM | [`Lt768::fill`], [`Lt768::copy`], [`Lt768::copy_keyed`], [`Lt768::combine`], [`Lt768::blend`], [`Lt768::expand`] |
//! | send and fetch pixels | [`Lt768::write_area`], [`Lt768::begin_write`], [`Lt768::read_area`] |
//! | use `embedded-graphics` | `Lt768::draw_target`, with the feature `embedded-graphics` |
//! | use the flash | [`Lt768::load`], [`Lt768::flash_port`], [`Lt768::tune_flash`] |
//! | show a picture before the host has started | [`PowerOnDisplay`] |
//! | use the other pins | [`Lt768::set_pwm`], [`Lt768::set_gpio`], [`Lt768::listen`] |
//! | save power | [`Lt768::power_down`], [`Lt768::wake`] |
#![no_std]

mod blit;
pub mod bus;
mod chip;
mod color;
mod cursor;
mod display;
mod draw;
mod driver;
mod error;
mod flash;
mod geometry;
mod gpio;
#[cfg(feature = "embedded-graphics")]
mod graphics;
mod init;
mod interrupt;
mod memory;
mod panel;
mod pll;
mod power;
mod power_on;
mod pwm;
mod reg;
mod runs;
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
pub use gpio::Gpio;
#[cfg(feature = "embedded-graphics")]
pub use graphics::Target;
pub use init::Config;
pub use interrupt::Interrupts;
pub use panel::{Blanking, ColorOrder, DataLines, Panel, Polarity};
pub use pll::Clocks;
pub use power::PowerMode;
pub use power_on::PowerOnDisplay;
pub use pwm::{Pwm, Timer};
pub use shape::{Paint, Quadrant, Shape};
pub use text::{Charset, Font, FontSize, TextStyle, Zoom};
