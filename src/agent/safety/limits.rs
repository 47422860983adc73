//! How fast a waypoint may move, and so how far a teammate may have got.

/// Metres per second squared, for a team that gives `separation` and no `max_speed`.
const DEFAULT_ACCELERATION: f64 = 4.0;
/// Seconds in which a waypoint may go from rest to `max_speed`.
const RAMP_TIME: f64 = 0.5;

/// The scenario's `safety` section.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Limits {
    pub(crate) max_speed: Option<f64>,
    pub(crate) separation: Option<f64>,
    /// How far a waypoint may get ahead of the measured position.
    pub(crate) leash: Option<f64>,
}

impl Limits {
    pub(crate) fn are_off(&self) -> bool {
        self.max_speed.is_none() && self.separation.is_none() && self.leash.is_none()
    }

    /// The furthest that a waypoint which moved at `speed` can go in the next `time`, in ticks of `period`.
    ///
    /// With `separation` a waypoint gathers speed gradually. That lets a teammate that was last heard standing still
    /// be passed closely.
    pub(super) fn reach(&self, speed: f64, time: f64, period: f64) -> f64 {
        let flat_out = self.max_speed.map_or(f64::INFINITY, |max_speed| max_speed * time);
        if self.separation.is_none() {
            return flat_out;
        }
        let acceleration = self.max_speed.map_or(DEFAULT_ACCELERATION, |max_speed| max_speed / RAMP_TIME);
        flat_out.min(speed * time + acceleration * time * (time + period) / 2.0)
    }
}
