//! What the vendor's firmware has room for on one page. It checks none of this, and overwrites its own
//! memory instead.

use super::{Display, Touch};

/// The size in bytes of a display list.
pub const DISPLAY_LIST: usize = 3072;
/// The size in bytes of a touch list.
pub const TOUCH_LIST: usize = 4096;
/// The lines of one text.
pub const TEXT_LINES: usize = 20;
/// The size in bytes of one glyph.
pub const GLYPH: usize = 2048;

/// How many display widgets of this kind a page can hold, if there is a limit.
pub const fn displays(kind: &Display) -> Option<usize> {
    match kind {
        Display::Number(_) | Display::PictureNumber(_) => Some(30),
        Display::Animation(_) => Some(20),
        Display::Timer(_) => Some(10),
        Display::Curve(_) => Some(8),
        Display::DigitalClock(_) => Some(6),
        Display::ScrollingText(_) | Display::Counter(_) | Display::Needle(_) => Some(4),
        Display::AnalogueClock(_) => Some(2),
        Display::Text(_)
        | Display::Icon(_)
        | Display::Qr(_)
        | Display::PageSound(_)
        | Display::Bar(_)
        | Display::Ring(_)
        | Display::BitIcon(_) => None,
    }
}

/// How many touch widgets of this kind a page can hold, if there is a limit.
pub const fn touches(kind: &Touch) -> Option<usize> {
    match kind {
        Touch::Key(_) => Some(60),
        Touch::Button(_) | Touch::MultiButton(_) | Touch::NumberEntry(_) => Some(20),
        Touch::Step(_) | Touch::AsciiEntry(_) | Touch::ChineseEntry(_) => Some(10),
        Touch::PopupButton(_) => Some(8),
        Touch::Menu(_) => Some(6),
        Touch::Slider(_) | Touch::RingSlider(_) => Some(4),
        Touch::Gesture(_) | Touch::Swipe(_) => None,
    }
}
