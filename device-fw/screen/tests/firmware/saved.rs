//! Variables of a page project that survive power-off.

use std::time::Duration;

use uarttft_emulator::Machine;
use uarttft_pack::{Options, pack_sources};

const LIMIT: &str = "limit = { address = 0x100, min = 6, max = 32, initial = 16, saved = true }";
/// This makes a record large, so that the sectors fill soon.
const NOTE: &str = "note = { address = 0x200, type = 'text', length = 100, saved = true }";

fn image(variables: &[&str]) -> Vec<u8> {
    let project = format!(
        "project = {{ format = 2, languages = ['en', 'de'] }}
        panel = {{ width = 160, height = 120 }}
        settings = {{ saved = ['language', 'backlight'] }}
        page = [{{ name = 'home', widgets = [{{ label = {{ en = 'Yes', de = 'Ja' }} }}] }}]
        [variables]
        plain = {{ address = 0x101, initial = 7 }}
        {}",
        variables.join("\n")
    );
    let sources = [("screen.toml", project.as_bytes())];
    pack_sources(&sources, Options::default()).unwrap().image
}

fn started(variables: &[&str]) -> Machine {
    let mut machine = Machine::new(&image(variables));
    machine.advance(Duration::from_secs(1));
    machine
}

fn restart(machine: &mut Machine) {
    machine.with_flash(|flash| flash.power_on());
    machine.power_cycle();
    machine.advance(Duration::from_millis(500));
}

/// Writes words, and waits until they are saved.
fn set(machine: &mut Machine, words: &[(u16, u16)]) {
    for (address, word) in words {
        machine.write_variables(*address, &word.to_be_bytes());
    }
    machine.advance(Duration::from_secs(1));
}

fn word(machine: &Machine, address: u16) -> u16 {
    u16::from_be_bytes(machine.read_variables(address, 1).try_into().unwrap())
}

fn writes(machine: &Machine) -> u64 {
    machine.with_flash(|flash| flash.writes())
}

#[test]
fn saved_variables_and_registers_come_back_and_others_do_not() {
    let mut machine = started(&[LIMIT]);
    let english = machine.picture();
    set(
        &mut machine,
        &[(0x100, 20), (0x101, 8), (0x703F, 1), (0x7001, 9)],
    );
    let german = machine.picture();
    restart(&mut machine);
    let words = [0x100, 0x101, 0x703F, 0x7001].map(|address| word(&machine, address));
    assert_eq!(words, [20, 7, 1, 9]);
    assert!(german.rgb() != english.rgb() && machine.picture().rgb() == german.rgb());
    assert_eq!(machine.faults().0, 0);
}

#[test]
fn a_power_cut_at_any_write_leaves_the_old_values_or_the_new() {
    let mut machine = started(&[LIMIT, NOTE]);
    let mut cuts = 0;
    // Enough saves to go round the ring of sectors. Every fourth is cut, at one of its writes.
    for round in 1..=120 {
        let old = [0x100, 0x263].map(|address| word(&machine, address));
        let is_cut = round % 4 == 0 || round > 100;
        if is_cut {
            machine.with_flash(|flash| flash.cut_power_after(u64::from(round % 3)));
        }
        set(&mut machine, &[(0x100, round + 100), (0x263, round)]);
        let was_cut = !machine.with_flash(|flash| flash.is_powered());
        cuts += usize::from(was_cut);
        if is_cut {
            restart(&mut machine);
            let now = [0x100, 0x263].map(|address| word(&machine, address));
            assert!(
                now == [round + 100, round] || (was_cut && now == old),
                "round {round}: {now:?}"
            );
        }
    }
    assert!(cuts > 15, "{cuts}");
    assert_eq!(machine.faults().0, 0);
}

#[test]
fn wear_goes_round_all_four_sectors() {
    let mut machine = started(&[LIMIT, NOTE]);
    for round in 0..80 {
        set(&mut machine, &[(0x200, round + 1)]);
        if round % 20 == 19 {
            restart(&mut machine);
            assert_eq!(word(&machine, 0x200), round + 1);
        }
    }
    let mut area = [0; 0x4000];
    machine.with_flash(|flash| flash.peek(flash.size() as u32 - 0x6000, &mut area));
    let first_numbers = area.chunks(0x1000).map(|sector| sector[5]);
    let first_numbers: Vec<_> = first_numbers.collect();
    // A record has a head of 6 bytes, four entries of 6 with 104 words in all, and a CRC: 16 fit.
    assert_eq!(first_numbers, [65, 17, 33, 49]);
}

#[test]
fn nothing_is_written_without_a_change_and_a_restless_host_is_held_back() {
    let mut machine = started(&[LIMIT]);
    set(&mut machine, &[(0x100, 16), (0x101, 1)]);
    assert_eq!(writes(&machine), 0);
    for second in 0..180 {
        set(&mut machine, &[(0x100, 100 + second)]);
    }
    // The allowance of 32 saves and three more, each of one or two writes, and an erase.
    assert!(
        (32..=45).contains(&writes(&machine)),
        "{}",
        writes(&machine)
    );
    machine.advance(Duration::from_secs(61));
    restart(&mut machine);
    assert_eq!(word(&machine, 0x100), 279);
}

#[test]
fn a_value_follows_its_name_into_the_next_image_unless_its_range_changes() {
    let mut machine = started(&[LIMIT]);
    set(&mut machine, &[(0x100, 30)]);
    for (limit, address, value) in [
        (LIMIT.replace("0x100", "0x300"), 0x300, 30),
        (LIMIT.replace("32", "20"), 0x100, 16),
    ] {
        machine.with_flash(|flash| flash.overwrite(0, &image(&[&limit, NOTE])));
        restart(&mut machine);
        assert_eq!(word(&machine, address), value);
    }
}

#[test]
fn nothing_is_saved_while_another_image_is_being_loaded() {
    let mut machine = started(&[LIMIT]);
    machine.with_flash(|flash| flash.overwrite(0, &[0xFF; 0x1000]));
    set(&mut machine, &[(0x100, 20)]);
    assert_eq!(writes(&machine), 0);
}
