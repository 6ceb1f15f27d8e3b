//! Slicing and copying without a path to a panic or a call to `memmove`, either of which would
//! cost a microcontroller a kilobyte.

use core::{cell::Cell, ops::Range};

/// The bytes from `at` on, or none if there are fewer.
pub(crate) fn after(bytes: &[u8], at: usize) -> &[u8] {
    bytes.get(at..).unwrap_or_default()
}

/// The first `at` bytes, or all if there are fewer.
pub(crate) fn before(bytes: &[u8], at: usize) -> &[u8] {
    bytes.get(..at).unwrap_or(bytes)
}

/// Copies as much as fits, and says how much that was.
pub(crate) fn copy(to: &mut [u8], from: &[u8]) -> usize {
    to.iter_mut().zip(from).for_each(|(to, from)| *to = *from);
    to.len().min(from.len())
}

/// Moves a range to the front, and gives its length.
pub(crate) fn move_to_front(bytes: &mut [u8], range: Range<usize>) -> usize {
    // Cells allow the source and the destination to overlap.
    let cells = Cell::from_mut(bytes).as_slice_of_cells();
    let moved = cells.get(range).unwrap_or_default();
    cells
        .iter()
        .zip(moved)
        .for_each(|(to, from)| to.set(from.get()));
    moved.len()
}
