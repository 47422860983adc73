//! Limits the rate of goals, for a controller that replans on each.

use crate::math::geometry::Point;
use crate::ros::RosError;
use crate::ros::runtime::{Parameters, Range};

pub(super) struct Throttle {
    interval: f64,
    pub(super) dead_band: f64,
    repeat: f64,
    pub(super) last: Option<(Point, f64)>,
    pub(super) resend: bool,
}

impl Throttle {
    pub(super) fn new(parameters: &mut Parameters) -> Result<Self, RosError> {
        let mut limit = |name, description| parameters.number(name, 0.0, Range::NotNegative, description);
        Ok(Self {
            interval: limit("goal_interval", "The least time between goals, in seconds.")?,
            dead_band: limit("goal_dead_band", "The least distance between goals, in metres.")?,
            repeat: limit("goal_repeat", "Seconds after which the dead band is waived. 0 is never.")?,
            last: None,
            resend: false,
        })
    }

    pub(super) fn admits(&mut self, goal: Point, now: f64) -> bool {
        let due = self.last.is_none_or(|(last, then)| {
            let overdue = self.repeat > 0.0 && now - then >= self.repeat;
            now - then >= self.interval && ((goal - last).norm() >= self.dead_band || overdue || self.resend)
        });
        if due {
            (self.last, self.resend) = (Some((goal, now)), false);
        }
        due
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The seconds at which a goal passes, of one offered each second at `x(second)`.
    fn passing(mut throttle: Throttle, x: impl Fn(f64) -> f64) -> Vec<f64> {
        (0..12).map(f64::from).filter(|now| throttle.admits(Point::x() * x(*now), *now)).collect()
    }

    #[test]
    fn goals_wait_for_the_interval_and_the_dead_band_but_not_for_ever() {
        let throttle = |repeat| Throttle { interval: 3.0, dead_band: 1.0, repeat, last: None, resend: false };
        assert_eq!(passing(throttle(0.0), |now| now), [0.0, 3.0, 6.0, 9.0]);
        assert_eq!(passing(throttle(0.0), |now| now / 4.0), [0.0, 4.0, 8.0]);
        assert_eq!(passing(throttle(0.0), |_| 0.0), [0.0]);
        assert_eq!(passing(throttle(5.0), |_| 0.0), [0.0, 5.0, 10.0]);
    }
}
