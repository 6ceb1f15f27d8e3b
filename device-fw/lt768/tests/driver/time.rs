//! The driver on a model that is told the time.

use std::cell::Cell;
use std::time::Duration;

use lt768::PowerMode;
use lt768_model::Wiring;

use super::buses::{Lines, control_pins};
use super::*;

/// A delay that moves the model's clock on.
#[derive(Clone, Copy)]
struct Clock<'a>(&'a Model, &'a Cell<Duration>);

impl DelayNs for Clock<'_> {
    fn delay_ns(&mut self, ns: u32) {
        self.1.set(self.1.get() + Duration::from_nanos(ns.into()));
        self.0.lock().set_time(self.1.get());
    }
}

#[test]
fn the_parallel_bus_leaves_five_core_clocks_between_cycles_also_while_powered_down() {
    for chip in [Chip::Lt7381, Chip::Lt7586] {
        let model = Shared::new(controller(chip).with_wiring(Wiring::I8080 { wide: false }));
        let now = Cell::default();
        let mut clock = Clock(&model, &now);
        let bus = bus::Parallel::i8080(Lines::<false>(model.clone()), control_pins(&model), clock);
        let mut b = Fixture::on(bus, model.clone(), chip, &config(Depth::Bpp16));
        b.lcd.power_down(PowerMode::Sleep, &mut clock).unwrap();
        b.lcd.wake(&mut clock).unwrap();

        let before = now.get();
        b.lcd.fill(b.at(0, 0), SIZE, RED).unwrap();
        assert_eq!(b.sketch(1, 1), "R");
        // 3072 pixels at 100 or 156 MHz, and the cycles at full speed again.
        assert!(
            (20..40).contains(&(now.get() - before).as_micros()),
            "{chip:?}"
        );
    }
}

#[test]
fn a_full_screen_loads_in_62_ms_once_the_flash_is_tuned() {
    let size = Size::new(800, 480);
    let mut b = Fixture::with(Chip::Lt7689, &Config::new(10_000, Panel::new(size)));
    let load = |b: &mut Fixture| {
        let before = b.model.lock().work_time();
        b.lcd.load(0, 800, b.at(0, 0), size).unwrap();
        (b.model.lock().work_time() - before).as_millis()
    };
    // 768,000 bytes on two lines, at 25 and then at 50 MHz.
    assert_eq!(load(&mut b), 122);
    b.lcd.tune_flash().unwrap();
    assert_eq!(load(&mut b), 61);
}
