//! Bodies among walls and crowds: where they come to rest, and by which way.

use super::*;

fn walls(polygons: &[&[[f64; 2]]]) -> Value {
    polygons.iter().map(|corners| json!({"keep_out": {"polygon": corners}})).collect()
}

fn block([left, bottom]: [f64; 2], [right, top]: [f64; 2]) -> [[f64; 2]; 4] {
    [[left, bottom], [right, bottom], [right, top], [left, top]]
}

/// Runs for a time, in whose last ten seconds the team must be at rest. No limit may have been broken.
fn rest(journeys: &[(Point, Point)], more: Value, seconds: usize) -> (Simulation, Summary) {
    let description = with(with(travellers(journeys, 2), json!({"bodies": {}})), more);
    let mut simulation = Simulation::measured(&description, 0);
    let before = Summary::of(&simulation.run_for(20 * (seconds - 10)).run).distance_driven.unwrap();
    let summary = Summary::of(&simulation.run_for(200).run);
    assert!(summary.distance_driven.unwrap() - before < 0.01, "{summary}");
    assert!(summary.min_body_gap.is_none_or(|gap| gap >= 0.5), "{summary}");
    assert!(summary.min_body_clearance.is_none_or(|clearance| clearance >= 0.0), "{summary}");
    (simulation, summary)
}

fn assert_arrives(journeys: &[(Point, Point)], more: Value, seconds: usize) -> f64 {
    let (simulation, summary) = rest(journeys, more, seconds);
    assert!(simulation.measures().distance < 0.01, "{summary}");
    summary.distance_driven.unwrap()
}

#[test]
fn a_post_inside_an_obstacle_becomes_the_nearest_point_of_its_outline() {
    let disc = json!([{"keep_out": {"centre": [0, 0], "radius": 2}}]);
    let square = walls(&[&block([-2.0, -2.0], [2.0, 1.0])]);
    for (constraints, nearest) in [(disc, xy(1.0, 1.0) * 2_f64.sqrt()), (square, xy(0.5, 1.0))] {
        let (simulation, _) =
            rest(&[(xy(-4.0, -1.0), xy(0.5, 0.5))], json!({"constraints": constraints}), 40);
        assert!((simulation.at(0) - nearest).norm() < 0.06, "{:?}", simulation.at(0));
        assert_eq!(simulation.member(0).agent.hold(), None);
    }
}

#[test]
fn a_crowd_of_posts_is_packed() {
    let rng = &mut TestRng::new(1);
    let journeys: Vec<_> =
        swapping_sides(12).into_iter().map(|(start, _)| (start, rng.point(2, 1.0))).collect();
    let (simulation, summary) = rest(&journeys, json!({}), 90);
    assert!(simulation.all().iter().all(|place| place.norm() < 2.2), "{summary}");
}

#[test]
fn routes_are_close_to_the_shortest() {
    let dead_end = [[-4, 2], [1, 2], [1, -2], [-4, -2], [-4, -3], [2, -3], [2, 3], [-4, 3]];
    let constraints = json!([{"keep_out": {"polygon": dead_end}}]);
    let driven = assert_arrives(&[(xy(0.0, 0.0), xy(5.0, 0.0))], json!({"constraints": constraints}), 60);
    let shortest = 20_f64.sqrt() + 1.0 + 6.0 + 18_f64.sqrt();
    assert!((shortest..1.1 * shortest).contains(&driven), "{driven} m");

    let wall: Vec<_> =
        (0..10).map(|y| json!({"keep_out": {"centre": [0, f64::from(y) - 4.5], "radius": 0.6}})).collect();
    let more = json!({"constraints": wall, "safety": {"max_speed": 0.3}});
    let driven = assert_arrives(&[(xy(-5.0, 0.0), xy(5.0, 0.0))], more, 80);
    assert!(driven < 1.1 * 2.0 * 5_f64.hypot(5.1), "{driven} m");
}

/// Two rooms, joined by a corridor along the x axis that is one robot wide.
fn corridor() -> Value {
    let mut constraints = walls(&[&block([-2.0, 0.2], [2.0, 5.0]), &block([-2.0, -5.0], [2.0, -0.2])]);
    constraints.as_array_mut().unwrap().push(json!({"box": {"min": [-6, -3], "max": [6, 3]}}));
    json!({"constraints": constraints})
}

#[test]
fn robots_that_meet_in_a_corridor_take_turns() {
    for rows in [&[0.0][..], &[-1.0, 1.0], &[-1.5, 0.0, 1.5]] {
        let both_ways = |y: &f64| [(xy(-4.0, *y), xy(5.0, *y)), (xy(4.0, *y), xy(-5.0, *y))];
        assert_arrives(&rows.iter().flat_map(both_ways).collect::<Vec<_>>(), corridor(), 150);
    }
}

#[test]
fn a_robot_parked_in_a_corridor_makes_way_and_comes_back() {
    let (parked, passing) = ((xy(1.0, 0.0), xy(1.0, 0.0)), (xy(-4.0, 1.0), xy(5.0, 1.0)));
    assert_arrives(&[parked, passing], corridor(), 70);
    assert_arrives(&[passing, parked], corridor(), 70);
}

#[test]
fn a_robot_in_a_dead_end_is_let_out_before_another_goes_in() {
    let pocket =
        [[0.0, 0.2], [4.0, 0.2], [4.0, -0.2], [0.0, -0.2], [0.0, -1.0], [5.0, -1.0], [5.0, 1.0], [0.0, 1.0]];
    let (leaving, entering) = ((xy(3.5, 0.0), xy(-4.0, 1.0)), (xy(-0.5, 0.0), xy(3.6, 0.0)));
    for journeys in [[leaving, entering], [entering, leaving]] {
        assert_arrives(&journeys, json!({"constraints": walls(&[&pocket])}), 70);
    }
}

#[test]
fn a_post_that_is_walled_off_is_reported() {
    let more = json!({"constraints": [{"box": {"min": [-6, -3], "max": [6, 3]}}, {"keep_out": {"polygon": block([0.0, -4.0], [1.0, 4.0])}}]});
    let (simulation, _) = rest(&[(xy(-4.0, -2.0), xy(4.0, 1.0))], more, 30);
    assert!((simulation.at(0) - xy(0.0, 1.0)).norm() < 0.06, "{:?}", simulation.at(0));
    assert!(simulation.member(0).agent.why_holding().unwrap().contains("cannot be reached"));
}

#[test]
fn a_robot_that_starts_inside_a_polygon_says_so_and_leaves() {
    let more = json!({"bodies": {}, "constraints": walls(&[&block([-2.0, -1.0], [2.0, 3.0])])});
    let mut simulation = Simulation::measured(&with(travellers(&[(xy(0.0, 0.0), xy(0.0, 5.0))], 2), more), 0);
    assert_eq!(simulation.run_for(5).member(0).agent.hold(), Some(Hold::InKeepOut));
    assert!(simulation.run_for(600).measures().distance < 0.01);
    assert_eq!(Summary::of(&simulation.run).min_body_clearance, Some(-1.0));
}

#[test]
fn a_body_dodges_a_moving_disc_if_it_can_and_says_so_if_not() {
    for (max_speed, topic, dodges) in [(1.0, None, true), (1.0, Some("/cart"), true), (0.05, None, false)] {
        let centre = json!({"path": [[0, -9, 0.05], [30, 9, 0.05]], "topic": topic});
        let more = json!({"bodies": {}, "safety": {"max_speed": max_speed}, "constraints": [{"keep_out": {"centre": centre, "radius": 1.5}}]});
        let mut simulation =
            Simulation::measured(&with(travellers(&[(xy(0.0, 0.0), xy(0.0, 0.0))], 2), more), 0);
        let reports = (0..800)
            .filter(|_| simulation.run_for(1).member(0).agent.hold() == Some(Hold::InKeepOut))
            .count();
        let summary = Summary::of(&simulation.run);
        assert_eq!((summary.min_body_clearance.unwrap() > 0.0, reports == 0), (dodges, dodges), "{summary}");
        assert_eq!(summary.max_violation.unwrap() > 0.0, !dodges, "{summary}");
    }
}
