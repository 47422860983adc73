//! Projected tracking: the published iteration on a perfect network, and the optimum on a bad one.

use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

fn dreadful() -> Value {
    json!({"loss": 0.5, "delay": [0, 0.5], "duplicate": 0.2, "clock_skew": 0.3})
}

/// A named graph, a random one, or the complete bipartite one, whose trackers ring the most.
fn any_edges(rng: &mut TestRng, robots: usize) -> Vec<(usize, usize)> {
    let pairs = (0..robots).flat_map(|a| (0..a).map(move |b| (a, b)));
    match rng.below(6) {
        0 => pairs.filter(|(a, b)| a - b == 1 || a - b == robots - 1).collect(),
        1 => pairs.filter(|(a, b)| a - b == 1).collect(),
        2 => pairs.filter(|(_, b)| *b == 0).collect(),
        3 => pairs.filter(|(a, b)| (a + b) % 2 == 1).collect(),
        4 => pairs.collect(),
        _ => {
            let tree: Vec<_> = (1..robots).map(|a| (a, rng.below(a))).collect();
            tree.into_iter().chain(pairs.filter(|_| rng.below(robots) == 0)).collect()
        }
    }
}

fn graph(edges: &[(usize, usize)]) -> Value {
    json!({"edges": edges.iter().map(|(a, b)| [name(*a), name(*b)]).collect::<Vec<_>>()})
}

/// The connected groups of the running robots.
fn groups(running: &[bool], edges: &[(usize, usize)]) -> Vec<Vec<usize>> {
    let mut labels: Vec<_> = (0..running.len()).collect();
    for (a, b) in edges.iter().filter(|(a, b)| running[*a] && running[*b]) {
        let (from, to) = (labels[*a], labels[*b]);
        labels.iter_mut().filter(|label| **label == from).for_each(|label| *label = to);
    }
    let group =
        |label| (0..running.len()).filter(|robot| running[*robot] && labels[*robot] == label).collect();
    (0..running.len()).map(group).filter(|group: &Vec<_>| !group.is_empty()).collect()
}

#[test]
fn a_perfect_network_gives_the_reference_trace() {
    let mut simulation = Simulation::new(&shipped("tests/reference/moving.yaml"), 0).unwrap();
    let rows: Vec<_> = include_str!("../../../tests/reference/moving.csv").lines().skip(1).collect();
    assert_eq!(rows.len(), 201 * 5);
    for step in rows.chunks(5) {
        for (robot, row) in step.iter().enumerate() {
            let expected =
                Point::from_iterator(row.split(',').skip(3).map(|number| number.parse::<f64>().unwrap()));
            assert!((simulation.at(robot) - expected).amax() < 1e-9, "{row}");
        }
        simulation.step();
    }
}

#[test]
fn the_lossy_reference_reaches_its_optimum_before_and_after_the_kill() {
    let whole = [
        (8.03833333, 13.0),
        (10.04333333, 13.0),
        (7.62833333, 8.74793478),
        (8.82333333, 13.0),
        (6.89333333, 13.0),
        (10.65333333, 7.94293478),
    ];
    let rest = [
        (0, 7.94272727, 13.0),
        (1, 9.94772727, 13.0),
        (3, 8.72772727, 13.0),
        (4, 6.79772727, 13.0),
        (5, 10.55772727, 7.55714286),
    ];
    for seed in 0..10 {
        let mut simulation = Simulation::new(&shipped("tests/reference/lossy.yaml"), seed).unwrap();
        let whole: Vec<_> = whole.iter().map(|(x, y)| xy(*x, *y)).enumerate().collect();
        assert!(simulation.run_for(399).miss(&whole) < 1e-6);
        assert!(simulation.run_for(801).miss(&rest.map(|(robot, x, y)| (robot, xy(x, y)))) < 1e-6);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_automatic_step_converges_on_any_team(seed: u64, robots in 1..=50_usize, dimension in 1..=3_usize, utm: bool) {
        let rng = &mut TestRng::new(seed);
        let target = rng.point(dimension, if utm { 5e6 } else { 10.0 });
        let mut still = Still::random(rng, robots, dimension, target);
        (still.centre_weight, still.uniform, still.intruders[0]) = (rng.pick(&[0.0, 10.0, 100.0, 100.0]), rng.pick(&[true, false]), target);
        let description = with(still.description(), json!({"graph": graph(&any_edges(rng, robots))}));
        Simulation::unmeasured(&description, seed).settle(&still.optimum(0..robots), 1e-6, 20_000);
    }

    #[test]
    fn after_random_faults_every_group_reaches_its_own_optimum(seed: u64, robots in 2..=12_usize, dimension in 1..=3_usize) {
        let rng = &mut TestRng::new(seed);
        let mut still = Still::random(rng, robots, dimension, Point::zeros());
        (still.centre_weight, still.uniform) = (rng.pick(&[10.0, 100.0]), rng.pick(&[true, false]));
        let edges = any_edges(rng, robots);
        let (mut running, mut cut, mut faults, mut at) = (vec![true; robots], Vec::new(), Vec::new(), 0.0);
        for _ in 0..rng.below(8) {
            let (robot, edge) = (rng.below(robots), rng.pick(&edges));
            at += rng.pick(&[0.05, 0.3, 4.0]);
            let (kind, who) = match rng.below(4) {
                0 => ("kill", json!(name(robot))),
                1 => ("restart", json!(name(robot))),
                _ if cut.contains(&edge) => ("mend", json!([name(edge.0), name(edge.1)])),
                _ => ("cut", json!([name(edge.0), name(edge.1)])),
            };
            match kind {
                "cut" => cut.push(edge),
                "mend" => cut.retain(|other| *other != edge),
                _ => running[robot] = kind == "restart",
            }
            faults.push(json!({"at": at, kind: who}));
        }
        let network = rng.pick(&[dreadful(), json!({"loss": 0.5}), json!({"delay": [0.5, 0.5]}), json!({"delay": [0.1, 0.1]}), json!({"loss": 0.2, "delay": [0, 0.15]})]);
        let description = with(still.description(), json!({"graph": graph(&edges), "network": network, "faults": faults}));
        let whole: Vec<_> = edges.into_iter().filter(|edge| !cut.contains(edge)).collect();
        let places: Vec<_> = groups(&running, &whole).into_iter().flat_map(|group| still.optimum(group)).collect();
        prop_assume!(!places.is_empty());
        Simulation::unmeasured(&description, seed).run_for((at * 20.0) as usize + 1).settle(&places, 1e-6, 20_000);
    }
}

#[test]
fn fifty_robots_converge_on_a_dreadful_network() {
    let late = json!({"delay": [0.1, 0.1]});
    for (shape, network) in
        [("ring", dreadful()), ("star", dreadful()), ("complete", dreadful()), ("complete", late)]
    {
        let still = Still {
            centre_weight: 100.0,
            uniform: true,
            ..Still::random(&mut TestRng::new(1), 50, 2, xy(5e5, 5e6))
        };
        let description = with(still.description(), json!({"graph": shape, "network": network}));
        Simulation::unmeasured(&description, 1).settle(&still.optimum(0..50), 1e-6, 100_000);
    }
}

#[test]
fn a_partition_gives_two_optima_and_its_mending_one() {
    let still = Still::random(&mut TestRng::new(2), 6, 2, Point::zeros());
    let links = [[name(0), name(5)], [name(2), name(3)]];
    let faults: Vec<_> = [("cut", 5), ("mend", 200)]
        .iter()
        .flat_map(|(kind, at)| links.iter().map(move |link| json!({"at": at, *kind: link})))
        .collect();
    let mut simulation = Simulation::unmeasured(
        &with(still.description(), json!({"network": dreadful(), "faults": faults})),
        2,
    );
    assert!(simulation.run_for(3999).miss(&[still.optimum(0..3), still.optimum(3..6)].concat()) < 1e-6);
    assert!(simulation.miss(&still.optimum(0..6)) > 0.1);
    assert!(simulation.run_for(4000).miss(&still.optimum(0..6)) < 1e-6);
}

#[test]
fn a_restart_too_quick_to_be_noticed_leaves_no_bias() {
    let still = Still::random(&mut TestRng::new(3), 5, 2, Point::zeros());
    let faults = json!([{"at": 30, "restart": name(1)}, {"at": 30.05, "restart": name(1)}]);
    let mut simulation = Simulation::unmeasured(
        &with(still.description(), json!({"network": {"delay": [0, 0.3]}, "faults": faults})),
        3,
    );
    assert!(simulation.run_for(605).miss(&still.optimum(0..5)) > 1e-3);
    simulation.settle(&still.optimum(0..5), 1e-6, 2000);
}

#[test]
fn two_deaths_do_not_split_a_ring_that_mends() {
    let still = Still::random(&mut TestRng::new(4), 8, 2, Point::zeros());
    let faults = json!([{"at": 5, "kill": name(1)}, {"at": 6, "kill": name(5)}, {"at": 200, "restart": name(1)}, {"at": 200, "restart": name(5)}]);
    let more = json!({"graph": {"shape": "ring", "mend": true}, "network": {"loss": 0.3, "delay": [0, 0.15]}, "faults": faults});
    let mut simulation = Simulation::unmeasured(&with(still.description(), more), 4);
    assert!(simulation.run_for(3999).miss(&still.optimum([0, 2, 3, 4, 6, 7])) < 1e-6);
    assert_eq!(simulation.member(0).agent.links().collect::<Vec<_>>(), [2, 7]);
    assert!(simulation.run_for(3000).miss(&still.optimum(0..8)) < 1e-6);
    assert_eq!(simulation.member(0).agent.links().collect::<Vec<_>>(), [1, 7]);
}

#[test]
fn a_ring_that_mends_routes_round_cut_links() {
    let still = Still::random(&mut TestRng::new(5), 6, 2, Point::zeros());
    let faults = json!([{"at": 5, "cut": [name(0), name(5)]}, {"at": 5, "cut": [name(2), name(3)]}]);
    let description = with(still.description(), json!({"graph": {"mend": true}, "faults": faults}));
    Simulation::unmeasured(&description, 5).run_for(200).settle(&still.optimum(0..6), 1e-6, 2000);
}

#[test]
fn a_robot_that_never_hears_its_intruder_relays_without_bias() {
    let still = Still::random(&mut TestRng::new(6), 5, 2, xy(40.0, 40.0));
    let mut description = with(still.description(), json!({"graph": "line", "network": dreadful()}));
    description["robots"][2]["intruder"] = json!({"at": [0, 0], "present": [1e6, 2e6]});
    let mut simulation = Simulation::unmeasured(&description, 6);
    simulation.settle(&still.optimum([0, 1, 3, 4]), 1e-6, 20_000);
    assert_eq!(simulation.at(2), still.starts[2]);
    assert!(simulation.member(2).agent.why_holding().unwrap().contains("/robot_3/intruder/pose"));
}

#[test]
fn a_robot_with_a_stale_input_holds_and_serves_its_neighbours() {
    let mut description = with(circling(3, 7), json!({"graph": "line"}));
    description["robots"][1]["intruder"]["present"] = json!([0, 10]);
    let mut simulation = Simulation::unmeasured(&description, 7);
    let (held, moving) = (simulation.run_for(240).at(1), simulation.at(0));
    assert_eq!(simulation.run_for(200).at(1), held);
    assert!((simulation.at(0) - moving).norm() > 0.1);
    assert_eq!(simulation.member(0).agent.links().collect::<Vec<_>>(), [1]);
    assert_eq!(
        simulation.member(1).agent.why_holding().unwrap(),
        "/robot_2/intruder/pose is stale: it has gone silent"
    );
}

#[test]
fn every_waypoint_is_in_the_set_known_at_its_tick() {
    for lookahead in [false, true] {
        let centre = json!({"circle": {"centre": [0, 0], "radius": 2, "period": 9}, "topic": "/fence"});
        let constraints = json!([{"ball": {"centre": centre, "radius": 2}}, {"half_space": {"point": [0, -1], "normal": [0, 1]}}]);
        let more =
            json!({"constraints": constraints, "network": dreadful(), "algorithm": {"lookahead": lookahead}});
        let mut simulation = Simulation::unmeasured(&with(circling(5, 8), more), 8);
        for step in 0..600 {
            let angle = std::f64::consts::TAU * f64::from(step) / 180.0;
            simulation.step();
            for waypoint in
                (0..5).filter(|robot| simulation.member(*robot).ticked).map(|robot| simulation.at(robot))
            {
                assert!(
                    (waypoint - xy(angle.cos(), angle.sin()) * 2.0).norm() <= 2.0 + 1e-9
                        && waypoint.y >= -1.0 - 1e-9
                );
            }
        }
    }
}

#[test]
fn a_robot_holds_while_its_set_is_empty() {
    let shrinking =
        json!([{"box": {"min": {"path": [[0, -5, -5], [4, 7, -5], [8, -5, -5]]}, "max": [5, 5]}}]);
    let mut simulation = Simulation::unmeasured(&with(circling(3, 9), json!({"constraints": shrinking})), 9);
    let held = simulation.run_for(70).all();
    assert_eq!(simulation.run_for(20).all(), held);
    assert!(simulation.member(0).agent.why_holding().unwrap().contains("empty"));
    assert_eq!(simulation.run_for(20).member(0).agent.hold(), None);
}

#[test]
fn a_million_faulty_ticks_leave_all_state_bounded() {
    let fault = |k: usize| json!({"at": k * 1000, ["kill", "restart"][k % 2]: name(4)});
    let more =
        json!({"graph": "complete", "network": dreadful(), "faults": (0..50).map(fault).collect::<Vec<_>>()});
    let mut simulation = Simulation::unmeasured(&with(circling(5, 10), more), 10);
    for _ in 0..1000 {
        simulation.run_for(1000);
        for Member { agent, waypoint, .. } in simulation.run.members() {
            let size = waypoint.unwrap().norm()
                + agent.aggregate().unwrap_or_default().norm()
                + agent.largest_flow();
            assert!(size < 100.0 && agent.message().len() < 200, "{size} at step {}", simulation.run.step);
        }
    }
}

#[test]
fn a_perfect_network_delivers_what_one_that_happens_to_lose_nothing_does() {
    let faults = json!([
        {"at": 1, "kill": "robot_2"},
        {"at": 2, "cut": ["robot_4", "robot_5"]},
        {"at": 3, "mend": ["robot_4", "robot_5"]},
        {"at": 4, "restart": "robot_2"},
    ]);
    let run = |loss: f64| {
        let network = json!({"loss": loss, "clock_skew": 0.2});
        let description = with(circling(6, 1), json!({"network": network, "faults": faults}));
        let mut simulation = Simulation::unmeasured(&description, 0);
        (0..120).map(|_| simulation.run_for(1).all()).collect::<Vec<_>>()
    };
    assert_eq!(run(0.0), run(1e-300));
}

#[test]
fn a_death_hardly_moves_the_survivors_of_a_mesh() {
    for robots in [20, 50, 200] {
        let rng = &mut TestRng::new(0);
        let intruders: Vec<_> =
            swapping_sides(robots).iter().map(|(place, _)| place * 2.5 + rng.point(2, 1.5)).collect();
        let starts = intruders.iter().map(|intruder| intruder / 2.0).collect();
        let still = Still {
            dimension: 2,
            target: Point::zeros(),
            starts,
            intruders,
            centre_weight: 10.0,
            uniform: true,
        };
        let more = json!({"graph": "mesh", "faults": [{"at": 15, "kill": name(0)}]});
        let (mut simulation, optimum) =
            (Simulation::unmeasured(&with(still.description(), more), 0), still.optimum(1..robots));
        simulation.run_for(300);
        let misses: Vec<_> = (0..200).map(|_| simulation.run_for(1).miss(&optimum)).collect();
        assert!(
            misses.iter().all(|miss| *miss < 0.1) && misses[100..].iter().all(|miss| *miss < 0.01),
            "{misses:?}"
        );
    }
}
