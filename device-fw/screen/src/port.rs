//! One port's bytes, on their way to becoming frames.

use uarttft_protocol::{Decoded, Decoder, Direction, Protocol, variable};

use crate::{
    Board,
    fault::{Fault, Result},
    firmware::Firmware,
};

/// The silence after which a cut-off frame gives way to a good one: this long, and at least four bytes.
const IDLE_MS: u32 = 20;
const IDLE_MILLIBITS: u32 = 4 * 10 * 1000;
/// Twice this is the longest that a good frame waits behind a broken one on a busy line.
const OVERDUE_MS: u32 = 45;
/// The longest short frame, in bits on the line, times 1000.
const SHORT_FRAME_MILLIBITS: u32 = variable::MAX_SHORT_FRAME as u32 * 10 * 1000;

const LONGEST_FRAME: usize = variable::MAX_FRAME - variable::MAX_FLASH_DATA + crate::FLASH_PIECE;

pub(crate) struct Port {
    decoder: Decoder<LONGEST_FRAME>,
    /// Bytes came since the last poll.
    heard: bool,
    /// When bytes last came, until the decoder has been told of the silence.
    last_heard: Option<u32>,
    last_overdue: u32,
    /// Bytes decoded since some were dropped.
    since_gap: usize,
    #[cfg(feature = "variables")]
    modbus: crate::variables::ModbusFramer,
    /// Listens for a flash command in the default framing, while the image asks for another.
    #[cfg(feature = "variables")]
    loader: Decoder<16>,
}

impl Port {
    pub(crate) const fn new() -> Self {
        Self {
            decoder: Decoder::new(Direction::FromHost, Some(variable::Framing::DEFAULT)),
            heard: false,
            last_heard: None,
            last_overdue: 0,
            since_gap: usize::MAX,
            #[cfg(feature = "variables")]
            modbus: crate::variables::ModbusFramer::new(),
            #[cfg(feature = "variables")]
            loader: Decoder::new(Direction::FromHost, Some(variable::Framing::DEFAULT)),
        }
    }

    /// Bytes are missing here.
    pub(crate) fn note_gap(&mut self) {
        self.since_gap = 0;
    }

    pub(crate) fn receive<B: Board>(
        &mut self,
        firmware: &mut Firmware<B>,
        index: usize,
        bytes: &[u8],
    ) {
        self.heard |= !bytes.is_empty();
        #[cfg(feature = "variables")]
        if firmware.pages.modbus_unit().is_some() && index == 0 {
            if let Some(held) = self.modbus.collect(bytes) {
                self.pass_on(firmware, &held);
                self.pass_on(firmware, bytes);
            }
            return;
        }
        self.decode(firmware, index, bytes);
    }

    /// Acts on the silence, or the lack of it. Returns the milliseconds until that is next needed.
    pub(crate) fn poll<B: Board>(
        &mut self,
        firmware: &mut Firmware<B>,
        index: usize,
        now: u32,
    ) -> u32 {
        if core::mem::take(&mut self.heard) && self.last_heard.replace(now).is_none() {
            self.last_overdue = now;
        }
        let Some(silence) = self.last_heard.map(|then| now.wrapping_sub(then)) else {
            return u32::MAX;
        };
        let baud_rate = firmware.startup.baud_rate;
        #[cfg(feature = "variables")]
        if self.modbus.is_collecting() {
            let gap = crate::variables::modbus_gap_ms(baud_rate);
            if silence < gap {
                return gap - silence;
            }
            let held = self.modbus.take();
            let rest = firmware.answer_modbus(&held);
            self.pass_on(firmware, rest);
        }

        let idle = IDLE_MS.max(IDLE_MILLIBITS / baud_rate.max(1));
        if silence >= idle {
            self.decoder.idle();
            self.decode(firmware, index, &[]);
            self.last_heard = None;
            return u32::MAX;
        }
        if now.wrapping_sub(self.last_overdue)
            >= OVERDUE_MS.max(SHORT_FRAME_MILLIBITS / baud_rate.max(1))
        {
            self.last_overdue = now;
            self.decoder.overdue();
            self.decode(firmware, index, &[]);
        }
        idle - silence
    }

    /// On a Modbus line, what does not start as one of our frames is a damaged one of somebody else's.
    #[cfg(feature = "variables")]
    fn pass_on<B: Board>(&mut self, firmware: &mut Firmware<B>, bytes: &[u8]) {
        let starts = [
            uarttft_protocol::command::START,
            variable::Framing::DEFAULT.header[0],
            firmware.framing().header[0],
        ];
        if !self.decoder.is_empty() || bytes.first().is_some_and(|first| starts.contains(first)) {
            self.decode(firmware, 0, bytes);
        }
    }

    /// Lets an image be loaded by a host that does not know the framing that the old one set. True if
    /// it has answered a frame.
    #[cfg(feature = "variables")]
    fn listen_for_loader<B: Board>(
        &mut self,
        firmware: &mut Firmware<B>,
        index: usize,
        bytes: &mut &[u8],
    ) -> bool {
        let (own, usual) = (firmware.framing(), variable::Framing::DEFAULT);
        while (own.header, own.crc) != (usual.header, usual.crc)
            && let Some(found) = self.loader.decode(bytes)
        {
            if let Decoded::Frame(frame) = found
                && let [variable::code::FLASH_READ | variable::code::FLASH_CHECK, ..] = frame.body()
            {
                firmware.pages.expect_loader();
                let result = firmware.answer(index, found);
                firmware.recover_from(result);
                // It holds the same bytes, misread.
                self.decoder = Decoder::new(Direction::FromHost, Some(usual));
                return true;
            }
        }
        false
    }

    fn decode<B: Board>(&mut self, firmware: &mut Firmware<B>, index: usize, mut bytes: &[u8]) {
        #[cfg(feature = "variables")]
        {
            let mut rest = bytes;
            if self.listen_for_loader(firmware, index, &mut rest) {
                bytes = rest;
            }
        }
        loop {
            let before = bytes.len();
            self.decoder.set_framing(Some(firmware.framing()));
            let found = self.decoder.decode(&mut bytes);
            self.since_gap = self.since_gap.saturating_add(before - bytes.len());
            match found {
                None => return,
                // Its two ends may belong to different frames, however good its CRC.
                Some(Decoded::Frame(frame) | Decoded::Damaged(frame))
                    if frame.bytes().len() > self.since_gap => {}
                // What is left of a dropped frame.
                Some(Decoded::Damaged(_)) if self.since_gap <= variable::MAX_SHORT_FRAME => {}
                Some(found) => {
                    let result = firmware.answer(index, found);
                    firmware.recover_from(result);
                }
            }
        }
    }
}

impl<B: Board> Firmware<B> {
    fn answer(&mut self, port: usize, found: Decoded<'_>) -> Result {
        match found {
            Decoded::Frame(frame) => {
                self.port = port;
                #[cfg(feature = "variables")]
                self.pages.note_host(crate::variables::Host::Framed);
                match frame.protocol() {
                    Protocol::Command => self.answer_command(frame),
                    Protocol::Variable => self.answer_request(frame.body()),
                }
            }
            Decoded::Damaged(frame) => {
                // Noise must not take the events away from the port that has a host.
                let speaker = core::mem::replace(&mut self.port, port);
                match (frame.protocol(), frame.bytes(), frame.body()) {
                    (Protocol::Command, &[_, opcode, nn, ..], _) => {
                        self.send_status(opcode, nn, Err(Fault::BadCrc));
                    }
                    (_, _, &[command, ..]) => self.acknowledge(command, variable::NAK),
                    _ => {}
                }
                self.port = speaker;
                Ok(())
            }
            Decoded::Skipped(_) => Ok(()),
        }
    }
}
