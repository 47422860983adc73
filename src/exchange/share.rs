//! What neighbours average.

use std::ops::{Add, AddAssign, Mul, Sub};

use serde::{Deserialize, Serialize};

use super::wire::MAX_VALUE;
use crate::math::geometry::Point;

/// A robot's estimates s of the mean of φ and y of the mean of ∇₂f. The consensus methods share their point as `s`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Share {
    pub(crate) s: Point,
    pub(crate) y: Point,
}

impl Share {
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

impl Add for Share {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { s: self.s + other.s, y: self.y + other.y }
    }
}

impl AddAssign for Share {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Share {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { s: self.s - other.s, y: self.y - other.y }
    }
}

impl Mul<f64> for Share {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self { s: self.s * factor, y: self.y * factor }
    }
}
