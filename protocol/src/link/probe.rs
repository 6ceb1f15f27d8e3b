//! Harmless requests that the link sends of its own accord.
//!
//! A screen answers in order. So once a probe is answered, every earlier reply has either come or
//! is lost for good. There are three of each sort, so that one can be chosen whose own reply
//! cannot be a late one.

use super::{
    Config,
    profile::{Kinds, Profile},
};
use crate::{
    Opcode, Protocol, command,
    variable::{Request, code},
};

pub(super) const OPCODES: [Opcode; 3] = [Opcode::PING, Opcode::CLOCK, Opcode::VERSION];
/// The first of three variables that every screen has.
const ADDRESS: u16 = 0x0FFD;

pub(super) type Frame = heapless::Vec<u8, 16>;

/// A probe that the screen will understand if it understands `like`, and that is not of `avoid`.
pub(super) fn build<const VARIABLES: bool>(
    like: &Profile,
    avoid: Kinds,
    config: &Config,
    frame: &mut Frame,
) {
    // The three lowest bits of a set of kinds stand for the three probes.
    let which = avoid.trailing_ones().min(2) as u16;
    frame.clear();
    let sink = &mut |part: &[u8]| part.iter().for_each(|&byte| _ = frame.push(byte));
    match (like.protocol.within::<VARIABLES>(), like.code) {
        (Protocol::Command, _) => command::write_frame(&[&[OPCODES[usize::from(which)].0]], sink),
        (_, code::FLASH_WRITE..=code::FLASH_CHECK) => {
            Request::FlashCheck {
                address: (ADDRESS + which).into(),
                length: 1,
            }
            .write_frame(config.framing, sink);
        }
        _ => Request::Read {
            address: ADDRESS + which,
            words: 1,
        }
        .write_frame(config.framing, sink),
    }
}

/// The kind of a variable-protocol request, if its reply is that of a probe.
pub(super) fn variable_kind(code: u8, tag: u32) -> Option<Kinds> {
    // A read's tag is its address and then its count.
    let address = if code == code::READ { tag >> 16 } else { tag };
    let which = address.wrapping_sub(ADDRESS.into());
    (which < 3).then(|| 1 << which)
}
