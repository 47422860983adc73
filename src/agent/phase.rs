//! The states that an agent can be in.

use super::config::SourceId;
use super::inputs::Alarm;
use super::operator::Holder;
use crate::exchange::Obstruction;

/// What the last tick did.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Phase {
    /// There has been no tick yet.
    Created,
    /// A source has given no pose yet, so there is no problem to solve.
    Waiting(SourceId),
    /// The robot takes part in the exchange, but does not follow the method.
    Holding(Hold),
    Tracking,
}

impl Phase {
    pub(super) fn hold(self) -> Option<Hold> {
        match self {
            Self::Created | Self::Tracking => None,
            Self::Waiting(source) => Some(Hold::NoPose(source)),
            Self::Holding(hold) => Some(hold),
        }
    }
}

/// Why a robot keeps its waypoint where it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Hold {
    /// A source has given no usable pose yet.
    NoPose(SourceId),
    Stale(SourceId),
    /// Its pose does not answer its goals.
    Stopped(Alarm),
    Held(Holder),
    /// The dead man's switch.
    NoHeartbeat,
    /// It has just started, and has yet to hear whether it is held.
    CatchingUp,
    EmptySet,
    /// The step is certain to diverge, so it is not taken.
    StepTooLarge,
    /// Lasts until a weight or the step is changed.
    Diverged,
    NotFinite,
    /// A lock-step round has been incomplete for too long.
    RoundTimeout,
    /// With `separation`, a robot stands until it has a border with this teammate.
    Listening(usize),
    /// Too few of the team are in touch with it to go on without the rest.
    Minority,
    /// This teammate speaks the safety protocol of an earlier release.
    Outdated(usize),
    /// In the last three the method goes on, and it is the safety filter that cannot follow it.
    InKeepOut,
    Unreachable,
    Blocked,
}

impl From<Obstruction> for Hold {
    fn from(obstruction: Obstruction) -> Self {
        match obstruction {
            Obstruction::Unmet(robot) => Self::Listening(robot),
            Obstruction::Minority => Self::Minority,
            Obstruction::Outdated(robot) => Self::Outdated(robot),
        }
    }
}

impl Hold {
    /// Whether the scenario is at fault, so that waiting will not help.
    pub(crate) fn is_failure(self) -> bool {
        matches!(self, Self::StepTooLarge | Self::Diverged | Self::NotFinite)
    }

    /// Whether the robot has been told to stand, so that its teammates guard on without it.
    pub(crate) fn is_ordered(self) -> bool {
        matches!(self, Self::Held(_) | Self::NoHeartbeat)
    }

    /// Whether a step found it, so that it stands until the next step.
    pub(super) fn is_from_step(self) -> bool {
        matches!(self, Self::EmptySet | Self::StepTooLarge | Self::NotFinite)
    }
}
