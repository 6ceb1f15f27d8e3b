//! From `screen.toml` to everything that an image holds, short of addresses.
//!
//! The work goes in stages, each of which may use what those before it made. A stage reports all its
//! mistakes together, and none runs after one that failed, so that no mistake is an echo of another.

mod artwork;
mod checks;
mod digits;
mod fields;
pub(crate) mod fonts;
pub(crate) mod gauges;
pub(crate) mod keys;
mod media;
mod names;
pub(crate) mod pages;
mod pictures;
pub(crate) mod settings;
mod shapes;
pub(crate) mod store;
pub(crate) mod touch;
pub(crate) mod variables;

use std::cell::Cell;
use std::collections::{BTreeMap, HashSet};
use std::rc::Rc;

use uarttft_image::extension::Chip;
use uarttft_image::page::{Link, NO_PAGE};
use uarttft_image::{Pair, Record, Rgb, Storage, map};
use uarttft_protocol::Opcode;

use self::artwork::{Place, Studio};
pub(crate) use self::checks::OFF_SCREEN;
use self::fonts::{Font, Source};
use self::names::Names;
use self::pages::Page;
use self::settings::Settings;
use self::store::{BlobId, Store};
use self::variables::Variable;
use crate::diagnostic::{Checked, Diagnostic, problem};
use crate::files::Files;
use crate::first::kind::{self, Id};
use crate::first::words::FontKind;
use crate::font::typeface::{BUILT_IN, Typeface};
use crate::limits;
use crate::syntax::{Table, Value};

const BLACK: Rgb = Rgb { r: 0, g: 0, b: 0 };
const WHITE: Rgb = Rgb {
    r: 255,
    g: 255,
    b: 255,
};

/// A project on its way to an image.
pub(crate) struct Build<'a> {
    pub(crate) settings: Settings,
    pub(crate) store: Store,
    pub(crate) names: Names,
    /// Each entry's bytes, without any length.
    pub(crate) entries: BTreeMap<Id, Vec<u8>>,
    /// Sounds and cursors.
    pub(crate) media: BTreeMap<Id, BlobId>,
    pub(crate) fonts: Vec<Font>,
    /// The places among the `fonts` of the smooth ones that are used.
    pub(crate) smooth_fonts: Vec<usize>,
    /// Each text field's place among the `fonts`.
    pub(crate) field_fonts: BTreeMap<Id, usize>,
    pub(crate) image_names: Vec<(u16, &'a str)>,
    pub(crate) page_names: BTreeMap<u8, &'a str>,
    pub(crate) pages: BTreeMap<u8, Page>,
    pub(crate) variables: Vec<Variable<'a>>,
    /// The vendor's firmware cannot run it.
    pub(crate) ours: Cell<bool>,
    pub(crate) warnings: Vec<Diagnostic>,
    problems: Vec<Diagnostic>,
    files: &'a Files<'a>,
    stock: bool,
    studio: Studio<'a>,
    font_names: BTreeMap<&'a str, usize>,
    digit_sets: BTreeMap<&'a str, Rc<Table<'a>>>,
    /// Each icon's page and storage.
    icons: Vec<(u8, Storage)>,
}

/// The tables of a project file, by kind.
struct Document<'a> {
    project: Table<'a>,
    panel: Table<'a>,
    link: Table<'a>,
    images: Vec<Table<'a>>,
    fonts: Vec<Table<'a>>,
    digits: Vec<Table<'a>>,
    variables: Vec<Table<'a>>,
    pages: Vec<Table<'a>>,
    entries: Vec<(Opcode, Vec<Table<'a>>)>,
}

impl<'a> Document<'a> {
    fn read(root: &Table<'a>) -> Checked<Self> {
        let tables = |key| root.or(key, Vec::new());
        let (project, link) = (
            root.or("project", Table::empty())?,
            root.or("link", Table::empty())?,
        );
        let (images, fonts, digits) = (tables("image")?, tables("font")?, tables("digits")?);
        let (variables, pages) = (tables("variable")?, tables("page")?);
        let entries = kind::all()
            .map(|kind| Ok((kind, tables(kind::table(kind))?)))
            .collect::<Checked<_>>()?;
        let panel = root.optional("panel")?;
        root.finish()?;
        let panel = panel.ok_or_else(|| {
            problem!("screen.toml has no [panel]")
                .advise("start it with [panel] and the panel's `width` and `height`")
        })?;
        Ok(Self {
            project,
            panel,
            link,
            images,
            fonts,
            digits,
            variables,
            pages,
            entries,
        })
    }
}

pub(crate) fn compile<'a>(
    root: &Table<'a>,
    files: &'a Files<'a>,
    stock: bool,
) -> Result<Build<'a>, Vec<Diagnostic>> {
    let mut document = Document::read(root).map_err(|problem| vec![problem])?;
    let mut build = Build {
        settings: Settings::default(),
        store: Store::new(crate::panel::DEFAULT_FLASH),
        names: Names::default(),
        entries: BTreeMap::new(),
        media: BTreeMap::new(),
        fonts: Vec::new(),
        smooth_fonts: Vec::new(),
        field_fonts: BTreeMap::new(),
        image_names: Vec::new(),
        page_names: BTreeMap::new(),
        pages: BTreeMap::new(),
        variables: Vec::new(),
        ours: Cell::new(false),
        warnings: Vec::new(),
        problems: Vec::new(),
        files,
        stock,
        studio: Studio::default(),
        font_names: BTreeMap::new(),
        digit_sets: BTreeMap::new(),
        icons: Vec::new(),
    };
    build.stage(|build| build.settings(&document))?;
    build.store = Store::new(build.settings.flash);
    let mut entries =
        build.stage(|build| build.number_entries(std::mem::take(&mut document.entries)))?;
    build.stage(|build| build.declarations(&mut document))?;
    entries.sort_by_key(|(id, table)| (rank(id.opcode), table.span.start()));
    for stage in entries.chunk_by(|(one, _), (next, _)| rank(one.opcode) == rank(next.opcode)) {
        build.stage(|build| {
            stage.iter().for_each(|(id, table)| {
                build.attempt(table, &build.names.describe(*id), |build| {
                    build.entry(*id, table)
                })
            });
            Ok(())
        })?;
    }
    build.stage(|build| {
        for (id, table) in entries.iter().filter(|(id, _)| id.opcode == Opcode::MACRO) {
            build.attempt(table, &build.names.describe(*id), |build| {
                build.check_macro(*id)
            });
        }
        build.pages(&document)?;
        build.power_on_macro()
    })?;
    Ok(build)
}

/// Entries may use those of a lower rank.
fn rank(kind: Opcode) -> u8 {
    match kind {
        Opcode::PICTURE | Opcode::PICTURE2 => 0,
        Opcode::DIGITAL_CLOCK | Opcode::KEYBOARD | Opcode::ICON_PAGES => 2,
        _ => 1,
    }
}

impl<'a> Build<'a> {
    fn stage<T>(
        &mut self,
        run: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Result<T, Vec<Diagnostic>> {
        let result = run(self).map_err(|problem| self.problems.push(problem));
        result
            .ok()
            .filter(|_| self.problems.is_empty())
            .ok_or_else(|| std::mem::take(&mut self.problems))
    }

    /// Reads one table. If that fails, the mistake is noted under `subject` and the stage goes on.
    fn attempt(
        &mut self,
        table: &Table,
        subject: &str,
        read: impl FnOnce(&mut Self) -> Checked<()>,
    ) {
        if self.problems.len() < limits::PROBLEMS && !self.store.is_full() {
            let result = table.read(|_| read(self));
            self.problems
                .extend(result.err().map(|problem| problem.about(subject)));
        }
    }

    fn settings(
        &mut self,
        Document {
            project,
            panel,
            link,
            ..
        }: &Document<'a>,
    ) -> Checked<()> {
        self.studio.typefaces = BUILT_IN
            .iter()
            .map(|(_, bytes)| Typeface::new(bytes(), 0))
            .collect::<Checked<_>>()?;
        self.attempt(project, "[project]", |build| {
            for file in project.or::<Vec<Value>>("svg_fonts", Vec::new())? {
                match build.font_file(file, 0)? {
                    Source::Outlines(typeface) => build.studio.typefaces.push(typeface),
                    Source::Bitmaps(_) => return Err(file.must_be("TTF, OTF or TTC files")),
                }
            }
            build.settings.project(project)
        });
        self.attempt(panel, "[panel]", |build| {
            match build.settings.panel(panel).map(|()| build.settings.chip)? {
                Chip::Lt7688 | Chip::Lt7689 => Ok(()),
                _ => build
                    .needs_ours("this chip")
                    .map_err(|problem| problem.at(panel.span_of("chip"))),
            }
        });
        self.attempt(link, "[link]", |build| {
            build.settings.link(link)?;
            if link.has("start_page") || build.settings.link != Link::DEFAULT {
                build.needs_ours("the variable protocol")?;
            }
            if build.stock && build.settings.module.baud != map::Module::DEFAULT.baud {
                build.warnings.push(
                    problem!("the vendor's LT7689 firmware of 2020 stays at 115200 baud")
                        .at(link.span_of("baud")),
                );
            }
            Ok(())
        });
        Ok(())
    }

    fn number_entries(
        &mut self,
        kinds: Vec<(Opcode, Vec<Table<'a>>)>,
    ) -> Checked<Vec<(Id, Table<'a>)>> {
        let mut entries = Vec::new();
        for (opcode, tables) in kinds {
            let numbers = names::number(
                &tables,
                kind::table(opcode),
                "nn",
                names::numbers_of(opcode),
            )?;
            for ((nn, name), table) in numbers.into_iter().zip(tables) {
                let id = Id {
                    opcode,
                    nn: nn as u8,
                };
                self.names.0.insert(id, name.to_owned());
                entries.push((id, table));
            }
        }
        Ok(entries)
    }

    /// What entries refer to.
    fn declarations(&mut self, document: &mut Document<'a>) -> Checked<()> {
        let called = |kind: &str, name: &str| {
            if name.is_empty() {
                kind.to_owned()
            } else {
                format!("{kind} `{name}`")
            }
        };
        let required = |table: &Table<'a>, taken: &mut HashSet<String>| {
            table
                .get::<&str>("name")
                .and_then(|_| names::name_of(table, taken))
        };
        let mut taken = HashSet::new();
        if let Some(extra) = document
            .fonts
            .get(limits::FONTS)
            .or(document.digits.get(limits::FONTS))
        {
            return Err(problem!(
                "there are too many of these: the limit is {}",
                limits::FONTS
            )
            .at(extra.span.clone()));
        }
        for table in &document.fonts {
            let name = required(table, &mut taken)?;
            self.attempt(table, &called("font", name), |build| {
                let font = build.font(table, FontKind::Smooth)?;
                build.font_names.insert(name, build.fonts.len());
                build.fonts.push(font);
                Ok(())
            });
        }
        self.image_names = names::number(
            &document.images,
            "image",
            "number",
            0..=map::MAX_PICTURES - 1,
        )?;
        for (table, (number, name)) in document.images.iter().zip(self.image_names.clone()) {
            self.attempt(table, &called("image", name), |build| {
                let artwork = build.artwork(table)?;
                let bitmap = build.bitmap(&artwork, Place::Anywhere, pictures::ANY)?;
                let stored = build.store.bitmap(&bitmap)?;
                build.studio.named.insert(name, artwork);
                build.store.pin(number, &[stored]).map(drop)
            });
        }
        taken.clear();
        for table in std::mem::take(&mut document.digits) {
            let name = required(&table, &mut taken)?;
            self.attempt(&table, &called("digits", name), |build| {
                build.declare_digits(&table)
            });
            self.digit_sets.insert(name, Rc::new(table));
        }
        taken.clear();
        for table in &document.variables {
            let name = names::name_of(table, &mut taken)?;
            self.attempt(table, &called("variable", name), |build| {
                build.needs_ours("a variable")?;
                build.declare_variable(name, table)
            });
        }
        Ok(())
    }

    fn entry(&mut self, id: Id, table: &Table<'a>) -> Checked<()> {
        self.check_stock(id)?;
        let entry = match id.opcode {
            Opcode::SOUND => return self.sound(id, table),
            kind::CURSOR => return self.cursor(id, table),
            kind::TEXT_CURSOR => media::text_cursor(table),
            Opcode::PICTURE | Opcode::PICTURE2 => self.picture(id, table),
            Opcode::BLEND => self.blend(table),
            Opcode::SLIDESHOW => self.slideshow(table),
            Opcode::GIF => self.gif(table),
            Opcode::SLIDE_IN => self.slide_in(table),
            Opcode::SCROLL => self.scroll(table),
            Opcode::GALLERY => self.gallery(table),
            Opcode::NUMBER => self.number(table),
            Opcode::PICTURE_NUMBER => self.picture_number(table),
            text if kind::TEXTS.contains(&text) => self.text(id, table),
            Opcode::QR => self.qr(table),
            Opcode::BAR => self.bar(table),
            Opcode::NEEDLE => self.needle(table),
            Opcode::RING => self.ring(table),
            Opcode::DIGITAL_CLOCK => self.digital_clock(table),
            Opcode::ANALOG_CLOCK => self.analog_clock(table),
            Opcode::MACRO => self.macro_entry(table),
            Opcode::BUTTON => self.button(table),
            Opcode::AREA => self.area(table),
            Opcode::SWIPE => self.swipe(table),
            Opcode::ICON => self.icon(table),
            Opcode::ICON_PAGES => self.icon_pages(table),
            Opcode::SLIDER => self.slider(table),
            Opcode::RING_SLIDER => self.ring_slider(table),
            Opcode::KEYPAD => self.keypad(table),
            Opcode::KEYBOARD => self.keyboard(table),
            Opcode::DOT => shapes::dot(table),
            shape => self.shape(shape, table),
        };
        self.entries.insert(id, entry?);
        Ok(())
    }

    fn pages(&mut self, Document { pages, link, .. }: &Document<'a>) -> Checked<()> {
        let numbers = names::number(pages, "page", "number", 0..=u16::from(NO_PAGE) - 1)?;
        self.page_names = numbers
            .iter()
            .map(|&(number, name)| (number as u8, name))
            .collect();
        for (table, (number, name)) in pages.iter().zip(numbers) {
            let subject = if name.is_empty() {
                format!("page {number}")
            } else {
                format!("page `{name}`")
            };
            self.attempt(table, &subject, |build| {
                build.needs_ours("a page")?;
                let page = build.page(table)?;
                build.pages.insert(number as u8, page);
                Ok(())
            });
        }
        self.settings.link.start_page = link
            .value("start_page")
            .map_or(Ok(NO_PAGE), |page| self.page_number(page))?;
        Ok(())
    }

    /// Nothing clears the screen at power-on, so a project without macro 0 gets one that shows picture 0.
    fn power_on_macro(&mut self) -> Checked<()> {
        let first = |opcode| Id { opcode, nn: 0 };
        let (power_on, home) = (first(Opcode::MACRO), first(Opcode::PICTURE));
        if self.settings.power_on_macro
            && !self.entries.contains_key(&power_on)
            && self.entries.contains_key(&home)
        {
            let id = self.names.add(Opcode::MACRO, "power-on".to_owned())?;
            self.entries.insert(id, bytes(&Pair::from(home)));
        }
        Ok(())
    }
}

pub(crate) fn bytes(record: &impl Record) -> Vec<u8> {
    with_items::<u8>(record, &[])
}

pub(crate) fn with_items<I: Record>(head: &impl Record, items: &[I]) -> Vec<u8> {
    let mut bytes = Vec::new();
    head.write(&mut |piece| bytes.extend(piece));
    items
        .iter()
        .for_each(|item| item.write(&mut |piece| bytes.extend(piece)));
    bytes
}
