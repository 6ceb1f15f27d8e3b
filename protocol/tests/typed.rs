//! Typed constants: the words that they make, and the values that they refuse.

use uarttft_protocol::variable::typed::{
    Get, Integer, InvalidValue, Mirror, Set, Text, TextEncoding, Variable,
};

const POWER: Variable<f32> = Variable::new(0x100, Integer::I16)
    .decimals(1)
    .range(-220, 220);

fn data<V>(variable: impl Set<V>, value: V) -> Result<Vec<u8>, InvalidValue> {
    Ok(variable.encode(value)?.data().to_vec())
}

#[test]
fn a_fraction_is_rounded_to_the_nearest_step() {
    assert_eq!(data(POWER, 7.4), Ok(vec![0, 74]));
    assert_eq!(data(POWER, 7.46), Ok(vec![0, 75]));
    assert_eq!(data(POWER, -3.46), Ok(vec![0xFF, 0xDD]));
    assert_eq!(data(POWER.stored(), 74), Ok(vec![0, 74]));
    for beyond in [22.06, -22.06, f32::NAN, f32::INFINITY, f32::MIN] {
        assert_eq!(data(POWER, beyond), Err(InvalidValue::OutOfRange));
    }
}

#[test]
fn every_word_survives_the_way_through_f32() {
    for decimals in 1..=4 {
        let variable = Variable::<f32>::new(0, Integer::I16).decimals(decimals);
        for bytes in (i16::MIN..=i16::MAX).map(i16::to_be_bytes) {
            let value = variable.decode(&bytes).unwrap();
            assert_eq!(variable.encode(value).unwrap().data(), bytes);
        }
    }
}

#[test]
fn each_integer_has_its_place_in_the_words() {
    for (integer, value, bytes) in [
        (Integer::I8, -2, &[0, 0xFE][..]),
        (Integer::HighI8, -2, &[0xFE, 0]),
        (Integer::U16, 65_531, &[0xFF, 0xFB]),
        (Integer::I32, -70_000, &[0xFF, 0xFE, 0xEE, 0x90]),
        (Integer::I64, i64::MIN, &[0x80, 0, 0, 0, 0, 0, 0, 0]),
    ] {
        let variable = Variable::<i64>::new(0, integer);
        assert_eq!(data(variable, value).unwrap(), bytes);
        assert_eq!(variable.decode(bytes), Ok(value));
    }
}

#[test]
fn mirrors_follow_and_then_the_refresh_code() {
    const SPEED: Variable<i16> = Variable::new(0x100, Integer::I16)
        .mirrors(&[Mirror {
            address: 0x200,
            from: [-10, 10],
            to: [300, 0],
        }])
        .refresh(9);
    for (value, degrees) in [(-10, 300u16), (1, 135), (500, 0)] {
        let followers: Vec<_> = SPEED.encode(value).unwrap().followers().collect();
        assert_eq!(
            followers,
            [(0x200, degrees.to_be_bytes()), (0x700D, [0, 9])]
        );
    }
}

#[test]
fn text_ends_in_zeros_unless_it_fills_its_variable() {
    const CODE: Text<4> = Text::new(0, 2, 4, TextEncoding::Ascii);
    assert_eq!(data(CODE, "").unwrap(), b"\0\0");
    assert_eq!(data(CODE, "ab").unwrap(), b"ab\0\0");
    assert_eq!(data(CODE, "abcd").unwrap(), b"abcd");
    assert_eq!(data(CODE, "abcde"), Err(InvalidValue::TooLong));
    assert_eq!(data(CODE, "é"), Err(InvalidValue::NoGlyph('é')));
    assert_eq!(CODE.decode(b"a\0cd").unwrap(), "a");
}

#[test]
fn wide_text_is_checked_against_its_font() {
    const OWNER: Text<9> = Text::new(0, 3, 2, TextEncoding::Utf16).glyphs(&['а'..='я']);
    assert_eq!(data(OWNER, "да"), Ok(vec![4, 0x34, 4, 0x30, 0, 0]));
    assert_eq!(data(OWNER, "дад"), Err(InvalidValue::TooLong));
    assert_eq!(data(OWNER, "Да"), Err(InvalidValue::NoGlyph('Д')));
    assert_eq!(OWNER.decode(&[4, 0x34, 0, 0, 4, 0x30]).unwrap(), "д");
}
