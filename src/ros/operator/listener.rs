//! Gathers what the robots say of themselves.

use std::collections::BTreeMap;
use std::env;
use std::time::{Duration, Instant};

use r2r::std_msgs::msg::String as Text;
use r2r::{Node, QosProfile};

use crate::ros::runtime::Queue;
use crate::ros::status::{Report, STATUS_TOPIC};
use crate::scenario::Scenario;

/// A robot that has been silent for this long is missing.
const TIMEOUT: Duration = Duration::from_secs(3);
const MAX_ROBOTS: usize = 100_000;

pub(super) struct Listener<'a> {
    pub(super) scenario: &'a Scenario,
    queue: Queue<Text>,
    /// By name, and then whether it can work with the scenario's team. Other teams may use the same names.
    reports: BTreeMap<(String, bool), (Instant, Report)>,
    pub(super) first_heard: Option<Instant>,
}

impl<'a> Listener<'a> {
    pub(super) fn new(node: &mut Node, scenario: &'a Scenario) -> r2r::Result<Self> {
        let qos = QosProfile::default().keep_last(2 * scenario.team.robots.len() + 10).best_effort();
        let queue = Queue::new(node.subscribe(STATUS_TOPIC, qos)?);
        Ok(Self { scenario, queue, reports: BTreeMap::new(), first_heard: None })
    }

    /// Returns whether more may be queued.
    pub(super) fn receive(&mut self) -> bool {
        self.reports.retain(|_, (heard, _)| heard.elapsed() < TIMEOUT);
        let Some(Text { data }) = self.queue.take() else { return false };
        if let Some(report) =
            serde_json::from_str::<Report>(&data).ok().filter(|_| self.reports.len() < MAX_ROBOTS)
        {
            let compatible = report.fingerprint == self.scenario.team.protocol.fingerprint;
            self.first_heard.get_or_insert_with(Instant::now);
            self.reports.insert((report.robot.clone(), compatible), (Instant::now(), report));
        }
        true
    }

    /// The report of a member of the team, or else of a stranger of that name.
    pub(super) fn report(&self, name: &str) -> Option<&Report> {
        [true, false]
            .into_iter()
            .find_map(|compatible| Some(&self.reports.get(&(name.into(), compatible))?.1))
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Report> {
        self.reports.values().map(|(_, report)| report)
    }

    pub(super) fn members(&self) -> impl Iterator<Item = &Report> {
        self.all().filter(|report| report.fingerprint == self.scenario.team.protocol.fingerprint)
    }

    /// What to check if nobody is heard.
    pub(super) fn advice(&self) -> Option<String> {
        let value = |name, unset: &str| env::var(name).unwrap_or(unset.into());
        self.reports.is_empty().then(|| {
            format!(
                "no robot is in sight. Check that the nodes run, and that this machine has their ROS_DOMAIN_ID (here \
                 {}), a ROS_AUTOMATIC_DISCOVERY_RANGE that reaches them (here {}), and their ROS distribution (here {}) \
                 and middleware",
                value("ROS_DOMAIN_ID", "0"),
                value("ROS_AUTOMATIC_DISCOVERY_RANGE", "SUBNET"),
                r2r::ROS_DISTRO,
            )
        })
    }
}
