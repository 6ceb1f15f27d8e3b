//! What the tables of a project can refer to.

use std::collections::BTreeMap;

use uarttft_image::Size;

use crate::diagnostic::{Checked, Diagnostic, problem};
use crate::first::kind::Id;
use crate::first::model::{Artwork, Declared, Digits, Font, Names, Variable};
use crate::syntax::{FromValue, Table, Value};

#[derive(Default)]
pub(super) struct Scope {
    pub(super) panel: Size,
    pub(super) names: Names,
    pub(super) images: BTreeMap<String, Artwork>,
    pub(super) digit_sets: BTreeMap<String, Digits>,
    pub(super) fonts: Vec<Declared<Font>>,
    /// Places among the `fonts`, by name.
    pub(super) font_names: BTreeMap<String, usize>,
    /// The same for the text fields that have been read.
    pub(super) field_fonts: BTreeMap<Id, usize>,
    pub(super) variables: Vec<Variable>,
    pub(super) page_names: BTreeMap<u8, String>,
    /// Those of the table that is being read.
    pub(super) warnings: Vec<Diagnostic>,
}

impl Scope {
    /// Warns if `table` has `key`, which has no effect `when` it stands there. Such a key is no
    /// error, since projects that have one have always packed, but its value must be a `T`.
    pub(super) fn ignore<'a, T: FromValue<'a>>(
        &mut self,
        table: &Table<'a>,
        key: &'static str,
        when: &str,
    ) -> Checked<()> {
        if let Some(value) = table.present(key) {
            value.to::<T>()?;
            self.no_effect(value, when);
        }
        Ok(())
    }

    pub(super) fn no_effect(&mut self, value: Value, when: &str) {
        let warning = problem!("`{}` has no effect {when}", value.key);
        self.warnings.push(warning.at(value.span()));
    }
}
