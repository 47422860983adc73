//! How near the robots' bodies come to each other and to keep-out zones, and how far they drive.

use super::{GroundTruth, Member};
use crate::agent::{SourceId, Team};
use crate::math::geometry::Point;

/// Over a run so far, of all robots, dead ones included. A robot without a body is at its waypoint.
#[derive(Clone, Debug, Default)]
pub(crate) struct Clearances {
    pub(crate) min_gap: Option<f64>,
    /// At the last step.
    pub(crate) gap: Option<f64>,
    /// Of running robots only, since a dead one cannot step aside.
    pub(crate) min_clearance: Option<f64>,
    pub(crate) driven: f64,
    last: Vec<Option<Point>>,
    sorted: Vec<Point>,
}

impl Clearances {
    pub(super) fn measure(&mut self, team: &Team, world: &GroundTruth, members: &[Member]) {
        self.last.resize(members.len(), None);
        for (robot, (member, last)) in members.iter().zip(&mut self.last).enumerate() {
            let Some(position) = member.position() else { continue };
            self.driven += last.replace(position).map_or(0.0, |last| (position - last).norm());
            let clearance =
                clearance(team, |source| world[source], robot, &position).filter(|_| member.running);
            self.min_clearance = least(self.min_clearance, clearance);
        }
        self.sorted.clear();
        self.sorted.extend(self.last.iter().flatten());
        self.gap = least_gap(&mut self.sorted);
        self.min_gap = least(self.min_gap, self.gap);
    }
}

/// The least distance between two of the points, which it sorts.
pub(crate) fn least_gap(points: &mut [Point]) -> Option<f64> {
    // Sorted along their widest axis, only near neighbours in the list can be nearest.
    let first = *points.first()?;
    let axis = points.iter().fold(Point::zeros(), |reach, point| reach.sup(&(point - first).abs())).imax();
    points.sort_unstable_by(|a, b| a[axis].total_cmp(&b[axis]));
    let mut gap = f64::INFINITY;
    for (index, a) in points.iter().enumerate() {
        for b in &points[index + 1..] {
            if b[axis] - a[axis] >= gap {
                break;
            }
            gap = gap.min((a - b).norm());
        }
    }
    gap.is_finite().then_some(gap)
}

/// The distance from a point to the nearest of a robot's keep-out zones; negative inside.
pub(super) fn clearance(
    team: &Team,
    place: impl Fn(SourceId) -> Option<Point>,
    robot: usize,
    point: &Point,
) -> Option<f64> {
    let known = team
        .constraints_of(robot)
        .filter(|it| it.is_keep_out() && it.sources().all(|id| place(id).is_some()));
    known
        .filter_map(|it| it.region(|source| place(source).unwrap_or_default()).clearance(point))
        .reduce(f64::min)
}

pub(super) fn least(a: Option<f64>, b: Option<f64>) -> Option<f64> {
    a.into_iter().chain(b).reduce(f64::min)
}
