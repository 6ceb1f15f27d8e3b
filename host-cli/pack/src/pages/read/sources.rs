//! The TOML files of a project.

use std::path::Path;

use crate::diagnostic::{Checked, Span, problem};
use crate::files::{self, Files};
use crate::outline;
use crate::pages::limits;
use crate::syntax::{Document, Table, Value};

/// A file comes after those that it includes.
pub(crate) struct Sources(Vec<File>);

struct File {
    /// From the project's folder.
    path: String,
    document: Document,
    /// Where each line ends.
    line_ends: Vec<usize>,
}

type Open<'a> = dyn Fn(&str, &str) -> Checked<Document> + 'a;

impl Sources {
    /// Follows `[project] include` from the main file, which is `name`. `open` takes a file's name, and
    /// what messages call it.
    pub(crate) fn load(main: Document, name: &str, open: &Open) -> Checked<Self> {
        let mut sources = Self(Vec::new());
        let folder = Path::new(&main.source.name).with_file_name("");
        sources.add(main, name, &mut vec![name.to_lowercase()], (open, &folder))?;
        Ok(sources)
    }

    /// A file that is included twice, or that includes itself, is read once.
    fn add(
        &mut self,
        document: Document,
        name: &str,
        seen: &mut Vec<String>,
        (open, folder): (&Open, &Path),
    ) -> Checked<()> {
        let project = Table::root(&document)?.or("project", Table::empty())?;
        for value in project.or::<Vec<Value>>("include", Vec::new())? {
            let path = value.to::<&str>()?.replace('\\', "/");
            let path = path.trim_start_matches("./");
            if seen.contains(&path.to_lowercase()) {
                continue;
            }
            seen.push(path.to_lowercase());
            if seen.len() > limits::FILES {
                let most = limits::FILES;
                return Err(problem!("a project has at most {most} files").at(value.span()));
            }
            let included = open(path, &folder.join(path).to_string_lossy());
            let included = included.map_err(|problem| problem.at(value.span()))?;
            self.add(included, path, seen, (open, folder))?;
        }
        let line_ends = document
            .source
            .text
            .match_indices('\n')
            .map(|(at, _)| at)
            .collect();
        self.0.push(File {
            path: name.to_owned(),
            document,
            line_ends,
        });
        Ok(())
    }

    pub(super) fn roots(&self) -> Checked<Vec<Table<'_>>> {
        self.0
            .iter()
            .map(|file| Table::root(&file.document))
            .collect()
    }

    /// The files for the outline, the main one first.
    pub(in crate::pages) fn listed(&self, files: &Files) -> Vec<outline::File> {
        let file = |File { path, document, .. }: &File| outline::File {
            path: path.clone(),
            real: match files {
                Files::Folder { root, .. } => files::locate(root, path).ok(),
                Files::Memory(_) => None,
            },
            text: document.source.text.clone(),
        };
        self.0.iter().rev().map(file).collect()
    }

    /// A span in the terms of [`listed`](Self::listed).
    pub(in crate::pages) fn locate(&self, span: &Span) -> outline::Source {
        let mut files = self.0.iter().rev().enumerate();
        let found = files.find(|(_, file)| span.is_in(&file.document.source));
        found.map_or_else(Default::default, |(file, File { line_ends, .. })| {
            outline::Source {
                file,
                bytes: span.bytes(),
                line: 1 + line_ends.partition_point(|&end| end < span.start()),
            }
        })
    }
}
