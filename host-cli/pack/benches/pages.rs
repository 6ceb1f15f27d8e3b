//! The time and flash that page projects take: `cargo bench -p uarttft-pack --bench pages`.

use std::time::{Duration, Instant};

use uarttft_pack::{Error, Options, pack_sources};

const DEMO: &str = include_str!("../pages-demo/screen.toml");
const TEXTS: &[u8] = include_bytes!("../pages-demo/texts.csv");
const RUNS: usize = 5;

fn main() -> Result<(), Error> {
    println!("{:<24} pages   image MB   best of {RUNS}, ms", "project");
    let panel = |from: &str, to: &str| DEMO.replace(&format!("\n{from}"), &format!("\n{to}"));
    measure("the demo, 800x480", DEMO)?;
    let small = panel("preset = \"800x480\"", "preset = \"480x272\"");
    measure("480x272", &small)?;
    measure("portrait", &panel("rotation = 0", "rotation = 90"))?;

    // Each copy of the pages has another padding, so that it shares little with the others.
    let pages = &DEMO[DEMO.find("[[page]]").unwrap_or(0)..DEMO.find("[[popup]]").unwrap_or(0)];
    let mut larger = small
        .replace("\nrotation = 0", "\nflash = \"32 MiB\"")
        .replace(
            "tabs = true",
            r#"tabs = ["home", "meter", "history", "settings", "service"]"#,
        );
    for copy in 1..10 {
        larger += &pages.replace(
            "\nname = \"",
            &format!("\npadding = {}\nname = \"copy{copy}-", 10 - copy),
        );
    }
    measure("480x272, ten times over", &larger)
}

fn measure(name: &str, project: &str) -> Result<(), Error> {
    let sources = [("screen.toml", project.as_bytes()), ("texts.csv", TEXTS)];
    let (mut best, mut pages, mut bytes) = (Duration::MAX, 0, 0);
    for _ in 0..RUNS {
        let start = Instant::now();
        let packed = pack_sources(&sources, Options::default().stock(true))?;
        best = best.min(start.elapsed());
        (pages, bytes) = (
            packed.outline.map_or(0, |outline| outline.pages.len()),
            packed.image.len(),
        );
    }
    println!(
        "{name:<24} {pages:5} {:10.2} {:15}",
        bytes as f64 / 1e6,
        best.as_millis()
    );
    Ok(())
}
