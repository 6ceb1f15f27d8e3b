//! The vendor's entries, but for [shapes](crate::shape).
//!
//! Where the description says what follows a record, the entry is [counted](crate::Layout::Counted): its
//! length, the record, then those items. A macro (9A) is just [`Pair`]s. Times are in ticks of 10 ms, and
//! a `u16` called `picture` is a number in the [picture tables](crate::map::picture).

use crate::{Area, Direction, Pair, Point, Rgb, Rgb332, Storage};

records! {
    /// A picture at a place. An entry of 80 or 8A is a counted list of these. An entry of A0 is one, followed
    /// by the [`Pair`]s that the button runs. (One of A2 is an [`Area`] followed by pairs.)
    struct Placed {
        /// What is drawn.
        picture: u16,
        /// How it is stored.
        storage: Storage,
        /// Its top left corner.
        at: Point,
    }

    /// 81: pictures shown in turn. Their numbers follow.
    struct Cycle {
        /// Time for each.
        ticks: u8,
        /// Their top left corner.
        at: Point,
        /// How they are stored.
        storage: Storage,
    }

    /// 82: an opaque picture mixed with the background.
    struct Blend {
        /// What is drawn.
        picture: u16,
        /// Its top left corner.
        at: Point,
        /// The background's share, in 32nds.
        alpha: u8,
    }

    /// Listed under 84, for the 85 of the vendor's 2020 firmware. Ours has no use for it.
    struct TextCursor {
        /// In pixels.
        width: u8,
        /// In pixels.
        height: u8,
        /// In frames.
        blink: u8,
    }

    /// 88: consecutive opaque pictures, played as a film.
    struct Gif {
        /// Starts again after the last frame.
        repeat: bool,
        /// Time for each frame.
        ticks: u8,
        /// The top left corner.
        at: Point,
        /// The first frame's picture.
        first: u16,
        /// The last frame's picture.
        last: u16,
    }

    /// Where a number goes, and its twelve pictures: 0-9, dot, comma. The ten digits are contiguous in flash
    /// and of one size, and so are the dot and the comma.
    struct Digits {
        /// The picture of 0.
        first: u16,
        /// The picture of the comma.
        last: u16,
        /// The top left corner, or the top right one.
        at: Point,
        /// `at` is the right edge.
        right_aligned: bool,
    }

    /// 90: a number in one-bit digits, whose rows are padded to whole bytes.
    struct Number {
        /// Its place and glyphs.
        digits: Digits,
        /// Colour of the set bits.
        foreground: Rgb332,
        /// Colour of the others.
        background: Rgb332,
        /// The others are not drawn.
        transparent: bool,
    }

    /// 91: a number in full-colour digits.
    struct ColourNumber {
        /// Its place and glyphs.
        digits: Digits,
        /// How they are stored; not JPEG.
        storage: Storage,
    }

    /// 94: a straight slider.
    struct Slider {
        /// An 80 or 8A entry. Only its first picture's rectangle is drawn on.
        backdrop: Pair,
        /// An 80 or 8A entry, which also gives the knob's first position.
        knob: Pair,
        /// Where the track starts.
        at: Point,
        /// The track's length.
        length: u16,
        /// The track's thickness, downwards or to the right.
        thickness: u8,
        /// The way that the value grows.
        direction: Direction,
        /// The track has round ends.
        round: bool,
        /// Colour up to the knob.
        fill: Rgb,
        /// Colour beyond it.
        track: Rgb,
    }

    /// 96: a knob that runs round a circle.
    struct RingSlider {
        /// An 80 or 8A entry.
        backdrop: Pair,
        /// An 80 or 8A entry; its position is ignored.
        knob: Pair,
        /// The circle's centre.
        centre: Point,
        /// Its radius.
        radius: u16,
        /// How far from the circle a touch counts.
        tolerance: u8,
    }

    /// 98: a QR code on a white square.
    struct QrCode {
        /// The square's top left corner.
        at: Point,
        /// Its side, in units of 60 pixels.
        size: u8,
    }

    /// 9B: an icon of [`IconPages`]. The [`Pair`]s that it runs follow.
    struct Icon {
        /// What is drawn; black is see-through.
        picture: u16,
        /// Its page, from 1.
        page: u8,
        /// Its top left corner.
        at: Point,
    }

    /// 9C: pages of icons over picture `80 00`.
    struct IconPages {
        /// How many pages there are.
        pages: u8,
        /// How many entries of 9B are used.
        icons: u8,
        /// How their pictures are stored.
        storage: Storage,
    }

    /// A4: a numeric keypad. Its [`Key`]s follow, the printable ones first.
    struct Keypad {
        /// An 80 or 8A entry: all keys up.
        idle: Pair,
        /// An 80 or 8A entry: all keys down.
        pressed: Pair,
        /// Key number k shows picture `first + k`.
        first: u16,
        /// The last character picture.
        last: u16,
        /// How those are stored.
        storage: Storage,
        /// The text's top left corner, or its top right one.
        text_at: Point,
        /// `text_at` is the right edge.
        right_aligned: bool,
        /// The most characters it takes, up to [`Keypad::MAX_LENGTH`].
        max_length: u8,
    }

    /// A key of a [`Keypad`].
    struct Key {
        /// Its character, or [`Key::DELETE`], [`Key::CLEAR`] or [`Key::ENTER`].
        code: u8,
        /// Where it is on the screen.
        area: Area,
    }

    /// B0: a progress bar.
    struct Bar {
        /// Where it starts.
        at: Point,
        /// The way that it grows.
        direction: Direction,
        /// It covers one pixel more than this, downwards or to the right.
        thickness: u8,
        /// The bar's colour.
        colour: Rgb,
        /// The track is `picture`, and not a rectangle.
        use_picture: bool,
        /// An 80 or 8A entry.
        picture: Pair,
        /// The track's length.
        length: u16,
        /// The rectangle's colour.
        track: Rgb,
    }

    /// B1: a needle over a dial.
    struct Needle {
        /// What it turns about.
        pivot: Point,
        /// Half its width at the pivot.
        half_width: u8,
        /// How far it reaches behind the pivot.
        tail: u8,
        /// From the pivot to its tip.
        length: u16,
        /// Colour of its anticlockwise half.
        left: Rgb,
        /// Colour of its clockwise half.
        right: Rgb,
        /// An 80 or 8A entry.
        dial: Pair,
    }

    /// B4: opaque full-screen pictures to swipe through. Their numbers follow.
    struct Gallery {
        /// The first follows the last.
        wrap: bool,
        /// They move up and down.
        vertical: bool,
    }

    /// C0-C3: a text field.
    struct Text {
        /// 1-4: ISO 8859-1, -2, -4 or -5, for bytes below A1h.
        charset: u8,
        /// Its top left corner.
        at: Point,
        /// Lines wrap here; a multiple of 4.
        width: u16,
        /// The text's colour.
        foreground: Rgb,
        /// The colour behind it.
        background: Rgb,
        /// 1-4.
        zoom_x: u8,
        /// 1-4.
        zoom_y: u8,
        /// Nothing is drawn behind the text.
        transparent: bool,
        /// The controller's full-width alignment, which changes nothing for these fonts.
        align: bool,
    }

    /// C9: what a swipe runs. Opcode FFh means nothing.
    struct Gesture {
        /// Swiping up.
        up: Pair,
        /// Swiping down.
        down: Pair,
        /// Swiping left.
        left: Pair,
        /// Swiping right.
        right: Pair,
    }

    /// D0-D3: one line in a large font.
    struct LargeText {
        /// Its top left corner.
        at: Point,
        /// The text's colour.
        foreground: Rgb332,
        /// The colour behind it.
        background: Rgb332,
        /// 0-2: times it is printed again, one pixel down and to the right.
        bold: u8,
        /// `background` is drawn.
        opaque: bool,
        /// Never read.
        unused: u8,
    }

    /// D8: an opaque picture that slides in once, four pixels a step.
    struct Slide {
        /// Where it ends up.
        at: Point,
        /// The way that it moves.
        direction: Direction,
        /// Time for each step.
        ticks: u8,
        /// What is drawn.
        picture: u16,
    }

    /// D9: a ring of opaque pictures that scrolls, one pixel a step. Their numbers follow.
    struct Scroll {
        /// The top left corner of the window, which is as large as the first picture.
        at: Point,
        /// The way that they move.
        direction: Direction,
        /// Time for each step.
        ticks: u8,
    }

    /// DC: an arc.
    struct Ring {
        /// Its centre.
        centre: Point,
        /// Its inner radius.
        radius: u16,
        /// Its width.
        width: u16,
        /// Its colour.
        colour: Rgb,
        /// Microseconds for each degree on the vendor's firmware. Ours does not wait.
        delay: u8,
    }
}

impl Keypad {
    /// The most characters that a keypad holds.
    pub const MAX_LENGTH: u8 = 20;
}

impl Key {
    /// Removes the last character.
    pub const DELETE: u8 = 0x08;
    /// Sends the text.
    pub const ENTER: u8 = 0x0D;
    /// On a [keyboard](crate::extension::Keyboard): the next key gives its shifted code.
    pub const SHIFT: u8 = 0x0F;
    /// Removes all characters.
    pub const CLEAR: u8 = 0x18;
}
