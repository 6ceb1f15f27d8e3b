//! Everything that a second-generation image holds, as plain data without addresses.

use std::sync::Arc;

use uarttft_image::second::block::{self, Block, Location};
use uarttft_image::second::display::DisplayRecord;
use uarttft_image::second::touch::{REPORTS, TOUCH, TouchRecord};
use uarttft_image::second::{
    Colour, Directory, Display, Font, HEADER_SIZE, NONE, PixelFormat, Record, Settings, Touch,
    VARIABLES_SIZE,
};

/// Pixels, glyphs or samples. Cloning is cheap, and equal data is stored once.
pub(crate) type Data = Arc<[u8]>;

/// The content of an image. Records refer to pages, icons, fonts and animations by their place here.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Design {
    pub(crate) settings: Settings,
    /// The initial variables from address 0, high byte first. Those that are left out are 0.
    pub(crate) variables: Vec<u8>,
    pub(crate) pages: Vec<Page>,
    /// A bank for each language. Where a later bank is shorter, the first one's icons fill it.
    pub(crate) icons: Vec<Vec<Picture>>,
    /// Each a [`Font`] head and its glyphs.
    pub(crate) fonts: Vec<Data>,
    /// Unsigned samples, low byte first. Sound 1 is the first.
    pub(crate) sounds: Vec<Data>,
    pub(crate) animations: Vec<Vec<Frame>>,
    /// For each language, the variables that choosing it sets, and their bytes.
    pub(crate) languages: Vec<Vec<(u16, Vec<u8>)>>,
    /// Our block, which ends the image. It may be empty.
    pub(crate) block: Vec<u8>,
    /// What an image that was read holds besides.
    pub(crate) unknown: Unknown,
}

/// Parts of an image whose meaning is not known. Some other firmware may need them.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Unknown {
    /// The directory as it was, for the entries that we do not fill in.
    pub(crate) directory: Option<Directory>,
    /// Bytes that no table points to. They keep their addresses, in case something else does.
    pub(crate) regions: Vec<(u32, Data)>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Page {
    pub(crate) background: Picture,
    pub(crate) display: Vec<DisplayItem>,
    pub(crate) touch: Vec<TouchItem>,
    /// Bytes at the end of the display list that make no whole record.
    pub(crate) display_rest: Vec<u8>,
    /// The same for the touch list.
    pub(crate) touch_rest: Vec<u8>,
}

/// The payload of a record.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Body<W> {
    /// A widget, and the bytes after the fields that the firmware reads.
    Known(W, Vec<u8>),
    /// The record's type as stored, and its payload.
    Unknown(u16, Vec<u8>),
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct DisplayItem {
    /// See [`DisplayRecord::parameters`].
    pub(crate) parameters: u16,
    /// See [`DisplayRecord::flag`].
    pub(crate) flag: bool,
    pub(crate) body: Body<Display>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct TouchItem {
    /// Has no effect on a record of unknown type, which holds this bit itself.
    pub(crate) reports: bool,
    pub(crate) body: Body<Touch>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) enum Picture {
    /// A gap in a table.
    #[default]
    Absent,
    /// A background of one colour.
    Plain(Colour),
    Pixels(Pixels),
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Pixels {
    pub(crate) width: u16,
    pub(crate) height: u16,
    /// The code of a [`PixelFormat`], or of a format that we do not know.
    pub(crate) format: u8,
    /// The rows from the top. Its length tells whether they are padded for NAND flash.
    pub(crate) data: Data,
    /// For a needle's picture: where it goes, stored before the rows.
    pub(crate) offset: Option<[u16; 2]>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Frame {
    pub(crate) picture: Picture,
    /// A word of the frame's entry whose meaning is not known.
    pub(crate) unknown: u32,
}

impl Design {
    /// An image with nothing in it.
    pub(crate) fn new(settings: Settings) -> Self {
        Self {
            settings,
            variables: Vec::new(),
            pages: Vec::new(),
            icons: Vec::new(),
            fonts: Vec::new(),
            sounds: Vec::new(),
            animations: Vec::new(),
            languages: Vec::new(),
            block: Vec::new(),
            unknown: Unknown::default(),
        }
    }

    /// Sets initial variables from `address` on. Bytes past the last variable are dropped.
    pub(crate) fn set_variables(&mut self, address: u16, bytes: &[u8]) {
        self.variables.resize(VARIABLES_SIZE as usize, 0);
        let slots = self.variables.iter_mut().skip(2 * usize::from(address));
        slots.zip(bytes).for_each(|(slot, &byte)| *slot = byte);
    }

    /// What our block says, if there is one.
    pub(crate) fn names(&self) -> Option<Block> {
        let mut image = vec![0; HEADER_SIZE as usize];
        let location = Location {
            address: HEADER_SIZE,
            length: self.block.len() as u32,
        };
        image[block::POINTER as usize..][..8].copy_from_slice(&location.pointer());
        image.extend(&self.block);
        Block::read(&mut image.as_slice()).ok()?
    }

    /// Icon `number` of a language.
    pub(crate) fn icon(&self, bank: usize, number: u16) -> Option<&Picture> {
        let find = |bank: usize| self.icons.get(bank)?.get(usize::from(number));
        find(bank).or_else(|| find(0))
    }

    /// The head of font `number`.
    pub(crate) fn font(&self, number: u8) -> Option<Font> {
        Font::read(&mut &self.fonts.get(usize::from(number))?[..])
    }

    /// The widget that a record shows at power-on. A parameter address takes it from the variables.
    pub(crate) fn shown(&self, item: &DisplayItem) -> Option<Display> {
        let from_variables = || {
            let at = 2 * usize::from(item.parameters);
            let (_, mut payload) = self
                .variables
                .get(at..)?
                .split_first()
                .filter(|(length, _)| **length != 0)?;
            Display::read(item.body.widget()?.code(), &mut payload)
        };
        from_variables()
            .filter(|_| item.parameters != NONE)
            .or_else(|| item.body.widget().copied())
    }

    /// The display widgets of every page, as [shown](Self::shown) at power-on.
    pub(crate) fn displays(&self) -> impl Iterator<Item = Display> {
        let items = self.pages.iter().flat_map(|page| &page.display);
        items.filter_map(|item| self.shown(item))
    }

    /// The touch widgets of every page.
    pub(crate) fn touches(&self) -> impl Iterator<Item = &Touch> {
        self.pages.iter().flat_map(Page::touches)
    }
}

impl Page {
    pub(crate) fn touches(&self) -> impl Iterator<Item = &Touch> {
        self.touch.iter().filter_map(|item| item.body.widget())
    }

    /// The bytes of the display list. `None` if a payload is too long for its record.
    pub(crate) fn display_list(&self) -> Option<Vec<u8>> {
        let mut list = Vec::new();
        for &DisplayItem {
            parameters,
            flag,
            ref body,
        } in &self.display
        {
            let (code, payload) = body.stored(Display::code, Display::write);
            let record = DisplayRecord {
                code,
                parameters,
                flag,
                payload: &payload,
            };
            record.write(&mut |bytes| list.extend(bytes))?;
        }
        Some([&list[..], &self.display_rest].concat())
    }

    /// The bytes of the touch list. `None` if a payload is too long for its record.
    pub(crate) fn touch_list(&self) -> Option<Vec<u8>> {
        let mut list = Vec::new();
        for TouchItem { reports, body } in &self.touch {
            let marks = if *reports { TOUCH | REPORTS } else { TOUCH };
            let (kind, payload) = body.stored(|widget| widget.code() | marks, Touch::write);
            TouchRecord {
                kind,
                payload: &payload,
            }
            .write(&mut |bytes| list.extend(bytes))?;
        }
        Some([&list[..], &self.touch_rest].concat())
    }
}

impl<W> Body<W> {
    pub(crate) fn widget(&self) -> Option<&W> {
        match self {
            Self::Known(widget, _) => Some(widget),
            Self::Unknown(..) => None,
        }
    }

    /// The record's type and payload.
    fn stored(
        &self,
        code: impl Fn(&W) -> u16,
        write: impl Fn(&W, &mut dyn FnMut(&[u8])),
    ) -> (u16, Vec<u8>) {
        match self {
            Self::Known(widget, extra) => {
                let mut payload = Vec::new();
                write(widget, &mut |bytes| payload.extend(bytes));
                payload.extend(extra);
                (code(widget), payload)
            }
            Self::Unknown(code, payload) => (*code, payload.clone()),
        }
    }
}

impl DisplayItem {
    /// A widget with no parameter address and no flag.
    pub(crate) fn new(widget: impl Into<Display>) -> Self {
        Self {
            parameters: NONE,
            flag: false,
            body: Body::Known(widget.into(), Vec::new()),
        }
    }
}

impl TouchItem {
    pub(crate) fn new(widget: impl Into<Touch>, reports: bool) -> Self {
        Self {
            reports,
            body: Body::Known(widget.into(), Vec::new()),
        }
    }
}

impl Picture {
    pub(crate) fn new(width: u16, height: u16, format: PixelFormat, data: impl Into<Data>) -> Self {
        Self::Pixels(Pixels {
            width,
            height,
            format: format as u8,
            data: data.into(),
            offset: None,
        })
    }

    pub(crate) fn pixels(&self) -> Option<&Pixels> {
        match self {
            Self::Pixels(pixels) => Some(pixels),
            Self::Absent | Self::Plain(_) => None,
        }
    }
}

impl Pixels {
    /// `None` for a format that the firmware does not draw.
    pub(crate) fn pixel_format(&self) -> Option<PixelFormat> {
        PixelFormat::from_code(self.format)
    }
}

impl From<Picture> for Frame {
    fn from(picture: Picture) -> Self {
        Self {
            picture,
            unknown: 0,
        }
    }
}
