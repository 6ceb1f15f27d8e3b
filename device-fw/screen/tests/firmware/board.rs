//! A board with two ports and a resistive panel, which can watch the panel between bus cycles.

use std::{cell::RefCell, convert::Infallible, rc::Rc};

use embedded_hal::{
    delay::DelayNs,
    spi::{ErrorType, Operation, SpiDevice},
};
use lt768::{Chip, Lt768, bus::Spi};
use lt768_model::{Controller, NorFlash, Part, Picture, Shared};
use uarttft_screen::{Board, Contact, Parity, Screen, Variables};

use crate::support::{IMAGE, PROJECT, bodies, frame, long_frame, pack};

/// While it holds a list, each new picture is added.
pub(crate) type Film = Rc<RefCell<Option<Vec<Picture>>>>;

pub(crate) struct Watched {
    controller: Shared<Controller>,
    film: Film,
}

impl ErrorType for Watched {
    type Error = Infallible;
}

impl SpiDevice for Watched {
    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), Infallible> {
        let before = self.controller.lock().revision();
        self.controller.transaction(operations)?;
        let controller = self.controller.lock();
        if let Some(film) = self
            .film
            .borrow_mut()
            .as_mut()
            .filter(|_| controller.revision() != before)
        {
            film.push(controller.picture());
        }
        Ok(())
    }
}

pub(crate) struct TestBoard {
    pub controller: Shared<Controller>,
    pub film: Film,
    sent: [Vec<u8>; 2],
    finger: Option<Contact>,
    touch_range: Option<(u16, u16)>,
    parity: Parity,
    now: u32,
    variables: Box<Variables>,
}

impl DelayNs for TestBoard {
    fn delay_ns(&mut self, _: u32) {}
}

impl Board for TestBoard {
    type Bus = Spi<Watched>;

    fn crystal_khz(&self) -> u32 {
        10_000
    }

    fn reset_controller(&mut self, _: &mut Self::Bus) {
        self.controller.lock().reset();
    }

    fn send(&mut self, port: usize, bytes: &[u8]) {
        self.sent[port].extend_from_slice(bytes);
    }

    fn set_baud_rate(&mut self, _: u32) {}

    fn clock(&mut self) -> u32 {
        0
    }

    fn set_clock(&mut self, _: u32) {}

    fn touch(&mut self) -> Option<Contact> {
        self.finger
    }

    fn touch_range(&mut self) -> Option<(u16, u16)> {
        self.touch_range
    }

    fn set_parity(&mut self, parity: Parity) {
        self.parity = parity;
    }

    fn variables(&mut self) -> impl Into<Option<&mut Variables>> {
        &mut *self.variables
    }
}

pub(crate) type TwoPorts = Box<Screen<TestBoard, 2>>;

pub(crate) fn power_on() -> TwoPorts {
    power_on_with(&IMAGE)
}

fn power_on_with(image: &[u8]) -> TwoPorts {
    let controller =
        Controller::new(Part::from_name("LT7689").unwrap()).with_flash(NorFlash::with_image(image));
    let (controller, film) = (Shared::new(controller), Film::default());
    let bus = Spi::new(Watched {
        controller: controller.clone(),
        film: film.clone(),
    });
    // The clock wraps during most tests.
    let now = u32::MAX - 25;
    let board = TestBoard {
        controller,
        film,
        sent: Default::default(),
        finger: None,
        touch_range: None,
        parity: Parity::None,
        now,
        variables: Box::default(),
    };
    let mut screen = Box::new(Screen::new(board, Lt768::new(bus, Chip::Lt7689)));
    screen.start();
    screen.poll(now);
    assert_eq!(sent(&mut screen, 0), [[0x9A, 0, 0]]);
    screen
}

fn sent(screen: &mut TwoPorts, port: usize) -> Vec<Vec<u8>> {
    bodies(&std::mem::take(&mut screen.board_mut().sent[port]))
}

fn tap(screen: &mut TwoPorts, contact: Contact) {
    for finger in [Some(contact), Some(contact), None] {
        let board = screen.board_mut();
        (board.finger, board.now) = (finger, board.now.wrapping_add(10));
        let now = board.now;
        screen.poll(now);
    }
}

const TAPPED: [[u8; 3]; 2] = [[0xA2, 0, 0x31], [0xA2, 0, 0x30]];

#[test]
fn a_reply_goes_to_the_port_that_asked_and_events_to_the_last_that_did() {
    let mut screen = power_on();
    let (arm, ping) = (frame(&[0xA2, 0]), frame(&[0xBE]));
    screen.receive(0, &ping[..3]);
    screen.receive(1, &arm);
    assert_eq!(sent(&mut screen, 1), [[0xA2, 0, 0]]);
    screen.receive(0, &ping[3..]);
    assert_eq!(sent(&mut screen, 0), [[0xBE, 0, 0x5A]]);

    screen.receive(1, &ping);
    screen.receive(0, b"\xAA\x80\x01\x12\x34\xE4\x1B\x11\xEE");
    tap(&mut screen, Contact::Pixels { x: 100, y: 100 });
    assert_eq!(sent(&mut screen, 0), [[0x80, 1, 4]]);
    assert_eq!(sent(&mut screen, 1)[1..], TAPPED);
}

#[test]
fn an_uncalibrated_resistive_panel_spans_the_screen() {
    let mut screen = power_on();
    screen.receive(0, &frame(&[0xA2, 0]));
    tap(&mut screen, Contact::Raw { x: 1287, y: 1715 });
    assert_eq!(sent(&mut screen, 0)[1..], TAPPED);
}

#[test]
fn a_calibration_straightens_a_crooked_panel_and_survives_a_restart() {
    let crooked = |x: u16, y: u16| Contact::Raw {
        x: 3800 - 14 * y,
        y: 300 + 11 * x,
    };
    let mut screen = power_on();
    screen.receive(0, &frame(&[0x8B]));
    for (x, y) in [(40, 30), (280, 30), (40, 210)] {
        assert_eq!(
            screen
                .board()
                .controller
                .lock()
                .picture()
                .pixel(x.into(), y.into()),
            [255, 0, 0]
        );
        tap(&mut screen, crooked(x, y));
    }
    assert_eq!(sent(&mut screen, 0), [[0x8B, 0, 0], [0x9A, 0, 0]]);

    screen.start();
    screen.poll(screen.board().now);
    screen.receive(0, &frame(&[0xA2, 0]));
    tap(&mut screen, crooked(100, 100));
    assert_eq!(sent(&mut screen, 0)[2..], TAPPED);
}

#[test]
fn a_touch_chip_with_a_range_of_its_own_is_scaled_to_the_panel() {
    let mut screen = power_on();
    screen.board_mut().touch_range = Some((1024, 600));
    screen.receive(0, &frame(&[0xA2, 0]));
    tap(&mut screen, Contact::Pixels { x: 322, y: 251 });
    assert_eq!(sent(&mut screen, 0)[1..], TAPPED);
}

#[test]
fn the_line_gets_the_images_parity_and_keeps_it_through_an_upload_that_fails() {
    let image = pack(&format!("{PROJECT}\n[link]\nparity = \"even\""));
    let mut screen = power_on_with(&image);
    assert_eq!(screen.board().parity, Parity::Even);
    screen.receive(0, &long_frame(&[&[0x64], &[0; 4], &[0xFF; 2]]));
    screen.board_mut().parity = Parity::None;
    screen.start();
    assert_eq!(sent(&mut screen, 0).last().unwrap(), &[0x9A, 0, 5]);
    assert_eq!(screen.board().parity, Parity::Even);
}

#[test]
fn the_report_says_what_start_up_found() {
    let mut report = String::new();
    power_on().describe(&mut report).unwrap();
    for line in [
        "state=running",
        "panel=320x240",
        "flash_id=EF4018",
        "flash_bytes=16777216",
        "flash_reads=burst",
    ] {
        assert!(
            report.lines().any(|it| it == line),
            "{line} is not in:\n{report}"
        );
    }
}
