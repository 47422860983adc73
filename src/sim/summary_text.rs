//! A summary in words.

use std::fmt;

use serde_json::Value;

use super::answer::metres;
use super::summary::Summary;

/// The most robots that it names.
const LISTED: usize = 12;

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let figures = self.answer.figures(self.min_body_gap);
        figures.iter().try_for_each(|figure| writeln!(f, "{figure}"))?;
        if !figures.is_empty() {
            writeln!(f)?;
        }
        write!(f, "steps             {}", self.steps)?;
        let deviation = self.trials.as_ref().and_then(|trials| trials.regret_deviation);
        if let Some(trials) = &self.trials {
            write!(f, "\ntrials            {}", trials.count)?;
        }
        let small = [
            ("mean regret", self.mean_regret, ""),
            ("  its deviation", deviation, ""),
            ("max violation", self.max_violation, " m"),
            ("off the optimum", self.final_distance, " m at the end"),
        ];
        for (label, value, unit) in small {
            value.map_or(Ok(()), |value| write!(f, "\n{label:<18}{value:.3e}{unit}"))?;
        }
        for (label, length) in
            [("least clearance", self.min_body_clearance), ("driven", self.distance_driven)]
        {
            length.map_or(Ok(()), |length| write!(f, "\n{label:<18}{}", metres(length)))?;
        }
        write!(f, "\nsent              {} messages, {} bytes", self.messages_sent, self.bytes_sent)?;
        for (topic, count) in self.refused.iter().take(LISTED) {
            write!(f, "\nrefused           {count} poses on {topic}")?;
        }
        write!(f, "\nair time          {:.2} Mbit/s", self.air_bits_per_second / 1e6)?;
        for (name, waypoint) in self.last_waypoints.iter().take(LISTED) {
            let numbers = waypoint.as_array().into_iter().flatten().filter_map(Value::as_f64);
            write!(
                f,
                "\n{name:<17} ({})",
                numbers.map(|number| format!("{number:.6}")).collect::<Vec<_>>().join(", ")
            )?;
            self.final_yaw
                .get(name)
                .and_then(Value::as_f64)
                .map_or(Ok(()), |yaw| write!(f, "  yaw {yaw:.3}"))?;
            if self.killed.contains(name) {
                f.write_str("  killed")?;
            }
            self.marks
                .get(name)
                .and_then(Value::as_u64)
                .map_or(Ok(()), |number| write!(f, "  marks intruder {number}"))?;
            self.holding
                .get(name)
                .and_then(Value::as_str)
                .map_or(Ok(()), |why| write!(f, "  holds: {why}"))?;
        }
        match self.last_waypoints.len().saturating_sub(LISTED) {
            0 => Ok(()),
            more => write!(f, "\nand {more} more, which --json lists"),
        }
    }
}
