//! Acting on what the user did, and on what a write to a register asks. Either can lead to the other:
//! a button may write a register, and a register may press a button.

use uarttft_image::{Pair, entry::Key};
use uarttft_protocol::{Opcode, Status, variable::register as reg};

use super::{
    bindings::Bindings,
    execute::{self, Interpreter},
    macros,
};
use crate::{
    board::Board,
    device::Device,
    util::fault::{Fault, Result, unless_refused},
    variables::Action,
    widgets::Event,
};

const PRESSED: u8 = b'1';
const RELEASED: u8 = b'0';

/// A control that is bound to a variable writes it, and any other sends its opcode's event. Then the
/// control's own steps run.
pub(super) fn handle<B: Board>(
    state: &mut Interpreter,
    device: &mut Device<B>,
    event: Event,
) -> Result {
    if !apply_bindings(state, device, &event)? {
        report(device, &event);
    }
    match event {
        Event::Released { control, steps }
        | Event::Tapped { control, steps }
        | Event::Swiped {
            swipe: control,
            steps: Some(steps),
            ..
        } => macros::run_steps(state, device, control, steps),
        _ => Ok(()),
    }
}

fn report<B: Board>(device: &mut Device<B>, event: &Event) {
    let mut send = |Pair { opcode, nn }, head: &[u8], text: &[u8]| {
        device.send_command_frame(&[&[opcode, nn], head, text])
    };
    let is_keypad = |pad: Pair| Opcode(pad.opcode) == Opcode::KEYPAD;
    match *event {
        Event::Pressed(control) => send(control, &[PRESSED], &[]),
        Event::Released { control, .. } => send(control, &[RELEASED], &[]),
        Event::Tapped { control, .. } => {
            send(control, &[PRESSED], &[]);
            send(control, &[RELEASED], &[]);
        }
        Event::Moved {
            slider,
            position,
            span,
        } => send(slider, &[(position * 100 / span.max(1)) as u8], &[]),
        Event::Key {
            pad,
            code,
            accepted,
        } if is_keypad(pad) => send(pad, &[code, u8::from(!accepted)], &[]),
        Event::Entered(pad, ref text) if is_keypad(pad) => {
            send(pad, &[Key::ENTER, Status::DONE], text)
        }
        // Without text, the frame could not be told from the reply to A6.
        Event::Entered(pad, ref text) if !text.is_empty() => send(pad, &[Status::DONE], text),
        Event::Swiped {
            swipe,
            direction,
            steps,
        } => {
            let status = Fault::status(steps.map(drop).ok_or(Fault::Unsupported));
            send(swipe, &[direction as u8, status], &[]);
        }
        Event::Settled(page) => device.send_status(Opcode::ICON_PAGES.0, (page + 1) as u8, Ok(())),
        Event::Held(..) | Event::Dropped(_) | Event::Key { .. } | Event::Entered(..) => {}
    }
}

/// Says whether the control is bound on this page. It may be more than once, to set several variables.
fn apply_bindings<B: Board>(
    state: &mut Interpreter,
    device: &mut Device<B>,
    event: &Event,
) -> Result<bool> {
    let open_page = |state: &Interpreter| state.bindings.first().and_then(Bindings::page);
    let (page, mut next, mut destination) = (open_page(state), 0, None);
    // A write that turns the page ends the search, since the bindings are then another page's.
    while open_page(state) == page
        && let Some(bindings) = state.bindings.first()
        && let Some((index, input)) = bindings.input_for(event, next)
    {
        next = index + 1;
        destination = input
            .destination(event)
            .into_iter()
            .chain(destination)
            .min();
        for action in input.apply(device, event)? {
            unless_refused(act(state, device, action))?;
        }
        refresh(state, device)?;
    }
    if let Some(page) = destination {
        turn_to_page(state, device, page.into())?;
    }
    Ok(next > 0)
}

pub(super) fn refresh<B: Board>(state: &mut Interpreter, device: &mut Device<B>) -> Result {
    match state.bindings.first_mut() {
        Some(bindings) if !device.touch.is_calibrating() => {
            bindings.refresh(device, &mut state.scene)
        }
        _ => Ok(()),
    }
}

pub(super) fn act<B: Board>(
    state: &mut Interpreter,
    device: &mut Device<B>,
    action: Action,
) -> Result {
    match action {
        // An image has one language.
        Action::Language(_) => device.memory().set_register(reg::LANGUAGE, 0),
        Action::VirtualKey(key) => press_virtual_key(state, device, key)?,
        Action::Calibrate => state.calibrate(device, false)?,
        Action::Page(page) => turn_to_page(state, device, page)?,
        Action::Sound(sound) => match (sound & !reg::SOUND_LOOP).checked_sub(1) {
            Some(number) => {
                execute::play(device, number.min(0xFF) as u8, sound & reg::SOUND_LOOP != 0)?
            }
            None => device.stop_sound(),
        },
    }
    Ok(())
}

/// A page that does not exist is ignored, and one that is open is not drawn again.
pub(super) fn turn_to_page<B: Board>(
    state: &mut Interpreter,
    device: &mut Device<B>,
    number: u16,
) -> Result {
    let Some(bindings) = state.bindings.first_mut() else {
        return Ok(());
    };
    let Some(page) = bindings.begin_turn(device, number)? else {
        return Ok(());
    };
    device.stop_sound();
    let shown = state.close_gallery(device).and_then(|()| {
        state.clear_page();
        let show = [page.show.opcode, page.show.nn];
        macros::run(
            state,
            device,
            macros::stored_command(&show).ok_or(Fault::BadFlash)?,
        )
    });
    state
        .bindings
        .iter_mut()
        .try_for_each(|bindings| bindings.open(device, &mut state.scene, number as u8, page))?;
    unless_refused(shown)
}

/// Fires the button on this page whose key has this value.
fn press_virtual_key<B: Board>(
    state: &mut Interpreter,
    device: &mut Device<B>,
    key: u16,
) -> Result {
    let Some(button) = state
        .bindings
        .first_mut()
        .and_then(|it| it.begin_virtual_key(key))
    else {
        return Ok(());
    };
    let (active, mut cx) = state.scene.parts(&mut device.canvas);
    let released = active.controls.buttons.fire(&mut cx, button);
    let result =
        released.and_then(|event| event.map_or(Ok(()), |event| handle(state, device, event)));
    state
        .bindings
        .iter_mut()
        .for_each(Bindings::end_virtual_key);
    result
}
