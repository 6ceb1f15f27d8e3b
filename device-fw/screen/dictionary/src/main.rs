//! Writes the dictionary of the pinyin keyboard: `cargo run > ../src/pages/keypad/pinyin.bin`.
//!
//! It has the 6763 characters of GB2312. Their readings come from the `pinyin` crate, whose licence
//! is beside the dictionary.

use std::{collections::BTreeMap, io::Write};

use pinyin::ToPinyinMulti;

/// GB2312 has its common characters in the rows before this one.
const FIRST_RARE_ROW: u8 = 0xD8;
/// Its length is stored as a byte between the space and the letters.
const LONGEST_RUN: usize = 64;

fn main() -> std::io::Result<()> {
    // Within a syllable come the common characters, then their other readings, then the rare ones.
    let mut syllables = BTreeMap::<String, Vec<(u8, [u8; 2])>>::new();
    for code in (0xB0..=0xF7).flat_map(|row| (0xA1..=0xFE).map(move |cell| [row, cell])) {
        let (text, _) = encoding_rs::GBK.decode_without_bom_handling(&code);
        let readings = text.chars().next().and_then(|it| it.to_pinyin_multi());
        for (index, reading) in readings.into_iter().flatten().enumerate() {
            let rank = match (code[0] < FIRST_RARE_ROW, index) {
                (true, 0) => 0,
                (true, 1..=2) => 1,
                (false, 0) => 2,
                _ => continue,
            };
            let letters = reading.plain().replace('ü', "v");
            if letters.is_ascii() {
                let characters = syllables.entry(letters).or_default();
                if characters.iter().all(|known| known.1 != code) {
                    characters.push((rank, code));
                }
            }
        }
    }
    let mut lines = Vec::new();
    for (letters, mut characters) in syllables {
        characters.sort();
        lines.extend(letters.bytes());
        let follows = |a: &(u8, [u8; 2]), b: &(u8, [u8; 2])| b.1 == [a.1[0], a.1[1] + 1];
        for run in characters
            .chunk_by(follows)
            .flat_map(|run| run.chunks(LONGEST_RUN))
        {
            lines.extend(run[0].1);
            lines.extend((run.len() > 1).then_some(b' ' + run.len() as u8));
        }
        lines.push(b'\n');
    }
    std::io::stdout().write_all(&lines)
}
