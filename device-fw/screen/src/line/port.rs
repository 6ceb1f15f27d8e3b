//! One port's bytes, on their way to becoming frames.

use uarttft_protocol::{Decoded, Decoder, Direction, variable};

use super::{
    outbox::{Outbox, UART},
    rtu::{self, Framer},
};
use crate::features::{self, FLASH_PIECE, WithVariables};

/// The silence after which a cut-off frame gives way to a good one: this long, and at least four bytes.
const IDLE_MS: u32 = 20;
const IDLE_MILLIBITS: u32 = 4 * 10 * 1000;
/// Twice this is the longest that a good frame waits behind a broken one on a busy line.
const OVERDUE_MS: u32 = 45;
/// The longest short frame, in bits on the line, times 1000.
const SHORT_FRAME_MILLIBITS: u32 = variable::MAX_SHORT_FRAME as u32 * 10 * 1000;

const LONGEST_FRAME: usize = variable::MAX_FRAME - variable::MAX_FLASH_DATA + FLASH_PIECE;

/// Whoever acts on the frames. Each is answered before the next is decoded, since it may change the framing.
pub(crate) trait Receiver {
    fn outbox(&mut self) -> &mut Outbox;

    /// Takes a frame of either of the vendor's protocols, which may be damaged.
    fn frame(&mut self, port: usize, found: Decoded<'_>);

    /// Takes a Modbus frame without its CRC. It is stale if the line has moved on since.
    fn modbus(&mut self, body: &[u8], is_stale: bool);
}

pub(crate) struct Port {
    decoder: Decoder<LONGEST_FRAME>,
    /// Bytes came since the last poll.
    heard: bool,
    /// When bytes last came, until the decoder has been told of the silence.
    last_heard: Option<u32>,
    last_overdue: u32,
    /// Bytes decoded since some were dropped.
    since_gap: usize,
    modbus: WithVariables<Framer>,
    /// Listens for a flash command in the default framing, while the image asks for another.
    loader: WithVariables<Decoder<16>>,
}

const fn decoder<const N: usize>() -> Decoder<N> {
    Decoder::new(Direction::FromHost, Some(variable::Framing::DEFAULT))
}

impl Port {
    pub(crate) const fn new() -> Self {
        Self {
            decoder: decoder(),
            heard: false,
            last_heard: None,
            last_overdue: 0,
            since_gap: usize::MAX,
            modbus: [const { Framer::new() }; _],
            loader: [const { decoder() }; _],
        }
    }

    /// Bytes are missing here.
    pub(crate) fn note_gap(&mut self) {
        self.since_gap = 0;
    }

    /// Whether bytes have come that no [`poll`](Self::poll) has seen yet.
    pub(crate) fn has_heard(&self) -> bool {
        self.heard
    }

    pub(crate) fn receive(&mut self, receiver: &mut impl Receiver, index: usize, bytes: &[u8]) {
        self.heard |= !bytes.is_empty();
        let has_unit = index == UART && receiver.outbox().modbus_unit().is_some();
        let framer = self.modbus.first_mut().filter(|_| has_unit);
        let too_long = framer.and_then(|framer| framer.collect(bytes));
        if !has_unit || !receiver.outbox().is_modbus_line() {
            self.decode(receiver, index, bytes);
        } else if let Some(held) = too_long {
            self.pass_on(receiver, &held);
            self.pass_on(receiver, bytes);
        }
    }

    /// Acts on the silence, or the lack of it. Returns the milliseconds until that is next needed.
    pub(crate) fn poll(&mut self, receiver: &mut impl Receiver, index: usize, now: u32) -> u32 {
        if features::VARIABLES && index == UART {
            receiver.outbox().echo.note_time(now);
        }
        if core::mem::take(&mut self.heard) && self.last_heard.replace(now).is_none() {
            self.last_overdue = now;
        }
        let Some(silence) = self.last_heard.map(|then| now.wrapping_sub(then)) else {
            return u32::MAX;
        };
        let baud_rate = receiver.outbox().baud_rate.max(1);
        if let Some(framer) = self.modbus.first_mut().filter(|it| it.is_collecting()) {
            let gap = rtu::gap_ms(baud_rate);
            if silence < gap {
                return gap - silence;
            }
            let held = framer.take();
            // On a line that is not Modbus yet, the decoder has had these bytes. They count again only if
            // they are addressed to us.
            let is_decoded = !receiver.outbox().is_modbus_line();
            let unit = receiver.outbox().modbus_unit();
            let is_ours = held.first().copied() == unit;
            let mut rest = held.as_slice();
            while let Some((body, later)) =
                rtu::split_frame(rest).filter(|_| is_ours || !is_decoded)
            {
                if !receiver
                    .outbox()
                    .echo
                    .is_own(body, now.wrapping_sub(silence), baud_rate)
                {
                    receiver.modbus(body, !later.is_empty());
                }
                rest = later;
            }
            if !is_decoded {
                self.pass_on(receiver, rest);
            }
        }

        let idle = IDLE_MS.max(IDLE_MILLIBITS / baud_rate);
        if silence >= idle {
            self.decoder.idle();
            self.decode(receiver, index, &[]);
            self.last_heard = None;
            return u32::MAX;
        }
        let overdue = OVERDUE_MS.max(SHORT_FRAME_MILLIBITS / baud_rate);
        if now.wrapping_sub(self.last_overdue) >= overdue {
            self.last_overdue = now;
            self.decoder.overdue();
            self.decode(receiver, index, &[]);
        }
        idle - silence
    }

    /// On a Modbus line, what does not start as one of our frames is a damaged one of somebody else's.
    fn pass_on(&mut self, receiver: &mut impl Receiver, bytes: &[u8]) {
        let starts = [
            uarttft_protocol::command::START,
            variable::Framing::DEFAULT.header[0],
            receiver.outbox().framing().header[0],
        ];
        if !self.decoder.is_empty() || bytes.first().is_some_and(|first| starts.contains(first)) {
            self.decode(receiver, UART, bytes);
        }
    }

    /// Lets an image be loaded by a host that does not know the framing that the old one set. If it has
    /// passed a frame on, it returns the bytes after it.
    fn listen_for_loader<'a>(
        &mut self,
        receiver: &mut impl Receiver,
        index: usize,
        mut bytes: &'a [u8],
    ) -> Option<&'a [u8]> {
        let loader = self.loader.first_mut()?;
        let (own, usual) = (receiver.outbox().framing(), variable::Framing::DEFAULT);
        while (own.header, own.crc) != (usual.header, usual.crc)
            && let Some(found) = loader.decode(&mut bytes)
        {
            if let Decoded::Frame(frame) = found
                && let [variable::code::FLASH_READ | variable::code::FLASH_CHECK, ..] = frame.body()
            {
                receiver.outbox().expect_loader();
                receiver.frame(index, found);
                // It holds the same bytes, misread.
                self.decoder = decoder();
                return Some(bytes);
            }
        }
        None
    }

    fn decode(&mut self, receiver: &mut impl Receiver, index: usize, bytes: &[u8]) {
        let mut bytes = self
            .listen_for_loader(receiver, index, bytes)
            .unwrap_or(bytes);
        loop {
            let before = bytes.len();
            self.decoder.set_framing(Some(receiver.outbox().framing()));
            let found = self.decoder.decode(&mut bytes);
            self.since_gap = self.since_gap.saturating_add(before - bytes.len());
            match found {
                None => return,
                // Its two ends may belong to different frames, however good its CRC.
                Some(Decoded::Frame(frame) | Decoded::Damaged(frame))
                    if frame.bytes().len() > self.since_gap => {}
                // What is left of a dropped frame.
                Some(Decoded::Damaged(_)) if self.since_gap <= variable::MAX_SHORT_FRAME => {}
                Some(found) => receiver.frame(index, found),
            }
        }
    }
}
