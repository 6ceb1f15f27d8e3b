//! The design mode: changes from the web page, written into the project's own text.
//!
//! The text is the only source. An edit becomes a draft of one file, the draft is packed, and only
//! if that works is the file replaced and the screen reloaded.

mod describe;
mod edit;
mod encoding;
mod text;
mod value;

use std::{
    fs,
    path::PathBuf,
    sync::{Arc, Mutex, PoisonError},
};

use serde_json::{Value as Json, json};
use uarttft_pack::outline::{File, Outline};
use uarttft_protocol::text_file;

pub(super) use self::describe::describe;
use super::{
    Source,
    hub::Hub,
    reload::{Seen, Watched},
    source::stamp,
};

/// How many edits can be undone.
const MAX_HISTORY: usize = 200;

/// Why an edit was not made. No file has changed.
#[derive(Debug, thiserror::Error)]
pub(super) enum Refusal {
    #[error(
        "the project was changed elsewhere, so this edit was not made; try again on the new text"
    )]
    Stale,
    #[error("{0} is not a TOML file inside the project's folder, so it is not written")]
    Outside(String),
    /// The request makes no sense, or the project would not pack with it.
    #[error("{0}")]
    Invalid(String),
    #[error("{0}")]
    Unwritable(String),
}

/// A text to go back or forward to, and the one that the file must have until then.
struct Step {
    path: String,
    from: String,
    to: String,
}

#[derive(Default)]
struct History {
    undo: Vec<Step>,
    redo: Vec<Step>,
}

pub(super) struct Editor {
    project: Arc<Watched>,
    history: Mutex<History>,
}

impl Editor {
    pub(super) fn new(project: Arc<Watched>) -> Self {
        let history = Mutex::default();
        Self { project, history }
    }

    /// Whether there is something to undo, and to redo.
    pub(super) fn history(&self) -> Json {
        let history = self.history.lock().unwrap_or_else(PoisonError::into_inner);
        json!({ "undo": !history.undo.is_empty(), "redo": !history.redo.is_empty() })
    }

    /// Carries out a request. This packs the project, so it blocks.
    pub(super) fn apply(&self, hub: &Hub, request: &Json) -> Result<(), Refusal> {
        let mut seen = self.project.lock();
        let mut history = self.history.lock().unwrap_or_else(PoisonError::into_inner);
        let source = hub.lock().source.clone();
        let outline = source.outline().ok_or(Refusal::Stale)?;
        if request["revision"] != describe::revision(outline) {
            return Err(Refusal::Stale);
        }
        let History { undo, redo } = &mut *history;
        let mut take = |step: &Step| self.take(step, outline, &mut seen, hub);
        let mut travel = |back: &mut Vec<Step>, forth: &mut Vec<Step>| {
            let none = || Refusal::Invalid("there is no edit to take back or repeat".into());
            forth.push(take(back.last().ok_or_else(none)?)?);
            back.pop();
            Ok(())
        };
        match request["action"].as_str() {
            Some("undo") => travel(undo, redo),
            Some("redo") => travel(redo, undo),
            _ => {
                let (file, to) = edit::draft(outline, request).map_err(Refusal::Invalid)?;
                let File {
                    path, text: from, ..
                } = outline.files[file].clone();
                if from != to {
                    undo.push(take(&Step { path, from, to })?);
                    undo.drain(..undo.len().saturating_sub(MAX_HISTORY));
                    redo.clear();
                }
                Ok(())
            }
        }
    }

    /// Changes a file and reloads the screen. Gives the step that leads back.
    fn take(
        &self,
        step: &Step,
        outline: &Outline,
        seen: &mut Seen,
        hub: &Hub,
    ) -> Result<Step, Refusal> {
        let path = self.locate(&step.path, outline, seen)?;
        let read = || fs::read(&path).map_err(|_| Refusal::Stale);
        let old = read()?;
        if !text_file::decode(&old).is_ok_and(|file| file.text == step.from) {
            return Err(Refusal::Stale);
        }
        let new = encoding::rewrite(&old, &step.to).map_err(Refusal::Invalid)?;
        let Watched {
            path: project,
            packing,
            ..
        } = &*self.project;
        let packed = uarttft_pack::pack_draft(project, *packing, &step.path, &step.to);
        let packed = packed.map_err(|error| Refusal::Invalid(error.to_string()))?;
        // Packing takes long enough for an editor to save.
        if read()? != old {
            return Err(Refusal::Stale);
        }
        uarttft_pack::save(&path, &new).map_err(|error| Refusal::Unwritable(error.to_string()))?;

        let mut source = Source::from_packed(packed);
        let written = stamp([path]);
        source.stamps.extend(written.clone());
        seen.stamps.extend(written);
        seen.load(hub, source);
        Ok(Step {
            path: step.path.clone(),
            from: step.to.clone(),
            to: step.from.clone(),
        })
    }

    /// The real path of one of the project's files. Links are followed, and must stay in its folder.
    fn locate(&self, name: &str, outline: &Outline, seen: &Seen) -> Result<PathBuf, Refusal> {
        let find = || {
            outline.files.iter().find(|file| file.path == name)?;
            let project = std::path::absolute(&self.project.path).ok()?;
            let folder = project
                .ancestors()
                .find(|path| path.is_dir())?
                .canonicalize()
                .ok()?;
            // The packer takes a name in any letter case, so the files that it read are asked too.
            let wanted = folder.join(name.replace('\\', "/"));
            let mut read = seen.stamps.keys();
            let other_case = read.find(|path| path.as_os_str().eq_ignore_ascii_case(&wanted));
            let path = wanted
                .canonicalize()
                .ok()
                .or_else(|| other_case?.canonicalize().ok())?;
            let is_toml = path.extension()?.eq_ignore_ascii_case("toml");
            (is_toml && path.starts_with(&folder)).then_some(path)
        };
        find().ok_or_else(|| Refusal::Outside(name.into()))
    }
}
