use super::*;

pub(crate) const HOST: &str = "Host: localhost\r\n";
const UPGRADE: &str = "Connection: upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n\
                       Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n";

/// Sends a request, and returns the response's status and the connection.
pub(crate) fn request(
    emulator: &Emulator,
    line: &str,
    headers: &str,
    body: &str,
) -> (u16, TcpStream) {
    let mut stream = TcpStream::connect(emulator.http().unwrap()).unwrap();
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    let close = if headers.contains(UPGRADE) {
        ""
    } else {
        "Connection: close\r\n"
    };
    let text = format!(
        "{line} HTTP/1.1\r\n{headers}{close}Content-Length: {}\r\n\r\n{body}",
        body.len()
    );
    stream.write_all(text.as_bytes()).unwrap();
    let mut start = [0; 12];
    stream.read_exact(&mut start).unwrap();
    (
        str::from_utf8(&start[9..]).unwrap().parse().unwrap(),
        stream,
    )
}

fn get(emulator: &Emulator, path: &str) -> Vec<u8> {
    let ((200, mut stream), mut rest) = (
        request(emulator, &format!("GET {path}"), HOST, ""),
        Vec::new(),
    ) else {
        panic!("{path} is refused");
    };
    stream.read_to_end(&mut rest).unwrap();
    rest.split_off(rest.windows(4).position(|end| end == b"\r\n\r\n").unwrap() + 4)
}

#[test]
fn a_touch_and_a_release_at_once_are_a_tap() {
    let emulator = start(&project(), |_| {});
    let mut serial = client(&emulator);
    assert_eq!(
        request(&emulator, "POST /touch", HOST, r#"{"x":5,"y":5}"#).0,
        200
    );
    assert_eq!(request(&emulator, "POST /release", HOST, "").0, 200);
    exchange(&mut serial, b"", TAPPED);
}

#[test]
fn the_screenshot_and_the_counts_follow_a_command() {
    let emulator = start(&project(), |_| {});
    let stats = || serde_json::from_slice::<serde_json::Value>(&get(&emulator, "/stats")).unwrap();
    let before = stats();
    exchange(&mut client(&emulator), PICTURE_1, PICTURE_1_DONE);
    assert!(stats()["bus_bytes"].as_u64() > before["bus_bytes"].as_u64());
    assert_eq!(stats()["faults"], 0);
    assert_eq!(emulator.picture().pixel(104, 104), [255, 0, 0]);
    assert_eq!(get(&emulator, "/screen.png"), emulator.picture().to_png());
}

#[test]
fn foreign_malformed_and_oversize_requests_are_refused_and_do_nothing() {
    let emulator = start(&project(), |_| {});
    let mut serial = client(&emulator);
    let (point, foreign) = (
        r#"{"x":5,"y":5}"#,
        format!("{HOST}Origin: http://other.example\r\n"),
    );
    for (line, headers, body, status) in [
        ("GET /screen.png", "Host: other.example\r\n", "", 403),
        ("GET /", "", "", 400),
        ("POST /touch", &foreign, point, 403),
        ("GET /live", &format!("{foreign}{UPGRADE}"), "", 403),
        ("POST /touch", HOST, "{", 400),
        ("POST /touch", HOST, r#"{"x":-1,"y":5}"#, 400),
        ("POST /touch", HOST, r#"{"x":320,"y":5}"#, 400),
        ("POST /touch", HOST, &format!("{point:4097}"), 413),
        (
            "GET /",
            &format!("{HOST}Cookie: {:x<40000}\r\n", ""),
            "",
            431,
        ),
        ("POST /command", HOST, "picture", 400),
        ("GET /touch", HOST, "", 405),
        ("GET /../screen.toml", HOST, "", 404),
    ] {
        assert_eq!(
            request(&emulator, line, headers, body).0,
            status,
            "{line} {headers:.60} {body:.60}"
        );
    }
    exchange(&mut serial, PING, READY);
}

#[test]
fn a_page_that_never_reads_does_not_hold_up_the_line() {
    let emulator = start(&project(), |_| {});
    let (status, _stalled) = request(&emulator, "GET /live", &format!("{HOST}{UPGRADE}"), "");
    assert_eq!(status, 101);
    let mut serial = client(&emulator);
    (0..100).for_each(|_| {
        exchange(
            &mut serial,
            &PICTURE_1.repeat(50),
            &PICTURE_1_DONE.repeat(50),
        )
    });
}
