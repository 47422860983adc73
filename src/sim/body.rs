//! A robot's body, which does at once what it is told.

use crate::math::control::{Controller, Velocity};
use crate::math::geometry::{Point, turned};

/// The longest time that a simulated controller keeps one command.
const CONTROL_PERIOD: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Body {
    pub(crate) position: Point,
    pub(crate) yaw: f64,
    pub(crate) stuck: bool,
}

impl Body {
    pub(crate) fn new(position: Point) -> Self {
        Self { position, yaw: 0.0, stuck: false }
    }

    pub(crate) fn advance(&mut self, velocity: &Velocity, time: f64) {
        if !self.stuck {
            // Along the chord of the arc, which points half-way through the turn.
            self.position += turned(&velocity.linear, self.yaw + velocity.turn * time / 2.0) * time;
            self.yaw += velocity.turn * time;
        }
    }

    pub(super) fn drive_to(&mut self, goal: &Point, controller: &Controller, time: f64) {
        let parts = (time / CONTROL_PERIOD - 1e-9).ceil().max(1.0);
        for _ in 0..parts as usize {
            self.advance(&controller.command(&self.position, self.yaw, goal), time / parts);
        }
    }
}
