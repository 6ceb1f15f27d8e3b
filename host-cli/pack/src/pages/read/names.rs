//! Things that a project gives names to.

use std::collections::HashMap;

use crate::diagnostic::{Checked, problem};
use crate::limits;
use crate::syntax::{Table, Value};

/// Definitions by name, in the order in which each name first came.
#[derive(Default)]
pub(super) struct Named<'a> {
    pub(super) entries: Vec<(&'a str, Value<'a>)>,
    places: HashMap<&'a str, usize>,
}

impl<'a> Named<'a> {
    /// The keys of one table from each file.
    pub(super) fn merge(tables: &[Table<'a>]) -> Checked<Self> {
        let mut named = Self::default();
        for value in tables.iter().flat_map(Table::values) {
            named.define(
                check(value.key).map_err(|problem| problem.at(value.span()))?,
                value,
            );
        }
        Ok(named)
    }

    /// The tables of one list from each file, by their `name`, as far as the `features` want them.
    pub(super) fn listed(lists: &[Vec<Value<'a>>], what: &str, features: &[&str]) -> Checked<Self> {
        let mut named = Self::default();
        for list in lists {
            let mut own = Self::default();
            for &value in list {
                let table: Table = value.to()?;
                let at_name = |problem: crate::Diagnostic| problem.at(table.span_of("name"));
                let name = check(table.get("name")?).map_err(at_name)?;
                if !is_wanted(&table, features)? {
                    continue;
                }
                if own.get(name).is_some() {
                    let problem = problem!("there is a {what} `{name}` already");
                    return Err(at_name(problem.advise("give each its own name")));
                }
                own.define(name, value);
                named.define(name, value);
            }
        }
        Ok(named)
    }

    fn define(&mut self, name: &'a str, value: Value<'a>) {
        match self.places.get(name) {
            Some(&place) => self.entries[place].1 = value,
            None => {
                self.places.insert(name, self.entries.len());
                self.entries.push((name, value));
            }
        }
    }

    pub(super) fn get(&self, name: &str) -> Option<Value<'a>> {
        self.places.get(name).map(|&place| self.entries[place].1)
    }

    pub(super) fn names(&self) -> Vec<String> {
        self.entries
            .iter()
            .map(|&(name, _)| name.to_owned())
            .collect()
    }
}

/// A name becomes a word of the text form, and part of a constant in Rust and C.
pub(super) fn check(name: &str) -> Checked<&str> {
    let is_word = name.starts_with(|c| unicode_ident::is_xid_start(c) || c == '_')
        && name
            .chars()
            .all(|c| unicode_ident::is_xid_continue(c) || c == '-');
    if is_word && name.len() <= limits::NAME {
        return Ok(name);
    }
    let shown: String = name.chars().take(limits::NAME).collect();
    Err(problem!("{shown:?} cannot be a name").advise(format!(
        "start with a letter, go on with letters, digits, `_` or `-`, and stop at {} bytes",
        limits::NAME
    )))
}

/// The place among `names` of the one that `value` gives.
pub(super) fn find<'n>(
    value: Value,
    what: &str,
    names: impl IntoIterator<Item = &'n String, IntoIter: Clone>,
) -> Checked<usize> {
    let (typed, names) = (value.to::<&str>()?, names.into_iter());
    names.clone().position(|name| name == typed).ok_or_else(|| {
        problem!("there is no {what} `{typed}`")
            .suggest(typed, names.map(String::as_str))
            .at(value.span())
    })
}

/// Whether `when` and `unless` keep a page or a widget in this variant of the product.
pub(super) fn is_wanted(table: &Table, features: &[&str]) -> Checked<bool> {
    let listed = |key| table.or::<Vec<&str>>(key, Vec::new());
    let (when, unless) = (listed("when")?, listed("unless")?);
    let is_on = |feature: &&str| features.contains(feature);
    Ok(when.iter().all(is_on) && !unless.iter().any(is_on))
}
