//! `usb-device` on the Mentor MUSB core, at full speed.
//!
//! The `musb` crate does not serve: its `usb-device` driver cannot size FIFOs, which this core needs.

use core::sync::atomic::{AtomicU8, AtomicU16, Ordering::Relaxed};

use embedded_hal::delay::DelayNs;
use usb_device::bus::{PollResult, UsbBus};
use usb_device::endpoint::{EndpointAddress, EndpointType};
use usb_device::{Result, UsbDirection, UsbError};

use crate::hal::register::{Register, registers};
use crate::hal::time::Delay;

/// The largest packet of every endpoint.
pub const PACKET: usize = 64;

registers! {
    PHY_POWER: u32 = 0x4000_402C;
    PHY_CONTROL: u16 = 0x4000_1006;

    ADDRESS: u8 = 0x4004_C000;
    POWER: u8 = 0x4004_C001;
    SENT_FLAGS: u8 = 0x4004_C002;
    RECEIVED_FLAGS: u8 = 0x4004_C004;
    SENT_ENABLES: u8 = 0x4004_C006;
    RECEIVED_ENABLES: u8 = 0x4004_C008;
    BUS_FLAGS: u8 = 0x4004_C00A;
    BUS_ENABLES: u8 = 0x4004_C00B;
    /// Chooses the endpoint that the registers below belong to.
    INDEX: u8 = 0x4004_C00E;
    IN_MAX_PACKET: u8 = 0x4004_C010;
    IN_MAX_PACKET_HIGH: u8 = 0x4004_C011;
    /// Also the one control register of endpoint 0.
    IN_CONTROL: u8 = 0x4004_C012;
    IN_MODE: u8 = 0x4004_C013;
    OUT_MAX_PACKET: u8 = 0x4004_C014;
    OUT_MAX_PACKET_HIGH: u8 = 0x4004_C015;
    OUT_CONTROL: u8 = 0x4004_C016;
    OUT_MODE: u8 = 0x4004_C017;
    OUT_COUNT: u8 = 0x4004_C018;
    IN_FIFO_SIZE: u8 = 0x4004_C062;
    OUT_FIFO_SIZE: u8 = 0x4004_C063;
    IN_FIFO_ADDRESS: u8 = 0x4004_C064;
    IN_FIFO_ADDRESS_HIGH: u8 = 0x4004_C065;
    OUT_FIFO_ADDRESS: u8 = 0x4004_C066;
    OUT_FIFO_ADDRESS_HIGH: u8 = 0x4004_C067;
    FIFO_0: u8 = 0x4004_C020;
    FIFO_1: u8 = 0x4004_C024;
    FIFO_2: u8 = 0x4004_C028;
    FIFO_3: u8 = 0x4004_C02C;
}

const FIFOS: [Register<u8>; 4] = [FIFO_0, FIFO_1, FIFO_2, FIFO_3];
/// The endpoints and directions are those of the vendor's firmware, which are known to exist.
const BULK_IN: u8 = 1;
const BULK_OUT: u8 = 2;
const INTERRUPT_IN: u8 = 3;

const CONNECT: u8 = 1 << 6;
const BUS_RESET: u8 = 1 << 2;
/// On the other endpoints: a packet is in the FIFO.
const READY: u8 = 1 << 0;
const FLUSH_IN: u8 = 1 << 3;
const FLUSH_OUT: u8 = 1 << 4;
const CLEAR_IN_TOGGLE: u8 = 1 << 6;
const CLEAR_OUT_TOGGLE: u8 = 1 << 7;

/// The bits of endpoint 0's control register.
mod control {
    pub const RECEIVED: u8 = 1 << 0;
    pub const SEND: u8 = 1 << 1;
    pub const STALL_SENT: u8 = 1 << 2;
    pub const DATA_END: u8 = 1 << 3;
    pub const ABANDONED: u8 = 1 << 4;
    pub const STALL: u8 = 1 << 5;
    pub const CLEAR_RECEIVED: u8 = 1 << 6;
    pub const CLEAR_ABANDONED: u8 = 1 << 7;
}

/// Where a control transfer is. The core tracks this too, but does not tell.
mod stage {
    pub const IDLE: u8 = 0;
    pub const SENDING: u8 = 1;
    pub const RECEIVING: u8 = 2;
    /// The last packet stays unacknowledged until the request is accepted or refused.
    pub const DECIDING: u8 = 3;
    /// The core does the status stage by itself, and then interrupts.
    pub const FINISHING: u8 = 4;
}

pub fn start_phy() {
    PHY_POWER.set(1 << 24);
    Delay.delay_ms(11);
    PHY_CONTROL.clear(0xFF);
    Delay.delay_ms(1);
    PHY_POWER.clear(1 << 27);
    for (bit, ms) in [(26, 10), (29, 1), (28, 1), (25, 1)] {
        PHY_POWER.clear(1 << bit);
        Delay.delay_ms(ms);
    }
    // No pin senses VBUS.
    PHY_CONTROL.set(0x0E00);
}

/// Whether the core is there and clocked, so that a register keeps what is written to it.
pub fn responds() -> bool {
    [BULK_IN, BULK_OUT].into_iter().all(|index| {
        INDEX.write(index);
        INDEX.read() == index
    })
}

/// Leaves the bus, so that the host forgets us.
pub fn disconnect() {
    POWER.write(0);
}

/// Its fields are atomic only because `UsbBus` must be `Sync`.
pub struct Musb {
    stage: AtomicU8,
    /// The bytes that the host still allows in the data stage.
    remaining: AtomicU16,
}

impl Musb {
    pub const fn new() -> Self {
        Self {
            stage: AtomicU8::new(stage::IDLE),
            remaining: AtomicU16::new(0),
        }
    }

    /// Whether the bulk endpoint can take a packet.
    pub fn can_send(&self) -> bool {
        INDEX.write(BULK_IN);
        IN_CONTROL.read() & READY == 0
    }

    /// Takes back the packet that waits on the bulk endpoint, if there is one.
    pub fn drop_unsent(&self) {
        if !self.can_send() {
            IN_CONTROL.write(FLUSH_IN);
        }
    }

    fn advance(&self, command: u8, stage: u8) {
        if stage == stage::FINISHING {
            // An old flag would pass for the end of the status stage.
            SENT_FLAGS.read();
        }
        IN_CONTROL.write(command);
        self.stage.store(stage, Relaxed);
    }

    /// Counts a packet of the data stage, and says whether it is the last.
    fn is_last(&self, len: usize) -> bool {
        let remaining = self.remaining.load(Relaxed).saturating_sub(len as u16);
        self.remaining.store(remaining, Relaxed);
        remaining == 0 || len < PACKET
    }

    fn control_packet_read(&self, packet: &[u8]) {
        let next = match (self.stage.load(Relaxed), packet) {
            (stage::IDLE, &[.., 0, 0]) => stage::DECIDING,
            (stage::IDLE, &[kind, .., low, high]) => {
                self.remaining
                    .store(u16::from_le_bytes([low, high]), Relaxed);
                if kind & 0x80 != 0 {
                    stage::SENDING
                } else {
                    stage::RECEIVING
                }
            }
            _ if self.is_last(packet.len()) => stage::DECIDING,
            _ => stage::RECEIVING,
        };
        self.advance(
            if next == stage::DECIDING {
                0
            } else {
                control::CLEAR_RECEIVED
            },
            next,
        );
    }
}

/// Chooses an endpoint, and gives its FIFO and the control register for its direction.
fn select(endpoint: EndpointAddress) -> Result<(Register<u8>, Register<u8>)> {
    let fifo = *FIFOS
        .get(endpoint.index())
        .ok_or(UsbError::InvalidEndpoint)?;
    INDEX.write(endpoint.index() as u8);
    Ok((
        fifo,
        if endpoint.is_in() || endpoint.index() == 0 {
            IN_CONTROL
        } else {
            OUT_CONTROL
        },
    ))
}

/// The stall bit of an endpoint other than 0. Two places above it is the bit that resets the data toggle.
fn stall_bit(endpoint: EndpointAddress) -> u8 {
    if endpoint.is_in() { 1 << 4 } else { 1 << 5 }
}

impl UsbBus for Musb {
    fn alloc_ep(
        &mut self,
        direction: UsbDirection,
        _: Option<EndpointAddress>,
        kind: EndpointType,
        _: u16,
        _: u8,
    ) -> Result<EndpointAddress> {
        let index = match (kind, direction) {
            (EndpointType::Control, _) => 0,
            (EndpointType::Bulk, UsbDirection::In) => BULK_IN,
            (EndpointType::Bulk, UsbDirection::Out) => BULK_OUT,
            (EndpointType::Interrupt, UsbDirection::In) => INTERRUPT_IN,
            _ => return Err(UsbError::Unsupported),
        };
        Ok(EndpointAddress::from_parts(index.into(), direction))
    }

    fn enable(&mut self) {
        BUS_ENABLES.write(BUS_RESET);
        POWER.write(CONNECT);
    }

    fn reset(&self) {
        // Sizes are 8 << n bytes and addresses count 8 bytes. Endpoint 0 has the first 64.
        const SIZE: u8 = 3;
        const UNITS: u8 = PACKET as u8 / 8;
        const TRANSMIT: u8 = 1 << 5;
        // Every byte is written, since the bootloader may have set up larger packets.
        for index in [BULK_IN, INTERRUPT_IN] {
            INDEX.write(index);
            IN_FIFO_SIZE.write(SIZE);
            IN_FIFO_ADDRESS.write(index * UNITS);
            IN_FIFO_ADDRESS_HIGH.write(0);
            IN_MAX_PACKET.write(PACKET as u8);
            IN_MAX_PACKET_HIGH.write(0);
            IN_MODE.write(TRANSMIT);
            IN_CONTROL.write(FLUSH_IN | CLEAR_IN_TOGGLE);
        }
        INDEX.write(BULK_OUT);
        OUT_FIFO_SIZE.write(SIZE);
        OUT_FIFO_ADDRESS.write(BULK_OUT * UNITS);
        OUT_FIFO_ADDRESS_HIGH.write(0);
        OUT_MAX_PACKET.write(PACKET as u8);
        OUT_MAX_PACKET_HIGH.write(0);
        OUT_MODE.write(0);
        OUT_CONTROL.write(FLUSH_OUT | CLEAR_OUT_TOGGLE);
        SENT_ENABLES.write(1 | 1 << BULK_IN);
        RECEIVED_ENABLES.write(1 << BULK_OUT);
        BUS_ENABLES.write(BUS_RESET);
        ADDRESS.write(0);
        self.stage.store(stage::IDLE, Relaxed);
    }

    fn set_device_address(&self, address: u8) {
        ADDRESS.write(address);
    }

    fn write(&self, endpoint: EndpointAddress, packet: &[u8]) -> Result<usize> {
        let (fifo, register) = select(endpoint)?;
        let load = || packet.iter().for_each(|&byte| fifo.write(byte));
        match (endpoint.index(), self.stage.load(Relaxed)) {
            (0, stage::DECIDING) => self.advance(
                control::CLEAR_RECEIVED | control::DATA_END,
                stage::FINISHING,
            ),
            (0, stage::SENDING) => {
                load();
                if self.is_last(packet.len()) {
                    self.advance(control::SEND | control::DATA_END, stage::FINISHING);
                } else {
                    self.advance(control::SEND, stage::SENDING);
                }
            }
            // An empty packet after the host has had all that it asked for.
            (0, _) => {}
            _ if register.read() & READY != 0 => return Err(UsbError::WouldBlock),
            _ => {
                load();
                register.set(READY);
            }
        }
        Ok(packet.len())
    }

    fn read(&self, endpoint: EndpointAddress, buffer: &mut [u8]) -> Result<usize> {
        let (fifo, register) = select(endpoint)?;
        if register.read() & READY == 0 {
            return Err(UsbError::WouldBlock);
        }
        // `usb-device` refuses an unwanted packet only if reading it into nothing succeeds.
        let len = buffer.len().min(OUT_COUNT.read().into());
        buffer[..len].fill_with(|| fifo.read());
        if endpoint.index() == 0 {
            self.control_packet_read(&buffer[..len])
        } else {
            register.clear(READY)
        }
        Ok(len)
    }

    fn set_stalled(&self, endpoint: EndpointAddress, stalled: bool) {
        let Ok((_, register)) = select(endpoint) else {
            return;
        };
        if endpoint.index() != 0 {
            register.write(if stalled {
                stall_bit(endpoint)
            } else {
                stall_bit(endpoint) << 2
            });
        } else if stalled && self.stage.load(Relaxed) != stage::IDLE {
            self.advance(control::CLEAR_RECEIVED | control::STALL, stage::IDLE);
        }
    }

    fn is_stalled(&self, endpoint: EndpointAddress) -> bool {
        endpoint.index() != 0
            && select(endpoint)
                .is_ok_and(|(_, register)| register.read() & stall_bit(endpoint) != 0)
    }

    // The screen has its own supply and keeps running.
    fn suspend(&self) {}

    fn resume(&self) {}

    /// Reports only endpoint 0. The others are tried after every interrupt.
    fn poll(&self) -> PollResult {
        // Reading the flags clears them.
        let (bus, interrupted, _) = (
            BUS_FLAGS.read(),
            SENT_FLAGS.read() & 1 != 0,
            RECEIVED_FLAGS.read(),
        );
        if bus & BUS_RESET != 0 {
            return PollResult::Reset;
        }
        INDEX.write(0);
        let state = IN_CONTROL.read();
        if state & (control::ABANDONED | control::STALL_SENT) != 0 {
            self.advance(
                if state & control::ABANDONED != 0 {
                    control::CLEAR_ABANDONED
                } else {
                    0
                },
                stage::IDLE,
            );
        }
        let received = state & control::RECEIVED != 0;
        let (ep_setup, ep_out, ep_in_complete) = match self.stage.load(Relaxed) {
            stage::IDLE if received => (1, 0, 0),
            stage::RECEIVING if received => (0, 1, 0),
            stage::SENDING if state & control::SEND == 0 => (0, 0, 1),
            stage::FINISHING if interrupted && state & control::SEND == 0 => {
                self.stage.store(stage::IDLE, Relaxed);
                (0, 0, 1)
            }
            _ => return PollResult::None,
        };
        PollResult::Data {
            ep_out,
            ep_in_complete,
            ep_setup,
        }
    }
}
