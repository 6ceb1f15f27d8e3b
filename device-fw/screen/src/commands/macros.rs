//! Running stored commands: macros, and what buttons, icons and swipes do.

use heapless::Vec;
use uarttft_image::{
    List, Pair,
    limits::{MAX_MACRO_DEPTH, MAX_MACRO_STEPS},
};
use uarttft_protocol::{Command, Opcode};

use super::execute::{Interpreter, parse};
use crate::{
    board::Board,
    device::Device,
    util::{
        fault::{Fault, Result, unless_refused},
        geometry::Rect,
    },
};

/// A list of steps that is being run.
struct Call {
    /// The entry that holds the list.
    owner: Pair,
    steps: List,
    next: u16,
}

/// Does a command, and the macro that it calls, if any.
pub(super) fn run<B: Board>(
    state: &mut Interpreter,
    device: &mut Device<B>,
    command: Command<'_>,
) -> Result {
    match enter(state, device, command)? {
        Some(call) => finish(state, device, call),
        None => Ok(()),
    }
}

/// Runs the steps of a touch control. If they run away, the host gets an error frame for a macro.
pub(super) fn run_steps<B: Board>(
    state: &mut Interpreter,
    device: &mut Device<B>,
    owner: Pair,
    steps: List,
) -> Result {
    let result = finish(
        state,
        device,
        Call {
            owner,
            steps,
            next: 0,
        },
    );
    if result == Err(Fault::Overflow) {
        device.send_status(Opcode::MACRO.0, 0xFF, result);
    }
    unless_refused(result)
}

/// The command that a stored pair stands for. What is not a two-byte command is padding.
pub(super) fn stored_command(pair: &[u8; 2]) -> Option<Command<'_>> {
    match Opcode(pair[0]) {
        // It has no parameter, but the vendor's editor stores it with one.
        Opcode::STOP_SOUND => Some(Command::StopSound),
        _ => parse(pair).ok(),
    }
}

/// Does a command, and returns the macro that it calls.
fn enter<B: Board>(
    state: &mut Interpreter,
    device: &mut Device<B>,
    command: Command<'_>,
) -> Result<Option<Call>> {
    device.canvas.damage = Rect::default();
    let called = state.execute(device, command)?;
    // A button does not lie on itself.
    if !matches!(command, Command::Button { .. }) {
        state
            .scene
            .active
            .controls
            .buttons
            .note_drawing(device.canvas.damage);
    }
    let Some(owner) = called else { return Ok(None) };
    let steps = state
        .scene
        .context(&mut device.canvas)
        .items::<Pair>(owner)?;
    Ok(Some(Call {
        owner,
        steps,
        next: 0,
    }))
}

/// It keeps its own stack, so that nesting costs the MCU's none. The depth ends a macro that calls itself,
/// and the allowance ends one that fans out: eight levels of eight calls each would take hours.
fn finish<B: Board>(state: &mut Interpreter, device: &mut Device<B>, call: Call) -> Result {
    let mut stack = Vec::<Call, MAX_MACRO_DEPTH>::from_array([call]);
    let mut allowance = MAX_MACRO_STEPS;
    while let Some(call) = stack.last_mut() {
        if call.next == call.steps.count {
            state.note_shown(device, call.owner)?;
            stack.pop();
            continue;
        }
        allowance = allowance.checked_sub(1).ok_or(Fault::Overflow)?;
        let Pair { opcode, nn } = device.hardware().item(call.steps, call.next)?;
        call.next += 1;
        let step = [opcode, nn];
        match stored_command(&step).map_or(Ok(None), |command| enter(state, device, command)) {
            Ok(None) => {}
            Ok(Some(inner)) => stack.push(inner).map_err(|_| Fault::Overflow)?,
            Err(Fault::Hardware) => return Err(Fault::Hardware),
            // As on the vendor's firmware, a step that fails is reported and the others still run.
            Err(refusal) => device.send_status(opcode, nn, Err(refusal)),
        }
    }
    Ok(())
}
