//! The manifest of a first-generation image.

use alloc::{string::String, vec::Vec};

use uarttft_protocol::{Opcode, text::Subject, variable::Framing};

use super::{
    bindings,
    contents::{Link, Manifest},
    fields::{self, Sections},
    notes::{self, Extent, Thing},
};
use crate::{
    Error, Flash, Parity, Record,
    extension::kind,
    map::{self, Module},
    page::{self, Binding},
};

pub(super) fn read(flash: &mut impl Flash, font_budget: usize) -> Result<Manifest, Error> {
    let sections = Sections::find(flash)?;
    let module: Module = flash.record(map::MODULE)?;
    let link = page::Link::read(&mut &sections.read(flash, kind::LINK)?[..]);
    let link = link.unwrap_or(page::Link::DEFAULT);
    let parity = Parity::read(&mut &sections.read(flash, kind::PARITY)?[..]);
    let link = module.baud_rate().map(|baud| Link {
        baud,
        parity: parity.unwrap_or(Parity::None),
        framing: Framing {
            header: link.header,
            crc: link.crc,
            acknowledge: link.acknowledge,
        },
        modbus_unit: (link.modbus_unit != 0).then_some(link.modbus_unit),
    });

    let mut names: Vec<(Subject, String, u16)> = Vec::new();
    for ([opcode, nn], name) in notes::read(&sections.read(flash, kind::NAMES)?) {
        names.push((Subject::Entry(Opcode(opcode)), name.into(), nn.into()));
    }
    for ([thing, high, low], name) in notes::read(&sections.read(flash, notes::OTHER_NAMES)?) {
        let subject = match Thing::ALL.get(usize::from(thing)) {
            Some(Thing::Image) => Subject::Image,
            Some(Thing::Page) => Subject::Page,
            Some(Thing::Variable) => Subject::Variable,
            None => continue,
        };
        names.push((subject, name.into(), u16::from_be_bytes([high, low])));
    }
    names.retain(|(_, name, _)| !name.is_empty());

    let extents = sections.read(flash, notes::EXTENTS)?;
    let extents = extents
        .as_chunks()
        .0
        .iter()
        .copied()
        .map(Extent::from_bytes);
    let stored = sections.read(flash, kind::BINDINGS)?;
    let stored = stored.chunks_exact(Binding::SIZE);
    let bindings = stored.filter_map(|mut bytes| Binding::read(&mut bytes));
    let fields = fields::read(flash, &sections, font_budget)?;
    let variable_names = names.extract_if(.., |(subject, ..)| *subject == Subject::Variable);
    let variable_names = variable_names.map(|(_, name, address)| (name, address));
    Ok(Manifest {
        link,
        variables: bindings::variables(variable_names, extents, bindings, &fields),
        names,
        fields,
        ..Manifest::default()
    })
}
