//! The wire format, and what robots do with messages that they cannot use.

use proptest::prelude::*;
use serde_json::json;

use super::wire::{Dropped, Reader};
use super::*;
use crate::math::geometry::Pose;
use crate::testing::{TestRng, seeded};
use crate::{Agent, Scenario};

/// One team for each layout of message.
const TEAMS: [&str; 5] = [
    "{}",
    "{safety: {separation: 0.5}}",
    "{algorithm: {kind: gradient_tracking}, graph: directed_ring}",
    "{algorithm: {kind: quantized_tracking}}",
    "{algorithm: {kind: pseudoconvex_consensus}}",
];

fn team(sections: &str) -> Scenario {
    let robot =
        |(name, x): (&str, f64)| json!({"name": name, "start": [x, 1], "intruder": {"topic": "intruder"}});
    let mut tree =
        json!({"target": {"topic": "/target"}, "robots": ([("a", 1.0), ("b", 3.0), ("c", 5.0)].map(robot))});
    tree.as_object_mut()
        .unwrap()
        .extend(crate::scenario::yaml::parse(sections).unwrap().as_object().unwrap().clone());
    Scenario::parse(&tree.to_string()).unwrap()
}

/// Runs `ticks` with the target at the origin and the intruders at (4, 0), (4, 2) and (4, 4), on the links that work.
fn run(agents: &mut [Agent], ticks: std::ops::Range<u32>, works: impl Fn(usize, usize) -> bool) {
    for now in ticks.map(|tick| f64::from(tick) / 20.0) {
        let messages: Vec<_> = agents.iter().map(|agent| agent.message().to_vec()).collect();
        for (robot, agent) in agents.iter_mut().enumerate() {
            for (source, topic) in
                agent.topics().filter(|(_, topic)| !topic.ends_with("odom")).collect::<Vec<_>>()
            {
                let place = if topic == "/target" {
                    Point::zeros()
                } else {
                    Point::new(4.0, 2.0 * robot as f64, 0.0)
                };
                agent.handle_pose(source, &Pose::new("map", place), now);
            }
            let heard = messages
                .iter()
                .enumerate()
                .filter(|(from, message)| works(*from, robot) && !message.is_empty());
            heard.for_each(|(from, message)| agent.handle_message(from, message, now));
            agent.tick(now);
        }
    }
}

fn running(sections: &str, ticks: u32) -> Vec<Agent> {
    let scenario = team(sections);
    let mut agents: Vec<_> =
        scenario.robots().map(|name| scenario.agent(name, 0x0403_0201).unwrap()).collect();
    run(&mut agents, 0..ticks, |_, _| true);
    agents
}

/// Why `b` drops a message that is said to come from `a`.
fn verdict(agents: &mut [Agent], message: &[u8]) -> Option<Dropped> {
    let before = agents[1].peer_status()[0].dropped;
    agents[1].handle_message(0, message, 1.0);
    let peer = &agents[1].peer_status()[0];
    peer.last_dropped.filter(|_| peer.dropped == before + 1)
}

#[test]
fn a_first_message_is_laid_out_as_documented() {
    let message = running("{problem: {weighting: uniform, centre_weight: 6}}", 1)[1].message().to_vec();
    let mut expected = vec![0xCD, 1];
    // The fingerprint of this team in format version 1. Recordings depend on it.
    expected.extend(0x1bc0_ac5d_u32.to_le_bytes());
    expected.extend([1, 0, 1, 2, 3, 4, 1, 0, 0, 0, 0, 0, 0, 0, 1]);
    // s is the start, and y is centre_weight / 3 times that.
    expected.extend([3.0_f64, 1.0, 6.0, 2.0].iter().flat_map(|value| value.to_le_bytes()));
    expected.extend([0, 0]);
    assert_eq!(message, expected);
}

#[test]
fn each_kind_of_bad_message_is_dropped_and_counted_with_its_cause() {
    let mut agents = running("{}", 10);
    let (good, from_c) = (agents[0].message().to_vec(), agents[2].message().to_vec());
    let altered = |at: usize, bytes: &[u8]| [&good[..at], bytes, &good[at + bytes.len()..]].concat();
    let cases = [
        (b"hello".to_vec(), Dropped::Junk),
        (Vec::new(), Dropped::Junk),
        (good[..good.len() - 1].to_vec(), Dropped::Junk),
        ([&good[..], &[0]].concat(), Dropped::Junk),
        (altered(1, &[2]), Dropped::Version(2)),
        (altered(21, &f64::NAN.to_le_bytes()), Dropped::NotFinite),
        (altered(29, &1e300_f64.to_le_bytes()), Dropped::NotFinite),
        (altered(good.len() - 8, &f64::INFINITY.to_le_bytes()), Dropped::NotFinite),
        (from_c, Dropped::WrongSender),
    ];
    for (message, cause) in cases {
        assert_eq!(verdict(&mut agents, &message), Some(cause));
    }
    assert_eq!(verdict(&mut agents, &good), None);
}

#[test]
fn tagged_fields_that_a_reader_does_not_know_are_skipped() {
    for sections in TEAMS {
        let [mut plain, mut extended] = [(); 2].map(|()| running(sections, 10));
        // So that the message has no fields of its own.
        plain[0].use_inboxes();
        plain[0].tick(0.5);
        let message = plain[0].message().to_vec();
        let mut longer = [&message[..], &[200, 2, 0, 7, 7], &[201, 0, 0], &[8, 0, 0, 0]].concat();
        if message[0] == 0xCD {
            longer[1] |= 0x80
        } else {
            longer[0] |= 0x10
        }
        assert_eq!(verdict(&mut plain, &message), None);
        assert_eq!(verdict(&mut extended, &longer), None, "{sections}");
        plain[1].tick(1.0);
        extended[1].tick(1.0);
        assert_eq!(plain[1].message(), extended[1].message());

        longer[message.len() + 1] = 3;
        assert_eq!(verdict(&mut extended, &longer), Some(Dropped::Junk), "{sections}");
    }
}

#[test]
fn teams_must_agree_on_their_problem_but_not_on_its_weights() {
    let mut agents = running("{}", 10);
    for other in ["{frame: odom}", "{graph: line}", "{problem: {weighting: paper}}"].iter().chain(&TEAMS[1..])
    {
        assert_eq!(
            verdict(&mut agents, running(other, 10)[0].message()),
            Some(Dropped::OtherTeam),
            "{other}"
        );
    }
    let tuned = running("{problem: {centre_weight: 3}, algorithm: {step: 0.01}}", 10);
    assert_eq!(verdict(&mut agents, tuned[0].message()), None);
}

#[test]
fn a_link_that_works_one_way_only_is_given_up() {
    let mut agents = running("{problem: {weighting: uniform}}", 100);
    run(&mut agents, 100..3000, |from, to| (from, to) != (0, 1));
    assert_eq!(agents[0].links().collect::<Vec<_>>(), [2]);
    // With c = 10/3 and a mean intruder of (4, 2): σ = (4, 2) / (2 + c), and x = (p − c σ) / 2.
    assert!((agents[0].waypoint().unwrap() - Point::new(0.75, -0.625, 0.0)).norm() < 1e-9);
}

#[test]
fn loss_is_estimated_from_the_gaps() {
    for sections in [TEAMS[0], TEAMS[3]] {
        let mut agents = running(sections, 1);
        (1..2000).for_each(|tick| run(&mut agents, tick..tick + 1, |_, _| tick % 4 != 0));
        assert!((agents[0].peer_status()[0].loss - 0.25).abs() < 0.02, "{sections}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn codes_and_values_come_back_as_they_were_written(seed: u64, levels in 0..40_000_u32, dimension in 1..=3_usize) {
        let (rng, levels) = (&mut TestRng::new(seed), levels >> (seed % 16));
        let coding = if levels == 0 { Coding::Exact } else { Coding::Quantized { levels, scale: Scale::Adaptive { initial: 1.0 } } };
        let used: Vec<_> = (0..6).filter(|k| k % 3 < dimension).collect();
        let mut symbol = || if levels == 0 { rng.between(-1e9, 1e9) } else { rng.below(2 * levels as usize + 1) as f64 - f64::from(levels) };
        let rounds: [[f64; 6]; 2] = std::array::from_fn(|_| std::array::from_fn(|k| if used.contains(&k) { symbol() } else { 0.0 }));
        let (mut bytes, mut read) = (Vec::new(), [[0.0; 6]; 2]);
        coding.write(&mut bytes, rounds.into_iter(), &used);
        prop_assert_eq!(coding.read(&mut Reader(&bytes), &mut read, &used), Ok(()));
        prop_assert_eq!(read, rounds);
        let bits = if levels == 0 { 64 } else { f64::from(2 * levels + 1).log2().ceil() as usize };
        prop_assert_eq!(bytes.len(), (4 * dimension * bits).div_ceil(8));
    }

    #[test]
    fn a_mangled_message_never_yields_a_waypoint_that_is_not_finite(seed: u64, layout in 0..TEAMS.len()) {
        let (rng, mut agents) = (&mut TestRng::new(seed), running(TEAMS[layout], 5));
        for tick in 5..60 {
            let mut message = agents[0].message().to_vec();
            for _ in 0..=rng.below(3) {
                let at = rng.below(message.len());
                message[at] = rng.pick(&[0, 1, 0x7f, 0x80, 0xff, seed as u8 ^ tick as u8]);
            }
            message.resize(if rng.below(8) == 0 { rng.below(2 * message.len()) } else { message.len() }, 0xff);
            agents[1].handle_message(0, &message, f64::from(tick) / 20.0);
            run(&mut agents, tick..tick + 1, |_, _| true);
            prop_assert!(agents.iter().filter_map(Agent::waypoint).all(|waypoint| crate::math::geometry::is_plausible(&waypoint)));
        }
    }
}
