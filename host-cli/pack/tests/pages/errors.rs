//! Each error names its line and its cause.

use uarttft_pack::{Options, pack_sources};

use crate::{HEAD, try_pack};

const VARIABLES: &str = r#"variables = { level = { min = 0, max = 100 }, on = { type = "bool" }, name = { type = "text" }, big = { type = "i32" }, mode = { choices = ["a", "b"] } }"#;

/// The widgets start on line 7.
fn page(widgets: &str) -> String {
    format!("{VARIABLES}\n[[page]]\nname = \"home\"\nwidgets = [\n{widgets}\n]")
}

#[test]
fn a_wrong_widget_is_refused_at_its_line() {
    let cases = [
        (r#"{ lable = "Hi" }"#, "did you mean `label`?"),
        (
            r#"{ label = "Hi", colur = "text" }"#,
            "did you mean `colour`?",
        ),
        (r#""Hi""#, "a widget is a table"),
        (r#"{ number = "levle" }"#, "did you mean `level`?"),
        (r#"{ number = "name" }"#, "`text` shows a text"),
        (r#"{ slider = "big" }"#, "from -32768 to 32767"),
        (r#"{ toggle = "level" }"#, "type = \"bool\""),
        (
            r#"{ message = "mode", texts = ["One"] }"#,
            "each value of `mode`: 2, and not 1",
        ),
        (r#"{ radio = "level" }"#, "a `roller` holds more"),
        (
            r#"{ button = "Go", page = "hone" }"#,
            "did you mean `home`?",
        ),
        (r#"{ button = "Go", close = true }"#, "no pop-up to close"),
        (
            r#"{ button = "Go", set = { level = 101 } }"#,
            "from 0 to 100",
        ),
        (r#"{ picture = "wify" }"#, "did you mean `wifi`?"),
        (r#"{ picture = "logo.png" }"#, "`logo.png` does not exist"),
        (r#"{ label = { fr = "Salut" } }"#, "no language `fr`"),
        (r#"{ label = "\U00013000" }"#, "fallback_fonts"),
        (
            r#"{ label = "Hi", at = [700, 0, 120, 40] }"#,
            "20 pixels past the right edge",
        ),
        (r#"{ label = "Hi", height = 900 }"#, "past the bottom edge"),
        (
            r#"{ number = "big", at = [0, 0, 30, 30] }"#,
            "a `min` and a `max`",
        ),
        (r#"{ qr = "name", at = [0, 0, 40, 40] }"#, "needs 50 x 50"),
    ];
    for (widget, message) in cases {
        let error = try_pack(&page(widget), &[]).map(drop).unwrap_err();
        assert!(
            error.to_string().contains(message) && error.line() == Some(7),
            "{error}"
        );
    }
}

#[test]
fn the_widget_that_passes_a_limit_of_the_vendor_s_firmware_is_named() {
    let error = try_pack(&page(&"{ slider = \"level\" },\n".repeat(5)), &[])
        .map(drop)
        .unwrap_err();
    assert_eq!(error.line(), Some(11));
    assert!(
        error.to_string().contains("room for 4 sliders on a page"),
        "{error}"
    );
}

#[test]
fn what_will_look_wrong_is_a_warning() {
    let cases = [
        (
            r#"{ label = "Much too long for this", at = [0, 0, 60, 24] }"#,
            "does not fit in 60 x 24",
        ),
        (
            r#"{ number = "level", at = [0, 0, 99, 40] }, { bar = "level", at = [0, 9, 99, 20] }"#,
            "each will erase the other",
        ),
        (
            r#"{ gauge = "level" }, { slider = "level" }"#,
            "only when the host writes it",
        ),
    ];
    for (widgets, message) in cases {
        let warnings = try_pack(&page(widgets), &[]).unwrap().warnings;
        assert!(
            warnings.len() == 1
                && warnings[0].starts_with("screen.toml:7:")
                && warnings[0].contains(message),
            "{warnings:?}"
        );
    }
}

#[test]
fn a_missing_translation_is_named_and_spreadsheets_may_save_the_file() {
    let project = r#"project = { format = 2, languages = ["en", "de"], translations = "texts.csv" }
        panel = { preset = "480x272" }
        page = [{ name = "a", widgets = [{ label = "Size, mm" }, { label = "Stop" }] }]"#;
    let files: [&[u8]; 4] = [
        "Texts, second draft;\n\n\"en\";\"de\"\nSize, mm;Größe".as_bytes(),
        "en,de\n\"Size, mm\",Größe\n".as_bytes(),
        "\u{FEFF}DE;EN;note\r\nGröße;Size, mm;short\r\n;;\r\n".as_bytes(),
        "sep=\t\nen\tde\nSize, mm \t Größe".as_bytes(),
    ];
    for file in files {
        let packed = try_pack(project, &[("texts.csv", file)]).unwrap();
        assert_eq!(
            packed.warnings,
            ["screen.toml:3: \"Stop\" has no translation into de; add it to texts.csv"]
        );
        assert_eq!(
            packed.outline.unwrap().pages[0].widgets[0].captions,
            ["Size, mm", "Größe"]
        );
    }
}

#[test]
fn what_only_our_firmware_does_is_named_and_refused_for_stock() {
    let project = format!(
        "{HEAD}variables = {{ level = {{ saved = true }} }}\nsettings = {{ idle = {{ after = 9 }} }}\npage = [{{ name = \"a\" }}]"
    );
    let pack = |stock| {
        pack_sources(
            &[("screen.toml", project.as_bytes())],
            Options::default().stock(stock),
        )
    };
    let lines =
        |all: &[uarttft_pack::Diagnostic]| Vec::from_iter(all.iter().flat_map(|it| it.line()));
    assert_eq!(lines(&pack(false).unwrap().diagnostics), [3, 4]);
    assert_eq!(
        lines(pack(true).map(drop).unwrap_err().diagnostics()),
        [3, 4]
    );
}

#[test]
fn a_part_that_includes_itself_is_refused() {
    let project = r#"parts = { a = [{ include = "a" }, { include = "a" }] }
        page = [{ name = "a", widgets = [{ include = "a" }] }]"#;
    let error = try_pack(project, &[]).map(drop).unwrap_err().to_string();
    assert!(error.contains("does a part include itself?"), "{error}");
}
