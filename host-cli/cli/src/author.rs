//! `new`, `pack`, `unpack` and `inspect`.

use std::path::{Path, PathBuf};

use serde_json::json;
use uarttft_pack::{Catalogue, FlashMap, Format, PageSummary, Template, WidgetSummary};

use crate::{
    failure::{Failure, Result},
    options::Options,
    output,
};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Start a project: a folder with screen.toml and its artwork
    #[command(after_help = "Example:\n  uarttft new --pages panel\n  uarttft emulate panel")]
    New {
        /// The folder to make; it may exist if it is empty
        dir: PathBuf,
        /// Start from the built-in demo, which has every kind of entry
        #[arg(long)]
        demo: bool,
        /// Write pages of widgets, for a second-generation screen
        #[arg(long)]
        pages: bool,
    },
    /// Build a project's flash image
    #[command(
        after_help = "Example:\n  uarttft pack panel -o UartTFT_Flash.bin --stock --c-header names.h"
    )]
    Pack(Pack),
    /// Turn an image, also one of the vendor's, back into a project
    #[command(after_help = "Example:\n  uarttft unpack UartTFT_Flash.bin -o panel")]
    Unpack {
        /// The image file
        image: PathBuf,
        /// The folder to make; it may exist if it is empty
        #[arg(long, short, value_name = "DIR")]
        output: PathBuf,
    },
    /// Explain an image: its panel, its flash map, its entries or pages, and what is wrong
    #[command(after_help = "Example:\n  uarttft inspect UartTFT_Flash.bin")]
    Inspect {
        /// The image file, or a project
        image: PathBuf,
        /// Fail if the vendor's firmware would get any of it wrong
        #[arg(long)]
        stock: bool,
    },
}

#[derive(clap::Args)]
pub(crate) struct Pack {
    /// The project's folder
    dir: PathBuf,
    /// The image file to write
    #[arg(long, short, value_name = "IMAGE")]
    output: PathBuf,
    /// Refuse whatever the vendor's firmware cannot run
    #[arg(long)]
    stock: bool,
    /// Let the project read files outside its folder
    #[arg(long)]
    allow_outside: bool,
    /// Also write the project's names as a Rust module
    #[arg(long, value_name = "FILE")]
    rust: Option<PathBuf>,
    /// Also write the project's names as a C header
    #[arg(long, value_name = "FILE")]
    c_header: Option<PathBuf>,
}

pub(crate) fn run(command: Command, options: &Options) -> Result {
    match command {
        Command::New { dir, demo, pages } => {
            let template = match (pages, demo) {
                (false, false) => Template::Small,
                (false, true) => Template::Demo,
                (true, false) => Template::Pages,
                (true, true) => Template::PagesDemo,
            };
            new(&dir, template, options)
        }
        Command::Pack(arguments) => pack(&arguments, options),
        Command::Unpack { image, output } => unpack(&image, &output, options),
        Command::Inspect { image, stock } => inspect(&image, stock, options),
    }
}

fn new(dir: &Path, template: Template, options: &Options) -> Result {
    uarttft_pack::create(dir, template).map_err(Failure::input)?;
    let dir = dir.display();
    options.print(
        format_args!("Made {dir}. Edit its screen.toml, and see it with `uarttft emulate {dir}`."),
        json!({ "project": dir.to_string() }),
    )
}

fn pack(
    Pack {
        dir,
        output,
        stock,
        allow_outside,
        rust,
        c_header,
    }: &Pack,
    options: &Options,
) -> Result {
    let how = uarttft_pack::Options::default()
        .stock(*stock)
        .allow_outside(*allow_outside);
    let packed = uarttft_pack::pack(dir, how).map_err(Failure::input)?;
    packed
        .warnings
        .iter()
        .for_each(|warning| output::note(format_args!("warning: {warning}")));
    let catalogue = Catalogue::of(&packed.image);
    let (module, defines) = (catalogue.rust_module(), catalogue.c_header());
    let files = [
        (Some(output), &packed.image[..]),
        (rust.as_ref(), module.as_bytes()),
        (c_header.as_ref(), defines.as_bytes()),
    ];
    let files: Vec<_> = files
        .into_iter()
        .filter_map(|(path, content)| Some((path?, content)))
        .collect();
    for (index, (path, _)) in files.iter().enumerate() {
        if path
            .canonicalize()
            .is_ok_and(|path| packed.sources.contains(&path))
        {
            return Err(Failure::file(path, "this is one of the project's sources")
                .advise("write to another file"));
        }
        if files[..index]
            .iter()
            .any(|(other, _)| std::path::absolute(other).ok() == std::path::absolute(path).ok())
        {
            return Err(Failure::file(path, "this is named for two outputs")
                .advise("give each its own file"));
        }
    }
    for (path, content) in files {
        uarttft_pack::save(path, content).map_err(Failure::input)?;
    }
    let (map, bytes, flash) = (
        FlashMap::of(&packed.image),
        packed.image.len(),
        packed.flash_size as usize,
    );
    let (output, percent) = (output.display().to_string(), (bytes * 100).div_ceil(flash));
    let sizes = packed
        .outline
        .as_ref()
        .map(|outline| format!("\n{}", outline.sizes()));
    let sizes = sizes.unwrap_or_default();
    let pages = packed
        .outline
        .iter()
        .flat_map(|outline| outline.pages.iter().chain(&outline.popups));
    let pages: Vec<_> = pages.map(page_size).collect();
    options.print(
        format_args!("{map}{sizes}\nWrote {output}: {bytes} bytes, {percent}% of the flash."),
        json!({ "image": output, "bytes": bytes, "flash": flash, "map": regions(&map), "pages": pages, "warnings": packed.warnings }),
    )
}

fn page_size(page: &uarttft_pack::outline::Page) -> serde_json::Value {
    let widgets = page.widgets.iter().map(
        |widget| json!({ "kind": widget.kind, "line": widget.source.line, "bytes": widget.bytes }),
    );
    json!({ "name": page.name, "bytes": page.bytes, "widgets": Vec::from_iter(widgets) })
}

fn unpack(image: &Path, dir: &Path, options: &Options) -> Result {
    let unpacked =
        uarttft_pack::unpack(&load(image)?).map_err(|error| Failure::file(image, error))?;
    unpacked.write(dir).map_err(Failure::input)?;
    unpacked
        .lost
        .iter()
        .for_each(|loss| output::note(format_args!("warning: not carried over: {loss}")));
    let (dir, files) = (dir.display().to_string(), unpacked.files.len());
    let outcome = if unpacked.lost.is_empty() {
        "Everything was carried over"
    } else {
        "See the warnings"
    };
    options.print(
        format_args!("Wrote {files} files to {dir}. {outcome}."),
        json!({ "project": dir, "files": files, "lost": unpacked.lost }),
    )
}

fn inspect(path: &Path, stock: bool, options: &Options) -> Result {
    let image = load(path)?;
    let report = uarttft_pack::inspect(&image).map_err(|error| Failure::file(path, error))?;
    let format = match report.format {
        Format::Uarttft => "uarttft",
        Format::Stock => "stock",
        Format::NewerEditor => "ui-editor-ii",
        _ => "blank",
    };
    let entry = |entry: &uarttft_pack::Entry| json!({ "opcode": entry.opcode.0, "kind": entry.kind(), "nn": entry.nn, "name": entry.name });
    let json = json!({
        "format": format,
        "bytes": image.len(),
        "width": report.panel.map(|(width, _)| width),
        "height": report.panel.map(|(_, height)| height),
        "baud": report.baud,
        "chip": report.chip,
        "needs_uarttft_firmware": report.needs_our_firmware,
        "map": regions(&FlashMap::of(&image)),
        "entries": Catalogue::of(&image).entries().iter().map(entry).collect::<Vec<_>>(),
        "pages": report.pages.iter().enumerate().map(page).collect::<Vec<_>>(),
        "problems": report.problems,
        "stock_warnings": report.stock_warnings,
    });
    options.print(&report, json)?;
    match report.problems.first() {
        Some(problem) => Err(Failure::refused(format_args!(
            "{} is damaged: {problem}",
            path.display()
        ))),
        None if stock && (report.needs_our_firmware || !report.stock_warnings.is_empty()) => {
            let cause = report
                .stock_warnings
                .first()
                .map_or("it needs our firmware", String::as_str);
            Err(Failure::refused(format_args!(
                "{} does not suit the vendor's firmware: {cause}",
                path.display()
            )))
        }
        None => Ok(()),
    }
}

fn page((number, page): (usize, &PageSummary)) -> serde_json::Value {
    let widget = |widget: &WidgetSummary| {
        json!({
            "kind": widget.kind,
            "touch": widget.touch,
            "variable": widget.variable,
            "details": widget.details,
        })
    };
    let widgets: Vec<_> = page.widgets.iter().map(widget).collect();
    json!({ "number": number, "name": page.name, "widgets": widgets })
}

fn load(path: &Path) -> Result<Vec<u8>> {
    uarttft_pack::load(path, uarttft_pack::Options::default()).map_err(Failure::input)
}

fn regions(map: &FlashMap) -> serde_json::Value {
    let region = |region: &uarttft_pack::Region| json!({ "address": region.address, "bytes": region.length, "content": region.content, "count": region.count });
    map.regions.iter().map(region).collect()
}
