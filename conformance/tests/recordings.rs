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

/// Runs a folder, and asserts that all of its `total` cases match but those in its `differing.txt`.
fn matches(folder: &str, total: usize) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("recordings")
        .join(folder);
    let suite = Suite::from_folder(&path, None).unwrap();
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
        .join(folder);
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
fn report(line: &str) {
    writeln!(io::stderr(), "{line}").unwrap();
}

#[test]
fn the_first_generation_matches() {
    matches("stock", 120);
}

#[test]
fn the_second_generation_matches() {
    matches("stock2", 90);
}

#[test]
fn the_second_generations_charger_matches() {
    matches("stock2/charger", 22);
}
