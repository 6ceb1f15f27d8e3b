//! Pictures, icons, lamps, animations and QR codes.

use uarttft_image::second::{Pairs, Record, display};

use super::{Fit, Styled};
use crate::art::raster::Scale;
use crate::diagnostic::{Checked, problem};
use crate::outline::geometry::{Align, Rect};
use crate::pages::draw::{Art, Canvas, Colour, Film};
use crate::pages::model::{Part, VarId};
use crate::pages::sheet::{Live, Sheet, Sprite};

/// The size of the largest. A `width` or a `height` alone keeps the proportions.
pub(super) fn size(it: Styled, all: &[Art]) -> Rect {
    let icon = it.square(it.widget.look.size.unwrap_or(it.px(32)));
    scaled(
        it,
        all.iter()
            .map(|art| art.size().unwrap_or(icon))
            .fold(Rect::default(), Rect::union),
    )
}

fn scaled(it: Styled, own: Rect) -> Rect {
    let side = |pixels: Option<i32>| pixels.map(|pixels| pixels as u16);
    let scale = Scale {
        width: side(it.widget.place.width),
        height: side(it.widget.place.height),
    };
    let (width, height) = scale.of(own.width as f32, own.height as f32);
    let (size, screen) = (
        Rect::sized(width as i32, height as i32),
        it.kit.project.screen,
    );
    if screen.holds(size) {
        size
    } else {
        Rect {
            x: 0,
            y: 0,
            ..screen.scaled(size, f32::min)
        }
    }
}

pub(super) fn picture(it: Styled, area: Rect, art: &Art, sheet: &mut Sheet) -> Checked<()> {
    let area = it.settle(area, size(it, std::slice::from_ref(art)), Align::Centre);
    sheet.paint(it.art(art, area, Fit::Contain, it.colour())?);
    Ok(())
}

fn by_value(
    it: Styled,
    area: Rect,
    var: VarId,
    canvases: Vec<Canvas>,
    sheet: &mut Sheet,
) -> Checked<()> {
    let sprites: Vec<_> = canvases.into_iter().map(Sprite::from).collect();
    sheet.by_value(
        area,
        var,
        *it.variable(var).scale().start() as u16,
        &sprites,
    )
}

pub(super) fn icon(
    it: Styled,
    area: Rect,
    var: VarId,
    (all, colours): (&[Art], &[Colour]),
    sheet: &mut Sheet,
) -> Checked<()> {
    let natural = size(it, all);
    let area = it
        .settle(area, natural, Align::Centre)
        .scaled(natural, f32::min);
    sheet.assets.afford(all.len(), area)?;
    let one = |(n, art)| {
        it.art(
            art,
            area,
            Fit::Contain,
            colours.get(n).copied().unwrap_or(it.colour()),
        )
    };
    by_value(
        it,
        area,
        var,
        all.iter().enumerate().map(one).collect::<Checked<_>>()?,
        sheet,
    )
}

pub(super) fn lamp(
    it: Styled,
    area: Rect,
    var: VarId,
    colours: &[Colour],
    sheet: &mut Sheet,
) -> Checked<()> {
    let area = it.settle(area, it.body(0), Align::Left).largest_square();
    sheet.assets.afford(colours.len(), area)?;
    let radius = area.width as f32 / 2.0;
    let one = |(n, &colour): (usize, &Colour)| {
        it.part(if n == 0 { Part::Off } else { Part::On }, area, |canvas| {
            canvas.disc(area.middle(), radius, colour.faded(30));
            canvas.disc(area.middle(), radius * 0.64, colour);
        })
    };
    by_value(
        it,
        area,
        var,
        colours
            .iter()
            .enumerate()
            .map(one)
            .collect::<Checked<_>>()?,
        sheet,
    )
}

pub(super) fn film_size(it: Styled, film: Option<&Film>) -> Rect {
    let own = film.map(|film| {
        Rect::sized(
            film.frames[0].width() as i32,
            film.frames[0].height() as i32,
        )
    });
    scaled(
        it,
        own.unwrap_or(it.square(it.widget.look.size.unwrap_or(it.px(36)))),
    )
}

pub(super) fn animation(
    it: Styled,
    area: Rect,
    film: Option<&Film>,
    run: Option<VarId>,
    sheet: &mut Sheet,
) -> Checked<()> {
    const SPINNER_FRAMES: usize = 12;
    const SPINNER_PERIOD: u8 = 8;
    let natural = film_size(it, film);
    let area = it
        .settle(area, natural, Align::Centre)
        .scaled(natural, f32::min);
    sheet.claim(area, Live::Covers)?;
    sheet
        .assets
        .afford(film.map_or(SPINNER_FRAMES, |film| film.frames.len()), area)?;
    let frames = match film {
        Some(film) => {
            let scale = Scale {
                width: Some(area.width as u16),
                height: Some(area.height as u16),
            };
            let frame = |(frame, &count): (&image::RgbaImage, _)| {
                Ok((
                    Canvas::from_image(scale.apply(frame.clone())?, area.x, area.y),
                    count,
                ))
            };
            film.frames
                .iter()
                .zip(&film.counts)
                .map(frame)
                .collect::<Checked<_>>()?
        }
        None => (0..SPINNER_FRAMES)
            .map(|n| (spinner(it, area, (360 * n / SPINNER_FRAMES) as f32), 1))
            .collect(),
    };
    let ([x, y], [w, h]) = (sheet.placing.corner(area), sheet.placing.size(area));
    let id = sheet.film(area, frames);
    sheet.show(display::Animation {
        var: run.map_or(sheet.assets.one, |run| it.variable(run).address),
        x,
        y,
        w,
        h,
        id,
        period: film.map_or(SPINNER_PERIOD, |film| film.period),
        stop: 0,
        looping: 1,
        once: 2,
        pairs: Pairs::NONE,
        ..Record::ZERO
    })
}

fn spinner(it: Styled, area: Rect, angle: f32) -> Canvas {
    let width = area.short_side() as f32 / 8.0;
    let radius = (area.short_side() as f32 - width) / 2.0 - 0.5;
    Canvas::with(area, |canvas| {
        canvas.arc(area.middle(), radius, [0.0, 360.0], width, it.control());
        canvas.arc(
            area.middle(),
            radius,
            [angle + 180.0, angle + 280.0],
            width,
            it.accent(),
        );
    })
}

pub(super) fn qr(it: Styled, area: Rect, var: VarId, sheet: &mut Sheet) -> Checked<()> {
    /// The firmware draws a code of 45 modules in a square of this many pixels, times its scale.
    const STEP: i32 = 50;
    /// The same with the light margin that readers need.
    const FRAMED: i32 = 53;
    let room = area.short_side();
    if room < STEP {
        return Err(problem!(
            "a QR code needs {STEP} x {STEP} pixels, and has {}",
            room.max(0)
        )
        .advise("give it a larger box"));
    }
    let scale = (room / if it.is_sized() { STEP } else { FRAMED }).max(1);
    let side = room.min((FRAMED + 3) * scale);
    let frame = area.place(side, side, it.align(Align::Centre));
    let code = frame.centred(STEP * scale, STEP * scale);
    sheet.paint(Canvas::with(frame, |canvas| {
        canvas.rounded(frame, it.radius().min(side - code.width), Colour::WHITE)
    }));
    sheet.claim(code, Live::Restores)?;
    let (variable, [x, y]) = (it.variable(var), sheet.placing.corner(code));
    sheet.show(display::Qr {
        var: variable.address,
        words: variable.kind.words(),
        x,
        y,
        scale: scale as u8,
    })
}
