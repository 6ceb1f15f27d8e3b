//! Writing and reading the flash in compressed pieces.
//!
//! Writes use deflate, which packs best. Reads use LZ4, since a deflate compressor needs more RAM
//! than a screen has. Each piece stands alone, so that it can be sent again.

use lz4_flex::block::{compress_into, get_maximum_output_size};
use miniz_oxide::inflate::{
    TINFLStatus,
    core::{DecompressorOxide, decompress, inflate_flags},
};
use uarttft_image::Flash;
use uarttft_protocol::variable::{MAX_FLASH_DATA, code};

use super::{reachable, send_result};
use crate::{
    board::Board,
    device::Device,
    util::fault::{Fault, Result},
};

/// The most flash that one piece covers. Twice this would make the demo's upload only 8% smaller.
pub(crate) const CHUNK: usize = 8192;
/// What a reply has room for, behind the count.
const LONGEST_BLOCK: usize = MAX_FLASH_DATA - size_of::<u16>();

/// Inflates a raw deflate stream, and hands the bytes to `take`.
// Inlined, its 19 KiB of stack would be taken for every frame.
#[inline(never)]
pub(crate) fn inflate(stream: &[u8], take: &mut dyn FnMut(&[u8]) -> Result) -> Result {
    let (mut state, mut buffer) = (DecompressorOxide::new(), [0; CHUNK]);
    let flags = inflate_flags::TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF;
    match decompress(&mut state, stream, &mut buffer, 0, flags) {
        (TINFLStatus::Done, _, length) => take(buffer.get(..length).unwrap_or_default()),
        _ => Err(Fault::BadParameter),
    }
}

/// Sends as much from `address` on as fits one reply, which repeats the request's `tag`.
// The same holds for its 25 KiB.
#[inline(never)]
pub(crate) fn read<B: Board>(
    device: &mut Device<B>,
    address: u32,
    length: u16,
    tag: u32,
) -> Result {
    let (mut buffer, mut block) = ([0; CHUNK], [0; get_maximum_output_size(CHUNK)]);
    let mut count = CHUNK.min(reachable(device.hardware(), address, length.into()) as usize);
    if count > 0 {
        let bytes = buffer.get_mut(..count).unwrap_or_default();
        device.hardware().read(address, bytes)?;
    }
    loop {
        let bytes = buffer.get(..count).unwrap_or_default();
        let size = compress_into(bytes, &mut block).map_err(|_| Fault::BadParameter)?;
        if size <= LONGEST_BLOCK {
            let block = block.get(..size).unwrap_or_default();
            let count = (count as u16).to_be_bytes();
            send_result(device, code::FLASH_READ, tag, [&count, block]);
            return Ok(());
        }
        // Aim a little low, since the bytes do not compress evenly.
        count = count * (LONGEST_BLOCK - 64) / size;
    }
}
