//! Variables that survive power-off. The image's block says which they are.

mod journal;

use heapless::Vec;
use uarttft_image::{
    Flash,
    second::block::{self, Location, MAX_SAVED, POINTER, SAVED_AREA, Saved},
};

use super::context::Context;
use crate::{
    board::{Board, Memory},
    device::Device,
    util::fault::{Result, unless_refused},
};
use journal::{Content, Journal};

/// How often the values are looked at.
const LOOK_MS: u32 = 100;
/// A change is saved once the values have been still for this long, so that a drag costs one save.
const STILL_MS: u32 = 500;
/// Values that keep changing are saved this often.
const LONGEST_WAIT_MS: u32 = 10_000;
/// A host that never stops changing a saved variable must not wear the flash out. So each save
/// costs this much time from an allowance, which grows as time passes.
const COST_MS: u32 = 60_000;
const FULL_ALLOWANCE_MS: u32 = 32 * COST_MS;

pub(super) struct SavedVariables {
    block: Location,
    variables: Vec<Saved, MAX_SAVED>,
    journal: Journal,
    schedule: Schedule,
}

impl SavedVariables {
    /// Gives the variables their saved values. `None` if the image saves nothing, or if the
    /// block, which is its end, leaves no room for that.
    pub(super) fn restore<B: Board>(
        context: &mut Context<'_, B>,
        block: Location,
    ) -> Result<Option<Self>> {
        let hardware = context.device.hardware();
        let mut variables = Vec::new();
        while let Some(variable) = block.saved(hardware, variables.len() as u32)?
            && variables.push(variable).is_ok()
        {}
        let start = hardware.usable().saturating_sub(SAVED_AREA);
        if variables.is_empty() || start < block.address + block.length {
            return Ok(None);
        }

        let mut newest = Content::new();
        let journal = Journal::open(hardware, start, &mut newest)?;
        for (tag, words) in entries(&newest) {
            let fits = |it: &&Saved| it.tag == tag && usize::from(it.words) == words.len();
            if let Some(variable) = variables.iter().find(fits) {
                context.store(variable.address, words)?;
            }
        }
        let values = block::checksum(&content(&variables, &context.memory()));
        Ok(Some(Self {
            block,
            variables,
            journal,
            schedule: Schedule::new(values),
        }))
    }

    /// Saves the values, if they have changed and it is time to.
    pub(super) fn tick<B: Board>(&mut self, device: &mut Device<B>, now_ms: u32) -> Result {
        let Some(elapsed_ms) = self.schedule.time_to_look(now_ms) else {
            return Ok(());
        };
        let content = content(&self.variables, &device.memory());
        let values = block::checksum(&content);
        if !self.schedule.is_due(values, elapsed_ms) {
            return Ok(());
        }
        // Another image is being loaded, or has been, and may reach into the journal's sectors.
        if device.hardware().record::<[u8; 8]>(POINTER)? != self.block.pointer() {
            return Ok(());
        }
        // After a failure the values still differ, so it is tried again while the allowance lasts.
        let result = self.journal.append(device.hardware(), &content);
        unless_refused(result.map(|()| self.schedule.saved = values))
    }
}

/// Decides when to save. It knows the values only by their checksum.
struct Schedule {
    /// The values in the flash, and at the last look.
    saved: u32,
    seen: u32,
    looked_at_ms: Option<u32>,
    still_ms: u32,
    unsaved_ms: u32,
    allowance_ms: u32,
}

impl Schedule {
    fn new(values: u32) -> Self {
        Self {
            saved: values,
            seen: values,
            looked_at_ms: None,
            still_ms: 0,
            unsaved_ms: 0,
            allowance_ms: FULL_ALLOWANCE_MS,
        }
    }

    /// The time since the last look, if the next is due.
    fn time_to_look(&mut self, now_ms: u32) -> Option<u32> {
        let looked_at_ms = self.looked_at_ms.get_or_insert(now_ms);
        let elapsed_ms = now_ms.wrapping_sub(*looked_at_ms);
        (elapsed_ms >= LOOK_MS).then(|| {
            *looked_at_ms = now_ms;
            elapsed_ms
        })
    }

    /// Notes the values, and pays for a save if one is due.
    fn is_due(&mut self, values: u32, elapsed_ms: u32) -> bool {
        let lasted = |time_ms: u32, goes_on| {
            if goes_on {
                time_ms.saturating_add(elapsed_ms)
            } else {
                0
            }
        };
        self.still_ms = lasted(self.still_ms, values == self.seen);
        self.unsaved_ms = lasted(self.unsaved_ms, values != self.saved);
        self.allowance_ms = lasted(self.allowance_ms, true).min(FULL_ALLOWANCE_MS);
        self.seen = values;

        let has_waited = self.still_ms >= STILL_MS || self.unsaved_ms >= LONGEST_WAIT_MS;
        let is_due = values != self.saved && has_waited && self.allowance_ms >= COST_MS;
        if is_due {
            self.allowance_ms -= COST_MS;
            self.unsaved_ms = 0;
        }
        is_due
    }
}

/// An entry for each variable: its tag, its count of words, and the words. Those past the limits,
/// which the packer refuses, are left out.
fn content(variables: &[Saved], memory: &Memory<'_>) -> Content {
    let mut content = Content::new();
    for variable in variables {
        let length = 6 + 2 * usize::from(variable.words);
        if length > content.capacity() - content.len() {
            continue;
        }
        // There is room, so none of these can fail.
        _ = content.extend_from_slice(&variable.tag.to_be_bytes());
        _ = content.extend_from_slice(&variable.words.to_be_bytes());
        for offset in 0..variable.words {
            let word = memory.word(variable.address.saturating_add(offset));
            _ = content.extend_from_slice(&word.to_be_bytes());
        }
    }
    content
}

/// The inverse of [`content`]: each tag with its words.
fn entries(mut content: &[u8]) -> impl Iterator<Item = (u32, &[[u8; 2]])> {
    core::iter::from_fn(move || {
        let (&[tag @ .., high, low], rest) = content.split_first_chunk::<6>()?;
        let length = 2 * usize::from(u16::from_be_bytes([high, low]));
        let (words, rest) = rest.split_at_checked(length)?;
        content = rest;
        Some((u32::from_be_bytes(tag), words.as_chunks().0))
    })
}
