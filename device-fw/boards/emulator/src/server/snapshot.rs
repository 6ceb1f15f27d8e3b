//! What a designer keeps across a save: the page, the language and the values. All go by name,
//! since the save may have changed their numbers.

use uarttft_protocol::text::Reading;

use super::access::{self, Access, View};
use crate::Machine;

pub(super) struct Snapshot {
    /// The page, and then the pop-up over it.
    views: Vec<View>,
    language: Option<String>,
    /// Names and values, as `set` takes them.
    values: Vec<(String, String)>,
}

impl Snapshot {
    pub(super) fn take(machine: &Machine) -> Self {
        let image = machine.with_flash(|flash| flash.contents());
        let access = Access::of(&image);
        let position = access.position(machine);
        let mut values = access.values(machine);
        if !values.is_empty() {
            // A value that nobody has changed follows the project, so that a new `initial` shows.
            let initial = access.values(&Machine::new(&image));
            values.retain(|value| !initial.contains(value));
        }
        let values = values.into_iter().filter_map(|(variable, reading)| {
            let text = match reading? {
                Reading::Text(text) | Reading::Choice(text) => text,
                // The unit may be what the save has changed.
                Reading::Quantity { number, .. } => number.to_string(),
                other => other.to_string(),
            };
            Some((variable.label(), text))
        });
        let views = [position.page, position.popup].into_iter().flatten();
        Self {
            views: views.map(|index| access.views[index].clone()).collect(),
            language: access.languages.get(position.language).cloned(),
            values: values.collect(),
        }
    }

    /// Restores all that still makes sense with `image`, which the machine has just started from.
    pub(super) fn restore(self, machine: &mut Machine, image: &[u8]) {
        let access = Access::of(image);
        let start = access.position(machine);
        let mut languages = access.languages.iter();
        if let Some(language) = languages.position(|name| Some(name) == self.language.as_ref()) {
            access::set_language(machine, language);
        }
        for (name, value) in self.values {
            // A variable that has gone, or cannot hold its old value, keeps its initial one.
            let _ = access.set(machine, &name, &value);
        }
        for old in self.views {
            // A page that was renamed still has its number.
            let has_number = |view: &View| matches!((view, &old), (View::Page(_, new), View::Page(_, old)) if new == old);
            let index = access.find(old.name(), old.is_popup());
            let index = index.or_else(|| access.views.iter().position(has_number));
            if let Some(index) = index.filter(|&index| Some(index) != start.page) {
                access.open(machine, &access.views[index]);
            }
        }
    }
}
