//! Separation on a network that delays, fades and splits, and among robots that die.

use super::*;
use crate::agent::Agent;

fn crossing(more: Value) -> Value {
    let journeys = [(xy(0.0, 1.0), xy(10.0, -1.0)), (xy(0.0, -1.0), xy(10.0, 1.0))];
    with(with(travellers(&journeys, 2), json!({"bodies": {}, "network": {}})), more)
}

fn majority(robots: usize, faults: Value) -> Value {
    let safety = json!({"max_speed": 1, "separation": 0.5, "partition": "majority"});
    with(travellers(&swapping_sides(robots), 2), json!({"bodies": {}, "safety": safety, "faults": faults}))
}

fn split(at: f64, what: &str, one: &[usize], other: &[usize]) -> Vec<Value> {
    let pairs = one.iter().flat_map(|a| other.iter().map(move |b| [name(*a), name(*b)]));
    pairs.map(|pair| json!({"at": at, what: pair})).collect()
}

impl Simulation {
    /// Runs on to a time, by which no two bodies may have been within 0.5 m.
    pub(super) fn apart_until(&mut self, time: f64) -> &mut Self {
        while self.run.time() < time {
            self.step();
        }
        let gap = Summary::of(&self.run).min_body_gap.unwrap();
        assert!(gap >= 0.5, "{gap} m by {time} s");
        self
    }

    pub(super) fn holds(&self) -> Vec<Option<Hold>> {
        self.run.members().iter().filter(|it| it.running).map(|it| it.agent.hold()).collect()
    }

    pub(super) fn assert_arrived(&self) {
        assert!(self.measures().distance < 0.05, "{}", Summary::of(&self.run));
        assert!(self.holds().iter().all(Option::is_none), "{:?}", self.holds());
    }
}

#[test]
fn paths_cross_with_a_second_of_delay_or_most_messages_lost() {
    for network in [json!({"delay": [0.9, 1.0]}), json!({"delay": [0, 1.0]}), json!({"loss": 0.8})] {
        for partition in ["all", "majority"] {
            let safety = json!({"max_speed": 1, "separation": 0.5, "max_delay": 0.1, "partition": partition});
            let description = crossing(json!({"network": network, "safety": safety}));
            Simulation::measured(&description, 0).apart_until(60.0).assert_arrived();
        }
    }
}

#[test]
fn paths_cross_while_the_link_fades_in_one_direction_or_both() {
    for (at, what) in (2..12).flat_map(|half| ["cut", "mute"].map(|what| (f64::from(half) / 2.0, what))) {
        let faults = [split(at, what, &[0], &[1]), split(at + 1.9, "mend", &[0], &[1])].concat();
        Simulation::measured(&crossing(json!({"faults": faults})), 0).apart_until(40.0).assert_arrived();
    }
}

#[test]
fn only_the_majority_of_a_split_team_goes_on() {
    for what in ["cut", "mute"] {
        let faults =
            [split(1.0, what, &[2, 3, 4], &[0, 1]), split(25.0, "mend", &[2, 3, 4], &[0, 1])].concat();
        let mut simulation = Simulation::measured(&majority(5, faults.into()), 0);
        let (holds, before) = (simulation.apart_until(8.0).holds(), simulation.all());
        assert_eq!(holds[..2], [Some(Hold::Minority); 2], "{what}");
        assert!(holds[2..].iter().all(|hold| *hold != Some(Hold::Minority)), "{what}: {holds:?}");
        assert!(simulation.member(0).agent.why_holding().unwrap().contains("robot_3, robot_4, robot_5"));
        assert_eq!(simulation.apart_until(24.0).all()[..2], before[..2]);
        assert!(simulation.at(2).x > 1.0, "{what}: {:?}", simulation.all());
        simulation.apart_until(70.0).assert_arrived();
    }
}

#[test]
fn robots_that_were_evicted_cannot_make_a_second_majority_with_one_that_walks_over() {
    let faults = [
        split(1.0, "cut", &[0, 1, 2], &[3, 4]),
        split(8.0, "cut", &[0, 1], &[2]),
        split(8.0, "mend", &[2], &[3, 4]),
        vec![json!({"at": 16, "restart": name(2)})],
    ];
    let mut simulation = Simulation::measured(&majority(5, faults.concat().into()), 0);
    for time in [15.0, 30.0] {
        let holds = simulation.apart_until(time).holds();
        assert_eq!(holds[2..], [Some(Hold::Minority); 3]);
        assert!(holds[..2].iter().all(|hold| *hold != Some(Hold::Minority)), "{holds:?}");
    }
}

#[test]
fn deaths_one_after_another_do_not_stop_the_rest() {
    let faults: Vec<_> = (1..5).map(|robot| json!({"at": 15 + 5 * robot, "kill": name(robot)})).collect();
    Simulation::measured(&majority(5, faults.into()), 0).apart_until(45.0).assert_arrived();
}

#[test]
fn most_of_a_team_may_shut_down_at_once_but_not_die_at_once() {
    for (what, hold) in [("shutdown", None), ("kill", Some(Hold::Minority))] {
        let faults: Vec<_> = (0..4).map(|robot| json!({"at": 25, what: name(robot)})).collect();
        assert_eq!(Simulation::measured(&majority(5, faults.into()), 0).apart_until(35.0).holds(), [hold]);
    }
}

#[test]
fn a_robot_that_restarts_learns_from_its_teammates_where_the_dead_one_lies() {
    let faults = json!([{"at": 3, "kill": name(0)}, {"at": 3, "stick": name(2)}, {"at": 9, "restart": name(2)}, {"at": 9, "free": name(2)}]);
    for seed in 0..5 {
        let mut simulation = Simulation::measured(&majority(5, faults.clone()), seed);
        assert!(simulation.apart_until(50.0).at(2).x > 1.0, "{}", Summary::of(&simulation.run));
    }
}

#[test]
fn a_team_that_meets_the_old_safety_protocol_holds_and_names_that_robot() {
    let scenario = scenario(&travellers(&swapping_sides(5), 2));
    let mut agents: Vec<Agent> = scenario.robots().map(|name| scenario.agent(name, 1).unwrap()).collect();
    // With its notes left undelivered, it sends what a node of the first release does.
    agents[3].use_inboxes();
    let (mut script, mut world) = (Script::new(&scenario, 0), initial_truth(&scenario.team));
    for now in (0..200).map(|step| f64::from(step) / 20.0) {
        let hear = |reading: Reading| agents.iter_mut().for_each(|agent| reading.deliver_to(agent));
        script.advance(now, &mut world, hear).unwrap();
        let messages: Vec<_> = agents.iter().map(|agent| agent.message().to_vec()).collect();
        for agent in &mut agents {
            let peers: Vec<_> = agent.peers().filter(|peer| !messages[*peer].is_empty()).collect();
            peers.into_iter().for_each(|peer| agent.handle_message(peer, &messages[peer], now));
            agent.tick(now);
        }
    }
    for robot in [0, 1, 2, 4] {
        assert!(agents[robot].why_holding().unwrap().starts_with("robot_4 does not answer"));
        assert_eq!(agents[robot].waypoint(), Some(swapping_sides(5)[robot].0));
    }
}

#[test]
fn far_pairs_talk_rarely_and_check_knows_how_much() {
    let places = (0..50).map(|robot| xy(f64::from(robot % 8), f64::from(robot / 8)) * 8.0);
    let journeys: Vec<_> = places.map(|place| (place, place)).collect();
    let safety = json!({"max_speed": 1, "separation": 0.5, "partition": "majority"});
    let description =
        with(travellers(&journeys, 2), json!({"graph": "mesh", "network": {}, "safety": safety}));
    let mut simulation = Simulation::unmeasured(&description, 0);
    let before = simulation.run_for(40).run.fleet.network.bytes_on_air;
    let bits = (simulation.run_for(160).run.fleet.network.bytes_on_air - before) as f64;
    let predicted = simulation.run.team.protocol.air_time();
    assert!(bits < 30e6 && (bits / predicted - 1.0).abs() < 0.05, "{bits} bit/s, and {predicted} predicted");
}

#[test]
fn a_robot_that_died_between_two_rare_notes_is_not_run_over() {
    for tick in 0..14 {
        let (at, journeys) =
            (3.0 + f64::from(tick) / 20.0, [(xy(0.0, 0.0), xy(20.0, 0.0)), (xy(3.2, 14.0), xy(3.2, -4.0))]);
        let more = json!({"network": {}, "faults": [{"at": at, "kill": name(0)}]});
        Simulation::measured(&with(travellers(&journeys, 2), more), 0).apart_until(30.0).assert_arrived();
    }
}
