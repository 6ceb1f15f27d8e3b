//! A table with a heading, as logic analysers export it and spreadsheets save it again.
//!
//! ```text
//! name,type,start_time,duration,"data"
//! "TX","data",0.50000000,8.24e-05,0xAA
//! ```

use uarttft_protocol::Direction;

use super::{LineFormat, escapes, hex, labels, parse};
use crate::capture::{Origin, reader::Output};

/// No heading is longer.
const LONGEST_HEADING: usize = 400;
const DATA_HEADINGS: &[&str] = &[
    "data",
    "value",
    "decoded protocol result",
    "hex",
    "byte",
    "bytes",
    "数据",
];
const NAME_HEADINGS: &[&str] = &[
    "name",
    "analyzer name",
    "channel",
    "direction",
    "dir",
    "方向",
];

#[derive(Default)]
pub(super) struct Table {
    layout: Option<Layout>,
    radix: Radix,
}

/// Which column holds what.
struct Layout {
    separator: u8,
    time: usize,
    seconds_per_unit: f64,
    /// The column that names each row's probe.
    name: Option<usize>,
    /// The columns of data, each with the direction that its heading names.
    data: Vec<(usize, Option<Direction>)>,
}

impl Layout {
    fn of_heading(line: &[u8], separator: u8) -> Option<Self> {
        let headings: Vec<String> = cells(line, separator)
            .iter()
            .map(|cell| labels::text(cell).trim().to_lowercase())
            .collect();
        let time = headings
            .iter()
            .position(|it| it.contains("time") || it.contains("时间"))?;
        let units = [("ns", 1e-9), ("us", 1e-6), ("ms", 1e-3)];
        let is_unit = |name| headings[time].trim_end_matches([']', ')']).ends_with(name);
        let is_data = |heading: &str| {
            DATA_HEADINGS.contains(&heading)
                || heading.contains("uart")
                || ["tx", "rx"].contains(&heading)
        };
        let data: Vec<_> = (headings.iter().enumerate())
            .filter(|(_, heading)| is_data(heading))
            // `RX/TX` heads the only column of an analyser that does not know which it has.
            .map(|(at, heading)| {
                (
                    at,
                    labels::direction(heading).filter(|_| !heading.contains('/')),
                )
            })
            .collect();
        (!data.is_empty() && data.iter().all(|(at, _)| *at != time)).then(|| Self {
            separator,
            time,
            seconds_per_unit: units
                .into_iter()
                .find(|(name, _)| is_unit(*name))
                .map_or(1.0, |(_, it)| it),
            name: headings
                .iter()
                .position(|it| NAME_HEADINGS.contains(&it.as_str())),
            data,
        })
    }

    fn seconds(&self, cell: &[u8]) -> Option<f64> {
        let with_point = String::from_utf8_lossy(cell).trim().replace(',', ".");
        let number = with_point.parse::<f64>().ok().filter(|it| it.is_finite());
        number
            .map(|it| it * self.seconds_per_unit)
            .or_else(|| labels::time(cell))
    }
}

impl LineFormat for Table {
    fn read(&mut self, line: &[u8], output: &mut Output<'_>) -> bool {
        let line = line
            .strip_suffix(b"\n")
            .or(line.strip_suffix(b"\r"))
            .unwrap_or(line);
        if self.read_row(line, output) {
            return true;
        }
        let mut separators = b",;\t|"
            .iter()
            .filter(|it| line.len() <= LONGEST_HEADING && line.contains(it));
        let heading = separators.find_map(|&separator| Layout::of_heading(line, separator));
        heading.map(|layout| self.layout = Some(layout)).is_some()
    }
}

impl Table {
    fn read_row(&mut self, line: &[u8], output: &mut Output<'_>) -> bool {
        let Some(layout) = &self.layout else {
            return false;
        };
        let cells = cells(line, layout.separator);
        let time = cells.get(layout.time).and_then(|cell| layout.seconds(cell));
        // A row whose time a spreadsheet has spoilt still has its byte.
        let has_byte = |(column, _): &(usize, _)| {
            let mut radix = self.radix;
            cells
                .get(*column)
                .is_some_and(|cell| radix.read(cell).is_some())
        };
        if time.is_none() && !layout.data.iter().any(has_byte) {
            return false;
        }
        let name = layout
            .name
            .and_then(|at| cells.get(at))
            .map(|name| labels::text(name.trim_ascii()));
        for &(column, direction) in &layout.data {
            let Some(cell) = cells.get(column).filter(|cell| !cell.is_empty()) else {
                continue;
            };
            let bytes = self
                .radix
                .read(cell)
                .map_or_else(|| hex::read(cell), |byte| vec![byte]);
            if bytes.is_empty() {
                output.warn("some cells of the table are not bytes, and were left out; export the values as hex");
            }
            let has_channels = name.is_some() || layout.data.len() > 1;
            let origin = Origin {
                direction: name.as_deref().and_then(labels::direction).or(direction),
                channel: has_channels.then(|| labels::channel((&name, column))),
                may_be_unrelated: false,
            };
            output.emit(&bytes, origin, time);
        }
        true
    }
}

/// The cells of a row, without their quotes.
fn cells(line: &[u8], separator: u8) -> Vec<Vec<u8>> {
    let (mut cells, mut cell) = (Vec::new(), Vec::new());
    let (mut is_quoted, mut previous) = (false, separator);
    for &byte in line {
        match byte {
            b'"' => {
                // Between quotes, a doubled quote stands for one.
                if !is_quoted && previous == b'"' {
                    cell.push(b'"');
                }
                is_quoted = !is_quoted;
            }
            _ if byte == separator && !is_quoted => cells.push(std::mem::take(&mut cell)),
            _ => cell.push(byte),
        }
        previous = byte;
    }
    cells.push(cell);
    cells
}

/// How the table writes a byte that has no `0x`. The first byte of any frame shows which it is.
#[derive(Clone, Copy, Default, PartialEq)]
enum Radix {
    #[default]
    Decimal,
    Hex,
    Characters,
}

impl Radix {
    fn read(&mut self, cell: &[u8]) -> Option<u8> {
        let cell = if cell == b" " {
            cell
        } else {
            cell.trim_ascii()
        };
        match cell {
            // The second form is `'170' (0xAA)`.
            [b'0', b'x' | b'X', high, low] | [.., b'(', b'0', b'x', high, low, b')'] => {
                hex::pair(&[*high, *low])
            }
            [b'0', b'b', bits @ ..] if bits.len() >= 8 => {
                u8::from_str_radix(&str::from_utf8(bits).ok()?.replace(' ', ""), 2).ok()
            }
            [b'\\', _, ..] => {
                *self = Self::Characters;
                <[u8; 1]>::try_from(escapes::unquote(cell, b'"').0)
                    .ok()
                    .map(|[byte]| byte)
            }
            [b'\'', number @ .., b'\''] => {
                *self = Self::Characters;
                parse(number)
            }
            b"COMMA" => Some(b','),
            [character] if *self == Self::Characters || !character.is_ascii_digit() => {
                Some(*character)
            }
            [_, _] if *self == Self::Hex || !cell.iter().all(u8::is_ascii_digit) => {
                hex::pair(cell).inspect(|_| *self = Self::Hex)
            }
            _ => parse(cell),
        }
    }
}
