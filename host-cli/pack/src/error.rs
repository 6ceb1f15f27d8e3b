//! Mistakes, and how they are shown.

use std::fmt::{self, Display};
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

/// A range of bytes in `screen.toml`.
pub(crate) type Span = Range<usize>;

/// The result of every step inside the packer.
pub(crate) type Checked<T> = Result<T, Mistake>;

/// One thing that is wrong, with what to do about it and where it stands.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Mistake {
    pub(crate) message: String,
    pub(crate) advice: Option<String>,
    pub(crate) span: Option<Span>,
}

/// Makes a [`Mistake`] from a format string.
macro_rules! mistake {
    ($($format:tt)*) => {
        $crate::error::Mistake { message: format!($($format)*), advice: None, span: None }
    };
}
pub(crate) use mistake;

impl Mistake {
    pub(crate) fn advise(self, advice: impl Into<String>) -> Self {
        Self {
            advice: Some(advice.into()),
            ..self
        }
    }

    /// Points at `span`, unless the mistake has a more exact place already.
    pub(crate) fn at(self, span: Span) -> Self {
        Self {
            span: self.span.or(Some(span)),
            ..self
        }
    }

    /// Says which file or entry the message is about.
    pub(crate) fn about(self, subject: impl Display) -> Self {
        Self {
            message: format!("{subject}: {}", self.message),
            ..self
        }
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

    pub(crate) fn io(action: &str, path: &Path, cause: &std::io::Error) -> Self {
        mistake!("cannot {action} {}: {cause}", path.display())
    }

    /// The message as one line that starts with its place, for a warning.
    pub(crate) fn one_line(&self, path: &str, text: &str) -> String {
        let place = self
            .span
            .as_ref()
            .map(|span| format!("{path}:{}: ", line_of(span, text)))
            .unwrap_or_default();
        let advice = self
            .advice
            .as_ref()
            .map(|advice| format!("; {advice}"))
            .unwrap_or_default();
        format!("{place}{}{advice}", self.message)
    }

    fn render(&self, source: Option<(&str, &str)>) -> String {
        let mut group = Group::with_title(Level::ERROR.no_name().primary_title(&self.message));
        let (Some(span), Some((path, text))) = (self.span.clone(), source) else {
            let advice = self
                .advice
                .as_ref()
                .map(|advice| format!("\n  help: {advice}"));
            return Renderer::plain().render(&[group]) + &advice.unwrap_or_default();
        };
        let span = span.start.min(text.len())..span.end.min(text.len());
        group = group.element(
            Snippet::source(text)
                .path(path)
                .annotation(AnnotationKind::Primary.span(span)),
        );
        if let Some(advice) = &self.advice {
            group = group.element(Level::HELP.message(advice));
        }
        Renderer::plain().render(&[group])
    }
}

fn line_of(span: &Span, text: &str) -> usize {
    1 + text
        .bytes()
        .take(span.start)
        .filter(|&byte| byte == b'\n')
        .count()
}

/// The candidate that is within a few slips of `typed`.
pub(crate) fn nearest<'a>(
    typed: &str,
    candidates: impl Iterator<Item = &'a str>,
) -> Option<&'a str> {
    let typed: String = typed.to_lowercase().chars().take(100).collect();
    let slips = (typed.chars().count() + 1) / 3;
    candidates
        .map(|candidate| {
            (
                strsim::osa_distance(&typed, &candidate.to_lowercase()),
                candidate,
            )
        })
        .filter(|&(distance, _)| distance <= slips)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

/// Why a project could not be packed, or an image not read.
///
/// It displays as plain text on several lines: each mistake with the line of `screen.toml` that causes
/// it, and advice. The text quotes the user's files, so a web page must show it as text.
#[derive(Clone)]
pub struct Error {
    text: String,
    /// Each mistake that has a place: its line, and its message.
    pub(crate) places: Vec<(usize, String)>,
}

impl Error {
    /// Shows `mistakes` in the `text` of the file called `path`.
    pub(crate) fn in_source(mistakes: &[Mistake], path: &str, text: &str) -> Self {
        let shown: Vec<_> = mistakes
            .iter()
            .map(|mistake| mistake.render(Some((path, text))))
            .collect();
        let place = |mistake: &Mistake| {
            Some((
                line_of(mistake.span.as_ref()?, text),
                mistake.message.clone(),
            ))
        };
        Self {
            text: shown.join("\n\n"),
            places: mistakes.iter().filter_map(place).collect(),
        }
    }

    /// The line of `screen.toml` with the first mistake, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.places.first().map(|&(line, _)| line)
    }
}

impl From<uarttft_protocol::text::Mistake> for Mistake {
    fn from(cause: uarttft_protocol::text::Mistake) -> Self {
        mistake!("{cause}")
    }
}

impl From<Mistake> for Error {
    fn from(mistake: Mistake) -> Self {
        Self {
            text: mistake.render(None),
            places: Vec::new(),
        }
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// The same text, so that `unwrap` and `main` show the line too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl std::error::Error for Error {}
