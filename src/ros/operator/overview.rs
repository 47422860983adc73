//! `cordon status`.

use std::fmt;
use std::time::{Duration, Instant};

use serde_json::{Map, Value, json};

use super::listener::Listener;
use crate::agent::Orders;
use crate::ros::RosError;
use crate::ros::runtime::{Now, Task, Timer};
use crate::ros::status::{Report, Status};
use crate::scenario::Scenario;

/// Between two pictures of `--watch`. A single one also waits this long for strangers.
const PERIOD: Duration = Duration::from_millis(500);

/// The team at one moment.
pub(crate) struct Overview {
    /// The scenario's robots in its order, and then any others. With each, how its scenario compares.
    robots: Vec<(String, Status, Option<&'static str>)>,
    orders: Orders,
    pub(crate) advice: Option<String>,
}

impl Overview {
    fn of(listener: &Listener) -> Self {
        let (scenario, mut orders) = (listener.scenario, Orders::default());
        listener
            .members()
            .filter_map(|report| Orders::decode(&report.orders))
            .for_each(|it| orders.merge(&it));
        let compare = |report: &Report| match report {
            _ if report.fingerprint != scenario.team.protocol.fingerprint => "incompatible",
            _ if report.digest != scenario.description().digest => "different",
            _ => "same",
        };
        let row = |report: &Report| (report.robot.clone(), report.status.clone(), Some(compare(report)));
        let members = scenario.robots().enumerate().map(|(robot, name)| {
            let reason = orders.retired().any(|retired| retired == robot).then(|| "retired".into());
            let missing = Status { state: "missing".into(), reason, ..Status::default() };
            listener.report(name).map_or((name.into(), missing, None), row)
        });
        let strangers = listener.all().filter(|report| scenario.team.robot_named(&report.robot).is_none());
        let robots = members.chain(strangers.map(row)).collect();
        Self { robots, orders, advice: listener.advice() }
    }

    pub(crate) fn json(&self) -> Value {
        let robots = self.robots.iter().map(|(name, status, scenario)| {
            let mut fields = json!(status);
            fields["scenario"] = json!(scenario);
            (name.clone(), fields)
        });
        let settings = self.orders.settings();
        let settings: Map<_, _> = settings.values().map(|(key, value)| (key.into(), value.into())).collect();
        json!({"robots": robots.collect::<Map<_, _>>(), "settings": settings})
    }
}

impl fmt::Display for Overview {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let width = self.robots.iter().map(|(name, ..)| name.len()).fold(5, usize::max);
        write!(f, "{:width$}  STATE     HEARS  LOSS  TO WAYPOINT  AGE OF INPUTS; REASON", "ROBOT")?;
        for (name, status, scenario) in &self.robots {
            let Status { state, reason, input_ages, teammates_heard, loss, distance_from_waypoint } = status;
            let heard = scenario.map_or("-".into(), |_| teammates_heard.len().to_string());
            let loss = loss.map_or("-".into(), |loss| format!("{:.0}%", 100.0 * loss));
            let distance = distance_from_waypoint.map_or("-".into(), |distance| format!("{distance:.2} m"));
            let age = |(topic, age): (&String, &Option<f64>)| {
                let topic = topic.strip_prefix(&format!("/{name}/")).unwrap_or(topic);
                age.map_or(format!("{topic} never"), |age| format!("{topic} {age:.2} s"))
            };
            let ages =
                (!input_ages.is_empty()).then(|| input_ages.iter().map(age).collect::<Vec<_>>().join(", "));
            let other =
                scenario.filter(|it| *it != "same").map(|how| format!("runs another scenario ({how})"));
            let notes = ages.into_iter().chain(other).chain(reason.clone()).collect::<Vec<_>>().join("; ");
            let line = format!("{name:width$}  {state:8}  {heard:>5}  {loss:>4}  {distance:>11}  {notes}");
            // The text comes from the network, and must not steer the terminal.
            write!(f, "\n{}", line.trim_end().replace(char::is_control, " "))?;
        }
        match self.orders.settings().to_string() {
            settings if settings.is_empty() => Ok(()),
            settings => write!(f, "\nset by the operator: {settings}"),
        }
    }
}

struct Watcher<'a, F> {
    listener: Listener<'a>,
    started: Instant,
    /// `None` to go on until a signal arrives.
    timeout: Option<Duration>,
    timer: Timer,
    show: F,
    closed: bool,
}

impl<F: FnMut(&Overview) -> bool> Task for Watcher<'_, F> {
    fn receive(&mut self, _: Now) -> bool {
        self.listener.receive()
    }

    fn tick(&mut self, _: Now) {
        if self.timeout.is_none() && self.started.elapsed() > PERIOD && self.timer.is_due(PERIOD) {
            self.closed = !(self.show)(&Overview::of(&self.listener));
        }
    }

    fn is_done(&self) -> bool {
        let Listener { scenario, first_heard, .. } = &self.listener;
        let is_complete = || {
            first_heard.is_some_and(|first| first.elapsed() > PERIOD)
                && scenario.robots().all(|name| self.listener.report(name).is_some())
        };
        self.closed || self.timeout.is_some_and(|timeout| self.started.elapsed() > timeout || is_complete())
    }
}

/// Listens until all robots are heard or the `timeout` is over. Without one, it calls `show` until that says to stop.
pub(crate) fn watch(
    scenario: &Scenario,
    timeout: Option<Duration>,
    show: impl FnMut(&Overview) -> bool,
) -> Result<Overview, RosError> {
    let mut runtime = super::start()?;
    let listener = Listener::new(&mut runtime.node, scenario)?;
    let mut watcher =
        Watcher { listener, started: Instant::now(), timeout, timer: Timer::default(), show, closed: false };
    runtime.run(&mut watcher, super::RATE, None)?;
    Ok(Overview::of(&watcher.listener))
}
