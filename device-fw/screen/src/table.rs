//! Removing from the firmware's small tables without `memmove`, which costs 700 bytes on Arm.

use heapless::Vec;

/// Removes the first match. The last item takes its place.
pub(crate) fn take<T, const N: usize>(
    table: &mut Vec<T, N>,
    is_wanted: impl FnMut(&T) -> bool,
) -> Option<T> {
    let place = table.iter().position(is_wanted)?;
    let last = table.pop()?;
    Some(match table.get_mut(place) {
        Some(wanted) => core::mem::replace(wanted, last),
        None => last,
    })
}

pub(crate) fn remove_all<T, const N: usize>(table: &mut Vec<T, N>, is_wanted: impl Fn(&T) -> bool) {
    while take(table, &is_wanted).is_some() {}
}
