//! The bound widgets of the open page, and keeping each from spoiling those that it overlaps.
//!
//! What comes later on a page lies on top, as a readout does on its bar. A widget on its own erases to
//! the background and draws itself. Where widgets overlap, all of them are painted again, bottom first.

use heapless::Vec;
use uarttft_image::page::{Binding, MAX_BINDINGS};

use super::display::{self, Bound};
use crate::{
    board::{Board, Memory},
    canvas::Canvas,
    device::Device,
    util::{
        fault::{Fault, Result, unless_refused},
        geometry::Rect,
    },
    widgets::{Scene, buttons},
};

pub(super) struct Stack(Vec<Bound, MAX_BINDINGS>);

impl Stack {
    pub(super) const fn new() -> Self {
        Self(Vec::new())
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    pub(super) fn push(&mut self, binding: Binding) -> Result {
        self.0
            .push(Bound::new(binding))
            .map_err(|_| Fault::BadFlash)
    }

    pub(super) fn bindings(&self) -> impl Iterator<Item = Binding> {
        self.0.iter().map(|bound| bound.binding)
    }

    /// Redraws the widgets whose variables have changed, and those on top of one that moved by itself.
    pub(super) fn refresh<B: Board>(
        &mut self,
        device: &mut Device<B>,
        scene: &mut Scene,
    ) -> Result {
        let moved = core::mem::take(&mut device.canvas.damage);
        self.note_changes(device.memory());
        for index in 0..self.0.len() {
            let Some(&bound) = self.0.get(index) else {
                break;
            };
            if bound.is_stale {
                let result = self.update(&mut device.canvas, scene, index, bound);
                // No host asked for this control, but one that is dead must not be so in silence.
                if let (Err(Fault::Overflow), Some(control)) = (result, bound.control()) {
                    device.send_status(control.opcode, control.nn, result);
                }
                unless_refused(result)?;
            } else if bound.draws_itself() && self.is_covered(index, bound.area.intersection(moved))
            {
                self.repaint(&mut device.canvas, scene, bound.area)?;
            }
        }
        device.canvas.damage = Rect::default();
        Ok(())
    }

    fn note_changes(&mut self, mut memory: Memory<'_>) {
        if memory.any_changed() {
            for bound in &mut self.0 {
                bound.is_stale |= bound.has_changed(&memory);
            }
            memory.forget_changes();
        }
    }

    fn is_covered(&self, index: usize, area: Rect) -> bool {
        self.0
            .iter()
            .skip(index + 1)
            .any(|above| above.area.overlaps(area))
    }

    /// Whether anything but widget `index` is drawn in `area`.
    fn is_shared(&self, scene: &Scene, index: usize, area: Rect) -> bool {
        let own = self.0.get(index).and_then(Bound::control);
        let mut others = self
            .0
            .iter()
            .enumerate()
            .filter(|&(other, _)| other != index);
        others.any(|(_, other)| other.area.overlaps(area))
            || scene
                .active
                .controls
                .buttons
                .drawn_in(area)
                .any(|button| Some(button) != own)
    }

    fn update<B: Board>(
        &mut self,
        canvas: &mut Canvas<B>,
        scene: &mut Scene,
        index: usize,
        mut bound: Bound,
    ) -> Result {
        let mut result = Ok(());
        let mut changed = bound.area;
        if bound.keeps_state() || !self.is_shared(scene, index, bound.area) {
            canvas.damage = Rect::default();
            result = display::update(canvas, scene, &mut bound);
            changed = canvas.damage;
        }
        bound.is_stale = false;
        if let Some(stored) = self.0.get_mut(index) {
            *stored = bound;
        }
        if self.is_shared(scene, index, changed) {
            self.repaint(canvas, scene, changed)?;
        }
        result
    }

    fn repaint<B: Board>(
        &mut self,
        canvas: &mut Canvas<B>,
        scene: &mut Scene,
        area: Rect,
    ) -> Result {
        // A number or a text may have outgrown the area, which only painting it shows.
        let grown = self.paint_all(canvas, scene, area)?;
        if !area.covers(grown) && !grown.is_empty() {
            self.paint_all(canvas, scene, area.union(grown))?;
        }
        Ok(())
    }

    /// Returns the area of the widgets that have become larger.
    fn paint_all<B: Board>(
        &mut self,
        canvas: &mut Canvas<B>,
        scene: &mut Scene,
        area: Rect,
    ) -> Result<Rect> {
        let mut grown = Rect::default();
        canvas.compose_layers(area, &mut |canvas| {
            let (active, mut cx) = scene.parts(canvas);
            for button in active.controls.buttons.drawn_in(area) {
                // A bound one has its own place in the stack.
                if self
                    .0
                    .iter()
                    .all(|bound| bound.control() != Some(button) || bound.area.is_empty())
                {
                    unless_refused(buttons::draw(&mut cx, button))?;
                }
            }
            for bound in self.0.iter_mut().filter(|bound| bound.area.overlaps(area)) {
                canvas.damage = Rect::default();
                unless_refused(display::paint(canvas, scene, bound))?;
                let wanted = bound.area.union(canvas.damage);
                if core::mem::replace(&mut bound.area, wanted) != wanted {
                    grown = grown.union(wanted);
                }
                // All of it is up to date, so it need not be drawn again for its own sake.
                bound.is_stale &= !area.covers(wanted) || bound.keeps_state();
            }
            Ok(())
        })?;
        scene.active.controls.buttons.note_drawing(area);
        Ok(grown)
    }
}
