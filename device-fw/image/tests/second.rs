//! The second generation's records against the sizes and formulas of its specification.

use uarttft_image::second::{
    Checksums, Colour, Directory, Display, Encoding, Font, Frame, Glyph, Picture, Record, Settings,
    Touch, U24, Verdict, display, seal, touch,
};
use uarttft_image::{Kind, Rgb, Size};

fn length(write: impl FnOnce(&mut dyn FnMut(&[u8]))) -> usize {
    let mut length = 0;
    write(&mut |bytes| length += bytes.len());
    length
}

fn image(settings: Settings) -> Vec<u8> {
    let mut image = vec![0; 0x80];
    settings.write(&mut |bytes| image.extend(bytes));
    image.resize(0x1000, 0);
    image
}

#[test]
fn payloads_have_the_sizes_that_the_vendors_firmware_reads() {
    let displays = Display::ALL
        .iter()
        .map(|widget| length(|out| widget.write(out)));
    assert!(displays.eq([
        24, 16, 14, 14, 53, 9, 9, 26, 28, 2, 19, 34, 20, 12, 48, 65, 59
    ]));
    let touches = Touch::ALL
        .iter()
        .map(|widget| length(|out| widget.write(out)));
    assert!(touches.eq([16, 16, 39, 24, 29, 12, 25, 39, 21, 31, 45, 46, 20]));
    assert_eq!(
        [Directory::SIZE, Settings::SIZE, Checksums::SIZE],
        [0x80, 0xEC, 0x14]
    );
    assert_eq!([Picture::SIZE, Frame::SIZE, Font::SIZE], [12, 16, 104]);
}

#[test]
fn unknown_records_and_extra_bytes_are_stepped_over() {
    let list = [
        0x55, 0, 0xFF, 0xFF, 1, 9, // an unknown type
        0x0E, 0, 0xFF, 0xFF, 2, 0, 0, 1, // an encoder, whose length has two bytes
        0x0A, 0, 0x34, 0x12, 0x83, 5, 0, 9, // a page sound with the flag and an extra byte
        0x0A, 0, 0xFF, // cut off
    ];
    let records: Vec<_> = display::records(&list).collect();
    let widgets: Vec<_> = records.iter().map(|record| record.widget()).collect();
    assert_eq!(
        widgets,
        [None, None, Some(display::PageSound { sound: 5 }.into())]
    );
    assert_eq!((records[2].parameters, records[2].flag), (0x1234, true));

    let button_without_touch_bit = [[0x01, 0x00, 16].as_slice(), &[0; 16]].concat();
    assert_eq!(
        touch::records(&button_without_touch_bit)
            .next()
            .unwrap()
            .widget(),
        None
    );
}

#[test]
fn settings_get_the_checksum_that_the_vendors_firmware_accepted() {
    let settings = Settings {
        width: 480,
        height: 272,
        idle_seconds: 5,
        ..Settings::USUAL
    };
    let mut image = image(settings);
    seal(&mut image).unwrap();
    assert_eq!(
        image[0x16C..0x174],
        [0x9C, 0x8E, 0xBB, 0xB0, 0x63, 0x71, 0x44, 0x4F]
    );

    let checksums = Checksums::load(&mut image.as_slice(), Checksums::ADDRESS).unwrap();
    assert_eq!(checksums.check_image(&image), Verdict::Good);
    assert_eq!(checksums.check_image(&image[..0x800]), Verdict::Bad);
    assert_eq!(checksums.check_settings(&Settings::USUAL), Verdict::Bad);
    assert_eq!(Checksums::ZERO.check_settings(&settings), Verdict::Absent);
}

#[test]
fn glyphs_are_found_by_each_encodings_formula() {
    let font = Font {
        first: 0x400,
        last: 0x45F,
        depth: 1,
        widths: [7; 95],
        ..Font::ZERO
    };
    // A cell of 16 x 16 at two bits has 64 bytes.
    let find = |encoding, code| font.glyph(encoding, code, 16, 16);
    let fixed = |index: u32| {
        Some(Glyph::Fixed {
            offset: 104 + (95 + index) * 64,
        })
    };
    assert_eq!(
        find(Encoding::Ascii, 0x21),
        Some(Glyph::Ascii {
            offset: 168,
            width: 7
        })
    );
    assert_eq!(find(Encoding::Gb2312, 0xB0A1), fixed(1410));
    assert_eq!(find(Encoding::Gbk, 0x8280), fixed(253));
    assert_eq!(find(Encoding::Big5, 0xA2A1), fixed(225));
    assert_eq!(find(Encoding::Utf16, 0x402), fixed(2));
    assert_eq!(
        find(Encoding::Utf16Proportional, 0x402),
        Some(Glyph::Proportional { offset: 6314 })
    );
    assert_eq!(find(Encoding::Utf16, 0x460), None);
    assert_eq!(find(Encoding::Ascii, 0xB0A1), None);
}

#[test]
fn rows_padded_for_nand_are_told_by_the_size() {
    let picture = |size| Picture {
        width: 5,
        height: 2,
        size: U24(size),
        ..Picture::ZERO
    };
    assert_eq!(picture(20).stride(false), 5);
    assert_eq!(picture(24).stride(false), 5);
    assert_eq!(picture(32).stride(false), 8);
    assert_eq!(picture(48).stride(true), 8);
}

#[test]
fn colours_follow_the_images_depth() {
    let orange = Rgb {
        r: 0xFF,
        g: 0x82,
        b: 0x08,
    };
    assert_eq!(Colour::new(orange, false).bytes, [0x01, 0xFC, 0]);
    assert_eq!(Colour::new(orange, true).bytes, [0x08, 0x82, 0xFF]);
    assert_eq!(Colour::from_rgb565(0xFC01).rgb(false), orange);
}

#[test]
fn an_image_is_recognised_without_its_checksum_and_text_is_not() {
    let unsealed = image(Settings::USUAL);
    assert_eq!(Kind::of(&unsealed), Kind::Second);
    assert_eq!(
        Kind::Second.panel(&mut unsealed.as_slice()),
        Some(Size {
            width: 800,
            height: 480
        })
    );

    let text = "A letter, and no image at all.\n".repeat(200);
    let wide = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    for file in [
        text.clone().into_bytes(),
        wide(u16::to_le_bytes),
        wide(u16::to_be_bytes),
        vec![],
    ] {
        assert_eq!(Kind::of(&file), Kind::Unknown);
    }
    assert_eq!(Kind::of(&[0; 0x2000]), Kind::Unknown);
    assert_eq!(Kind::of(&[0xFF; 0x2000]), Kind::Blank);
    assert_eq!(
        Kind::of(&[[0xFF; 0x1000], [0; 0x1000]].concat()),
        Kind::HalfWritten
    );
}
