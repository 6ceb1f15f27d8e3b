//! `demo`, `emulate`, `replay` and `conform`, as a script uses them.

use std::{
    fs,
    io::{BufRead, BufReader},
    process::{Child, Command, Stdio},
};

use serde_json::Value;
use tempfile::TempDir;

fn uarttft(folder: &TempDir, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_uarttft"));
    command
        .current_dir(folder)
        .env_remove("UARTTFT_PORT")
        .args(arguments.split(' '));
    command
}

/// The exit status, and both outputs.
fn run(folder: &TempDir, arguments: &str) -> (i32, String) {
    let output = uarttft(folder, arguments).output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap(),
    )
}

/// A command that stays, and the first line that it printed.
struct Running(Child, Value);

impl Running {
    fn start(folder: &TempDir, arguments: &str) -> Self {
        let mut child = uarttft(folder, arguments)
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let line = BufReader::new(child.stdout.as_mut().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap();
        Self(child, serde_json::from_str(&line).unwrap())
    }

    fn port(&self) -> String {
        format!("--port tcp://{}", self.1["tcp"].as_str().unwrap())
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).unwrap();
    }
}

#[test]
fn the_demo_prints_the_exchange_and_writes_its_picture() {
    let folder = TempDir::new().unwrap();
    let (status, output) = run(&folder, "demo");
    assert_eq!(status, 0, "{output}");
    // A ping, the tap's release, and the setpoint of 22.0 that the host program then writes.
    for frame in [
        "> AA BE 46 15 E4 1B 11 EE",
        "< AA A0 01 30",
        "> 5A A5 07 10 0C 1C 00 DC",
    ] {
        assert!(output.contains(frame), "{frame} is not in {output}");
    }
    assert!(
        fs::read(folder.path().join("demo.png"))
            .unwrap()
            .starts_with(b"\x89PNG")
    );
}

#[test]
fn the_page_demo_charges_after_a_tap_on_start() {
    let folder = TempDir::new().unwrap();
    let (status, output) = run(&folder, "demo --pages");
    assert_eq!(status, 0, "{output}");
    // 20 A on three phases of 229.5 V.
    for text in ["key-value start", "set state charging", "set power 13.8 kW"] {
        assert!(output.contains(text), "{text} is not in {output}");
    }
    assert!(folder.path().join("demo.png").is_file());
}

#[test]
fn a_flash_file_starts_blank_and_outlives_a_kill() {
    let folder = TempDir::new().unwrap();
    let emulate = || {
        Running::start(
            &folder,
            "--json emulate --flash flash.bin --tcp 0 --http 127.0.0.1:0",
        )
    };
    let emulator = emulate();
    assert!(
        emulator.1["http"]
            .as_str()
            .unwrap()
            .starts_with("127.0.0.1:")
    );
    assert_eq!(emulator.1["pty"].is_string(), cfg!(unix));
    assert_eq!(run(&folder, &format!("{} picture 0", emulator.port())).0, 1);
    assert_eq!(
        run(
            &folder,
            &format!("{} flash-write 0x100000 C0 FF EE", emulator.port())
        )
        .0,
        0
    );
    drop(emulator);
    let emulator = emulate();
    let (_, output) = run(
        &folder,
        &format!("{} flash-read 0x100000 4", emulator.port()),
    );
    assert!(output.contains("C0 FF EE FF"), "{output}");
}

#[test]
fn conform_gives_status_1_for_a_failed_case_and_2_for_a_bad_file() {
    let folder = TempDir::new().unwrap();
    for (steps, status, text) in [
        ("send [BE]\nexpect [BE 00 5A]", 0, "1 passed, 0 failed"),
        (
            "send [BE]\nexpect [BE 00 55]",
            1,
            "line 2, `expect [BE 00 55]`: got [BE 00 5A]",
        ),
        ("sned [BE]", 2, "a.case, line 1"),
    ] {
        fs::write(folder.path().join("a.case"), steps).unwrap();
        let (got, output) = run(&folder, "conform --cases . --panel 480x272");
        assert!(got == status && output.contains(text), "{got}: {output}");
    }
}

#[test]
fn conform_runs_on_a_port() {
    let folder = TempDir::new().unwrap();
    let emulator = Running::start(&folder, "--json emulate --tcp 0 --http 0");
    let (status, output) = run(
        &folder,
        &format!("{} conform --filter be-ready", emulator.port()),
    );
    assert!(
        status == 0 && output.contains("1 passed, 0 failed"),
        "{output}"
    );
}

#[test]
fn replay_names_the_line_that_is_not_a_trace() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("good.trace"), "00 12\n80 40\n").unwrap();
    fs::write(folder.path().join("bad.trace"), "00 12\nhello\n").unwrap();
    let (status, output) = run(&folder, "replay good.trace bad.trace -o out.png");
    assert!(
        status == 2 && output.contains("bad.trace") && output.contains("line 2"),
        "{output}"
    );
    assert!(!folder.path().join("out.png").exists());
    assert_eq!(run(&folder, "replay good.trace -o out.png").0, 0);
    assert!(folder.path().join("out.png").exists());
}

#[test]
fn replay_refuses_traces_without_bytes() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("empty.trace"), "# nothing yet\n").unwrap();
    let (status, output) = run(&folder, "replay empty.trace -o out.png");
    assert!(status == 2 && output.contains("no bus bytes"), "{output}");
}
