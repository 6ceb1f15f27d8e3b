//! How much of a line the host side uses: commands a second, the rate of an upload, and the round
//! trip, each against an emulator in another process on a pty.

#[cfg(not(unix))]
fn main() {
    println!("This benchmark needs a pty.");
}

#[cfg(unix)]
fn main() {
    pty::main();
}

#[cfg(unix)]
mod pty {
    use std::{
        fs,
        hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
        io::{BufRead, BufReader, Read, Write},
        path::Path,
        process::{Child, Command, Stdio},
        time::{Duration, Instant},
    };

    const TOOL: &str = env!("CARGO_BIN_EXE_uarttft");
    const PROJECT: &str = "panel = { width = 320, height = 240 }
        picture = [{ background = '#123456', width = 8, height = 8 }]
        bar = [{ length = 100, thickness = 8, colour = '#f00' }]";
    const REPLY_BYTES: f64 = 10.0;
    const REQUEST_BYTES: f64 = 9.0;

    struct Emulator(Child);

    impl Emulator {
        fn start(folder: &Path, arguments: &str) -> Self {
            let mut command = tool(
                folder,
                &format!(
                    "--json emulate --pty tty --tcp 127.0.0.1:0 --http 127.0.0.1:0 {arguments}"
                ),
            );
            let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
            BufReader::new(child.stdout.as_mut().unwrap())
                .read_line(&mut String::new())
                .unwrap();
            Self(child)
        }
    }

    impl Drop for Emulator {
        fn drop(&mut self) {
            self.0.kill().and_then(|()| self.0.wait()).unwrap();
        }
    }

    fn tool(folder: &Path, line: &str) -> Command {
        let mut command = Command::new(TOOL);
        command
            .args(line.split_whitespace())
            .current_dir(folder)
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        command
    }

    /// The whole process, from its start to its exit.
    fn seconds(folder: &Path, line: &str) -> f64 {
        let start = Instant::now();
        assert!(tool(folder, line).status().unwrap().success(), "{line}");
        start.elapsed().as_secs_f64()
    }

    fn commands(folder: &Path, baud: u32, window: u8) {
        let limit = f64::from(baud)
            / 10.0
            / if window == 1 {
                REQUEST_BYTES + REPLY_BYTES
            } else {
                REPLY_BYTES
            };
        let count = 4 * limit as usize;
        let _emulator = Emulator::start(folder, &format!("project --baud {baud}"));
        for (name, levels) in [("alike", 1), ("varied", 16)] {
            let script: String = (0..count)
                .map(|index| format!("backlight {}\n", index % levels))
                .collect();
            fs::write(folder.join("script"), script).unwrap();
            let rate = count as f64
                / seconds(
                    folder,
                    &format!("--port tty --baud {baud} run script --window {window}"),
                );
            println!(
                "{baud:>7} baud, window {window:>2}, {name:<6}: {rate:6.0} commands/s, {:.1}% of {limit:.0}",
                100.0 * rate / limit
            );
        }
    }

    /// One at a time with no client at all: what the emulator's pacing and this machine allow.
    fn bare_commands(folder: &Path, baud: u32) {
        let limit = f64::from(baud) / 10.0 / (REQUEST_BYTES + REPLY_BYTES);
        let _emulator = Emulator::start(folder, &format!("project --baud {baud}"));
        let mut port = fs::File::options()
            .read(true)
            .write(true)
            .open(folder.join("tty"))
            .unwrap();
        let total: Duration = (0..2 * limit as u32)
            .map(|_| bare_trip(&mut port, b"\xAA\xBA\x0F\x00\x29\xE4\x1B\x11\xEE"))
            .sum();
        println!(
            "{baud:>7} baud, bare write and read: {:.1}% of {limit:.0}",
            200.0 / total.as_secs_f64()
        );
    }

    fn bare_trip(port: &mut fs::File, request: &[u8]) -> Duration {
        let (start, mut reply) = (Instant::now(), [0; 10]);
        port.write_all(request).unwrap();
        // The power-on frame may come first.
        while reply[1] != request[1] {
            port.read_exact(&mut reply).unwrap();
        }
        start.elapsed()
    }

    /// Of four seconds' worth of bytes that do not compress, behind the tables of a stock image.
    fn upload(folder: &Path, baud: u32) {
        let limit = f64::from(baud) / 10.0;
        let mut image = fs::read(folder.join("image")).unwrap();
        image.truncate(0x42A);
        image[0x402..0x405].copy_from_slice(&baud.to_be_bytes()[1..]);
        let noise = BuildHasherDefault::<DefaultHasher>::default();
        image.extend((0..4 * limit as u32).map(|at| noise.hash_one(at) as u8));
        fs::write(folder.join("upload"), &image).unwrap();
        let _emulator = Emulator::start(folder, &format!("--flash blank-{baud} --baud {baud}"));
        let rate = image.len() as f64
            / seconds(
                folder,
                &format!("--port tty --baud {baud} flash upload --force"),
            );
        println!(
            "{baud:>7} baud, upload: {rate:6.0} bytes/s, {:.1}% of {limit:.0}",
            100.0 * rate / limit
        );
    }

    fn median(mut trips: Vec<Duration>) -> f64 {
        trips.sort();
        trips[trips.len() / 2].as_secs_f64() * 1e6
    }

    fn round_trip(folder: &Path) {
        let _emulator = Emulator::start(folder, "project");
        let (path, runtime) = (
            folder.join("tty"),
            tokio::runtime::Builder::new_current_thread()
                .enable_all()
                .build()
                .unwrap(),
        );
        let (mut client, mut bare) = (Vec::new(), Vec::new());
        for _ in 0..5 {
            let mut port = fs::File::options()
                .read(true)
                .write(true)
                .open(&path)
                .unwrap();
            runtime.block_on(async {
                let screen = uarttft::Screen::open(path.to_str().unwrap(), Default::default())
                    .await
                    .unwrap();
                for _ in 0..2000 {
                    client.push(screen.ping().await.unwrap());
                }
                screen.close().await;
            });
            bare.extend(
                (0..2000).map(|_| bare_trip(&mut port, b"\xAA\xBE\x46\x15\xE4\x1B\x11\xEE")),
            );
        }
        let (client, bare) = (median(client), median(bare));
        println!(
            "round trip: client {client:.1} us, bare write and read {bare:.1} us, {:.2}x",
            client / bare
        );
    }

    pub(crate) fn main() {
        let folder = tempfile::tempdir().unwrap();
        let folder = folder.path();
        fs::create_dir(folder.join("project"))
            .and_then(|()| fs::write(folder.join("project/screen.toml"), PROJECT))
            .unwrap();
        seconds(folder, "pack project -o image");
        bare_commands(folder, 115_200);
        for (baud, window) in [(115_200, 1), (115_200, 16), (921_600, 16)] {
            commands(folder, baud, window);
        }
        upload(folder, 115_200);
        upload(folder, 921_600);
        round_trip(folder);
    }
}
