//! Seeded random input. `PROPTEST_CASES` makes the runs longer.

use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

use crate::{
    sample::IMAGE,
    torture::{Dice, corrupt, torture},
};

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: std::env::var("PROPTEST_CASES").map_or(64, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(7689),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn random_touches_writes_and_parameters_break_no_rule(input in vec(any::<u8>(), 100..400)) {
        torture(&IMAGE, 20, &mut Dice(&input));
    }

    #[test]
    fn a_corrupted_image_breaks_no_rule(damage in vec(any::<u8>(), 1500), input in vec(any::<u8>(), 100..400)) {
        let (image, page) = corrupt(&mut Dice(&damage));
        torture(&image, page, &mut Dice(&input));
    }
}
