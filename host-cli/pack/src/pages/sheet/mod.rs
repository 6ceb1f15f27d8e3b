//! One page of the image while widgets are drawn on it.
//!
//! Widgets work in upright pixels of the whole screen. The sheet blends their pictures with what lies
//! behind them, turns them for the panel, and keeps within the limits of the vendor's firmware.

mod assets;
mod controls;
mod fonts;
mod placing;
mod scene;

use std::collections::{BTreeSet, HashMap, hash_map::Entry};

pub(super) use assets::Assets;
pub(super) use controls::{Control, Draft, Effect, Faces, Opens, code};
pub(super) use fonts::{Cell, Glyph, Script};
pub(super) use placing::Placing;
pub(super) use scene::{Live, Sprite};
use uarttft_image::second::display::Icon;
use uarttft_image::second::{Display, NONE, PixelFormat, Record, limits};

use super::draw::{Canvas, Colour};
use super::model::{VarId, register};
use crate::diagnostic::{Checked, Diagnostic, Span, problem};
use crate::outline::geometry::Rect;
use crate::outline::{Keystroke, Target};
use crate::second::{DisplayItem, Picture};
use scene::Scene;

/// What a sheet will be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Page(u16),
    Popup(usize),
    /// The open list of a drop-down.
    List,
}

/// What one widget has put on the sheet.
#[derive(Default)]
pub(super) struct Account {
    pub(super) span: Span,
    pub(super) bytes: usize,
    pub(super) touch: Option<Rect>,
    pub(super) targets: Vec<Target>,
    pub(super) keypad: Vec<(Keystroke, Rect)>,
}

pub(super) struct Sheet<'a, 'p> {
    pub(super) assets: &'a mut Assets<'p>,
    pub(super) placing: Placing,
    pub(super) role: Role,
    /// Widgets that go on drawing while a keypad is open.
    pub(super) restless: Vec<Rect>,
    scene: Scene,
    display: Vec<DisplayItem>,
    controls: Vec<Control>,
    /// The pop-ups that its widgets open through their hidden buttons.
    popups: BTreeSet<usize>,
    /// Pictures to blend once all that lies behind them is known.
    jobs: Vec<Job>,
    /// The sheet's own comes first. The last is that of the widget being drawn.
    accounts: Vec<Account>,
}

struct Job {
    owner: usize,
    area: Rect,
    /// How many of the scene's layers lie behind the sprite.
    depth: usize,
    sprite: Sprite,
    slot: Slot,
}

enum Slot {
    Icon(u16),
    Frames { animation: usize, repeats: usize },
}

impl<'a, 'p> Sheet<'a, 'p> {
    /// A sheet that covers `area` with one colour. Its own errors point at `span`.
    pub(super) fn new(
        assets: &'a mut Assets<'p>,
        role: Role,
        area: Rect,
        ground: Colour,
        span: Span,
    ) -> Self {
        Self {
            placing: Placing::new(assets.kit.project, area),
            assets,
            role,
            restless: Vec::new(),
            scene: Scene::new(area, ground),
            display: Vec::new(),
            controls: Vec::new(),
            popups: BTreeSet::new(),
            jobs: Vec::new(),
            accounts: vec![Account {
                span,
                ..Account::default()
            }],
        }
    }

    /// Runs `draw` on a new account.
    pub(super) fn widget(
        &mut self,
        span: &Span,
        draw: impl FnOnce(&mut Self) -> Checked<()>,
    ) -> Checked<()> {
        self.accounts.push(Account {
            span: span.clone(),
            ..Account::default()
        });
        let before = self.assets.bytes();
        let result = draw(self);
        self.account().bytes += self.assets.bytes() - before;
        result.map_err(|problem| problem.at(span.clone()))
    }

    pub(super) fn account(&mut self) -> &mut Account {
        let owner = self.owner();
        &mut self.accounts[owner]
    }

    fn owner(&self) -> usize {
        self.accounts.len() - 1
    }

    /// Adds artwork that never changes, but with the language.
    pub(super) fn paint(&mut self, sprite: impl Into<Sprite>) {
        self.scene.add(self.owner(), sprite.into(), false);
    }

    /// The same, for artwork that belongs in the page's background.
    pub(super) fn backdrop(&mut self, canvas: Canvas) {
        self.scene.add(self.owner(), canvas.into(), true);
    }

    /// Lets what is below show wherever `shape` is clear.
    pub(super) fn cut_out(&mut self, shape: Canvas) {
        self.scene.shape = Some(shape);
    }

    /// Claims a rectangle that the screen will draw in.
    pub(super) fn claim(&mut self, area: Rect, live: Live) -> Checked<()> {
        if area.short_side() < 1 || !self.placing.area.holds(area) {
            return Err(problem!("there is no room for this widget").advise("give it a larger box"));
        }
        if let Some(other) = self.scene.claim(self.owner(), area, live) {
            let line = problem!("")
                .at(self.accounts[other].span.clone())
                .line()
                .unwrap_or(0);
            let problem = problem!(
                "this widget overlaps the one on line {line}, and each will erase the other"
            );
            let advice = "part them; only labels, pictures and cards can lie under a widget";
            let span = self.account().span.clone();
            self.assets.kit.warn(problem.advise(advice).at(span));
        }
        Ok(())
    }

    /// A run of opaque icons of `area`, each a sprite blended with the page. Gives the first's number.
    pub(super) fn pictures(&mut self, area: Rect, sprites: &[Sprite]) -> Checked<u16> {
        let first = self.assets.reserve(sprites.len())?;
        for (sprite, number) in sprites.iter().zip(first..) {
            self.queue(area, sprite.clone(), Slot::Icon(number));
        }
        Ok(first)
    }

    /// The same for frames that each stay for some periods. Gives the animation's number.
    pub(super) fn film(&mut self, area: Rect, frames: Vec<(Canvas, usize)>) -> u16 {
        let animation = self.assets.design.animations.len();
        self.assets.design.animations.push(Vec::new());
        for (frame, repeats) in frames {
            self.queue(area, frame.into(), Slot::Frames { animation, repeats });
        }
        animation as u16
    }

    fn queue(&mut self, area: Rect, sprite: Sprite, slot: Slot) {
        self.jobs.push(Job {
            owner: self.owner(),
            area,
            depth: self.scene.depth(),
            sprite,
            slot,
        });
    }

    /// Shows one sprite for each value of `var`, from `min` up.
    pub(super) fn by_value(
        &mut self,
        area: Rect,
        var: VarId,
        min: u16,
        sprites: &[Sprite],
    ) -> Checked<()> {
        self.claim(area, Live::Icon)?;
        let address = self.assets.kit.project.variables[var].address;
        if address == register::LANGUAGE {
            // Each language has its own bank of icons, so this needs no variable.
            let own = sprites
                .iter()
                .enumerate()
                .map(|(language, sprite)| sprite.get(language).clone());
            let first = self.pictures(area, &[Sprite::each(own.collect())])?;
            return self.show(self.still(area, first));
        }
        let first = self.pictures(area, sprites)?;
        let max = min + (sprites.len() - 1) as u16;
        self.show(Icon {
            var: address,
            min,
            max,
            ..self.still(area, first)
        })
    }

    /// An icon on a variable that stays 0.
    fn still(&self, area: Rect, first: u16) -> Icon {
        let [x, y] = self.placing.corner(area);
        Icon {
            var: self.assets.zero,
            x,
            y,
            first,
            last: NONE,
            min: 0,
            max: 0,
        }
    }

    /// Adds a display record.
    pub(super) fn show(&mut self, record: impl Into<Display>) -> Checked<()> {
        let record = record.into();
        let same = self.display.iter().filter_map(|item| item.body.widget());
        let count = same.filter(|other| other.code() == record.code()).count();
        if limits::displays(&record).is_some_and(|most| count >= most) {
            return Err(crowded(count, record.name()));
        }
        self.display.push(DisplayItem::new(record));
        Ok(())
    }

    /// Adds a display record that has a version for each language.
    pub(super) fn show_each(&mut self, versions: &[Display]) -> Checked<()> {
        self.show(versions[0])?;
        if let ([_, _, ..], Some(item)) = (versions, self.display.last_mut()) {
            item.parameters = self.assets.parameters(versions)?;
        }
        Ok(())
    }

    /// Blends the pictures. Gives the page, and the sheet's account followed by each widget's.
    pub(super) fn finish(mut self) -> Checked<(Draft, Vec<Account>)> {
        /// The type, the parameter address and the length.
        const RECORD_HEAD: usize = 5;
        self.add_hidden()?;
        let listed = crate::second::Page {
            display: self.display.clone(),
            ..Default::default()
        };
        let used = listed.display_list().map_or(0, |list| list.len());
        let room = limits::DISPLAY_LIST.saturating_sub(used) / (RECORD_HEAD + Icon::SIZE);
        for owner in self.scene.settle(room) {
            let problem = problem!(
                "these words change with the language, but lie under a widget that erases them"
            );
            self.assets.kit.warn(
                problem
                    .advise("move them apart")
                    .at(self.accounts[owner].span.clone()),
            );
        }
        let background = self.charged(0, Self::background)?;

        let mut display = Vec::new();
        for (owner, area, depth) in self.scene.stills(self.placing.rotation) {
            let number = self.charged(owner, |sheet| {
                let (number, blended) = (sheet.assets.reserve(1)?, sheet.scene.up_to(area, depth));
                let pictures = sheet.assets.encode(&blended, PixelFormat::Opaque)?;
                sheet.assets.set_icon(number, &pictures);
                Ok(number)
            })?;
            display.push(DisplayItem::new(self.still(area, number)));
        }
        display.append(&mut self.display);

        // A radio button lists the same two sprites for all values.
        let mut done = HashMap::new();
        for Job {
            owner,
            area,
            depth,
            sprite,
            slot,
        } in &std::mem::take(&mut self.jobs)
        {
            let pictures: &Vec<Picture> = match done.entry((sprite.identity(), *area)) {
                Entry::Occupied(entry) => entry.into_mut(),
                Entry::Vacant(entry) => {
                    let blended = self.scene.with(*area, *depth, sprite);
                    let encode =
                        |sheet: &mut Self| sheet.assets.encode(&blended, PixelFormat::Opaque);
                    entry.insert(self.charged(*owner, encode)?)
                }
            };
            match *slot {
                Slot::Icon(number) => self.assets.set_icon(number, pictures),
                Slot::Frames { animation, repeats } => {
                    let frames = std::iter::repeat_n(pictures[0].clone().into(), repeats);
                    self.assets.design.animations[animation].extend(frames);
                }
            }
        }
        let corner = self.placing.on_screen().corner(self.placing.area);
        Ok((
            Draft {
                background,
                display,
                controls: self.controls,
                corner,
            },
            self.accounts,
        ))
    }

    fn charged<T>(
        &mut self,
        owner: usize,
        work: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        let before = self.assets.bytes();
        let result = work(self);
        self.accounts[owner].bytes += self.assets.bytes() - before;
        result.map_err(|problem| problem.at(self.accounts[owner].span.clone()))
    }

    fn background(&mut self) -> Checked<Picture> {
        if let Some(colour) = self.scene.plain() {
            return Ok(Picture::Plain(colour.field()));
        }
        let format = if self.scene.shape.is_some() {
            PixelFormat::Keyed
        } else {
            PixelFormat::Opaque
        };
        self.assets.picture(&self.scene.background(), format)
    }
}

/// The error of having more than `most` records of a kind on one page.
fn crowded(most: usize, record: &str) -> Diagnostic {
    let what = match record {
        "step" => "toggles, check boxes and stepper buttons",
        "button" => "buttons and tabs",
        "multi-button" => "radio buttons, and buttons that set variables or open pop-ups,",
        "popup-button" => "pop-ups and drop-downs",
        "number" | "picture-number" => "numbers",
        "ascii-entry" => "text and PIN entries",
        "number-entry" => "number entries",
        "menu" => "rollers",
        "needle" => "gauges",
        "timer" => "countdowns",
        "curve" => "lines of charts",
        other => &format!("{}s", other.replace('-', " ")),
    };
    problem!("the vendor's firmware has room for {most} {what} on a page")
        .advise("move some to another page")
}
