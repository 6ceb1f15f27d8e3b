//! Which icons each widget draws.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use uarttft_image::second::{Display, NONE, Touch};

use super::design::Design;

/// The style of needle that is a run of pictures.
const PICTURE_NEEDLE: u8 = 3;
/// The readout that takes its digits from icons.
pub(super) const DIGIT_SET_READOUT: u8 = 2;

/// Icons that a widget uses for one purpose.
#[derive(Clone)]
pub(super) struct Run {
    pub(super) role: Role,
    pub(super) numbers: RangeInclusive<u16>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Single,
    /// One for each value. Each is drawn over the one before.
    Choices,
    /// 0 to 9. The point and the minus that follow are left out, since a set may stop early.
    Digits,
    /// One for each angle.
    Needle,
}

fn run(role: Role, first: u16, further: u16) -> Option<Run> {
    (first != NONE).then(|| Run {
        role,
        numbers: first..=first.saturating_add(further),
    })
}

fn runs(singles: &[u16], other: Option<Run>) -> Vec<Run> {
    let singles = singles
        .iter()
        .filter_map(|&icon| run(Role::Single, icon, 0));
    singles.chain(other).collect()
}

fn digits(first: u16, shown: bool) -> Option<Run> {
    run(Role::Digits, first, 9).filter(|_| shown)
}

pub(super) fn of_display(widget: &Display) -> Vec<Run> {
    match widget {
        Display::Icon(icon) => runs(
            &[],
            run(Role::Choices, icon.first, icon.max.saturating_sub(icon.min)),
        ),
        Display::BitIcon(icon) => runs(&[icon.clear, icon.set], None),
        Display::PictureNumber(number) => runs(&[], digits(number.first, true)),
        Display::DigitalClock(clock) => runs(&[], digits(clock.first, true)),
        Display::Timer(timer) => runs(&[], digits(timer.first, timer.form != 0)),
        Display::AnalogueClock(clock) => runs(&[clock.face, clock.hub], None),
        Display::Bar(bar) => runs(&[bar.bar, bar.track], None),
        Display::Ring(ring) => runs(
            &[ring.front, ring.back],
            digits(ring.first, ring.readout == DIGIT_SET_READOUT),
        ),
        Display::Needle(needle) => {
            let mut all = runs(
                &[needle.face, needle.hub],
                digits(needle.first, needle.readout == 1),
            );
            let steps = needle.end.saturating_sub(needle.start) / needle.step.max(1);
            all.extend(
                run(Role::Needle, needle.first_needle, steps)
                    .filter(|_| needle.style == PICTURE_NEEDLE),
            );
            all
        }
        Display::Text(_)
        | Display::Number(_)
        | Display::Animation(_)
        | Display::Qr(_)
        | Display::ScrollingText(_)
        | Display::PageSound(_)
        | Display::Curve(_)
        | Display::Counter(_) => Vec::new(),
    }
}

pub(super) fn of_touch(widget: &Touch) -> Vec<Run> {
    match widget {
        Touch::Button(button) => runs(&[button.idle, button.pressed], None),
        Touch::Step(button) => runs(&[button.idle, button.pressed], None),
        Touch::PopupButton(button) => runs(&[button.idle, button.pressed], None),
        Touch::MultiButton(button) => runs(&[button.idle, button.pressed], None),
        Touch::Slider(slider) => runs(&[slider.bar, slider.knob, slider.track], None),
        Touch::Menu(menu) => runs(&[menu.front, menu.back], None),
        Touch::RingSlider(ring) => runs(
            &[ring.front, ring.back, ring.knob],
            digits(ring.first, ring.readout == DIGIT_SET_READOUT),
        ),
        Touch::Gesture(_)
        | Touch::NumberEntry(_)
        | Touch::Key(_)
        | Touch::AsciiEntry(_)
        | Touch::ChineseEntry(_)
        | Touch::Swipe(_) => Vec::new(),
    }
}

/// A set of icon numbers.
pub(super) struct Set(Vec<bool>);

impl Set {
    fn of(runs: impl Iterator<Item = Run>) -> Self {
        let mut set = vec![false; 1 << 16];
        for Run { numbers, .. } in runs {
            set[usize::from(*numbers.start())..=usize::from(*numbers.end())].fill(true);
        }
        Self(set)
    }

    pub(super) fn contains(&self, number: u16) -> bool {
        self.0[usize::from(number)]
    }
}

/// The icons that some widget draws.
pub(super) fn used(design: &Design) -> Set {
    let displays = design.displays().flat_map(|widget| of_display(&widget));
    Set::of(displays.chain(design.touches().flat_map(of_touch)))
}

/// The icons that have an offset before their pixels. Only their use tells them from the others.
pub(super) fn of_needles(design: &Design) -> Set {
    let runs = design.displays().flat_map(|widget| of_display(&widget));
    Set::of(runs.filter(|run| run.role == Role::Needle))
}

/// The `front` icon of each ring whose `back` is the next icon. The vendor's firmware reads the two as
/// one, so their pixels must lie together.
pub(super) fn joined(design: &Design) -> BTreeSet<u16> {
    let rings = design.displays().filter_map(|widget| match widget {
        Display::Ring(ring) => Some((ring.front, ring.back)),
        _ => None,
    });
    let sliders = design.touches().filter_map(|widget| match widget {
        Touch::RingSlider(ring) => Some((ring.front, ring.back)),
        _ => None,
    });
    let joined = rings
        .chain(sliders)
        .filter(|&(front, back)| front.checked_add(1) == Some(back));
    joined.map(|(front, _)| front).collect()
}
