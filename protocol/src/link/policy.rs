//! How the link treats each opcode, worked out from the opcode table when compiling.

use crate::{
    Opcode,
    command::row::{Pace, ReplyForm},
};

/// Four flags, and above them an index into [`TIMEOUTS`]. A byte an opcode is less than the code
/// that would work them out.
#[derive(Clone, Copy)]
pub(super) struct Policy(u8);

/// In units of 200 ms.
const TIMEOUTS: [u16; 5] = [2, 5, 10, 25, 600];

/// Indexed from 7Fh, which stands for all the customer opcodes below it.
static POLICIES: [Policy; 129] = {
    let mut policies = [Policy(0); 129];
    let mut index = 0;
    while index < policies.len() {
        policies[index] = Policy::work_out(Opcode(0x7F + index as u8));
        index += 1;
    }
    policies
};

impl Policy {
    /// Its length is fixed, so our firmware takes an end mark among its parameters.
    pub(super) const FIXED: u8 = 1;
    /// Its reply repeats its first parameter.
    pub(super) const TAGGED: u8 = 2;
    pub(super) const SAFE: u8 = 4;
    pub(super) const ALONE: u8 = 8;

    pub(super) fn of(opcode: Opcode) -> Self {
        POLICIES[usize::from(opcode.0.saturating_sub(0x7F))]
    }

    pub(super) fn is(self, flag: u8) -> bool {
        self.0 & flag != 0
    }

    pub(super) fn timeout_ms(self) -> u32 {
        200 * u32::from(TIMEOUTS[usize::from(self.0 >> 4).min(TIMEOUTS.len() - 1)])
    }

    const fn work_out(opcode: Opcode) -> Self {
        let gives_value = !matches!(opcode.reply_form(), ReplyForm::Status);
        // For these, firmwares disagree on what the reply holds in place of an entry.
        let untagged = gives_value
            || !opcode.is_known()
            || matches!(
                opcode,
                Opcode::SET_CLOCK | Opcode::BUFFER | Opcode::WRITE_REGISTER
            )
            || matches!(opcode, Opcode::CURSOR | Opcode::MOVE_CURSOR);
        let alone = (gives_value && !matches!(opcode, Opcode::PING))
            || matches!(opcode, Opcode::BUFFER | Opcode::DISPLAY | Opcode::KEYBOARD)
            || matches!(
                opcode,
                Opcode::SLIDER | Opcode::RING_SLIDER | Opcode::ICON_PAGES
            );
        let safe = opcode.is_safe_to_resend();
        // A time-out costs a safe command only a resend, so the others are given longer.
        let timeout = match opcode.rules().pace() {
            Pace::Quick => !safe as u8,
            Pace::Draw => 1 + !safe as u8,
            Pace::Slow => 3,
            Pace::User => 4,
        };
        let flags = (opcode.body_length().is_some() as u8 * Self::FIXED)
            | (!untagged as u8 * Self::TAGGED)
            | (safe as u8 * Self::SAFE)
            | (alone as u8 * Self::ALONE);
        Self(flags | (timeout << 4))
    }
}
