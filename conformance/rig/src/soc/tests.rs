//! The rig must accept what the vendor's binaries do, and catch what they take care to avoid.

use lt768_model::{Controller, Part};

use super::{HZ, Soc};
use crate::Setup;

fn soc() -> Soc {
    Soc::new(
        Controller::new(Part::Lt7689),
        &Setup::default(),
        0x0800_8000,
    )
}

fn write_words(soc: &mut Soc, writes: &[(u32, u32)]) {
    for &(address, value) in writes {
        soc.write(address, 4, value);
    }
}

#[test]
fn the_watchdog_can_be_stopped_as_the_2020_firmware_stops_it() {
    for (control, bites) in [(0x0E, false), (0x01, true)] {
        let mut soc = soc();
        soc.write(0x4000_6000, 2, 0);
        soc.write(0x4000_5000, 2, control);
        soc.now += 5 * HZ;
        soc.catch_up();
        assert_eq!(soc.resetting, bites);
    }
}

#[test]
fn the_vendors_order_of_starting_the_clock_is_no_fault() {
    let mut soc = soc();
    soc.read(0x4000_3804, 1);
    let unlock = [1 << 30, 2 << 30, 3 << 30, 3 << 30 | 1 << 23];
    write_words(&mut soc, &unlock.map(|key| (0x4000_405C, key)));
    // The voltage, the fast oscillator, and only then the wait states.
    let clock = [(0x4000_4050, 3), (0x4000_4020, 9), (0x4000_4024, 1)];
    write_words(&mut soc, &clock);
    write_words(&mut soc, &[(0x4000_3800, 7), (0xE000_ED0C, 0x05FA_0500)]);
    assert_eq!(soc.faults, [""; 0]);
}

#[test]
fn relying_on_what_the_bootloader_left_is_a_fault() {
    let fault_after = |act: &dyn Fn(&mut Soc)| {
        let mut soc = soc();
        act(&mut soc);
        soc.faults.concat()
    };
    assert!(fault_after(&|soc| soc.write(0xE000_E100, 4, 8)).contains("priority grouping"));
    assert!(fault_after(&Soc::note_sleep).contains("SLEEPDEEP"));
    assert!(fault_after(&|soc| soc.write(0x4004_C001, 1, 0x40)).contains("without leaving"));
    assert!(soc().buzzer_is_on());
}
