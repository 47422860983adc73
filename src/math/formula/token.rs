//! The lexer for formulas.

use std::ops::Range;

use super::error::SyntaxError;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Number(f64),
    Name(&'a str),
    Symbol(char),
    End,
}

/// Splits a formula into tokens, each with its bytes. The last is always [`Token::End`].
pub(super) fn split(text: &str) -> Result<Vec<(Token<'_>, Range<usize>)>, SyntaxError> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let word = &rest[..word_length(rest, first)];
        let span = start..start + word.len();
        let token = match first {
            '0'..='9' | '.' => match word.parse() {
                Ok(number) if f64::is_finite(number) => Token::Number(number),
                _ => return Err(SyntaxError::new(span, format_args!("`{word}` is not a finite number"))),
            },
            '*' if word == "**" => Token::Symbol('^'),
            '+' | '-' | '*' | '/' | '^' | '(' | ')' | ',' => Token::Symbol(first),
            // As pasted from a paper.
            '−' | '–' => Token::Symbol('-'),
            '·' | '×' => Token::Symbol('*'),
            _ if first.is_alphabetic() || first == '_' => Token::Name(word),
            _ => {
                let message = format!("`{first}` has no meaning here; the operators are + - * / ^ and ( )");
                return Err(SyntaxError::new(span, message));
            }
        };
        tokens.push((token, span));
        rest = rest[word.len()..].trim_start();
    }
    let end = text.trim_end().len();
    tokens.push((Token::End, end..end));
    Ok(tokens)
}

fn word_length(text: &str, first: char) -> usize {
    match first {
        '0'..='9' | '.' => {
            let mantissa = prefix_length(text, |c| c.is_ascii_digit() || c == '.');
            let Some(exponent) = text[mantissa..].strip_prefix(['e', 'E']) else { return mantissa };
            let unsigned = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
            match prefix_length(unsigned, |c| c.is_ascii_digit()) {
                0 => mantissa,
                digits => text.len() - unsigned.len() + digits,
            }
        }
        '*' if text.starts_with("**") => 2,
        _ if first.is_alphabetic() || first == '_' => {
            prefix_length(text, |c| c.is_alphabetic() || c.is_ascii_digit() || c == '_')
        }
        _ => first.len_utf8(),
    }
}

fn prefix_length(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|c| !belongs(c)).unwrap_or(text.len())
}
