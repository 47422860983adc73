//! Ten robots defend against the attackers of a real football match.

use std::path::Path;

use cordon::{Point, Scenario, Simulation};
use serde_json::{Value, json};

const ATTACKERS: [u32; 10] = [12, 1214, 1622, 11698, 22034, 22035, 22036, 22374, 24074, 24938];
const BALL: u32 = 0;
const FRAMES: usize = 195;
/// The file's x and y run to 100 along each side of the pitch.
const SCALE: [f64; 2] = [1.05, 0.68];

struct Match {
    file: String,
    text: String,
}

impl Match {
    fn find() -> Self {
        let shared = std::env::var("CORDON_SHARED").expect("CORDON_SHARED names the folder with `tracks`");
        let file = Path::new(&shared).join("tracks/lastrow_liverpool_chelsea.csv");
        Self { text: std::fs::read_to_string(&file).unwrap(), file: file.display().to_string() }
    }

    /// Read apart from the code under test.
    fn place(&self, player: u32, frame: usize) -> Point {
        let start = format!("{player},{frame},");
        let rest = self.text.lines().find_map(|line| line.strip_prefix(&start)).unwrap();
        let mut metres = rest.split(',').zip(SCALE).map(|(cell, scale)| cell.parse::<f64>().unwrap() * scale);
        Point::new(metres.next().unwrap(), metres.next().unwrap(), 0.0)
    }

    /// Each robot starts half-way between its attacker and the ball.
    fn simulate(&self, problem: &Value, graph: &str, lookahead: bool) -> Simulation {
        let track = |player: u32| {
            json!({"csv": {
                "file": self.file, "where": {"player": player}, "frame": "frame", "frame_rate": 20, "scale": SCALE,
            }})
        };
        let robots = ATTACKERS.map(|player| {
            let start = (self.place(player, 0) + self.place(BALL, 0)) / 2.0;
            json!({"name": format!("marks_{player}"), "start": [start.x, start.y], "intruder": track(player)})
        });
        let scenario = json!({
            "problem": problem,
            "algorithm": {"lookahead": lookahead},
            "graph": graph,
            "target": track(BALL),
            "robots": robots,
        });
        Simulation::new(&Scenario::parse(&scenario.to_string()).unwrap(), 0).unwrap()
    }
}

#[test]
#[ignore = "needs CORDON_SHARED"]
fn shared_ten_robots_mark_the_ten_attackers() {
    let game = Match::find();
    let mut simulation = game.simulate(&json!({"weighting": "uniform"}), "ring", true);
    // With these weights, and offsets d from the ball to the attackers, the optimum is ball + d/2 − mean(d)/6.
    let distance = |simulation: &Simulation, frame| {
        let ball = game.place(BALL, frame);
        let offsets = ATTACKERS.map(|player| game.place(player, frame) - ball);
        let mean = offsets.iter().sum::<Point>() / 10.0;
        assert_eq!(simulation.waypoints().count(), 10);
        let pairs = simulation.waypoints().zip(offsets);
        pairs.map(|((_, at), offset)| (at - (ball + offset / 2.0 - mean / 6.0)).norm()).fold(0.0, f64::max)
    };
    let mut sum = 0.0;
    for frame in 1..FRAMES {
        simulation.step();
        sum += distance(&simulation, frame);
    }
    let mean = sum / (FRAMES - 1) as f64;
    println!("the furthest robot is {mean:.2} m from the optimum, on average");
    assert!(mean < 1.0, "{mean} m");

    // The tracks hold their last places, so the team comes to rest.
    (0..2000).for_each(|_| simulation.step());
    assert!(distance(&simulation, FRAMES - 1) < 1e-6);
}

#[test]
#[ignore = "needs CORDON_SHARED"]
fn shared_lookahead_is_no_worse_on_real_tracks() {
    let game = Match::find();
    for (weighting, graph) in [("threat", "ring"), ("threat", "complete"), ("uniform", "ring")] {
        let [on, off] = [true, false].map(|lookahead| {
            let mut simulation = game.simulate(&json!({"weighting": weighting}), graph, lookahead);
            let regrets = (1..FRAMES).map(|_| {
                simulation.step();
                simulation.regret().unwrap()
            });
            regrets.sum::<f64>() / (FRAMES - 1) as f64
        });
        println!("{weighting}, {graph}: mean regret {on:.2} with lookahead, {off:.2} without");
        assert!(on <= off, "{weighting}, {graph}: {on} against {off}");
    }
}
