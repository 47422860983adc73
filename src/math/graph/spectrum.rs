//! The eigenvalues of a graph, and the gains that follow from them.

use nalgebra::{DMatrix, DVector};

use super::{Graph, late_weight_factor};

/// Iterations shrink on large graphs so that loading takes about this many multiplications.
const WORK: usize = 2_000_000;

impl Graph {
    /// The factor κ by which the two trackers in series can amplify a robot's own movement.
    ///
    /// A step h on a coupling with Lipschitz constant c is stable while h·κ·c < 2. On two-way links κ = 4 / (1 + λ)², with λ the
    /// least eigenvalue of the weight matrix.
    pub(crate) fn tracker_gain(&self) -> f64 {
        if self.one_way_link().is_none() {
            return 4.0 / (2.0 - self.largest_laplacian_eigenvalue()).powi(2);
        }
        // Complex eigenvalues give no closed form, so find where the loop itself turns unstable.
        let (mut low, mut high) = (1.0_f64, 1e9);
        for _ in 0..10 {
            let middle = (low * high).sqrt();
            if self.is_unstable(2.0 / middle) { low = middle } else { high = middle }
        }
        // Other costs shift the loop's phase, and need up to about twice as much.
        2.0 * high
    }

    /// The same factor for asynchronous averaging, with any constant delay.
    pub(crate) fn late_tracker_gain(&self) -> f64 {
        let sums = self.weight_sums(0).into_iter().map(|(sum, _)| sum * late_weight_factor(sum));
        (1.0 - sums.fold(0.0, f64::max)).powi(-2)
    }

    /// The Laplacian's positive left null vector, with sum one. The graph must be strongly connected.
    pub(crate) fn left_null_vector(&self) -> Option<Vec<f64>> {
        let robots = self.robots();
        if self.one_way_link().is_none() {
            return Some(vec![1.0 / robots as f64; robots]);
        }
        let mut transposed = DMatrix::zeros(robots, robots);
        for (from, to, weight) in self.links(0) {
            transposed[(to, to)] += weight;
            transposed[(from, to)] -= weight;
        }
        // One equation is redundant, so it makes room for the sum.
        transposed.row_mut(0).fill(1.0);
        let sum = DVector::from_fn(robots, |row, _| f64::from(row == 0));
        Some(transposed.lu().solve(&sum)?.iter().copied().collect())
    }

    fn largest_laplacian_eigenvalue(&self) -> f64 {
        let mut vector = self.start_vector();
        let mut eigenvalue = 0.0;
        for _ in 0..self.iterations().min(500) {
            let Some(unit) = vector.try_normalize(0.0) else { break };
            vector = self.laplacian(&unit);
            eigenvalue = vector.norm();
        }
        eigenvalue
    }

    /// Whether x⁺ = x − gain·y grows, when s tracks the mean of x and y that of s, and the cost is as curved as the coupling.
    fn is_unstable(&self, gain: f64) -> bool {
        let mut x = self.start_vector();
        let (mut s, mut y) = (x.clone(), x.clone());
        let (half, mut midway) = (self.iterations() / 2, 0.0);
        for iteration in 0..2 * half {
            let moved = (&y + &x) * -gain;
            let shifted = &moved - self.laplacian(&s);
            y += &shifted - self.laplacian(&y);
            s += shifted;
            x += moved;
            match y.norm() {
                size if size > 1e6 => return true,
                _ if iteration < half / 2 => {}
                size if iteration < half => midway = size.max(midway),
                size if size > midway.max(1e-9) => return true,
                _ => {}
            }
        }
        false
    }

    fn laplacian(&self, vector: &DVector<f64>) -> DVector<f64> {
        let vector = vector.as_slice();
        let mut product = vec![0.0; vector.len()];
        self.links(0).for_each(|(from, to, weight)| product[to] += weight * (vector[to] - vector[from]));
        product.into()
    }

    /// A start vector with a component along every eigenvector.
    fn start_vector(&self) -> DVector<f64> {
        DVector::from_fn(self.robots(), |robot, _| ((robot * robot) as f64 + 0.5).sin())
    }

    fn iterations(&self) -> usize {
        (WORK / self.links(0).count().max(1)).clamp(60, 2000)
    }
}
