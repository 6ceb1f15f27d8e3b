//! The bootloader's codec, against the bytes that the vendor's updater sends.

use uarttft_protocol::{
    bootloader::{
        BadCode, ChipId, Handshake, McuCode, Packets, Purpose, REPLY_BYTES, Reply, Request,
    },
    checksum::FlashCrc,
    text::parse_hex,
};

const IMAGE: &str = "00 70 03 20 41 A1 00 08 00 01 02 03 04 05 06 07";

fn hex(text: &str) -> Vec<u8> {
    parse_hex(text).unwrap()
}

fn padded(mut bytes: Vec<u8>, length: usize) -> Vec<u8> {
    bytes.resize(length, 0);
    bytes
}

fn sent(request: Request<'_>, packets: Packets) -> Vec<u8> {
    let mut wire = Vec::new();
    request.write(packets, &mut |part| wire.extend(part));
    wire
}

fn counting(length: usize) -> Vec<u8> {
    (0..=255).cycle().take(length).collect()
}

fn reply(bytes: Vec<u8>) -> [u8; REPLY_BYTES] {
    padded(bytes, REPLY_BYTES).try_into().unwrap()
}

fn handshake(purpose: Purpose) -> Handshake {
    Handshake {
        purpose,
        number: 1,
        chip: ChipId::LT7689,
        baud: Some(921_600),
    }
}

#[test]
fn short_requests_are_the_updaters_bytes_padded_to_64() {
    let greet = |purpose| Request::Handshake(handshake(purpose));
    let (offset, length) = (0x2000, 16);
    let (mcu_crc, flash_crc) = (FlashCrc::of(&hex(IMAGE)), FlashCrc::of(&counting(5000)));
    for (request, expected) in [
        (
            greet(Purpose::Identify),
            "4B 30 4C 54 01 00 00 00 0C A2 6B 9C E8 17 00 00 08",
        ),
        (
            greet(Purpose::UpdateMcu),
            "4B 31 4C 54 01 00 00 00 CC 7D E5 5D E8 17 00 00 08",
        ),
        (
            greet(Purpose::UpdateFlash),
            "4B 32 4C 54 01 00 00 00 CD 1B 07 C4 E8 17 00 00 08",
        ),
        (
            Request::EraseMcu { offset, length },
            "4C 00 20 00 00 10 20 00 00 F0 D8 4F 9F",
        ),
        (
            Request::CheckMcu {
                offset,
                length,
                crc: mcu_crc,
            },
            "4E 00 00 00 10 00 00 00 7B 3F 26 04 00 20 00 00 DB B3 CD B1",
        ),
        (
            Request::Run,
            "4F 00 80 00 08 00 00 00 00 00 00 00 35 3A 17 77",
        ),
        (Request::IdentifyFlash { nand: true }, "6D 01 01"),
        (
            Request::CheckFlash {
                address: 0,
                length: 5000,
                crc: flash_crc,
            },
            "6E 00 00 00 00 88 13 00 00 49 98 DC 0A 20 53 B9 FA",
        ),
    ] {
        assert_eq!(
            sent(request, Packets::Whole),
            padded(hex(expected), 64),
            "{request:?}"
        );
    }
}

#[test]
fn data_requests_are_the_updaters_bytes_and_not_padded() {
    let data = &hex(IMAGE);
    assert_eq!(
        sent(
            Request::WriteMcu {
                offset: 0x2000,
                data
            },
            Packets::Whole
        ),
        hex(&format!("4A 30 00 20 00 00 10 00 {IMAGE} 6B C6 30 93"))
    );
    let expected = [
        (0, "6C 00 00 00 00 00 00 08", "51 01 1E C4"),
        (0x800, "6C 00 08 00 00 01 00 08", "D3 95 E6 AB"),
        (0x1000, "6C 00 10 00 00 00 88 03", "62 43 D1 08"),
    ];
    for (data, (address, head, crc)) in counting(5000).chunks(2048).zip(expected) {
        assert_eq!(
            sent(Request::WriteFlash { address, data }, Packets::Whole),
            [&hex(head), data, &hex(crc)].concat()
        );
    }
}

#[test]
fn a_split_block_is_a_first_some_middle_and_a_last_packet_of_512_bytes() {
    let data = &counting(2048);
    let packets = |layout: &[(&str, usize)]| -> Vec<u8> {
        let mut rest = &data[..];
        let packet = |&(head, count): &(&str, usize)| {
            padded([&hex(head), rest.split_off(..count).unwrap()].concat(), 512)
        };
        layout.iter().flat_map(packet).collect()
    };
    let middle = ("4A 31 FC 01", 508);
    assert_eq!(
        sent(
            Request::WriteMcu {
                offset: 0x2000,
                data
            },
            Packets::Split
        ),
        packets(&[
            ("4A 30 00 20 00 00 F8 01", 504),
            middle,
            middle,
            middle,
            ("4A 32 14 00", 20)
        ])
    );
    let middle = ("6B FD 01", 509);
    assert_eq!(
        sent(
            Request::WriteFlash {
                address: 0x800,
                data
            },
            Packets::Split
        ),
        packets(&[
            ("6A 00 08 00 00 01 F8 01", 504),
            middle,
            middle,
            middle,
            ("6C 11 00", 17)
        ])
    );
    assert_eq!(
        sent(
            Request::WriteFlash {
                address: 0,
                data: &data[..5]
            },
            Packets::Split
        ),
        packets(&[("6A 00 00 00 00 00 05 00", 5), ("6C 00 00", 0)])
    );
}

#[test]
fn one_greeting_names_any_chip() {
    for id in [0x1971_7689_u32, 0x1971_168B, 0xDEAD_BEEF] {
        let checked = [
            &hex("4B 30 4C 54 01 00 00 00")[..],
            &id.to_le_bytes(),
            b"POTL",
        ]
        .concat();
        let crc = FlashCrc::of(&checked).to_le_bytes();
        let rest = hex("00 00 00 00 12 03 24 20 81 00 BA EE 76 56");
        let bytes = reply([&[0x4B][..], &crc, &rest].concat());
        let greeting = handshake(Purpose::Identify).greeting(&bytes).unwrap();
        assert_eq!((greeting.chip, greeting.version), (ChipId(id), 0x2024_0312));
        assert_eq!((greeting.packets, greeting.pause_us), (Packets::Split, 50));
    }
}

#[test]
fn replies_are_read_by_their_first_byte() {
    for (bytes, expected) in [
        ("4C 00", Some(Reply::Done)),
        ("4A 01", Some(Reply::Failed(1))),
        ("7C 01", Some(Reply::Done)),
        ("7C 02", Some(Reply::Failed(2))),
        ("4E 7B 3F 26 04", Some(Reply::Crc(0x0426_3F7B))),
        ("7D 18 40 EF 00", Some(Reply::FlashId(0xEF_4018))),
        ("7E 30 00 10 00 00", Some(Reply::Progress(4096))),
        ("7E 31 49 98 DC 0A", Some(Reply::Crc(0x0ADC_9849))),
        ("7E 32", Some(Reply::Failed(0x32))),
        ("AA 00", None),
    ] {
        assert_eq!(Reply::parse(&reply(hex(bytes))), expected, "{bytes}");
    }
}

#[test]
fn a_file_is_judged_by_its_vectors_and_size() {
    let judge = |vectors: &[u32], length| {
        let file = padded(
            vectors.iter().flat_map(|word| word.to_le_bytes()).collect(),
            length,
        );
        McuCode::new(&file).map(|code| code.offset())
    };
    let stack = 0x2003_7000;
    assert_eq!(judge(&[stack, 0x0800_A155], 0x7_5000), Ok(0x2000));
    assert_eq!(judge(&[stack, 0x0800_8155], 0x7_5800), Ok(0));
    let too_large = |room| BadCode::TooLarge {
        length: room + 1,
        room,
    };
    for (vectors, length, flaw) in [
        (&[stack, 0x0800_A155][..], 8, BadCode::TooShort),
        (&[0x464C_457F], 4096, BadCode::Container("an ELF file")),
        (
            &[0x2005_0000, 0x0800_A155],
            4096,
            BadCode::Stack(0x2005_0000),
        ),
        (
            &[stack, 0x0800_A154],
            4096,
            BadCode::ResetVector(0x0800_A154),
        ),
        (
            &[stack, 0x0800_0155],
            4096,
            BadCode::LoadAddress(0x0800_0000),
        ),
        (
            &[stack, 0x0800_A155, 0x0800_9001],
            4096,
            BadCode::Outside(0x0800_9001),
        ),
        (
            &[stack, 0x0800_A155, 0x0800_C001],
            4096,
            BadCode::Outside(0x0800_C001),
        ),
        (&[stack, 0x0800_A155], 0x7_5001, too_large(0x7_5000)),
        (&[stack, 0x0800_8155], 0x7_5801, too_large(0x7_5800)),
    ] {
        assert_eq!(judge(vectors, length), Err(flaw));
    }
}
