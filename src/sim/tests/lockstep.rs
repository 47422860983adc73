//! The four methods that keep their rounds in step.

use nalgebra::DMatrix;
use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

const TRACKING: [&str; 2] = ["gradient_tracking", "quantized_tracking"];

#[test]
fn gradient_tracking_on_one_way_links_is_the_published_iteration() {
    let mut description =
        with(shipped_tree("config/papers/placement.yaml"), json!({"graph": "directed_ring"}));
    description["algorithm"]["step"] = 0.01.into();
    let mut simulation = Simulation::unmeasured(&description, 0);

    let column = |key: &str| {
        DMatrix::from_fn(5, 2, |robot, axis| description["robots"][robot][key][axis].as_f64().unwrap())
    };
    let weights =
        DMatrix::from_fn(5, 5, |to, from| if to == from || to == (from + 1) % 5 { 0.5 } else { 0.0 });
    let gamma = DMatrix::from_fn(5, 5, |a, b| if a == b { a as f64 + 1.0 } else { 0.0 });
    let (mut x, mut s, mut y) = (column("start"), column("start"), DMatrix::zeros(5, 2));
    for _ in 0..200 {
        let next_x = &x - (&gamma * (&x - column("intruder")) * 2.0 + (&x - &s) * 2.0 + &y) * 0.01;
        let next_s = &weights * &s + &next_x - &x;
        y = &weights * y + (&next_s - &next_x) * 2.0 - (s - x) * 2.0;
        (x, s) = (next_x, next_s);
        simulation.step();
        assert!((0..5).all(|robot| (simulation.at(robot) - xy(x[(robot, 0)], x[(robot, 1)])).norm() < 1e-9));
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn tracking_in_step_survives_loss_and_restarts(seed: u64, robots in 1..=9_usize, dimension in 1..=3_usize, kind in 0..2_usize) {
        let rng = &mut TestRng::new(seed);
        let target = rng.point(dimension, 100.0);
        let still = Still::random(rng, robots, dimension, target);
        let (first, second) = (name(rng.below(robots)), name(rng.below(robots)));
        let faults = json!([{"at": 3, "kill": first}, {"at": rng.between(3.0, 9.0), "restart": first}, {"at": rng.between(3.0, 9.0), "restart": second}]);
        let more = json!({
            "algorithm": {"kind": TRACKING[kind]},
            "graph": rng.pick(&["ring", "directed_ring", "directed_ring", "star"]),
            "network": {"loss": rng.between(0.0, 0.4), "delay": [0, rng.between(0.0, 0.2)], "duplicate": 0.1, "clock_skew": 0.2},
            "faults": faults,
        });
        Simulation::unmeasured(&with(still.description(), more), seed).run_for(200).settle(&still.optimum(0..robots), 1e-6, 200_000);
    }
}

#[test]
fn every_method_holds_names_who_is_missing_and_resumes() {
    for paper in ["placement", "quantized-placement", "pseudoconvex", "unbalanced"] {
        let faults = json!([{"at": 1, "kill": "agent_2"}, {"at": 11, "restart": "agent_2"}]);
        let more = json!({"rate": 100, "faults": faults, "network": {"loss": 0.2}});
        let mut simulation =
            Simulation::measured(&with(shipped_tree(&format!("config/papers/{paper}.yaml")), more), 0);
        let held = simulation.run_for(500).all();
        assert_eq!(simulation.run_for(500).all(), held, "{paper}");
        let reasons: Vec<_> = simulation
            .run
            .members()
            .iter()
            .filter(|member| member.running)
            .map(|it| it.agent.why_holding().unwrap())
            .collect();
        assert!(
            reasons.iter().any(|reason| reason.contains("agent_2, which is silent")),
            "{paper}: {reasons:?}"
        );

        simulation.run_for(20_000);
        assert!(simulation.run.members().iter().all(|member| member.agent.hold().is_none()), "{paper}");
        // That one's optimum moves, and its step never falls to nothing.
        assert!(
            simulation.measures().distance < if paper == "pseudoconvex" { 0.15 } else { 1e-6 },
            "{paper}: {:?}",
            simulation.measures()
        );
    }
}

#[test]
fn an_adaptive_scale_follows_moving_intruders_in_ten_bytes() {
    for (shape, lookahead, loss) in [
        ("ring", false, 0.0),
        ("ring", true, 0.0),
        ("directed_ring", true, 0.0),
        ("complete", true, 0.0),
        ("ring", true, 0.2),
    ] {
        let [exact, quantized] = TRACKING.map(|kind| {
            let more = json!({"graph": shape, "network": {"loss": loss}, "algorithm": {"kind": kind, "lookahead": lookahead}});
            let mut simulation = Simulation::measured(&with(circling(6, 1), more), 1);
            let regrets = [2000, 10_000, 10_000].map(|steps| simulation.regret_over(steps));
            (regrets, Summary::of(&simulation.run))
        });
        println!("{shape}, lookahead {lookahead}, loss {loss}: {:?} against {:?}", quantized.0, exact.0);
        assert!(quantized.0.iter().zip(exact.0).all(|(quantized, exact)| *quantized <= 1.5 * exact));
        assert_eq!(quantized.1.bytes_sent, 10 * quantized.1.messages_sent);
    }
}

#[test]
fn an_adaptive_scale_that_has_shrunk_for_long_still_follows_a_jump() {
    let mut still = Still::random(&mut TestRng::new(2), 5, 2, xy(5e5, 5e6));
    let mut description = with(still.description(), json!({"algorithm": {"kind": "quantized_tracking"}}));
    let (before, after) = (still.intruders[0], still.target + xy(-3.0, 2.0));
    description["robots"][0]["intruder"] =
        json!({"path": [[500, before.x, before.y], [500.05, after.x, after.y]]});
    still.intruders[0] = after;
    Simulation::unmeasured(&description, 0).run_for(10_000).settle(&still.optimum(0..5), 1e-6, 1000);
}

#[test]
fn the_papers_scale_does_not_underflow() {
    let mut simulation = Simulation::unmeasured(&shipped_tree("config/papers/quantized-placement.yaml"), 0);
    let settled = simulation.run_for(600).all();
    assert!(simulation.run_for(20_000).miss(&settled.into_iter().enumerate().collect::<Vec<_>>()) < 1e-9);
}

#[test]
fn consensus_finds_a_moving_rendezvous_with_default_settings() {
    for kind in ["pseudoconvex_consensus", "unbalanced_consensus"] {
        let gate = json!({"path": [[0, 0, 0], [10, 8, 4]], "topic": "/gate"});
        let problem = json!({"kind": "formula", "cost": "(x - gate_x - i)^2 + (y - gate_y)^2"});
        let robots = json!({"count": 3, "start": {"min": [-5, -5], "max": [5, 5]}});
        let description = json!({"problem": problem, "points": {"gate": gate}, "robots": robots, "graph": "directed_ring", "algorithm": {"kind": kind}});
        let mut simulation = Simulation::measured(&description, 0);
        assert!(
            simulation.run_for(4000).miss(&[0, 1, 2].map(|robot| (robot, xy(10.0, 4.0)))) < 0.02,
            "{kind}"
        );
        assert_eq!(
            serde_json::to_value(Summary::of(&simulation.run)).unwrap()["regret_per_robot"]
                .as_object()
                .unwrap()
                .len(),
            3
        );
    }
}

#[test]
fn a_hold_lasts_through_the_ticks_that_wait_for_a_round() {
    let more =
        json!({"algorithm": {"kind": "gradient_tracking", "step": 5}, "network": {"delay": [0.1, 0.2]}});
    let mut simulation = Simulation::unmeasured(&with(circling(2, 1), more), 0);
    assert!((0..50).all(|_| simulation.run_for(1).member(0).agent.hold() == Some(Hold::StepTooLarge)));
}

#[test]
fn a_robot_is_out_of_step_from_the_timeout_until_its_next_round() {
    let link = ["robot_1", "robot_2"];
    let faults = json!([{"at": 1, "cut": link}, {"at": 5, "mend": link}]);
    let more = json!({"algorithm": {"kind": "gradient_tracking"}, "timeouts": {"neighbour": 0.99}, "faults": faults});
    let mut simulation = Simulation::unmeasured(&with(circling(2, 1), more), 0);
    let held: Vec<_> = (0..120)
        .filter(|_| simulation.run_for(1).member(0).agent.hold() == Some(Hold::RoundTimeout))
        .collect();
    // Tick 20 has the last round, and tick 101 reads the first message after the cut.
    assert_eq!(held, (40..=100).collect::<Vec<_>>());
}
