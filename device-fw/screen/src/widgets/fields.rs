//! Fields: the places that show a host's text or digits.

use uarttft_image::Pair;
use uarttft_protocol::Opcode;

use super::{context::Context, large_text, number, smooth_text, text};
use crate::{
    board::Board,
    features,
    util::fault::{Fault, Result},
};

/// Replaces what a field of any kind shows.
pub(crate) fn show<B: Board>(cx: &mut Context<B>, field: Pair, content: &[u8]) -> Result {
    let opcode = Opcode(field.opcode);
    let is_text = (Opcode::TEXT..=Opcode::TEXT4).contains(&opcode);
    let is_large = (Opcode::LARGE_TEXT..=Opcode::LARGE_TEXT4).contains(&opcode);
    // A list in the extension block takes the place of the vendor's.
    match cx.catalog.extension(field.opcode) {
        _ if is_digit_set(field) => number::draw(cx, field, content),
        Some(smooth) if features::SMOOTH_TEXT && (is_text || is_large) => {
            smooth_text::draw(cx, smooth, field.nn, content)
        }
        None if is_text => text::draw(cx, field, content),
        None if is_large => large_text::draw(cx, field, content),
        _ => Err(Fault::BadFlash),
    }
}

/// Whether a field has only the pictures of the digits, the point and the comma.
fn is_digit_set(field: Pair) -> bool {
    matches!(
        Opcode(field.opcode),
        Opcode::NUMBER | Opcode::PICTURE_NUMBER
    )
}
