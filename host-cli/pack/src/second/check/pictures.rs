//! The rules about the icons that a widget draws.

use uarttft_image::second::PixelFormat;

use super::Notes;
use crate::second::design::{Design, Picture, Pixels};
use crate::second::icons::{Role, Run};

/// How many icons of a run are compared. A run may claim all 65,535.
const MOST_COMPARED: usize = 512;

fn banks(design: &Design) -> std::ops::Range<usize> {
    0..design.icons.len().max(1)
}

/// An icon in each language that has it.
pub(super) fn in_all_banks(design: &Design, number: u16) -> impl Iterator<Item = &Pixels> {
    banks(design).filter_map(move |bank| design.icon(bank, number)?.pixels())
}

pub(super) fn is_keyed(design: &Design, number: u16) -> bool {
    in_all_banks(design, number).any(|icon| icon.pixel_format() == Some(PixelFormat::Keyed))
}

pub(super) fn runs(design: &Design, runs: &[Run], notes: &mut Notes) {
    for run in runs {
        banks(design).for_each(|bank| one_run(design, bank, run, notes));
    }
}

fn one_run(design: &Design, bank: usize, Run { role, numbers }: &Run, notes: &mut Notes) {
    let (first, last) = (*numbers.start(), *numbers.end());
    if design.icon(bank, last).is_none() {
        return notes.add(true, format_args!("there is no icon {last}"));
    }
    let icons: Vec<_> = (numbers.clone().take(MOST_COMPARED))
        .filter_map(|number| design.icon(bank, number).and_then(Picture::pixels))
        .collect();
    if let Some(icon) = icons.iter().find(|icon| icon.pixel_format().is_none()) {
        return notes.add(
            true,
            format_args!(
                "an icon from {first} on has format {:02X}, which is not drawn",
                icon.format
            ),
        );
    }
    let differ =
        |key: fn(&Pixels) -> (u16, u16)| icons.windows(2).any(|pair| key(pair[0]) != key(pair[1]));
    match role {
        Role::Single => {}
        Role::Choices => notes.add(
            differ(|icon| (icon.width, icon.height)),
            format_args!(
                "icons {first} to {last} differ in size, so a larger one shows round a smaller one"
            ),
        ),
        Role::Digits => notes.add(
            differ(|icon| (icon.height, icon.format.into())),
            format_args!("the digits from icon {first} differ in height or format"),
        ),
        Role::Needle => notes.add(
            icons.iter().any(|icon| {
                icon.offset.is_none() || icon.pixel_format() != Some(PixelFormat::Alpha)
            }),
            format_args!(
                "the needle's icons from {first} must have the alpha format and an offset"
            ),
        ),
    }
}

/// The two pictures of a ring.
pub(super) fn ring(design: &Design, front: u16, back: u16, notes: &mut Notes) {
    let shape = |icon: &Pixels| (icon.width, icon.height, icon.format);
    let mut pairs = in_all_banks(design, front).zip(in_all_banks(design, back));
    notes.add(
        pairs.any(|(front, back)| shape(front) != shape(back)),
        format_args!("icons {front} and {back} of the ring differ in size or format"),
    );
}

/// Checks that a bar's track, each given as an icon and its corner, lies under all of the bar.
pub(super) fn track(
    design: &Design,
    bar: (u16, [u16; 2]),
    track: (u16, [u16; 2]),
    notes: &mut Notes,
) {
    let edges = |icon: &Pixels, corner: [u16; 2]| {
        let [x, y] = corner.map(u32::from);
        [x, y, x + u32::from(icon.width), y + u32::from(icon.height)]
    };
    for (bar_icon, track_icon) in in_all_banks(design, bar.0).zip(in_all_banks(design, track.0)) {
        let ([left, top, right, bottom], outer) =
            (edges(bar_icon, bar.1), edges(track_icon, track.1));
        notes.add(
            left < outer[0] || top < outer[1] || right > outer[2] || bottom > outer[3],
            "the track does not cover the bar",
        );
    }
}
