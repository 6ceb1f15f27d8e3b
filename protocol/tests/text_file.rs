//! Text files, as editors save them.

use encoding_rs::{GB18030, WINDOWS_1252};
use uarttft_protocol::text_file::{Unreadable, decode};

fn certain(file: &[u8]) -> String {
    let decoded = decode(file).unwrap();
    assert_eq!(decoded.warning, None);
    decoded.text
}

#[test]
fn every_way_of_saving_reads_the_same() {
    let saved: [&[u8]; 8] = [
        b"a=\xE4\xB8\xAD\n",
        b"\xEF\xBB\xBFa=\xE4\xB8\xAD\r\n",
        b"\xFF\xFEa\0=\0\x2D\x4E\r\0\n\0",
        b"\xFE\xFF\0a\0=\x4E\x2D\0\n",
        b"a\0=\0\x2D\x4E\n\0",
        b"\0a\0=\x4E\x2D\0\n",
        b"a=\xD6\xD0\r\n",
        b"a=\xD6\xD0\r\x1A",
    ];
    for file in saved {
        assert_eq!(certain(file), "a=中\n", "{file:02X?}");
    }
}

#[test]
fn chinese_in_gbk_is_read_even_where_it_is_valid_utf8() {
    for word in [
        "图片",
        "图",
        "系统",
        "模式",
        "小时",
        "状态",
        "A区",
        "温度 ℃",
        "溫度設定",
    ] {
        let line = format!("name = '{word}'");
        assert_eq!(certain(&GB18030.encode(&line).0), line);
    }
    for line in ["'°C µ'", "'café šž'", "'Ω'", "'да'", "'thơ'", "'图片'"] {
        assert_eq!(certain(line.as_bytes()), line);
    }
}

#[test]
fn western_text_is_not_read_as_chinese() {
    for words in [
        "21 °C",
        "Größe",
        "Arrêt",
        "Configuração",
        "Lüftung",
        "5 €",
        "m³/h",
        "été",
    ] {
        let line = format!("name = \"{words}\"\n");
        assert_eq!(certain(&WINDOWS_1252.encode(&line).0), line);
    }
}

#[test]
fn a_close_guess_names_both_readings() {
    let decoded = decode(b"# letters\n\xE4\xF6\xFC\xDF\n").unwrap();
    assert_eq!(decoded.text, "# letters\näöüß\n");
    let warning = decoded.warning.unwrap();
    assert!(warning.starts_with("line 2 is read as Windows-1252 `äöüß`, but could be GBK `漩"));

    let decoded = decode(b"\xF6\xCE").unwrap();
    assert_eq!(decoded.text, "鑫");
    assert!(
        decoded
            .warning
            .unwrap()
            .contains("could be Windows-1252 `öÎ`")
    );
}

#[test]
fn what_is_no_text_is_refused_with_its_line() {
    let error = decode(b"a = \"\xC3\xA9\xC3\xA8\"\nb = \"\xB0\"").unwrap_err();
    assert!(matches!(error, Unreadable::Malformed { line: 2, .. }));
    assert_eq!(decode(b"\xFF\xFE\0\0a\0\0\0"), Err(Unreadable::Utf32));
}
