//! The manifest of a second-generation image.

use alloc::{string::String, vec::Vec};

use uarttft_protocol::{
    text::{Encoding, Kind, Number, Popup, Subject, Text, Variable},
    variable::{Framing, typed::Mirror},
};

use super::contents::{Link, Manifest};
use crate::{
    Error, Flash,
    second::{
        Record, Settings,
        block::{self, Block, Type},
    },
};

pub(super) fn read(flash: &mut impl Flash) -> Result<Manifest, Error> {
    let settings = Settings::load(flash, Settings::ADDRESS)?;
    let link = settings.baud_rate().map(|baud| Link {
        baud,
        parity: settings.parity(),
        framing: Framing {
            header: settings.header,
            crc: settings.link & Settings::NO_CRC == 0,
            acknowledge: settings.link & Settings::NO_ACK == 0,
        },
        // The image has a unit number, but only the firmware's build says whether it is used.
        modbus_unit: None,
    });
    let Some(block) = Block::read(flash)? else {
        return Ok(Manifest {
            link,
            ..Manifest::default()
        });
    };

    let mut names = Vec::new();
    let mut add = |subject, name: &str, number| names.push((subject, printable(name), number));
    // A name is looked up from the front, so the pages come before their copies.
    for page in &block.pages {
        add(Subject::Page, &page.name, page.number);
    }
    for page in &block.pages {
        page.copies
            .iter()
            .for_each(|&copy| add(Subject::Page, &page.name, copy));
    }
    for (language, index) in block.languages.iter().zip(0..=u16::MAX) {
        add(Subject::Language, language, index);
    }
    for (subject, all) in [(Subject::Key, &block.keys), (Subject::Sound, &block.sounds)] {
        all.iter()
            .for_each(|named| add(subject, &named.name, named.number));
    }
    names.retain(|(_, name, _)| !name.is_empty());
    Ok(Manifest {
        link,
        is_paged: true,
        names,
        variables: block.variables.iter().map(variable).collect(),
        popups: block.popups.iter().map(popup).collect(),
        ..Manifest::default()
    })
}

/// An image may be anyone's, and its words end up on terminals.
fn printable(text: &str) -> String {
    let start: String = text.chars().take(256).collect();
    start.replace(char::is_control, " ")
}

fn popup(stored: &block::Popup) -> Popup {
    let mut popup = Popup::default();
    (popup.name, popup.pages) = (printable(&stored.name), stored.copies.clone());
    (popup.open, popup.close) = (stored.open, stored.close);
    popup
}

fn variable(stored: &block::Variable) -> Variable {
    let kind = match &stored.kind {
        Type::Number(stored) => {
            let mut number = Number::new(stored.integer.into());
            let (least, most) = number.range.into_inner();
            number.range = least.max(*stored.range.start())..=most.min(*stored.range.end());
            (number.decimals, number.unit) = (stored.decimals, printable(&stored.unit));
            Kind::Number(number)
        }
        Type::Bool => Kind::Bool,
        Type::Choice(names) => {
            let names = names.iter().map(|name| printable(name));
            Kind::Choice(names.zip(0..=u16::MAX).collect())
        }
        Type::Text(stored) => {
            let mut text = Text::new(encoding(stored.encoding));
            text.length = Some(stored.length);
            text.fonts
                .extend(stored.glyphs.as_ref().map(block::Glyphs::runs));
            Kind::Text(text)
        }
    };
    let words = stored.kind.words().max(1);
    let mut variable = Variable::new(printable(&stored.name), stored.address, words, kind);
    let mirror = |&block::Mirror { address, from, to }| Mirror { address, from, to };
    variable.mirrors = stored.mirrors.iter().map(mirror).collect();
    variable.refresh = stored.refresh;
    variable
}

fn encoding(stored: block::Encoding) -> Encoding {
    match stored {
        block::Encoding::Gb2312 => Encoding::Gb2312,
        block::Encoding::Gbk => Encoding::Gbk,
        block::Encoding::Big5 => Encoding::Big5,
        block::Encoding::Utf16 => Encoding::Utf16,
        block::Encoding::Ascii => Encoding::Ascii,
        block::Encoding::Utf8 => Encoding::Utf8,
    }
}
