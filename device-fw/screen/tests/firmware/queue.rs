//! Commands sent back to back, faster than they are executed.

use std::time::Duration;

use crate::support::{ask, bodies, frame, started};

/// Nine bytes each, told apart by their replies.
fn select_registers(numbers: std::ops::Range<usize>) -> Vec<u8> {
    numbers
        .flat_map(|number| frame(&[0xCB, number as u8]))
        .collect()
}

fn answered(output: &[u8]) -> Vec<usize> {
    let replies = bodies(output);
    assert!(
        replies
            .iter()
            .all(|reply| matches!(reply[..], [0xCB, _, 0])),
        "{replies:02X?}"
    );
    replies.iter().map(|reply| reply[1].into()).collect()
}

#[test]
fn the_longest_frame_still_fits_behind_one_kib() {
    let mut machine = started();
    machine.receive(&select_registers(0..113));
    machine.receive(&[0; 1024 - 113 * 9]);
    machine.receive(&frame(&[&[0xC0, 0], &[b'x'; 246][..]].concat()));
    machine.run();
    let replies = bodies(&machine.take_output());
    assert_eq!(
        (replies.len(), replies.last().unwrap(), machine.dropped()),
        (114, &vec![0xC0, 0, 0], 0)
    );
}

#[test]
fn beyond_that_whole_frames_are_dropped_and_counted() {
    let mut machine = started();
    machine.receive(&select_registers(0..250));
    machine.run();
    let done = answered(&machine.take_output());
    assert!(done.len() >= 1024 / 9);
    assert_eq!(done, (0..done.len()).collect::<Vec<_>>());
    assert_eq!(machine.dropped() as usize, 250 - done.len());
    assert_eq!(ask(&mut machine, &[0xBE]), [[0xBE, 0, 0x5A]]);
}

#[test]
fn a_line_that_stays_too_fast_never_gets_a_mangled_frame_through() {
    // These cut the frames in every place, and nn AAh looks like the start of one.
    for burst in 90..110 {
        let mut machine = started();
        for bytes in select_registers(0..1000).chunks(burst) {
            machine.receive(bytes);
            machine.step();
        }
        machine.run();
        machine.advance(Duration::from_millis(100));
        let done = answered(&machine.take_output());
        let mut sent = (0..1000).map(|number| number % 256);
        assert!(
            done.iter().all(|&number| sent.any(|own| own == number)),
            "out of order in bursts of {burst}"
        );
        assert_eq!(
            done.len() + machine.dropped() as usize,
            1000,
            "in bursts of {burst}"
        );
    }
}
