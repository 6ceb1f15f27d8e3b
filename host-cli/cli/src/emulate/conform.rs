//! `conform`.

use std::{collections::BTreeMap, path::PathBuf};

use serde_json::json;
use uarttft_conformance::{Emulated, Error, Port, Size, Skip, Suite, Target, Verdict};

use crate::{
    failure::{Failure, Result},
    options::Options,
    output,
};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Run this folder of cases, or this one file, in place of the built-in suite
    #[arg(long, value_name = "DIR")]
    cases: Option<PathBuf>,
    /// Emulate this project or image [default: the folder's UartTFT_Flash.bin, or the suite's own]
    #[arg(long, value_name = "PROJECT|IMAGE", conflicts_with_all = ["chip", "panel", "save_image"])]
    image: Option<PathBuf>,
    /// The chip to pack the suite's image for
    #[arg(long, default_value = "LT7689")]
    chip: String,
    /// The panel to pack it for
    #[arg(long, value_name = "WxH", default_value = "800x480", value_parser = size)]
    panel: Size,
    /// Only write the suite's image, so that it can be loaded into a screen
    #[arg(long, value_name = "FILE")]
    save_image: Option<PathBuf>,
    /// Run only the cases whose names contain this
    #[arg(long, value_name = "TEXT")]
    filter: Option<String>,
    /// Cases that are meant to differ, and fail if they match
    #[arg(long, value_name = "CASE,...", value_delimiter = ',')]
    differing: Vec<String>,
    /// On a port, also run the cases that write flash. One of them ERASES a stock screen
    #[arg(long)]
    write_flash: bool,
}

fn size(text: &str) -> std::result::Result<Size, &'static str> {
    let parts = text.split_once(['x', 'X']);
    let size = parts.and_then(|(width, height)| {
        Some(Size {
            width: width.parse().ok()?,
            height: height.parse().ok()?,
        })
    });
    size.ok_or("give it as in 480x272")
}

fn failure(error: Error) -> Failure {
    match error {
        Error::Target(_) => Failure::link(error)
            .advise("check the cable, the power and --baud; `ping --scan` finds the rate"),
        _ => Failure::input(error),
    }
}

pub(super) async fn run(arguments: Arguments, options: &Options) -> Result {
    let own_image =
        || uarttft_conformance::image(&arguments.chip, arguments.panel).map_err(failure);
    if let Some(path) = &arguments.save_image {
        uarttft_pack::save(path, &own_image()?).map_err(Failure::input)?;
        return options.print(
            format_args!("wrote {}", path.display()),
            json!({ "output": path.display().to_string() }),
        );
    }
    let image = arguments
        .image
        .as_ref()
        .map(|path| uarttft_pack::load(path, uarttft_pack::Options::default()));
    let image = image.transpose().map_err(Failure::input)?;
    let suite = match &arguments.cases {
        Some(folder) => Suite::from_folder(folder, image.clone()).map_err(failure)?,
        None => Suite::built_in(),
    };
    let mut settings = uarttft_conformance::Options::default();
    settings.filter = arguments.filter.clone().unwrap_or_default();
    settings.differing = arguments.differing.clone();
    let is_emulated = options.port.as_deref().is_none_or(str::is_empty);
    // The emulator's flash is thrown away after each case.
    settings.write_flash = arguments.write_flash || is_emulated;

    if is_emulated {
        let image = image
            .or(suite.image().map(Vec::from))
            .map_or_else(own_image, Ok)?;
        return check(&suite, &mut Emulated::new(image), &settings, options);
    } else if image.is_some() {
        let advice = "leave out --port and UARTTFT_PORT to emulate it, or load it with `flash` and leave out --image";
        return Err(
            Failure::input("--image is for the emulator, but a port is named").advise(advice),
        );
    }
    let mut port = Port::new(options.open().await?, tokio::runtime::Handle::current());
    let (options, is_whole_suite) = (
        options.clone(),
        arguments.cases.is_none() && arguments.filter.is_none(),
    );
    let work = tokio::task::spawn_blocking(move || {
        if is_whole_suite {
            survey(&mut port, &options)?;
        }
        let result = check(&suite, &mut port, &settings, &options);
        // Leaves the screen as it starts, and not as the last case left it.
        result.and(port.power_on().map_err(|cause| failure(cause.into())))
    });
    work.await.map_err(Failure::link)?
}

fn survey(target: &mut dyn Target, options: &Options) -> Result {
    let rows = uarttft_conformance::survey(target).map_err(failure)?;
    if !options.json && !rows.is_empty() {
        output::line(format_args!("{:<8}{:<26}supported", "opcode", "command"))?;
    }
    for (opcode, support) in rows {
        let (code, name) = (
            format!("{:02X}", opcode.0),
            opcode.name().unwrap_or_default(),
        );
        options.print(
            format_args!("{code:<8}{name:<26}{support}"),
            json!({ "opcode": code, "command": name, "supported": support.is_built_in(), "detail": support.to_string() }),
        )?;
    }
    if options.json {
        Ok(())
    } else {
        output::line("")
    }
}

fn check(
    suite: &Suite,
    target: &mut dyn Target,
    settings: &uarttft_conformance::Options,
    options: &Options,
) -> Result {
    let mut counts =
        BTreeMap::from(["passed", "failed", "differs", "skipped"].map(|word| (word, 0)));
    let mut skips = BTreeMap::<Skip, usize>::new();
    for outcome in suite.run(target, settings).map_err(failure)? {
        let outcome = outcome.map_err(failure)?;
        let verdict = &outcome.verdict;
        *counts
            .entry(if verdict.is_failure() {
                "failed"
            } else {
                verdict.word()
            })
            .or_default() += 1;
        if let Verdict::Skipped(skip) = *verdict {
            *skips.entry(skip).or_default() += 1;
        }
        if options.json || !matches!(verdict, Verdict::Skipped(_)) {
            options.print(
                &outcome,
                json!({ "case": outcome.name, "result": verdict.word(), "reason": verdict.reason() }),
            )?;
        }
    }
    let mut summary = String::from("\n");
    for (skip, count) in skips {
        let option = match skip {
            Skip::Image => " (see --save-image)",
            Skip::WritesFlash => " (see --write-flash)",
            _ => "",
        };
        summary += &format!("{count} skipped: each {skip}{option}.\n");
    }
    if target.picture().is_none() {
        summary += "Only frames were compared: a port shows no picture.\n";
    }
    if counts["differs"] > 0 {
        summary += &format!("{} differ on purpose.\n", counts["differs"]);
    }
    summary += &format!(
        "{} passed, {} failed, {} skipped",
        counts["passed"], counts["failed"], counts["skipped"]
    );
    options.print(summary, json!(counts))?;
    match counts["failed"] {
        0 => Ok(()),
        failed => Err(Failure::refused(format_args!(
            "the screen departs from {failed} of the cases"
        ))),
    }
}
