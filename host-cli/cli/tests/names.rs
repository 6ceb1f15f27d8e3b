//! Every command uses what the project says, or else what the screen's own image says.

use std::{
    io::Write,
    path::Path,
    process::{Command, Stdio},
};

use uarttft_emulator::{Emulator, Options, Source};

const PROJECT: &str = r##"
panel = { preset = "320x240" }
link = { start_page = "home" }
picture = [{ name = "ground", background = "#123" }]
font = [{ name = "plain", size = 12, characters = "°é" }]
text = [{ name = "room", font = "plain" }]
variable = [
    { name = "outdoor", address = 0x100, type = "i16", initial = -5 },
    { name = "energy", type = "i32", initial = 70000 },
    { name = "status", address = 3004, words = 10 },
]
page = [{ name = "home", show = "picture ground", bindings = [{ variable = "status", text = "room" }] }]
"##;

/// What the tool printed on both streams, and its exit status.
fn run(folder: &Path, port: &str, line: &str, input: &str) -> (String, i32) {
    let mut child = Command::new(env!("CARGO_BIN_EXE_uarttft"))
        .args(["--port", port])
        .args(uarttft::text::split_line(line).unwrap())
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(input.as_bytes()).unwrap();
    drop(stdin);
    let output = child.wait_with_output().unwrap();
    let said = String::from_utf8([output.stdout, output.stderr].concat());
    (said.unwrap(), output.status.code().unwrap())
}

fn project() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("screen.toml"), PROJECT).unwrap();
    folder
}

fn check_commands(folder: &Path, port: &str) {
    for (line, status, part) in [
        ("get outdoor", 0, "-5\n"),
        ("read outdoor", 0, "-5\n"),
        ("watch outdoor --count 1", 0, " -5\n"),
        ("watch energy --count 1", 0, " 70000\n"),
        ("--json get energy", 0, "\"value\":[70000]"),
        ("set i32 outdoor 7", 2, "has the type i16"),
        ("set outdoor 40000", 2, "from -32768 to 32767"),
        ("text room Arrêt", 2, "no 'ê' (U+00EA)"),
        ("set text status Arrêt", 2, "no 'ê' (U+00EA)"),
        ("set text 3004 Arrêt", 2, "no 'ê' (U+00EA)"),
        ("set status 123456789012345678901", 2, "holds 20"),
        ("text 0 '21 °C'", 0, "done"),
        ("text 0 Cafe\u{301}", 0, "done"),
    ] {
        let (said, code) = run(folder, port, line, "");
        assert!(code == status && said.contains(part), "{line}: {said}");
    }
    // 21 °C in UTF-8 is 32 31 20 C2 B0 43.
    let lines = "set text 3004 '21 °C'\nread 3004 3\nset energy -2\nget energy\nget outdoor\n";
    let (said, code) = run(folder, port, "shell", lines);
    let values = ["12849 8386 45123", "-2", "-5"];
    let has = |value: &&str| said.lines().any(|line| line == *value);
    assert!(code == 0 && values.iter().all(has), "{said}");
}

#[test]
fn a_name_brings_its_type_its_length_and_its_font() {
    check_commands(project().path(), "emulator:.");
}

#[test]
fn a_screen_alone_tells_the_same() {
    let source = Source::open(project().path()).unwrap();
    let mut options = Options::default();
    options.tcp = Some("127.0.0.1:0".into());
    let emulator = Emulator::start(source, options).unwrap();
    let port = format!("tcp://{}", emulator.tcp().unwrap());
    check_commands(tempfile::tempdir().unwrap().path(), &port);
}

#[test]
fn decode_shows_values_by_their_types() {
    let folder = project();
    let (frame, _) = run(folder.path(), "none", "encode write 0x100 -5", "");
    let (said, _) = run(folder.path(), "none", "decode --from host", &frame);
    assert!(said.starts_with("set outdoor -5 "), "{said}");
}
