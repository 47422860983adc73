//! Bring your own problem: a convoy that keeps its centroid on the target, with each robot near its post.
//!
//! ```text
//! cargo run --example own_problem
//! ```

use cordon::{Point, Problem, Scenario, ScenarioError, Scene, Simulation};

/// f = √(1 + ‖x − post‖²) + ‖σ − target‖². The first term pulls hardly harder for a post that is far away.
struct Convoy;

impl Problem for Convoy {
    fn cost(&self, x: &Point, sigma: &Point, scene: &Scene) -> f64 {
        (1.0 + (x - scene.intruder).norm_squared()).sqrt() + (sigma - scene.target).norm_squared()
    }

    fn gradients(&self, x: &Point, sigma: &Point, scene: &Scene) -> (Point, Point) {
        let away = x - scene.intruder;
        (away / (1.0 + away.norm_squared()).sqrt(), (sigma - scene.target) * 2.0)
    }
}

fn main() -> Result<(), ScenarioError> {
    // The file gives the team, the graph and the constraints; its intruders serve as the posts.
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/config/surveillance.yaml");
    let scenario = Scenario::load_with_problem(file, Convoy)?;
    let mut simulation = Simulation::new(&scenario, 0)?;
    for second in 0..=30 {
        if let Some(regret) = simulation.regret().filter(|_| second % 5 == 0) {
            println!("{second:>2} s  regret {regret:.6}");
        }
        (0..20).for_each(|_| simulation.step());
    }
    for (name, waypoint) in simulation.waypoints() {
        println!("{name} goes to ({:.3}, {:.3})", waypoint.x, waypoint.y);
    }
    Ok(())
}
