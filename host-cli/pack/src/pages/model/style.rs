//! The theme, and what a style or a widget changes of it.

use std::collections::BTreeMap;

use crate::outline::geometry::{Align, Rect};
use crate::pages::draw::{Art, Colour, Pen};
use crate::syntax::words;

#[derive(Debug, Clone)]
pub(crate) struct Theme {
    pub(crate) background: Colour,
    pub(crate) card: Colour,
    /// Tracks, fields and buttons that do not stand out.
    pub(crate) control: Colour,
    pub(crate) text: Colour,
    pub(crate) muted: Colour,
    pub(crate) accent: Colour,
    pub(crate) good: Colour,
    pub(crate) warning: Colour,
    pub(crate) danger: Colour,
    /// Multiplies every built-in size. It is 1 on a panel of 800 x 480.
    pub(crate) scale: f32,
    pub(crate) text_size: i32,
    pub(crate) radius: i32,
}

impl Theme {
    pub(crate) fn dark(screen: Rect) -> Self {
        Self {
            background: Colour::hex(0x08_10_18),
            card: Colour::hex(0x18_24_31),
            control: Colour::hex(0x2C_3E_52),
            text: Colour::hex(0xF7_F9_FB),
            muted: Colour::hex(0x94_A6_BA),
            accent: Colour::hex(0x2F_81_F7),
            good: Colour::hex(0x2E_CC_80),
            warning: Colour::hex(0xF7_B2_31),
            danger: Colour::hex(0xEF_4D_52),
            scale: 1.0,
            text_size: 0,
            radius: 0,
        }
        // Small panels have larger pixels, but not by as much as they have fewer.
        .scaled((screen.short_side() as f32 / 480.0).powf(0.8))
    }

    pub(crate) fn light(screen: Rect) -> Self {
        Self {
            background: Colour::hex(0xEF_F3_F7),
            card: Colour::WHITE,
            control: Colour::hex(0xDE_E3_EF),
            text: Colour::hex(0x11_22_33),
            muted: Colour::hex(0x5A_69_7B),
            accent: Colour::hex(0x21_65_E7),
            good: Colour::hex(0x10_96_5A),
            warning: Colour::hex(0xD6_82_08),
            danger: Colour::hex(0xD6_30_39),
            ..Self::dark(screen)
        }
    }

    pub(crate) fn scaled(mut self, scale: f32) -> Self {
        self.scale = scale;
        (self.text_size, self.radius) = (self.px(20), self.px(10));
        self
    }

    /// A size that was chosen for 800 x 480, on this panel.
    pub(crate) fn px(&self, pixels: i32) -> i32 {
        ((pixels as f32 * self.scale).round() as i32).max(1)
    }

    /// The size of ordinary text, times `percent`.
    pub(crate) fn text_percent(&self, percent: i32) -> i32 {
        (self.text_size * percent + 50) / 100
    }

    /// The height of a button.
    pub(crate) fn control_height(&self) -> i32 {
        self.px(48).max(self.text_size * 3 / 2)
    }

    /// The colours by the names that a project uses.
    pub(crate) fn colours(&mut self) -> [(&'static str, &mut Colour); 9] {
        [
            ("background", &mut self.background),
            ("card", &mut self.card),
            ("control", &mut self.control),
            ("text", &mut self.text),
            ("muted", &mut self.muted),
            ("accent", &mut self.accent),
            ("good", &mut self.good),
            ("warning", &mut self.warning),
            ("danger", &mut self.danger),
        ]
    }

    /// A colour for text that can be read on `fill`.
    pub(crate) fn text_on(&self, fill: Colour) -> Colour {
        if fill.is_clear() || fill == self.control || fill == self.card {
            self.text
        } else if fill.is_light() {
            Colour::hex(0x08_10_18)
        } else {
            Colour::WHITE
        }
    }

    /// The outline of fields and pop-ups.
    pub(crate) fn edge(&self) -> Colour {
        self.control.towards(self.muted, 22)
    }

    /// The colour of a chart's `n`th line.
    pub(crate) fn series(&self, n: usize) -> Colour {
        let others = [0xA8_70_F0, 0x20_B8_C8, 0xE8_68_B0].map(Colour::hex);
        let own = [
            self.accent,
            self.warning,
            self.good,
            self.danger,
            self.muted,
        ];
        own.into_iter().chain(others).nth(n).unwrap_or(self.text)
    }
}

/// A part of a widget that the user's own picture can replace.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Part {
    Face,
    Pressed,
    Selected,
    Off,
    On,
    Track,
    Fill,
    Knob,
    Needle,
}

words! {
    Part {
        "face" => Self::Face, "pressed" => Self::Pressed, "selected" => Self::Selected,
        "off" => Self::Off, "on" => Self::On, "track" => Self::Track, "fill" => Self::Fill,
        "knob" => Self::Knob, "needle" => Self::Needle,
    }
    Align { "left" => Self::Left, "centre" => Self::Centre, "right" => Self::Right }
}

/// How one widget departs from the theme. What is `None` is left to its kind.
#[derive(Clone, Default)]
pub(crate) struct Look {
    pub(crate) colour: Option<Colour>,
    pub(crate) fill: Option<Colour>,
    pub(crate) accent: Option<Colour>,
    pub(crate) size: Option<i32>,
    pub(crate) bold: Option<bool>,
    pub(crate) radius: Option<i32>,
    pub(crate) align: Option<Align>,
    /// Whether the caption goes above the widget, and not beside it.
    pub(crate) stacked: Option<bool>,
    /// Its place among the typesetter's families. 0 is the theme's.
    pub(crate) family: usize,
    pub(crate) skin: BTreeMap<Part, Art>,
}

impl Look {
    /// Its pen, where the kind of widget would choose `size` and `bold`.
    pub(crate) fn pen(&self, size: i32, bold: bool) -> Pen {
        Pen {
            family: self.family,
            size: self.size.unwrap_or(size),
            bold: self.bold.unwrap_or(bold),
        }
    }
}
