//! What the unit tests share: seeded randomness, and an independent solver.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};
use nalgebra::{DMatrix, DVector};
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::math::geometry::Point;
use crate::math::set::Shape;

/// The same cases on every run. `CORDON_CASES` multiplies their number, for a longer search.
pub(crate) fn seeded(cases: u32) -> Config {
    let factor = std::env::var("CORDON_CASES").map_or(1, |factor| factor.parse().unwrap());
    Config {
        cases: cases * factor,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    }
}

pub(crate) struct TestRng(pub(crate) Pcg64Mcg);

impl TestRng {
    pub(crate) fn new(seed: u64) -> Self {
        Self(Pcg64Mcg::seed_from_u64(seed))
    }

    pub(crate) fn between(&mut self, least: f64, most: f64) -> f64 {
        self.0.random_range(least..=most)
    }

    pub(crate) fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count)
    }

    pub(crate) fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    /// Uniform in the cube of half-width `reach`.
    pub(crate) fn point(&mut self, dimension: usize, reach: f64) -> Point {
        Point::from_fn(|axis, _| if axis < dimension { self.between(-reach, reach) } else { 0.0 })
    }

    /// A shape that has `inside` in it, with some room.
    pub(crate) fn shape_around(&mut self, inside: &Point, dimension: usize) -> Shape {
        let (offset, room) = (self.point(dimension, 3.0), self.between(0.01, 1.0));
        match self.below(3) {
            0 => Shape::Box { min: inside - offset.abs(), max: inside + self.point(dimension, 3.0).abs() },
            1 => Shape::Ball { centre: inside + offset, radius: offset.norm() + room },
            _ => Shape::HalfSpace { point: inside - offset.normalize() * room, normal: offset },
        }
    }
}

/// Minimises ½ xᵀ P x + qᵀ x with Clarabel, over points of three coordinates, each in its own shapes.
pub(crate) fn solve_with_clarabel(
    p: &DMatrix<f64>,
    q: &DVector<f64>,
    shapes: &[Vec<Shape>],
) -> Option<Vec<Point>> {
    let (mut rows, mut bounds, mut cones) = (Vec::new(), Vec::new(), Vec::new());
    for (index, shape) in
        shapes.iter().enumerate().flat_map(|(index, own)| own.iter().map(move |shape| (index, shape)))
    {
        // Each row says that bound − along · x lies in the cone.
        let mut row = |along: Point, bound: f64| {
            rows.push(
                (0..q.len()).map(|k| if k / 3 == index { along[k % 3] } else { 0.0 }).collect::<Vec<_>>(),
            );
            bounds.push(bound);
        };
        cones.push(match *shape {
            Shape::Box { min, max } => {
                (0..3).for_each(|axis| row(Point::ith(axis, 1.0), max[axis] + 1e-12));
                (0..3).for_each(|axis| row(Point::ith(axis, -1.0), 1e-12 - min[axis]));
                SupportedConeT::NonnegativeConeT(6)
            }
            Shape::Ball { centre, radius } => {
                row(Point::zeros(), radius);
                (0..3).for_each(|axis| row(Point::ith(axis, 1.0), centre[axis]));
                SupportedConeT::SecondOrderConeT(4)
            }
            Shape::HalfSpace { point, normal } => {
                row(-normal, -normal.dot(&point));
                SupportedConeT::NonnegativeConeT(1)
            }
        });
    }
    let upper: Vec<Vec<f64>> =
        p.upper_triangle().row_iter().map(|row| row.iter().copied().collect()).collect();
    let settings = DefaultSettings {
        verbose: false,
        tol_gap_abs: 1e-10,
        tol_gap_rel: 1e-10,
        tol_feas: 1e-9,
        max_step_fraction: 0.8,
        ..Default::default()
    };
    let (p, a) = (CscMatrix::from(&upper), CscMatrix::from(&rows));
    let mut solver = DefaultSolver::new(&p, q.as_slice(), &a, &bounds, &cones, settings).unwrap();
    solver.solve();
    let solved = matches!(solver.solution.status, SolverStatus::Solved | SolverStatus::AlmostSolved);
    solved.then(|| solver.solution.x.chunks(3).map(Point::from_row_slice).collect())
}
