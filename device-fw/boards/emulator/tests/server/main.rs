//! The emulator in real time, as other programs meet it.

mod http;
mod line;
#[cfg(target_os = "linux")]
mod pty;
mod storage;
mod workbench;

use std::{
    fs,
    io::{Read, Write},
    net::TcpStream,
    time::Duration,
};

use tempfile::TempDir;
use uarttft_emulator::{Emulator, Options, Source};

const PING: &[u8] = b"\xAA\xBE\x46\x15\xE4\x1B\x11\xEE";
const READY: &[u8] = b"\xAA\xBE\x00\x5A\x1E\x41\xE4\x1B\x11\xEE";
const PICTURE_1: &[u8] = b"\xAA\x80\x01\x0B\xB9\xE4\x1B\x11\xEE";
const PICTURE_1_DONE: &[u8] = b"\xAA\x80\x01\x00\x08\x6B\xE4\x1B\x11\xEE";
const POWER_ON: &[u8] = b"\xAA\x9A\x00\x00\xBF\xF8\xE4\x1B\x11\xEE";
const TAPPED: &[u8] =
    b"\xAA\xA0\x00\x31\x9B\xEE\xE4\x1B\x11\xEE\xAA\xA0\x00\x30\x8B\xCF\xE4\x1B\x11\xEE";
/// Only a test that is failing waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

/// Blue, with a button at the top left.
const PROJECT: &str = r##"
panel = { width = 320, height = 240 }
picture = [{ background = "#0000ff" }, { background = "#ff0000", x = 100, y = 100, width = 9, height = 9 }]
button = [{ background = "#ffffff", width = 50, height = 50 }]
macro = [{ run = ["picture 0", "button 0"] }]
"##;

fn project() -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("screen.toml"), PROJECT).unwrap();
    folder
}

fn start(folder: &TempDir, adjust: impl FnOnce(&mut Options)) -> Emulator {
    let mut options = Options::default();
    (options.tcp, options.http) = (Some("127.0.0.1:0".into()), Some("127.0.0.1:0".into()));
    adjust(&mut options);
    Emulator::start(Source::open(folder.path()).unwrap(), options).unwrap()
}

/// A client that the emulator is known to have taken on.
fn client(emulator: &Emulator) -> TcpStream {
    let mut stream = TcpStream::connect(emulator.tcp().unwrap()).unwrap();
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    exchange(&mut stream, PING, READY);
    stream
}

#[track_caller]
fn exchange(stream: &mut (impl Read + Write), request: &[u8], reply: &[u8]) {
    stream.write_all(request).unwrap();
    let mut got = vec![0; reply.len()];
    stream.read_exact(&mut got).unwrap();
    assert!(got == reply, "got {:02X?}", &got[..got.len().min(64)]);
}
