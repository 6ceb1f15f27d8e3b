//! Frames, junk, touches and time, against the firmware with a good image.

#![no_main]

#[expect(dead_code, reason = "the image stays whole here")]
#[path = "../../../device-fw/screen/tests/firmware/torture.rs"]
mod torture;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let dice = &mut torture::Dice(data);
    torture::torture(&mut torture::power_on(&torture::IMAGE, dice), dice);
});
