use lt768_model::Stuck;
use uarttft_rig::{UsbError, UsbHost};

use super::*;

#[test]
fn usb_enumerates_as_a_serial_port_and_refuses_what_it_lacks() {
    let mut rig = booted("a000", red_screen(115_200));
    let mut host = UsbHost::enumerate(&mut rig).unwrap();
    // A device qualifier is only for high-speed devices.
    assert!(matches!(host.descriptor(6, 0, 10), Err(UsbError::Stall)));
    let device = host.descriptor(1, 0, 18).unwrap();
    assert_eq!(
        (device[4], device[7], &device[8..12]),
        (0x02, 64, &[0x09, 0x12, 0x01, 0x00][..])
    );
    let mut text = |index| -> Vec<u8> {
        let utf16 = host.descriptor(3, index, 255).unwrap();
        utf16.into_iter().skip(2).step_by(2).collect()
    };
    assert_eq!(text(device[15]), b"uarttft screen");
    assert_eq!(text(device[16]), b"UARTTFT");
    // Exactly one packet of a longer descriptor, and then all of it.
    assert_eq!(
        [64, 255].map(|len| host.descriptor(2, 0, len).unwrap().len()),
        [64, 67]
    );
    assert_eq!(rig.faults(), [""; 0]);
}

#[test]
fn a_reply_goes_to_the_port_that_asked_and_an_event_to_the_one_that_spoke_last() {
    let mut rig = booted("8000", suite_screen());
    let mut host = UsbHost::enumerate(&mut rig).unwrap();
    host.write(&frame(&[0xA0, 0x00])).unwrap();
    assert_eq!(host.read().unwrap(), frame(&[0xA0, 0x00, 0x00]));
    host.rig.set_finger(Some((50, 40)));
    assert_eq!(host.read().unwrap(), frame(&[0xA0, 0x00, 0x31]));
    assert_eq!(host.rig.output(), []);

    assert!(ask(host.rig, &[0xBE]).starts_with(&[0xAA, 0xBE]));
    host.rig.set_finger(None);
    assert_eq!(answer(host.rig), frame(&[0xA0, 0x00, 0x30]));
    assert_eq!(host.read().unwrap(), []);
}

#[test]
fn usb_holds_the_host_back_and_loses_nothing() {
    let mut rig = booted("a000", red_screen(115_200));
    let mut host = UsbHost::enumerate(&mut rig).unwrap();
    // Far more than the inbox holds arrives while the picture is drawn. The other pictures do not exist.
    let entries = || [0].into_iter().chain((1..=200).cycle().take(399));
    let requests = entries().flat_map(|entry| frame(&[0x80, entry]));
    let replies = entries().flat_map(|entry| frame(&[0x80, entry, u8::from(entry > 0)]));
    host.write(&requests.collect::<Vec<_>>()).unwrap();
    assert_eq!(host.read().unwrap(), replies.collect::<Vec<_>>());
}

#[test]
fn a_program_does_not_get_the_replies_that_the_last_one_left_unread() {
    let mut rig = booted("a000", red_screen(115_200));
    let mut host = UsbHost::enumerate(&mut rig).unwrap();
    for raises_dtr in [true, false] {
        host.write(&frame(&[0xBF]).repeat(3)).unwrap();
        host.rig.run(Duration::from_millis(20)).unwrap();
        host.set_open(false).unwrap();
        host.rig.run(Duration::from_millis(50)).unwrap();
        host.set_open(raises_dtr).unwrap();
        host.write(&frame(&[0x80, 0x00])).unwrap();
        assert_eq!(host.read().unwrap(), frame(&[0x80, 0x00, 0x00]));
    }
}

#[test]
fn a_host_that_never_reads_does_not_stop_the_screen() {
    let mut rig = booted("a000", red_screen(115_200));
    let mut host = UsbHost::enumerate(&mut rig).unwrap();
    host.write(&frame(&[0xBF]).repeat(120)).unwrap();
    host.rig.run(Duration::from_millis(200)).unwrap();
    assert_eq!(ask(&mut rig, &[0x80, 0x00]), frame(&[0x80, 0x00, 0x00]));
}

#[test]
fn the_bootloader_can_be_entered_over_usb_with_a_dead_controller() {
    let mut rig = Rig::new(&code("a000"), Setup::default()).unwrap();
    rig.controller().set_stuck(Some(Stuck::High));
    answer(&mut rig);
    UsbHost::enumerate(&mut rig)
        .unwrap()
        .write(&BOOTLOADER_REQUEST)
        .unwrap();
    assert!(
        rig.run_until(Duration::from_secs(1), Rig::in_bootloader)
            .unwrap()
    );
}

#[test]
fn a_usb_core_that_does_not_respond_leaves_the_uart_working() {
    let mut setup = red_screen(115_200);
    setup.dead_usb = true;
    let mut rig = booted("8000", setup);
    assert_eq!(ask(&mut rig, &[0x80, 0x00]), frame(&[0x80, 0x00, 0x00]));
}
