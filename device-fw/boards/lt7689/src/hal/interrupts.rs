//! The vector table and the interrupt controller.

use cortex_m::interrupt::InterruptNumber;
use cortex_m::peripheral::NVIC;

use super::{dac, reset, time, uart};

#[derive(Clone, Copy)]
pub enum Interrupt {
    Tick = 3,
    Sample = 4,
    #[cfg(feature = "usb")]
    Usb = 24,
    Uart = 32,
}

// SAFETY: each variant is the number of a different interrupt.
unsafe impl InterruptNumber for Interrupt {
    fn number(self) -> u16 {
        self as u16
    }
}

#[unsafe(link_section = ".vector_table.interrupts")]
#[unsafe(no_mangle)]
static __INTERRUPTS: [extern "C" fn(); 64] = {
    let mut table = [unexpected as extern "C" fn(); 64];
    table[Interrupt::Tick as usize] = time::on_interrupt;
    table[Interrupt::Sample as usize] = dac::on_interrupt;
    table[Interrupt::Uart as usize] = uart::on_interrupt;
    #[cfg(feature = "usb")]
    {
        table[Interrupt::Usb as usize] = crate::usb::on_interrupt;
    }
    table
};

extern "C" fn unexpected() {
    reset::restart()
}

#[cortex_m_rt::exception]
unsafe fn DefaultHandler(_: i16) -> ! {
    reset::restart()
}

#[cortex_m_rt::exception(trampoline = false)]
unsafe fn HardFault() -> ! {
    reset::restart()
}

/// Points the core at our table, with every source off, whatever the bootloader left on.
pub fn take_over() {
    /// The register's key, and the vendor's choice: the top two bits of a priority pre-empt.
    const PRIORITY_GROUPING: u32 = 0x05FA_0500;
    unsafe extern "C" {
        static __vector_table: u32;
    }
    // SAFETY: interrupts are still masked, and nothing else uses these peripherals yet.
    unsafe {
        let core = cortex_m::Peripherals::steal();
        core.SYST.csr.write(0);
        for word in 0..2 {
            core.NVIC.icer[word].write(!0);
            core.NVIC.icpr[word].write(!0);
        }
        core.SCB.vtor.write(&raw const __vector_table as u32);
        core.SCB.aircr.write(PRIORITY_GROUPING);
        // Clears SLEEPDEEP and SLEEPONEXIT.
        core.SCB.scr.write(0);
    }
    cortex_m::peripheral::SCB::clear_pendst();
}

/// Lets the enabled interrupts through.
pub fn unmask() {
    // SAFETY: this is not called within a critical section.
    unsafe { cortex_m::interrupt::enable() }
}

impl Interrupt {
    pub fn enable(self) {
        // The UART holds one byte, so nothing may keep it waiting.
        let priority = if matches!(self, Self::Uart) {
            0x00
        } else {
            0x40
        };
        // SAFETY: handlers share only atomics with the main loop, so no masking is relied on.
        unsafe {
            cortex_m::Peripherals::steal()
                .NVIC
                .set_priority(self, priority);
            NVIC::unmask(self);
        }
    }
}
