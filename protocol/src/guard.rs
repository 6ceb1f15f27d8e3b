//! The checks that keep a host from harming a screen, each of which can be switched off.

/// Something that a host refuses to do, unless it is [allowed](crate::Config::allows).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Guard {
    /// Sending a command whose parameters hold the end mark, which a stock screen would cut there.
    EndMark,
    /// Sending `FF "LEVETOP"`, which erases a stock screen's flash.
    EraseCommand,
    /// Appending to no curve at all, which hangs a stock screen.
    EmptyCurve,
    /// Reading more variables at once than a stock screen's reply can hold.
    LongRead,
    /// Sending a QR code's text that overruns a stock screen's buffer.
    LongQr,
    /// Loading a file that is not an image, or an image that is cut short or damaged.
    BadImage,
    /// Loading an image that was made for a panel of another size.
    OtherPanel,
    /// Loading an image that the screen's firmware cannot run.
    OtherFirmware,
    /// Installing firmware at an address that is not known to suit the screen's bootloader.
    LoadAddress,
}

impl Guard {
    /// Every guard.
    pub const ALL: &[Self] = &[
        Self::EndMark,
        Self::EraseCommand,
        Self::EmptyCurve,
        Self::LongRead,
        Self::LongQr,
        Self::BadImage,
        Self::OtherPanel,
        Self::OtherFirmware,
        Self::LoadAddress,
    ];

    /// The word for it after `--allow` on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::EndMark => "end-mark",
            Self::EraseCommand => "erase-command",
            Self::EmptyCurve => "empty-curve",
            Self::LongRead => "long-read",
            Self::LongQr => "long-qr",
            Self::BadImage => "bad-image",
            Self::OtherPanel => "other-panel",
            Self::OtherFirmware => "other-firmware",
            Self::LoadAddress => "load-address",
        }
    }
}

/// A set of guards.
///
/// ```
/// use uarttft_protocol::{Config, Guard, Guards};
///
/// let mut config = Config::DEFAULT;
/// config.allow = Guards::NONE.with(Guard::OtherPanel);
/// assert!(config.allows(Guard::OtherPanel) && !config.allows(Guard::EraseCommand));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Guards(u16);

impl Guards {
    /// The empty set.
    pub const NONE: Self = Self(0);

    /// This set and one guard more.
    #[must_use]
    pub const fn with(self, guard: Guard) -> Self {
        Self(self.0 | 1 << guard as u16)
    }

    /// Whether `guard` is in the set.
    pub const fn contains(self, guard: Guard) -> bool {
        self.0 & 1 << guard as u16 != 0
    }
}

impl FromIterator<Guard> for Guards {
    fn from_iter<I: IntoIterator<Item = Guard>>(guards: I) -> Self {
        guards.into_iter().fold(Self::NONE, Self::with)
    }
}
