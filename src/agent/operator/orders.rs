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
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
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

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Orders {
    /// The later of the team's register and a robot's own holds for that robot.
    team_hold: (Stamp, Option<Holder>),
    holds: BTreeMap<usize, (Stamp, Option<Holder>)>,
    retired: BTreeMap<usize, (Stamp, bool)>,
    settings: (Stamp, Settings),
}

impl Orders {
    pub(crate) fn write(&mut self, order: Order, stamp: Stamp) {
        match order {
            Order::Hold(robot) => self.write_hold(robot, Some(Holder::Operator), stamp),
            Order::Resume(robot) => self.write_hold(robot, None, stamp),
            Order::Set(settings) => self.settings = (stamp, settings),
            Order::Retire(robot) => self.write_retired(robot, true, stamp),
        }
    }

    pub(super) fn write_hold(&mut self, robot: Option<usize>, holder: Option<Holder>, stamp: Stamp) {
        match robot {
            Some(robot) => drop(self.holds.insert(robot, (stamp, holder))),
            None => self.team_hold = (stamp, holder),
        }
    }

    pub(super) fn write_retired(&mut self, robot: usize, retired: bool, stamp: Stamp) {
        self.retired.insert(robot, (stamp, retired));
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        keep_later(&mut self.team_hold, &other.team_hold);
        keep_later(&mut self.settings, &other.settings);
        other
            .holds
            .iter()
            .for_each(|(robot, theirs)| keep_later(self.holds.entry(*robot).or_default(), theirs));
        other
            .retired
            .iter()
            .for_each(|(robot, theirs)| keep_later(self.retired.entry(*robot).or_default(), theirs));
        self.holds.retain(|_, (stamp, _)| *stamp > self.team_hold.0);
    }

    pub(crate) fn holder(&self, robot: usize) -> Option<Holder> {
        self.holds.get(&robot).unwrap_or(&self.team_hold).1
    }

    pub(crate) fn retired(&self) -> impl Iterator<Item = usize> {
        self.retired.iter().filter(|(_, (_, retired))| *retired).map(|(robot, _)| *robot)
    }

    pub(crate) fn settings(&self) -> Settings {
        self.settings.1
    }

    pub(crate) fn latest(&self) -> Stamp {
        let named = self.holds.values().map(|it| it.0).chain(self.retired.values().map(|it| it.0));
        named.fold(self.team_hold.0.max(self.settings.0), Stamp::max)
    }

    /// Whether they make any difference to a robot that has none.
    pub(super) fn are_in_force(&self) -> bool {
        let any_hold = self.holds.values().chain([&self.team_hold]).any(|(_, holder)| holder.is_some());
        any_hold || self.retired().next().is_some() || self.settings() != Settings::default()
    }

    pub(crate) fn check(&self, team: &Team) -> Result<(), String> {
        if self.holds.len().max(self.retired.len()) > MAX_NAMED {
            return Err(format!("orders can name at most {MAX_NAMED} robots"));
        }
        let is_member = |robot: &usize| *robot < team.robots.len();
        if !self.holds.keys().chain(self.retired.keys()).all(is_member) || self.latest().count >= 1 << 62 {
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
