//! What the text form depends on, and looking names and encodings up in it.

use alloc::{
    format,
    string::{String, ToString},
    sync::Arc,
    vec::Vec,
};

use super::{
    Encoding, Kind, Number, Popup, Project, Subject, Text, TextError, Variable, encoding, error,
    words,
};
use crate::{
    DateTime, Opcode,
    command::MAX_TEXT,
    variable::{Framing, register, typed::Integer},
};

/// The registers that a page project's widgets can change, by the names that it has for them.
const NAMED_REGISTERS: [(&str, u16); 4] = [
    ("page", register::PAGE),
    ("language", register::LANGUAGE),
    ("backlight", register::BACKLIGHT),
    ("volume", register::VOLUME),
];

/// All that turning text into frames, and back, depends on. Start from the default and change fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Dialect {
    /// How the variable protocol is framed.
    pub framing: Framing,
    /// Where the system registers are.
    pub register_base: u16,
    /// The encoding of all text, whatever the project says. With neither, it is GB2312.
    pub encoding: Option<Encoding>,
    /// The source of names.
    pub project: Option<Arc<dyn Project>>,
    /// What `now` stands for.
    pub clock: Option<fn() -> DateTime>,
}

impl Default for Dialect {
    fn default() -> Self {
        Self {
            framing: Framing::DEFAULT,
            register_base: register::BASE,
            encoding: None,
            project: None,
            clock: None,
        }
    }
}

impl Dialect {
    /// Reads a number up to FFFFh, or a name that stands for one.
    pub fn number(&self, subject: Subject, word: &str) -> Result<u16, TextError> {
        self.resolve("the value", subject, word, u16::MAX)
    }

    /// The project's variables, or none without a project.
    pub fn variables(&self) -> &[Variable] {
        self.project.as_deref().map_or(&[], Project::variables)
    }

    /// The variable with this name, or at this address. `backlight`, `volume`, `page` and
    /// `language` stand for those registers, the last two with the project's names as choices.
    pub fn variable(&self, word: &str) -> Result<Variable, TextError> {
        if let Some(variable) = self.declared(word).or_else(|| self.named_register(word)) {
            return Ok(variable);
        }
        let address = self.resolve("VARIABLE", Subject::Variable, word, u16::MAX)?;
        let unknown = || {
            error!(
                "the type of {word} is not known; put one before it: u16, i16, u32, i32, u64, i64 or text"
            )
        };
        self.variable_at(address).ok_or_else(unknown)
    }

    /// The bytes that make an entry of a text, number or QR command show `text`.
    pub fn encode_field(
        &self,
        opcode: Opcode,
        entry: u8,
        text: &str,
    ) -> Result<Vec<u8>, TextError> {
        let encoding = self.field_encoding(opcode, entry);
        let has = |character| {
            let project = self.project.as_ref();
            project.is_none_or(|project| project.field_has(opcode, entry, character))
        };
        let encode =
            |text: &str| encoding::check_glyphs(text, has).and_then(|()| encoding.encode(text));
        let bytes = match opcode {
            Opcode::NUMBER | Opcode::PICTURE_NUMBER => {
                check_digits(text).and_then(|()| encode(text))
            }
            // A QR code's bytes must stay as they are.
            Opcode::QR => encode(text),
            _ => encoding::composed(text, encode),
        }?;
        if bytes.len() > MAX_TEXT {
            let start: String = text.chars().take(16).collect();
            let length = bytes.len();
            return Err(error!(
                "the text {start:?}... is too long: {length} bytes as {encoding}, and a frame holds {MAX_TEXT}"
            ));
        }
        Ok(bytes)
    }

    /// The encoding of the text at a variable's address.
    pub fn variable_encoding(&self, address: u16) -> Encoding {
        let known = || self.project.as_ref()?.variable_encoding(address);
        self.encoding.or_else(known).unwrap_or(Encoding::Gb2312)
    }

    /// The bytes that put `text` in the variable at an address, and not in the one after it.
    pub fn encode_variable(
        &self,
        address: u16,
        text: &str,
        encoding: Encoding,
    ) -> Result<Vec<u8>, TextError> {
        let declared = match self.variable_at(address).map(|variable| variable.kind) {
            Some(Kind::Text(declared)) => declared,
            _ => Text::new(encoding),
        };
        let words = self.variable_words(address).unwrap_or(u16::MAX);
        Text {
            encoding,
            ..declared
        }
        .encode(text, words)
    }

    /// The address of a system register.
    pub(super) fn register(&self, offset: u16) -> u16 {
        self.register_base.wrapping_add(offset)
    }

    pub(super) fn popups(&self) -> &[Popup] {
        self.project.as_deref().map_or(&[], Project::popups)
    }

    fn names(&self, subject: Subject) -> Vec<(&str, u16)> {
        let project = self.project.as_ref();
        project.map_or(Vec::new(), |project| project.names(subject))
    }

    /// The name for a number, or else the number.
    pub(super) fn name_of(&self, subject: Subject, number: u16) -> String {
        match self.names(subject).iter().find(|&&(_, own)| own == number) {
            Some((name, _)) => words::quote_if_needed(name),
            None => number.to_string(),
        }
    }

    /// A number up to `most`, or a name of the project's. `what` is its place in the usage.
    pub(super) fn resolve(
        &self,
        what: &str,
        subject: Subject,
        word: &str,
        most: u16,
    ) -> Result<u16, TextError> {
        // Numbers do not consult the project, which may first have to be packed or fetched.
        if !words::may_be_name(word) {
            return words::integer_within(what, word, 0..=most);
        }
        let names = self.names(subject);
        let fitting = names.iter().copied().filter(|&(_, number)| number <= most);
        match words::look_up(word, fitting) {
            Some(number) => return Ok(number),
            None if words::integer(word).is_some() => {
                return words::integer_within(what, word, 0..=most);
            }
            None => {}
        }
        let names = names.iter().map(|&(name, _)| name);
        let advice = match words::closest(word, names.clone()) {
            _ if self.project.is_none() => {
                "names need the project, and hex is written as 0x1F".into()
            }
            Some(name) => format!("did you mean `{name}`?"),
            None if names.len() == 0 => "the project names none of these".into(),
            None => format!("the project has {}", words::list(names)),
        };
        let word = words::excerpt(word);
        Err(error!(
            "{what} `{word}` is neither a number nor a known name: {advice}"
        ))
    }

    /// The project's variable of this name.
    pub(super) fn declared(&self, name: &str) -> Option<Variable> {
        let variables = words::may_be_name(name).then(|| self.variables())?;
        let names = variables
            .iter()
            .map(|variable| (variable.name.as_str(), variable));
        words::look_up(name, names).map(|variable| self.adjusted(variable))
    }

    pub(super) fn variable_at(&self, address: u16) -> Option<Variable> {
        let found = self.variables().iter().find(|it| it.address == address);
        found.map(|variable| self.adjusted(variable))
    }

    /// A copy that heeds [`encoding`](Self::encoding).
    fn adjusted(&self, variable: &Variable) -> Variable {
        let mut variable = variable.clone();
        if let (Kind::Text(text), Some(encoding)) = (&mut variable.kind, self.encoding) {
            text.encoding = encoding;
        }
        variable
    }

    /// The register that a word stands for, as a variable.
    pub(super) fn named_register(&self, name: &str) -> Option<Variable> {
        let &(_, offset) = NAMED_REGISTERS.iter().find(|&&(own, _)| own == name)?;
        let kind = match offset {
            register::PAGE => self.choices(Subject::Page),
            register::LANGUAGE => self.choices(Subject::Language),
            register::BACKLIGHT => level(63),
            _ => level(16),
        };
        Some(Variable::new(name, self.register(offset), 1, kind))
    }

    /// The variable at an address, or else, with a project, the register that has a name.
    pub(super) fn variable_or_register_at(&self, address: u16) -> Option<Variable> {
        self.variable_at(address).or_else(|| {
            let mut registers = NAMED_REGISTERS.iter().filter(|_| self.project.is_some());
            let (name, _) = registers.find(|&&(_, offset)| self.register(offset) == address)?;
            self.named_register(name)
        })
    }

    fn choices(&self, subject: Subject) -> Kind {
        let mut choices = self.names(subject);
        // While a pop-up is open, the page register holds the number of one of its copies.
        for popup in self.popups().iter().filter(|_| subject == Subject::Page) {
            choices.extend(popup.pages.iter().map(|&page| (popup.name.as_str(), page)));
        }
        let owned = choices.iter().map(|&(name, number)| (name.into(), number));
        if choices.is_empty() {
            Kind::Words
        } else {
            Kind::Choice(owned.collect())
        }
    }

    pub(super) fn variable_words(&self, address: u16) -> Option<u16> {
        self.project.as_ref()?.variable_words(address)
    }

    pub(super) fn field_encoding(&self, opcode: Opcode, entry: u8) -> Encoding {
        let large = (Opcode::LARGE_TEXT..=Opcode::LARGE_TEXT4).contains(&opcode);
        let known = || self.project.as_ref()?.field_encoding(opcode, entry);
        match (opcode, self.encoding.or_else(known)) {
            (Opcode::NUMBER | Opcode::PICTURE_NUMBER, _) => Encoding::Ascii,
            (_, None | Some(Encoding::Gb2312)) if large => Encoding::Gb2312Wide,
            (_, Some(encoding)) => encoding,
            (Opcode::QR, None) => Encoding::Utf8,
            (_, None) => Encoding::Gb2312,
        }
    }
}

fn level(most: i64) -> Kind {
    let mut number = Number::new(Integer::U16);
    number.range = 0..=most;
    Kind::Number(number)
}

fn check_digits(text: &str) -> Result<(), TextError> {
    if let Some(other) = text.chars().find(|&c| !c.is_ascii_digit() && c != '.') {
        return Err(error!(
            "a number field cannot show {other:?}: it has the digits and a point"
        ));
    }
    if text.matches('.').count() > 1 {
        return Err(error!("`{text}` has more than one point"));
    }
    Ok(())
}
