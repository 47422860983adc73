//! Clocks that are coarse, start late, or are wrong.

use super::*;

/// Three robots in a line, each with a clock of its own.
struct Line {
    scenario: Scenario,
    /// Each running agent, and its `now` less the true time.
    agents: [Option<(Agent, f64)>; 3],
    time: f64,
}

impl Line {
    fn new(algorithm: &str) -> Self {
        let robots = ["a", "b", "c"]
            .map(|name| format!("{{name: {name}, start: [0, 0], intruder: [0, 0]}}"))
            .join(", ");
        let text = format!(
            "{{target: [0, 0], robots: [{robots}], graph: {{edges: [[a, b], [b, c]]}}, algorithm: {{kind: {algorithm}}},
            problem: {{kind: formula, cost: '(x - t)^2 + y^2'}}}}"
        );
        Self { scenario: Scenario::parse(&text).unwrap(), agents: Default::default(), time: 0.0 }
    }

    /// With an `epoch`, that is the true time at which it takes the scenario to have begun.
    fn start(&mut self, robot: usize, epoch: Option<f64>) -> &mut Self {
        let mut agent = self.scenario.agent(["a", "b", "c"][robot], self.time as u32 + 1).unwrap();
        if epoch.is_none() {
            agent.follow_team_time();
        }
        self.agents[robot] = Some((agent, -epoch.unwrap_or(self.time)));
        self
    }

    fn run(&mut self, seconds: f64) -> &mut Self {
        for _ in 0..(seconds * 20.0) as usize {
            for from in 0..3 {
                let Some((agent, shift)) = &mut self.agents[from] else { continue };
                for (source, _) in agent.topics().collect::<Vec<_>>() {
                    agent.handle_pose(source, &at("map", 0.0, 0.0), self.time + *shift);
                }
                agent.tick(self.time + *shift);
                let message = agent.message().to_vec();
                for (other, shift) in
                    self.agents.iter_mut().flatten().filter(|(other, _)| other.robot != from)
                {
                    other.handle_message(from, &message, self.time + *shift);
                }
            }
            self.time += 0.05;
        }
        self
    }

    /// By how many whole seconds each running robot's scenario time is ahead of the true time, and its complaints.
    fn state(&self) -> Vec<(f64, String)> {
        let state = |(agent, shift): &(Agent, f64)| {
            ((shift + agent.clock.offset.unwrap_or(0.0)).round(), agent.odd_clocks().collect())
        };
        self.agents.iter().flatten().map(state).collect()
    }
}

const ALGORITHMS: [&str; 2] = ["projected_tracking", "quantized_tracking"];

#[test]
fn robots_that_start_in_any_order_take_the_time_of_the_first() {
    for algorithm in ALGORITHMS {
        let mut line = Line::new(algorithm);
        // The last one has to carry the time to one that has run for longer than itself.
        line.start(0, None).run(20.0).start(2, None).run(20.0).start(1, None).run(4.0);
        assert_eq!(line.state(), vec![(0.0, String::new()); 3], "{algorithm}");
        assert_eq!(
            line.run(30.0).start(0, None).run(4.0).state(),
            vec![(0.0, String::new()); 3],
            "{algorithm}"
        );
    }
}

#[test]
fn a_robot_that_joins_with_a_wrong_epoch_moves_nobodys_time_and_is_named() {
    for algorithm in ALGORITHMS {
        for (epoch, wrong, words) in [(None, -600.0, "600 s ahead of"), (Some(0.0), 9.0, "9 s behind")] {
            let mut line = Line::new(algorithm);
            let state = line.start(0, epoch).start(1, epoch).run(10.0).start(2, Some(wrong)).run(6.0).state();
            assert_eq!([&state[0], &(state[1].0, String::new())], [&(0.0, String::new()); 2], "{algorithm}");
            assert!(state[1].1.starts_with("c's") && state[1].1.contains(words), "{algorithm}: {state:?}");
            assert_eq!(line.start(2, epoch).run(4.0).state(), vec![(0.0, String::new()); 3], "{algorithm}");
        }
    }
}

#[test]
fn a_quantized_team_that_needs_no_time_sends_what_earlier_nodes_can_read() {
    let scenario = Scenario::parse(include_str!("../../../config/papers/quantized-placement.yaml")).unwrap();
    let mut agent = Agent::new(scenario.team, 0, 1, None);
    for tick in 0..20 {
        agent.tick(f64::from(tick) / 20.0);
        assert_eq!(agent.message()[0], 0xE1);
    }
}

#[test]
fn a_newcomer_that_first_meets_the_wrong_epoch_comes_round_to_the_teams_time() {
    let mut line = Line::new(ALGORITHMS[0]);
    let first = line.start(0, None).run(10.0).agents[0].take();
    assert_eq!(line.start(2, Some(-600.0)).run(5.0).start(1, None).run(1.0).state()[0].0, 600.0);
    line.agents[0] = first;
    assert!(line.run(1.0).state()[..2].iter().all(|(ahead, _)| *ahead == 0.0));
}

#[test]
fn a_teammate_that_gives_no_age_is_followed_if_it_is_ahead() {
    let mut line = Line::new(ALGORITHMS[0]);
    line.start(0, None).agents[0].as_mut().unwrap().0.clock.team = None;
    assert_eq!(line.run(20.0).start(1, None).run(3.0).state(), vec![(0.0, String::new()); 2]);
}

#[test]
fn a_coarse_clock_does_not_slow_the_waypoint_and_a_stall_does_not_throw_it() {
    for interval in [0.05, 0.1, 0.5] {
        let mut lone = Lone::new(PLAIN, "safety: {max_speed: 1}");
        let mut tick_after = |seconds: f64| {
            lone.now += seconds - 0.05;
            lone.run(0.05, &[("thief", at("map", 500.0, 2.0))]).unwrap()[0]
        };
        let [_, _, from, .., to] = [interval; 13].map(&mut tick_after);
        assert!((to - from - 10.0 * interval).abs() < 1e-3, "{interval} s: {from} to {to}");
        assert!(tick_after(1.4) - to < interval + 1e-3);
    }
}
