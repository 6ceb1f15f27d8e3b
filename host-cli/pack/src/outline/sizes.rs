//! Where the flash goes, by page and widget.

use std::fmt;

use super::{Outline, Widget};
use crate::limits::Bytes;

/// How many of a page's widgets are listed.
const LARGEST: usize = 4;

impl Outline {
    /// A table of the flash that each page and pop-up takes, and that its largest parts take.
    /// What several of them share is counted for the first.
    pub fn sizes(&self) -> impl fmt::Display {
        fmt::from_fn(|f| {
            let pages = self.pages.iter().map(|page| ("page", page));
            for (what, page) in pages.chain(self.popups.iter().map(|popup| ("pop-up", popup))) {
                writeln!(f, "{:>10}  {what} {}", Bytes(page.bytes as u64), page.name)?;
                let widgets = page
                    .widgets
                    .iter()
                    .map(|widget| (widget.bytes, self.describe(widget)));
                let mut parts: Vec<_> = widgets.collect();
                let own = page.bytes - parts.iter().map(|(bytes, _)| bytes).sum::<usize>();
                parts.push((own, "background".to_owned()));
                parts.sort_by_key(|(bytes, _)| std::cmp::Reverse(*bytes));
                for (bytes, part) in parts.iter().take(LARGEST).filter(|(bytes, _)| *bytes > 0) {
                    writeln!(f, "{:>22}  {part}", Bytes(*bytes as u64))?;
                }
            }
            Ok(())
        })
    }

    fn describe(&self, widget: &Widget) -> String {
        let named = widget.name.as_ref().or(widget.variable.as_ref()).cloned();
        let quoted = |words: &String| format!("{:?}", words.chars().take(24).collect::<String>());
        let subject = named.or(widget.captions.first().map(quoted));
        let kind = subject.map_or(widget.kind.to_owned(), |subject| {
            format!("{} {subject}", widget.kind)
        });
        format!(
            "{kind} ({}:{})",
            self.files[widget.source.file].path, widget.source.line
        )
    }
}
