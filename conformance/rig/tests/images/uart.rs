use uarttft_rig::Parity;

use super::*;

#[test]
fn the_uart_runs_at_the_images_baud_rate_and_no_other() {
    for baud in [1200, 9600, 115_200, 921_600] {
        let mut rig = Rig::new(&code("a000"), red_screen(baud)).unwrap();
        rig.set_host_baud(baud);
        assert!(answer(&mut rig).starts_with(&[0xAA, 0x9A, 0x00]), "{baud}");
        assert_eq!(ask(&mut rig, &[0x80, 0x00]), frame(&[0x80, 0x00, 0x00]));
        rig.set_host_baud(baud * 2);
        assert_eq!(ask(&mut rig, &[0x80, 0x00]), []);
    }
}

#[test]
fn a_burst_at_921600_baud_during_a_full_screen_draw_loses_nothing() {
    for image in ["a000", "small"] {
        let mut rig = booted(image, red_screen(921_600));
        rig.set_host_baud(921_600);
        rig.controller().set_busy_polls(u32::MAX);
        rig.send(&frame(&[0x80, 0x00]));
        rig.run(Duration::from_millis(2)).unwrap();

        // Just under 1 KiB, each frame different, while the engine stays busy with the picture.
        let burst = (1..=113).map(|entry| frame(&[0x80, entry]));
        rig.send(&burst.flatten().collect::<Vec<_>>());
        assert!(rig.run_until(PATIENCE, |rig| rig.unsent() == 0).unwrap());
        assert_eq!(rig.output(), []);
        rig.controller().set_busy_polls(0);

        let replies = (0..=113).flat_map(|entry| frame(&[0x80, entry, u8::from(entry > 0)]));
        assert_eq!(answer(&mut rig), replies.collect::<Vec<_>>(), "{image}");
        assert_eq!(rig.controller().picture().pixel(240, 136), [255, 0, 0]);
    }
}

#[test]
fn an_upload_to_a_blank_screen_completes_and_runs() {
    let image = red_screen(115_200).flash;
    for (code, block_bytes) in [("8000", 2048), ("small", 256)] {
        let mut rig = booted(code, Setup::default());
        rig.controller().flash_mut().unwrap().set_busy_polls(3);
        for (block, address) in image.chunks(block_bytes).zip((0u32..).step_by(block_bytes)) {
            rig.send(&long_frame(&[&[0x64], &address.to_be_bytes(), block]));
            let done = long_frame(&[&[0x64], &address.to_be_bytes(), b"OK"]);
            assert!(
                rig.run_until(PATIENCE, |rig| rig.output().ends_with(&done))
                    .unwrap(),
                "{code} at {address:#X}"
            );
            rig.take_output();
        }
        assert!(
            rig.controller()
                .flash()
                .unwrap()
                .contents()
                .starts_with(&image)
        );
        rig.send(&frame(&[0xBD]));
        rig.run(Duration::from_secs(3)).unwrap();
        rig.take_output();
        assert_eq!(ask(&mut rig, &[0x80, 0x00]), frame(&[0x80, 0x00, 0x00]));
        assert_eq!(rig.controller().picture().pixel(0, 0), [255, 0, 0]);
    }
}

#[test]
fn an_rs485_driver_is_on_for_a_reply_and_off_for_the_next_request() {
    let mut setup = red_screen(9600);
    setup.rs485 = true;
    let mut rig = booted(WITH_OPTIONS, setup.clone());
    for _ in 0..2 {
        assert_eq!(ask(&mut rig, &[0x80, 0x00]), frame(&[0x80, 0x00, 0x00]));
    }

    let mut without = Rig::new(&code("small"), setup).unwrap();
    without.run_until(PATIENCE, Rig::has_answered).unwrap();
    assert!(without.faults()[0].contains("RS-485 driver was off"));
}

#[test]
fn a_screen_with_even_parity_understands_no_other() {
    let mut rig = booted("8000", red_screen_with_link("parity = \"even\""));
    rig.set_host_parity(Parity::Even);
    assert_eq!(ask(&mut rig, &[0x80, 0x00]), frame(&[0x80, 0x00, 0x00]));
    for parity in [Parity::None, Parity::Odd] {
        rig.set_host_parity(parity);
        rig.send(&frame(&[0x80, 0x00]));
        rig.run(Duration::from_millis(100)).unwrap();
        assert_eq!(rig.take_output(), [], "{parity:?}");
    }
}
