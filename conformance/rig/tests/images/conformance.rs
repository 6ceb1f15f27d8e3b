//! The conformance suite, and the budgets that an image must keep while it runs.

use uarttft_conformance::{Options, Outcome, Suite, Target, Verdict};
use uarttft_rig::Memory;

use super::*;

/// The vendor's image of 2024, which has only the second generation.
const VENDOR_BYTES: usize = 281_068;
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

fn assert_all_passed(outcomes: &[Outcome]) {
    let others: Vec<_> = outcomes
        .iter()
        .filter(|outcome| outcome.verdict != Verdict::Passed)
        .map(Outcome::to_string)
        .collect();
    assert!(others.is_empty(), "{}", others.join("\n"));
    assert!(!outcomes.is_empty());
}

/// Asserts that an image passes the built-in cases that `applies` chooses by name.
fn passes(image: &str, applies: impl Fn(&str) -> bool) -> Memory {
    let mut rig = Rig::new(&code(image), suite_screen()).unwrap();
    let mut outcomes = run(&Suite::built_in(), &mut rig);
    outcomes.retain(|outcome| applies(&outcome.name));
    assert_all_passed(&outcomes);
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
fn the_small_image_runs_the_command_protocol_in_128_kib_of_flash_and_16_kib_of_ram() {
    let memory = passes("small", |name| {
        !["var-", "jpeg", "smooth"]
            .iter()
            .any(|left_out| name.contains(left_out))
    });
    assert!(code("small").len() <= 128 << 10);
    assert!(
        memory.statics + memory.stack + INTERRUPT_ALLOWANCE <= 16 << 10,
        "{memory:?}"
    );
}

/// Asserts that the full image matches each recording of a folder, but those that differ on purpose
/// and those that are `left_out`.
fn matches(folder: &str, left_out: &[&str]) {
    let path = recordings().join(folder);
    let suite = Suite::from_folder(&path, None).unwrap();
    let differing = std::fs::read_to_string(path.join("differing.txt")).unwrap();
    let setup = Setup {
        flash: suite.image().unwrap().to_vec(),
        ..Setup::default()
    };
    let mut rig = Rig::new(&code("8000"), setup).unwrap();
    let mut outcomes = run(&suite, &mut rig);
    outcomes.retain(|outcome| {
        let name = outcome.name.as_str();
        !left_out.contains(&name) && !differing.lines().any(|line| line == name)
    });
    assert_all_passed(&outcomes);
    let (cases, Memory { statics, stack }) = (outcomes.len(), rig.memory().unwrap());
    println!("lt7689-8000: {cases} of {folder} match; statics {statics}, peak stack {stack}");
}

#[test]
fn the_image_matches_the_recordings_of_the_first_generation() {
    // The recordings send in no time. On a real line, this one's seven frames outlast a step of its scroller.
    matches("stock", &["anim-bit7"]);
}

#[test]
fn the_image_matches_the_recordings_of_the_second_generation() {
    matches("stock2", &[]);
}

#[test]
fn the_image_matches_the_recordings_of_the_charger() {
    matches("stock2/charger", &[]);
}
