//! `render`.

use std::{collections::HashSet, path::PathBuf};

use serde_json::json;
use uarttft_emulator::{Previews, Source};

use crate::{
    failure::{Failure, Result},
    options::Options,
    output, project,
};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A project or an image that has pages
    #[arg(value_name = "PROJECT|IMAGE")]
    source: PathBuf,
    /// The folder for the pictures, which are named PAGE.LANGUAGE.png
    #[arg(long, short, value_name = "DIR")]
    output: PathBuf,
}

pub(super) fn run(arguments: &Arguments, options: &Options) -> Result {
    let source = Source::open_with(&arguments.source, options.packing()).map_err(Failure::input)?;
    for warning in source.warnings() {
        output::note(format_args!("warning: {warning}"));
    }
    let previews = Previews::new(source.image().to_vec());
    if previews.names().is_empty() {
        return Err(Failure::file(&arguments.source, "it has no pages")
            .advise("for a screen that commands draw, `run` a script with `screenshot` steps"));
    }
    let (languages, mut taken) = (previews.languages(), HashSet::new());
    for (index, page) in previews.names().into_iter().enumerate() {
        for number in 0..languages.len().max(1) {
            let Some(picture) = previews.picture(index, number) else {
                output::note(format_args!(
                    "warning: the pop-up {page:?} opens over no page"
                ));
                break;
            };
            let language = languages.get(number);
            let mut stem = file_name(page);
            stem.extend(
                language
                    .filter(|_| languages.len() > 1)
                    .map(|it| format!(".{}", file_name(it))),
            );
            // Names that differ in the project can be the same to a file system.
            while !taken.insert(stem.to_lowercase()) {
                stem.push('_');
            }
            let path = arguments.output.join(stem + ".png");
            project::save(&path, &picture.to_png())?;
            let file = path.display().to_string();
            options.print(
                &file,
                json!({ "page": page, "language": language, "file": file }),
            )?;
        }
    }
    Ok(())
}

/// A name from an image may hold anything, and must not lead out of the folder.
fn file_name(name: &str) -> String {
    let safe = |it: char| {
        if it.is_alphanumeric() || it == '-' {
            it
        } else {
            '_'
        }
    };
    name.chars().take(50).map(safe).collect()
}
