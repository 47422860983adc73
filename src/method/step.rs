//! The length of a step, and whether it is too long.

use std::fmt;

/// A step as the user set it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Step {
    Auto,
    Fixed(f64),
}

impl From<Option<f64>> for Step {
    fn from(number: Option<f64>) -> Self {
        number.map_or(Self::Auto, Self::Fixed)
    }
}

impl Step {
    pub(crate) fn number(self) -> Option<f64> {
        if let Self::Fixed(number) = self { Some(number) } else { None }
    }

    pub(crate) fn check(self) -> Result<Self, String> {
        match self {
            Self::Fixed(step) if !(step > 0.0 && step.is_finite()) => {
                Err(format!("`step` must be `auto` or a number above 0, not {step}"))
            }
            _ => Ok(self),
        }
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::Fixed(step) => step.fmt(f),
        }
    }
}

/// How likely a step is to diverge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Risk {
    None,
    /// It is beyond the bound that is known to be stable.
    Possible,
    /// It overshoots further each tick, whatever the neighbours do.
    Certain,
}

impl Risk {
    /// Gradient descent is stable while its step times the curvature is below two. The curvature is between
    /// `strong_convexity` and `lipschitz`.
    pub(super) fn of(step: f64, strong_convexity: f64, lipschitz: f64) -> Self {
        if step * strong_convexity > 2.0 {
            Self::Certain
        } else if step * lipschitz >= 2.0 {
            Self::Possible
        } else {
            Self::None
        }
    }
}
