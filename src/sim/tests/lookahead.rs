//! Lookahead against the published iteration. With `--nocapture` these print the figures in the docs.

use super::*;

/// The regret of one turn of the intruders, after the start has died away.
fn steady_regret(description: &Value, algorithm: Value) -> Option<f64> {
    let mut simulation = Simulation::measured(&with(description.clone(), json!({"algorithm": algorithm})), 1);
    let regret = simulation.run_for(600).regret_over(600);
    Summary::of(&simulation.run).failure.is_none().then_some(regret)
}

/// How many times lower the regret is with the defaults than with the published iteration at its best step.
fn gain(description: &Value) -> f64 {
    // A longer step lags less until it diverges, so bisect for that edge.
    let (mut stable, mut unstable, mut best) = (0.05_f64, 3.0_f64, f64::INFINITY);
    for _ in 0..8 {
        let step = (stable * unstable).sqrt();
        match steady_regret(description, json!({"step": step, "lookahead": false, "keep_feasible": false})) {
            Some(regret) if regret < best => (stable, best) = (step, regret),
            _ => unstable = step,
        }
    }
    best / steady_regret(description, json!({})).unwrap()
}

#[test]
fn on_a_complete_graph_regret_is_fifty_times_lower() {
    for (robots, weighting) in [(20, "threat"), (20, "uniform"), (50, "threat")] {
        let gain = gain(&with(
            circling(robots, 1),
            json!({"graph": "complete", "problem": {"weighting": weighting}}),
        ));
        println!("{robots} robots, complete, {weighting}: {gain:.0} times lower");
        assert!(gain >= 50.0 && gain.is_finite());
    }
}

#[test]
fn on_a_ring_regret_is_lower_too() {
    for robots in [5, 20, 50] {
        let gain = gain(&circling(robots, 1));
        println!("{robots} robots, ring, threat: {gain:.1} times lower");
        assert!(gain > 1.0 && gain.is_finite());
    }
}

#[test]
fn noisy_slow_or_lossy_it_is_no_worse_than_without() {
    let conditions = [
        json!({"sensors": {"noise": 0.02}}),
        json!({"sensors": {"noise": 0.1}}),
        json!({"sensors": {"rate": 5}}),
        json!({"sensors": {"rate": 1}}),
        json!({"sensors": {"noise": 0.02, "rate": 7}}),
        json!({"sensors": {"noise": 0.02, "rate": 2}}),
        json!({"sensors": {"noise": 0.02}, "network": {"loss": 0.3, "delay": [0, 0.15]}}),
    ];
    let still = |robots| Still::random(&mut TestRng::new(1), robots, 2, Point::zeros()).description();
    let teams = [
        ("5 circling", circling(5, 2)),
        ("30 circling", circling(30, 2)),
        ("3 still", still(3)),
        ("30 still", still(30)),
    ];
    for (condition, (label, team)) in
        conditions.iter().flat_map(|condition| teams.iter().map(move |team| (condition, team)))
    {
        let description = with(team.clone(), condition.clone());
        let [off, on] = [false, true]
            .map(|lookahead| steady_regret(&description, json!({"lookahead": lookahead})).unwrap());
        println!("{label}, {condition}: {off:.2e} off, {on:.2e} on");
        // A still world that is seen without noise leaves only what remains of the start.
        assert!(on <= off.max(1e-6));
    }
}

#[test]
fn a_pose_that_jumps_does_not_fling_the_waypoint() {
    let glitch = json!([[20, 2, 0], [20.05, 12, 0], [20.1, 2, 0]]);
    let leap = json!([[20, 2, 0], [20.05, 12, 0]]);
    for (path, noise, rate) in
        [(&leap, 0.0, 20), (&leap, 0.02, 20), (&leap, 0.02, 4), (&glitch, 0.0, 20), (&glitch, 0.02, 20)]
    {
        let robots = json!([{"name": "a", "start": [1, 0], "intruder": {"path": path}}, {"name": "b", "start": [-1, 0], "intruder": [-2, 0]}]);
        let description = json!({"problem": {"centre_weight": 0}, "target": [0, 0], "robots": robots, "sensors": {"noise": noise, "rate": rate}});
        let mut simulation = Simulation::unmeasured(&description, 1);
        // The optimum is half-way to the intruder, so it goes from 1 to 6.
        for _ in 0..600 {
            let x = simulation.run_for(1).at(0).x;
            assert!((0.9..6.1).contains(&x), "{x} with {noise} m of noise at {rate} Hz");
        }
    }
}

#[test]
fn a_strong_coupling_that_comes_and_goes_does_not_fling_the_waypoint() {
    let mut description =
        with(circling(5, 3), json!({"problem": {"centre_weight": 100, "max_threat": 10}, "target": [0, 0]}));
    description["robots"][0]["intruder"] = json!({"path": [[10, 9, 0], [20, 0, 0], [30, 0, 0], [40, -9, 0]]});
    // So strong a coupling makes the step tiny, and either way the team trails its optimum by metres.
    let [off, on] = [false, true].map(|lookahead| {
        let mut simulation = Simulation::measured(
            &with(description.clone(), json!({"algorithm": {"lookahead": lookahead}})),
            0,
        );
        simulation.run_for(100);
        (0..1500).map(|_| simulation.run_for(1).measures().distance).fold(0.0, f64::max)
    });
    assert!(on < 1.5 * off, "{on} m against {off} m");
}

#[test]
fn a_cost_that_moves_with_time_alone_does_not_fling_the_waypoint() {
    // Each is flat where the robot starts, and its minimum moves 0.05 m a tick at most.
    for cost in ["max(0, abs(x - 3*sin(t/3)) - 1)^2", "(x - sin(t))^4"] {
        let description =
            json!({"problem": {"kind": "formula", "cost": cost}, "robots": [{"name": "a", "start": [0]}]});
        let mut simulation = Simulation::unmeasured(&description, 0);
        let furthest = (0..400).map(|_| simulation.run_for(1).at(0).norm()).fold(0.0, f64::max);
        assert!((0.5..3.0).contains(&furthest), "{cost}: {furthest}");
    }
}
