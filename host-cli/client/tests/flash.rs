//! Uploads and dumps, against the real firmware and against stock screens.

mod common;

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering::Relaxed},
};

use common::{Bench, pack};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use uarttft::{Command, Error, Options, Screen, Status, flash::Obstacle, protocol};
use uarttft_emulator::{Machine, NorFlash, Setup};

/// A wallpaper that fills the panel, and an icon of 32 x 32.
fn image(width: u16, height: u16, icon: &str) -> Vec<u8> {
    pack(&format!(
        "panel = {{ width = {width}, height = {height} }}
         picture = [{{ background = '#123456' }}, {{ background = '{icon}', width = 32, height = 32 }}]"
    ))
}

fn small(icon: &str) -> Vec<u8> {
    let picture = format!("picture = [{{ background = '{icon}', width = 48, height = 48 }}]");
    pack(&format!(
        "panel = {{ width = 320, height = 240 }}\n{picture}"
    ))
}

fn connect(bench: &Bench) -> Screen {
    bench.connect(Options::default(), |_| {})
}

fn holds(bench: &Bench, image: &[u8]) -> bool {
    let mut contents = vec![0; image.len()];
    bench
        .machine()
        .with_flash(|flash| flash.peek(0, &mut contents));
    contents == image
}

async fn obstacle(screen: &Screen, image: &[u8]) -> Obstacle {
    let Err(Error::Flash(obstacle)) = screen.flash(image, |_| {}).await else {
        panic!("no obstacle")
    };
    obstacle
}

#[tokio::test(start_paused = true)]
async fn a_blank_screen_is_loaded_and_restarted_and_dumps_the_same_bytes() {
    let (bench, image) = (Bench::new(Machine::new(&[])), small("#f00"));
    let screen = connect(&bench);
    assert!(screen.flash(&image, |_| {}).await.unwrap().restarted);
    screen.send(Command::Picture { entry: 0 }).await.unwrap();
    assert_eq!(screen.flash(&image, |_| {}).await.unwrap().written, 0);
    assert!(screen.dump(None, |_| {}).await.unwrap() == image);
    assert_eq!(bench.machine().faults(), (0, vec![]));
}

#[tokio::test(start_paused = true)]
async fn after_a_power_cut_at_any_write_the_screen_answers_and_the_next_upload_completes() {
    let (old, new) = (small("#f00"), small("#0f0"));
    for cut in 0.. {
        let bench = Bench::new(Machine::with_setup(
            NorFlash::with_image(&old),
            Setup::default(),
        ));
        bench
            .machine()
            .with_flash(|flash| flash.cut_power_after(cut));
        let result = connect(&bench).flash(&new, |_| {}).await;
        if bench.machine().with_flash(|flash| flash.is_powered()) {
            assert!(
                result.is_ok() && cut > 20,
                "{result:?} after {cut} operations"
            );
            break;
        }
        bench.machine().take_output();
        bench.machine().power_cycle();
        let screen = connect(&bench);
        screen.ping().await.unwrap();
        match screen.send(Command::Picture { entry: 0 }).await {
            Ok(_) => {
                assert!(
                    holds(&bench, &old) || holds(&bench, &new),
                    "half an image runs after cut {cut}"
                )
            }
            Err(error) => assert_eq!(error.status(), Some(Status::BadFlash)),
        }
        screen.flash(&new, |_| {}).await.unwrap();
        screen.send(Command::Picture { entry: 0 }).await.unwrap();
        assert!(holds(&bench, &new));
    }
}

#[tokio::test(start_paused = true)]
async fn changing_one_icon_in_a_megabyte_sends_under_three_percent() {
    let (old, new) = (image(800, 600, "#f00"), image(800, 600, "#0f0"));
    let (bench, sent) = (
        Bench::new(Machine::new(&old)),
        Arc::new(AtomicUsize::new(0)),
    );
    let counter = sent.clone();
    let screen = bench.connect(Options::default(), move |bytes| {
        _ = counter.fetch_add(bytes.len(), Relaxed)
    });
    screen.flash(&new, |_| {}).await.unwrap();
    println!(
        "sent {} bytes for an image of {}",
        sent.load(Relaxed),
        new.len()
    );
    assert!((1_000_000..1_100_000).contains(&new.len()) && holds(&bench, &new));
    assert!(100 * sent.load(Relaxed) < 3 * new.len());
}

#[tokio::test(start_paused = true)]
async fn an_upload_gets_through_a_line_that_damages_one_byte_in_a_thousand() {
    let (bench, image) = (Bench::new(Machine::new(&[])), image(320, 240, "#f00"));
    let mut random = fastrand::Rng::with_seed(5);
    let noise = move |bytes: &mut Vec<u8>| {
        bytes.retain_mut(|byte| {
            let fate = random.u16(..2000);
            *byte ^= u8::from(fate == 0) << random.u8(..8);
            fate != 1
        });
    };
    bench
        .connect(Options::default(), noise)
        .flash(&image, |_| {})
        .await
        .unwrap();
    assert!(holds(&bench, &image));
}

#[tokio::test(start_paused = true)]
async fn what_does_not_suit_is_refused_before_anything_is_erased() {
    let (present, other) = (small("#f00"), image(480, 272, "#f00"));
    let mut flash = NorFlash::new(512 << 10);
    flash.poke(0, &present);
    let bench = Bench::new(Machine::with_setup(flash, Setup::default()));
    let screen = connect(&bench);
    assert!(matches!(
        obstacle(&screen, &other).await,
        Obstacle::OtherPanel { .. }
    ));
    assert_eq!(obstacle(&screen, &[0; 5000]).await, Obstacle::OtherFirmware);
    assert_eq!(
        obstacle(&screen, &present[..present.len() - 1]).await,
        Obstacle::DamagedImage
    );
    let room = (512 - 8) << 10;
    assert_eq!(
        obstacle(&screen, &vec![0; room + 1]).await,
        Obstacle::TooLarge {
            image: room + 1,
            room
        }
    );
    assert!(holds(&bench, &present));

    let mut forced = Options::default();
    forced.link.force = true;
    screen.close().await;
    bench
        .connect(forced, |_| {})
        .flash(&other, |_| {})
        .await
        .unwrap();
    assert!(holds(&bench, &other));
}

#[tokio::test(start_paused = true)]
async fn a_flash_that_does_not_take_a_write_is_reported() {
    let bench = Bench::new(Machine::new(&[]));
    bench.machine().with_flash(|flash| flash.set_failing(true));
    let result = connect(&bench).flash(&small("#f00"), |_| {}).await;
    assert!(
        matches!(result, Err(Error::Request(protocol::Error::WriteFailed))),
        "{result:?}"
    );
}

#[tokio::test(start_paused = true)]
async fn a_stock_first_generation_screen_is_sent_nothing_that_it_could_take_for_a_command() {
    let (near, mut far) = tokio::io::duplex(4096);
    let stock = tokio::spawn(async move {
        far.read_exact(&mut [0; 8]).await.unwrap();
        let mut version = Vec::new();
        protocol::command::write_frame(&[&[0xBF, 7, 0xE4, 8, 4, 0xCC], &[0; 43]], &mut |part| {
            version.extend(part)
        });
        far.write_all(&version).await.unwrap();
        let mut rest = Vec::new();
        far.read_to_end(&mut rest).await.unwrap();
        rest
    });
    assert_eq!(
        obstacle(&Screen::new(near), &small("#f00")).await,
        Obstacle::NoFlashCommands
    );
    let rest = stock.await.unwrap();
    assert!(rest.len() < 100 && !rest.contains(&0xAA), "{rest:02X?}");
}
