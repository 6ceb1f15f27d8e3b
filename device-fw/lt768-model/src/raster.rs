//! Shapes as runs of pixels. No source gives the chip's algorithms, so these are the usual ones.

pub(crate) type Point = (i64, i64);

/// Takes a row, and the first and last column of a run in it.
pub(crate) type Runs<'a> = &'a mut dyn FnMut(i64, i64, i64);

/// Bresenham's line, with both ends.
pub(crate) fn line((mut x, mut y): Point, end: Point, runs: Runs<'_>) {
    let (dx, dy) = ((end.0 - x).abs(), -(end.1 - y).abs());
    let step = ((end.0 - x).signum(), (end.1 - y).signum());
    let mut error = dx + dy;
    loop {
        runs(y, x, x);
        if (x, y) == end {
            return;
        }
        let doubled = 2 * error;
        if doubled >= dy {
            error += dy;
            x += step.0;
        }
        if doubled <= dx {
            error += dx;
            y += step.1;
        }
    }
}

pub(crate) fn polyline(points: &[Point], closed: bool, runs: Runs<'_>) {
    for (from, to) in edges(points).take(points.len() - usize::from(!closed)) {
        line(from, to, runs);
    }
}

/// The outline, and what lies inside it by the even-odd rule.
pub(crate) fn filled_polygon(corners: &[Point], runs: Runs<'_>) {
    let rows = corners.iter().map(|corner| corner.1);
    let mut crossings = Vec::new();
    for y in rows.clone().min().unwrap_or(0)..rows.max().unwrap_or(0) {
        crossings.clear();
        crossings.extend(
            edges(corners)
                .filter(|(a, b)| (a.1 <= y) != (b.1 <= y))
                .map(|(a, b)| a.0 as f64 + ((y - a.1) * (b.0 - a.0)) as f64 / (b.1 - a.1) as f64),
        );
        crossings.sort_by(f64::total_cmp);
        for [left, right] in crossings.as_chunks().0 {
            runs(y, left.ceil() as i64, right.floor() as i64);
        }
    }
    polyline(corners, true, runs);
}

fn edges(corners: &[Point]) -> impl Iterator<Item = (Point, Point)> {
    corners
        .iter()
        .copied()
        .zip(corners.iter().copied().cycle().skip(1))
}

/// Four quarters of an ellipse, centred on the corners of a box and joined by straight sides.
///
/// A box of one point gives an ellipse, and radii of zero a rectangle.
pub(crate) fn rounded(
    (left, top): Point,
    (right, bottom): Point,
    (a, b): Point,
    fill: bool,
    runs: Runs<'_>,
) {
    // How far the row `dy` beyond the box reaches out, for radii that are half a pixel longer.
    let reach = |dy: i64| {
        let (wide, tall) = (2 * a + 1, 2 * b + 1);
        (wide * wide * (tall * tall - 4 * dy * dy) / (4 * tall * tall)).isqrt()
    };
    for y in top - b..=bottom + b {
        let dy = (top - y).max(y - bottom).max(0);
        let outer = reach(dy);
        if fill || y == top - b || y == bottom + b {
            runs(y, left - outer, right + outer);
        } else {
            let inner = if top < y && y < bottom {
                outer
            } else {
                outer.min(reach(dy + 1) + 1)
            };
            runs(y, left - outer, left - inner);
            runs(y, right + inner, right + outer);
        }
    }
}
