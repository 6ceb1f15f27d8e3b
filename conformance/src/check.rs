//! What a case may ask about the panel.

use uarttft_image::{Area, Point};

use crate::picture::{Picture, css, distance};

/// How far `~` lets a channel be out, of 255: one step of red or blue.
const ROUNDING: u8 = 8;

/// A statement about the picture. Colours are RGB565.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Check {
    /// The whole panel has the colour.
    Screen(u16),
    /// The whole area has the colour.
    Area {
        area: Area,
        colour: u16,
        roughly: bool,
    },
    /// The colour reaches each edge of the area, and no further.
    Box {
        area: Area,
        colour: u16,
        roughly: bool,
    },
    /// The colour is somewhere in the area, and nowhere else.
    Within { area: Area, colour: u16 },
    /// The colour is nowhere.
    No(u16),
    /// A QR code holds these bytes.
    Qr(Vec<u8>),
    /// The picture is the marked one.
    Unchanged,
    /// It is not.
    Changed,
}

impl Check {
    /// Says what is wrong, if anything.
    pub(crate) fn judge(&self, picture: &Picture, marked: Option<&Picture>) -> Result<(), String> {
        let wrong_pixel = |at: Point| match picture.get(at) {
            Some(colour) => format!("the pixel at {} {} is {}", at.x, at.y, css(colour)),
            None => format!("{} {} is off the panel", at.x, at.y),
        };
        let spans = |area: Area| {
            format!(
                "that colour spans {} {} {} {}",
                area.at.x, area.at.y, area.size.width, area.size.height
            )
        };
        let bounds = |colour| picture.bounds(colour).ok_or("that colour is nowhere");
        let marked = || marked.ok_or("no `mark` came before this");
        let fault = match *self {
            Self::Screen(colour) => picture.other_than(colour).map(wrong_pixel),
            Self::Area {
                area,
                colour,
                roughly,
            } => {
                let tolerance = if roughly { ROUNDING } else { 0 };
                let [left, top, right, bottom] = edges(area);
                let mut points =
                    (top..bottom).flat_map(|y| (left..right).map(move |x| Point { x, y }));
                points
                    .find(|&at| {
                        picture
                            .get(at)
                            .is_none_or(|got| distance(got, colour) > tolerance)
                    })
                    .map(wrong_pixel)
            }
            Self::Box {
                area,
                colour,
                roughly,
            } => {
                let found = bounds(colour)?;
                let mut pairs = edges(found).into_iter().zip(edges(area));
                pairs
                    .any(|(found, wanted)| found.abs_diff(wanted) > roughly.into())
                    .then(|| spans(found))
            }
            Self::Within { area, colour } => {
                let found = bounds(colour)?;
                let (inner, outer) = (edges(found), edges(area));
                let sticks_out = (0..2)
                    .any(|axis| inner[axis] < outer[axis] || inner[axis + 2] > outer[axis + 2]);
                sticks_out.then(|| spans(found))
            }
            Self::No(colour) => picture.bounds(colour).map(spans),
            Self::Qr(ref wanted) => match &picture.qr_codes()[..] {
                found if found.contains(wanted) => None,
                [] => Some("no QR code can be read".into()),
                [first, ..] => Some(format!("the QR code holds \"{}\"", first.escape_ascii())),
            },
            Self::Unchanged => picture.compare(marked()?, |_, _, _| false).err(),
            Self::Changed => {
                (picture == marked()?).then(|| "the picture is still the marked one".into())
            }
        };
        fault.map_or(Ok(()), Err)
    }
}

/// Left, top, and one beyond right and bottom.
fn edges(Area { at, size }: Area) -> [u16; 4] {
    [
        at.x,
        at.y,
        at.x.saturating_add(size.width),
        at.y.saturating_add(size.height),
    ]
}
