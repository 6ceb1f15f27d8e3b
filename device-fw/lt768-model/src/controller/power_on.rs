//! The small processor that runs a program from the flash after a reset (LT7680 datasheet, 10.1).

use super::Controller;

const SIGNATURE: [u8; 8] = [0x61, 0x72, 0x77, 0x63, 0x77, 0x62, 0x78, 0x67];
/// A program that takes more instructions than this is taken never to end.
const MAX_STEPS: usize = 1_000_000;

impl Controller {
    /// Pulls PWM0 up, so that each reset runs the power-on display program, if the flash starts with one.
    pub fn with_power_on_display(mut self) -> Self {
        self.power_on_display = true;
        self
    }

    pub(super) fn run_power_on_program(&mut self) {
        if self.fetch(0) != SIGNATURE {
            return;
        }
        let (mut address, mut repeats) = (SIGNATURE.len() as u32, 0u8);
        for _ in 0..MAX_STEPS {
            // The program is over before the host's clock moves on, so it does not wait for that.
            self.engines.abandon();
            let [code, operand @ ..] = self.fetch::<5>(address);
            let target = u32::from_be_bytes(operand) & 0x0FFF_FFFF;
            let operand = operand[0];
            address = match code {
                0xAA | 0xB7 | 0xE9 => address + 1,
                // A read is repeated until it gives the operand. The status shows "inhibited" meanwhile.
                0x10 if self.status() | 0x02 != operand => address,
                0x12 if self.read() != operand => address,
                0x10 | 0x12 | 0x30 => address + 2,
                0x11 => {
                    self.choose(operand);
                    address + 2
                }
                0x13 => {
                    self.write(&[operand]);
                    address + 2
                }
                0x20 => {
                    repeats = operand;
                    address + 2
                }
                0x80 => target,
                0x81 if repeats == 0 => address + 5,
                0x81 => {
                    repeats -= 1;
                    target
                }
                _ => return,
            };
        }
        self.faults.record(format_args!(
            "the power-on program never gets past {address:#X}"
        ));
    }

    fn fetch<const N: usize>(&self, address: u32) -> [u8; N] {
        let mut bytes = [0xFF; N];
        if let Some(flash) = &self.flash {
            flash.peek(address, &mut bytes);
        }
        bytes
    }
}
