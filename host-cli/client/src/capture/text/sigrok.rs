//! The annotations of sigrok's UART decoder, from `sigrok-cli` or exported from PulseView.
//!
//! ```text
//! uart-1: Start bit
//! uart-1: AA
//! 1200-1290 UART: RX data: 80
//! ```

use super::{LineFormat, hex, labels, split_while};
use crate::capture::{Origin, reader::Output};

pub(super) struct Sigrok;

impl LineFormat for Sigrok {
    fn read(&mut self, line: &[u8], output: &mut Output<'_>) -> bool {
        let is_in_range = |byte: &u8| byte.is_ascii_digit() || b"- ".contains(byte);
        let (samples, annotation) = split_while(line.trim_ascii(), is_in_range);
        let is_from_cli = annotation.starts_with(b"uart-");
        let is_from_pulseview = samples.contains(&b'-') && annotation.starts_with(b"UART");
        let last_colon = annotation.iter().rposition(|&byte| byte == b':');
        let Some(colon) = last_colon.filter(|_| is_from_cli || is_from_pulseview) else {
            return false;
        };
        let (row, value) = (&annotation[..colon], annotation[colon + 1..].trim_ascii());
        let digits = match value {
            [b'"', digits @ .., b'"'] | [b'[', digits @ .., b']'] | digits => digits,
        };
        // A program's log may name its port `uart-1` too, and has whole frames in a line.
        if hex::read(digits).len() > 1 {
            return false;
        }
        // A bit has one digit, and all other annotations are words.
        if let Some(byte) = hex::pair(digits) {
            let origin = Origin {
                direction: labels::direction(&labels::text(row)),
                channel: Some(labels::channel(row)),
                may_be_unrelated: false,
            };
            output.emit(&[byte], origin, None);
        }
        true
    }
}
