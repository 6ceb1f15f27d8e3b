//! What the flash holds, as far as the page cares.

use std::sync::{Arc, PoisonError};

use serde_json::{Value, json};
use uarttft_pack::{Catalogue, Entry, outline::Outline};
use uarttft_protocol::{
    Opcode,
    text::{Verb, verbs},
};

use super::Site;
use crate::server::{Previews, access::Access};

pub(super) struct Contents {
    pub(super) generation: u64,
    pub(super) previews: Previews,
    /// The page project, while the flash holds its image.
    pub(super) outline: Option<Arc<Outline>>,
    pub(super) warnings: Vec<String>,
    pub(super) is_modbus: bool,
    /// Each with a command that runs it.
    pub(super) entries: Vec<Value>,
}

impl Contents {
    pub(super) fn access(&self) -> &Access {
        &self.previews.access
    }
}

impl Site {
    /// Reads the flash, and not the project, since a host may have loaded another image.
    pub(super) fn contents(&self) -> Arc<Contents> {
        let mut known = self.contents.lock().unwrap_or_else(PoisonError::into_inner);
        let mut state = self.hub.lock();
        if let Some(contents) = known
            .as_ref()
            .filter(|contents| contents.generation == state.generation)
        {
            return contents.clone();
        }
        let (generation, unit, source) =
            (state.generation, state.modbus_unit, state.source.clone());
        let image = state.machine().with_flash(|flash| flash.contents());
        drop(state);

        let verbs: Vec<_> = verbs().collect();
        let catalogue = Catalogue::of(&image);
        let entries = catalogue.entries().iter();
        let mut previews = Previews::new(image);
        previews.access.dialect.clock = Some(local_time);
        let is_loaded = previews.image().starts_with(source.image());
        let contents = Contents {
            generation,
            outline: source.outline.clone().filter(|_| is_loaded),
            warnings: Vec::from_iter(source.warnings().iter().filter(|_| is_loaded).cloned()),
            is_modbus: unit.is_some() || previews.access.is_modbus,
            entries: entries.filter_map(|entry| button(entry, &verbs)).collect(),
            previews,
        };
        known.insert(Arc::new(contents)).clone()
    }
}

fn local_time() -> uarttft_protocol::DateTime {
    let now = jiff::Zoned::now();
    let [month, day] = [now.month(), now.day()].map(i8::unsigned_abs);
    let [hour, minute, second] = [now.hour(), now.minute(), now.second()].map(i8::unsigned_abs);
    uarttft_protocol::DateTime {
        year: now.year().unsigned_abs(),
        month,
        day,
        hour,
        minute,
        second,
    }
}

/// A command for an entry, with the values of its verb's example. Some entries have no command.
fn button(entry: &Entry, verbs: &[Verb]) -> Option<Value> {
    let has_command = |_: &&Verb| !matches!(entry.opcode, Opcode::ICON | Opcode::STOP_SLIDESHOW);
    let verb = verbs
        .iter()
        .find(|verb| verb.opcode == Some(entry.opcode))
        .filter(has_command)?;
    let name = entry.name.clone().unwrap_or_else(|| entry.nn.to_string());
    let values = match verb.example.splitn(3, ' ').nth(2) {
        // Every font has digits, and some have nothing else.
        Some(text) if text.starts_with('"') => "\"12.5\"",
        values => values.unwrap_or_default(),
    };
    Some(
        json!({ "kind": entry.kind(), "name": name, "command": format!("{} {name} {values}", verb.name).trim_end() }),
    )
}
