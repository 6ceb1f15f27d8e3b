//! Tells from a frame's content who sent it.

use uarttft_protocol::{
    Command, Direction, Event, Frame, Opcode, Protocol, Reply,
    variable::{ACK, NAK, Request},
};

/// The sender, unless either side could have sent these bytes, or neither.
pub(super) fn evident(frame: Frame<'_>) -> Option<Direction> {
    let (protocol, body) = (frame.protocol(), frame.body());
    let is_request = match (protocol, body) {
        (Protocol::Variable, [_, ACK | NAK]) => false,
        (Protocol::Variable, _) => Request::parse(body).is_ok(),
        (Protocol::Command, [code, ..]) if !Opcode(*code).is_known() => return None,
        // Where text would follow the entry, a lone control character is a status.
        (Protocol::Command, [code, _, ..0x20]) if Opcode(*code).body_length().is_none() => false,
        (Protocol::Command, _) => Command::parse(body).is_ok(),
    };
    let is_reply = Reply::parse(protocol, body).is_some();
    let is_event = Event::parse(protocol, body).is_some_and(|it| !matches!(it, Event::Other(_)));
    match (is_request, is_reply || is_event) {
        (true, false) => Some(Direction::FromHost),
        (false, true) => Some(Direction::FromScreen),
        _ => None,
    }
}
