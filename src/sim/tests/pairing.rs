//! Robots that divide the intruders among themselves.

use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

fn pairing(starts: &[Point], intruders: Vec<Value>, detected: bool) -> Value {
    let robots: Vec<_> = starts
        .iter()
        .enumerate()
        .map(|(robot, start)| json!({"name": name(robot), "start": list(start, 2)}))
        .collect();
    let detections = if detected { json!({}) } else { json!(null) };
    json!({"target": [0, 0], "robots": robots, "intruders": intruders, "detections": detections, "network": {"loss": 0.3, "delay": [0, 0.15]}})
}

/// The least total squared distance, by dynamic programming over the sets of robots.
fn least_total(places: &[Point], intruders: &[Point]) -> f64 {
    let mut best = vec![0.0; 1 << places.len()];
    for set in 1..best.len() {
        let Some(intruder) = intruders.get(set.count_ones() as usize - 1) else { continue };
        let last = (0..places.len()).filter(|robot| set >> robot & 1 == 1);
        best[set] = last
            .map(|robot| best[set ^ 1 << robot] + (places[robot] - intruder).norm_squared())
            .fold(f64::INFINITY, f64::min);
    }
    (0..best.len())
        .filter(|set| set.count_ones() as usize == intruders.len())
        .map(|set| best[set])
        .fold(f64::INFINITY, f64::min)
}

impl Simulation {
    /// For each robot that runs, the place in the list of the intruder that it marks.
    fn marks(&self) -> Vec<Option<usize>> {
        let list = &self.run.team.world.intruders.as_ref().unwrap().list;
        let mark = |member: &Member| {
            marked(&self.run.team, &self.run.world, member).filter(|_| member.running).map(|id| id - list[0])
        };
        self.run.members().iter().map(mark).collect()
    }

    fn covered(&self) -> Vec<usize> {
        let mut covered: Vec<_> = self.marks().into_iter().flatten().collect();
        covered.sort_unstable();
        covered
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_nearest_intruders_are_shared_out_well_and_for_good(seed: u64, robots in 1..=10_usize, count in 1..=12_usize, detected: bool, slow: bool) {
        let rng = &mut TestRng::new(seed);
        let starts: Vec<_> = (0..robots).map(|_| rng.point(2, 6.0)).collect();
        // Each is a tenth further from the target than the one before, so that it is plain which matter most.
        let place = |k| rng.point(2, 1.0).normalize() * 4.0 * 1.1_f64.powi(k as i32);
        let intruders: Vec<_> = (0..count).map(place).collect();
        let mut description = pairing(&starts, intruders.iter().map(|place| list(place, 2)).collect(), detected);
        description = with(description, json!({"sensors": {"noise": 0.02}, "safety": {"max_speed": if slow { 1e-4 } else { 1.0 }}}));
        let mut simulation = Simulation::unmeasured(&description, seed);

        let marks = simulation.run_for(400).marks();
        prop_assert_eq!(simulation.covered(), (0..robots.min(count)).collect::<Vec<_>>());
        let places = simulation.all();
        let total: f64 = marks.iter().zip(&places).filter_map(|(mark, place)| Some((intruders[(*mark)?] - place).norm_squared())).sum();
        prop_assert!(total <= 1.05 * least_total(&places, &intruders[..robots.min(count)]));
        for _ in 0..600 {
            prop_assert_eq!(&simulation.run_for(1).marks(), &marks);
        }
    }
}

#[test]
fn robots_that_start_on_one_spot_still_take_one_intruder_each() {
    let intruders: Vec<_> = [[5, 0], [0, 5], [-5, 0], [0, -5]].iter().map(|place| json!(place)).collect();
    for seed in 0..10 {
        assert_eq!(
            Simulation::unmeasured(&pairing(&[Point::zeros(); 4], intruders.clone(), true), seed)
                .run_for(200)
                .covered(),
            [0, 1, 2, 3]
        );
    }
}

#[test]
fn fifty_robots_on_a_ring_share_out_fifty_moving_intruders() {
    let team = circling(50, 1);
    let intruders =
        team["robots"].as_array().unwrap().iter().map(|robot| robot["intruder"].clone()).collect();
    let starts: Vec<_> = (0..50).map(|seed| TestRng::new(seed).point(2, 8.0)).collect();
    let mut simulation = Simulation::unmeasured(
        &with(pairing(&starts, intruders, false), json!({"safety": {"max_speed": 1}})),
        1,
    );
    simulation.run_for(400);
    let whole = (0..800).filter(|_| simulation.run_for(1).covered() == (0..50).collect::<Vec<_>>()).count();
    assert!(whole >= 720, "one each at {whole} of 800 ticks");
}

#[test]
fn intruders_come_and_go_and_spare_robots_guard_the_target() {
    for detected in [false, true] {
        let intruders = vec![
            json!([8, 0]),
            json!({"at": [-6, 0], "present": [10, 30]}),
            json!({"at": [0, 4], "present": [20, 30]}),
        ];
        let description = with(
            pairing(&[xy(1.0, 0.0), xy(-1.0, 0.0)], intruders, detected),
            json!({"problem": {"centre_weight": 0}}),
        );
        let mut simulation = Simulation::unmeasured(&description, 0);
        assert_eq!(simulation.run_for(190).marks(), [Some(0), None]);
        assert!(simulation.miss(&[(0, xy(4.0, 0.0)), (1, Point::zeros())]) < 1e-6);
        assert_eq!(simulation.run_for(200).marks(), [Some(0), Some(1)]);
        assert_eq!(simulation.run_for(200).marks(), [Some(2), Some(1)]);
        assert_eq!(simulation.run_for(200).covered(), [0]);
    }
}

#[test]
fn a_dead_robots_intruder_is_taken_over_only_if_it_matters_more() {
    let (starts, intruders) =
        ([xy(2.0, 0.0), xy(0.0, 3.0), xy(-4.0, 0.0)], vec![json!([4, 0]), json!([0, 6]), json!([-8, 0])]);
    let after = |dead| {
        let description = with(
            pairing(&starts, intruders.clone(), true),
            json!({"faults": [{"at": 5, "kill": name(dead)}]}),
        );
        Simulation::unmeasured(&description, 0).run_for(300).marks()
    };
    assert_eq!(after(2), [Some(0), Some(1), None]);
    assert_eq!(after(0).into_iter().flatten().sum::<usize>(), 1);
    assert_eq!(after(1), [Some(0), None, Some(1)]);
}

#[test]
fn noisy_detections_of_intruders_close_together_count_once_each() {
    let intruders = vec![json!([3, 3]), json!([3.1, 3]), json!([-8, 8]), json!([8, -8])];
    let starts = [xy(1.0, 0.0), xy(0.0, 1.0), xy(-1.0, 0.0), xy(0.0, -1.0)];
    let mut simulation = Simulation::unmeasured(
        &with(pairing(&starts, intruders, true), json!({"sensors": {"noise": 0.02}})),
        0,
    );
    simulation.run_for(100);
    assert!((0..2000).all(|_| simulation.run_for(1).covered().ends_with(&[2, 3])));
}

#[test]
fn noise_does_not_make_a_robot_change_between_two_equal_intruders() {
    let description = json!({
        "target": [0, 0],
        "robots": [{"name": "guard", "start": [0, 0]}],
        "intruders": [[6, 0], [-6, 0]],
        "sensors": {"noise": 0.3},
    });
    for seed in 0..10 {
        let mut simulation = Simulation::unmeasured(&description, seed);
        let side = simulation.run_for(100).at(0).x.signum();
        assert!((0..2300).all(|_| simulation.run_for(1).at(0).x * side > 0.0), "seed {seed}");
    }
}
