use std::fs;
use std::path::{Path, PathBuf};

use uarttft_pack::{Template, create, pack, save};

use crate::*;

/// A project in `root/project` that shows `file`, with `root/secret.png` beside it.
fn project(root: &Path, file: &str) -> PathBuf {
    let folder = root.join("project");
    fs::create_dir_all(&folder).unwrap();
    fs::write(root.join("secret.png"), plain(2, 2, [255; 4])).unwrap();
    fs::write(
        folder.join("screen.toml"),
        format!("{PANEL}[[picture]]\nfile = '{file}'"),
    )
    .unwrap();
    folder
}

#[track_caller]
fn assert_needs_permission(folder: &Path) {
    assert_says(
        pack(folder, Options::default()).map(drop).unwrap_err(),
        &["outside the project's folder", "--allow-outside"],
    );
    assert_eq!(
        Image(
            pack(folder, Options::default().allow_outside(true))
                .unwrap()
                .image
        )
        .pixels(0),
        [0xFFFF; 4]
    );
}

#[test]
fn a_path_cannot_leave_the_folder_unless_allowed() {
    let root = tempfile::tempdir().unwrap();
    for file in [
        "../secret.png",
        "..\\secret.png",
        root.path().join("secret.png").to_str().unwrap(),
    ] {
        assert_needs_permission(&project(root.path(), file));
    }
}

#[test]
fn an_svg_cannot_leave_it_either() {
    let root = tempfile::tempdir().unwrap();
    let folder = project(root.path(), "a.svg");
    let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" width="2" height="2"><image href="../secret.png" width="2" height="2"/></svg>"#;
    fs::write(folder.join("a.svg"), svg).unwrap();
    assert_needs_permission(&folder);
}

#[cfg(unix)]
#[test]
fn nor_can_a_link() {
    let root = tempfile::tempdir().unwrap();
    let folder = project(root.path(), "up/secret.png");
    std::os::unix::fs::symlink("..", folder.join("up")).unwrap();
    assert_needs_permission(&folder);
}

#[test]
fn a_path_written_on_windows_is_found_and_listed() {
    let root = tempfile::tempdir().unwrap();
    let folder = project(root.path(), "ART\\Logo.PNG");
    fs::create_dir(folder.join("art")).unwrap();
    fs::write(folder.join("art/logo.png"), plain(2, 2, [255; 4])).unwrap();
    let sources =
        ["art/logo.png", "screen.toml"].map(|name| folder.join(name).canonicalize().unwrap());
    assert_eq!(pack(&folder, Options::default()).unwrap().sources, sources);
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let root = tempfile::tempdir().unwrap();
    let folder = project(root.path(), "a.png");
    fs::File::create(folder.join("a.png"))
        .unwrap()
        .set_len(257 << 20)
        .unwrap();
    assert_says(
        pack(&folder, Options::default()).map(drop).unwrap_err(),
        &["257 MiB", "the limit is 256 MiB"],
    );
}

#[test]
fn a_new_project_packs_for_stock_screens_and_overwrites_nothing() {
    let root = tempfile::tempdir().unwrap();
    create(root.path(), Template::Small).unwrap();
    assert_eq!(
        pack(root.path(), Options::default().stock(true))
            .unwrap()
            .warnings,
        [""; 0]
    );
    fs::write(root.path().join("screen.toml"), "mine").unwrap();
    assert_says(
        create(root.path(), Template::Demo).unwrap_err(),
        &["is not empty"],
    );
    assert_eq!(fs::read(root.path().join("screen.toml")).unwrap(), b"mine");
}

#[test]
fn saving_replaces_the_file_and_never_writes_into_it() {
    let root = tempfile::tempdir().unwrap();
    let (path, same_file) = (root.path().join("a.bin"), root.path().join("b.bin"));
    fs::write(&path, "old").unwrap();
    fs::hard_link(&path, &same_file).unwrap();
    save(&path, b"new").unwrap();
    assert_eq!(
        [path, same_file].map(|path| fs::read(path).unwrap()),
        [b"new", b"old"]
    );
    assert_eq!(fs::read_dir(root.path()).unwrap().count(), 2);
}
