//! Whole teams on the simulated network. Each test is named for its situation.

mod allocation;
mod divergence;
mod glitches;
mod healing;
mod lockstep;
mod lookahead;
mod operator;
mod optimum;
mod pairing;
mod papers;
mod partitions;
mod routes;
mod safety;
mod search;

use serde_json::{Value, json};

use super::*;
use crate::agent::Hold;
use crate::testing::TestRng;

fn scenario(description: &Value) -> Scenario {
    Scenario::parse(&description.to_string()).unwrap()
}

fn shipped(path: &str) -> Scenario {
    Scenario::load(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// A shipped file as a tree, to make variations of.
fn shipped_tree(path: &str) -> Value {
    crate::scenario::yaml::parse(
        &std::fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap(),
    )
    .unwrap()
}

fn name(robot: usize) -> String {
    format!("robot_{}", robot + 1)
}

fn xy(x: f64, y: f64) -> Point {
    Point::new(x, y, 0.0)
}

fn list(point: &Point, dimension: usize) -> Value {
    point.as_slice()[..dimension].into()
}

impl Simulation {
    fn measured(description: &Value, seed: u64) -> Self {
        Self::new(&scenario(description), seed).unwrap()
    }

    fn unmeasured(description: &Value, seed: u64) -> Self {
        Self::start(&scenario(description), seed, false).unwrap()
    }

    fn run_for(&mut self, steps: usize) -> &mut Self {
        (0..steps).for_each(|_| self.step());
        self
    }

    fn member(&self, robot: usize) -> &Member {
        &self.run.members()[robot]
    }

    fn at(&self, robot: usize) -> Point {
        self.member(robot).waypoint.unwrap()
    }

    fn all(&self) -> Vec<Point> {
        (0..self.run.members().len()).map(|robot| self.at(robot)).collect()
    }

    fn measures(&self) -> Measures {
        self.run.evaluator.as_ref().unwrap().latest.unwrap()
    }

    /// The mean regret over the next `steps`.
    fn regret_over(&mut self, steps: usize) -> f64 {
        (0..steps).map(|_| self.run_for(1).measures().regret).sum::<f64>() / steps as f64
    }

    /// The furthest that any of the robots is from its place.
    fn miss(&self, places: &[(usize, Point)]) -> f64 {
        places.iter().map(|(robot, place)| (self.at(*robot) - place).norm()).max_by(f64::total_cmp).unwrap()
    }

    /// Runs until the robots have stayed within `tolerance` of their places for 200 ticks. Panics after `limit` ticks.
    fn settle(&mut self, places: &[(usize, Point)], tolerance: f64, limit: usize) {
        let mut stayed = 0;
        for _ in 0..limit {
            stayed = if self.run_for(1).miss(places) <= tolerance { stayed + 1 } else { 0 };
            if stayed == 200 {
                return;
            }
        }
        panic!("still {:.3e} m off after {limit} ticks", self.miss(places));
    }
}

/// A surveillance problem that stands still and has no constraints, so that its optimum has a closed form.
#[derive(Clone, Debug)]
struct Still {
    dimension: usize,
    target: Point,
    starts: Vec<Point>,
    intruders: Vec<Point>,
    centre_weight: f64,
    uniform: bool,
}

impl Still {
    fn random(rng: &mut TestRng, robots: usize, dimension: usize, target: Point) -> Self {
        let mut scatter = |reach| (0..robots).map(|_| target + rng.point(dimension, reach)).collect();
        Self {
            dimension,
            target,
            starts: scatter(3.0),
            intruders: scatter(9.0),
            centre_weight: 10.0,
            uniform: false,
        }
    }

    fn description(&self) -> Value {
        let robot = |(robot, (start, intruder))| json!({"name": name(robot), "start": list(start, self.dimension), "intruder": list(intruder, self.dimension)});
        json!({
            "problem": {"centre_weight": self.centre_weight, "weighting": if self.uniform { "uniform" } else { "threat" }},
            "target": list(&self.target, self.dimension),
            "robots": self.starts.iter().zip(&self.intruders).enumerate().map(robot).collect::<Vec<_>>(),
        })
    }

    fn beta(&self, robot: usize) -> f64 {
        if self.uniform {
            1.0
        } else {
            (25.0 / (self.intruders[robot] - self.target).norm_squared()).min(1.0)
        }
    }

    /// Seen from the target, x = (p − c β σ) / 2, with c = centre_weight / N. Taking the mean of β x gives σ.
    fn optimum(&self, group: impl IntoIterator<Item = usize>) -> Vec<(usize, Point)> {
        let group: Vec<_> = group.into_iter().collect();
        let (c, p) = (self.centre_weight / self.starts.len() as f64, |robot: usize| {
            self.intruders[robot] - self.target
        });
        let sigma = group.iter().map(|robot| p(*robot) * self.beta(*robot)).sum::<Point>()
            / group.iter().map(|robot| 2.0 + c * self.beta(*robot).powi(2)).sum::<f64>();
        group
            .iter()
            .map(|robot| (*robot, self.target + (p(*robot) - sigma * (c * self.beta(*robot))) / 2.0))
            .collect()
    }
}

/// `description` with the sections of `more` added.
fn with(mut description: Value, more: Value) -> Value {
    description.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    description
}

/// Robots round a target, whose intruders circle in about 30 s.
fn circling(robots: usize, seed: u64) -> Value {
    let rng = &mut TestRng::new(seed);
    let circle = |rng: &mut TestRng, reach| json!({"circle": {"centre": list(&rng.point(2, reach), 2), "radius": 1, "period": rng.between(27.0, 33.0)}});
    let robot = |robot| json!({"name": name(robot), "start": list(&rng.point(2, 2.0), 2), "intruder": circle(rng, 10.0)});
    let robots: Vec<_> = (0..robots).map(robot).collect();
    json!({"robots": robots, "target": circle(rng, 1.0)})
}

/// Robots that each want a place of their own and nothing else.
fn travellers(journeys: &[(Point, Point)], dimension: usize) -> Value {
    let robot = |(robot, (start, goal)): (usize, &(Point, Point))| json!({"name": name(robot), "start": list(start, dimension), "intruder": list(goal, dimension)});
    json!({
        "problem": {"target_weight": 0, "centre_weight": 0},
        "target": list(&Point::zeros(), dimension),
        "robots": journeys.iter().enumerate().map(robot).collect::<Vec<_>>(),
        "safety": {"max_speed": 1, "separation": 0.5},
        "network": {"loss": 0.2, "delay": [0, 0.1]},
    })
}

fn swapping_sides(robots: usize) -> Vec<(Point, Point)> {
    let start = |robot| {
        crate::math::geometry::turned(&xy(4.0, 0.0), std::f64::consts::TAU * robot as f64 / robots as f64)
    };
    (0..robots).map(|robot| (start(robot), -start(robot))).collect()
}
