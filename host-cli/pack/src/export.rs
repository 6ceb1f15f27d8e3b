//! An image's names as source code, so that a host program need not count entries.

use std::collections::BTreeMap;
use std::fmt::Write;

use crate::Catalogue;
use crate::first::labels::{Thing, constant};

const NOTICE: &str =
    "The names of a screen's project. `uarttft pack` writes this file; do not edit it.";

/// The constants of one kind.
struct Group {
    /// Entries have 8 bits, and the rest 16.
    bits: u8,
    numbers: BTreeMap<String, u16>,
}

impl Catalogue {
    /// A Rust module with a constant for each name: `picture::HOME`, `variable::FLOW`.
    pub fn rust_module(&self) -> String {
        let mut out = format!("// {NOTICE}\n");
        for (kind, Group { bits, numbers }) in self.groups() {
            let module = if kind == "macro" {
                "r#macro".to_owned()
            } else {
                kind.replace('-', "_")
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

    /// A C header with a constant for each name: `SCREEN_PICTURE_HOME`, `SCREEN_VARIABLE_FLOW`.
    pub fn c_header(&self) -> String {
        let mut out = format!(
            "/* {NOTICE} */\n#ifndef UARTTFT_SCREEN_NAMES_H\n#define UARTTFT_SCREEN_NAMES_H\n"
        );
        let mut taken = std::collections::HashSet::new();
        for (kind, Group { numbers, .. }) in self.groups() {
            out.push('\n');
            for (name, number) in numbers {
                // The picture `number-a` and the picture-number `a` would have one name.
                let mut name = format!("SCREEN_{}_{name}", constant(kind));
                while !taken.insert(name.clone()) {
                    name.push('_');
                }
                let _ = writeln!(out, "#define {name} {number}");
            }
        }
        out + "\n#endif\n"
    }

    fn groups(&self) -> BTreeMap<&'static str, Group> {
        let entries = self
            .entries()
            .iter()
            .filter_map(|entry| Some((entry.kind(), 8, entry.name.as_deref()?, entry.nn.into())));
        let others = |thing: Thing| {
            self.named(thing)
                .map(move |(name, number)| (thing.table(), 16, name, number))
        };
        let mut groups = BTreeMap::new();
        for (kind, bits, name, number) in entries.chain(Thing::ALL.into_iter().flat_map(others)) {
            groups
                .entry(kind)
                .or_insert(Group {
                    bits,
                    numbers: BTreeMap::new(),
                })
                .numbers
                .insert(constant(name), number);
        }
        groups
    }
}
