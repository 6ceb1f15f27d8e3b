use lt768::{Error, Limit, PowerOnDisplay};
use lt768_model::Line;

use super::*;

#[test]
fn the_chip_shows_the_picture_by_itself_and_the_host_can_then_take_over() {
    let mut buffer = [0; PowerOnDisplay::MAX_BYTES];
    let display = PowerOnDisplay::new(config(Depth::Bpp16), 0x1000);
    let mut flash = NorFlash::with_image(display.program(Chip::Lt7680A, &mut buffer).unwrap());
    flash.poke(0x1000, &pixels("RG").repeat(64 * 48 / 2));
    let model = Shared::new(
        controller(Chip::Lt7680A)
            .with_flash(flash)
            .with_power_on_display(),
    );

    model.lock().reset();
    let picture = model.lock().picture();
    assert_eq!(
        [picture.pixel(0, 0), picture.pixel(63, 47)],
        [[255, 0, 0], [0, 255, 0]]
    );
    assert_eq!(model.lock().backlight(), 1.0);
    assert_eq!(model.lock().bus_bytes(), 0);

    let mut b = Fixture::on(
        bus::Spi::new(model.clone()),
        model,
        Chip::Lt7680A,
        &display.config,
    );
    b.lcd
        .reset(&mut b.model.pin(Line::Reset), &mut NoDelay)
        .unwrap();
    b.lcd.init(&display.config, &mut NoDelay).unwrap();
    b.lcd.fill(b.at(0, 0), Size::new(1, 1), BLUE).unwrap();
    b.lcd.set_display(true).unwrap();
    assert_eq!(b.sketch(3, 1), "BGR");
}

#[test]
fn a_program_that_cannot_be_made_is_refused() {
    let refusal = |chip, picture, room| {
        let display = PowerOnDisplay::new(config(Depth::Bpp16), picture);
        display.program(chip, &mut vec![0; room]).unwrap_err()
    };
    assert_eq!(refusal(Chip::Lt7680A, 0x1000, 100), Error::Length);
    assert_eq!(refusal(Chip::Lt7680A, 1 << 24, 512), Error::OutOfRange);
    assert_eq!(refusal(Chip::Lt7381, 0x1000, 512), Limit::FlashPort.into());
}
