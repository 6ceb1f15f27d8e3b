//! The widgets that show variables, and the list that holds them.
//!
//! Where a field names an icon or a page, "none" is [`NONE`](super::NONE).

use super::{Colour, Corners, Pairs, Record, Unit, encoder};

/// In a record's length byte: see [`DisplayRecord::flag`].
pub const FLAG: u8 = 0x80;

/// One record of a display list, understood or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DisplayRecord<'a> {
    /// The widget's type.
    pub code: u16,
    /// The variable that holds a length byte and a payload to use in place of these, or
    /// [`NONE`](super::NONE).
    pub parameters: u16,
    /// An icon goes over what is on the screen, and an animation stays under what overlaps it.
    pub flag: bool,
    /// The widget's fields, and any extra bytes.
    pub payload: &'a [u8],
}

impl<'a> DisplayRecord<'a> {
    /// Takes one from the front of `list`. `None`, with `list` as it was, if no whole record is left.
    pub fn read(list: &mut &'a [u8]) -> Option<Self> {
        let mut rest = *list;
        let (code, parameters) = (u16::read(&mut rest)?, u16::read(&mut rest)?);
        let (length, flag) = if code == encoder::CODE {
            (u16::read(&mut rest)?, false)
        } else {
            let byte = u8::read(&mut rest)?;
            (u16::from(byte & !FLAG), byte & FLAG != 0)
        };
        let payload = rest.split_off(..length.into())?;
        *list = rest;
        Some(Self {
            code,
            parameters,
            flag,
            payload,
        })
    }

    /// Hands its bytes to `out`, in pieces. `None` if the payload is too long for the length field.
    pub fn write(&self, out: &mut dyn FnMut(&[u8])) -> Option<()> {
        let length = u16::try_from(self.payload.len()).ok()?;
        let is_encoder = self.code == encoder::CODE;
        if !is_encoder && length >= FLAG.into() {
            return None;
        }
        self.code.write(out);
        self.parameters.write(out);
        if is_encoder {
            length.write(out);
        } else {
            out(&[length as u8 | if self.flag { FLAG } else { 0 }]);
        }
        out(self.payload);
        Some(())
    }

    /// The widget. `None` for an [`encoder`], an unknown type, or a payload that is too short.
    pub fn widget(&self) -> Option<Display> {
        Display::read(self.code, &mut { self.payload })
    }
}

/// The whole records of a display list.
pub fn records(mut list: &[u8]) -> impl Iterator<Item = DisplayRecord<'_>> + Clone {
    core::iter::from_fn(move || DisplayRecord::read(&mut list))
}

widgets! {
    /// A widget of a display list.
    enum Display;

    /// Text in a box, which breaks into lines.
    0x01 "text" struct Text {
        /// The address of its variable.
        var: u16,
        /// The most words that the text takes.
        words: u16,
        /// Its rectangle.
        area: Corners,
        /// The width of the font's cell.
        w: u8,
        /// The height of the font's cell.
        h: u8,
        /// The number of its font.
        font: u8,
        /// The code of its [`Encoding`](super::Encoding).
        encoding: u8,
        /// Left, centre or right (0, 1, 2), plus middle, top or bottom (0, 3, 6).
        align: u8,
        /// The colour behind the text, if `flags` asks for it.
        fill: Colour,
        /// The colour of its text.
        colour: Colour,
        /// Bit 0 fills the box; bit 1 shows each character as `*`.
        flags: u8,
    }

    /// A number in a font.
    0x02 "number" struct Number {
        /// The address of its variable.
        var: u16,
        /// The anchor that `align` refers to.
        x: u16,
        /// Its top edge.
        y: u16,
        /// The colour of its text.
        colour: Colour,
        /// The number of its font.
        font: u8,
        /// The width of the font's cell.
        w: u8,
        /// 0, 1 or 2 anchors the left edge, the middle or the right edge. Bit 7 pads with zeros.
        align: u8,
        /// The most digits before the point.
        digits: u8,
        /// The digits after the point.
        decimals: u8,
        /// The type of the number, as the variable protocol codes it.
        kind: u8,
        /// ASCII that follows the number.
        unit: Unit,
    }

    /// One of a run of icons, chosen by a value.
    0x03 "icon" struct Icon {
        /// The address of its variable.
        var: u16,
        /// Its left edge.
        x: u16,
        /// Its top edge.
        y: u16,
        /// The icon for `min`.
        first: u16,
        /// The last icon of that run. Not used.
        last: u16,
        /// The lowest value.
        min: u16,
        /// The highest value.
        max: u16,
    }

    /// A number made of icons.
    0x04 "picture-number" struct PictureNumber {
        /// The address of its variable.
        var: u16,
        /// The type of the number, as the variable protocol codes it.
        kind: u8,
        /// The anchor that `align` refers to.
        x: u16,
        /// Its top edge.
        y: u16,
        /// The most digits before the point.
        digits: u8,
        /// The digits after the point.
        decimals: u8,
        /// 0, 1 or 2 anchors the left edge, the middle or the right edge. Bit 7 pads with zeros.
        align: u8,
        /// The first icon of its digit set: 0 to 9, the point, the minus.
        first: u16,
        /// The last icon of that run. Not used.
        last: u16,
    }

    /// Frames that play in turn.
    0x05 "animation" struct Animation {
        /// The address of its variable.
        var: u16,
        /// Its left edge.
        x: u16,
        /// Its top edge.
        y: u16,
        /// Its width.
        w: u16,
        /// Its height.
        h: u16,
        /// Its place in the table of animations.
        id: u16,
        /// 1 starts from the first frame after a stop.
        rewind: u8,
        /// Ticks of 10 ms between frames.
        period: u8,
        /// The value that plays it endlessly.
        looping: u16,
        /// The value that stops it.
        stop: u16,
        /// Not used.
        mode: u8,
        /// The value that plays it once.
        once: u16,
        /// What it stores when it ends.
        pairs: Pairs,
    }

    /// The date or time, made of icons.
    0x06 "digital-clock" struct DigitalClock {
        /// Its left edge.
        x: u16,
        /// Its top edge.
        y: u16,
        /// The first icon of its clock set: 0 to 9, the colon, three date marks, Sunday to Saturday.
        first: u16,
        /// The last icon of that run. Not used.
        last: u16,
        /// Which parts it shows, 0 to 11.
        form: u8,
    }

    /// A text as a QR code.
    0x07 "qr" struct Qr {
        /// The address of its variable.
        var: u16,
        /// How many words are watched for a change.
        words: u16,
        /// Its left edge.
        x: u16,
        /// Its top edge.
        y: u16,
        /// Its side, in steps of 50 pixels.
        scale: u8,
    }

    /// Three hands on a face.
    0x08 "analogue-clock" struct AnalogueClock {
        /// Its left edge.
        x: u16,
        /// Its top edge.
        y: u16,
        /// The icon that the hands turn on.
        face: u16,
        /// From the centre to the tip of the hour hand.
        hour_length: u8,
        /// How far it reaches behind the centre.
        hour_tail: u8,
        /// Its width.
        hour_width: u8,
        /// Its colour.
        hour_colour: Colour,
        /// From the centre to the tip of the minute hand.
        minute_length: u8,
        /// How far it reaches behind the centre.
        minute_tail: u8,
        /// Its width.
        minute_width: u8,
        /// Its colour.
        minute_colour: Colour,
        /// From the centre to the tip of the second hand.
        second_length: u8,
        /// How far it reaches behind the centre.
        second_tail: u8,
        /// Its width.
        second_width: u8,
        /// Its colour.
        second_colour: Colour,
        /// The icon over their centre, or none.
        hub: u16,
    }

    /// One line of text that moves to the left.
    0x09 "scrolling-text" struct ScrollingText {
        /// The address of its variable.
        var: u16,
        /// Its rectangle.
        area: Corners,
        /// The most words that the text takes.
        words: u16,
        /// The number of its font.
        font: u8,
        /// The width of the font's cell.
        w: u8,
        /// The height of the font's cell.
        h: u8,
        /// The code of its [`Encoding`](super::Encoding).
        encoding: u8,
        /// Where it stands still: left, centre or right (0, 1, 2).
        align: u8,
        /// 1 moves it even if it fits.
        always: u8,
        /// The colour of its text.
        colour: Colour,
        /// Ticks of 10 ms for each pixel.
        period: u8,
        /// The colour behind the text, if `filled`.
        fill: Colour,
        /// Pixels between its end and its next start.
        gap: u16,
        /// 1 fills the box.
        filled: u8,
    }

    /// A sound that plays when the page opens.
    0x0A "page-sound" struct PageSound {
        /// The value for register 700Ah.
        sound: u16,
    }

    /// Part of a picture, as long as a value says.
    0x0B "bar" struct Bar {
        /// The address of its variable.
        var: u16,
        /// Its left edge.
        x: u16,
        /// Its top edge.
        y: u16,
        /// The icon of the full bar.
        bar: u16,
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

    /// A sector of a picture, as wide as a value says.
    0x0C "ring" struct Ring {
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

    /// The recent samples of a channel, as a line.
    0x0D "curve" struct Curve {
        /// Its rectangle.
        area: Corners,
        /// The row of `centre_value`, counted from the top edge.
        centre_y: u16,
        /// The sample that is drawn in that row.
        centre_value: u16,
        /// Pixels for each 256 of a sample.
        gain: u16,
        /// The colour of the line.
        colour: Colour,
        /// 0 to 7. Bit 7 draws from the left edge.
        channel: u8,
        /// Pixels between samples.
        spacing: u8,
        /// The width of the line.
        width: u8,
    }

    /// One of two icons, chosen by a bit.
    0x0F "bit-icon" struct BitIcon {
        /// The address of its variable.
        var: u16,
        /// Its left edge.
        x: u16,
        /// Its top edge.
        y: u16,
        /// Which bit, 0 to 15.
        bit: u8,
        /// The icon for 0.
        clear: u16,
        /// The icon for 1.
        set: u16,
        /// Not used.
        mode: u8,
    }

    /// Seconds that count up or down.
    0x10 "timer" struct Timer {
        /// The variable with the seconds to count to.
        target: u16,
        /// The variable with the seconds counted.
        current: u16,
        /// The variable that runs it (1) or hides it (2).
        control: u16,
        /// Its left edge.
        x: u16,
        /// Its top edge.
        y: u16,
        /// The first icon of its clock set: 0 to 9, the colon, three date marks, Sunday to Saturday.
        first: u16,
        /// Nothing, hh:mm:ss, hh:mm, mm:ss or seconds (0 to 4).
        form: u8,
        /// 1 counts up, 0 down.
        up: u8,
        /// 1 also counts while other pages show.
        keep: u8,
        /// 1 reports when it ends.
        report: u8,
        /// What it stores when it ends.
        pairs: Pairs,
    }

    /// Moves a variable by itself, and draws nothing.
    0x11 "counter" struct Counter {
        /// The address of its variable.
        var: u16,
        /// The type of the number, as the variable protocol codes it.
        kind: u8,
        /// The variable that runs it.
        control: u16,
        /// The control value that runs it endlessly.
        looping: u16,
        /// The control value that runs it to its limit.
        once: u16,
        /// The control value that it stores there.
        stop: u16,
        /// The lowest value.
        min: i64,
        /// The highest value.
        max: i64,
        /// How far it moves at a time.
        step: u16,
        /// Ticks of 10 ms between steps.
        period: u16,
        /// What it stores when it ends.
        pairs: Pairs,
        /// 1 counts up, 0 down.
        up: u8,
        /// 1 reports when it ends.
        report: u8,
    }

    /// A needle whose variable is its angle.
    0x12 "needle" struct Needle {
        /// The address of its variable.
        var: u16,
        /// The icon behind it, or none.
        face: u16,
        /// Its left edge.
        x: u16,
        /// Its top edge.
        y: u16,
        /// The width of what is redrawn.
        w: u16,
        /// The height of what is redrawn.
        h: u16,
        /// The pivot's column.
        px: u16,
        /// The pivot's row.
        py: u16,
        /// The lowest angle, in degrees clockwise from straight down.
        start: u16,
        /// The highest angle.
        end: u16,
        /// Degrees for each tick of a sweep, and for each picture of style 3.
        step: u16,
        /// 1 travels to a new angle, and does not jump.
        sweep: u8,
        /// The icon over the pivot, or none.
        hub: u16,
        /// 1 also shows `rvar` from the digit set.
        readout: u8,
        /// The readout's variable.
        rvar: u16,
        /// The type of the readout's number.
        rkind: u8,
        /// The readout's anchor.
        rx: u16,
        /// The readout's top edge.
        ry: u16,
        /// The first icon of its digit set: 0 to 9, the point, the minus.
        first: u16,
        /// The last icon of that run. Not used.
        last: u16,
        /// 0, 1 or 2 anchors the left edge, the middle or the right edge. Bit 7 pads with zeros.
        align: u8,
        /// The most digits before the point.
        digits: u8,
        /// The digits after the point.
        decimals: u8,
        /// A kite (0), a smoothed kite (1), icons (3) or a stroke (4).
        style: u8,
        /// The needle's width.
        width: u16,
        /// From the pivot to its tip.
        length: u16,
        /// The needle's colour.
        colour: Colour,
        /// How far it reaches behind the pivot.
        tail: u16,
        /// The colour of a kite's clockwise half.
        colour2: Colour,
        /// In style 3, the icon for `start`. Two words of offset come before its pixels.
        first_needle: u16,
        /// The last icon of that run. Not used.
        last_needle: u16,
        /// Not used.
        source: u16,
    }
}
