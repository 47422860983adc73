//! Scripted motions of a point.

use std::f64::consts::FRAC_PI_2;

use crate::math::geometry::Point;

/// Where a point is at each time.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Motion {
    At(Point),
    /// Starts at `centre + (radius, 0)` and turns anticlockwise, or clockwise for a negative period.
    /// In one dimension it is not `round`, and only swings to and fro.
    Circle {
        centre: Point,
        radius: f64,
        period: f64,
        round: bool,
    },
    /// At least one row, in rising time, joined by straight lines and held at both ends.
    Path(Vec<(f64, Point)>),
}

impl Motion {
    pub(crate) fn at(&self, time: f64) -> Point {
        match self {
            Self::At(point) => *point,
            Self::Circle { centre, radius, period, round } => {
                let (sin, cos) = sin_cos(time / period);
                centre + Point::new(cos, if *round { sin } else { 0.0 }, 0.0) * *radius
            }
            Self::Path(rows) => {
                let passed = rows.partition_point(|(start, _)| *start <= time);
                let (start, from) = rows[passed.saturating_sub(1)];
                match rows.get(passed) {
                    Some((end, to)) if passed > 0 => from + (to - from) * ((time - start) / (end - start)),
                    _ => from,
                }
            }
        }
    }

    pub(crate) fn is_still(&self) -> bool {
        matches!(self, Self::At(_))
    }
}

/// The Taylor coefficients of sin x / x and cos x. Within an eighth of a turn, nine give full precision.
const TAYLOR: [(f64, f64); 9] = {
    let (mut factors, mut k) = ([(1.0, 1.0); 9], 1);
    while k < factors.len() {
        let cos = -factors[k - 1].0 / (2 * k) as f64;
        factors[k] = (cos / (2 * k + 1) as f64, cos);
        k += 1;
    }
    factors
};

/// The sine and cosine of an angle in turns.
///
/// Unlike radians, turns can be range-reduced exactly. So this is faster than `f64::sin_cos`, and gives the same bits on
/// a robot as on the computer that verifies its recording.
fn sin_cos(turns: f64) -> (f64, f64) {
    let quarters = (4.0 * turns).round_ties_even();
    let angle = (4.0 * turns - quarters) * FRAC_PI_2;
    let square = angle * angle;
    let horner = |(sin, cos): (f64, f64), (a, b): (f64, f64)| (sin * square + a, cos * square + b);
    let (sinc, cos) = TAYLOR.into_iter().rev().fold((0.0, 0.0), horner);
    let sin = sinc * angle;
    match quarters as i64 & 3 {
        0 => (sin, cos),
        1 => (cos, -sin),
        2 => (-sin, -cos),
        _ => (-cos, sin),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_held_at_both_ends_and_straight_between() {
        let path = Motion::Path(vec![(1.0, Point::x()), (3.0, Point::x() * 5.0)]);
        let places = [0.0, 1.0, 2.5, 3.0, 9.0].map(|time| path.at(time).x);
        assert_eq!(places, [1.0, 1.0, 4.0, 5.0, 5.0]);
    }

    #[test]
    fn sines_and_cosines_are_the_standard_ones_however_many_turns_have_passed() {
        for fraction in (-2048..=2048).map(|k| f64::from(k) / 4096.0) {
            let (sin, cos) = (std::f64::consts::TAU * fraction).sin_cos();
            for whole in [0.0, 1.0, -3.0, 1e12] {
                let found = sin_cos(whole + fraction);
                assert!((found.0 - sin).hypot(found.1 - cos) < 5e-16, "{whole} + {fraction}");
            }
        }
        assert_eq!(sin_cos(1e300).0.hypot(sin_cos(1e300).1), 1.0);
    }

    #[test]
    fn a_circle_starts_east_and_turns_anticlockwise() {
        let circle =
            Motion::Circle { centre: Point::new(1.0, 1.0, 7.0), radius: 2.0, period: 8.0, round: true };
        assert_eq!(circle.at(0.0), Point::new(3.0, 1.0, 7.0));
        assert!((circle.at(2.0) - Point::new(1.0, 3.0, 7.0)).norm() < 1e-15);
    }
}
