//! A typical program for a microcontroller: a slider sets a bar and a number, and a button resets them.

use embedded_io::{Read, ReadReady, Write};
use uarttft_protocol::{
    Command, Event,
    mcu::{Failure, Screen},
};

/// Draws everything: at the start, and whenever the screen has restarted.
pub(crate) fn draw<U, C>(screen: &mut Screen<U, C>) -> Result<(), Failure<U::Error>>
where
    U: Read + ReadReady + Write,
    C: FnMut() -> u32,
{
    screen.send(Command::Picture { entry: 0 })?;
    screen.send(Command::Text {
        entry: 0,
        text: b"Fan speed",
    })?;
    screen.send(Command::Button { entry: 0 })?;
    screen.send(Command::Slider { entry: 0 })?;
    show(screen, 0)
}

/// Acts on one event, if there is one.
pub(crate) fn step<U, C>(screen: &mut Screen<U, C>) -> Result<(), Failure<U::Error>>
where
    U: Read + ReadReady + Write,
    C: FnMut() -> u32,
{
    match screen.next_event()? {
        Some(Event::Slider { percent, .. }) => show(screen, percent),
        Some(Event::Button { pressed: false, .. }) => show(screen, 0),
        Some(Event::Restarted { .. }) => draw(screen),
        _ => Ok(()),
    }
}

fn show<U, C>(screen: &mut Screen<U, C>, percent: u8) -> Result<(), Failure<U::Error>>
where
    U: Read + ReadReady + Write,
    C: FnMut() -> u32,
{
    let digits = [
        b'0' + percent / 100,
        b'0' + percent / 10 % 10,
        b'0' + percent % 10,
    ];
    screen.send(Command::Bar {
        entry: 0,
        length: 2 * u16::from(percent),
    })?;
    screen.send(Command::Number {
        entry: 0,
        digits: &digits,
    })
}
