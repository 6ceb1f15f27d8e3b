//! The firmware's own messages, which need nothing from the flash.

use uarttft_image::Rgb;

use super::{Canvas, Character, Ink, Typeface};
use crate::{Board, fault::Result, geometry::Rect};

const NAVY: Rgb = Rgb { r: 16, g: 32, b: 72 };
const WHITE: Rgb = Rgb { r: 255, g: 255, b: 255 };
const MARGIN: i32 = 8;

impl<B: Board> Canvas<B> {
    /// Covers the screen with centred lines of ASCII.
    pub(crate) fn notice(&mut self, lines: &[&str]) -> Result {
        let screen = self.screen;
        self.fill(screen, NAVY)?;
        let face =
            Typeface::new(if screen.width < 800 { 16 } else { 24 }, 1, (1, 1), Ink::new(WHITE, NAVY, true))?;
        let (width, height) = face.cell(Character::BuiltIn(0));
        let columns = ((screen.width - 2 * MARGIN) / width.max(1)).max(1) as usize;
        let mut y = screen.height / 3;
        for row in lines.iter().flat_map(|line| line.as_bytes().chunks(columns)) {
            let left = (screen.width - row.len() as i32 * width) / 2;
            let cells = (0..).map(|column| Rect::new(left + column * width, y, width, height));
            self.print(face, &mut row.iter().copied().map(Character::BuiltIn).zip(cells))?;
            y += 2 * height;
        }
        Ok(())
    }
}
