//! The widgets that take touches, and the list that holds them.
//!
//! Where a field names an icon or a page, "none" is [`NONE`](super::NONE).

use super::{Colour, Corners, Pairs, Record};

/// Set in the type of every touch widget.
pub const TOUCH: u16 = 0x8000;
/// Set in the type of a widget that tells the host what it did.
pub const REPORTS: u16 = 0x4000;

/// One record of a touch list, understood or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TouchRecord<'a> {
    /// The widget's code, with [`TOUCH`] and perhaps [`REPORTS`].
    pub kind: u16,
    /// The widget's fields, and any extra bytes.
    pub payload: &'a [u8],
}

impl<'a> TouchRecord<'a> {
    /// Takes one from the front of `list`. `None`, with `list` as it was, if no whole record is left.
    pub fn read(list: &mut &'a [u8]) -> Option<Self> {
        let mut rest = *list;
        let (kind, length) = (u16::read(&mut rest)?, u8::read(&mut rest)?);
        let payload = rest.split_off(..length.into())?;
        *list = rest;
        Some(Self { kind, payload })
    }

    /// Hands its bytes to `out`, in pieces. `None` if the payload is too long for the length field.
    pub fn write(&self, out: &mut dyn FnMut(&[u8])) -> Option<()> {
        let length = u8::try_from(self.payload.len()).ok()?;
        self.kind.write(out);
        length.write(out);
        out(self.payload);
        Some(())
    }

    /// Whether the widget tells the host what it did.
    pub const fn reports(&self) -> bool {
        self.kind & REPORTS != 0
    }

    /// The code for [`Touch::read`]. A type that lacks [`TOUCH`] gives one that no widget has.
    pub const fn code(&self) -> u16 {
        (self.kind & !REPORTS) ^ TOUCH
    }

    /// The widget. `None` for an unknown type, or a payload that is too short.
    pub fn widget(&self) -> Option<Touch> {
        Touch::read(self.code(), &mut { self.payload })
    }
}

/// The whole records of a touch list.
pub fn records(mut list: &[u8]) -> impl Iterator<Item = TouchRecord<'_>> + Clone {
    core::iter::from_fn(move || TouchRecord::read(&mut list))
}

widgets! {
    /// A widget of a touch list.
    enum Touch;

    /// A stroke in any of four directions, anywhere on the page.
    0x00 "gesture" struct Gesture {
        /// The page for a move up, or none.
        up_page: u16,
        /// The key that this reports.
        up_key: u16,
        /// The page for a move down, or none.
        down_page: u16,
        /// The key that this reports.
        down_key: u16,
        /// The page for a move to the left, or none.
        left_page: u16,
        /// The key that this reports.
        left_key: u16,
        /// The page for a move to the right, or none.
        right_page: u16,
        /// The key that this reports.
        right_key: u16,
    }

    /// Reports a key, and opens a page.
    0x01 "button" struct Button {
        /// Its rectangle.
        area: Corners,
        /// The key that it reports.
        key: u16,
        /// The icon at rest, or none.
        idle: u16,
        /// The icon under the finger, or none.
        pressed: u16,
        /// The page that it opens, or none.
        page: u16,
    }

    /// Opens a keypad for a number.
    0x02 "number-entry" struct NumberEntry {
        /// Its rectangle.
        area: Corners,
        /// The address of its variable.
        var: u16,
        /// The type of the number, as the variable protocol codes it.
        kind: u8,
        /// The most digits before the point.
        digits: u8,
        /// The digits after the point.
        decimals: u8,
        /// The keypad's left edge.
        kx: u16,
        /// The keypad's top edge.
        ky: u16,
        /// Where the typed text starts, across from `kx`.
        ex: u16,
        /// Where it starts, down from `ky`.
        ey: u16,
        /// The number of its font.
        font: u8,
        /// The width of the font's cell.
        w: u8,
        /// 0 for a black cursor, else white.
        cursor: u8,
        /// The page that holds the keys.
        keypad: u16,
        /// 1 refuses a value outside `min` and `max`.
        limit: u8,
        /// The highest value.
        max: i32,
        /// The lowest value.
        min: i32,
        /// `ex` is the left edge (0) or the right edge (2).
        align: u8,
        /// The colour of its text.
        colour: Colour,
    }

    /// Adds to a variable, or toggles one of its bits.
    0x03 "step" struct Step {
        /// Its rectangle.
        area: Corners,
        /// The address of its variable.
        var: u16,
        /// The type of the number, or 40h plus the bit to toggle.
        kind: u8,
        /// 1 adds, 0 subtracts.
        up: u8,
        /// 1 goes on from the other limit.
        wrap: u8,
        /// How much it adds or subtracts.
        step: u16,
        /// The highest value.
        max: i16,
        /// The lowest value.
        min: i16,
        /// The icon at rest, or none.
        idle: u16,
        /// The icon under the finger, or none.
        pressed: u16,
        /// 1 repeats while it is held.
        repeat: u8,
    }

    /// A bar with a knob to drag.
    0x04 "slider" struct Slider {
        /// The bar's left edge.
        x: u16,
        /// The bar's top edge.
        y: u16,
        /// The icon of the full bar.
        bar: u16,
        /// The address of its variable.
        var: u16,
        /// Where the finger moves.
        area: Corners,
        /// The icon of the knob, or none.
        knob: u16,
        /// It grows from the left (0), right (1), top (2) or bottom (3).
        direction: u8,
        /// The highest value.
        max: i16,
        /// The lowest value.
        min: i16,
        /// The track's left edge.
        tx: u16,
        /// The track's top edge.
        ty: u16,
        /// The icon under the bar, or none.
        track: u16,
    }

    /// A key of a keypad.
    0x05 "key" struct Key {
        /// Its rectangle.
        area: Corners,
        /// Its character, with the capital in the high byte, or a function from F0h.
        code: u16,
        /// The page whose background shows the keys held down.
        pressed_page: u16,
    }

    /// A strip of items that rolls under the finger.
    0x06 "menu" struct Menu {
        /// The address of its variable.
        var: u16,
        /// Its rectangle. Unlike elsewhere, the far corner lies outside.
        area: Corners,
        /// The margin before the selected item.
        before: u16,
        /// The margin after it.
        after: u16,
        /// Bit 0 rolls sideways; bit 7 stops at the ends.
        direction: u8,
        /// The icon with the strip as selected.
        front: u16,
        /// The icon with the strip as it shows in the margins.
        back: u16,
        /// The lowest value.
        min: u16,
        /// The highest value.
        max: u16,
        /// The difference in value between neighbours.
        step: u16,
    }

    /// A ring with a knob to drag.
    0x07 "ring-slider" struct RingSlider {
        /// The address of its variable.
        var: u16,
        /// Its left edge.
        x: u16,
        /// Its top edge.
        y: u16,
        /// The icon of the full ring.
        front: u16,
        /// The icon of the empty ring.
        back: u16,
        /// The icon of the knob, or none.
        knob: u16,
        /// From the centre to the knob.
        radius: u16,
        /// How far from that circle a finger counts.
        reach: u8,
        /// The lowest value.
        min: i16,
        /// The highest value.
        max: i16,
        /// The angle of the lowest value, in degrees clockwise from straight down.
        start: u16,
        /// The angle of the highest value.
        end: u16,
        /// The readout's anchor.
        rx: u16,
        /// The readout's top edge.
        ry: u16,
        /// The most digits before the point.
        digits: u8,
        /// The digits after the point.
        decimals: u8,
        /// 0, 1 or 2 anchors the left edge, the middle or the right edge. Bit 7 pads with zeros.
        align: u8,
        /// The number of its font.
        font: u8,
        /// The colour of its text.
        colour: Colour,
        /// The first icon of its digit set: 0 to 9, the point, the minus.
        first: u16,
        /// The last icon of that run. Not used.
        last: u16,
        /// It also shows the value: 1 in the font, 2 from the digit set.
        readout: u8,
    }

    /// Shows another page on top of this one.
    0x08 "popup-button" struct PopupButton {
        /// Its rectangle.
        area: Corners,
        /// The key that it reports.
        key: u16,
        /// The icon at rest, or none.
        idle: u16,
        /// The icon under the finger, or none.
        pressed: u16,
        /// The page that pops up.
        page: u16,
        /// Its left edge.
        px: u16,
        /// Its top edge.
        py: u16,
        /// Bit 0 darkens the screen first; bit 1 removes the pop-up that holds this button.
        flags: u8,
    }

    /// Opens a keyboard for ASCII text.
    0x09 "ascii-entry" struct AsciiEntry {
        /// Its rectangle.
        area: Corners,
        /// The address of its variable.
        var: u16,
        /// The most words that the text takes.
        words: u16,
        /// 1 starts from the present text.
        edit: u8,
        /// The number of its font.
        font: u8,
        /// The width of the font's cell.
        w: u8,
        /// The height of the font's cell.
        h: u8,
        /// 0 for a black cursor, else white.
        cursor: u8,
        /// The colour of its text.
        colour: Colour,
        /// Where the typed text starts, across from `kx`.
        ex: u16,
        /// Where it starts, down from `ky`.
        ey: u16,
        /// The page that holds the keys.
        keypad: u16,
        /// The keypad's left edge.
        kx: u16,
        /// The keypad's top edge.
        ky: u16,
        /// 1 shows each character as `*`.
        mask: u8,
    }

    /// Opens a pinyin keyboard for GBK text.
    0x0A "chinese-entry" struct ChineseEntry {
        /// Its rectangle.
        area: Corners,
        /// The address of its variable.
        var: u16,
        /// The most words that the text takes.
        words: u16,
        /// 1 starts from the present text.
        edit: u8,
        /// The number of its font.
        font: u8,
        /// The width of the font's cell.
        w: u8,
        /// The height of the font's cell.
        h: u8,
        /// The font of the pinyin and the candidates.
        pfont: u8,
        /// The width of that font's cell.
        pw: u8,
        /// The height of that font's cell.
        ph: u8,
        /// 0 for a black cursor, else white.
        cursor: u8,
        /// The colour of its text.
        colour: Colour,
        /// Where the typed text starts, across from `kx`.
        ex: u16,
        /// Where it starts, down from `ky`.
        ey: u16,
        /// The colour of the pinyin and the candidates.
        pcolour: Colour,
        /// Where the pinyin starts, across from `kx`.
        px: u16,
        /// Where it starts, down from `ky`.
        py: u16,
        /// Where the candidates start, across from `kx`.
        cx: u16,
        /// Where they start, down from `ky`.
        cy: u16,
        /// Pixels between candidates.
        spacing: u8,
        /// The page that holds the keys.
        keypad: u16,
        /// The keypad's left edge.
        kx: u16,
        /// The keypad's top edge.
        ky: u16,
    }

    /// Stores up to eight values, and opens a page.
    0x0B "multi-button" struct MultiButton {
        /// Its rectangle.
        area: Corners,
        /// The icon at rest, or none.
        idle: u16,
        /// The icon under the finger, or none.
        pressed: u16,
        /// The page that it opens, or none.
        page: u16,
        /// What it stores.
        pairs: Pairs,
    }

    /// Drags the neighbouring page in.
    0x0C "swipe" struct Swipe {
        /// Not used.
        area: Corners,
        /// The page for a move to the left, or none.
        left_page: u16,
        /// The key that this reports.
        left_key: u16,
        /// The page for a move to the right, or none.
        right_page: u16,
        /// The key that this reports.
        right_key: u16,
        /// The first row that moves.
        top: u16,
        /// The last row that moves.
        bottom: u16,
    }
}
