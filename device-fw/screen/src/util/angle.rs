//! Whole degrees, clockwise from twelve o'clock, without floating point.

use super::geometry::Xy;

/// The sine of 0 to 90 degrees, in 32768ths.
const SINE: [u16; 91] = [
    0, 572, 1144, 1715, 2286, 2856, 3425, 3993, 4560, 5126, 5690, 6252, 6813, 7371, 7927, 8481,
    9032, 9580, 10126, 10668, 11207, 11743, 12275, 12803, 13328, 13848, 14365, 14876, 15384, 15886,
    16384, 16877, 17364, 17847, 18324, 18795, 19261, 19720, 20174, 20622, 21063, 21498, 21926,
    22348, 22763, 23170, 23571, 23965, 24351, 24730, 25102, 25466, 25822, 26170, 26510, 26842,
    27166, 27482, 27789, 28088, 28378, 28660, 28932, 29197, 29452, 29698, 29935, 30163, 30382,
    30592, 30792, 30983, 31164, 31336, 31499, 31651, 31795, 31928, 32052, 32166, 32270, 32365,
    32449, 32524, 32588, 32643, 32688, 32723, 32748, 32763, 32768,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Degrees(u16);

impl Degrees {
    pub(crate) fn new(degrees: i32) -> Self {
        Self(degrees.rem_euclid(360) as u16)
    }

    pub(crate) fn get(self) -> i32 {
        self.0.into()
    }

    pub(crate) fn plus(self, degrees: i32) -> Self {
        Self::new(self.get() + degrees)
    }

    fn sine(self) -> i32 {
        let half = usize::from(self.0 % 180);
        let size = i32::from(SINE[half.min(180 - half)]);
        if self.0 < 180 { size } else { -size }
    }

    /// The point at `distance` from `centre`, rounded down as the vendor's needles and knobs are.
    pub(crate) fn point(self, centre: Xy, distance: u16) -> Xy {
        self.offset(centre, distance, 0)
    }

    /// The same, rounded to the nearest pixel as the vendor's arcs are.
    pub(crate) fn nearest_point(self, centre: Xy, distance: u16) -> Xy {
        self.offset(centre, distance, 1 << 14)
    }

    fn offset(self, centre: Xy, distance: u16, bias: i32) -> Xy {
        let along = |angle: Self| (angle.sine() * i32::from(distance) + bias) >> 15;
        Xy::new(centre.x + along(self), centre.y + along(self.plus(-90)))
    }

    /// The direction of `step`, which is at most 8191 pixels each way, rounded down.
    pub(crate) fn towards(mut step: Xy) -> Self {
        let mut quarters = 0;
        while quarters < 4 && !(step.x >= 0 && step.y < 0) {
            (step, quarters) = (Xy::new(step.y, -step.x), quarters + 1);
        }
        let is_reached = |&degrees: &i32| {
            Self::new(degrees).sine() * -step.y <= Self::new(90 - degrees).sine() * step.x
        };
        Self::new(90 * quarters + (1..90).take_while(is_reached).count() as i32)
    }
}

/// The point at `radius` from `centre` on the way to `towards`, rounded down. Both are on the screen.
pub(crate) fn project(centre: Xy, towards: Xy, radius: u16) -> Xy {
    let step = towards.minus(centre);
    let square = (step.x.pow(2) + step.y.pow(2)) as u32;
    // Fractional bits for the length, as many as the products leave room for.
    let bits = (square.leading_zeros() / 2).min(8);
    // Bit by bit, since `isqrt` brings a table of 512 bytes.
    let longer = |root: u32, bit: u32| {
        Some(root | 1 << bit).filter(|root| root.pow(2) <= square << (2 * bits))
    };
    let length = (0..16)
        .rev()
        .fold(0, |root, bit| longer(root, bit).unwrap_or(root))
        .max(1) as i32;
    let along = |part: i32| {
        ((part << bits) * i32::from(radius))
            .checked_div_euclid(length)
            .unwrap_or(0)
    };
    centre.plus(along(step.x), along(step.y))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn directions_agree_with_atan2() {
        for x in (-300..300).step_by(7) {
            for y in (-300..300).step_by(11) {
                let exact = f64::from(x).atan2(f64::from(-y)).to_degrees();
                let short = (exact - f64::from(Degrees::towards(Xy::new(x, y)).get()) + 0.01)
                    .rem_euclid(360.0);
                assert!(short < 1.02, "{x}, {y}");
            }
        }
    }

    #[test]
    fn points_round_as_in_the_recordings() {
        assert_eq!(
            Degrees::new(60).point(Xy::new(180, 180), 65),
            Xy::new(236, 147)
        );
        assert_eq!(
            project(Xy::new(180, 180), Xy::new(150, 232), 60),
            Xy::new(150, 231)
        );
        assert_eq!(
            Degrees::new(32).nearest_point(Xy::new(200, 240), 88),
            Xy::new(247, 165)
        );
    }
}
