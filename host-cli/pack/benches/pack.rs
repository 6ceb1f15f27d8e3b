//! The time and memory that packing takes: `cargo bench -p uarttft-pack`.

use std::error::Error;
use std::fmt::Write;
use std::fs;
use std::time::{Duration, Instant};

use uarttft_pack::{Options, pack};

const RUNS: usize = 5;

fn main() -> Result<(), Box<dyn Error>> {
    println!("pictures     size   image MB   best of {RUNS}, ms   peak MB so far");
    for (count, width, height) in [(2, 800, 480), (21, 800, 480), (300, 52, 52), (3000, 52, 52)] {
        let folder = tempfile::tempdir()?;
        let mut project = String::from("[panel]\npreset = \"800x480\"\n");
        let mut random = fastrand::Rng::with_seed(count);
        for index in 0..count {
            // A gradient with noise, which compresses about as a photograph does.
            let pixel = |x: u32, y: u32| {
                [x, y, x + y]
                    .map(|level| (level as u8).wrapping_add(random.u8(..16)))
                    .into()
            };
            image::RgbImage::from_fn(width, height, pixel)
                .save(folder.path().join(format!("{index}.png")))?;
            writeln!(
                project,
                "[[image]]\nname = \"p{index}\"\nfile = \"{index}.png\""
            )?;
        }
        fs::write(folder.path().join("screen.toml"), project)?;
        let (mut best, mut bytes) = (Duration::MAX, 0);
        for _ in 0..RUNS {
            let start = Instant::now();
            bytes = pack(folder.path(), Options::default())?.image.len();
            best = best.min(start.elapsed());
        }
        let (size, megabytes, milliseconds) = (
            format!("{width}x{height}"),
            bytes as f64 / 1e6,
            best.as_secs_f64() * 1e3,
        );
        println!(
            "{count:8} {size:>8} {megabytes:10.1} {milliseconds:15.1} {:>16}",
            peak_megabytes().unwrap_or_default()
        );
    }
    let start = Instant::now();
    let bytes = uarttft_pack::demo()?.image.len();
    println!(
        "the demo: {:.1} MB in {} ms",
        bytes as f64 / 1e6,
        start.elapsed().as_millis()
    );
    Ok(())
}

/// The process's largest resident size, where the system is Linux.
fn peak_megabytes() -> Option<String> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes: u64 = status
        .split_once("VmHWM:")?
        .1
        .split_whitespace()
        .next()?
        .parse()
        .ok()?;
    Some((kibibytes * 1024 / 1_000_000).to_string())
}
