use lt768::{DataLines, Error, Limit};
use lt768_model::{Line, Stuck};

use super::*;

const PANELS: [(u16, u16); 10] = [
    (320, 240),
    (320, 480),
    (480, 272),
    (640, 480),
    (720, 720),
    (800, 480),
    (800, 600),
    (1024, 600),
    (1024, 768),
    (1280, 1024),
];

#[test]
fn every_chip_runs_every_common_panel_that_it_is_large_enough_for() {
    for &chip in Chip::ALL {
        let accepted = match chip {
            Chip::Lt7680B => 3,
            Chip::Lt7381 | Chip::Lt7580 | Chip::Lt7583 => 9,
            _ => 10,
        };
        for (index, (width, height)) in PANELS.into_iter().enumerate() {
            for crystal_khz in [8_000, 10_000, 11_059, 12_000] {
                let config = Config::new(crystal_khz, Panel::new(Size::new(width, height)));
                if index < accepted {
                    // The model checks each PLL against the chip's limits.
                    assert_eq!(
                        Fixture::with(chip, &config).lcd.panel_size(),
                        config.panel.size
                    );
                } else {
                    assert_eq!(config.check(chip).unwrap_err().limit, Limit::PanelSize);
                }
            }
        }
    }
}

#[test]
fn every_crystal_that_a_chip_accepts_gives_clocks_within_its_limits() {
    for chip in [Chip::Lt7680A, Chip::Lt7689, Chip::Lt7586] {
        for crystal_khz in (3_000..36_000).step_by(500) {
            for size in [Size::new(8, 8), Size::new(1280, 1024)] {
                let config = Config::new(crystal_khz, Panel::new(size));
                match config.check(chip) {
                    Ok(clocks) => {
                        assert!(
                            clocks.pixel_khz > 2_000 && Fixture::with(chip, &config).lcd.is_alive()
                        )
                    }
                    Err(error) => assert_eq!(error.limit, Limit::Crystal),
                }
            }
        }
    }
}

#[test]
fn the_pixel_clock_gives_56_to_60_frames_a_second() {
    for (width, height, khz) in [
        (320, 240, 6_600),
        (480, 272, 9_500),
        (800, 480, 34_600),
        (1024, 600, 51_200),
    ] {
        for chip in [Chip::Lt7680A, Chip::Lt7586] {
            let clocks = Config::new(10_000, Panel::new(Size::new(width, height)))
                .check(chip)
                .unwrap();
            assert!(
                // The LT758x cannot go slow enough for the two smallest.
                (56..=60).contains(&(clocks.pixel_khz * 60 / khz))
                    || (chip, clocks.pixel_khz) == (Chip::Lt7586, 12_500),
                "{chip:?} {width}x{height}: {clocks:?}"
            );
        }
    }
}

#[test]
fn the_timing_registers_follow_the_datasheet_formulas() {
    let fixture = Fixture::with(
        Chip::Lt7680A,
        &Config::new(10_000, Panel::new(Size::new(800, 480))),
    );
    let registers: Vec<_> = (0x14..=0x1F)
        .map(|register| fixture.model.lock().register(register))
        .collect();
    assert_eq!(registers, [99, 0, 16, 4, 19, 1, 0xDF, 0x01, 19, 0, 11, 2]);
}

#[test]
fn a_configuration_past_a_limit_is_refused_with_its_figures() {
    let refusal = |chip, change: fn(&mut Config)| {
        let mut config = Config::new(10_000, Panel::new(Size::new(800, 480)));
        change(&mut config);
        config.check(chip).unwrap_err().to_string()
    };
    assert_eq!(
        refusal(Chip::Lt7680B, |_| ()),
        "the LT7680B does not support this panel size: it drives 8x8 to 480x320"
    );
    assert!(
        refusal(Chip::Lt7680A, |c| c.crystal_khz = 25_000)
            .ends_with("crystal: it takes 8000 to 12000 kHz")
    );
    assert!(refusal(Chip::Lt7680A, |c| c.depth = Depth::Bpp24).contains("colour depth"));
    assert!(
        refusal(Chip::Lt7381, |c| c.panel.pixel_clock_khz = Some(70_000))
            .ends_with("4000 to 66000 kHz")
    );
    assert!(
        refusal(Chip::Lt7586, |c| c.panel.data_lines = DataLines::Rgb666).contains("data lines")
    );
    assert!(refusal(Chip::Lt7689, |c| c.panel.vertical.sync = 65).contains("porch or sync"));
}

#[test]
fn the_lt7381_refuses_the_flash_and_the_ram_that_it_lacks() {
    let mut b = Fixture::with(Chip::Lt7381, &config(Depth::Bpp16));
    assert_eq!(
        b.lcd.load(0, 4, b.at(0, 0), Size::new(4, 4)),
        Err(Error::Unsupported(Limit::FlashPort))
    );
    let last_row = Surface::new((4 << 20) - 128, 64, Depth::Bpp16).at(Point::ZERO);
    assert_eq!(b.lcd.fill(last_row, Size::new(64, 1), RED), Ok(()));
    assert_eq!(
        b.lcd.fill(last_row, Size::new(1, 2), RED),
        Err(Error::OutOfRange)
    );
}

#[test]
fn a_dead_controller_fails_at_the_first_poll_and_works_again_after_init() {
    for stuck in [Stuck::Low, Stuck::High] {
        let mut b = Fixture::new();
        b.model.lock().set_stuck(Some(stuck));
        assert!(!b.lcd.is_alive());
        assert_eq!(b.lcd.fill(b.at(0, 0), SIZE, RED), Err(Error::NotResponding));
        assert_eq!(
            b.lcd.init(&config(Depth::Bpp16), &mut NoDelay),
            Err(Error::NotResponding)
        );

        b.model.lock().set_stuck(None);
        b.lcd.init(&config(Depth::Bpp16), &mut NoDelay).unwrap();
        b.lcd.fill(b.at(0, 0), SIZE, RED).unwrap();
        b.lcd.set_display(true).unwrap();
        assert_eq!(b.sketch(1, 1), "R");
    }
}

#[test]
fn a_reset_behind_the_drivers_back_is_noticed() {
    let mut b = Fixture::new();
    assert!(b.lcd.is_alive());
    b.model.lock().reset();
    assert!(!b.lcd.is_alive());
    b.lcd
        .reset(&mut b.model.pin(Line::Reset), &mut NoDelay)
        .unwrap();
    b.lcd.init(&config(Depth::Bpp16), &mut NoDelay).unwrap();
    assert!(b.lcd.is_alive());
}

#[test]
fn an_engine_that_never_finishes_times_out_and_init_frees_it() {
    let mut b = Fixture::new();
    b.model.lock().set_busy_polls(u32::MAX);
    assert_eq!(b.lcd.fill(b.at(0, 0), SIZE, RED), Err(Error::Timeout));
    assert_eq!(b.lcd.init(&config(Depth::Bpp16), &mut NoDelay), Ok(()));
}

#[test]
fn an_error_is_one_byte() {
    assert_eq!(size_of::<Result<(), Error>>(), 1);
}

#[test]
fn an_lt758x_starts_and_loads_pictures_as_its_vendors_library_does() {
    // The model's LT758x has no flag in 01h, and faults on an unpolled PLL, the LT768x's DMA mode and a slow panel.
    let mut b = Fixture::with(Chip::Lt7586, &config(Depth::Bpp16));
    b.model.lock().flash_mut().unwrap().poke(0, &pixels("RGB"));
    b.lcd.tune_flash().unwrap();
    b.lcd.load(0, 3, b.at(0, 0), Size::new(3, 1)).unwrap();
    assert_eq!(b.sketch(4, 1), "RGB.");

    let mut slow = config(Depth::Bpp16);
    slow.panel.pixel_clock_khz = Some(12_000);
    let refusal = slow.check(Chip::Lt7586).unwrap_err().to_string();
    assert!(refusal.ends_with("12500 to 100000 kHz"), "{refusal}");
}

#[test]
fn the_ram_is_refreshed_every_8_microseconds_also_after_a_suspend() {
    for &chip in Chip::ALL {
        let mut b = Fixture::with(chip, &config(Depth::Bpp16));
        for _ in 0..2 {
            let interval = b.model.lock().refresh_interval().unwrap();
            assert!(
                (7_500..=8_000).contains(&interval.as_nanos()),
                "{chip:?}: {interval:?}"
            );
            b.lcd
                .power_down(lt768::PowerMode::Suspend, &mut NoDelay)
                .unwrap();
            b.lcd.wake(&mut NoDelay).unwrap();
        }
    }
}

#[test]
fn a_de_only_panel_gets_no_sync_pulses_whatever_else_is_shown() {
    for de_only in [false, true] {
        let mut config = config(Depth::Bpp16);
        config.panel.de_only = de_only;
        let mut b = Fixture::with(Chip::Lt7680A, &config);
        b.lcd.show(b.spare(0, 0)).unwrap();
        b.lcd
            .show_pip(lt768::Pip::Back, b.at(0, 0), Size::new(4, 4), Point::ZERO)
            .unwrap();
        assert_eq!(b.model.lock().register(0x10) & 1, u8::from(de_only));
    }
}
