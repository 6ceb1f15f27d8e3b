//! The first stage: from the tables of `screen.toml` to a typed [`Project`].

mod artwork;
mod fields;
mod fonts;
mod gauges;
mod keypads;
mod numbering;
mod pages;
mod pictures;
mod references;
mod scope;
mod settings;
mod shapes;
mod touch;
mod values;
mod variables;

use std::collections::HashSet;

use uarttft_image::map;
use uarttft_image::page::NO_PAGE;
use uarttft_protocol::Opcode;

use self::scope::Scope;
use super::findings::Findings;
use super::kind::{self, Id};
use super::model::{
    Declared, DigitSet, Entry, FontKind, Image, Origin, Page, Project, Step, Variable,
};
use crate::diagnostic::{Checked, Span, problem};
use crate::limits;
use crate::syntax::{Spans, Table};

/// Reads the project whose main file has the table `root`. What has an error is left out of it.
pub(super) fn read(root: &Table, findings: &mut Findings) -> Option<Project> {
    let tables = findings.require(Tables::of(root))?;
    let mut reader = Reader {
        scope: Scope::default(),
        findings,
    };
    let settings = reader.table(&tables.project, "[project]".into(), |table, _| {
        settings::project(table)
    });
    let hardware = reader.table(&tables.panel, "[panel]".into(), |table, _| {
        settings::panel(table)
    });
    let pages = reader.number_pages(&tables.pages)?;
    let line = reader.table(&tables.link, "[link]".into(), |table, scope| {
        settings::link(table, pages::reference(table, "start_page", scope)?)
    });
    let (settings, hardware, line) = (settings?, hardware?, line?);
    reader.scope.panel = hardware.value.panel.size;

    let entries = reader.number_entries(&tables.entries)?;
    reader.fonts(&tables.fonts)?;
    let images = reader.images(&tables.images)?;
    let digit_sets = reader.digit_sets(&tables.digits)?;
    let variables = reader.variables(&tables.variables)?;
    reader.findings.next_stage();
    let mut entries = reader.entries(entries);
    reader.findings.next_stage();
    let pages = reader.pages(pages);
    if settings.value.power_on_macro {
        entries.extend(reader.power_on_macro());
    }
    let Scope { names, fonts, .. } = reader.scope;
    Some(Project {
        settings,
        hardware,
        line,
        names,
        fonts,
        images,
        digit_sets,
        variables,
        entries,
        pages,
    })
}

/// The tables of a project file, by kind.
struct Tables<'a> {
    project: Table<'a>,
    link: Table<'a>,
    images: Vec<Table<'a>>,
    fonts: Vec<Table<'a>>,
    digits: Vec<Table<'a>>,
    variables: Vec<Table<'a>>,
    pages: Vec<Table<'a>>,
    entries: Vec<(Opcode, Vec<Table<'a>>)>,
    panel: Table<'a>,
}

impl<'a> Tables<'a> {
    fn of(root: &Table<'a>) -> Checked<Self> {
        let list = |key| root.or(key, Vec::new());
        let entries = kind::all().map(|kind| Ok((kind, list(kind::table(kind))?)));
        let tables = Self {
            project: root.or("project", Table::empty())?,
            link: root.or("link", Table::empty())?,
            images: list("image")?,
            fonts: list("font")?,
            digits: list("digits")?,
            variables: list("variable")?,
            pages: list("page")?,
            entries: entries.collect::<Checked<_>>()?,
            panel: root.or("panel", Table::empty())?,
        };
        root.finish()?;
        if !root.has("panel") {
            return Err(problem!("screen.toml has no [panel]")
                .advise("start it with [panel] and the panel's `width` and `height`"));
        }
        if let Some(extra) = tables
            .fonts
            .get(limits::FONTS)
            .or(tables.digits.get(limits::FONTS))
        {
            let problem = problem!(
                "there are too many of these: the limit is {}",
                limits::FONTS
            );
            return Err(problem.at(extra.span.clone()));
        }
        Ok(tables)
    }
}

/// Goes through the tables of each kind. A method gives `None` if their names or numbers clash.
struct Reader<'f> {
    scope: Scope,
    findings: &'f mut Findings,
}

impl Reader<'_> {
    /// Reads one table, which messages call `subject`, and refuses the keys that are left over.
    fn table<T>(
        &mut self,
        table: &Table,
        subject: String,
        read: impl FnOnce(&Table, &mut Scope) -> Checked<T>,
    ) -> Option<Declared<T>> {
        let origin = Origin {
            subject,
            spans: table.spans(),
        };
        let value = self.findings.attempt(&origin, |warnings| {
            let value = table.read(|table| read(table, &mut self.scope));
            warnings.append(&mut self.scope.warnings);
            value
        })?;
        Some(Declared { origin, value })
    }

    /// The names of tables that have no number. Others can reach them only by name.
    fn required_names<'a>(&mut self, tables: &[Table<'a>]) -> Option<Vec<&'a str>> {
        let mut taken = HashSet::new();
        let name = |table: &Table<'a>| {
            table
                .get::<&str>("name")
                .and_then(|_| numbering::name_of(table, &mut taken))
        };
        self.findings.require(tables.iter().map(name).collect())
    }

    fn fonts(&mut self, tables: &[Table]) -> Option<()> {
        for (table, name) in tables.iter().zip(self.required_names(tables)?) {
            let font = self.table(table, called("font", name), |table, _| {
                fonts::font(table, FontKind::Smooth)
            });
            if let Some(font) = font {
                self.scope
                    .font_names
                    .insert(name.to_owned(), self.scope.fonts.len());
                self.scope.fonts.push(font);
            }
        }
        Some(())
    }

    fn images(&mut self, tables: &[Table]) -> Option<Vec<Declared<Image>>> {
        let numbers = numbering::number(tables, "image", "number", 0..=map::MAX_PICTURES - 1);
        let numbered = tables.iter().zip(self.findings.require(numbers)?);
        let images = numbered.filter_map(|(table, (number, name))| {
            self.table(table, called("image", name), |table, scope| {
                let artwork = artwork::artwork(table, scope)?;
                scope.images.insert(name.to_owned(), artwork.clone());
                Ok(Image {
                    number,
                    name: name.to_owned(),
                    artwork,
                })
            })
        });
        Some(images.collect())
    }

    fn digit_sets(&mut self, tables: &[Table]) -> Option<Vec<Declared<DigitSet>>> {
        let named = tables.iter().zip(self.required_names(tables)?);
        let sets = named.filter_map(|(table, name)| {
            self.table(table, called("digits", name), |table, scope| {
                let set = fonts::digit_set(table, scope)?;
                scope.digit_sets.insert(name.to_owned(), set.digits.clone());
                Ok(set)
            })
        });
        Some(sets.collect())
    }

    fn variables(&mut self, tables: &[Table]) -> Option<Vec<Declared<Variable>>> {
        let (mut taken, mut all) = (HashSet::new(), Vec::new());
        for table in tables {
            let name = self
                .findings
                .require(numbering::name_of(table, &mut taken))?;
            all.extend(self.table(table, called("variable", name), |table, scope| {
                let variable = variables::variable(name, table, scope)?;
                scope.variables.push(variable.clone());
                Ok(variable)
            }));
        }
        Some(all)
    }

    /// Numbers all entries before any is read, so that one may refer to another further down.
    fn number_entries<'t, 'a>(
        &mut self,
        kinds: &'t [(Opcode, Vec<Table<'a>>)],
    ) -> Option<Vec<(Id, &'t Table<'a>)>> {
        let mut entries = Vec::new();
        for &(opcode, ref tables) in kinds {
            let numbers =
                numbering::number(tables, kind::table(opcode), "nn", kind::numbers(opcode));
            for (table, (nn, name)) in tables.iter().zip(self.findings.require(numbers)?) {
                let id = Id {
                    opcode,
                    nn: nn as u8,
                };
                self.scope.names.0.insert(id, name.to_owned());
                entries.push((id, table));
            }
        }
        entries.sort_by_key(|(id, table)| (kind::rank(id.opcode), table.span.start()));
        Some(entries)
    }

    fn entries(&mut self, tables: Vec<(Id, &Table)>) -> Vec<(Id, Declared<Entry>)> {
        let read = |(id, table)| {
            let subject = self.scope.names.describe(id);
            Some((
                id,
                self.table(table, subject, |table, scope| entry(id, table, scope))?,
            ))
        };
        tables.into_iter().filter_map(read).collect()
    }

    fn number_pages<'t, 'a>(
        &mut self,
        tables: &'t [Table<'a>],
    ) -> Option<Vec<(u8, &'t Table<'a>)>> {
        let numbers = numbering::number(tables, "page", "number", 0..=u16::from(NO_PAGE) - 1);
        let numbered = tables.iter().zip(self.findings.require(numbers)?);
        let pages = numbered.map(|(table, (number, name))| {
            self.scope.page_names.insert(number as u8, name.to_owned());
            (number as u8, table)
        });
        Some(pages.collect())
    }

    fn pages(&mut self, tables: Vec<(u8, &Table)>) -> Vec<Declared<Page>> {
        let read = |(number, table)| {
            let subject = match self.scope.page_names[&number].as_str() {
                "" => format!("page {number}"),
                name => called("page", name),
            };
            self.table(table, subject.clone(), |table, scope| {
                pages::page(number, table, &subject, scope)
            })
        };
        tables.into_iter().filter_map(read).collect()
    }

    /// Nothing clears the screen at power-on, so a project without macro 0 gets one that shows
    /// picture 0.
    fn power_on_macro(&mut self) -> Option<(Id, Declared<Entry>)> {
        let names = &mut self.scope.names;
        let [power_on, home] = [Opcode::MACRO, Opcode::PICTURE].map(|opcode| Id { opcode, nn: 0 });
        if names.0.contains_key(&power_on) || !names.0.contains_key(&home) {
            return None;
        }
        let id = names.add(Opcode::MACRO, "power-on".to_owned()).ok()?;
        let origin = Origin {
            subject: names.describe(id),
            spans: Spans::default(),
        };
        let step = Step {
            command: home,
            is_raw: false,
            span: Span::default(),
        };
        Some((
            id,
            Declared {
                origin,
                value: Entry::Macro(vec![step]),
            },
        ))
    }
}

fn called(kind: &str, name: &str) -> String {
    if name.is_empty() {
        kind.to_owned()
    } else {
        format!("{kind} `{name}`")
    }
}

fn entry(id: Id, table: &Table, scope: &mut Scope) -> Checked<Entry> {
    match id.opcode {
        Opcode::PICTURE | Opcode::PICTURE2 => pictures::picture(table, scope),
        Opcode::BLEND => pictures::blend(table, scope),
        Opcode::SLIDESHOW => pictures::slideshow(table, scope),
        Opcode::GIF => pictures::gif(table, scope),
        Opcode::SLIDE_IN => pictures::slide_in(table, scope),
        Opcode::SCROLL => pictures::scroll(table, scope),
        Opcode::GALLERY => pictures::gallery(table, scope),
        kind::CURSOR => pictures::cursor(table, scope),
        Opcode::NUMBER => fields::number(table, scope),
        Opcode::PICTURE_NUMBER => fields::picture_number(table, scope),
        kind::TEXT_CURSOR => fields::text_cursor(table),
        text if kind::TEXTS.contains(&text) => fields::text(id, table, scope),
        Opcode::QR => gauges::qr(table),
        Opcode::BAR => gauges::bar(table, scope),
        Opcode::NEEDLE => gauges::needle(table, scope),
        Opcode::RING => gauges::ring(table),
        Opcode::DIGITAL_CLOCK => gauges::digital_clock(table, scope),
        Opcode::ANALOG_CLOCK => gauges::analog_clock(table, scope),
        Opcode::SOUND => Ok(Entry::Sound {
            file: table.get("file")?,
            pad: table.or("pad", true)?,
        }),
        Opcode::MACRO => touch::macro_entry(table, scope),
        Opcode::BUTTON => touch::button(table, scope),
        Opcode::AREA => touch::area(table, scope),
        Opcode::SWIPE => touch::swipe(table, scope),
        Opcode::ICON => touch::icon(table, scope),
        Opcode::ICON_PAGES => touch::icon_pages(table, scope),
        Opcode::SLIDER => touch::slider(table, scope),
        Opcode::RING_SLIDER => touch::ring_slider(table, scope),
        Opcode::KEYPAD => keypads::keypad(table, scope),
        Opcode::KEYBOARD => keypads::keyboard(table, scope),
        Opcode::DOT => shapes::dot(table),
        shape => shapes::shape(shape, table, scope),
    }
}
