//! The standing orders of a team, as last-writer-wins registers.
//!
//! Merging two copies keeps the later of each register. So orders may arrive in any order, twice or through anyone,
//! and all robots end with the same.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::settings::Settings;
use crate::agent::config::Team;

/// So that all orders fit in one tagged field.
const MAX_NAMED: usize = 1000;

/// When a register was written. `count` is above any that its author has seen, and `author` breaks ties.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Stamp {
    pub(crate) count: u64,
    pub(crate) author: u32,
}

impl Stamp {
    /// `date` is in milliseconds. It lets an order outrank earlier ones that its author has not heard of.
    pub(crate) fn after(latest: Self, date: u64, author: u32) -> Self {
        Self { count: date.max(latest.count.saturating_add(1)), author }
    }
}

/// Who has told a robot to stand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Holder {
    Itself,
    Operator,
}

/// One command, for some robots or for the whole team.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Order {
    Hold(Option<usize>),
    Resume(Option<usize>),
    Set(Settings),
    Retire(usize),
}

/// A register for each robot that has been named.
type Flags = BTreeMap<usize, (Stamp, bool)>;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Orders {
    /// For each robot, the later of these two is the operator's word.
    team_hold: (Stamp, bool),
    holds: Flags,
    /// The robots write only here, so that none can undo the operator's hold.
    own_holds: Flags,
    retired: Flags,
    settings: (Stamp, Settings),
}

impl Orders {
    pub(crate) fn write(&mut self, order: Order, stamp: Stamp) {
        match order {
            Order::Hold(robot) | Order::Resume(robot) => {
                let register =
                    robot.map_or(&mut self.team_hold, |robot| self.holds.entry(robot).or_default());
                *register = (stamp, matches!(order, Order::Hold(_)));
            }
            Order::Set(settings) => self.settings = (stamp, settings),
            Order::Retire(robot) => self.write_retired(robot, true, stamp),
        }
    }

    pub(super) fn write_own_hold(&mut self, robot: usize, held: bool, stamp: Stamp) {
        self.own_holds.insert(robot, (stamp, held));
    }

    pub(super) fn write_retired(&mut self, robot: usize, retired: bool, stamp: Stamp) {
        self.retired.insert(robot, (stamp, retired));
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        keep_later(&mut self.team_hold, &other.team_hold);
        keep_later(&mut self.settings, &other.settings);
        for (own, theirs) in
            [&mut self.holds, &mut self.own_holds, &mut self.retired].into_iter().zip(other.flags())
        {
            theirs.iter().for_each(|(robot, flag)| keep_later(own.entry(*robot).or_default(), flag));
        }
        for holds in [&mut self.holds, &mut self.own_holds] {
            holds.retain(|_, (stamp, _)| *stamp > self.team_hold.0);
        }
    }

    fn flags(&self) -> [&Flags; 3] {
        [&self.holds, &self.own_holds, &self.retired]
    }

    fn hold(&self, robot: usize) -> (Stamp, bool) {
        *self.holds.get(&robot).unwrap_or(&self.team_hold)
    }

    /// When the operator held this robot, if that still stands.
    pub(crate) fn held_since(&self, robot: usize) -> Option<Stamp> {
        let (stamp, held) = self.hold(robot);
        held.then_some(stamp)
    }

    /// A later word from the operator replaces a robot's own hold.
    pub(super) fn holds_itself(&self, robot: usize) -> bool {
        self.own_holds.get(&robot).is_some_and(|(stamp, held)| *held && *stamp > self.hold(robot).0)
    }

    pub(crate) fn holder(&self, robot: usize) -> Option<Holder> {
        self.hold(robot).1.then_some(Holder::Operator).or(self.holds_itself(robot).then_some(Holder::Itself))
    }

    pub(crate) fn retired(&self) -> impl Iterator<Item = usize> {
        self.retired.iter().filter(|(_, (_, retired))| *retired).map(|(robot, _)| *robot)
    }

    pub(crate) fn settings(&self) -> Settings {
        self.settings.1
    }

    pub(crate) fn settings_stamp(&self) -> Stamp {
        self.settings.0
    }

    pub(crate) fn latest(&self) -> Stamp {
        let named = self.flags().into_iter().flatten().map(|(_, (stamp, _))| *stamp);
        named.fold(self.team_hold.0.max(self.settings.0), Stamp::max)
    }

    /// Whether they make any difference to a robot that has none.
    pub(super) fn are_in_force(&self) -> bool {
        let any_hold = self.team_hold.1
            || self.holds.keys().chain(self.own_holds.keys()).any(|it| self.holder(*it).is_some());
        any_hold || self.retired().next().is_some() || self.settings() != Settings::default()
    }

    pub(crate) fn check(&self, team: &Team) -> Result<(), String> {
        if self.flags().iter().any(|flags| flags.len() > MAX_NAMED) {
            return Err(format!("orders can name at most {MAX_NAMED} robots"));
        }
        let is_stranger = |(robot, _): (&usize, _)| *robot >= team.robots.len();
        if self.flags().into_iter().flatten().any(is_stranger) || self.latest().count >= 1 << 62 {
            return Err("it is damaged".into());
        }
        self.settings().apply(team).map(drop)
    }

    pub(crate) fn encode(&self) -> Vec<u8> {
        postcard::to_stdvec(self).unwrap_or_default()
    }

    pub(crate) fn decode(bytes: &[u8]) -> Option<Self> {
        postcard::from_bytes(bytes).ok()
    }
}

fn keep_later<T: Copy>(own: &mut (Stamp, T), other: &(Stamp, T)) {
    if other.0 > own.0 {
        *own = *other;
    }
}
