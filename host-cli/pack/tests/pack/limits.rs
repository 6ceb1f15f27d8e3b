//! Keys without effect, limits that are passed, and text that does not fit: each gets a message.

use crate::*;

const WIDGETS: &str = r##"
picture = [{ name = "p", background = "#000" }]
bar = [{ name = "b", y = 100, length = 100, thickness = 1, colour = "#f00" }]
font = [{ name = "f" }]
text = [{ name = "wide", font = "f" }, { name = "narrow", font = "f", width = 60 }, { name = "tall", font = "f", width = 90, lines = 2 }]
text2 = [{ name = "stock", width = 48 }]
number = [{ name = "digits", x = 720 }]
"##;

fn page(variable: &str, bindings: &[&str]) -> String {
    let bindings: Vec<_> = bindings
        .iter()
        .map(|keys| format!("{{ variable = 'v', {keys} }}"))
        .collect();
    let bindings = bindings.join(", ");
    format!(
        "{WIDGETS}variable = [{{ name = 'v', {variable} }}]\npage = [{{ show = 'p', bindings = [{bindings}] }}]\n{PANEL}"
    )
}

#[test]
fn a_key_without_effect_is_a_warning_and_one_of_the_wrong_type_an_error() {
    let table = |text: &str| text.to_owned();
    let number = |keys: &str| page("initial = 1", &[&format!("number = 'wide', {keys}")]);
    for (project, key) in [
        (number("max = 5"), "max"),
        (number("min = 5"), "min"),
        (number("step = 5"), "step"),
        (page("words = 4", &["text = 'wide', type = 'u16'"]), "type"),
        (page("initial = 1", &["icons = 'a.png', max = 5"]), "max"),
        (
            table("[[variable]]\ntype = 'u16'\nencoding = 'utf-16'"),
            "encoding",
        ),
        (
            table("[[cursor]]\nfile = 'a.png'\nstorage = 'jpeg'"),
            "storage",
        ),
        (
            table("[[picture]]\nbackground = '#000'\ncrop = [0, 0, 1, 1]"),
            "crop",
        ),
        (
            table("[[image]]\nfile = 'a.png'\nstorage = 'jpeg'\ndither = true"),
            "dither",
        ),
        (
            table(
                "[[slideshow]]\nframes = [{ file = 'a.png', storage = 'opaque' }, { file = 'a.png', storage = 'alpha' }]",
            ),
            "storage",
        ),
        (
            table(
                "[[bar]]\nlength = 9\nthickness = 1\ncolour = '#fff'\nbackdrop = 'a.png'\ntrack = '#000'",
            ),
            "track",
        ),
        (
            table("[[font]]\nname = 'f'\n[[text]]\nfont = 'f'\nheight = 60\nlines = 2"),
            "lines",
        ),
        (table("[[text]]\nzoom = 2\nzoom_x = 1\nzoom_y = 1"), "zoom"),
        (table("[[digits]]\nname = 'd'\none_bit = true"), "one_bit"),
        (
            table(
                "[[rounded-rectangle]]\nwidth = 9\nheight = 9\ncolour = '#fff'\nradius = 1\nradius_x = 2\nradius_y = 2",
            ),
            "radius",
        ),
        (
            table(
                "[[keypad]]\nrows = '1'\nkeys = []\nwidth = 9\nheight = 9\ntext_x = 0\ntext_y = 0",
            ),
            "keys",
        ),
    ] {
        let files: Files = &[("a.png", &plain(2, 2, [255; 4]))];
        assert_says(
            warnings(&project, files),
            &[&format!("`{key}` has no effect")],
        );
    }
    assert_says(
        refusal(&number("max = 'banana'"), &[]),
        &["`max` must be a whole number"],
    );
    assert_says(
        refusal(&number("step = true"), &[]),
        &["`step` must be a whole number"],
    );
}

#[test]
fn an_image_that_is_too_large_gives_its_real_size_and_the_warning_that_explains_it() {
    let mut film = gif::Encoder::new(Vec::new(), 1, 1, &[]).unwrap();
    for level in 0..16 {
        film.write_frame(&gif::Frame::from_rgb(1, 1, &[level * 16, 0, 0]))
            .unwrap();
    }
    let project = "[panel]\npreset = '320x240'\nflash = '256 KiB'\n[[gif]]\nfile = 'a.gif'\nwidth = 256\nheight = 128\nstorage = 'jpeg'";
    let error = refusal(project, &[("a.gif", &film.into_inner().unwrap())]);
    assert_eq!((error.line(), error.warnings().len()), (Some(4), 1));
    // Sixteen frames of 64 KiB, after 128 KiB of tables.
    assert_says(
        error,
        &[
            "takes 1.1 MiB",
            "256 KiB flash",
            "gif 0 takes the most, 1 MiB",
            "`storage` has no effect",
        ],
    );
}

#[test]
fn controls_that_the_firmware_has_no_room_for_are_refused() {
    let list = |count: usize, item: &dyn Fn(usize) -> String| {
        (0..count).map(item).collect::<Vec<_>>().join(", ")
    };
    let run = |kind: &'static str, count| list(count, &|n| format!("'{kind} {n}'"));
    let bound = |count| list(count, &|n| format!("{{ button = 'area {n}' }}"));
    let tables = "[[picture]]\nname = 'p'\nbackground = '#000'\n[[text]]\n".to_owned()
        + &"[[area]]\nwidth = 1\nheight = 1\n".repeat(45)
        + &"[[slider]]\nx = 9\ny = 9\nlength = 9\nthickness = 1\ncolour = '#fff'\nknob = 'p'\nbackdrop = 'p'\n".repeat(9)
        + &"[[keypad]]\nrows = '1'\nwidth = 9\nheight = 9\ntext_x = 0\ntext_y = 0\n".repeat(4)
        + &"[[digital-clock]]\nfield = 'text 0'\n".repeat(5);
    let with = |more: String| format!("{tables}{more}");
    for (more, words) in [
        (
            format!("[[macro]]\nrun = [{}]", run("area", 41)),
            "41 buttons and areas active at once, and the firmware holds 40",
        ),
        (
            format!("[[page]]\nshow = 'p'\nbindings = [{}]", bound(45)),
            "45 buttons and areas",
        ),
        (
            format!(
                "[[macro]]\nrun = ['p', 'area 44']\n[[page]]\nshow = 'macro 0'\nbindings = [{}]",
                bound(40)
            ),
            "41 buttons",
        ),
        (
            format!("[[macro]]\nrun = [{}]", run("slider", 9)),
            "9 sliders",
        ),
        (
            format!("[[macro]]\nrun = [{}]", run("keypad", 4)),
            "4 keypads",
        ),
        (
            format!("[[macro]]\nrun = [{}]", run("digital-clock", 5)),
            "5 clocks",
        ),
    ] {
        assert_says(refusal(&with(more), &[]), &[words]);
    }
    for between in ["p", "remove-area 0"] {
        let more = format!(
            "[[macro]]\nrun = [{}, 'area 1', '{between}', 'area 44']",
            run("area", 40)
        );
        assert_eq!(warnings(&with(more), &[]), "");
    }
}

#[test]
fn macros_that_the_firmware_would_abandon_get_a_warning() {
    let chain = |depth| {
        let calls: String = (1..depth)
            .map(|n| format!("[[macro]]\nrun = 'macro {n}'\n"))
            .collect();
        calls + "[[macro]]\nrun = []"
    };
    assert_eq!(warnings(&chain(8), &[]), "");
    assert_says(warnings(&chain(9), &[]), &["macro 0", "more than 8 deep"]);
}

#[test]
fn limits_that_no_word_can_span_are_refused() {
    let bar = page("initial = -5", &["bar = 'b', min = -10, max = 40000"]);
    let curve = bar.replace(
        "variable = 'v', bar = 'b'",
        "curve = 0, width = 9, height = 9",
    );
    for project in [bar, curve] {
        assert_says(refusal(&project, &[]), &["no word holds both"]);
    }
    assert_eq!(
        warnings(&page("initial = 5", &["bar = 'b', max = 40000"]), &[]),
        ""
    );
    assert_says(
        warnings(&page("type = 'i16'", &["bar = 'b', max = 40000"]), &[]),
        &["-1 shows as 65535"],
    );
    assert_says(
        warnings(&page("type = 'u16'", &["bar = 'b', min = -10"]), &[]),
        &["read as unsigned"],
    );
}

#[test]
fn a_number_whose_range_cannot_fit_its_field_gets_a_warning() {
    // A digit of DejaVu Sans is 0.636 em wide, so 15 pixels here, and of the stock font 12.
    for (variable, bindings, value) in [
        (
            "initial = 12345",
            &["number = 'narrow'"][..],
            Some("-32768"),
        ),
        ("min = 0, max = 9999", &["number = 'narrow'"], None),
        (
            "min = 0, max = 9999",
            &["number = 'narrow', decimals = 1"],
            Some("999.9"),
        ),
        ("type = 'u8'", &["number = 'narrow'"], None),
        ("initial = 1", &["number = 'narrow'", "bar = 'b'"], None),
        (
            "initial = 12345",
            &["number = 'narrow'", "bar = 'b'"],
            Some("12345"),
        ),
        ("type = 'u16'", &["number = 'stock'"], Some("65535")),
        ("type = 'u16'", &["number = 'digits'"], Some("65,535")),
        ("type = 'i64'", &["number = 'wide'"], None),
    ] {
        let warned = warnings(&page(variable, bindings), &[]);
        match value {
            Some(value) => assert_says(warned, &[&format!("the value {value} does not fit")]),
            None => assert_eq!(warned, "", "{variable}"),
        }
    }
}

#[test]
fn text_that_is_cut_off_gets_a_warning() {
    let warned =
        |text: &str, keys: &str| warnings(&page(&format!("initial = '{text}'"), &[keys]), &[]);
    assert_says(
        warned("Heating", "text = 'narrow'"),
        &["\"Heating\" does not fit text `narrow`", "there are 60"],
    );
    assert_eq!(warned("Pump is on", "text = 'tall'"), "");
    assert_says(
        warned("Pump is still off", "text = 'tall'"),
        &["takes 3 lines, and there are 2"],
    );
    assert_says(
        warned("Heating", "text = 'wide', words = 2"),
        &["takes 4 words, and the binding shows 2"],
    );

    let field = "[[font]]\nname = 'f'\n[[text]]\nname = 't'\nfont = 'f'\n";
    let clock = format!("{field}width = 80\n[[digital-clock]]\nfield = 't'");
    assert_says(
        warnings(&clock, &[]),
        &["digital-clock 0", "does not fit text `t`"],
    );
    assert_says(
        warnings(&format!("{field}height = 12"), &[]),
        &["cut off", "12 pixels high"],
    );
}

#[test]
fn a_font_for_a_script_that_needs_shaping_gets_a_warning() {
    let font = |keys: &str| {
        warnings(
            &format!("[[text]]\nfont = 'f'\n[[font]]\nname = 'f'\n{keys}"),
            &[],
        )
    };
    assert_says(
        font("characters = 'שלום'"),
        &["font `f`", "Hebrew needs shaping"],
    );
    assert_says(font("ranges = 'U+0620-064A'"), &["Arabic needs shaping"]);
    assert_eq!(font("characters = 'Привет Ωé'"), "");
}

#[test]
fn a_font_holds_the_composed_form_of_a_letter_and_its_accent() {
    let project =
        "[[text]]\nname = 't'\nfont = 'f'\n[[font]]\nname = 'f'\ncharacters = \"e\\u0301\"";
    let shown = |project: &str| {
        let mut screen = Screen::new(&packed(project, &[]).0);
        screen.run("text t \u{E9}");
        screen.pixels()
    };
    assert!(shown(project) == shown(&project.replace("e\\u0301", "\u{E9}")));
}

#[test]
fn an_accent_that_is_typed_apart_is_composed_in_initial_text_and_in_paths() {
    let files: Files = &[("e\u{301}.png", &plain(1, 1, [255; 4]))];
    let image = |letter| {
        let project =
            format!("[[image]]\nfile = '{letter}.png'\n[[variable]]\ninitial = '{letter}'");
        packed(&project, files).0
    };
    assert!(image("e\u{301}") == image("\u{E9}"));
}
