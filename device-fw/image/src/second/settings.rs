//! The settings: the panel, the serial line and what the screen does at power-on.

use core::ops::RangeInclusive;

use super::Record;
use crate::{Parity, map::Blanking};

/// The speeds that [`Settings::baud`] chooses from.
pub const BAUD_RATES: [u32; 11] = [
    9600, 19_200, 38_400, 57_600, 115_200, 230_400, 256_000, 460_800, 921_600, 1_382_400, 3_000_000,
];

listed! {
    /// The bytes from [`Settings::ADDRESS`] to the [`Checksums`](super::Checksums). Those of unknown
    /// meaning are named after their address.
    struct Settings {
        /// No known effect.
        at_80: [u8; 7],
        /// 0 for 16 bits a pixel, 1 for 24.
        depth: u8,
        /// Quarter turns clockwise, 0 to 3.
        rotation: u8,
        /// [`DIM`](Self::DIM), [`BEEP`](Self::BEEP) and [`LOAD_VARIABLES`](Self::LOAD_VARIABLES).
        options: u8,
        /// [`NO_ACK`](Self::NO_ACK), [`NO_CRC`](Self::NO_CRC), [`PARITY`](Self::PARITY) and
        /// [`ODD_PARITY`](Self::ODD_PARITY).
        link: u8,
        /// The line's speed, as its place in [`BAUD_RATES`].
        baud: u8,
        /// The two bytes that start each frame.
        header: [u8; 2],
        /// No known effect.
        at_8e: [u8; 1],
        /// [`FALLING_EDGE`](Self::FALLING_EDGE), [`HSYNC_HIGH`](Self::HSYNC_HIGH),
        /// [`VSYNC_HIGH`](Self::VSYNC_HIGH), [`DE_HIGH`](Self::DE_HIGH) and [`BGR`](Self::BGR).
        signals: u8,
        /// The panel's width, whatever the rotation.
        width: u16,
        /// The panel's height, whatever the rotation.
        height: u16,
        /// Lines between the vertical sync pulse and the picture.
        vertical_back_porch: u16,
        /// Lines between the picture and the vertical sync pulse.
        vertical_front_porch: u16,
        /// Lines of the vertical sync pulse.
        vertical_sync: u16,
        /// Pixels between the horizontal sync pulse and the picture.
        horizontal_back_porch: u16,
        /// Pixels between the picture and the horizontal sync pulse.
        horizontal_front_porch: u16,
        /// Pixels of the horizontal sync pulse.
        horizontal_sync: u16,
        /// No known effect.
        at_a0: [u8; 4],
        /// The editor's version, such as `V2.000`.
        editor: [u8; 6],
        /// No known effect. The author's own version text is at B0h.
        at_aa: [u8; 14],
        /// The page that opens at power-on.
        first_page: u16,
        /// No known effect.
        at_ba: [u8; 1],
        /// The backlight's level, 0 to 63.
        backlight: u8,
        /// Its level when dimmed.
        dimmed_backlight: u8,
        /// Seconds without a touch before it dims.
        idle_seconds: u16,
        /// The volume, 0 to 16.
        volume: u8,
        /// The unit number, for a firmware that speaks Modbus.
        modbus_unit: u8,
        /// How many languages there are.
        languages: u8,
        /// No known effect.
        at_c2: [u8; 170],
    }
}

impl Settings {
    /// Where they are in the image.
    pub const ADDRESS: u32 = 0x80;
    /// The editor versions, in thousandths, whose images the vendor's 2024 firmware runs.
    pub const EDITORS: RangeInclusive<u16> = 1136..=5499;

    /// In `options`: dim the backlight when nobody touches the screen.
    pub const DIM: u8 = 1 << 0;
    /// In `options`: beep at each press.
    pub const BEEP: u8 = 1 << 1;
    /// In `options`: start with the initial variables, and not with zeros.
    pub const LOAD_VARIABLES: u8 = 1 << 2;

    /// In `link`: requests are not acknowledged.
    pub const NO_ACK: u8 = 1 << 1;
    /// In `link`: frames have no CRC.
    pub const NO_CRC: u8 = 1 << 2;
    /// In `link`: characters have a parity bit.
    pub const PARITY: u8 = 1 << 3;
    /// In `link`: that parity is odd.
    pub const ODD_PARITY: u8 = 1 << 4;

    /// In `signals`: the panel takes data on the pixel clock's falling edge.
    pub const FALLING_EDGE: u8 = 1 << 0;
    /// In `signals`: HSYNC is active high.
    pub const HSYNC_HIGH: u8 = 1 << 1;
    /// In `signals`: VSYNC is active high.
    pub const VSYNC_HIGH: u8 = 1 << 2;
    /// In `signals`: DE is active high.
    pub const DE_HIGH: u8 = 1 << 3;
    /// In `signals`: blue and red are swapped.
    pub const BGR: u8 = 1 << 4;

    /// The usual settings of an 800 x 480 module, at 115200 baud.
    pub const USUAL: Self = Self {
        options: Self::LOAD_VARIABLES,
        baud: 4,
        header: [0x5A, 0xA5],
        signals: Self::FALLING_EDGE | Self::HSYNC_HIGH | Self::VSYNC_HIGH | Self::DE_HIGH,
        width: 800,
        height: 480,
        vertical_back_porch: 20,
        vertical_front_porch: 12,
        vertical_sync: 3,
        horizontal_back_porch: 140,
        horizontal_front_porch: 160,
        horizontal_sync: 20,
        editor: *b"V2.000",
        backlight: 63,
        dimmed_backlight: 20,
        idle_seconds: 60,
        volume: 8,
        modbus_unit: 1,
        languages: 1,
        ..Self::ZERO
    };

    /// Whether pixels have 24 bits.
    pub const fn is_deep(&self) -> bool {
        self.depth == 1
    }

    /// The line's speed. `None` if the setting is out of range.
    pub fn baud_rate(&self) -> Option<u32> {
        BAUD_RATES.get(usize::from(self.baud)).copied()
    }

    /// The line's parity.
    pub const fn parity(&self) -> Parity {
        match (self.link & Self::PARITY, self.link & Self::ODD_PARITY) {
            (0, _) => Parity::None,
            (_, 0) => Parity::Even,
            _ => Parity::Odd,
        }
    }

    /// The panel's vertical timing.
    pub const fn vertical(&self) -> Blanking {
        Blanking {
            back_porch: self.vertical_back_porch,
            front_porch: self.vertical_front_porch,
            sync: self.vertical_sync,
        }
    }

    /// The panel's horizontal timing.
    pub const fn horizontal(&self) -> Blanking {
        Blanking {
            back_porch: self.horizontal_back_porch,
            front_porch: self.horizontal_front_porch,
            sync: self.horizontal_sync,
        }
    }

    /// The editor's version in thousandths. `None` unless it reads `Vd.ddd` or `Vd.dd`.
    pub fn editor_version(&self) -> Option<u16> {
        let [b'V', whole, b'.', tenths, hundredths, last] = self.editor else {
            return None;
        };
        let thousandths = if last == 0 { b'0' } else { last };
        [whole, tenths, hundredths, thousandths]
            .iter()
            .try_fold(0, |number, &digit| {
                digit
                    .is_ascii_digit()
                    .then(|| number * 10 + u16::from(digit - b'0'))
            })
    }
}
