use uarttft_image::extension::Header;
use uarttft_pack::{FlashMap, Format, Unpacked, demo, inspect, unpack};

use crate::*;

/// Small, with what the demo lacks.
const PROJECT: &str = r##"
[panel]
preset = "320x240"
vendor_bytes = "0102 0304050607 08090A0B0C0D0E0F101112"
[link]
header = "A5 5A"
crc = false
start_page = 2
[[image]]
name = "logo"
number = 400
file = "a.png"
[[picture]]
image = "logo"
storage = "opaque"
layers = [{ image = "logo", x = 9 }, { file = "a.png", storage = "jpeg", y = 9 }]
[[filled-rectangle]]
width = 320
height = 240
colour = "#123456"
[[area]]
nn = 2
name = "key"
width = 9
height = 9
run = ["picture 0", "80 F0"]
[[gif]]
frames = ["logo", "logo"]
background = "#fff"
[[number]]
[[keypad]]
rows = ["1 0x2B enter"]
width = 60
height = 20
text_x = 0
text_y = 30
[[variable]]
name = "big"
type = "i32"
initial = -5
[[variable]]
name = "label"
initial = "中"
words = 5
encoding = "utf-16"
[[page]]
number = 2
show = "filled-rectangle 0"
bindings = [
  { variable = "big", keypad = "keypad 0", decimals = 1, min = -9, max = 9 },
  { variable = "big", number = "number 0" },
  { variable = 9, icons = ["logo", "a.png"], width = 6, min = -1, type = "u16" },
  { variable = 9, animation = "gif 0", once = 7 },
  { variable = 9, button = "key", step = -1, wrap = true, report = false },
  { button = "key", value = 4, page = 2 },
]
"##;

fn small() -> Vec<u8> {
    packed(
        PROJECT,
        &[("a.png", &row(&[[255, 0, 0, 255], [0, 0, 8, 255], [0; 4]]))],
    )
    .0
}

fn repacked(unpacked: &Unpacked) -> Vec<u8> {
    pack_sources(&unpacked.sources(), Options::default())
        .unwrap()
        .image
}

fn section(mut image: &[u8], kind: u8) -> Option<&[u8]> {
    let section = Header::find(&mut image)
        .unwrap()?
        .section(&mut image, kind)
        .unwrap()?;
    Some(&image[section.address as usize..][..section.length as usize])
}

/// The image as the vendor's tools would have written it: without our header and block.
fn stripped(mut image: Vec<u8>) -> Vec<u8> {
    image.truncate(FlashMap::of(&image).regions.last().unwrap().address as usize);
    image[0x42A..0x600].fill(0xFF);
    image
}

#[test]
fn unpacking_and_packing_again_loses_nothing() {
    for image in [small(), demo().unwrap().image] {
        let unpacked = unpack(&image).unwrap();
        assert_eq!(unpacked.lost, [""; 0]);
        let again = repacked(&unpacked);
        for tables in [0x200..0x42A, 0x1800..0x7000] {
            assert!(again[tables.clone()] == image[tables]);
        }
        for kind in (3..=6).chain([0x41]).chain(0x80..=0xFF) {
            assert_eq!(
                section(&again, kind),
                section(&image, kind),
                "section {kind:02X}"
            );
        }
        assert_eq!(
            Catalogue::of(&again).entries(),
            Catalogue::of(&image).entries()
        );
        assert!(unpack(&again).unwrap().files == unpacked.files);

        let mut screens = [&image, &again].map(|image| Screen::new(image));
        for line in [
            "raw 80 00",
            "raw 90 00 31 2E 35",
            "raw 9A 00",
            "raw 9A 01",
            "raw 9A 02",
            "raw 9A 03",
            "raw C1 00 A1 E3",
            "raw D0 00 A3 B1",
        ] {
            let [one, other] = screens
                .each_mut()
                .map(|screen| (screen.run(line), screen.pixels()));
            assert!(one == other, "{line}");
        }
    }
}

#[test]
fn an_unpacked_project_has_ordinary_files_and_keeps_picture_numbers() {
    let unpacked = unpack(&small()).unwrap();
    let (_, logo) = unpacked
        .files
        .iter()
        .find(|(name, _)| name == "pictures/logo.png")
        .unwrap();
    assert_eq!(
        *image::load_from_memory(logo).unwrap().to_rgba8(),
        [255, 0, 0, 255, 0, 0, 8, 255, 0, 0, 0, 0]
    );
    assert_eq!(
        Catalogue::of(&repacked(&unpacked))
            .images()
            .find(|&(name, _)| name == "logo"),
        Some(("logo", 400))
    );

    let files = unpack(&demo().unwrap().image).unwrap().files;
    let (_, chime) = files
        .iter()
        .find(|(name, _)| name == "sounds/chime.wav")
        .unwrap();
    let wav = hound::WavReader::new(&chime[..]).unwrap();
    assert_eq!((wav.spec().sample_rate, wav.len()), (11025, 8192));
}

#[test]
fn what_cannot_be_carried_over_is_reported_and_the_rest_still_packs() {
    let project = "[[picture]]\nbackground = \"#111\"\nheight = 9\n[[picture]]\nbackground = \"#222\"\nheight = 9\n\
                   [[needle]]\nlength = 9\ndial = \"picture 0\"\n[[qr]]\n[[qr]]";
    let mut image = Image(stripped(packed(project, &[]).0));
    let qr = image.number(0x260, 2);
    image.0[qr + 4] = 0;
    image.0[qr + 5] = 0x03;
    image.0[0x606..0x60A].copy_from_slice(&[0, 0x70, 0, 0]);
    image.0[0x27C..0x27F].copy_from_slice(&[0x30, 0, 2]);

    let unpacked = unpack(&image.0).unwrap();
    let reasons = [
        "picture number 0: its data lies beyond",
        "picture 0 (80 00)",
        "needle 0 (B1 00)",
        "qr 0: `size`",
        "2 entries of opcode 9F",
    ];
    assert_says(unpacked.lost.join("\n"), &reasons);
    assert_says(
        String::from_utf8_lossy(&unpacked.files[0].1),
        &["# Not carried over: ", "allow_off_screen = true"],
    );
    let entries: Vec<_> = Catalogue::of(&repacked(&unpacked))
        .entries()
        .iter()
        .map(|entry| (entry.opcode.0, entry.nn))
        .collect();
    assert_eq!(entries, [(0x80, 1), (0x98, 1), (0x9A, 0)]);
}

#[test]
fn inspect_tells_the_kinds_of_image_apart() {
    let ours = inspect(&small()).unwrap();
    assert_eq!(
        (ours.format, ours.panel, ours.needs_our_firmware),
        (Format::Uarttft, Some((320, 240)), true)
    );
    assert_says(
        ours,
        &["header A5 5A, no CRC", "A2 02  area", "name = \"key\""],
    );

    let stock = inspect(&stripped(small())).unwrap();
    assert_eq!(
        (stock.format, stock.baud, stock.problems),
        (Format::Stock, Some(115_200), vec![])
    );

    let mut newer = vec![0; 0x1000];
    newer[0x8B..0x94].copy_from_slice(&[4, 0x5A, 0xA5, 0, 0, 0x20, 0x03, 0xE0, 0x01]);
    assert_says(inspect(&newer).unwrap(), &["UI_Editor-II"]);
    assert_eq!(Format::of(&newer), Format::NewerEditor);

    assert_eq!(inspect(&[0xFF; 0x1000]).unwrap().format, Format::Blank);
    let mut interrupted = small();
    interrupted[..0x1000].fill(0xFF);
    assert_says(inspect(&interrupted).unwrap_err(), &["half written"]);
    assert_says(
        inspect(b"hello").unwrap_err(),
        &["not a screen's flash image"],
    );
}

#[test]
fn inspect_finds_damage_and_refuses_a_later_format() {
    let mut image = small();
    assert_says(
        inspect(&image[..image.len() - 1])
            .unwrap()
            .problems
            .concat(),
        &["cut off"],
    );
    image[0x20001] ^= 1;
    assert_says(inspect(&image).unwrap().problems.concat(), &["checksum"]);
    image[0x434] = 200;
    assert_says(unpack(&image).unwrap_err(), &["later release"]);
}

#[test]
fn a_corrupted_image_unpacks_to_a_project_that_packs_or_says_why_not() {
    let (original, mut random) = (small(), fastrand::Rng::with_seed(5));
    let tables = (0..0x8400).chain(original.len() - 400..original.len());
    let used: Vec<_> = tables.filter(|&at| original[at] != 0xFF).collect();
    let rounds = std::env::var("ROUNDS").map_or(60, |rounds| rounds.parse().unwrap());
    for round in 0..rounds {
        let mut image = original.clone();
        for _ in 0..4 {
            image[used[random.usize(..used.len())]] = [0, 0xFF, random.u8(..)][random.usize(..3)];
        }
        assert_eq!(
            inspect(&image).is_ok(),
            unpack(&image).is_ok(),
            "round {round}"
        );
        if let Ok(unpacked) = unpack(&image) {
            let packs = pack_sources(&unpacked.sources(), Options::default()).is_ok();
            assert!(
                packs || unpacked.lost.last().unwrap().contains("needs mending"),
                "round {round}"
            );
        }
    }
}

#[test]
fn parity_has_a_section_of_its_own_and_comes_back() {
    let image = packed("[link]\nparity = 'odd'", &[]).0;
    assert_eq!(section(&image, 0x07), Some(&[2][..]));
    let unpacked = unpack(&image).unwrap();
    assert_eq!(unpacked.lost, [""; 0]);
    assert!(repacked(&unpacked) == image);
}
