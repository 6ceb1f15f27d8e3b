//! What a file must look like to be firmware for the LT7689.
//!
//! `MCU_Code.bin` has no header and no checksum. All that can be judged is its size and the Arm
//! vector table at its start: the stack pointer, the reset handler, and the other handlers.

use core::ops::RangeInclusive;

use super::APPLICATION;

/// Where firmware begins behind the larger of the two known bootloaders.
const LATE_APPLICATION: u32 = 0x0800_A000;
/// The chip's flash routines refuse what lies from here on.
const APPLICATION_END: u32 = 0x0807_F000;
/// The vendor's updater refuses a longer file.
const LONGEST: u32 = 0x7_5800;
const FLASH: RangeInclusive<u32> = 0x0800_0000..=0x0807_FFFF;
/// A stack grows down, so it may start just past the end of the RAM.
const STACK_TOPS: RangeInclusive<u32> = 0x1FFF_8004..=0x2003_8000;
/// The entries of the vector table that are the same on every Cortex-M4.
const CORE_VECTORS: usize = 16;

/// The bytes of an `MCU_Code.bin` that passed every check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct McuCode<'a> {
    bytes: &'a [u8],
    origin: u32,
}

/// Why a file is not firmware for the LT7689.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BadCode {
    /// It cannot even hold a vector table.
    #[error("it is empty, or too short to hold a vector table")]
    TooShort,
    /// It is in the named format, which holds a program but is not its plain bytes.
    #[error("it is {0}, and the bootloader takes a plain binary")]
    Container(&'static str),
    /// Its first word is this, and not a stack pointer in the LT7689's RAM.
    #[error("its stack pointer, {0:08X}h, is not in the LT7689's RAM")]
    Stack(u32),
    /// Its second word is this, and not the address of Thumb code in the LT7689's flash.
    #[error("its reset vector, {0:08X}h, does not point to code in the LT7689's flash")]
    ResetVector(u32),
    /// Its reset vector gives this load address, which no known bootloader has.
    #[error("it is linked at {0:08X}h, and not at 08008000h or 0800A000h")]
    LoadAddress(u32),
    /// A handler has this address, which the file does not cover once it is loaded.
    #[error("a vector points to {0:08X}h, outside the file: it is cut short, or linked elsewhere")]
    Outside(u32),
    /// It does not fit the MCU's flash.
    #[error("it has {length} bytes, and the LT7689 has room for {room}")]
    TooLarge {
        /// The size of the file.
        length: usize,
        /// The most that fits at its load address.
        room: usize,
    },
}

impl<'a> McuCode<'a> {
    /// Checks the vectors, the load address and the size.
    pub fn new(bytes: &'a [u8]) -> Result<Self, BadCode> {
        match bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes) {
            [0x7F, b'E', b'L', b'F', ..] => return Err(BadCode::Container("an ELF file")),
            [b':', b'0'..=b'9', ..] => return Err(BadCode::Container("an Intel HEX file")),
            [b'P', b'K', 3, 4, ..] => return Err(BadCode::Container("a ZIP archive")),
            _ => {}
        }
        let table: &[_; CORE_VECTORS] =
            bytes.as_chunks().0.first_chunk().ok_or(BadCode::TooShort)?;
        let [stack, reset, handlers @ ..] = table.map(u32::from_le_bytes);
        if !STACK_TOPS.contains(&stack) || !stack.is_multiple_of(4) {
            return Err(BadCode::Stack(stack));
        }
        let is_code = |vector: &u32| FLASH.contains(vector) && vector & 1 == 1;
        if !is_code(&reset) {
            return Err(BadCode::ResetVector(reset));
        }
        // The vendor's rule: the reset handler lies in the first 4 KiB.
        let origin = reset & !0xFFF;
        if !matches!(origin, APPLICATION | LATE_APPLICATION) {
            return Err(BadCode::LoadAddress(origin));
        }
        let (length, room) = (bytes.len(), LONGEST.min(APPLICATION_END - origin) as usize);
        if length > room {
            return Err(BadCode::TooLarge { length, room });
        }
        // Reserved entries may hold anything, so only what looks like code is judged.
        let loaded = origin..origin + length as u32;
        let mut vectors = [reset].into_iter().chain(handlers).filter(is_code);
        match vectors.find(|vector| !loaded.contains(vector)) {
            Some(vector) => Err(BadCode::Outside(vector)),
            None => Ok(Self { bytes, origin }),
        }
    }

    /// The whole file.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The address at which it is linked: 08008000h or 0800A000h.
    pub fn origin(&self) -> u32 {
        self.origin
    }

    /// The same address, as requests give it.
    pub fn offset(&self) -> u32 {
        self.origin - APPLICATION
    }

    /// Whether loading it would erase the end of the larger of the two known bootloaders.
    pub fn overlaps_large_bootloader(&self) -> bool {
        self.origin < LATE_APPLICATION
    }
}
