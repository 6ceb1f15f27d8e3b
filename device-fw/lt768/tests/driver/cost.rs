//! Bytes on the SPI bus. A register that changes costs four: two to choose it and two to write it.

use lt768::{Paint, Shape};

use super::*;

fn cost(fixture: &mut Fixture, action: impl FnOnce(&mut Fixture)) -> u64 {
    let before = fixture.model.lock().bus_bytes();
    action(fixture);
    fixture.model.lock().bus_bytes() - before
}

#[test]
fn only_the_bytes_that_change_are_sent() {
    let mut b = Fixture::new();
    let line = |x| {
        move |b: &mut Fixture| {
            b.lcd
                .draw(
                    &Shape::Line([Point::ZERO, Point::new(x, 9)]),
                    Paint::Fill,
                    RED,
                )
                .unwrap()
        }
    };
    cost(&mut b, line(1));
    // One coordinate, the start bit and a poll.
    assert_eq!(cost(&mut b, line(2)), 4 + 4 + 2);
    // The start register is still chosen.
    assert_eq!(cost(&mut b, line(2)), 2 + 2);
}

#[test]
fn an_empty_area_costs_nothing() {
    let nothing = |b: &mut Fixture| {
        let empty = Size::new(0, 5);
        b.lcd.fill(b.at(0, 0), empty, RED).unwrap();
        b.lcd
            .copy_keyed(b.spare(0, 0), b.at(0, 0), empty, RED)
            .unwrap();
        b.lcd.load(0, 5, b.at(0, 0), empty).unwrap();
        b.lcd.write_area(b.at(0, 0), empty, &[]).unwrap();
    };
    assert_eq!(cost(&mut Fixture::new(), nothing), 0);
}

#[test]
fn a_long_flash_read_costs_two_and_a_half_bytes_a_byte() {
    let mut b = Fixture::new();
    b.lcd.tune_flash().unwrap();
    let mut read = |len| {
        cost(&mut b, |b| {
            drop(flash::read(&mut b.lcd.flash_port(), 0, len))
        })
    };
    read(1);
    assert_eq!(read(12 + 1600) - read(12), 4000);
    assert_eq!(read(12), 49);
}
