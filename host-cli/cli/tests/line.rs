//! The tool against lines that echo, come late, or lead to a screen with other settings.

use std::{
    io::{BufRead, BufReader, Read, Write},
    net::{TcpListener, TcpStream},
    path::Path,
    process::{Command, Stdio},
    thread,
};

use uarttft::{
    protocol::{self, Decoded, Decoder, Direction},
    text::parse_hex,
};

fn tool(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_uarttft"));
    command
        .args(line.split(' '))
        .current_dir(folder)
        .env_remove("UARTTFT_PORT");
    command
}

/// The exit status, and all that was printed.
fn run_in(folder: &Path, line: &str) -> (i32, String) {
    let output = tool(folder, line).output().unwrap();
    let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    (output.status.code().unwrap(), said)
}

fn run(line: &str) -> (i32, String) {
    run_in(Path::new("."), line)
}

fn folder_with(name: &str, content: &str) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), content).unwrap();
    folder
}

fn project(link: &str) -> tempfile::TempDir {
    let rest = "panel = { width = 320, height = 240 }\npicture = [{ background = '#123' }]";
    folder_with("screen.toml", &format!("{rest}\n[link]\n{link}"))
}

/// Listens on a free port, and gives the option that names it.
fn serve(talk: fn(TcpStream) -> std::io::Result<()>) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = format!("--port tcp://{}", listener.local_addr().unwrap());
    thread::spawn(move || {
        listener
            .incoming()
            .flatten()
            .for_each(|stream| drop(talk(stream)))
    });
    port
}

#[test]
fn a_projects_link_is_used_unless_a_flag_says_otherwise() {
    let folder = project("header = 'A5 5A'\ncrc = false");
    let run = |line| run_in(folder.path(), line);
    assert_eq!(run("--port emulator:. read 0 1"), (0, "0\n".into()));
    assert_eq!(run("encode page 2").1, "A5 5A 05 10 70 00 00 02\n");
    assert_eq!(
        run("--header 5AA5 --crc encode page 2").1,
        "5A A5 07 10 70 00 00 02 7E C2\n"
    );

    assert_eq!(run("pack . -o image.bin").0, 0);
    std::fs::remove_file(folder.path().join("screen.toml")).unwrap();
    assert_eq!(run("--port emulator:image.bin read 0 1"), (0, "0\n".into()));
    assert_eq!(
        run("--project image.bin encode page 2").1,
        "A5 5A 05 10 70 00 00 02\n"
    );
}

#[test]
fn flash_reaches_a_screen_before_and_after_it_has_the_projects_link() {
    let folder = project("header = 'A5 5A'");
    let line = "--json emulate --tcp 127.0.0.1:0 --http 127.0.0.1:0 --flash blank.bin";
    let elsewhere = tempfile::tempdir().unwrap();
    let mut emulator = tool(elsewhere.path(), line)
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut ready = String::new();
    BufReader::new(emulator.stdout.as_mut().unwrap())
        .read_line(&mut ready)
        .unwrap();
    let ready: serde_json::Value = serde_json::from_str(&ready).unwrap();
    let port = format!("--port tcp://{}", ready["tcp"].as_str().unwrap());
    let results = ["flash .", "read 0 1", "flash .", "dump -o back.bin"]
        .map(|command| run_in(folder.path(), &format!("{port} {command}")));
    emulator.kill().unwrap();
    emulator.wait().unwrap();
    assert!(
        results.iter().all(|(status, _)| *status == 0),
        "{results:?}"
    );
}

#[test]
fn a_scan_begins_at_the_projects_rate_and_says_what_it_tried() {
    let port = serve(|mut stream| stream.read_to_end(&mut Vec::new()).map(drop));
    let line = format!("{port} --timeout 1ms ping --scan");
    let (status, said) = run_in(project("baud = 250000").path(), &line);
    assert!(
        status == 3 && said.contains("nothing answers at 250000"),
        "{said}"
    );
}

#[test]
fn a_line_that_only_echoes_is_a_link_failure() {
    let port = serve(|stream| std::io::copy(&mut &stream, &mut &stream).map(drop));
    for command in [
        "buffer 0",
        "picture 0",
        "read 0 1",
        "flash-check 0 1",
        "raw 60 01",
    ] {
        let (status, said) = run(&format!("{port} --timeout 200ms --retries 0 {command}"));
        assert!(
            status == 3 && said.contains("our own frames"),
            "{command}: {said}"
        );
    }
}

fn lt268a(mut stream: TcpStream) -> std::io::Result<()> {
    let (mut decoder, mut byte) = (Decoder::<256>::new(Direction::FromHost, None), [0]);
    loop {
        stream.read_exact(&mut byte)?;
        let Some(Decoded::Frame(request)) = decoder.decode(&mut &byte[..]) else {
            continue;
        };
        let (mut output, reply) = match *request.body() {
            [0xCB, register @ (0 | 1)] => (vec![], [0xCB, register, register]),
            [0x8D] => (vec![24, 6, 14, 12, 30, 5, 5], [0x8D, 0, 0]),
            _ => continue,
        };
        protocol::command::write_frame(&[&reply], &mut |part| output.extend(part));
        stream.write_all(&output)?;
    }
}

#[test]
fn the_faults_of_an_lt268a_are_named() {
    let port = serve(lt268a);
    for (command, expected) in [
        ("select-register 1", 1),
        ("clock", 1),
        ("--timeout 1ms select-register 5", 3),
    ] {
        let (status, said) = run(&format!("{port} {command}"));
        assert!(
            status == expected && said.contains("LT268A") && !said.contains("TX"),
            "{said}"
        );
    }
    assert!(
        !run(&format!("{port} --timeout 1ms picture 0"))
            .1
            .contains("LT268A")
    );
}

/// Starts a command on a port where nothing listens yet, and listens once it says that it waits.
fn connect_late(command: &str) -> (std::process::Child, TcpListener) {
    let address = TcpListener::bind("127.0.0.1:0")
        .unwrap()
        .local_addr()
        .unwrap();
    let line = format!("--port tcp://{address} --reconnect {command} --duration 60s");
    let mut command = tool(Path::new("."), &line);
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut note = String::new();
    BufReader::new(child.stderr.as_mut().unwrap())
        .read_line(&mut note)
        .unwrap();
    assert!(note.contains("waiting"), "{note}");
    (child, TcpListener::bind(address).unwrap())
}

#[test]
fn with_reconnect_monitor_waits_for_the_port() {
    let (child, listener) = connect_late("monitor --count 1");
    let (mut stream, _) = listener.accept().unwrap();
    stream
        .write_all(&parse_hex("AA 9A 00 00 BF F8 E4 1B 11 EE").unwrap())
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(
        output.status.success() && String::from_utf8_lossy(&output.stdout).contains("restarted")
    );

    assert_eq!(
        run("--port absent --reconnect monitor --duration 10ms").0,
        3
    );
}

#[test]
fn with_reconnect_watch_waits_for_the_port_and_outlasts_its_loss() {
    let (child, listener) = connect_late("watch 5 --count 2");
    for value in [7, 8] {
        let (mut stream, _) = listener.accept().unwrap();
        stream.read_exact(&mut [0; 10]).unwrap();
        for body in [&[3, 0xFF][..], &[3, 0, 5, 0, 1, 0, value]] {
            let framing = uarttft::variable::Framing::DEFAULT;
            framing.write_frame(&[body], &mut |part| stream.write_all(part).unwrap());
        }
    }
    let output = child.wait_with_output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    let values: Vec<_> = printed.split_whitespace().skip(1).step_by(2).collect();
    assert_eq!((output.status.code(), values), (Some(0), vec!["7", "8"]));
}

#[test]
fn decode_shows_both_sides_or_one_and_warns_if_there_is_nothing() {
    let decode = |log, options| {
        run_in(
            folder_with("log", log).path(),
            &format!("decode log{options}"),
        )
    };
    let request = "[10:11:12.345] TX AA 80 00 1B 98 E4 1B 11 EE\n";
    let both = format!("{request}[10:11:12.357] RX AA 80 00 00 3B 5A E4 1B 11 EE\n");
    let lines = |said: String| -> Vec<String> {
        said.lines()
            .map(|line| line.split('#').next().unwrap().trim().into())
            .collect()
    };
    assert_eq!(
        lines(decode(&both, "").1),
        ["0.000  host    picture 0", "0.012  screen  picture 0: done"]
    );
    assert_eq!(
        lines(decode(&both, " --from screen").1),
        ["picture 0: done"]
    );
    assert!(
        decode(request, " --from screen")
            .1
            .contains("1 from the other")
    );
    assert!(decode("01 02 03 04", "").1.contains("warning: no frame"));

    let modbus = "TX: 01 03 70 00 00 01 9E CA\nRX: 01 03 02 00 02 39 85\n";
    assert_eq!(
        lines(decode(modbus, " --modbus").1),
        ["host    read 0x7000 1", "screen  read: 2"]
    );
}
