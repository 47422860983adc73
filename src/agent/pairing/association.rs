//! Data association: gives identities to detections, which come without any.
//!
//! A detection that no intruder can have reached begins a tentative track, which is believed once it persists.

use super::tracks::{Track, Tracks};
use crate::agent::config::{Rejection, World};
use crate::agent::inputs::{Input, PERSISTENCE, Reach};
use crate::math::geometry::{Point, Pose};

/// Detections past this many in one message are ignored.
const MAX_DETECTIONS: usize = 256;
/// An intruder that the detector misses for less than this many seconds is still there.
const TRACK_TIMEOUT: f64 = 0.5;

impl Tracks {
    /// Takes one message of a detector, for a robot that is `here`.
    pub(in crate::agent) fn handle_detections(
        &mut self,
        world: &World,
        input: &mut Input,
        frame: &str,
        positions: &[Point],
        here: Option<Point>,
        now: f64,
    ) {
        let source = &world.sources[input.source];
        if let Err(cause) = source.transform_for(frame, &world.frame) {
            return input.reject(cause, frame);
        }
        self.detections.clear();
        for position in positions.iter().take(MAX_DETECTIONS) {
            match world.accept(input.source, &Pose::new(frame, *position)) {
                Ok(position) => self.detections.push(position),
                Err(cause) => input.reject(cause, frame),
            }
        }
        let distances = self.all.iter().filter_map(|track| Some((track.position - here?).norm()));
        self.extent = distances.fold(self.extent.max(world.extent), f64::max);
        // Like a first pose, the first message has nothing to contradict.
        let doubted_since = input.received.map(|_| now);
        let doubted = self.associate(source.top_speed(self.extent), doubted_since, now);
        (0..doubted).for_each(|_| input.reject(Rejection::Unreachable, frame));
        if positions.is_empty() || doubted < self.detections.len() {
            input.accept(now, false);
        }
    }

    /// Each detection continues a track if it can, and otherwise begins one. Gives how many are not yet believed.
    fn associate(&mut self, speed: f64, doubted_since: Option<f64>, now: f64) -> usize {
        self.all.append(&mut self.tentative);
        self.matches.clear();
        self.matches.resize(self.detections.len(), None);
        self.taken.clear();
        self.taken.resize(self.all.len(), false);
        // Tracks that were missed last time choose last, or two could take turns with one intruder for ever.
        let latest = self.all.iter().map(|track| track.received).fold(f64::NEG_INFINITY, f64::max);
        for since in [latest, f64::NEG_INFINITY] {
            while self.match_nearest(speed, since, now) {}
        }
        let mut doubted = 0;
        for (position, track) in self.detections.iter().copied().zip(&self.matches) {
            if let Some(track) = track.map(|track| &mut self.all[track]) {
                track
                    .reach
                    .iter_mut()
                    .for_each(|reach| reach.note((position - track.position).norm_squared()));
                (track.position, track.received) = (position, now);
                track.doubted_since.take_if(|since| now - *since > PERSISTENCE);
                doubted += usize::from(track.doubted_since.is_some());
            } else if self.all.len() < 2 * MAX_DETECTIONS {
                let mut track = Track::new(self.created, position, now);
                (track.reach, track.doubted_since) = (Some(Reach::default()), doubted_since);
                self.all.push(track);
                self.created += 1;
                doubted += usize::from(doubted_since.is_some());
            }
        }
        // An intruder that may have jumped is kept until that is settled.
        let patience = if doubted > 0 { PERSISTENCE + TRACK_TIMEOUT } else { TRACK_TIMEOUT };
        self.tentative.extend(self.all.extract_if(.., |track| track.doubted_since.is_some()));
        self.tentative.retain(|track| now - track.received <= TRACK_TIMEOUT);
        self.all.retain(|track| now - track.received <= patience);
        doubted
    }

    /// Pairs free detections and free tracks that are nearest to each other, and says whether there were any.
    fn match_nearest(&mut self, speed: f64, since: f64, now: f64) -> bool {
        let mut any = false;
        for (index, detection) in self.detections.iter().enumerate() {
            let open = |(k, track): &(usize, &Track)| !self.taken[*k] && track.received >= since;
            let tracks = self.all.iter().enumerate().filter(open).map(|(k, track)| (k, track.position));
            let free =
                self.detections.iter().copied().enumerate().filter(|(k, _)| self.matches[*k].is_none());
            let track = nearest(tracks, detection).filter(|track| {
                let Track { position, received, reach, .. } = &self.all[*track];
                let reachable =
                    reach.is_some_and(|reach| reach.covers(&(position - detection), speed, now - received));
                reachable && nearest(free, position) == Some(index)
            });
            if let Some(track) = track {
                (self.matches[index], self.taken[track], any) = (Some(track), true, true);
            }
        }
        any
    }
}

fn nearest(points: impl Iterator<Item = (usize, Point)>, place: &Point) -> Option<usize> {
    let distances = points.map(|(index, point)| (index, (point - place).norm_squared()));
    distances.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
}
