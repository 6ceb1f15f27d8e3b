//! Loading the MCU's firmware or the external flash through the vendor's bootloader.
//!
//! **The protocol has never been tried on a chip**, only on a model built from the same reading of
//! the vendor's updater.
//!
//! ```no_run
//! use std::time::Duration;
//! use uarttft::{Options, bootloader::{Connection, McuCode}};
//! # async fn install(file: &[u8]) -> Result<(), Box<dyn std::error::Error>> {
//! let code = McuCode::new(file)?;
//! let (port, minute) = ("/dev/ttyUSB0".parse()?, Duration::from_secs(60));
//! let waiting = || eprintln!("switch the screen off and on");
//! let connection = Connection::open(&port, Options::default()).await?;
//! let mut bootloader = connection.enter(minute, waiting).await?;
//! bootloader.install(code, None, |_progress| {}).await?;
//! let answer = bootloader.start(Duration::from_secs(10)).await?;
//! # Ok(())
//! # }
//! ```

mod address;
mod channel;
mod connection;
mod error;
mod origin;
mod session;

pub use address::{check_address, is_uarttft};
pub use connection::Connection;
pub use error::Error;
pub use session::Bootloader;
pub use uarttft_protocol::bootloader::{BadCode, ChipId, Greeting, McuCode, Packets};
