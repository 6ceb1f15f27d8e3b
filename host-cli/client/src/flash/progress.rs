//! What a transfer tells its caller.

/// What a transfer is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Comparing checksums.
    Comparing,
    /// Sending what differs.
    Writing,
    /// Fetching the flash.
    Reading,
    /// Checking the result.
    Verifying,
}

/// How far a stage has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The stage that the transfer is in.
    pub stage: Stage,
    /// Bytes so far.
    pub done: usize,
    /// Bytes in all.
    pub total: usize,
}

/// What an upload did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Uploaded {
    /// How many bytes of the image lay in sectors that had to be written.
    pub written: usize,
    /// The screen was heard to start again.
    pub restarted: bool,
    /// The firmware is the vendor's, which starts the image only after being switched off and on.
    pub needs_power_cycle: bool,
    /// The baud rate that the image sets, if that is not the one in use.
    pub new_baud: Option<u32>,
    /// The rate to which the line was raised, if that held for the whole transfer.
    pub raised_baud: Option<u32>,
    /// The image switches the CRC or the acknowledgements off. Stock firmware then ignores the
    /// flash commands, so its next image has to go through the bootloader.
    pub ends_flash_commands: bool,
}
