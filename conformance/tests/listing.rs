//! `inspect`, `unpack` and `pack` on the images of the second generation's recordings.

use std::path::Path;

use uarttft_conformance::read_image;
use uarttft_pack::{Options, Packed, Unpacked, inspect, pack_sources, unpack};

const MAIN: &str = "UartTFT-II_Flash.bin";
const PLAIN: &str = "variants/plain.bin";

fn image(name: &str) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("recordings/stock2");
    read_image(&folder.join(format!("{name}.xz"))).unwrap()
}

fn pack(unpacked: &Unpacked) -> Packed {
    pack_sources(&unpacked.sources(), Options::default()).unwrap()
}

fn text(unpacked: &Unpacked) -> &str {
    str::from_utf8(&unpacked.files[0].1).unwrap()
}

/// The listing of `name` with the first `old` changed.
fn edited(name: &str, old: &str, new: &str) -> Unpacked {
    let mut unpacked = unpack(&image(name)).unwrap();
    assert!(
        text(&unpacked).contains(old),
        "no {old} in:\n{}",
        text(&unpacked)
    );
    unpacked.files[0].1 = text(&unpacked).replacen(old, new, 1).into_bytes();
    unpacked
}

fn word(image: &[u8], at: usize) -> usize {
    u32::from_le_bytes(image[at..at + 4].try_into().unwrap()) as usize
}

#[test]
fn a_listing_packs_into_an_image_with_the_same_listing() {
    for name in [
        MAIN,
        "variants/deep.bin",
        "variants/extras.bin",
        "variants/turn1.bin",
        "charger/charger.bin",
    ] {
        let first = unpack(&image(name)).unwrap();
        assert_eq!(first.lost, [""; 0], "{name}");
        let packed = pack(&first).image;
        assert_eq!(inspect(&packed).unwrap().problems, [""; 0], "{name}");
        // Equal pictures are now stored once, so only the second round can give the same files.
        assert!(pack(&unpack(&packed).unwrap()).image == packed, "{name}");
    }
}

#[test]
fn records_and_bytes_that_are_not_understood_are_kept() {
    let mut original = image("variants/extras.bin");
    let appended = original.len();
    original.extend(b"a table of some later editor");
    original[0x38..0x3C].copy_from_slice(&(appended as u32).to_le_bytes());
    original[0xD0] = 0x42;
    original[0x16C..0x180].fill(0);

    let packed = pack(&unpack(&original).unwrap()).image;
    assert_eq!(packed[0x80..0x16C], original[0x80..0x16C]);
    assert!(packed[word(&packed, 0x38)..].starts_with(b"a table of some later editor"));
    let lists = |image: &[u8]| {
        [0, 6].map(|list| {
            let entry = word(image, 0x08) + list;
            image[word(image, entry)..][..word(image, entry + 2) >> 16].to_vec()
        })
    };
    assert_eq!(lists(&packed), lists(&original));
}

#[test]
fn a_button_moves_with_its_line() {
    let packed = pack(&edited(
        PLAIN,
        "area = [30, 200, 89, 229]",
        "area = [130, 10, 189, 39]",
    ));
    let report = inspect(&packed.image).unwrap();
    let button = report.pages[0].widgets.last().unwrap();
    assert_eq!((button.kind, button.touch), ("button", true));
    assert_eq!(button.details, "from 130,10 to 189,39, key 0x1");
}

#[test]
fn a_slip_in_a_listing_is_shown_at_its_line() {
    for (old, new, advice) in [
        (
            "type = \"button\"",
            "type = \"buton\"",
            "did you mean `button`?",
        ),
        ("pressed = 16", "presed = 16", "did you mean `pressed`?"),
        (
            "area = [30, 200, 89, 229]",
            "area = [30, 200]",
            "[left, top, right, bottom]",
        ),
        ("icons/17.png", "icons/71.png", "icons/71.png"),
    ] {
        let unpacked = edited(PLAIN, old, new);
        let error = pack_sources(&unpacked.sources(), Options::default()).unwrap_err();
        let line = text(&unpacked)
            .lines()
            .position(|line| line.contains(new))
            .unwrap()
            + 1;
        assert_eq!(error.line(), Some(line), "{error}");
        assert!(error.to_string().contains(advice), "{error}");
    }
}

#[test]
fn inspect_names_the_page_of_each_recorded_fault() {
    let report = inspect(&image(MAIN)).unwrap();
    assert_eq!((report.pages.len(), report.panel), (34, Some((480, 272))));
    for (page, fault) in [
        (33, "keyed digits"),
        (33, "keyed animation"),
        (16, "menu does not move"),
        (7, "reversed slider"),
        (12, "analogue clock"),
    ] {
        let is_it =
            |line: &String| line.starts_with(&format!("page {page},")) && line.contains(fault);
        assert!(
            report.stock_warnings.iter().any(is_it),
            "{fault}: {:#?}",
            report.stock_warnings
        );
    }
}

#[test]
fn images_that_the_vendors_firmware_drew_well_pass_the_check() {
    for name in [
        PLAIN,
        "variants/turn1.bin",
        "variants/deep.bin",
        "charger/charger.bin",
    ] {
        let report = inspect(&image(name)).unwrap();
        assert_eq!(
            (report.stock_warnings, report.problems),
            (vec![], vec![]),
            "{name}"
        );
    }
}

#[test]
fn a_passed_limit_is_a_warning_and_for_stock_an_error() {
    let button = "{ type = \"button\", area = [0, 0, 9, 9], key = 1, idle = \"none\", pressed = \"none\", page = \"none\" },";
    let with = |more| {
        edited(
            PLAIN,
            "touch = [",
            &format!("touch = [{}", button.repeat(more)),
        )
    };
    assert_eq!(pack(&with(19)).warnings, [""; 0]);

    let crowded = with(20);
    let message = "the page has 21 button widgets, over the limit of 20";
    assert_eq!(
        inspect(&pack(&crowded).image).unwrap().stock_warnings,
        [format!("page 0: {message}")]
    );
    let error = pack_sources(&crowded.sources(), Options::default().stock(true)).unwrap_err();
    assert!(error.to_string().contains(message), "{error}");
}

#[test]
fn what_stops_the_screen_from_starting_is_damage() {
    let problem = |image: &[u8]| inspect(image).unwrap().problems.join("\n");
    assert!(problem(&image("variants/bad-check.bin")).contains("settings do not match"));
    assert!(problem(&image("variants/old-editor.bin")).contains("V1.135"));
    assert!(problem(&image(PLAIN)[..70_000]).contains("cut short"));
    assert_eq!(problem(&image("variants/no-check.bin")), "");
}

#[test]
fn damaged_images_are_explained_and_their_listings_pack() {
    let whole = image(PLAIN);
    let (lists, icons) = (word(&whole, 0x08), word(&whole, 0x30));
    let mut random = fastrand::Rng::with_seed(2);
    for round in 0..150 {
        let mut image = whole.clone();
        for _ in 0..3 {
            let start = [0, lists, lists + 0x60, icons][random.usize(..4)];
            image[start + random.usize(..0x60)] = [0, 1, 0xFF, random.u8(..)][random.usize(..4)];
        }
        let report = inspect(&image).unwrap();
        assert!(
            image == whole || !report.problems.is_empty(),
            "round {round}"
        );
        let packed = pack_sources(&unpack(&image).unwrap().sources(), Options::default());
        let repacked = inspect(
            &packed
                .unwrap_or_else(|error| panic!("round {round}: {error}"))
                .image,
        );
        assert_eq!(
            repacked.unwrap().pages.len(),
            report.pages.len(),
            "round {round}"
        );
    }
}
