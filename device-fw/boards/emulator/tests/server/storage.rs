use uarttft_emulator::Notice;
use uarttft_protocol::variable::Framing;

use super::*;

#[test]
fn a_flash_write_is_in_the_file_by_the_time_it_is_acknowledged() {
    let folder = project();
    let file = folder.path().join("flash.bin");
    let emulator = start(&folder, |options| options.flash_file = Some(file.clone()));
    let image = fs::read(&file).unwrap();
    assert_eq!(image, Source::open(folder.path()).unwrap().image());

    let long = |body: &[u8]| {
        let mut frame = Vec::new();
        Framing::DEFAULT.write_long_frame(&[body], &mut |part| frame.extend_from_slice(part));
        frame
    };
    let reply = [
        b"\x5A\xA5\x04\x64\xFF\x6B\x30",
        &long(b"\x64\x00\x10\x00\x00OK")[..],
    ]
    .concat();
    exchange(
        &mut client(&emulator),
        &long(b"\x64\x00\x10\x00\x00kept"),
        &reply,
    );
    let stored = fs::read(&file).unwrap();
    assert!(
        stored.starts_with(&image)
            && stored[image.len()..0x10_0000]
                .iter()
                .all(|&byte| byte == 0xFF)
    );
    assert_eq!(&stored[0x10_0000..][..5], b"kept\xFF");

    let mut options = Options::default();
    options.flash_file = Some(file);
    let again = || Emulator::start(Source::from_image(Vec::new()), options.clone());
    #[cfg(unix)]
    assert!(
        again()
            .err()
            .unwrap()
            .to_string()
            .ends_with("another emulator is using it")
    );
    drop(emulator);
    assert_eq!(again().unwrap().picture().pixel(200, 200), [0, 0, 255]);
}

#[test]
fn a_missing_file_is_a_mistake_until_it_is_there_and_the_client_stays_on() {
    let folder = project();
    let emulator = start(&folder, |_| {});
    let (mut serial, mut notices) = (client(&emulator), emulator.notices());
    // In one step, or the emulator could read half of it.
    let save =
        |name, text: &str| uarttft_pack::save(&folder.path().join(name), text.as_bytes()).unwrap();
    let art = |colour| {
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="320" height="240"><path d="M0 0h320v240h-320" fill="{colour}"/></svg>"#
        )
    };

    save(
        "screen.toml",
        &PROJECT.replace(r##"background = "#0000ff""##, r#"file = "art/home.svg""#),
    );
    assert!(
        matches!(notices.blocking_recv(), Ok(Notice::Mistake(text)) if text.contains("art/home.svg"))
    );
    exchange(&mut serial, PICTURE_1, PICTURE_1_DONE);
    assert_eq!(emulator.picture().pixel(200, 200), [0, 0, 255]);

    for (colour, pixel) in [("lime", [0, 255, 0]), ("yellow", [255, 255, 0])] {
        save("art/home.svg", &art(colour));
        exchange(&mut serial, b"", POWER_ON);
        assert_eq!(emulator.picture().pixel(200, 200), pixel);
    }
}

#[test]
fn a_file_that_is_no_image_is_loaded_with_a_warning() {
    let folder = project();
    let file = folder.path().join("holiday.png");
    fs::write(&file, b"\x89PNG").unwrap();
    let source = Source::open(&file).unwrap();
    assert_eq!(source.image(), b"\x89PNG");
    assert!(
        source.warnings()[0].ends_with("holiday.png does not look like a screen's flash image")
    );
}
