//! What the user did.

use heapless::Vec;
use uarttft_image::{Direction, List, Pair, extension::Keyboard};

/// The characters on a keypad or a keyboard.
pub(crate) type Typed = Vec<u8, { Keyboard::MAX_LENGTH as usize }, u8>;

/// A [`Pair`] in an event is the control's entry. `steps` are the commands that the image stores for it.
pub(crate) enum Event {
    Pressed(Pair),
    /// The button has been down for so many ticks.
    Held(Pair, u32),
    Released {
        control: Pair,
        steps: List,
    },
    /// An icon was pressed and released too quickly for two events.
    Tapped {
        control: Pair,
        steps: List,
    },
    /// A slider is at `position` of `span`.
    Moved {
        slider: Pair,
        position: i32,
        span: i32,
    },
    /// The finger has left a slider.
    Dropped(Pair),
    /// Any key but an enter that was accepted.
    Key {
        pad: Pair,
        code: u8,
        accepted: bool,
    },
    Entered(Pair, Typed),
    /// A swipe of C9. It has no steps if the image gives that direction no meaning.
    Swiped {
        swipe: Pair,
        direction: Direction,
        steps: Option<List>,
    },
    /// The icon pages have come to rest on this page, counted from 0.
    Settled(u16),
}

impl Event {
    /// The entry of the control that was worked.
    pub(crate) fn control(&self) -> Option<Pair> {
        match *self {
            Self::Pressed(control)
            | Self::Held(control, _)
            | Self::Released { control, .. }
            | Self::Tapped { control, .. }
            | Self::Moved {
                slider: control, ..
            }
            | Self::Dropped(control)
            | Self::Key { pad: control, .. }
            | Self::Entered(control, _)
            | Self::Swiped { swipe: control, .. } => Some(control),
            Self::Settled(_) => None,
        }
    }
}
