//! Gives the team an order, and repeats it until the robots confirm.

use std::collections::BTreeSet;
use std::hash::{BuildHasher, RandomState};
use std::time::{Duration, Instant};

use super::listener::Listener;
use crate::agent::{Command, Holder, Order, Orders, Stamp};
use crate::messages::cdr::{self, Kind};
use crate::ros::RosError;
use crate::ros::publisher::RawPublisher;
use crate::ros::runtime::{Now, Task, Timer, system_seconds};
use crate::ros::status::{COMMAND_TOPIC, Report};
use crate::scenario::Scenario;

const REPEAT: Duration = Duration::from_millis(100);
/// After the first robot is heard, how long to wait for the rest, so that all get the order at once.
const GATHERING: Duration = Duration::from_millis(700);
/// A robot that is to be retired gets longer to show that it is alive.
const LAST_CALL: Duration = Duration::from_secs(3);

/// How an order went.
pub(crate) struct Outcome {
    /// The robots that it concerns, each with why it has not confirmed.
    pub(crate) robots: Vec<(String, Option<&'static str>)>,
    /// Why it was not given at all.
    pub(crate) failure: Option<RosError>,
}

struct Commander<'a> {
    listener: Listener<'a>,
    publisher: RawPublisher,
    wanted: &'a [Order],
    author: u32,
    /// As they went out, with their stamp.
    sent: Option<Orders>,
    /// The incarnations that have been heard.
    heard: BTreeSet<u32>,
    deadline: Instant,
    timer: Timer,
    failure: Option<RosError>,
}

impl Commander<'_> {
    /// What the robots have been told so far, by anyone.
    fn standing(&self) -> Orders {
        let mut orders = Orders::default();
        self.listener
            .members()
            .filter_map(|report| Orders::decode(&report.orders))
            .for_each(|it| orders.merge(&it));
        orders
    }

    fn retiring(&self) -> impl Iterator<Item = usize> {
        self.wanted
            .iter()
            .filter_map(|order| if let Order::Retire(robot) = order { Some(*robot) } else { None })
    }

    fn is_ready(&self) -> bool {
        let Some(waited) = self.listener.first_heard.map(|first| first.elapsed()) else { return false };
        let members = self.listener.members().count();
        let everyone =
            members == self.listener.scenario.team.robots.len() && self.publisher.subscribers() >= members;
        members > 0
            && (everyone || waited > if self.retiring().next().is_some() { LAST_CALL } else { GATHERING })
    }

    fn write(&self) -> Result<Orders, RosError> {
        let (scenario, standing, mut orders) = (self.listener.scenario, self.standing(), Orders::default());
        for name in self.retiring().map(|robot| &scenario.team.robots[robot].name) {
            let hears =
                |report: &Report| report.robot == *name || report.status.teammates_heard.contains(name);
            if self.listener.members().any(hears) {
                return Err(RosError::Refused(format!("{name} is not silent, so it cannot be retired")));
            }
        }
        let stamp = Stamp::after(standing.latest(), (system_seconds() * 1e3) as u64, self.author);
        for order in self.wanted {
            let whole = if let Order::Set(settings) = order {
                Order::Set(settings.over(standing.settings()))
            } else {
                *order
            };
            orders.write(whole, stamp);
        }
        scenario
            .check_settings(&orders.settings())
            .and_then(|()| orders.check(&scenario.team))
            .map_err(RosError::input)?;
        Ok(orders)
    }

    /// Those that must confirm.
    fn concerned(&self) -> Vec<usize> {
        let named =
            |order: &Order| if let Order::Hold(robot) | Order::Resume(robot) = order { *robot } else { None };
        let (team, retired) = (&self.listener.scenario.team, self.standing().retired().collect::<Vec<_>>());
        let is_expected = |robot: &usize| {
            let excused = retired.contains(robot) || self.retiring().next().is_some();
            !excused || self.listener.report(&team.robots[*robot].name).is_some()
        };
        match self.wanted.iter().filter_map(named).collect::<Vec<_>>() {
            named if named.is_empty() => (0..team.robots.len()).filter(is_expected).collect(),
            named => named,
        }
    }

    /// Why a robot has not confirmed.
    fn doubt(&self, robot: usize) -> Option<&'static str> {
        let team = &self.listener.scenario.team;
        let Some(report) = self.listener.report(&team.robots[robot].name) else {
            return Some("it is not heard");
        };
        if report.fingerprint != team.protocol.fingerprint {
            return Some("it runs another scenario");
        }
        let (sent, theirs) =
            (self.sent.clone().unwrap_or_default(), Orders::decode(&report.orders).unwrap_or_default());
        let mut merged = theirs.clone();
        merged.merge(&sent);
        let is_obeyed = |order: &Order| match order {
            Order::Hold(_) => theirs.holder(robot) == Some(Holder::Operator) && report.status.state == "held",
            Order::Resume(_) => theirs.holder(robot).is_none() && report.status.state != "held",
            Order::Set(_) => theirs.settings() == sent.settings(),
            Order::Retire(gone) => theirs.retired().any(|retired| retired == *gone),
        };
        match (self.sent.is_some() && merged == theirs, self.wanted.iter().all(is_obeyed)) {
            (true, true) => None,
            (true, false) if theirs.latest() > sent.latest() => Some("a later order has replaced this one"),
            _ => Some("it has not taken the order"),
        }
    }
}

impl Task for Commander<'_> {
    fn receive(&mut self, _: Now) -> bool {
        self.listener.receive()
    }

    fn tick(&mut self, _: Now) {
        // A robot that is heard late may have orders that were given by a clock ahead of this one.
        let outranks = |report: &Report| {
            Orders::decode(&report.orders).map(|it| it.latest()) > self.sent.as_ref().map(Orders::latest)
        };
        let outranked = self
            .listener
            .members()
            .any(|report| !self.heard.contains(&report.incarnation) && outranks(report));
        self.heard.extend(self.listener.members().map(|report| report.incarnation));
        if if self.sent.is_some() { outranked } else { self.is_ready() } {
            match self.write() {
                Ok(orders) => self.sent = Some(orders),
                Err(failure) => return self.failure = Some(failure),
            }
        }
        if let Some(orders) = self.sent.clone().filter(|_| self.timer.is_due(REPEAT)) {
            let (fingerprint, incarnations) =
                (self.listener.scenario.team.protocol.fingerprint, self.heard.iter().copied().collect());
            self.publisher
                .publish(&cdr::encode_bytes(&Command { fingerprint, incarnations, orders }.encode()));
        }
    }

    fn is_done(&self) -> bool {
        let confirmed =
            || self.sent.is_some() && self.concerned().into_iter().all(|robot| self.doubt(robot).is_none());
        self.failure.is_some() || Instant::now() > self.deadline || confirmed()
    }
}

/// `orders` are all of one kind.
pub(crate) fn give(scenario: &Scenario, orders: &[Order], timeout: Duration) -> Result<Outcome, RosError> {
    let mut runtime = super::start()?;
    let mut commander = Commander {
        // First, as Humble's rmw_fastrtps reports a publisher that security forbids, but crashes on a subscription.
        publisher: RawPublisher::new(&mut runtime, COMMAND_TOPIC, Kind::Bytes, 1)?,
        listener: Listener::new(&mut runtime.node, scenario)?,
        wanted: orders,
        author: RandomState::new().hash_one(()) as u32,
        sent: None,
        heard: BTreeSet::new(),
        deadline: Instant::now() + timeout,
        timer: Timer::default(),
        failure: None,
    };
    runtime.run(&mut commander, super::RATE, None)?;
    if let Some(failure) = commander.failure {
        return Err(failure);
    }
    let verdict = |robot: usize| (scenario.team.robots[robot].name.clone(), commander.doubt(robot));
    let unsent = if commander.sent.is_none() { "the order was not given: " } else { "" };
    let cause = commander
        .listener
        .advice()
        .or((!unsent.is_empty()).then(|| "no robot of this scenario answered in time".into()));
    let failure = cause.map(|cause| RosError::Refused(format!("{unsent}{cause}")));
    Ok(Outcome { robots: commander.concerned().into_iter().map(verdict).collect(), failure })
}
