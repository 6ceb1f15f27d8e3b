//! A host on the rig's USB port, which sends the requests that an operating system would.

use std::time::Duration;

use crate::soc::{Handshake, Usb};
use crate::{Error, Rig};

/// Between two tries of a packet that the device is not ready for.
const RETRY: Duration = Duration::from_micros(20);
/// The shortest of the limits that USB 2.0, section 9.2.6, puts on a request.
const PATIENCE: Duration = Duration::from_millis(50);
const PACKET: usize = 64;

/// Why a transfer failed.
#[derive(Debug)]
pub enum UsbError {
    /// The device refused the request.
    Stall,
    /// The device is not there, or stayed busy.
    Timeout,
    /// The descriptors are not those of a serial port.
    NotSerial,
    /// The rig stopped.
    Rig(Error),
}

/// An enumerated CDC-ACM device.
pub struct UsbHost<'a> {
    /// The screen.
    pub rig: &'a mut Rig,
    address: u8,
    bulk_in: u8,
    bulk_out: u8,
}

impl<'a> UsbHost<'a> {
    /// Resets, addresses and configures the device, and opens its serial port.
    pub fn enumerate(rig: &'a mut Rig) -> Result<Self, UsbError> {
        let mut host = Self {
            rig,
            address: 0,
            bulk_in: 0,
            bulk_out: 0,
        };
        host.reset()?;
        // Windows takes one packet of the device descriptor, and resets again.
        host.setup([0x80, 6, 0, 1, 0, 0, 64, 0])?;
        host.retry(|usb, address| usb.token_in(address, 0))?;
        host.reset()?;
        host.control_out([0x00, 5, 42, 0, 0, 0], &[])?;
        host.address = 42;
        host.wait(Duration::from_millis(2))?;

        let header = host.descriptor(2, 0, 9)?;
        let total = header.get(2).ok_or(UsbError::NotSerial)?;
        let configuration = host.descriptor(2, 0, (*total).into())?;
        let (mut rest, mut is_acm) = (&configuration[..], false);
        while let Some((descriptor, after)) = rest
            .first()
            .and_then(|&len| rest.split_at_checked(len.max(1).into()))
        {
            match *descriptor {
                [_, 4, _, _, _, 2, 2, ..] => is_acm = true,
                [_, 5, endpoint @ 0x81..=0x8F, 2, ..] => host.bulk_in = endpoint & 0x0F,
                [_, 5, endpoint, 2, ..] => host.bulk_out = endpoint,
                _ => {}
            }
            rest = after;
        }
        if !is_acm || host.bulk_in == 0 || host.bulk_out == 0 {
            return Err(UsbError::NotSerial);
        }
        host.control_out([0x00, 9, 1, 0, 0, 0], &[])?;
        // The line coding, 115200 8N1, and then DTR and RTS.
        host.control_out([0x21, 0x20, 0, 0, 0, 0], &[0x00, 0xC2, 0x01, 0x00, 0, 0, 8])?;
        host.set_open(true)?;
        Ok(host)
    }

    /// Raises or drops DTR and RTS, as opening and closing the port does.
    pub fn set_open(&mut self, open: bool) -> Result<(), UsbError> {
        self.control_out([0x21, 0x22, 3 * u8::from(open), 0, 0, 0], &[])
    }

    /// Up to `len` bytes of a descriptor. Strings are asked for in US English.
    pub fn descriptor(&mut self, kind: u8, index: u8, len: u16) -> Result<Vec<u8>, UsbError> {
        let ([low, high], language) = (
            len.to_le_bytes(),
            if kind == 3 && index > 0 {
                [9, 4]
            } else {
                [0, 0]
            },
        );
        self.setup([0x80, 6, index, kind, language[0], language[1], low, high])?;
        let mut bytes = Vec::new();
        loop {
            let packet = self.retry(|usb, address| usb.token_in(address, 0))?;
            bytes.extend(&packet);
            if packet.len() < PACKET || bytes.len() >= len.into() {
                break;
            }
        }
        self.retry(|usb, address| usb.token_out(address, 0, &[]))?;
        Ok(bytes)
    }

    /// Writes to the serial port.
    pub fn write(&mut self, bytes: &[u8]) -> Result<(), UsbError> {
        let endpoint = self.bulk_out;
        bytes.chunks(PACKET).try_for_each(|packet| {
            self.retry(|usb, address| usb.token_out(address, endpoint, packet))
                .map(drop)
        })
    }

    /// Reads from the serial port until it falls silent.
    pub fn read(&mut self) -> Result<Vec<u8>, UsbError> {
        let (endpoint, mut bytes) = (self.bulk_in, Vec::new());
        loop {
            match self.retry(|usb, address| usb.token_in(address, endpoint)) {
                Err(UsbError::Timeout) => return Ok(bytes),
                packet => bytes.extend(packet?),
            }
        }
    }

    fn control_out(&mut self, [a, b, c, d, e, f]: [u8; 6], data: &[u8]) -> Result<(), UsbError> {
        self.setup([a, b, c, d, e, f, data.len() as u8, 0])?;
        if !data.is_empty() {
            self.retry(|usb, address| usb.token_out(address, 0, data))?;
        }
        self.retry(|usb, address| usb.token_in(address, 0))
            .map(drop)
    }

    /// It follows the last transfer with no pause, which is the hardest case for the device.
    fn setup(&mut self, request: [u8; 8]) -> Result<(), UsbError> {
        self.retry(|usb, address| usb.token_setup(address, request))
            .map(drop)
    }

    fn reset(&mut self) -> Result<(), UsbError> {
        self.retry(|usb, _| usb.bus_reset())?;
        self.wait(Duration::from_millis(10))
    }

    fn retry(&mut self, token: impl Fn(&mut Usb, u8) -> Handshake) -> Result<Vec<u8>, UsbError> {
        let deadline = self.rig.now() + PATIENCE;
        while self.rig.now() < deadline {
            let handshake = token(&mut self.rig.soc().usb, self.address);
            self.rig.soc().catch_up();
            match handshake {
                Handshake::Ack(bytes) => return Ok(bytes),
                Handshake::Stall => return Err(UsbError::Stall),
                Handshake::NotReady => self.wait(RETRY)?,
            }
        }
        Err(UsbError::Timeout)
    }

    fn wait(&mut self, time: Duration) -> Result<(), UsbError> {
        self.rig.run(time).map_err(UsbError::Rig)
    }
}
