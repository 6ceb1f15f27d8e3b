//! Running stored pairs: macros, and what buttons, icons and swipes do.

use heapless::Vec;
use uarttft_image::{List, Pair};
use uarttft_protocol::Opcode;

use crate::{
    Board,
    catalog::pair,
    commands,
    fault::{Fault, Result, unless_refused},
    firmware::Firmware,
};

/// Macros inside macros. One that calls itself ends here.
const MAX_DEPTH: usize = 8;
/// Eight levels of eight calls each would otherwise take hours.
const MAX_STEPS: u16 = 512;

impl<B: Board> Firmware<B> {
    /// Does any command whose reply is just a status.
    pub(crate) fn run(&mut self, body: &[u8]) -> Result {
        match self.called_macro(body) {
            Some(entry) => self.run_macro(entry),
            None => self.execute(body),
        }
    }

    fn called_macro(&mut self, body: &[u8]) -> Option<Pair> {
        let [opcode, nn] = *body else { return None };
        match Opcode(opcode) {
            Opcode::MACRO => Some(Pair { opcode, nn }),
            Opcode::RUN_REGISTER => Some(pair(Opcode::MACRO, self.registers.select(nn))),
            _ => None,
        }
    }

    pub(crate) fn run_macro(&mut self, entry: Pair) -> Result {
        let steps = self.items::<Pair>(entry)?;
        self.run_nested(entry, steps)
    }

    /// Runs the pairs of a touch control. If they run away, the host gets an error frame for a macro.
    pub(crate) fn run_pairs(&mut self, owner: Pair, steps: List) -> Result {
        let result = self.run_nested(owner, steps);
        if result == Err(Fault::Overflow) {
            self.send_status(Opcode::MACRO.0, 0xFF, result);
        }
        unless_refused(result)
    }

    /// Keeps its own stack, so that nesting costs the MCU's none.
    fn run_nested(&mut self, owner: Pair, steps: List) -> Result {
        let mut stack = Vec::<(Pair, List, u16), MAX_DEPTH>::from_array([(owner, steps, 0)]);
        let mut allowance = MAX_STEPS;
        while let Some((owner, steps, next)) = stack.last_mut() {
            if *next == steps.count {
                #[cfg(feature = "variables")]
                self.open_page_shown_by(*owner)?;
                #[cfg(not(feature = "variables"))]
                let _ = owner;
                stack.pop();
                continue;
            }
            allowance = allowance.checked_sub(1).ok_or(Fault::Overflow)?;
            let step: Pair = self.item(*steps, *next)?;
            *next += 1;
            match self.run_step(step) {
                Ok(None) => {}
                Ok(Some((called, steps))) => stack
                    .push((called, steps, 0))
                    .map_err(|_| Fault::Overflow)?,
                Err(Fault::Hardware) => return Err(Fault::Hardware),
                Err(refusal) => self.send_status(step.opcode, step.nn, Err(refusal)),
            }
        }
        Ok(())
    }

    /// Does one step, or returns the macro that it calls.
    fn run_step(&mut self, step: Pair) -> Result<Option<(Pair, List)>> {
        let both = [step.opcode, step.nn];
        let body = if Opcode(step.opcode) == Opcode::STOP_SOUND {
            &both[..1]
        } else {
            &both
        };
        // What is not a two-byte command is padding.
        if commands::check(body).is_err() || Opcode(step.opcode) == Opcode::PING {
            return Ok(None);
        }
        match self.called_macro(body) {
            Some(entry) => Ok(Some((entry, self.items::<Pair>(entry)?))),
            None => self.execute(body).map(|()| None),
        }
    }
}
