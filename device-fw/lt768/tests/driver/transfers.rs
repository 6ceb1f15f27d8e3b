use lt768::{Blend, Error, Ink, Limit, PatternSize, Rop, Source};

use super::*;

const FOUR: Size = Size::new(4, 1);

/// Runs `operation` with the same four pixels from memory and from the host, over a blue row.
fn from_each_source(letters: &str, operation: impl Fn(&mut Fixture, Source<'_>)) -> String {
    let [from_memory, from_host] = [false, true].map(|host| {
        let (mut b, data) = (Fixture::new(), pixels(letters));
        b.lcd.fill(b.at(0, 0), FOUR, BLUE).unwrap();
        b.lcd.write_area(b.spare(5, 7), FOUR, &data).unwrap();
        let source = if host {
            Source::Host(&data)
        } else {
            b.spare(5, 7).into()
        };
        operation(&mut b, source);
        b.sketch(5, 1)
    });
    assert_eq!(from_memory, from_host);
    from_memory
}

#[test]
fn a_copy_moves_just_its_area() {
    assert_eq!(
        from_each_source("RG.W", |b, from| b
            .lcd
            .copy(from, b.at(0, 0), FOUR)
            .unwrap()),
        "RG.W."
    );
}

#[test]
fn a_keyed_copy_leaves_out_the_key() {
    assert_eq!(
        from_each_source("RGGW", |b, from| b
            .lcd
            .copy_keyed(from, b.at(0, 0), FOUR, GREEN)
            .unwrap()),
        "RBBW."
    );
}

#[test]
fn raster_operations_are_bitwise() {
    let (first, second) = (Rop::FIRST, Rop::SECOND);
    for (rop, expected) in [
        (first ^ second, "M.BY."),
        (first & second, ".B.B."),
        (first | !second, "YWYW."),
        (!first, "CYW.."),
    ] {
        let combine = |b: &mut Fixture, from: Source<'_>| {
            b.lcd
                .combine(from, b.at(0, 0), b.at(0, 0), FOUR, rop)
                .unwrap()
        };
        assert_eq!(from_each_source("RB.W", combine), expected);
    }
}

#[test]
fn opacity_is_that_of_the_front_picture() {
    for (opacity, expected) in [(0, "RG.W."), (16, "?????"), (32, "BBBB."), (255, "BBBB.")] {
        let blend = |b: &mut Fixture, back: Source<'_>| {
            b.lcd
                .blend(back, b.at(0, 0), b.at(0, 0), FOUR, Blend::Opacity(opacity))
                .unwrap()
        };
        assert_eq!(from_each_source("RG.W", blend)[..4], expected[..4]);
    }
}

#[test]
fn each_argb_pixel_has_its_own_alpha() {
    let mut b = Fixture::new();
    b.lcd.fill(b.at(0, 0), FOUR, BLUE).unwrap();
    b.lcd
        .write_area(
            b.spare(0, 0),
            FOUR,
            &[0x00, 0x0F, 0x00, 0xFF, 0xF0, 0xF0, 0x00, 0x80],
        )
        .unwrap();
    b.lcd
        .blend(b.at(0, 0), b.spare(0, 0), b.at(0, 0), FOUR, Blend::Argb4444)
        .unwrap();
    assert_eq!(b.sketch(3, 1), "BRG");
    assert_eq!(b.picture().pixel(3, 0), [0, 0, 0x7B]);
}

#[test]
fn indexed_pixels_take_their_colour_from_the_palette() {
    let mut b = Fixture::new();
    let mut palette = [RED; 64];
    palette[63] = GREEN;
    let indices = Surface::new(0x10_0000, 4, Depth::Bpp8).at(Point::ZERO);
    b.lcd.set_palette(&palette).unwrap();
    b.lcd
        .write_area(indices, FOUR, &[0xC0, 0xFF, 0x3F, 0xC1])
        .unwrap();
    b.lcd
        .blend(b.at(0, 0), indices, b.at(0, 0), FOUR, Blend::Indexed)
        .unwrap();
    assert_eq!(b.sketch(4, 1), "RG.R");
}

#[test]
fn a_pattern_repeats_across_the_area() {
    let mut b = Fixture::new();
    b.lcd
        .write_area(b.spare(0, 0), Size::new(2, 1), &pixels("RG"))
        .unwrap();
    b.lcd
        .copy(
            Source::Pattern(b.spare(0, 0), PatternSize::Px8),
            b.at(0, 0),
            Size::new(18, 9),
        )
        .unwrap();
    assert!(
        b.sketch(19, 9)
            .ends_with("................... RG......RG......RG.")
    );
    b.lcd.fill(b.at(0, 0), SIZE, BLUE).unwrap();
    b.lcd
        .copy_keyed(
            Source::Pattern(b.spare(0, 0), PatternSize::Px16),
            b.at(0, 0),
            Size::new(18, 1),
            Color::BLACK,
        )
        .unwrap();
    assert_eq!(b.sketch(19, 1), "RGBBBBBBBBBBBBBBRGB");
}

#[test]
fn expansion_starts_each_row_at_the_top_bit_of_a_new_byte() {
    let bits = [0b1010_0000, 0b1000_0000, 0b0100_0001, 0b0100_0000];
    let stored = Surface::new(0x10_0000, 4, Depth::Bpp8).at(Point::new(1, 1));
    for source in [Source::Host(&bits), stored.into()] {
        let mut b = Fixture::new();
        b.lcd.write_area(stored, Size::new(2, 2), &bits).unwrap();
        b.lcd
            .expand(source, b.at(0, 0), Size::new(10, 2), Ink::opaque(RED, BLUE))
            .unwrap();
        assert_eq!(b.sketch(11, 2), "RBRBBBBBRB. BRBBBBBRBR.");
        b.lcd
            .expand(
                source,
                b.at(1, 0),
                Size::new(10, 2),
                Ink::transparent(GREEN),
            )
            .unwrap();
        assert_eq!(b.sketch(11, 2), "RGRGBBBBRG. BRGBBBBRGRG");
    }
}

#[test]
fn a_copy_converts_between_depths() {
    let mut b = Fixture::new();
    let deep = Surface::new(0x10_0000, 4, Depth::Bpp24).at(Point::ZERO);
    b.lcd
        .write_area(deep, Size::new(2, 1), &[255, 0, 0, 0, 255, 255])
        .unwrap();
    b.lcd.copy(deep, b.at(0, 0), Size::new(2, 1)).unwrap();
    assert_eq!(b.sketch(3, 1), "BY.");
}

#[test]
fn a_transfer_that_cannot_be_done_is_refused_before_it_starts() {
    let mut b = Fixture::new();
    assert_eq!(
        b.lcd.copy(Source::Host(&[0; 7]), b.at(0, 0), FOUR),
        Err(Error::Length)
    );
    assert_eq!(
        b.lcd.write_area(b.at(0, 0), FOUR, &[0; 9]),
        Err(Error::Length)
    );
    assert_eq!(
        b.lcd
            .fill(b.at(u16::MAX, u16::MAX), Size::new(u16::MAX, u16::MAX), RED),
        Err(Error::OutOfRange)
    );
    assert_eq!(
        b.lcd
            .fill(Surface::new(2, 8, Depth::Bpp16).at(Point::ZERO), FOUR, RED),
        Err(Error::Misaligned)
    );
    let pattern = Source::Pattern(b.spare(0, 0), PatternSize::Px8);
    assert_eq!(
        b.lcd
            .expand(pattern, b.at(0, 0), FOUR, Ink::transparent(RED)),
        Err(Limit::Source.into())
    );
}
