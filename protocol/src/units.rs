//! Values that commands carry.

/// A position on the panel, in pixels from its top left corner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Point {
    /// Pixels to the right.
    pub x: u16,
    /// Pixels down.
    pub y: u16,
}

/// An angle: 0 at twelve o'clock, increasing clockwise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Degrees(pub u16);

/// A reading of the screen's clock, which knows no time zone.
///
/// Nothing is checked on the way in from the wire: see [`is_valid`](Self::is_valid).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct DateTime {
    /// The full year, 2000 to 2099.
    pub year: u16,
    /// The month, from 1 to 12.
    pub month: u8,
    /// The day of the month, from 1 to 31.
    pub day: u8,
    /// The hour, from 0 to 23.
    pub hour: u8,
    /// The minute, from 0 to 59.
    pub minute: u8,
    /// The second, from 0 to 59.
    pub second: u8,
}

impl DateTime {
    /// Reads the order that both protocols use: years since 2000, month, day, hour, minute, second.
    pub const fn from_bytes([year, month, day, hour, minute, second]: [u8; 6]) -> Self {
        Self {
            year: 2000 + year as u16,
            month,
            day,
            hour,
            minute,
            second,
        }
    }

    /// The inverse of [`from_bytes`](Self::from_bytes).
    pub const fn to_bytes(self) -> [u8; 6] {
        [
            self.year.wrapping_sub(2000) as u8,
            self.month,
            self.day,
            self.hour,
            self.minute,
            self.second,
        ]
    }

    /// Whether this moment exists, and lies in the years that a screen counts.
    pub const fn is_valid(self) -> bool {
        let days = match self.month {
            2 if self.year.is_multiple_of(4) => 29,
            2 => 28,
            4 | 6 | 9 | 11 => 30,
            1..=12 => 31,
            _ => 0,
        };
        matches!(self.year, 2000..=2099)
            && (self.day >= 1 && self.day <= days)
            && (self.hour < 24 && self.minute < 60 && self.second < 60)
    }

    /// The day of the week, 0 for Sunday.
    pub const fn weekday(self) -> u8 {
        // Sakamoto's method.
        const OFFSETS: [u8; 12] = [0, 3, 2, 5, 0, 3, 5, 1, 4, 6, 2, 4];
        let year = (self.year as u32).saturating_sub((self.month < 3) as u32);
        let offset = OFFSETS[(self.month as usize + 11) % 12] as u32;
        ((year + year / 4 - year / 100 + year / 400 + offset + self.day as u32) % 7) as u8
    }
}

impl core::fmt::Display for DateTime {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        let Self {
            year,
            month,
            day,
            hour,
            minute,
            second,
        } = self;
        write!(
            f,
            "{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}"
        )
    }
}
