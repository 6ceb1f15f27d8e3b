use crate::*;

#[test]
fn an_error_shows_its_line_and_what_to_try() {
    let expected = "\
picture `logo`: the file `lgo.png` does not exist
 --> screen.toml:6:8
  |
6 | file = \"lgo.png\"
  |        ^^^^^^^^^
  |
  = help: did you mean `logo.png`?";
    assert_eq!(
        refusal(
            "[[picture]]\nname = \"logo\"\nfile = \"lgo.png\"",
            &[("logo.png", b"")]
        )
        .to_string(),
        expected
    );
}

#[test]
fn each_kind_of_error_points_at_its_line() {
    let cases = [
        ("[[qr]]\nsise = 60", 5, "did you mean `size`?"),
        ("[[picture]]\nfiel = \"a.png\"", 5, "did you mean `file`?"),
        ("[[pictrue]]", 4, "did you mean `picture`?"),
        ("[[qr]]\nx = 1\nX = 2", 6, "the same key"),
        ("[[qr]]\nx = \"1\"", 5, "without quotes"),
        ("[[qr]]\nx = -1", 5, "from 0 to 65535"),
        ("[[dot]]\nsize = 1\ncolour = \"red\"", 6, "#rrggbb"),
        (
            "[[dot]]\nsize = 1\ncolour = #ff0000",
            6,
            "a colour goes in quotes",
        ),
        ("[[dot]]\nsize = 1", 4, "`colour` is missing"),
        (
            "[[macro]]\nname = \"home\"\nrun = [\n\"macro hmoe\"]",
            7,
            "did you mean `home`?",
        ),
        ("[[macro]]\nrun = \"bar 0 62\"", 5, "cannot be stored"),
        ("[[macro]]\nrun = \"picture 3\"", 5, "there is no picture 3"),
        (
            "[[picture]]\nfile = \"a.png\"\nx = 795",
            5,
            "go 5 past the right edge",
        ),
        (
            "[[circle]]\nx = 5\ny = 50\nradius = 9\ncolour = \"#fff\"",
            4,
            "go 4 past the left edge",
        ),
        (
            "[[picture]]\nfile = \"screen.toml\"",
            5,
            "not a PNG, JPEG, WebP",
        ),
        (
            "[[qr]]\nname = \"a-b\"\n[[qr]]\nname = \"A_B\"",
            7,
            "used twice",
        ),
        (
            "[[qr]]\nname = \"x */ evil\"",
            5,
            "a word that starts with a letter",
        ),
        (
            "[[qr]]\nnn = 2\n[[qr]]\nnn = 2",
            7,
            "two [[qr]] tables have nn = 2",
        ),
        (
            "[[variable]]\ntype = \"u32\"\n[[variable]]\naddress = 1",
            7,
            "overlaps",
        ),
        (
            "[[variable]]\ntype = \"u8\"\ninitial = 256",
            6,
            "from 0 to 255",
        ),
        (
            "[[variable]]\ntype = \"i64\"\naddress = 0x5FFE",
            6,
            "past the last variable",
        ),
        ("[link]\nstart_page = \"none\"", 5, "no such [[page]]"),
        (
            "[project]\nformat = 9\n[[hologram]]",
            5,
            "install a later uarttft",
        ),
        (
            "[panel]\npreset = \"800x480\"\nchip = \"LT7680B\"",
            3,
            "up to 480x320",
        ),
        (
            "[panel]\nwidth = 1280\nheight = 1024\nchip = \"lt7381\"",
            4,
            "4 MiB of display RAM",
        ),
        (
            "[panel]\npreset = \"800x480\"\nflash = \"1 MiB\"\n[[image]]\nbackground = \"#111\"\n[[image]]\nbackground = \"#222\"",
            6,
            "too large for the 1 MiB flash",
        ),
    ];
    let picture = plain(10, 10, [255; 4]);
    for (project, line, words) in cases {
        let error = refusal(project, &[("a.png", &picture)]);
        assert_eq!(error.line(), Some(line), "{error}");
        assert_says(error, &[words]);
    }
}

#[test]
fn the_errors_of_several_entries_are_shown_together() {
    assert_says(
        refusal("[[qr]]\nsize = 61\n[[dot]]", &[]),
        &["qr 0: `size`", "dot 0: `size` is missing"],
    );
}

#[test]
fn stock_names_the_entry_that_needs_our_firmware() {
    let many = |table: &str, count| table.repeat(count);
    let slider = "[[slider]]\nx = 9\ny = 9\nlength = 9\nthickness = 1\ncolour = \"#fff\"\nknob = \"a.png\"\nbackdrop = \"a.png\"\n";
    let cases = [
        (
            "[[font]]\nname = \"f\"\n[[text]]\nname = \"t\"\nfont = \"f\"".to_owned(),
            "text `t`: a smooth font",
        ),
        (
            "[[text]]\n[[digital-clock]]\nname = \"c\"\nfield = \"text 0\"".to_owned(),
            "digital-clock `c`",
        ),
        ("[[swipe]]".to_owned(), "swipe 0"),
        ("[[macro]]\nrun = \"stop-all gif\"".to_owned(), "`stop-all`"),
        ("[[variable]]\nname = \"v\"".to_owned(), "variable `v`"),
        ("[link]\nmodbus = 1".to_owned(), "[link]"),
        (
            "[panel]\npreset = \"800x480\"\nchip = \"LT7381\"".to_owned(),
            "this chip",
        ),
        (
            "[[picture]]\nbackground = \"#fff\"\nstorage = \"jpeg\"".to_owned(),
            "picture 0: a full-screen picture stored as JPEG",
        ),
        (
            format!("[[macro]]\nrun = [{}]", many("\"BA 01\",", 9)),
            "more than 8 commands",
        ),
        (
            format!(
                "[[icon]]\nfile = \"a.png\"\nrun = [{}]",
                many("\"BA 01\",", 3)
            ),
            "more than 2 commands",
        ),
        (
            format!("[[slideshow]]\nframes = [{}]", many("\"a.png\",", 11)),
            "more than 10 frames",
        ),
        (many("[[number]]\n", 21), "number 20: having more than 20"),
        (many("[[text]]\n", 31), "text 30: having more than 30"),
        (many(slider, 5), "slider 4: having more than 4"),
        (
            format!("[panel]\npreset = \"1024x600\"\n{slider}"),
            "display RAM",
        ),
        (
            "[[macro]]\nname = \"m\"\nrun = \"m\"".to_owned(),
            "macro `m`: it calls itself",
        ),
        (
            many("[[gif]]\nframes = \"a.png\"\n", 5)
                + "[[macro]]\nrun = [\"gif 0\", \"gif 1\", \"gif 2\", \"gif 3\", \"gif 4\"]",
            "more than 4 of [[gif]]",
        ),
    ];
    let files: Files = &[("a.png", &plain(2, 2, [255; 4]))];
    for (project, words) in cases {
        packed(&project, files);
        assert_says(
            try_pack(&project, files, Options::default().stock(true))
                .map(drop)
                .unwrap_err(),
            &[words],
        );
    }
}

#[test]
fn artwork_past_the_limits_is_refused_by_its_header() {
    let mut bmp = encoded(RgbaImage::new(1, 1), ImageFormat::Bmp);
    bmp[18..26].copy_from_slice(&[0, 0x50, 0, 0, 0, 0x50, 0, 0]);
    let svg = br#"<svg xmlns="http://www.w3.org/2000/svg" width="90000" height="9"/>"#;
    assert_says(
        refusal("[[image]]\nfile = \"a\"", &[("a", &bmp)]),
        &["20480x20480", "the limit"],
    );
    assert_says(
        refusal("[[image]]\nfile = \"a\"", &[("a", svg)]),
        &["90000x9", "the limit"],
    );

    let mut encoder = gif::Encoder::new(Vec::new(), 1, 1, &[0; 6]).unwrap();
    (0..1001).for_each(|_| {
        encoder
            .write_frame(&gif::Frame::from_indexed_pixels(1, 1, [0], None))
            .unwrap()
    });
    assert_says(
        refusal(
            "[[gif]]\nfile = \"a\"",
            &[("a", &encoder.into_inner().unwrap())],
        ),
        &["1000 frames"],
    );
    assert_says(
        refusal(&"[[qr]]\n".repeat(256), &[]),
        &["too many [[qr]] tables: the limit is 255"],
    );
}

#[test]
fn an_svg_that_nests_without_end_is_refused() {
    let wrap = |content: &str| {
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">{content}</svg>"#)
    };
    let deep = wrap(&("<g>".repeat(100_000) + &"</g>".repeat(100_000)));
    assert_says(
        refusal("[[image]]\nfile = \"a.svg\"", &[("a.svg", deep.as_bytes())]),
        &["`a.svg`"],
    );
    let looped = wrap(r#"<image href="a.svg" width="9" height="9"/>"#);
    assert_says(
        refusal(
            "[[image]]\nfile = \"a.svg\"",
            &[("a.svg", looped.as_bytes())],
        ),
        &["includes itself"],
    );
}

#[test]
fn an_svg_that_would_take_minutes_is_refused_before_it_is_drawn() {
    let copies = (1..=5).map(|n| {
        format!(
            r#"<g id="g{n}">{}</g>"#,
            format!(r##"<use href="#g{}"/>"##, n - 1).repeat(7)
        )
    });
    let filter = format!(
        r#"<filter id="f">{}</filter>"#,
        r#"<feGaussianBlur stdDeviation="3"/>"#.repeat(2000)
    );
    let tile = r#"<pattern id="p" width="99" height="99"><rect width="9" height="9"/></pattern>"#;
    for (content, cause) in [
        (
            format!(
                r#"<rect id="g0" width="800" height="480"/>{}"#,
                String::from_iter(copies)
            ),
            "too long to draw",
        ),
        (
            format!(r#"{filter}<rect width="800" height="480" filter="url(#f)"/>"#),
            "too long to draw",
        ),
        (
            r#"<path d="M0 0h800" stroke="red" stroke-dasharray="0.001"/>"#.repeat(20),
            "too long to draw",
        ),
        (
            format!(r#"{tile}<rect width="800" height="480" fill="url(#p)"/>"#),
            "the tile of a pattern",
        ),
    ] {
        let svg = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="800" height="480">{content}</svg>"#
        );
        assert_says(
            refusal("[[image]]\nfile = \"a.svg\"", &[("a.svg", svg.as_bytes())]),
            &["`a.svg`", cause],
        );
    }
}
