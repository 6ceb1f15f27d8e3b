//! The Mentor MUSB core as a full-speed device: its registers on one side, and packets on the other.

use std::collections::VecDeque;

use super::Soc;

const PHY_POWER: u32 = 0x4000_402C;
const PHY_CONTROL: u32 = 0x4000_1006;
const PACKET: usize = 64;

/// The device's answer to a token.
pub(crate) enum Handshake {
    /// With the data, for an IN token.
    Ack(Vec<u8>),
    /// A NAK, or no answer at all.
    NotReady,
    Stall,
}

/// Where the core is in a control transfer.
#[derive(Clone, Copy, Default, PartialEq)]
enum Stage {
    #[default]
    Idle,
    /// The data stage of a request that reads, or the status stage if the firmware has ended the data.
    In,
    Out,
}

/// One direction of an endpoint.
#[derive(Default)]
struct Pipe {
    fifo: VecDeque<u8>,
    ready: bool,
    stalled: bool,
    max_packet: [u8; 2],
    fifo_size: u8,
    fifo_address: [u8; 2],
    /// Whether the firmware has got rid of what the bootloader may have left.
    flushed: bool,
    toggle_cleared: bool,
}

impl Pipe {
    /// As a bootloader with packets of 512 bytes might leave it.
    fn left_over() -> Self {
        Self {
            max_packet: 512u16.to_le_bytes(),
            fifo_size: 6,
            fifo_address: [0, 1],
            ..Self::default()
        }
    }

    /// Whether it is clean, and has a FIFO for a whole packet, clear of endpoint 0's.
    fn is_set_up(&self) -> bool {
        usize::from(u16::from_le_bytes(self.max_packet)) == PACKET
            && self.fifo_size >= 3
            && (8..256).contains(&u16::from_le_bytes(self.fifo_address))
            && self.flushed
            && self.toggle_cleared
    }

    fn flush(&mut self) {
        (self.fifo, self.ready, self.flushed) = (VecDeque::new(), false, true);
    }
}

#[derive(Default)]
pub(crate) struct Usb {
    address: u8,
    connected: bool,
    /// The connection that the bootloader may have left has been dropped.
    was_disconnected: bool,
    index: usize,
    /// For IN endpoints with endpoint 0, for OUT endpoints, and for the bus.
    flags: [u8; 3],
    enables: [u8; 3],
    ins: [Pipe; 4],
    outs: [Pipe; 4],
    stage: Stage,
    data_ended: bool,
    stall_sent: bool,
    abandoned: bool,
}

impl Soc {
    pub(super) fn write_usb(&mut self, offset: u8, value: u8) {
        if !(self.regs.has(PHY_POWER, 0x3F00_0000, 1 << 24)
            && self.regs.has(PHY_CONTROL, 0x0EFF, 0x0E00))
        {
            self.fault("USB was used before its PHY was started");
        }
        if let Err(problem) = self.usb.write(offset, value) {
            self.fault(problem);
        }
    }
}

impl Usb {
    pub(super) fn interrupt(&self) -> bool {
        self.flags
            .iter()
            .zip(self.enables)
            .any(|(flags, enables)| flags & enables != 0)
    }

    pub(super) fn read(&mut self, offset: u8) -> u8 {
        let (input, output) = (&self.ins[self.index], &self.outs[self.index]);
        let bits = |flags: &[bool]| {
            flags
                .iter()
                .rev()
                .fold(0, |bits, &flag| bits << 1 | u8::from(flag))
        };
        match offset {
            0x02 => std::mem::take(&mut self.flags[0]),
            0x04 => std::mem::take(&mut self.flags[1]),
            0x0A => std::mem::take(&mut self.flags[2]),
            0x0E => self.index as u8,
            0x12 if self.index == 0 => bits(&[
                output.ready,
                input.ready,
                self.stall_sent,
                false,
                self.abandoned,
            ]),
            0x12 => u8::from(input.ready) | u8::from(input.stalled) << 4,
            0x16 => u8::from(output.ready) | u8::from(output.stalled) << 5,
            0x18 => output.fifo.len() as u8,
            0x20..0x30 => self.outs[usize::from(offset >> 2 & 3)]
                .fifo
                .pop_front()
                .unwrap_or(0xEE),
            _ => 0,
        }
    }

    fn write(&mut self, offset: u8, value: u8) -> Result<(), &'static str> {
        let (input, output) = (&mut self.ins[self.index], &mut self.outs[self.index]);
        match offset {
            0x00 => self.address = value,
            0x01 if value & 0x20 != 0 => {
                return Err("USB asks for high speed, which the datasheet does not promise");
            }
            0x01 if value & 0x40 == 0 => (self.connected, self.was_disconnected) = (false, true),
            0x01 if !self.was_disconnected => {
                return Err("USB was connected without leaving the bootloader's connection first");
            }
            0x01 => self.connected = true,
            0x06 => self.enables[0] = value,
            0x08 => self.enables[1] = value,
            0x0B => self.enables[2] = value,
            0x0E if value > 3 => return Err("no USB endpoint above 3 is known to exist"),
            0x0E => self.index = value.into(),
            0x10 | 0x11 => input.max_packet[usize::from(offset & 1)] = value,
            0x14 | 0x15 => output.max_packet[usize::from(offset & 1)] = value,
            0x62 => input.fifo_size = value,
            0x63 => output.fifo_size = value,
            0x64 | 0x65 => input.fifo_address[usize::from(offset & 1)] = value,
            0x66 | 0x67 => output.fifo_address[usize::from(offset & 1)] = value,
            0x12 if self.index == 0 => self.command_control(value),
            0x12 => {
                (input.ready, input.stalled) = (input.ready || value & 1 != 0, value & 0x10 != 0);
                input.toggle_cleared |= value & 0x40 != 0;
                if value & 0x08 != 0 {
                    input.flush();
                }
            }
            0x16 => {
                (output.ready, output.stalled) =
                    (output.ready && value & 1 != 0, value & 0x20 != 0);
                output.toggle_cleared |= value & 0x80 != 0;
                if value & 0x10 != 0 {
                    output.flush();
                }
            }
            0x20..0x30 => {
                let pipe = &mut self.ins[usize::from(offset >> 2 & 3)];
                if pipe.ready || pipe.fifo.len() == PACKET {
                    return Err("a USB FIFO was written while it is full or being sent");
                }
                pipe.fifo.push_back(value);
            }
            _ => {}
        }
        Ok(())
    }

    fn command_control(&mut self, value: u8) {
        let bit = |bit: u8| value >> bit & 1 != 0;
        self.ins[0].ready |= bit(1);
        self.stall_sent &= bit(2);
        self.data_ended |= bit(3);
        self.ins[0].stalled |= bit(5);
        self.outs[0].ready &= !bit(6);
        self.abandoned &= !bit(7);
    }

    pub(crate) fn bus_reset(&mut self) -> Handshake {
        if !self.connected {
            return Handshake::NotReady;
        }
        *self = Self {
            connected: true,
            was_disconnected: true,
            ins: std::array::from_fn(|_| Pipe::left_over()),
            outs: std::array::from_fn(|_| Pipe::left_over()),
            flags: [0, 0, 0x04],
            enables: [0xFF, 0xFE, self.enables[2]],
            ..Self::default()
        };
        Handshake::Ack(Vec::new())
    }

    pub(crate) fn token_setup(&mut self, address: u8, request: [u8; 8]) -> Handshake {
        if !self.connected || address != self.address {
            return Handshake::NotReady;
        }
        self.abandoned |= self.stage != Stage::Idle;
        self.end_control();
        self.stage = if request[0] & 0x80 != 0 && request[6..] != [0, 0] {
            Stage::In
        } else {
            Stage::Out
        };
        self.deliver(0, &request)
    }

    pub(crate) fn token_in(&mut self, address: u8, endpoint: u8) -> Handshake {
        let pipe = &mut self.ins[usize::from(endpoint & 3)];
        match endpoint {
            _ if !self.connected || address != self.address => Handshake::NotReady,
            0 if pipe.stalled => self.stall_control(),
            0 if self.stage == Stage::Out => self.status_stage(),
            _ if pipe.stalled => Handshake::Stall,
            _ if !pipe.ready || (endpoint > 0 && !pipe.is_set_up()) => Handshake::NotReady,
            _ => {
                pipe.ready = false;
                // The last packet of a request interrupts only after the status stage.
                self.flags[0] |= u8::from(endpoint > 0 || !self.data_ended) << endpoint;
                Handshake::Ack(pipe.fifo.drain(..).collect())
            }
        }
    }

    pub(crate) fn token_out(&mut self, address: u8, endpoint: u8, packet: &[u8]) -> Handshake {
        let pipe = &self.outs[usize::from(endpoint & 3)];
        match endpoint {
            _ if !self.connected || address != self.address => Handshake::NotReady,
            0 if self.ins[0].stalled => self.stall_control(),
            0 if self.stage == Stage::In => self.status_stage(),
            _ if pipe.stalled => Handshake::Stall,
            _ if pipe.ready || (endpoint > 0 && !pipe.is_set_up()) => Handshake::NotReady,
            _ => self.deliver(endpoint, packet),
        }
    }

    fn deliver(&mut self, endpoint: u8, packet: &[u8]) -> Handshake {
        let pipe = &mut self.outs[usize::from(endpoint & 3)];
        (pipe.fifo, pipe.ready) = (packet.iter().copied().collect(), true);
        self.flags[usize::from(endpoint > 0)] |= 1 << endpoint;
        Handshake::Ack(Vec::new())
    }

    fn status_stage(&mut self) -> Handshake {
        if !self.data_ended || self.outs[0].ready {
            return Handshake::NotReady;
        }
        self.end_control();
        Handshake::Ack(Vec::new())
    }

    fn stall_control(&mut self) -> Handshake {
        self.stall_sent = true;
        self.end_control();
        Handshake::Stall
    }

    fn end_control(&mut self) {
        (self.stage, self.data_ended, self.ins[0]) = (Stage::Idle, false, Pipe::default());
        self.flags[0] |= 1;
    }
}
