//! The decoder on ordinary traffic, and on hostile input at two lengths, to show that its time is linear.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use uarttft_protocol::{Command, Decoded, Decoder, Degrees, Direction, variable::Framing};

/// In reads of 4 KiB, as the client makes them.
fn count_frames(stream: &[u8]) -> usize {
    let mut decoder: Decoder = Decoder::new(Direction::FromHost, Some(Framing::DEFAULT));
    let mut good = 0;
    for mut read in stream.chunks(4096) {
        while let Some(decoded) = decoder.decode(&mut read) {
            good += usize::from(matches!(decoded, Decoded::Frame(_)));
        }
    }
    good
}

const FRAMES: usize = 20_000;

/// Pictures, bars, needles, numbers, and texts of up to 40 bytes.
fn traffic() -> Vec<u8> {
    let (mut random, mut stream) = (fastrand::Rng::with_seed(3), Vec::new());
    for _ in 0..FRAMES {
        let entry = random.u8(..20);
        let command = match random.u8(..5) {
            0 => Command::Picture { entry },
            1 => Command::Bar {
                entry,
                length: random.u16(..400),
            },
            2 => Command::Needle {
                entry,
                angle: Degrees(random.u16(..360)),
            },
            3 => Command::Number {
                entry,
                digits: &b"1234.56"[random.usize(..6)..],
            },
            _ => Command::Text {
                entry,
                text: &b"Flow 42.5 l/min, return 38 C, pump is on"[random.usize(..40)..],
            },
        };
        command.write_frame(&mut |part| stream.extend(part));
    }
    stream
}

fn benches(criterion: &mut Criterion) {
    let stream = traffic();
    assert_eq!(count_frames(&stream), FRAMES);
    let mut group = criterion.benchmark_group("frames");
    group.throughput(Throughput::Bytes(stream.len() as u64));
    group.bench_function("ordinary", |bencher| {
        bencher.iter(|| count_frames(black_box(&stream)))
    });
    group.finish();

    let mut group = criterion.benchmark_group("hostile");
    group
        .sample_size(10)
        .warm_up_time(std::time::Duration::from_millis(300));
    group.measurement_time(std::time::Duration::from_secs(1));
    let patterns: [(&str, &[u8]); 4] = [
        ("starts", b"\xAA"),
        ("end-marks", b"\xAA\x8F\xE4\x1B\x11\xEE"),
        ("headers", b"\x5A\xA5\xFF\x10"),
        ("long-headers", b"\x5A\xA5\x00\x08\x00\x10"),
    ];
    for (name, pattern) in patterns {
        for kib in [32, 512] {
            let stream = pattern.repeat((kib << 10) / pattern.len());
            group.throughput(Throughput::Bytes(stream.len() as u64));
            group.bench_function(format!("{name}/{kib}KiB"), |bencher| {
                bencher.iter(|| count_frames(black_box(&stream)))
            });
        }
    }
}

fn main() {
    benches(&mut Criterion::default().configure_from_args());
}
