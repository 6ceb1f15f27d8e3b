//! Where the parts of a project were written, so that later stages can point at their lines.

use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::Spans;

/// The table that something was read from.
#[derive(Clone)]
pub(crate) struct Origin {
    /// What messages call it, such as ``picture `home` ``.
    pub(crate) subject: String,
    pub(crate) spans: Spans,
}

impl Origin {
    pub(crate) fn span(&self) -> Span {
        self.spans.table.clone()
    }

    /// Where the value of `key` stands, or else the table.
    pub(crate) fn span_of(&self, key: &str) -> Span {
        self.spans.get(key).unwrap_or_else(|| self.span())
    }

    /// Names this table in `problem`, and points at it unless there is a more exact place.
    pub(crate) fn blame(&self, problem: Diagnostic) -> Diagnostic {
        problem.about(&self.subject).at(self.span())
    }
}

/// A value, and the table that declares it.
pub(crate) struct Declared<T> {
    pub(crate) origin: Origin,
    pub(crate) value: T,
}

/// A path, and where it stands.
#[derive(Clone)]
pub(crate) struct FileName {
    pub(crate) name: String,
    pub(crate) span: Span,
}
