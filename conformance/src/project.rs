//! The suite's own project: `project/`, with the sources that are quicker to compute than to draw.

use std::fmt::Write;

use uarttft_image::{
    Flash, Record, Size, Span,
    entry::Keypad,
    extension,
    map::{self, SAMPLE_RATE, Slot},
};
use uarttft_pack::{Catalogue, Opcode, Options, pack_sources};

use crate::Error;

/// Ends the module block, which `BF` returns.
const SIGNATURE: &[u8] = b"CONFORMANCE";

/// Packs the image that the built-in cases are written for.
///
/// `chip` is a name such as `LT7689`. The panel must have at least 480 x 272 pixels.
pub fn image(chip: &str, panel: Size) -> Result<Vec<u8>, Error> {
    let Size { width, height } = panel;
    if width < 480 || height < 272 {
        return Err(Error::Panel(format!(
            "the suite needs at least 480x272 pixels, not {width}x{height}"
        )));
    }
    let settings = format!("[panel]\nwidth = {width}\nheight = {height}\nchip = {chip:?}");
    let project = include_str!("../project/screen.toml").replacen("[panel]", &settings, 1);
    let fonts = [16, 24, 32, 48].map(|size| (format!("blocks-{size}.bdf"), block_font(size)));
    let tone = tone();
    let mut sources = vec![
        ("screen.toml", project.as_bytes()),
        ("sheet.svg", include_bytes!("../project/sheet.svg")),
        ("tone.wav", &tone),
    ];
    sources.extend(
        fonts
            .iter()
            .map(|(name, font)| (name.as_str(), font.as_bytes())),
    );
    let mut image = pack_sources(&sources, Options::default())
        .map_err(|cause| Error::Panel(cause.to_string()))?
        .image;
    damage(&mut image).expect("the project has the entries that are to be damaged");
    Ok(image)
}

/// Whether the reply to `BF` is that of the suite's image.
pub(crate) fn is_signed(version: &[u8]) -> bool {
    version
        .split_last()
        .is_some_and(|(_status, rest)| rest.ends_with(SIGNATURE))
}

/// Makes the two mistakes that the packer never would, for statuses 03 and 06.
fn damage(image: &mut [u8]) -> Option<()> {
    let catalogue = Catalogue::of(image);
    let locate = |mut image: &[u8], opcode: Opcode| -> Option<Span> {
        let list = image
            .record::<Slot>(map::directory_slot(opcode.0))
            .ok()?
            .list()?;
        list.locate(&mut image, opcode.0, catalogue.find(opcode, "damaged")?)
            .ok()
    };
    let too_long: u8 = 200;
    too_long.write_at(image, locate(image, Opcode::PICTURE)?.address - 1);
    let address = locate(image, Opcode::KEYPAD)?.address;
    let keypad: Keypad = (&*image).record(address).ok()?;
    Keypad {
        last: keypad.first,
        ..keypad
    }
    .write_at(image, address);
    extension::seal(image).ok()
}

/// A BDF font in which 中 is the left half of its square, and 文 the top half.
fn block_font(size: usize) -> String {
    let mut font = format!(
        "STARTFONT 2.1\nFONTBOUNDINGBOX {size} {size} 0 0\nFONT_ASCENT {size}\nFONT_DESCENT 0\n"
    );
    for (character, width, height) in [('中', size / 2, size), ('文', size, size / 2)] {
        let (code, rise) = (u32::from(character), size - height);
        let rows =
            format!("{:0<1$}\n", "F".repeat(width / 4), width.div_ceil(8) * 2).repeat(height);
        let _ = write!(
            font,
            "STARTCHAR block\nENCODING {code}\nDWIDTH {size} 0\nBBX {width} {height} 0 {rise}\nBITMAP\n{rows}ENDCHAR\n"
        );
    }
    font + "ENDFONT\n"
}

/// A WAV file with 0.3 s of a square wave.
fn tone() -> Vec<u8> {
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: SAMPLE_RATE,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut file = std::io::Cursor::new(Vec::new());
    let written = hound::WavWriter::new(&mut file, spec).and_then(|mut writer| {
        (0..SAMPLE_RATE * 3 / 10)
            .try_for_each(|index| writer.write_sample(if index % 25 < 12 { 8000 } else { -8000 }))
    });
    written.expect("memory takes any write");
    file.into_inner()
}
