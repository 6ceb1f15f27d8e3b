//! Where the touch controls of an image are.

use uarttft_image::entry::{Icon, Key, Keypad, Placed, RingSlider, Slider};
use uarttft_image::extension::{Keyboard, KeyboardKey};
use uarttft_image::{Area, Record};
use uarttft_protocol::Opcode;

use super::geometry::{bounds, square, track};
use super::kind::Id;
use super::reader::Reader;

/// The rectangle round what a finger can touch, if the entry is a control and is not damaged.
pub(crate) fn area(reader: Reader, id: Id) -> Option<Area> {
    let mut rest = reader.entry(id)?;
    let picture = |number, at| {
        let size = reader.picture(number)?.size;
        Some(Area { at, size })
    };
    match id.opcode {
        Opcode::AREA => Area::read(&mut rest),
        Opcode::BUTTON => Placed::read(&mut rest).and_then(|it| picture(it.picture, it.at)),
        Opcode::ICON => Icon::read(&mut rest).and_then(|it| picture(it.picture, it.at)),
        Opcode::SLIDER => {
            let slider = Slider::read(&mut rest)?;
            track(
                slider.at,
                slider.direction,
                slider.length,
                slider.thickness.into(),
            )
        }
        Opcode::RING_SLIDER => RingSlider::read(&mut rest).map(|it| square(it.centre, it.radius)),
        Opcode::KEYPAD => {
            Keypad::read(&mut rest)?;
            bounds(Key::read_all(rest).map(|key| key.area))
        }
        Opcode::KEYBOARD => {
            Keyboard::read(&mut rest)?;
            bounds(KeyboardKey::read_all(rest).map(|key| key.area))
        }
        _ => None,
    }
}
