//! Moves the waypoint towards the method's iterate without breaking a limit.
//!
//! The navigator picks a route, and the cell makes each step along it safe. When limits conflict, `max_speed` and
//! `separation` come first, then `keep_out`, then the convex constraints.

mod cell;
mod keep_out;
mod limits;
mod navigator;
mod planner;
mod progress;
mod request;
mod space;

use super::phase::Hold;
use crate::exchange::Intent;
use crate::journal::persist;
use crate::math::capsule::Capsule;
use crate::math::geometry::Point;
use crate::math::route::Route;
use cell::Cell;
pub(super) use keep_out::{Disc, KeepOuts};
pub(crate) use limits::{BodyModel, Limits};
use navigator::Navigator;
pub(super) use request::Request;

#[derive(Clone, Debug, Default)]
pub(super) struct SafetyFilter {
    /// The distance from body to waypoint; or a recent greater one, while the body may still be braking from that.
    lead: f64,
    navigator: Navigator,
    cell: Cell,
    trouble: Option<Hold>,
}
persist!(SafetyFilter => Safety { lead, navigator });

impl SafetyFilter {
    /// With memory for so many obstacles.
    pub(super) fn with_capacity(obstacles: usize) -> Self {
        match obstacles {
            0 => Self::default(),
            _ => Self {
                navigator: Navigator::with_capacity(obstacles),
                cell: Cell::with_capacity(obstacles),
                ..Self::default()
            },
        }
    }

    /// The next waypoint.
    pub(super) fn steer(&mut self, request: &Request) -> Point {
        let here = request.here;
        if request.period <= 0.0 {
            return here;
        }
        if request.borders.is_none() && request.keep_outs.is_empty() {
            return self.cell.step_in_the_open(request);
        }
        let next = if request.must_stand {
            self.navigator.stand(request);
            here
        } else {
            let corner = self.navigator.next_corner(request);
            self.cell.build(request);
            self.cell.step(request, &corner)
        };
        let body = request.body.unwrap_or(next);
        self.measure_lead(Some(next), request.body, request.limits, request.period);
        let troubles = [
            (request.keep_outs.clearance(&body) < 0.0, Hold::InKeepOut),
            (self.navigator.is_shut_out(), Hold::Unreachable),
            (self.navigator.is_blocked(), Hold::Blocked),
        ];
        self.trouble = troubles.into_iter().find_map(|(applies, trouble)| applies.then_some(trouble));
        next
    }

    /// Keeps the footprint right. A tick that does not steer must still call it.
    pub(super) fn measure_lead(
        &mut self,
        waypoint: Option<Point>,
        body: Option<Point>,
        limits: &Limits,
        period: f64,
    ) {
        let lead = waypoint.zip(body).map_or(0.0, |(waypoint, body)| (waypoint - body).norm());
        self.lead = lead.max(limits.body.after_braking(self.lead, period));
    }

    /// Why the last step did not bring the robot towards its post.
    pub(super) fn trouble(&self) -> Option<Hold> {
        self.trouble
    }

    /// What to tell the teammates.
    pub(super) fn intent(
        &self,
        limits: &Limits,
        waypoint: Point,
        body: Option<Point>,
        holding: bool,
    ) -> Intent {
        let Navigator { route, post, parked, pushing, turn, .. } = self.navigator;
        let radius = body.map_or(0.0, |_| limits.body.radius(self.lead));
        let fixed = holding || self.navigator.is_blocked();
        Intent {
            footprint: Capsule { from: body.unwrap_or(waypoint), to: waypoint, radius },
            post: if holding { waypoint } else { post },
            route: match route.corners() {
                _ if parked || fixed => Route::default(),
                [] => [waypoint].into_iter().collect(),
                _ => route,
            },
            fixed,
            pushing,
            turn,
        }
    }
}
