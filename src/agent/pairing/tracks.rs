//! The intruders that a robot knows of.

use crate::agent::inputs::Reach;
use crate::journal::{Persist, checkpoint, persist};
use crate::math::geometry::Point;

/// A teammate's report means a track that came within this many metres of it.
const GATE: f64 = 1.0;
/// How many past positions a track keeps.
const TRAIL: usize = 24;
/// How many of the newest give its noise.
const NOISE_SAMPLES: usize = 13;

/// An intruder that a robot could mark.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Track {
    pub(super) id: usize,
    pub(super) position: Point,
    pub(super) received: f64,
    /// Where it was at the last solutions, newest first.
    trail: [Point; TRAIL],
    /// `None` if its poses come on a topic of their own, which has a gate.
    pub(super) reach: Option<Reach>,
    /// When it was first detected, until it has lasted long enough to be believed.
    pub(super) doubted_since: Option<f64>,
}
persist!(Track => Track { id, position, received, trail, reach, doubted_since });

impl Track {
    pub(super) fn new(id: usize, position: Point, received: f64) -> Self {
        Self { id, position, received, trail: [position; TRAIL], reach: None, doubted_since: None }
    }

    /// The standard deviation of its measurements along one axis. A median of second differences ignores its motion.
    pub(super) fn noise(&self) -> f64 {
        let mut bends: [f64; NOISE_SAMPLES] =
            std::array::from_fn(|k| (self.trail[k] - 2.0 * self.trail[k + 1] + self.trail[k + 2]).norm());
        // In the plane, the median of such a difference is √6 · 1.18 deviations.
        *bends.select_nth_unstable_by(NOISE_SAMPLES / 2, f64::total_cmp).1 / 2.9
    }

    /// How near it came to `place` over the newest `legs` of its trail.
    fn squared_distance_to_trail(&self, place: &Point, legs: usize) -> f64 {
        let misses = self.trail.windows(2).take(legs).map(|leg| {
            let (along, offset) = (leg[1] - leg[0], place - leg[0]);
            (offset - along * (offset.dot(&along) / along.norm_squared().max(1e-12)).clamp(0.0, 1.0))
                .norm_squared()
        });
        misses.fold(f64::INFINITY, f64::min)
    }
}

#[derive(Clone, Debug, Default)]
pub(in crate::agent) struct Tracks {
    pub(super) all: Vec<Track>,
    /// Detected, but not yet believed.
    pub(super) tentative: Vec<Track>,
    pub(super) created: usize,
    /// The furthest that a believed intruder has been from the robot.
    pub(super) extent: f64,
    /// Memory for association: a message's detections, the track of each, and the tracks that have one.
    pub(super) detections: Vec<Point>,
    pub(super) matches: Vec<Option<usize>>,
    pub(super) taken: Vec<bool>,
}

impl Tracks {
    pub(super) fn find(&self, id: usize) -> Option<&Track> {
        self.all.iter().find(|track| track.id == id)
    }

    /// Takes intruders that have identities already, as (identity, position, when received) in rising order.
    pub(super) fn follow(&mut self, present: impl Iterator<Item = (usize, Point, f64)>) {
        let mut kept = 0;
        for (id, position, received) in present {
            while self.all.get(kept).is_some_and(|track| track.id < id) {
                self.all.remove(kept);
            }
            match self.all.get_mut(kept).filter(|track| track.id == id) {
                Some(track) => (track.position, track.received) = (position, received),
                None => self.all.insert(kept, Track::new(id, position, received)),
            }
            kept += 1;
        }
        self.all.truncate(kept);
    }

    pub(super) fn extend_trails(&mut self) {
        for track in &mut self.all {
            track.trail.rotate_right(1);
            track.trail[0] = track.position;
        }
    }

    /// The track that a teammate meant by `place`. Its report may be old, by up to `legs` solutions.
    pub(super) fn meant_by(&self, place: &Point, legs: usize) -> Option<usize> {
        let misses = self.all.iter().map(|track| (track.squared_distance_to_trail(place, legs), track.id));
        misses.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|(miss, _)| *miss <= GATE * GATE).map(|(_, id)| id)
    }
}

impl Persist for Tracks {
    type Record = checkpoint::Tracks;

    fn save(&self) -> Self::Record {
        Self::Record {
            all: self.all.save(),
            created: self.created,
            tentative: self.tentative.save(),
            extent: self.extent,
        }
    }

    fn restore(&mut self, record: &Self::Record) -> Option<()> {
        self.all.resize(record.all.len(), Track::default());
        self.extent = record.extent;
        self.tentative.resize(record.tentative.len(), Track::default());
        self.tentative.restore(&record.tentative)?;
        self.all.restore(&record.all).and(self.created.restore(&record.created))
    }
}
