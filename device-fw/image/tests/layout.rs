//! The stored formats, against bytes written out from `specs/flash-image.md`. Images that exist depend on them.

use uarttft_image::{
    Error, Flash, Layout, List, Pair, RamPlan, Record, Settings, Size, Span,
    extension::{self, Header},
    map::{self, Module},
    page::{Binding, Limits, Widget},
};

fn bytes_of(record: impl Record) -> Vec<u8> {
    let mut bytes = Vec::new();
    record.write(&mut |piece| bytes.extend_from_slice(piece));
    bytes
}

#[test]
fn entries_have_the_vendors_sizes() {
    let sizes = [
        (0x82, 7),
        (0x88, 10),
        (0x90, 12),
        (0x91, 10),
        (0x94, 19),
        (0x96, 11),
        (0x98, 5),
        (0x9C, 3),
        (0xB0, 17),
        (0xB1, 16),
        (0xC0, 17),
        (0xD0, 9),
        (0xD8, 8),
        (0xDC, 12),
        (0xDF, 5),
        (0xE0, 12),
        (0xE3, 13),
        (0xE6, 15),
        (0xEC, 19),
        (0xEF, 18),
        (0xF3, 23),
        (0xF4, 17),
        (0xF5, 19),
        (0xF6, 22),
    ];
    for (opcode, size) in sizes {
        assert_eq!(
            Layout::of(opcode),
            Some(Layout::Fixed(size)),
            "{opcode:02X}"
        );
    }
}

#[test]
fn the_default_module_block_is_the_vendors() {
    let stored =
        b"\0\0\x01\xC2\0\0\0\0\0\0\x03\x20\x01\xE0\0\x17\0\x16\0\x03\0\x2E\0\xD2\0\x14\x01\0\0\x01\0";
    assert_eq!(bytes_of(Module::DEFAULT), [&stored[..], &[0; 11]].concat());
}

#[test]
fn pictures_continue_in_the_second_table() {
    let addresses = [340, 341, 3412, 3413].map(map::picture);
    assert_eq!(addresses, [Some(0x15F2), Some(0x7000), Some(0xFFF4), None]);
}

#[test]
fn counted_entries_are_walked_and_bounded() {
    let mut flash: &[u8] = &[&[3, 0x80, 0, 101][..], &[0; 100], &[1, 0]].concat();
    let found = [0, 1, 2, 3, 4].map(|nn| {
        List {
            address: 0,
            count: 4,
        }
        .locate(&mut flash, 0x9A, nn)
    });
    let span = |address, length| Ok(Span { address, length });
    assert_eq!(
        found,
        [
            span(1, 2),
            Err(Error::TooLong),
            span(105, 0),
            Err(Error::Malformed),
            Err(Error::NoSuchEntry)
        ]
    );
}

/// A version 1 image with no sections: tables to 600h, data to 700h, a block to 800h.
fn version_1() -> Vec<u8> {
    let mut image = vec![0xFF; 0x800];
    let header =
        b"UTFT\x01\x00\x00\x00\0\0\x06\0\0\0\x07\0\0\0\x08\0\x3E\xC5\x82\x70\x59\x4A\xDC\x74";
    image[0x430..][..header.len()].copy_from_slice(header);
    image
}

#[test]
fn sealing_gives_zlibs_checksums() {
    let mut image = version_1();
    image[0x444..0x44C].fill(0);
    extension::seal(&mut image).unwrap();
    assert_eq!(image, version_1());
}

#[test]
fn only_the_full_check_reads_the_data() {
    for (place, tables_are_good) in [(0x200, false), (0x650, true), (0x7FF, false)] {
        let mut image = version_1();
        image[place] ^= 1;
        let flash = &mut image.as_slice();
        let header = Header::find(flash).unwrap().unwrap();
        assert_eq!(header.check_tables(flash).is_ok(), tables_are_good);
        assert_eq!(header.check_image(flash), Err(Error::Checksum));
    }
}

#[test]
fn a_later_version_is_refused_and_a_stock_image_has_none() {
    let mut image = version_1();
    image[0x434] = 2;
    assert_eq!(Header::find(&mut image.as_slice()), Err(Error::TooNew));
    assert_eq!(Header::find(&mut [].as_slice()), Ok(None));
}

#[test]
fn a_binding_takes_32_bytes() {
    let widget = Widget::Slider {
        slider: Pair {
            opcode: 0x94,
            nn: 1,
        },
        limits: Limits { min: -1, max: 100 },
    };
    let binding = Binding {
        variable: 0x3002,
        report: true,
        unsigned: true,
        widget,
    };
    let stored = [
        &b"\x30\x02\x01\x42\x94\x01\xFF\xFF\xFF\xFF\0\0\0\x64"[..],
        &[0; 17],
        &[1],
    ]
    .concat();
    assert_eq!(
        (bytes_of(binding), stored.as_slice().record(0)),
        (stored.clone(), Ok(binding))
    );
}

#[test]
fn a_half_written_copy_of_the_settings_does_not_count() {
    let mut settings = Settings::NONE;
    settings.set_upload(Some(&[7; 42]));
    settings.seal(3);
    assert_eq!(
        (&settings.0[..10], settings.generation()),
        (&b"UTS1\0\0\0\x03\x01\0"[..], 3)
    );
    settings.0[40..].fill(0xFF);
    assert_eq!(settings.generation(), 0);
}

#[test]
fn four_megabytes_give_way_as_documented() {
    let plan = |width, height| {
        RamPlan::new(Size { width, height }, 4 << 20).map(|it| (it.hidden.is_some(), it.work.rows))
    };
    let plans = [
        plan(800, 480),
        plan(1024, 600),
        plan(1024, 768),
        plan(1280, 1024),
        plan(0, 0),
    ];
    assert_eq!(
        plans,
        [
            Some((true, 480)),
            Some((true, 184)),
            Some((false, 448)),
            None,
            None
        ]
    );
}
