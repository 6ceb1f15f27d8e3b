use lt768::bus::{ControlPins, DataPort, Parallel};
use lt768::{Error, FontSize, Ink, Limit, Orientation, Paint, Shape, Source, TextStyle};
use lt768_model::{Line, Wiring};

use super::*;

pub(crate) struct Lines<const WIDE: bool>(pub(crate) Model);

impl<const WIDE: bool> DataPort for Lines<WIDE> {
    const WIDE: bool = WIDE;

    fn drive(&mut self, word: u16) {
        self.0
            .lock()
            .set_data_lines(Some(if WIDE { word } else { word & 0xFF }));
    }

    fn float(&mut self) {
        self.0.lock().set_data_lines(None);
    }

    fn sample(&mut self) -> u16 {
        self.0.lock().data_lines()
    }
}

pub(crate) fn control_pins(model: &Model) -> ControlPins<lt768_model::Pin> {
    ControlPins {
        select: model.pin(Line::Select),
        address: model.pin(Line::Address),
        read_or_enable: model.pin(Line::ReadOrEnable),
        write_or_direction: model.pin(Line::WriteOrDirection),
    }
}

/// Draws with every kind of data that the host sends, and reads some of it back.
fn scene<B: Bus>(depth: Depth, wiring: Wiring, bus: impl FnOnce(&Model) -> B) -> Picture {
    let model = Shared::new(controller(Chip::Lt7583).with_wiring(wiring));
    let mut b = Fixture::on(bus(&model), model, Chip::Lt7583, &config(depth));
    let ramp = |pixels: u32| {
        (0..pixels * depth.bytes())
            .map(|i| (i * 37) as u8)
            .collect::<Vec<_>>()
    };
    b.lcd.fill(b.at(0, 0), SIZE, BLUE).unwrap();
    b.lcd
        .draw(
            &Shape::Ellipse(Point::new(40, 30), Size::new(12, 9)),
            Paint::Fill,
            RED,
        )
        .unwrap();
    b.lcd
        .text(
            Point::new(2, 30),
            &TextStyle::new(FontSize::Px16, Ink::transparent(GREEN)),
            b"bus",
        )
        .unwrap();
    b.lcd
        .write_area(b.at(1, 1), Size::new(5, 3), &ramp(15))
        .unwrap();
    b.lcd.begin_write(b.at(9, 1), Size::new(6, 4)).unwrap();
    ramp(24)
        .chunks(5)
        .for_each(|piece| b.lcd.write_pixels(piece).unwrap());
    b.lcd
        .copy(Source::Host(&ramp(21)), b.at(20, 1), Size::new(7, 3))
        .unwrap();
    b.lcd
        .expand(
            Source::Host(&[0xA5, 0x80, 0x5A, 0x00]),
            b.at(30, 1),
            Size::new(9, 2),
            Ink::opaque(RED, GREEN),
        )
        .unwrap();

    let mut read = vec![0; ramp(24).len()];
    b.lcd
        .read_area(b.at(9, 1), Size::new(6, 4), &mut read)
        .unwrap();
    assert_eq!(read, ramp(24), "{wiring:?} {depth:?}");

    // Several times what the FIFOs hold, which the model demands a look at.
    let (large, mut read) = (Size::new(20, 10), ramp(200));
    b.lcd.write_area(b.spare(0, 0), large, &ramp(200)).unwrap();
    read.fill(0);
    b.lcd.read_area(b.spare(0, 0), large, &mut read).unwrap();
    assert_eq!(read, ramp(200), "{wiring:?} {depth:?}");

    b.lcd.set_orientation(Orientation::RotateRight).unwrap();
    b.lcd.begin_write(b.at(50, 1), Size::new(3, 2)).unwrap();
    ramp(6)
        .chunks(5)
        .for_each(|piece| b.lcd.write_pixels(piece).unwrap());
    b.lcd.set_orientation(Orientation::Normal).unwrap();
    let (sent, mut read) = (ramp(6), ramp(6));
    let sent: Vec<_> = sent.chunks(depth.bytes() as usize).collect();
    b.lcd
        .read_area(b.at(50, 1), Size::new(3, 2), &mut read)
        .unwrap();
    assert_eq!(
        read,
        [4, 2, 0, 5, 3, 1].map(|index| sent[index]).concat(),
        "{wiring:?} {depth:?}"
    );
    b.picture()
}

#[test]
fn one_scene_gives_the_same_pixels_over_every_bus_at_every_depth() {
    for depth in [Depth::Bpp8, Depth::Bpp16, Depth::Bpp24] {
        let expected = scene(depth, Wiring::Spi, |m| bus::Spi::new(m.clone()));
        assert_eq!(
            [expected.pixel(40, 30), expected.pixel(63, 0)],
            [[255, 0, 0], [0, 0, 255]]
        );
        let pictures = [
            scene(depth, Wiring::Spi, |m| {
                bus::ThreeWire::new(
                    m.pin(Line::Select),
                    m.pin(Line::Clock),
                    m.pin(Line::Data),
                    NoDelay,
                    1000,
                )
            }),
            scene(depth, Wiring::I2c(0x38), |m| bus::I2c::new(m.clone(), 0x38)),
            scene(depth, Wiring::I8080 { wide: false }, |m| {
                Parallel::i8080(Lines::<false>(m.clone()), control_pins(m), NoDelay)
            }),
            scene(depth, Wiring::I8080 { wide: true }, |m| {
                Parallel::i8080(Lines::<true>(m.clone()), control_pins(m), NoDelay)
            }),
            scene(depth, Wiring::M6800 { wide: false }, |m| {
                Parallel::m6800(Lines::<false>(m.clone()), control_pins(m), NoDelay)
            }),
            scene(depth, Wiring::M6800 { wide: true }, |m| {
                Parallel::m6800(Lines::<true>(m.clone()), control_pins(m), NoDelay)
            }),
        ];
        for (index, picture) in pictures.iter().enumerate() {
            assert_eq!(picture, &expected, "bus {index} at {depth:?}");
        }
    }
}

#[test]
fn a_bus_that_the_chip_lacks_is_refused() {
    let mut lcd = Lt768::new(
        bus::I2c::new(Shared::new(controller(Chip::Lt7580)), 0),
        Chip::Lt7580,
    );
    assert_eq!(
        lcd.init(&config(Depth::Bpp16), &mut NoDelay),
        Err(Error::Unsupported(Limit::HostBus))
    );
}

#[test]
fn a_wrong_i2c_address_is_a_bus_error() {
    let model = Shared::new(controller(Chip::Lt7381).with_wiring(Wiring::I2c(0x38)));
    let mut lcd = Lt768::new(bus::I2c::new(model, 0x39), Chip::Lt7381);
    assert_eq!(
        lcd.init(&config(Depth::Bpp16), &mut NoDelay),
        Err(Error::Bus)
    );
}

#[test]
fn i2c_reads_in_bursts_only_when_told_that_the_chip_is_strapped_for_them() {
    let bytes_to_read = |continuous: bool| {
        let chip = controller(Chip::Lt7583).with_wiring(Wiring::I2c(0));
        let model = Shared::new(if continuous {
            chip.with_i2c_continuous_reads()
        } else {
            chip
        });
        let bus = bus::I2c::new(model.clone(), 0);
        let bus = if continuous {
            bus.with_continuous_reads()
        } else {
            bus
        };
        let mut b = Fixture::on(bus, model, Chip::Lt7583, &config(Depth::Bpp16));
        b.lcd
            .read_area(b.at(0, 0), Size::new(8, 1), &mut [0; 16])
            .unwrap();
        b.model.lock().bus_bytes()
    };
    // Each transfer but the first saves its address byte.
    assert_eq!(bytes_to_read(false) - bytes_to_read(true), 15);
}
