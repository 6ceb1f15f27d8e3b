//! The model against recordings of the vendor's code, in the folder that `RECORDINGS` names.

use std::fs;
use std::io::Cursor;
use std::path::PathBuf;

use lt768_model::{Controller, NorFlash, Part};

/// In these cases the vendor's firmware fills to one pixel past the window, which the datasheet forbids.
const OVERSHOOTING: [&str; 4] = ["bd-reset", "9c-show", "9c-tap", "9c-swipe"];

fn read(path: &str) -> Vec<u8> {
    let folder = std::env::var_os("RECORDINGS")
        .expect("RECORDINGS must name the folder with traces/ and stock/");
    let path = PathBuf::from(folder).join(path);
    fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

fn rows(path: &str) -> Vec<Vec<String>> {
    let text = String::from_utf8(read(path)).unwrap();
    let rows: Vec<_> = text
        .lines()
        .skip(1)
        .map(|line| line.split('\t').map(String::from).collect())
        .collect();
    assert!(!rows.is_empty(), "{path} is empty");
    rows
}

#[test]
fn every_probe_of_the_library_traces_is_met() {
    let flash = NorFlash::with_image(
        &(0..1 << 20)
            .map(|address| (address % 251) as u8)
            .collect::<Vec<_>>(),
    );
    let probes = rows("traces/expect.tsv");
    for probes in probes.chunk_by(|a, b| a[0] == b[0]) {
        let name = &probes[0][0];
        let mut controller = Controller::new(Part::Lt7689)
            .with_crystal(10_000)
            .with_flash(flash.clone());
        controller
            .play(read(&format!("traces/{name}.trace")))
            .unwrap();
        assert_eq!(controller.faults().messages(), [""; 0], "{name}");
        let picture = controller.picture();
        for probe in probes {
            let [red, green, blue] =
                picture.pixel(probe[1].parse().unwrap(), probe[2].parse().unwrap());
            assert_eq!(
                format!("{red:02X}{green:02X}{blue:02X}"),
                probe[3],
                "{probe:?}"
            );
        }
    }
    println!("{} probes met", probes.len());
}

#[test]
fn every_stock_case_that_needs_no_curve_or_rom_font_replays_to_its_picture() {
    let (flash, boot) = (
        NorFlash::with_image(&read("stock/UartTFT_Flash.bin")),
        read("stock/boot.trace"),
    );
    let (mut identical, mut wrong) = (0, Vec::new());
    for case in rows("stock/cases.tsv") {
        let (name, compare) = (&case[0], &case[2]);
        let mut controller = Controller::new(Part::Lt7689)
            .with_crystal(5_000)
            .with_flash(flash.clone());
        controller.play(&boot).unwrap();
        controller
            .play(read(&format!("stock/cases/{name}.trace")))
            .unwrap();

        let mut reader = png::Decoder::new(Cursor::new(read(&format!("stock/cases/{name}.png"))));
        reader.set_transformations(png::Transformations::EXPAND);
        let mut reader = reader.read_info().unwrap();
        let mut expected = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut expected).unwrap();

        let picture = controller.picture();
        assert_eq!(picture.rgb().len(), expected.len(), "{name}");
        let differing = picture
            .rgb()
            .chunks(3)
            .zip(expected.chunks(3))
            .filter(|(a, b)| a != b)
            .count();
        if differing == 0 {
            identical += 1;
        } else if compare == "shape" || compare == "glyph" {
            println!("{name} ({compare}): {differing} pixels differ");
        } else {
            wrong.push(format!("{name}: {differing} pixels differ"));
        }
        let is_known = |fault: &&String| {
            OVERSHOOTING.contains(&name.as_str()) && fault.ends_with("outside the active window")
        };
        let faults = controller.faults().messages();
        let unknown = faults.iter().find(|fault| !is_known(fault));
        wrong.extend(unknown.map(|fault| format!("{name}: {fault}")));
    }
    println!("{identical} pictures identical");
    assert!(wrong.is_empty(), "{wrong:#?}");
}
