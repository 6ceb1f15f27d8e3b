//! How long the page engine takes on the recordings' charger, an 800 x 480 product, by the model's time.
//!
//! The model counts bus bytes and the controller's work. It leaves out what the MCU computes.

use std::{path::Path, time::Duration};

use uarttft_conformance::read_image;
use uarttft_emulator::Machine;

const PAGE: u16 = 0x7000;
const TICK: Duration = Duration::from_millis(10);
/// The pages that fill the screen, and the one of them with a slider.
const PAGES: std::ops::Range<u16> = 1..6;
const SETTINGS: u16 = 3;
/// The variable of a number on page 0.
const POWER: u16 = 0x0101;

/// In milliseconds.
fn time(machine: &mut Machine, work: impl FnOnce(&mut Machine)) -> f64 {
    let before = machine.controller().work_time();
    work(machine);
    (machine.controller().work_time() - before).as_secs_f64() * 1000.0
}

fn write(machine: &mut Machine, address: u16, value: u16) -> f64 {
    time(machine, |it| {
        it.write_variables(address, &value.to_be_bytes())
    })
}

fn slowest(times: impl Iterator<Item = f64>) -> f64 {
    times.fold(0.0, f64::max)
}

fn main() -> Result<(), uarttft_conformance::Error> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("recordings/stock2/charger");
    let image = read_image(&folder.join("charger.bin.xz"))?;
    let rested = || {
        let mut machine = Machine::new(&image);
        machine.advance(500 * TICK);
        machine
    };

    println!("page  first time  after a pause  shown before  (ms)");
    for page in PAGES {
        let machine = &mut Machine::new(&image);
        let first = write(machine, PAGE, page);
        write(machine, PAGE, 0);
        let again = write(machine, PAGE, page);
        let preloaded = write(&mut rested(), PAGE, page);
        println!("{page:4}  {first:10.1}  {preloaded:13.1}  {again:12.1}");
    }

    let machine = &mut rested();
    let number = slowest((0..50).map(|step| write(machine, POWER, 37 * step)));
    println!("a number: at most {number:.2} ms");

    write(machine, PAGE, SETTINGS);
    let frame = slowest((100..390).step_by(5).map(|x| {
        machine.touch(x, 302);
        time(machine, |it| it.advance(TICK))
    }));
    println!("a dragged slider: at most {frame:.2} ms a frame, with a frame every 10 ms");

    let machine = &mut Machine::new(&image);
    let slices = (0..5000).map(|_| time(machine, |it| it.advance(Duration::from_millis(1))));
    println!(
        "loading while idle: at most {:.2} ms at a time",
        slowest(slices)
    );
    Ok(())
}
