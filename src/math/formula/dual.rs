//! Dual numbers: forward-mode automatic differentiation.

use std::array;

#[derive(Clone, Copy, Debug)]
pub(super) enum Unary {
    Negate,
    Abs,
    Sqrt,
    Exp,
    Ln,
    Sin,
    Cos,
    Tan,
    Atan,
    Tanh,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
}

/// A value and its derivatives by the first `N` variables.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dual<const N: usize> {
    pub(super) value: f64,
    pub(super) gradient: [f64; N],
}

impl<const N: usize> Dual<N> {
    pub(super) fn variable(index: usize, value: f64) -> Self {
        Self { value, gradient: array::from_fn(|by| f64::from(by == index)) }
    }

    pub(super) fn constant(value: f64) -> Self {
        Self { value, gradient: [0.0; N] }
    }

    /// The chain rule, for a function of `self` with this value and derivative.
    fn map(self, value: f64, derivative: impl FnOnce(f64) -> f64) -> Self {
        if self.gradient == [0.0; N] {
            return Self::constant(value);
        }
        let outer = derivative(value);
        // A zero stays zero even if the outer derivative is infinite, as that of `sqrt` is at 0.
        Self { value, gradient: self.gradient.map(|inner| if inner == 0.0 { 0.0 } else { inner * outer }) }
    }

    /// The chain rule, for a function of `self` and `other` with this value and these partial derivatives.
    fn join(self, other: Self, value: f64, by_self: f64, by_other: f64) -> Self {
        Self {
            value,
            gradient: array::from_fn(|by| by_self * self.gradient[by] + by_other * other.gradient[by]),
        }
    }

    fn power(self, exponent: Self) -> Self {
        let (a, b) = (self.value, exponent.value);
        let value = real_power(a, b);
        let by_base = self.map(value, |_| if b == 0.0 { 0.0 } else { b * real_power(a, b - 1.0) });
        let by_exponent = exponent.map(value, |value| if value == 0.0 { 0.0 } else { value * a.ln() });
        by_base.join(by_exponent, value, 1.0, 1.0)
    }

    pub(super) fn unary(self, operation: Unary) -> Self {
        let a = self.value;
        match operation {
            Unary::Negate => self.map(-a, |_| -1.0),
            Unary::Abs => self.map(a.abs(), |abs| if abs == 0.0 { 0.0 } else { a.signum() }),
            Unary::Sqrt => self.map(a.sqrt(), |root| 0.5 / root),
            Unary::Exp => self.map(a.exp(), |exp| exp),
            Unary::Ln => self.map(a.ln(), |ln| if ln.is_nan() { ln } else { 1.0 / a }),
            Unary::Sin => self.map(a.sin(), |_| a.cos()),
            Unary::Cos => self.map(a.cos(), |_| -a.sin()),
            Unary::Tan => self.map(a.tan(), |tan| 1.0 + tan * tan),
            Unary::Atan => self.map(a.atan(), |_| 1.0 / (1.0 + a * a)),
            Unary::Tanh => self.map(a.tanh(), |tanh| 1.0 - tanh * tanh),
        }
    }

    pub(super) fn binary(self, operation: Binary, other: Self) -> Self {
        let (a, b) = (self.value, other.value);
        match operation {
            Binary::Add => self.join(other, a + b, 1.0, 1.0),
            Binary::Subtract => self.join(other, a - b, 1.0, -1.0),
            Binary::Multiply => self.join(other, a * b, b, a),
            Binary::Divide => self.join(other, a / b, 1.0 / b, -a / b / b),
            Binary::Power => self.power(other),
            Binary::Min if a <= b || a.is_nan() => self,
            Binary::Max if a >= b || a.is_nan() => self,
            Binary::Min | Binary::Max => other,
        }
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
