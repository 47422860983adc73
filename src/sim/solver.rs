//! Accelerated projected gradient descent, with backtracking and adaptive restart.

use crate::math::geometry::{Point, is_finite};

/// For the first problem, and for one that starts from the last answer. Only a cost that is flat at its minimum, or has
/// none, uses them up.
const MAX_ITERATIONS: [usize; 2] = [5000, 400];
/// It stops when a step moves no coordinate by more than this, or than rounding does.
const TOLERANCE: f64 = 1e-13;

/// A smooth cost of several points, each in a convex set of its own.
pub(super) trait Objective {
    fn gradient(&self, points: &[Point], gradient: &mut [Point]);
    fn project(&self, index: usize, point: &Point) -> Point;
}

#[derive(Default)]
pub(super) struct Solver {
    /// The Lipschitz constant of the last problem, as the next is much like it.
    lipschitz: f64,
    buffers: [Vec<Point>; 4],
}

impl Solver {
    /// Moves `points` to the minimum. Gives `false` if the cost has no gradient where they are.
    pub(super) fn minimise(&mut self, objective: &impl Objective, points: &mut [Point]) -> bool {
        points.iter_mut().enumerate().for_each(|(index, point)| *point = objective.project(index, point));
        for buffer in &mut self.buffers {
            buffer.clear();
            buffer.extend_from_slice(points);
        }
        let [probe, gradient, next, next_gradient] = &mut self.buffers;
        let resolution = TOLERANCE + 2.0 * f64::EPSILON * points.iter().map(Point::amax).fold(0.0, f64::max);
        let (mut lipschitz, mut run) = ((self.lipschitz * 0.9).clamp(1e-6, 1e18), 0.0);
        for _ in 0..MAX_ITERATIONS[usize::from(self.lipschitz > 0.0)] {
            objective.gradient(probe, gradient);
            if !is_finite(&gradient.iter().sum()) {
                if probe == points {
                    return false;
                }
                // Momentum has carried the probe out of the sets, to where the cost is not defined.
                probe.copy_from_slice(points);
                run = 0.0;
                continue;
            }
            for (index, next) in next.iter_mut().enumerate() {
                *next = objective.project(index, &(probe[index] - gradient[index] / lipschitz));
            }
            if next.iter().zip(&*probe).all(|(next, probe)| (next - probe).amax() <= resolution) {
                points.copy_from_slice(next);
                break;
            }
            objective.gradient(next, next_gradient);
            let met = dot((next_gradient, gradient), (next, probe)) / dot((next, probe), (next, probe));
            if met > lipschitz || met.is_nan() {
                lipschitz = if met.is_finite() { met.min(1e3 * lipschitz) * 1.05 } else { lipschitz * 10.0 };
                if lipschitz > 1e18 {
                    lipschitz = 0.0;
                    break;
                }
                continue;
            }
            run = if dot((probe, next), (next, points)) > 0.0 { 0.0 } else { run + 1.0 };
            for ((point, probe), next) in points.iter_mut().zip(&mut *probe).zip(&*next) {
                (*probe, *point) = (next + (next - *point) * (run / (run + 3.0)), *next);
            }
        }
        self.lipschitz = lipschitz;
        true
    }
}

/// (a − b) · (c − d).
fn dot((a, b): (&[Point], &[Point]), (c, d): (&[Point], &[Point])) -> f64 {
    (0..a.len()).map(|k| (a[k] - b[k]).dot(&(c[k] - d[k]))).sum()
}
