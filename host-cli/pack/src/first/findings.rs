//! Collects the errors and warnings of a project as it goes through the stages.
//!
//! A stage reports the errors of all its tables together. No stage runs after one that failed, so
//! that no error is only the echo of another.

use super::model::Origin;
use crate::diagnostic::{Checked, Diagnostic, Error, Span};
use crate::limits;

/// A table that cannot be packed.
pub(crate) struct Rejection {
    /// Where the table starts. The problem itself may point elsewhere, at what the table uses.
    pub(crate) table: Span,
    pub(crate) problem: Diagnostic,
}

#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) rejections: Vec<Rejection>,
    warnings: Vec<Diagnostic>,
    thorough: bool,
    stopped: bool,
}

impl Findings {
    /// Findings that let every stage run, to learn of all the tables that cannot be packed.
    pub(crate) fn thorough() -> Self {
        Self {
            thorough: true,
            ..Self::default()
        }
    }

    /// Ends a stage. `None` if the next may not run.
    pub(crate) fn next_stage(&mut self) -> Option<()> {
        self.stopped |= !self.thorough && !self.rejections.is_empty();
        (!self.stopped).then_some(())
    }

    /// Ends the work, after an error that every further table would repeat.
    pub(crate) fn stop(&mut self) {
        self.stopped = true;
    }

    /// Does the work for one table, and notes its error or its warnings.
    pub(crate) fn attempt<T>(
        &mut self,
        origin: &Origin,
        work: impl FnOnce(&mut Vec<Diagnostic>) -> Checked<T>,
    ) -> Option<T> {
        if self.stopped {
            return None;
        }
        let mut warnings = Vec::new();
        let result = work(&mut warnings);
        for warning in warnings {
            self.warn(origin, warning);
        }
        result.map_err(|problem| self.reject(origin, problem)).ok()
    }

    pub(crate) fn warn(&mut self, origin: &Origin, warning: Diagnostic) {
        let warning = origin.blame(warning);
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub(crate) fn reject(&mut self, origin: &Origin, problem: Diagnostic) {
        if !self.stopped {
            self.rejections.push(Rejection {
                table: origin.span(),
                problem: origin.blame(problem),
            });
        }
        self.stopped |= !self.thorough && self.rejections.len() >= limits::PROBLEMS;
    }

    /// Notes an error that is about no single table. Nothing can go on after it.
    pub(crate) fn require<T>(&mut self, result: Checked<T>) -> Option<T> {
        let fail = |problem| {
            if !self.stopped {
                self.rejections.push(Rejection {
                    table: Span::default(),
                    problem,
                });
            }
            self.stop();
        };
        result.map_err(fail).ok()
    }

    /// What the stages made, with the warnings, unless there were errors.
    pub(crate) fn finish<T>(self, made: Option<T>) -> Result<(T, Vec<Diagnostic>), Error> {
        match made {
            Some(made) if self.rejections.is_empty() => Ok((made, self.warnings)),
            _ => {
                let errors: Vec<_> = self.rejections.into_iter().map(|it| it.problem).collect();
                Err(Error::from(errors).with_warnings(self.warnings))
            }
        }
    }
}
