//! What a screen's project knows and the wire does not say.

use alloc::{string::String, vec::Vec};

use super::{Encoding, Variable};
use crate::Opcode;

/// What a name can stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// The first parameter of this command.
    Entry(Opcode),
    /// A picture's number, as `picture-at` takes it.
    Image,
    /// A page of the variable protocol. A name may come again, with the number of a copy.
    Page,
    /// A variable's address.
    Variable,
    /// The code that opens a pop-up.
    Popup,
    /// A language's index.
    Language,
    /// The value that a button reports.
    Key,
    /// A sound's number, as `play` takes it.
    Sound,
}

/// A pop-up of a page project.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Popup {
    /// Its name in the project.
    pub name: String,
    /// The code in register 700Dh that opens it.
    pub open: u16,
    /// The code that closes it.
    pub close: Option<u16>,
    /// What the page register reads while it is open.
    pub pages: Vec<u16>,
}

/// The names, types and encodings of a screen's project.
///
/// `uarttft_image::manifest::Manifest` reads them from an image.
pub trait Project: Send + Sync {
    /// The names of one kind, each with its number.
    fn names(&self, subject: Subject) -> Vec<(&str, u16)>;

    /// The project that answers for this one in all the methods below, unless they are overridden.
    /// A wrapper implements only this and [`names`](Self::names), and so cannot forget one.
    fn inner(&self) -> Option<&dyn Project> {
        None
    }

    /// How a text field takes its text.
    fn field_encoding(&self, opcode: Opcode, entry: u8) -> Option<Encoding> {
        self.inner()?.field_encoding(opcode, entry)
    }

    /// Whether a text field's font has a character.
    fn field_has(&self, opcode: Opcode, entry: u8, character: char) -> bool {
        self.inner()
            .is_none_or(|inner| inner.field_has(opcode, entry, character))
    }

    /// How the text at a variable's address is encoded.
    fn variable_encoding(&self, address: u16) -> Option<Encoding> {
        self.inner()?.variable_encoding(address)
    }

    /// How many words the variable at an address has.
    fn variable_words(&self, address: u16) -> Option<u16> {
        self.inner()?.variable_words(address)
    }

    /// The variables, with their types.
    fn variables(&self) -> &[Variable] {
        self.inner().map_or(&[], Project::variables)
    }

    /// The pop-ups.
    fn popups(&self) -> &[Popup] {
        self.inner().map_or(&[], Project::popups)
    }
}

/// Shows nothing of the content, since a project may be loaded only when it is first asked.
impl core::fmt::Debug for dyn Project {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Project").finish_non_exhaustive()
    }
}
