//! What the model refuses, and how it can be made to misbehave. The driver's tests cover what it draws.

use std::time::Duration;

use embedded_hal::spi::SpiDevice;
use lt768_model::{Controller, Line, NorFlash, Part, Shared, Wiring};

/// Writes each `register=value`.
fn set(controller: &mut Controller, writes: &str) {
    let lines = writes
        .split_whitespace()
        .map(|write| format!("00 {}\n", write.replace('=', " 80 ")));
    controller.play(lines.collect::<String>()).unwrap();
}

/// The RAM is ready, and the canvas and the main window are 8 by 8 pixels of 8 bits.
fn started(part: Part) -> Controller {
    let mut controller = Controller::new(part).with_crystal(10_000);
    set(
        &mut controller,
        if part == Part::Lt7381 {
            "E0=20"
        } else {
            "E0=29"
        },
    );
    set(
        &mut controller,
        "E4=01 01=90 14=00 1A=07 1B=00 10=00 24=08 25=00 54=08 5A=08 5C=08 12=40",
    );
    assert!(controller.faults().is_empty());
    controller
}

fn only_fault(controller: &Controller) -> &str {
    assert_eq!(controller.faults().count(), 1, "{:?}", controller.faults());
    &controller.faults().messages()[0]
}

#[test]
fn what_a_part_lacks_or_forbids_is_a_fault() {
    for (part, writes, words) in [
        (Part::Lt7381, "B7=C2", "lacks"),
        (Part::Lt7381, "01=02", "lacks"),
        (Part::Lt7381, "52=40 67=80", "past the end"),
        (Part::Lt7381, "E0=29 E4=01", "does not describe the RAM"),
        (Part::Lt7680A, "5E=02", "lacks"),
        (Part::Lt7680A, "12=00 01=80 12=40", "no 24-bit panel output"),
        (Part::Lt7680B, "12=00 14=63 12=40", "too large"),
        (Part::Lt7680A, "00=80", "core PLL"),
        (Part::Lt7680A, "0A=50 00=80", "CCLK >= 1.5 x PCLK"),
        (
            Part::Lt7586,
            "05=C6 06=30 07=44 08=38 09=44 0A=38 00=80",
            "pixel PLL",
        ),
        (Part::Lt7689, "91=03 90=10", "names no block transfer"),
        (Part::Lt7689, "B1=02 B3=02 91=C0 90=10 04=00 68=00", "busy"),
        (Part::Lt7689, "B6=01", "DMA needs"),
        (Part::Lt7689, "DF=83 12=00", "power-saving"),
    ] {
        let mut controller = started(part);
        set(&mut controller, writes);
        assert!(
            only_fault(&controller).contains(words),
            "{writes}: {:?}",
            controller.faults()
        );
    }
    assert!(
        only_fault(&Controller::new(Part::Lt7680A).with_wiring(Wiring::I2c(0)))
            .contains("has no I2c")
    );
}

#[test]
fn the_ram_cannot_be_used_before_it_is_ready() {
    for writes in ["04=00", "67=80", "90=10"] {
        let mut controller = Controller::new(Part::Lt7689);
        set(&mut controller, writes);
        assert!(only_fault(&controller).contains("before the display RAM is ready"));
    }
}

#[test]
fn a_missing_wait_is_a_fault_and_a_run_of_polls_counts_once() {
    let mut controller = started(Part::Lt7689);
    controller.set_busy_polls(3);
    set(&mut controller, "67=80");
    let before = controller.bus_bytes();
    controller.play("40 FF\n".repeat(4)).unwrap();
    assert_eq!(controller.bus_bytes() - before, 2);
    set(&mut controller, "67=80 68=01");
    assert_eq!(
        only_fault(&controller),
        "write to 68h while an engine is busy"
    );
}

#[test]
fn the_main_window_moves_only_when_its_top_byte_is_written() {
    let mut controller = started(Part::Lt7689);
    set(&mut controller, "04=E0 20=08");
    assert_eq!(controller.picture().pixel(0, 0), [255, 0, 0]);
    set(&mut controller, "23=00");
    assert_eq!(controller.picture().pixel(0, 0), [0, 0, 0]);
}

#[test]
fn the_revision_ignores_drawing_that_cannot_be_seen() {
    let mut controller = started(Part::Lt7689);
    let before = controller.revision();
    set(&mut controller, "51=01 67=80");
    assert_eq!(controller.revision(), before);
    set(&mut controller, "51=00 67=80");
    assert_ne!(controller.revision(), before);
}

#[test]
fn random_register_writes_never_panic() {
    let mut seed = 1u32;
    let mut controller = started(Part::Lt7381);
    for _ in 0..60_000 {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        let [register, value, ..] = seed.to_be_bytes();
        // Small transfers keep it quick, and sleep would make the chip ignore the rest.
        let value = if matches!(register, 0xB2 | 0xB4 | 0x5B | 0x5D | 0xDF) {
            0
        } else {
            value
        };
        set(
            &mut controller,
            &format!("{register:02X}={value:02X} 04={value:02X}"),
        );
    }
    assert!(controller.picture().width() >= 8);
    assert_eq!(controller.faults().messages().len(), 32);
}

#[test]
fn a_trace_reads_alike_however_it_was_saved() {
    let text = "# 注释\r\n00 d2\t80 5a # lower case\r\n\r\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| {
        format!("\u{FEFF}{text}")
            .encode_utf16()
            .flat_map(bytes)
            .collect::<Vec<_>>()
    };
    let gbk = b"# \xD7\xA2\xCA\xCD\r00 D2 80 5A".to_vec();
    for file in [
        text.into(),
        format!("\u{FEFF}{text}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        gbk,
    ] {
        let mut controller = Controller::new(Part::Lt7689);
        controller.play(file).unwrap();
        assert_eq!(controller.register(0xD2), 0x5A);
    }
}

#[test]
fn a_bad_trace_names_its_line_and_plays_nothing() {
    let mut controller = Controller::new(Part::Lt7689);
    let error = controller
        .play("00 D2 80 00\r\n# note\r\n80 5G")
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "line 3: \"5G\" is not a byte in hex, such as 8F"
    );
    assert_eq!(controller.register(0xD2), 0xFF);
}

#[test]
fn the_reset_comment_resets_the_registers() {
    let mut controller = Controller::new(Part::Lt7689);
    controller
        .play("00 D2 80 00\n# controller reset pin pulsed")
        .unwrap();
    assert_eq!(controller.register(0xD2), 0xFF);
}

fn flash_after(prepare: impl FnOnce(&mut NorFlash), commands: &[&[u8]]) -> NorFlash {
    let mut flash = Shared::new(NorFlash::with_image(&[0x0F; 4096]));
    prepare(&mut flash.lock());
    commands
        .iter()
        .for_each(|command| flash.write(command).unwrap());
    flash.lock().clone()
}

#[test]
fn the_flash_identifies_itself_by_size() {
    for (size, jedec, legacy) in [(16 << 20, 0x18, 0x17), (32 << 20, 0x19, 0x18)] {
        let mut flash = Shared::new(NorFlash::new(size));
        let (mut first, mut second) = ([0x9F, 0, 0, 0], [0x90, 0, 0, 0, 0, 0]);
        flash.transfer_in_place(&mut first).unwrap();
        flash.transfer_in_place(&mut second).unwrap();
        assert_eq!(
            (&first[1..], &second[4..]),
            (&[0xEF, 0x40, jedec][..], &[0xEF, legacy][..])
        );
    }
}

#[test]
fn careless_flash_writes_are_faults() {
    let cases: [(&[&[u8]], &str); 4] = [
        (&[&[0x20, 0, 0, 0]], "without write enable"),
        (&[&[0x06], &[0x02, 0, 0, 0, 0x1F]], "not erased"),
        (
            &[&[0x06], &[0x02, 0, 0, 0xFF, 0, 0]],
            "past the end of its page",
        ),
        (
            &[&[0x06], &[0x20, 0, 0, 0], &[0x03, 0, 0, 0, 0]],
            "while it is busy",
        ),
    ];
    for (commands, words) in cases {
        let flash = flash_after(|flash| flash.set_busy_polls(1), commands);
        assert!(
            matches!(flash.faults().messages(), [message] if message.contains(words)),
            "{flash:?}"
        );
    }
}

#[test]
fn a_power_cut_leaves_half_an_erase_and_a_deaf_chip() {
    let commands: [&[u8]; 6] = [
        &[0x06],
        &[0x02, 0, 0x20, 0, 1],
        &[0x06],
        &[0x20, 0, 0, 0],
        &[0x06],
        &[0x02, 0, 0, 0, 2],
    ];
    let mut flash = flash_after(|flash| flash.cut_power_after(1), &commands);
    let bytes = flash.contents();
    assert_eq!(
        [bytes[0], bytes[2047], bytes[2048], bytes[0x2000]],
        [0xFF, 0xFF, 0x0F, 1]
    );
    assert!(!flash.is_powered());
    assert_eq!(flash.take_changes(), [0x2000..0x2001, 0..0x1000]);
}

#[test]
fn a_failing_flash_keeps_its_contents() {
    let flash = flash_after(
        |flash| flash.set_failing(true),
        &[&[0x06], &[0x20, 0, 0, 0]],
    );
    assert_eq!((flash.contents(), flash.writes()), (vec![0x0F; 4096], 1));
}

#[test]
fn what_the_datasheets_do_not_promise_is_a_fault() {
    let plls_758x = "05=C2 06=14 07=42 08=1E 09=42 0A=1E 00=80";
    for (part, writes, words) in [
        (Part::Lt7689, "6C=08 67=80", "outside the active window"),
        (Part::Lt7689, "7D=08 76=80", "outside the active window"),
        (
            Part::Lt7689,
            "6C=07 6E=07 77=03 79=02 76=B0",
            "corner radius",
        ),
        (
            Part::Lt7689,
            "03=04 04=41 04=42",
            "without a look at its FIFO",
        ),
        (
            Part::Lt7586,
            &"04=00 ".repeat(65),
            "without a look at its FIFO",
        ),
        (Part::Lt7586, "B7=C2", "lacks"),
        (
            Part::Lt7586,
            &format!("{plls_758x} E4=01"),
            "PLLs are steady",
        ),
        (
            Part::Lt7586,
            &plls_758x.replace("06=14", "06=09"),
            "12.5 MHz",
        ),
        (Part::Lt7689, "08=64 0A=64 00=80 E3=07 E4=01", "too seldom"),
    ] {
        let mut controller = started(part);
        set(&mut controller, writes);
        assert!(
            only_fault(&controller).contains(words),
            "{writes}: {:?}",
            controller.faults()
        );
    }

    let mut controller = started(Part::Lt7689);
    controller
        .play(format!("00 04 C0{}", " FF".repeat(66)))
        .unwrap();
    assert!(only_fault(&controller).contains("were read"));

    let mut i2c = Shared::new(Controller::new(Part::Lt7583).with_wiring(Wiring::I2c(0)));
    embedded_hal::i2c::I2c::read(&mut i2c, 1, &mut [0; 2]).unwrap();
    assert!(only_fault(&i2c.lock()).contains("strapped"));

    let mut parallel = Controller::new(Part::Lt7586).with_wiring(Wiring::I8080 { wide: false });
    parallel.set_line(Line::Select, false);
    for ns in [0, 51, 101] {
        parallel.set_time(Duration::from_nanos(ns));
        parallel.set_line(Line::ReadOrEnable, false);
        parallel.set_line(Line::ReadOrEnable, true);
    }
    assert!(only_fault(&parallel).contains("came within 50ns"));
}

#[test]
fn with_a_clock_an_engine_is_busy_for_as_long_as_its_pixels_take() {
    let mut controller = started(Part::Lt7689);
    controller.set_time(Duration::from_millis(1));
    // A fill of 8 by 5 pixels, at 100 MHz.
    set(&mut controller, "AB=08 B1=08 B3=05 91=0C 90=10");
    let end = Duration::from_nanos(1_000_400);
    assert_eq!(
        (controller.busy_until(), controller.drawn_at()),
        (Some(end), end)
    );
    set(&mut controller, "D2=00");
    controller.set_time(end);
    set(&mut controller, "D2=00");
    assert!(only_fault(&controller).contains("busy"));
}

#[test]
fn with_a_clock_the_flash_is_busy_for_its_typical_times() {
    let mut flash = Shared::new(NorFlash::new(1 << 20));
    let mut now = Duration::ZERO;
    for (command, microseconds) in [
        (&[0x20, 0, 0, 0][..], 45_000),
        (&[0xD8, 0, 0, 0], 150_000),
        (&[0x02, 0, 0, 0, 0x5A], 700),
    ] {
        flash.lock().set_time(now);
        flash.write(&[0x06]).unwrap();
        flash.write(command).unwrap();
        for (step, busy) in [(microseconds - 1, 1), (1, 0)] {
            now += Duration::from_micros(step);
            flash.lock().set_time(now);
            let mut status = [0x05, 0];
            flash.transfer_in_place(&mut status).unwrap();
            assert_eq!(status[1] & 1, busy, "{command:02X?}");
        }
    }
    assert_eq!(flash.lock().work_time(), now);
}
