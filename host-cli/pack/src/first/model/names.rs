//! Which entries there are, and what they are called.

use std::collections::BTreeMap;

use uarttft_protocol::Opcode;

use crate::diagnostic::{Checked, problem};
use crate::first::kind::{self, Id};
use crate::first::labels;

/// Every entry with its name, which may be empty.
#[derive(Default)]
pub(crate) struct Names(pub(crate) BTreeMap<Id, String>);

impl Names {
    /// An entry as messages call it.
    pub(crate) fn describe(&self, id: Id) -> String {
        match self.0.get(&id).filter(|name| !name.is_empty()) {
            Some(name) => format!("{} `{name}`", kind::table(id.opcode)),
            None => format!("{} {}", kind::table(id.opcode), id.nn),
        }
    }

    pub(crate) fn of_kind(&self, opcode: Opcode) -> impl Iterator<Item = (Id, &str)> {
        let names = self.0.range(Id::all_of(opcode));
        names.map(|(&id, name)| (id, name.as_str()))
    }

    /// Finds a number for an entry that the packer adds. It gets `name` only if that is free.
    pub(crate) fn add(&mut self, opcode: Opcode, name: String) -> Checked<Id> {
        let mut ids = kind::numbers(opcode).map(|nn| Id {
            opcode,
            nn: nn as u8,
        });
        let id = ids.find(|id| !self.0.contains_key(id)).ok_or_else(|| {
            problem!(
                "there is no number left for another {} entry",
                kind::table(opcode)
            )
        })?;
        let constant = labels::constant(&name);
        let is_free = self
            .of_kind(opcode)
            .all(|(_, own)| labels::constant(own) != constant);
        let is_usable = is_free && labels::is_valid(&name);
        self.0
            .insert(id, if is_usable { name } else { String::new() });
        Ok(id)
    }
}
