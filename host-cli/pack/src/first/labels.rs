//! Names, and the extents of variables, as the extension block stores them.

use uarttft_image::extension::kind::NOTES;
use uarttft_protocol::text::Encoding;

/// The section with the names of what is not an entry. Each is its length (one byte, counting itself),
/// a [`Thing`], a `u16`, then UTF-8.
pub(crate) const OTHER_NAMES: u8 = NOTES.start;

/// The section with an [`Extent`] for each variable.
pub(crate) const EXTENTS: u8 = NOTES.start + 1;

/// What a host needs to know so as to stay inside a variable. It is stored as the address, the words
/// (both `u16`) and the encoding's place in [`Extent::ENCODINGS`].
#[derive(Debug, Clone, Copy)]
pub(crate) struct Extent {
    pub(crate) address: u16,
    pub(crate) words: u16,
    /// If the project gives one.
    pub(crate) encoding: Option<Encoding>,
}

impl Extent {
    const ENCODINGS: [Option<Encoding>; 4] = [
        None,
        Some(Encoding::Utf8),
        Some(Encoding::Utf16),
        Some(Encoding::Gb2312),
    ];

    pub(crate) fn to_bytes(self) -> [u8; 5] {
        let ([a, b], [c, d]) = (self.address.to_be_bytes(), self.words.to_be_bytes());
        [
            a,
            b,
            c,
            d,
            Self::ENCODINGS
                .iter()
                .position(|&own| own == self.encoding)
                .unwrap_or(0) as u8,
        ]
    }

    pub(crate) fn from_bytes([a, b, c, d, code]: [u8; 5]) -> Self {
        let encoding = Self::ENCODINGS.get(usize::from(code)).copied().flatten();
        Self {
            address: u16::from_be_bytes([a, b]),
            words: u16::from_be_bytes([c, d]).max(1),
            encoding,
        }
    }
}

/// What has a name and a number, but no opcode.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Thing {
    Image = 0,
    Page = 1,
    Variable = 2,
}

impl Thing {
    pub(crate) const ALL: [Self; 3] = [Self::Image, Self::Page, Self::Variable];

    pub(crate) fn table(self) -> &'static str {
        match self {
            Self::Image => "image",
            Self::Page => "page",
            Self::Variable => "variable",
        }
    }
}

/// Appends one name under its `key`.
pub(crate) fn write(section: &mut Vec<u8>, key: &[u8], name: &str) {
    section.push((1 + key.len() + name.len()) as u8);
    section.extend(key);
    section.extend(name.as_bytes());
}

/// The names of a section whose keys have `N` bytes. One that no project could hold reads as empty, since
/// names go on into file names and source code.
pub(crate) fn read<const N: usize>(mut section: &[u8]) -> impl Iterator<Item = ([u8; N], &str)> {
    std::iter::from_fn(move || {
        let (record, rest) = section.split_at_checked(usize::from(*section.first()?))?;
        section = rest;
        let (key, name) = record.get(1..)?.split_first_chunk()?;
        Some((
            *key,
            str::from_utf8(name)
                .ok()
                .filter(|name| is_valid(name))
                .unwrap_or_default(),
        ))
    })
}

/// Whether `name` is a word: a letter of any script, then letters, digits, `-` and `_`.
pub(crate) fn is_valid(name: &str) -> bool {
    name.len() <= crate::limits::NAME
        && name.starts_with(unicode_ident::is_xid_start)
        && name
            .chars()
            .all(|character| character == '-' || unicode_ident::is_xid_continue(character))
}

/// A name as a constant in source code. Two names of one kind must differ in this form too.
pub(crate) fn constant(name: &str) -> String {
    name.to_uppercase().replace('-', "_")
}
