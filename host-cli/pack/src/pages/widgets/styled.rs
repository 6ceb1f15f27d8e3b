//! A widget together with the theme, and the strokes that many kinds share.

use crate::diagnostic::Checked;
use crate::outline::geometry::{Align, Rect};
use crate::pages::draw::{Art, Canvas, Colour, Pen, Typesetter};
use crate::pages::kit::Kit;
use crate::pages::model::{Part, Theme, VarId, Variable, Widget};

#[derive(Clone, Copy)]
pub(in crate::pages) struct Styled<'p> {
    pub(in crate::pages) kit: &'p Kit<'p>,
    pub(in crate::pages) widget: &'p Widget,
    /// Where its caption pushes it.
    pub(super) usual_align: Option<Align>,
}

/// How a picture meets a box of another shape.
#[derive(Clone, Copy)]
pub(in crate::pages) enum Fit {
    Contain,
    Cover,
    Stretch,
}

/// The card of a pop-up or an open list.
pub(in crate::pages) fn floating_card(theme: &Theme, area: Rect, colour: Colour) -> Canvas {
    Canvas::with(area, |canvas| {
        canvas.rounded(area, theme.radius * 3 / 2, colour);
        canvas.border(area, theme.radius * 3 / 2, 1, theme.edge());
    })
}

impl<'p> Styled<'p> {
    pub(in crate::pages) fn new(kit: &'p Kit<'p>, widget: &'p Widget) -> Self {
        Self {
            kit,
            widget,
            usual_align: None,
        }
    }

    pub(super) fn theme(self) -> &'p Theme {
        &self.kit.project.theme
    }

    pub(super) fn typesetter(self) -> &'p Typesetter {
        &self.kit.project.typesetter
    }

    pub(super) fn variable(self, var: VarId) -> &'p Variable {
        &self.kit.project.variables[var]
    }

    pub(super) fn px(self, pixels: i32) -> i32 {
        self.theme().px(pixels)
    }

    pub(super) fn square(self, side: i32) -> Rect {
        Rect::sized(side, side)
    }

    pub(super) fn pen(self, bold: bool) -> Pen {
        self.widget.look.pen(self.theme().text_size, bold)
    }

    /// The colour of its words.
    pub(super) fn colour(self) -> Colour {
        let look = &self.widget.look;
        look.colour.unwrap_or(
            look.fill
                .map_or(self.theme().text, |fill| self.theme().text_on(fill)),
        )
    }

    pub(super) fn accent(self) -> Colour {
        self.widget.look.accent.unwrap_or(self.theme().accent)
    }

    /// The colour of its track or its body.
    pub(super) fn control(self) -> Colour {
        self.widget.look.fill.unwrap_or(self.theme().control)
    }

    pub(super) fn radius(self) -> i32 {
        self.widget.look.radius.unwrap_or(self.theme().radius)
    }

    pub(super) fn align(self, usual: Align) -> Align {
        self.widget.look.align.or(self.usual_align).unwrap_or(usual)
    }

    pub(super) fn control_height(self) -> i32 {
        self.theme()
            .control_height()
            .max(self.pen(false).size * 3 / 2)
    }

    /// Whether the project, and not the layout, chose its height.
    pub(super) fn is_sized(self) -> bool {
        self.widget.place.at.is_some() || self.widget.place.height.is_some()
    }

    /// The part of `area` that something of a `natural` size takes.
    pub(super) fn settle(self, area: Rect, natural: Rect, usual: Align) -> Rect {
        if self.is_sized() {
            return area;
        }
        let width = if self.widget.place.width.is_some() {
            area.width
        } else {
            natural.width.min(area.width)
        };
        area.place(width, natural.height.min(area.height), self.align(usual))
    }

    /// A built-in icon in `colour`, or the user's picture.
    pub(in crate::pages) fn art(
        self,
        art: &Art,
        area: Rect,
        fit: Fit,
        colour: Colour,
    ) -> Checked<Canvas> {
        let (name, width, height) = match art {
            Art::Icon(icon) => {
                return Ok(Canvas::with(area, |canvas| {
                    self.typesetter().draw_icon(canvas, *icon, area, colour)
                }));
            }
            Art::File {
                name,
                width,
                height,
            } => (name, *width, *height),
        };
        let place = match fit {
            Fit::Stretch => area,
            Fit::Contain => area.scaled(Rect::sized(width, height), f32::min),
            Fit::Cover => area.scaled(Rect::sized(width, height), f32::max),
        };
        let image = self.kit.pictures.scaled(name, place.width, place.height)?;
        Ok(Canvas::from_image((*image).clone(), place.x, place.y).crop(area))
    }

    /// The user's picture for a part of the widget, or else what `draw` draws.
    pub(super) fn part(
        self,
        part: Part,
        area: Rect,
        draw: impl FnOnce(&mut Canvas),
    ) -> Checked<Canvas> {
        match self.widget.look.skin.get(&part) {
            Some(art) => self.art(art, area, Fit::Stretch, self.accent()),
            None => Ok(Canvas::with(area, draw)),
        }
    }

    /// The size of the user's picture for a part.
    pub(super) fn part_size(self, part: Part) -> Option<Rect> {
        self.widget.look.skin.get(&part)?.size()
    }

    /// The plain body of a card, a button or a field.
    pub(super) fn face(self, area: Rect, radius: i32, colour: Colour) -> Checked<Canvas> {
        self.part(Part::Face, area, |canvas| {
            canvas.rounded(area, radius, colour)
        })
    }

    /// The knob of a slider.
    pub(super) fn knob(self, area: Rect) -> Checked<Canvas> {
        let radius = area.width as f32 / 2.0;
        self.part(Part::Knob, area, |canvas| {
            canvas.disc(area.middle(), radius - 0.5, self.accent());
            canvas.disc(area.middle(), radius * 0.7, Colour::WHITE);
        })
    }

    /// The body of an entry or a drop-down, with an icon at its end. Gives the room that is left.
    pub(super) fn field(self, area: Rect, icon: lucide_icons::Icon) -> Checked<(Canvas, Rect)> {
        let theme = self.theme();
        let (inside, mark) = area
            .inset(self.px(12), 0)
            .split_right(self.px(20), self.px(6));
        let canvas = self.part(Part::Face, area, |canvas| {
            canvas.rounded(
                area,
                self.radius(),
                self.widget.look.fill.unwrap_or(theme.control.faded(45)),
            );
            canvas.border(area, self.radius(), 1, theme.edge());
            self.typesetter()
                .draw_icon(canvas, icon.into(), mark, theme.muted);
        })?;
        Ok((canvas, inside))
    }

    /// The size of a [`field`](Self::field) round something `width` wide.
    pub(super) fn field_size(self, width: i32) -> Rect {
        Rect::sized(
            (width + 2 * self.px(12) + self.px(20) + self.px(6)).max(self.px(140)),
            self.control_height(),
        )
    }
}
