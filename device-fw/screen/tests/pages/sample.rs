//! The image of the recordings, and replacing its pages. The fuzz target shares this file.

use std::{path::Path, sync::LazyLock};

use uarttft_image::second::{
    Directory, Display, Page, Record, Settings, Touch, display::DisplayRecord, seal, touch,
};

pub(crate) static IMAGE: LazyLock<Vec<u8>> = LazyLock::new(|| read("UartTFT-II_Flash.bin"));

pub(crate) fn read(name: &str) -> Vec<u8> {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let root = here.ancestors().nth(2).unwrap();
    let file = root.join(format!("conformance/recordings/stock2/{name}.xz"));
    uarttft_conformance::read_image(&file).unwrap()
}

pub(crate) fn bytes_of(write: impl FnOnce(&mut dyn FnMut(&[u8]))) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut |piece| bytes.extend_from_slice(piece));
    bytes
}

pub(crate) fn display_record(widget: Display, parameters: u16, flag: bool) -> Vec<u8> {
    let payload = &bytes_of(|out| widget.write(out));
    let record = DisplayRecord {
        code: widget.code(),
        parameters,
        flag,
        payload,
    };
    bytes_of(|out| record.write(out).unwrap())
}

/// It reports.
pub(crate) fn touch_record(widget: Touch) -> Vec<u8> {
    let record = touch::TouchRecord {
        kind: widget.code() | touch::TOUCH | touch::REPORTS,
        payload: &bytes_of(|out| widget.write(out)),
    };
    bytes_of(|out| record.write(out).unwrap())
}

/// Where the entry of a page is.
fn entry(image: &[u8], page: u16) -> usize {
    let directory = Directory::read(&mut { image }).unwrap();
    directory.pages.address as usize + usize::from(page) * Page::SIZE
}

/// The display list and the touch list of a page.
pub(crate) fn lists(image: &[u8], page: u16) -> [&[u8]; 2] {
    let page = Page::read(&mut &image[entry(image, page)..]).unwrap();
    [page.display_list(), page.touch_list()]
        .map(|list| &image[list.address as usize..][..list.size as usize])
}

pub(crate) fn set_lists(image: &mut Vec<u8>, page: u16, display: &[u8], touch: &[u8]) {
    let lists = Page {
        display: image.len() as u32,
        display_size: display.len() as u16,
        touch: (image.len() + display.len()) as u32,
        touch_size: touch.len() as u16,
    };
    let place = entry(image, page);
    image[place..][..Page::SIZE].copy_from_slice(&bytes_of(|out| lists.write(out)));
    image.extend([display, touch].concat());
}

pub(crate) fn change_settings(image: &mut [u8], change: impl FnOnce(&mut Settings)) {
    let place = &mut image[Settings::ADDRESS as usize..][..Settings::SIZE];
    let mut settings = Settings::read(&mut &*place).unwrap();
    change(&mut settings);
    place.copy_from_slice(&bytes_of(|out| settings.write(out)));
    seal(image).unwrap();
}
