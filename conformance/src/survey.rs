//! Finds out what a screen has, whatever its flash holds.

use std::{fmt, io};

use uarttft_protocol::Opcode;

use crate::{
    Error, Target, project,
    run::{NO_SUCH_COMMAND, PATIENCE, POWER_ON, Session},
    wire::{self, Framing},
};

/// What a screen speaks, and what it holds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Identity {
    pub(crate) commands: bool,
    pub(crate) variables: bool,
    pub(crate) has_suite_image: bool,
}

impl Identity {
    /// What a folder of cases takes for granted.
    pub(crate) const COMPLETE: Self = Self {
        commands: true,
        variables: true,
        has_suite_image: true,
    };

    pub(crate) fn of(target: &mut dyn Target) -> io::Result<Self> {
        let mut session = Session::start(target)?;
        let version = session.ask(&[Opcode::VERSION.0])?;
        session.target.send(&wire::READ_PAGE)?;
        let variables = session
            .next_frame(PATIENCE)?
            .is_some_and(|frame| frame.framing != Framing::Command);
        let has_suite_image = version.as_deref().is_some_and(project::is_signed);
        Ok(Self {
            commands: version.is_some(),
            variables,
            has_suite_image,
        })
    }

    /// The protocol that `bytes` use and the screen lacks, if any.
    pub(crate) fn lacks(self, bytes: &[u8]) -> Option<&'static str> {
        let has = |mark: &[u8]| bytes.windows(mark.len()).any(|window| window == mark);
        let commands = (!self.commands && has(&wire::END)).then_some("the command protocol");
        commands.or((!self.variables && has(&wire::HEADER)).then_some("the variable protocol"))
    }
}

/// What a screen made of one opcode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Support {
    /// It ran.
    Works,
    /// It is built in, but was refused with this status: most often the project has no entry for it.
    Refused(u8),
    /// It is not built in.
    Missing,
    /// There was no reply.
    Silent,
    /// It waits for a finger and then writes the flash, so it was not sent.
    NotTried,
}

impl Support {
    /// Whether the firmware has the opcode, if that is known.
    pub fn is_built_in(self) -> Option<bool> {
        (self != Self::NotTried).then_some(matches!(self, Self::Works | Self::Refused(_)))
    }
}

impl fmt::Display for Support {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Works => f.write_str("yes"),
            Self::Refused(0x05) => f.write_str("yes, but the project has no entry"),
            Self::Refused(status) => write!(f, "yes, but entry 0 gets status {status:02X}"),
            Self::Missing => f.write_str("no"),
            Self::Silent => f.write_str("no reply"),
            Self::NotTried => f.write_str("not tried: needs a finger"),
        }
    }
}

/// Sends each opcode that a host may send, for entry 0, and restarts the screen afterwards.
///
/// The list is empty for a screen that does not speak the command protocol.
pub fn survey(target: &mut dyn Target) -> Result<Vec<(Opcode, Support)>, Error> {
    let mut session = Session::start(target)?;
    if session.ask(&[Opcode::PING.0])?.is_none() {
        return Ok(Vec::new());
    }
    let mut found = Vec::new();
    for &opcode in Opcode::ALL.iter().filter(|&&opcode| opcode != Opcode::ICON) {
        if opcode == Opcode::CALIBRATE {
            found.push((opcode, Support::NotTried));
            continue;
        }
        let support = match session.ask(&sample(opcode))?.as_deref() {
            None => Support::Silent,
            Some([_, _, NO_SUCH_COMMAND]) => Support::Missing,
            Some(&[_, _, status @ 1..=6]) => Support::Refused(status),
            Some(_) => Support::Works,
        };
        found.push((opcode, support));
        if opcode == Opcode::RESET {
            session = Session::start(target)?;
            session.reply_to(POWER_ON)?;
        }
    }
    target.power_on()?;
    Ok(found)
}

/// A well-formed request that does no lasting harm.
fn sample(opcode: Opcode) -> Vec<u8> {
    let parameters: &[u8] = match (opcode, opcode.body_length()) {
        (Opcode::DISPLAY, _) => &[1],
        (Opcode::STOP_ALL, _) => &[Opcode::GIF.0],
        (Opcode::SET_CLOCK, _) => &[28, 1, 1, 0, 0, 0, 6],
        (Opcode::DECREMENT | Opcode::INCREMENT, _) => &[0xF0],
        (_, Some(length)) => &[0; 16][1..length],
        (_, None) => b"\x0012",
    };
    [&[opcode.0], parameters].concat()
}
