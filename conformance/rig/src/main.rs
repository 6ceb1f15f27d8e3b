//! The rig with its UART on a pseudo-terminal.

use std::error::Error;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Parser;
use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, OptionalActions};
use uarttft_rig::{Rig, Setup};

const SLICE: Duration = Duration::from_millis(2);
const SCREENSHOT_PERIOD: Duration = Duration::from_millis(200);

/// Runs an LT7689 MCU_Code.bin on an emulated Cortex-M4, with its UART on a pseudo-terminal.
///
/// It ends with status 0 when the firmware enters the bootloader, and 1 at the first fault.
#[derive(Parser)]
struct Arguments {
    /// The firmware
    code: PathBuf,
    /// What the NOR flash starts with [default: blank]
    #[arg(long, value_name = "IMAGE")]
    flash: Option<PathBuf>,
    /// Make this a symbolic link to the terminal
    #[arg(long, value_name = "LINK")]
    pty: Option<PathBuf>,
    /// Keep the panel's picture in this file
    #[arg(long, value_name = "PNG")]
    screenshot: Option<PathBuf>,
}

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    serve(&Arguments::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}

fn serve(arguments: &Arguments) -> Result<ExitCode> {
    let read = |path: &Path| fs::read(path).map_err(|error| about(path, error));
    let flash = arguments
        .flash
        .as_deref()
        .map(read)
        .transpose()?
        .unwrap_or_default();
    let rig = Rig::new(
        &read(&arguments.code)?,
        Setup {
            flash,
            ..Setup::default()
        },
    );
    let mut rig = rig.map_err(|error| about(&arguments.code, error))?;
    // As with a real screen, the power-on frame has gone by the time anyone opens the port.
    rig.run_until(Duration::from_secs(5), Rig::has_started)?;
    rig.take_output();
    let mut terminal = Terminal::open(arguments.pty.as_deref())?;

    let mut shown = (None, Duration::ZERO);
    while !rig.in_bootloader() {
        let started = Instant::now();
        if rig.unsent() < 4096 {
            rig.send(&terminal.read());
        }
        rig.run(SLICE)?;
        terminal.write(&rig.take_output());
        if let Some(fault) = rig.faults().first() {
            eprintln!("fault: {fault}");
            return Ok(ExitCode::FAILURE);
        }
        let revision = Some(rig.controller().revision());
        if let Some(path) = arguments
            .screenshot
            .as_ref()
            .filter(|_| revision != shown.0 && rig.now() >= shown.1)
        {
            fs::write(path, rig.controller().picture().to_png())
                .map_err(|error| about(path, error))?;
            shown = (revision, rig.now() + SCREENSHOT_PERIOD);
        }
        std::thread::sleep(SLICE.saturating_sub(started.elapsed()));
    }
    println!("the firmware has entered the bootloader");
    Ok(ExitCode::SUCCESS)
}

fn about(path: &Path, error: impl Error) -> String {
    format!("{}: {error}", path.display())
}

struct Terminal {
    master: File,
    /// Held open, so that the terminal outlasts each program that uses it.
    _slave: File,
}

impl Terminal {
    fn open(link: Option<&Path>) -> Result<Self> {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
        pty::grantpt(&master)?;
        pty::unlockpt(&master)?;
        rustix::io::ioctl_fionbio(&master, true)?;
        let device = PathBuf::from(pty::ptsname(&master, Vec::new())?.into_string()?);
        let slave = rustix::fs::open(&device, OFlags::RDWR | OFlags::NOCTTY, Mode::empty())?;
        let mut settings = termios::tcgetattr(&slave)?;
        settings.make_raw();
        termios::tcsetattr(&slave, OptionalActions::Now, &settings)?;
        if let Some(link) = link {
            // Only the link of an earlier run is replaced.
            if fs::read_link(link).is_ok_and(|old| old.parent() == device.parent()) {
                fs::remove_file(link)?;
            }
            std::os::unix::fs::symlink(&device, link).map_err(|error| about(link, error))?;
        }
        println!("the UART is on {}", link.unwrap_or(&device).display());
        Ok(Self {
            master: master.into(),
            _slave: slave.into(),
        })
    }

    fn read(&mut self) -> Vec<u8> {
        let mut bytes = vec![0; 4096];
        let len = self.master.read(&mut bytes).unwrap_or(0);
        bytes.truncate(len);
        bytes
    }

    /// What nobody reads is lost once the terminal is full, as on a wire.
    fn write(&mut self, bytes: &[u8]) {
        _ = self.master.write_all(bytes);
    }
}
