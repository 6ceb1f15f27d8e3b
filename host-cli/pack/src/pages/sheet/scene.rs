//! The artwork of a page that never changes, and how much of it must go into the background.
//!
//! A background costs a whole screen of flash, and is the same in all languages. So artwork becomes
//! small icons where it can. But the screen erases a number by copying the background over it, and
//! whatever lies there has to be *sunk* into the background.

use std::rc::Rc;

use crate::outline::geometry::Rect;
use crate::pages::draw::{Canvas, Colour};

/// A drawing: one for all languages, or one for each.
#[derive(Clone)]
pub(in crate::pages) struct Sprite(Rc<[Canvas]>);

impl From<Canvas> for Sprite {
    fn from(canvas: Canvas) -> Self {
        Self(Rc::new([canvas]))
    }
}

impl Sprite {
    /// There is at least one version.
    pub(in crate::pages) fn each(versions: Vec<Canvas>) -> Self {
        Self(versions.into())
    }

    /// The `parts` in `area`, each over the one before.
    pub(in crate::pages) fn stack(area: Rect, parts: &[&Self]) -> Self {
        let count = parts.iter().map(|part| part.0.len()).max().unwrap_or(1);
        let version = |language| {
            Canvas::with(area, |canvas| {
                parts
                    .iter()
                    .for_each(|part| canvas.draw(part.get(language)))
            })
        };
        Self::each((0..count).map(version).collect())
    }

    pub(in crate::pages) fn get(&self, language: usize) -> &Canvas {
        self.0.get(language).unwrap_or(&self.0[0])
    }

    pub(in crate::pages) fn versions(&self) -> &[Canvas] {
        &self.0
    }

    /// The smallest rectangle that holds all that any version shows.
    pub(in crate::pages) fn ink(&self) -> Option<Rect> {
        self.0.iter().filter_map(Canvas::ink).reduce(Rect::union)
    }

    /// The same for a sprite and its clones, while they live.
    pub(super) fn identity(&self) -> *const Canvas {
        self.0.as_ptr()
    }
}

/// How the screen draws in a rectangle.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::pages) enum Live {
    /// An opaque icon, which is drawn after all still ones.
    Icon,
    /// Other opaque pictures, which a still icon would be drawn over.
    Covers,
    /// The same for a ring on the variable at this address. A number on that variable may lie in it.
    Ring(u16),
    /// Copies the background, and draws on that.
    Restores,
    /// The same for a number on the variable at this address.
    Number(u16),
}

struct Layer {
    owner: usize,
    sprite: Sprite,
    area: Rect,
    is_sunk: bool,
}

pub(super) struct Scene {
    area: Rect,
    ground: Colour,
    layers: Vec<Layer>,
    claims: Vec<(usize, Rect, Live)>,
    /// The outline of a pop-up.
    pub(super) shape: Option<Canvas>,
}

impl Scene {
    pub(super) fn new(area: Rect, ground: Colour) -> Self {
        Self {
            area,
            ground,
            layers: Vec::new(),
            claims: Vec::new(),
            shape: None,
        }
    }

    pub(super) fn add(&mut self, owner: usize, sprite: Sprite, is_sunk: bool) {
        if let Some(area) = sprite.ink().and_then(|ink| ink.intersection(self.area)) {
            self.layers.push(Layer {
                owner,
                sprite,
                area,
                is_sunk,
            });
        }
    }

    pub(super) fn depth(&self) -> usize {
        self.layers.len()
    }

    /// Notes that the screen draws in `area`. Gives the owner of another widget that draws there too.
    pub(super) fn claim(&mut self, owner: usize, area: Rect, live: Live) -> Option<usize> {
        let clashes = |&&(other, taken, kind): &&(usize, Rect, Live)| {
            let is_readout = matches!((kind, live), (Live::Ring(a), Live::Number(b)) if a == b);
            other != owner && taken.meets(area) && !is_readout
        };
        let other = self.claims.iter().find(clashes).map(|&(other, ..)| other);
        self.claims.push((owner, area, live));
        other
    }

    /// Whether a widget's own pictures hold all of `area`.
    fn is_covered(&self, area: Rect) -> bool {
        let covers = |live| matches!(live, Live::Covers | Live::Ring(_));
        self.claims
            .iter()
            .any(|&(_, taken, live)| covers(live) && taken.holds(area))
    }

    fn is_disturbed(&self, area: Rect) -> bool {
        self.claims.iter().any(|&(_, taken, live)| match live {
            Live::Icon => false,
            Live::Covers | Live::Ring(_) => taken.meets(area) && !taken.holds(area),
            Live::Restores | Live::Number(_) => taken.meets(area),
        })
    }

    /// Sinks what must be sunk, and more if there is no `room` for so many icons. Gives the owners of
    /// what should be sunk but differs between languages.
    pub(super) fn settle(&mut self, room: usize) -> Vec<usize> {
        let (mut stuck, is_crowded) = (Vec::new(), self.layers.len() > room);
        for n in (0..self.layers.len()).rev() {
            let Layer {
                owner,
                ref sprite,
                area,
                ..
            } = self.layers[n];
            let is_disturbed = self.is_disturbed(area);
            let is_under = self.layers[n + 1..]
                .iter()
                .any(|top| top.is_sunk && top.area.meets(area));
            if sprite.versions().len() == 1 {
                self.layers[n].is_sunk |= is_disturbed || is_under || is_crowded;
            } else if is_disturbed {
                stuck.push(owner);
            }
        }
        stuck
    }

    /// The background's colour, if that is all that it has.
    pub(super) fn plain(&self) -> Option<Colour> {
        (!self.layers.iter().any(|layer| layer.is_sunk)).then_some(self.ground)
    }

    pub(super) fn background(&self) -> Canvas {
        let sunk = self.layers.iter().filter(|layer| layer.is_sunk);
        let mut canvas = self.blend(self.area, sunk.map(|layer| &layer.sprite), 0);
        if let Some(shape) = &self.shape {
            canvas.keep_within(shape);
        }
        canvas
    }

    /// The owner, rectangle and depth of each layer that needs an icon.
    pub(super) fn stills(&self, rotation: u8) -> Vec<(usize, Rect, usize)> {
        let layers = self.layers.iter().enumerate();
        let floating = layers.filter(|(_, layer)| !layer.is_sunk && !self.is_covered(layer.area));
        floating
            .map(|(n, layer)| (layer.owner, self.widened(layer.area, rotation), n + 1))
            .collect()
    }

    /// Rows of whole groups of four pixels also suit NAND flash.
    fn widened(&self, area: Rect, rotation: u8) -> Rect {
        let whole = |pixels: i32| (pixels + 3) & !3;
        let wider = match rotation % 2 {
            0 => Rect {
                width: whole(area.width),
                ..area
            },
            _ => Rect {
                height: whole(area.height),
                ..area
            },
        };
        if self.area.holds(wider) && !self.is_disturbed(wider) {
            wider
        } else {
            area
        }
    }

    /// `area` as it looks when the first `depth` layers have been drawn.
    pub(super) fn up_to(&self, area: Rect, depth: usize) -> Sprite {
        let shown = self
            .layers
            .iter()
            .enumerate()
            .filter(|(n, layer)| *n < depth || layer.is_sunk);
        let shown = shown.filter(|(_, layer)| layer.area.meets(area));
        self.flatten(area, shown.map(|(_, layer)| &layer.sprite).collect())
    }

    /// `area` with `sprite` between the first `depth` layers and the rest.
    pub(super) fn with(&self, area: Rect, depth: usize, sprite: &Sprite) -> Sprite {
        let (below, above) = self.layers.split_at(depth);
        let [below, above] = [below, above].map(|layers| {
            layers
                .iter()
                .filter(|layer| layer.area.meets(area))
                .map(|layer| &layer.sprite)
        });
        self.flatten(area, below.chain([sprite]).chain(above).collect())
    }

    fn flatten(&self, area: Rect, sprites: Vec<&Sprite>) -> Sprite {
        let count = sprites
            .iter()
            .map(|sprite| sprite.versions().len())
            .max()
            .unwrap_or(1);
        let version = |language| self.blend(area, sprites.iter().copied(), language);
        Sprite::each((0..count).map(version).collect())
    }

    fn blend<'s>(
        &self,
        area: Rect,
        sprites: impl Iterator<Item = &'s Sprite>,
        language: usize,
    ) -> Canvas {
        Canvas::with(area, |canvas| {
            canvas.clear(self.ground);
            sprites.for_each(|sprite| canvas.draw(sprite.get(language)));
        })
    }
}
