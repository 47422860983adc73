//! Users' formulas, with exact derivatives.
//!
//! [`syntax`] checks a formula and spells it out for `exmex`, which evaluates it over the numbers of [`dual`].

mod dual;
mod syntax;
#[cfg(test)]
mod tests;
mod token;

use std::fmt;
use std::ops::Range;

use exmex::{Express, FlatEx};

use dual::{Dual, Operators};

/// How many of the first variables a formula is differentiated by.
const SLOPES: usize = 6;

/// An arithmetic expression of named variables.
#[derive(Clone, Debug)]
pub(crate) struct Formula {
    /// The variables that occur, as places in the caller's list, in the order that `exmex` takes them.
    used: Vec<usize>,
    // Boxed, as each holds kilobytes inline.
    value: Box<FlatEx<Dual<0>, Operators>>,
    gradient: Box<FlatEx<Dual<SLOPES>, Operators>>,
}

impl Formula {
    /// Reads a formula in which the given names may occur.
    pub(crate) fn parse(text: &str, variables: &[&str]) -> Result<Self, FormulaError> {
        Self::compile(text, variables).map_err(|mistake| FormulaError { text: text.to_owned(), mistake })
    }

    fn compile(text: &str, variables: &[&str]) -> Result<Self, Mistake> {
        let (spelt_out, used) = syntax::spell_out(text, variables)?;
        let refused = |error: exmex::ExError| Mistake::new(0..text.len(), error);
        let value = Box::new(FlatEx::parse(&spelt_out).map_err(refused)?);
        let gradient = Box::new(FlatEx::parse(&spelt_out).map_err(refused)?);
        Ok(Self { used, value, gradient })
    }

    /// Whether the variable at this place in the list occurs.
    pub(crate) fn uses(&self, variable: usize) -> bool {
        self.used.contains(&variable)
    }

    /// The value, given one for each variable. It is NaN outside the formula's domain.
    pub(crate) fn value(&self, values: &[f64]) -> f64 {
        self.evaluate(&self.value, values).value
    }

    /// The derivatives by the first six variables. At a kink they are a subgradient.
    pub(crate) fn gradient(&self, values: &[f64]) -> [f64; SLOPES] {
        self.evaluate(&self.gradient, values).slopes
    }

    fn evaluate<const N: usize>(&self, expression: &FlatEx<Dual<N>, Operators>, values: &[f64]) -> Dual<N> {
        let arguments = self.used.iter().map(|&variable| Dual::variable(variable, values[variable]));
        let mut few = [Dual::default(); 16];
        let result = if self.used.len() <= few.len() {
            few.iter_mut().zip(arguments).for_each(|(slot, argument)| *slot = argument);
            expression.eval_relaxed(&few)
        } else {
            expression.eval(&arguments.collect::<Vec<_>>())
        };
        result.expect("there is an argument for each variable that occurs")
    }
}

/// What is wrong with a formula, and at which of its bytes.
#[derive(Debug)]
struct Mistake {
    place: Range<usize>,
    message: String,
}

impl Mistake {
    fn new(place: Range<usize>, message: impl fmt::Display) -> Self {
        Self { place, message: message.to_string() }
    }
}

/// Why a text is not a formula. It prints as a message, then the text with carets under the place.
#[derive(Debug, thiserror::Error)]
pub(crate) struct FormulaError {
    text: String,
    mistake: Mistake,
}

impl fmt::Display for FormulaError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const CONTEXT: usize = 60;
        let Mistake { place, message } = &self.mistake;
        let first = self.text[..place.start].chars().count();
        let width = self.text[place.clone()].chars().count().clamp(1, CONTEXT);
        let skipped = first.saturating_sub(CONTEXT);
        let on_one_line = self.text.chars().map(|c| if c.is_whitespace() { ' ' } else { c });
        let shown: String = on_one_line.skip(skipped).take(2 * CONTEXT).collect();
        let (indent, carets) = (" ".repeat(first - skipped), "^".repeat(width));
        write!(f, "{message}\n    {}\n    {indent}{carets}", shown.trim_end())
    }
}
