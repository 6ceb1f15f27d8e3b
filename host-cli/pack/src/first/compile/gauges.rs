//! Entries that show a value: bars, needles, rings, clocks and QR codes.

use uarttft_image::entry::{Bar, Needle, QrCode, Ring};
use uarttft_image::extension::{AnalogClock, DigitalClock, Hand};
use uarttft_image::{Area, Direction, Pair, Point, Rgb, Size};
use uarttft_protocol::text::Encoding;

use super::{BLACK, Build, WHITE, bytes};
use crate::diagnostic::{Checked, problem};
use crate::first::kind;
use crate::first::words::FontKind;
use crate::syntax::Table;

/// The pixels that one unit of a QR code's `size` stands for.
pub(crate) const QR_UNIT: u16 = 60;
pub(super) const TRACK: Rgb = Rgb {
    r: 0x40,
    g: 0x40,
    b: 0x40,
};

/// What a track covers. It starts at `at`, and its thickness goes down or to the right.
pub(crate) fn track_area(
    at: Point,
    direction: Direction,
    length: u16,
    thickness: u16,
) -> Checked<Area> {
    let (width, height) = if direction.is_horizontal() {
        (length, thickness)
    } else {
        (thickness, length)
    };
    let corner = match direction {
        Direction::Left => at.x.checked_sub(length - 1).map(|x| Point { x, ..at }),
        Direction::Up => at.y.checked_sub(length - 1).map(|y| Point { y, ..at }),
        _ => Some(at),
    };
    let off =
        || problem!("it runs off the screen").advise("`x` and `y` are the end that it grows from");
    Ok(Area {
        at: corner.ok_or_else(off)?,
        size: Size { width, height },
    })
}

/// The square that reaches `reach` pixels from `centre`.
pub(crate) fn square(centre: Point, reach: u16) -> Area {
    let side = reach.saturating_mul(2).saturating_add(1);
    Area {
        at: Point {
            x: centre.x.saturating_sub(reach),
            y: centre.y.saturating_sub(reach),
        },
        size: Size {
            width: side,
            height: side,
        },
    }
}

impl<'a> Build<'a> {
    /// B0
    pub(super) fn bar(&mut self, table: &Table<'a>) -> Checked<Vec<u8>> {
        let (at, direction) = (table.point()?, table.or("direction", Direction::Right)?);
        let (length, thickness) = (
            table.within("length", 1..=4096, None)?,
            table.within("thickness", 1..=256, None)?,
        );
        let area = track_area(at, direction, length + 1, thickness)?;
        self.check_area(area)?;
        let picture = table
            .has("backdrop")
            .then(|| self.part(table, "backdrop", area))
            .transpose()?;
        Ok(bytes(&Bar {
            at,
            direction,
            thickness: (thickness - 1) as u8,
            colour: table.get("colour")?,
            use_picture: picture.is_some(),
            picture: picture.map_or_else(Pair::default, Pair::from),
            length,
            track: table.or("track", if picture.is_some() { BLACK } else { TRACK })?,
        }))
    }

    /// B1
    pub(super) fn needle(&mut self, table: &Table<'a>) -> Checked<Vec<u8>> {
        let (
            pivot,
            Hand {
                length,
                half_width,
                tail,
                colour,
            },
        ) = (table.point()?, hand(table)?);
        self.check_around(pivot, Size::default())?;
        let dial = self
            .part(
                table,
                "dial",
                square(pivot, length.max(tail.into()).saturating_add(2)),
            )?
            .into();
        let right = table.or("shade", colour)?;
        Ok(bytes(&Needle {
            pivot,
            half_width,
            tail,
            length,
            left: colour,
            right,
            dial,
        }))
    }

    /// DC
    pub(super) fn ring(&self, table: &Table) -> Checked<Vec<u8>> {
        let (centre, radius, width) = (
            table.point()?,
            table.get("radius")?,
            table.within("thickness", 1..=1024, None)?,
        );
        let reach = u16::saturating_add(radius, width);
        self.check_around(
            centre,
            Size {
                width: reach,
                height: reach,
            },
        )?;
        Ok(bytes(&Ring {
            centre,
            radius,
            width,
            colour: table.get("colour")?,
            delay: table.or("delay", 0)?,
        }))
    }

    /// 98
    pub(super) fn qr(&self, table: &Table) -> Checked<Vec<u8>> {
        let (at, side) = (
            table.point()?,
            table.within("size", 1..=QR_UNIT * 255, Some(2 * QR_UNIT))?,
        );
        if !side.is_multiple_of(QR_UNIT) {
            return Err(
                problem!("`size` is in pixels, and must be a multiple of {QR_UNIT}")
                    .at(table.span_of("size")),
            );
        }
        self.check_area(Area {
            at,
            size: Size {
                width: side,
                height: side,
            },
        })?;
        Ok(bytes(&QrCode {
            at,
            size: (side / QR_UNIT) as u8,
        }))
    }

    /// 92
    pub(super) fn digital_clock(&self, table: &Table) -> Checked<Vec<u8>> {
        const MOST_BYTES: usize = 64;
        let field = self.names.entry(table.get("field")?, kind::FIELDS)?;
        let format = table.or("format", "%H:%M:%S")?;
        let encode = || {
            self.check_text(field, &sample_time(format)?)?;
            let smooth = self.font_kind(field) == Some(FontKind::Smooth);
            let encoded = if smooth {
                format.into()
            } else {
                Encoding::Gb2312.encode(format)?
            };
            if encoded.len() > MOST_BYTES {
                return Err(problem!(
                    "`format` is too long: the limit is {MOST_BYTES} bytes"
                ));
            }
            Ok([
                bytes(&DigitalClock {
                    field: field.into(),
                }),
                encoded,
            ]
            .concat())
        };
        encode().map_err(|problem| problem.at(table.span_of("format")))
    }

    /// 93
    pub(super) fn analog_clock(&mut self, table: &Table<'a>) -> Checked<Vec<u8>> {
        let centre = table.point()?;
        let optional = |key| {
            table
                .optional::<Table>(key)?
                .map_or(Ok(Hand::default()), |own| own.read(hand))
        };
        let (hour, minute, second) = (optional("hour")?, optional("minute")?, optional("second")?);
        let reach = hour.length.max(minute.length).max(second.length);
        self.check_around(
            centre,
            Size {
                width: reach,
                height: reach,
            },
        )?;
        let dial = self
            .part(table, "dial", square(centre, reach.saturating_add(2)))?
            .into();
        Ok(bytes(&AnalogClock {
            dial,
            centre,
            hour,
            minute,
            second,
        }))
    }
}

fn hand(table: &Table) -> Checked<Hand> {
    Ok(Hand {
        length: table.get("length")?,
        half_width: table.or("half_width", 3)?,
        tail: table.or("tail", 0)?,
        colour: table.or("colour", WHITE)?,
    })
}

/// Every character that a clock's `format` can give.
fn sample_time(format: &str) -> Checked<String> {
    let (mut sample, mut characters) = (String::new(), format.chars());
    while let Some(character) = characters.next() {
        if character != '%' {
            sample.push(character);
            continue;
        }
        sample += match characters.next() {
            Some('Y' | 'y' | 'm' | 'd' | 'H' | 'I' | 'M' | 'S') => "0123456789",
            Some('p') => "AMP",
            Some('a') => "SunMonTueWedThuFriSat",
            Some('b') => "JanFebMarAprMayJunJulAugSepOctNovDec",
            Some('%') => "%",
            _ => {
                return Err(problem!("`format` has an unknown % code")
                    .advise("choose from: %Y %y %m %d %H %I %M %S %p %a %b %%"));
            }
        };
    }
    Ok(sample)
}
