use gif::DisposalMethod;
use image::{GrayImage, ImageBuffer, ImageFormat, Rgb, RgbImage};

use crate::*;

const ONE: &str = "[[picture]]\nfile = \"a.png\"\n";
const RED: [u8; 4] = [255, 0, 0, 255];
const BLACK: [u8; 4] = [0, 0, 0, 255];
const CLEAR: [u8; 4] = [9, 9, 9, 0];

/// The flag and the pixels of a project's one picture.
fn stored(keys: &str, file: &[u8]) -> (u8, Vec<u16>) {
    let image = packed(&format!("{ONE}{keys}"), &[("a.png", file)]);
    (image.list(0x80)[3], image.pixels(0))
}

fn svg(content: &str) -> Vec<u8> {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="2" height="1">{content}</svg>"#)
        .into_bytes()
}

/// Frames of a 3 x 1 GIF: where each starts, its colours (0 clear, 1 red, 2 green, 3 blue), disposal and delay.
fn film(frames: &[(u16, &[u8], DisposalMethod, u16)]) -> Vec<u8> {
    let mut encoder = gif::Encoder::new(
        Vec::new(),
        3,
        1,
        &[0, 0, 0, 255, 0, 0, 0, 255, 0, 0, 0, 255],
    )
    .unwrap();
    for &(left, colours, dispose, delay) in frames {
        let frame = gif::Frame::from_indexed_pixels(colours.len() as u16, 1, colours, Some(0));
        encoder
            .write_frame(&gif::Frame {
                left,
                dispose,
                delay,
                ..frame
            })
            .unwrap();
    }
    encoder.into_inner().unwrap()
}

#[test]
fn formats_are_told_by_content_and_give_the_same_pixels() {
    let rgb = RgbImage::from_raw(2, 1, vec![255, 0, 0, 0, 0, 255]).unwrap();
    let deep =
        ImageBuffer::<Rgb<u16>, _>::from_raw(2, 1, vec![0xFFFF, 0, 0, 0, 0, 0xFFFF]).unwrap();
    let files = [
        encoded(rgb.clone(), ImageFormat::Png),
        encoded(rgb.clone(), ImageFormat::Bmp),
        encoded(DynamicImage::from(rgb).to_rgba8(), ImageFormat::Gif),
        encoded(deep, ImageFormat::Png),
        svg(r#"<path d="M0 0h1v1H0" fill="red"/><path d="M1 0h1v1H1" fill="blue"/>"#),
    ];
    for file in files {
        assert_eq!(stored("", &file), (0, vec![0xF800, 0x001F]));
    }
    let grey = GrayImage::from_raw(2, 1, vec![0x80, 0xFF]).unwrap();
    assert_eq!(
        stored("", &encoded(grey, ImageFormat::Png)),
        (0, vec![0x8410, 0xFFFF])
    );
}

#[test]
fn transparency_picks_the_storage_and_black_stays_black() {
    assert_eq!(stored("", &row(&[RED, BLACK])), (0, vec![0xF800, 0x0000]));
    assert_eq!(
        stored("", &row(&[RED, BLACK, CLEAR])),
        (1, vec![0xF800, 0x0020, 0x0000])
    );
    assert_eq!(
        stored("", &row(&[BLACK, [255, 0, 0, 136]])),
        (2, vec![0xF000, 0x8F00])
    );
}

#[test]
fn a_background_or_a_transparent_colour_changes_what_is_stored() {
    assert_eq!(
        stored("background = \"#00f\"", &row(&[CLEAR, [255, 0, 0, 128]])),
        (0, vec![0x001F, 0x800F])
    );
    assert_eq!(
        stored("transparent = \"#ff0000\"", &row(&[RED, BLACK])),
        (1, vec![0x0000, 0x0020])
    );

    let project = format!(
        "{ONE}name = \"page\"\nx = 4\n[[button]]\nfile = \"b.png\"\nbackground = \"page\"\nx = 5"
    );
    let image = packed(
        &project,
        &[
            ("a.png", &row(&[BLACK, RED, BLACK])),
            ("b.png", &row(&[CLEAR, CLEAR])),
        ],
    );
    assert_eq!(image.pixels(1), [0xF800, 0x0000]);
}

#[test]
fn cropping_comes_before_scaling() {
    assert_eq!(
        stored("crop = [1, 0, 1, 1]\nwidth = 2", &row(&[BLACK, RED])),
        (0, vec![0xF800; 4])
    );
}

#[test]
fn a_cropped_svg_stays_sharp_when_it_is_enlarged() {
    let file = svg(r#"<path d="M0 0h1.5v1H0" fill="red"/><path d="M1.5 0h1v1H1.5" fill="blue"/>"#);
    assert_eq!(
        stored("crop = [1, 0, 1, 1]\nwidth = 4", &file).1,
        [0xF800, 0xF800, 0x001F, 0x001F].repeat(4)
    );
    assert_says(
        refusal(&format!("{ONE}crop = [1, 0, 2, 1]"), &[("a.png", &file)]),
        &["its 2x1 pixels"],
    );
}

#[test]
fn the_transparent_colour_of_a_scaled_svg_leaves_no_fringe() {
    let file = svg(r##"<path d="M0 0h1v1H0" fill="#f0f"/><path d="M1 0h1v1H1" fill="lime"/>"##);
    let (_, pixels) = stored("transparent = \"#f0f\"\nwidth = 5", &file);
    assert!(
        pixels.iter().all(|pixel| pixel & 0x0F0F == 0),
        "{pixels:04X?}"
    );
}

#[test]
fn dithering_is_off_unless_asked_for_and_keeps_the_average() {
    let between = plain(8, 8, [4, 255, 0, 255]);
    assert_eq!(stored("", &between).1, [0x07E0; 64]);
    let dithered = stored("dither = true", &between).1;
    assert_eq!(
        [0x07E0, 0x0FE0].map(|level| dithered.iter().filter(|&&pixel| pixel == level).count()),
        [32, 32]
    );
}

fn halves_as_jpeg() -> Vec<u8> {
    encoded(
        RgbImage::from_fn(32, 16, |x, _| Rgb([if x < 16 { 255 } else { 0 }; 3])),
        ImageFormat::Jpeg,
    )
}

#[test]
fn a_jpeg_is_turned_as_its_exif_data_says() {
    let clockwise =
        b"\xFF\xE1\0\x22Exif\0\0MM\0\x2A\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x06\0\0\0\0\0\0";
    let jpeg = halves_as_jpeg();
    let image = packed(
        ONE,
        &[("a.png", &[&jpeg[..2], clockwise, &jpeg[2..]].concat())],
    );
    let pixels = image.pixels(0);
    assert_eq!(
        (image.size(0), pixels[15], pixels[16 * 31]),
        ((16, 32), 0xFFFF, 0x0000)
    );
}

#[test]
fn a_baseline_jpeg_is_stored_as_it_is_and_a_cut_one_is_refused() {
    let (plain, comment) = (
        halves_as_jpeg(),
        [&b"\xFF\xFE\x80\x02"[..], &[b'x'; 0x8000]].concat(),
    );
    let jpeg = [&plain[..2], &comment, &plain[2..]].concat();
    let image = packed(&format!("{ONE}storage = \"jpeg\""), &[("a.png", &jpeg)]);
    assert_eq!(
        (
            image.list(0x80)[3],
            &image.0[image.address(0)..][..jpeg.len()]
        ),
        (3, &jpeg[..])
    );
    assert!(
        uarttft_pack::unpack(&image.0).unwrap().files[1]
            == ("pictures/p0.jpg".to_owned(), jpeg.clone())
    );
    assert_says(
        refusal(ONE, &[("a.png", &jpeg[..jpeg.len() - 9])]),
        &["`a.png`", "cut off"],
    );
}

#[test]
fn a_jpeg_whose_components_are_rgb_is_encoded_again() {
    let (jpeg, adobe) = (halves_as_jpeg(), b"\xFF\xEE\0\x0EAdobe\0\x64\0\0\0\0\0");
    let rgb = [&jpeg[..2], adobe, &jpeg[2..]].concat();
    let image = packed(&format!("{ONE}storage = \"jpeg\""), &[("a.png", &rgb)]);
    assert!(image.0[image.address(0)..].starts_with(b"\xFF\xD8\xFF\xE0"));
}

#[test]
fn a_dial_cut_from_the_background_ends_at_the_panels_edge() {
    let image = packed(
        "[[needle]]\nx = 400\ny = 460\nlength = 200\ndial = { background = \"#000\" }",
        &[],
    );
    assert_eq!(image.size(0), (405, 222));
}

#[test]
fn gif_frames_are_composed_for_each_disposal_mode() {
    let file = film(&[
        (0, &[1, 1, 1], DisposalMethod::Keep, 10),
        (0, &[2, 0], DisposalMethod::Previous, 10),
        (1, &[3], DisposalMethod::Background, 10),
        (2, &[2], DisposalMethod::Any, 10),
    ]);
    let image = packed(
        "[[gif]]\nfile = \"a.gif\"\nbackground = \"#fff\"",
        &[("a.gif", &file)],
    );
    let (red, green, blue, white) = (0xF800, 0x07E0, 0x001F, 0xFFFF);
    let expected = [
        [red, red, red],
        [green, red, red],
        [red, blue, red],
        [red, white, green],
    ];
    assert_eq!([0, 1, 2, 3].map(|frame| image.pixels(frame)), expected);
}

#[test]
fn a_gif_keeps_its_timing_without_storing_a_frame_twice() {
    let file = film(&[
        (0, &[1, 1, 1], DisposalMethod::Keep, 5),
        (0, &[2, 2, 2], DisposalMethod::Keep, 15),
    ]);
    let image = packed("[[gif]]\nfile = \"a.gif\"\nx = 7", &[("a.gif", &file)]);
    assert_eq!(image.list(0x88)[..10], [0, 5, 0, 7, 0, 0, 0, 0, 0, 3]);
    assert_eq!(
        [0, 1, 2, 3].map(|step| image.address(step)),
        [0x20000, 0x20006, 0x20006, 0x20006]
    );
}

#[test]
fn an_entry_that_cannot_be_see_through_warns() {
    let project = "[[blend]]\nfile = \"a.png\"";
    let warnings = try_pack(project, &[("a.png", &row(&[CLEAR]))], Options::default())
        .unwrap()
        .warnings;
    assert_says(warnings.concat(), &["screen.toml:5", "`a.png` is on black"]);
}

#[test]
fn an_element_of_an_svg_is_cut_to_its_bounds() {
    let sheet = svg(
        r#"<g transform="translate(40 7) scale(2)"><rect id="b" x="1" width="2" height="1" fill="lime"/></g>"#,
    );
    let image = packed("[[picture]]\nfile = \"s.svg#b\"", &[("s.svg", &sheet)]);
    assert_eq!((image.size(0), image.pixels(0)), ((4, 2), vec![0x07E0; 8]));
}

#[test]
fn svg_text_uses_the_projects_fonts_and_never_the_computers() {
    let draw = |family: &str, project: &str| {
        let text = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"><text y="16" font-size="18" font-family="{family}">Ag</text></svg>"#
        );
        packed(
            &format!("{ONE}{project}"),
            &[
                ("a.png", text.as_bytes()),
                ("f.ttf", dejavu::serif::regular()),
            ],
        )
        .pixels(0)
    };
    let built_in = draw("sans-serif", "");
    assert!(built_in.iter().any(|&pixel| pixel >> 12 == 15));
    assert_eq!(draw("DejaVu Serif", ""), built_in);
    assert_ne!(
        draw("DejaVu Serif", "[project]\nsvg_fonts = \"f.ttf\""),
        built_in
    );
    assert_says(
        refusal(ONE, &[("a.png", &svg("<text>中</text>"))]),
        &["'中' (U+4E2D)"],
    );
}

#[test]
fn identical_pictures_are_stored_once() {
    let bmp = encoded(
        RgbaImage::from_pixel(100, 100, RED.into()),
        ImageFormat::Bmp,
    );
    let project = "[[image]]\nfile = \"a.png\"\n[[image]]\nfile = \"b.bmp\"";
    let image = packed(
        project,
        &[("a.png", &plain(100, 100, RED)), ("b.bmp", &bmp)],
    );
    assert_eq!(
        (image.address(0), image.address(1), image.0.len()),
        (0x20000, 0x20000, 0x20000 + 20000)
    );
}

#[test]
fn repainting_an_icon_changes_under_three_per_cent_of_the_sectors() {
    let project = "[[picture]]\nfile = \"icon.png\"\n[[picture]]\nbackground = \"#123\"\n[[picture]]\nbackground = \"#456\"\nheight = 100\n[[text]]";
    let [before, again, after] = [RED, RED, [0, 9, 0, 99]]
        .map(|colour| packed(project, &[("icon.png", &plain(48, 48, colour))]).0);
    assert!(before == again);
    let changed = before
        .chunks(4096)
        .zip(after.chunks(4096))
        .filter(|(old, new)| old != new)
        .count();
    assert_eq!((before.len(), before.len() >> 20), (after.len(), 1));
    assert!(
        changed > 0 && changed * 100 < 3 * 256,
        "{changed} sectors of 256"
    );
}

#[test]
fn a_cursor_has_four_kinds_of_pixel() {
    let image = packed(
        "[[cursor]]\nfile = \"a.png\"",
        &[("a.png", &row(&[[250; 4], BLACK, CLEAR, [255, 0, 255, 255]]))],
    );
    assert_eq!(
        image.0[image.number(0x1780, 4)..][..2],
        [0b00_01_10_11, 0b10_10_10_10]
    );
    assert_eq!(image.number(0x1788, 4), 0xFFFF_FFFF);
}

#[test]
fn a_colour_gets_the_nearest_word_in_a_picture_and_in_a_shape_alike() {
    for (colour, shown) in [
        ("#f0f0f0", [239, 239, 239]),
        ("#0f1f2f", [16, 32, 49]),
        ("#f86107", [247, 97, 8]),
    ] {
        let mut screen = Screen::new(&packed(&format!(
            "[[picture]]\nbackground = '{colour}'\n[[filled-rectangle]]\nwidth = 9\nheight = 9\ncolour = '{colour}'"
        ), &[]).0);
        screen.run("filled-rectangle 0");
        assert!(
            screen.pixels().chunks(3).all(|pixel| pixel == shown),
            "{colour}"
        );
    }
}

#[test]
fn a_grey_gradient_stays_grey() {
    let ramp: Vec<_> = (0..=255).map(|level| [level, level, level, 255]).collect();
    let screen = Screen::new(&packed(ONE, &[("a.png", &row(&ramp))]).0);
    for (pixel, level) in screen.pixels().chunks(3).zip(0..=255_u8) {
        let (r, g, b) = (pixel[0], pixel[1], pixel[2]);
        // Six bits of green come within 2 of each level of five bits.
        assert!(
            r == b && r.abs_diff(g) <= 2 && r.abs_diff(level) <= 4,
            "{level}: {pixel:?}"
        );
    }
}
