//! The manifest as plain data, and the questions that the text form asks of it.

use alloc::{collections::BTreeMap, string::String, vec::Vec};

use uarttft_protocol::{
    Opcode,
    text::{Encoding, Kind, Popup, Project, Subject, Text, Variable},
    variable::Framing,
};

use super::notes::counted_by;
use crate::Parity;

/// What an image tells a host about itself. Most of it is asked through [`Project`].
#[derive(Clone, Debug, Default)]
pub struct Manifest {
    pub(super) link: Option<Link>,
    pub(super) is_paged: bool,
    /// Variables are not among these, and neither are pop-ups.
    pub(super) names: Vec<(Subject, String, u16)>,
    pub(super) variables: Vec<Variable>,
    pub(super) popups: Vec<Popup>,
    pub(super) fields: Fields,
}

/// How each text field takes its text, by opcode and entry.
pub(super) type Fields = BTreeMap<(Opcode, u8), Text>;

/// How the screen's line is set once it runs the image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Link {
    /// The speed in bits a second.
    pub baud: u32,
    /// The parity bit.
    pub parity: Parity,
    /// How the variable protocol is framed.
    pub framing: Framing,
    /// The unit number, if the screen speaks Modbus RTU in place of the variable protocol.
    pub modbus_unit: Option<u8>,
}

impl Manifest {
    /// The line's settings, unless there was no image.
    pub fn link(&self) -> Option<Link> {
        self.link
    }

    /// Whether the image was packed from a page project.
    pub fn is_page_project(&self) -> bool {
        self.is_paged
    }

    fn variable_at(&self, address: u16) -> Option<&Variable> {
        self.variables.iter().find(|it| it.address == address)
    }
}

impl Project for Manifest {
    fn names(&self, subject: Subject) -> Vec<(&str, u16)> {
        let subject = match subject {
            Subject::Variable => {
                let named = self.variables.iter().filter(|it| !it.name.is_empty());
                return named.map(|it| (it.name.as_str(), it.address)).collect();
            }
            Subject::Popup => {
                let popups = self.popups.iter();
                return popups.map(|it| (it.name.as_str(), it.open)).collect();
            }
            Subject::Entry(command) => Subject::Entry(counted_by(command)),
            other => other,
        };
        let own = self.names.iter().filter(|(own, ..)| *own == subject);
        own.map(|(_, name, number)| (name.as_str(), *number))
            .collect()
    }

    fn field_encoding(&self, opcode: Opcode, entry: u8) -> Option<Encoding> {
        Some(self.fields.get(&(opcode, entry))?.encoding)
    }

    fn field_has(&self, opcode: Opcode, entry: u8, character: char) -> bool {
        let field = self.fields.get(&(opcode, entry));
        field.is_none_or(|field| field.has(character))
    }

    fn variable_encoding(&self, address: u16) -> Option<Encoding> {
        Some(match &self.variable_at(address)?.kind {
            Kind::Text(text) => text.encoding,
            // The packer stores a variable's initial text so, unless it is told otherwise.
            _ => Encoding::Utf8,
        })
    }

    fn variable_words(&self, address: u16) -> Option<u16> {
        Some(self.variable_at(address)?.words)
    }

    fn variables(&self) -> &[Variable] {
        &self.variables
    }

    fn popups(&self) -> &[Popup] {
        &self.popups
    }
}
