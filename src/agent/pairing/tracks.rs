//! Identities for detections, which come with none.

use serde::{Deserialize, Serialize};

use crate::geometry::Point;

/// Detections past this many in one message are ignored.
pub(super) const MAX_DETECTIONS: usize = 256;
/// An intruder that the detector misses for less than this many seconds is still there.
const LINGER: f64 = 0.5;
/// A detection continues a track within this many metres, plus what `TOP_SPEED` covers in the meantime.
const GATE: f64 = 1.0;
const TOP_SPEED: f64 = 10.0;

/// An intruder that a robot could mark.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Track {
    pub(super) id: usize,
    pub(super) position: Point,
    pub(super) heard: f64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Tracks {
    pub(super) all: Vec<Track>,
    created: usize,
    #[serde(skip)]
    matches: Vec<Option<usize>>,
}

impl Tracks {
    /// A detection continues the track that is nearest to it, if it is also the nearest to that track.
    pub(super) fn associate(&mut self, detections: &[Point], now: f64) {
        self.matches.clear();
        for (index, detection) in detections.iter().enumerate() {
            let track = nearest(self.all.iter().map(|track| track.position), detection).filter(|track| {
                let Track { position, heard, .. } = self.all[*track];
                (position - detection).norm() <= GATE + TOP_SPEED * (now - heard)
                    && nearest(detections.iter().copied(), &position) == Some(index)
            });
            self.matches.push(track);
        }
        for (position, track) in detections.iter().copied().zip(&self.matches) {
            if let Some(track) = *track {
                (self.all[track].position, self.all[track].heard) = (position, now);
            } else if self.all.len() < 2 * MAX_DETECTIONS {
                self.all.push(Track { id: self.created, position, heard: now });
                self.created += 1;
            }
        }
        self.all.retain(|track| now - track.heard <= LINGER);
    }

    pub(super) fn find(&self, id: usize) -> Option<&Track> {
        self.all.iter().find(|track| track.id == id)
    }

    pub(super) fn nearest(&self, place: &Point) -> Option<&Track> {
        nearest(self.all.iter().map(|track| track.position), place).map(|index| &self.all[index])
    }
}

fn nearest(points: impl Iterator<Item = Point>, place: &Point) -> Option<usize> {
    let distances = points.map(|point| (point - place).norm_squared()).enumerate();
    distances.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
}
