//! Scripted motions of a point.

use std::f64::consts::TAU;

use crate::geometry::Point;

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
    #[inline]
    pub(crate) fn at(&self, time: f64) -> Point {
        match self {
            Self::At(point) => *point,
            Self::Circle { centre, radius, period, round } => {
                let (sin, cos) = (TAU * time / period).sin_cos();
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
    fn a_circle_starts_east_and_turns_anticlockwise() {
        let circle =
            Motion::Circle { centre: Point::new(1.0, 1.0, 7.0), radius: 2.0, period: 8.0, round: true };
        assert_eq!(circle.at(0.0), Point::new(3.0, 1.0, 7.0));
        assert!((circle.at(2.0) - Point::new(1.0, 3.0, 7.0)).norm() < 1e-15);
    }
}
