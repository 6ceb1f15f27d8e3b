use uarttft_pack::Opcode;
use uarttft_protocol::text::parse_hex;

use crate::*;

/// What the entries below refer to: pictures 0 and 1, and the entries `80 00` and `80 01`.
const SHARED: &str = r##"
[[image]]
name = "a"
background = "#111"
width = 4
height = 2
[[image]]
name = "b"
background = "#222"
width = 4
height = 2
[[picture]]
name = "one"
image = "a"
[[picture]]
name = "two"
image = "b"
"##;

#[test]
fn entries_have_the_vendors_layouts() {
    let cases = [
        (
            0x8A,
            "picture2",
            r#"image = "b", x = 258, y = 3, layers = [{ image = "a", storage = "keyed" }]"#,
            "0F 0001 00 0102 0003 0000 01 0000 0000",
        ),
        (
            0x81,
            "slideshow",
            r#"frames = ["b", "a"], x = 1, y = 2, period_ms = 100"#,
            "0B 0A 0001 0002 00 0001 0000",
        ),
        (
            0x82,
            "blend",
            r#"image = "b", x = 1, y = 2, fade = 8"#,
            "0001 0001 0002 08",
        ),
        (
            0x88,
            "gif",
            r#"frames = ["a", "b"], x = 1, y = 2, period_ms = 50"#,
            "01 05 0001 0002 0000 0001",
        ),
        (
            0xD8,
            "slide-in",
            r#"image = "b", x = 1, y = 2, direction = "left", period_ms = 20"#,
            "0001 0002 02 02 0001",
        ),
        (
            0xD9,
            "scroll",
            r#"frames = ["a", "b"], x = 1, y = 2, direction = "down""#,
            "0B 0001 0002 01 02 0000 0001",
        ),
        (
            0xC0,
            "text",
            r##"x = 1, y = 2, width = 40, colour = "#102030", background = "#405060", zoom_y = 3"##,
            "01 0001 0002 0028 102030 405060 01 03 00 00",
        ),
        (
            0xD1,
            "large-text2",
            r##"x = 1, y = 2, colour = "#1ce000", bold = 2"##,
            "0001 0002 1C 00 02 00 00",
        ),
        (0x98, "qr", "x = 1, y = 2, size = 180", "0001 0002 03"),
        (
            0xB0,
            "bar",
            r##"x = 1, y = 300, direction = "up", length = 200, thickness = 21, colour = "#00ff00", backdrop = "two""##,
            "0001 012C 00 14 00FF00 01 8001 00C8 000000",
        ),
        (
            0xB1,
            "needle",
            r##"x = 1, y = 2, length = 65, half_width = 6, tail = 15, colour = "#f00", shade = "#00f", dial = "two""##,
            "0001 0002 06 0F 0041 FF0000 0000FF 8001",
        ),
        (
            0xDC,
            "ring",
            r##"x = 200, y = 240, radius = 80, thickness = 16, colour = "#ff0""##,
            "00C8 00F0 0050 0010 FFFF00 00",
        ),
        (
            0xA0,
            "button",
            r#"image = "b", x = 1, y = 2, run = ["two", "backlight 5"]"#,
            "0C 0001 00 0001 0002 8001 BA05",
        ),
        (
            0xA2,
            "area",
            r#"x = 1, y = 2, width = 3, height = 4, run = "erase-picture two""#,
            "0B 0001 0002 0003 0004 8501",
        ),
        (
            0x9A,
            "macro",
            r#"run = ["picture 1", "display off", "stop-sound", "9E 88", "6F 10"]"#,
            "0B 8001 BC00 B900 9E88 6F10",
        ),
        (
            0xC9,
            "swipe",
            r#"down = "one", left = "two""#,
            "FFFF 8000 8001 FFFF",
        ),
        (
            0x9B,
            "icon",
            r#"image = "b", page = 2, x = 1, y = 2, run = "one""#,
            "0A 0001 02 0001 0002 8000",
        ),
        (
            0x94,
            "slider",
            r##"x = 1, y = 2, length = 200, thickness = 12, colour = "#ff0", knob = "two", backdrop = "one""##,
            "8000 8001 0001 0002 00C8 0C 03 01 FFFF00 404040",
        ),
        (
            0x96,
            "ring-slider",
            r#"x = 180, y = 181, radius = 60, tolerance = 20, knob = "two", backdrop = "one""#,
            "8000 8001 00B4 00B5 003C 14",
        ),
        (
            0xA4,
            "keypad",
            r#"rows = ["enter 7*2"], x = 10, width = 32, height = 9, gap = 1, idle = "one", pressed = "two", glyphs = "b", text_x = 5, text_y = 6"#,
            "0023 8000 8001 0001 0001 00 0005 0006 00 08  37 0015 0000 0015 0009  0D 000A 0000 000A 0009",
        ),
        (
            0xDF,
            "dot",
            r##"size = 9, square = true, colour = "#ff0""##,
            "01 09 FFFF00",
        ),
        (
            0xE0,
            "line",
            r##"points = [[1, 2], [3, 4]], thickness = 5, colour = "#ff0""##,
            "0001 0002 0003 0004 FFFF00 05",
        ),
        (
            0xE6,
            "framed-ellipse",
            r##"x = 9, y = 8, radius_x = 7, radius_y = 6, frame = "#fff", fill = "#f00", frame_width = 2"##,
            "0009 0008 0007 0006 FFFFFF FF0000 02",
        ),
        (
            0xEB,
            "filled-rounded-rectangle",
            r##"width = 800, height = 480, radius = 5, colour = "#00f""##,
            "0000 0000 031F 01DF 0005 0005 0000FF",
        ),
        (
            0xF6,
            "table",
            r##"x = 1, y = 2, cell_width = 3, cell_height = 4, rows = 5, columns = 6, frame = "#fff", header = "#f00", fill = "#00f", frame_width = 7"##,
            "0001 0002 0003 0004 05 06 FFFFFF FF0000 0000FF 01 07 01",
        ),
    ];
    for (opcode, table, keys, expected) in cases {
        let project = format!("{table} = [{{ {keys} }}]\n{PANEL}{SHARED}");
        let image = Image(
            try_pack(&project, &[], Options::default().stock(table != "swipe"))
                .unwrap()
                .image,
        );
        let expected = parse_hex(expected).unwrap();
        assert_eq!(
            (image.count(opcode), &image.list(opcode)[..expected.len()]),
            (1, &expected[..]),
            "{table}"
        );
    }
}

#[test]
fn stop_all_takes_the_kind_by_name() {
    assert_eq!(
        packed("[[macro]]\nrun = \"stop-all gif\"", &[]).list(0x9A)[..3],
        [3, 0x9E, 0x88]
    );
}

#[test]
fn the_module_block_has_the_presets_timing_unless_overridden() {
    let usual = "0000 01C200 0000000000 0320 01E0 0017 0016 0003 002E 00D2 0014 01 00 00 01 00 0000000000000000000000";
    assert_eq!(packed("", &[]).0[0x400..0x42A], parse_hex(usual).unwrap());
    let project = "[panel]\npreset = \"1024x600\"\nv_sync = 9\nHSYNC-ACTIVE = \"High\"\ncolor_order = \"bgr\"\n[link]\nbaud = 921600";
    let expected = "0000 0E1000 0000000000 0400 0258 0014 000C 0009 008C 00A0 0014 01 01 00 01 05";
    assert_eq!(
        packed(project, &[]).0[0x400..0x41F],
        parse_hex(expected).unwrap()
    );
}

#[test]
fn a_pinned_entry_keeps_its_number_and_the_others_fill_in() {
    let project = "[[macro]]\nname = \"late\"\nnn = 3\nrun = \"BA 03\"\n[[macro]]\nnn = 0\nrun = \"BA 00\"\n[[macro]]\nname = \"next\"\nrun = \"late\"";
    let image = packed(project, &[]);
    assert_eq!(
        (image.count(0x9A), &image.list(0x9A)[..10]),
        (4, &[3, 0xBA, 0, 3, 0x9A, 3, 1, 3, 0xBA, 3][..])
    );
    let catalogue = Catalogue::of(&image.0);
    assert_eq!(
        catalogue
            .entries()
            .iter()
            .map(|entry| entry.nn)
            .collect::<Vec<_>>(),
        [0, 1, 3]
    );
    assert_eq!(catalogue.find(Opcode::MACRO, "next"), Some(1));
}

#[test]
fn pictures_from_341_go_in_the_second_table() {
    let image = packed(
        "[[image]]\nnumber = 342\nbackground = \"#fff\"\nwidth = 5\nheight = 6",
        &[],
    );
    assert_eq!(
        (image.number(0x600, 2), &image.0[0x700C..0x7014]),
        (343, &[0, 5, 0, 6, 0, 2, 0, 0][..])
    );
}

#[test]
fn the_smallest_project_shows_its_picture_at_power_on() {
    let image = packed("[[picture]]\nbackground = \"#ff0000\"", &[]);
    assert_eq!(image.list(0x9A)[..3], [3, 0x80, 0]);
    assert!(
        Screen::new(&image.0)
            .pixels()
            .chunks(3)
            .all(|pixel| pixel == [255, 0, 0])
    );
}

#[test]
fn variables_start_with_their_values_and_a_page_binds_them() {
    let project = r##"
        picture = [{ name = "p", background = "#000" }]
        area = [{ name = "more", width = 50, height = 50 }]
        bar = [{ name = "b", y = 100, length = 100, thickness = 1, colour = "#f00", track = "#00f" }]
        variable = [
            { name = "level", address = 0x20, initial = 3 },
            { type = "i32", initial = -2 },
            { type = "high-u8", initial = 1 },
            { type = "i8", address = 0x23, initial = -1 },
            { initial = "中", encoding = "gb2312" },
        ]
        page = [{ name = "main", show = "p", bindings = [
            { variable = "level", bar = "b", max = 10 },
            { variable = "level", button = "more", step = 2 },
        ] }]
        [link]
        start_page = "main"
    "##;
    let mut screen = Screen::new(&packed(&format!("{project}{PANEL}"), &[]).0);
    let filled = |screen: &Screen| {
        screen
            .pixels()
            .chunks(3)
            .filter(|pixel| *pixel == [255, 0, 0])
            .count()
    };
    assert_eq!(
        screen.run("read 0x20 6")[15..27],
        parse_hex("0003 FFFFFFFE 01FF D6D0 0000").unwrap()
    );
    assert_eq!(filled(&screen), 31);
    assert_eq!(screen.tap(9, 9)[..8], [0x5A, 0xA5, 7, 0x41, 0, 0x20, 0, 5]);
    assert_eq!(filled(&screen), 51);
}

#[test]
fn a_project_can_choose_modbus() {
    let mut screen = Screen::new(&packed("[link]\nmodbus = 1\n[[variable]]\ninitial = 1", &[]).0);
    screen.machine.feed(&[1, 3, 0, 0, 0, 1, 0x84, 0x0A]);
    assert_eq!(screen.settle(), [1, 3, 2, 0, 1, 0x79, 0x84]);
}

#[test]
fn names_become_constants_in_rust_and_c() {
    let project = "[[macro]]\nrun = []\n[[macro]]\nname = \"go-home\"\nrun = []\n[[variable]]\nname = \"type\"\naddress = 300";
    let catalogue = Catalogue::of(&packed(project, &[]).0);
    assert_says(
        catalogue.rust_module(),
        &[
            "pub mod r#macro {",
            "pub const GO_HOME: u8 = 1;",
            "pub const TYPE: u16 = 300;",
        ],
    );
    assert_says(
        catalogue.c_header(),
        &[
            "#define SCREEN_MACRO_GO_HOME 1\n",
            "#define SCREEN_VARIABLE_TYPE 300\n",
        ],
    );
}

#[test]
fn a_project_reads_the_same_however_it_was_saved() {
    let project = format!("{PANEL}# 主页\n[[picture]]\nname = \"主页\"\nfile = '图\\A.png'\n");
    let crlf = project.replace('\n', "\r\n");
    let saved = [
        project.clone().into_bytes(),
        format!("\u{FEFF}{crlf}").into_bytes(),
        format!("\u{FEFF}{crlf}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        project.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        encoding_rs::GBK.encode(&crlf).0.into_owned(),
    ];
    let images = saved.map(|file| {
        pack_sources(
            &[("screen.toml", &file), ("图/a.png", &row(&[[255; 4]]))],
            Options::default(),
        )
        .unwrap()
        .image
    });
    assert_eq!(
        Catalogue::of(&images[0]).find(Opcode::PICTURE, "主页"),
        Some(0)
    );
    assert!(images.iter().all(|image| *image == images[0]));
}

#[test]
fn the_catalogue_says_where_each_touch_control_is() {
    let project = r##"
        button = [{ file = "a.png", x = 10, y = 20 }]
        area = [{ x = 1, y = 2, width = 3, height = 4 }]
        slider = [{ x = 200, y = 50, direction = "left", length = 100, thickness = 8, colour = "#fff", knob = "a.png", backdrop = "a.png" }]
        keypad = [{ rows = ["1 2", "3 enter"], x = 300, y = 200, width = 90, height = 70, text_x = 300, text_y = 100 }]
        qr = [{}]
        [panel]
        preset = "800x480"
    "##;
    let catalogue = Catalogue::of(&packed(project, &[("a.png", &plain(6, 5, [255; 4]))]).0);
    let area = |kind| {
        let mut entries = catalogue.entries().iter();
        let area = entries.find(|entry| entry.kind() == kind).unwrap().area?;
        Some([area.at.x, area.at.y, area.size.width, area.size.height])
    };
    assert_eq!(area("button"), Some([10, 20, 6, 5]));
    assert_eq!(area("area"), Some([1, 2, 3, 4]));
    assert_eq!(area("slider"), Some([100, 50, 101, 8]));
    assert_eq!(area("keypad"), Some([300, 200, 90, 70]));
    assert_eq!(area("qr"), None);
}
