//! The suite must fail a screen that is wrong, and must not harm one that it does not know.

use std::{collections::BTreeSet, fs, io, time::Duration};

use tempfile::TempDir;
use uarttft_conformance::{
    Emulated, Options, Size, Skip, Suite, Support, Target, Verdict, image, survey,
};
use uarttft_emulator::Machine;
use uarttft_protocol::Opcode;

fn suite_image() -> Vec<u8> {
    image(
        "LT7689",
        Size {
            width: 480,
            height: 272,
        },
    )
    .unwrap()
}

fn verdicts(suite: &Suite, target: &mut dyn Target, options: &Options) -> Vec<(String, Verdict)> {
    suite
        .run(target, options)
        .unwrap()
        .map(Result::unwrap)
        .map(|outcome| (outcome.name, outcome.verdict))
        .collect()
}

fn folder(files: &[(&str, &[u8])]) -> TempDir {
    let folder = TempDir::new().unwrap();
    files
        .iter()
        .for_each(|(name, content)| fs::write(folder.path().join(name), content).unwrap());
    folder
}

/// The reason for each case's verdict, or "" for a pass.
fn reasons(files: &[(&str, &[u8])], options: &Options) -> Vec<String> {
    let folder = folder(files);
    let suite = Suite::from_folder(folder.path(), None).unwrap();
    let verdicts = verdicts(&suite, &mut Emulated::new(suite_image()), options);
    verdicts
        .into_iter()
        .map(|(_, verdict)| verdict.reason().unwrap_or_default())
        .collect()
}

#[test]
fn each_kind_of_step_can_fail() {
    let wrong = [
        ("send [BE]\nexpect [BE 00 55]", "got [BE 00 5A]"),
        ("send [BE]\nexpect [BE 00 5A]*2", "no frame came"),
        (
            "send [BE]\nsend [BE]\nexpect [BE 00 5A]",
            "an extra frame came: [BE 00 5A]",
        ),
        ("send [BE]", "at the end: an extra frame came: [BE 00 5A]"),
        (
            "send [10 00]\nexpect [10 00 00]",
            "the screen lacks opcode 10",
        ),
        ("screen navy", "the pixel at 101 51 is #f80000"),
        ("area 116 51 27 31 red ~", "the pixel at 142 51 is #000080"),
        ("box 101 51 41 32 red", "that colour spans 101 51 41 31"),
        ("box 101 51 41 33 red ~", "that colour spans 101 51 41 31"),
        ("within 102 0 99 99 red", "that colour spans 101 51 41 31"),
        ("no lime", "that colour spans 106 56 10 10"),
        ("pixel 480 0 navy", "480 0 is off the panel"),
        (
            "send [98 00 \"a\"]\nexpect [98 00 00]\nqr \"b\"",
            "the QR code holds \"a\"",
        ),
        ("mark\nchanged", "the picture is still the marked one"),
        (
            "mark\nsend [85 01]\nexpect [85 01 00]\nunchanged",
            "1271 pixels differ; the first, at 101 51, is #000080 and not #f80000",
        ),
        ("backlight 100%", "it is at 56.2%"),
        ("wait 100\nsound", "it was silent"),
    ];
    let cases: String = wrong
        .iter()
        .map(|(steps, _)| format!("case x\nsend [80 01]\nexpect [80 01 00]\n{steps}\n"))
        .collect();
    let reasons = reasons(&[("wrong.case", cases.as_bytes())], &Options::default());
    assert_eq!(reasons.len(), wrong.len());
    for (reason, (steps, wanted)) in reasons.iter().zip(wrong) {
        assert!(reason.ends_with(wanted), "{steps:?} gave {reason:?}");
    }
}

#[test]
fn a_case_that_is_meant_to_differ_fails_if_it_matches() {
    let mut options = Options::default();
    options.differing = vec!["a".into(), "b".into()];
    let reasons = reasons(
        &[("a.case", b"screen navy"), ("b.case", b"screen red")],
        &options,
    );
    assert_eq!(reasons[0], "at the end: it is meant to differ, but matches");
    assert!(reasons[1].starts_with("on purpose; line 1"));
}

#[test]
fn a_recorded_picture_allows_its_own_tolerance_and_no_more() {
    let image = suite_image();
    let recorded = |body: &[u8], wait: u64| {
        let mut machine = Machine::new(&image);
        uarttft_protocol::command::write_frame(&[body], &mut |part| machine.feed(part));
        machine.advance(Duration::from_millis(wait));
        machine.picture().to_png()
    };
    let card = "send [8F 00 0064 0032 00 0064]\nexpect [8F 00 00]";
    let slide = "send [D8 00]\nexpect [D8 00 00]\nwait 450";
    let code = "send [98 00 \"one\"]\nexpect [98 00 00]";
    for (compare, steps, picture, passes) in [
        (
            "exact",
            card,
            recorded(b"\x8F\0\0\x64\0\x32\0\0\x64", 0),
            true,
        ),
        (
            "exact",
            card,
            recorded(b"\x8F\0\0\x65\0\x32\0\0\x64", 0),
            false,
        ),
        (
            "shape",
            card,
            recorded(b"\x8F\0\0\x65\0\x32\0\0\x64", 0),
            true,
        ),
        (
            "shape",
            card,
            recorded(b"\x8F\0\0\x66\0\x32\0\0\x64", 0),
            false,
        ),
        ("timing", slide, recorded(b"\xD8\0", 350), true),
        ("timing", slide, recorded(b"\xD8\0", 550), true),
        ("timing", slide, recorded(b"\xD8\0", 650), false),
        ("qr", code, recorded(b"\x98\0two", 0), false),
    ] {
        let table = format!("case\tcompare\na\t{compare}\n");
        let files = [
            ("a.case", steps.as_bytes()),
            ("a.png", &picture),
            ("cases.tsv", table.as_bytes()),
        ];
        let reasons = reasons(&files, &Options::default());
        assert_eq!(
            reasons[0].is_empty(),
            passes,
            "{compare}, {steps:?}: {reasons:?}"
        );
    }
}

#[test]
fn a_case_reads_the_same_however_it_was_saved() {
    let text = "# 中\r\nSEND [be]\r\nexpect [BE 00 5a]\r\n";
    let utf16: Vec<u8> = format!("\u{FEFF}{text}")
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let (marked, gbk) = (format!("\u{FEFF}{text}"), encoding_rs::GBK.encode(text).0);
    let files = [
        ("a.case", &utf16[..]),
        ("b.CASE", &utf16[2..]),
        ("c.case", marked.as_bytes()),
        ("d.case", &gbk),
    ];
    assert_eq!(reasons(&files, &Options::default()), [""; 4]);
}

/// Only the line of another target, as on a cable, with a copy of all that was sent.
struct Cable(Emulated, Vec<Vec<u8>>);

impl Target for Cable {
    fn power_on(&mut self) -> io::Result<()> {
        self.0.power_on()
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.1.push(bytes.into());
        self.0.send(bytes)
    }

    fn receive(&mut self, patience: Duration) -> io::Result<Vec<u8>> {
        self.0.receive(patience)
    }

    fn wait(&mut self, time: Duration) -> io::Result<()> {
        self.0.wait(time)
    }
}

#[test]
fn on_another_project_the_general_cases_pass_and_nothing_writes_flash() {
    let project =
        b"panel = { width = 320, height = 240 }\npicture = [{ background = \"#123456\" }]";
    let packed =
        uarttft_pack::pack_sources(&[("screen.toml", project)], Default::default()).unwrap();
    let mut cable = Cable(Emulated::new(packed.image), Vec::new());
    let support = survey(&mut cable).unwrap();
    assert!(
        support.contains(&(Opcode::PICTURE, Support::Works))
            && support.contains(&(Opcode::BAR, Support::Refused(5)))
    );

    let verdicts = verdicts(&Suite::built_in(), &mut cable, &Options::default());
    assert_eq!(
        verdicts.iter().find(|(_, verdict)| verdict.is_failure()),
        None
    );
    for (case, verdict) in [
        ("be-ready", Verdict::Passed),
        ("80-opaque", Verdict::Skipped(Skip::Image)),
        (
            "a0-reports-press-and-release-then-runs",
            Verdict::Skipped(Skip::Finger),
        ),
        ("ff-update-is-refused", Verdict::Skipped(Skip::WritesFlash)),
    ] {
        assert!(verdicts.contains(&(case.into(), verdict)), "{case}");
    }
    assert!(!cable.1.iter().any(|sent| matches!(
        sent[..],
        [0xAA, 0xFF | 0x8B, ..] | [0x5A, 0xA5, 0, _, _, 0x64, ..]
    )));
}

#[test]
fn the_cases_expect_every_opcode_and_every_status() {
    let files = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/cases")).unwrap();
    let text: String = files
        .map(|file| fs::read_to_string(file.unwrap().path()).unwrap())
        .collect();
    let frames = text
        .lines()
        .filter(|line| line.starts_with("expect"))
        .flat_map(|line| line.split(" [").skip(1));
    let bodies: Vec<Vec<_>> = frames
        .map(|frame| frame.split(']').next().unwrap().split(' ').collect())
        .collect();

    let opcodes: BTreeSet<_> = bodies
        .iter()
        .map(|body| u8::from_str_radix(body[0], 16).unwrap())
        .collect();
    assert_eq!(
        Opcode::ALL
            .iter()
            .find(|opcode| !opcodes.contains(&opcode.0)),
        None
    );
    for status in ["00", "01", "02", "03", "04", "05", "06"] {
        assert!(bodies.iter().any(|body| body[2..] == [status]), "{status}");
    }
}

/// A second-generation screen that answers every frame with itself, and remembers its images.
#[derive(Default)]
struct Mirror {
    output: Vec<u8>,
    greeting: &'static [u8],
    /// The first byte of each image that it was given, unless it cannot load any.
    loaded: Option<Vec<u8>>,
}

impl Target for Mirror {
    fn power_on(&mut self) -> io::Result<()> {
        self.output = self.greeting.into();
        Ok(())
    }

    fn load(&mut self, image: &[u8]) -> io::Result<bool> {
        Ok(self.loaded.as_mut().map(|it| it.push(image[0])).is_some())
    }

    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.output.extend(bytes);
        Ok(())
    }

    fn receive(&mut self, _: Duration) -> io::Result<Vec<u8>> {
        Ok(std::mem::take(&mut self.output))
    }

    fn wait(&mut self, _: Duration) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn each_case_runs_on_the_image_that_its_row_names_with_that_images_framing() {
    let second = |first: u8, link: [u8; 4]| {
        let mut image = vec![first; 0x180];
        image[0x8A..0x8E].copy_from_slice(&link);
        image[0xA4..0xAA].copy_from_slice(b"V2.100");
        image
    };
    let usual = b"send var[10 FF]\nexpect var[10 FF]";
    let folder = folder(&[
        (
            "cases.tsv",
            b"case\timage\na\tone.bin\nb\ttwo.bin\nc\tone.bin\n",
        ),
        ("one.bin", &second(1, [0, 4, 0x5A, 0xA5])),
        ("two.bin", &second(2, [4, 4, 0xAA, 0x55])),
        ("a.case", usual),
        ("b.case", b"send AA5502 10FF\nexpect AA5502 10FF"),
        ("c.case", usual),
    ]);
    let mut suite = Suite::from_folder(folder.path(), None).unwrap();
    suite.replace_image("one.bin", vec![9]).unwrap();
    let words = |screen: &mut Mirror| -> Vec<_> {
        let verdicts = verdicts(&suite, screen, &Options::default());
        verdicts.iter().map(|(_, verdict)| verdict.word()).collect()
    };

    let mut screen = Mirror::default();
    assert_eq!(words(&mut screen), ["passed", "skipped", "passed"]);
    screen.loaded = Some(Vec::new());
    assert_eq!(words(&mut screen), ["passed"; 3]);
    assert_eq!(screen.loaded, Some(vec![9, 2, 9]));
    // The first generation's power-on frame.
    screen.greeting = b"\xAA\x9A\x00\x00\xFF\x9B\xE4\x1B\x11\xEE";
    assert_eq!(words(&mut screen), ["failed"; 3]);
}

#[test]
fn junk_pictures_are_not_compared_and_pinyin_cases_may_differ() {
    let blank = Machine::new(&[]).picture().to_png();
    let files: [(&str, &[u8]); 4] = [
        ("cases.tsv", b"case\tcompare\na\tjunk\nb\tpinyin\n"),
        ("a.case", b"# Only power-on."),
        ("a.png", &blank),
        ("b.case", b"expect [00]"),
    ];
    let reasons = reasons(&files, &Options::default());
    assert_eq!(reasons[0], "");
    assert!(reasons[1].starts_with("on purpose; line 1"));
}
