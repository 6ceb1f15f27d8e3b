//! The firmware's own messages, which need nothing from the flash.

use lt768::{Color, FontSize, Ink, TextStyle};
use uarttft_image::Rgb;

use super::surface::{Canvas, point};
use crate::{
    board::Board,
    util::{fault::Result, geometry::Xy},
};

const NAVY: Rgb = Rgb {
    r: 16,
    g: 32,
    b: 72,
};

/// Covers the screen with centred lines of ASCII. The controller wraps one that is too long.
pub(crate) fn show<B: Board>(canvas: &mut Canvas<B>, lines: &[&str]) -> Result {
    let screen = canvas.screen;
    canvas.fill(screen, NAVY)?;
    canvas.aim()?;
    let size = if screen.width < 800 {
        FontSize::Px16
    } else {
        FontSize::Px24
    };
    let (style, cell) = (
        TextStyle::new(size, Ink::transparent(Color::WHITE)),
        size.cell(),
    );
    let mut y = screen.height / 3;
    for line in lines {
        let x = (screen.width - line.len() as i32 * i32::from(cell.width)) / 2;
        canvas
            .hardware
            .controller
            .text(point(Xy::new(x, y)), &style, line.as_bytes())?;
        y = (y + 2 * i32::from(cell.height)).min(screen.height - 1);
    }
    Ok(())
}
