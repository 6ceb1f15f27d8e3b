//! The conformance suite, and the budgets that an image must keep while it runs.

use uarttft_conformance::{Options, Suite, Verdict};
use uarttft_rig::Memory;

use super::*;

/// The vendor's image of 2020.
const VENDOR_BYTES: usize = 101_432;
/// An interrupt may not have come at the deepest moment. This covers two, one inside the other.
const INTERRUPT_ALLOWANCE: usize = 128;

/// Runs the built-in suite, and gives the names of the cases that did not pass.
fn run_suite(image: &str) -> (Vec<String>, Memory) {
    let mut rig = Rig::new(&code(image), suite_screen()).unwrap();
    let mut options = Options::default();
    options.write_flash = true;
    let suite = Suite::built_in();
    let outcomes = suite.run(&mut rig, &options).unwrap().map(Result::unwrap);
    let others: Vec<_> = outcomes.filter(|o| o.verdict != Verdict::Passed).map(|o| o.to_string()).collect();
    let (cases, memory) = (suite.cases().count(), rig.memory().unwrap());
    println!(
        "lt7689-{image}: {} of {cases} cases pass; {} bytes of flash, {} of statics and {} of stack",
        cases - others.len(),
        code(image).len(),
        memory.statics,
        memory.stack
    );
    (others, memory)
}

#[test]
fn the_full_image_passes_every_case_and_is_smaller_than_the_vendors() {
    let (others, _) = run_suite("a000");
    assert!(others.is_empty(), "{}", others.join("\n"));
    assert!(code("8000").len().max(code("a000").len()) < VENDOR_BYTES);
}

#[test]
fn the_small_image_runs_the_command_protocol_in_64_kib_of_flash_and_8_kib_of_ram() {
    let (others, memory) = run_suite("small");
    assert!(others.is_empty(), "{}", others.join("\n"));
    assert!(code("small").len() <= 64 << 10);
    assert!(memory.statics + memory.stack + INTERRUPT_ALLOWANCE <= 8 << 10, "{memory:?}");
}
