use std::{fs::File, path::Path, thread::sleep};

use super::*;

fn open(link: &Path) -> File {
    let flags = rustix::fs::OFlags::RDWR | rustix::fs::OFlags::NOCTTY;
    rustix::fs::open(link, flags, rustix::fs::Mode::empty())
        .unwrap()
        .into()
}

#[test]
fn programs_come_and_go_and_every_byte_passes_unchanged() {
    let folder = project();
    let link = folder.path().join("tty");
    let emulator = start(&folder, |options| options.pty_link = Some(link.clone()));
    // `BA level` is answered with its level, and these mean something to a terminal that is not raw.
    for level in [0x03, 0x04, 0x0A, 0x0D, 0x11, 0x13, 0x7F, 0xFF] {
        let frame = |body: &[u8]| {
            let mut frame = Vec::new();
            uarttft_protocol::command::write_frame(&[body], &mut |part| {
                frame.extend_from_slice(part)
            });
            frame
        };
        exchange(
            &mut open(&link),
            &frame(&[0xBA, level]),
            &frame(&[0xBA, level, 0]),
        );
    }
    drop(emulator);
    assert!(link.symlink_metadata().is_err(), "the link is left behind");
}

#[test]
fn what_one_program_left_unread_does_not_reach_the_next() {
    let folder = project();
    let emulator = start(&folder, |options| options.pty = true);
    let mut first = open(emulator.pty().unwrap());
    exchange(&mut first, &PICTURE_1.repeat(2), PICTURE_1_DONE);
    drop(first);
    // The emulator has to run once while the port is closed. Its one thread serves TCP too.
    drop(client(&emulator));
    sleep(Duration::from_millis(50));
    drop(client(&emulator));
    exchange(&mut open(emulator.pty().unwrap()), PING, READY);
}

#[test]
fn a_link_replaces_a_dead_one_but_never_a_file() {
    let folder = project();
    let link = folder.path().join("tty");
    std::os::unix::fs::symlink(folder.path().join("gone"), &link).unwrap();
    drop(start(&folder, |options| options.pty_link = Some(link)));

    let (mut options, file) = (Options::default(), folder.path().join("screen.toml"));
    options.pty_link = Some(file.clone());
    assert!(Emulator::start(Source::from_image(Vec::new()), options).is_err());
    assert_eq!(fs::read_to_string(file).unwrap(), PROJECT);
}
