//! All that the emulator's threads share: the screen, its cable, and whoever is on that.

use std::{collections::HashMap, sync::Arc, time::Duration};

use tokio::sync::{Notify, broadcast};
use uarttft_image::map::RESERVED_TAIL;
use uarttft_protocol::{Decoder, Direction, variable::Framing};

use super::{
    Notice, Options, Source,
    cable::{Arrival, Audience, Cable, ClientId},
    flash_file::FlashFile,
    log::{Log, Origin},
    previews::FIXED_CLOCK,
    snapshot::Snapshot,
    timing::PageTimer,
};
use crate::{Machine, NorFlash, Setup};

/// Clients are held back while this much is on its way to the screen.
const MAX_BACKLOG: usize = 4096;
/// A client that leaves this much unread is held back too, and gets no more events.
const MAX_UNREAD: usize = 16 << 20;
/// How long others wait for a client to finish a frame.
const TURN_TIME: Duration = Duration::from_millis(50);
/// How long the flash must rest before it counts as a new image.
const SETTLE_TIME: Duration = Duration::from_millis(300);

#[derive(Default)]
struct Outbox {
    bytes: Vec<u8>,
    /// Those, and the bytes that were taken and are still being written.
    unread: usize,
    filled: Arc<Notify>,
}

/// Whose turn it is to send, so that two clients' frames are never shuffled together.
struct Turn {
    holder: ClientId,
    since: Duration,
    frames: Decoder,
}

pub(super) struct State {
    pub(super) cable: Cable,
    pub(super) log: Log,
    pub(super) modbus_unit: Option<u8>,
    /// What was loaded last. A host may have written another image since.
    pub(super) source: Arc<Source>,
    pub(super) page_timer: PageTimer,
    /// Why the project does not pack.
    pub(super) pack_error: Option<Arc<str>>,
    /// Counts the images that the flash has held.
    pub(super) generation: u64,
    pub(super) sound: broadcast::Sender<Arc<[i16]>>,
    /// Counts the samples that were played.
    pub(super) samples: u64,
    pub(super) notices: broadcast::Sender<Notice>,
    flash_file: Option<FlashFile>,
    flash_changed: Option<Duration>,
    outboxes: HashMap<ClientId, Outbox>,
    clients: u64,
    turn: Turn,
}

/// Switches a machine on. Without a `clock`, its clock shows the PC's local time.
fn power_on(flash: NorFlash, modbus_unit: Option<u8>, stock: bool, clock: Option<u32>) -> Machine {
    let clock = clock.unwrap_or_else(|| {
        let start = jiff::civil::date(2000, 1, 1).at(0, 0, 0, 0);
        let since_2000 = jiff::Zoned::now().datetime().duration_since(start);
        since_2000.as_secs().try_into().unwrap_or(0)
    });
    Machine::with_setup(
        flash,
        Setup {
            modbus_unit,
            clock,
            stock,
            ..Setup::default()
        },
    )
}

impl Turn {
    fn new(holder: ClientId) -> Self {
        Self {
            holder,
            since: Duration::ZERO,
            frames: Decoder::new(Direction::FromHost, Some(Framing::DEFAULT)),
        }
    }
}

impl State {
    pub(super) fn new(
        source: Arc<Source>,
        flash: NorFlash,
        flash_file: Option<FlashFile>,
        options: &Options,
    ) -> Self {
        let clock = options.fixed_clock.then_some(FIXED_CLOCK);
        let (mut machine, mut log) = (
            power_on(flash, options.modbus_unit, options.stock, clock),
            Log::default(),
        );
        // Nobody is on the line yet. Paced, its tail would reach whoever came first.
        log.add(Duration::ZERO, Origin::Screen, &machine.take_output());
        Self {
            cable: Cable::new(machine, options.baud, options.faults),
            log,
            modbus_unit: options.modbus_unit,
            source,
            page_timer: PageTimer::default(),
            pack_error: None,
            generation: 0,
            sound: broadcast::Sender::new(64),
            samples: 0,
            notices: broadcast::Sender::new(64),
            flash_file,
            flash_changed: None,
            outboxes: HashMap::new(),
            clients: 0,
            turn: Turn::new(ClientId::default()),
        }
    }

    pub(super) fn machine(&mut self) -> &mut Machine {
        &mut self.cable.machine
    }

    /// Lets time pass, and hands out what came of it.
    pub(super) fn run_until(&mut self, now: Duration) {
        let arrivals = self.cable.run_until(now);
        self.page_timer.observe(&self.cable.machine);
        // First, so that no write is acknowledged that a kill could still lose.
        if self.keep_flash() {
            arrivals
                .into_iter()
                .for_each(|arrival| self.hand_out(arrival));
        }
        if self
            .flash_changed
            .take_if(|changed| now > *changed + SETTLE_TIME)
            .is_some()
        {
            self.generation += 1;
        }
        let samples = self.machine().take_audio();
        if !samples.is_empty() {
            self.samples += samples.len() as u64;
            let _ = self.sound.send(samples.into());
        }
    }

    /// Says whether the file, if there is one, is up to date.
    fn keep_flash(&mut self) -> bool {
        let changes = self.cable.machine.with_flash(NorFlash::take_changes);
        if changes.is_empty() {
            return true;
        }
        self.flash_changed = Some(self.cable.now());
        let Some(file) = &mut self.flash_file else {
            return true;
        };
        let stored = self.cable.machine.with_flash(|flash| {
            changes
                .into_iter()
                .try_for_each(|range| file.store(flash, range))
        });
        stored
            .map_err(|error| self.notify(Notice::Failed(error.to_string())))
            .is_ok()
    }

    fn hand_out(
        &mut self,
        Arrival {
            time,
            origin,
            audience,
            bytes,
        }: Arrival,
    ) {
        self.log.add(time, origin, &bytes);
        for (&id, outbox) in &mut self.outboxes {
            if audience == Some(Audience::One(id))
                || audience == Some(Audience::All) && outbox.unread < MAX_UNREAD
            {
                outbox.bytes.extend(&bytes);
                outbox.unread += bytes.len();
                outbox.filled.notify_one();
            }
        }
    }

    pub(super) fn notify(&self, notice: Notice) {
        let _ = self.notices.send(notice);
    }

    /// Adds a remark to the traffic.
    pub(super) fn note(&mut self, remark: &str) {
        self.log
            .add(self.cable.now(), Origin::Note, remark.as_bytes());
    }

    /// Loads an image as a programmer would, leaving the firmware's settings. The screen restarts,
    /// and is then brought back to where it was.
    pub(super) fn load(&mut self, source: Arc<Source>) {
        let (image, snapshot) = (source.image(), Snapshot::take(self.machine()));
        let mut flash = NorFlash::with_image(image);
        let tail = |flash: &NorFlash| flash.size() as u32 - RESERVED_TAIL;
        let mut settings = vec![0; RESERVED_TAIL as usize];
        self.machine()
            .with_flash(|old| old.peek(tail(old), &mut settings));
        if image.len() <= tail(&flash) as usize {
            flash.poke(tail(&flash), &settings);
        }
        if let Some(Err(error)) = self
            .flash_file
            .as_mut()
            .map(|file| file.store(&flash, 0..flash.size() as u32))
        {
            self.notify(Notice::Failed(error.to_string()));
        }
        let stock = self.cable.machine.bootloader().is_some();
        let mut machine = power_on(flash, self.modbus_unit, stock, None);
        snapshot.restore(&mut machine, image);
        self.cable.replug(machine);
        (self.source, self.pack_error, self.page_timer) = (source, None, PageTimer::default());
        self.generation += 1;
    }

    /// Makes a client, whose `Notify` is told when there is output for it.
    pub(super) fn attach(&mut self) -> (ClientId, Arc<Notify>) {
        self.clients += 1;
        let id = ClientId(self.clients);
        (id, self.outboxes.entry(id).or_default().filled.clone())
    }

    pub(super) fn detach(&mut self, client: ClientId) {
        self.outboxes.remove(&client);
    }

    /// Puts a client's bytes on the line, unless it has to wait.
    pub(super) fn offer(&mut self, client: ClientId, bytes: &[u8]) -> bool {
        let (turn, now) = (&mut self.turn, self.cable.now());
        let is_taken =
            turn.holder != client && !turn.frames.is_empty() && now < turn.since + TURN_TIME;
        let is_not_reading = self
            .outboxes
            .get(&client)
            .is_some_and(|outbox| outbox.unread >= MAX_UNREAD);
        if is_taken || is_not_reading {
            return false;
        } else if turn.holder != client {
            *turn = Turn::new(client);
        }
        turn.since = now;
        if self.cable.backlog() > MAX_BACKLOG {
            return false;
        }
        let mut rest = bytes;
        while turn.frames.decode(&mut rest).is_some() {}
        self.cable.send(client, bytes);
        true
    }

    pub(super) fn take_output(&mut self, client: ClientId) -> Vec<u8> {
        self.outboxes
            .get_mut(&client)
            .map(|outbox| std::mem::take(&mut outbox.bytes))
            .unwrap_or_default()
    }

    /// Says that what was taken is off the client's hands.
    pub(super) fn written(&mut self, client: ClientId) {
        self.outboxes
            .entry(client)
            .and_modify(|outbox| outbox.unread = outbox.bytes.len());
    }

    /// Whether a client has yet to get something.
    pub(super) fn owes(&self, client: ClientId) -> bool {
        self.cable.carries(client)
            || self
                .outboxes
                .get(&client)
                .is_some_and(|outbox| outbox.unread > 0)
    }
}
