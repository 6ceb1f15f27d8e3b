//! Stock screens and odd lines, played by small scripts.

use std::{ops::ControlFlow, time::Duration};

use tokio::{
    io::{AsyncReadExt, AsyncWriteExt, DuplexStream},
    net::TcpListener,
};
use uarttft::{
    Error, Firmware, Options, Screen,
    flash::Obstacle,
    protocol::{self, Protocol, checksum::FlashCrc},
    script::Script,
    variable::{Framing, Request},
};

const NAND_BLOCK: usize = 128 << 10;

fn command(body: &[u8]) -> Vec<u8> {
    let mut frame = Vec::new();
    protocol::command::write_frame(&[body], &mut |part| frame.extend(part));
    frame
}

/// A second-generation screen with NAND flash, whose receiver has no time-out. It begins by
/// waiting for the last `stuck` bytes of a frame.
async fn second_generation(
    mut line: DuplexStream,
    mut flash: Vec<u8>,
    stuck: usize,
) -> std::io::Result<()> {
    line.read_exact(&mut vec![0; stuck]).await?;
    loop {
        if line.read_u8().await? != 0x5A || line.read_u8().await? != 0xA5 {
            continue;
        }
        let short = line.read_u8().await?;
        let mut rest = vec![
            0;
            if short == 0 {
                line.read_u16().await?.into()
            } else {
                short.into()
            }
        ];
        line.read_exact(&mut rest).await?;
        let result = match Request::parse(&rest[..rest.len() - 2]).unwrap() {
            Request::Read { words, .. } => vec![0; 2 * usize::from(words)],
            Request::FlashRead { address, length } => {
                flash[address as usize..][..length.into()].to_vec()
            }
            Request::FlashCheck { address, length } => {
                FlashCrc::of(&flash[address as usize..][..length as usize])
                    .to_be_bytes()
                    .to_vec()
            }
            Request::FlashWrite { address, data } => {
                let place = &mut flash[address as usize..];
                if (address as usize).is_multiple_of(NAND_BLOCK) {
                    place[..NAND_BLOCK].fill(0xFF);
                }
                place
                    .iter_mut()
                    .zip(data)
                    .for_each(|(cell, byte)| *cell &= byte);
                b"OK".to_vec()
            }
            other => panic!("{other:?}"),
        };
        let mut frames = Vec::new();
        for body in [vec![rest[0], 0xFF], [&rest[..5], &result].concat()] {
            Framing::DEFAULT.write_frame(&[&body], &mut |part| frames.extend(part));
        }
        line.write_all(&frames).await?;
    }
}

fn connect(flash: Vec<u8>, stuck: usize) -> Screen {
    let (near, far) = tokio::io::duplex(1 << 16);
    tokio::spawn(second_generation(far, flash, stuck));
    Screen::new(near)
}

#[tokio::test(start_paused = true)]
async fn a_change_in_the_middle_of_a_nand_block_is_loaded() {
    let mut image = vec![0; 2 * NAND_BLOCK];
    image[0x90..0x94].copy_from_slice(&[0x20, 3, 0xE0, 1]);
    image[0xA4..0xAA].copy_from_slice(b"V2.000");
    let screen = connect(image.clone(), 0);
    image[NAND_BLOCK + 20_000] = 1;
    assert_eq!(
        screen.flash(&image, |_| {}).await.unwrap().written,
        NAND_BLOCK
    );
}

#[tokio::test(start_paused = true)]
async fn a_receiver_that_is_stuck_in_a_cut_frame_is_freed() {
    assert_eq!(
        connect(vec![], 2055).find().await.unwrap().protocol,
        Protocol::Variable
    );
    assert_eq!(
        connect(vec![0; 8192], 2055).firmware().await.unwrap(),
        Firmware::StockVariables
    );
}

#[tokio::test(start_paused = true)]
async fn a_vendor_image_is_refused_only_if_it_is_surely_cut_short() {
    let is_refused = async |image: &[u8]| {
        let result = Screen::new(tokio::io::duplex(1).0)
            .flash(image, |_| {})
            .await;
        matches!(result, Err(Error::Flash(Obstacle::DamagedImage)))
    };
    let mut second = vec![0; 0x1000];
    second[0x90..0x94].copy_from_slice(&[0x20, 3, 0xE0, 1]);
    second[0x175] = 0x10;
    assert!(!is_refused(&second).await && is_refused(&second[..0xFFF]).await);

    // One picture of 16 x 16 at 20000h.
    let mut first = vec![0xFF; 0x2_0200];
    first[0x400..0x42A].fill(0);
    first[0x402..0x40E].copy_from_slice(&[1, 0xC2, 0, 0, 0, 0, 0, 0, 3, 32, 1, 224]);
    first[0x600..0x60E].copy_from_slice(&[0, 1, 0, 16, 0, 16, 0, 2, 0, 0, 0, 0, 2, 0]);
    assert!(!is_refused(&first).await && is_refused(&first[..0x2_01FF]).await);
    first[0x60B] = 7;
    assert!(!is_refused(&first).await && is_refused(&first[..0x2_0000]).await);
}

#[tokio::test(start_paused = true)]
async fn a_loop_is_no_screen() {
    let (near, far) = tokio::io::duplex(1 << 16);
    let (mut from, mut to) = tokio::io::split(far);
    tokio::spawn(async move { tokio::io::copy(&mut from, &mut to).await });
    let screen = Screen::new(near);
    assert!(screen.find().await.unwrap_err().is_silence());
    assert!(screen.firmware().await.unwrap_err().is_silence());
}

/// A screen that has just started, and answers one request.
fn answering(body: &'static [u8]) -> (Screen, tokio::task::JoinHandle<DuplexStream>) {
    let (near, mut far) = tokio::io::duplex(1024);
    let task = tokio::spawn(async move {
        far.write_all(&command(&[0x9A, 0, 0])).await.unwrap();
        far.read_u8().await.unwrap();
        far.write_all(&command(body)).await.unwrap();
        far
    });
    (Screen::new(near), task)
}

#[tokio::test(start_paused = true)]
async fn an_earlier_power_on_does_not_pass_for_the_one_after_a_raw_reset() {
    let (screen, _line) = answering(&[0xBD, 0, 0]);
    tokio::time::sleep(Duration::from_secs(1)).await;
    let script = Script::parse(b"raw BD\nwait-for restarted", &Options::default()).unwrap();
    let run = script.run(&screen, |_, _, _| ControlFlow::Continue(()));
    assert!(
        tokio::time::timeout(Duration::from_secs(5), run)
            .await
            .is_err()
    );
}

#[tokio::test(start_paused = true)]
async fn a_clock_reply_without_a_time_is_an_error() {
    let (screen, _line) = answering(&[0x8D, 0, 0]);
    assert!(matches!(
        screen.run("clock").await,
        Err(Error::Request(protocol::Error::UnexpectedReply))
    ));
}

#[tokio::test]
async fn a_scan_finds_a_blank_screen_by_its_refusal() {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let port = format!("tcp://{}", listener.local_addr().unwrap());
    let _line = tokio::spawn(async move {
        let (mut line, _) = listener.accept().await.unwrap();
        line.read_u8().await.unwrap();
        line.write_all(&command(&[0xBE, 0, 5])).await.unwrap();
        line
    });
    let mut options = Options::default();
    options.link.timeout_ms = Some(60_000);
    assert_eq!(
        uarttft::scan(&port, &options, |_| {})
            .await
            .unwrap()
            .unwrap()
            .0,
        115_200
    );
}
