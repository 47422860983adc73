//! Projections, checked against their defining properties and against Clarabel.

use nalgebra::{DMatrix, DVector, Matrix3};
use proptest::prelude::*;

use super::*;
use crate::testing::{TestRng, seeded, solve_with_clarabel};

fn excess(shape: &Shape, place: &Point) -> f64 {
    match shape {
        Shape::Box { min, max } => (min - place).max().max((place - max).max()),
        Shape::Ball { centre, radius } => (place - centre).norm() - radius,
        Shape::HalfSpace { point, normal } => (point - place).dot(&normal.normalize()),
    }
}

fn clarabel_projection(shapes: &[Shape], point: &Point, metric: &Matrix3<f64>) -> Option<Point> {
    let (p, q) = (
        DMatrix::from_row_slice(3, 3, metric.as_slice()),
        DVector::from_row_slice((-metric * point).as_slice()),
    );
    solve_with_clarabel(&p, &q, &[shapes.to_vec()]).map(|points| points[0])
}

fn crowd(rng: &mut TestRng, inside: &Point, dimension: usize) -> Vec<Shape> {
    (0..=rng.below(9)).map(|_| rng.shape_around(inside, dimension)).collect()
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn a_projection_is_inside_and_square_to_the_set(seed: u64, dimension in 1..=3_usize, utm: bool) {
        let rng = &mut TestRng::new(seed);
        let (inside, slack) = if utm { (rng.point(dimension, 5e6), 1e-7) } else { (rng.point(dimension, 5.0), 1e-10) };
        let shapes = crowd(rng, &inside, dimension);
        let set: Set = shapes.iter().copied().collect();
        let point = inside + rng.point(dimension, 10.0);
        let nearest = set.project(&point).unwrap();

        prop_assert!(shapes.iter().all(|shape| excess(shape, &nearest) <= slack));
        prop_assert!((set.project(&nearest).unwrap() - nearest).norm() <= 10.0 * slack);
        for _ in 0..20 {
            let other = set.project(&(nearest + rng.point(dimension, 2.0))).unwrap();
            prop_assert!((point - nearest).dot(&(other - nearest)) <= 100.0 * slack);
        }
    }

    #[test]
    fn a_projection_is_the_one_that_clarabel_finds(seed: u64, dimension in 1..=3_usize) {
        let rng = &mut TestRng::new(seed);
        let (shapes, point) = (crowd(rng, &Point::zeros(), dimension), rng.point(dimension, 10.0));
        let ours = shapes.iter().copied().collect::<Set>().project(&point).unwrap();
        prop_assert!((ours - clarabel_projection(&shapes, &point, &Matrix3::identity()).unwrap()).norm() < 1e-4);
    }

    #[test]
    fn a_set_is_empty_when_clarabel_finds_it_so(seed: u64, dimension in 1..=3_usize) {
        let rng = &mut TestRng::new(seed);
        let scattered = |_| {
            let inside = rng.point(dimension, 1.5);
            rng.shape_around(&inside, dimension)
        };
        let shapes: Vec<_> = (0..4).map(scattered).collect();
        let ours = shapes.iter().copied().collect::<Set>().project(&Point::zeros());
        prop_assert_eq!(ours.is_some(), clarabel_projection(&shapes, &Point::zeros(), &Matrix3::identity()).is_some());
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_projection_in_any_norm_is_the_one_that_clarabel_finds(seed: u64) {
        let rng = &mut TestRng::new(seed);
        let root = Matrix3::from_fn(|_, _| rng.between(-3.0, 3.0));
        let matrix = root * root.transpose() + Matrix3::identity() * 0.05;
        let (shapes, point) = (crowd(rng, &Point::zeros(), 3), rng.point(3, 10.0));
        let ours = Metric::new(matrix, 3).unwrap().project(&shapes.iter().copied().collect(), &point).unwrap();
        prop_assert!((ours - clarabel_projection(&shapes, &point, &matrix).unwrap()).norm() < 1e-3);
    }
}

#[test]
fn a_thin_wedge_projects_on_its_tip() {
    let side = |sign: f64| Shape::HalfSpace { point: Point::zeros(), normal: Point::new(1e-5, sign, 0.0) };
    let wedge: Set = [side(1.0), side(-1.0)].into_iter().collect();
    assert!(wedge.project(&Point::new(-3.0, 1.0, 0.0)).unwrap().norm() < 1e-9);
}

#[test]
fn balls_that_touch_have_one_point_and_balls_apart_have_none() {
    let pair = |gap: f64| {
        [-1.0, 1.0 + gap]
            .map(|x| Shape::Ball { centre: Point::x() * x, radius: 1.0 })
            .into_iter()
            .collect::<Set>()
    };
    assert!(pair(0.0).project(&Point::new(0.3, 2.0, 0.0)).unwrap().norm() < 1e-6);
    assert_eq!(pair(1e-6).project(&Point::new(0.3, 2.0, 0.0)), None);
}

#[test]
fn a_metric_must_be_symmetric_and_positive_definite() {
    let metric = |a, b, c, d| Metric::new(Matrix3::new(a, b, 0.0, c, d, 0.0, 0.0, 0.0, 1.0), 2).map(drop);
    assert_eq!(metric(2.0, 1.0, 1.0, 2.0), Ok(()));
    assert_eq!(metric(2.0, 1.0, 0.0, 2.0), Err("the matrix is not symmetric"));
    assert_eq!(metric(1.0, 2.0, 2.0, 1.0), Err("the matrix is not positive definite"));
}
