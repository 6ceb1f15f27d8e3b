//! The manual's pictures show its examples. `UPDATE_PICTURES=1 cargo test -p uarttft-pack gallery`
//! draws them again.

use std::path::{Path, PathBuf};

use image::{GenericImage, RgbImage};
use uarttft_pack::outline::{KINDS, WidgetKind};

use crate::{Screen, try_pack};

fn docs(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../docs")
        .join(name)
}

fn read(name: &str) -> String {
    std::fs::read_to_string(docs(name))
        .unwrap()
        .replace('\r', "")
}

fn assert_current(name: &str, picture: &RgbImage) {
    if std::env::var_os("UPDATE_PICTURES").is_some() {
        return picture.save(docs(name)).unwrap();
    }
    let saved = image::open(docs(name)).unwrap().into_rgb8();
    // Smooth edges may round another way on another processor.
    let is_alike = saved.dimensions() == picture.dimensions()
        && saved
            .iter()
            .zip(picture.iter())
            .all(|(a, b)| a.abs_diff(*b) <= 24);
    assert!(
        is_alike,
        "{name} is out of date; run this test with UPDATE_PICTURES=1"
    );
}

/// Runs an example, and then the `steps` in the comments before its picture.
fn draw(example: &str, steps: &[&str], theme: &str) -> RgbImage {
    let size = steps
        .iter()
        .find_map(|step| step.strip_prefix("panel ")?.split_once(' '));
    let (width, height) = size.unwrap_or(("400", "256"));
    let mut screen = Screen::new(&format!(
        "project = {{ format = 2 }}\npanel = {{ width = {width}, height = {height} }}\n\
         [theme]\nbase = \"{theme}\"\nscale = 1\n{}",
        example.trim_start_matches("[theme]")
    ));
    assert_eq!(screen.warnings, Vec::<String>::new());
    let mut tapped = "";
    for step in steps {
        match step.split(' ').collect::<Vec<_>>()[..] {
            ["panel", ..] => {}
            ["tap", name] => (tapped, _) = (name, screen.tap(name)),
            ["hold", name] => screen.hold(screen.widget(name).area.centre()),
            ["type", text] => _ = screen.type_in(&screen.widget(tapped), text),
            ["feed", name, ref values @ ..] => {
                values
                    .iter()
                    .for_each(|value| screen.run(&format!("set {name} {value}")));
            }
            _ => panic!("unknown step `{step}`"),
        }
    }
    screen.picture()
}

#[test]
fn the_gallery_shows_its_examples() {
    const GAP: u32 = 8;
    let gallery = read("gallery.md");
    for section in gallery.split("```toml\n").skip(2) {
        let (example, after) = section.split_once("```").unwrap();
        let mut steps = Vec::new();
        for line in after.lines() {
            steps.extend(
                line.strip_prefix("<!-- ")
                    .and_then(|rest| rest.strip_suffix(" -->")),
            );
            let Some((_, name)) = line
                .strip_prefix("![")
                .and_then(|rest| rest.split_once("]("))
            else {
                continue;
            };
            let [dark, light] = ["dark", "light"].map(|theme| draw(example, &steps, theme));
            let mut both =
                RgbImage::from_pixel(2 * dark.width() + GAP, dark.height(), [255; 3].into());
            both.copy_from(&dark, 0, 0).unwrap();
            both.copy_from(&light, dark.width() + GAP, 0).unwrap();
            assert_current(name.trim_end_matches(')'), &both);
            steps.clear();
        }
    }
}

#[test]
fn the_picture_in_the_readme_shows_its_project() {
    let screen = Screen::new(&read("pages/thermostat.toml"));
    assert_current("pages/thermostat.png", &screen.picture());
}

#[test]
fn the_specification_names_every_kind_and_key() {
    let specification = read("../specs/page-project.md");
    let keys = KINDS
        .iter()
        .flat_map(|kind| kind.keys)
        .chain(WidgetKind::COMMON);
    for key in keys {
        assert!(
            specification.contains(&format!("`{}`", key.name)),
            "{}",
            key.name
        );
    }
}

#[test]
fn the_tutorial_leads_to_its_pictures() {
    let tutorial = read("tutorial.md");
    let blocks = |fence| {
        tutorial
            .split(fence)
            .skip(1)
            .map(|rest| rest.split("```").next().unwrap())
    };
    let [first, more, head] = blocks("```toml\n").collect::<Vec<_>>()[..] else {
        panic!("the tutorial's steps have changed");
    };
    assert_current("pages/tutorial-1.png", &Screen::new(first).picture());

    let project = format!("{first}{more}");
    let error = try_pack(&project, &[]).map(drop).unwrap_err();
    assert!(
        tutorial.contains(error.diagnostics()[0].message()),
        "{error}"
    );

    let project = project.replace("[project]\nformat = 2\n", head);
    let texts = blocks("```csv\n").next().unwrap();
    let mut screen = Screen::of(try_pack(&project, &[("texts.csv", texts.as_bytes())]).unwrap());
    assert_eq!(screen.warnings, Vec::<String>::new());
    screen.run("language de");
    screen.run("page settings");
    assert_current("pages/tutorial-2.png", &screen.picture());
}
