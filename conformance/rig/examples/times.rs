//! Prints how long the full image takes to draw, by the rig's estimate: `times MCU_Code.bin`.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use uarttft_conformance::read_image;
use uarttft_protocol::command::write_frame;
use uarttft_protocol::variable::{Framing, code};
use uarttft_rig::{Rig, Setup, time};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// Long enough for the firmware to load whatever it expects to need.
const REST: Duration = Duration::from_millis(2500);

// What the charger of `recordings/stock2` has.
const PAGE: u16 = 0x7000;
const POWER_READING: u16 = 0x0101;
const HOME: u16 = 0;
const SETTINGS: u16 = 3;
/// Where the slider of the settings starts, and how far it goes to the right.
const SLIDER: ((u16, u16), u16) = ((100, 302), 280);

fn main() -> Result<()> {
    let path = std::env::args_os().nth(1);
    let firmware = fs::read(path.ok_or("usage: times MCU_Code.bin")?)?;
    let screen = |image: &str| -> Result<Rig> {
        let flash = read_image(&recordings().join(image))?;
        let setup = Setup {
            flash,
            ..Setup::default()
        };
        Ok(Rig::new(&firmware, setup)?)
    };

    let rig = &mut screen("stock/UartTFT_Flash.bin.xz")?;
    against_stock(rig)?;
    let [first, second] = [0, 5].map(|picture| command(&[0x80, picture]));
    first_and_again("full-screen picture", rig, &second, &first)?;

    let rig = &mut screen("stock2/charger/charger.bin.xz")?;
    for page in HOME + 1..=SETTINGS {
        let (show, leave) = (write(PAGE, page), write(PAGE, HOME));
        first_and_again(&format!("page {page}"), rig, &show, &leave)?;
    }
    one_number(rig)?;
    dragged_slider(rig)?;
    reply_while_loading(rig)
}

/// Times the last request of each case in `times.tsv`.
fn against_stock(rig: &mut Rig) -> Result<()> {
    println!(
        "{:26}{:>10}{:>10}{:>7}",
        "case", "stock, us", "ours, us", "ratio"
    );
    let mut ratios = Vec::new();
    let table = fs::read_to_string(recordings().join("stock/times.tsv"))?;
    for (case, theirs) in table.lines().skip(1).filter_map(|row| row.split_once('\t')) {
        restart(rig)?;
        rig.run(REST)?;
        let mut ours = 0;
        for request in requests(case)? {
            ours = drawn(rig, &request)?.as_micros().max(1);
        }
        let ratio = ours as f64 / theirs.parse::<f64>()?;
        println!("{case:26}{theirs:>10}{ours:>10}{ratio:7.2}");
        ratios.push(ratio);
    }
    let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
    let worst = ratios.iter().copied().fold(0.0, f64::max);
    println!("our time over stock's: geometric mean {mean:.3}, worst {worst:.2}");
    Ok(())
}

/// The first request comes right after start-up, before anything can have been loaded ahead.
fn first_and_again(what: &str, rig: &mut Rig, show: &[u8], leave: &[u8]) -> Result<()> {
    restart(rig)?;
    let first = drawn(rig, show)?;
    drawn(rig, leave)?;
    let again = drawn(rig, show)?;
    restart(rig)?;
    rig.run(REST)?;
    let rested = drawn(rig, show)?;
    println!("{what}: first {first:.1?}, again {again:.1?}, first after a rest {rested:.1?}");
    Ok(())
}

fn one_number(rig: &mut Rig) -> Result<()> {
    restart(rig)?;
    rig.run(REST)?;
    let mut slowest = Duration::ZERO;
    for value in [215, 216, 999, 0] {
        slowest = slowest.max(drawn(rig, &write(POWER_READING, value))?);
    }
    println!("one number: at most {slowest:.2?}");
    Ok(())
}

/// Counts the different pictures that stand complete on the panel while a finger moves.
fn dragged_slider(rig: &mut Rig) -> Result<()> {
    const TIME_PER_PIXEL: Duration = Duration::from_millis(2);
    let ((left, y), travel) = SLIDER;
    drawn(rig, &write(PAGE, SETTINGS))?;
    rig.set_finger(Some((left, y)));
    rig.run(Duration::from_millis(100))?;

    let (start, mut shown, mut frames) = (rig.now(), rig.controller().picture(), 0);
    while rig.now() - start < TIME_PER_PIXEL * travel.into() {
        let moved = (rig.now() - start).div_duration_f32(TIME_PER_PIXEL) as u16;
        rig.set_finger(Some((left + moved, y)));
        rig.run(TIME_PER_PIXEL)?;
        rig.run_until(REST, Rig::is_idle)?;
        let picture = rig.controller().picture();
        frames += u32::from(picture != shown);
        shown = picture;
    }
    let rate = f64::from(frames) / (rig.now() - start).as_secs_f64();
    println!("dragged slider: {rate:.0} frames a second");
    Ok(())
}

/// Asks at many moments while the firmware loads pages ahead, and once when it has finished.
fn reply_while_loading(rig: &mut Rig) -> Result<()> {
    let request = variable_frame(code::READ, PAGE, 1);
    let reply_time = |rig: &mut Rig| -> Result<Duration> {
        Ok(time(rig, &request)?.answered.ok_or("no reply")?)
    };
    let mut slowest = Duration::ZERO;
    for step in 0..20 {
        restart(rig)?;
        if !rig.run_until(REST, Rig::is_drawing)? {
            return Err("the firmware loads nothing while it is idle".into());
        }
        rig.run(Duration::from_micros(170) * step)?;
        slowest = slowest.max(reply_time(rig)?);
    }
    rig.run(REST)?;
    let at_rest = reply_time(rig)?;
    println!("reply while loading ahead: at most {slowest:.2?}, against {at_rest:.2?} at rest");
    Ok(())
}

fn restart(rig: &mut Rig) -> Result<()> {
    rig.power_cycle()?;
    rig.run_until(REST, Rig::has_started)?;
    Ok(())
}

fn drawn(rig: &mut Rig, request: &[u8]) -> Result<Duration> {
    let timing = time(rig, request)?;
    match rig.faults().pop() {
        Some(fault) => Err(fault.into()),
        None if timing.reply.is_empty() => Err(format!("no reply to {request:02X?}").into()),
        None => Ok(timing.drawn),
    }
}

fn recordings() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../recordings")
}

/// The `send` lines of a case of the first generation.
fn requests(case: &str) -> Result<Vec<Vec<u8>>> {
    let text = fs::read_to_string(recordings().join(format!("stock/cases/{case}.case")))?;
    let bytes = |hex: &str| {
        let pairs = (0..hex.len()).step_by(2).map(|at| &hex[at..at + 2]);
        pairs
            .map(|pair| Ok(u8::from_str_radix(pair, 16)?))
            .collect()
    };
    let sends = text.lines().filter_map(|line| line.strip_prefix("send "));
    sends.map(bytes).collect()
}

fn command(body: &[u8]) -> Vec<u8> {
    let mut frame = Vec::new();
    write_frame(&[body], &mut |bytes| frame.extend(bytes));
    frame
}

fn write(address: u16, value: u16) -> Vec<u8> {
    variable_frame(code::WRITE, address, value)
}

fn variable_frame(function: u8, address: u16, word: u16) -> Vec<u8> {
    let mut frame = Vec::new();
    let parts: [&[u8]; 3] = [&[function], &address.to_be_bytes(), &word.to_be_bytes()];
    Framing::DEFAULT.write_frame(&parts, &mut |bytes| frame.extend(bytes));
    frame
}
