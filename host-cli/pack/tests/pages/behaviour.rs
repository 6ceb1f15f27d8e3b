//! What the constructions do on a screen.

use uarttft_image::second::block::Block;
use uarttft_pack::{Options, pack_draft};

use crate::{HEAD, Screen, changes, holds, try_pack};

const CHARGER: &str = r#"
[project]
format = 2
languages = ["en", "de"]

[panel]
preset = "800x480"
rotation = 0

[variables]
power = { address = 0x100, decimals = 1, unit = "kW", min = -22, max = 22, initial = 7.4 }
state = { address = 0x101, choices = ["idle", "charging"] }
eco = { address = 0x102, type = "bool" }
limit = { address = 0x103, min = 6, max = 32, initial = 16, unit = "A" }
owner = { address = 0x110, type = "text", length = 20 }

[[page]]
name = "home"
widgets = [
  { label = { en = "Charging point", de = "Ladepunkt" }, at = [24, 16, 400, 40] },
  { number = "power", at = [24, 80, 240, 60] },
  { message = "state", texts = ["Idle", { en = "Charging", de = "Lädt" }], at = [24, 150, 240, 40] },
  { text = "owner", at = [24, 200, 300, 32] },
  { ring = "limit", at = [480, 60, 220, 220] },
  { slider = "limit", at = [24, 260, 400, 44] },
  { toggle = "eco", at = [24, 330, 80, 40] },
  { button = "Start", key = 1, at = [24, 400, 160, 56] },
  { button = "Settings", page = "settings", at = [200, 400, 160, 56] },
  { button = "Help", popup = "help", at = [376, 400, 160, 56] },
]

[[page]]
name = "settings"
widgets = [{ entry = "limit", at = [24, 80, 200, 56] }, { button = "Back", page = "home", at = [24, 400, 160, 56] }]

[[popup]]
name = "help"
size = [400, 240]
widgets = [{ label = "Plug in the cable", at = [20, 20, 360, 40] }, { button = "OK", close = true, at = [260, 170, 120, 50] }]
"#;

#[test]
fn controls_report_what_they_write() {
    let mut screen = Screen::new(CHARGER);
    assert_eq!(screen.warnings, Vec::<String>::new());
    assert_eq!(
        screen.machine.read_variables(0x100, 4),
        [0, 74, 0, 0, 0, 0, 0, 16]
    );
    assert_eq!(screen.tap_at((104, 428)), [[0xFF, 0xFF, 0, 1]]);
    assert_eq!(screen.tap_at((64, 350)), [[0x01, 0x02, 0, 1]]);
    assert_eq!(screen.tap_at((423, 282)), [[0x01, 0x03, 0, 32]]);
    assert_eq!(screen.tap_at((25, 282)), [[0x01, 0x03, 0, 6]]);

    screen.tap("Settings");
    assert_eq!(screen.page(), 1);
    screen.tap("entry");
    let entry = screen.widget("entry");
    assert!(
        screen.type_in(&entry, "33\n").is_empty(),
        "33 is over the limit"
    );
    screen.tap_at(
        entry
            .keypad
            .iter()
            .find(|(key, _)| *key == crate::Keystroke::Delete)
            .unwrap()
            .1
            .centre(),
    );
    assert_eq!(screen.type_in(&entry, "0\n"), [[0x01, 0x03, 0, 30]]);
}

#[test]
fn what_the_host_sets_shows_in_its_widget_and_leaves_no_trace() {
    let mut screen = Screen::new(CHARGER);
    let start = screen.picture();
    let steps = [
        ("number", "set power -21.8", "set power 7.4"),
        ("message", "set state charging", "set state idle"),
        ("text", "set owner \"Jürgen Weiß\"", "set owner \"\""),
        ("toggle", "set eco on", "set eco off"),
        ("label", "language de", "language en"),
    ];
    for (kind, change, back) in steps {
        screen.run(change);
        let (changed, area) = (changes(&start, &screen.picture()), screen.widget(kind).area);
        assert!(
            !changed.is_empty() && changed.iter().all(|&pixel| holds(area, pixel)),
            "{change}"
        );
        screen.run(back);
        assert_eq!(changes(&start, &screen.picture()), [], "{back}");
    }
}

#[test]
fn a_pop_up_is_centred_and_returns_to_the_page_below() {
    let mut screen = Screen::new(CHARGER);
    let home = screen.picture();
    screen.tap("Help");
    assert!(
        screen.tap_at((104, 428)).is_empty(),
        "the page below is dead"
    );
    screen.tap_at((200 + 320, 120 + 195));
    assert_eq!(changes(&home, &screen.picture()), []);

    screen.run("page settings");
    screen.run("popup help");
    screen.run("popup help");
    assert_eq!(screen.outline.popups[0].over[1], (1, screen.page()));
    screen.tap("OK");
    assert_eq!(screen.page(), 1, "asking twice opens it once");
}

#[test]
fn a_button_can_set_variables_report_a_key_and_open_a_page() {
    let mut screen = Screen::new(
        r#"[variables]
        big = { type = "i32", address = 0x10 }
        speed = { min = 0, max = 100 }
        [[page]]
        name = "a"
        widgets = [{ button = "Go", key = 9, page = "b", set = { big = -2, speed = 50 } }]
        [[page]]
        name = "b"
        widgets = [{ gauge = "speed" }]"#,
    );
    let reports = screen.tap("Go");
    assert_eq!(reports[0][..8], [0, 0x10, 0xFF, 0xFF, 0, 0x11, 0xFF, 0xFE]);
    assert_eq!(
        (&reports[1][..], screen.page()),
        (&[0xFF, 0xFF, 0, 9][..], 1)
    );
    let pressed = screen.picture();
    screen.run("set speed 50");
    assert_eq!(
        changes(&pressed, &screen.picture()),
        [],
        "the needle had moved already"
    );
}

#[test]
fn a_chart_does_not_draw_over_a_pop_up() {
    let mut screen = Screen::new(
        r#"[variables]
        level = { min = 0, max = 100 }
        [[page]]
        name = "a"
        widgets = [{ chart = "level", samples = 4 }]
        [[popup]]
        name = "alarm"
        widgets = [{ button = "OK", close = true }]"#,
    );
    screen.run("popup alarm");
    let open = screen.picture();
    (0..4).for_each(|_| screen.run("set level 50"));
    assert_eq!(changes(&open, &screen.picture()), []);
    screen.tap("OK");
    assert_eq!(screen.page(), 0);
}

#[test]
fn a_keypad_in_a_small_pop_up_goes_away_whole() {
    let mut screen = Screen::new(
        r#"[variables]
        code = { type = "text", length = 4, address = 0x20 }
        [[page]]
        name = "a"
        widgets = [{ button = "Open", popup = "lock" }]
        [[popup]]
        name = "lock"
        widgets = [{ pin = "code" }]"#,
    );
    screen.tap("Open");
    let open = screen.picture();
    screen.tap("pin");
    assert_eq!(
        screen.type_in(&screen.widget("pin"), "0071\n"),
        [b"\x00\x200071"]
    );
    assert_eq!(changes(&open, &screen.picture()), []);
}

#[test]
fn a_countdown_starts_when_it_is_set_and_acts_once() {
    let mut screen = Screen::new(
        r#"[variables]
        left = { min = 0, max = 99 }
        [[page]]
        name = "a"
        widgets = [{ countdown = "left", key = 5 }]"#,
    );
    assert!(screen.wait(3000).is_empty());
    screen.run("set left 2");
    assert_eq!(screen.wait(6000), [[0xFF, 0xFF, 0, 5]]);
}

#[test]
fn touches_put_off_the_screen_saver_and_one_ends_it() {
    let mut screen = Screen::new(
        r#"settings = { screen_saver = { page = "night", after = 3 } }
        variables = { on = { type = "bool" } }
        [[page]]
        name = "a"
        widgets = [{ toggle = "on" }]
        [[page]]
        name = "night"
        widgets = [{ clock = "time" }]"#,
    );
    for place in [screen.widget("toggle").area.centre(), (400, 400)] {
        screen.wait(2000);
        screen.tap_at(place);
    }
    screen.wait(2000);
    assert_eq!((screen.page(), screen.word("on")), (0, 1));
    screen.wait(2500);
    assert_eq!(screen.page(), 1);
    screen.tap_at((400, 400));
    assert_eq!(screen.page(), 0);
}

#[test]
fn a_swipe_follows_the_upright_page_in_every_rotation() {
    for rotation in [0, 90, 180, 270] {
        let mut screen = Screen::new(&format!(
            r#"project = {{ format = 2 }}
            panel = {{ preset = "480x272", rotation = {rotation} }}
            page = [{{ name = "a", swipe = {{ left = "b" }} }}, {{ name = "b" }}]"#
        ));
        (0..9).for_each(|step| screen.hold((260 - 30 * step, 100)));
        screen.release();
        screen.wait(500);
        assert_eq!(screen.page(), 1, "{rotation}");
    }
}

#[test]
fn the_decimal_mark_follows_the_language() {
    let project = |languages: &str| {
        format!(
            r#"project = {{ format = 2, languages = {languages}, decimal_mark = {{ de = "," }} }}
            panel = {{ preset = "480x272" }}
            variables = {{ a = {{ decimals = 1, unit = "°C", min = 0, max = 9 }}, b = {{ decimals = 2 }} }}
            page = [{{ name = "a", padding = 60, widgets = [{{ number = "a" }}, {{ number = "b" }}] }}]"#
        )
    };
    let (mut screen, german) = (
        Screen::new(&project(r#"["en", "de"]"#)),
        Screen::new(&project(r#"["de"]"#)),
    );
    let changed = changes(&screen.picture(), &german.picture());
    for widget in &screen.outline.pages[0].widgets {
        assert!(changed.iter().any(|&pixel| holds(widget.area, pixel)));
    }
    screen.run("language de");
    assert_eq!(changes(&screen.picture(), &german.picture()), []);
}

#[test]
fn pages_share_backgrounds_and_pictures() {
    let page = |n| {
        format!(
            "[[page]]\nname = \"p{n}\"\nwidgets = [{{ panes = [{{ card = [{{ label = \"Page {n}\" }}, {{ button = \"OK\" }}] }}] }}]\n"
        )
    };
    let [one, many] =
        [1, 21].map(|count| try_pack(&(0..count).map(page).collect::<String>(), &[]).unwrap());
    assert!(many.image.len() - one.image.len() < 20 * 4000);
    let pages = many.outline.unwrap().pages;
    assert!(pages[0].bytes > 800 * 480 * 2 && pages[1].bytes < 4000);
}

#[test]
fn addresses_stay_put_when_variables_come_and_go() {
    let address = |others: &str| {
        let project = format!("page = [{{ name = \"a\" }}]\n[variables]\n{others}\nspeed = {{}}");
        let block = Block::read(&mut try_pack(&project, &[]).unwrap().image.as_slice());
        block.unwrap().unwrap().variables.last().unwrap().address
    };
    assert_eq!(
        address(""),
        address("a = { type = \"text\" }\nb = { type = \"i64\" }")
    );
}

#[test]
fn a_variant_replaces_what_its_base_says() {
    let base = r#"panel = { preset = "800x480" }
        parts = { head = [{ label = "Basic" }] }
        page = [{ name = "a", widgets = [{ include = "head" }, { label = "Extra", when = "pro" }] }]"#;
    let variant = r#"project = { format = 2, include = ["base.toml"], features = ["pro"] }
        parts = { head = [{ label = "Pro" }] }"#;
    let outline = try_pack(variant, &[("base.toml", base.as_bytes())])
        .unwrap()
        .outline
        .unwrap();
    let place = |widget: &crate::Widget| {
        (
            widget.captions[0].clone(),
            outline.files[widget.source.file].path.clone(),
            widget.source.line,
        )
    };
    let places: Vec<_> = outline.pages[0].widgets.iter().map(place).collect();
    assert_eq!(
        places,
        [
            ("Pro".into(), "screen.toml".into(), 2),
            ("Extra".into(), "base.toml".into(), 3)
        ]
    );
}

#[test]
fn a_draft_is_packed_in_place_of_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let project = |name| format!("{HEAD}page = [{{ name = \"{name}\" }}]");
    std::fs::write(folder.path().join("screen.toml"), project("saved")).unwrap();
    let packed = pack_draft(
        folder.path(),
        Options::default(),
        "screen.toml",
        &project("draft"),
    );
    assert_eq!(packed.unwrap().outline.unwrap().pages[0].name, "draft");
}

#[test]
fn the_user_s_pictures_replace_parts() {
    let svg = |colour| {
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="60" height="40"><path d="M0 0H60V40H0" fill="{colour}"/></svg>"#
        )
    };
    let (red, blue) = (svg("red"), svg("blue"));
    let project = r#"variables = { on = { type = "bool" } }
        [[page]]
        name = "a"
        background = "blue.svg"
        widgets = [{ toggle = "on", skin = { off = "red.svg", on = "blue.svg" } }]"#;
    let mut screen = Screen::of(
        try_pack(
            project,
            &[("red.svg", red.as_bytes()), ("blue.svg", blue.as_bytes())],
        )
        .unwrap(),
    );
    let red_pixels = |screen: &Screen| {
        screen
            .picture()
            .pixels()
            .filter(|pixel| pixel.0 == [255, 0, 0])
            .count()
    };
    assert_eq!(red_pixels(&screen), 60 * 40);
    screen.tap("toggle");
    assert!(
        screen
            .picture()
            .pixels()
            .all(|pixel| pixel.0 == [0, 0, 255])
    );
}

#[test]
fn a_needle_of_pictures_points_at_its_value_in_every_rotation() {
    for rotation in [0, 90, 180, 270] {
        // The analogue clock rules out a needle that the firmware draws.
        let mut screen = Screen::new(&format!(
            r##"project = {{ format = 2 }}
            panel = {{ preset = "480x272", rotation = {rotation} }}
            variables = {{ speed = {{ min = 0, max = 270 }} }}
            page = [{{ name = "a", widgets = [{{ gauge = "speed", accent = "#ff0000", at = [0, 0, 201, 201] }}] }},
                    {{ name = "b", widgets = [{{ clock = "analogue" }}] }}]"##
        ));
        let (left, up, right) = ((70, 100), (100, 70), (130, 100));
        for (speed, meant) in [(45, left), (135, up), (225, right)] {
            screen.run(&format!("set speed {speed}"));
            let picture = screen.picture();
            let red = [left, up, right].map(|(x, y)| picture.get_pixel(x, y).0 == [255, 0, 0]);
            assert_eq!(
                red,
                [left, up, right].map(|place| place == meant),
                "{speed} at {rotation}"
            );
        }
    }
}

#[test]
fn one_pop_up_replaces_another_and_closes_to_the_page() {
    let mut screen = Screen::new(
        r#"page = [{ name = "a" }, { name = "b", widgets = [{ button = "First", popup = "first" }] }]
        popup = [{ name = "first", size = [600, 400], widgets = [{ button = "Next", popup = "second" }] },
                 { name = "second", widgets = [{ button = "Done", close = true }] }]"#,
    );
    screen.run("page b");
    screen.run("popup second");
    let second = screen.picture();
    for button in ["Done", "First", "Next"] {
        screen.tap(button);
    }
    assert_eq!(changes(&second, &screen.picture()).len(), 0);
    screen.tap("Done");
    assert_eq!(screen.page(), 1);
}

#[test]
fn a_roller_follows_the_host() {
    let project = |initial| {
        format!(
            r#"variables = {{ hour = {{ min = 0, max = 23, initial = {initial} }} }}
            page = [{{ name = "a", widgets = [{{ roller = "hour" }}] }}]"#
        )
    };
    let mut screen = Screen::new(&project(0));
    screen.run("set hour 7");
    assert_eq!(
        changes(&screen.picture(), &Screen::new(&project(7)).picture()).len(),
        0
    );
}

#[test]
fn a_gif_plays_while_its_switch_is_on_and_a_button_plays_its_sound() {
    let mut gif = Vec::new();
    let frames = [[255, 0, 0, 255], [0, 0, 255, 255]].map(|colour| {
        let delay = image::Delay::from_numer_denom_ms(100, 1);
        image::Frame::from_parts(
            image::RgbaImage::from_pixel(8, 8, colour.into()),
            0,
            0,
            delay,
        )
    });
    image::codecs::gif::GifEncoder::new(&mut gif)
        .encode_frames(frames)
        .unwrap();
    let project = r#"variables = { on = { type = "bool" } }
        sounds = { chime = "chime.wav" }
        [[page]]
        name = "a"
        widgets = [{ animation = "blink.gif", run = "on", at = [0, 0, 16, 16] }, { button = "Ring", sound = "chime", at = [0, 40, 99, 40] }]"#;
    let files = [
        ("blink.gif", &gif[..]),
        ("chime.wav", include_bytes!("../../demo/chime.wav")),
    ];
    let mut screen = Screen::of(try_pack(project, &files).unwrap());
    let colours = |screen: &mut Screen| {
        let look = |_| {
            screen.wait(50);
            screen.picture().get_pixel(12, 12).0
        };
        Vec::from_iter((0..6).map(look).collect::<std::collections::BTreeSet<_>>())
    };
    assert_eq!(colours(&mut screen), [[255, 0, 0]]);
    screen.run("set on on");
    assert_eq!(colours(&mut screen), [[0, 0, 255], [255, 0, 0]]);

    assert!(
        screen
            .machine
            .take_audio()
            .iter()
            .all(|&sample| sample == 0)
    );
    screen.tap("Ring");
    assert!(
        screen
            .machine
            .take_audio()
            .iter()
            .any(|&sample| sample != 0)
    );
}
