//! The Modbus server's timing, and its life beside other traffic.

use std::time::Duration;

use uarttft_emulator::Machine;

use crate::support::{PROJECT, frame, pack};

const READ_PAGE: &[u8] = b"\x01\x03\x70\x00\x00\x01\x9E\xCA";
const WRITE_PAGE: &[u8] = b"\x01\x06\x70\x00\x00\x02\x12\xCB";
const PAGE_IS_2: &[u8] = b"\x01\x03\x02\x00\x02\x39\x85";

fn server(baud: u32) -> Machine {
    let mut machine = Machine::new(&pack(&format!(
        "{PROJECT}\n[link]\nmodbus = 1\nbaud = {baud}"
    )));
    assert_eq!(
        machine.take_output(),
        b"",
        "a server says nothing at power-on"
    );
    machine
}

fn after(machine: &mut Machine, bytes: &[u8], milliseconds: u64) -> Vec<u8> {
    machine.feed(bytes);
    machine.advance(Duration::from_millis(milliseconds));
    machine.take_output()
}

#[test]
fn a_frame_ends_after_three_and_a_half_characters() {
    // 32 ms at 1200 baud, and never less than 1.75 ms.
    for (baud, too_short, enough) in [(1200, 31, 35), (115_200, 1, 3)] {
        let mut machine = server(baud);
        assert_eq!(after(&mut machine, &WRITE_PAGE[..3], too_short), b"");
        assert_eq!(after(&mut machine, &WRITE_PAGE[3..], too_short), b"");
        assert_eq!(after(&mut machine, &[], enough - too_short), WRITE_PAGE);

        assert_eq!(after(&mut machine, &READ_PAGE[..3], enough), b"");
        assert_eq!(after(&mut machine, &READ_PAGE[3..], enough), b"");
        assert_eq!(after(&mut machine, READ_PAGE, enough), PAGE_IS_2);
    }
}

#[test]
fn of_requests_that_piled_up_during_a_drawing_all_are_done_and_the_last_is_answered() {
    let mut machine = server(115_200);
    assert_eq!(
        after(&mut machine, &[WRITE_PAGE, READ_PAGE].concat(), 5),
        PAGE_IS_2
    );
}

#[test]
fn the_other_protocols_still_work_but_events_wait_for_their_host() {
    let mut machine = server(115_200);
    assert_eq!(
        after(&mut machine, &frame(&[0xA2, 0]), 5),
        frame(&[0xA2, 0, 0])
    );
    assert_eq!(after(&mut machine, WRITE_PAGE, 5), WRITE_PAGE);
    machine.touch(100, 100);
    machine.release();
    assert_eq!(after(&mut machine, &[], 100), b"");
}

#[test]
fn a_command_inside_a_modbus_write_is_data() {
    let mut machine = server(115_200);
    let mut request = [b"\x01\x10\x03\x00\x00\x04\x08", &frame(&[0xBD])[..]].concat();
    request.extend(uarttft_protocol::checksum::modbus(&request).to_le_bytes());
    let reply = after(&mut machine, &request, 200);
    assert_eq!((reply.len(), &reply[..6]), (8, &request[..6]));
}

#[test]
fn a_command_inside_a_damaged_modbus_frame_does_not_run() {
    let request = [
        b"\x09\x10\x03\x00\x00\x04\x08",
        &frame(&[0xBD])[..],
        b"\0\0",
    ]
    .concat();
    assert_eq!(after(&mut server(115_200), &request, 200), b"");
}

#[test]
fn a_request_is_not_answered_once_the_client_has_turned_to_another_unit() {
    const FOR_UNIT_2: &[u8] = b"\x02\x03\x00\x00\x00\x01\x84\x39";
    assert_eq!(
        after(&mut server(115_200), &[READ_PAGE, FOR_UNIT_2].concat(), 50),
        b""
    );
}

#[test]
fn on_a_line_that_echoes_each_request_gets_one_response() {
    for (baud, delay) in [(115_200, 1), (115_200, 10), (9600, 5)] {
        let mut machine = server(baud);
        for (request, response) in [
            (WRITE_PAGE, WRITE_PAGE),
            (WRITE_PAGE, WRITE_PAGE),
            (READ_PAGE, PAGE_IS_2),
            (WRITE_PAGE, WRITE_PAGE),
        ] {
            let (mut on_the_line, mut sent) = (request.to_vec(), Vec::new());
            for _ in 0..40 {
                on_the_line = after(&mut machine, &on_the_line, delay);
                sent.extend_from_slice(&on_the_line);
            }
            assert_eq!(sent, response, "at {baud} baud, echoed after {delay} ms");
        }
    }
}

#[test]
fn without_an_echo_a_client_may_repeat_a_write_at_once() {
    let mut machine = server(115_200);
    assert_eq!(after(&mut machine, WRITE_PAGE, 50), WRITE_PAGE);
    for _ in 0..3 {
        assert_eq!(after(&mut machine, WRITE_PAGE, 5), WRITE_PAGE);
    }
}
