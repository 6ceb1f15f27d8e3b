//! Times `flash` and `dump` of the demo on an LT7689 image, from the first byte to the restart.
//!
//! The client, the line, the core, the controller and the flash all run on the rig's clock, so the
//! figures are a model's estimate and do not depend on this machine. It takes several minutes.

#[path = "../tests/images/cable.rs"]
mod cable;

use tokio::time::Instant;
use uarttft::flash::Progress;
use uarttft::{Options, Screen};
use uarttft_rig::Module;

#[derive(Clone, Copy, PartialEq)]
enum Task {
    FirstUpload,
    OverAnotherImage,
    Dump,
}

const ROWS: [(&str, Task, u32); 4] = [
    ("first upload", Task::FirstUpload, 115_200),
    ("first upload", Task::FirstUpload, 921_600),
    ("over another image", Task::OverAnotherImage, 115_200),
    ("dump", Task::Dump, 115_200),
];

#[tokio::main(flavor = "current_thread", start_paused = true)]
async fn main() {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().expect("usage: upload MCU_Code.bin [ROW]");
    let only: Option<usize> = arguments.next().map(|row| row.parse().unwrap());
    let (code, image) = (std::fs::read(path).unwrap(), uarttft_pack::demo().unwrap());
    println!("The demo has {} bytes.", image.image.len());
    for (row, (name, task, baud)) in ROWS.into_iter().enumerate() {
        if only.is_none_or(|only| only == row) {
            print!("{name} at {baud} baud:");
            measure(&code, &image.image, task, baud).await;
        }
    }
}

async fn measure(code: &[u8], image: &[u8], task: Task, baud: u32) {
    let flash = match task {
        Task::FirstUpload => Vec::new(),
        Task::OverAnotherImage => vec![0x55; image.len()],
        Task::Dump => image.to_vec(),
    };
    let mut module = Module::running(code, &flash).unwrap();
    let (start, mut stages) = (Instant::now(), Vec::new());
    let note = |progress: Progress| {
        stages.pop_if(|(stage, _)| *stage == progress.stage);
        stages.push((progress.stage, Instant::now()));
    };
    let outcome = cable::connect(&mut module, usize::MAX, async |line| {
        let mut options = Options::default();
        options.transfer_baud = Some(baud);
        let screen = Screen::on(line, options);
        match task {
            Task::Dump => screen.dump(None, note).await.unwrap() == image,
            _ => screen.flash(image, note).await.unwrap().restarted,
        }
    });
    let outcome = outcome.await;
    assert_eq!(outcome.result, Some(true));
    assert_eq!(module.rig().unwrap().faults(), [""; 0]);

    print!(" {:.1} s;", start.elapsed().as_secs_f64());
    let mut before = start;
    for (stage, end) in stages {
        let time = end - std::mem::replace(&mut before, end);
        print!(" {stage:?} {:.1} s,", time.as_secs_f64());
    }
    let share = 100.0 * outcome.sent as f64 / image.len() as f64;
    println!(" {} bytes sent, {share:.1}% of the image", outcome.sent);
}
