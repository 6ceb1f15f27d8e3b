//! The variables of a first-generation image. What the project does not declare of one is taken
//! from the widgets that are bound to it.

use alloc::{
    collections::{BTreeMap, VecDeque},
    string::String,
    vec::Vec,
};

use uarttft_protocol::{
    Opcode,
    text::{Encoding, Kind, Number, Text, Variable},
};

use super::{contents::Fields, notes::Extent};
use crate::page::{Binding, Integer, NO_VARIABLE, Widget};

/// One past the last variable that is the user's. Widgets may also be bound to registers.
const END: u16 = 0x6000;

/// What the widgets that are bound to one address make of it.
#[derive(Default)]
struct Usage {
    integer: Option<Integer>,
    text: Option<Text>,
    /// The most words that a widget reads or writes as text.
    text_words: u16,
}

impl Usage {
    fn add(&mut self, widget: Widget, fields: &Fields) {
        match widget {
            Widget::Text {
                field,
                words,
                utf16,
            } => {
                let mut text = fields.get(&(Opcode(field.opcode), field.nn)).cloned();
                text.iter_mut()
                    .filter(|_| utf16)
                    .for_each(|text| text.encoding = Encoding::Utf16);
                self.add_text(text, words);
            }
            Widget::QrCode { words, .. } => self.add_text(Some(Text::new(Encoding::Utf8)), words),
            Widget::Keyboard { words, .. } => self.add_text(None, words),
            Widget::Number { integer, .. }
            | Widget::Step { integer, .. }
            | Widget::Keypad { integer, .. } => self.integer = Some(integer),
            Widget::Icon { limits, .. }
            | Widget::Bar { limits, .. }
            | Widget::Ring { limits, .. }
            | Widget::Needle { limits, .. }
            | Widget::Slider { limits, .. }
                if limits.min < 0 =>
            {
                self.integer.get_or_insert(Integer::I16);
            }
            _ => {}
        }
    }

    fn add_text(&mut self, text: Option<Text>, words: u8) {
        self.text_words = self.text_words.max(words.into());
        match (&mut self.text, text) {
            (Some(own), Some(other)) => {
                for font in other.fonts {
                    if !own.fonts.contains(&font) {
                        own.fonts.push(font);
                    }
                }
            }
            (own @ None, text) => *own = text,
            (Some(_), None) => {}
        }
    }

    /// A declared type wins over the widgets', but a widget's encoding over a declared one, since
    /// it is the widget that reads the bytes.
    fn kind(&self, declared: Option<Extent>) -> Kind {
        let number = |integer: Integer| Kind::Number(Number::new(integer.into()));
        let encoding = declared.and_then(|extent| extent.encoding);
        let is_text = encoding.is_some() || self.text_words > 0;
        match (declared.and_then(|extent| extent.integer), &self.text) {
            (Some(integer), _) => number(integer),
            (None, Some(text)) => Kind::Text(text.clone()),
            _ if is_text => Kind::Text(Text::new(encoding.unwrap_or(Encoding::Utf8))),
            _ => self.integer.map_or(Kind::Words, number),
        }
    }
}

pub(super) fn variables(
    names: impl Iterator<Item = (String, u16)>,
    extents: impl Iterator<Item = Extent>,
    bindings: impl Iterator<Item = Binding>,
    fields: &Fields,
) -> Vec<Variable> {
    let mut usages = BTreeMap::<u16, Usage>::new();
    for binding in bindings.filter(|binding| binding.variable != NO_VARIABLE) {
        let usage = usages.entry(binding.variable).or_default();
        usage.add(binding.widget, fields);
    }
    // The two bytes of a word may be declared apart. Names and extents are in the same order.
    let mut unused_names = BTreeMap::<u16, VecDeque<String>>::new();
    for (name, address) in names {
        unused_names.entry(address).or_default().push_back(name);
    }

    let mut variables = Vec::new();
    let unbound = Usage::default();
    let mut undeclared: BTreeMap<_, _> = usages.range(..END).collect();
    for extent @ Extent { address, words, .. } in extents {
        let name = unused_names.get_mut(&address).and_then(VecDeque::pop_front);
        let kind = usages.get(&address).unwrap_or(&unbound).kind(Some(extent));
        variables.push(Variable::new(
            name.unwrap_or_default(),
            address,
            words,
            kind,
        ));
        undeclared.remove(&address);
    }
    for (&address, usage) in undeclared {
        let words = usage
            .integer
            .map_or(1, Integer::words)
            .max(usage.text_words);
        variables.push(Variable::new("", address, words, usage.kind(None)));
    }
    variables
}
