//! The touch controllers on the I2C bus: FT5x06, GT911, CST3240 and the resistive NS2009.

use embedded_hal::delay::DelayNs;
use embedded_hal::i2c::I2c;
use uarttft_screen::Contact;

use crate::config;
use crate::hal::gpio::Pin;
use crate::hal::time::Delay;

/// A controller, by its address.
#[derive(Clone, Copy)]
enum Chip {
    Ft5x06 = 0x38,
    Gt911 = 0x14,
    Cst3240 = 0x5A,
    Ns2009 = 0x48,
}

pub struct Touch<I> {
    bus: I,
    chip: Option<Chip>,
    range: Option<(u16, u16)>,
    /// The GT911 reports only when it has something new.
    last: Option<Contact>,
}

impl<I: I2c> Touch<I> {
    pub const fn new(bus: I) -> Self {
        Self {
            bus,
            chip: None,
            range: None,
            last: None,
        }
    }

    /// Resets the controller, and finds out which one it is.
    pub fn start(&mut self, reset: Pin, interrupt: Pin) {
        // The level of the interrupt line as the reset ends gives a GT911 its address.
        for (running, line, ms) in [
            (false, false, 20),
            (false, true, 20),
            (true, true, 10),
            (true, false, 60),
        ] {
            reset.drive(running);
            interrupt.drive(line);
            Delay.delay_ms(ms);
        }
        interrupt.float();
        Delay.delay_ms(120);
        let chips = [Chip::Ft5x06, Chip::Gt911, Chip::Cst3240, Chip::Ns2009];
        self.chip = chips
            .into_iter()
            .find(|&chip| self.bus.write(chip as u8, &[]).is_ok());
        if let Some(Chip::Gt911) = self.chip {
            self.range = self.read_gt911_range();
        }
    }

    /// The part number of the controller that was found.
    pub fn name(&self) -> &'static str {
        match self.chip {
            Some(Chip::Ft5x06) => "FT5x06",
            Some(Chip::Gt911) => "GT911",
            Some(Chip::Cst3240) => "CST3240",
            Some(Chip::Ns2009) => "NS2009",
            None => "none",
        }
    }

    /// What the controller counts across and down the panel, if it has said so.
    pub fn range(&self) -> Option<(u16, u16)> {
        self.range
    }

    /// Where the finger is. `pen_down` is a resistive controller's interrupt line.
    pub fn read(&mut self, pen_down: bool) -> Option<Contact> {
        let reading = match self.chip? {
            Chip::Ft5x06 => self.read_ft5x06(),
            Chip::Gt911 => self.read_gt911(),
            Chip::Cst3240 => self.read_cst3240(),
            Chip::Ns2009 if pen_down => self.read_ns2009(),
            Chip::Ns2009 => Ok(None),
        };
        self.last = reading.unwrap_or(None);
        self.last
    }

    fn read_ft5x06(&mut self) -> Result<Option<Contact>, I::Error> {
        const LIFTED: u8 = 1;
        let mut report = [0; 5];
        self.bus
            .write_read(Chip::Ft5x06 as u8, &[0x02], &mut report)?;
        let [count, x_high, x_low, y_high, y_low] = report;
        let (x, y) = (
            u16::from_be_bytes([x_high & 0x0F, x_low]),
            u16::from_be_bytes([y_high & 0x0F, y_low]),
        );
        // Before the first touch, some of these chips read all ones.
        let touched = (1..=10).contains(&(count & 0x0F)) && x_high >> 6 != LIFTED;
        Ok(touched.then_some(Contact::Pixels { x, y }))
    }

    /// The vendor's firmware configures the chip for 1024x600, whatever the panel's size.
    fn read_gt911_range(&mut self) -> Option<(u16, u16)> {
        let mut words = [[0; 2]; 2];
        self.bus
            .write_read(Chip::Gt911 as u8, &[0x81, 0x46], words.as_flattened_mut())
            .ok()?;
        let [width, height] = words.map(u16::from_le_bytes);
        // A chip without a configuration reads all zeros or all ones.
        let is_plausible = |side| (64..=4096).contains(&side);
        (is_plausible(width) && is_plausible(height)).then_some((width, height))
    }

    fn read_gt911(&mut self) -> Result<Option<Contact>, I::Error> {
        let mut report = [0; 6];
        self.bus
            .write_read(Chip::Gt911 as u8, &[0x81, 0x4E], &mut report)?;
        let [status, _, x_low, x_high, y_low, y_high] = report;
        if status & 0x80 == 0 {
            return Ok(self.last);
        }
        self.bus.write(Chip::Gt911 as u8, &[0x81, 0x4E, 0])?;
        let (x, y) = (
            u16::from_le_bytes([x_low, x_high]),
            u16::from_le_bytes([y_low, y_high]),
        );
        Ok((status & 0x0F != 0).then_some(Contact::Pixels { x, y }))
    }

    fn read_cst3240(&mut self) -> Result<Option<Contact>, I::Error> {
        const PRESSED: u16 = 6;
        let mut report = [0; 4];
        self.bus
            .write_read(Chip::Cst3240 as u8, &[0xD0, 0x00], &mut report)?;
        let [state, x_high, y_high, low_nibbles] = report.map(u16::from);
        let x = x_high << 4 | low_nibbles >> 4;
        let y = y_high << 4 | low_nibbles & 0x0F;
        Ok((state & 0x0F == PRESSED).then_some(Contact::Pixels { x, y }))
    }

    fn read_ns2009(&mut self) -> Result<Option<Contact>, I::Error> {
        let mut measure = |command| {
            let mut reading = [0; 2];
            self.bus
                .write_read(Chip::Ns2009 as u8, &[command], &mut reading)
                .map(|()| u16::from_be_bytes(reading) >> 4)
        };
        let [across, down] = config::RESISTIVE_AXES;
        let (x, y) = (measure(across)?, measure(down)?);
        // A finger that lands or lifts gives readings that do not repeat.
        let steady = measure(across)?.abs_diff(x) < 64 && measure(down)?.abs_diff(y) < 64;
        Ok(if steady {
            Some(Contact::Raw { x, y })
        } else {
            self.last
        })
    }
}
