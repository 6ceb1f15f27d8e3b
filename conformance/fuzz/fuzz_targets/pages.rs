//! A corrupted second-generation image, wild parameter records and random touches, against the page engine.

#![no_main]

#[path = "../../../device-fw/screen/tests/pages/sample.rs"]
mod sample;
#[path = "../../../device-fw/screen/tests/pages/torture.rs"]
mod torture;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let (damage, input) = data.split_at(data.len() * 2 / 3);
    let (image, page) = torture::corrupt(&mut torture::Dice(damage));
    // The packer's readers are slower, so they get fewer inputs.
    match data.len() % 32 {
        0 => _ = uarttft_pack::unpack(&image),
        1..4 => _ = uarttft_pack::inspect(&image).map(|report| report.to_string()),
        _ => torture::torture(&image, page, &mut torture::Dice(input)),
    }
});
