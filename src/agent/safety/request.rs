//! What the safety filter is asked at one tick.

use super::keep_out::KeepOuts;
use super::limits::Limits;
use crate::exchange::{Borders, Teammate};
use crate::math::geometry::Point;
use crate::math::set::Set;

pub(in crate::agent) struct Request<'a> {
    pub(in crate::agent) robot: usize,
    pub(in crate::agent) dimension: usize,
    pub(in crate::agent) limits: &'a Limits,
    /// The last waypoint.
    pub(in crate::agent) here: Point,
    pub(in crate::agent) body: Option<Point>,
    /// Where the method wants the waypoint.
    pub(in crate::agent) aim: Point,
    /// A robot that holds moves only to keep its constraints.
    pub(in crate::agent) holding: bool,
    /// The convex constraints, if the waypoint is to keep them.
    pub(in crate::agent) set: Option<&'a Set>,
    pub(in crate::agent) keep_outs: &'a KeepOuts,
    pub(in crate::agent) borders: Option<&'a Borders>,
    /// Whether some teammate has no border with the robot yet.
    pub(in crate::agent) must_stand: bool,
    pub(in crate::agent) now: f64,
    /// Seconds that this move may take.
    pub(in crate::agent) period: f64,
}

impl Request<'_> {
    /// A robot without odometry is taken to be exactly at its waypoint.
    pub(super) fn margin(&self) -> f64 {
        if self.body.is_some() { self.limits.body.margin } else { 0.0 }
    }

    pub(super) fn separation(&self) -> f64 {
        self.limits.separation.unwrap_or(0.0)
    }

    pub(super) fn teammates(&self) -> impl Iterator<Item = (usize, Teammate<'_>)> + Clone {
        self.borders.into_iter().flat_map(Borders::teammates)
    }
}
