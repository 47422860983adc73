//! A point's position and velocity, from poses of unknown noise and rate.
//!
//! No one filter suits both motion capture and a noisy detector. So a bank of alpha-beta filters runs,
//! and the one that has lately predicted best is used.

use crate::journal::persist;
use crate::math::geometry::Point;

/// (Fading factor θ, whether it has a velocity), smoothest first. θ weighs a pose that is n old by θⁿ.
const MODELS: [(f64, bool); 9] = [
    (0.98, false),
    (0.9, false),
    (0.97, true),
    (0.93, true),
    (0.85, true),
    (0.7, true),
    (0.45, true),
    (0.0, false),
    (0.0, true),
];
/// Scores are averages over about this many poses.
const SCORE_MEMORY: f64 = 20.0;
/// A faster model must predict this much better than a smoother one to be chosen.
const PREFERENCE: f64 = 1.05;
/// An innovation this many times the usual one, plus a millimetre, is a jump.
const JUMP: f64 = 5.0;
/// The velocity is trusted for this many of the usual intervals between poses.
const COASTING: f64 = 2.5;

#[derive(Clone, Copy, Debug, Default)]
struct Model {
    position: Point,
    velocity: Point,
    /// The mean squared error of its predictions.
    score: f64,
}
persist!(Model => Model { position, velocity, score });

#[derive(Clone, Debug, Default)]
pub(crate) struct Filter {
    models: [Model; MODELS.len()],
    best: usize,
    poses: f64,
    received: f64,
    interval: f64,
    /// The velocity that would explain the last pose, if that pose was a jump.
    jump: Option<Point>,
}
persist!(Filter => Filter { models, best, poses, received, interval, jump });

impl Filter {
    pub(crate) fn observe(&mut self, position: &Point, received: f64) {
        let elapsed = received - self.received;
        if self.poses == 0.0 {
            let models = [Model { position: *position, ..Model::default() }; MODELS.len()];
            *self = Self { models, poses: 1.0, received, ..Self::default() };
            return;
        }
        if elapsed <= 0.0 {
            return;
        }
        if self.poses > 1.0 && elapsed > 4.0 * COASTING * self.interval {
            self.models.iter_mut().for_each(|model| model.velocity = Point::zeros());
        }
        self.interval += (elapsed - self.interval) / self.poses.min(8.0);
        (self.received, self.poses) = (received, self.poses + 1.0);
        self.models.iter_mut().for_each(|model| model.position += model.velocity * elapsed);

        let best = self.best();
        let (innovation, gate) = (position - best.position, JUMP * best.score.sqrt() + 1e-3);
        let jump = self.jump.take();
        if innovation.norm() <= gate {
            return self.correct(position, elapsed);
        }
        // One jump says nothing about velocity. A second one just like it is a real change, such as a kick.
        let implied = innovation / elapsed;
        let confirmed = jump.is_some_and(|jump| (implied - jump).norm() < 0.5 * jump.norm());
        self.jump = (!confirmed).then_some(implied);
        let weight = self.score_weight();
        for (model, (_, moves)) in self.models.iter_mut().zip(MODELS) {
            model.position = *position;
            model.score += (gate * gate - model.score) * weight;
            if confirmed && moves {
                model.velocity = best.velocity + implied;
            } else if confirmed {
                model.score += ((best.velocity + implied) * elapsed).norm_squared() * weight;
            }
        }
        self.choose();
    }

    fn correct(&mut self, position: &Point, elapsed: f64) {
        let (n, weight) = (self.poses, self.score_weight());
        for (model, (memory, moves)) in self.models.iter_mut().zip(MODELS) {
            let error = position - model.position;
            model.score += (error.norm_squared().max(1e-24) - model.score) * weight;
            // While there are few poses, the gains are those of a least-squares fit to all of them.
            if moves {
                model.position += error * (1.0 - memory * memory).max((4.0 * n - 2.0) / (n * (n + 1.0)));
                model.velocity += error * ((1.0 - memory).powi(2).max(6.0 / (n * (n + 1.0))) / elapsed);
            } else {
                model.position += error * (1.0 - memory).max(1.0 / n);
            }
        }
        self.choose();
    }

    fn score_weight(&self) -> f64 {
        1.0 / (self.poses - 1.0).min(SCORE_MEMORY)
    }

    fn choose(&mut self) {
        let least = self.models.iter().map(|model| model.score).fold(f64::INFINITY, f64::min);
        self.best = self.models.iter().position(|model| model.score <= PREFERENCE * least).unwrap_or(0);
    }

    /// The index may come from a journal's checkpoint, and so be anything.
    fn best(&self) -> Model {
        self.models[self.best.min(MODELS.len() - 1)]
    }

    /// The position and velocity at `now`, or `None` once the poses have stopped coming.
    pub(crate) fn predict(&self, now: f64) -> Option<(Point, Point)> {
        let (Model { position, velocity, .. }, age) = (self.best(), now - self.received);
        (age <= COASTING * self.interval).then(|| (position + velocity * age, velocity))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_checkpoint_that_names_no_model_still_gives_the_last_pose() {
        let mut filter = Filter::default();
        filter.observe(&Point::x(), 0.0);
        filter.best = 105;
        assert_eq!(filter.predict(0.0), Some((Point::x(), Point::zeros())));
    }
}
