//! Data association: gives identities to detections, which come without any.

use crate::journal::{Persist, checkpoint, persist};
use crate::math::geometry::Point;

/// Detections past this many in one message are ignored.
pub(super) const MAX_DETECTIONS: usize = 256;
/// An intruder that the detector misses for less than this many seconds is still there.
const TRACK_TIMEOUT: f64 = 0.5;
/// A detection continues a track within this many metres, plus what `TOP_SPEED` covers in the meantime.
const GATE: f64 = 1.0;
const TOP_SPEED: f64 = 10.0;

/// How many past positions a track keeps.
const TRAIL: usize = 24;

/// An intruder that a robot could mark.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Track {
    pub(super) id: usize,
    pub(super) position: Point,
    pub(super) received: f64,
    /// Where it was at the last solutions, newest first.
    trail: [Point; TRAIL],
}
persist!(Track => Track { id, position, received, trail });

impl Track {
    fn new(id: usize, position: Point, received: f64) -> Self {
        Self { id, position, received, trail: [position; TRAIL] }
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
pub(super) struct Tracks {
    pub(super) all: Vec<Track>,
    created: usize,
    matches: Vec<Option<usize>>,
    taken: Vec<bool>,
}

impl Tracks {
    /// Each detection continues a track if it can, and otherwise begins one.
    pub(super) fn associate(&mut self, detections: &[Point], now: f64) {
        self.matches.clear();
        self.matches.resize(detections.len(), None);
        self.taken.clear();
        self.taken.resize(self.all.len(), false);
        // Tracks that were missed last time choose last, or two could take turns with one intruder for ever.
        let latest = self.all.iter().map(|track| track.received).fold(f64::NEG_INFINITY, f64::max);
        for since in [latest, f64::NEG_INFINITY] {
            while self.match_nearest(detections, since, now) {}
        }
        for (position, track) in detections.iter().copied().zip(&self.matches) {
            if let Some(track) = *track {
                (self.all[track].position, self.all[track].received) = (position, now);
            } else if self.all.len() < 2 * MAX_DETECTIONS {
                self.all.push(Track::new(self.created, position, now));
                self.created += 1;
            }
        }
        self.all.retain(|track| now - track.received <= TRACK_TIMEOUT);
    }

    /// Pairs free detections and free tracks that are nearest to each other, and says whether there were any.
    fn match_nearest(&mut self, detections: &[Point], since: f64, now: f64) -> bool {
        let mut any = false;
        for (index, detection) in detections.iter().enumerate() {
            let open = |(k, track): &(usize, &Track)| !self.taken[*k] && track.received >= since;
            let tracks = self.all.iter().enumerate().filter(open).map(|(k, track)| (k, track.position));
            let free = detections.iter().copied().enumerate().filter(|(k, _)| self.matches[*k].is_none());
            let track = nearest(tracks, detection).filter(|track| {
                let Track { position, received, .. } = self.all[*track];
                (position - detection).norm() <= GATE + TOP_SPEED * (now - received)
                    && nearest(free, &position) == Some(index)
            });
            if let Some(track) = track {
                (self.matches[index], self.taken[track], any) = (Some(track), true, true);
            }
        }
        any
    }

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
        Self::Record { all: self.all.save(), created: self.created }
    }

    fn restore(&mut self, record: &Self::Record) -> Option<()> {
        self.all.resize(record.all.len(), Track::default());
        self.all.restore(&record.all).and(self.created.restore(&record.created))
    }
}

fn nearest(points: impl Iterator<Item = (usize, Point)>, place: &Point) -> Option<usize> {
    let distances = points.map(|(index, point)| (index, (point - place).norm_squared()));
    distances.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
}
