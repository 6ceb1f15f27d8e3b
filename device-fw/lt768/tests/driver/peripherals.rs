use lt768::{Gpio, Interrupts, Limit, PowerMode, Pwm, Timer};

use super::*;

#[test]
fn the_timers_run_independently() {
    let mut b = Fixture::new();
    let mut inverted = Pwm::new(10, 100);
    inverted.inverted = true;
    b.lcd.set_backlight(200, 800).unwrap();
    b.lcd.set_pwm(Timer::Pwm0, inverted).unwrap();
    assert_eq!(b.model.lock().backlight(), 0.25);
    b.lcd.stop_pwm(Timer::Pwm1).unwrap();
    assert_eq!(b.model.lock().pwm(1), None);
    assert_eq!(
        b.model
            .lock()
            .pwm(0)
            .map(|pwm| (pwm.duty, pwm.period, pwm.divider)),
        Some((90, 100, 5))
    );
}

#[test]
fn a_one_shot_fires_each_time_it_is_set_and_only_then() {
    let mut b = Fixture::new();
    let mut pulse = Pwm::new(1, 2);
    pulse.one_shot = true;
    b.lcd.listen(Interrupts::PWM0).unwrap();
    for _ in 0..2 {
        b.lcd.set_pwm(Timer::Pwm0, pulse).unwrap();
        assert_eq!(b.lcd.take_interrupts(), Ok(Interrupts::PWM0));
    }
    b.lcd.set_backlight(1, 2).unwrap();
    assert_eq!(b.lcd.take_interrupts(), Ok(Interrupts::NONE));
}

#[test]
fn the_interrupt_line_follows_the_events_listened_for() {
    let mut b = Fixture::new();
    b.lcd.fill(b.at(0, 0), SIZE, RED).unwrap();
    b.lcd.listen(Interrupts::VSYNC | Interrupts::DONE).unwrap();
    assert!(!b.model.lock().interrupt());
    b.model.lock().next_frame();
    assert!(b.model.lock().interrupt());
    assert_eq!(b.lcd.take_interrupts(), Ok(Interrupts::VSYNC));
    assert!(!b.model.lock().interrupt());
}

#[test]
fn a_pin_changes_without_disturbing_its_neighbours() {
    let mut b = Fixture::with(Chip::Lt7381, &config(Depth::Bpp16));
    b.model.lock().set_gpio_inputs('D', 0b1111_0111);
    b.lcd.set_gpio(Gpio::D(0), false).unwrap();
    b.lcd.set_gpio(Gpio::D(7), false).unwrap();
    assert_eq!(b.model.lock().gpio('D'), Some(0b0111_0110));
    assert_eq!(
        [3, 7].map(|bit| b.lcd.read_gpio(Gpio::D(bit))),
        [Ok(false), Ok(true)]
    );
    assert_eq!(
        [Gpio::C(0), Gpio::D(8)].map(|pin| b.lcd.set_gpio(pin, true)),
        [Err(Limit::Pin.into()); 2]
    );
}

#[test]
fn the_picture_comes_back_after_each_power_mode() {
    for mode in [PowerMode::Standby, PowerMode::Suspend, PowerMode::Sleep] {
        let mut b = Fixture::new();
        b.lcd.fill(b.at(0, 0), SIZE, RED).unwrap();
        b.lcd.listen(Interrupts::WAKE_UP).unwrap();
        b.lcd.power_down(mode, &mut NoDelay).unwrap();
        assert_eq!(b.sketch(1, 1), ".");
        b.lcd.wake(&mut NoDelay).unwrap();
        assert_eq!(b.sketch(1, 1), "R");
        assert_eq!(b.lcd.take_interrupts(), Ok(Interrupts::WAKE_UP));
    }
}

#[test]
fn init_wakes_a_sleeping_chip() {
    let mut b = Fixture::new();
    b.lcd.power_down(PowerMode::Sleep, &mut NoDelay).unwrap();
    b.lcd.init(&config(Depth::Bpp16), &mut NoDelay).unwrap();
    assert!(b.lcd.is_alive());
}

#[test]
fn the_ram_is_refreshed_in_time_while_it_runs_from_the_crystal() {
    let mut b = Fixture::new();
    let interval = |b: &Fixture| {
        u16::from_le_bytes([0xE2, 0xE3].map(|register| b.model.lock().register(register)))
    };
    let running = interval(&b);
    b.lcd.power_down(PowerMode::Suspend, &mut NoDelay).unwrap();
    // 64 ms over 4096 rows is 156 clocks of 10 MHz.
    assert!((1..=156).contains(&interval(&b)));
    b.lcd.wake(&mut NoDelay).unwrap();
    assert_eq!(interval(&b), running);
}

#[test]
fn forgetting_the_registers_keeps_the_settings() {
    let mut b = Fixture::new();
    b.lcd.fill(b.at(0, 0), SIZE, RED).unwrap();
    b.lcd.forget();
    b.lcd.hide_pip(lt768::Pip::Front).unwrap();
    b.lcd.set_color_bar(false).unwrap();
    assert_eq!((b.lcd.panel_size(), b.sketch(2, 1).as_str()), (SIZE, "RR"));
}
