//! Tells whether reading some text depends on the screen's project.

use std::sync::{Arc, OnceLock};

use uarttft_protocol::{
    Opcode, Protocol,
    text::{Encoding, Project, Subject, Variable},
};

use crate::Options;

impl Options {
    /// Runs `read`, which reads commands in the text form by these options.
    ///
    /// If there is no project, and one could have changed the result, this also gives the protocol
    /// of the command concerned. Then get the project with
    /// [`Screen::with_own_project_by`](crate::Screen::with_own_project_by), and read again.
    pub fn read_offline<T, E>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> (Result<T, E>, Option<Protocol>) {
        if self.project.is_some() {
            return (read(self), None);
        }
        let lookups = Arc::new(Lookups {
            has_encoding: self.encoding.is_some(),
            ..Lookups::default()
        });
        self.project = Some(lookups.clone());
        let result = read(self);
        self.project = None;
        let lacked_type = lookups.types.get().filter(|_| result.is_err());
        let protocol = lookups.needed.get().or(lacked_type).copied();
        (result, protocol)
    }
}

/// A project that knows nothing, and notes what it is asked.
#[derive(Default)]
struct Lookups {
    /// The user has said how to encode text.
    has_encoding: bool,
    /// Set by a question whose answer decides what is sent.
    needed: OnceLock<Protocol>,
    /// Set by a look at the variables, which a command that states its type can do without.
    types: OnceLock<Protocol>,
}

impl Lookups {
    fn need(&self, protocol: Protocol) {
        self.needed.get_or_init(|| protocol);
    }
}

impl Project for Lookups {
    fn names(&self, subject: Subject) -> Vec<(&str, u16)> {
        self.need(match subject {
            Subject::Entry(_) | Subject::Image => Protocol::Command,
            _ => Protocol::Variable,
        });
        Vec::new()
    }

    /// Every encoding of a text field agrees on ASCII, but for that of the stock large fonts.
    fn field_has(&self, opcode: Opcode, _entry: u8, character: char) -> bool {
        let is_large = (Opcode::LARGE_TEXT..=Opcode::LARGE_TEXT4).contains(&opcode);
        if !self.has_encoding && opcode != Opcode::QR && (is_large || !character.is_ascii()) {
            self.need(Protocol::Command);
        }
        true
    }

    fn variable_encoding(&self, _address: u16) -> Option<Encoding> {
        if !self.has_encoding {
            self.need(Protocol::Variable);
        }
        None
    }

    fn variables(&self) -> &[Variable] {
        self.types.get_or_init(|| Protocol::Variable);
        &[]
    }
}
