//! The team's scenario time: the clock that has run longest wins.
//!
//! So a robot that restarts does not rewind the scripted motions, and one that joins with a wrong `epoch` does not
//! move them. Messages have one field for this. It holds the time and the clock's age in turn, the age as a negative
//! number, which nodes that know nothing of ages ignore as an earlier time.

use crate::journal::{Persist, checkpoint, persist};

/// Seconds by which a teammate's clock must be ahead, or older, to be followed.
const TOLERANCE: f64 = 0.1;
/// Times that differ by more seconds than this are not one clock, seen through delay and drift.
const MISMATCH: f64 = 2.0;
/// Seconds that a teammate has to catch up, before it is named.
const GRACE: f64 = 3.0;
/// A teammate that sends this many times and no age is of a release that has none. Its time is then its age.
const AGELESS: u32 = 40;

/// A teammate's clock. Times are on the robot's own `now`.
#[derive(Clone, Copy, Debug, Default)]
struct PeerClock {
    robot: usize,
    started: Option<f64>,
    times_heard: u32,
    /// Seconds that it is ahead, and since when that has been a mismatch.
    ahead: f64,
    odd_since: Option<f64>,
}
persist!(PeerClock => PeerClock { robot, started, times_heard, ahead, odd_since });

#[derive(Clone, Debug, Default)]
pub(super) struct TeamTime {
    /// When the clock that the robot goes by was started.
    pub(super) started: Option<f64>,
    /// In rising order of robot.
    peers: Vec<PeerClock>,
}

impl TeamTime {
    /// What the message of this tick is to say.
    pub(super) fn announcement(&self, tick: u64, time: f64, now: f64) -> f64 {
        if tick.is_multiple_of(2) { -(now - self.started.unwrap_or(now)).abs() } else { time.max(0.0) }
    }

    /// Takes a teammate's announcement. `offset` is scenario time less `now`, if the robot may change that.
    pub(super) fn hear(&mut self, robot: usize, said: f32, offset: &mut Option<f64>, now: f64) {
        let own_start = *self.started.get_or_insert(now);
        // After some weeks, rounding to f32 alone would pass the tolerance, and time would creep forward.
        let (value, least) = (f64::from(said.abs()), f64::from(said.abs().next_down()));
        let own_time = (now + offset.unwrap_or(0.0)).max(0.0);
        let odd = said.is_sign_positive() && (value - own_time).abs() > MISMATCH + (value - least);
        let slot = match self.peers.binary_search_by_key(&robot, |peer| peer.robot) {
            Ok(slot) => slot,
            Err(_) if offset.is_none() && !odd => return,
            Err(slot) => {
                self.peers.insert(slot, PeerClock { robot, ..PeerClock::default() });
                slot
            }
        };
        let peer = &mut self.peers[slot];
        if said.is_sign_negative() {
            (peer.started, peer.times_heard) = (Some(now - least), 0);
            return;
        }
        peer.times_heard = peer.times_heard.saturating_add(1);
        // An age is used once, so that it is never paired with the time of a later life.
        let started = peer.started.take().or((peer.times_heard >= AGELESS).then_some(now - least));
        let older = started.filter(|started| *started < own_start - TOLERANCE && offset.is_some());
        let follow = if odd { older.is_some() } else { least > own_time + TOLERANCE };
        if let Some(offset) = offset.as_mut().filter(|_| follow) {
            *offset = value - now;
        }
        self.started = older.or(self.started);
        peer.ahead = value - own_time;
        peer.odd_since = (odd && older.is_none()).then(|| peer.odd_since.unwrap_or(now));
    }

    /// The teammates that keep another time, with the seconds that each is ahead.
    pub(super) fn odd_ones(&self, now: f64) -> impl Iterator<Item = (usize, f64)> {
        let odd =
            self.peers.iter().filter(move |peer| peer.odd_since.is_some_and(|since| now - since > GRACE));
        odd.map(|peer| (peer.robot, peer.ahead))
    }
}

impl Persist for TeamTime {
    type Record = checkpoint::TeamTime;

    fn save(&self) -> Self::Record {
        Self::Record { started: self.started, peers: self.peers.save() }
    }

    fn restore(&mut self, record: &Self::Record) -> Option<()> {
        self.started = record.started;
        self.peers.resize(record.peers.len(), PeerClock::default());
        self.peers.restore(&record.peers)
    }
}
