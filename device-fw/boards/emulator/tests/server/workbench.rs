//! Variables, pages and the design mode, through the routes that the web page uses.

use std::{path::PathBuf, thread::sleep, time::Instant};

use serde_json::{Value, json};

use super::{
    http::{HOST, request},
    *,
};

const PAGES: &str = r#"# A comment that must stay.
[project]
format = 2
languages = ["en", "de"]

[panel]
preset = "480x272"

[variables]
power = { address = 0x100, decimals = 1, unit = "kW", min = -22, max = 22, initial = 7.4 }
state = { address = 0x101, choices = ["idle", "charging"] }
eco = { address = 0x102, type = "bool" }
owner = { address = 0x110, type = "text", length = 20 }

[[page]]
name = "home"
widgets = [
  { label = { en = "Home", de = "Start" }, at = [16, 16, 200, 40] },   # the heading
  { number = "power", at = [16, 80, 200, 40] },
  { button = { en = "Help", de = "Hilfe" }, popup = "help", at = [16, 200, 120, 48] },
]

[[page]]
name = "settings"
widgets = [{ toggle = "eco", at = [16, 16, 80, 40] }, { text = "owner", at = [16, 80, 300, 32] }]

[[popup]]
name = "help"
size = [240, 160]
widgets = [{ button = { en = "Close", de = "Zu" }, close = true, at = [60, 90, 120, 48] }]
"#;

struct Workbench {
    emulator: Emulator,
    folder: TempDir,
}

impl Workbench {
    fn new(edit: bool) -> Self {
        Self::with_file(PAGES.as_bytes(), edit)
    }

    fn with_file(file: &[u8], edit: bool) -> Self {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("screen.toml"), file).unwrap();
        let emulator = start(&folder, |options| options.edit = edit);
        Self { emulator, folder }
    }

    fn path(&self) -> PathBuf {
        self.folder.path().join("screen.toml")
    }

    fn text(&self) -> String {
        fs::read_to_string(self.path()).unwrap()
    }

    /// The status and the body.
    fn ask(&self, line: &str, body: &str) -> (u16, Vec<u8>) {
        let ((status, mut stream), mut rest) =
            (request(&self.emulator, line, HOST, body), Vec::new());
        stream.read_to_end(&mut rest).unwrap();
        let head = rest.windows(4).position(|end| end == b"\r\n\r\n").unwrap();
        (status, rest.split_off(head + 4))
    }

    fn get(&self, path: &str) -> Value {
        serde_json::from_slice(&self.ask(&format!("GET {path}"), "").1).unwrap()
    }

    fn post(&self, path: &str, body: Value) -> (u16, String) {
        let (status, body) = self.ask(&format!("POST {path}"), &body.to_string());
        (status, String::from_utf8(body).unwrap())
    }

    /// Sends an edit that was made on the latest text.
    fn edit(&self, mut edit: Value) -> (u16, String) {
        edit["revision"] = self.get("/design")["revision"].clone();
        self.post("/design", edit)
    }

    fn value(&self, name: &str) -> Value {
        let variables = self.get("/variables");
        let mut variables = variables.as_array().unwrap().iter();
        variables.find(|it| it["name"] == name).unwrap()["value"].clone()
    }

    /// Saves as an editor would, and waits for the reload.
    fn save(&self, text: &str) {
        let (before, started) = (self.get("/design")["revision"].clone(), Instant::now());
        fs::write(self.path(), text).unwrap();
        while self.get("/design")["revision"] == before {
            assert!(started.elapsed() < PATIENCE, "the project was not reloaded");
            sleep(Duration::from_millis(20));
        }
    }
}

fn move_heading() -> Value {
    json!({ "action": "set", "view": 0, "widget": 0, "keys": { "at": { "toml": "[40, 24, 200, 40]" } } })
}

#[test]
fn variables_have_names_addresses_and_real_values() {
    let workbench = Workbench::new(false);
    let variables = workbench.get("/variables");
    let listed = variables.as_array().unwrap().iter();
    let listed: Vec<_> = listed
        .map(|it| json!([it["name"], it["address"], it["value"]]))
        .collect();
    let wanted = [
        json!(["power", 0x100, 7.4]),
        json!(["state", 0x101, "idle"]),
        json!(["eco", 0x102, false]),
        json!(["owner", 0x110, ""]),
    ];
    assert_eq!(listed, wanted);

    for (name, value) in [
        ("power", json!(-3.5)),
        ("state", json!("charging")),
        ("eco", json!(true)),
        ("owner", json!("<b> \"A\" # 1")),
    ] {
        assert_eq!(
            workbench
                .post("/variables", json!({ "name": name, "value": value }))
                .0,
            200
        );
        assert_eq!(workbench.value(name), value);
    }
    let (status, reason) = workbench.post("/variables", json!({ "name": "power", "value": 23 }));
    assert!(status == 400 && reason.contains("22"), "{reason}");
    assert_eq!(workbench.value("power"), -3.5);
}

#[test]
fn a_thumbnail_is_what_its_page_or_popup_shows() {
    let workbench = Workbench::new(false);
    let mut pictures = Vec::new();
    for (view, language) in [(1, 0), (0, 0), (0, 1), (2, 1)] {
        assert_eq!(
            workbench.post("/show", json!({ "language": language })).0,
            200
        );
        assert_eq!(workbench.post("/show", json!({ "view": view })).0, 200);
        let shown = workbench.ask("GET /upright.png", "").1;
        assert!(
            shown
                == workbench
                    .ask(&format!("GET /preview/{view}/{language}"), "")
                    .1
        );
        assert!(!pictures.contains(&shown));
        pictures.push(shown);
    }
    assert_eq!(workbench.post("/show", json!({ "view": 3 })).0, 404);
}

#[test]
fn a_save_keeps_the_page_the_language_and_the_values() {
    let workbench = Workbench::new(false);
    workbench.post("/variables", json!({ "name": "eco", "value": true }));
    workbench.post("/show", json!({ "language": 1 }));
    workbench.post("/show", json!({ "view": 1 }));
    let before = workbench.emulator.picture();

    // The page gets another number, and the variable another address.
    let settings = "[[page]]\nname = \"settings\"";
    let moved = PAGES.replace(
        settings,
        &format!("[[page]]\nname = \"new\"\nwidgets = []\n\n{settings}"),
    );
    workbench.save(&moved.replace("0x102", "0x140").replace("7.4", "1.5"));
    assert!(workbench.emulator.picture() == before);
    assert_eq!(
        (workbench.value("eco"), workbench.value("power")),
        (json!(true), json!(1.5))
    );
    workbench.post("/show", json!({ "view": 0 }));
    assert!(workbench.ask("GET /upright.png", "").1 == workbench.ask("GET /preview/0/1", "").1);
}

#[test]
fn an_edit_changes_only_its_bytes_and_can_be_undone() {
    let workbench = Workbench::new(true);
    let before = workbench.emulator.picture();
    let edited = PAGES.replace("[16, 16, 200, 40]", "[40, 24, 200, 40]");
    for (edit, text) in [
        (move_heading(), &edited[..]),
        (json!({ "action": "undo" }), PAGES),
        (json!({ "action": "redo" }), &edited),
    ] {
        assert_eq!(workbench.edit(edit).0, 200);
        assert_eq!(workbench.text(), text);
        assert_eq!(workbench.emulator.picture() == before, text == PAGES);
    }
}

#[test]
fn a_file_keeps_its_encoding_and_its_line_ends() {
    let utf16 = |text: &str| {
        let text = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
        Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes))
    };
    let workbench = Workbench::with_file(&utf16(PAGES), true);
    assert_eq!(workbench.edit(move_heading()).0, 200);
    let edited = PAGES.replace("[16, 16, 200, 40]", "[40, 24, 200, 40]");
    assert!(fs::read(workbench.path()).unwrap() == utf16(&edited));
}

#[test]
fn every_kind_in_the_palette_can_be_added() {
    let workbench = Workbench::new(true);
    workbench.edit(json!({ "action": "add-page", "name": "empty" }));
    let (design, before) = (workbench.get("/design"), workbench.text());
    let kinds = design["kinds"].as_array().unwrap();
    assert!(kinds.len() > 20);
    for kind in kinds {
        let name = &kind["name"];
        let (status, answer) =
            workbench.edit(json!({ "action": "add-widget", "view": 2, "kind": name }));
        assert_eq!(status, 200, "{name}: {answer}");
        assert_eq!(
            &workbench.get("/design")["views"][2]["widgets"][0]["kind"],
            name
        );
        workbench.edit(json!({ "action": "undo" }));
        assert_eq!(workbench.text(), before);
    }
}

#[test]
fn a_new_widget_takes_the_variable_that_is_named() {
    let workbench = Workbench::new(true);
    for (name, declared) in [("power", 4), ("flow", 5)] {
        let edit = json!({ "action": "add-widget", "view": 1, "kind": "number", "name": name });
        assert_eq!(workbench.edit(edit).0, 200);
        assert!(
            workbench
                .text()
                .contains(&format!(", {{ number = \"{name}\" }}]"))
        );
        assert_eq!(
            workbench.get("/variables").as_array().unwrap().len(),
            declared
        );
    }
}

#[test]
fn text_from_the_form_stays_text() {
    let workbench = Workbench::new(true);
    let caption = r#"" }, { key = 9 \ # <i>"#;
    let edit = json!({ "action": "set", "view": 0, "widget": 0, "keys": { "label": caption } });
    assert_eq!(workbench.edit(edit).0, 200);
    let widgets = &workbench.get("/design")["views"][0]["widgets"];
    assert_eq!(widgets.as_array().unwrap().len(), 3);
    assert_eq!(widgets[0]["source"]["keys"][0], json!(["label", caption]));
}

#[test]
fn a_refused_edit_leaves_the_file_alone() {
    let read_only = Workbench::new(false);
    let (status, reason) = read_only.edit(move_heading());
    assert!(status == 403 && reason.contains("--edit"), "{reason}");
    assert_eq!(read_only.text(), PAGES);

    let workbench = Workbench::new(true);
    let mut edit = move_heading();
    edit["revision"] = workbench.get("/design")["revision"].clone();
    let other_site = format!("{HOST}Origin: http://example.com\r\n");
    assert_eq!(
        request(
            &workbench.emulator,
            "POST /design",
            &other_site,
            &edit.to_string()
        )
        .0,
        403
    );

    let unknown = json!({ "action": "set", "view": 0, "widget": 1, "keys": { "number": "powr" } });
    let (status, reason) = workbench.edit(unknown);
    assert!(status == 422 && reason.contains("powr"), "{reason}");
    assert_eq!(workbench.text(), PAGES);

    // Whether the emulator has seen the save yet, and whether it packs, must not matter.
    for typed in [
        format!("{PAGES}# typed in an editor\n"),
        format!("{PAGES}[half"),
    ] {
        fs::write(workbench.path(), &typed).unwrap();
        assert_eq!(workbench.post("/design", edit.clone()).0, 409);
        assert_eq!(workbench.text(), typed);
    }
}

#[test]
fn undo_does_not_take_back_what_an_editor_saved() {
    let workbench = Workbench::new(true);
    workbench.edit(move_heading());
    let typed = workbench.text() + "# typed in an editor\n";
    workbench.save(&typed);
    assert_eq!(workbench.edit(json!({ "action": "undo" })).0, 409);
    assert_eq!(workbench.text(), typed);
}

#[cfg(unix)]
#[test]
fn a_link_out_of_the_folder_is_not_written() {
    let (workbench, elsewhere) = (Workbench::new(true), TempDir::new().unwrap());
    let other = elsewhere.path().join("other.toml");
    fs::rename(workbench.path(), &other).unwrap();
    std::os::unix::fs::symlink(&other, workbench.path()).unwrap();
    assert_eq!(workbench.edit(move_heading()).0, 403);
    assert_eq!(fs::read_to_string(other).unwrap(), PAGES);
}
