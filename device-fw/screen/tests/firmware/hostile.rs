//! Seeded random input. `PROPTEST_CASES` makes the runs longer.

use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

use crate::{
    support::{ask, started},
    torture::{Dice, IMAGE, corrupt, power_on, torture},
};

fn config() -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").map_or(48, |cases| cases.parse().unwrap());
    let rng_seed = RngSeed::Fixed(7689);
    ProptestConfig {
        cases,
        rng_seed,
        failure_persistence: None,
        max_shrink_iters: 200,
        ..ProptestConfig::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn random_bytes_leave_the_screen_answering(
        noise in vec(prop_oneof![any::<u8>(), proptest::sample::select(&b"\xAA\xE4\x1B\x11\xEE\x5A\xA5\x00"[..])], 0..3000),
    ) {
        let mut machine = started();
        machine.feed(&noise);
        machine.advance(std::time::Duration::from_millis(100));
        machine.take_output();
        let mut replies = ask(&mut machine, &[0xBE]);
        replies.extend(crate::support::wait(&mut machine, 100));
        prop_assert!(replies.contains(&vec![0xBE, 0, 0x5A]));
        prop_assert_eq!(machine.faults().0, 0);
    }

    #[test]
    fn random_frames_and_touches_break_no_rule(input in vec(any::<u8>(), 200..1500)) {
        let dice = &mut Dice(&input);
        torture(&mut power_on(&IMAGE, dice), dice);
    }

    #[test]
    fn a_corrupted_image_breaks_no_rule(input in vec(any::<u8>(), 600..1800)) {
        let dice = &mut Dice(&input);
        let image = corrupt(dice);
        torture(&mut power_on(&image, dice), dice);
    }
}

#[test]
fn every_row_of_the_opcode_table_has_an_arm() {
    let mut machine = crate::support::started();
    // 9B only names an icon in events.
    for &opcode in uarttft_protocol::Opcode::ALL
        .iter()
        .filter(|opcode| opcode.0 != 0x9B)
    {
        let mut body = vec![0; opcode.body_length().unwrap_or(2)];
        body[0] = opcode.0;
        let replies = crate::support::ask(&mut machine, &body);
        assert!(!replies.contains(&vec![opcode.0, 0, 0x02]), "{opcode:02X?}");
    }
}
