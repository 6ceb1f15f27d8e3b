//! USB captures in pcap and pcapng, from USBPcap on Windows and usbmon on Linux.

use std::{collections::HashMap, time::Duration};

use pcap_file::{
    DataLink,
    pcap::{PcapParseError, PcapParser},
    pcapng::{Block, PcapNgParseError, PcapNgParser},
};
use uarttft_protocol::Direction;

use super::{Origin, reader::Output};

const PCAPNG_MAGIC: u32 = 0x0A0D_0D0A;
/// With times in microseconds, and in nanoseconds.
const PCAP_MAGICS: [u32; 2] = [0xA1B2_C3D4, 0xA1B2_3C4D];
/// A record that claims to be longer is damaged, and is not waited for.
const LONGEST_RECORD: usize = 16 << 20;
/// The bit of an endpoint's address that is set if data goes to the host.
const ENDPOINT_IN: u8 = 0x80;

pub(super) fn is_pcap(start: &[u8]) -> bool {
    start.first_chunk().is_some_and(|&magic| {
        [u32::from_le_bytes(magic), u32::from_be_bytes(magic)]
            .iter()
            .any(|magic| *magic == PCAPNG_MAGIC || PCAP_MAGICS.contains(magic))
    })
}

#[derive(Default)]
enum Parser {
    #[default]
    BeforeHeader,
    Pcap(PcapParser),
    PcapNg(PcapNgParser),
    Failed,
}

/// Why a record was not read.
enum Stop {
    Incomplete,
    Damaged,
}

impl From<PcapParseError> for Stop {
    fn from(error: PcapParseError) -> Self {
        match error {
            PcapParseError::IncompleteBuffer(..) => Self::Incomplete,
            _ => Self::Damaged,
        }
    }
}

impl From<PcapNgParseError> for Stop {
    fn from(error: PcapNgParseError) -> Self {
        match error {
            PcapNgParseError::IncompleteBuffer(..) => Self::Incomplete,
            _ => Self::Damaged,
        }
    }
}

#[derive(Default)]
pub(super) struct Pcap {
    parser: Parser,
    /// The start of a record whose rest has not come.
    held: Vec<u8>,
    bus: Bus,
}

impl Pcap {
    pub(super) fn feed(&mut self, part: &[u8], output: &mut Output<'_>) {
        let mut held = std::mem::take(&mut self.held);
        held.extend_from_slice(part);
        let mut rest = &held[..];
        let stop = loop {
            match self.read_record(rest, output) {
                Ok(after) => rest = after,
                Err(stop) => break stop,
            }
        };
        if matches!(stop, Stop::Damaged) || rest.len() > LONGEST_RECORD {
            output.warn("the capture has a damaged record, and what follows it was not read");
            self.parser = Parser::Failed;
        } else {
            held.drain(..held.len() - rest.len());
            self.held = held;
        }
    }

    pub(super) fn finish(&self, output: &mut Output<'_>) {
        if !self.held.is_empty() {
            output.warn("the capture ends in the middle of a record");
        }
    }

    /// Reads the record that `bytes` begin with, and gives what follows it.
    fn read_record<'a>(
        &mut self,
        bytes: &'a [u8],
        output: &mut Output<'_>,
    ) -> Result<&'a [u8], Stop> {
        match &mut self.parser {
            Parser::BeforeHeader if bytes.starts_with(&PCAPNG_MAGIC.to_be_bytes()) => {
                let (rest, parser) = PcapNgParser::new(bytes)?;
                self.parser = Parser::PcapNg(parser);
                Ok(rest)
            }
            Parser::BeforeHeader => {
                let (rest, parser) = PcapParser::new(bytes)?;
                self.parser = Parser::Pcap(parser);
                Ok(rest)
            }
            Parser::Pcap(parser) => {
                let (rest, packet) = parser.next_packet(bytes)?;
                let time = Some(packet.timestamp());
                self.bus
                    .read(parser.header().datalink, packet.data(), time, output);
                Ok(rest)
            }
            Parser::PcapNg(parser) => {
                let (rest, block) = parser.next_block(bytes)?;
                let (interface, data, time) = match block {
                    Block::EnhancedPacket(it) => (it.interface_id, it.data, Some(it.timestamp)),
                    Block::SimplePacket(it) => (0, it.data, None),
                    _ => return Ok(rest),
                };
                let interface = parser.interfaces().get(interface as usize);
                self.bus.read(
                    interface.ok_or(Stop::Damaged)?.linktype,
                    &data,
                    time,
                    output,
                );
                Ok(rest)
            }
            Parser::Failed => Err(Stop::Damaged),
        }
    }
}

/// The data of a bulk or an interrupt transfer. Both capture tools number those kinds alike.
struct Transfer<'a> {
    bus: u16,
    device: u16,
    endpoint: u8,
    data: &'a [u8],
    /// How many bytes there were, which is more than `data` if the tool cut them short.
    length: usize,
}

fn carries_serial_data(kind: u8) -> bool {
    const INTERRUPT: u8 = 1;
    const BULK: u8 = 3;
    matches!(kind, INTERRUPT | BULK)
}

fn u16_at(packet: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_le_bytes(*packet.get(at..)?.first_chunk()?))
}

fn length_at(packet: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*packet.get(at..)?.first_chunk()?) as usize)
}

impl<'a> Transfer<'a> {
    fn of_usbpcap(packet: &'a [u8]) -> Option<Self> {
        let (header, data) = packet.split_at_checked(u16_at(packet, 0)?.into())?;
        carries_serial_data(*header.get(22)?).then_some(Self {
            bus: u16_at(header, 17)?,
            device: u16_at(header, 19)?,
            endpoint: *header.get(21)?,
            length: length_at(header, 23)?,
            data,
        })
    }

    fn of_usbmon(packet: &'a [u8], header_length: usize) -> Option<Self> {
        let (header, data) = packet.split_at_checked(header_length)?;
        carries_serial_data(header[9]).then_some(Self {
            endpoint: header[10],
            device: header[11].into(),
            bus: u16_at(header, 12)?,
            length: length_at(header, 32)?,
            data,
        })
    }
}

#[derive(Default)]
struct Bus {
    /// For each endpoint that has sent to the host, its packet size if it is an FTDI adapter's.
    ftdi_packets: HashMap<u64, Option<usize>>,
}

impl Bus {
    fn read(
        &mut self,
        link: DataLink,
        packet: &[u8],
        time: Option<Duration>,
        output: &mut Output<'_>,
    ) {
        let transfer = match link {
            DataLink::USBPCAP => Transfer::of_usbpcap(packet),
            DataLink::USB_LINUX => Transfer::of_usbmon(packet, 48),
            DataLink::USB_LINUX_MMAPPED => Transfer::of_usbmon(packet, 64),
            _ => return output.warn("packets that are not from USBPcap or usbmon were left out"),
        };
        // Each transfer is recorded as it starts and as it ends, and only one of them has the data.
        let Some(transfer) = transfer.filter(|transfer| !transfer.data.is_empty()) else {
            return;
        };
        if transfer.data.len() < transfer.length {
            output.warn("the capture has cut some packets short; raise its snapshot length");
        }
        let is_to_host = transfer.endpoint & ENDPOINT_IN != 0;
        let channel = u64::from(transfer.bus) << 32
            | u64::from(transfer.device) << 16
            | u64::from(transfer.endpoint);
        let origin = Origin {
            direction: Some(if is_to_host {
                Direction::FromScreen
            } else {
                Direction::FromHost
            }),
            channel: Some(channel),
            may_be_unrelated: true,
        };
        let time = time.map(|time| time.as_secs_f64());
        let detect = || ftdi_packet_size(transfer.data).filter(|_| is_to_host);
        match *self.ftdi_packets.entry(channel).or_insert_with(detect) {
            None => output.emit(transfer.data, origin, time),
            Some(size) => {
                for packet in transfer.data.chunks(size) {
                    output.emit(packet.get(2..).unwrap_or_default(), origin, time);
                }
            }
        }
    }
}

/// An FTDI adapter begins each packet to the host with two bytes of status. The low half of the
/// first tells the packet size, and the second is 60h or 0 on a line without errors.
fn ftdi_packet_size(first_data: &[u8]) -> Option<usize> {
    match *first_data {
        [modem, 0x60 | 0x00, ..] if modem & 0x0F == 1 => Some(64),
        [modem, 0x60 | 0x00, ..] if modem & 0x0F == 2 => Some(512),
        _ => None,
    }
}
