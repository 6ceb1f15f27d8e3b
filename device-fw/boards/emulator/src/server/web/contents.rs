//! What the flash holds, as far as the page cares.

use std::sync::{Arc, PoisonError};

use serde_json::{Value, json};
use uarttft_image::{
    Flash,
    extension::{Header, kind},
    page::Link,
};
use uarttft_pack::{Catalogue, Entry};
use uarttft_protocol::{
    Opcode,
    text::{Dialect, Verb, verbs},
    variable::Framing,
};

use super::Site;

pub(super) struct Contents {
    pub(super) edition: u64,
    /// The text form, with this image's names and framing.
    pub(super) dialect: Dialect,
    pub(super) is_modbus: bool,
    /// Each with a command that runs it.
    pub(super) entries: Vec<Value>,
}

impl Site {
    /// Reads the flash, and not the project, since a host may have loaded another image.
    pub(super) fn contents(&self) -> Arc<Contents> {
        let mut known = self.contents.lock().unwrap_or_else(PoisonError::into_inner);
        let mut bench = self.hub.lock();
        if let Some(contents) = known
            .as_ref()
            .filter(|contents| contents.edition == bench.edition)
        {
            return contents.clone();
        }
        let (edition, unit, image) = (
            bench.edition,
            bench.modbus_unit,
            bench.machine().with_flash(|flash| flash.contents()),
        );
        drop(bench);

        let link = link(&image).unwrap_or(Link::DEFAULT);
        let catalogue = Catalogue::of(&image);
        let verbs: Vec<_> = verbs().collect();
        let pages = catalogue.pages().map(
            |(name, _)| json!({ "kind": "page", "name": name, "command": format!("page {name}") }),
        );
        let entries = pages
            .chain(
                catalogue
                    .entries()
                    .iter()
                    .filter_map(|entry| button(entry, &verbs)),
            )
            .collect();
        let mut dialect = Dialect::default();
        dialect.framing = Framing {
            header: link.header,
            crc: link.crc,
            acknowledge: link.acknowledge,
        };
        dialect.project = Some(Arc::new(catalogue));
        dialect.clock = Some(|| {
            let now = jiff::Zoned::now();
            let rest = [
                now.month(),
                now.day(),
                now.hour(),
                now.minute(),
                now.second(),
            ];
            let [month, day, hour, minute, second] = rest.map(i8::unsigned_abs);
            uarttft_protocol::DateTime {
                year: now.year().unsigned_abs(),
                month,
                day,
                hour,
                minute,
                second,
            }
        });
        let is_modbus = unit.is_some() || link.modbus_unit != 0;
        known
            .insert(Arc::new(Contents {
                edition,
                dialect,
                is_modbus,
                entries,
            }))
            .clone()
    }
}

fn link(mut image: &[u8]) -> Option<Link> {
    let section = Header::find(&mut image)
        .ok()??
        .section(&mut image, kind::LINK)
        .ok()??;
    image.record(section.address).ok()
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
