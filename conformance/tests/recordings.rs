//! Our firmware against the recordings of the vendor's, in `recordings/`.
//!
//! `CASES=slider cargo test -p uarttft-conformance --test recordings` runs only the cases whose
//! names contain `slider`. A case that fails leaves its last picture in `target/tmp/recordings/`.

use std::{
    env, fs,
    io::{self, Write},
    path::Path,
};

use uarttft_conformance::{Emulated, Options, Suite, Verdict};
use uarttft_pack::{inspect, pack_sources, unpack};

#[derive(Clone, Copy, PartialEq)]
enum Images {
    Recorded,
    /// After `unpack` and `pack`.
    Repacked,
}

/// Images that must not run stay as they are, since packing would mend or refuse them.
fn repack(suite: &mut Suite) {
    let sound = suite
        .images()
        .filter(|(_, image)| inspect(image).unwrap().problems.is_empty());
    let repacked: Vec<_> = sound
        .map(|(name, image)| {
            let packed = pack_sources(&unpack(image).unwrap().sources(), Default::default());
            (name.to_owned(), packed.unwrap().image)
        })
        .collect();
    assert!(!repacked.is_empty());
    for (name, image) in repacked {
        suite.replace_image(&name, image).unwrap();
    }
}

/// Runs a folder, and asserts that all of its `total` cases match but those in its `differing.txt`.
fn matches(folder: &str, total: usize, images: Images) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("recordings")
        .join(folder);
    let mut suite = Suite::from_folder(&path, None).unwrap();
    let mut folder = folder.to_owned();
    if images == Images::Repacked {
        repack(&mut suite);
        folder += "-repacked";
    }
    assert_eq!(suite.cases().count(), total);

    let mut options = Options::default();
    options.write_flash = true;
    options.filter = env::var("CASES").unwrap_or_default();
    let differing = fs::read_to_string(path.join("differing.txt")).unwrap();
    options.differing = differing.lines().map(String::from).collect();
    if !suite
        .cases()
        .any(|case| case.name().contains(&options.filter))
    {
        return report(&format!("{folder}: CASES chooses none"));
    }

    let pictures = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join("recordings")
        .join(&folder);
    let mut screen = Emulated::new(suite.image().unwrap().to_vec());
    let (mut run, mut passed, mut failures) = (0, 0, Vec::new());
    for outcome in suite.run(&mut screen, &options).unwrap() {
        let outcome = outcome.unwrap();
        run += 1;
        match outcome.verdict {
            Verdict::Passed => passed += 1,
            Verdict::Differs(_) => {}
            _ => failures.push(outcome.to_string()),
        }
        if let Some(picture) = outcome.picture {
            fs::create_dir_all(&pictures).unwrap();
            fs::write(pictures.join(outcome.name + ".png"), picture.to_png()).unwrap();
        }
    }
    let on_purpose = run - passed - failures.len();
    report(&format!(
        "{folder}: {passed} of {run} recordings match, and {on_purpose} differ on purpose"
    ));
    assert!(
        failures.is_empty(),
        "\n{}\nOur pictures are in {}",
        failures.join("\n"),
        pictures.display()
    );
}

/// Prints a line even when the test passes, which `println!` would not.
#[expect(
    clippy::explicit_write,
    reason = "the test harness captures `eprintln!`"
)]
fn report(line: &str) {
    writeln!(io::stderr(), "{line}").unwrap();
}

#[test]
fn the_first_generation_matches() {
    matches("stock", 120, Images::Recorded);
}

#[test]
fn the_second_generation_matches() {
    matches("stock2", 90, Images::Recorded);
}

#[test]
fn the_second_generations_charger_matches() {
    matches("stock2/charger", 22, Images::Recorded);
}

#[test]
fn the_second_generation_matches_after_unpack_and_pack() {
    matches("stock2", 90, Images::Repacked);
    matches("stock2/charger", 22, Images::Repacked);
}
