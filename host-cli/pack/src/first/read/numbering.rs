//! Gives tables their names and numbers.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use crate::diagnostic::{Checked, problem};
use crate::first::labels;
use crate::limits;
use crate::syntax::Table;

/// The `name` of a table, checked, and not one of those `taken` already. Empty if it has none.
pub(super) fn name_of<'a>(table: &Table<'a>, taken: &mut HashSet<String>) -> Checked<&'a str> {
    let Some(value) = table.value("name") else {
        return Ok("");
    };
    let name = value.to()?;
    if !labels::is_valid(name) {
        let most = limits::NAME;
        return Err(value
            .must_be("a word that starts with a letter")
            .advise(format!(
                "use letters, digits, `-` and `_`, up to {most} bytes"
            )));
    }
    if !taken.insert(labels::constant(name)) {
        return Err(problem!("the name `{name}` is used twice")
            .advise("names of one kind must differ by more than letter case, `-` and `_`")
            .at(value.span()));
    }
    Ok(name)
}

/// Numbers tables of one kind: those that have `key` are pinned, the others take the lowest number left.
pub(super) fn number<'a>(
    tables: &[Table<'a>],
    what: &str,
    key: &'static str,
    range: RangeInclusive<u16>,
) -> Checked<Vec<(u16, &'a str)>> {
    let (mut taken, mut pinned) = (HashSet::new(), HashSet::new());
    let mut pin = |table: &Table<'a>| {
        let number = table
            .value(key)
            .map(|value| value.within(range.clone()))
            .transpose()?;
        match number {
            Some(number) if !pinned.insert(number) => {
                Err(problem!("two [[{what}]] tables have {key} = {number}")
                    .advise(format!(
                        "change one, or leave out `{key}` to take the lowest free number"
                    ))
                    .at(table.span_of(key)))
            }
            _ => Ok((number, name_of(table, &mut taken)?)),
        }
    };
    let wishes = tables.iter().map(&mut pin).collect::<Checked<Vec<_>>>()?;
    let mut free = range.clone().filter(|number| !pinned.contains(number));
    let give = |((pin, name), table): ((Option<u16>, _), &Table)| match pin.or_else(|| free.next())
    {
        Some(number) => Ok((number, name)),
        None => Err(problem!(
            "there are too many [[{what}]] tables: the limit is {}",
            range.len()
        )
        .at(table.span.clone())),
    };
    wishes.into_iter().zip(tables).map(give).collect()
}
