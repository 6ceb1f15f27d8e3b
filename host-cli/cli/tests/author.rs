//! `new`, `pack`, `unpack` and `inspect`, as a user runs them.

use std::{fs, path::Path, process::Command};

use serde_json::Value;

/// The exit status, standard output and standard error of a command run in `folder`.
fn run(folder: &Path, line: &str) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_uarttft"))
        .current_dir(folder)
        .args(line.split(' '))
        .output()
        .unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn with_project() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(run(folder.path(), "new panel").0, 0);
    folder
}

#[test]
fn a_new_project_packs_inspects_and_unpacks() {
    let folder = with_project();
    let (status, map, _) = run(
        folder.path(),
        "pack panel -o out/a.bin --stock --rust names.rs --c-header names.h",
    );
    assert_eq!(status, 0);
    assert!(
        map.contains("0020000") && map.contains("Wrote out/a.bin"),
        "{map}"
    );
    assert!(
        fs::read_to_string(folder.path().join("names.h"))
            .unwrap()
            .contains("#define SCREEN_BAR_LEVEL 0")
    );
    assert!(
        fs::read_to_string(folder.path().join("names.rs"))
            .unwrap()
            .contains("pub const LEVEL: u8 = 0;")
    );

    let report: Value =
        serde_json::from_str(&run(folder.path(), "--json inspect out/a.bin").1).unwrap();
    assert_eq!(
        (&report["width"], &report["entries"][0]["name"]),
        (&800.into(), &"home".into())
    );

    assert_eq!(run(folder.path(), "unpack out/a.bin -o again").0, 0);
    assert_eq!(run(folder.path(), "pack again -o b.bin --stock").0, 0);
}

#[test]
fn a_mistake_is_bad_input_and_leaves_the_last_image() {
    let folder = with_project();
    fs::write(folder.path().join("a.bin"), "last").unwrap();
    fs::write(
        folder.path().join("panel/screen.toml"),
        "[panel]\nwidth = 800\nhieght = 480",
    )
    .unwrap();
    let (status, output, error) = run(folder.path(), "pack panel -o a.bin");
    assert_eq!((status, output.as_str()), (2, ""));
    assert!(
        error.contains("screen.toml:3:1") && error.contains("did you mean `height`?"),
        "{error}"
    );
    assert_eq!(fs::read(folder.path().join("a.bin")).unwrap(), b"last");
}

#[test]
fn nothing_overwrites_a_project() {
    let folder = with_project();
    let before = fs::read(folder.path().join("panel/screen.toml")).unwrap();
    for line in [
        "new panel",
        "pack panel -o panel/screen.toml",
        "unpack panel -o panel",
    ] {
        assert_eq!(run(folder.path(), line).0, 2, "{line}");
    }
    assert_eq!(
        fs::read(folder.path().join("panel/screen.toml")).unwrap(),
        before
    );
}

#[test]
fn inspect_fails_its_check_on_a_damaged_image_and_refuses_other_files() {
    let folder = with_project();
    run(folder.path(), "pack panel -o a.bin");
    fs::File::options()
        .write(true)
        .open(folder.path().join("a.bin"))
        .unwrap()
        .set_len(200_000)
        .unwrap();
    let (status, _, error) = run(folder.path(), "inspect a.bin");
    assert!(status == 1 && error.contains("cut off"), "{error}");
    assert_eq!(run(folder.path(), "inspect panel/home.svg").0, 2);
}

#[test]
fn two_outputs_cannot_share_a_file() {
    let folder = with_project();
    let (status, _, message) = run(folder.path(), "pack panel -o same.bin --rust ./same.bin");
    assert!(status == 2 && message.contains("two outputs"), "{message}");
    assert!(!folder.path().join("same.bin").exists());
}
