//! The block at the end of a second-generation image.

use uarttft_image::{
    Error,
    second::block::{
        Block, Encoding, Idle, Integer, Location, Mirror, Named, Number, Page, Popup, Text, Type,
        Variable,
    },
};

fn limit(address: u16, most: i64) -> Variable {
    let number = Number {
        integer: Integer::I16,
        decimals: 0,
        unit: "A".into(),
        range: 6..=most,
    };
    let mut limit = Variable::new("limit", address, Type::Number(number));
    limit.saved = true;
    limit
}

fn charger() -> Block {
    let text = Type::Text(Text {
        length: 20,
        words: 21,
        encoding: Encoding::Utf16,
        glyphs: Some("abcäö".chars().collect()),
    });
    let mut block = Block::default();
    block.variables = vec![
        limit(0x103, 32),
        Variable::new("state", 0x101, Type::Choice(vec!["idle".into()])),
        Variable::new("owner", 0x110, text.clone()),
        Variable::new("guest", 0x130, text),
    ];
    block.variables[0].refresh = Some(9);
    block.variables[0].mirrors.push(Mirror {
        address: 0x200,
        from: [6, 32],
        to: [45, 315],
    });
    block.pages.push(Page {
        name: "home".into(),
        number: 0,
        copies: vec![4],
    });
    block.popups.push(Popup {
        name: "help".into(),
        open: 1,
        close: Some(2),
        copies: vec![2, 3],
    });
    block.languages = vec!["en".into(), "de".into()];
    block.sounds.push(Named::new("chime", 1));
    block.saved_registers.push(0x703F);
    block.idle = Some(Idle {
        seconds: 30,
        page: 1,
        variable: 0xFFFF,
    });
    block
}

fn image_with(block: &Block) -> Vec<u8> {
    let mut image = vec![0; 0x200];
    block.append_to(&mut image);
    image
}

#[test]
fn all_that_is_written_is_read() {
    let image = image_with(&charger());
    assert_eq!(Block::read(&mut &image[..]), Ok(Some(charger())));
}

#[test]
fn the_bytes_are_those_of_the_specification() {
    let mut block = Block::default();
    block.keys.push(Named::new("go", 7));
    let image = image_with(&block);
    assert_eq!(image[0x78..0x7C], [0x00, 0x02, 0, 0]);
    assert_eq!(image[0x7C..0x80], [image.len() as u8, 0, 0, 0]);
    assert_eq!(image[0x200..0x205], *b"UTFB\x01");
    let keys = b"\x15\0\0\0\x10\0\0\0\x0C\0\0\0\x08\0\0\0\x02go\0\x07";
    assert!(image.windows(keys.len()).any(|bytes| bytes == keys));
}

#[test]
fn the_firmware_finds_its_parts() {
    let image = image_with(&charger());
    let flash = &mut &image[..];
    let location = Location::find(flash).unwrap().unwrap();
    assert_eq!(location.idle(flash).unwrap().unwrap().seconds, 30);
    let saved = (0..).map_while(|index| location.saved(flash, index).unwrap());
    let addresses: Vec<_> = saved.map(|saved| saved.address).collect();
    assert_eq!(addresses, [0x103, 0x703F, 0x200]);
}

#[test]
fn a_saved_value_follows_a_move_but_not_a_new_range() {
    let tag = |variable| {
        let mut block = Block::default();
        block.variables.push(variable);
        block.saved()[0].tag
    };
    assert_eq!(tag(limit(0x103, 32)), tag(limit(0x200, 32)));
    assert_ne!(tag(limit(0x103, 32)), tag(limit(0x103, 16)));
}

#[test]
fn an_image_without_a_block_has_none_and_damage_is_noticed() {
    for filler in [0x00, 0x01, 0xFF] {
        assert_eq!(Block::read(&mut &[filler; 0x200][..]), Ok(None));
    }
    let image = image_with(&charger());
    for at in 0x205..image.len() {
        let mut damaged = image.clone();
        damaged[at] ^= 0x40;
        assert_eq!(Block::read(&mut &damaged[..]), Err(Error::Checksum));
    }
    let mut later = image;
    later[0x204] = 2;
    assert_eq!(Block::read(&mut &later[..]), Err(Error::TooNew));
}
