//! The geometry engine: registers 67h to 7Eh.

use super::Controller;
use crate::ram::{Image, Ram};
use crate::raster::{self, Point, Runs};
use crate::registers::{Registers, Window};

/// The canvas, for drawing that is clipped to the active window.
pub(super) struct Clipped<'a> {
    ram: &'a mut Ram,
    canvas: Image,
    window: Window,
}

impl<'a> Clipped<'a> {
    pub(super) fn new(ram: &'a mut Ram, regs: &Registers) -> Self {
        Self {
            ram,
            canvas: regs.canvas(),
            window: regs.window(),
        }
    }

    pub(super) fn run(&mut self, y: i64, first: i64, last: i64, pixel: u32) {
        let Window { columns, rows } = &self.window;
        let (first, end) = (
            first.max(columns.start as i64),
            (last + 1).min(columns.end as i64),
        );
        if first < end && usize::try_from(y).is_ok_and(|y| rows.contains(&y)) {
            self.ram.fill(
                self.canvas,
                first as usize,
                y as usize,
                (end - first) as usize,
                pixel,
            );
        }
    }
}

impl Controller {
    /// Draws what `register`, 67h or 76h, asks for.
    pub(super) fn draw(&mut self, register: u8) {
        let command = self.regs[register];
        let points = [0x68, 0x6C, 0x70, 0x77, 0x7B]
            .map(|first| self.regs.pair(first))
            .map(|(x, y)| (x as i64, y as i64));
        let [a, b, _, radii, center] = points;
        // Both registers choose among the same figures. These are the codes of 67h.
        let (figure, fill) = match (register, command >> 4 & 3) {
            (0x67, _) => (command >> 1 & 0x0F, command & 0x20 != 0),
            (_, 1) => (
                [14, 13, 12, 15][usize::from(command & 3)],
                command & 0x40 != 0,
            ),
            (_, kind) => ([8, 0, 2, 9][usize::from(kind)], command & 0x40 != 0),
        };
        let pixel = self.regs.foreground(self.regs.canvas().format);
        self.check_figure(figure, &points);
        let (mut canvas, mut visited) = (Clipped::new(&mut self.ram, &self.regs), 0);
        let runs: Runs<'_> = &mut |y, first, last| {
            visited += (last + 1 - first).max(0) as usize;
            canvas.run(y, first, last, pixel);
        };
        match figure {
            0 => raster::line(a, b, runs),
            1 | 3 | 4 => {
                let corners = &points[..usize::from(figure.max(2)) + 1];
                if fill {
                    raster::filled_polygon(corners, runs)
                } else {
                    raster::polyline(corners, true, runs)
                }
            }
            5..=7 => raster::polyline(&points[..usize::from(figure) - 2], command & 1 != 0, runs),
            2 => rectangle(a, b, (0, 0), fill, runs),
            9 => rectangle(a, b, radii, fill, runs),
            8 => raster::rounded(center, center, radii, fill, runs),
            12.. => raster::rounded(center, center, radii, fill, &mut |y, first, last| {
                let (upper, right) = (figure < 14, matches!(figure, 12 | 15));
                if y == center.1 || (y < center.1) == upper {
                    if right {
                        runs(y, first.max(center.0), last)
                    } else {
                        runs(y, first, last.min(center.0))
                    }
                }
            }),
            _ => self
                .faults
                .record(format_args!("{command:02X}h in 67h names no figure")),
        }
        self.work(visited);
    }

    /// The rules of the LT7680 datasheet, 6.1 to 6.6. What a chip draws when they are broken is not known.
    fn check_figure(&mut self, figure: u8, points: &[Point; 5]) {
        let [a, b, _, radii, _] = *points;
        let placed = match figure {
            0 | 2 | 9 => &points[..2],
            1 | 5 => &points[..3],
            3 | 6 => &points[..4],
            4 | 7 => &points[..],
            _ => &points[4..],
        };
        let Window { columns, rows } = self.regs.window();
        let outside =
            |&&(x, y): &&Point| !columns.contains(&(x as usize)) || !rows.contains(&(y as usize));
        if let Some((x, y)) = placed.iter().find(outside) {
            self.faults.record(format_args!(
                "the point {x}, {y} of a shape lies outside the active window"
            ));
        }
        let too_round = |side: i64, radius: i64| side.abs() <= 2 * radius + 1;
        if figure == 9 && (too_round(b.0 - a.0, radii.0) || too_round(b.1 - a.1, radii.1)) {
            self.faults
                .record("a corner radius is half the side of its rectangle or more");
        }
    }
}

fn rectangle(a: Point, b: Point, radii: Point, fill: bool, runs: Runs<'_>) {
    let (left, top, right, bottom) = (a.0.min(b.0), a.1.min(b.1), a.0.max(b.0), a.1.max(b.1));
    let (across, down) = (
        radii.0.min((right - left) / 2),
        radii.1.min((bottom - top) / 2),
    );
    raster::rounded(
        (left + across, top + down),
        (right - across, bottom - down),
        (across, down),
        fill,
        runs,
    );
}
