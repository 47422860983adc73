//! A robot's body.

use crate::math::control::{Drive, Velocity};
use crate::math::geometry::{Point, capped, turned};
use crate::scenario::Bodies;

/// The longest time that a simulated controller keeps one command.
const CONTROL_PERIOD: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Body {
    pub(crate) position: Point,
    pub(crate) yaw: f64,
    pub(crate) stuck: bool,
    /// In its own frame.
    velocity: Point,
}

impl Body {
    pub(crate) fn new(position: Point) -> Self {
        Self { position, yaw: 0.0, stuck: false, velocity: Point::zeros() }
    }

    pub(crate) fn advance(&mut self, velocity: &Velocity, time: f64) {
        if !self.stuck {
            // Along the chord of the arc, which points half-way through the turn.
            self.position += turned(&velocity.linear, self.yaw + velocity.turn * time / 2.0) * time;
            self.yaw += velocity.turn * time;
        }
    }

    pub(super) fn drive_to(&mut self, goal: &Point, bodies: &Bodies, time: f64) {
        let parts = (time / CONTROL_PERIOD - 1e-9).ceil().max(1.0);
        for _ in 0..parts as usize {
            let mut command = bodies.controller.command(&self.position, self.yaw, goal);
            if let Some(acceleration) = bodies.max_acceleration {
                command.linear =
                    self.velocity + capped(&(command.linear - self.velocity), acceleration * time / parts);
                // Turning at speed is an acceleration too.
                if bodies.controller.drive == Drive::Differential {
                    let sharpest = acceleration / command.linear.norm();
                    command.turn = command.turn.clamp(-sharpest, sharpest);
                }
                self.velocity = if self.stuck { Point::zeros() } else { command.linear };
            }
            self.advance(&command, time / parts);
        }
    }
}
