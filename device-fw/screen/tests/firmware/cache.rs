//! Backgrounds that stay in display RAM, and loading them ahead. Times are the model's, not the clock's.

use std::time::Duration;

use lt768::Chip;
use lt768_model::NorFlash;
use uarttft_emulator::{Machine, Setup};

use crate::support::{ask, exchange, long_frame, pack, wait};

/// What the flash needs for 800 x 480 pixels at the vendor's clock.
const FROM_FLASH: Duration = Duration::from_millis(61);
const FRAME: Duration = Duration::from_millis(17);

/// Page `n` has the colour of `COLOURS[n]`.
const COLOURS: [(&str, [u8; 3]); 3] = [
    ("#f00", [255, 0, 0]),
    ("#0f0", [0, 255, 0]),
    ("#00f", [0, 0, 255]),
];

fn image(panel: &str) -> Vec<u8> {
    let pictures = COLOURS
        .map(|(colour, _)| format!("{{ background = \"{colour}\" }}"))
        .join(",");
    pack(&format!(
        "panel = {{ preset = \"{panel}\" }}\npicture = [{pictures}]\nmacro = [{{ run = [] }}]"
    ))
}

fn started(image: &[u8], chip: Chip) -> Machine {
    let mut setup = Setup::default();
    setup.chip = Some(chip);
    let mut machine = Machine::with_setup(NorFlash::with_image(image), setup);
    machine.take_output();
    machine
}

fn work(machine: &mut Machine, act: impl FnOnce(&mut Machine)) -> Duration {
    let before = machine.controller().work_time();
    act(machine);
    machine.controller().work_time() - before
}

fn show(machine: &mut Machine, page: u8) -> Duration {
    let time = work(machine, |machine| {
        assert_eq!(ask(machine, &[0x80, page]), [[0x80, page, 0]])
    });
    let picture = machine.picture();
    assert_eq!(
        [picture.pixel(0, 0), picture.pixel(319, 239)],
        [COLOURS[usize::from(page)].1; 2]
    );
    time
}

#[test]
fn a_page_that_was_shown_before_comes_within_a_frame() {
    let mut machine = started(&image("800x480"), Chip::Lt7689);
    for page in 0..3 {
        assert!((FROM_FLASH..Duration::from_millis(72)).contains(&show(&mut machine, page)));
    }
    for page in 0..3 {
        assert!(show(&mut machine, page) < FRAME);
    }
}

#[test]
fn a_quiet_screen_loads_pages_ahead_in_slices_that_hold_no_reply_up() {
    let mut machine = started(&image("800x480"), Chip::Lt7689);
    let ms = |machine: &mut Machine| assert!(wait(machine, 1).is_empty());
    let longest = (0..600).map(|_| work(&mut machine, ms)).max().unwrap();
    assert!(
        (Duration::from_micros(1)..Duration::from_millis(2)).contains(&longest),
        "{longest:?}"
    );
    for page in 0..3 {
        assert!(show(&mut machine, page) < FRAME);
    }
}

#[test]
fn a_page_that_is_half_loaded_is_completed() {
    let mut machine = started(&image("800x480"), Chip::Lt7689);
    wait(&mut machine, 100);
    assert!((FRAME..FROM_FLASH).contains(&show(&mut machine, 0)));
    assert_eq!(machine.picture().pixel(799, 479), COLOURS[0].1);
}

#[test]
fn four_megabytes_are_enough() {
    for panel in ["320x240", "800x480"] {
        let mut machine = started(&image(panel), Chip::Lt7381);
        for page in [0, 1, 0, 2, 1] {
            show(&mut machine, page);
            wait(&mut machine, 100);
        }
        assert_eq!(machine.faults(), (0, vec![]));
    }
}

#[test]
fn a_picture_that_an_upload_changes_is_loaded_again() {
    // Without our header the image's end is not known, so it runs on while its pictures are written.
    let mut image = image("320x240");
    let header = uarttft_image::extension::HEADER as usize;
    image[header..header + 16].fill(0xFF);
    let blue = image
        .windows(64)
        .position(|it| it == [0x1F, 0].repeat(32))
        .unwrap();
    let mut machine = started(&image, Chip::Lt7689);
    show(&mut machine, 2);
    let write = long_frame(&[&[0x64], &(blue as u32).to_be_bytes(), &[0, 0]]);
    exchange(&mut machine, &write);
    assert_eq!(ask(&mut machine, &[0x80, 2]), [[0x80, 2, 0]]);
    assert_eq!(machine.picture().pixel(0, 0), [0; 3]);
}

#[test]
fn a_needle_fetches_its_dial_from_the_flash_once() {
    let mut machine = crate::support::started();
    let [first, second] = [10, 20].map(|angle| {
        work(&mut machine, |machine| {
            _ = ask(machine, &[0xB1, 0, 0, angle])
        })
    });
    assert!(second < first / 3, "{first:?}, then {second:?}");
}
