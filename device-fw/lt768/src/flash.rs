//! The flash behind the controller: DMA into the display RAM, and plain SPI for the host.

use embedded_hal::spi::{ErrorType, Operation, SpiDevice};

use crate::geometry::MAX_COORDINATE;
use crate::reg::{self, Port};
use crate::{Bus, Error, Limit, Lt768, Point, Rect, Size, Spot};

const FIFO_BYTES: usize = 16;
/// A full FIFO leaves in under 1 ms even at the slowest clock.
const FIFO_TIMEOUT_MS: u32 = 10;
/// Half of what `init` sets, to be safe.
const SLOWEST_CORE_KHZ: u32 = 50_000;

/// How the flash is wired and read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FlashSetup {
    /// It is on chip select 1, as on the vendor's boards, and not on 0.
    pub second_select: bool,
    /// DMA reads on two lines (command 3Bh), and not on one (0Bh). An LT758x always uses 03h.
    pub dual_read: bool,
    /// DMA sends four address bytes. The flash must have been told so, with its command B7h.
    pub four_byte_addresses: bool,
    /// The flash clock is the core clock divided by twice one more than this.
    pub clock_divisor: u8,
    /// The same for DMA alone, if it differs. [`Lt768::tune_flash`] sets it.
    pub dma_clock_divisor: Option<u8>,
    /// The port's FIFO is emptied in one burst, and not with a cycle for each byte. No datasheet promises
    /// that this works, so leave it to [`Lt768::tune_flash`].
    pub burst_reads: bool,
}

impl FlashSetup {
    /// Chip select 1, dual reads and three address bytes, at a quarter of the core clock.
    pub const fn new() -> Self {
        Self {
            second_select: true,
            dual_read: true,
            four_byte_addresses: false,
            clock_divisor: 1,
            dma_clock_divisor: None,
            burst_reads: false,
        }
    }
}

impl Default for FlashSetup {
    fn default() -> Self {
        Self::new()
    }
}

impl<B: Bus> Lt768<B> {
    /// The set-up for later flash accesses. It outlasts [`init`](Self::init).
    pub fn flash_setup_mut(&mut self) -> &mut FlashSetup {
        &mut self.flash
    }

    /// The flash as an SPI device, for any flash driver. It works before [`init`](Self::init) too.
    pub fn flash_port(&mut self) -> FlashPort<'_, B> {
        FlashPort {
            driver: self,
            queued: 0,
        }
    }

    /// Makes flash access as fast as is safe. Call it after [`init`](Self::init), with the bus at full speed.
    ///
    /// DMA gets half the core clock, as in the vendor's firmware. Burst reads are tried on the flash's ID,
    /// and kept only if they give what single reads do. It does nothing on an LT7381 or LT758x.
    pub fn tune_flash(&mut self) -> Result<(), Error> {
        if !self.chip.has_flash_port() || self.chip.is_lt758x() {
            return Ok(());
        }
        self.flash.dma_clock_divisor = Some(0);
        let (single, burst) = (self.read_flash_id(false), self.read_flash_id(true));
        self.flash.burst_reads = false;
        let (single @ [_, maker, kind, ..], burst) = (single?, burst?);
        // A flash that is absent or busy gives the same byte throughout, which proves nothing.
        self.flash.burst_reads = maker != kind && single == burst;
        Ok(())
    }

    /// A whole FIFO of replies to the JEDEC ID command.
    fn read_flash_id(&mut self, in_a_burst: bool) -> Result<[u8; FIFO_BYTES], Error> {
        let mut bytes = [0x9F; FIFO_BYTES];
        self.flash.burst_reads = in_a_burst;
        self.flash_port().transfer_in_place(&mut bytes)?;
        // The flash drives nothing while it hears the command.
        bytes[0] = 0;
        Ok(bytes)
    }

    /// Copies a picture from the flash by DMA, at the depth of the target.
    ///
    /// Its rows start `stride` pixels apart, from `address`. To crop, move the address and keep the stride.
    pub fn load(&mut self, address: u32, stride: u16, to: Spot, size: Size) -> Result<(), Error> {
        if size.is_empty() {
            return Ok(());
        }
        self.check(to, size)?;
        if stride > MAX_COORDINATE {
            return Err(Error::OutOfRange);
        }
        self.enable_flash(
            self.flash
                .dma_clock_divisor
                .unwrap_or(self.flash.clock_divisor),
        )?;
        self.set_port(Port::Pixels)?;
        // The active window may govern the target, so it grows to hold it. It never shrinks here,
        // which would only cost more writes.
        let held =
            |register| u16::from_le_bytes([self.shadow(register), self.shadow(register + 1)]);
        let (end, canvas_end) = (Rect::new(to.point, size).end(), self.canvas.1.end());
        let width = end.x.max(canvas_end.x).max(held(reg::WINDOW_SIZE));
        let height = end.y.max(canvas_end.y).max(held(reg::WINDOW_SIZE + 2));
        self.apply(to.surface, Rect::new(Point::ZERO, Size::new(width, height)))?;

        let FlashSetup {
            second_select,
            dual_read,
            four_byte_addresses,
            ..
        } = self.flash;
        const DMA_MODE: u8 = 0x40;
        let command = match dual_read {
            // Its vendor's library sets no mode bit, and its codes for faster reads are not public.
            _ if self.chip.is_lt758x() => 0,
            true => DMA_MODE | 0x02,
            false => DMA_MODE | 0x04,
        };
        self.set(
            reg::DMA_FLASH,
            u8::from(second_select) << 7 | u8::from(four_byte_addresses) << 5 | command,
        )?;
        self.set_wide(reg::DMA_SOURCE, 4, address)?;
        self.set_point(reg::DMA_TARGET, to.point)?;
        self.set_size(reg::DMA_SIZE, size)?;
        self.set_wide(reg::DMA_STRIDE, 2, stride.into())?;
        self.run(reg::DMA_START, 0x01)
    }

    fn enable_flash(&mut self, clock_divisor: u8) -> Result<(), Error> {
        if !self.chip.has_flash_port() {
            return Err(Limit::FlashPort.into());
        }
        self.set_flag(reg::CHIP_CONFIG, 0xC0 | reg::FLASH_PORT_ON, true)?;
        self.set(reg::SPI_DIVISOR, clock_divisor)
    }
}

/// The controller's SPI master, in mode 0. See [`Lt768::flash_port`].
#[derive(Debug)]
pub struct FlashPort<'a, B> {
    driver: &'a mut Lt768<B>,
    /// Bytes sent whose replies are still to be taken.
    queued: usize,
}

impl<B: Bus> FlashPort<'_, B> {
    fn set_select(&mut self, asserted: bool) -> Result<(), Error> {
        let idle = 0x0C | u8::from(self.driver.flash.second_select) << 5;
        self.driver
            .set(reg::SPI_CONTROL, idle | u8::from(asserted) << 4)
    }

    /// Polls until the transmit FIFO is empty, and its last byte has left.
    fn wait_sent(&mut self) -> Result<(), Error> {
        for _ in 0..self
            .driver
            .bus
            .polls_per_ms()
            .saturating_mul(FIFO_TIMEOUT_MS)
        {
            match self.driver.read(reg::SPI_STATUS)? {
                // Both empty and full: nothing drives the bus.
                0xC0.. => break,
                0x80.. => return self.wait_for_last_byte(),
                _ => {}
            }
        }
        Err(Error::NotResponding)
    }

    /// No flag tells this in the middle of a burst. Whatever follows takes two cycles before it counts.
    fn wait_for_last_byte(&mut self) -> Result<(), Error> {
        let clocks = 16 * (u32::from(self.driver.flash.clock_divisor) + 1);
        let cycles = self
            .driver
            .bus
            .polls_per_ms()
            .saturating_mul(clocks)
            .div_ceil(SLOWEST_CORE_KHZ);
        (2..cycles).try_for_each(|_| self.driver.bus.status().map(drop))
    }

    /// Takes the queued replies, and keeps the last of them in `tail`.
    fn collect(&mut self, tail: &mut [u8]) -> Result<(), Error> {
        let mut fifo = [0; FIFO_BYTES];
        let replies = fifo
            .get_mut(..core::mem::take(&mut self.queued).min(FIFO_BYTES))
            .unwrap_or_default();
        self.wait_sent()?;
        self.driver.select(reg::SPI_DATA)?;
        let burst = if self.driver.flash.burst_reads {
            FIFO_BYTES
        } else {
            1
        };
        for bytes in replies.chunks_mut(burst) {
            self.driver.bus.read(bytes)?;
        }
        tail.iter_mut()
            .rev()
            .zip(replies.iter().rev())
            .for_each(|(byte, reply)| *byte = *reply);
        Ok(())
    }

    /// Queues as much of `bytes` as the FIFO takes, and says how much that was.
    fn queue(&mut self, bytes: &[u8], replies_matter: bool) -> Result<usize, Error> {
        if self.queued >= FIFO_BYTES {
            // An overrun of the receive FIFO is harmless if nothing more will be read.
            if replies_matter {
                self.collect(&mut [])?
            } else {
                self.wait_sent()?
            }
            self.queued = 0;
        }
        let burst = bytes.get(..FIFO_BYTES - self.queued).unwrap_or(bytes);
        self.driver.select(reg::SPI_DATA)?;
        // The vendor writes bursts to an LT768x. The LT758x takes them only for its display RAM.
        let at_once = if self.driver.chip.is_lt758x() {
            1
        } else {
            FIFO_BYTES
        };
        for bytes in burst.chunks(at_once) {
            self.driver.bus.write(bytes)?;
        }
        self.queued += burst.len();
        Ok(burst.len())
    }

    fn send(&mut self, mut bytes: &[u8], replies_matter: bool) -> Result<(), Error> {
        while !bytes.is_empty() {
            let sent = self.queue(bytes, replies_matter)?;
            bytes = bytes.get(sent..).unwrap_or_default();
        }
        Ok(())
    }

    /// Sends `bytes` and replaces each with its reply.
    fn exchange(&mut self, mut bytes: &mut [u8]) -> Result<(), Error> {
        while !bytes.is_empty() {
            let sent = self.queue(bytes, true)?;
            let (burst, rest) = bytes.split_at_mut(sent.min(bytes.len()));
            self.collect(burst)?;
            bytes = rest;
        }
        Ok(())
    }

    fn run(&mut self, mut operations: &mut [Operation<'_, u8>]) -> Result<(), Error> {
        while let [operation, later @ ..] = operations {
            let replies_matter = later
                .iter()
                .any(|later| !matches!(later, Operation::Write(_)));
            let (read, write): (&mut [u8], &[u8]) = match operation {
                Operation::Write(write) => (&mut [], write),
                Operation::TransferInPlace(both) => (both, &[]),
                Operation::Read(read) => {
                    read.fill(0xFF);
                    (read, &[])
                }
                Operation::Transfer(read, write) => {
                    let mut write = write.iter();
                    read.fill_with(|| write.next().copied().unwrap_or(0xFF));
                    (read, write.as_slice())
                }
                Operation::DelayNs(ns) => {
                    // The bus is the only clock at hand.
                    self.wait_sent()?;
                    let polls = ns
                        .div_ceil(1_000_000)
                        .saturating_mul(self.driver.bus.polls_per_ms());
                    (0..polls).try_for_each(|_| self.driver.bus.status().map(drop))?;
                    (&mut [], &[])
                }
            };
            self.exchange(read)?;
            self.send(write, replies_matter)?;
            operations = later;
        }
        // Releasing the select empties the FIFOs, so the last byte must have left.
        if self.queued > 0 {
            self.wait_sent()
        } else {
            Ok(())
        }
    }
}

impl<B> ErrorType for FlashPort<'_, B> {
    type Error = Error;
}

impl<B: Bus> SpiDevice for FlashPort<'_, B> {
    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), Error> {
        self.queued = 0;
        self.driver.enable_flash(self.driver.flash.clock_divisor)?;
        self.set_select(true)?;
        let outcome = self.run(operations);
        outcome.and(self.set_select(false))
    }
}
