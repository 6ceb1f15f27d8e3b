//! A whole screen: the chip, the flash and touch panel around it, and the host's end of the UART.

use std::fmt;
use std::time::Duration;

use lt768_model::{Controller, NorFlash, Part};
use unicorn_engine::uc_error;

use crate::cpu::{Cpu, RAM, RAM_BYTES};
use crate::soc::{self, Cycles, Parity, Soc, TouchChip};

const MAILBOX: u32 = 0x2003_7000;
const BOOTLOADER_REQUEST: u32 = 0x4721_0659;
const APPLICATION_END: u32 = 0x0807_EE00;

/// Why the rig cannot go on.
#[derive(Debug)]
pub enum Error {
    /// The file is no image for either bootloader.
    NotAnImage,
    /// The emulator refused something, such as a stack outside the RAM.
    Emulator(uc_error),
}

impl From<uc_error> for Error {
    fn from(error: uc_error) -> Self {
        Self::Emulator(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotAnImage => f.write_str(
                "this is not an MCU_Code.bin that is linked for 0x08008000 or 0x0800A000",
            ),
            Self::Emulator(error) => write!(f, "the emulated core stopped: {error:?}"),
        }
    }
}

impl std::error::Error for Error {}

/// What varies from one screen to another.
#[derive(Clone, Debug, Default)]
pub struct Setup {
    /// What the NOR flash starts with.
    pub flash: Vec<u8>,
    /// The touch controller.
    pub touch: TouchChip,
    /// The factory left no valid trim for the oscillator.
    pub untrimmed: bool,
    /// The chip is of the revision that reads one power bit inverted.
    pub odd_revision: bool,
    /// The controller's flash port gives one byte to each chip select.
    pub single_reads: bool,
    /// The USB core does not answer.
    pub dead_usb: bool,
    /// The UART is behind an RS-485 transceiver, whose driver MISO3 enables.
    pub rs485: bool,
    /// The firmware's tick and calendar stand still while it works or the UART is busy. The
    /// conformance cases need this, since in them commands take no time.
    pub ideal_time: bool,
}

/// The RAM that the firmware has used since power-on, in bytes.
#[derive(Clone, Copy, Debug)]
pub struct Memory {
    /// From the start of the RAM.
    pub statics: usize,
    /// From the initial stack pointer down, interrupts included.
    pub stack: usize,
}

/// A screen that runs one `MCU_Code.bin`.
pub struct Rig {
    cpu: Cpu,
    setup: Setup,
    origin: u32,
    stack_top: u32,
    in_bootloader: bool,
    restarts: u32,
    deepest_stack: usize,
}

impl Rig {
    /// A screen that has just been switched on.
    pub fn new(code: &[u8], setup: Setup) -> Result<Self, Error> {
        let vectors = code.as_chunks().0.first_chunk().ok_or(Error::NotAnImage)?;
        let [stack_top, entry] = vectors.map(u32::from_le_bytes);
        // The reset handler comes right after the vector table.
        let origin = entry & !0xFFF;
        let fits = code.len() <= APPLICATION_END.saturating_sub(origin) as usize
            && (RAM..=MAILBOX).contains(&stack_top);
        if !matches!(origin, 0x0800_8000 | 0x0800_A000) || !fits {
            return Err(Error::NotAnImage);
        }
        let cpu = Cpu::new(code, origin, Self::parts(&setup, origin))?;
        let mut rig = Self {
            cpu,
            setup,
            origin,
            stack_top,
            in_bootloader: false,
            restarts: 0,
            deepest_stack: 0,
        };
        rig.cpu.write_ram(RAM, &junk())?;
        rig.cpu.start()?;
        Ok(rig)
    }

    fn parts(setup: &Setup, origin: u32) -> Soc {
        let mut controller = Controller::new(Part::Lt7689)
            .with_crystal(soc::CONTROLLER_KHZ)
            .with_flash(NorFlash::with_image(&setup.flash));
        controller.set_single_reads(setup.single_reads);
        Soc::new(controller, setup, origin)
    }

    /// The [`Setup`] for the next [`power_cycle`](Self::power_cycle).
    pub fn setup_mut(&mut self) -> &mut Setup {
        &mut self.setup
    }

    /// Starts again from the [`Setup`], flash included.
    pub fn power_cycle(&mut self) -> Result<(), Error> {
        self.deepest_stack = self.memory()?.stack;
        *self.cpu.soc_mut() = Self::parts(&self.setup, self.origin);
        (self.in_bootloader, self.restarts) = (false, 0);
        self.cpu.write_ram(RAM, &junk())?;
        Ok(self.cpu.start()?)
    }

    /// The address at which the firmware is linked.
    pub(crate) fn origin(&self) -> u32 {
        self.origin
    }

    /// The time since power-on.
    pub fn now(&self) -> Duration {
        soc::duration(self.cpu.soc().now)
    }

    /// The time on the firmware's clock, which is behind [`now`](Self::now) with [`Setup::ideal_time`].
    pub fn firmware_time(&self) -> Duration {
        soc::duration(self.cpu.soc().firmware_time())
    }

    /// Lets time pass.
    pub fn run(&mut self, time: Duration) -> Result<(), Error> {
        self.run_until(time, |_| false).map(drop)
    }

    /// Runs until `done`, and says whether that came within `patience`.
    pub fn run_until(
        &mut self,
        patience: Duration,
        done: impl Fn(&Self) -> bool,
    ) -> Result<bool, Error> {
        let deadline = self.cpu.soc().now + soc::cycles(patience);
        while !done(self) {
            if self.cpu.soc().now >= deadline {
                return Ok(false);
            }
            self.step(deadline)?;
        }
        Ok(true)
    }

    fn step(&mut self, deadline: Cycles) -> Result<(), Error> {
        if self.in_bootloader {
            self.cpu.soc_mut().now = deadline;
            return Ok(());
        }
        let held = self.setup.ideal_time && !self.is_idle();
        self.cpu.soc_mut().hold_firmware_time(held);
        self.cpu.step(deadline)?;
        let soc = self.cpu.soc_mut();
        soc.catch_up();
        if soc.resetting {
            soc.reset();
            self.in_bootloader = self.cpu.word(MAILBOX)? == BOOTLOADER_REQUEST;
            self.restarts += 1;
            // The bootloader is a program too, and may use all the RAM below its mailbox.
            self.deepest_stack = self.memory()?.stack;
            self.cpu
                .write_ram(RAM, &junk()[..(MAILBOX - RAM) as usize])?;
            self.cpu.start()?;
        }
        Ok(())
    }

    /// Whether all that was sent has arrived, and the firmware waits for an interrupt.
    pub fn is_idle(&self) -> bool {
        let soc = self.cpu.soc();
        self.in_bootloader
            || (self.cpu.is_waiting() && !soc.nvic.is_waiting() && soc.uart.is_quiet(soc.now))
    }

    /// Whether the firmware has sent something on the UART, and is [idle](Self::is_idle) again.
    pub fn has_answered(&self) -> bool {
        !self.output().is_empty() && self.is_idle()
    }

    /// Whether start-up is over. With a second-generation image it is silent, and only the backlight tells.
    pub fn has_started(&self) -> bool {
        self.has_answered() || (self.is_idle() && self.cpu.soc().controller.backlight() > 0.0)
    }

    /// Whether one of the controller's engines is at work.
    pub fn is_drawing(&self) -> bool {
        let soc = self.cpu.soc();
        soc.drawn_at > soc.now
    }

    /// Puts bytes on the UART, back to back.
    pub fn send(&mut self, bytes: &[u8]) {
        let soc = self.cpu.soc_mut();
        soc.uart.queue(bytes, soc.now);
    }

    /// How many of those bytes are still to arrive.
    pub fn unsent(&self) -> usize {
        self.cpu.soc().uart.incoming.len()
    }

    /// Fixes the host's speed, so that a firmware at another speed gets junk. By default it follows the firmware's.
    pub fn set_host_baud(&mut self, rate: u32) {
        self.cpu.soc_mut().uart.host_baud = Some(rate);
    }

    /// Fixes the host's parity in the same way.
    pub fn set_host_parity(&mut self, parity: Parity) {
        self.cpu.soc_mut().uart.host_parity = Some(parity);
    }

    /// What the firmware has sent on the UART, and has not been taken.
    pub fn output(&self) -> &[u8] {
        &self.cpu.soc().uart.outgoing
    }

    /// Takes the [`output`](Self::output).
    pub fn take_output(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.cpu.soc_mut().uart.outgoing)
    }

    /// Takes the samples that have reached the speaker.
    pub fn take_audio(&mut self) -> Vec<i16> {
        std::mem::take(&mut self.cpu.soc_mut().audio)
    }

    /// Whether a buzzer would sound, on either of the vendor's boards.
    pub fn buzzer_is_on(&self) -> bool {
        self.cpu.soc().buzzer_is_on()
    }

    /// How often the firmware has stopped the core with `WFI`, which no vendor firmware does.
    pub fn sleeps(&self) -> u64 {
        self.cpu.soc().sleeps
    }

    /// Whether the amplifier is enabled.
    pub fn amplifier_is_on(&self) -> bool {
        self.cpu.soc().amplifier_is_on()
    }

    /// Puts a finger on a pixel, or lifts it.
    pub fn set_finger(&mut self, at: Option<(u16, u16)>) {
        self.cpu.soc_mut().set_finger(at);
    }

    /// The graphics controller, with the panel and the flash.
    pub fn controller(&mut self) -> &mut Controller {
        &mut self.cpu.soc_mut().controller
    }

    /// What the firmware has done since power-on that the hardware forbids.
    pub fn faults(&self) -> Vec<String> {
        let soc = self.cpu.soc();
        soc.faults
            .iter()
            .chain(soc.controller.faults().messages())
            .cloned()
            .collect()
    }

    /// Sends the core to an address with nothing at it, as a corrupted pointer would.
    pub fn crash(&mut self) {
        self.cpu.jump(0x3000_0000);
    }

    /// How often the chip has been reset since power-on.
    pub fn restarts(&self) -> u32 {
        self.restarts
    }

    /// Whether the firmware has handed over to the vendor's bootloader, which only a
    /// [`Module`](crate::Module) has.
    pub fn in_bootloader(&self) -> bool {
        self.in_bootloader
    }

    /// Measured by where the junk is still intact. The stack is the deepest of all power cycles.
    pub fn memory(&self) -> Result<Memory, Error> {
        let (ram, junk) = (self.cpu.ram()?, junk());
        let words = ram
            .chunks(4)
            .zip(junk.chunks(4))
            .take((self.stack_top - RAM) as usize / 4);
        let used: Vec<bool> = words.map(|(now, before)| now != before).collect();
        // Start-up writes every static, so the first long gap is the one below the stack.
        let statics = used
            .windows(256)
            .position(|run| !run.contains(&true))
            .unwrap_or(used.len());
        let stack = used[statics..].iter().skip_while(|used| !**used).count();
        Ok(Memory {
            statics: 4 * statics,
            stack: self.deepest_stack.max(4 * stack),
        })
    }

    pub(crate) fn soc_ref(&self) -> &Soc {
        self.cpu.soc()
    }

    pub(crate) fn soc(&mut self) -> &mut Soc {
        self.cpu.soc_mut()
    }
}

fn junk() -> Vec<u8> {
    (1..=RAM_BYTES as u32 / 4)
        .flat_map(|word| word.wrapping_mul(0x9E37_79B1).to_le_bytes())
        .collect()
}
