//! The state of all widgets.

use uarttft_protocol::Opcode;

use super::{
    animation::Animations, catalog::Catalog, clocks::Clocks, context::Context, controls::Controls,
    cursor::Cursor, field_sizes::FieldSizes, store::Store,
};
use crate::{
    board::Board,
    canvas::Canvas,
    util::fault::{Fault, Result},
};

/// The widgets that go on working after they were drawn, until the background changes.
pub(crate) struct Active {
    pub animations: Animations,
    pub clocks: Clocks,
    pub controls: Controls,
}

impl Active {
    pub(crate) fn clear(&mut self) {
        self.animations.clear();
        self.clocks.clear();
        self.controls.disarm_all();
    }

    /// Stops every item that this opcode started, and leaves it on the screen.
    pub(crate) fn stop_all(&mut self, kind: Opcode) -> Result {
        match kind {
            Opcode::SLIDESHOW | Opcode::GIF | Opcode::SLIDE_IN | Opcode::SCROLL => {
                self.animations.stop_all(kind)
            }
            Opcode::DIGITAL_CLOCK | Opcode::ANALOG_CLOCK => self.clocks.stop_all(kind),
            Opcode::BUTTON | Opcode::AREA => self.controls.buttons.disarm_kind(kind),
            Opcode::SWIPE => self.controls.disarm_swipe(),
            _ => return Err(Fault::BadParameter),
        }
        Ok(())
    }
}

pub(crate) struct Scene {
    pub catalog: Catalog,
    pub active: Active,
    pub cursor: Cursor,
    pub store: Store,
    fields: FieldSizes,
}

impl Scene {
    pub(crate) const fn new() -> Self {
        Self {
            catalog: Catalog::new(),
            active: Active {
                animations: Animations::new(),
                clocks: Clocks::new(),
                controls: Controls::new(),
            },
            cursor: Cursor::new(),
            store: Store::new(),
            fields: FieldSizes::new(),
        }
    }

    /// Forgets everything but the catalog, which the next image overwrites.
    pub(crate) fn reset(&mut self) {
        self.active.clear();
        self.fields.clear();
        self.cursor = Cursor::new();
    }

    /// The active widgets, and the context to lend them.
    pub(crate) fn parts<'a, B: Board>(
        &'a mut self,
        canvas: &'a mut Canvas<B>,
    ) -> (&'a mut Active, Context<'a, B>) {
        let context = Context {
            canvas,
            catalog: &self.catalog,
            store: &mut self.store,
            fields: &mut self.fields,
        };
        (&mut self.active, context)
    }

    pub(crate) fn context<'a, B: Board>(&'a mut self, canvas: &'a mut Canvas<B>) -> Context<'a, B> {
        self.parts(canvas).1
    }
}
