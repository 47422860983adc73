//! Numbers that carry their derivatives through each operation.
//!
//! The symbolic derivatives of `exmex` are not used: they have no rule for `min` or `max`, and they take the
//! logarithm of a power's base, which is NaN for `x^2` left of zero.

use std::array;
use std::num::ParseFloatError;
use std::str::FromStr;

use exmex::{BinOp, MakeOperators, Operator};

/// A value and its derivatives by the first `N` variables.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dual<const N: usize> {
    pub(super) value: f64,
    pub(super) slopes: [f64; N],
}

impl<const N: usize> Dual<N> {
    pub(super) fn variable(index: usize, value: f64) -> Self {
        Self { value, slopes: array::from_fn(|by| f64::from(by == index)) }
    }

    fn constant(value: f64) -> Self {
        Self { value, slopes: [0.0; N] }
    }

    /// The chain rule, for a function of `self` with this value and slope.
    fn map(self, value: f64, slope: impl FnOnce(f64) -> f64) -> Self {
        if self.slopes == [0.0; N] {
            return Self::constant(value);
        }
        let outer = slope(value);
        // What does not move moves nothing, even through an infinite slope such as that of `sqrt` at 0.
        Self { value, slopes: self.slopes.map(|inner| if inner == 0.0 { 0.0 } else { inner * outer }) }
    }

    /// The chain rule, for a function of `self` and `other` with this value and these partial derivatives.
    fn join(self, other: Self, value: f64, by_self: f64, by_other: f64) -> Self {
        Self { value, slopes: array::from_fn(|by| by_self * self.slopes[by] + by_other * other.slopes[by]) }
    }

    fn power(self, exponent: Self) -> Self {
        let (a, b) = (self.value, exponent.value);
        let value = real_power(a, b);
        let by_base = self.map(value, |_| if b == 0.0 { 0.0 } else { b * real_power(a, b - 1.0) });
        let by_exponent = exponent.map(value, |value| if value == 0.0 { 0.0 } else { value * a.ln() });
        by_base.join(by_exponent, value, 1.0, 1.0)
    }
}

/// Like `powf`, but an odd root of a negative number is real, as `x^(4/3)` is on paper.
fn real_power(base: f64, exponent: f64) -> f64 {
    if exponent == 1.0 {
        return base;
    } else if exponent == 2.0 {
        return base * base;
    } else if base >= 0.0 || exponent.fract() == 0.0 {
        return base.powf(exponent);
    }
    let mut numerators = (3..100).step_by(2).map(|root| exponent * f64::from(root));
    match numerators.find(|numerator| (numerator - numerator.round()).abs() < 1e-11) {
        Some(numerator) => (-1.0_f64).powf(numerator.round()) * (-base).powf(exponent),
        None => f64::NAN,
    }
}

impl<const N: usize> Default for Dual<N> {
    fn default() -> Self {
        Self::constant(0.0)
    }
}

impl<const N: usize> FromStr for Dual<N> {
    type Err = ParseFloatError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().map(Self::constant)
    }
}

/// The operations, by the names that [`super::syntax`] writes.
#[derive(Clone, Debug)]
pub(super) struct Operators;

impl<const N: usize> MakeOperators<Dual<N>> for Operators {
    fn make<'a>() -> Vec<Operator<'a, Dual<N>>> {
        // Brackets decide the order, so all have one priority and none may be regrouped.
        let binary = |name, apply: fn(Dual<N>, Dual<N>) -> Dual<N>| {
            Operator::make_bin(name, BinOp { apply, prio: 0, is_commutative: false })
        };
        let unary = Operator::<Dual<N>>::make_unary;
        vec![
            binary("+", |a, b| a.join(b, a.value + b.value, 1.0, 1.0)),
            binary("-", |a, b| a.join(b, a.value - b.value, 1.0, -1.0)),
            binary("*", |a, b| a.join(b, a.value * b.value, b.value, a.value)),
            binary("/", |a, b| a.join(b, a.value / b.value, 1.0 / b.value, -a.value / b.value / b.value)),
            binary("^", Dual::power),
            binary("min", |a, b| if a.value <= b.value || a.value.is_nan() { a } else { b }),
            binary("max", |a, b| if a.value >= b.value || a.value.is_nan() { a } else { b }),
            unary("neg", |a| a.map(-a.value, |_| -1.0)),
            unary("abs", |a| a.map(a.value.abs(), |abs| if abs == 0.0 { 0.0 } else { a.value.signum() })),
            unary("sqrt", |a| a.map(a.value.sqrt(), |root| 0.5 / root)),
            unary("exp", |a| a.map(a.value.exp(), |exp| exp)),
            unary("ln", |a| a.map(a.value.ln(), |ln| if ln.is_nan() { ln } else { 1.0 / a.value })),
            unary("sin", |a| a.map(a.value.sin(), |_| a.value.cos())),
            unary("cos", |a| a.map(a.value.cos(), |_| -a.value.sin())),
            unary("tan", |a| a.map(a.value.tan(), |tan| 1.0 + tan * tan)),
            unary("atan", |a| a.map(a.value.atan(), |_| 1.0 / (1.0 + a.value * a.value))),
            unary("tanh", |a| a.map(a.value.tanh(), |tanh| 1.0 - tanh * tanh)),
        ]
    }
}
