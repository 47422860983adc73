//! The go-to-goal control law, shared by `cordon drive` and the simulated bodies.

use crate::math::geometry::{Point, capped, turned};

/// Metres per second for each metre still to go.
const SPEED_GAIN: f64 = 2.0;
/// Radians per second for each radian still to turn.
const TURN_GAIN: f64 = 5.0;
/// A wheeled robot drives only within this angle of its goal, so that it keeps near the straight line.
const DRIVING_ANGLE: f64 = 0.5;

/// How a robot can move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Drive {
    /// Along its heading, which it can turn.
    Differential,
    /// In any direction.
    Holonomic,
}

/// A velocity in the robot's own frame.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Velocity {
    pub(crate) linear: Point,
    /// Radians per second, anticlockwise.
    pub(crate) turn: f64,
}

/// Steers a robot to a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Controller {
    pub(crate) drive: Drive,
    pub(crate) max_speed: f64,
    pub(crate) max_turn_rate: f64,
    /// A differential robot this near its goal stands still, rather than spin on the spot.
    pub(crate) tolerance: f64,
}

impl Default for Controller {
    fn default() -> Self {
        Self { drive: Drive::Differential, max_speed: 1.0, max_turn_rate: 3.0, tolerance: 0.02 }
    }
}

impl Controller {
    pub(crate) fn command(&self, position: &Point, yaw: f64, goal: &Point) -> Velocity {
        let offset = turned(&(goal - position), -yaw);
        if self.drive == Drive::Holonomic {
            return Velocity { linear: capped(&(offset * SPEED_GAIN), self.max_speed), turn: 0.0 };
        }
        let (distance, bearing) = (offset.xy().norm(), offset.y.atan2(offset.x));
        if distance <= self.tolerance {
            return Velocity::default();
        }
        let aligned = (1.0 - (bearing / DRIVING_ANGLE).powi(2)).max(0.0);
        Velocity {
            linear: Point::x() * ((distance * SPEED_GAIN).min(self.max_speed) * aligned),
            turn: (bearing * TURN_GAIN).clamp(-self.max_turn_rate, self.max_turn_rate),
        }
    }
}
