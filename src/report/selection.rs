//! Which robots and points the page shows, and the origin of its coordinates.

use std::sync::Arc;

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::agent::{Role, SourceId, Team};
use crate::math::geometry::Point;
use crate::sim::{Member, Run, intruder_name};

const MAX_ROBOTS: usize = 500;
pub(super) const MAX_POINTS: usize = 1000;
const MAX_CHARS: usize = 100;

pub(super) struct Selection {
    pub(super) team: Arc<Team>,
    /// This many of the first robots are shown.
    pub(super) robots: usize,
    pub(super) points: Vec<SourceId>,
    /// A point in the scene. Coordinates relative to it fit in an `f32`, even for a team in UTM.
    pub(super) origin: Point,
    anchored: bool,
}

impl Selection {
    pub(super) fn new(team: Arc<Team>) -> Self {
        let robots = team.robots.len().min(MAX_ROBOTS);
        let own = team.robots[..robots].iter().filter_map(|robot| robot.intruder);
        let listed = team.world.intruders.iter().flat_map(|intruders| &intruders.list);
        let shared = listed.chain(&team.world.points).copied();
        let mut points: Vec<_> =
            team.world.target.into_iter().chain(own).chain(shared).take(MAX_POINTS).collect();
        points.sort_unstable();
        Self { team, robots, points, origin: Point::zeros(), anchored: false }
    }

    /// Puts the origin at the first known position, which in a bag may come late.
    pub(super) fn anchor(&mut self, run: &Run) {
        if !self.anchored {
            let robots = run.members().iter().filter_map(Member::position);
            let first = robots.chain(self.points.iter().filter_map(|source| run.world[*source])).next();
            (self.origin, self.anchored) = (first.unwrap_or_default().map(f64::round), first.is_some());
        }
    }

    pub(super) fn place(&self, point: Point) -> Coordinates {
        self.direction(point - self.origin)
    }

    pub(super) fn direction(&self, vector: Point) -> Coordinates {
        Coordinates { values: vector.cast().into(), dimension: self.team.world.dimension }
    }

    pub(super) fn robot_names(&self) -> Vec<String> {
        self.team.robots[..self.robots].iter().map(|robot| truncated(&robot.name)).collect()
    }

    pub(super) fn point_names(&self) -> Vec<Value> {
        let about = |id: &SourceId| {
            let source = &self.team.world.sources[*id];
            let role = match source.role {
                Role::Target => "target",
                Role::Intruder => "intruder",
                _ => "point",
            };
            json!({"role": role, "name": truncated(&intruder_name(&self.team, *id))})
        };
        self.points.iter().map(about).collect()
    }
}

/// A point in the page's JSON: only the scenario's axes, and `null` for one without bound.
#[derive(Clone, Copy)]
pub(super) struct Coordinates {
    values: [f32; 3],
    dimension: usize,
}

impl Serialize for Coordinates {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.values[..self.dimension].serialize(serializer)
    }
}

pub(super) fn truncated(text: &str) -> String {
    let cut = text.char_indices().nth(MAX_CHARS);
    cut.map_or_else(|| text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
}
