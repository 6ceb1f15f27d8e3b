//! A project and its image from the first release, which must keep working.

use std::io::Read;

use uarttft_pack::{inspect, pack, unpack};

use crate::*;

fn released_image() -> Vec<u8> {
    let (zipped, mut image) = (&include_bytes!("../released/screen.bin.gz")[..], Vec::new());
    flate2::read::GzDecoder::new(zipped)
        .read_to_end(&mut image)
        .unwrap();
    image
}

/// The screen after a tap on the step button.
fn shown(image: &[u8]) -> Vec<u8> {
    let mut screen = Screen::new(image);
    assert_eq!(screen.tap(40, 100)[3..8], [0x41, 0, 0, 0, 50]);
    screen.pixels()
}

#[test]
fn the_project_packs_to_the_same_layout_and_the_same_screen() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/project");
    let (old, new) = (
        released_image(),
        pack(folder.as_ref(), Options::default()).unwrap(),
    );
    assert_eq!(new.image.len(), old.len());
    assert_eq!(new.image[0x200..0x42A], old[0x200..0x42A]);
    assert_eq!(
        Catalogue::of(&new.image).entries(),
        Catalogue::of(&old).entries()
    );
    assert_says(
        new.warnings.join("\n"),
        &["`storage` has no effect", "`max` has no effect"],
    );

    // That release rounded colours down, so they may differ by one step of five bits.
    let (old, new) = (shown(&old), shown(&new.image));
    assert!(
        old.iter()
            .zip(&new)
            .all(|(old, new)| old.abs_diff(*new) <= 9)
    );
}

#[test]
fn the_image_unpacks_whole_and_shows_the_same_pixels_again() {
    let old = released_image();
    assert_eq!(inspect(&old).unwrap().problems, [""; 0]);
    let unpacked = unpack(&old).unwrap();
    assert_eq!(unpacked.lost, [""; 0]);
    let again = pack_sources(&unpacked.sources(), Options::default()).unwrap();
    assert!(shown(&again.image) == shown(&old));
}
