//! What neighbours average.

use std::ops::{Add, AddAssign, Mul, Sub};

use super::wire::MAX_VALUE;
use crate::journal::persist;
use crate::math::geometry::Point;

/// A robot's estimates s of the mean of φ and y of the mean of ∇₂f. The consensus methods share their point as `s`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Estimate {
    pub(crate) s: Point,
    pub(crate) y: Point,
}
persist!(Estimate => Estimate { s, y });

impl Estimate {
    /// Whether a neighbour would accept it.
    pub(crate) fn is_sendable(&self) -> bool {
        self.size() <= MAX_VALUE
    }

    /// Whether the two ends of a link disagree on its flow.
    pub(super) fn mismatches(&self, other_end: &Self) -> bool {
        (*self + *other_end).size() > 0.0
    }

    /// The sum of its magnitudes, which is NaN if any of them is.
    pub(crate) fn size(&self) -> f64 {
        (self.s.abs() + self.y.abs()).sum()
    }
}

impl Add for Estimate {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { s: self.s + other.s, y: self.y + other.y }
    }
}

impl AddAssign for Estimate {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Estimate {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { s: self.s - other.s, y: self.y - other.y }
    }
}

impl Mul<f64> for Estimate {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { s: self.s * factor, y: self.y * factor }
    }
}

/// What the neighbours contribute to one step of a method.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Round {
    /// Counts from zero. Only lock-step rounds have a number and a pull.
    pub(crate) number: u64,
    /// The consensus term Σⱼ aᵢⱼ (zⱼ − zᵢ), over the estimates of the round before.
    pub(crate) pull: Estimate,
    /// The sum of all pulls so far.
    pub(crate) inflow: Estimate,
}
persist!(Round => Round { number, pull, inflow });
