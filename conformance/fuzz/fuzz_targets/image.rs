//! A corrupted image, against everything that reads one: the packer's readers and the firmware.

#![no_main]

#[path = "../../../device-fw/screen/tests/firmware/torture.rs"]
mod torture;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let dice = &mut torture::Dice(data);
    let image = torture::corrupt(dice);
    // The slower a reader is, the fewer inputs it gets.
    match data.len() % 32 {
        0 => _ = uarttft_pack::unpack(&image),
        1..4 => _ = uarttft_pack::inspect(&image).map(|report| report.to_string()),
        4..8 => _ = uarttft_pack::Catalogue::of(&image),
        _ => torture::torture(&mut torture::power_on(&image, dice), dice),
    }
});
