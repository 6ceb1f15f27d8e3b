//! Clocks and countdowns.

use uarttft_image::second::NONE;
use uarttft_image::second::display::{AnalogueClock, DigitalClock, Timer};

use super::number::Figures;
use super::{Styled, dials};
use crate::diagnostic::{Checked, problem};
use crate::outline::geometry::{Align, Rect};
use crate::pages::draw::polar;
use crate::pages::model::{Action, ClockForm, Kind, Part, Text, VarId};
use crate::pages::sheet::{Live, Role, Sheet};

/// What a row of a clock set shows: a pattern of digits and marks, or one of these weekdays.
#[derive(Clone, Copy)]
enum Shows<'a> {
    Pattern(&'static str),
    Weekday(&'a [Text]),
}

impl<'a> Shows<'a> {
    /// With the `form` of the vendor's record.
    fn of_clock(form: ClockForm, weekdays: &'a [Text]) -> (Self, u8) {
        match form {
            ClockForm::Date => (Self::Pattern("0000-00-00"), 1),
            ClockForm::Seconds => (Self::Pattern("00:00:00"), 4),
            ClockForm::Time | ClockForm::Analogue => (Self::Pattern("00:00"), 5),
            ClockForm::Weekday => (Self::Weekday(weekdays), 7),
        }
    }

    fn of_countdown(it: Styled, var: VarId) -> (Self, u8) {
        match it.variable(var).number().range.end() {
            ..3600 => (Self::Pattern("00:00"), 3),
            _ => (Self::Pattern("00:00:00"), 1),
        }
    }

    fn size(self, figures: Figures) -> Rect {
        let width = |character: char| {
            if character == '0' {
                figures.digit()
            } else {
                figures.width(&character.to_string())
            }
        };
        let day = |day| figures.it.block(day, figures.pen, i32::MAX).width;
        let width = match self {
            Self::Pattern(pattern) => pattern.chars().map(width).sum(),
            Self::Weekday(days) => days.iter().map(day).max().unwrap_or(0).max(1),
        };
        Rect::sized(width, figures.height())
    }

    /// Takes its place in `area`. Gives the record's corner, and the first icon of the clock set.
    fn prepare(self, it: Styled, area: Rect, sheet: &mut Sheet) -> Checked<([u16; 2], u16)> {
        let (area, usual, align) = (it.fill(area, sheet)?, figures(it), it.align(Align::Left));
        let smaller = (usual.pen.size / 2..=usual.pen.size)
            .rev()
            .map(|size| Figures {
                pen: usual.pen.sized(size),
                ..usual
            });
        let fits = |figures: &Figures| {
            let size = self.size(*figures);
            size.width <= area.width && size.height <= area.height
        };
        let figures = smaller.into_iter().find(fits).ok_or_else(|| {
            let Rect { width, height, .. } = self.size(usual);
            problem!("this needs {width} x {height} pixels")
                .advise("give it a larger box, or a smaller `size`")
        })?;
        let size = self.size(figures);
        let area = area.place(size.width, size.height, align);
        sheet.claim(area, Live::Restores)?;

        let mut marks = Vec::from(
            [":", "-", "-", "-"]
                .map(|mark| (Text::plain(mark), figures.width(mark), Align::Centre)),
        );
        if let Self::Weekday(days) = self {
            days.iter()
                .flat_map(Text::versions)
                .try_for_each(|day| it.check_glyphs(day, figures.pen))?;
            marks.extend(days.iter().map(|day| (day.clone(), size.width, align)));
        }
        Ok((
            sheet.placing.point((area.x, area.y)),
            figures.icons(sheet.assets, &marks)?,
        ))
    }
}

fn figures(it: Styled) -> Figures {
    Figures {
        it,
        pen: it.pen(matches!(it.widget.kind, Kind::Countdown { .. })),
        colour: it.colour(),
    }
}

pub(super) fn digital_size(it: Styled, form: ClockForm, weekdays: &[Text]) -> Rect {
    it.padded(Shows::of_clock(form, weekdays).0.size(figures(it)))
}

pub(super) fn digital(
    it: Styled,
    area: Rect,
    form: ClockForm,
    weekdays: &[Text],
    sheet: &mut Sheet,
) -> Checked<()> {
    let (shows, form) = Shows::of_clock(form, weekdays);
    let ([x, y], first) = shows.prepare(it, area, sheet)?;
    sheet.show(DigitalClock {
        x,
        y,
        first,
        last: NONE,
        form,
    })
}

pub(super) fn countdown_size(it: Styled, var: VarId) -> Rect {
    it.padded(Shows::of_countdown(it, var).0.size(figures(it)))
}

pub(super) fn countdown(
    it: Styled,
    area: Rect,
    (var, run): (VarId, Option<VarId>),
    action: &Action,
    sheet: &mut Sheet,
) -> Checked<()> {
    let (shows, form) = Shows::of_countdown(it, var);
    let ([x, y], first) = shows.prepare(it, area, sheet)?;
    let current = it.variable(var).address;
    let start = sheet.assets.mirrors[var]
        .start
        .map_or(sheet.assets.zero, |mirror| mirror.address);
    let control = run.map_or(start, |run| it.variable(run).address);
    // Two timers that both run in the background would count each second twice.
    let is_only = sheet
        .assets
        .countdowns
        .iter()
        .filter(|&&other| other == var)
        .count()
        == 1;
    let keep = u8::from(is_only && matches!(sheet.role, Role::Page(_)));

    let mut effect = sheet.effect(action);
    let report = u8::from(effect.reports || run.is_some());
    // In the background the firmware does not stop a timer that has run out.
    effect.pairs.insert(0, (control, 0));
    let pairs = sheet.pairs(effect)?;
    sheet.show(Timer {
        target: current,
        current,
        control,
        x,
        y,
        first,
        form,
        up: 0,
        keep,
        report,
        pairs,
    })
}

pub(super) fn analogue(it: Styled, area: Rect, sheet: &mut Sheet) -> Checked<()> {
    let (area, theme) = (dials::dial_area(it, area)?, it.theme());
    let (centre, radius) = (area.middle(), area.width as f32 / 2.0);
    let face = it.part(Part::Face, area, |canvas| {
        canvas.disc(
            centre,
            radius - 0.5,
            it.widget.look.fill.unwrap_or(theme.control.faded(60)),
        );
        for minute in (0..60).filter(|minute| minute % 5 == 0 || radius > 60.0) {
            let (inner, width, colour) = match minute % 5 {
                0 => (0.8, radius / 36.0, it.colour()),
                _ => (0.87, radius / 90.0, theme.muted),
            };
            canvas.line(
                &[0.91, inner].map(|part| polar(centre, radius * part, 6.0 * minute as f32)),
                width.max(1.0),
                colour,
            );
        }
    })?;
    sheet.claim(area, Live::Covers)?;
    let part = |percent: f32| (radius * percent / 100.0).round().max(2.0) as u8;
    let ([x, y], hand) = (sheet.placing.corner(area), it.colour().field());
    let clock = AnalogueClock {
        x,
        y,
        face: sheet.pictures(area, &[face.into()])?,
        hour_length: part(46.0),
        hour_tail: 0,
        hour_width: part(7.0),
        hour_colour: hand,
        minute_length: part(70.0),
        minute_tail: 0,
        minute_width: part(5.0),
        minute_colour: hand,
        second_length: part(76.0),
        second_tail: part(16.0),
        second_width: part(1.5),
        second_colour: it.accent().field(),
        hub: dials::hub(it, i32::from(part(13.0)) | 1, sheet)?,
    };
    sheet.show(clock)
}
