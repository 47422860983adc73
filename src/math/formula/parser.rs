//! A recursive-descent parser for formulas. As on paper, `-x^2` is `-(x^2)` and `a^b^c` is `a^(b^c)`.

use std::f64::consts::{E, PI};
use std::ops::Range;

use super::dual::{Binary, Unary};
use super::error::SyntaxError;
use super::token::{self, Token};
use crate::math::spelling::suggest;

/// The longest formula.
pub(super) const MAX_BYTES: usize = 4096;
/// The deepest nesting of brackets, signs and powers.
pub(super) const MAX_DEPTH: usize = 64;

const CONSTANTS: [(&str, f64); 2] = [("pi", PI), ("e", E)];
/// `min` and `max` take several arguments, so they have no unary operation.
const FUNCTIONS: [(&str, Option<Unary>); 13] = [
    ("sqrt", Some(Unary::Sqrt)),
    ("exp", Some(Unary::Exp)),
    ("ln", Some(Unary::Ln)),
    ("log", Some(Unary::Ln)),
    ("sin", Some(Unary::Sin)),
    ("cos", Some(Unary::Cos)),
    ("tan", Some(Unary::Tan)),
    ("atan", Some(Unary::Atan)),
    ("arctan", Some(Unary::Atan)),
    ("tanh", Some(Unary::Tanh)),
    ("abs", Some(Unary::Abs)),
    ("min", None),
    ("max", None),
];

#[derive(Debug)]
pub(super) enum Expression {
    Number(f64),
    Variable(usize),
    Unary(Unary, Box<Self>),
    /// Evaluated from left to right. A long sum is one node, so the tree is only as deep as the brackets.
    Chain(Box<Self>, Vec<(Binary, Self)>),
}

/// The expression, and whether each of `variables` occurs in it.
pub(super) fn parse(text: &str, variables: &[&str]) -> Result<(Expression, Vec<bool>), SyntaxError> {
    if text.len() > MAX_BYTES {
        return Err(SyntaxError::new(
            0..0,
            format_args!("the formula is longer than the limit of {MAX_BYTES} bytes"),
        ));
    }
    let mut parser = Parser {
        tokens: token::split(text)?,
        next: 0,
        depth: 0,
        variables,
        used: vec![false; variables.len()],
    };
    let expression = parser.sum()?;
    if parser.peek() == Token::End { Ok((expression, parser.used)) } else { Err(parser.unexpected()) }
}

struct Parser<'a> {
    tokens: Vec<(Token<'a>, Range<usize>)>,
    next: usize,
    depth: usize,
    variables: &'a [&'a str],
    used: Vec<bool>,
}

type Parsed = Result<Expression, SyntaxError>;

impl<'a> Parser<'a> {
    fn sum(&mut self) -> Parsed {
        self.chain([('+', Binary::Add), ('-', Binary::Subtract)], Self::product)
    }

    fn product(&mut self) -> Parsed {
        self.chain([('*', Binary::Multiply), ('/', Binary::Divide)], Self::signed)
    }

    fn chain(&mut self, operators: [(char, Binary); 2], operand: fn(&mut Self) -> Parsed) -> Parsed {
        let (first, mut rest) = (operand(self)?, Vec::new());
        while let Some((_, operation)) = operators.into_iter().find(|(symbol, _)| self.take(*symbol)) {
            rest.push((operation, operand(self)?));
        }
        Ok(if rest.is_empty() { first } else { Expression::Chain(first.into(), rest) })
    }

    /// Every recursion passes through here, so this is where depth is counted.
    fn signed(&mut self) -> Parsed {
        if self.depth > MAX_DEPTH {
            return Err(self.error(format!("nested deeper than the limit of {MAX_DEPTH} levels")));
        }
        self.depth += 1;
        let parsed = if self.take('-') {
            Expression::Unary(Unary::Negate, self.signed()?.into())
        } else if self.take('+') {
            self.signed()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(parsed)
    }

    fn power(&mut self) -> Parsed {
        let base = self.operand()?;
        Ok(if self.take('^') {
            Expression::Chain(base.into(), vec![(Binary::Power, self.signed()?)])
        } else {
            base
        })
    }

    fn operand(&mut self) -> Parsed {
        let (token, span) = self.tokens[self.next].clone();
        self.next += 1;
        match token {
            Token::Number(number) => Ok(Expression::Number(number)),
            Token::Name(name) if self.peek() == Token::Symbol('(') => self.call(name, span),
            Token::Name(name) => self.name(name).map_err(|message| SyntaxError::new(span, message)),
            Token::Symbol('(') => {
                let inside = self.sum()?;
                self.close(span).map(|()| inside)
            }
            Token::Symbol(_) => Err(SyntaxError::new(span, "expected a number, a name or `(`")),
            Token::End => Err(SyntaxError::new(span, "the formula ends too soon")),
        }
    }

    fn call(&mut self, name: &str, span: Range<usize>) -> Parsed {
        let Some(&(_, unary)) = FUNCTIONS.iter().find(|(known, _)| *known == name) else {
            let message = if self.variables.contains(&name) {
                format!("`{name}` is not a function; to multiply, write `{name} * (`")
            } else {
                unknown("function", name, &FUNCTIONS.map(|(name, _)| name))
            };
            return Err(SyntaxError::new(span, message));
        };
        let opening = self.span();
        self.take('(');
        let (first, mut rest) = (self.sum()?.into(), Vec::new());
        while self.take(',') {
            rest.push((if name == "min" { Binary::Min } else { Binary::Max }, self.sum()?));
        }
        self.close(opening)?;
        match (unary, rest.is_empty()) {
            (Some(operation), true) => Ok(Expression::Unary(operation, first)),
            (None, false) => Ok(Expression::Chain(first, rest)),
            (Some(_), false) => Err(SyntaxError::new(span, format_args!("`{name}` takes one argument"))),
            (None, true) => Err(SyntaxError::new(span, format_args!("`{name}` takes two or more arguments"))),
        }
    }

    fn name(&mut self, name: &str) -> Result<Expression, String> {
        if let Some(variable) = self.variables.iter().position(|&known| known == name) {
            self.used[variable] = true;
            Ok(Expression::Variable(variable))
        } else if let Some((_, value)) = CONSTANTS.iter().find(|&&(known, _)| known == name) {
            Ok(Expression::Number(*value))
        } else if FUNCTIONS.iter().any(|(known, _)| *known == name) {
            Err(format!("`{name}` is a function; write `{name}(...)`"))
        } else {
            Err(unknown("name", name, &[self.variables, &CONSTANTS.map(|(name, _)| name)].concat()))
        }
    }

    fn close(&mut self, opening: Range<usize>) -> Result<(), SyntaxError> {
        match self.peek() {
            _ if self.take(')') => Ok(()),
            Token::End => Err(SyntaxError::new(opening, "this bracket is never closed")),
            _ => Err(self.unexpected()),
        }
    }

    /// The error for a token that follows an operand and is not an operator.
    fn unexpected(&self) -> SyntaxError {
        self.error(match self.peek() {
            Token::Symbol(')') => "this bracket was never opened",
            Token::Symbol(',') => {
                "a comma only parts the arguments of `min` and `max`; write decimals as `1.5`"
            }
            _ => "expected an operator; to multiply, write `*`",
        })
    }

    /// Consumes the next token if it is `symbol`.
    fn take(&mut self, symbol: char) -> bool {
        let found = self.peek() == Token::Symbol(symbol);
        self.next += usize::from(found);
        found
    }

    fn peek(&self) -> Token<'a> {
        self.tokens[self.next].0
    }

    fn span(&self) -> Range<usize> {
        self.tokens[self.next].1.clone()
    }

    fn error(&self, message: impl std::fmt::Display) -> SyntaxError {
        SyntaxError::new(self.span(), message)
    }
}

fn unknown(kind: &str, word: &str, known: &[&str]) -> String {
    const LISTED: usize = 30;
    match suggest(word, known.iter().copied()) {
        Some(near) => format!("unknown {kind} `{word}`; did you mean `{near}`?"),
        None => {
            let more = if known.len() > LISTED { ", ..." } else { "" };
            format!(
                "unknown {kind} `{word}`; there are {}{more}",
                known[..known.len().min(LISTED)].join(", ")
            )
        }
    }
}
