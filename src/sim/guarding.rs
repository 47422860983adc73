//! Which intruders have a robot between them and the target.

use std::collections::BTreeSet;
use std::f64::consts::{FRAC_PI_6, PI, TAU};

use crate::math::geometry::Point;

/// Seen from the target, a guard is within this angle of its intruder, and no further away.
const HALF_ANGLE: f64 = FRAC_PI_6;
/// Distances are compared to this many metres. A robot that is nearer to the target is on no side of it.
const TOLERANCE: f64 = 1e-3;

/// Whether each intruder is guarded. All points are relative to the target.
///
/// Going outwards, it keeps the robots passed so far sorted by bearing, so that not every pair need be compared.
pub(super) fn guarded(robots: &[Point], intruders: &[Point]) -> Vec<bool> {
    let mut outwards = by_range(robots).filter(|(range, _)| *range > TOLERANCE).peekable();
    let (mut nearer, mut guarded) = (BTreeSet::new(), vec![false; intruders.len()]);
    let key = |bearing: f64| (bearing * 1e12) as i64;
    for (range, index) in by_range(intruders).filter(|(range, _)| *range > TOLERANCE) {
        while let Some((_, robot)) = outwards.next_if(|(next, _)| *next <= range + TOLERANCE) {
            nearer.insert((key(bearing(&robots[robot])), robot));
        }
        let intruder = &intruders[index];
        // The steeper the intruder stands above the target, the more bearings its cone covers.
        let sine = HALF_ANGLE.sin() * range / intruder.xy().norm();
        let spread = if sine < 1.0 { sine.asin() } else { PI };
        let around =
            |middle: f64| nearer.range((key(middle - spread), 0)..=(key(middle + spread), usize::MAX));
        let middle = bearing(intruder);
        let mut candidates = [middle, middle - TAU.copysign(middle)].into_iter().flat_map(around);
        guarded[index] = candidates.any(|&(_, robot)| is_in_cone(&robots[robot], intruder));
    }
    guarded
}

fn by_range(points: &[Point]) -> impl Iterator<Item = (f64, usize)> {
    let mut ranges: Vec<_> = points.iter().map(Point::norm).zip(0..).collect();
    ranges.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    ranges.into_iter()
}

fn bearing(point: &Point) -> f64 {
    point.y.atan2(point.x)
}

fn is_in_cone(robot: &Point, intruder: &Point) -> bool {
    robot.dot(intruder) >= HALF_ANGLE.cos() * robot.norm() * intruder.norm()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::TestRng;

    #[test]
    fn a_guard_is_within_thirty_degrees_and_neither_beyond_the_intruder_nor_on_the_target() {
        let at = |range: f64, degrees: f64| {
            Point::new(degrees.to_radians().cos(), degrees.to_radians().sin(), 0.0) * range
        };
        let guards = |range, degrees| guarded(&[at(range, degrees)], &[at(4.0, 170.0)])[0];
        assert!(guards(2.0, 141.0) && guards(0.1, 199.0) && guards(4.0, 170.0));
        assert!(!guards(2.0, 139.0) && !guards(2.0, 201.0) && !guards(4.1, 170.0) && !guards(1e-6, 170.0));
    }

    #[test]
    fn the_sweep_agrees_with_comparing_every_pair() {
        let mut rng = TestRng::new(3);
        for dimension in (1..=3).cycle().take(300) {
            let mut coordinate =
                |axis| if axis < dimension { rng.below(2000) as f64 / 100.0 - 9.995 } else { 0.0 };
            let points: Vec<_> = (0..30).map(|_| Point::from_fn(|axis, _| coordinate(axis))).collect();
            let (robots, intruders) = points.split_at(8);
            let guards =
                |robot: &Point, it: &Point| robot.norm() <= it.norm() + 1e-3 && robot.angle(it) <= PI / 6.0;
            let expected: Vec<_> =
                intruders.iter().map(|it| robots.iter().any(|robot| guards(robot, it))).collect();
            assert_eq!(guarded(robots, intruders), expected);
        }
    }
}
