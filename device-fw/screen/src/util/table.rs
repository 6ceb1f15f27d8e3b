//! Operations on small tables and buffers, in forms that cannot panic.

use heapless::Vec;

/// Removes the first match. The last item takes its place.
pub(crate) fn take<T, const N: usize>(
    table: &mut Vec<T, N>,
    is_wanted: impl FnMut(&T) -> bool,
) -> Option<T> {
    let place = table.iter().position(is_wanted)?;
    // Unlike `swap_remove`, this has no path that panics.
    let last = table.pop()?;
    Some(match table.get_mut(place) {
        Some(wanted) => core::mem::replace(wanted, last),
        None => last,
    })
}

/// The first `count` items, or all of them if there are fewer.
pub(crate) fn at_most<T>(items: &mut [T], count: usize) -> &mut [T] {
    let count = count.min(items.len());
    items.get_mut(..count).unwrap_or_default()
}
