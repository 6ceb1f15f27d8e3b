use uarttft_pack::Opcode;
use uarttft_protocol::text::{Encoding, Project};

use crate::*;

/// `中` as a frame of 16 x 16, in X11's numbering of GB2312.
fn bdf() -> String {
    format!(
        "STARTFONT 2.1\nFONT_ASCENT 14\nFONT_DESCENT 2\nCHARSET_REGISTRY \"GB2312.1980\"\nCHARSET_ENCODING \"0\"\n\
         STARTCHAR a\nENCODING 22096\nDWIDTH 16 0\nBBX 16 16 0 -2\nBITMAP\nFFFF\n{}FFFF\nENDCHAR\nENDFONT\n",
        "8001\n".repeat(14)
    )
}

/// A collection of two TrueType files, whose tables then count from the collection's start.
fn collection(fonts: [&[u8]; 2]) -> Vec<u8> {
    let starts = [20, 20 + fonts[0].len().next_multiple_of(4) as u32];
    let mut file = [
        &b"ttcf\0\x01\0\0\0\0\0\x02"[..],
        &starts[0].to_be_bytes(),
        &starts[1].to_be_bytes(),
    ]
    .concat();
    for (font, start) in fonts.into_iter().zip(starts) {
        let mut font = font.to_vec();
        for table in 0..usize::from(font[5]) {
            let offset = font[20 + 16 * table..].first_chunk_mut().unwrap();
            *offset = (u32::from_be_bytes(*offset) + start).to_be_bytes();
        }
        file.resize(start as usize, 0);
        file.extend(font);
    }
    file
}

#[test]
fn a_gb2312_font_has_each_glyph_at_its_code_and_ends_with_the_last() {
    let project = "[[font]]\nname = \"f\"\nkind = \"gb2312\"\nsize = 16\nfile = \"f.bdf\"\ncharacters = \"a中\"\n[[text2]]\nfont = \"f\"";
    let image = packed(project, &[("f.bdf", bdf().as_bytes())]);
    let (address, glyph) = (
        image.number(0x160A, 4),
        (94 * (0xD6 - 0xA1) + (0xD0 - 0xA1)) * 32,
    );
    assert_eq!(
        (image.0[0x1600], image.0[0x1609], image.number(0x160E, 4)),
        (0xFF, 16, glyph + 32)
    );
    assert_eq!(
        image.0[address + glyph - 1..][..5],
        [0x00, 0xFF, 0xFF, 0x80, 0x01]
    );
}

#[test]
fn a_large_font_lists_its_codes_and_holds_ascii_as_full_width() {
    let image = packed(
        "[[font]]\nname = \"f\"\nkind = \"large\"\nsize = 40\ncharacters = \"1°\"\n[[large-text]]\nfont = \"f\"",
        &[],
    );
    let font = &image.0[image.number(0x1625, 4)..];
    assert_eq!(
        (image.0[0x1624], &font[..16]),
        (40, &b"768xFont\0\x02\0\0\xA1\xE3\xA3\xB1"[..])
    );
    let ink = |glyph: &[u8]| glyph.iter().map(|byte| byte.count_ones()).sum::<u32>();
    assert!(
        (40..ink(&font[216..416])).contains(&ink(&font[16..216])),
        "a degree sign has less ink than a one"
    );
}

#[test]
fn a_character_that_the_font_lacks_is_named() {
    let error = refusal("[[font]]\nname = \"f\"\ncharacters = \"a中\"", &[]);
    assert_eq!(error.line(), Some(6));
    assert_says(error, &["DejaVu Sans has no '中' (U+4E2D)"]);
    assert_says(
        refusal(
            "[[font]]\nname = \"f\"\nkind = \"gb2312\"\ncharacters = \"ß\"",
            &[],
        ),
        &["GB2312 has no 'ß'"],
    );
    let clock = "[[number]]\nname = \"n\"\n[[digital-clock]]\nfield = \"n\"\nformat = \"%H:%M\"";
    assert_says(refusal(clock, &[]), &["number `n` cannot show ':'"]);
}

#[test]
fn an_empty_glyph_counts_as_lacking() {
    let mut font = dejavu::sans::regular().to_vec();
    let record = font.windows(4).position(|tag| tag == b"loca").unwrap();
    let table = u32::from_be_bytes(*font[record + 8..].first_chunk().unwrap()) as usize;
    // Glyph 36 is the A. Where it starts is now where the next one does.
    font.copy_within(table + 4 * 37..table + 4 * 38, table + 4 * 36);
    let project = "[[font]]\nname = \"f\"\nfile = \"f\"\ncharacters = \" AB\"";
    assert_says(refusal(project, &[("f", &font)]), &["has no 'A'"]);
}

#[test]
fn a_face_of_a_collection_packs_like_its_own_file() {
    let ttc = collection([dejavu::sans::regular(), dejavu::serif::bold()]);
    let project = |face| {
        format!("[[font]]\nname = \"f\"\nfile = \"f\"\nface = {face}\n[[text]]\nfont = \"f\"")
    };
    let own = packed(&project(0), &[("f", dejavu::serif::bold())]).0;
    assert!(
        packed(&project(1), &[("f", &ttc)]).0 == own
            && packed(&project(0), &[("f", &ttc)]).0 != own
    );
    assert_says(refusal(&project(2), &[("f", &ttc)]), &["no face 2"]);
    assert_says(
        refusal(&project(0), &[("f", b"PK\x03\x04")]),
        &["not a TTF, OTF, TTC, WOFF or BDF font"],
    );
}

#[test]
fn a_smooth_font_draws_its_characters_with_shades() {
    let project = "[[font]]\nname = \"f\"\ncharacters_file = \"words.txt\"\n[[picture]]\nbackground = \"#000\"\n[[text]]\nname = \"t\"\nfont = \"f\"";
    let mut screen = Screen::new(&packed(project, &[("words.txt", b"\xFF\xFE\x16\x04\r\0\n\0")]).0);
    assert_eq!(screen.run("text t Ж")[..4], [0xAA, 0xC0, 0, 0]);
    let levels: std::collections::BTreeSet<_> = screen.pixels().into_iter().step_by(3).collect();
    assert!(levels.len() > 8 && levels.contains(&255), "{levels:?}");
}

#[test]
fn a_line_is_tall_enough_for_stacked_accents() {
    let project =
        "[[font]]\nname = \"f\"\nsize = 48\ncharacters = \"ÂẤ\"\n[[text]]\nfont = \"f\"\ny = 50";
    let mut screen = Screen::new(
        &packed(
            &format!("[[picture]]\nbackground = \"#000\"\n{project}"),
            &[],
        )
        .0,
    );
    let [one_accent, two] = ["text 0 Â", "text 0 Ấ"].map(|line| {
        screen.run(line);
        screen
            .pixels()
            .chunks(3 * 800)
            .filter(|row| row.iter().any(|&level| level > 0))
            .count()
    });
    // DejaVu Sans has them 1901 and 2106 units high, of 2048.
    assert!(two >= one_accent + 4, "{one_accent} and {two} rows");
}

#[test]
fn the_catalogue_knows_each_fields_encoding_and_characters() {
    let project = "[[font]]\nname = \"s\"\ncharacters = \"é\"\n[[font]]\nname = \"c\"\nkind = \"controller\"\n\
                   [[text]]\nfont = \"s\"\n[[text2]]\n[[text3]]\nfont = \"c\"\ncharset = \"iso-8859-5\"\n[[large-text]]";
    let catalogue = Catalogue::of(&packed(project, &[]).0);
    let encodings =
        [0xC0, 0xC1, 0xC2, 0xD0, 0xC3].map(|opcode| catalogue.field_encoding(Opcode(opcode), 0));
    assert_eq!(
        encodings,
        [
            Some(Encoding::Utf8),
            Some(Encoding::Gb2312),
            Some(Encoding::Iso8859_5),
            Some(Encoding::Gb2312Wide),
            None
        ]
    );
    assert_eq!(
        ['é', 'è'].map(|character| catalogue.field_has(Opcode::TEXT, 0, character)),
        [true, false]
    );
    assert_eq!(
        ['a', '°', '中'].map(|character| catalogue.field_has(Opcode::TEXT2, 0, character)),
        [true, true, false]
    );
    assert_eq!(
        ['a', '°'].map(|character| catalogue.field_has(Opcode::LARGE_TEXT, 0, character)),
        [true, false]
    );
}

#[test]
fn one_bit_digits_are_contiguous_and_of_one_size() {
    let image = packed(
        "[[digits]]\nname = \"d\"\nsize = 20\n[[number]]\ndigits = \"d\"\nx = 300\ny = 2\nalign = \"right\"\ncolour = \"#ff0000\"",
        &[],
    );
    assert_eq!(
        image.list(0x90)[..12],
        [0, 0, 0, 11, 1, 44, 0, 2, 1, 0xE0, 0, 1]
    );
    let (width, height) = image.size(0);
    for digit in 0..10 {
        assert_eq!(
            (
                image.size(digit),
                image.address(digit + 1) - image.address(digit)
            ),
            ((width, height), width.div_ceil(8) * height)
        );
    }
    assert!(
        image.size(10) == image.size(11) && image.size(10).1 == height && image.size(10).0 < width
    );
}

#[test]
fn the_fields_of_one_opcode_share_a_stock_font() {
    let project = "[[font]]\nname = \"a\"\n[[text]]\n[[text]]\nfont = \"a\"";
    assert_says(
        refusal(project, &[]),
        &["share one font", "make this a [[text2]]"],
    );
}
