//! What the vendor's format cannot hold, kept where the vendor's firmware never reads.
//!
//! A [`Header`] at [`HEADER`] is followed by its [`Section`]s. Their contents make up the *block*, which
//! is the last thing in the image, so that an image that was cut short never passes for whole. Glyphs are
//! not part of the block: they go with the pictures.

use core::ops::Range;

use crc::{CRC_32_ISO_HDLC, Crc};

use crate::{Area, Error, Flash, List, Pair, Point, Record, Rgb, map};

/// The address of the [`Header`].
pub const HEADER: u32 = 0x0430;
/// The address of the first [`Section`].
pub const SECTIONS: u32 = HEADER + Header::SIZE as u32;
/// How many sections fit before the picture table.
pub const MAX_SECTIONS: u8 = ((map::PICTURE_COUNT - SECTIONS) / Section::SIZE as u32) as u8;

/// The two checksums in the header, which they leave out.
const CHECKSUMS: Range<u32> = SECTIONS - 8..SECTIONS;

/// What a [`Section`] holds.
///
/// A kind from 80h is an opcode, and the section is its list: [`DigitalClock`]s for 92, [`AnalogClock`]s
/// for 93, [`Keyboard`]s for A6, and [`SmoothText`]s for C0-C3 or D0-D3, which then replace the vendor's
/// list and font for that opcode.
pub mod kind {
    /// Names. Each is its length (one byte, counting itself), a [`Pair`](crate::Pair), then UTF-8.
    pub const NAMES: u8 = 0x01;
    /// [`SmoothFont`](super::SmoothFont)s.
    pub const FONTS: u8 = 0x02;
    /// [`Page`](crate::page::Page)s.
    pub const PAGES: u8 = 0x03;
    /// [`Binding`](crate::page::Binding)s, those of one page together.
    pub const BINDINGS: u8 = 0x04;
    /// [`Preset`](crate::page::Preset)s, each followed by its words.
    pub const PRESETS: u8 = 0x05;
    /// One [`Link`](crate::page::Link).
    pub const LINK: u8 = 0x06;
    /// One [`Parity`](crate::Parity). Without this section the line has no parity bit.
    pub const PARITY: u8 = 0x07;
    /// Kinds that the firmware ignores, in which the packer notes what it needs for unpacking.
    pub const NOTES: core::ops::Range<u8> = 0x40..0x80;
}

codes! {
    /// The controller that an image was made for.
    #[non_exhaustive]
    enum Chip {
        /// The controller inside the LT7689.
        Lt7689 = 0,
        /// The controller inside the LT7688.
        Lt7688 = 1,
        /// LT7680A.
        Lt7680A = 2,
        /// LT7680B.
        Lt7680B = 3,
        /// LT7381.
        Lt7381 = 4,
        /// LT7580.
        Lt7580 = 5,
        /// LT7583.
        Lt7583 = 6,
        /// LT7586.
        Lt7586 = 7,
    }

    /// Where each line of a [`SmoothText`] sits.
    enum Align {
        /// At the left edge.
        Left = 0,
        /// In the middle.
        Centre = 1,
        /// At the right edge.
        Right = 2,
    }
}

records! {
    /// Marks an image as ours, and guards it. [`seal`] fills in the checksums.
    struct Header {
        /// [`Header::MAGIC`].
        magic: [u8; 4],
        /// [`Header::VERSION`] or lower.
        version: u8,
        /// The vendor's firmware cannot run this image.
        needs_our_firmware: bool,
        /// What it was made for.
        chip: Chip,
        /// How many [`Section`]s follow.
        sections: u8,
        /// Where the vendor's tables and lists end.
        tables_end: u32,
        /// Where the block starts.
        block: u32,
        /// Where the block, and so the image, ends.
        length: u32,
        /// CRC-32 of the tables and the block, checked at every start.
        tables_crc: u32,
        /// CRC-32 of the whole image, checked at the first start after an upload.
        image_crc: u32,
    }

    /// A part of the block.
    struct Section {
        /// See [`kind`].
        kind: u8,
        /// Records in it.
        count: u16,
        /// Its first byte.
        address: u32,
        /// Its size in bytes.
        length: u32,
    }

    /// An anti-aliased proportional font.
    struct SmoothFont {
        /// The address of its [`Glyph`]s, which are sorted by code.
        glyphs: u32,
        /// How many there are.
        count: u32,
        /// From one line to the next.
        line_height: u16,
        /// From the top of a line to its baseline.
        ascent: u16,
    }

    /// A character of a [`SmoothFont`].
    struct Glyph {
        /// Its Unicode code point.
        code: u32,
        /// The address of its coverage: four bits a pixel, leftmost highest, rows padded to whole bytes.
        address: u32,
        /// Its width in pixels.
        width: u16,
        /// Its height in pixels.
        height: u16,
        /// From the pen to its left edge.
        left: i16,
        /// From the top of the line to its top edge.
        top: i16,
        /// How far the pen moves on, in sixteenths of a pixel.
        advance: u16,
    }

    /// A field that takes UTF-8. Lines break at 0Ah and between words, and are cut off at its edges.
    struct SmoothText {
        /// What is redrawn with each text.
        area: Area,
        /// Its place among the [`SmoothFont`]s.
        font: u8,
        /// Where the lines sit.
        align: Align,
        /// The text's colour.
        foreground: Rgb,
        /// The colour behind it, if `opaque`.
        background: Rgb,
        /// The area is filled, and not restored from the background picture.
        opaque: bool,
    }

    /// 92, counted: the time as text. The format follows, in the field's encoding, with `%Y %y %m %d %H %I %M
    /// %S %p %a %b %%` as in `strftime`.
    struct DigitalClock {
        /// A text or number entry.
        field: Pair,
    }

    /// A hand of an [`AnalogClock`], shaped like a [needle](crate::entry::Needle).
    struct Hand {
        /// From the centre to its tip; 0 leaves the hand out.
        length: u16,
        /// Half its width at the centre.
        half_width: u8,
        /// How far it reaches behind the centre.
        tail: u8,
        /// Its colour.
        colour: Rgb,
    }

    /// 93: hands over a dial.
    struct AnalogClock {
        /// An 80 or 8A entry, which must cover the hands.
        dial: Pair,
        /// What they turn about.
        centre: Point,
        /// The hour hand.
        hour: Hand,
        /// The minute hand.
        minute: Hand,
        /// The second hand.
        second: Hand,
    }

    /// A6, counted in two bytes: a full keyboard. Its [`KeyboardKey`]s follow.
    struct Keyboard {
        /// An 80 or 8A entry: all keys up.
        idle: Pair,
        /// An 80 or 8A entry: all keys down.
        pressed: Pair,
        /// The text entry that shows what is typed.
        field: Pair,
        /// The most characters it takes, up to [`Keyboard::MAX_LENGTH`].
        max_length: u8,
    }

    /// A key of a [`Keyboard`].
    struct KeyboardKey {
        /// Its ASCII character, or one of the codes of [`Key`](crate::entry::Key).
        code: u8,
        /// The same after shift.
        shifted: u8,
        /// Where it is on the screen.
        area: Area,
    }
}

impl Keyboard {
    /// The most characters that a keyboard holds.
    pub const MAX_LENGTH: u8 = 64;
}

impl Section {
    /// Its records.
    pub const fn list(self) -> List {
        List {
            address: self.address,
            count: self.count,
        }
    }
}

// A microcontroller waits for the flash bus anyway, so there the table would only cost space.
#[cfg(target_os = "none")]
pub(crate) static CRC: Crc<u32, crc::NoTable> = Crc::<u32, crc::NoTable>::new(&CRC_32_ISO_HDLC);
#[cfg(not(target_os = "none"))]
pub(crate) static CRC: Crc<u32, crc::Table<16>> = Crc::<u32, crc::Table<16>>::new(&CRC_32_ISO_HDLC);

impl Header {
    /// What the header starts with.
    pub const MAGIC: [u8; 4] = *b"UTFT";
    /// The latest version of the format.
    pub const VERSION: u8 = 1;
    /// The size of the largest flash chip, and so of the largest image.
    pub const MAX_LENGTH: u32 = 32 << 20;

    /// Reads the header. An image made by the vendor's tools has none.
    pub fn find(flash: &mut impl Flash) -> Result<Option<Self>, Error> {
        let [magic @ .., version] = flash.record::<[u8; 5]>(HEADER)?;
        match version {
            _ if magic != Self::MAGIC => return Ok(None),
            ..=Self::VERSION => {}
            _ => return Err(Error::TooNew),
        }
        let header: Self = flash.record(HEADER)?;
        let bounds = [
            map::PICTURE_COUNT,
            header.tables_end,
            header.block,
            header.length,
            Self::MAX_LENGTH,
        ];
        if bounds.is_sorted() && header.tables_end <= map::DATA && header.sections <= MAX_SECTIONS {
            Ok(Some(header))
        } else {
            Err(Error::Malformed)
        }
    }

    /// Finds the section of a [`kind`].
    pub fn section(&self, flash: &mut impl Flash, kind: u8) -> Result<Option<Section>, Error> {
        for index in 0..self.sections {
            let section: Section = flash.nth(SECTIONS, index.into())?;
            if section.kind == kind {
                return Ok(Some(section));
            }
        }
        Ok(None)
    }

    /// Checks the tables and the block, which is quick.
    pub fn check_tables(&self, flash: &mut impl Flash) -> Result<(), Error> {
        (self.checksum(flash, self.tables_end)? == self.tables_crc)
            .then_some(())
            .ok_or(Error::Checksum)
    }

    /// Checks every byte of the image.
    pub fn check_image(&self, flash: &mut impl Flash) -> Result<(), Error> {
        (self.checksum(flash, self.block)? == self.image_crc)
            .then_some(())
            .ok_or(Error::Checksum)
    }

    /// The checksum of the block and of everything below `end`.
    fn checksum(&self, flash: &mut impl Flash, end: u32) -> Result<u32, Error> {
        let mut digest = CRC.digest();
        let mut buffer = [0; 256];
        for range in [
            0..CHECKSUMS.start,
            CHECKSUMS.end..end,
            self.block..self.length,
        ] {
            for address in range.clone().step_by(buffer.len()) {
                let piece = buffer
                    .get_mut(..(range.end - address).min(256) as usize)
                    .unwrap_or_default();
                flash.read(address, piece)?;
                digest.update(piece);
            }
        }
        Ok(digest.finalize())
    }
}

/// Fills in the checksums of an image that is otherwise complete.
pub fn seal(image: &mut [u8]) -> Result<(), Error> {
    let mut flash = &*image;
    let mut header = Header::find(&mut flash)?.ok_or(Error::Malformed)?;
    if image.len() < header.length as usize {
        return Err(Error::Malformed);
    }
    header.tables_crc = header.checksum(&mut flash, header.tables_end)?;
    header.image_crc = header.checksum(&mut flash, header.block)?;
    header.write_at(image, HEADER);
    Ok(())
}
