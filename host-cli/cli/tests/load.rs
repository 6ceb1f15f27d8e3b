//! `install`, `flash` and `doctor`, run as a user would against the emulator's stock screen.

use std::{
    fs,
    io::Write,
    process::{Command, Stdio},
};

use serde_json::{Value, json};
use tempfile::TempDir;
use uarttft_emulator::{Emulator, Options, Source};
use uarttft_image::second::{self, Record, Settings};

/// A folder with files to load, and a stock screen whose flash is kept in it.
struct Desk {
    emulator: Emulator,
    folder: TempDir,
}

struct Ran {
    status: i32,
    out: String,
    err: String,
}

impl Ran {
    fn json(&self) -> Value {
        assert_eq!(self.status, 0, "{}", self.err);
        serde_json::from_str(&self.out).unwrap()
    }
}

fn image(filling: u8) -> Vec<u8> {
    let mut image = vec![0; Settings::ADDRESS as usize];
    Settings::USUAL.write(&mut |bytes| image.extend(bytes));
    image.resize(10_000, filling);
    second::seal(&mut image).unwrap();
    image
}

fn firmware(origin: u32) -> Vec<u8> {
    let mut code = [0x2003_7000, origin + 0x141].map(u32::to_le_bytes).concat();
    code.resize(3000, 0);
    code
}

impl Desk {
    fn new() -> Self {
        let folder = TempDir::new().unwrap();
        for (name, bytes) in [
            ("new.bin", image(2)),
            ("low.bin", firmware(0x0800_8000)),
            ("high.bin", firmware(0x0800_A000)),
            ("notes.txt", b"These are no vectors. ".repeat(100)),
        ] {
            fs::write(folder.path().join(name), bytes).unwrap();
        }
        let mut options = Options::default();
        (options.stock, options.tcp) = (true, Some("127.0.0.1:0".into()));
        options.flash_file = Some(folder.path().join("flash"));
        let emulator = Emulator::start(Source::from_image(image(1)), options).unwrap();
        Self { emulator, folder }
    }

    fn run(&self, arguments: &str, input: &str) -> Ran {
        let port = format!("tcp://{}", self.emulator.tcp().unwrap());
        let mut child = Command::new(env!("CARGO_BIN_EXE_uarttft"))
            .args(arguments.split(' '))
            .env("UARTTFT_PORT", port)
            .current_dir(&self.folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let stdin = child.stdin.take();
        stdin.unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        Ran {
            status: output.status.code().unwrap(),
            out: String::from_utf8(output.stdout).unwrap(),
            err: String::from_utf8(output.stderr).unwrap(),
        }
    }

    fn holds(&self, image: &[u8]) -> bool {
        let flash = fs::read(self.folder.path().join("flash"));
        flash.unwrap().starts_with(image)
    }
}

#[test]
fn install_warns_and_asks_before_it_erases() {
    let desk = Desk::new();
    for (answer, status, words) in [("", 2, "--yes"), ("n\n", 1, "cancelled")] {
        let ran = desk.run("install high.bin", answer);
        assert_eq!(ran.status, status, "{}", ran.err);
        assert!(ran.err.contains("never tried on a chip") && ran.err.contains(words));
        assert!(!ran.err.contains("Found the bootloader"));
    }
    let done = desk.run("--json install high.bin", "Yes\r\n").json();
    assert_eq!(done["address"], 0x0800_A000);
    assert_eq!(done["restarted"], true);
}

#[test]
fn a_wrong_file_is_refused_with_its_cause() {
    let desk = Desk::new();
    for (arguments, words) in [
        ("install notes.txt", "stack pointer"),
        ("install new.bin", "`uarttft flash`"),
        ("install missing.bin", "missing.bin"),
        ("install low.bin", "--like"),
        ("install low.bin --like high.bin", "supplier's at 0800A000h"),
        ("flash high.bin --bootloader", "`uarttft install`"),
        ("flash notes.txt", "not a flash image"),
    ] {
        let ran = desk.run(&format!("{arguments} --yes"), "");
        assert!(ran.status == 2 && ran.err.contains(words), "{}", ran.err);
    }
}

#[test]
fn a_stock_screen_is_loaded_through_its_bootloader() {
    let desk = Desk::new();
    let ran = desk.run("--json flash new.bin --bootloader --yes", "");
    assert!(ran.json()["restarted"] == true && ran.err.contains("never tried on a chip"));
    assert!(desk.holds(&image(2)));
}

#[test]
fn flash_says_beforehand_how_long_a_stock_screen_takes() {
    let desk = Desk::new();
    let ran = desk.run("flash new.bin", "");
    assert!(ran.err.contains("will take about") && ran.err.contains("--bootloader"));
    assert!(
        ran.out.contains("Switch the screen off and on"),
        "{}",
        ran.out
    );
}

#[test]
fn doctor_names_the_firmware_and_the_commands_that_load_it() {
    let desk = Desk::new();
    let stock = desk.run("--json doctor", "").json();
    assert_eq!(stock["firmware"], "stock-second");
    assert_eq!(stock["panel"], json!({ "width": 800, "height": 480 }));
    assert_eq!(stock["image"]["bytes"], 10_000);
    assert!(stock["next"].to_string().contains("flash PROJECT"));

    assert_eq!(desk.run("bootloader", "").status, 0);
    let waiting = desk.run("--json doctor", "").json();
    assert_eq!(waiting["bootloader"]["chip"], "LT7689");
    assert!(desk.holds(&image(1)));
}
