use embedded_hal::spi::{Operation, SpiDevice};
use lt768::Error;
use lt768_model::Stuck;

use super::*;

pub(crate) fn read(port: &mut impl SpiDevice, address: u16, len: usize) -> Vec<u8> {
    let ([high, low], mut bytes) = (address.to_be_bytes(), vec![0; len]);
    port.transaction(&mut [
        Operation::Write(&[0x03, 0, high, low]),
        Operation::Read(&mut bytes),
    ])
    .unwrap();
    bytes
}

#[test]
fn the_flash_can_be_read_before_init() {
    let model = Shared::new(controller(Chip::Lt7680A).with_flash(NorFlash::with_image(b"panel")));
    let mut lcd = Lt768::new(bus::Spi::new(model.clone()), Chip::Lt7680A);
    assert_eq!(read(&mut lcd.flash_port(), 1, 4), b"anel");
    assert!(model.lock().faults().is_empty());
}

#[test]
fn a_programmed_page_reads_back_at_every_length() {
    let mut b = Fixture::new();
    let page: Vec<u8> = (0..=255).collect();
    let mut port = b.lcd.flash_port();
    port.write(&[0x06]).unwrap();
    port.transaction(&mut [Operation::Write(&[0x02, 0, 1, 0]), Operation::Write(&page)])
        .unwrap();
    for len in (0..50).chain([256]) {
        assert_eq!(read(&mut port, 0x100, len), page[..len]);
    }
}

#[test]
fn every_kind_of_operation_keeps_its_place_in_the_stream() {
    let mut b = Fixture::new();
    let ramp: Vec<u8> = (0..64).collect();
    b.model.lock().flash_mut().unwrap().poke(0, &ramp);
    let (mut short, mut long, mut both) = ([0; 2], [0; 3], [0; 2]);
    let mut operations = [
        Operation::Transfer(&mut short, &[0x03, 0, 0, 1]),
        Operation::Write(&[0; 20]),
        Operation::DelayNs(1),
        Operation::Transfer(&mut long, &[0]),
        Operation::TransferInPlace(&mut both),
    ];
    b.lcd.flash_port().transaction(&mut operations).unwrap();
    assert_eq!((long, both), ([21, 22, 23], [24, 25]));
}

#[test]
fn dma_crops_by_address_and_stride_also_above_16_mib() {
    let mut b = Fixture::new();
    b.model
        .lock()
        .flash_mut()
        .unwrap()
        .poke(0x100_0000, &pixels("WRG WBY WWW"));
    b.lcd.flash_port().write(&[0xB7]).unwrap();
    b.lcd.flash_setup_mut().four_byte_addresses = true;
    b.lcd
        .load(0x100_0002, 3, b.at(1, 0), Size::new(2, 2))
        .unwrap();
    assert_eq!(b.sketch(4, 3), ".RG. .BY. ....");
}

#[test]
fn the_flash_can_be_read_between_the_pieces_of_a_pixel() {
    let mut b = Fixture::new();
    b.model.lock().flash_mut().unwrap().poke(0, &pixels("RGB"));
    b.lcd.begin_write(b.at(0, 0), Size::new(3, 1)).unwrap();
    for address in [0, 3] {
        let piece = read(&mut b.lcd.flash_port(), address, 3);
        b.lcd.write_pixels(&piece).unwrap();
    }
    assert_eq!(b.sketch(4, 1), "RGB.");
}

#[test]
fn the_flash_port_of_a_dead_controller_gives_an_error_and_not_data() {
    for stuck in [Stuck::Low, Stuck::High] {
        let mut b = Fixture::new();
        b.model.lock().set_stuck(Some(stuck));
        assert_eq!(
            b.lcd.flash_port().transfer_in_place(&mut [0x9F, 0, 0, 0]),
            Err(Error::NotResponding)
        );
    }
}

#[test]
fn burst_reads_are_used_only_on_a_chip_that_has_shown_that_they_work() {
    let ramp: Vec<u8> = (0..50).collect();
    for single_reads in [false, true] {
        let mut b = Fixture::new();
        b.model.lock().set_single_reads(single_reads);
        b.model.lock().flash_mut().unwrap().poke(0, &ramp);
        assert_eq!(read(&mut b.lcd.flash_port(), 0, 50), ramp);
        b.lcd.tune_flash().unwrap();
        assert_eq!(b.lcd.flash_setup_mut().burst_reads, !single_reads);
        assert_eq!(read(&mut b.lcd.flash_port(), 0, 50), ramp);
    }
}

#[test]
fn an_empty_flash_socket_proves_nothing_about_burst_reads() {
    let model = Shared::new(controller(Chip::Lt7689));
    let mut b = Fixture::on(
        bus::Spi::new(model.clone()),
        model,
        Chip::Lt7689,
        &config(Depth::Bpp16),
    );
    b.lcd.tune_flash().unwrap();
    assert!(!b.lcd.flash_setup_mut().burst_reads);
}
