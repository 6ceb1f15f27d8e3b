//! Whether each field has the glyphs and the room for what the project shows in it.

use std::ops::RangeInclusive;

use uarttft_image::limits::MAX_CLOCK_TEXT;
use uarttft_image::page::{Integer, Widget as Record};

use super::field::Field;
use crate::diagnostic::{Checked, Diagnostic, problem};
use crate::first::findings::Findings;
use crate::first::kind::Id;
use crate::first::model::{Binding, Declared, Entry, Origin, Project, Variable, Widget, range_of};
use crate::first::render::{Assets, FieldBox, Font};
use crate::text;

/// A missing glyph is an error, and missing room is a warning.
pub(crate) fn check(project: &Project, assets: &Assets, findings: &mut Findings) {
    let field = |id: Id| {
        let name = project.names.describe(id);
        let shape = *assets
            .fields
            .get(&id)
            .ok_or_else(|| problem!("{name} is missing"))?;
        Checked::Ok(Field {
            name,
            shape,
            font: assets.font_of(id),
        })
    };
    for (index, Declared { origin, .. }) in project.fonts.iter().enumerate() {
        let is_used = assets
            .stored_fonts
            .iter()
            .any(|&(stored, _)| stored == index);
        if let Some(warning) = assets
            .fonts
            .get(&index)
            .filter(|_| is_used)
            .and_then(shaping)
        {
            findings.warn(origin, warning);
        }
    }
    for (
        id,
        Declared {
            origin,
            value: entry,
        },
    ) in &project.entries
    {
        let at = |key| move |problem: Diagnostic| problem.at(origin.span_of(key));
        findings.attempt(origin, |warnings| match entry {
            Entry::Text(_) if assets.fields.contains_key(id) => {
                warnings.extend(field(*id)?.lacks_height().map(at("height")));
                Ok(())
            }
            Entry::DigitalClock { field: id, format } => {
                clock(&field(*id)?, format, warnings).map_err(at("format"))
            }
            Entry::Keyboard { record, keys } => {
                let codes = keys.keys.iter().flat_map(|key| [key.code, key.shifted]);
                let typed: String = codes.filter(|&code| code >= b' ').map(char::from).collect();
                field(record.field.into())?
                    .check_glyphs(&typed)
                    .map_err(at("field"))
            }
            _ => Ok(()),
        });
    }
    for Declared {
        origin,
        value: Binding {
            variable, widget, ..
        },
    } in project.pages.iter().flat_map(|page| &page.value.bindings)
    {
        findings.attempt(origin, |warnings| match *widget {
            Widget::Record(Record::Text {
                field: id, words, ..
            }) => initial_text(&field(id.into())?, variable, words, origin, warnings),
            Widget::Record(Record::Number {
                field: id,
                integer,
                decimals,
            }) => {
                let (field, at) = (field(id.into())?, origin.span_of("number"));
                number_glyphs(&field, integer, decimals)
                    .map_err(|problem| problem.at(at.clone()))?;
                let values = expected_values(variable, integer, project);
                warnings.extend(number_room(&field, values, decimals).map(|it| it.at(at)));
                Ok(())
            }
            _ => Ok(()),
        });
    }
}

/// The warning for a font with a script that the firmware cannot lay out.
fn shaping(font: &Font) -> Option<Diagnostic> {
    let script = font
        .characters
        .iter()
        .copied()
        .find_map(text::script_to_shape)?;
    let warning = problem!(
        "{script} needs shaping, but a field draws each character alone and from left to right"
    );
    Some(warning.advise("put such text in a picture: SVG text is shaped when it is packed"))
}

fn initial_text(
    field: &Field,
    variable: &Variable,
    words: u8,
    origin: &Origin,
    warnings: &mut Vec<Diagnostic>,
) -> Checked<()> {
    let at = origin.span_of("text");
    field
        .check_glyphs(&variable.text)
        .map_err(|problem| problem.at(at.clone()))?;
    warnings.extend(field.cuts(&variable.text).map(|warning| warning.at(at)));
    let filled = variable
        .initial
        .iter()
        .take_while(|&&word| word != 0)
        .count();
    if !variable.text.is_empty() && filled > words.into() {
        let warning = problem!(
            "{:?} takes {filled} words, and the binding shows {words}",
            variable.text
        );
        warnings.push(warning.at(origin.span_of("words")));
    }
    Ok(())
}

fn number_glyphs(field: &Field, integer: Integer, decimals: u8) -> Checked<()> {
    field.check_glyphs("0123456789")?;
    if decimals > 0 {
        field.check_glyphs(".")?;
    }
    // A digit set has no minus sign, and the firmware draws one for it.
    if field.font.is_some() && *range_of(integer).start() < 0 {
        field.check_glyphs("-")?;
    }
    Ok(())
}

/// What a variable may hold: its own `min` and `max`, or else the limits that other widgets give
/// it, or else all of its type. Its initial value counts in any case.
fn expected_values(
    variable: &Variable,
    integer: Integer,
    project: &Project,
) -> RangeInclusive<i64> {
    let bindings = project.pages.iter().flat_map(|page| &page.value.bindings);
    let own = bindings.filter(|binding| binding.value.variable.address == variable.address);
    let limits = own.filter_map(|binding| binding.value.widget.limits());
    let bound = limits
        .map(|it| (it.min.into(), it.max.into()))
        .reduce(|a, b| (i64::min(a.0, b.0), i64::max(a.1, b.1)));
    let whole = range_of(integer).into_inner();
    let declared = variable.range.clone().map(RangeInclusive::into_inner);
    let (min, max) = declared.or(bound).unwrap_or(whole);
    let initial = variable.number.unwrap_or(min);
    min.min(initial).max(whole.0)..=max.max(initial).min(whole.1)
}

/// The warning, if a value would be too wide for its field.
fn number_room(field: &Field, values: RangeInclusive<i64>, decimals: u8) -> Option<Diagnostic> {
    let has_commas = matches!(field.shape, FieldBox::Digits { .. });
    let ends = [*values.start(), *values.end()].map(|value| {
        let shown = as_shown(value, decimals.into(), has_commas);
        (field.width_of(&field.at_widest(&shown)), shown)
    });
    let (width, shown) = ends.into_iter().max()?;
    let warning = field.lacks_width(&format!("the value {shown}"), width)?;
    Some(
        warning.advise(
            "widen the field, or give the [[variable]] the `min` and `max` that it keeps to",
        ),
    )
}

/// A number as the firmware writes it.
fn as_shown(value: i64, decimals: usize, has_commas: bool) -> String {
    let mut digits = format!("{:0least$}", value.unsigned_abs(), least = decimals + 1);
    let whole = digits.len() - decimals;
    if decimals > 0 {
        digits.insert(whole, '.');
    }
    for at in (1..whole)
        .rev()
        .filter(|at| has_commas && (whole - at).is_multiple_of(3))
    {
        digits.insert(at, ',');
    }
    if value < 0 {
        format!("-{digits}")
    } else {
        digits
    }
}

fn clock(field: &Field, format: &str, warnings: &mut Vec<Diagnostic>) -> Checked<()> {
    let (mut widest, mut characters) = (String::new(), format.chars());
    while let Some(character) = characters.next() {
        let choices = match character {
            '%' => time_texts(characters.next())?,
            _ => vec![character.to_string()],
        };
        field.check_glyphs(&choices.concat())?;
        widest.extend(choices.into_iter().max_by_key(|text| field.width_of(text)));
    }
    warnings.extend(field.cuts(&widest));
    if widest.len() > MAX_CLOCK_TEXT {
        warnings.push(problem!(
            "the time takes {} bytes, and the firmware shows {MAX_CLOCK_TEXT}",
            widest.len()
        ));
    }
    Ok(())
}

/// Texts that have all the characters, and the greatest width, of what a `%` code can give.
fn time_texts(code: Option<char>) -> Checked<Vec<String>> {
    let digits = |count| {
        ('0'..='9')
            .map(|digit| digit.to_string().repeat(count))
            .collect()
    };
    let words = |words: &str| words.split(' ').map(str::to_owned).collect();
    match code {
        Some('Y') => Ok(digits(4)),
        Some('y' | 'm' | 'd' | 'H' | 'I' | 'M' | 'S') => Ok(digits(2)),
        Some('p') => Ok(words("AM PM")),
        Some('a') => Ok(words("Sun Mon Tue Wed Thu Fri Sat")),
        Some('b') => Ok(words("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec")),
        Some('%') => Ok(words("%")),
        _ => Err(problem!("`format` has an unknown % code")
            .advise("choose from: %Y %y %m %d %H %I %M %S %p %a %b %%")),
    }
}
