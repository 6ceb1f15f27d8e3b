//! Glyphs: one-bit pictures, and the controller's text engine.

use heapless::Vec;
use lt768::{Charset, Depth, Font, FontSize, Surface, TextStyle, Zoom};
use uarttft_image::Rgb;

use super::surface::{Canvas, colour, point, size};
use crate::{
    board::Board,
    util::{
        fault::{Fault, Result},
        geometry::{Rect, Xy},
    },
};

#[derive(Clone, Copy)]
pub(crate) struct Ink(lt768::Ink);

impl Ink {
    pub(crate) fn new(foreground: Rgb, background: Rgb, transparent: bool) -> Self {
        Self(lt768::Ink {
            foreground: colour(foreground),
            background: (!transparent).then(|| colour(background)),
        })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Character {
    /// Half width, from the controller's ROM.
    BuiltIn(u8),
    /// Full width, at this address in flash.
    Stored(u32),
    /// Full width, at this place in a [staged font](stage_font).
    Staged(u16),
    /// Full width, and not in the font.
    Blank,
}

#[derive(Clone, Copy)]
pub(crate) struct Typeface(TextStyle);

impl Typeface {
    /// Takes the values as an image holds them.
    pub(crate) fn new(
        pixels: u8,
        charset: u8,
        (zoom_x, zoom_y): (u8, u8),
        ink: Ink,
    ) -> Result<Self> {
        let size = match pixels {
            16 => FontSize::Px16,
            24 => FontSize::Px24,
            32 => FontSize::Px32,
            _ => return Err(Fault::BadFlash),
        };
        let zoom = |factor| match factor {
            0 | 1 => Zoom::X1,
            2 => Zoom::X2,
            3 => Zoom::X3,
            _ => Zoom::X4,
        };
        let mut style = TextStyle::new(size, ink.0);
        style.font = Font::BuiltIn(match charset {
            0 | 1 => Charset::Latin1,
            2 => Charset::Latin2,
            3 => Charset::Latin4,
            _ => Charset::Cyrillic,
        });
        (style.zoom_x, style.zoom_y) = (zoom(zoom_x), zoom(zoom_y));
        Ok(Self(style))
    }

    /// The size of a stored glyph.
    pub(crate) fn glyph_bytes(self) -> u32 {
        u32::from(self.0.size.cell().height).pow(2) / 8
    }

    pub(crate) fn cell(self, character: Character) -> (i32, i32) {
        let half = self.0.size.cell();
        let halves = if matches!(character, Character::BuiltIn(_)) {
            1
        } else {
            2
        };
        let (across, down) = (self.0.zoom_x as i32 + 1, self.0.zoom_y as i32 + 1);
        (
            i32::from(half.width) * halves * across,
            i32::from(half.height) * down,
        )
    }
}

/// Characters that the text engine can take in one go: from one font, side by side.
#[derive(Default)]
struct Run {
    cells: Rect,
    stored: bool,
    codes: Vec<u8, 32>,
}

fn stage_glyphs<B: Board>(
    canvas: &mut Canvas<B>,
    face: Typeface,
    address: u32,
    place: u16,
    count: u16,
) -> Result {
    let bytes = face.glyph_bytes() as u16;
    let to = Surface::new(
        canvas.stage(Depth::Bpp8).surface.address,
        bytes,
        Depth::Bpp8,
    )
    .at(lt768::Point::new(0, place));
    canvas
        .hardware
        .load(address, bytes, to, lt768::Size::new(bytes, count))
}

/// Has the controller fetch a whole font by itself, if it can, for the next [`print()`].
pub(crate) fn stage_font<B: Board>(
    canvas: &mut Canvas<B>,
    face: Typeface,
    address: u32,
    length: u32,
) -> Result<bool> {
    let (count, room) = (
        length / face.glyph_bytes().max(1),
        canvas.row_bytes() * canvas.stage_rows() as u32,
    );
    let is_possible =
        canvas.hardware.controller.chip().has_flash_port() && length <= room && count < 0x2000;
    if is_possible {
        stage_glyphs(canvas, face, address, 0, count as u16)?;
    }
    Ok(is_possible)
}

/// Draws each character in its cell. One that would cross the clip's side is left out, since the engine
/// would wrap it.
pub(crate) fn print<B: Board>(
    canvas: &mut Canvas<B>,
    face: Typeface,
    characters: &mut dyn Iterator<Item = (Character, Rect)>,
) -> Result {
    let mut run = Run::default();
    for (character, cell) in characters {
        let visible = canvas.claim(cell);
        if visible.is_empty() || visible.at() != cell.at() || visible.width != cell.width {
            continue;
        }
        let stored = matches!(character, Character::Stored(_) | Character::Staged(_));
        let adjoins = cell.at() == Xy::new(run.cells.right(), run.cells.y);
        if !adjoins || stored != run.stored || run.codes.len() + 2 > run.codes.capacity() {
            print_run(canvas, face, &run)?;
            run = Run {
                stored,
                ..Run::default()
            };
        }
        run.cells = run.cells.union(cell);
        let slot = run.codes.len() as u8 / 2;
        _ = match character {
            Character::BuiltIn(code) => run.codes.extend_from_slice(&[code]),
            Character::Staged(place) => {
                run.codes.extend_from_slice(&(0x8000 | place).to_be_bytes())
            }
            Character::Blank => run.codes.extend_from_slice(b"  "),
            Character::Stored(address) => {
                stage_glyphs(canvas, face, address, slot.into(), 1)?;
                run.codes.extend_from_slice(&[0x80, slot])
            }
        };
    }
    print_run(canvas, face, &run)
}

fn print_run<B: Board>(canvas: &mut Canvas<B>, Typeface(mut style): Typeface, run: &Run) -> Result {
    if run.codes.is_empty() {
        return Ok(());
    }
    if run.stored {
        style.font = Font::User(canvas.stage(Depth::Bpp8).surface.address);
    }
    canvas.aim()?;
    Ok(canvas
        .hardware
        .controller
        .text(point(run.cells.at()), &style, &run.codes)?)
}

/// Draws a one-bit picture whose rows are padded to bytes. One that starts left of the clip is left out.
pub(crate) fn draw_bits<B: Board>(
    canvas: &mut Canvas<B>,
    address: u32,
    cell: Rect,
    ink: Ink,
) -> Result {
    let visible = canvas.claim(cell);
    if visible.x != cell.x {
        return Ok(());
    }
    let stage = canvas.stage(Depth::Bpp8);
    let row_bytes = (cell.width as u16).div_ceil(8);
    visible.bands(canvas.stage_rows()).try_for_each(|band| {
        let address = address.saturating_add((band.y - cell.y) as u32 * u32::from(row_bytes));
        let stored = lt768::Size::new((band.width as u16).div_ceil(8), band.height as u16);
        canvas.hardware.load(address, row_bytes, stage, stored)?;
        let to = canvas.place(band);
        Ok(canvas
            .hardware
            .controller
            .expand(stage, to, size(band), ink.0)?)
    })
}
