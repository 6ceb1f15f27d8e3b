//! The link against a scripted screen, with each quirk that stock firmware is known for.

mod common;

use common::{command, hex, variable};
use uarttft_protocol::{Config, Error, Link, Notice, Status, Transmit, Unsendable};

struct Host {
    link: Link<Vec<u8>, 256>,
    now: u32,
    sent: Vec<Vec<u8>>,
    events: Vec<String>,
    results: Vec<Result<(), Error>>,
}

/// A body in hex; after `v`, one of the variable protocol.
fn frame(body: &str) -> Vec<u8> {
    body.strip_prefix('v')
        .map_or_else(|| command(&hex(body)), |body| variable(&hex(body)))
}

impl Host {
    fn new(change: impl FnOnce(&mut Config)) -> Self {
        let mut config = Config::DEFAULT;
        change(&mut config);
        // Time wraps early in every test.
        Self {
            link: Link::new(config),
            now: u32::MAX - 100,
            sent: vec![],
            events: vec![],
            results: vec![],
        }
    }

    fn plain() -> Self {
        Self::new(|_| {})
    }

    fn windowed() -> Self {
        Self::new(|config| config.window = 16)
    }

    fn pump(&mut self) -> &mut Self {
        while let Some(transmit) = self.link.poll_transmit(self.now) {
            self.sent.push(match transmit {
                Transmit::Request(frame) => frame.clone(),
                Transmit::Probe(frame) => frame.to_vec(),
            });
        }
        self.results
            .extend(std::iter::from_fn(|| self.link.poll_finished()).map(|(_, result)| result));
        self
    }

    fn ask(&mut self, body: &str) -> &mut Self {
        assert!(self.link.submit(frame(body), &frame(body)).is_none());
        self.pump()
    }

    fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        let notify = &mut |notice: Notice<'_, _>| {
            if let Notice::Event(event, _) = notice {
                self.events.push(event.to_string());
            }
        };
        if bytes.is_empty() {
            self.link.tick(self.now, notify)
        } else {
            self.link.receive(bytes, self.now, notify)
        }
        self.pump()
    }

    fn hear(&mut self, body: &str) -> &mut Self {
        self.bytes(&frame(body))
    }

    fn expire(&mut self) -> &mut Self {
        self.now = self
            .now
            .wrapping_add(self.link.deadline(self.now).expect("nothing is awaited"));
        self.bytes(&[])
    }

    #[track_caller]
    fn sent(&mut self, bodies: &[&str]) -> &mut Self {
        assert_eq!(
            std::mem::take(&mut self.sent),
            bodies.iter().map(|body| frame(body)).collect::<Vec<_>>()
        );
        self
    }

    #[track_caller]
    fn finished(&mut self, results: &[Result<(), Error>]) -> &mut Self {
        assert_eq!(std::mem::take(&mut self.results), results);
        self
    }
}

const OK: Result<(), Error> = Ok(());

#[test]
fn presses_that_arrive_during_a_request_are_events() {
    let mut host = Host::plain();
    host.ask("A0 00")
        .hear("A0 00 31")
        .hear("94 01 00")
        .hear("9C 01 00")
        .hear("v41 FF FF 00 07")
        .finished(&[]);
    host.hear("A0 00 00").finished(&[OK]);
    assert_eq!(
        host.events,
        [
            "button 0 pressed",
            "slider 1 0",
            "icon-page 1",
            "key-value 7"
        ]
    );
}

#[test]
fn a_slider_value_is_a_reply_only_while_its_request_is_in_flight() {
    let mut host = Host::plain();
    host.ask("94 02")
        .hear("94 02 32")
        .hear("94 00 01")
        .hear("94 01 04")
        .finished(&[])
        .sent(&["94 02"]);
    host.hear("94 02 00").finished(&[OK]).hear("94 02 00");
    assert_eq!(
        host.events,
        ["slider 2 50", "slider 0 1", "slider 1 4", "slider 2 0"]
    );
}

#[test]
fn debug_text_is_skipped_and_a_restart_is_an_event() {
    let mut host = Host::plain();
    host.ask("9A 03")
        .bytes(b"ID:ef17 \r\nrate:115200\r\n")
        .hear("9A 00 05")
        .bytes(b"0\r\n")
        .finished(&[]);
    host.hear("9A 03 00").finished(&[OK]);
    assert_eq!(host.events, ["restarted (bad flash data)"]);
}

#[test]
fn an_error_from_inside_a_macro_is_an_event() {
    let mut host = Host::plain();
    host.ask("9A 01")
        .hear("80 63 01")
        .hear("9A 09 01")
        .finished(&[])
        .hear("9A 01 00")
        .finished(&[OK]);
    assert_eq!(
        host.events,
        [
            "step-failed picture 99 (bad parameter)",
            "step-failed macro 9 (bad parameter)"
        ]
    );
}

#[test]
fn every_known_form_of_reply_is_accepted() {
    let refused = Err(Error::Refused(Status::BadParameter));
    for (request, reply, result) in [
        ("80 07", "80 00 01", refused),
        ("8E", "8E 70 01", refused),
        ("85 02", "84 02 00", OK),
        ("8E 01", "8E 00", OK),
        ("BA 63", "BA 0F 00", OK),
        ("BE", "BE 00 55", OK),
        ("8C 1A 0C 14 06 12 07 00", "8C 00 00", OK),
        ("8D", "8D 1A 0C 14 06 12 07 00", OK),
        ("8D", "8D 1A 0C 14 06 12 07 00 00", OK),
        ("8D", "8D 00 1A 0C 14 06 12 07 00 00", OK),
        ("CD 00", "CD 2A 00", OK),
        ("60 01", "60 DE AD BE EF", OK),
        (
            "A4 00",
            "A4 00 06",
            Err(Error::Refused(Status::MissingGlyphs)),
        ),
    ] {
        Host::plain().ask(request).hear(reply).finished(&[result]);
    }
}

#[test]
fn the_second_reply_of_an_lt268a_does_not_answer_the_next_read() {
    let mut host = Host::plain();
    host.ask("CD 05")
        .hear("CD 05 2A 00")
        .finished(&[OK])
        .ask("CD 06")
        .hear("CD 05 00")
        .finished(&[]);
    host.hear("BE 00 5A").hear("CD 06 2B 00").finished(&[OK]);
}

#[test]
fn a_command_refused_for_its_crc_is_resent_even_if_unsafe() {
    for (request, complaint, reply) in [
        ("CE 01", "CE 01 04", "CE 01 00"),
        ("CE 01", "4E 01 04", "CE 01 00"),
        ("v10 C0 01 00 05", "v10 00", "v10 FF"),
    ] {
        Host::plain()
            .ask(request)
            .hear(complaint)
            .sent(&[request, request])
            .hear(reply)
            .finished(&[OK]);
    }
}

#[test]
fn a_lost_reply_is_made_up_for_only_where_that_is_safe() {
    Host::plain()
        .ask("80 00")
        .expire()
        .sent(&["80 00", "80 00"])
        .hear("80 00 00")
        .finished(&[OK]);
    for once in [
        "CE 01",
        "CF 01",
        "9A 01",
        "CA 01",
        "BD",
        "60 00",
        "v10 C0 01 00 05",
        "v10 70 0D 00 01",
    ] {
        Host::plain()
            .ask(once)
            .expire()
            .sent(&[once])
            .finished(&[Err(Error::OutcomeUnknown)]);
    }
}

#[test]
fn every_wait_ends() {
    let mut host = Host::new(|config| config.retries = 1);
    host.ask("80 00")
        .expire()
        .expire()
        .finished(&[Err(Error::NoReply)]);
    host.ask("80 01")
        .expire()
        .expire()
        .finished(&[Err(Error::NotSent)])
        .sent(&["80 00", "80 00", "BE", "BE"]);
}

#[test]
fn a_late_reply_never_answers_a_later_request() {
    let mut host = Host::plain();
    host.ask("CE 01")
        .expire()
        .finished(&[Err(Error::OutcomeUnknown)]);
    host.ask("CE 01")
        .sent(&["CE 01", "BE"])
        .hear("CE 01 00")
        .finished(&[])
        .sent(&[]);
    host.hear("BE 00 5A")
        .sent(&["CE 01"])
        .hear("CE 01 01")
        .finished(&[Err(Error::Refused(Status::BadParameter))]);
    assert_eq!(host.link.counters().strays, 1);
}

#[test]
fn a_late_ping_is_told_apart_by_another_probe() {
    let mut host = Host::new(|config| config.retries = 0);
    host.ask("BE").expire().finished(&[Err(Error::NoReply)]);
    host.ask("BE")
        .hear("BE 00 5A")
        .finished(&[])
        .sent(&["BE", "8D"]);
    host.hear("8D 00 02")
        .sent(&["BE"])
        .hear("BE 00 5A")
        .finished(&[OK]);
}

#[test]
fn silence_after_display_off_is_explained_and_display_on_needs_no_probe() {
    let mut host = Host::new(|config| config.retries = 0);
    host.ask("BC 00")
        .expire()
        .finished(&[Err(Error::DisplayOff)]);
    host.ask("BC 01")
        .sent(&["BC 00", "BC 01"])
        .hear("BC 01 00")
        .finished(&[OK]);
}

#[test]
fn of_look_alikes_none_succeeds_until_all_replies_are_in() {
    let bars = ["B0 00 00 01", "B0 00 00 02", "B0 00 00 03"];
    let mut host = Host::windowed();
    host.ask(bars[0])
        .ask(bars[1])
        .ask(bars[2])
        .sent(&bars)
        .hear("B0 00 00")
        .hear("B0 00 00")
        .finished(&[]);
    host.expire().sent(&["BE"]).hear("BE 00 5A");
    for bar in bars {
        host.sent(&[bar]).hear("B0 00 00").finished(&[OK]);
    }
}

#[test]
fn after_a_loss_all_that_followed_is_drawn_again_in_order() {
    let mut host = Host::windowed();
    host.ask("80 00")
        .ask("80 01")
        .ask("80 02")
        .hear("80 00 00")
        .finished(&[OK])
        .hear("80 02 00")
        .finished(&[]);
    host.sent(&["80 00", "80 01", "80 02", "BE"])
        .hear("BE 00 5A")
        .sent(&["80 01"])
        .hear("80 01 00")
        .sent(&["80 02"]);
    host.hear("80 02 00").finished(&[OK, OK]);
}

#[test]
fn an_unsafe_command_travels_alone() {
    let mut host = Host::windowed();
    host.ask("80 00")
        .ask("CE 01")
        .sent(&["80 00"])
        .hear("80 00 00")
        .sent(&["CE 01"]);
    host.ask("80 01")
        .sent(&[])
        .hear("CE 01 00")
        .sent(&["80 01"]);
}

#[test]
fn a_burst_never_exceeds_the_screens_queue() {
    let mut host = Host::windowed();
    let text = format!("C0 00{}", " 41".repeat(240));
    while host.link.is_ready() {
        host.ask(&text);
    }
    assert_eq!(host.sent.concat().len(), 4 * 249);
}

#[test]
fn a_read_is_answered_by_its_data_and_not_by_its_acknowledgement() {
    let mut host = Host::plain();
    host.ask("v03 70 00 00 01")
        .hear("v03 FF")
        .hear("v03 70 01 00 01 00 3F")
        .finished(&[]);
    host.hear("v03 70 00 00 01 00 02").finished(&[OK]);
}

#[test]
fn without_acknowledgements_a_write_finishes_when_sent() {
    Host::new(|config| config.framing.acknowledge = false)
        .ask("v10 70 00 00 02")
        .finished(&[OK]);
}

#[test]
fn an_echo_is_not_taken_for_the_reply() {
    // The request looks like a refusal with status 01.
    let mut host = Host::new(|config| config.echo = true);
    host.ask("C0 00 01")
        .hear("C0 00 01")
        .finished(&[])
        .hear("C0 00 00")
        .finished(&[OK]);
    assert!(host.events.is_empty());
}

#[test]
fn frames_behind_a_bad_length_do_not_pile_up() {
    let mut host = Host::plain();
    host.ask("80 00")
        .bytes(&hex("5A A5 FF"))
        .hear("A0 00 31")
        .hear("80 00 00")
        .expire()
        .finished(&[OK]);
    assert_eq!((host.events.len(), host.link.counters().timeouts), (1, 0));
}

#[test]
fn what_would_harm_a_stock_screen_needs_force() {
    for (request, reason) in [
        ("8F 00 E4 1B 11 EE 00 00 01", Unsendable::EndMark),
        ("FF 4C 45 56 45 54 4F 50", Unsendable::ErasesFlash),
        ("v10 C1 00 00 01", Unsendable::HangsScreen),
        ("v03 00 00 00 7D", Unsendable::TooLong),
    ] {
        Host::plain()
            .ask(request)
            .sent(&[])
            .finished(&[Err(Error::Unsendable(reason))]);
        Host::new(|config| config.force = true)
            .ask(request)
            .sent(&[request]);
    }
    let text = "C0 00 E4 1B 11 EE";
    Host::new(|config| config.force = true)
        .ask(text)
        .finished(&[Err(Error::Unsendable(Unsendable::EndMark))]);
}

#[test]
fn a_variable_request_never_answers_itself() {
    for (request, result) in [
        ("v03 00 10 00 01", "v03 00 10 00 01 12 34"),
        ("v65 00 00 00 00 00 02", "v65 00 00 00 00 12 34"),
        ("v66 00 00 00 00 00 00 00 01", "v66 00 00 00 00 12 34 56 78"),
    ] {
        Host::plain()
            .ask(request)
            .hear(request)
            .finished(&[])
            .hear(result)
            .finished(&[OK]);
    }
}

#[test]
fn a_result_that_equals_its_request_counts_after_the_acknowledgement() {
    let request = "v65 00 00 00 00 00 02";
    Host::plain()
        .ask(request)
        .hear("v65 FF")
        .hear(request)
        .finished(&[OK]);
}

#[test]
fn a_read_result_must_have_as_many_words_as_it_says() {
    Host::plain()
        .ask("v03 00 10 00 02")
        .hear("v03 00 10 00 02 12 34")
        .finished(&[]);
}

#[test]
fn a_line_that_only_echoes_answers_nothing() {
    // The datasheet's form of a reply, a refusal's form, a success's form, and customer code.
    for request in ["8E 00", "C0 00 41", "C0 00 00", "60 01 02 03"] {
        let mut host = Host::plain();
        host.ask(request);
        while host.results.is_empty() {
            match host.sent.pop() {
                Some(frame) => host.bytes(&frame),
                None => host.expire(),
            };
        }
        let is_silence = matches!(
            host.results[..],
            [Err(Error::NoReply | Error::OutcomeUnknown)]
        );
        assert!(is_silence, "{request}: {:?}", host.results);
        let counters = host.link.counters();
        assert_eq!((counters.echoes, host.events.len()), (counters.received, 0));
    }
}

#[test]
fn a_reply_that_equals_its_request_counts_once_the_line_is_known_not_to_echo() {
    let mut host = Host::plain();
    host.ask("8E 00").hear("8E 00").finished(&[]);
    host.sent(&["8E 00", "BE"]).hear("BE 00 5A").finished(&[OK]);
    host.ask("8E 00")
        .hear("8E 00")
        .finished(&[OK])
        .sent(&["8E 00"]);

    let mut host = Host::plain();
    host.ask("80 00").hear("80 00 00");
    host.ask("8E 00").hear("8E 00").finished(&[OK, OK]);

    let mut deaf_to_pings = Host::plain();
    deaf_to_pings
        .ask("8E 00")
        .hear("8E 00")
        .expire()
        .finished(&[OK]);
}

#[test]
fn an_echo_that_nobody_announced_is_told_from_the_reply_behind_it() {
    let mut host = Host::plain();
    host.ask("C0 00 00").hear("C0 00 00").hear("C0 00 05");
    assert!(matches!(host.results[..], [Err(Error::Refused(_))]));
}

#[test]
fn a_frame_that_has_lost_or_gained_a_leading_zero_is_damage() {
    let mut host = Host::plain();
    host.bytes(&hex("AA 00 04 40 84 E4 1B 11 EE"))
        .hear("00 A0 00 31");
    assert_eq!((host.link.counters().damaged, host.events.len()), (2, 0));
}
