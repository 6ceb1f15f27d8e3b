//! What all pages share: the image that is being filled, and the words that the packer keeps for itself.

use std::collections::{BTreeSet, HashMap, HashSet};

use image::imageops;
use uarttft_image::second::{Display, NONE, PixelFormat};

use super::controls::code;
use super::fonts::Fonts;
use super::scene::Sprite;
use crate::art::pixels;
use crate::diagnostic::{Checked, problem};
use crate::outline::geometry::Rect;
use crate::pages::draw::Canvas;
use crate::pages::kit::Kit;
use crate::pages::mirrors::{self, Mirrors};
use crate::pages::model::{ClockForm, Kind, Memory, VarId};
use crate::pages::{room, too_large};
use crate::second::{Data, Design, Page, Picture};

pub(in crate::pages) struct Assets<'p> {
    pub(in crate::pages) kit: &'p Kit<'p>,
    pub(in crate::pages) design: Design,
    /// One for each variable.
    pub(in crate::pages) mirrors: Vec<Mirrors>,
    /// The variables whose rollers move only when their page is opened again.
    pub(in crate::pages) rolled: BTreeSet<VarId>,
    /// What each text variable can show, where some widget's font limits that.
    pub(in crate::pages) alphabets: HashMap<VarId, BTreeSet<char>>,
    pub(in crate::pages) has_analogue_clock: bool,
    /// The variable of each countdown of the project.
    pub(in crate::pages) countdowns: Vec<VarId>,
    /// A word that stays 0.
    pub(in crate::pages) zero: u16,
    /// A word that stays 1.
    pub(in crate::pages) one: u16,
    /// The screen saver's seconds. Its timer's control word follows.
    pub(super) saver: u16,
    pub(super) fonts: Fonts,
    memory: Memory,
    /// The numbers of icons and pages that are made once, by a description of them.
    made: HashMap<String, u16>,
    stored: HashSet<Data>,
    bytes: usize,
    next_code: u16,
}

impl<'p> Assets<'p> {
    /// An image with the project's variables and sounds, and a blank for each of its pages.
    pub(in crate::pages) fn new(kit: &'p Kit<'p>) -> Checked<Self> {
        let project = kit.project;
        let mut memory = project.memory.clone();
        let mut assets = Self {
            kit,
            design: Design::new(project.settings),
            mirrors: mirrors::find(kit, &mut memory)?,
            rolled: BTreeSet::new(),
            alphabets: HashMap::new(),
            has_analogue_clock: project.widgets().any(|widget| {
                matches!(
                    widget.kind,
                    Kind::Clock {
                        form: ClockForm::Analogue,
                        ..
                    }
                )
            }),
            countdowns: Vec::from_iter(project.widgets().filter_map(|widget| match widget.kind {
                Kind::Countdown { var, .. } => Some(var),
                _ => None,
            })),
            zero: memory.private(1)?,
            one: memory.private(1)?,
            saver: memory.private(2)?,
            fonts: Fonts::default(),
            memory,
            made: HashMap::new(),
            stored: HashSet::new(),
            bytes: 0,
            next_code: code::PRIVATE,
        };
        let design = &mut assets.design;
        design.pages = vec![Page::default(); project.pages.len()];
        design.icons = vec![Vec::new(); project.languages.len()];
        // A language without any item was never tried on the vendor's firmware.
        design.languages = vec![vec![(assets.zero, vec![0; 2])]; project.languages.len()];
        let seconds = project.saver.as_ref().map_or(0, |saver| saver.seconds);
        let mut words = vec![
            (assets.one, 1),
            (assets.saver, seconds),
            (assets.saver + 1, 1),
        ];
        for (variable, mirrors) in project.variables.iter().zip(&assets.mirrors) {
            design.set_variables(
                variable.address,
                &variable.initial_bytes().unwrap_or_default(),
            );
            words.extend(mirrors.pairs(variable.initial));
        }
        for (address, word) in words {
            design.set_variables(address, &word.to_be_bytes());
        }
        for sound in &project.sounds {
            let unsigned = sound
                .samples
                .iter()
                .flat_map(|&sample| (sample as u16 ^ 0x8000).to_le_bytes());
            let data = assets
                .store(unsigned.collect())
                .map_err(|problem| problem.at(sound.span.clone()))?;
            assets.design.sounds.push(data);
        }
        Ok(assets)
    }

    /// The flash that pictures, fonts and sounds have taken so far.
    pub(in crate::pages) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Refuses `count` pictures of `area` before they are drawn, if they cannot fit.
    pub(in crate::pages) fn afford(&self, count: usize, area: Rect) -> Checked<()> {
        self.afford_bytes(count * 2 * (area.width.max(0) * area.height.max(0)) as usize)
    }

    pub(super) fn afford_bytes(&self, bytes: usize) -> Checked<()> {
        if bytes > room(self.kit.project) {
            return Err(too_large(self.kit.project));
        }
        Ok(())
    }

    pub(super) fn store(&mut self, bytes: Vec<u8>) -> Checked<Data> {
        if let Some(data) = self.stored.get(&bytes[..]) {
            return Ok(data.clone());
        }
        self.bytes += bytes.len();
        self.afford_bytes(self.bytes)?;
        let data = Data::from(bytes);
        self.stored.insert(data.clone());
        Ok(data)
    }

    /// A canvas as the panel needs it.
    pub(in crate::pages) fn picture(
        &mut self,
        canvas: &Canvas,
        format: PixelFormat,
    ) -> Checked<Picture> {
        let upright = canvas.to_image();
        let image = match self.kit.project.rotation() {
            1 => imageops::rotate90(&upright),
            2 => imageops::rotate180(&upright),
            3 => imageops::rotate270(&upright),
            _ => upright,
        };
        let data = self.store(match format {
            PixelFormat::Alpha => pixels::to_argb4444(&image, false),
            PixelFormat::Keyed => pixels::to_keyed_rgb565(&image, false),
            _ => pixels::to_rgb565(&image, false),
        })?;
        Ok(Picture::new(
            image.width() as u16,
            image.height() as u16,
            format,
            data,
        ))
    }

    pub(super) fn encode(&mut self, sprite: &Sprite, format: PixelFormat) -> Checked<Vec<Picture>> {
        sprite
            .versions()
            .iter()
            .map(|canvas| self.picture(canvas, format))
            .collect()
    }

    /// The first of `count` new icon numbers.
    pub(in crate::pages) fn reserve(&mut self, count: usize) -> Checked<u16> {
        let first = self.design.icons[0].len();
        if first + count >= usize::from(NONE) {
            return Err(problem!(
                "the project needs more than the {NONE} pictures that an image holds"
            ));
        }
        for bank in &mut self.design.icons {
            bank.resize(first + count, Picture::Absent);
        }
        Ok(first as u16)
    }

    /// There is one version for all languages, or one for each.
    pub(in crate::pages) fn set_icon(&mut self, number: u16, versions: &[Picture]) {
        for (bank, picture) in self.design.icons.iter_mut().zip(versions.iter().cycle()) {
            bank[usize::from(number)] = picture.clone();
        }
    }

    /// A run of icons that move over the page, so that they cannot be blended with it here.
    pub(in crate::pages) fn icons(
        &mut self,
        sprites: &[Sprite],
        format: PixelFormat,
    ) -> Checked<u16> {
        let first = self.reserve(sprites.len())?;
        for (sprite, number) in sprites.iter().zip(first..) {
            let pictures = self.encode(sprite, format)?;
            self.set_icon(number, &pictures);
        }
        Ok(first)
    }

    /// The number that `make` gave for this `description`. It runs only the first time.
    pub(in crate::pages) fn once(
        &mut self,
        description: String,
        make: impl FnOnce(&mut Self) -> Checked<u16>,
    ) -> Checked<u16> {
        if let Some(&number) = self.made.get(&description) {
            return Ok(number);
        }
        let number = make(self)?;
        self.made.insert(description, number);
        Ok(number)
    }

    /// Adds a page after the project's own, and gives its number.
    pub(in crate::pages) fn add_page(&mut self, page: Page) -> Checked<u16> {
        let number = u16::try_from(self.design.pages.len())
            .ok()
            .filter(|&number| number != NONE);
        self.design.pages.push(page);
        number.ok_or_else(|| {
            problem!("the pages and the copies of their pop-ups are more than {NONE}")
        })
    }

    /// A code for the fire register that nothing else has.
    pub(in crate::pages) fn code(&mut self) -> Checked<u16> {
        let next = self.next_code.checked_add(1);
        self.next_code = next.ok_or_else(|| problem!("the project has too many buttons"))?;
        Ok(self.next_code - 1)
    }

    /// Keeps a record in variables, which each language fills with its own version. Gives the address.
    pub(super) fn parameters(&mut self, versions: &[Display]) -> Checked<u16> {
        let stored = |record: &Display| {
            let mut bytes = vec![0];
            record.write(&mut |piece| bytes.extend(piece));
            bytes[0] = bytes.len() as u8 - 1;
            bytes.resize(bytes.len().next_multiple_of(2), 0);
            bytes
        };
        let first = stored(&versions[0]);
        let address = self.memory.private(first.len() as u16 / 2)?;
        // No language's items are loaded at power-on.
        self.design.set_variables(address, &first);
        for (items, record) in self.design.languages.iter_mut().zip(versions) {
            items.push((address, stored(record)));
        }
        Ok(address)
    }

    /// The words to write so that a variable holds a stored value.
    pub(in crate::pages) fn pairs(&self, var: VarId, stored: i64) -> Vec<(u16, u16)> {
        let variable = &self.kit.project.variables[var];
        let own = (variable.address..).zip(variable.words(stored));
        own.chain(self.mirrors[var].pairs(stored)).collect()
    }
}
