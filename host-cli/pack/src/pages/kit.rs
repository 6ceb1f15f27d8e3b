//! What every step after reading can refer to.

use std::cell::RefCell;

use super::draw::Pictures;
use super::limits;
use super::model::Project;
use crate::diagnostic::Diagnostic;

pub(super) struct Kit<'p> {
    pub(super) project: &'p Project,
    pub(super) pictures: &'p Pictures<'p>,
    warnings: RefCell<Vec<Diagnostic>>,
}

impl<'p> Kit<'p> {
    pub(super) fn new(project: &'p Project, pictures: &'p Pictures<'p>) -> Self {
        Self {
            project,
            pictures,
            warnings: RefCell::default(),
        }
    }

    pub(super) fn warn(&self, warning: Diagnostic) {
        let mut warnings = self.warnings.borrow_mut();
        if warnings.len() < limits::WARNINGS && !warnings.contains(&warning) {
            warnings.push(warning);
        }
    }

    pub(super) fn take_warnings(&self) -> Vec<Diagnostic> {
        self.warnings.take()
    }
}
