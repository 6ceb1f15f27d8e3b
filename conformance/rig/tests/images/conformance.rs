//! The conformance suite, and the budgets that an image must keep while it runs.

use std::path::PathBuf;

use uarttft_conformance::{Emulated, Options, Outcome, Suite, Target, Verdict};
use uarttft_rig::Memory;

use super::*;

/// The vendor's image of 2020.
const VENDOR_BYTES: usize = 101_432;
/// An interrupt may not have come at the deepest moment. This covers two, one inside the other.
const INTERRUPT_ALLOWANCE: usize = 128;

fn run(suite: &Suite, target: &mut dyn Target) -> Vec<Outcome> {
    let mut options = Options::default();
    options.write_flash = true;
    suite
        .run(target, &options)
        .unwrap()
        .map(Result::unwrap)
        .collect()
}

/// Asserts that an image passes the built-in cases that `applies` chooses by name.
fn passes(image: &str, applies: impl Fn(&str) -> bool) -> Memory {
    let mut rig = Rig::new(&code(image), suite_screen()).unwrap();
    let mut outcomes = run(&Suite::built_in(), &mut rig);
    outcomes.retain(|outcome| applies(&outcome.name));
    let others: Vec<_> = outcomes
        .iter()
        .filter(|o| o.verdict != Verdict::Passed)
        .map(Outcome::to_string)
        .collect();
    assert!(others.is_empty(), "{}", others.join("\n"));
    let Memory { statics, stack } = rig.memory().unwrap();
    let (cases, flash) = (outcomes.len(), code(image).len());
    println!(
        "lt7689-{image}: {cases} cases pass; bytes of flash {flash}, statics {statics}, peak stack {stack}"
    );
    Memory { statics, stack }
}

#[test]
fn the_full_image_passes_every_case_and_is_smaller_than_the_vendors() {
    passes("a000", |_| true);
    assert!(code("8000").len().max(code("a000").len()) < VENDOR_BYTES);
}

#[test]
fn the_small_image_runs_the_command_protocol_in_64_kib_of_flash_and_8_kib_of_ram() {
    let memory = passes("small", |name| {
        !["var-", "jpeg", "smooth"]
            .iter()
            .any(|left_out| name.contains(left_out))
    });
    assert!(code("small").len() <= 64 << 10);
    assert!(
        memory.statics + memory.stack + INTERRUPT_ALLOWANCE <= 8 << 10,
        "{memory:?}"
    );
}

#[test]
fn the_image_matches_the_same_recordings_of_the_stock_firmware_as_the_emulator_does() {
    let folder =
        std::env::var_os("RECORDINGS").expect("RECORDINGS must name the folder that holds stock/");
    let suite = Suite::from_folder(&PathBuf::from(folder).join("stock"), None).unwrap();
    let flash = suite.image().unwrap().to_vec();
    let expected = run(&suite, &mut Emulated::new(flash.clone()));
    let outcomes = run(
        &suite,
        &mut Rig::new(
            &code("8000"),
            Setup {
                flash,
                ..Setup::default()
            },
        )
        .unwrap(),
    );
    // The recordings send in no time. On a real line, this one's seven frames outlast a step of its scroller.
    let comparable =
        |expected: &Outcome| expected.verdict == Verdict::Passed && expected.name != "anim-bit7";
    let compared: Vec<_> = outcomes
        .iter()
        .zip(&expected)
        .filter(|(_, expected)| comparable(expected))
        .collect();
    let others: Vec<_> = compared
        .iter()
        .filter(|(o, _)| o.verdict != Verdict::Passed)
        .map(|(o, _)| o.to_string())
        .collect();
    assert!(
        others.is_empty() && !compared.is_empty(),
        "{}",
        others.join("\n")
    );
    println!("lt7689-8000: {} stock recordings match", compared.len());
}
