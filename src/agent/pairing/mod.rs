//! Robots divide the intruders among themselves.
//!
//! Each robot learns by gossip where its teammates are and which intruders they claim. It solves the whole assignment
//! problem, and takes its own part, so no leader is needed. As views differ slightly, there is hysteresis: claims are
//! kept while their cost is near the least, and a new result must last as long as gossip takes to cross the team.

mod assignment;
mod association;
mod tracks;

use super::config::{Role, Team};
use super::inputs::{Filter, Inputs, PointEstimate};
use crate::exchange::Gossip;
use crate::journal::persist;
use crate::math::geometry::Point;
use assignment::Assignment;
use tracks::{Track, Tracks};

/// Seconds between solutions.
const INTERVAL: f64 = 0.25;
/// Claims stand while their total squared distance is within this share of the least, plus `SLACK`.
const TOLERANCE: f64 = 0.04;
const SLACK: f64 = 1e-4;
/// When there are too many intruders, one that is marked counts as this much nearer the target.
const COVER_FACTOR: f64 = 0.95;
/// Both margins widen by this many standard deviations of the sensors' noise.
const DEVIATIONS: f64 = 5.0;

/// A robot that can mark an intruder.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    place: Point,
    claim: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Pairing {
    pub(super) tracks: Tracks,
    /// The track that the robot marks, and the one that the last solution gave it.
    claim: Option<usize>,
    proposal: Option<usize>,
    proposed_since: f64,
    solved: Option<f64>,
    filter: Filter,
    mark: PointEstimate,
    scratch: Scratch,
}
persist!(Pairing => Pairing { tracks, claim, proposal, proposed_since, solved, filter });

#[derive(Clone, Debug, Default)]
struct Scratch {
    candidates: Vec<Candidate>,
    /// Each intruder as its distance from the target, its track and its position, nearest first.
    ranked: Vec<(f64, usize, Point)>,
    assignment: Assignment,
}

impl Pairing {
    pub(super) fn new(robots: usize) -> Self {
        let (candidates, assignment) = (Vec::with_capacity(robots), Assignment::with_capacity(robots));
        Self { scratch: Scratch { candidates, assignment, ..Scratch::default() }, ..Self::default() }
    }

    /// The intruder that the robot marks. With none, it guards the target.
    pub(super) fn mark(&self) -> Option<&PointEstimate> {
        self.claim.map(|_| &self.mark)
    }

    pub(super) fn update(
        &mut self,
        team: &Team,
        robot: usize,
        position: &Point,
        inputs: &Inputs,
        gossip: &Gossip,
        now: f64,
    ) {
        if team.world.intruders.as_ref().is_some_and(|intruders| intruders.detections.is_none()) {
            let present = inputs
                .subscribed()
                .iter()
                .filter(|input| input.fresh && team.world.sources[input.source].role == Role::Intruder);
            self.tracks.follow(
                present.filter_map(|input| Some((input.source, input.estimate.measured, input.received?))),
            );
        }
        let lost = self.claim.is_some_and(|id| self.tracks.find(id).is_none());
        if lost || self.solved.is_none_or(|solved| now - solved >= INTERVAL - team.period() / 2.0) {
            let target = inputs.target().map(|target| target.measured).unwrap_or_default();
            let proposal = self.solve(robot, position, &target, gossip, now);
            if proposal != self.proposal {
                (self.proposal, self.proposed_since) = (proposal, now);
            }
            // Ages are upper bounds, about twice the truth.
            let ages = gossip.entries().filter(|(_, seen)| seen.present).map(|(_, seen)| now - seen.sent);
            let lasted = now - self.proposed_since > ages.fold(INTERVAL, f64::max) / 2.0;
            if proposal != self.claim && (lost || lasted || self.solved.is_none()) {
                (self.claim, self.filter) = (proposal, Filter::default());
            }
            self.solved = Some(now);
        }
        if let Some(track) = self.claim.and_then(|id| self.tracks.find(id)) {
            self.filter.observe(&track.position, track.received);
            self.mark = PointEstimate::filtered(track.position, &self.filter, team, now);
        }
    }

    /// The track that falls to this robot in the best assignment of the whole team.
    fn solve(
        &mut self,
        robot: usize,
        position: &Point,
        target: &Point,
        gossip: &Gossip,
        now: f64,
    ) -> Option<usize> {
        self.tracks.extend_trails();
        let Scratch { candidates, ranked, assignment, .. } = &mut self.scratch;
        let others =
            gossip.entries().filter(|(other, seen)| *other != robot && seen.present && seen.state.able);
        // Everyone lists the candidates in the team's order, so that ties fall the same way for all.
        let mut own_column = 0;
        candidates.clear();
        for (other, seen) in others {
            let legs = 2 + ((now - seen.sent) / INTERVAL).min(1e3) as usize;
            let claim = seen.state.mark.and_then(|mark| self.tracks.meant_by(&mark, legs));
            candidates.push(Candidate { place: seen.state.body, claim });
            own_column += usize::from(other < robot);
        }
        candidates.insert(own_column, Candidate { place: *position, claim: self.claim });

        let noise =
            self.tracks.all.iter().map(Track::noise).sum::<f64>() / self.tracks.all.len().max(1) as f64;
        let doubt = DEVIATIONS * noise;
        ranked.clear();
        ranked.extend(self.tracks.all.iter().map(|track| {
            let covered = candidates.iter().any(|candidate| candidate.claim == Some(track.id));
            let distance = (track.position - target).norm();
            (if covered { distance * COVER_FACTOR - doubt } else { distance }, track.id, track.position)
        }));
        let key = |(distance, _, at): &(f64, usize, Point)| [*distance, at.x, at.y, at.z];
        ranked.sort_unstable_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
        ranked.truncate(candidates.len());

        // Gives the total squared distance and this robot's part, when a claim counts as `bonus` shorter.
        let mut solve = |bonus: f64| {
            let distance =
                |row: usize, column: usize| (ranked[row].2 - candidates[column].place).norm_squared();
            let claimed = |row: usize, column: usize| candidates[column].claim == Some(ranked[row].1);
            assignment.solve(ranked.len(), candidates.len(), |row, column| {
                distance(row, column) - bonus * f64::from(claimed(row, column))
            });
            let total: f64 = (0..candidates.len())
                .filter_map(|column| Some(distance(assignment.row_of(column)?, column)))
                .sum();
            (total, assignment.row_of(own_column).map(|row| ranked[row].1))
        };
        let (least, best) = solve(SLACK);
        // An error in one distance changes its square by twice that distance.
        let allowance = TOLERANCE * least + SLACK + 2.0 * doubt * (least / ranked.len().max(1) as f64).sqrt();
        let (total, kept) = solve(allowance);
        if total <= least + allowance { kept } else { best }
    }
}
