//! Drives a Levetop LT7688/LT7689 serial screen from tokio, whether it runs the vendor's firmware
//! or uarttft's. It has been checked against an emulator and recordings, never a real screen.
//!
//! - [`Screen`] is the handle. [`Screen::open`] takes a serial port, a USB id or a TCP address, and
//!   [`Screen::new`] any stream.
//! - [`Screen::send`] takes any [`Command`] or variable-protocol [`Request`](variable::Request).
//!   Other methods give typed results and encode text.
//! - [`Screen::set`] and [`Screen::get`] take [typed constants](variable::typed), and
//!   [`Screen::set_named`] a name. The [`Manifest`] of an image, or of the screen, has the names.
//! - [`Screen::events`] is the stream of touches and restarts.
//! - [`flash`] loads and saves images, and [`bootloader`] installs firmware.
//! - [`doctor`] tells what is at the other end of a port.
//! - [`text`] is the text form of commands.
//! - With the feature `files`, `script` runs scripts and `capture` decodes recorded traffic.
//!
//! ```
//! use uarttft::{Command, Event, Notification, Screen};
//! # use tokio::io::{AsyncReadExt, AsyncWriteExt};
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> Result<(), uarttft::Error> {
//! # let (stream, mut far) = tokio::io::duplex(64);
//! # tokio::spawn(async move {
//! #     far.read_exact(&mut [0; 9]).await.unwrap();
//! #     for body in [[0xA0, 0, 0], [0xA0, 0, 0x31]] {
//! #         let mut frame = vec![];
//! #         Command::Raw(&body).write_frame(&mut |part| frame.extend(part));
//! #         far.write_all(&frame).await.unwrap();
//! #     }
//! # });
//!
//! let screen = Screen::new(stream); // Or: Screen::open("/dev/ttyUSB0", Options::default()).await?
//! let mut events = screen.events();
//! screen.send(Command::Button { entry: 0 }).await?;
//!
//! let press = Event::Button { entry: 0, pressed: true };
//! assert_eq!(events.next().await, Some(Notification::Event(press)));
//! # Ok(())
//! # }
//! ```
//!
//! Every frame is logged with `tracing`, at the level `trace`.

pub mod bootloader;
mod calls;
#[cfg(feature = "files")]
pub mod capture;
pub mod doctor;
mod driver;
mod error;
mod events;
pub mod flash;
mod line;
mod lookups;
mod manifest;
mod names;
mod options;
mod port;
mod quirk;
mod scan;
mod screen;
#[cfg(feature = "files")]
pub mod script;
mod survey;
mod variables;
mod watch;

pub use bytes::Bytes;
pub use calls::{Answer, Font, local_time};
pub use error::Error;
pub use events::{Event, Events, Notification, Piece, Traffic};
pub use line::{Line, Tunable};
pub use options::{Options, Parity};
pub use port::{Port, PortInfo, Stream, UsbIdentity, ports};
pub use scan::{BAUD_RATES, scan};
pub use screen::{Pending, Response, Screen};
pub use survey::{Firmware, Presence, Version};
pub use uarttft_image::{
    manifest::{Link as LinkSettings, Manifest},
    map::Module,
};
pub use uarttft_protocol as protocol;
pub use uarttft_protocol::{
    Command, Counters, DateTime, Degrees, Guard, Guards, Opcode, Point, Reply, Status, text,
    variable,
};
pub use watch::Watch;
