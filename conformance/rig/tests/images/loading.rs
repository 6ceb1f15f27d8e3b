//! From a blank module to a picture and back, through the model of the bootloader.

use uarttft::bootloader::{Connection, McuCode, is_uarttft};
use uarttft::doctor::{Finding, examine};
use uarttft::{Command, Line, Screen};
use uarttft_rig::Module;

use super::cable::connect;
use super::*;

const UNCUT: usize = usize::MAX;

/// Says whether the firmware answered afterwards.
async fn install(line: Line, file: &[u8]) -> bool {
    // In place of a supplier's file: the vectors of this one, and nothing that marks it as ours.
    let mut supplier = file[..64].to_vec();
    supplier.resize(file.len(), 0);
    let (code, like) = (McuCode::new(file).unwrap(), McuCode::new(&supplier).ok());
    assert!(is_uarttft(code));
    let connection = Connection::on(line, Default::default());
    let mut bootloader = connection.enter(PATIENCE, || {}).await.unwrap();
    bootloader.install(code, like, |_| {}).await.unwrap();
    bootloader.start(PATIENCE).await.unwrap().is_some()
}

async fn completes(module: &mut Module, file: &[u8]) -> usize {
    let outcome = connect(module, UNCUT, async |line| install(line, file).await).await;
    assert_eq!(outcome.result, Some(true));
    assert!(module.bootloader().firmware() == Some(file));
    assert_eq!(module.rig().unwrap().faults(), [""; 0]);
    outcome.sent
}

async fn shows_red(module: &mut Module) -> bool {
    connect(module, UNCUT, async |line| {
        let screen = Screen::on(line, Default::default());
        screen.send(Command::Picture { entry: 0 }).await.unwrap();
    })
    .await;
    let rig = module.rig().unwrap();
    assert_eq!(rig.faults(), [""; 0]);
    rig.controller().picture().pixel(240, 136) == [255, 0, 0]
}

#[tokio::test(start_paused = true)]
async fn a_blank_module_gets_our_firmware_and_a_picture_and_then_other_firmware() {
    let (mut module, image) = (Module::blank(0x8000, &[]), red_screen(115_200).flash);
    completes(&mut module, &code("8000")).await;
    connect(&mut module, UNCUT, async |line| {
        let finding = examine(line.clone(), Default::default(), |_| {}).await;
        let Ok(Finding::Firmware(115_200, running)) = finding else {
            panic!("{finding:?}")
        };
        assert!(running.report.iter().any(|(key, _)| key == "touch"));
        let screen = Screen::on(line, Default::default());
        let uploaded = screen.flash(&image, |_| {}).await.unwrap();
        assert!(uploaded.restarted && uploaded.raised_baud == Some(921_600));
        assert!(screen.dump(None, |_| {}).await.unwrap() == image);
    })
    .await;
    assert!(shows_red(&mut module).await);
    println!("after an upload: {:?}", module.rig().unwrap().memory());

    completes(&mut module, &code("small")).await;
    assert!(shows_red(&mut module).await);
}

#[tokio::test(start_paused = true)]
async fn after_the_line_is_cut_at_any_step_the_next_attempt_completes() {
    let (mut module, file) = (Module::blank(0x8000, &[]), code("small"));
    completes(&mut module, &file).await;
    let total = completes(&mut module, &file).await;
    // Requests have 64 bytes, and blocks 12 more than their data. A ping follows the last request.
    let data = file.len() + 12 * file.len().div_ceil(2048);
    let erase = 64 + 10 + 64 + 64;
    let (first_block, check) = (erase + 64, erase + 64 + data);
    assert!((check + 128..check + 200).contains(&total), "{total}");
    let before = [30, 64 + 5, 64 + 10, erase - 96, erase - 32, erase + 32];
    let during = [0, 1000, 2060, data - 1].map(|offset| first_block + offset);
    let after = [0, 32, 64, 96, 128].map(|offset| check + offset);
    for cut in [&before[..], &during, &after].concat() {
        let outcome = connect(&mut module, cut, async |line| install(line, &file).await).await;
        assert_eq!(outcome.result, None, "{cut}");
        completes(&mut module, &file).await;
    }
}
