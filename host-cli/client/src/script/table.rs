//! The CSV of sample frames that the vendor's second editor exports.

use csv::{ReaderBuilder, StringRecord, Trim};
use uarttft_protocol::{
    checksum::modbus,
    text::{Hex, Statement, TextError, parse_hex},
    variable::{Framing, code},
};

use super::{Action, LineError, Step};

/// The columns that make up a frame. Page, WidgetName and Name only label it.
const COLUMNS: [&str; 6] = ["header", "length", "cmd", "addr", "data", "crc"];
/// How far down the heading may be, below a title.
const HEADING_WITHIN: usize = 20;

/// The steps in `text`, or `None` if it is not such a table. Its first row sets `framing`.
pub(super) fn read(text: &str, framing: &mut Framing) -> Option<Vec<Result<Step, LineError>>> {
    let (skipped, delimiter, places) =
        text.lines()
            .take(HEADING_WITHIN)
            .enumerate()
            .find_map(|(index, line)| {
                b",;\t"
                    .iter()
                    .find_map(|&delimiter| Some((index + 1, delimiter, heading(line, delimiter)?)))
            })?;
    let rows = text
        .splitn(skipped + 1, '\n')
        .nth(skipped)
        .unwrap_or_default();
    let mut reader = ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .trim(Trim::All)
        .delimiter(delimiter)
        .from_reader(rows.as_bytes());
    let mut first = true;
    let step = |record: StringRecord| {
        // The reader gives the position before any empty lines that it skipped.
        let position = record.position()?;
        let blank = rows
            .bytes()
            .skip(position.byte() as usize)
            .take_while(|&byte| byte == b'\n')
            .count();
        let line = skipped + position.line() as usize + blank;
        let cells = places.map(|place| record.get(place).unwrap_or_default());
        let needed = places.into_iter().max()?;
        let is_a_row =
            |line: &str| line.matches(char::from(delimiter)).count() >= COLUMNS.len() - 1;
        let swallows = |cell: &str| {
            cell.lines()
                .skip(usize::from(record.len() > needed))
                .any(is_a_row)
        };
        if record.iter().any(swallows) {
            return Some(Err(LineError::new(
                line,
                TextError::new("a quote is not closed"),
            )));
        }
        if cells.iter().all(|cell| cell.is_empty()) || cells[0].eq_ignore_ascii_case(COLUMNS[0]) {
            return None;
        }
        let frame = frame(cells, framing, std::mem::take(&mut first)).transpose()?;
        Some(
            frame
                .map_err(|mistake| LineError::new(line, mistake))
                .map(|frame| Step {
                    line,
                    source: Hex(&frame).to_string(),
                    action: Action::Send(Statement::from_frames(vec![frame])),
                }),
        )
    };
    // Reading a string with rows of any length cannot fail.
    Some(reader.records().flatten().filter_map(step).collect())
}

/// Where each of the columns is, if this line names them all.
fn heading(line: &str, delimiter: u8) -> Option<[usize; 6]> {
    let plain = |cell: &str| {
        cell.trim_matches(|c: char| c.is_whitespace() || c == '"')
            .to_ascii_lowercase()
    };
    let names: Vec<String> = line.split(char::from(delimiter)).map(plain).collect();
    let places: Option<Vec<usize>> = COLUMNS
        .iter()
        .map(|column| names.iter().position(|name| name == column))
        .collect();
    places?.try_into().ok()
}

fn digits(cell: &str) -> String {
    cell.trim_start_matches("0x").split_whitespace().collect()
}

/// Reads a cell of `bytes`, putting back the leading zeros that a spreadsheet drops.
fn cell(column: usize, cells: [&str; 6], bytes: usize) -> Result<Vec<u8>, TextError> {
    let digits = digits(cells[column]);
    let value = parse_hex(&format!("{digits:0>0$}", 2 * bytes))
        .ok()
        .filter(|value| value.len() == bytes);
    value
        .filter(|_| bytes == 0 || !digits.is_empty())
        .ok_or_else(|| {
            TextError::new(format!(
                "the {} cell should hold {} hex digits, not `{}`",
                COLUMNS[column],
                2 * bytes,
                cells[column]
            ))
        })
}

/// The frame in a row, unless it is a sample of what the screen sends.
fn frame(
    cells: [&str; 6],
    framing: &mut Framing,
    first: bool,
) -> Result<Option<Vec<u8>>, TextError> {
    let (header, length, command) = (cell(0, cells, 2)?, cell(1, cells, 1)?, cell(2, cells, 1)?);
    let own = Framing {
        header: [header[0], header[1]],
        crc: !cells[5].is_empty(),
        ..*framing
    };
    if first {
        *framing = own;
    } else if own != *framing {
        return Err(TextError::new(
            "this row differs from the first in its header, or in having a CRC",
        ));
    }
    let crc_bytes = if own.crc { 2 } else { 0 };
    let data_bytes = usize::from(length[0]).saturating_sub(3 + crc_bytes);
    // Only a CRC can show that whole words of zeros were dropped.
    let given = digits(cells[4]).len().div_ceil(4) * 2;
    if !own.crc && given < data_bytes {
        return Err(TextError::new(format!(
            "with no CRC, the length stands for {data_bytes} bytes of data, and there are {given}"
        )));
    }
    let body = [command, cell(3, cells, 2)?, cell(4, cells, data_bytes)?].concat();
    let (crc, expected) = (cell(5, cells, crc_bytes)?, modbus(&body).to_le_bytes());
    if own.crc && crc != expected {
        return Err(TextError::new(format!(
            "the CRC is {}, and should be {}",
            Hex(&crc),
            Hex(&expected)
        )));
    }
    Ok((body[0] != code::REPORT).then(|| [header, length, body, crc].concat()))
}
