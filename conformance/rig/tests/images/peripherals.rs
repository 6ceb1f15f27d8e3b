use uarttft_rig::TouchChip;

use super::*;

#[test]
fn each_touch_controller_presses_a_button_and_holds_it() {
    for touch in [
        TouchChip::Ft5x06,
        TouchChip::Gt911,
        TouchChip::Cst3240,
        TouchChip::Ns2009,
    ] {
        let mut rig = booted(
            "a000",
            Setup {
                touch,
                ..suite_screen()
            },
        );
        ask(&mut rig, &[0xA0, 0x00]);
        for (finger, expected) in [
            (Some((306, 40)), vec![]),
            (None, vec![]),
            (Some((50, 40)), frame(&[0xA0, 0x00, 0x31])),
            (None, frame(&[0xA0, 0x00, 0x30])),
        ] {
            rig.set_finger(finger);
            rig.run(Duration::from_millis(200)).unwrap();
            assert_eq!(rig.take_output(), expected, "{touch:?} {finger:?}");
        }
        assert_eq!(rig.faults(), [""; 0]);
    }
}

#[test]
fn a_board_without_a_touch_controller_works() {
    let mut rig = booted(
        "a000",
        Setup {
            touch: TouchChip::None,
            ..suite_screen()
        },
    );
    assert_eq!(ask(&mut rig, &[0xA0, 0x00]), frame(&[0xA0, 0x00, 0x00]));
}

#[test]
fn a_sound_reaches_the_dac_without_a_gap_at_11025_samples_a_second() {
    for image in ["a000", "small"] {
        let mut rig = booted(image, suite_screen());
        ask(&mut rig, &[0xB8, 0x80]);
        rig.run(Duration::from_millis(100)).unwrap();
        rig.take_audio();
        rig.run(Duration::from_secs(1)).unwrap();
        let samples = rig.take_audio();
        assert!(
            samples.len().abs_diff(11_025) < 10,
            "{image}: {} samples",
            samples.len()
        );
        assert!(
            samples.iter().any(|&sample| sample > 1000)
                && samples.iter().any(|&sample| sample < -1000)
        );

        ask(&mut rig, &[0xB9]);
        rig.take_audio();
        rig.run(Duration::from_millis(100)).unwrap();
        assert_eq!(rig.take_audio(), []);
    }
}

#[test]
fn the_amplifier_goes_off_when_a_sound_ends() {
    let mut rig = booted("8000", suite_screen());
    ask(&mut rig, &[0xB8, 0x00]);
    assert!(rig.run_until(PATIENCE, Rig::amplifier_is_on).unwrap());
    assert!(
        rig.run_until(PATIENCE, |rig| !rig.amplifier_is_on())
            .unwrap()
    );
}

#[test]
fn the_clock_holds_every_year_of_the_century() {
    let mut rig = booted("a000", suite_screen());
    for year in [0, 9, 10, 98, 99] {
        ask(&mut rig, &[0x8C, year, 12, 31, 23, 58, 59, 0]);
        rig.run(Duration::from_secs(1)).unwrap();
        assert_eq!(
            ask(&mut rig, &[0x8D])[..8],
            [0xAA, 0x8D, year, 12, 31, 23, 59, 0]
        );
    }
}

#[test]
fn the_buzzer_is_quiet_from_the_start_and_through_a_sound() {
    for image in ["8000", "a000"] {
        let mut rig = Rig::new(&code(image), suite_screen()).unwrap();
        let is_quiet = |rig: &Rig| !rig.buzzer_is_on();
        assert!(rig.run_until(Duration::from_millis(400), is_quiet).unwrap());
        answer(&mut rig);
        rig.send(&frame(&[0xB8, 0x00]));
        let time = Duration::from_millis(300);
        assert!(!rig.run_until(time, Rig::buzzer_is_on).unwrap(), "{image}");
        assert!(rig.take_audio().iter().any(|&sample| sample != 0));
    }
}
