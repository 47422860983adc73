//! The plausibility gate: refuses a pose that the thing cannot have reached, until such poses persist.

use super::reach::Reach;
use crate::journal::persist;
use crate::math::geometry::Point;

/// Seconds for which a jump must last to be real. It is less than the default timeout, so nothing goes stale.
pub(crate) const PERSISTENCE: f64 = 1.0;
/// Seconds for which a robot may go by its last believed pose while newer ones contradict it.
const COASTING: f64 = 0.25;

/// What the gate makes of a pose.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Verdict {
    Plausible,
    Refused,
    /// It is believed, and what came before it no longer counts.
    Jump,
}

/// One pose, in the team's frame.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sample {
    pub(crate) position: Point,
    pub(crate) received: f64,
    pub(crate) latched: bool,
}
persist!(Sample => Sample { position, received, latched });

/// Poses that follow on from each other.
#[derive(Clone, Copy, Debug, Default)]
struct Streak {
    last: Sample,
    began: f64,
}
persist!(Streak => Streak { last, began });

#[derive(Clone, Debug, Default)]
pub(crate) struct Gate {
    pub(crate) reach: Reach,
    believed: Option<Streak>,
    /// The poses that have been refused since the last believed one.
    rival: Option<Streak>,
    last_refused: Option<Point>,
    /// The step to the believed pose.
    last_step: Point,
}
persist!(Gate => Gate { reach, believed, rival, last_refused, last_step });

impl Gate {
    /// Judges the next pose of a thing whose top speed is `speed`. The first one is believed.
    pub(crate) fn judge(&mut self, sample: Sample, speed: f64) -> Verdict {
        let Some(believed) = self.believed else { return self.believe(sample) };
        let (step, now) = (sample.position - believed.last.position, sample.received);
        let silence = now - self.rival.unwrap_or(believed).last.received;
        // A thing's reach grows while nobody looks. It does not while it is seen elsewhere, or is latched at rest.
        let unseen = if believed.last.latched { PERSISTENCE } else { silence.max(PERSISTENCE) };
        let reachable = self.reach.covers(&step, speed, unseen.min(now - believed.last.received));
        let continued = self.rival.filter(|rival| {
            let from_rival = sample.position - rival.last.position;
            from_rival.norm() < step.norm() && self.reach.covers(&from_rival, speed, silence)
        });
        // Poses that take turns between two places are not noise.
        let from_refused = self.last_refused.map_or(step, |refused| sample.position - refused);
        self.reach.note(step.norm_squared().min(from_refused.norm_squared()));

        // A step that repeats the one before is motion, however fast: a kick, and not a jump.
        let before = self.rival.map_or(self.last_step, |rival| rival.last.position - believed.last.position);
        let latest = self.rival.map_or(step, |_| step - before);
        let steady = (latest - before).norm_squared() < before.norm_squared() / 9.0;
        if steady || (reachable && continued.is_none()) {
            self.last_step = latest;
            return self.believe(sample);
        }
        self.rival = Some(Streak { last: sample, began: continued.map_or(now, |rival| rival.began) });
        self.last_refused = Some(sample.position);
        continued.and_then(|_| self.accept_rival(now)).map_or(Verdict::Refused, |_| Verdict::Jump)
    }

    /// Takes a pose that is known to be right.
    pub(crate) fn believe(&mut self, last: Sample) -> Verdict {
        let began = self.believed.map_or(last.received, |believed| believed.began);
        (self.believed, self.rival) = (Some(Streak { last, began }), None);
        Verdict::Plausible
    }

    /// A latched pose persists by not being replaced. Gives the one that has now lasted long enough, if any.
    pub(crate) fn poll_latched(&mut self, now: f64) -> Option<Point> {
        self.rival.filter(|rival| rival.last.latched).and_then(|_| self.accept_rival(now))
    }

    /// The refused pose no longer stands, as its publisher has left or has sent something else.
    pub(crate) fn unlatch(&mut self) {
        self.rival.iter_mut().for_each(|rival| rival.last.latched = false);
    }

    /// Whether the believed pose has been contradicted for too long to steer by.
    pub(crate) fn is_in_doubt(&self, now: f64) -> bool {
        self.rival.and(self.believed).is_some_and(|believed| now - believed.last.received > COASTING)
    }

    fn accept_rival(&mut self, now: f64) -> Option<Point> {
        let (believed, rival) = (self.believed?, self.rival?);
        // The very first poses may be the wild ones, so it is enough to outlast them.
        (now - rival.began > PERSISTENCE.min(rival.began - believed.began)).then(|| {
            (self.believed, self.rival, self.last_refused) = (Some(rival), None, None);
            rival.last.position
        })
    }
}
