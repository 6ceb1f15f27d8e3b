//! A program that the chip runs from its flash after a reset, with no host (LT7680 datasheet, 10.1).

use crate::bus::Interface;
use crate::init::PLL_FLAG;
use crate::reg::{self, status};
use crate::{Bus, Chip, Config, Error, FlashSetup, Limit, Lt768, Point};

const SIGNATURE: [u8; 8] = [0x61, 0x72, 0x77, 0x63, 0x77, 0x62, 0x78, 0x67];

mod instruction {
    pub(super) const EXIT: u8 = 0x00;
    pub(super) const SELECT: u8 = 0x11;
    /// Reads the chosen register until it holds the operand.
    pub(super) const WAIT_FOR: u8 = 0x12;
    pub(super) const WRITE: u8 = 0x13;
    pub(super) const NOTHING: u8 = 0xAA;
}

/// A picture that the chip shows by itself at power-on, while the host is still starting.
///
/// Store the [`program`](Self::program) at address 0 of the flash, and pull the pin PWM0 up with 10 kΩ.
/// [`Lt768::reset`] waits for the program to end, and [`Lt768::init`] then turns the display off.
///
/// ```
/// use lt768::{Chip, Config, Panel, PowerOnDisplay, Size};
///
/// let config = Config::new(10_000, Panel::new(Size::new(800, 480)));
/// let mut buffer = [0; PowerOnDisplay::MAX_BYTES];
/// // The picture, 800 x 480 pixels of RGB565, is in the flash at 1000h.
/// let program = PowerOnDisplay::new(config, 0x1000).program(Chip::Lt7680A, &mut buffer)?;
/// assert_eq!(program[..2], [0x61, 0x72]);
/// # Ok::<(), lt768::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PowerOnDisplay {
    /// The clocks and the panel.
    pub config: Config,
    /// The flash address of a picture that fills the panel, at the configuration's depth.
    pub picture: u32,
    /// The flash that holds both the program and the picture. Its addresses must have three bytes.
    pub flash: FlashSetup,
    /// The duty and period for [`Lt768::set_backlight`], or `None` to leave PWM1 alone.
    pub backlight: Option<(u16, u16)>,
}

impl PowerOnDisplay {
    /// No program is longer than this.
    pub const MAX_BYTES: usize = 512;

    /// Shows the picture at this flash address, with the backlight full on.
    pub const fn new(config: Config, picture: u32) -> Self {
        Self {
            config,
            picture,
            flash: FlashSetup::new(),
            backlight: Some((800, 800)),
        }
    }

    /// Writes the program for `chip` into `buffer`, and gives the part that it fills.
    ///
    /// The LT7381 has no flash, and no source describes the LT758x's program, so both are refused.
    pub fn program<'a>(&self, chip: Chip, buffer: &'a mut [u8]) -> Result<&'a [u8], Error> {
        if !chip.has_flash_port() || chip.is_lt758x() {
            return Err(Limit::FlashPort.into());
        }
        if self.flash.four_byte_addresses || self.picture >= 1 << 24 {
            return Err(Error::OutOfRange);
        }
        let (clocks, timing) = self.config.plan(chip)?;
        // The ordinary driver does the work, on a bus that notes each cycle as an instruction.
        let mut lcd = Lt768::new(Recorder { buffer, len: 0 }, chip);
        lcd.flash = self.flash;
        lcd.bus.push(&SIGNATURE)?;

        // The waits are those of the datasheet's example.
        lcd.start_plls(&clocks)?;
        let flash_port_on = PLL_FLAG | reg::FLASH_PORT_ON;
        lcd.write(reg::CHIP_CONFIG, flash_port_on)?;
        lcd.bus.wait_for(flash_port_on)?;
        lcd.start_ram(clocks.memory_khz)?;
        lcd.bus.wait_for(0x01)?;
        lcd.start_panel(&self.config, &timing)?;

        let (page, size) = (self.config.first_page(), self.config.panel.size);
        lcd.load(self.picture, size.width, page.at(Point::ZERO), size)?;
        lcd.bus.wait_for(0x00)?;
        lcd.set_display(true)?;
        if let Some((duty, period)) = self.backlight {
            lcd.set_backlight(duty, period)?;
        }
        lcd.bus.push(&[instruction::EXIT])?;
        let Recorder { buffer, len } = lcd.release();
        buffer.get(..len).ok_or(Error::Length)
    }
}

struct Recorder<'a> {
    buffer: &'a mut [u8],
    len: usize,
}

impl Recorder<'_> {
    fn push(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let room = self.buffer.get_mut(self.len..self.len + bytes.len());
        room.ok_or(Error::Length)?.copy_from_slice(bytes);
        self.len += bytes.len();
        Ok(())
    }

    /// Waits until the register that was last written reads `value`.
    fn wait_for(&mut self, value: u8) -> Result<(), Error> {
        self.push(&[instruction::NOTHING; 4])?;
        self.push(&[instruction::WAIT_FOR, value])
    }
}

impl Bus for Recorder<'_> {
    fn interface(&self) -> Interface {
        Interface::Spi
    }

    fn polls_per_ms(&self) -> u32 {
        1
    }

    fn select(&mut self, register: u8) -> Result<(), Error> {
        self.push(&[instruction::SELECT, register])
    }

    fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        bytes
            .iter()
            .try_for_each(|&byte| self.push(&[instruction::WRITE, byte]))
    }

    fn read(&mut self, _: &mut [u8]) -> Result<(), Error> {
        Err(Error::Bus)
    }

    /// Always idle: the program waits on registers, since its status instruction cannot mask bits.
    fn status(&mut self) -> Result<u8, Error> {
        Ok(status::WRITE_FIFO_EMPTY | status::RAM_READY)
    }
}
