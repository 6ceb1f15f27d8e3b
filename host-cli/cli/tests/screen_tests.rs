//! Scripts that test a screen, and `render`.

use std::{fs, process::Command};

use lt768_model::Picture;
use tempfile::TempDir;

const PROJECT: &str = r#"
[project]
format = 2
languages = ["en", "de"]

[panel]
preset = "480x272"
rotation = 0

[variables]
limit = { min = 6, max = 32, initial = 16, unit = "A" }
eco = { type = "bool" }
mode = { choices = ["slow", "fast", "smart"] }
owner = { type = "text", length = 12 }

[[page]]
name = "home"
widgets = [
  { slider = "limit", at = [16, 16, 240, 40] },
  { toggle = "eco", at = [16, 72, 80, 40] },
  { button = { en = "Start now", de = "Los" }, key = 1, at = [16, 128, 120, 48] },
  { button = { en = "Settings", de = "Optionen" }, page = "settings", at = [16, 192, 120, 48] },
  { button = { en = "Help", de = "Hilfe" }, popup = "help", at = [144, 192, 112, 48] },
]

[[page]]
name = "settings"
widgets = [
  { dropdown = "mode", at = [16, 16, 200, 40] },
  { entry = "limit", at = [16, 72, 200, 40] },
  { entry = "owner", at = [16, 128, 240, 40] },
]

[[popup]]
name = "help"
size = [240, 160]
widgets = [{ button = "OK", close = true, at = [60, 90, 120, 48] }]
"#;

struct Folder(TempDir);

impl Folder {
    fn with(project: &str) -> Self {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("screen.toml"), project).unwrap();
        Self(folder)
    }

    /// The exit status, and both outputs.
    fn uarttft(&self, arguments: &str) -> (i32, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_uarttft"));
        let command = command.current_dir(&self.0).env_remove("UARTTFT_PORT");
        let output = command.args(arguments.split_whitespace()).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat());
        (output.status.code().unwrap(), text.unwrap())
    }

    #[track_caller]
    fn run(&self, script: &str, options: &str, status: i32) -> String {
        fs::write(self.0.path().join("test.txt"), script).unwrap();
        let (got, output) = self.uarttft(&format!("--port emulator:. run test.txt {options}"));
        assert_eq!(got, status, "{output}");
        output
    }

    fn picture(&self, name: &str) -> Option<Picture> {
        let file = fs::read(self.0.path().join(name)).ok()?;
        Some(Picture::from_png(&file).unwrap())
    }
}

#[test]
fn a_script_works_every_control_in_every_rotation() {
    let script = "
        tap eco
        expect eco on
        drag 100 36 270 36
        expect limit 32
        tap start now
        tap Hilfe
        tap OK
        tap Settings
        expect page settings
        tap mode
        tap smart
        expect mode smart
        tap limit
        type 20
        expect limit 20
        tap owner
        type Ada 7
        expect owner \"Ada 7\"
    ";
    for rotation in [0, 90, 180, 270] {
        let project = PROJECT.replace("rotation = 0", &format!("rotation = {rotation}"));
        let output = Folder::with(&project).run(script, "", 0);
        assert!(output.contains("6 expectations"), "{output}");
    }
}

#[test]
fn a_failed_expectation_gives_its_line_and_both_values() {
    let folder = Folder::with(PROJECT);
    let output = folder.run("set limit 10\n\nexpect limit 12\n", "", 1);
    assert!(
        output.contains("line 3") && output.contains("12 A") && output.contains("10 A"),
        "{output}"
    );
    let output = folder.run("tap Stop\n", "", 1);
    assert!(
        output.contains("line 1") && output.contains("`Settings`"),
        "{output}"
    );
    let output = folder.run("tap 480 0\n", "", 2);
    assert!(output.contains("480x272"), "{output}");
}

#[test]
fn time_is_virtual() {
    // On a real clock, this would outlast any test run.
    let output = Folder::with(PROJECT).run("wait 60min\nexpect limit 17 within 1min\n", "", 1);
    assert!(output.contains("line 2"), "{output}");
}

#[test]
fn a_differing_picture_is_written_and_marked_until_it_is_accepted() {
    let folder = Folder::with(PROJECT);
    let (plain, changed) = (
        "expect-screen home.png\n",
        "tap eco\nexpect-screen home.png\n",
    );
    assert!(folder.run(plain, "", 1).contains("--update"));
    folder.run(plain, "--update", 0);
    folder.run(plain, "", 0);
    let accepted = folder.picture("home.png").unwrap();

    assert!(folder.run(changed, "", 1).contains("line 2"));
    let [actual, marked] =
        ["home.actual.png", "home.diff.png"].map(|name| folder.picture(name).unwrap());
    assert!(folder.picture("home.png").unwrap() == accepted);
    for (x, y) in (0..272).flat_map(|y| (0..480).map(move |x| (x, y))) {
        let [red, green, _] = marked.pixel(x, y);
        assert_eq!(red != green, actual.pixel(x, y) != accepted.pixel(x, y));
    }

    folder.run(changed, "--update", 0);
    assert!(folder.picture("home.png").unwrap() == actual);
    assert!(folder.picture("home.diff.png").is_none());
}

#[test]
fn a_script_that_needs_the_panel_is_refused_on_a_line() {
    let folder = Folder::with(PROJECT);
    fs::write(folder.0.path().join("test.txt"), "set limit 10\ntap eco\n").unwrap();
    let (status, output) = folder.uarttft("--port no-such-port run test.txt");
    assert!(
        status == 2 && output.contains("line 2") && output.contains("emulator:"),
        "{output}"
    );
}

#[test]
fn render_writes_what_the_screen_shows_for_each_page_and_language() {
    let folder = Folder::with(&PROJECT.replace("rotation = 0", "rotation = 90"));
    assert_eq!(folder.uarttft("render . -o review").0, 0);
    assert_eq!(
        fs::read_dir(folder.0.path().join("review"))
            .unwrap()
            .count(),
        6
    );
    let english = folder.picture("review/home.en.png").unwrap();
    assert_eq!((english.width(), english.height()), (272, 480));
    assert!(english != folder.picture("review/home.de.png").unwrap());
    let script = "
        expect-screen review/home.en.png
        language de
        popup help
        expect-screen review/help.de.png
        page settings
        expect-screen review/settings.de.png
    ";
    folder.run(script, "", 0);
}

#[test]
fn a_new_project_passes_its_own_test() {
    let folder = Folder(TempDir::new().unwrap());
    for template in ["--pages", "--pages --demo"] {
        let name = template.replace([' ', '-'], "");
        assert_eq!(folder.uarttft(&format!("new {template} {name}")).0, 0);
        let (status, output) =
            folder.uarttft(&format!("--port emulator:{name} run {name}/test.txt"));
        assert!(status == 0 && output.contains("expectations"), "{output}");
    }
}

#[test]
fn a_control_of_format_1_is_tapped_by_its_name() {
    let project = r##"
        panel = { width = 320, height = 240 }
        button = [{ name = "go", background = "#ffffff", x = 200, y = 100, width = 50, height = 50 }]
        macro = [{ run = ["button go"] }]
    "##;
    let output = Folder::with(project).run("tap go\nwait-for button go released\n", "", 0);
    assert!(output.contains("released"), "{output}");
}
