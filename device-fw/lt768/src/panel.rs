//! A panel and its timing.

use crate::{Limit, Size};

/// The gaps between lines, in pixels, or between frames, in lines.
///
/// The chip makes the horizontal front porch and sync in steps of 8 pixels, rounded down.
/// Anything shorter than it can make becomes the shortest that it can.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Blanking {
    /// From the end of the sync pulse to the picture.
    pub back_porch: u16,
    /// From the picture to the sync pulse.
    pub front_porch: u16,
    /// The sync pulse.
    pub sync: u16,
}

impl Blanking {
    const fn new(back_porch: u16, front_porch: u16, sync: u16) -> Self {
        Self {
            back_porch,
            front_porch,
            sync,
        }
    }

    fn total(self) -> u32 {
        u32::from(self.back_porch) + u32::from(self.front_porch) + u32::from(self.sync)
    }
}

/// The sense of the panel's control lines. The default suits most panels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Polarity {
    /// HSYNC is active high.
    pub hsync_high: bool,
    /// VSYNC is active high.
    pub vsync_high: bool,
    /// Data enable is active low.
    pub enable_low: bool,
    /// The panel takes data on the clock's rising edge.
    pub rising_edge: bool,
}

/// How many lines carry the pixels to the panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DataLines {
    /// 24 lines: eight for each channel.
    Rgb888 = 0,
    /// 18 lines: six for each channel.
    Rgb666 = 1,
    /// 16 lines: five for red, six for green and five for blue.
    Rgb565 = 2,
}

/// The order of the channels on those lines, from the highest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ColorOrder {
    /// Red, green, blue.
    Rgb,
    /// Red, blue, green.
    Rbg,
    /// Green, red, blue.
    Grb,
    /// Green, blue, red.
    Gbr,
    /// Blue, red, green.
    Brg,
    /// Blue, green, red.
    Bgr,
}

/// A panel and its timing. Start from [`Panel::new`] and change what its datasheet says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Panel {
    /// The visible pixels.
    pub size: Size,
    /// The gaps between lines.
    pub horizontal: Blanking,
    /// The gaps between frames.
    pub vertical: Blanking,
    /// `None` asks for 60 frames a second, or as near as the chip comes.
    pub pixel_clock_khz: Option<u32>,
    /// The sense of the control lines.
    pub polarity: Polarity,
    /// The width of the data bus.
    pub data_lines: DataLines,
    /// The order of the channels.
    pub color_order: ColorOrder,
    /// The panel takes its timing from data enable alone, so HSYNC and VSYNC stay at rest.
    pub de_only: bool,
}

impl Panel {
    /// A panel on 16 lines, with the timing that is usual for its size.
    pub const fn new(size: Size) -> Self {
        let (horizontal, vertical) = match size.width {
            0..=320 => (Blanking::new(60, 40, 2), Blanking::new(16, 4, 2)),
            321..=480 => (Blanking::new(43, 8, 4), Blanking::new(12, 8, 4)),
            _ => (Blanking::new(140, 160, 20), Blanking::new(20, 12, 3)),
        };
        let polarity = Polarity {
            hsync_high: false,
            vsync_high: false,
            enable_low: false,
            rising_edge: false,
        };
        Self {
            size,
            horizontal,
            vertical,
            pixel_clock_khz: None,
            polarity,
            data_lines: DataLines::Rgb565,
            color_order: ColorOrder::Rgb,
            de_only: false,
        }
    }

    pub(crate) fn khz_at_60_hz(&self) -> u32 {
        let columns = u32::from(self.size.width) + self.horizontal.total();
        let rows = u32::from(self.size.height) + self.vertical.total();
        columns.saturating_mul(rows).saturating_mul(3) / 50
    }

    /// Registers 12h to 1Fh, with the display off.
    pub(crate) fn registers(&self) -> Result<[u8; 14], Limit> {
        let (h, v, p) = (self.horizontal, self.vertical, self.polarity);
        if h.back_porch.max(h.front_porch).max(h.sync) > 263
            || v.back_porch > 1024
            || v.front_porch > 256
            || v.sync > 64
        {
            return Err(Limit::Blanking);
        }
        let eights = |pixels: u16| (pixels / 8).saturating_sub(1) as u8;
        let lines = |lines: u16| lines.saturating_sub(1).to_le_bytes();
        let ([height_low, height_high], [back_low, back_high]) =
            (lines(self.size.height), lines(v.back_porch));
        Ok([
            u8::from(!p.rising_edge) << 7 | self.color_order as u8,
            // The low bits make each sync line rest at its inactive level.
            if p.hsync_high { 0x80 } else { 0x02 }
                | if p.vsync_high { 0x40 } else { 0x01 }
                | u8::from(p.enable_low) << 5,
            eights(self.size.width),
            self.size.width as u8 % 8,
            eights(h.back_porch),
            h.back_porch.max(8) as u8 % 8,
            eights(h.front_porch),
            eights(h.sync),
            height_low,
            height_high,
            back_low,
            back_high,
            lines(v.front_porch)[0],
            lines(v.sync)[0],
        ])
    }
}
