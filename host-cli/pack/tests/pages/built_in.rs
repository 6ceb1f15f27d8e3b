//! The demo, the template, and the samples that the workbench adds.

use uarttft_pack::outline::KINDS;

use crate::{Screen, changes, try_pack};

const DEMO: &str = include_str!("../../pages-demo/screen.toml");
const TEXTS: &[u8] = include_bytes!("../../pages-demo/texts.csv");
const TEMPLATE: &str = include_str!("../../pages-template/screen.toml");

/// The project for another panel.
fn on(project: &str, preset: &str, rotation: u16) -> String {
    let project = project.replace(
        "\npreset = \"800x480\"",
        &format!("\npreset = \"{preset}\""),
    );
    project.replace("\nrotation = 0", &format!("\nrotation = {rotation}"))
}

#[test]
fn the_demo_and_the_template_fit_each_panel_without_a_warning() {
    assert!(DEMO.lines().count() <= 150);
    for (preset, rotation) in [
        ("800x480", 0),
        ("480x272", 0),
        ("800x480", 90),
        ("480x272", 270),
    ] {
        for project in [DEMO, TEMPLATE] {
            let packed = try_pack(&on(project, preset, rotation), &[("texts.csv", TEXTS)]).unwrap();
            assert_eq!(packed.warnings, Vec::<String>::new(), "{preset} {rotation}");
            assert!(packed.image.len() < 6_000_000);
        }
    }
}

#[test]
fn a_turned_panel_shows_what_an_upright_one_of_that_shape_does() {
    let pack = |project: &str| Screen::of(try_pack(project, &[("texts.csv", TEXTS)]).unwrap());
    let tall = DEMO.replace("\npreset = \"800x480\"", "\nwidth = 272\nheight = 480");
    for (upright, rotation) in [(&tall, 90), (&on(DEMO, "480x272", 0), 180), (&tall, 270)] {
        let mut screens = [pack(upright), pack(&on(DEMO, "480x272", rotation))];
        for page in ["home", "settings"] {
            let [upright, turned] = screens.each_mut().map(|screen| {
                screen.run(&format!("page {page}"));
                screen.picture()
            });
            // The recipes allow a knob or a readout to be a pixel off.
            let differing = changes(&upright, &turned).len();
            assert!(
                differing < 800,
                "{differing} pixels of {page} at {rotation}"
            );
        }
    }
}

#[test]
fn every_sample_packs_at_its_size_and_in_a_layout() {
    for kind in KINDS {
        let variable = kind
            .variable
            .map(|(name, definition)| format!("{name} = {definition}"));
        let (width, height) = kind.size;
        let placed = format!(
            "{}, at = [200, 100, {width}, {height}] }}",
            kind.snippet.strip_suffix(" }").unwrap()
        );
        for widget in [kind.snippet, &placed] {
            let project = format!(
                "[variables]\n{}\n[[page]]\nname = \"a\"\nwidgets = [{widget}]",
                variable.clone().unwrap_or_default()
            );
            let packed = try_pack(&project, &[]).unwrap();
            assert_eq!(packed.warnings, Vec::<String>::new(), "{widget}");
            assert_eq!(packed.outline.unwrap().pages[0].widgets[0].kind, kind.name);
        }
    }
}
