//! The grammar of formulas.
//!
//! `exmex` reads `-x^2` as `(-x)^2` and `a^b^c` from the left, takes `max_speed` for an operator, and does not say
//! where a mistake is. So it is given only text that has been checked here, and has brackets round every operation.

use std::f64::consts::{E, PI};
use std::ops::Range;

use super::Mistake;
use super::token::{self, Token};
use crate::scenario::text::suggest;

/// The longest formula.
pub(super) const MAX_BYTES: usize = 4096;
/// The deepest nesting of brackets, signs and powers.
pub(super) const MAX_DEPTH: usize = 64;

const CONSTANTS: [(&str, f64); 2] = [("pi", PI), ("e", E)];
const FUNCTIONS: [&str; 13] =
    ["sqrt", "exp", "ln", "log", "sin", "cos", "tan", "atan", "arctan", "tanh", "abs", "min", "max"];

/// The formula as `exmex` must be given it, and the variables that it takes, in order.
pub(super) fn spell_out(text: &str, variables: &[&str]) -> Result<(String, Vec<usize>), Mistake> {
    if text.len() > MAX_BYTES {
        return Err(Mistake::new(
            0..0,
            format_args!("the formula is longer than the limit of {MAX_BYTES} bytes"),
        ));
    }
    let mut parser = Parser { tokens: token::split(text)?, next: 0, depth: 0, variables, used: Vec::new() };
    let spelt_out = parser.sum()?;
    if parser.peek() == Token::End { Ok((spelt_out, parser.used)) } else { Err(parser.stray()) }
}

struct Parser<'a> {
    tokens: Vec<(Token<'a>, Range<usize>)>,
    next: usize,
    depth: usize,
    variables: &'a [&'a str],
    used: Vec<usize>,
}

type Spelt = Result<String, Mistake>;

impl<'a> Parser<'a> {
    fn sum(&mut self) -> Spelt {
        self.chain("+-", Self::product)
    }

    fn product(&mut self) -> Spelt {
        self.chain("*/", Self::signed)
    }

    fn chain(&mut self, operators: &str, operand: fn(&mut Self) -> Spelt) -> Spelt {
        let mut left = operand(self)?;
        while let Some(operator) = self.take(operators) {
            left = format!("({left} {operator} {})", operand(self)?);
        }
        Ok(left)
    }

    /// Every recursion passes through here, so this is where depth is counted.
    fn signed(&mut self) -> Spelt {
        if self.depth > MAX_DEPTH {
            return Err(self.mistake(format!("nested deeper than the limit of {MAX_DEPTH} levels")));
        }
        self.depth += 1;
        let spelt = match self.take("+-") {
            Some('-') => format!("neg({})", self.signed()?),
            Some(_) => self.signed()?,
            None => self.power()?,
        };
        self.depth -= 1;
        Ok(spelt)
    }

    fn power(&mut self) -> Spelt {
        let base = self.operand()?;
        if self.take("^").is_some() { Ok(format!("({base} ^ {})", self.signed()?)) } else { Ok(base) }
    }

    fn operand(&mut self) -> Spelt {
        let (token, place) = self.tokens[self.next].clone();
        self.next += 1;
        match token {
            Token::Number(number) => Ok(number.to_string()),
            Token::Name(name) if self.peek() == Token::Symbol('(') => self.call(name, place),
            Token::Name(name) => self.name(name).map_err(|message| Mistake::new(place, message)),
            Token::Symbol('(') => {
                let inside = self.sum()?;
                self.close(place).map(|()| inside)
            }
            Token::Symbol(_) => Err(Mistake::new(place, "expected a number, a name or `(`")),
            Token::End => Err(Mistake::new(place, "the formula ends too soon")),
        }
    }

    fn call(&mut self, name: &str, place: Range<usize>) -> Spelt {
        if !FUNCTIONS.contains(&name) {
            let message = if self.variables.contains(&name) {
                format!("`{name}` is not a function; to multiply, write `{name} * (`")
            } else {
                unknown("function", name, &FUNCTIONS)
            };
            return Err(Mistake::new(place, message));
        }
        let opening = self.place();
        let mut arguments = Vec::new();
        while self.take(if arguments.is_empty() { "(" } else { "," }).is_some() {
            arguments.push(self.sum()?);
        }
        self.close(opening)?;
        match (name, arguments.as_slice()) {
            ("min" | "max", [_]) => {
                Err(Mistake::new(place, format_args!("`{name}` takes two or more arguments")))
            }
            ("min" | "max", _) => Ok(format!("({})", arguments.join(&format!(" {name} ")))),
            ("log", [argument]) => Ok(format!("ln({argument})")),
            ("arctan", [argument]) => Ok(format!("atan({argument})")),
            (_, [argument]) => Ok(format!("{name}({argument})")),
            _ => Err(Mistake::new(place, format_args!("`{name}` takes one argument"))),
        }
    }

    fn name(&mut self, name: &str) -> Result<String, String> {
        if let Some(variable) = self.variables.iter().position(|&known| known == name) {
            let slot = self.used.iter().position(|&used| used == variable).unwrap_or(self.used.len());
            if slot == self.used.len() {
                self.used.push(variable);
            }
            // `exmex` takes its arguments in the order of their names.
            Ok(format!("v{slot:04}"))
        } else if let Some((_, value)) = CONSTANTS.iter().find(|&&(known, _)| known == name) {
            Ok(value.to_string())
        } else if FUNCTIONS.contains(&name) {
            Err(format!("`{name}` is a function; write `{name}(...)`"))
        } else {
            Err(unknown("name", name, &[self.variables, &CONSTANTS.map(|(name, _)| name)].concat()))
        }
    }

    fn close(&mut self, opening: Range<usize>) -> Result<(), Mistake> {
        match self.take(")") {
            Some(_) => Ok(()),
            None if self.peek() == Token::End => Err(Mistake::new(opening, "this bracket is never closed")),
            None => Err(self.stray()),
        }
    }

    /// The mistake when something else follows a complete operand than an operator.
    fn stray(&self) -> Mistake {
        self.mistake(match self.peek() {
            Token::Symbol(')') => "this bracket was never opened",
            Token::Symbol(',') => {
                "a comma only parts the arguments of `min` and `max`; write decimals as `1.5`"
            }
            _ => "expected an operator; to multiply, write `*`",
        })
    }

    fn take(&mut self, symbols: &str) -> Option<char> {
        let Token::Symbol(symbol) = self.peek() else { return None };
        symbols.contains(symbol).then(|| {
            self.next += 1;
            symbol
        })
    }

    fn peek(&self) -> Token<'a> {
        self.tokens[self.next].0
    }

    fn place(&self) -> Range<usize> {
        self.tokens[self.next].1.clone()
    }

    fn mistake(&self, message: impl std::fmt::Display) -> Mistake {
        Mistake::new(self.place(), message)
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
