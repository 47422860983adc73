//! What travels on topics. The input says how to damage sound messages, which are then used.

use std::sync::LazyLock;

use super::{Choices, TEAMS, is_finite};
use crate::journal::{Entry, checksum};
use crate::messages::cdr::{self, Kind};
use crate::messages::tf::Frames;
use crate::sim::{Member, Observer, Run, RunError, Script};
use crate::{Agent, Point, Pose, Scenario};

const STEPS: u64 = 10;

static SCENARIOS: LazyLock<Vec<Scenario>> = LazyLock::new(|| {
    let adaptive = TEAMS.map(|text| text.replace("scale: shrinking", "scale: adaptive"));
    let others = adaptive.iter().map(String::as_str).filter(|text| !TEAMS.contains(text));
    TEAMS.into_iter().chain(others).map(|text| Scenario::parse(text).unwrap()).collect()
});

/// Gets the members after every tick of a short run.
struct AfterTick<F> {
    journals: bool,
    act: F,
}

impl<F: FnMut(f64, &mut [Member])> AfterTick<F> {
    fn run(mut self, scenario: &Scenario) {
        Run::new(scenario, 0, false).drive(STEPS, &mut Script::new(scenario, 0), &mut [&mut self]).unwrap();
    }
}

impl<F: FnMut(f64, &mut [Member])> Observer for AfterTick<F> {
    fn wants_journals(&self) -> bool {
        self.journals
    }

    fn ticked(&mut self, time: f64, members: &mut [Member]) -> Result<(), RunError> {
        (self.act)(time, members);
        Ok(())
    }
}

/// At every tick the first robot hears a damaged copy of a peer's message, ahead of the true one.
pub(super) fn tracker(input: &[u8]) -> bool {
    let (mut choices, mut accepted) = (Choices(input), true);
    let scenario = choices.pick(&SCENARIOS);
    let act = |time, members: &mut [Member]| {
        let peer = *choices.pick(&members[0].agent.peers().collect::<Vec<_>>());
        let message = choices.damage(members[peer].agent.message());
        members[0].agent.handle_message(peer, &message, time);
        accepted = members[0].agent.peer_status().iter().all(|peer| peer.dropped == 0);
        for Member { agent, waypoint, .. } in members {
            assert!(waypoint.iter().all(is_finite), "{waypoint:?}");
            std::hint::black_box((agent.why_holding(), agent.disagreement()));
        }
    };
    AfterTick { journals: false, act }.run(scenario);
    accepted
}

/// Verifies the first robot's journal, damaged in a way that its checksums do not show.
pub(super) fn journal(input: &[u8]) -> bool {
    type Entries = Vec<Vec<u8>>;
    static JOURNALS: LazyLock<Vec<(&Scenario, Entries)>> = LazyLock::new(|| {
        let record = |scenario| {
            let mut entries = Vec::new();
            let act = |_, members: &mut [Member]| entries.extend(members[0].agent.poll_journal(0));
            AfterTick { journals: true, act }.run(scenario);
            (scenario, entries)
        };
        SCENARIOS.iter().map(record).collect()
    });
    let (mut choices, mut agent) = (Choices(input), None);
    let (scenario, entries) = choices.pick(&JOURNALS);
    entries.iter().all(|entry| {
        let mut bytes = choices.damage(&entry[..entry.len() - 4]);
        bytes.extend(checksum(&bytes));
        let Ok(entry) = Entry::decode(&bytes) else { return false };
        agent = agent.take().or_else(|| Agent::resume(&scenario.team, &entry).ok()?);
        agent.as_mut().map(|agent| agent.rerun(&entry)).is_some()
    })
}

/// Decodes a damaged message as every type.
pub(super) fn cdr(input: &[u8]) -> bool {
    let (mut choices, pose) = (Choices(input), Pose::new("map", Point::x()));
    let sound = [
        cdr::encode_pose(1, &pose),
        cdr::encode_odometry(1, &pose),
        cdr::encode_detections(1, "map", &[Point::x(), Point::y()]),
        cdr::encode_transform(1, "base", &pose),
        cdr::encode_bytes(b"bytes"),
    ];
    let sound = choices.pick(&sound);
    let message = choices.damage(sound);
    let mut frames = Frames::default();
    let transforms = cdr::decode_transforms(&message).map(|transforms| {
        transforms.into_iter().for_each(|transform| frames.insert(transform, Some(0.0)));
        std::hint::black_box((frames.lookup("map", "base"), frames.lookup("base", "map")));
    });
    let others =
        [transforms.is_ok(), cdr::decode_detections(&message).is_ok(), cdr::decode_bytes(&message).is_ok()];
    Kind::POSES.map(|kind| cdr::decode_pose(kind, &message).is_ok()).iter().chain(&others).any(|ok| *ok)
}
