//! Holds what the journals say against what the other topics say.
//!
//! A recorder loses messages and mixes up the order of topics. So a claim is matched with its record by an id,
//! not by its place, and is judged only once that record has had time to come.

use std::collections::{HashMap, HashSet, VecDeque};
use std::fmt;

use crate::agent::SourceId;
use crate::math::geometry::{Point, nanoseconds};

/// How many seconds apart a claim and its record may be received, unless two ticks take longer.
const PATIENCE: f64 = 10.0;
/// About how many bytes of claims are kept, and twice that of records. A large team gets less patience.
const ROOM: usize = 16 << 20;
/// The most records that are kept under one id.
const MAX_DUPLICATES: usize = 8;

/// What a message is about.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub(super) enum Subject {
    Goal(usize),
    Tracker(usize),
    Source(SourceId),
}

/// The part of a message that matters to an agent.
#[derive(Clone, Debug)]
pub(super) enum Content {
    Places { frame: String, positions: Vec<Point>, orientation: [f64; 4] },
    Bytes(Vec<u8>),
}

/// That a robot used or sent a certain message.
#[derive(Debug)]
pub(super) struct Claim {
    pub(super) robot: usize,
    /// When the claim was received, in nanoseconds since the bag began.
    pub(super) time: i64,
    pub(super) subject: Subject,
    /// A header stamp, or a tracker message's serial.
    pub(super) id: i64,
    pub(super) content: Content,
}

pub(super) enum Verdict {
    Confirmed,
    /// There is no record, or none that is sure to be of the same message.
    Unknown,
    Contradicted(Difference),
}

#[derive(Debug, PartialEq)]
pub(super) enum Difference {
    Metres(f64),
    Bytes(usize),
    Other(&'static str),
}

#[derive(Default)]
pub(super) struct Ledger {
    /// In nanoseconds.
    patience: i64,
    records: HashMap<(Subject, i64), VecDeque<Content>>,
    /// The time, key and size of each record, oldest first.
    ages: VecDeque<(i64, (Subject, i64), usize)>,
    /// The subjects with two different records under one id, such as a topic whose stamps are all zero.
    ambiguous: HashSet<Subject>,
    claims: VecDeque<Claim>,
    record_bytes: usize,
    claim_bytes: usize,
}

impl Ledger {
    pub(super) fn new(period: f64) -> Self {
        Self { patience: nanoseconds(PATIENCE.max(2.0 * period)), ..Self::default() }
    }

    pub(super) fn record(&mut self, time: i64, subject: Subject, id: i64, content: Content) {
        let duplicates = self.records.entry((subject, id)).or_insert_with(|| VecDeque::with_capacity(1));
        if duplicates.iter().any(|duplicate| duplicate.difference(&content).is_some()) {
            self.ambiguous.insert(subject);
        }
        if duplicates.len() < MAX_DUPLICATES {
            self.record_bytes += content.size();
            self.ages.push_back((time, (subject, id), content.size()));
            duplicates.push_back(content);
        }
        while let Some(&(then, key, size)) = self.ages.front()
            && (then < time - 2 * self.patience || self.record_bytes > 2 * ROOM)
        {
            self.ages.pop_front();
            self.record_bytes -= size;
            if self
                .records
                .get_mut(&key)
                .is_some_and(|duplicates| duplicates.pop_front().is_some() && duplicates.is_empty())
            {
                self.records.remove(&key);
            }
        }
    }

    pub(super) fn claim(&mut self, claim: Claim) {
        self.claim_bytes += claim.content.size();
        self.claims.push_back(claim);
    }

    /// Judges the oldest claim, if it has waited long enough by the time `now`.
    pub(super) fn judge(&mut self, now: i64) -> Option<(Claim, Verdict)> {
        self.claims.front().filter(|claim| claim.time < now - self.patience || self.claim_bytes > ROOM)?;
        let claim = self.claims.pop_front()?;
        self.claim_bytes -= claim.content.size();
        let duplicates = self.records.get(&(claim.subject, claim.id)).into_iter().flatten();
        let differences: Option<Vec<_>> =
            duplicates.map(|duplicate| duplicate.difference(&claim.content)).collect();
        let verdict = match differences.map(|mut all| all.pop()) {
            None => Verdict::Confirmed,
            Some(Some(difference)) if !self.ambiguous.contains(&claim.subject) => {
                Verdict::Contradicted(difference)
            }
            Some(_) => Verdict::Unknown,
        };
        Some((claim, verdict))
    }
}

impl Content {
    /// Roughly what it takes to keep, with the ledger's own books.
    fn size(&self) -> usize {
        200 + match self {
            Self::Places { frame, positions, .. } => frame.len() + size_of_val(positions.as_slice()),
            Self::Bytes(bytes) => bytes.len(),
        }
    }

    fn difference(&self, other: &Self) -> Option<Difference> {
        let differ =
            |a: &[f64], b: &[f64]| a.iter().zip(b).any(|(a, b)| a != b && !(a.is_nan() && b.is_nan()));
        match (self, other) {
            (
                Self::Places { frame, positions, orientation },
                Self::Places { frame: f, positions: p, orientation: o },
            ) => {
                let moved = positions.iter().zip(p).find(|(a, b)| differ(a.as_slice(), b.as_slice()));
                (moved.map(|(a, b)| Difference::Metres((a - b).norm())))
                    .or((positions.len() != p.len()).then_some(Difference::Other("number of poses")))
                    .or((frame != f).then_some(Difference::Other("frame")))
                    .or(differ(orientation, o).then_some(Difference::Other("orientation")))
            }
            (Self::Bytes(a), Self::Bytes(b)) => {
                let changed = a.iter().zip(b).filter(|(a, b)| a != b).count() + a.len().abs_diff(b.len());
                (changed > 0).then_some(Difference::Bytes(changed))
            }
            _ => Some(Difference::Other("type")),
        }
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Metres(metres @ 1e-3..1e6) => write!(f, "by {metres:.6} m"),
            Self::Metres(metres) => write!(f, "by {metres:.3e} m"),
            Self::Bytes(count) => write!(f, "in {count} of its bytes"),
            Self::Other(part) => write!(f, "in its {part}"),
        }
    }
}
