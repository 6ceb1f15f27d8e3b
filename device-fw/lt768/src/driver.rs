//! The driver's state, and register access that leaves out what the chip already holds.

use crate::geometry::MAX_COORDINATE;
use crate::memory::Columns;
use crate::reg::{self, Port, status};
use crate::{
    Bus, Chip, Clocks, Color, Depth, Error, FlashSetup, Ink, Limit, Point, Rect, Size, Spot,
    Surface,
};

/// The slowest operation, a DMA of the largest panel at 24 bits, takes about 0.6 s.
const ENGINE_TIMEOUT_MS: u32 = 1000;
/// What an empty FIFO of the memory port takes at every depth: 16 pixels of three bytes.
pub(crate) const FIFO_BYTES: usize = 48;

/// A controller on a bus.
///
/// Each call returns when the chip has finished, but for [`write_pixels`](Self::write_pixels).
/// After [`Error::Bus`], [`Error::NotResponding`] or [`Error::Timeout`], call [`init`](Self::init) again.
#[derive(Debug)]
pub struct Lt768<B> {
    pub(crate) bus: B,
    pub(crate) chip: Chip,
    pub(crate) flash: FlashSetup,
    /// Where shapes and text go. Other operations borrow its registers, so it is applied on use.
    pub(crate) canvas: (Surface, Rect),
    /// The first half of a word that a wide bus has yet to send.
    pub(crate) half_word: Option<u8>,
    /// The memory port's FIFO may still hold pixels, and must drain before another register is chosen.
    pub(crate) draining: bool,
    /// Only while pixels are turned clockwise.
    pub(crate) columns: Option<Columns>,
    /// What the PLLs were last set to.
    pub(crate) clocks: Option<Clocks>,
    selected: Option<u8>,
    shadow: [Shadow; 256],
}

/// What was last written to a register.
#[derive(Clone, Copy, Debug)]
struct Shadow {
    value: u8,
    /// The chip is sure to hold it still.
    is_current: bool,
}

impl Shadow {
    const UNKNOWN: Self = Self {
        value: 0,
        is_current: false,
    };
}

impl<B> Lt768<B> {
    /// Takes the bus, and sends nothing yet.
    pub const fn new(bus: B, chip: Chip) -> Self {
        Self {
            bus,
            chip,
            flash: FlashSetup::new(),
            canvas: (
                Surface::new(0, 0, Depth::Bpp16),
                Rect::new(Point::ZERO, Size::new(0, 0)),
            ),
            half_word: None,
            draining: false,
            columns: None,
            clocks: None,
            selected: None,
            shadow: [Shadow::UNKNOWN; 256],
        }
    }

    /// The chip that this drives.
    pub const fn chip(&self) -> Chip {
        self.chip
    }

    /// The bus. If you use it to reach the chip, call [`forget`](Self::forget) afterwards.
    pub fn bus_mut(&mut self) -> &mut B {
        &mut self.bus
    }

    /// Gives the bus back.
    pub fn release(self) -> B {
        self.bus
    }

    /// Makes the driver write each register again when it next needs it, with the settings that it has.
    pub fn forget(&mut self) {
        self.selected = None;
        for shadow in &mut self.shadow {
            shadow.is_current = false;
        }
    }

    /// Drops the settings too, as a reset does.
    pub(crate) fn start_afresh(&mut self) {
        self.forget();
        (self.half_word, self.draining, self.columns) = (None, false, None);
        self.shadow.fill(Shadow::UNKNOWN);
    }

    /// The value last written to `register`, or 0.
    pub(crate) fn shadow(&self, register: u8) -> u8 {
        self.shadow[usize::from(register)].value
    }

    // In a build for size this would be a call, which doubles the cost of an unchanged register.
    #[inline(always)]
    fn holds(&self, register: u8, value: u8) -> bool {
        let shadow = &self.shadow[usize::from(register)];
        shadow.value == value && shadow.is_current
    }

    /// Refuses an area that the registers cannot describe, or that would run past the RAM.
    pub(crate) fn check(&self, Spot { surface, point }: Spot, size: Size) -> Result<(), Error> {
        let (end, stride) = (Rect::new(point, size).end(), u32::from(surface.stride));
        if (surface.address | stride) % 4 != 0 {
            return Err(Error::Misaligned);
        }
        if !self.chip.has_depth(surface.depth) {
            return Err(Limit::Depth.into());
        }
        if (end.x | end.y | surface.stride) > MAX_COORDINATE {
            return Err(Error::OutOfRange);
        }
        let pixels = u32::from(end.y.saturating_sub(1)) * stride + u32::from(end.x);
        if surface
            .address
            .saturating_add(pixels * surface.depth.bytes())
            > self.chip.ram_bytes()
        {
            return Err(Error::OutOfRange);
        }
        Ok(())
    }
}

impl<B: Bus> Lt768<B> {
    /// Whether the chip answers and is still initialised, which a reset undoes. It costs one cycle.
    pub fn is_alive(&mut self) -> bool {
        self.bus.status().is_ok_and(is_running)
    }

    pub(crate) fn select(&mut self, register: u8) -> Result<(), Error> {
        if self.selected == Some(register) {
            return Ok(());
        }
        self.finish_write()?;
        self.selected = None;
        self.bus.select(register)?;
        self.selected = Some(register);
        Ok(())
    }

    pub(crate) fn read(&mut self, register: u8) -> Result<u8, Error> {
        let mut value = [0];
        self.select(register)?;
        self.bus.read(&mut value)?;
        Ok(value[0])
    }

    /// Writes even if the value is unchanged: for registers that act, latch, or change by themselves.
    pub(crate) fn write(&mut self, register: u8, value: u8) -> Result<(), Error> {
        self.shadow[usize::from(register)].is_current = false;
        if self.selected == Some(register) {
            self.bus.write(&[value])?;
        } else {
            if self.draining {
                self.finish_write()?;
            }
            self.selected = None;
            self.bus.write_register(register, value)?;
            self.selected = Some(register);
        }
        self.shadow[usize::from(register)] = Shadow {
            value,
            is_current: true,
        };
        Ok(())
    }

    /// [`write`](Self::write) for the low `len` bytes of `value`, from the lowest.
    pub(crate) fn write_wide(&mut self, first: u8, len: u8, value: u32) -> Result<(), Error> {
        (0..len).try_for_each(|i| self.write(first + i, (value >> (8 * i)) as u8))
    }

    /// Makes `register` hold `value`.
    pub(crate) fn set(&mut self, register: u8, value: u8) -> Result<(), Error> {
        if self.holds(register, value) {
            Ok(())
        } else {
            self.write(register, value)
        }
    }

    /// [`set`](Self::set) for the low `len` bytes of `value`.
    pub(crate) fn set_wide(&mut self, first: u8, len: u8, mut value: u32) -> Result<(), Error> {
        // Most bytes are unchanged, so this loop is the driver's busiest, and calls nothing for them.
        for register in first..first + len {
            if !self.holds(register, value as u8) {
                self.write(register, value as u8)?;
            }
            value >>= 8;
        }
        Ok(())
    }

    /// [`set`](Self::set) for consecutive registers.
    pub(crate) fn set_all(&mut self, first: u8, values: &[u8]) -> Result<(), Error> {
        values
            .iter()
            .zip(first..=u8::MAX)
            .try_for_each(|(&value, register)| self.set(register, value))
    }

    /// For 20h to 29h, which take a value when its top byte is written: all of it goes, or nothing.
    pub(crate) fn set_latched(&mut self, first: u8, len: u8, value: u32) -> Result<(), Error> {
        if (0..len).all(|i| self.holds(first + i, (value >> (8 * i)) as u8)) {
            return Ok(());
        }
        self.write_wide(first, len, value)
    }

    /// Sets the bits in `mask` to `bits`, and keeps the others as they were last written.
    pub(crate) fn set_bits(&mut self, register: u8, mask: u8, bits: u8) -> Result<(), Error> {
        self.set(register, self.shadow(register) & !mask | bits)
    }

    pub(crate) fn set_flag(&mut self, register: u8, flag: u8, on: bool) -> Result<(), Error> {
        self.set_bits(register, flag, if on { flag } else { 0 })
    }

    pub(crate) fn set_point(&mut self, first: u8, point: Point) -> Result<(), Error> {
        self.set_wide(first, 4, point.bits())
    }

    pub(crate) fn set_size(&mut self, first: u8, size: Size) -> Result<(), Error> {
        self.set_wide(first, 4, size.bits())
    }

    pub(crate) fn set_color(&mut self, first: u8, color: Color) -> Result<(), Error> {
        self.set_wide(first, 3, color.0)
    }

    pub(crate) fn set_ink(&mut self, ink: Ink) -> Result<(), Error> {
        self.set_color(reg::FOREGROUND, ink.foreground)?;
        // The two must differ even when the background is not drawn (note under D5h).
        let held = Color::rgb(
            self.shadow(reg::BACKGROUND),
            self.shadow(reg::BACKGROUND + 1),
            self.shadow(reg::BACKGROUND + 2),
        );
        let alike = held.to_rgb332() == ink.foreground.to_rgb332();
        self.set_color(
            reg::BACKGROUND,
            ink.background
                .unwrap_or(Color(held.0 ^ u32::from(alike) << 7)),
        )
    }

    /// Points the memory port at `port`, a byte to a cycle.
    pub(crate) fn set_port(&mut self, port: Port) -> Result<(), Error> {
        if B::WIDE {
            self.set_flag(reg::CHIP_CONFIG, 0x01, false)?;
        }
        self.set_bits(reg::INPUT, 0x07, port as u8)
    }

    /// Polls until the status bits in `mask` equal `wanted`.
    pub(crate) fn wait(&mut self, mask: u8, wanted: u8) -> Result<(), Error> {
        for _ in 0..self.bus.polls_per_ms().saturating_mul(ENGINE_TIMEOUT_MS) {
            let status = self.bus.status()?;
            if !is_running(status) {
                return Err(Error::NotResponding);
            }
            if status & mask == wanted {
                return Ok(());
            }
        }
        Err(Error::Timeout)
    }

    pub(crate) fn wait_idle(&mut self) -> Result<(), Error> {
        self.wait(
            status::BUSY | status::WRITE_FIFO_EMPTY,
            status::WRITE_FIFO_EMPTY,
        )
    }

    /// Starts an engine and waits for it.
    pub(crate) fn run(&mut self, register: u8, command: u8) -> Result<(), Error> {
        self.write(register, command)?;
        self.wait_idle()
    }

    /// Sends `bytes` to an engine behind the memory port, never more than its FIFO holds.
    pub(crate) fn feed(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.select(reg::MEMORY_PORT)?;
        // It is sure to hold 16 pixels, and the engine may count each byte as one.
        for (index, burst) in bytes.chunks(16).enumerate() {
            if index > 0 {
                self.wait(status::WRITE_FIFO_EMPTY, status::WRITE_FIFO_EMPTY)?;
            }
            self.bus.write(burst)?;
        }
        self.wait_idle()
    }
}

/// False for a chip that was reset or sleeps, and for a bus that is stuck at either level.
fn is_running(status: u8) -> bool {
    status & (status::RAM_READY | status::INHIBITED) == status::RAM_READY
}
