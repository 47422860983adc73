//! Where the world lies in the team's frame, and where on it each robot stands.

use crate::agent::{Role, Team};
use crate::math::geometry::{Point, turned};
use crate::math::motion::Motion;

/// Gazebo draws in single precision, so the world's origin moves to a team that is further away than this.
const FAR: f64 = 1000.0;
/// The ground reaches this far past everything that is scripted.
const MARGIN: f64 = 1000.0;
/// Robots whose centres are closer than this would collide.
const MIN_SPACING: f64 = 0.25;
/// Successive turns by the golden angle fill a disc evenly.
const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;

/// A square of ground.
pub(super) struct Ground {
    /// Gazebo's origin, in the team's frame.
    pub(super) origin: Point,
    pub(super) width: f64,
    /// The centre of everything that is scripted.
    centre: Point,
    taken: Vec<Point>,
}

impl Ground {
    pub(super) fn under(team: &Team) -> Self {
        // A constraint's points need no ground, and may be directions or lie far outside the field.
        let models = team.world.sources.iter().filter(|source| source.role != Role::Landmark);
        let visited = models.filter_map(|source| source.motion.as_ref()).flat_map(extremes);
        let places = visited.chain(team.robots.iter().filter_map(|robot| robot.start));
        let corners =
            places.map(|place| (place, place)).reduce(|(low, high), (at, _)| (low.inf(&at), high.sup(&at)));
        let (low, high) = corners.unwrap_or_default();
        let centre = (low + high) / 2.0;
        let origin = if centre.amax() > FAR { centre.map(f64::round) } else { Point::zeros() };
        let reach = (low - origin).amax().max((high - origin).amax());
        Self { origin, width: 2.0 * (reach.ceil() + MARGIN), centre, taken: Vec::new() }
    }

    /// Reserves a free place at or near `wanted`, or else near the centre, in the team's frame.
    pub(super) fn place_robot(&mut self, wanted: Option<Point>) -> Point {
        let wanted = wanted.unwrap_or(self.centre);
        let (mut place, mut turns) = (wanted, 0.0_f64);
        while self.taken.iter().rev().any(|other| (other - place).norm() < MIN_SPACING) {
            turns += 1.0;
            place = wanted + turned(&Point::x(), turns * GOLDEN_ANGLE) * (2.0 * MIN_SPACING * turns.sqrt());
        }
        self.taken.push(place);
        place
    }
}

/// Points whose bounding box holds the whole motion.
fn extremes(motion: &Motion) -> Vec<Point> {
    match motion {
        Motion::At(point) => vec![*point],
        Motion::Circle { centre, radius, .. } => {
            let corner = Point::new(*radius, *radius, 0.0);
            vec![centre - corner, centre + corner]
        }
        Motion::Path(rows) => rows.iter().map(|(_, point)| *point).collect(),
    }
}
