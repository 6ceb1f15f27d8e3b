//! JPEG pictures, whose every byte and pixel crosses the bus: so both go in large pieces.

use lt768::{Depth, Surface};
use uarttft_image::{Error, Flash};

use super::{
    picture::Picture,
    surface::{Canvas, size},
};
use crate::{
    board::Board,
    util::{
        fault::{Fault, Result},
        geometry::Rect,
        jpeg::{Decoder, Input},
    },
};

/// For tables and metadata. Beyond that, no real file takes more than four bytes a pixel.
const HEADROOM: u32 = 0x1_0000;
/// MCUs are gathered side by side into a strip this wide.
const STRIP_WIDTH: usize = 128;
const TALLEST_TILE: usize = 16;

type Strip = [[[u8; 2]; STRIP_WIDTH]; TALLEST_TILE];

/// Reads the flash by way of display RAM: one bus byte for each, where the flash port takes two and a half.
struct ViaStage<'a, B: Board>(&'a mut Canvas<B>);

impl<B: Board> Flash for ViaStage<'_, B> {
    fn read(&mut self, address: u32, bytes: &mut [u8]) -> core::result::Result<(), Error> {
        let corner = self.0.stage(Depth::Bpp8);
        let (hardware, count) = (&mut self.0.hardware, bytes.len() as u16);
        if !hardware.controller.chip().has_flash_port() {
            return hardware.read(address, bytes);
        }
        let stage = Surface::new(corner.surface.address, count, Depth::Bpp8).at(lt768::Point::ZERO);
        let row = lt768::Size::new(count, 1);
        match hardware.load(address, count, stage, row) {
            Ok(()) => hardware
                .controller
                .read_area(stage, row, bytes)
                .map_err(|_| Error::Unreadable),
            Err(Fault::Hardware) => Err(Error::Unreadable),
            Err(_) => Err(Error::Malformed),
        }
    }
}

pub(super) fn draw<B: Board>(canvas: &mut Canvas<B>, picture: Picture) -> Result {
    let Rect {
        x,
        y,
        width,
        height,
    } = picture.area;
    let mut input = Input::new(
        picture.address,
        picture.length,
        HEADROOM + 4 * (width * height) as u32,
    );
    let mut decoder = Decoder::default();
    decoder.start(&mut ViaStage(canvas), &mut input)?;
    if decoder.size() != (width, height) {
        return Err(Fault::BadFlash);
    }
    let mut strip: Strip = [[[0; 2]; STRIP_WIDTH]; TALLEST_TILE];
    while let Some(tile) = decoder
        .next_tile()
        .filter(|tile| y + tile.y < canvas.clip.bottom())
    {
        let column = tile.x % STRIP_WIDTH as i32;
        let rows = strip
            .iter_mut()
            .map(|row| row.get_mut(column as usize..).unwrap_or_default());
        decoder.decode_tile(&mut ViaStage(canvas), &mut input, rows)?;
        if column + tile.width == STRIP_WIDTH as i32 || tile.right() >= width {
            write_strip(
                canvas,
                &strip,
                Rect::new(
                    x + tile.x - column,
                    y + tile.y,
                    column + tile.width,
                    tile.height,
                ),
            )?;
        }
    }
    Ok(canvas.hardware.controller.finish_write()?)
}

fn write_strip<B: Board>(canvas: &mut Canvas<B>, strip: &Strip, area: Rect) -> Result {
    let part = canvas.claim(area);
    let (to, skipped) = (canvas.place(part), part.at().minus(area.at()));
    canvas.hardware.controller.begin_write(to, size(part))?;
    for row in strip
        .iter()
        .skip(skipped.y as usize)
        .take(part.height as usize)
    {
        let pixels = row
            .get(skipped.x as usize..(skipped.x + part.width) as usize)
            .unwrap_or_default();
        canvas
            .hardware
            .controller
            .write_pixels(pixels.as_flattened())?;
    }
    Ok(())
}
