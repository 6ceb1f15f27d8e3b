//! What the link needs to know about a request: which frames answer it, and what may be done with it.

use super::{Config, probe};
use crate::{
    Error, Frame, Guard, Opcode, Protocol, Reply, Status, Unsendable,
    command::{
        self, END_MARK,
        row::{Pace, ReplyForm, Resend},
    },
    reply::command_status,
    slices::before,
    variable::{self, code, register},
};

/// Keeps a deadline within the half of the clock's range in which times can be compared.
const MAX_TIMEOUT_MS: u32 = 1 << 30;
/// The longest replies, for the time that they take on the line: to any command, to a write of
/// variables, and to a flash write or check.
const COMMAND_REPLY: u16 = 64;
const ACKNOWLEDGEMENT: u16 = 8;
const FLASH_RESULT: u16 = 24;
/// How fast a screen checksums its flash at worst, when it reads through the controller.
const CHECKED_BYTES_PER_MS: u32 = 128;

/// How the frame `FF "LEVETOP"` begins.
const ERASE_REQUEST: &[u8; 8] = b"\xAA\xFFLEVETO";

/// A set of kinds of request whose replies may look alike. Kinds may share a bit, which costs
/// at worst a needless probe; the lowest bits belong to the probes alone.
pub(super) type Kinds = u32;

/// All that the link keeps of a request. The frame itself stays with the caller.
#[derive(Clone, Copy, Debug)]
#[repr(C)] // This order of fields saves the Cortex-M example 152 bytes of flash.
pub(super) struct Profile {
    pub(super) protocol: Protocol,
    pub(super) code: u8,
    /// What the reply repeats: the entry, or the four bytes after a variable-protocol command.
    pub(super) tag: Option<u32>,
    pub(super) kind: Kinds,
    pub(super) length: u16,
    /// Tells this frame's echo from other frames.
    digest: u16,
    pub(super) timeout_ms: u32,
    /// It may run twice.
    pub(super) safe: bool,
    /// It shares the line with no other request, because going back and sending a run of requests
    /// again would repeat it or change its meaning, or because events look like its reply.
    pub(super) alone: bool,
    /// Its echo would pass for its reply, as that of `8E 00` does.
    pub(super) mimics_reply: bool,
}

/// How a frame bears on a request.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Verdict {
    Unrelated,
    /// It arrived, and its result will follow.
    Acknowledged,
    /// It arrived damaged, and did not run.
    Damaged,
    Answered(Result<(), Error>),
}

/// A frame from the screen, read once for all the requests that it is held against.
pub(super) struct Incoming<'a, const VARIABLES: bool> {
    pub(super) frame: Frame<'a>,
    result: Option<Result<(), Error>>,
}

impl<'a, const VARIABLES: bool> Incoming<'a, VARIABLES> {
    pub(super) fn new(frame: Frame<'a>) -> Self {
        let result = match frame.protocol().within::<VARIABLES>() {
            Protocol::Command => command_status(frame.body())
                .map(|status| Status::check(status).map_err(Error::Refused)),
            Protocol::Variable => {
                Reply::parse(Protocol::Variable, frame.body()).map(|result| result.map(drop))
            }
        };
        Self { frame, result }
    }

    pub(super) fn protocol(&self) -> Protocol {
        self.frame.protocol().within::<VARIABLES>()
    }

    /// Whether it says that some request arrived damaged, and cannot be a slider's value.
    pub(super) fn is_complaint(&self) -> bool {
        self.result == Some(Err(Error::Refused(Status::BadCrc)))
            && !mimics_events(self.frame.body())
    }

    pub(super) fn kind(&self) -> Kinds {
        kind(self.frame.body().first().copied().unwrap_or_default())
    }
}

/// A slider reports positions 0 to 6 in the very bytes of a reply with that status.
fn mimics_events(body: &[u8]) -> bool {
    matches!(
        body.first().copied().map(Opcode),
        Some(Opcode::SLIDER | Opcode::RING_SLIDER)
    )
}

/// Some firmware answers 85 as 84.
fn canonical(code: u8) -> u8 {
    if code == Opcode::ERASE_PICTURE.0 {
        Opcode::STOP_SLIDESHOW.0
    } else {
        code
    }
}

/// The set that holds only the kind of this opcode or command byte.
pub(super) fn kind(code: u8) -> Kinds {
    let probe = probe::OPCODES.iter().position(|opcode| opcode.0 == code);
    let shared_bits = Kinds::BITS as usize - probe::OPCODES.len();
    1 << probe.unwrap_or(probe::OPCODES.len() + usize::from(canonical(code)) % shared_bits)
}

fn digest(frame: Frame<'_>) -> u16 {
    crate::checksum::xmodem(frame.body())
}

impl Profile {
    pub(super) fn new<const VARIABLES: bool>(
        bytes: &[u8],
        config: &Config,
    ) -> Result<Self, Unsendable> {
        let frame = if VARIABLES {
            Frame::new(bytes, config.framing)
        } else {
            Frame::command(bytes)
        };
        let frame = frame.ok_or(Unsendable::Malformed)?;
        let (&code, parameters) = frame.body().split_first().ok_or(Unsendable::Malformed)?;
        let mut profile = Self {
            protocol: frame.protocol(),
            code,
            tag: None,
            kind: kind(code),
            length: bytes.len() as u16,
            digest: digest(frame),
            timeout_ms: 1000,
            safe: true,
            alone: false,
            mimics_reply: false,
        };
        let reply_length = match frame.protocol().within::<VARIABLES>() {
            Protocol::Command => profile.read_command(bytes, parameters, config)?,
            Protocol::Variable => profile.read_variable(parameters, config)?,
        };
        profile.alone |= !profile.safe;
        profile.mimics_reply = !profile.is_acknowledged(config)
            && profile.judge(&Incoming::<VARIABLES>::new(frame)) != Verdict::Unrelated;
        let travel = config.travel_ms(profile.length + reply_length);
        profile.timeout_ms = config
            .timeout_ms
            .unwrap_or(profile.timeout_ms)
            .min(MAX_TIMEOUT_MS)
            + travel;
        Ok(profile)
    }

    /// Fills in the rest, and gives the length that the reply may have.
    fn read_command(
        &mut self,
        frame: &[u8],
        parameters: &[u8],
        config: &Config,
    ) -> Result<u16, Unsendable> {
        let opcode = Opcode(self.code);
        let rules = opcode.rules();
        if frame.len() > command::MAX_FRAME {
            return Err(Unsendable::TooLong);
        }
        // Our firmware counts the bytes of a fixed-length command, where stock firmware stops at
        // the first end mark.
        let may_hold_end_mark = config.allows(Guard::EndMark) && rules.length.is_some();
        let inside = before(frame, frame.len() - 1);
        if !may_hold_end_mark && inside.array_windows().any(|four| *four == END_MARK) {
            return Err(Unsendable::EndMark);
        }
        if frame.first_chunk() == Some(ERASE_REQUEST) && !config.allows(Guard::EraseCommand) {
            return Err(Unsendable::ErasesFlash);
        }
        self.tag = match (opcode, parameters) {
            // A level above 15 may come back as 15.
            (Opcode::BACKLIGHT, [16..=255, ..]) => None,
            (_, &[entry, ..]) if rules.reply == ReplyForm::Status => Some(entry.into()),
            _ => None,
        };
        self.safe = rules.resend != Resend::Once;
        self.alone = rules.resend != Resend::Safe;
        // A time-out costs a safe command only a resend, so the others are given longer.
        self.timeout_ms = match (rules.pace, self.safe) {
            (Pace::Quick, true) => 400,
            (Pace::Quick, false) | (Pace::Draw, true) => 1000,
            (Pace::Draw, false) => 2000,
            (Pace::Slow, _) => 5000,
            (Pace::User, _) => 120_000,
        };
        Ok(COMMAND_REPLY)
    }

    fn read_variable(&mut self, parameters: &[u8], config: &Config) -> Result<u16, Unsendable> {
        let (first, rest) = parameters
            .split_first_chunk()
            .map_or((0, &[][..]), |(four, rest)| {
                (u32::from_be_bytes(*four), rest)
            });
        if parameters.len() > variable::MAX_FLASH_DATA + 4 {
            return Err(Unsendable::TooLong);
        }
        if self.code == code::WRITE {
            self.read_write(parameters, config)?;
            return Ok(ACKNOWLEDGEMENT);
        }
        if !matches!(
            self.code,
            code::READ | code::FLASH_WRITE..=code::FLASH_CHECK
        ) {
            self.safe = false;
            return Ok(ACKNOWLEDGEMENT);
        }
        self.tag = Some(first);
        self.alone = matches!(self.code, code::READ | code::FLASH_READ);
        self.kind = probe::variable_kind(self.code, first).unwrap_or(self.kind);
        Ok(match (self.code, rest) {
            (code::READ, _) => {
                let most = variable::MAX_READ_WORDS + usize::from(!config.framing.crc);
                if usize::from(first as u16) > most && !config.allows(Guard::LongRead) {
                    return Err(Unsendable::TooLong);
                }
                self.timeout_ms = 500;
                variable::MAX_SHORT_FRAME as u16
            }
            (code::FLASH_READ, _) => variable::MAX_FRAME as u16,
            (code::FLASH_CHECK, &[a, b, c, d]) => {
                self.timeout_ms += u32::from_be_bytes([a, b, c, d]) / CHECKED_BYTES_PER_MS;
                FLASH_RESULT
            }
            // A write may have to erase a block first.
            _ => {
                self.timeout_ms = 2000;
                FLASH_RESULT
            }
        })
    }

    fn read_write(&mut self, parameters: &[u8], config: &Config) -> Result<(), Unsendable> {
        let (address, words) = match *parameters {
            [high, low, ref data @ ..] => (u16::from_be_bytes([high, low]), data.len() as u16 / 2),
            // A write without an address hangs a stock screen too, so it is refused in the same way.
            _ => (register::CURVE_APPEND, 0),
        };
        let appends = address & 0xF000 == register::CURVE_APPEND;
        let names_no_channel = address as u8 == 0;
        if appends && names_no_channel && !config.allows(Guard::EmptyCurve) {
            return Err(Unsendable::HangsScreen);
        }
        let covers = |offset: &u16| {
            config
                .register_base
                .wrapping_add(*offset)
                .wrapping_sub(address)
                < words
        };
        // Writing these does something, where writing others only sets a value.
        let actions = [
            register::SOUND,
            register::CALIBRATE,
            register::VIRTUAL_KEY,
            register::BOOTLOADER,
        ];
        self.safe = !appends && !actions.iter().any(covers);
        self.alone = !config.framing.acknowledges();
        Ok(())
    }

    pub(super) fn is(&self, opcode: Opcode) -> bool {
        self.code == opcode.0 && self.protocol == Protocol::Command
    }

    /// Whether an acknowledgement comes before its result.
    pub(super) fn is_acknowledged(&self, config: &Config) -> bool {
        self.protocol == Protocol::Variable && config.framing.acknowledges()
    }

    /// Whether nothing will come back for it, even if all goes well.
    pub(super) fn is_unanswered(&self, config: &Config) -> bool {
        self.protocol == Protocol::Variable && self.tag.is_none() && !config.framing.acknowledges()
    }

    pub(super) fn is_echoed_by(&self, frame: Frame<'_>) -> bool {
        frame.bytes().len() == self.length.into() && digest(frame) == self.digest
    }

    /// Whether a frame from the screen is about this request, and what it says.
    pub(super) fn judge<const VARIABLES: bool>(
        &self,
        incoming: &Incoming<'_, VARIABLES>,
    ) -> Verdict {
        let body = incoming.frame.body();
        let (Some(result), [code, rest @ ..]) = (incoming.result, body) else {
            return Verdict::Unrelated;
        };
        if incoming.protocol() != self.protocol || canonical(*code) != canonical(self.code) {
            return Verdict::Unrelated;
        }
        let damaged = result == Err(Error::Refused(Status::BadCrc));
        let fits = match (incoming.protocol(), self.tag, rest) {
            (_, None, _) => true,
            (Protocol::Variable, _, [variable::ACK]) => return Verdict::Acknowledged,
            (Protocol::Variable, tag, _) => {
                damaged || rest.first_chunk().copied().map(u32::from_be_bytes) == tag
            }
            (Protocol::Command, Some(tag), &[entry, status]) => {
                // Some firmware zeroes the entry when it refuses. But `9A 00` with any status other
                // than 01 is the power-on frame.
                let is_power_on = self.is(Opcode::MACRO) && status != 1;
                let is_zeroed_refusal = entry == 0 && status != Status::DONE && !is_power_on;
                // In a damaged request, the entry may be what was damaged.
                let may_have_other_entry = (is_zeroed_refusal || damaged) && !mimics_events(body);
                u32::from(entry) == tag || may_have_other_entry
            }
            _ => false,
        };
        match (fits, damaged) {
            (false, _) => Verdict::Unrelated,
            (true, true) => Verdict::Damaged,
            (true, false) => Verdict::Answered(result),
        }
    }
}
