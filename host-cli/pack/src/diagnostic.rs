//! Errors and warnings: what is wrong, where it stands, and what to do about it.

use std::fmt::{self, Display};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

/// The result of every step inside the packer.
pub(crate) type Checked<T> = Result<T, Diagnostic>;

/// A text file that diagnostics can point into.
#[derive(PartialEq, Eq)]
pub(crate) struct Source {
    /// The path as messages show it.
    pub(crate) name: String,
    pub(crate) text: String,
}

/// A place in a text file. It keeps the file alive, so a diagnostic can be shown without other help.
/// The default is no place at all.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Span {
    source: Option<Arc<Source>>,
    bytes: Range<usize>,
}

impl Span {
    /// The `bytes` of `source`, cut to its length.
    pub(crate) fn new(source: &Arc<Source>, bytes: Range<usize>) -> Self {
        let boundary = |offset| source.text.floor_char_boundary(offset);
        Self {
            source: Some(source.clone()),
            bytes: boundary(bytes.start)..boundary(bytes.end),
        }
    }

    /// The offset of its first byte, which orders the spans of one file.
    pub(crate) fn start(&self) -> usize {
        self.bytes.start
    }

    pub(crate) fn bytes(&self) -> Range<usize> {
        self.bytes.clone()
    }

    pub(crate) fn is_in(&self, source: &Arc<Source>) -> bool {
        self.source
            .as_ref()
            .is_some_and(|own| Arc::ptr_eq(own, source))
    }

    /// The text of the file up to this place.
    fn before(&self) -> Option<&str> {
        self.source.as_ref()?.text.get(..self.bytes.start)
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.source.as_ref().map_or("", |source| &source.name);
        write!(f, "{name}[{:?}]", self.bytes)
    }
}

/// One error or warning: a message, advice if there is any, and the place that it is about.
///
/// It displays as one line, such as ``screen.toml:2: unknown key `widht`; did you mean `width`?``.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    message: String,
    advice: Option<String>,
    span: Span,
}

/// Makes a [`Diagnostic`] from a format string.
macro_rules! problem {
    ($($format:tt)*) => {
        $crate::diagnostic::Diagnostic::new(format!($($format)*))
    };
}
pub(crate) use problem;

impl Diagnostic {
    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to do about it.
    pub fn advice(&self) -> Option<&str> {
        self.advice.as_deref()
    }

    /// The path of the text file that causes it.
    pub fn file(&self) -> Option<&str> {
        self.span.source.as_ref().map(|source| &*source.name)
    }

    /// The line in that file, counted from 1.
    pub fn line(&self) -> Option<usize> {
        Some(1 + self.span.before()?.matches('\n').count())
    }

    /// The column on that line, in characters, counted from 1.
    pub fn column(&self) -> Option<usize> {
        Some(1 + self.span.before()?.rsplit('\n').next()?.chars().count())
    }

    pub(crate) fn new(message: String) -> Self {
        Self {
            message,
            advice: None,
            span: Span::default(),
        }
    }

    pub(crate) fn io(action: &str, path: &Path, cause: &std::io::Error) -> Self {
        problem!("cannot {action} {}: {cause}", path.display())
    }

    pub(crate) fn advise(mut self, advice: impl Into<String>) -> Self {
        self.advice = Some(advice.into());
        self
    }

    /// Points at `span`, unless the diagnostic has a more exact place already.
    pub(crate) fn at(mut self, span: Span) -> Self {
        if self.span.source.is_none() {
            self.span = span;
        }
        self
    }

    /// Says which file or entry the message is about.
    pub(crate) fn about(mut self, subject: impl Display) -> Self {
        self.message = format!("{subject}: {}", self.message);
        self
    }

    /// Suggests the candidate that `typed` is a slip for, or else lists the candidates.
    pub(crate) fn suggest<'a>(
        self,
        typed: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Self {
        const MOST_LISTED: usize = 24;
        let candidates: Vec<_> = candidates.into_iter().collect();
        if let Some(meant) = nearest(typed, candidates.iter().copied()) {
            return self.advise(format!("did you mean `{meant}`?"));
        }
        match candidates.len() {
            0 => self,
            1..=MOST_LISTED => self.advise(format!("choose from: {}", candidates.join(", "))),
            _ => self.advise(format!(
                "choose from: {}, ...",
                candidates[..MOST_LISTED].join(", ")
            )),
        }
    }

    /// The message as an error on several lines, with the line of the file quoted.
    fn render(&self) -> String {
        let mut group = Group::with_title(Level::ERROR.no_name().primary_title(&self.message));
        let Some(source) = &self.span.source else {
            let advice = self.advice().map(|advice| format!("\n  help: {advice}"));
            return Renderer::plain().render(&[group]) + &advice.unwrap_or_default();
        };
        let mark = AnnotationKind::Primary.span(self.span.bytes.clone());
        let snippet = Snippet::source(&source.text).path(&source.name);
        group = group.element(snippet.annotation(mark));
        if let Some(advice) = &self.advice {
            group = group.element(Level::HELP.message(advice));
        }
        Renderer::plain().render(&[group])
    }
}

impl Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((file, line)) = self.file().zip(self.line()) {
            write!(f, "{file}:{line}: ")?;
        }
        f.write_str(&self.message)?;
        self.advice()
            .map_or(Ok(()), |advice| write!(f, "; {advice}"))
    }
}

/// The candidate that is within a few slips of `typed`.
pub(crate) fn nearest<'a>(
    typed: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    let typed: String = typed.to_lowercase().chars().take(100).collect();
    let slips = (typed.chars().count() + 1) / 3;
    let distance = |candidate: &str| strsim::osa_distance(&typed, &candidate.to_lowercase());
    candidates
        .map(|candidate| (distance(candidate), candidate))
        .filter(|&(distance, _)| distance <= slips)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// Why a project could not be packed, or an image not read.
///
/// It displays as plain text on several lines: each problem with the line of the project that causes
/// it, and advice. The text quotes the user's files, so a web page must show it as text.
#[derive(Clone)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl Error {
    /// Each problem, for a program that shows them in its own way.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The warnings up to the point of failure, which may explain it.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub(crate) fn with_warnings(mut self, warnings: impl IntoIterator<Item = Diagnostic>) -> Self {
        self.warnings.extend(warnings);
        self
    }

    /// The line of the first problem that has one, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.diagnostics.iter().find_map(Diagnostic::line)
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        vec![diagnostic].into()
    }
}

impl From<Vec<Diagnostic>> for Error {
    fn from(diagnostics: Vec<Diagnostic>) -> Self {
        Self {
            diagnostics,
            warnings: Vec::new(),
        }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown: Vec<_> = self.diagnostics.iter().map(Diagnostic::render).collect();
        f.write_str(&shown.join("\n\n"))?;
        self.warnings
            .iter()
            .try_for_each(|warning| write!(f, "\nwarning: {warning}"))
    }
}

/// The same text, so that `unwrap` and `main` show the line too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
