//! Charts: curves over a grid, with axes and a legend.

use uarttft_image::second::display::Curve;

use super::Styled;
use crate::diagnostic::{Checked, problem};
use crate::outline::geometry::{Align, Rect};
use crate::pages::draw::{Canvas, Pen};
use crate::pages::model::{Chart, Part, Series, Text, VarId};
use crate::pages::sheet::{Live, Sheet};

/// Evenly spaced values from one end of a variable's scale to the other, as round as they can be.
pub(super) fn marks(it: Styled, var: VarId) -> Vec<String> {
    let variable = it.variable(var);
    let (min, max) = variable.scale().into_inner();
    // The fewer digits a step has before its zeros, the rounder it is.
    let roughness = |parts: &i64| {
        let step = ((max - min) / parts).to_string();
        match step.trim_end_matches('0') {
            "1" | "2" | "25" | "5" => 0,
            digits => digits.len(),
        }
    };
    let even = [4, 5, 6, 3, 2]
        .into_iter()
        .filter(|parts| (max - min) % parts == 0);
    let parts = even.min_by_key(roughness).unwrap_or(1);
    let mark = it.kit.project.decimal_mark.get(0);
    (0..=parts)
        .map(|n| {
            variable
                .real(min + (max - min) / parts * n)
                .replace('.', mark)
        })
        .collect()
}

pub(super) fn draw(it: Styled, mut area: Rect, chart: &Chart, sheet: &mut Sheet) -> Checked<()> {
    let (theme, gap) = (it.theme(), it.px(8));
    let pen = it.widget.look.pen(theme.text_percent(75), false);
    let line = pen.line_height();
    if chart.series.iter().any(|series| series.legend.is_some()) {
        let heading;
        (heading, area) = area.split_top(line, gap);
        legend(it, heading, &chart.series, pen, sheet)?;
    }
    let axes = axes(it, chart);
    let gutter = |side: usize| {
        let widths = axes
            .get(side)
            .into_iter()
            .flatten()
            .map(|mark| it.typesetter().width(mark, pen) + gap);
        widths.max().unwrap_or(0)
    };
    let (left, right, foot) = (
        gutter(0),
        gutter(1),
        if chart.axis.is_empty() {
            line / 2
        } else {
            line + gap
        },
    );
    let room = Rect::new(
        area.x + left,
        area.y + line / 2,
        area.width - left - right,
        area.height - line / 2 - foot,
    );

    // Samples lie a whole number of pixels apart.
    let (width, gaps) = (it.px(2).max(2), chart.samples - 1);
    let spacing = ((room.width - width) / gaps).min(u8::MAX.into());
    if spacing < 1 || room.height < 16 {
        let problem = problem!(
            "{} x {} pixels are too few for a chart of {} samples",
            room.width.max(0),
            room.height.max(0),
            chart.samples
        );
        return Err(problem.advise("give it more room, or fewer `samples`"));
    }
    let plot = room.centred(spacing * gaps + width, room.height);
    let rise = plot.height - width;
    let row =
        |n: usize, count: usize| plot.y + rise - rise * n as i32 / (count as i32 - 1) + width / 2;
    let column =
        |n: usize| plot.x + (plot.width - 1) * n as i32 / (chart.axis.len() as i32 - 1).max(1);
    sheet.paint(it.part(Part::Face, plot, |canvas| {
        let rows = (0..axes[0].len()).map(|n| Rect {
            y: row(n, axes[0].len()),
            height: 1,
            ..plot
        });
        let columns = (0..chart.axis.len()).map(|n| Rect {
            x: column(n),
            width: 1,
            ..plot
        });
        rows.chain(columns)
            .for_each(|rule| canvas.rounded(rule, 0, it.control()));
    })?);
    sheet.claim(plot, Live::Restores)?;

    let sides = [
        (plot.x - left, left, Align::Right),
        (plot.right() + gap, right, Align::Left),
    ];
    for (marks, (x, gutter, align)) in axes.iter().zip(sides) {
        let mut axis = Canvas::new(Rect {
            x,
            width: gutter - gap,
            ..area
        });
        let is_roomy = rise >= line * (marks.len() as i32 - 1);
        for (n, mark) in marks
            .iter()
            .enumerate()
            .filter(|(n, _)| is_roomy || [0, marks.len() - 1].contains(n))
        {
            let place = Rect::new(x, row(n, marks.len()) - line / 2, gutter - gap, line);
            axis.draw(
                it.write(&Text::plain(mark), place, pen, theme.muted, align)?
                    .get(0),
            );
        }
        sheet.paint(axis);
    }
    for (n, mark) in chart.axis.iter().enumerate() {
        let width = it
            .block(mark, pen, i32::MAX)
            .width
            .min(plot.width / chart.axis.len() as i32);
        let place =
            Rect::new(column(n) - width / 2, plot.bottom() + gap, width, line).nudged_into(area);
        sheet.paint(it.write(mark, place, pen, theme.muted, Align::Centre)?);
    }

    // Turned this way, the firmware thickens a line upwards.
    let raised = if sheet.placing.rotation == 1 {
        width - 1
    } else {
        0
    };
    chart.series.iter().try_for_each(|series| {
        sheet.show(Curve {
            area: sheet.placing.corners(plot),
            centre_y: (rise + raised) as u16,
            centre_value: 0,
            gain: rise as u16,
            colour: series.colour.field(),
            channel: sheet.assets.mirrors[series.var].channel(),
            spacing: spacing as u8,
            width: width as u8,
        })
    })
}

/// The marks on the left, and on the right if a line has another scale.
fn axes(it: Styled, chart: &Chart) -> Vec<Vec<String>> {
    let mut axes = Vec::new();
    for marks in chart.series.iter().map(|series| marks(it, series.var)) {
        if !axes.contains(&marks) {
            axes.push(marks);
        }
    }
    if axes.len() > 2 {
        let problem = problem!(
            "the lines have {} scales, and a chart has two axes",
            axes.len()
        );
        it.kit.warn(
            problem
                .advise("give more of them the same `min` and `max`")
                .at(it.widget.span.clone()),
        );
    }
    axes
}

fn legend(
    it: Styled,
    mut area: Rect,
    series: &[Series],
    pen: Pen,
    sheet: &mut Sheet,
) -> Checked<()> {
    let named: Vec<_> = series
        .iter()
        .filter_map(|series| Some((series.legend.as_ref()?, series.colour)))
        .collect();
    let most = area.width / named.len() as i32 - 2 * pen.size;
    for (text, colour) in named {
        let (dot, rest) = area.split_left(pen.size * 2 / 3, pen.size / 3);
        let words;
        (words, area) = rest.split_left(it.block(text, pen, i32::MAX).width.min(most), pen.size);
        sheet.paint(Canvas::with(dot, |canvas| {
            canvas.disc(dot.middle(), dot.width as f32 / 2.0, colour)
        }));
        sheet.paint(it.write(text, words, pen, it.theme().muted, Align::Left)?);
    }
    Ok(())
}
