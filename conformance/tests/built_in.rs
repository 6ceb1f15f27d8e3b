//! The built-in suite on our firmware.

use uarttft_conformance::{Emulated, Options, Size, Suite, Verdict, image};

fn passes(chip: &str, width: u16, height: u16) {
    let mut screen = Emulated::new(
        image(chip, Size { width, height }).unwrap_or_else(|error| panic!("{error}")),
    );
    let mut options = Options::default();
    options.write_flash = true;
    let suite = Suite::built_in();
    let outcomes = suite
        .run(&mut screen, &options)
        .unwrap()
        .map(Result::unwrap);
    let others: Vec<_> = outcomes
        .filter(|outcome| outcome.verdict != Verdict::Passed)
        .map(|o| o.to_string())
        .collect();
    assert!(others.is_empty(), "\n{}", others.join("\n"));
}

// `.ci/steps/conformance` runs every chip at every size.

#[test]
fn the_lt7689_passes_every_case() {
    passes("LT7689", 800, 480);
}

#[test]
fn the_lt7381_passes_every_case_without_a_flash_port() {
    passes("LT7381", 480, 272);
}
