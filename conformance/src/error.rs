//! What ends a run early. A case that merely fails is an [`Outcome`](crate::Outcome).

use std::{fmt::Display, io, path::Path, path::PathBuf};

/// Why the suite could not be read or run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A case file has a mistake.
    #[error("{file}, line {line}: {problem}")]
    Syntax {
        /// The file's name.
        file: String,
        /// The line, counted from 1.
        line: usize,
        /// What is wrong there.
        problem: String,
    },
    /// A file or folder cannot be used.
    #[error("{}: {problem}", path.display())]
    File {
        /// Its path.
        path: PathBuf,
        /// What is wrong with it.
        problem: String,
    },
    /// The options name a case that the suite lacks.
    #[error("there is no case called {0:?}")]
    NoSuchCase(String),
    /// The suite's project cannot be packed for this chip and panel.
    #[error("{0}")]
    Panel(String),
    /// The way to the screen failed.
    #[error(transparent)]
    Target(#[from] io::Error),
}

impl Error {
    pub(crate) fn file(path: &Path, problem: impl Display) -> Self {
        Self::File {
            path: path.into(),
            problem: problem.to_string(),
        }
    }
}
