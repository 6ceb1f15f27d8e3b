use lt768_model::Stuck;

use super::*;

#[test]
fn every_image_boots_on_every_kind_of_chip_and_keeps_the_watchdog_fed() {
    for image in ["8000", "a000", "small"] {
        for (untrimmed, odd_revision) in
            [(false, false), (false, true), (true, false), (true, true)]
        {
            let mut rig = booted(
                image,
                Setup {
                    untrimmed,
                    odd_revision,
                    ..red_screen(115_200)
                },
            );
            rig.run(Duration::from_millis(2500)).unwrap();
            assert_eq!(ask(&mut rig, &[0x80, 0x00]), frame(&[0x80, 0x00, 0x00]));
            assert_eq!(rig.controller().picture().pixel(479, 271), [255, 0, 0]);
            assert!(rig.controller().backlight() > 0.5);
            assert_eq!(rig.restarts(), 0);
        }
    }
}

#[test]
fn an_image_loads_on_a_controller_that_gives_one_flash_byte_to_a_select() {
    for image in ["8000", "small"] {
        let mut setup = red_screen(115_200);
        setup.single_reads = true;
        let mut rig = booted(image, setup);
        assert_eq!(ask(&mut rig, &[0x80, 0x00]), frame(&[0x80, 0x00, 0x00]));
        assert_eq!(rig.controller().picture().pixel(479, 271), [255, 0, 0]);
    }
}

#[test]
fn the_core_sleeps_only_if_built_to_and_not_before_the_start_has_settled() {
    for (image, sleeps) in [("8000", false), ("small", false), (WITH_OPTIONS, true)] {
        let mut rig = booted(image, red_screen(115_200));
        rig.run(Duration::from_secs(2)).unwrap();
        assert_eq!(rig.sleeps(), 0, "{image}");
        rig.run(Duration::from_secs(2)).unwrap();
        assert_eq!(rig.sleeps() > 0, sleeps, "{image}");
        assert_eq!(ask(&mut rig, &[0x80, 0x00]), frame(&[0x80, 0x00, 0x00]));
    }
}

#[test]
fn each_image_is_linked_for_its_own_bootloader() {
    // The vendor's updater rounds the reset vector down to 4 KiB, and loads the file there.
    let load_address = |image| u32::from_le_bytes(code(image)[4..8].try_into().unwrap()) & !0xFFF;
    assert_eq!(
        ["8000", "a000"].map(load_address),
        [0x0800_8000, 0x0800_A000]
    );
}

#[test]
fn a_fault_restarts_the_chip_and_the_clock_carries_on() {
    let mut rig = booted("a000", red_screen(115_200));
    ask(&mut rig, &[0x8C, 28, 6, 15, 10, 30, 0, 4]);
    rig.crash();
    rig.run(Duration::from_secs(1)).unwrap();
    assert!(
        matches!(&rig.faults()[..], [fault] if fault.starts_with("hard fault")),
        "{:?}",
        rig.faults()
    );
    assert_eq!((rig.restarts(), rig.in_bootloader()), (1, false));
    assert!(rig.take_output().starts_with(&[0xAA, 0x9A, 0x00]));

    rig.send(&frame(&[0x8D]));
    rig.run(Duration::from_millis(20)).unwrap();
    assert_eq!(
        rig.take_output(),
        frame(&[0x8D, 28, 6, 15, 10, 30, 1, 4, 0])
    );
}

#[test]
fn after_two_failed_starts_it_listens_for_the_bootloader_request_first() {
    for (image, wants_out) in [("a000", true), (WITH_OPTIONS, true), ("a000", false)] {
        let mut rig = booted(image, red_screen(115_200));
        for _ in 0..2 {
            rig.take_output();
            rig.crash();
            rig.run(Duration::from_secs(1)).unwrap();
        }
        assert_eq!(rig.take_output(), []);
        if wants_out {
            rig.send(&BOOTLOADER_REQUEST);
            assert!(
                rig.run_until(Duration::from_secs(1), Rig::in_bootloader)
                    .unwrap(),
                "{image}"
            );
        } else {
            rig.run(Duration::from_secs(5)).unwrap();
            assert_eq!(rig.take_output(), frame(&[0x9A, 0x00, 0x00]));
        }
        assert_eq!(rig.sleeps(), 0);
        assert_eq!(rig.faults().len(), 2, "{:?}", rig.faults());
    }
}

#[test]
fn a_damaged_image_leaves_a_screen_that_answers() {
    let mut setup = red_screen(115_200);
    setup.flash.pop();
    let mut rig = booted("a000", setup);
    assert_eq!(ask(&mut rig, &[0x80, 0x00]), frame(&[0x80, 0x00, 0x05]));
}

#[test]
fn the_bootloader_can_be_entered_with_a_blank_flash_and_a_dead_controller() {
    for image in ["8000", "a000", "small"] {
        for stuck in [None, Some(Stuck::Low), Some(Stuck::High)] {
            let mut rig = Rig::new(&code(image), Setup::default()).unwrap();
            rig.controller().set_stuck(stuck);
            rig.run(Duration::from_secs(3)).unwrap();
            rig.send(&BOOTLOADER_REQUEST);
            assert!(
                rig.run_until(Duration::from_secs(1), Rig::in_bootloader)
                    .unwrap(),
                "{image} {stuck:?}"
            );
            assert_eq!(rig.controller().backlight(), 0.0);
            assert_eq!(rig.faults(), [""; 0]);
        }
    }
}

#[test]
fn the_rig_catches_a_firmware_that_breaks_its_rules() {
    const SPIN: [u8; 2] = [0xFE, 0xE7];
    // ldr r0, =address; str r0, [r0]; spin
    let store_to = |address: u32| {
        [
            &[0x01, 0x48, 0x00, 0x60][..],
            &SPIN,
            &[0, 0],
            &address.to_le_bytes(),
        ]
        .concat()
    };
    for (body, words) in [
        (SPIN.to_vec(), "watchdog"),
        (store_to(0x4001_3000), "was accessed as 4"),
        (store_to(0x4003_0000), "no register"),
        (store_to(0x4000_4050), "locked"),
        (store_to(0x0800_9000), "hard fault"),
    ] {
        let vectors = [0x2000_1000u32, 0x0800_8009].map(u32::to_le_bytes);
        // cpsid i; nop
        let prologue = [0x72, 0xB6, 0x00, 0xBF];
        let mut rig = Rig::new(
            &[vectors.as_flattened(), &prologue, &body].concat(),
            Setup::default(),
        )
        .unwrap();
        rig.run_until(Duration::from_millis(20), |rig| !rig.faults().is_empty())
            .unwrap();
        assert!(rig.faults()[0].contains(words), "{:?}", rig.faults());
    }
}

#[test]
fn a_file_that_is_no_image_is_refused() {
    for file in [&b""[..], b"\x7FELF\x01\x01\x01\x00", &[0xFF; 64]] {
        assert!(matches!(
            Rig::new(file, Setup::default()),
            Err(uarttft_rig::Error::NotAnImage)
        ));
    }
}
