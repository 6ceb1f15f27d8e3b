//! The link and the real firmware on virtual time, over a line that drops or damages one byte in
//! a thousand, while a finger presses buttons.

use std::{collections::VecDeque, time::Duration};

use uarttft::{
    Command,
    protocol::{Config, Decoded, Decoder, Direction, Error, Link, Notice, Outgoing, Transmit},
    variable::{Framing, Request},
};
use uarttft_emulator::Machine;

const COMMANDS: usize = 100_000;
const BYTES_PER_MS: usize = 11;
const PROJECT: &str = "
    panel = { width = 320, height = 240 }
    picture = [{ background = '#fff', width = 4, height = 4 }, { background = '#000', width = 4, height = 4 }]
    bar = [{ length = 8, thickness = 2, colour = '#f00' }]
    area = [{ width = 100, height = 100 }, { x = 100, width = 100, height = 100 }]
    macro = [{ run = ['area 0', 'area 1'] }, { run = ['backlight 3'] }]
";

/// One direction of the cable. Each frame's last byte carries a tag if the frame is whole.
struct Wire<T> {
    bytes: VecDeque<(Option<u8>, Option<T>)>,
    random: fastrand::Rng,
}

impl<T> Wire<T> {
    fn new(seed: u64) -> Self {
        Self {
            bytes: VecDeque::new(),
            random: fastrand::Rng::with_seed(seed),
        }
    }

    fn send(&mut self, frame: &[u8], mut tag: Option<T>) {
        for &byte in frame {
            let arrives = match self.random.u16(..2000) {
                0 => None,
                1 => Some(byte ^ (1 << self.random.u8(..8))),
                _ => Some(byte),
            };
            tag = tag.filter(|_| arrives == Some(byte));
            self.bytes.push_back((arrives, None));
        }
        self.bytes.back_mut().unwrap().1 = tag;
    }

    fn deliver(&mut self, whole: &mut Vec<T>) -> Vec<u8> {
        let due = self.bytes.drain(..BYTES_PER_MS.min(self.bytes.len()));
        due.filter_map(|(byte, tag)| {
            whole.extend(tag);
            byte
        })
        .collect()
    }
}

struct Call {
    frame: Vec<u8>,
    once: bool,
    result: Option<Result<(), Error>>,
}

fn call(random: &mut fastrand::Rng) -> Call {
    fn of(request: impl Outgoing, once: bool) -> Call {
        let mut frame = Vec::new();
        request.encode(Framing::DEFAULT, &mut |part| frame.extend(part));
        Call {
            frame,
            once,
            result: None,
        }
    }
    // Few different values, so that many replies look alike.
    let (small, data) = (random.u8(..2), random.u16(..).to_be_bytes());
    match random.u8(..40) {
        0 => of(Command::Increment { register: small }, true),
        1 => of(Command::Decrement { register: small }, true),
        2 => of(Command::Macro { entry: 1 }, true),
        3 => of(
            Request::Write {
                address: 0xC001,
                data: &data,
            },
            true,
        ),
        4 => of(
            Request::Read {
                address: small.into(),
                words: 1,
            },
            false,
        ),
        5 => of(Command::Picture { entry: 9 }, false),
        6..=8 => of(Command::Ping, false),
        9..=16 => of(
            Request::Write {
                address: small.into(),
                data: &data,
            },
            false,
        ),
        17..=22 => of(Command::Picture { entry: small }, false),
        23..=28 => of(
            Command::Bar {
                entry: 0,
                length: random.u16(..8),
            },
            false,
        ),
        _ => of(Command::Backlight { level: small }, false),
    }
}

#[derive(Default)]
struct Log {
    /// The calls whose frames reached the screen whole, in order; `None` for the link's probes.
    arrived: Vec<Option<usize>>,
    /// How many frames the firmware ran, going by its replies before the line had them.
    ran: usize,
    events_whole: Vec<Vec<u8>>,
    events_delivered: Vec<Vec<u8>>,
}

fn run(window: u8, calls: &mut [Call]) -> Log {
    let image =
        uarttft_pack::pack_sources(&[("screen.toml", PROJECT.as_bytes())], Default::default())
            .unwrap()
            .image;
    let mut machine = Machine::new(&image);
    machine.take_output();
    let mut config = Config::DEFAULT;
    config.window = window;
    let mut link = Box::new(Link::<usize, 256>::new(config));
    let (mut down, mut up) = (Wire::new(window.into()), Wire::new(100 + u64::from(window)));
    let mut splitter: Decoder = Decoder::new(Direction::FromScreen, Some(Framing::DEFAULT));
    let (mut log, mut submitted, mut finished) = (Log::default(), 0, 0);
    let (mut now, mut touches) = (0, 0);
    while finished < calls.len() || !up.bytes.is_empty() {
        assert!(now < 20_000_000, "call {finished} never ends");
        loop {
            while let Some(transmit) = link.poll_transmit(now) {
                match transmit {
                    Transmit::Request(&call) => down.send(&calls[call].frame, Some(Some(call))),
                    Transmit::Probe(frame) => down.send(frame, Some(None)),
                }
            }
            if submitted == calls.len() || link.submit(submitted, &calls[submitted].frame).is_some()
            {
                break;
            }
            submitted += 1;
        }
        if now / 170 > touches {
            touches += 1;
            if touches % 2 == 0 {
                machine.release()
            } else {
                machine.touch((touches % 200) as u16, 50)
            }
        }
        let step = if down.bytes.is_empty() && up.bytes.is_empty() && link.deadline(now) > Some(10)
        {
            10
        } else {
            1
        };
        now += step;
        machine.advance(Duration::from_millis(step.into()));
        machine.feed(&down.deliver(&mut log.arrived));
        let mut output = &machine.take_output()[..];
        while let Some(Decoded::Frame(frame)) = splitter.decode(&mut output) {
            let (is_event, is_complaint) = (
                frame.body()[0] == 0xA2,
                matches!(frame.body(), [_, _, 4] | [_, 0]),
            );
            let is_event = is_event && !is_complaint;
            log.ran += usize::from(!is_event && !is_complaint && frame.body() != [0x03, 0xFF]);
            up.send(frame.bytes(), is_event.then(|| frame.bytes().to_vec()));
        }
        let heard = up.deliver(&mut log.events_whole);
        let notify = &mut |notice: Notice<'_, usize>| {
            if let Notice::Event(_, frame) = notice {
                log.events_delivered.push(frame.bytes().to_vec());
            }
        };
        if !heard.is_empty() {
            link.receive(&heard, now, notify);
        }
        link.tick(
            now + if finished == calls.len() && up.bytes.is_empty() {
                100
            } else {
                0
            },
            notify,
        );
        while let Some((call, result)) = link.poll_finished() {
            assert_eq!(call, finished, "calls end in order, and once");
            calls[call].result = Some(result);
            finished += 1;
        }
    }
    assert_eq!((machine.dropped(), machine.faults().0), (0, 0));
    println!("window {window}: {} s, {:?}", now / 1000, link.counters());
    log
}

fn soak(window: u8) {
    let mut random = fastrand::Rng::with_seed(7);
    let mut calls: Vec<Call> = (0..COMMANDS).map(|_| call(&mut random)).collect();
    let log = run(window, &mut calls);

    assert_eq!(
        log.ran,
        log.arrived.len(),
        "a frame runs if, and only if, it arrives whole"
    );
    let mut runs = vec![Vec::new(); COMMANDS];
    log.arrived
        .iter()
        .flatten()
        .enumerate()
        .for_each(|(turn, &call)| runs[call].push(turn));
    let (mut previous, mut unknown) = (None, 0);
    for (number, (call, runs)) in calls.iter().zip(&runs).enumerate() {
        assert!(
            !call.once || runs.len() <= 1,
            "call {number} is unsafe and ran twice"
        );
        match call.result.unwrap() {
            Ok(()) => {
                assert!(!runs.is_empty(), "call {number} succeeded without running");
                assert!(
                    runs.last() > previous,
                    "call {number} took effect out of order"
                );
                previous = runs.last();
            }
            Err(Error::NotSent) => assert!(runs.is_empty()),
            Err(Error::Refused(_)) => {}
            Err(_) => unknown += 1,
        }
    }
    assert!(
        (1..COMMANDS / 200).contains(&unknown),
        "{unknown} calls ended with no known outcome"
    );
    assert!(log.events_whole.len() > 1000 && log.events_delivered == log.events_whole);
    println!(
        "window {window}: {unknown} unknown outcomes, {} events",
        log.events_whole.len()
    );
}

#[test]
fn one_at_a_time_every_guarantee_holds_on_a_bad_line() {
    soak(1);
}

#[test]
fn with_a_window_of_16_every_guarantee_holds_on_a_bad_line() {
    soak(16);
}
