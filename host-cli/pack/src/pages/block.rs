//! What a host needs to know about the project, for the block at the end of the image.

use uarttft_image::second::block::{self, Block, Named, Type};

use super::model::{Project, Widget};
use super::sheet::{Assets, code};

/// `twins` has an item for each page. `over` has one for each pop-up: the pages below, and its copies.
pub(super) fn describe(assets: &Assets, twins: &[Option<u16>], over: &[Vec<(u16, u16)>]) -> Block {
    let project = assets.kit.project;
    let mut block = Block::default();
    for (id, variable) in project.variables.iter().enumerate() {
        if variable.is_register() {
            block
                .saved_registers
                .extend(variable.saved.then_some(variable.address));
            continue;
        }
        let mut entry =
            block::Variable::new(&variable.name, variable.address, variable.kind.clone());
        if let (Type::Text(text), Some(alphabet)) = (&mut entry.kind, assets.alphabets.get(&id)) {
            text.glyphs = Some(alphabet.iter().copied().collect());
        }
        entry.mirrors = assets.mirrors[id].all();
        entry.refresh = assets.rolled.contains(&id).then_some(code::REFRESH);
        entry.saved = variable.saved;
        block.variables.push(entry);
    }
    for ((page, twin), number) in project.pages.iter().zip(twins).zip(0..) {
        block.pages.push(block::Page {
            name: page.name.clone(),
            number,
            copies: Vec::from_iter(*twin),
        });
    }
    for (n, (popup, over)) in project.popups.iter().zip(over).enumerate() {
        block.popups.push(block::Popup {
            name: popup.name.clone(),
            open: code::open(n),
            close: Some(code::CLOSE),
            copies: over.iter().map(|&(_, copy)| copy).collect(),
        });
    }
    block.languages = project.languages.clone();
    block.keys = keys(project);
    block.sounds = project
        .sounds
        .iter()
        .zip(1..)
        .map(|(sound, n)| Named::new(&sound.name, n))
        .collect();
    block.idle = project.idle;
    block
}

/// Each key once, named after the first widget that reports it. A given `name` goes before a caption.
fn keys(project: &Project) -> Vec<Named> {
    let mut widgets: Vec<_> = project
        .widgets()
        .filter_map(|widget| Some((widget.action()?.key?, widget)))
        .collect();
    widgets.sort_by_key(|(key, widget)| (*key, widget.name.is_none()));
    widgets.dedup_by_key(|(key, _)| *key);
    let mut taken = std::collections::HashSet::new();
    let named = |(key, widget): (u16, &Widget)| {
        let mut name = widget
            .name
            .clone()
            .or_else(|| slug(widget.words()?.get(0)))
            .unwrap_or(format!("key_{key}"));
        while !taken.insert(name.clone()) {
            name = format!("{name}_{key}");
        }
        Named::new(name, key)
    };
    widgets.into_iter().map(named).collect()
}

/// `start_now` for "Start now!".
fn slug(caption: &str) -> Option<String> {
    let lower: String = caption.to_lowercase().chars().take(24).collect();
    let words = lower
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty());
    Some(words.collect::<Vec<_>>().join("_")).filter(|slug| slug.starts_with(char::is_alphabetic))
}
