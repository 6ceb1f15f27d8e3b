//! The serial drivers for microcontrollers, on a scripted UART.

mod common;

use std::{
    cell::Cell,
    collections::VecDeque,
    convert::Infallible,
    future::pending,
    pin::pin,
    task::{Context, Poll, Waker},
};

use common::{command, hex, variable};
use uarttft_protocol::{
    Command, Config, Error, Event, Reply, Unsendable,
    mcu::{AsyncScreen, Failure, Screen},
};

/// Takes one byte at a time, and only every other time that it is asked.
#[derive(Default)]
struct Uart {
    /// Each is what arrives once that many bytes have been written in all.
    script: VecDeque<(usize, Vec<u8>)>,
    written: Vec<u8>,
    input: VecDeque<u8>,
    ready: bool,
}

impl Uart {
    fn new<const N: usize>(script: [(usize, Vec<u8>); N]) -> Self {
        Self {
            script: script.into(),
            ..Self::default()
        }
    }
}

impl embedded_io::ErrorType for Uart {
    type Error = Infallible;
}

impl embedded_io::Read for Uart {
    fn read(&mut self, bytes: &mut [u8]) -> Result<usize, Infallible> {
        bytes[0] = self.input.pop_front().expect("this read would block");
        Ok(1)
    }
}

impl embedded_io::ReadReady for Uart {
    fn read_ready(&mut self) -> Result<bool, Infallible> {
        Ok(!self.input.is_empty())
    }
}

impl embedded_io::Write for Uart {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        self.written.push(bytes[0]);
        self.input.extend(
            self.script
                .pop_front_if(|(at, _)| *at == self.written.len())
                .unwrap_or_default()
                .1,
        );
        Ok(1)
    }

    fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

impl embedded_io::WriteReady for Uart {
    fn write_ready(&mut self) -> Result<bool, Infallible> {
        self.ready = !self.ready;
        Ok(self.ready)
    }
}

impl embedded_io_async::Read for Uart {
    async fn read(&mut self, bytes: &mut [u8]) -> Result<usize, Infallible> {
        if self.input.is_empty() {
            pending().await
        } else {
            embedded_io::Read::read(self, bytes)
        }
    }
}

impl embedded_io_async::Write for Uart {
    async fn write(&mut self, bytes: &[u8]) -> Result<usize, Infallible> {
        embedded_io::Write::write(self, bytes)
    }

    async fn flush(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

/// Moves the clock on, after letting its caller be cancelled.
struct Delay<'a>(&'a Cell<u32>);

impl embedded_hal_async::delay::DelayNs for Delay<'_> {
    async fn delay_ns(&mut self, ns: u32) {
        let mut first = true;
        std::future::poll_fn(|_| {
            if std::mem::take(&mut first) {
                Poll::Pending
            } else {
                Poll::Ready(())
            }
        })
        .await;
        self.0.set(self.0.get() + ns / 1_000_000);
    }
}

fn poll_times<T>(times: usize, future: impl Future<Output = T>) -> Option<T> {
    let mut future = pin!(future);
    (0..times).find_map(|_| {
        match future
            .as_mut()
            .poll(&mut Context::from_waker(Waker::noop()))
        {
            Poll::Ready(value) => Some(value),
            Poll::Pending => None,
        }
    })
}

fn ticking() -> impl FnMut() -> u32 {
    let mut now = 0;
    move || {
        now += 1;
        now
    }
}

fn frames(bodies: &[&str]) -> Vec<u8> {
    bodies.iter().flat_map(|body| command(&hex(body))).collect()
}

const HOME: Command<'_> = Command::Picture { entry: 0 };
const COUNT: Command<'_> = Command::Increment { register: 1 };

#[test]
fn a_blocking_call_resends_and_keeps_the_events_that_came_meanwhile() {
    let uart = Uart::new([
        (9, frames(&["A0 00 31"])),
        (18, frames(&["A4 00 0D 00 37", "80 00 00"])),
    ]);
    let mut screen = Screen::new(uart, ticking(), Config::DEFAULT);
    assert_eq!(screen.query(HOME), Ok(Reply::Done));
    assert_eq!(
        screen.next_event(),
        Ok(Some(Event::Button {
            entry: 0,
            pressed: true
        }))
    );
    assert_eq!(
        screen.next_event(),
        Ok(Some(Event::Keypad {
            entry: 0,
            text: &b"7"[..]
        }))
    );
    assert_eq!(screen.next_event(), Ok(None));
    assert_eq!(screen.release().written, frames(&["80 00", "80 00"]));
}

#[test]
fn polling_never_blocks_and_ends_on_a_dead_line() {
    let mut screen = Screen::new(Uart::default(), ticking(), Config::DEFAULT);
    screen.start(COUNT).unwrap();
    assert_eq!(screen.start(HOME), Err(Failure::Busy));
    assert_eq!(
        (0..5000).find_map(|_| screen.poll().err()),
        Some(Error::OutcomeUnknown.into())
    );
    assert_eq!(screen.release().written, frames(&["CE 01"]));
}

#[test]
fn events_that_do_not_fit_are_counted() {
    let uart = Uart::new([(
        9,
        [frames(&["94 00 32"]).repeat(25), frames(&["80 00 00"])].concat(),
    )]);
    let mut screen = Screen::new(uart, ticking(), Config::DEFAULT);
    screen.send(HOME).unwrap();
    let kept = (0..30)
        .filter(|_| screen.next_event().unwrap().is_some())
        .count();
    assert_eq!((kept, screen.take_missed_events()), (20, 5));
}

#[test]
fn variables_are_typed_and_text_beyond_the_buffer_is_refused() {
    let read = [
        hex("5A A5 04 03 FF 41 00"),
        variable(&hex("03 02 00 00 02 FF FE 1D C0")),
    ]
    .concat();
    let uart = Uart::new([(12, hex("5A A5 04 10 FF 4C 30")), (22, read)]);
    let mut screen = Screen::with_variables(uart, ticking(), Config::DEFAULT);
    screen.set(0x200, -123_456i32).unwrap();
    assert_eq!(screen.get(0x200), Ok(-123_456i32));
    let long = Command::Text {
        entry: 0,
        text: &[b'x'; 104],
    };
    assert_eq!(
        screen.send(long),
        Err(Error::Unsendable(Unsendable::TooLong).into())
    );
    assert!(
        screen
            .release()
            .written
            .starts_with(&hex("5A A5 09 10 02 00 FF FE 1D C0 53 C7"))
    );
}

#[test]
fn typed_constants_are_checked_split_and_followed() {
    use uarttft_protocol::variable::typed::{Integer, InvalidValue, Text, TextEncoding, Variable};

    const POWER: Variable<f32> = Variable::new(0x100, Integer::I16).decimals(1).refresh(9);
    const NOTE: Text<120> = Text::new(0x200, 60, 120, TextEncoding::Ascii);
    // The driver's buffer holds 51 words.
    let bodies = [
        hex("10 01 00 00 4A"),
        hex("10 70 0D 00 09"),
        [hex("10 02 00"), vec![b'x'; 102]].concat(),
        [hex("10 02 33"), vec![b'x'; 18]].concat(),
    ];
    let script = || Uart::new([10, 20, 130, 156].map(|at| (at, hex("5A A5 04 10 FF 4C 30"))));
    let expected = bodies.map(|body| variable(&body)).concat();
    let refusal = Err(Failure::Value(InvalidValue::OutOfRange));

    let mut screen = Screen::with_variables(script(), ticking(), Config::DEFAULT);
    assert_eq!(screen.set(POWER, 4000.0), refusal);
    screen.set(POWER, 7.4).unwrap();
    screen.set(NOTE, "x".repeat(120)).unwrap();
    assert_eq!(screen.release().written, expected);

    let now = Cell::new(0);
    let mut screen =
        AsyncScreen::with_variables(script(), Delay(&now), || now.get(), Config::DEFAULT);
    let calls = async {
        assert_eq!(screen.set(POWER, 4000.0).await, refusal);
        screen.set(POWER, 7.4).await?;
        screen.set(NOTE, "x".repeat(120)).await
    };
    assert_eq!(poll_times(100, calls), Some(Ok(())));
    assert_eq!(screen.release().written, expected);
}

#[test]
fn a_cancelled_async_call_does_not_confuse_the_next() {
    let now = Cell::new(0);
    let uart = Uart::new([
        (17, frames(&["CE 01 01", "BE 00 5A"])),
        (26, frames(&["A2 03 30", "CE 01 00"])),
    ]);
    let mut screen = AsyncScreen::new(uart, Delay(&now), || now.get(), Config::DEFAULT);
    assert_eq!(poll_times(1, screen.send(COUNT)), None);
    assert_eq!(poll_times(100, screen.query(COUNT)), Some(Ok(Reply::Done)));
    assert_eq!(
        poll_times(1, screen.next_event()),
        Some(Ok(Event::Area {
            entry: 3,
            pressed: false
        }))
    );
    assert_eq!(screen.release().written, frames(&["CE 01", "BE", "CE 01"]));
}

#[test]
fn an_event_that_was_waiting_does_not_answer_an_async_call() {
    let now = Cell::new(0);
    let uart = Uart {
        input: frames(&["94 00 01"]).into(),
        ..Uart::new([(9, frames(&["94 00 00"]))])
    };
    let mut screen = AsyncScreen::new(uart, Delay(&now), || now.get(), Config::DEFAULT);
    assert_eq!(
        poll_times(100, screen.send(Command::Slider { entry: 0 })),
        Some(Ok(()))
    );
    assert_eq!(
        poll_times(1, screen.next_event()),
        Some(Ok(Event::Slider {
            entry: 0,
            percent: 1
        }))
    );
}

#[test]
fn a_late_reply_does_not_cut_off_the_copy_that_is_going_out() {
    let mut screen = Screen::new(
        Uart::new([(12, frames(&["80 00 00"]))]),
        ticking(),
        Config::DEFAULT,
    );
    screen.start(HOME).unwrap();
    assert!((0..5000).any(|_| screen.poll().unwrap().is_some()));
    assert_eq!(screen.release().written, frames(&["80 00", "80 00"]));
}

#[test]
fn a_reply_that_arrives_during_a_resend_keeps_its_value() {
    let uart = Uart::new([(12, frames(&["CD 2A 00"]))]);
    let mut screen = Screen::new(uart, ticking(), Config::DEFAULT);
    screen.start(Command::parse(&[0xCD, 0]).unwrap()).unwrap();
    let is_right = (0..5000).find_map(|_| Some(screen.poll().unwrap()? == Reply::Register(42)));
    assert_eq!(is_right, Some(true));
    assert_eq!(screen.release().written, frames(&["CD 00", "CD 00"]));
}
