//! Numbers as different countries write them.

use super::cell::{is_missing, quoted};
use super::spec::Decimal;
use super::table::{Row, Table};

/// Reads the numbers of one file.
#[derive(Clone, Copy)]
pub(super) struct Numbers {
    decimal: char,
}

impl Numbers {
    /// Finds the decimal mark of these columns, unless it is given. It refuses to guess.
    pub(super) fn detect(table: &Table, columns: &[usize], given: Option<Decimal>) -> Result<Self, String> {
        if let Some(given) = given {
            return Ok(Self { decimal: if given == Decimal::Comma { ',' } else { '.' } });
        }
        let cells = || table.rows().flat_map(|row| columns.iter().map(move |&c| (row.line(), row.cell(c))));
        let first_with = |mark| cells().find(|(_, cell)| cell.contains(mark));
        let proof_of = |mark| cells().find(|(_, cell)| has_decimal(cell, mark));
        let say = "say `decimal: point` or `decimal: comma`";
        let in_doubt =
            |(line, cell)| format!("line {line}: {} may hold decimals or thousands; {say}", quoted(cell));

        let Some(comma) = first_with(',') else {
            // Where semicolons part the cells, `1.250` among whole numbers may well be 1250.
            let is_whole = |(_, cell): (_, &str)| !is_missing(cell) && !cell.contains('.');
            return match first_with('.') {
                Some(point)
                    if table.separator() == b';' && proof_of('.').is_none() && cells().any(is_whole) =>
                {
                    Err(in_doubt(point))
                }
                _ => Ok(Self { decimal: '.' }),
            };
        };
        match (proof_of('.'), proof_of(',')) {
            (Some((a, point)), Some((b, comma))) => Err(format!(
                "line {a} has a decimal point, in {}, but line {b} has a decimal comma, in {}",
                quoted(point),
                quoted(comma)
            )),
            (None, Some(_)) => Ok(Self { decimal: ',' }),
            (Some(_), None) if cells().any(|(_, cell)| cell.contains(',') && cell.contains('.')) => {
                Ok(Self { decimal: '.' })
            }
            _ => Err(in_doubt(comma)),
        }
    }

    pub(super) fn read(self, row: Row, column: usize) -> Result<f64, String> {
        let number = self.parse(row.cell(column)).filter(|number| number.is_finite());
        number.ok_or_else(|| row.mismatch(column, "a number"))
    }

    fn parse(self, cell: &str) -> Option<f64> {
        if let ('.', Ok(plain)) = (self.decimal, cell.parse()) {
            return Some(plain);
        }
        let cell = cell.replace('−', "-");
        let (whole, decimals) = cell.split_once(self.decimal).unwrap_or((&cell, ""));
        let separator = whole.chars().find(|c| matches!(c, '.' | ',' | '\'' | '’') || c.is_whitespace());
        let whole = match separator {
            Some(separator) => is_grouped(whole, separator).then(|| whole.replace(separator, ""))?,
            None => whole.to_owned(),
        };
        if decimals.is_empty() { whole.parse().ok() } else { format!("{whole}.{decimals}").parse().ok() }
    }
}

/// Whether `mark` is the last mark in a number, and cannot be there to group thousands.
fn has_decimal(cell: &str, mark: char) -> bool {
    cell.rfind(['.', ',']).is_some_and(|last| cell[last..].starts_with(mark)) && !is_grouped(cell, mark)
}

/// Whether this is a whole number with `separator` between its thousands.
fn is_grouped(text: &str, separator: char) -> bool {
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    text.trim_start_matches(['+', '-', '−']).split_once(separator).is_some_and(|(first, rest)| {
        let leads = (1..=3).contains(&first.len()) && digits(first) && !first.starts_with('0');
        leads && rest.split(separator).all(|group| group.len() == 3 && digits(group))
    })
}
