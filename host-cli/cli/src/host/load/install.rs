//! `install`.

use std::{
    fs::{self, File},
    io::{self, Read},
    path::{Path, PathBuf},
};

use indicatif::HumanBytes;
use serde_json::json;
use uarttft::{
    bootloader::{self, McuCode},
    flash::Kind,
};

use super::{meter::meter, through_bootloader};
use crate::{
    failure::{Failure, Result},
    options::Options,
};

/// More than this is not read. It is twice the MCU's flash.
const LONGEST_FILE: u64 = 1 << 20;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The firmware: a build of ours, or your supplier's
    #[arg(value_name = "MCU_Code.bin")]
    file: PathBuf,
    /// Your supplier's MCU_Code.bin for this module, which shows where its firmware has to be linked
    #[arg(long, value_name = "FILE")]
    like: Option<PathBuf>,
    #[command(flatten)]
    bootloader: through_bootloader::Arguments,
}

pub(crate) async fn run(arguments: &Arguments, options: &Options) -> Result {
    let file = Firmware::read(&arguments.file)?;
    let like = arguments.like.as_deref().map(Firmware::read).transpose()?;
    let (code, like) = (file.code()?, like.as_ref().map(Firmware::code).transpose()?);
    let settings = options.settings_in_force(None).await?;
    bootloader::check_address(code, like, &settings)?;

    let connection = through_bootloader::connect(options, settings).await?;
    let entering = arguments.bootloader.enter(connection, "the MCU's firmware");
    let mut bootloader = entering.await?;
    let chip = bootloader.greeting().chip;
    bootloader.install(code, like, meter()).await?;
    let baud = through_bootloader::start(bootloader).await?;

    let (bytes, address) = (code.bytes().len(), code.origin());
    let done = format!(
        "Installed {} at {address:08X}h and verified it.",
        HumanBytes(bytes as u64)
    );
    // The vendor's firmware may halt on an image that it cannot run. Ours always answers.
    if baud.is_none() && bootloader::is_uarttft(code) {
        let failure = Failure::link(format_args!("{done} But the firmware does not answer."));
        return Err(failure.advise(
            "switch the screen off and on, and run `uarttft doctor`; \
             installing your supplier's file is the way back",
        ));
    }
    options.print(
        format_args!("{done} {}", through_bootloader::outcome(baud)),
        json!({
            "ok": true, "bytes": bytes, "address": address, "chip": chip.name(),
            "restarted": baud.is_some(), "baud": baud,
        }),
    )
}

/// A file that was named as firmware.
struct Firmware<'a> {
    path: &'a Path,
    bytes: Vec<u8>,
}

impl<'a> Firmware<'a> {
    fn read(path: &'a Path) -> Result<Self> {
        let read = || {
            // Opening a pipe or a device could wait for ever.
            if !fs::metadata(path)?.is_file() {
                return Err(io::Error::other("this is not a file"));
            }
            let mut bytes = Vec::new();
            let mut file = File::open(path)?.take(LONGEST_FILE);
            file.read_to_end(&mut bytes).map(|_| bytes)
        };
        let bytes = read().map_err(|cause| Failure::file(path, cause))?;
        Ok(Self { path, bytes })
    }

    fn code(&self) -> Result<McuCode<'_>> {
        McuCode::new(&self.bytes).map_err(|cause| {
            if Kind::of(&self.bytes).is_image() {
                return Failure::file(self.path, "this is a flash image, and not firmware")
                    .advise("`uarttft flash` loads images");
            }
            let cause = match self.bytes.len() as u64 {
                LONGEST_FILE => "it is far larger than the MCU's flash".into(),
                _ => cause.to_string(),
            };
            Failure::file(
                self.path,
                format_args!("this is not firmware for the LT7689: {cause}"),
            )
            .advise("name an MCU_Code.bin, of ours or of your supplier; nothing was erased")
        })
    }
}
