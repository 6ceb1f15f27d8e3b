//! What a screen makes of an image that is missing, cut short or half replaced.

use uarttft_emulator::Machine;

use crate::support::{
    BLUE, IMAGE, PROJECT, RED, ask, bodies, exchange, frame, long_frame, pack, started, wait,
};

const NO_IMAGE: [u8; 3] = [0x9A, 0, 5];

fn write(machine: &mut Machine, address: usize, data: &[u8]) -> [u8; 2] {
    let replies = exchange(
        machine,
        &long_frame(&[&[0x64], &(address as u32).to_be_bytes(), data]),
    );
    *replies.last().unwrap().last_chunk().unwrap()
}

fn upload(machine: &mut Machine, image: &[u8], pieces: impl Fn(usize) -> bool) {
    for (index, piece) in image
        .chunks(2048)
        .enumerate()
        .filter(|(index, _)| pieces(*index))
    {
        assert_eq!(write(machine, index * 2048, piece), *b"OK");
    }
}

fn restart(machine: &mut Machine) -> Vec<u8> {
    machine.power_cycle();
    bodies(&machine.take_output()).pop().unwrap()
}

fn says_something(machine: &Machine) -> bool {
    machine
        .picture()
        .rgb()
        .as_chunks()
        .0
        .iter()
        .filter(|&&pixel| pixel == [255; 3])
        .count()
        > 100
}

#[test]
fn without_a_whole_image_the_panel_says_so_and_the_screen_answers() {
    let (mut flipped, mut later) = (IMAGE.clone(), IMAGE.clone());
    flipped[0x1801] ^= 1;
    later[0x434] += 1;
    for image in [
        &[][..],
        &[0; 8192],
        &IMAGE[..IMAGE.len() - 1],
        &IMAGE[..IMAGE.len() / 2],
        &flipped,
        &later,
    ] {
        let mut machine = Machine::new(image);
        assert_eq!(bodies(&machine.take_output()), [NO_IMAGE]);
        assert!(says_something(&machine));
        assert_eq!(ask(&mut machine, &[0xBE]), [[0xBE, 0, 0x5A]]);
        assert_eq!(ask(&mut machine, &[0x80, 0]), [[0x80, 0, 5]]);
        assert_eq!(machine.faults().1, [""; 0]);
    }
}

#[test]
fn an_image_with_one_old_sector_among_its_pictures_does_not_run() {
    let repainted = pack(&PROJECT.replace("#0000ff", "#ff0000"));
    let mut machine = started();
    upload(&mut machine, &repainted, |piece| piece / 2 != 0x21);
    assert_eq!(restart(&mut machine), NO_IMAGE);
    upload(&mut machine, &repainted, |piece| piece / 2 == 0x21);
    assert_eq!(restart(&mut machine), [0x9A, 0, 0]);
    assert_eq!(
        (machine.picture().pixel(300, 10), machine.faults().1),
        (RED, vec![])
    );
}

#[test]
fn a_failed_upload_keeps_the_old_speed_and_a_whole_one_takes_the_new() {
    let at = |rate: u32| {
        let repainted = PROJECT.replace("#0000ff", &format!("#{rate:06x}"));
        pack(&format!("{repainted}\n[link]\nbaud = {rate}"))
    };
    let mut machine = Machine::new(&at(460_800));
    assert_eq!(write(&mut machine, 0, &[0xFF; 4]), *b"OK");
    assert_eq!(
        (restart(&mut machine), machine.baud_rate()),
        (NO_IMAGE.into(), 460_800)
    );
    upload(&mut machine, &at(9600), |piece| piece < 2);
    assert_eq!(
        (restart(&mut machine), machine.baud_rate()),
        (NO_IMAGE.into(), 460_800)
    );
    upload(&mut machine, &at(9600), |_| true);
    assert_eq!(
        (restart(&mut machine), machine.baud_rate()),
        (vec![0x9A, 0, 0], 9600)
    );
}

#[test]
fn a_write_that_did_not_happen_is_not_called_good() {
    let mut machine = started();
    assert_eq!(write(&mut machine, 0x10_0000, &[0x0F; 8]), *b"OK");
    assert_eq!(
        write(&mut machine, 0x10_0004, &[0xF0]),
        *b"NG",
        "needs an erase"
    );
    assert_eq!(
        write(&mut machine, 0xFF_E000, &[0]),
        *b"NG",
        "holds the settings"
    );
    machine.with_flash(|flash| flash.set_failing(true));
    assert_eq!(write(&mut machine, 0x10_1000, &[0]), *b"NG", "worn out");
    assert_eq!(
        (machine.picture().pixel(0, 0), machine.faults().1),
        (BLUE, vec![])
    );
}

#[test]
fn a_stock_image_runs_whatever_its_porches_are() {
    let mut image = IMAGE.clone();
    image[0x430] = 0xFF;
    image[0x416..0x418].copy_from_slice(&354_u16.to_be_bytes());
    assert_eq!(Machine::new(&image).picture().pixel(0, 0), BLUE);
}

#[test]
fn an_image_that_changes_the_framing_does_not_lock_the_loader_out() {
    for (link, request, reply) in [
        (
            "header = '12 34'",
            &b"\x12\x34\x07\x10\x70\x00\x00\x02\x7E\xC2"[..],
            &b"\x12\x34\x04\x10\xFF\x4C\x30"[..],
        ),
        (
            "crc = false",
            b"\x5A\xA5\x05\x03\x01\x00\x00\x01",
            b"\x5A\xA5\x07\x03\x01\x00\x00\x01\x12\x34",
        ),
    ] {
        let mut machine = Machine::new(&pack(&format!("{PROJECT}\n[link]\n{link}")));
        machine.take_output();
        let magic = exchange(&mut machine, &long_frame(&[b"\x65\0\0\x04\x30\0\x04"]));
        assert_eq!(magic, [&b"\x65\xFF"[..], b"\x65\0\0\x04\x30UTFT"]);
        assert_eq!(write(&mut machine, 0x10_0000, &[1; 2048]), *b"OK");

        wait(&mut machine, 2000);
        machine.feed(request);
        assert_eq!(machine.take_output(), reply, "{link}");
    }
}

#[test]
fn a_request_that_follows_a_cut_off_write_after_a_pause_is_answered() {
    let mut machine = started();
    machine.feed(&long_frame(&[&[0x64, 0, 0x10, 0, 0], &[0; 2048]])[..100]);
    wait(&mut machine, 25);
    machine.feed(&frame(&[0xBE]));
    assert_eq!(wait(&mut machine, 25), [[0xBE, 0, 0x5A]]);
}
