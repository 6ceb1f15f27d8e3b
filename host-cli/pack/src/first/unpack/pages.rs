//! Variables, pages and bindings as keys.

use std::collections::BTreeMap;

use uarttft_image::Record;
use uarttft_image::extension::kind as section;
use uarttft_image::page::{Binding, Integer, Limits, NO_PAGE, NO_VARIABLE, Page, Preset, Widget};
use uarttft_protocol::Opcode;
use uarttft_protocol::text::Encoding;
use uarttft_protocol::variable::typed;

use super::assets;
use super::draft::{Carried, Draft, MEANINGLESS, Place};
use crate::first::colours::Paint;
use crate::first::kind::Id;
use crate::first::labels::Thing;
use crate::first::records::{NO_PICTURE, NOTHING};
use crate::syntax::Fields;

#[derive(Default)]
struct Variable<'a> {
    name: &'a str,
    initial: &'a [u8],
    words: u16,
    integer: Option<Integer>,
}

impl Variable<'_> {
    /// Its initial value as an `integer`, if that gives all of its bytes.
    fn number(&self, integer: Integer) -> Option<i64> {
        let integer = typed::Integer::from(integer);
        let number = integer.read(self.initial)?;
        (integer.write(number).as_ref() == self.initial).then_some(number)
    }
}

/// The words that a widget reads or writes, and whether they are text in single bytes.
fn reach(widget: Widget) -> (u16, bool) {
    match widget {
        Widget::Text { words, utf16, .. } => (words.into(), !utf16),
        Widget::QrCode { words, .. } | Widget::Keyboard { words, .. } => (words.into(), true),
        Widget::Number { integer, .. }
        | Widget::Step { integer, .. }
        | Widget::Keypad { integer, .. } => (integer.words(), false),
        _ => (1, false),
    }
}

pub(super) fn add_all(draft: &mut Draft) {
    let bindings: Vec<_> = draft.reader.bindings().collect();
    let variables = variables(draft, &bindings);
    let names: BTreeMap<_, _> = draft.reader.other_names(Thing::Page).collect();
    let pages = Page::read_all(draft.reader.section(section::PAGES)).zip(0..NO_PAGE);
    for (Page { show, first, count }, number) in pages.filter(|(page, _)| page.show != NOTHING) {
        draft.carry(Place::Page(number), |draft| {
            let own = bindings
                .get(first.into()..)
                .and_then(|rest| rest.get(..count.into()))
                .ok_or(MEANINGLESS)?;
            let own = own
                .iter()
                .map(|record| binding(draft, record.ok_or(MEANINGLESS)?, &variables))
                .collect::<Carried<Vec<_>>>()?;
            let name = names.get(&number.into()).copied().unwrap_or_default();
            let fields = Fields::default()
                .set_if(!name.is_empty(), "name", name)
                .set("number", number);
            Ok(fields
                .set("show", draft.reference(show)?)
                .set("bindings", own))
        });
    }
}

fn variables<'a>(
    draft: &mut Draft<'a>,
    bindings: &[Option<Binding>],
) -> BTreeMap<u16, Variable<'a>> {
    let mut variables = BTreeMap::<u16, Variable>::new();
    for (address, name) in draft.reader.other_names(Thing::Variable) {
        let first = &mut variables.entry(address).or_default().name;
        if first.is_empty() {
            *first = name;
        } else {
            draft.remarks.push(format!(
                "the name `{name}`, whose word is shared with `{first}`"
            ));
        }
    }
    let mut presets = draft.reader.section(section::PRESETS);
    while let Some(Preset { variable, words }) = Preset::read(&mut presets) {
        let Some(initial) = presets.split_off(..2 * usize::from(words)) else {
            break;
        };
        variables.entry(variable).or_default().initial = initial;
    }
    let extents = draft.reader.extents();
    for (&address, variable) in &mut variables {
        let extent = extents.get(&address);
        let integer = extent.and_then(|extent| extent.integer);
        let number = integer.and_then(|integer| variable.number(integer));
        variable.integer = integer.filter(|_| number.is_some() || variable.initial.is_empty());
        let least = variable.integer.map_or(1, Integer::words);
        let least = least.max(variable.initial.len() as u16 / 2);
        variable.words = extent.map_or(least, |extent| extent.words.max(least));
        let given = extent.and_then(|extent| extent.encoding);
        let encoding = given.unwrap_or(Encoding::Utf8);
        let text = encoding.decode(variable.initial);
        let shows_text = |binding: &Binding| binding.variable == address && reach(binding.widget).1;
        let is_text = (given.is_some() || bindings.iter().flatten().any(shows_text))
            && encoding
                .encode_words(&text)
                .is_ok_and(|bytes| bytes == variable.initial);
        let fields = Fields::default()
            .set_if(!variable.name.is_empty(), "name", variable.name)
            .set("address", address)
            .unless("words", variable.words, least)
            .set_if(given.is_some(), "encoding", encoding);
        let fields = variable
            .integer
            .into_iter()
            .fold(fields, |all, it| all.set("type", it));
        let words: Vec<_> = u16::read_all(variable.initial).collect();
        let fields = match (number, &words[..]) {
            (Some(number), _) => fields.set("initial", number),
            (_, []) => fields,
            _ if is_text => fields.set("initial", text),
            (_, &[word]) => fields.set("initial", word),
            _ => fields.set("initial", words),
        };
        draft.carry(Place::Variable(address), |_| Ok(fields));
    }
    variables.retain(|&address, _| draft.tables.contains_key(&Place::Variable(address)));
    variables
}

fn binding(
    draft: &mut Draft,
    Binding {
        variable,
        report,
        unsigned,
        widget,
    }: Binding,
    variables: &BTreeMap<u16, Variable>,
) -> Carried<Fields> {
    let named = variables.get(&variable);
    let named = named.filter(|own| !own.name.is_empty() && own.words >= reach(widget).0);
    let declared = named.and_then(|own| own.integer).unwrap_or(Integer::I16);
    let typed = |integer| Fields::default().unless("type", integer, declared);
    let fields = match named {
        Some(own) => Fields::default().set("variable", own.name),
        None => Fields::default().set_if(variable != NO_VARIABLE, "variable", variable),
    };
    let fields = match widget {
        Widget::Icon { .. }
        | Widget::Bar { .. }
        | Widget::Ring { .. }
        | Widget::Needle { .. }
        | Widget::Slider { .. } => {
            fields.and(typed(if unsigned { Integer::U16 } else { Integer::I16 }))
        }
        _ => fields,
    };
    let entry = |opcode, nn| draft.reference(Id { opcode, nn });
    let within = |Limits { min, max }| Fields::default().unless("min", min, 0).set("max", max);
    let reporting = Fields::default().unless("report", report, true);
    Ok(match widget {
        Widget::Text {
            field,
            words,
            utf16,
        } => fields
            .set("text", draft.reference(field)?)
            .set("words", words)
            .set_if(utf16, "encoding", Encoding::Utf16),
        Widget::Number {
            field,
            integer,
            decimals,
        } => fields
            .set("number", draft.reference(field)?)
            .and(typed(integer))
            .unless("decimals", decimals, 0),
        Widget::Icon {
            first,
            storage,
            at,
            limits,
        } => {
            let last =
                first.saturating_add(limits.max.abs_diff(limits.min).min(u16::MAX.into()) as u16);
            fields
                .set("icons", assets::images(draft, first..=last, storage)?)
                .at(at)
                .unless("min", limits.min, 0)
        }
        Widget::BitIcon {
            bit,
            off,
            on,
            storage,
            at,
        } => {
            let pictures = assets::images(
                draft,
                [on, off]
                    .into_iter()
                    .filter(|&picture| picture != NO_PICTURE),
                storage,
            )?;
            ["on", "off"]
                .into_iter()
                .zip(pictures)
                .fold(fields.set("bit", bit).at(at), |fields, (key, picture)| {
                    fields.set(key, picture)
                })
        }
        Widget::Animation {
            entry,
            repeat,
            once,
            stop,
        } => fields
            .set("animation", draft.reference(entry)?)
            .unless("repeat", repeat, 1)
            .unless("once", once, 2)
            .unless("stop", stop, 0),
        Widget::Bar { nn, limits } => fields
            .set("bar", entry(Opcode::BAR, nn)?)
            .and(within(limits)),
        Widget::Ring {
            nn,
            limits,
            start,
            sweep,
        } => fields
            .set("ring", entry(Opcode::RING, nn)?)
            .and(within(limits))
            .set("start", start)
            .set("sweep", sweep),
        Widget::Needle {
            nn,
            limits,
            start,
            sweep,
        } => fields
            .set("needle", entry(Opcode::NEEDLE, nn)?)
            .and(within(limits))
            .set("start", start)
            .set("sweep", sweep),
        Widget::QrCode { nn, words } => {
            fields.set("qr", entry(Opcode::QR, nn)?).set("words", words)
        }
        Widget::Curve {
            channel,
            area,
            limits,
            spacing,
            colour,
        } => Fields::default()
            .set("curve", channel)
            .area(area)
            .and(within(limits))
            .set("spacing", spacing)
            .set("colour", Paint(colour)),
        Widget::Button { page, .. } if draft.refused.contains_key(&Place::Page(page)) => {
            return Err(format!("it opens page {page}, which is missing"));
        }
        Widget::Button {
            button,
            value,
            page,
        } => fields
            .set("button", draft.reference(button)?)
            .unless("value", value, 0)
            .unless("page", page, NO_PAGE)
            .and(reporting),
        Widget::Step {
            button,
            integer,
            step,
            limits,
            wrap,
            repeat,
        } => {
            let fields = fields
                .set("button", draft.reference(button)?)
                .set("step", step)
                .and(typed(integer))
                .and(within(limits));
            fields
                .unless("wrap", wrap, false)
                .unless("repeat", repeat, true)
                .and(reporting)
        }
        Widget::Slider { slider, limits } => fields
            .set("slider", draft.reference(slider)?)
            .and(within(limits))
            .and(reporting),
        Widget::Keypad {
            nn,
            integer,
            decimals,
            limits,
        } => fields
            .set("keypad", entry(Opcode::KEYPAD, nn)?)
            .and(typed(integer))
            .unless("decimals", decimals, 0)
            .unless("min", limits.min, i32::MIN)
            .unless("max", limits.max, i32::MAX)
            .and(reporting),
        Widget::Keyboard { nn, words } => fields
            .set("keyboard", entry(Opcode::KEYBOARD, nn)?)
            .set("words", words)
            .and(reporting),
        _ => return Err(MEANINGLESS.to_owned()),
    })
}
