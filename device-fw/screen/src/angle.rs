//! Whole degrees, clockwise from twelve o'clock, without floating point.

use crate::geometry::Xy;

/// The sine of 0 to 90 degrees, in 32768ths.
const SINE: [u16; 91] = [
    0, 572, 1144, 1715, 2286, 2856, 3425, 3993, 4560, 5126, 5690, 6252, 6813, 7371, 7927, 8481, 9032, 9580,
    10126, 10668, 11207, 11743, 12275, 12803, 13328, 13848, 14365, 14876, 15384, 15886, 16384, 16877, 17364,
    17847, 18324, 18795, 19261, 19720, 20174, 20622, 21063, 21498, 21926, 22348, 22763, 23170, 23571, 23965,
    24351, 24730, 25102, 25466, 25822, 26170, 26510, 26842, 27166, 27482, 27789, 28088, 28378, 28660, 28932,
    29197, 29452, 29698, 29935, 30163, 30382, 30592, 30792, 30983, 31164, 31336, 31499, 31651, 31795, 31928,
    32052, 32166, 32270, 32365, 32449, 32524, 32588, 32643, 32688, 32723, 32748, 32763, 32768,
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

    /// The whole degree nearest to the direction of `step`, which is at most 8191 pixels each way.
    pub(crate) fn towards(step: Xy) -> Self {
        let (across, up) = (step.x.abs(), step.y.abs());
        let miss =
            |&degrees: &i32| (Self::new(degrees).sine() * up - Self::new(90 - degrees).sine() * across).abs();
        let within = (0..91).min_by_key(miss).unwrap_or_default();
        Self::new(match (step.x < 0, step.y > 0) {
            (false, false) => within,
            (false, true) => 180 - within,
            (true, true) => 180 + within,
            (true, false) => 360 - within,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn directions_agree_with_atan2() {
        for x in (-300..300).step_by(7) {
            for y in (-300..300).step_by(11) {
                let exact = f64::from(x).atan2(f64::from(-y)).to_degrees();
                let error = (f64::from(Degrees::towards(Xy::new(x, y)).get()) - exact).rem_euclid(360.0);
                assert!(!(0.51..359.49).contains(&error), "{x}, {y}");
            }
        }
    }

    #[test]
    fn points_round_as_in_the_recordings() {
        assert_eq!(Degrees::new(60).point(Xy::new(180, 180), 65), Xy::new(236, 147));
        assert_eq!(Degrees::new(210).point(Xy::new(180, 180), 60), Xy::new(150, 231));
        assert_eq!(Degrees::new(32).nearest_point(Xy::new(200, 240), 88), Xy::new(247, 165));
    }
}
