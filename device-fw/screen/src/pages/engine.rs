//! The page engine as a tenant: what it remembers, and what it does on a tick and after a write.

use uarttft_image::second::{Directory, HEADER_SIZE, Record, Settings, block::Location};

use super::{
    context::Common,
    display::{Elapsed, KeptTimers, Trigger},
    idle::IdleWatch,
    keypad::{Keypad, Outcome},
    navigation::Popup,
    paint::Turn,
    preload::Preloader,
    saved::SavedVariables,
    setup,
    sheet::Sheet,
    touch::{self, Controls, Knob},
};
use crate::{
    board::{Board, Encoder},
    device::Device,
    tenant::{Complaint, Tenant},
    util::{
        fault::{Result, unless_refused},
        geometry::Xy,
    },
    variables::Action,
};

const TICK_MS: u32 = 10;
/// After a longer pause, what moves by itself goes on from where it was.
const MOST_TICKS: u32 = 50;
/// Hidden widgets can fire each other for ever. What is left after this many waits for the next tick.
const MOST_ROUNDS: usize = 8;

/// Runs a second-generation image.
pub(crate) struct Engine {
    pub(super) common: Common,
    pub(super) sheet: Sheet,
    pub(super) controls: Controls,
    pub(super) knob: Knob,
    pub(super) keypad: Option<Keypad>,
    pub(super) popup: Option<Popup>,
    /// The page beneath any pop-up.
    pub(super) page: u16,
    pub(super) languages: u8,
    pub(super) timers: KeptTimers,
    pub(super) preloader: Preloader,
    saved: Option<SavedVariables>,
    idle: Option<IdleWatch>,
    /// The time and the board's clock at the last tick.
    last_tick: Option<(u32, u32)>,
}

impl Engine {
    pub(crate) const fn new() -> Self {
        Self {
            common: Common::new(),
            sheet: Sheet::new(),
            controls: Controls::new(),
            knob: Knob::new(),
            keypad: None,
            popup: None,
            page: 0,
            languages: 0,
            timers: KeptTimers::new(),
            preloader: Preloader::new(),
            saved: None,
            idle: None,
            last_tick: None,
        }
    }

    /// The page beneath any pop-up or keypad.
    pub(crate) fn page(&self) -> u16 {
        self.page
    }

    /// Quarter turns clockwise, from what the user sees to the panel.
    pub(crate) fn rotation(&self) -> u8 {
        self.common.artwork.turn as u8
    }

    fn elapsed<B: Board>(&mut self, device: &mut Device<B>, now_ms: u32) -> Elapsed {
        let clock = device.board().clock();
        let last = self.last_tick.replace((now_ms, clock));
        let (last_ms, last_clock) = last.unwrap_or((now_ms, clock));
        let ticks = now_ms.wrapping_sub(last_ms).saturating_add(TICK_MS / 2) / TICK_MS;
        let is_modal = self.popup.is_some() && !self.controls.list.is_empty();
        Elapsed {
            ticks: ticks.clamp(1, MOST_TICKS) as u16,
            // A longer jump means that the clock was set.
            is_new_second: matches!(clock.wrapping_sub(last_clock), 1..=2),
            clock,
            counters_run: self.keypad.is_none() && !is_modal,
        }
    }

    /// Takes up what our block at the end of the image asks for, if there is one.
    fn load_block<B: Board>(&mut self, device: &mut Device<B>) -> Result {
        let Some(block) = Location::find(device.hardware())? else {
            return Ok(());
        };
        self.idle = block.idle(device.hardware())?.map(IdleWatch::new);
        self.saved = SavedVariables::restore(&mut self.common.context(device), block)?;
        Ok(())
    }

    /// Whether widgets may have this tick's finger and knob.
    fn watch_for_idleness<B: Board>(
        &mut self,
        device: &mut Device<B>,
        now_ms: u32,
        knob: Encoder,
    ) -> Result<bool> {
        let Some(idle) = &mut self.idle else {
            return Ok(true);
        };
        let is_used = device.touch.is_down() || knob.pressed || knob.steps != 0;
        idle.tick(&mut self.common.context(device), now_ms, self.page, is_used)?;
        Ok(!idle.is_waking())
    }

    fn follow_finger<B: Board>(
        &mut self,
        device: &mut Device<B>,
        finger: Option<Xy>,
        knob: Encoder,
        ticks: u16,
    ) -> Result {
        let finger = self.controls.admit(finger);
        let context = &mut self.common.context(device);
        let Some(keypad) = &mut self.keypad else {
            self.controls.follow(context, finger, ticks)?;
            return self.knob.tick(context, self.sheet.encoder, knob, ticks);
        };
        if keypad.follow(context, finger, ticks)? == Outcome::Closed {
            context.requests.reopen = true;
        }
        Ok(())
    }

    /// Does what writes and widgets have asked for.
    fn obey<B: Board>(&mut self, device: &mut Device<B>) -> Result {
        for _ in 0..MOST_ROUNDS {
            if device.touch.is_calibrating() {
                break;
            }
            unless_refused(self.navigate(device))?;
            let context = &mut self.common.context(device);
            if self.keypad.is_some() || !touch::fire_hidden(context, self.controls.list)? {
                break;
            }
        }
        Ok(())
    }

    /// Draws what has changed. Curves wait for a tick.
    pub(crate) fn draw_changes<B: Board>(
        &mut self,
        device: &mut Device<B>,
        is_tick: bool,
    ) -> Result {
        if self.controls.is_swiping() || device.touch.is_calibrating() {
            return Ok(());
        }
        let context = &mut self.common.context(device);
        let has_changes = context.memory().any_changed();
        if has_changes {
            self.sheet.note_changes(&mut context.painter())?;
        }
        let keypad = self.keypad.as_ref().map(Keypad::area);
        self.sheet
            .draw_stale(&mut context.painter(), &|trigger, area| match trigger {
                Trigger::Words { .. } => keypad.is_none(),
                Trigger::Samples(_) if !is_tick => false,
                _ => keypad.is_none_or(|keypad| !keypad.overlaps(area)),
            })?;
        if has_changes && keypad.is_none() {
            unless_refused(self.controls.draw_changed(context))?;
        }
        context.memory().forget_changes();
        Ok(())
    }
}

impl<B: Board> Tenant<B> for Engine {
    fn check(&self, device: &mut Device<B>, _: bool) -> Result<Option<Complaint>> {
        setup::complaint(device.hardware())
    }

    fn load(&mut self, device: &mut Device<B>) -> Result<u32> {
        let flash = device.hardware();
        let directory = Directory::load(flash, 0)?;
        let settings = Settings::load(flash, Settings::ADDRESS)?;
        setup::start_clock(device.board());
        setup::fill_variables(device, &settings, directory.variables.address)?;

        let artwork = &mut self.common.artwork;
        artwork.sprites.lay_out(device.canvas.own_ram());
        (artwork.directory, artwork.is_deep) = (directory, settings.is_deep());
        artwork.turn = Turn::from_quarters(settings.rotation);
        self.page = Some(settings.first_page)
            .filter(|&page| artwork.has_page(page))
            .unwrap_or(0);
        self.common.beeps = settings.options & Settings::BEEP != 0;
        self.languages = settings.languages;
        // The vendor's firmware runs an image whose block is damaged, so this does too.
        unless_refused(self.load_block(device))?;

        // As on the vendor's firmware, it runs on while its pictures are replaced.
        Ok(HEADER_SIZE)
    }

    fn start(&mut self, device: &mut Device<B>) -> Result {
        // This also chooses a saved language, before anything is drawn.
        self.common.requests.page = Some(self.page);
        self.navigate(device)?;
        device.switch_panel(true)
    }

    fn stop(&mut self) {
        self.common.forget();
        self.sheet.clear();
        self.timers = KeptTimers::new();
        self.controls = Controls::new();
        (self.keypad, self.popup, self.last_tick) = (None, None, None);
        (self.saved, self.idle) = (None, None);
        self.page = 0;
    }

    fn flash_changed(&mut self) {
        self.common.artwork.forget();
    }

    fn tick(&mut self, device: &mut Device<B>, now_ms: u32, finger: Option<Xy>) -> Result {
        let elapsed = self.elapsed(device, now_ms);
        let knob = device.board().encoder().unwrap_or_default();
        if self.watch_for_idleness(device, now_ms, knob)? {
            unless_refused(self.follow_finger(device, finger, knob, elapsed.ticks))?;
        }
        let context = &mut self.common.context(device);
        self.sheet.tick(context, elapsed)?;
        if elapsed.is_new_second {
            unless_refused(self.timers.count_second(context))?;
        }
        self.obey(device)?;
        self.draw_changes(device, true)?;
        let saved = self.saved.as_mut();
        saved.map_or(Ok(()), |saved| saved.tick(device, now_ms))
    }

    fn act(&mut self, device: &mut Device<B>, action: Action) -> Result {
        self.common.context(device).act(action)
    }

    fn refresh(&mut self, device: &mut Device<B>) -> Result {
        self.obey(device)?;
        // A host that gets no acknowledgements cannot wait for the screen, so what it sends in one tick is
        // drawn together.
        if !device.outbox.link.framing.acknowledges() {
            return Ok(());
        }
        self.draw_changes(device, false)
    }

    fn prepare(&mut self, device: &mut Device<B>) -> Result<bool> {
        let context = &mut self.common.context(device);
        self.preloader.step(&mut context.painter())
    }
}
