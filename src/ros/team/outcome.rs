//! The result of `cordon team`, as a table or as JSON.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::sim::Answer;

#[derive(Serialize)]
pub(crate) struct Outcome {
    pub(super) seconds: f64,
    #[serde(flatten)]
    pub(super) answer: Answer,
    pub(super) min_body_gap: Option<f64>,
    #[serde(serialize_with = "by_name")]
    pub(super) robots: Vec<RobotOutcome>,
    /// Why the run counts as failed.
    pub(crate) failure: Option<String>,
}

#[derive(Serialize)]
pub(super) struct RobotOutcome {
    #[serde(skip)]
    pub(super) name: String,
    pub(super) running: bool,
    /// The number of goals received.
    pub(super) goals: u64,
    /// The last goal.
    pub(super) goal: Option<Vec<f64>>,
    /// From the last goal to the central optimum, if that is known.
    pub(super) distance: Option<f64>,
    /// The furthest that any goal was outside its constraints.
    pub(super) max_violation: f64,
}

fn by_name<S: Serializer>(robots: &[RobotOutcome], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(robots.iter().map(|robot| (&robot.name, robot)))
}

impl Outcome {
    pub(super) fn headline(&self) -> String {
        let active = self.robots.iter().filter(|robot| robot.running && robot.goals > 0).count();
        let furthest = self.robots.iter().filter_map(|robot| robot.distance).reduce(f64::max);
        let distance = furthest.map(|far| format!(", all within {far:.3} m of the central optimum"));
        let (seconds, robots) = (self.seconds, self.robots.len());
        format!(
            "after {seconds:.0} s, {active} of {robots} robots are giving goals{}",
            distance.unwrap_or_default()
        )
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.answer.figures(self.min_body_gap).iter().try_for_each(|figure| writeln!(f, "{figure}"))?;
        writeln!(f)?;
        let width = self.robots.iter().map(|robot| robot.name.len()).fold("robot".len(), usize::max);
        let mut row = |[name, goals, distance, violation, goal]: [&str; 5]| {
            writeln!(f, "{name:width$}  {goals:>6}  {distance:>12}  {violation:>15}  {goal}")
        };
        row(["robot", "goals", "from optimum", "worst violation", "last goal"])?;
        for robot in &self.robots {
            let unknown = if robot.running { "unknown" } else { "ended" };
            let distance = robot.distance.map_or(unknown.into(), |distance| format!("{distance:.3} m"));
            let axes: Vec<_> = robot.goal.iter().flatten().map(|value| format!("{value:.2}")).collect();
            let violation = format!("{:.3} m", robot.max_violation);
            row([&robot.name, &robot.goals.to_string(), &distance, &violation, &axes.join(", ")])?;
        }
        write!(f, "\n{}", self.headline())
    }
}
