//! Between any two bus cycles, each pixel has either its old colour or its new one.

use crate::{board::power_on, support::frame};

#[test]
fn a_changing_widget_never_shows_a_half_erased_state() {
    let changes: [(&[u8], &[u8]); 7] = [
        (b"\x90\x008888", b"\x90\x0083"),
        (b"\x91\x008888", b"\x91\x0083"),
        (b"\xC0\x00Heating", b"\xC0\x00Heated"),
        (b"\xB0\x00\x00\x50", b"\xB0\x00\x00\x30"),
        (b"\xB0\x00\x00\x30", b"\xB0\x00\x00\x50"),
        (b"\xB0\x01\x00\x50", b"\xB0\x01\x00\x30"),
        (b"\xB1\x00\x00\x5A", b"\xB1\x00\x00\x5C"),
    ];
    for (first, second) in changes {
        let mut screen = power_on();
        screen.receive(0, &frame(first));
        let before = screen.board().controller.lock().picture();
        screen.board().film.replace(Some(Vec::new()));
        screen.receive(0, &frame(second));
        let film = screen.board().film.take().unwrap();

        let (old, new) = (before.to_rgb565(), film.last().unwrap().to_rgb565());
        assert_ne!(old, new, "{second:02X?} changed nothing");
        for shown in &film {
            let strays = shown
                .to_rgb565()
                .into_iter()
                .enumerate()
                .filter(|&(at, it)| it != old[at] && it != new[at]);
            assert_eq!(strays.count(), 0, "{second:02X?}");
        }
    }
}
