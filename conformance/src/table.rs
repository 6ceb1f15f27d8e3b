//! `cases.tsv`, which says for each case what it runs on and how it is compared.

use std::collections::HashMap;

/// What the table says about one case.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) tolerance: Tolerance,
    /// The file of its image, relative to the table.
    pub(crate) image: Option<String>,
    /// What its last command cost the recorded firmware on all SPI buses.
    pub(crate) bus_bytes: Option<u64>,
}

impl Row {
    /// For a case that has no row.
    pub(crate) const DEFAULT: Self = Self {
        tolerance: Tolerance::None,
        image: None,
        bus_bytes: None,
    };
}

/// How a case may differ from its recording.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tolerance {
    None,
    /// Edges may lie a pixel apart.
    Edges,
    /// Edges may lie a pixel apart, and be blended differently.
    SmoothEdges,
    /// Colours may be rounded differently.
    Jpeg,
    /// Animations may be a step ahead or behind.
    Step,
    /// A QR code may be another symbol for the same text.
    Qr,
    /// The recorded picture shows a fault, so only frames count.
    Junk,
    /// Both frames and picture depend on the pinyin dictionary.
    Dictionary,
}

/// Reads the table into a row for each case's name.
pub(crate) fn parse(table: &str) -> Result<HashMap<String, Row>, String> {
    let mut lines = table.lines().filter(|line| !line.trim().is_empty());
    let columns: Vec<_> = cells(lines.next().unwrap_or_default()).collect();
    let rows = lines.map(|line| {
        let cell = |name: &str| {
            let column = columns
                .iter()
                .position(|it| it.eq_ignore_ascii_case(name))?;
            cells(line)
                .nth(column)
                .filter(|cell| !matches!(*cell, "" | "-"))
        };
        let count = |column| cell(column)?.parse::<u32>().ok().map(u64::from);
        let name = cell("case")
            .ok_or("its first line must name a `case` column, with tabs between columns")?;
        let compare = cell("compare").unwrap_or("exact");
        let tolerance =
            tolerance(compare, cell("assumes").unwrap_or_default()).ok_or_else(|| {
                format!(
                    "{name} is to be compared as {compare:?}: \
                 use exact, glyph, shape, timing, qr, pinyin or junk"
                )
            })?;
        let own_bus_bytes = count("mcu_spi_flash_bytes").unwrap_or(0);
        let row = Row {
            tolerance,
            image: cell("image").map(|path| path.replace('\\', "/")),
            bus_bytes: count("bus_bytes").map(|bytes| bytes + own_bus_bytes),
        };
        Ok((name.to_owned(), row))
    });
    rows.collect()
}

/// The cells of a line, without the quotes that a spreadsheet may add.
fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.split('\t').map(|cell| cell.trim().trim_matches('"'))
}

fn tolerance(compare: &str, assumes: &str) -> Option<Tolerance> {
    Some(match compare.to_ascii_lowercase().as_str() {
        "exact" | "glyph" => Tolerance::None,
        "shape" if assumes.contains("jpeg") => Tolerance::Jpeg,
        "shape" => Tolerance::Edges,
        "timing" => Tolerance::Step,
        "qr" => Tolerance::Qr,
        "junk" => Tolerance::Junk,
        "pinyin" => Tolerance::Dictionary,
        _ => return None,
    })
}
