//! Projection in the norm of a positive definite matrix.

use nalgebra::Matrix3;

use super::Set;
use crate::math::geometry::Point;

/// The work of a projection grows with the root of the condition number.
const MAX_CONDITION: f64 = 1e8;

/// A symmetric positive definite matrix P.
#[derive(Clone, Debug)]
pub(crate) struct Metric {
    matrix: Matrix3<f64>,
    inverse: Matrix3<f64>,
    least: f64,
    greatest: f64,
}

impl Metric {
    /// Takes the top left `dimension` rows and columns of `matrix`, or says what is wrong with them.
    pub(crate) fn new(mut matrix: Matrix3<f64>, dimension: usize) -> Result<Self, &'static str> {
        // A diagonal entry lies between the extreme eigenvalues, so padding with one changes neither.
        (dimension..3).for_each(|axis| matrix[(axis, axis)] = matrix[(0, 0)]);
        if (matrix - matrix.transpose()).amax() > 1e-12 * matrix.amax() {
            return Err("the matrix is not symmetric");
        }
        let inverse = matrix.cholesky().ok_or("the matrix is not positive definite")?.inverse();
        let eigenvalues = matrix.symmetric_eigenvalues();
        let (least, greatest) = (eigenvalues.min(), eigenvalues.max());
        if greatest > MAX_CONDITION * least {
            return Err("the matrix is too near singular: its condition number is above 1e8");
        }
        Ok(Self { matrix, inverse, least, greatest })
    }

    /// The least and the greatest.
    pub(crate) fn eigenvalues(&self) -> (f64, f64) {
        (self.least, self.greatest)
    }

    /// P⁻¹ `vector`.
    pub(crate) fn solve(&self, vector: &Point) -> Point {
        self.inverse * vector
    }

    /// The x in `set` with the least (x − point)ᵀ P (x − point), by Nesterov's method.
    pub(crate) fn project(&self, set: &Set, point: &Point) -> Option<Point> {
        let root = (self.greatest / self.least).sqrt();
        let momentum = (root - 1.0) / (root + 1.0);
        let mut nearest = set.project(point)?;
        let mut probe = nearest;
        // The error falls by a factor of e at least every 2·root iterations.
        for _ in 0..(70.0 * root) as usize {
            let next = set.project(&(probe - self.matrix * (probe - point) / self.greatest))?;
            if next == probe {
                return Some(next);
            }
            probe = next + (next - nearest) * momentum;
            nearest = next;
        }
        Some(nearest)
    }
}
