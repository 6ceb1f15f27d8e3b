//! How large each kind of widget wants to be, how it looks, and which of the vendor's records work it.
//!
//! Sizes are written for a panel of 800 x 480, and [`Styled::px`] scales them.

mod bars;
mod buttons;
mod chart;
mod choices;
mod clocks;
mod dials;
mod entry;
mod keypad;
mod number;
mod pictures;
mod styled;
mod switches;
mod text;
mod words;

pub(super) use keypad::area_in_popup as keypad_area;
pub(super) use styled::{Fit, Styled, floating_card};

use super::draw::{Canvas, Pen};
use super::model::{ClockForm, Kind, Text};
use super::sheet::Sheet;
use crate::diagnostic::Checked;
use crate::outline::geometry::{Align, Rect};

/// Where a widget's caption goes.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Above,
    Left,
    Right,
}

impl Styled<'_> {
    /// The size that it needs with its caption, if words may take `width`.
    pub(super) fn measure(self, width: i32) -> Rect {
        let (body, gap) = (self.body(width), self.px(12));
        let value = bars::value_size(self);
        match self.caption() {
            None => Rect::sized(
                body.width.max(value.width),
                body.height + self.heading_height(),
            ),
            Some((caption, Side::Above)) => {
                let heading = self.block(caption, self.heading_pen(), i32::MAX).width + value.width;
                Rect::sized(body.width.max(heading), body.height + self.heading_height())
            }
            Some((caption, _)) => {
                let words = self.block(caption, self.caption_pen(), width - body.width - gap);
                Rect::sized(
                    words.width + gap + body.width,
                    words.height.max(body.height),
                )
            }
        }
    }

    /// The size of the widget itself.
    fn body(self, width: i32) -> Rect {
        match &self.widget.kind {
            Kind::Group(_) | Kind::Space => Rect::default(),
            Kind::Label { text, icon } => text::label_size(self, text, icon.as_ref(), width),
            Kind::Message { choices, .. } => text::message_size(self, choices, width),
            Kind::Text { var, .. } => text::live_size(self, *var),
            Kind::Number(var) => self.padded(number::Readout::new(self, *var).size()),
            Kind::Picture(art) => pictures::size(self, std::slice::from_ref(art)),
            Kind::Icon { pictures, .. } => pictures::size(self, pictures),
            Kind::Lamp { .. } => self.square(self.widget.look.size.unwrap_or(self.px(28))),
            Kind::Animation { film, .. } => pictures::film_size(self, film.as_deref()),
            Kind::Qr(_) => self.square(self.px(116).max(80)),
            Kind::Bar {
                vertical, slider, ..
            } => bars::size(self, *vertical, *slider),
            Kind::Ring { .. } | Kind::Gauge { .. } => self.square(self.px(140)),
            Kind::Clock {
                form: ClockForm::Analogue,
                ..
            } => self.square(self.px(140)),
            Kind::Clock { form, weekdays } => clocks::digital_size(self, *form, weekdays),
            Kind::Countdown { var, .. } => clocks::countdown_size(self, *var),
            Kind::Chart(_) => Rect::sized(self.px(240), self.px(140)),
            Kind::Button { text, icon, .. } | Kind::Pin { text, icon, .. } => {
                buttons::size(self, text, icon.as_ref())
            }
            Kind::Tabs(tabs) => Rect::sized(
                self.px(48) * tabs.len() as i32,
                self.control_height() * 9 / 8,
            ),
            Kind::Stepper { var, .. } => buttons::stepper_size(self, *var),
            Kind::Toggle(_) => switches::size(self, 56, 32),
            Kind::Checkbox(_) => switches::size(self, 28, 28),
            Kind::Radio { choices, vertical } => choices::radio_size(self, choices, *vertical),
            Kind::Roller(choices) => choices::roller_size(self, choices),
            Kind::Dropdown(choices) => choices::dropdown_size(self, choices),
            Kind::Entry(var) => entry::size(self, *var),
        }
    }

    /// Draws it in `whole`, with its caption.
    pub(super) fn draw(self, whole: Rect, sheet: &mut Sheet) -> Checked<()> {
        if let Kind::Group(group) = &self.widget.kind {
            let usual = group.card.then_some(self.theme().card);
            if let Some(fill) = self.widget.look.fill.or(usual) {
                let radius = self
                    .widget
                    .look
                    .radius
                    .unwrap_or(self.theme().radius * 3 / 2);
                sheet.backdrop(self.face(whole, radius, fill)?);
            }
            return self
                .draw_caption(whole.inset(group.padding, group.padding), sheet)
                .map(drop);
        }
        let (it, area) = self.draw_caption(whole, sheet)?;
        match &self.widget.kind {
            Kind::Group(_) | Kind::Space => Ok(()),
            Kind::Label { text, icon } => text::label(it, area, text, icon.as_ref(), sheet),
            Kind::Message { choices, colours } => text::message(it, area, choices, colours, sheet),
            Kind::Text { var, scroll } => {
                text::live(it, it.fill(area, sheet)?, *var, *scroll, sheet)
            }
            Kind::Number(var) => number::draw(it, area, *var, sheet),
            Kind::Picture(art) => pictures::picture(it, area, art, sheet),
            Kind::Icon {
                var,
                pictures,
                colours,
            } => pictures::icon(it, area, *var, (pictures, colours), sheet),
            Kind::Lamp { var, colours } => pictures::lamp(it, area, *var, colours, sheet),
            Kind::Animation { film, run } => {
                pictures::animation(it, area, film.as_deref(), *run, sheet)
            }
            Kind::Qr(var) => pictures::qr(it, area, *var, sheet),
            Kind::Bar {
                var,
                vertical,
                slider: false,
                ..
            } => bars::bar(it, area, *var, *vertical, sheet),
            Kind::Bar { var, vertical, .. } => bars::slider(it, area, *var, *vertical, sheet),
            Kind::Ring { var, value, slider } => {
                dials::ring(it, area, *var, (*value, *slider), sheet)
            }
            Kind::Gauge { var, value } => dials::gauge(it, area, *var, *value, sheet),
            Kind::Chart(chart) => chart::draw(it, area, chart, sheet),
            Kind::Clock {
                form: ClockForm::Analogue,
                ..
            } => clocks::analogue(it, area, sheet),
            Kind::Clock { form, weekdays } => clocks::digital(it, area, *form, weekdays, sheet),
            Kind::Countdown { var, run, action } => {
                clocks::countdown(it, area, (*var, *run), action, sheet)
            }
            Kind::Button { text, icon, action } => {
                let effect = sheet.effect(action);
                buttons::button(it, area, (text, icon.as_ref()), effect, sheet)
            }
            Kind::Pin { var, text, icon } => {
                let effect = keypad::for_pin(it, *var, sheet)?.into();
                buttons::button(it, area, (text, icon.as_ref()), effect, sheet)
            }
            Kind::Tabs(tabs) => buttons::tabs(it, area, tabs, sheet),
            Kind::Stepper { var, step, wrap } => {
                buttons::stepper(it, area, *var, (*step, *wrap), sheet)
            }
            Kind::Toggle(var) => switches::toggle(it, (area, whole), *var, sheet),
            Kind::Checkbox(var) => switches::checkbox(it, (area, whole), *var, sheet),
            Kind::Radio { choices, vertical } => {
                choices::radio(it, area, choices, *vertical, sheet)
            }
            Kind::Roller(choices) => choices::roller(it, area, choices, sheet),
            Kind::Dropdown(choices) => choices::dropdown(it, area, choices, sheet),
            Kind::Entry(var) => entry::draw(it, area, *var, sheet),
        }
    }

    fn caption(&self) -> Option<(&Text, Side)> {
        let is_broad = match self.widget.kind {
            Kind::Clock { form, .. } => form == ClockForm::Analogue,
            Kind::Group(_) | Kind::Bar { .. } => {
                return Some((self.widget.caption.as_ref()?, Side::Above));
            }
            Kind::Label { .. }
            | Kind::Text { .. }
            | Kind::Radio { .. }
            | Kind::Roller(_)
            | Kind::Tabs(_) => true,
            _ => self.widget.kind.is_greedy(),
        };
        let side = match self.widget.kind {
            _ if self.widget.look.stacked.unwrap_or(is_broad) => Side::Above,
            Kind::Checkbox(_) => Side::Right,
            _ => Side::Left,
        };
        Some((self.widget.caption.as_ref()?, side))
    }

    fn caption_pen(self) -> Pen {
        Pen {
            family: 0,
            size: self.theme().text_size,
            bold: false,
        }
    }

    fn heading_pen(self) -> Pen {
        self.caption_pen().sized(self.theme().text_percent(85))
    }

    /// The rows above it that its caption takes, and a bar's value.
    pub(super) fn heading_height(self) -> i32 {
        let caption = self.caption().filter(|(_, side)| *side == Side::Above);
        let line = caption
            .map_or(0, |_| self.heading_pen().line_height())
            .max(bars::value_size(self).height);
        if line == 0 {
            0
        } else {
            line + self.heading_gap()
        }
    }

    fn heading_gap(self) -> i32 {
        self.px(if matches!(self.widget.kind, Kind::Group(_)) {
            10
        } else {
            4
        })
    }

    /// Draws what goes with the widget. Gives the widget as it then aligns, and the room that is left.
    fn draw_caption(mut self, whole: Rect, sheet: &mut Sheet) -> Checked<(Self, Rect)> {
        let gap = self.px(12);
        let Some((caption, side @ (Side::Left | Side::Right))) = self.caption() else {
            return Ok((self, self.draw_heading(whole, sheet)?));
        };
        let (pen, body) = (self.caption_pen(), self.body(whole.width * 2 / 3));
        let spare = whole.width - gap - self.block(caption, pen, 0).width * 4 / 5;
        let width = body.width.min(spare.max(body.width * 3 / 5));
        let (words, area) = match side {
            Side::Left => whole.split_right(width, gap),
            _ => {
                let (area, words) = whole.split_left(width, gap);
                (words, area)
            }
        };
        sheet.paint(self.write(caption, words, pen, self.theme().text, Align::Left)?);
        self.usual_align = Some(if side == Side::Left {
            Align::Right
        } else {
            Align::Left
        });
        Ok((self, area))
    }

    fn draw_heading(self, whole: Rect, sheet: &mut Sheet) -> Checked<Rect> {
        let height = self.heading_height();
        if height == 0 {
            return Ok(whole);
        }
        // On a crowded page the heading gives way too.
        let natural = self.measure(whole.width).height;
        let height = height
            .min(height * whole.height / natural.max(1))
            .max(height - self.heading_gap());
        let line = (self.heading_height() - self.heading_gap()).min(height);
        let (heading, area) = whole.split_top(line, height - line);
        let heading = bars::draw_value(self, heading, self.widget.caption.is_some(), sheet)?;
        if let Some(caption) = &self.widget.caption {
            let is_round =
                self.widget.kind.is_greedy() && !matches!(self.widget.kind, Kind::Chart(_));
            let align = self.align(if is_round { Align::Centre } else { Align::Left });
            sheet.paint(self.write(
                caption,
                heading,
                self.heading_pen(),
                self.theme().muted,
                align,
            )?);
        }
        Ok(area)
    }

    /// Paints the `fill` of a widget that shows words, if it has one. Gives the room for the words.
    fn fill(self, area: Rect, sheet: &mut Sheet) -> Checked<Rect> {
        let Some(fill) = self.widget.look.fill else {
            return Ok(area);
        };
        sheet.paint(Canvas::with(area, |canvas| {
            canvas.rounded(area, self.radius(), fill)
        }));
        Ok(area.inset(self.px(12), 0))
    }

    /// The size of words with their [`fill`](Self::fill).
    fn padded(self, words: Rect) -> Rect {
        match self.widget.look.fill {
            Some(_) => Rect::sized(words.width + 2 * self.px(12), words.height + self.px(12)),
            None => words,
        }
    }
}
