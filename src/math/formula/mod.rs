//! Users' formulas, with exact derivatives.

mod dual;
mod error;
mod parser;
#[cfg(test)]
mod tests;
mod token;

use dual::Dual;
use error::FormulaError;
use parser::Expression;

/// How many of the first variables a formula is differentiated by.
const GRADIENT_SIZE: usize = 6;

/// An arithmetic expression of named variables.
#[derive(Debug)]
pub(crate) struct Formula {
    expression: Expression,
    /// Whether each variable occurs.
    used: Vec<bool>,
}

impl Formula {
    /// Parses a formula in which the given names may occur.
    pub(crate) fn parse(text: &str, variables: &[&str]) -> Result<Self, FormulaError> {
        let (expression, used) =
            parser::parse(text, variables).map_err(|cause| FormulaError { text: text.to_owned(), cause })?;
        Ok(Self { expression, used })
    }

    /// Whether the variable with this index occurs.
    pub(crate) fn uses(&self, variable: usize) -> bool {
        self.used[variable]
    }

    /// The value, given one for each variable. It is NaN outside the formula's domain.
    pub(crate) fn value(&self, values: &[f64]) -> f64 {
        evaluate::<0>(&self.expression, values).value
    }

    /// The derivatives by the first six variables. At a kink they are a subgradient.
    pub(crate) fn gradient(&self, values: &[f64]) -> [f64; GRADIENT_SIZE] {
        evaluate(&self.expression, values).gradient
    }
}

fn evaluate<const N: usize>(expression: &Expression, values: &[f64]) -> Dual<N> {
    match expression {
        Expression::Number(number) => Dual::constant(*number),
        Expression::Variable(index) => Dual::variable(*index, values[*index]),
        Expression::Unary(operation, argument) => evaluate(argument, values).unary(*operation),
        Expression::Chain(first, rest) => {
            rest.iter().fold(evaluate(first, values), |left, (operation, right)| {
                left.binary(*operation, evaluate(right, values))
            })
        }
    }
}
