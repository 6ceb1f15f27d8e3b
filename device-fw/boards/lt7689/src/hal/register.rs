//! Memory-mapped registers, each with the one width at which it may be accessed.

use core::ops::{BitAnd, BitOr, Not};

/// Tens of milliseconds: far longer than any flag takes, and far shorter than the watchdog.
const MAX_POLLS: u32 = 500_000;

/// A flag did not come.
#[derive(Debug)]
pub struct Stalled;

#[derive(Clone, Copy)]
pub struct Register<T>(*mut T);

// `read`, `write`, `modify` and `wait` are on the path of every byte to the controller, which takes
// 0.4 microseconds. A build for size would add a call to each.
impl<T: Copy + PartialEq + BitAnd<Output = T> + BitOr<Output = T> + Not<Output = T>> Register<T> {
    /// # Safety
    /// `address` is that of a register of this width, through which no memory that Rust uses can change.
    pub const unsafe fn at(address: usize) -> Self {
        Self(address as *mut T)
    }

    #[inline(always)]
    pub fn read(self) -> T {
        // SAFETY: as promised to `at`.
        unsafe { self.0.read_volatile() }
    }

    #[inline(always)]
    pub fn write(self, value: T) {
        // SAFETY: as promised to `at`.
        unsafe { self.0.write_volatile(value) }
    }

    /// Gives the bits in `mask` the values in `bits`. Not atomic: a register has one owner at a time.
    #[inline(always)]
    pub fn modify(self, mask: T, bits: T) {
        self.write(self.read() & !mask | bits);
    }

    pub fn set(self, bits: T) {
        self.write(self.read() | bits);
    }

    pub fn clear(self, bits: T) {
        self.write(self.read() & !bits);
    }

    /// Polls until the bits in `mask` equal `bits`.
    #[inline(always)]
    pub fn wait(self, mask: T, bits: T) -> Result<(), Stalled> {
        let mut polls = MAX_POLLS;
        while self.read() & mask != bits {
            polls = polls.checked_sub(1).ok_or(Stalled)?;
        }
        Ok(())
    }
}

/// Declares registers as `NAME: width = address;`.
macro_rules! registers {
    ($($(#[$doc:meta])* $name:ident: $width:ty = $address:expr;)*) => {$(
        $(#[$doc])*
        // SAFETY: the address is a peripheral's, and the firmware starts no DMA.
        const $name: $crate::hal::register::Register<$width> = unsafe { $crate::hal::register::Register::at($address) };
    )*};
}
pub(crate) use registers;
