//! `conform`.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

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
    /// Emulate this project or image [default: the folder's images, or the suite's own]
    ///
    /// Where cases.tsv names several images, this stands in for the one with the same file name, or else
    /// for the one that most of the chosen cases use.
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
    /// Save the last picture of each case that fails or differs in this folder, as NAME.png
    #[arg(long, value_name = "DIR")]
    save_pictures: Option<PathBuf>,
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
    let image = arguments.image.as_deref().map(|path| load(path, options));
    let image = image.transpose()?;
    let mut suite = match &arguments.cases {
        Some(folder) => Suite::from_folder(folder, image.clone()).map_err(failure)?,
        None => Suite::built_in(),
    };
    let mut settings = uarttft_conformance::Options::default();
    settings.filter = arguments.filter.clone().unwrap_or_default();
    settings.differing = arguments.differing.clone();
    let is_emulated = options.port.as_deref().is_none_or(str::is_empty);
    // The emulator's flash is thrown away after each case.
    settings.write_flash = arguments.write_flash || is_emulated;

    let pictures = arguments.save_pictures.clone();
    if is_emulated {
        if let Some((path, image)) = arguments.image.as_deref().zip(image.clone()) {
            stand_in(&mut suite, path, image, &settings.filter)?;
        }
        let image = image
            .or(suite.image().map(Vec::from))
            .map_or_else(own_image, Ok)?;
        return check(
            &suite,
            &mut Emulated::new(image),
            &settings,
            pictures.as_deref(),
            options,
        );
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
        let result = check(&suite, &mut port, &settings, None, &options);
        // Leaves the screen as it starts, and not as the last case left it.
        result.and(port.power_on().map_err(|cause| failure(cause.into())))
    });
    work.await.map_err(Failure::link)?
}

/// An image, which may be compressed as those of the recordings are, or a project.
fn load(path: &Path, options: &Options) -> Result<Vec<u8>> {
    if path
        .extension()
        .is_some_and(|it| it.eq_ignore_ascii_case("xz"))
    {
        uarttft_conformance::read_image(path).map_err(failure)
    } else {
        uarttft_pack::load(path, options.packing()).map_err(Failure::input)
    }
}

/// Puts the image from `path` in place of one of those that the suite's table names, if it names any.
fn stand_in(suite: &mut Suite, path: &Path, image: Vec<u8>, filter: &str) -> Result {
    let names: Vec<&str> = suite.images().map(|(name, _)| name).collect();
    let namesake = names
        .into_iter()
        .find(|name| Path::new(name).file_name() == path.file_name());
    let Some(name) = namesake.or(suite.main_image(filter)).map(String::from) else {
        return Ok(());
    };
    output::note(format_args!("{} stands in for {name}", path.display()));
    suite.replace_image(&name, image).map_err(failure)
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
    pictures: Option<&Path>,
    options: &Options,
) -> Result {
    let mut counts =
        BTreeMap::from(["passed", "failed", "differs", "skipped"].map(|word| (word, 0)));
    let mut skips = BTreeMap::<Skip, usize>::new();
    for outcome in suite.run(target, settings).map_err(failure)? {
        let outcome = outcome.map_err(failure)?;
        if let Some((folder, picture)) = pictures.zip(outcome.picture.as_ref()) {
            // A case's name is free text, and must not lead out of the folder.
            let name = outcome.name.replace(['/', '\\', ':'], "_");
            let path = folder.join(format!("{name}.png"));
            let saved =
                fs::create_dir_all(folder).and_then(|()| fs::write(&path, picture.to_png()));
            saved.map_err(|cause| Failure::file(&path, cause))?;
        }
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
