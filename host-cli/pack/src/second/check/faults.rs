//! The rules for each kind of widget.

use uarttft_image::second::display::{Animation, Needle, Text};
use uarttft_image::second::touch::{Menu, Slider};
use uarttft_image::second::{Display, Encoding, PixelFormat, Touch, limits};

use super::fonts::{self, Cell};
use super::{Context, Notes, pictures};
use crate::second::design::{Design, Page};
use crate::second::icons::DIGIT_SET_READOUT;

pub(super) fn display(context: &Context, widget: &Display, notes: &mut Notes) {
    let design = context.design;
    match widget {
        Display::Text(widget) => text(design, widget, notes),
        Display::ScrollingText(text) => {
            let cell = Cell {
                font: text.font,
                width: text.w,
                height: Some(text.h),
            };
            fonts::text(design, cell, text.encoding, notes);
        }
        Display::Number(number) => fonts::number(context, number, notes),
        Display::PictureNumber(number) => {
            keyed_digits(design, number.first, notes);
            let is_64_bits = number.kind & 0x7F == 3;
            notes.add(
                is_64_bits && u16::from(number.digits) + u16::from(number.decimals) > 18,
                "values of 10^18 and more show as garbage",
            );
        }
        Display::Animation(widget) => animation(design, widget, notes),
        Display::Bar(bar) => {
            range(bar.min, bar.max, notes);
            pictures::track(
                design,
                (bar.bar, [bar.x, bar.y]),
                (bar.track, [bar.tx, bar.ty]),
                notes,
            );
        }
        Display::Ring(widget) => {
            range(widget.min, widget.max, notes);
            ring(
                context,
                [widget.front, widget.back],
                (widget.readout, widget.font, widget.decimals),
                notes,
            );
        }
        Display::Needle(widget) => needle(context, widget, notes),
        Display::Curve(curve) => notes.add(
            curve.channel & 0x7F > 7,
            "there are only curve channels 0 to 7",
        ),
        Display::Icon(_)
        | Display::BitIcon(_)
        | Display::DigitalClock(_)
        | Display::AnalogueClock(_)
        | Display::Qr(_)
        | Display::PageSound(_)
        | Display::Timer(_)
        | Display::Counter(_) => {}
    }
}

pub(super) fn touch(
    context: &Context,
    number: usize,
    page: &Page,
    widget: &Touch,
    notes: &mut Notes,
) {
    let design = context.design;
    let mut font = |font, width, height| {
        _ = fonts::cell(
            design,
            Cell {
                font,
                width,
                height,
            },
            notes,
        )
    };
    match widget {
        Touch::NumberEntry(entry) => font(entry.font, entry.w, None),
        Touch::AsciiEntry(entry) => font(entry.font, entry.w, Some(entry.h)),
        Touch::ChineseEntry(entry) => {
            font(entry.font, entry.w, Some(entry.h));
            font(entry.pfont, entry.pw, Some(entry.ph));
        }
        Touch::Slider(widget) => slider(design, widget, notes),
        Touch::RingSlider(widget) => {
            range(widget.min, widget.max, notes);
            ring(
                context,
                [widget.front, widget.back],
                (widget.readout, widget.font, widget.decimals),
                notes,
            );
        }
        Touch::Menu(widget) => menu(design, number, page, widget, notes),
        Touch::Gesture(_)
        | Touch::Button(_)
        | Touch::Step(_)
        | Touch::Key(_)
        | Touch::PopupButton(_)
        | Touch::MultiButton(_)
        | Touch::Swipe(_) => {}
    }
}

fn range(min: i16, max: i16, notes: &mut Notes) {
    notes.add(
        max <= min,
        format_args!("its range from {min} to {max} is empty"),
    );
}

fn keyed_digits(design: &Design, first: u16, notes: &mut Notes) {
    notes.add(
        pictures::is_keyed(design, first),
        "keyed digits do not show when the page opens; use the alpha format",
    );
}

fn text(design: &Design, text: &Text, notes: &mut Notes) {
    const MASKED: u8 = 1 << 1;
    fonts::text(
        design,
        Cell {
            font: text.font,
            width: text.w,
            height: Some(text.h),
        },
        text.encoding,
        notes,
    );

    let is_utf16 = Encoding::from_code(text.encoding).is_some_and(Encoding::is_utf16);
    // In a turned image the lines follow each other across the panel.
    let (first, last) = match design.settings.rotation % 2 {
        0 => (text.area.y1, text.area.y2),
        _ => (text.area.x1, text.area.x2),
    };
    let room = (usize::from(last.saturating_sub(first)) + 1) / usize::from(text.h.max(1));
    let characters = usize::from(text.words) * if is_utf16 { 1 } else { 2 };
    let lines = room.min(characters);
    notes.limit(
        lines,
        limits::TEXT_LINES,
        format_args!("its box holds {lines} lines"),
    );
    notes.add(
        is_utf16 && text.flags & MASKED != 0,
        "masked UTF-16 text shows a line break as a star",
    );
}

fn animation(design: &Design, Animation { id, w, h, .. }: &Animation, notes: &mut Notes) {
    let frames = design.animations.get(usize::from(*id));
    notes.add(frames.is_none(), format_args!("there is no animation {id}"));
    let pictures = || {
        frames
            .into_iter()
            .flatten()
            .filter_map(|frame| frame.picture.pixels())
    };
    notes.add(
        pictures().any(|pixels| pixels.width != *w || pixels.height < *h),
        format_args!("its frames are drawn as {w}x{h}, which is not their size"),
    );
    let formats = || pictures().map(|pixels| pixels.pixel_format());
    notes.add(
        formats().any(|format| format == Some(PixelFormat::Keyed)),
        "a keyed animation vanishes while it plays; use the alpha format",
    );
    notes.add(
        formats().any(|format| format.is_none()),
        "its frames have a format that is not drawn",
    );
}

fn ring(
    context: &Context,
    [front, back]: [u16; 2],
    (readout, font, decimals): (u8, u8, u8),
    notes: &mut Notes,
) {
    pictures::ring(context.design, front, back, notes);
    notes.add(
        front.checked_add(1) == Some(back) && context.parted_icons.contains(&front),
        format_args!("the pixels of icon {back} must directly follow those of icon {front}"),
    );
    notes.add(
        readout == 1 && context.design.font(font).is_none(),
        format_args!("there is no font {font}"),
    );
    notes.add(
        readout == DIGIT_SET_READOUT && decimals >= 3,
        "a third decimal in its readout is wrong",
    );
}

fn needle(context: &Context, needle: &Needle, notes: &mut Notes) {
    let is_smooth = matches!(needle.style, 1 | 4);
    notes.add(
        is_smooth && context.has_analogue_clock,
        "its smooth strokes are displaced once an analogue clock has been shown; use style 0 or 3",
    );
    notes.add(
        needle.readout == 1 && needle.decimals > 0,
        "decimals in its readout are wrong",
    );
    notes.add(
        needle.step == 0 && (needle.style == 3 || needle.sweep == 1),
        "its step is 0",
    );
}

fn slider(design: &Design, slider: &Slider, notes: &mut Notes) {
    range(slider.min, slider.max, notes);
    pictures::track(
        design,
        (slider.bar, [slider.x, slider.y]),
        (slider.track, [slider.tx, slider.ty]),
        notes,
    );
    // At the maximum a reversed bar is shown from the box's first pixel, which has to lie inside it.
    let starts_outside = match slider.direction {
        1 => slider.area.x1 <= slider.x,
        3 => slider.area.y1 <= slider.y,
        _ => false,
    };
    notes.add(
        starts_outside,
        "a reversed slider whose box is as long as its bar shows junk at the maximum; shorten the box by a pixel",
    );
    notes.add(
        pictures::is_keyed(design, slider.bar) || pictures::is_keyed(design, slider.knob),
        "a slider with keyed pictures leaves trails; use the alpha format",
    );
}

fn menu(design: &Design, number: usize, page: &Page, menu: &Menu, notes: &mut Notes) {
    notes.add(
        pictures::is_keyed(design, menu.front) || pictures::is_keyed(design, menu.back),
        "a menu with keyed pictures smears; use the alpha format",
    );
    notes.add(menu.step == 0, "its step is 0");
    let reopens_page = |widget: &Touch| match widget {
        Touch::Button(button) => usize::from(button.page) == number,
        Touch::MultiButton(button) => usize::from(button.page) == number,
        Touch::PopupButton(button) => usize::from(button.page) == number,
        _ => false,
    };
    notes.add(
        !page.touches().any(reopens_page),
        "the menu does not move when the host changes its variable; \
         add a hidden button that opens this page again",
    );
}
