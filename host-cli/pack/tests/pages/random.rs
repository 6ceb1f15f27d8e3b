//! Seeded random projects. `PROJECTS=500` tries more of them.

use std::fmt::Write;

use fastrand::Rng;
use uarttft_pack::outline::{KINDS, Widget};

use crate::{Screen, changes, holds, try_pack};

/// A widget, and the definition of a variable `name` for it.
fn widget(random: &mut Rng, kind: &str, name: &str) -> (String, String) {
    let pick = |random: &mut Rng, all: &[&'static str]| all[random.usize(..all.len())];
    let (min, decimals) = (random.i32(-30..=2).min(0), random.u8(..=1));
    let unit = pick(random, &["", "%", "°C", "kWh", "m³/h"]);
    let number = format!(
        "min = {min}, max = {}, initial = 1, decimals = {decimals}, unit = \"{unit}\"",
        random.i32(20..900)
    );
    let (variable, keys) = match kind {
        "toggle" | "checkbox" | "lamp" => ("type = \"bool\"".into(), ""),
        "message" | "radio" | "roller" | "dropdown" => {
            ("choices = [\"One\", \"Two\", \"Six\"]".into(), "")
        }
        "icon" => (
            "min = 0, max = 2".into(),
            ", pictures = [\"sun\", \"moon\", \"star\"]",
        ),
        "text" | "qr" | "pin" => ("type = \"text\", length = 6".into(), ""),
        "entry" if random.bool() => ("type = \"text\", length = 6".into(), ""),
        "countdown" => ("min = 0, max = 900".into(), ""),
        "bar" | "slider" => (
            number,
            pick(random, &["", ", vertical = true", ", value = true"]),
        ),
        "chart" => (number, ", samples = 12"),
        _ => (
            number,
            pick(random, &["", ", align = \"centre\"", ", align = \"right\""]),
        ),
    };
    let caption = pick(
        random,
        &[
            "",
            ", caption = \"Level\"",
            ", caption = { en = \"Fan\", ru = \"Ток\" }",
        ],
    );
    let widget = match kind {
        "button" => format!("button = \"Set\", set = {{ {name} = 2 }}"),
        _ => format!("{kind} = \"{name}\"{keys}"),
    };
    (
        format!("{{ {widget}{caption}, name = \"{name}\" }}"),
        format!("{name} = {{ {variable} }}"),
    )
}

fn project(random: &mut Rng) -> String {
    let kinds = KINDS
        .iter()
        .filter(|kind| kind.variable.is_some() || kind.name == "button");
    let kinds: Vec<_> = kinds.map(|kind| kind.name).collect();
    let (mut variables, mut pages, mut count) = (String::new(), String::new(), 0);
    for (table, name) in [("page", "a"), ("page", "b"), ("popup", "c")] {
        let mut cells = Vec::new();
        for _ in 0..if table == "page" { 4 } else { 2 } {
            let suits = |kind: &&&str| table == "page" || !["chart", "dropdown"].contains(kind);
            let kind = random
                .choice(Vec::from_iter(kinds.iter().filter(suits)))
                .unwrap();
            count += 1;
            let (widget, variable) = widget(random, kind, &format!("v{count}"));
            writeln!(variables, "{variable}").unwrap();
            let holder = if random.bool() && table == "page" {
                "card"
            } else {
                "column"
            };
            cells.push(format!("{{ {holder} = [{widget}] }}"));
        }
        let (flow, cells) = (
            if table == "page" { "panes" } else { "column" },
            cells.chunks(2),
        );
        let halves: Vec<_> = cells
            .map(|cells| format!("{{ column = [\n{}] }}", cells.join(",\n")))
            .collect();
        writeln!(
            pages,
            "[[{table}]]\nname = \"{name}\"\nwidgets = [{{ {flow} = [{}] }}]",
            halves.join(", ")
        )
        .unwrap();
    }
    format!(
        "project = {{ format = 2, languages = [\"en\", \"ru\"], decimal_mark = {{ ru = \",\" }} }}\n\
         panel = {{ preset = \"{}\", rotation = {} }}\ntheme = {{ base = \"{}\" }}\n[variables]\n{variables}{pages}",
        random.choice(["800x480", "480x272", "1024x600"]).unwrap(),
        90 * random.u16(..4),
        random.choice(["dark", "light"]).unwrap(),
    )
}

/// Works a widget by touch, or else from the host. Gives whether it did what it should.
fn responds(screen: &mut Screen, widget: &Widget) -> bool {
    let name = widget.name.as_deref().unwrap();
    let (before, value) = (screen.picture(), screen.word(name));
    let Some(touch) = widget.touch else {
        let value = match widget.kind {
            "lamp" => "on",
            "message" => "Two",
            "icon" => "2",
            _ => "17",
        };
        screen.run(&format!("set {name} {value}"));
        screen.wait(250);
        let changed = changes(&before, &screen.picture());
        if widget.kind == "countdown" {
            // It would go on changing the picture.
            screen.run(&format!("set {name} 0"));
            screen.wait(1100);
        }
        return !changed.is_empty() && changed.iter().all(|&pixel| holds(widget.area, pixel));
    };
    let (x, y) = touch.centre();
    let reports = match widget.kind {
        "ring_slider" => screen.tap_at((x, touch.y)),
        "radio" | "stepper" => screen.tap_at(widget.targets[1].area.centre()),
        "dropdown" => [(x, y), widget.targets[1].area.centre()]
            .map(|point| screen.tap_at(point))
            .concat(),
        "entry" | "pin" => [screen.tap_at((x, y)), screen.type_in(widget, "7\n")].concat(),
        "slider" => screen.tap_at(if touch.width > touch.height {
            (touch.x + touch.width - 1, y)
        } else {
            (x, touch.y)
        }),
        "roller" => {
            (0..=4).for_each(|step| screen.hold((x, y - touch.height * step / 12)));
            [screen.release(), screen.wait(500)].concat()
        }
        _ => screen.tap_at((x, y)),
    };
    let changed = changes(&before, &screen.picture());
    let shows = ["button", "pin"].contains(&widget.kind)
        || changed.iter().any(|&pixel| holds(widget.area, pixel));
    let address = screen
        .outline
        .variables
        .iter()
        .find(|variable| variable.name == name)
        .unwrap()
        .address;
    shows
        && screen.word(name) != value
        && reports
            .iter()
            .any(|report| report.starts_with(&address.to_be_bytes()))
}

#[test]
fn random_projects_pack_pass_the_stock_check_and_respond() {
    let count = std::env::var("PROJECTS").map_or(16, |count| count.parse().unwrap());
    for seed in 0..count {
        let project = project(&mut Rng::with_seed(seed));
        let mut screen = Screen::new(&project);
        screen.run(["language en", "language ru"][seed as usize % 2]);
        let sheets: Vec<_> = screen.sheets().cloned().collect();
        for (sheet, command) in sheets.iter().zip(["page a", "page b", "popup c"]) {
            screen.run(command);
            for widget in sheet.widgets.iter().filter(|widget| widget.name.is_some()) {
                assert!(
                    responds(&mut screen, widget),
                    "seed {seed}, {:?}:\n{project}",
                    widget.name
                );
            }
        }
    }
}

#[test]
fn any_box_gives_an_image_or_a_message() {
    let mut random = Rng::with_seed(1);
    let count = std::env::var("PROJECTS").map_or(6, |count| count.parse().unwrap());
    for kind in KINDS.iter().cycle().take(count * KINDS.len()) {
        let mut side = || {
            let bits = random.u8(1..9);
            1 + random.u32(..1 << bits)
        };
        let place = match (side(), side(), side(), side()) {
            (x, y, width, height) if x % 2 == 1 => {
                format!("at = [{}, {}, {width}, {height}]", x - 1, y - 1)
            }
            (_, _, width, height) => format!("width = {width}, height = {height}"),
        };
        let keys = random
            .choice([
                "",
                ", caption = \"Words\"",
                ", size = 200",
                ", size = 6, fill = \"good\"",
                ", radius = 999, align = \"right\"",
            ])
            .unwrap();
        let project = format!(
            "project = {{ format = 2 }}\npanel = {{ preset = \"480x272\", rotation = {} }}\nvariables = {{ {} }}\npage = [{{ name = \"a\", widgets = [{}, {place}{keys} }}] }}]",
            90 * random.u16(..4),
            kind.variable
                .map(|(name, definition)| format!("{name} = {definition}"))
                .unwrap_or_default(),
            kind.snippet.strip_suffix(" }").unwrap(),
        );
        let outcome = std::panic::catch_unwind(|| {
            try_pack(&project, &[])
                .map(drop)
                .map_err(|error| (error.line(), error.to_string()))
        });
        match outcome {
            Ok(Ok(())) => {}
            Ok(Err((line, message))) => assert!(
                line == Some(4) && !message.contains("on the vendor's firmware"),
                "{message}"
            ),
            Err(_) => panic!("{project}"),
        }
    }
}
