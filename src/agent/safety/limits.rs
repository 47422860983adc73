//! The limits on a waypoint, and what is assumed of the body that follows it.

/// A body strays from the straight line to its waypoint by at most this share of that line.
const STRAYING: f64 = 0.15;
/// A body drives no faster than would take it to its waypoint in this many seconds.
const FOLLOWING_TIME: f64 = 0.5;

/// The scenario's `safety` section.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub(crate) max_speed: Option<f64>,
    pub(crate) separation: Option<f64>,
    /// How far a waypoint may get ahead of the measured position.
    pub(crate) leash: Option<f64>,
    /// If the scenario gives no `leash`: the most that it may be.
    pub(crate) longest_leash: Option<f64>,
    pub(crate) body: BodyModel,
}

impl Limits {
    /// The default leash is what the speed covers in a second.
    pub(crate) fn with_max_speed(self, speed: f64) -> Self {
        Self {
            max_speed: Some(speed),
            leash: self.longest_leash.map(|it| it.min(speed)).or(self.leash),
            ..self
        }
    }

    pub(crate) fn are_off(&self) -> bool {
        self.max_speed.is_none() && self.separation.is_none() && self.leash.is_none()
    }

    /// The furthest that a waypoint may move in `time`.
    pub(super) fn stride(&self, time: f64) -> f64 {
        self.max_speed.map_or(f64::INFINITY, |max_speed| max_speed * time)
    }
}

/// How far a body may be from the line between its measured position and its waypoint, whose length is the *lead*.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BodyModel {
    /// Half is for the error of its pose, and half for straying at a short lead.
    pub(crate) margin: f64,
    /// How hard it can brake, in metres per second squared.
    pub(crate) deceleration: f64,
    /// The age of its pose, in seconds.
    pub(crate) latency: f64,
}

impl BodyModel {
    /// Straying is linear in the lead, and the braking distance quadratic.
    fn coefficients(&self) -> (f64, f64) {
        (STRAYING + self.latency / FOLLOWING_TIME, 1.0 / (2.0 * self.deceleration * FOLLOWING_TIME.powi(2)))
    }

    /// The radius of its footprint.
    pub(super) fn radius(&self, lead: f64) -> f64 {
        let (linear, quadratic) = self.coefficients();
        self.margin.max(self.margin / 2.0 + lead * (linear + quadratic * lead))
    }

    /// The longest lead whose footprint needs only `room` beyond the margin.
    pub(super) fn lead(&self, room: f64) -> f64 {
        let ((linear, quadratic), allowed) = (self.coefficients(), room.clamp(0.0, 1e9) + self.margin / 2.0);
        2.0 * allowed / (linear + (linear * linear + 4.0 * quadratic * allowed).sqrt())
    }

    /// The lead that its speed still corresponds to after it has braked for `time`.
    pub(super) fn after_braking(&self, lead: f64, time: f64) -> f64 {
        lead - self.deceleration * FOLLOWING_TIME * time
    }
}
