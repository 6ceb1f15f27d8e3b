//! The files that cameras, recorders and design tools give.

use std::io::Write;

use image::{GrayImage, RgbImage};

use crate::*;

macro_rules! file {
    ($name:literal) => {
        ($name, &include_bytes!(concat!("../files/", $name))[..])
    };
}

#[test]
fn webp_tiff_and_ico_give_their_pixels_alone_and_inside_an_svg() {
    let art = RgbaImage::from_raw(2, 1, vec![255, 0, 0, 255, 0, 0, 255, 255]).unwrap();
    let svg = br#"<svg xmlns="http://www.w3.org/2000/svg" width="2" height="1"><image href="a" width="2" height="1"/></svg>"#;
    for format in [
        ImageFormat::WebP,
        ImageFormat::Tiff,
        ImageFormat::Ico,
        ImageFormat::Bmp,
    ] {
        let files: Files = &[("a", &encoded(art.clone(), format)), ("b", svg)];
        for name in ["a", "b"] {
            let image = packed(&format!("[[image]]\nfile = '{name}'"), files);
            assert_eq!(image.pixels(0), [0xF800, 0x001F], "{format:?} {name}");
        }
    }
}

#[test]
fn a_zipped_svg_is_read() {
    let mut svgz = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    svgz.write_all(br#"<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"><rect width="1" height="1" fill="red"/></svg>"#).unwrap();
    let image = packed(
        "[[image]]\nfile = 'a.svgz'",
        &[("a.svgz", &svgz.finish().unwrap())],
    );
    assert_eq!(image.pixels(0), [0xF800]);
}

#[test]
fn a_photograph_wider_than_any_screen_draws_is_scaled_down() {
    let halves = GrayImage::from_fn(12_000, 300, |x, _| [if x < 6000 { 0 } else { 255 }].into());
    let files: Files = &[("a.png", &encoded(halves, ImageFormat::Png))];
    let image = packed("[[picture]]\nfile = 'a.png'\nwidth = 320", files);
    assert_eq!(image.size(0), (320, 8));
    assert_eq!([150, 170].map(|x| image.pixels(0)[x]), [0, 0xFFFF]);
    assert_says(
        refusal("[[picture]]\nfile = 'a.png'", files),
        &["12000x300", "scale it with `width`"],
    );
}

#[test]
fn a_transparent_colour_that_no_pixel_has_is_named() {
    let files: Files = &[("a.bmp", &encoded(RgbImage::new(2, 2), ImageFormat::Bmp))];
    assert_says(
        warnings("[[image]]\nfile = 'a.bmp'\ntransparent = '#f0f'", files),
        &["no pixel is #ff00ff"],
    );
}

/// Each holds 0.2 s of 441 Hz at half the full level.
#[test]
fn compressed_sounds_keep_their_pitch_and_level() {
    for (name, file) in [
        file!("tone.mp3"),
        file!("tone.ogg"),
        file!("tone.flac"),
        file!("tone-ima.wav"),
        file!("tone-ms.wav"),
        file!("tone-alaw.wav"),
        file!("tone-ulaw.wav"),
    ] {
        let image = packed("[[sound]]\nfile = 'a'\npad = false", &[("a", file)]);
        let words = image.words(image.number(0x1701, 4), image.number(0x1705, 4) / 2);
        let samples: Vec<_> = words.into_iter().map(u16::cast_signed).collect();
        // ADPCM fills its last block.
        assert!(
            (2205..2800).contains(&samples.len()),
            "{name}: {}",
            samples.len()
        );
        let middle = &samples[510..1511];
        let periods = middle
            .array_windows()
            .filter(|&&[a, b]| a < 0 && b >= 0)
            .count();
        assert_eq!(periods, 40, "{name}");
        let peak = middle.iter().max().unwrap();
        assert!((15_000..17_800).contains(peak), "{name}: {peak}");
    }
}

#[test]
fn a_web_font_packs_like_the_font_inside_it() {
    let project = "[[font]]\nname = 'f'\nfile = 'a'\n[[text]]\nfont = 'f'";
    let plain = packed(project, &[("a", file!("triangle.ttf").1)]);
    for (name, file) in [file!("triangle.woff"), file!("triangle.woff2")] {
        assert!(packed(project, &[("a", file)]).0 == plain.0, "{name}");
        assert_says(
            refusal(project, &[("a", &file[..100])]),
            &["damaged or cut off"],
        );
    }
}

#[test]
fn windows_1252_is_read_in_the_project_and_in_a_characters_file() {
    let project = |characters: &[u8]| {
        [
            PANEL.as_bytes(),
            b"[[text]]\nfont = 'f'\n[[font]]\nname = 'f'\n",
            characters,
        ]
        .concat()
    };
    let pack = |project: &[u8], list: &[u8]| {
        pack_sources(
            &[("screen.toml", project), ("a.txt", list)],
            Options::default(),
        )
        .unwrap()
    };
    let clean = pack(&project("characters = '°C größe'".as_bytes()), b"").image;
    assert!(pack(&project(b"characters = '\xB0C gr\xF6\xDFe'"), b"").image == clean);
    assert!(pack(&project(b"characters_file = 'a.txt'"), b"\xB0C gr\xF6\xDFe").image == clean);

    let doubtful = pack(&project(b"# \xE4\xF6\xFC"), b"");
    assert_says(
        doubtful.warnings.concat(),
        &["screen.toml", "Windows-1252", "GBK"],
    );
}
