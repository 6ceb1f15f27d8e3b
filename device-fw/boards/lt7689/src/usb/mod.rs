//! USB as a second serial port (CDC-ACM). All of it runs in its interrupt, so drawing never holds it up.

mod musb;

use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use cortex_m::peripheral::NVIC;
use embedded_hal::delay::DelayNs;
use uarttft_screen::Inbox;
use usb_device::bus::UsbBusAllocator;
use usb_device::device::{
    StringDescriptors, UsbDevice, UsbDeviceBuilder, UsbDeviceState, UsbVidPid,
};
use usbd_serial::{CdcAcmClass, USB_CLASS_CDC};

use self::musb::{Musb, PACKET};
use crate::config;
use crate::hal::interrupts::Interrupt;
use crate::hal::time::{self, Delay};
use crate::hal::{idle, reset};
use crate::ring::Ring;

/// How long a host may leave its replies unread before they are dropped.
const PATIENCE_MS: u32 = 100;
/// Long enough for the line to fall, and for a hub to notice.
const DISCONNECT_MS: u32 = 20;

/// What the host has sent.
pub static INBOX: Inbox = Inbox::new();
static OUTBOX: Ring<4096> = Ring::new();
/// A packet may be waiting for room in the inbox.
static HELD_BACK: AtomicBool = AtomicBool::new(false);
/// The host has stopped reading, so it is not waited for until it reads again.
static UNREAD: AtomicBool = AtomicBool::new(false);

/// Joins the bus, and says whether the USB core was there to do so.
pub fn start() -> bool {
    musb::start_phy();
    if !musb::responds() {
        return false;
    }
    // If the bootloader left the port connected, the host would take us for it.
    musb::disconnect();
    Delay.delay_ms(DISCONNECT_MS);
    Interrupt::Usb.enable();
    // The first run of the handler builds the device and connects it.
    NVIC::pend(Interrupt::Usb);
    true
}

/// Leaves the bus, if it was ever joined.
pub fn disconnect() {
    if NVIC::is_enabled(Interrupt::Usb) {
        musb::disconnect();
    }
}

/// Queues bytes for the host.
pub fn send(bytes: &[u8]) {
    let start = time::milliseconds();
    while OUTBOX.room() < bytes.len() && !UNREAD.load(Relaxed) {
        reset::feed_watchdog();
        idle::wait_if(|| true);
        UNREAD.store(
            time::milliseconds().wrapping_sub(start) > PATIENCE_MS,
            Relaxed,
        );
    }
    for &byte in bytes {
        OUTBOX.push(byte.into());
    }
    NVIC::pend(Interrupt::Usb);
}

/// To be called after taking from the inbox.
pub fn resume_receiving() {
    if HELD_BACK.load(Relaxed) && INBOX.room() >= PACKET {
        NVIC::pend(Interrupt::Usb);
    }
}

pub extern "C" fn on_interrupt() {
    static mut PORT: Option<Port> = None;
    let port = &raw mut PORT;
    // SAFETY: only this handler names `PORT`, and a handler never interrupts itself.
    unsafe { &mut *port }.get_or_insert_with(Port::new).serve();
    idle::wake();
}

struct Port {
    device: UsbDevice<'static, Musb>,
    serial: CdcAcmClass<'static, Musb>,
    dtr: bool,
    /// The host has dropped DTR, as closing the port does, and has neither raised it nor sent since.
    is_closed: bool,
}

impl Port {
    fn new() -> Self {
        let bus = cortex_m::singleton!(: UsbBusAllocator<Musb> = UsbBusAllocator::new(Musb::new()));
        let Some(bus) = bus else { reset::restart() };
        let serial = CdcAcmClass::new(bus, PACKET as u16);
        let strings = StringDescriptors::default()
            .product("uarttft screen")
            .serial_number(config::USB_SERIAL_NUMBER);
        let builder = UsbDeviceBuilder::new(bus, UsbVidPid(config::USB_ID.0, config::USB_ID.1))
            .device_class(USB_CLASS_CDC)
            .self_powered(true)
            .strings(&[strings])
            .and_then(|builder| builder.max_packet_size_0(PACKET as u8));
        let Ok(builder) = builder else {
            reset::restart()
        };
        Self {
            device: builder.build(),
            serial,
            dtr: false,
            is_closed: false,
        }
    }

    fn serve(&mut self) {
        // One interrupt can stand for the end of a request and the start of the next.
        for _ in 0..2 {
            self.device.poll(&mut [&mut self.serial]);
        }
        if self.device.state() != UsbDeviceState::Configured {
            while OUTBOX.pop().is_some() {}
            return;
        }
        let (before, dtr) = (
            core::mem::replace(&mut self.dtr, self.serial.dtr()),
            self.dtr,
        );
        self.is_closed = !dtr && (before || self.is_closed);
        // As on a UART, a program does not get what was sent while the port was closed.
        if self.is_closed {
            self.device.bus().drop_unsent();
            while OUTBOX.pop().is_some() {}
        }
        let mut packet = [0; PACKET];
        // A packet that is left in the FIFO makes the host wait, so nothing is ever lost.
        let has_room = INBOX.room() >= PACKET;
        HELD_BACK.store(!has_room, Relaxed);
        if has_room && let Ok(len) = self.serial.read_packet(&mut packet) {
            packet.iter().take(len).for_each(|&byte| INBOX.push(byte));
            self.is_closed = false;
        }
        if self.device.bus().can_send() {
            UNREAD.store(false, Relaxed);
            // A full packet would need an empty one after it.
            let filled = packet[..PACKET - 1]
                .iter_mut()
                .map_while(|byte| OUTBOX.pop().map(|value| *byte = value as u8));
            if let len @ 1..PACKET = filled.count() {
                _ = self.serial.write_packet(&packet[..len]);
            }
        }
    }
}
