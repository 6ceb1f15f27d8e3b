use std::f64::consts::TAU;

use hound::{SampleFormat, WavSpec, WavWriter};

use crate::*;

const PROJECT: &str = "[[sound]]\nfile = \"a.wav\"\n";

/// 0.2 s of a tone at half the full level.
fn tone(
    hertz: f64,
    sample_rate: u32,
    bits_per_sample: u16,
    channels: u16,
    sample_format: SampleFormat,
) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    let mut writer = WavWriter::new(
        &mut file,
        WavSpec {
            channels,
            sample_rate,
            bits_per_sample,
            sample_format,
        },
    )
    .unwrap();
    for index in (0..sample_rate / 5).flat_map(|index| vec![index; channels.into()]) {
        let level = (TAU * hertz * f64::from(index) / f64::from(sample_rate)).sin() / 2.0;
        match sample_format {
            SampleFormat::Float => writer.write_sample(level as f32),
            SampleFormat::Int => writer
                .write_sample((level * 2f64.powi(i32::from(bits_per_sample) - 1)).round() as i32),
        }
        .unwrap();
    }
    writer.finalize().unwrap();
    file.into_inner()
}

fn samples(keys: &str, wav: &[u8]) -> Vec<i16> {
    let image = packed(&format!("{PROJECT}{keys}"), &[("a.wav", wav)]);
    assert_eq!(image.0[0x1700], 0);
    image
        .words(image.number(0x1701, 4), image.number(0x1705, 4) / 2)
        .into_iter()
        .map(u16::cast_signed)
        .collect()
}

#[test]
fn any_rate_depth_and_channel_count_gives_the_same_tone() {
    let (int, float) = (SampleFormat::Int, SampleFormat::Float);
    for (rate, bits, channels, format) in [
        (8000, 8, 1, int),
        (11025, 16, 1, int),
        (44100, 16, 2, int),
        (48000, 24, 6, int),
        (22050, 32, 1, int),
        (96000, 32, 2, float),
    ] {
        let samples = samples("pad = false", &tone(441.0, rate, bits, channels, format));
        assert_eq!(samples.len(), 2205, "{rate} Hz");
        for (index, &sample) in samples.iter().enumerate().take(2100).skip(100) {
            let expected = (TAU * index as f64 / 25.0).sin() * 16384.0;
            assert!(
                (f64::from(sample) - expected).abs() < 250.0,
                "{rate} Hz: sample {index} is {sample}"
            );
        }
    }
}

#[test]
fn a_tone_too_high_for_the_screen_does_not_fold_down() {
    let samples = samples(
        "pad = false",
        &tone(9000.0, 44100, 16, 1, SampleFormat::Int),
    );
    assert!(samples[100..2100].iter().all(|sample| sample.abs() < 20));
}

#[test]
fn a_sound_is_padded_to_whole_blocks_and_two_more() {
    let samples = samples("", &tone(441.0, 11025, 16, 1, SampleFormat::Int));
    assert_eq!(samples.len(), 5 * 1024);
    assert!(samples[2205..].iter().all(|&sample| sample == 0));
}

#[test]
fn odd_chunks_and_streamed_lengths_are_read() {
    let wav = b"RIFF\xFF\xFF\xFF\xFFWAVELIST\x01\0\0\0x\0fmt \x10\0\0\0\x01\0\x01\0\x11\x2B\0\0\x22\x56\0\0\x02\0\x10\0data\xFF\xFF\xFF\xFF\x34\x12\xFF\xFF";
    assert_eq!(samples("pad = false", wav), [0x1234, -1]);
}

#[test]
fn what_is_not_a_whole_sound_file_is_refused() {
    let wav = tone(441.0, 8000, 16, 1, SampleFormat::Int);
    assert_says(
        refusal(PROJECT, &[("a.wav", &wav[..500])]),
        &["`a.wav`", "cut off"],
    );
    assert_says(
        refusal(PROJECT, &[("a.wav", b"ID3\x03")]),
        &["not a whole WAV, AIFF, MP3"],
    );
}
