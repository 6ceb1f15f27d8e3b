//! The constants of a format 1 project, which are plain numbers.

use std::collections::BTreeMap;
use std::fmt::Write;

use uarttft_image::manifest::Manifest;
use uarttft_protocol::text::{Project, Subject};

use super::identifier::Scope;
use crate::first::labels::{Thing, constant};

/// The constants of each kind, by the name of its table.
type Groups = BTreeMap<&'static str, Group>;

pub(super) struct Group {
    /// Entries have 8 bits, and the rest 16.
    bits: u8,
    numbers: BTreeMap<String, u16>,
}

pub(super) fn groups<'a>(
    manifest: &'a Manifest,
    entries: impl Iterator<Item = (&'static str, &'a str, u8)>,
) -> Groups {
    let mut groups = Groups::new();
    let mut add = |kind, bits, name, number| {
        let numbers = BTreeMap::new();
        let group = groups.entry(kind).or_insert(Group { bits, numbers });
        group.numbers.insert(constant(name), number);
    };
    for (kind, name, nn) in entries {
        add(kind, 8, name, nn.into());
    }
    for (thing, subject) in [
        (Thing::Image, Subject::Image),
        (Thing::Page, Subject::Page),
        (Thing::Variable, Subject::Variable),
    ] {
        for (name, number) in manifest.names(subject) {
            add(thing.table(), 16, name, number);
        }
    }
    groups
}

pub(super) fn rust_module(groups: Groups) -> String {
    let mut out = String::new();
    for (kind, Group { bits, numbers }) in groups {
        let module = match kind {
            "macro" => "r#macro".to_owned(),
            _ => kind.replace('-', "_"),
        };
        // A program uses only some of the names, and the rest must not warn.
        let _ = writeln!(
            out,
            "\n/// The numbers of `[[{kind}]]`.\n#[allow(dead_code)]\npub mod {module} {{"
        );
        for (name, number) in numbers {
            let _ = writeln!(
                out,
                "    /// `{kind} {number}`\n    pub const {name}: u{bits} = {number};"
            );
        }
        out.push_str("}\n");
    }
    out
}

pub(super) fn c_defines(groups: Groups) -> String {
    let (mut out, mut scope) = (String::new(), Scope::default());
    for (kind, Group { numbers, .. }) in groups {
        out.push('\n');
        for (name, number) in numbers {
            // The picture `number-a` and the picture-number `a` would have one name.
            let name = scope.claim(format!("SCREEN_{}_{name}", constant(kind)));
            let _ = writeln!(out, "#define {name} {number}");
        }
    }
    out
}
