//! Loading through a bootloader that has answered.

use std::time::Duration;

use tokio::time::{Instant, sleep};
use uarttft_protocol::{
    bootloader::{
        BLOCK, ChipId, Greeting, LargeFlash, McuCode, Purpose, Reply, Request, START_BAUD,
    },
    checksum::FlashCrc,
};

use super::{address::check_address, channel::Channel, error::Error};
use crate::{
    Parity, Presence,
    flash::{Progress, Stage},
    scan,
};

/// An LT7689's bootloader that has answered.
///
/// If a call fails or is cancelled, the bootloader goes on waiting, and a new attempt starts afresh.
#[derive(Debug)]
pub struct Bootloader {
    channel: Channel,
    greeting: Greeting,
}

impl Bootloader {
    pub(super) fn new(mut channel: Channel, greeting: Greeting) -> Result<Self, Error> {
        if greeting.chip != ChipId::LT7689 {
            return Err(Error::OtherChip(greeting.chip));
        }
        channel.packets = greeting.packets;
        Ok(Self { channel, greeting })
    }

    /// What the bootloader said about itself.
    pub fn greeting(&self) -> Greeting {
        self.greeting
    }

    /// The line's present rate.
    pub fn baud_rate(&self) -> u32 {
        self.channel.baud()
    }

    /// Replaces the MCU's firmware and verifies it. Nothing is erased unless [`check_address`]
    /// passes.
    pub async fn install(
        &mut self,
        code: McuCode<'_>,
        like: Option<McuCode<'_>>,
        mut progress: impl FnMut(Progress),
    ) -> Result<(), Error> {
        check_address(code, like, &self.channel.options)?;
        let (bytes, offset) = (code.bytes(), code.offset());
        let (length, crc) = (bytes.len() as u32, FlashCrc::of(bytes));
        self.channel.announce(Purpose::UpdateMcu, None).await?;
        self.channel
            .ask(Request::EraseMcu { offset, length })
            .await?;
        let write = |at, data| Request::WriteMcu {
            offset: offset + at,
            data,
        };
        self.write(bytes, write, Duration::ZERO, &mut progress)
            .await?;
        self.verify(
            Request::CheckMcu {
                offset,
                length,
                crc,
            },
            crc,
        )
        .await
    }

    /// Moves to [`Options::transfer_baud`](crate::Options::transfer_baud), if the line's rate can be set and that rate works.
    pub async fn raise_baud_rate(&mut self) -> Result<(), Error> {
        let (old, new) = (self.channel.baud(), self.channel.fastest_baud());
        // The adapter is tried first, since the bootloader cannot be called back from a rate that
        // we cannot speak.
        if new <= old || !(self.channel.tune(new) && self.channel.tune(old)) {
            return Ok(());
        }
        match self.channel.change_baud(new).await {
            // Perhaps only its replies are lost at this rate, and it still hears the way back.
            Err(Error::NoAnswer) => match self.channel.change_baud(old).await {
                Err(Error::NoAnswer) => Err(Error::TooFast(new)),
                result => result,
            },
            result => result,
        }
    }

    /// Writes all of `image` to the external flash and verifies it. The image is not judged here:
    /// see [`flash::check`](crate::flash::check).
    pub async fn write_flash(
        &mut self,
        image: &[u8],
        mut progress: impl FnMut(Progress),
    ) -> Result<(), Error> {
        self.channel.announce(Purpose::UpdateFlash, None).await?;
        let (room, kind) = self.identify_flash().await?;
        if image.len() > room {
            return Err(Error::TooLarge {
                image: image.len(),
                room,
            });
        }
        if let Some(kind) = kind {
            self.channel.ask(Request::SelectFlash(kind)).await?;
        }
        let write = |address, data| Request::WriteFlash { address, data };
        let pause = Duration::from_micros(self.greeting.pause_us.into());
        self.write(image, write, pause, &mut progress).await?;
        progress(Progress {
            stage: Stage::Verifying,
            done: 0,
            total: image.len(),
        });
        let (length, crc) = (image.len() as u32, FlashCrc::of(image));
        self.verify(
            Request::CheckFlash {
                address: 0,
                length,
                crc,
            },
            crc,
        )
        .await
    }

    /// The flash's size, and what the bootloader has to be told about it.
    async fn identify_flash(&mut self) -> Result<(usize, Option<LargeFlash>), Error> {
        let mut last = 0;
        for nand in [false, true] {
            if let Reply::FlashId(id) = self.channel.ask(Request::IdentifyFlash { nand }).await? {
                last = id;
            }
            if let Some(size) = flash_size(last) {
                let kind = match size >> 20 {
                    ..=16 => None,
                    17..=64 => Some(LargeFlash::Nor),
                    _ => Some(LargeFlash::Nand),
                };
                return Ok((size, kind));
            }
        }
        Err(Error::UnknownFlash(last))
    }

    async fn write<'a>(
        &mut self,
        bytes: &'a [u8],
        request: impl Fn(u32, &'a [u8]) -> Request<'a>,
        pause: Duration,
        progress: &mut impl FnMut(Progress),
    ) -> Result<(), Error> {
        let mut done = 0;
        for block in bytes.chunks(BLOCK) {
            self.channel.ask(request(done as u32, block)).await?;
            done += block.len();
            progress(Progress {
                stage: Stage::Writing,
                done,
                total: bytes.len(),
            });
            if !pause.is_zero() {
                sleep(pause).await;
            }
        }
        Ok(())
    }

    async fn verify(&mut self, check: Request<'_>, crc: u32) -> Result<(), Error> {
        // The reply has no CRC of its own, so one wrong value may be the line's fault.
        for _ in 0..2 {
            match self.channel.ask(check).await {
                Ok(Reply::Crc(found)) if found == crc => return Ok(()),
                Ok(_) | Err(Error::Refused { .. }) => {}
                Err(error) => return Err(error),
            }
        }
        Err(Error::Mismatch)
    }

    /// Starts the firmware and pings it for `patience`. Gives its baud rate and its answer, or
    /// `None` if it stays silent, as the vendor's firmware may without an image that it can run.
    pub async fn start(mut self, patience: Duration) -> Result<Option<(u32, Presence)>, Error> {
        let channel = &mut self.channel;
        channel.send(Request::Run).await?;
        let deadline = Instant::now() + patience;
        let mut options = channel.options.clone();
        loop {
            // Until the firmware is up, there is nobody to hear the ping.
            sleep(Duration::from_millis(300)).await;
            match scan::search(channel.line(), &options, &mut |_| {}).await {
                Ok(Some(found)) => return Ok(Some(found)),
                Ok(None) if (options.link.baud, options.parity) != (START_BAUD, Parity::None) => {
                    // With a new image or none, the old settings need not hold any longer.
                    (options.link.baud, options.parity) = (START_BAUD, Parity::None);
                }
                Ok(None) => {}
                Err(_) => channel.reopen().await,
            }
            if Instant::now() >= deadline {
                return Ok(None);
            }
        }
    }
}

/// The size of a flash chip, from its JEDEC ID.
fn flash_size(id: u32) -> Option<usize> {
    let power = match id.to_be_bytes() {
        [_, 0x00 | 0xFF, ..] => return None,
        // Winbond's NAND chips, of 1, 2 and 4 Gbit.
        [_, 0xEF, 0xAA | 0xAB, code @ 0x21..=0x23] => code - 0x21 + 27,
        [.., power @ 0x10..=0x1C] => power,
        // After 19h most makers count on in decimal.
        [.., code @ 0x20..=0x22] => code - 6,
        _ => return None,
    };
    Some(1 << power)
}
