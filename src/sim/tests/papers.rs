//! The scenarios in `config/papers`, each against a value that was computed apart from this project.

use super::*;

fn paper(name: &str) -> Simulation {
    let scenario = shipped(&format!("config/papers/{name}.yaml"));
    assert_eq!(scenario.warnings(), [""; 0]);
    Simulation::new(&scenario, 0).unwrap()
}

fn assert_ends_at(simulation: &mut Simulation, steps: usize, places: &[(f64, f64)], tolerance: f64) {
    let places: Vec<_> = places.iter().map(|(x, y)| xy(*x, *y)).enumerate().collect();
    assert!(simulation.run_for(steps).miss(&places) < tolerance, "{:?}", simulation.all());
}

struct Nobody;

impl Observer for Nobody {}

#[test]
fn online_surveillance_has_an_average_regret_that_levels_off() {
    let scenario = shipped("config/papers/surveillance-online.yaml");
    let summary = Plan { scenario: &scenario, seed: 0, steps: 2000, trials: 100, measured: true }
        .run(&mut [], || Nobody)
        .unwrap();
    assert_eq!((summary.curves.len(), &summary.failure), (100, &None));
    let average_over = |share: usize| {
        let points =
            summary.curves.iter().flat_map(|curve| &curve.points[..curve.points.len() * share / 100]);
        points.clone().map(|(measures, _)| measures.regret).sum::<f64>() / points.count() as f64
    };
    let [early, half, late, whole] = [5, 50, 90, 100].map(average_over);
    println!("average regret after 100, 1000, 1800 and 2000 steps: {early} {half} {late} {whole}");
    assert!(
        whole.abs() < 0.1 * early && (whole - late).abs() < 0.01 * early,
        "{early} {half} {late} {whole}"
    );
}

#[test]
fn static_surveillance_has_an_error_that_falls_linearly() {
    let mut simulation = paper("surveillance-static");
    // The slowest mode, whose rate is the linear one, leads only once the others have died away.
    simulation.run_for(800);
    let errors = [0; 5].map(|_| simulation.run_for(400).measures().distance);
    let factors: Vec<_> = errors.windows(2).map(|pair| pair[1] / pair[0]).collect();
    println!("errors every 400 steps: {errors:?}");
    assert!(
        factors.iter().all(|factor| *factor < 0.2 && (factor / factors[3]).ln().abs() < 0.5),
        "{factors:?}"
    );
    assert!(simulation.run_for(2200).measures().distance < 1e-10);
}

#[test]
fn defenders_stay_ahead_of_their_opponents_and_between_them_and_the_basket() {
    let mut simulation = paper("basketball");
    let opponent = |simulation: &Simulation, robot: usize| {
        simulation.run.world[simulation.run.team.robots[robot].intruder.unwrap()].unwrap()
    };
    for _ in 0..600 {
        let known = [0, 1, 2, 3, 4].map(|robot| opponent(&simulation, robot));
        for (robot, defender) in simulation.run_for(1).all().into_iter().enumerate() {
            assert!(defender.x >= known[robot].x + 0.5 && defender.x > opponent(&simulation, robot).x);
            assert!((defender.y - known[robot].y) * (defender.y - 7.5) <= 0.0);
        }
    }
}

#[test]
fn two_agents_reach_the_optimum_and_not_the_nash_point() {
    assert_ends_at(&mut paper("two-agents"), 400, &[(0.25, 0.0), (1.25, 0.0)], 1e-9);
}

#[test]
fn placement_reaches_its_optimum() {
    let places = [
        (4.95774648, 5.00234742),
        (6.30516432, 7.66823161),
        (8.47887324, 7.25117371),
        (6.18309859, 2.60093897),
        (8.65258216, 2.50078247),
    ];
    assert_ends_at(&mut paper("placement"), 600, &places, 1e-8);
}

#[test]
fn quantized_placement_reaches_its_optimum() {
    let places = [
        (3.037677, 5.003174),
        (6.006438, 8.958631),
        (8.975199, 7.969767),
        (6.006438, 2.036581),
        (8.975199, 2.036581),
    ];
    assert_ends_at(&mut paper("quantized-placement"), 600, &places, 1e-6);
}

#[test]
fn quantized_placement_is_warned_of_the_printed_step() {
    let mut description = shipped_tree("config/papers/quantized-placement.yaml");
    description["algorithm"]["step"] = 0.01.into();
    assert!(scenario(&description).warnings()[0].contains("diverge"));
}

#[test]
fn pseudoconvex_agents_are_near_the_moving_optimum_at_step_fifty() {
    for agent in paper("pseudoconvex").run_for(50).all() {
        assert!(agent.x == -2.0 && (agent.y - 2.5_f64.atan()).abs() < 0.15, "{agent:?}");
    }
}

#[test]
fn unbalanced_agents_reach_the_reported_point_only_with_the_corrected_cost() {
    assert_ends_at(&mut paper("unbalanced"), 6000, &[(0.657488, 0.0); 5], 1e-6);
    let mut printed = shipped_tree("config/papers/unbalanced.yaml");
    printed["robots"][2]["cost"] = "(x + 2)^2".into();
    assert_ends_at(&mut Simulation::unmeasured(&printed, 0), 6000, &[(-0.418780, 0.0); 5], 1e-6);
}
