//! What the field shows at one step.

use serde::Serialize;

use super::selection::{Coordinates, MAX_POINTS, Selection, truncated};
use crate::agent::{Constraint, Region};
use crate::math::geometry::Point;
use crate::math::set::Shape;
use crate::sim::{Member, Run, marked};

/// Per robot.
const MAX_LINKS: usize = 64;
const MAX_SHAPES: usize = 1000;

#[derive(Default, Serialize)]
pub(super) struct Frame {
    time: f64,
    /// The selected points, and then any detections.
    points: Vec<Option<Coordinates>>,
    robots: Vec<Robot>,
    shapes: Vec<Outline>,
}

impl Frame {
    pub(super) fn of(run: &Run, selection: &Selection) -> Self {
        let detected = &run.detected()[..run.detected().len().min(MAX_POINTS)];
        let mut robots: Vec<_> = run.members()[..selection.robots]
            .iter()
            .map(|member| Robot::of(member, run, selection, detected))
            .collect();
        let posts = run.evaluator.iter().flat_map(|evaluator| evaluator.optimum.places());
        for (it, post) in posts.take_while(|(it, _)| it.robot < selection.robots) {
            robots[it.robot].post = Some(selection.place(*post));
        }
        let points = selection
            .points
            .iter()
            .map(|source| run.world[*source])
            .chain(detected.iter().copied().map(Some));
        let own = run.team.robots[..selection.robots].iter().flat_map(|robot| &robot.constraints);
        let constraints =
            run.team.world.constraints.iter().map(|it| (it, false)).chain(own.map(|it| (it, true)));
        Self {
            time: run.time(),
            points: points.map(|point| Some(selection.place(point?))).collect(),
            robots,
            shapes: constraints
                .take(MAX_SHAPES)
                .filter_map(|(it, own)| Outline::of(it, own, run, selection))
                .collect(),
        }
    }
}

#[derive(Default, Serialize)]
struct Robot {
    /// `running`, `dead`, or why it holds.
    state: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    waypoint: Option<Coordinates>,
    #[serde(skip_serializing_if = "Option::is_none")]
    body: Option<Coordinates>,
    #[serde(skip_serializing_if = "Option::is_none")]
    centre: Option<Coordinates>,
    /// Its place in the optimum.
    #[serde(skip_serializing_if = "Option::is_none")]
    post: Option<Coordinates>,
    /// One of the frame's points.
    #[serde(skip_serializing_if = "Option::is_none")]
    marks: Option<usize>,
    /// All its live links, drawn or not.
    degree: usize,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    links: Vec<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    mended: Vec<usize>,
}

impl Robot {
    fn of(member: &Member, run: &Run, selection: &Selection, detected: &[Point]) -> Self {
        let (agent, place) = (&member.agent, |point| selection.place(point));
        if !member.running {
            return Self { state: "dead".into(), body: member.position().map(place), ..Self::default() };
        }
        let neighbours = run.team.protocol.graph.heard_by(agent.robot());
        let drawn = agent.links().filter(|other| *other < selection.robots).take(MAX_LINKS);
        let (links, mended) = drawn.partition(|other| neighbours.binary_search(other).is_ok());
        let marks = match marked(&run.team, &run.world, member) {
            Some(source) => selection.points.binary_search(&source).ok(),
            None => agent
                .mark()
                .and_then(|mark| nearest(detected, mark))
                .map(|index| selection.points.len() + index),
        };
        Self {
            state: agent
                .why_holding()
                .map_or_else(|| "running".into(), |why| format!("holds: {}", truncated(&why))),
            waypoint: member.waypoint.map(place),
            body: member.body.map(|body| place(body.position)),
            centre: agent.centre().map(place),
            post: None,
            marks,
            degree: agent.links().count(),
            links,
            mended,
        }
    }
}

fn nearest(points: &[Point], to: Point) -> Option<usize> {
    (0..points.len()).min_by(|a, b| (points[*a] - to).norm().total_cmp(&(points[*b] - to).norm()))
}

/// A constraint. `own` is set if it applies to one robot only.
#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
enum Outline {
    Box { min: Coordinates, max: Coordinates, own: bool },
    Ball { centre: Coordinates, radius: f32, own: bool },
    HalfSpace { point: Coordinates, normal: Coordinates, own: bool },
    KeepOut { centre: Coordinates, radius: f32 },
    Polygon { corners: Vec<Coordinates> },
}

impl Outline {
    /// `None` while one of its points is not known.
    fn of(constraint: &Constraint, own: bool, run: &Run, selection: &Selection) -> Option<Self> {
        let known = constraint.sources().all(|source| run.world[source].is_some());
        known.then(|| match constraint.region(|source| run.world[source].unwrap_or_default()) {
            Region::Inside(Shape::Box { min, max }) => {
                Self::Box { min: selection.place(min), max: selection.place(max), own }
            }
            Region::Inside(Shape::Ball { centre, radius }) => {
                Self::Ball { centre: selection.place(centre), radius: radius as f32, own }
            }
            Region::Inside(Shape::HalfSpace { point, normal }) => {
                Self::HalfSpace { point: selection.place(point), normal: selection.direction(normal), own }
            }
            Region::Outside { centre, radius } => {
                Self::KeepOut { centre: selection.place(centre), radius: radius as f32 }
            }
            Region::OutsidePolygon(polygon) => Self::Polygon {
                corners: polygon.corners.iter().map(|corner| selection.place(*corner)).collect(),
            },
        })
    }
}
