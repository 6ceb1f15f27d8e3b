//! Compares our firmware's SPI traffic with the vendor's, on the recordings in a folder.
//!
//!     cargo run -p uarttft-conformance --example bus-cost -- FOLDER
//!
//! It counts the last command of each case that has no `wait`, and fails if a target is missed.

use std::{error::Error, path::PathBuf};

use uarttft_conformance::{Emulated, Options, Suite};

const MEAN_TARGET: f64 = 0.25;
const WORST_TARGET: f64 = 1.0;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(
        std::env::args_os()
            .nth(1)
            .ok_or("name the folder with the recordings")?,
    );
    let suite = Suite::from_folder(&folder, None)?;
    let mut screen = Emulated::new(
        suite
            .image()
            .ok_or("the folder has no UartTFT_Flash.bin")?
            .to_vec(),
    );
    let mut options = Options::default();
    options.write_flash = true;

    println!("{:<26} {:>8} {:>8} {:>7}", "case", "stock", "ours", "ratio");
    let mut ratios = Vec::new();
    for (case, outcome) in suite.cases().zip(suite.run(&mut screen, &options)?) {
        let (name, ours) = (
            case.name(),
            outcome?.bus_bytes.ok_or("the emulator counts no bytes")?,
        );
        match suite.recorded_bus_bytes(name).filter(|_| !case.waits()) {
            None => {}
            Some(0) => {
                println!(
                    "{name:<26} {:>8} {ours:>8}    left out: the stock firmware ignores the command",
                    0
                )
            }
            Some(stock) => {
                // A zero would make the geometric mean zero, whatever the other cases cost.
                let ratio = ours.max(1) as f64 / stock as f64;
                println!("{name:<26} {stock:>8} {ours:>8} {ratio:>7.3}");
                ratios.push((ratio, name, ours));
            }
        }
    }

    let mean = |least: u64| {
        let logarithms: Vec<_> = ratios
            .iter()
            .filter(|(.., ours)| *ours >= least)
            .map(|(ratio, ..)| ratio.ln())
            .collect();
        (
            (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp(),
            logarithms.len(),
        )
    };
    let &(worst, worst_name, _) = ratios
        .iter()
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .ok_or("cases.tsv has no costs")?;
    let ((all, count), (paid, paid_count)) = (mean(0), mean(1));
    println!("\ngeometric mean {all:.3} over {count} cases, counting a free command as one byte");
    println!(
        "geometric mean {paid:.3} over the {paid_count} that are not free (target: at most {MEAN_TARGET})"
    );
    println!("worst {worst:.3}, in {worst_name} (target: at most {WORST_TARGET})");
    if paid > MEAN_TARGET || worst > WORST_TARGET {
        return Err("a target is missed".into());
    }
    Ok(())
}
