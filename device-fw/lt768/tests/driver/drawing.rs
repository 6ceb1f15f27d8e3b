use lt768::{Charset, Font, FontSize, Ink, Paint, Quadrant, Rect, Shape, TextStyle, Zoom};

use super::*;

fn drawn(shape: Shape, paint: Paint) -> String {
    let mut b = Fixture::new();
    b.lcd.draw(&shape, paint, RED).unwrap();
    b.sketch(5, 5)
}

const fn p(x: u16, y: u16) -> Point {
    Point::new(x, y)
}

#[test]
fn lines_and_polygons_include_their_corners() {
    assert_eq!(
        drawn(Shape::Line([p(3, 3), p(1, 1)]), Paint::Fill),
        "..... .R... ..R.. ...R. ....."
    );
    let triangle = Shape::Triangle([p(0, 0), p(4, 0), p(0, 4)]);
    assert_eq!(
        drawn(triangle, Paint::Fill),
        "RRRRR RRRR. RRR.. RR... R...."
    );
    assert_eq!(
        drawn(triangle, Paint::Outline),
        "RRRRR R..R. R.R.. RR... R...."
    );
    let diamond = Shape::Quadrilateral([p(2, 0), p(4, 2), p(2, 4), p(0, 2)]);
    assert_eq!(drawn(diamond, Paint::Fill), "..R.. .RRR. RRRRR .RRR. ..R..");
    assert_eq!(
        drawn(diamond, Paint::Outline),
        "..R.. .R.R. R...R .R.R. ..R.."
    );
    let house = Shape::Pentagon([p(2, 0), p(4, 2), p(4, 4), p(0, 4), p(0, 2)]);
    assert_eq!(drawn(house, Paint::Fill), "..R.. .RRR. RRRRR RRRRR RRRRR");
    assert_eq!(
        drawn(house, Paint::Outline),
        "..R.. .R.R. R...R R...R RRRRR"
    );
}

#[test]
fn a_rectangle_takes_its_corners_in_any_order_and_may_be_thin() {
    assert_eq!(
        drawn(Shape::Rectangle([p(3, 0), p(0, 2)]), Paint::Outline),
        "RRRR. R..R. RRRR. ..... ....."
    );
    assert_eq!(
        drawn(Shape::Rectangle([p(1, 3), p(1, 1)]), Paint::Fill),
        "..... .R... .R... .R... ....."
    );
}

#[test]
fn curves_reach_their_radii() {
    let (center, radii) = (p(2, 2), Size::new(2, 2));
    assert_eq!(
        drawn(Shape::Ellipse(center, radii), Paint::Outline),
        ".RRR. R...R R...R R...R .RRR."
    );
    assert_eq!(
        drawn(
            Shape::RoundedRectangle([p(0, 0), p(4, 4)], radii),
            Paint::Fill
        ),
        ".RRR. RRRRR RRRRR RRRRR .RRR."
    );
    assert_eq!(
        drawn(Shape::Arc(center, radii, Quadrant::TopRight), Paint::Fill),
        "..RR. ..RRR ..RRR ..... ....."
    );
    assert_eq!(
        drawn(
            Shape::Arc(center, radii, Quadrant::BottomLeft),
            Paint::Outline
        ),
        "..... ..... R.... R.... .RR.."
    );
}

#[test]
fn the_canvas_clips_and_outlasts_other_operations() {
    let mut b = Fixture::new();
    b.lcd
        .set_canvas(b.page, Rect::new(p(1, 1), Size::new(2, 1)))
        .unwrap();
    b.lcd
        .write_area(b.spare(9, 9), Size::new(1, 1), &pixels("W"))
        .unwrap();
    b.lcd.load(0, 4, b.spare(0, 0), Size::new(4, 4)).unwrap();
    b.lcd
        .draw(
            &Shape::Rectangle([p(0, 0), p(u16::MAX, u16::MAX)]),
            Paint::Fill,
            RED,
        )
        .unwrap();
    assert_eq!(b.sketch(4, 3), ".... .RR. ....");
}

#[test]
fn text_advances_by_its_zoomed_cell_and_wraps_at_the_window() {
    let mut b = Fixture::new();
    let mut style = TextStyle::new(FontSize::Px24, Ink::opaque(RED, BLUE));
    (style.zoom_x, style.letter_gap) = (Zoom::X2, 3);
    b.lcd.text(p(4, 0), &style, b"A  ").unwrap();
    assert_eq!(b.lcd.text_cursor(), Ok(p(27, 24)));
    let picture = b.picture();
    assert_eq!(
        [3, 4, 57, 58].map(|x| picture.pixel(x, 23)[2]),
        [0, 255, 255, 0]
    );
    assert!(b.sketch(28, 24).contains("RR"));
}

#[test]
fn the_character_sets_share_ascii_and_differ_above_it() {
    let glyph = |charset, code| {
        let mut b = Fixture::new();
        let mut style = TextStyle::new(FontSize::Px16, Ink::transparent(RED));
        style.font = Font::BuiltIn(charset);
        b.lcd.text(Point::ZERO, &style, &[code]).unwrap();
        b.sketch(8, 16)
    };
    let charsets = [
        Charset::Latin1,
        Charset::Latin2,
        Charset::Latin4,
        Charset::Cyrillic,
    ];
    assert!(
        charsets
            .iter()
            .all(|&charset| glyph(charset, b'R') == glyph(Charset::Latin1, b'R'))
    );
    let upper: std::collections::HashSet<_> = charsets
        .iter()
        .map(|&charset| glyph(charset, 0xF1))
        .collect();
    assert_eq!(upper.len(), 4);
}

#[test]
fn user_characters_come_from_the_ram_in_both_widths_and_directions() {
    let mut b = Fixture::new();
    let mut table = [0; 64];
    (table[16], table[17], table[33]) = (0b1100_0000, 0b1000_0000, 0b0000_0001);
    b.lcd.write_bytes(0x20_0000, &table).unwrap();
    let mut style = TextStyle::new(FontSize::Px16, Ink::transparent(RED));
    style.font = Font::User(0x20_0000);
    b.lcd
        .text(p(1, 0), &style, &[0x00, 0x01, 0x80, 0x01])
        .unwrap();
    assert_eq!(
        b.sketch(25, 2),
        ".RR.....................R .R......................."
    );
    style.transposed = true;
    b.lcd.text(p(0, 2), &style, &[0x80, 0x01]).unwrap();
    assert_eq!(b.picture().pixel(0, 17), [255, 0, 0]);
}

#[test]
fn the_text_cursor_has_the_size_asked_for() {
    let mut b = Fixture::new();
    b.lcd.move_text_cursor(p(5, 6)).unwrap();
    b.lcd.show_text_cursor(Size::new(2, 16), 30).unwrap();
    assert_eq!(b.model.lock().text_cursor(), Some([5, 6, 2, 16]));
    b.lcd.hide_text_cursor().unwrap();
    assert_eq!(b.model.lock().text_cursor(), None);
}

#[test]
fn a_shape_that_the_engine_may_not_have_looks_the_same_as_one_that_it_draws() {
    let (window, radii) = (Rect::new(p(12, 9), Size::new(30, 22)), Size::new(17, 11));
    let quadrants = [
        Quadrant::BottomLeft,
        Quadrant::TopLeft,
        Quadrant::TopRight,
        Quadrant::BottomRight,
    ];
    let mut seed = 1u32;
    let mut point = || {
        seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        p(
            (seed >> 8) as u16 % SIZE.width,
            (seed >> 20) as u16 % SIZE.height,
        )
    };
    let mut b = Fixture::new();
    for round in 0..40 {
        let (paint, quadrant) = (
            [Paint::Fill, Paint::Outline][round % 2],
            quadrants[round / 2 % 4],
        );
        for shape in [
            Shape::Line([point(), point()]),
            Shape::Triangle([point(), point(), point()]),
            Shape::Quadrilateral([point(), point(), point(), point()]),
            Shape::Pentagon([point(), point(), point(), point(), point()]),
            Shape::Rectangle([point(), point()]),
            Shape::RoundedRectangle([point(), point()], Size::new(5, 3)),
            Shape::Ellipse(point(), radii),
            Shape::Arc(point(), radii, quadrant),
        ] {
            // The second window leaves most points outside, and the model faults if the engine gets one.
            let [whole, clipped] = [SIZE.into(), window].map(|window| {
                b.lcd.fill(b.at(0, 0), SIZE, BLUE).unwrap();
                b.lcd.set_canvas(b.page, window).unwrap();
                b.lcd.draw(&shape, paint, RED).unwrap();
                b.picture()
            });
            for (x, y) in (0..64).flat_map(|x| (0..48).map(move |y| (x, y))) {
                let inside = (12..42).contains(&x) && (9..31).contains(&y);
                let expected = if inside {
                    whole.pixel(x, y)
                } else {
                    [0, 0, 255]
                };
                assert_eq!(
                    clipped.pixel(x, y),
                    expected,
                    "{shape:?} {paint:?} at {x}, {y}"
                );
            }
        }
    }
}
