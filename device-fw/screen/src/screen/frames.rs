//! Handing each frame from the line to whoever answers it.

use uarttft_protocol::{Decoded, Protocol, variable};

use super::{firmware::Firmware, replies, requests, startup};
use crate::{
    board::Board,
    line::{Host, Outbox, Receiver},
    util::fault::Fault,
    variables::modbus,
};

impl<B: Board> Receiver for Firmware<B> {
    fn outbox(&mut self) -> &mut Outbox {
        &mut self.device.outbox
    }

    fn frame(&mut self, port: usize, found: Decoded<'_>) {
        let device = &mut self.device;
        match found {
            Decoded::Frame(frame) => {
                (device.outbox.port, device.outbox.host) = (port, Host::Framed);
                self.raised_baud.note_good_frame(port);
                let result = match frame.protocol() {
                    Protocol::Command => replies::answer(self, frame),
                    Protocol::Variable => requests::answer(self, frame.body()),
                };
                startup::recover_from(self, result);
            }
            Decoded::Damaged(frame) => {
                // Noise must not take the events away from the port that has a host.
                let speaker = core::mem::replace(&mut device.outbox.port, port);
                match (frame.protocol(), frame.bytes(), frame.body()) {
                    (Protocol::Command, &[_, opcode, nn, ..], _) => {
                        device.send_status(opcode, nn, Err(Fault::BadCrc))
                    }
                    (_, _, &[command, ..]) => requests::acknowledge(device, command, variable::NAK),
                    _ => {}
                }
                device.outbox.port = speaker;
            }
            Decoded::Skipped(_) => {}
        }
    }

    fn modbus(&mut self, body: &[u8], is_stale: bool) {
        self.device.outbox.host = Host::Modbus;
        if let Some((address, words)) = modbus::serve(&mut self.device, body, is_stale) {
            let result = self.store(address, words);
            startup::recover_from(self, result);
        }
    }
}
