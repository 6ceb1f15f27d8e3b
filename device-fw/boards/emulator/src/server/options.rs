//! What goes into an [`Emulator`](super::Emulator), and what it has to report.

use std::{io, num::NonZeroU32, path::PathBuf};

use super::Faults;

/// How to run an [`Emulator`](super::Emulator). By default it has no port but
/// [`connect`](super::Emulator::connect), and a perfect line that takes no time.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// `HOST:PORT` on which each TCP connection is a serial line. Port 0 picks one.
    pub tcp: Option<String>,
    /// `HOST:PORT` of the web page. Port 0 picks one.
    pub http: Option<String>,
    /// Makes a pseudo-terminal. Windows has none, and ignores this.
    pub pty: bool,
    /// Makes one, and this symbolic link to it.
    pub pty_link: Option<PathBuf>,
    /// Keeps the flash in this file. If the file exists, it is used in place of the [`Source`](super::Source).
    pub flash_file: Option<PathBuf>,
    /// Paces both directions, at ten bits a byte.
    pub baud: Option<NonZeroU32>,
    /// Makes the screen a Modbus RTU server with this unit number.
    pub modbus_unit: Option<u8>,
    /// Stands in for a [stock](crate::Setup::stock) second-generation screen.
    pub stock: bool,
    /// What goes wrong on the line.
    pub faults: Faults,
    /// Lets the web page change the TOML files of a page project.
    pub edit: bool,
    /// Starts the screen's clock at 2026-01-01 10:08:00, and not at the PC's time, so that a picture
    /// with a clock in it is the same on each run.
    pub fixed_clock: bool,
}

/// Something that happened to a running emulator.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notice {
    /// A file was saved, and the screen has restarted with the new image.
    Reloaded {
        /// What the packer had to say.
        warnings: Vec<String>,
    },
    /// A file was saved, and the project does not pack. The last good screen keeps running.
    Mistake(String),
    /// The flash file cannot be written, or a port has failed.
    Failed(String),
}

/// Why an emulator could not start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The project does not pack, or the image cannot be read.
    #[error(transparent)]
    Source(#[from] uarttft_pack::Error),
    /// The flash file cannot be used.
    #[error("cannot keep the flash in {}: {cause}", path.display())]
    FlashFile {
        /// The file.
        path: PathBuf,
        /// Why not.
        cause: io::Error,
    },
    /// An address cannot be listened on.
    #[error("cannot listen on {address}: {cause}")]
    Listen {
        /// The address, as it was given.
        address: String,
        /// Why not.
        cause: io::Error,
    },
    /// The pseudo-terminal or its link cannot be made.
    #[error("cannot make the pty: {0}")]
    Pty(io::Error),
    /// [`Options::edit`] is set, and there is no text to edit.
    #[error("only a page project (format 2) in a folder can be edited in the page")]
    NotEditable,
    /// The system would not start a thread.
    #[error("cannot start the emulator: {0}")]
    System(#[from] io::Error),
}
