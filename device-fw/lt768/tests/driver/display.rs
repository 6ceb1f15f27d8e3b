use lt768::{CursorSlot, Error, Orientation, Pip};

use super::*;

#[test]
fn the_main_window_flips_and_scrolls() {
    let mut b = Fixture::new();
    let wide = Surface::new(0x10_0000, 128, Depth::Bpp8);
    b.lcd
        .fill(wide.at(Point::new(9, 3)), Size::new(1, 1), GREEN)
        .unwrap();
    b.lcd.show(wide.at(Point::new(8, 2))).unwrap();
    assert_eq!(b.sketch(2, 2), ".. .G");
    b.lcd.show(wide.at(Point::new(8, 3))).unwrap();
    assert_eq!(b.sketch(2, 2), ".G ..");
    assert_eq!(
        b.lcd.show(wide.at(Point::new(9, 3))),
        Err(Error::Misaligned)
    );
}

#[test]
fn the_front_window_covers_the_back_one_and_each_keeps_its_own_settings() {
    let mut b = Fixture::new();
    let shallow = Surface::new(0x10_0000, 8, Depth::Bpp8).at(Point::ZERO);
    b.lcd.fill(b.spare(0, 0), Size::new(8, 4), RED).unwrap();
    b.lcd.fill(shallow, Size::new(8, 4), GREEN).unwrap();
    b.lcd
        .show_pip(Pip::Front, b.spare(0, 0), Size::new(4, 1), Point::new(4, 0))
        .unwrap();
    b.lcd
        .show_pip(Pip::Back, shallow, Size::new(8, 1), Point::new(4, 0))
        .unwrap();
    assert_eq!(b.sketch(13, 1), "....RRRRGGGG.");
    b.lcd.move_pip(Pip::Front, Point::ZERO).unwrap();
    assert_eq!(b.sketch(13, 1), "RRRRGGGGGGGG.");
    b.lcd.hide_pip(Pip::Back).unwrap();
    assert_eq!(b.sketch(13, 1), "RRRR.........");
}

#[test]
fn each_orientation_turns_written_pixels() {
    for (orientation, expected) in [
        (Orientation::Normal, "RG BW"),
        (Orientation::MirrorHorizontal, "GR WB"),
        (Orientation::Transpose, "RB GW"),
        (Orientation::RotateLeft, "GW RB"),
        (Orientation::RotateRight, "BR WG"),
        (Orientation::MirrorVertical, "BW RG"),
        (Orientation::Rotate180, "WB GR"),
    ] {
        let mut b = Fixture::new();
        let upwards = matches!(
            orientation,
            Orientation::MirrorVertical | Orientation::Rotate180
        );
        b.lcd.set_orientation(orientation).unwrap();
        b.lcd
            .write_area(
                b.at(0, if upwards { 46 } else { 0 }),
                Size::new(2, 2),
                &pixels("RG BW"),
            )
            .unwrap();
        assert_eq!(b.sketch(2, 2), expected, "{orientation:?}");
    }
}

#[test]
fn the_cursor_paints_shows_and_inverts() {
    let mut b = Fixture::new();
    b.lcd.fill(b.at(0, 0), SIZE, BLUE).unwrap();
    b.lcd
        .load_cursor(CursorSlot::C, &[0b00_01_10_11; 256])
        .unwrap();
    b.lcd.load_cursor(CursorSlot::A, &[0; 256]).unwrap();
    b.lcd.select_cursor(CursorSlot::C).unwrap();
    b.lcd.set_cursor_colors([RED, GREEN]).unwrap();
    b.lcd.move_cursor(Point::new(1, 1)).unwrap();
    b.lcd.set_cursor_visible(true).unwrap();
    assert_eq!(b.sketch(6, 2), "BBBBBB BRGBYR");
    b.lcd.set_cursor_visible(false).unwrap();
    assert_eq!(b.sketch(6, 2), "BBBBBB BBBBBB");
}

#[test]
fn the_colour_bar_and_a_display_that_is_off_hide_the_picture() {
    let mut b = Fixture::new();
    b.lcd.fill(b.at(0, 0), SIZE, RED).unwrap();
    b.lcd.set_color_bar(true).unwrap();
    assert!(
        "RGBW"
            .chars()
            .all(|letter| b.sketch(1, 48).contains(letter))
    );
    b.lcd.set_color_bar(false).unwrap();
    assert_eq!(b.sketch(1, 1), "R");
    b.lcd.set_display(false).unwrap();
    assert_eq!(b.sketch(1, 1), ".");
}
