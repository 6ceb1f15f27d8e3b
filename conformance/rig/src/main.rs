//! The rig with its UART on a pseudo-terminal.

use std::error::Error;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::{Parser, ValueEnum};
use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, OptionalActions};
use uarttft_rig::Module;

const SLICE: Duration = Duration::from_millis(2);
const SCREENSHOT_PERIOD: Duration = Duration::from_millis(200);

/// Runs an LT7689 MCU_Code.bin on an emulated Cortex-M4, with its UART on a pseudo-terminal.
///
/// It ends with status 1 at the first fault. With CODE, it ends with status 0 when that firmware
/// enters the bootloader.
#[derive(Parser)]
struct Arguments {
    /// The firmware
    #[arg(required_unless_present = "blank")]
    code: Option<PathBuf>,
    /// Start with only a model of the bootloader, which takes firmware at this address
    #[arg(long, value_name = "ADDRESS", conflicts_with = "code")]
    blank: Option<Size>,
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

/// The two known sizes of the bootloader.
#[derive(Clone, Copy, ValueEnum)]
enum Size {
    #[value(name = "8000")]
    Small = 0x8000,
    #[value(name = "a000")]
    Large = 0xA000,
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
    let mut module = match (&arguments.code, arguments.blank) {
        (Some(path), _) => {
            Module::running(&read(path)?, &flash).map_err(|error| about(path, error))?
        }
        (None, size) => Module::blank(size.unwrap_or(Size::Large) as usize, &flash),
    };
    let mut terminal = Terminal::open(arguments.pty.as_deref())?;

    let mut shown = (None, Duration::ZERO);
    let mut next_slice = Instant::now();
    while arguments.code.is_none() || module.rig().is_some() {
        std::thread::sleep(next_slice.saturating_duration_since(Instant::now()));
        next_slice = Instant::now() + SLICE;
        if module.unsent() < 4096 {
            module.send(&terminal.read());
        }
        module.run(SLICE)?;
        terminal.write(&module.take_output());
        if module.bootloader().is_damaged() {
            eprintln!("fault: the end of the bootloader has been erased");
            return Ok(ExitCode::FAILURE);
        }
        let Some(rig) = module.rig() else {
            shown = (None, Duration::ZERO);
            continue;
        };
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
