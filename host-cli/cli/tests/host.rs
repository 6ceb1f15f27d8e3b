//! The host commands, run as a user would.

use std::{
    io::{Read, Write},
    net::TcpListener,
    path::Path,
    process::{Command, Stdio},
};

use serde_json::{Value, json};

struct Ran {
    status: i32,
    out: String,
    err: String,
}

fn tool(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_uarttft"));
    command
        .args(uarttft::text::split_line(line).unwrap())
        .current_dir(folder)
        .env_remove("UARTTFT_PORT");
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

fn run_in(folder: &Path, line: &str, input: &str) -> Ran {
    let mut child = tool(folder, line).spawn().unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(input.as_bytes())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran {
        status: output.status.code().unwrap(),
        out,
        err,
    }
}

fn run(line: &str, input: &str) -> Ran {
    run_in(Path::new("."), line, input)
}

fn objects(ran: &Ran) -> Vec<Value> {
    ran.out
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// A folder whose project has a named picture and a field that takes UTF-8.
fn project() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let project = "panel = { width = 320, height = 240 }
        picture = [{ background = '#000' }, { name = 'alarm', background = '#f00', width = 8, height = 8 }]
        font = [{ name = 'plain', size = 12, characters = '°' }]
        text = [{ name = 'room', font = 'plain' }]
        macro = [{ run = 'picture 0' }, { run = '80 63' }]";
    std::fs::write(folder.path().join("screen.toml"), project).unwrap();
    folder
}

#[test]
fn encode_prints_the_frame_and_takes_options_after_words_with_a_minus() {
    assert_eq!(
        run("encode raw 80 00", "").out,
        "AA 80 00 1B 98 E4 1B 11 EE\n"
    );
    let ran = run("encode set i32 0x200 -123456 --json", "");
    assert_eq!(
        objects(&ran),
        [json!({ "hex": "5A A5 09 10 02 00 FF FE 1D C0 53 C7" })]
    );
}

#[test]
fn a_project_at_hand_gives_names_and_the_encoding() {
    let folder = project();
    assert_eq!(
        run_in(folder.path(), "encode picture alarm", "").out,
        "AA 80 01 0B B9 E4 1B 11 EE\n"
    );
    assert!(
        run_in(folder.path(), "encode text room '-5 °'", "")
            .out
            .starts_with("AA C0 00 2D 35 20 C2 B0 ")
    );
    assert!(
        run("encode text 0 '-5 °'", "")
            .out
            .starts_with("AA C0 00 2D 35 20 A1 E3 ")
    );
    assert!(
        run_in(folder.path(), "encode picture alarn", "")
            .err
            .contains("did you mean `alarm`?")
    );
}

#[test]
fn decode_names_frames_and_points_out_what_is_wrong() {
    let input = "01 02 AA 80 01 12 34 E4 1B 11 EE 5A A5 07 10 70 00 00 02 7E C2";
    let ran = run("--json decode --from host", input);
    let [skipped, bad, good] = &objects(&ran)[..] else {
        panic!("{}", ran.out)
    };
    assert_eq!(
        (&skipped["skipped"], &bad["ok"], &bad["expected_crc"]),
        (&json!("01 02"), &json!(false), &json!("0B B9"))
    );
    assert_eq!(
        (&good["hex"], &good["text"]),
        (&json!("5A A5 07 10 70 00 00 02 7E C2"), &json!("page 2"))
    );
    assert_eq!(run("decode --from host", "nothing of the kind").status, 2);
}

#[test]
fn decode_explains_modbus_when_told() {
    let texts = |from: &str, input| {
        let frames = objects(&run(
            &format!("--json decode --modbus --from {from}"),
            input,
        ));
        frames
            .iter()
            .map(|frame| frame["text"].as_str().unwrap().replace("  # unit 1", ""))
            .collect::<Vec<_>>()
    };
    let requests =
        "01 03 70 00 00 01 9E CA 01 06 70 00 00 02 12 CB 01 10 01 00 00 02 04 48 69 00 00 39 83";
    assert_eq!(
        texts("host", requests),
        ["read 0x7000 1", "write 0x7000 2", "write 0x0100 18537 0"]
    );
    let replies = "01 03 02 00 02 39 85 01 10 01 00 00 02 40 34 01 83 02 C0 F1";
    assert_eq!(
        texts("screen", replies),
        [
            "read: 2",
            "write 0x0100: done",
            "function 03: address out of range"
        ]
    );
}

#[test]
fn decode_points_out_a_bad_modbus_crc() {
    let ran = run(
        "--json decode --modbus --from host",
        "01 03 70 00 00 01 9E CB 01 03 70 00 00 01 9E CA",
    );
    let verdicts: Vec<_> = objects(&ran)
        .iter()
        .map(|frame| json!([frame["ok"], frame["expected_crc"]]))
        .collect();
    assert_eq!(verdicts, [json!([false, "9E CA"]), json!([true, null])]);
}

#[test]
fn a_script_warns_of_a_step_that_failed_and_goes_on() {
    let ran = run_in(
        project().path(),
        "--port emulator:. run -",
        "picture 0\nmacro 1\npicture 0",
    );
    assert!(
        ran.status == 0 && ran.err.contains("line 2: step-failed picture 99"),
        "{}",
        ran.err
    );
}

#[test]
fn the_shell_gives_each_line_an_object() {
    let ran = run_in(
        project().path(),
        "--json --port emulator:. shell",
        "ping\nnonsense\nping\n",
    );
    let lines = objects(&ran)
        .into_iter()
        .filter(|object| object["event"].is_null());
    let lines: Vec<_> = lines
        .map(|object| json!([object["line"], object["ok"]]))
        .collect();
    assert_eq!(
        lines,
        [json!([1, true]), json!([2, false]), json!([3, true])]
    );
}

#[test]
fn what_decode_prints_for_a_host_runs_as_a_script() {
    let script = run(
        "decode --from host",
        "FF AA 80 01 0B B9 E4 1B 11 EE AA BE 00 3D 02 E4 1B 11 EE",
    )
    .out;
    let ran = run_in(
        project().path(),
        "--json --port emulator:. run - --window 4",
        &script,
    );
    let texts: Vec<Value> = objects(&ran)
        .iter()
        .map(|object| object["text"].clone())
        .collect();
    assert_eq!(
        (ran.status, texts),
        (0, vec![json!("done"), json!("ready")]),
        "{}",
        ran.err
    );
}

#[test]
fn each_kind_of_ending_has_its_exit_status_and_names_its_cause() {
    let folder = project();
    for (line, status, part) in [
        ("--port emulator:. ping", 0, "round trip"),
        (
            "--port emulator:. raw 80 00",
            0,
            "AA 80 00 00 3B 5A E4 1B 11 EE",
        ),
        ("--port emulator:. version", 0, "320 x 240"),
        ("--port emulator:. set-clock now", 0, "done"),
        ("--port emulator:. macro 1", 0, "step-failed picture 99"),
        ("--port emulator:. watch i32 0x200 --count 1", 0, " 0\n"),
        (
            "--port emulator:. dump --length 0x100 -o head.bin",
            0,
            "256 B",
        ),
        ("--port emulator:. picture 9", 1, "bad parameter"),
        (
            "--port emulator:. raw FF 4C 45 56 45 54 4F 50 --force",
            1,
            "no such command",
        ),
        ("--port absent raw FF 4C 45 56 45 54 4F 50", 2, "--force"),
        ("--port absent bar 0 x1", 2, "LENGTH"),
        ("--port tcp://nowhere ping", 2, "tcp://HOST:PORT"),
        ("--port absent run absent.txt", 2, "absent.txt"),
        ("--port absent ping", 3, "uarttft ports"),
    ] {
        let ran = run_in(folder.path(), line, "");
        let said = ran.out + &ran.err;
        assert!(
            ran.status == status && said.contains(part),
            "{line}: {} {said}",
            ran.status
        );
    }
}

#[test]
fn a_script_with_a_mistake_does_not_even_open_the_port() {
    let ran = run("--port absent run -", "picture 0\nbar 0\n");
    assert!(ran.status == 2 && ran.err.contains("line 2"), "{}", ran.err);
}

#[test]
fn the_shell_goes_on_after_a_mistake_and_shows_events() {
    let ran = run_in(
        project().path(),
        "--port emulator:. shell",
        "nonsense\nmacro 1\nwrite 5 7\nread 5\nquit\n",
    );
    assert!(
        ran.out.contains("< step-failed picture 99") && ran.out.ends_with("7\n"),
        "{}",
        ran.out
    );
    assert_eq!(ran.status, 2);
}

#[test]
fn a_dump_is_the_image_and_flashing_it_back_sends_nothing() {
    let folder = project();
    let run = |line| run_in(folder.path(), line, "");
    assert_eq!(
        (
            run("pack . -o packed.bin").status,
            run("--port emulator:. dump -o dumped.bin").status
        ),
        (0, 0)
    );
    let read = |name| std::fs::read(folder.path().join(name)).unwrap();
    assert!(read("packed.bin") == read("dumped.bin"));
    assert_eq!(
        objects(&run("--json --port emulator:. flash dumped.bin"))[0]["written"],
        0
    );
}

/// A screen on TCP that sends `bytes` and closes, or with none, stays silent.
fn mock(bytes: &'static [u8]) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = format!("--port tcp://{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let _ = if bytes.is_empty() {
                stream.read_to_end(&mut Vec::new()).map(drop)
            } else {
                stream.write_all(bytes)
            };
        }
    });
    port
}

#[test]
fn monitor_prints_both_protocols_until_the_line_ends() {
    let port =
        mock(b"\xAA\x9A\x00\x00\xBF\xF8\xE4\x1B\x11\xEE\x5A\xA5\x07\x41\xFF\xFF\x00\x01\xD9\xEB");
    let ran = run(&format!("--json {port} monitor"), "");
    let texts: Vec<Value> = objects(&ran)
        .iter()
        .map(|object| object["text"].clone())
        .collect();
    assert_eq!(
        (ran.status, texts),
        (3, vec![json!("restarted"), json!("key-value 1")])
    );
}

#[test]
fn a_screen_whose_graphics_failed_is_named_as_the_cause() {
    let ran = run(
        &format!("{} ping", mock(b"\xAA\x07\x70\xE7\xE4\x1B\x11\xEE")),
        "",
    );
    assert!(
        ran.status == 3 && ran.err.contains("graphics controller did not start"),
        "{}",
        ran.err
    );
}

#[test]
fn a_silent_screen_is_a_link_failure_with_advice() {
    let port = mock(b"");
    for (command, part) in [
        ("ping", "--scan"),
        ("increment 1", "outcome is unknown"),
        ("ping --scan", "trying 9600"),
    ] {
        let ran = run(&format!("{port} --timeout 1ms --retries 0 {command}"), "");
        assert!(ran.status == 3 && ran.err.contains(part), "{}", ran.err);
    }
}

#[test]
fn a_watch_that_never_got_a_reading_is_a_link_failure() {
    assert_eq!(
        run(&format!("{} watch 5 --duration 20ms", mock(b"")), "").status,
        3
    );
}

#[test]
fn an_upload_that_never_began_says_what_a_stock_screen_needs_and_not_to_resume() {
    let line = format!("{} --timeout 1ms --retries 0 --no-ack flash .", mock(b""));
    let ran = run_in(project().path(), &line, "");
    assert!(
        ran.err.contains("acknowledgements on") && !ran.err.contains("resumes"),
        "{}",
        ran.err
    );
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut child = tool(Path::new("."), "decode --from host").spawn().unwrap();
    drop(child.stdout.take());
    let _ = child
        .stdin
        .take()
        .unwrap()
        .write_all("AA BE 46 15 E4 1B 11 EE\n".repeat(10_000).as_bytes());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn help_and_completions_know_the_text_form() {
    assert!(run("bar --help", "").out.contains("bar ENTRY LENGTH"));
    assert!(run("completions fish", "").out.contains("ring-slider"));
}
