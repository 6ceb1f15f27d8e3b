//! An image's names as source code, so that a host need not count entries or convert values.

mod c;
mod identifier;
mod model;
mod numbers;
mod rust;

use uarttft_image::manifest::Manifest;

/// An entry of format 1: the name of its table, its own name, and its number.
pub(crate) type Entry<'a> = (&'static str, &'a str, u8);

const NOTICE: &str =
    "The names of a screen's project. `uarttft pack` writes this file; do not edit it.";

pub(crate) fn rust_module<'a>(
    manifest: &'a Manifest,
    entries: impl Iterator<Item = Entry<'a>>,
) -> String {
    let code = if manifest.is_page_project() {
        rust::module(&model::Model::of(manifest))
    } else {
        numbers::rust_module(numbers::groups(manifest, entries))
    };
    format!("// {NOTICE}\n{code}")
}

pub(crate) fn c_header<'a>(
    manifest: &'a Manifest,
    entries: impl Iterator<Item = Entry<'a>>,
) -> String {
    let code = if manifest.is_page_project() {
        c::header(&model::Model::of(manifest))
    } else {
        numbers::c_defines(numbers::groups(manifest, entries))
    };
    let guard = "UARTTFT_SCREEN_NAMES_H";
    format!("/* {NOTICE} */\n#ifndef {guard}\n#define {guard}\n{code}\n#endif\n")
}
