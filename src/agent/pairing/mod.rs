//! Robots divide the intruders among themselves.
//!
//! Each one hears, hop by hop, where its teammates stand and whom they claim. It solves the whole assignment from that,
//! and takes its own part. Equal views give equal answers, so nobody leads. Views are not quite equal, so present claims
//! stand for as long as their total is near the least, and a robot changes only on a verdict that has lasted as long as
//! news takes to cross the team.

mod assignment;
mod tracks;

use serde::{Deserialize, Serialize};

use super::inputs::Inputs;
use super::inputs::filter::Filter;
use super::inputs::input::{Fix, Input};
use super::{Role, Team};
use crate::exchange::Gossip;
use crate::math::geometry::{Point, Pose};
use assignment::Assignment;
use tracks::{MAX_DETECTIONS, Tracks};

/// Seconds between solutions.
const INTERVAL: f64 = 0.25;
/// Claims stand while their total squared distance is within this share of the least, plus `SLACK`.
const TOLERANCE: f64 = 0.04;
const SLACK: f64 = 1e-4;
/// When there are too many intruders, one that is marked counts as this much nearer the target.
const COVER_FACTOR: f64 = 0.95;

/// A robot that can mark an intruder.
#[derive(Clone, Copy, Debug)]
struct Bidder {
    place: Point,
    claim: Option<usize>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Pairing {
    tracks: Tracks,
    /// The track that the robot marks, and the one that the last solution gave it.
    claim: Option<usize>,
    proposal: Option<usize>,
    proposed_since: f64,
    solved: Option<f64>,
    filter: Filter,
    fix: Fix,
    #[serde(skip)]
    scratch: Scratch,
}

#[derive(Clone, Debug, Default)]
struct Scratch {
    detections: Vec<Point>,
    bidders: Vec<Bidder>,
    /// Each intruder as its distance from the target, its track and its position, nearest first.
    ranked: Vec<(f64, usize, Point)>,
    assignment: Assignment,
}

impl Pairing {
    pub(super) fn new(robots: usize) -> Self {
        let (bidders, assignment) = (Vec::with_capacity(robots), Assignment::with_capacity(robots));
        Self { scratch: Scratch { bidders, assignment, ..Scratch::default() }, ..Self::default() }
    }

    /// The intruder that the robot marks. With none, it guards the target.
    pub(super) fn mark(&self) -> Option<&Fix> {
        self.claim.map(|_| &self.fix)
    }

    pub(super) fn handle_detections(
        &mut self,
        team: &Team,
        input: &mut Input,
        frame: &str,
        positions: &[Point],
        now: f64,
    ) {
        let source = &team.world.sources[input.source];
        if let Err(cause) = source.transform_for(frame, &team.world.frame) {
            return input.refuse(cause, frame);
        }
        input.hear(now, false);
        self.scratch.detections.clear();
        for position in positions.iter().take(MAX_DETECTIONS) {
            match source.accept(&Pose::new(frame, *position), &team.world.frame, team.world.dimension) {
                Ok(position) => self.scratch.detections.push(position),
                Err(cause) => input.refuse(cause, frame),
            }
        }
        self.tracks.associate(&self.scratch.detections, now);
    }

    pub(super) fn update(
        &mut self,
        team: &Team,
        robot: usize,
        standing: &Point,
        inputs: &Inputs,
        gossip: &Gossip,
        now: f64,
    ) {
        if team.world.intruders.as_ref().is_some_and(|intruders| intruders.detections.is_none()) {
            let present = inputs
                .heard()
                .iter()
                .filter(|input| input.fresh && team.world.sources[input.source].role == Role::Intruder);
            self.tracks.follow(present.filter_map(|input| Some((input.source, input.fix.raw, input.heard?))));
        }
        let lost = self.claim.is_some_and(|id| self.tracks.find(id).is_none());
        if lost || self.solved.is_none_or(|solved| now - solved >= INTERVAL - team.period() / 2.0) {
            let target = inputs.target().map(|fix| fix.raw).unwrap_or_default();
            let proposal = self.solve(robot, standing, &target, gossip, now);
            if proposal != self.proposal {
                (self.proposal, self.proposed_since) = (proposal, now);
            }
            // Ages are upper bounds, about twice the truth.
            let ages = gossip.sightings().filter(|(_, seen)| seen.present).map(|(_, seen)| now - seen.sent);
            let lasted = now - self.proposed_since > ages.fold(INTERVAL, f64::max) / 2.0;
            if proposal != self.claim && (lost || lasted || self.solved.is_none()) {
                (self.claim, self.filter) = (proposal, Filter::default());
            }
            self.solved = Some(now);
        }
        if let Some(track) = self.claim.and_then(|id| self.tracks.find(id)) {
            self.filter.observe(&track.position, track.heard);
            self.fix.raw = track.position;
            self.fix.refine(&self.filter, team, now);
        }
    }

    /// The track that falls to this robot in the best assignment of the whole team.
    fn solve(
        &mut self,
        robot: usize,
        standing: &Point,
        target: &Point,
        gossip: &Gossip,
        now: f64,
    ) -> Option<usize> {
        self.tracks.extend_trails();
        let Scratch { bidders, ranked, assignment, .. } = &mut self.scratch;
        let others =
            gossip.sightings().filter(|(other, seen)| *other != robot && seen.present && seen.state.able);
        // Everyone lists the bidders in the team's order, so that ties fall the same way for all.
        let mut own_column = 0;
        bidders.clear();
        for (other, seen) in others {
            let legs = 2 + ((now - seen.sent) / INTERVAL).min(1e3) as usize;
            let claim = seen.state.mark.and_then(|mark| self.tracks.meant_by(&mark, legs));
            bidders.push(Bidder { place: seen.state.body, claim });
            own_column += usize::from(other < robot);
        }
        bidders.insert(own_column, Bidder { place: *standing, claim: self.claim });

        ranked.clear();
        ranked.extend(self.tracks.all.iter().map(|track| {
            let covered = bidders.iter().any(|bidder| bidder.claim == Some(track.id));
            (
                (track.position - target).norm() * if covered { COVER_FACTOR } else { 1.0 },
                track.id,
                track.position,
            )
        }));
        let key = |(distance, _, at): &(f64, usize, Point)| [*distance, at.x, at.y, at.z];
        ranked.sort_unstable_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
        ranked.truncate(bidders.len());

        // Gives the total squared distance and this robot's part, when a claim counts as `bonus` shorter.
        let mut solve = |bonus: f64| {
            let distance = |row: usize, column: usize| (ranked[row].2 - bidders[column].place).norm_squared();
            let claimed = |row: usize, column: usize| bidders[column].claim == Some(ranked[row].1);
            assignment.solve(ranked.len(), bidders.len(), |row, column| {
                distance(row, column) - bonus * f64::from(claimed(row, column))
            });
            let total: f64 = (0..bidders.len())
                .filter_map(|column| Some(distance(assignment.row_of(column)?, column)))
                .sum();
            (total, assignment.row_of(own_column).map(|row| ranked[row].1))
        };
        let (least, best) = solve(SLACK);
        let allowance = TOLERANCE * least + SLACK;
        let (total, kept) = solve(allowance);
        if total <= least + allowance { kept } else { best }
    }
}
