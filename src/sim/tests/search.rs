//! Seeded random teams, obstacles and faults. No run may break a limit, and each must come to rest.
//!
//! `CORDON_SEARCH=0..100000 cargo test --release --lib random_search -- --nocapture` tries other seeds.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use rayon::prelude::*;

use super::*;
use crate::math::geometry::turned;
use crate::math::polygon::Polygon;

/// A team is at rest once no robot has moved this many metres for this many seconds.
const REST: (f64, f64) = (0.05, 10.0);
const LAST_FAULT: f64 = 14.0;
const TIME_LIMIT: f64 = 1500.0;
/// Rare situations, which the quick search always includes.
const HARD_SEEDS: [u64; 9] = [230, 650, 1865, 7981, 21063, 27571, 56084, 66689, 80917];

struct Trial {
    description: Value,
    separation: f64,
    posts: Vec<Point>,
    discs: Vec<(Point, f64)>,
    polygons: Vec<Polygon>,
}

impl Trial {
    fn new(seed: u64) -> Self {
        let rng = &mut TestRng::new(seed);
        let (robots, dimension) = (2 + rng.below(5), 2 + usize::from(rng.below(8) == 0));
        let mut trial = Self {
            description: Value::Null,
            separation: rng.between(0.3, 0.7),
            posts: (0..robots).map(|_| rng.point(dimension, 3.0)).collect(),
            discs: (0..rng.below(3)).map(|_| (rng.point(dimension, 3.0), rng.between(0.2, 1.2))).collect(),
            polygons: (0..rng.below(3)).map(|_| polygon(rng)).collect(),
        };
        let mut starts: Vec<Point> = Vec::new();
        while starts.len() < robots {
            let start = rng.point(dimension, 4.0);
            if trial.clearance(&start) > 0.2
                && starts.iter().all(|it| (it - start).norm() > trial.separation + 0.3)
            {
                starts.push(start);
            }
        }
        let discs = trial
            .discs
            .iter()
            .map(|(centre, radius)| json!({"centre": list(centre, dimension), "radius": radius}));
        let corners = |it: &Polygon| it.corners.iter().map(|corner| list(corner, 2)).collect::<Value>();
        let zones = discs.chain(trial.polygons.iter().map(|it| json!({"polygon": corners(it)})));
        let faults = faults(rng, robots, dimension);
        // With `all`, the guarantee ends when a living teammate is not heard.
        let cut = faults.iter().any(|fault| !fault["cut"].is_null() || !fault["mute"].is_null());
        let (loss, delay) = (pick(rng, [0.0, 0.2, 0.2, 0.5, 0.8]), pick(rng, [0.0, 0.1, 0.1, 0.3, 1.0]));
        let partition = if cut || loss > 0.5 || rng.below(2) == 0 { "majority" } else { "all" };
        let journeys: Vec<_> = starts.into_iter().zip(trial.posts.clone()).collect();
        let more = json!({
            "rate": pick(rng, [10, 10, 20]),
            "timeouts": {"neighbour": 2.0 + 2.0 * f64::from(partition == "all")},
            "safety": {"max_speed": pick(rng, [0.5, 1.0, 1.0, 1.5]), "separation": trial.separation, "partition": partition},
            "constraints": zones.map(|zone| json!({"keep_out": zone})).collect::<Value>(),
            "network": {"loss": loss, "delay": [delay * rng.between(0.0, 1.0), delay], "duplicate": 0.05, "clock_skew": pick(rng, [0.0, 0.1])},
            "bodies": {
                "drive": if dimension == 2 { pick(rng, ["differential", "holonomic"]) } else { "holonomic" },
                "max_speed": pick(rng, [1.0, 1.5]),
                "max_acceleration": pick(rng, [None, Some(0.5), Some(1.0), Some(3.0)]),
            },
            "sensors": {"own_noise": pick(rng, [0.0, 0.0, 0.005, 0.02]), "own_delay": pick(rng, [0.0, 0.0, 0.1])},
            "faults": faults,
        });
        trial.description = with(travellers(&journeys, dimension), more);
        for robot in trial.description["robots"].as_array_mut().unwrap() {
            robot["intruder"] = json!({"at": robot["intruder"]});
        }
        trial
    }

    fn clearance(&self, point: &Point) -> f64 {
        let discs = self.discs.iter().map(|(centre, radius)| (point - centre).norm() - radius);
        discs.chain(self.polygons.iter().map(|polygon| polygon.clearance(point))).fold(f64::MAX, f64::min)
    }

    /// How each running robot ended, and the least room that was ever to spare.
    fn run(&self, seed: u64, verbose: bool) -> Result<(Vec<String>, f64), String> {
        let mut simulation = Simulation::unmeasured(&self.description, seed);
        if verbose {
            println!("{}", self.description);
        }
        let bodies = |simulation: &Simulation| -> Vec<_> {
            simulation.run.members().iter().flat_map(Member::position).collect()
        };
        let (mut resting, mut since, mut spare) = (bodies(&simulation), 0.0, f64::MAX);
        let mut has_held = vec![false; resting.len()];
        while simulation.run.time() < (since + REST.1).max(LAST_FAULT + 5.0) {
            let (now, time) = (bodies(simulation.run_for(1)), simulation.run.time());
            for (robot, body) in now.iter().enumerate() {
                let gap = now[..robot].iter().map(|other| (body - other).norm()).fold(f64::MAX, f64::min);
                spare = spare.min(gap - self.separation).min(self.clearance(body));
                if spare < 0.0 {
                    return Err(format!(
                        "breach by robot {robot} at {time} s: gap {gap:.3e}, clearance {}",
                        self.clearance(body)
                    ));
                }
            }
            if now.iter().zip(&resting).any(|(now, before)| (now - before).norm() > REST.0) {
                (resting, since) = (now, time);
                has_held.fill(false);
            }
            for (held, member) in has_held.iter_mut().zip(simulation.run.members()) {
                *held |= member.agent.hold().is_some();
            }
            if time > TIME_LIMIT {
                return Err("no rest".into());
            }
        }
        if verbose {
            println!("{}", Summary::of(&simulation.run));
        }
        let running = (0..resting.len()).filter(|robot| simulation.member(*robot).running);
        Ok((
            running.map(|robot| self.ending(&simulation, robot, &has_held)).collect::<Result<_, _>>()?,
            spare,
        ))
    }

    /// A robot that is not at its post must say so, unless something else is there.
    fn ending(&self, simulation: &Simulation, robot: usize, has_held: &[bool]) -> Result<String, String> {
        let (post, member) = (self.posts[robot], simulation.member(robot));
        let takes = |(other, it): (usize, &Member)| {
            // One that has been cut off is given a wide berth.
            let reach = if it.running && !has_held[other] { 0.5 } else { 6.0 };
            other != robot && (it.position().unwrap() - post).norm() < self.separation + reach
        };
        match member.agent.hold() {
            Some(hold) => Ok(format!("{hold:?}").split('(').next().unwrap().into()),
            None if [member.waypoint, member.position()]
                .iter()
                .flatten()
                .any(|it| (it - post).norm() < 0.1) =>
            {
                Ok("at its post".into())
            }
            None if self.clearance(&post) < 0.2 => Ok("beside an obstacle".into()),
            None if simulation.run.members().iter().enumerate().any(takes) => Ok("beside a teammate".into()),
            // Under heavy loss, a robot may track too briefly to find that it is stuck.
            None if has_held[robot] => Ok("between two holds".into()),
            None => Err(format!("robot {robot} rests short of its post, and says nothing")),
        }
    }
}

fn pick<T: Copy, const N: usize>(rng: &mut TestRng, choices: [T; N]) -> T {
    choices[rng.below(N)]
}

/// A wall, an L or a U.
fn polygon(rng: &mut TestRng) -> Polygon {
    let (w, h, t) = (rng.between(1.0, 3.5), rng.between(1.0, 2.5), rng.between(0.05, 0.4));
    let corners = match rng.below(3) {
        0 => vec![(0.0, 0.0), (w, 0.0), (w, t), (0.0, t)],
        1 => vec![(0.0, 0.0), (w, 0.0), (w, t), (t, t), (t, h), (0.0, h)],
        _ => vec![(0.0, 0.0), (w, 0.0), (w, h), (w - t, h), (w - t, t), (t, t), (t, h), (0.0, h)],
    };
    let (centre, angle) = (rng.point(2, 2.5), rng.between(0.0, TAU));
    Polygon {
        corners: corners
            .into_iter()
            .map(|(x, y)| centre + turned(&xy(x - w / 2.0, y - h / 2.0), angle))
            .collect(),
    }
}

fn faults(rng: &mut TestRng, robots: usize, dimension: usize) -> Vec<Value> {
    let mut faults = Vec::new();
    for _ in 0..rng.below(4) {
        let (at, a) = (rng.between(0.0, LAST_FAULT / 2.0), rng.below(robots));
        let (later, b) = (at + rng.between(0.0, LAST_FAULT / 2.0), (a + 1 + rng.below(robots - 1)) % robots);
        let (one, link) = (vec![json!(name(a))], vec![json!([name(a), name(b)])]);
        let sides: Vec<_> = (0..robots).map(|_| rng.below(2)).collect();
        let pairs = (0..robots).flat_map(|a| (0..robots).map(move |b| (a, b)));
        let split = pairs.filter(|(a, b)| sides[*a] < sides[*b]).map(|(a, b)| json!([name(a), name(b)]));
        let (what, undo, whom) = match rng.below(9) {
            kind @ 7.. => {
                let topic = format!("/{}/{}", name(a), ["odom", "intruder/pose"][kind - 7]);
                let offset = turned(&xy(rng.between(20.0, 1000.0), 0.0), rng.between(0.0, TAU));
                let glitch = json!({"topic": topic, "offset": list(&offset, dimension), "seconds": rng.between(0.05, 0.6)});
                faults.push(json!({"at": later.max(1.5), "glitch": glitch}));
                continue;
            }
            0 => ("kill", "restart", one),
            1 => ("shutdown", "restart", one),
            2 => ("stick", "free", one),
            3 => ("cut", "mend", link),
            4 => ("mute", "mend", link),
            5 => ("mute", "mend", split.collect()),
            _ => ("cut", "mend", split.collect()),
        };
        let undone = rng.below(4) > 0;
        for whom in whom {
            faults.push(json!({"at": at, what: whom}));
            faults.extend(undone.then(|| json!({"at": later, undo: whom})));
        }
    }
    // A node has nothing to check its first pose against.
    let restarts = faults
        .iter()
        .filter_map(|it| Some((it["at"].as_f64()?, format!("/{}/odom", it["restart"].as_str()?))));
    let restarts: Vec<_> = restarts.collect();
    faults.retain(|it| {
        let is_at_start = |at: f64| (-0.7..1.5).contains(&(it["at"].as_f64().unwrap() - at));
        !restarts.iter().any(|(at, odom)| it["glitch"]["topic"] == *odom && is_at_start(*at))
    });
    faults
}

#[test]
fn a_random_search_finds_no_breach_and_no_team_that_fails_to_rest() {
    let seeds: Vec<u64> = match std::env::var("CORDON_SEARCH") {
        Ok(range) => {
            let (first, end) = range.split_once("..").expect("CORDON_SEARCH is FIRST..END");
            (first.parse().unwrap()..end.parse().unwrap()).collect()
        }
        Err(_) => (0..100).chain(HARD_SEEDS).collect(),
    };
    let outcomes: Vec<_> =
        seeds.par_iter().map(|&seed| (seed, Trial::new(seed).run(seed, seeds.len() == 1))).collect();

    let (mut endings, mut least, mut failures) = (BTreeMap::<_, u32>::new(), f64::INFINITY, Vec::new());
    for (seed, outcome) in outcomes {
        match outcome {
            Ok((robots, spare)) => {
                robots.into_iter().for_each(|ending| *endings.entry(ending).or_default() += 1);
                least = least.min(spare);
            }
            Err(failure) => failures.push(format!("seed {seed}: {failure}")),
        }
    }
    println!("{} runs: {least:.4} m to spare at least; robots ended {endings:?}", seeds.len());
    assert!(failures.is_empty(), "{} failed:\n{}", failures.len(), failures.join("\n"));
}
