//! Noticing that nobody uses the screen. The image's block says what happens then.

use uarttft_image::second::{NONE, block::Idle};
use uarttft_protocol::variable::register;

use super::context::Context;
use crate::{board::Board, util::fault::Result};

pub(super) struct IdleWatch {
    settings: Idle,
    /// When the screen was last in use. `None` before the first tick.
    used_at_ms: Option<u32>,
    is_idle: bool,
    /// The page that the idle page has replaced, for as long as that is open.
    replaced: Option<u16>,
    /// The touch that left the idle page goes on, and must not work the page that came back.
    is_waking: bool,
}

impl IdleWatch {
    pub(super) const fn new(settings: Idle) -> Self {
        Self {
            settings,
            used_at_ms: None,
            is_idle: false,
            replaced: None,
            is_waking: false,
        }
    }

    /// Whether widgets must ignore the finger and the knob.
    pub(super) fn is_waking(&self) -> bool {
        self.is_waking
    }

    /// `page` is the one beneath any pop-up, and `is_used` tells of a finger or a turning knob.
    pub(super) fn tick<B: Board>(
        &mut self,
        context: &mut Context<'_, B>,
        now_ms: u32,
        page: u16,
        is_used: bool,
    ) -> Result {
        if page != self.settings.page {
            self.replaced = None;
        }
        if is_used {
            self.used_at_ms = Some(now_ms);
            return self.wake(context);
        }
        self.is_waking = false;
        let unused_ms = now_ms.wrapping_sub(*self.used_at_ms.get_or_insert(now_ms));
        if self.is_idle || unused_ms < u32::from(self.settings.seconds) * 1000 {
            return Ok(());
        }
        if self.settings.page != NONE && page != self.settings.page {
            self.replaced = Some(page);
            context.open(self.settings.page);
        }
        self.announce(context, true)
    }

    fn wake<B: Board>(&mut self, context: &mut Context<'_, B>) -> Result {
        // A pop-up that the host has opened over the idle page gets the touch.
        let is_on_show = context.memory().register(register::PAGE) == self.settings.page;
        if let Some(page) = self.replaced.take_if(|_| is_on_show) {
            self.is_waking = true;
            context.open(page);
        }
        self.announce(context, false)
    }

    fn announce<B: Board>(&mut self, context: &mut Context<'_, B>, is_idle: bool) -> Result {
        let was_idle = core::mem::replace(&mut self.is_idle, is_idle);
        let (variable, value) = (self.settings.variable, u16::from(is_idle));
        if was_idle != is_idle && variable != NONE {
            context.store_word(variable, value)?;
            context.report(variable, &value.to_be_bytes());
        }
        Ok(())
    }
}
