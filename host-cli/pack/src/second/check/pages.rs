//! The rules about a whole page: how much it holds, its background, and the pages that it leads to.

use std::collections::{BTreeMap, BTreeSet};

use uarttft_image::second::{Display, NONE, PixelFormat, Touch, limits};

use super::Notes;
use crate::second::design::{Design, Page, Picture};

/// How the pages are used.
pub(super) struct Roles {
    /// Opened over the whole screen.
    full: BTreeSet<u16>,
    popups: BTreeSet<u16>,
}

impl Roles {
    pub(super) fn of(design: &Design) -> Self {
        let popup = |widget: &Touch| match widget {
            Touch::PopupButton(button) => Some(button.page),
            _ => None,
        };
        let opened = design.touches().flat_map(opens);
        Self {
            full: opened.chain([design.settings.first_page]).collect(),
            popups: design.touches().filter_map(popup).collect(),
        }
    }
}

/// The pages that a widget opens over the whole screen.
fn opens(widget: &Touch) -> Vec<u16> {
    match widget {
        Touch::Button(button) => vec![button.page],
        Touch::MultiButton(button) => vec![button.page],
        Touch::Gesture(gesture) => vec![
            gesture.up_page,
            gesture.down_page,
            gesture.left_page,
            gesture.right_page,
        ],
        Touch::Swipe(swipe) => vec![swipe.left_page, swipe.right_page],
        _ => Vec::new(),
    }
}

/// The keypad that a widget opens, and where.
fn keypad(widget: &Touch) -> Option<(u16, [u16; 2])> {
    match widget {
        Touch::NumberEntry(entry) => Some((entry.keypad, [entry.kx, entry.ky])),
        Touch::AsciiEntry(entry) => Some((entry.keypad, [entry.kx, entry.ky])),
        Touch::ChineseEntry(entry) => Some((entry.keypad, [entry.kx, entry.ky])),
        _ => None,
    }
}

/// The size of a page's background picture.
fn size(design: &Design, page: u16) -> Option<[u32; 2]> {
    let pixels = design.pages.get(usize::from(page))?.background.pixels()?;
    Some([pixels.width.into(), pixels.height.into()])
}

pub(super) fn check(design: &Design, roles: &Roles, number: usize, page: &Page) -> Notes {
    let mut notes = Notes::default();
    let displays: Vec<_> = page
        .display
        .iter()
        .filter_map(|item| design.shown(item))
        .collect();
    let lists = [
        (
            "display",
            page.display_list(),
            limits::DISPLAY_LIST,
            &page.display_rest,
        ),
        (
            "touch",
            page.touch_list(),
            limits::TOUCH_LIST,
            &page.touch_rest,
        ),
    ];
    for (name, list, limit, rest) in lists {
        let size = list.map_or(0, |list| list.len());
        notes.limit(
            size,
            limit,
            format_args!("the {name} list has {size} bytes"),
        );
        notes.add(
            !rest.is_empty(),
            format_args!("the {name} list ends inside a record"),
        );
    }

    let kinds = displays
        .iter()
        .map(|widget| (widget.name(), limits::displays(widget)));
    let mut counts = BTreeMap::new();
    for (name, limit) in kinds.chain(
        page.touches()
            .map(|widget| (widget.name(), limits::touches(widget))),
    ) {
        *counts
            .entry((name, limit.unwrap_or(usize::MAX)))
            .or_insert(0) += 1;
    }
    for ((name, limit), count) in counts {
        notes.limit(
            count,
            limit,
            format_args!("the page has {count} {name} widgets"),
        );
    }

    let number = number as u16;
    if let Picture::Pixels(pixels) = &page.background {
        let format = pixels.pixel_format();
        notes.add(
            format.is_none(),
            format_args!(
                "the background has format {:02X}, which is not drawn",
                pixels.format
            ),
        );
        notes.add(
            roles.full.contains(&number) && matches!(format, Some(PixelFormat::Keyed | PixelFormat::Alpha)),
            "the background has see-through pixels, but that of a full page must be opaque or one colour",
        );
    }
    let has = |wanted: fn(&Display) -> bool| displays.iter().any(wanted);
    notes.add(
        roles.popups.contains(&number)
            && !page.touch.is_empty()
            && has(|widget| matches!(widget, Display::Counter(_))),
        "a counter stops in a pop-up that has any touch widget",
    );
    notes.add(
        has(|widget| matches!(widget, Display::Curve(_)))
            && page
                .touches()
                .any(|widget| matches!(widget, Touch::PopupButton(_))),
        "its curves go on drawing over the pop-up that it opens",
    );
    for widget in page.touches() {
        if let Touch::PopupButton(button) = widget {
            keypads_in_popup(design, button.page, [button.px, button.py], &mut notes);
        }
    }
    notes
}

/// When a keypad in a pop-up closes, only the pop-up is drawn again.
fn keypads_in_popup(design: &Design, popup: u16, corner: [u16; 2], notes: &mut Notes) {
    let (Some(page), Some(room)) = (design.pages.get(usize::from(popup)), size(design, popup))
    else {
        return;
    };
    for (keypad, at) in page.touches().filter_map(keypad) {
        let Some(extent) = size(design, keypad) else {
            continue;
        };
        let sticks_out = |axis: usize| {
            let (start, edge) = (u32::from(at[axis]), u32::from(corner[axis]));
            start < edge || start + extent[axis] > edge + room[axis]
        };
        notes.add(
            sticks_out(0) || sticks_out(1),
            format_args!(
                "keypad {keypad} sticks out of pop-up {popup}, so part of it stays on the screen"
            ),
        );
    }
}

/// Checks that the pages which a widget names exist.
pub(super) fn targets(design: &Design, widget: &Touch, notes: &mut Notes) {
    let other = match widget {
        Touch::PopupButton(button) => Some(button.page),
        Touch::Key(key) => Some(key.pressed_page),
        _ => keypad(widget).map(|(page, _)| page),
    };
    for page in opens(widget).into_iter().chain(other) {
        notes.add(
            page != NONE && usize::from(page) >= design.pages.len(),
            format_args!("there is no page {page}"),
        );
    }
}
