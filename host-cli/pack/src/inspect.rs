//! Explains an image.

use std::fmt::{self, Write};

use uarttft_image::map::Blanking;
use uarttft_image::page::Link;
use uarttft_image::second::Settings;

use crate::diagnostic::{Error, problem};
use crate::first::reader::Reader;
use crate::flash_map::FlashMap;
use crate::format::Format;
use crate::limits::Bytes;
use crate::packed::Unpacked;
use crate::second::{self, describe::PageSummary};
use crate::syntax::Word;
use crate::{first::unpack, hex};

/// What [`inspect`] found. It displays as the whole explanation.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Report {
    /// The kind of image.
    pub format: Format,
    /// The panel's width and height, unless the flash is blank.
    pub panel: Option<(u16, u16)>,
    /// The line's speed.
    pub baud: Option<u32>,
    /// The controller, which only our images name.
    pub chip: Option<&'static str>,
    /// The vendor's firmware cannot run it.
    pub needs_our_firmware: bool,
    /// What is damaged, a line each.
    pub problems: Vec<String>,
    /// What would go wrong on the vendor's second-generation firmware, a line each: a limit that is
    /// passed, or one of its faults. Our firmware has neither.
    pub stock_warnings: Vec<String>,
    /// The pages of a second-generation image.
    pub pages: Vec<PageSummary>,
    text: String,
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text.trim_end())
    }
}

/// Explains an image: ours, the vendor's, or a damaged one.
///
/// # Errors
/// The file is no screen's image, or one that a later release made.
pub fn inspect(image: &[u8]) -> Result<Report, Error> {
    let (format, size) = (Format::of(image), Bytes(image.len() as u64));
    let mut report = Report {
        format,
        panel: None,
        baud: None,
        chip: None,
        needs_our_firmware: false,
        problems: Vec::new(),
        stock_warnings: Vec::new(),
        pages: Vec::new(),
        text: String::new(),
    };
    report.text = match format {
        Format::NewerEditor => describe_second(image, &mut report)?,
        Format::Blank => format!("Blank flash, {size}."),
        _ => describe(open(image)?, &mut report),
    };
    Ok(report)
}

/// Turns an image, ours or the vendor's, into a project with PNG, JPEG, WAV and BDF files. Entries and
/// pictures keep their numbers. Whatever is damaged, or would not pack again, is left out and listed.
///
/// A second-generation image becomes a listing: the exact text of its records, beside its files.
///
/// # Errors
/// The file is no screen's image.
pub fn unpack(image: &[u8]) -> Result<Unpacked, Error> {
    match Format::of(image) {
        Format::NewerEditor => Ok(second::listing::unpack(image)?),
        _ => Ok(unpack::unpack(
            open(image)?,
            &FlashMap::of(image).strays(image),
        )),
    }
}

/// An image in the vendor's layout, or the reason why it is not one.
pub(crate) fn open(image: &[u8]) -> Result<Reader<'_>, Error> {
    let problem = match (Format::of(image), Reader::new(image)) {
        (Format::Uarttft | Format::Stock, Ok(reader)) => return Ok(reader),
        (_, Err(cause @ uarttft_image::Error::TooNew)) => problem!("{cause}").advise("install a later uarttft"),
        (_, Err(_)) => problem!("the image's extension header is damaged").advise("pack it again, or dump it again"),
        (Format::Blank, _) => problem!("the image is blank flash"),
        (Format::HalfWritten, _) => problem!("the image is half written: its first sector is still erased")
            .advise("run `uarttft flash` again to finish the upload"),
        _ if image.is_empty() => problem!("the file is empty"),
        _ => problem!("this is not a screen's flash image: there is no panel size at 400h")
            .advise("name a file made by `uarttft pack`, by `uarttft dump` or by the vendor's tools (UartTFT_Flash.bin)"),
    };
    Err(problem.into())
}

fn describe_second(image: &[u8], report: &mut Report) -> Result<String, Error> {
    let contents = second::read(image)?;
    let (design, settings) = (&contents.design, contents.design.settings);
    let findings = second::check_stored(design, &contents.parted_icons);
    report.panel = Some((settings.width, settings.height));
    report.baud = settings.baud_rate();
    report.needs_our_firmware = design
        .names()
        .is_some_and(|names| names.needs_our_firmware());
    report.stock_warnings = findings.iter().map(ToString::to_string).collect();
    report.pages = second::describe::pages(design);
    report.problems = contents.damage.clone();
    if !settings
        .editor_version()
        .is_some_and(|version| Settings::EDITORS.contains(&version))
    {
        let version = settings.editor.escape_ascii();
        report.problems.push(format!(
            "the editor's version is {version}, and the screen starts only with V1.136 to V5.499"
        ));
    }

    let firmware = if report.needs_our_firmware {
        "stock, without saved variables and idle detection, or uarttft"
    } else {
        "stock or uarttft"
    };
    let mut out = format!(
        "A second-generation image (pages and variables, as UI_Editor-II makes them), {}.\n\n{}\nfirmware  {firmware}\n\n{}\n\n{}\n",
        Bytes(image.len() as u64),
        second::describe::settings(design),
        FlashMap::of_second(&contents),
        second::describe::table(&report.pages),
    );
    for warning in &report.stock_warnings {
        let _ = writeln!(out, "on stock firmware: {warning}");
    }
    if findings.is_empty() {
        out += "It keeps to the limits of the vendor's firmware, and avoids its known faults.\n";
    }
    for problem in &report.problems {
        let _ = writeln!(out, "damaged: {problem}");
    }
    Ok(out)
}

fn describe(reader: Reader, report: &mut Report) -> String {
    let Reader {
        module,
        header,
        bytes,
    } = reader;
    let (tables, problems) = unpack::outline(reader);
    report.panel = Some((module.size.width, module.size.height));
    report.baud = module.baud_rate();
    report.chip = header.map(|header| header.chip.word());
    report.needs_our_firmware = header.is_some_and(|header| header.needs_our_firmware);
    report.problems = reader.damage().into_iter().chain(problems).collect();

    let size = Bytes(bytes.len() as u64);
    let mut out = match header {
        Some(header) => {
            format!(
                "A uarttft image (format {}) for the {}, {size}.\n\n",
                header.version,
                header.chip.word()
            )
        }
        None => {
            format!("An image in the vendor's format, {size}. It has no names and no checksum.\n\n")
        }
    };
    let timing = |Blanking {
                      back_porch,
                      front_porch,
                      sync,
                  }| format!("{back_porch}, {front_porch}, {sync}");
    let _ = writeln!(
        out,
        "panel     {}x{}",
        module.size.width, module.size.height
    );
    let _ = writeln!(
        out,
        "timing    {} across, {} down (back porch, front porch, sync)",
        timing(module.horizontal),
        timing(module.vertical)
    );
    let _ = writeln!(
        out,
        "link      {} baud{}",
        report.baud.unwrap_or(0),
        link(reader.link())
    );
    let _ = writeln!(
        out,
        "firmware  {}",
        if report.needs_our_firmware {
            "uarttft only"
        } else {
            "stock or uarttft"
        }
    );
    let _ = writeln!(out, "\n{}\n\n{tables}", FlashMap::of(bytes));
    for problem in &report.problems {
        let _ = writeln!(out, "damaged: {problem}");
    }
    out
}

/// What differs from the usual.
fn link(
    Link {
        header,
        crc,
        acknowledge,
        modbus_unit,
        ..
    }: Link,
) -> String {
    let notes = [
        (modbus_unit != 0, format!(", Modbus unit {modbus_unit}")),
        (
            header != Link::DEFAULT.header,
            format!(", header {}", hex::format(&header, " ")),
        ),
        (!crc, ", no CRC".to_owned()),
        (!acknowledge, ", no acknowledgements".to_owned()),
    ];
    notes
        .into_iter()
        .filter_map(|(applies, note)| applies.then_some(note))
        .collect()
}
