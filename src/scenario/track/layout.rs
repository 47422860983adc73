//! Finds a file's separator, its header if it has one, and where its rows are.

use std::cmp::Reverse;
use std::ops::Range;

use super::cell::{SEPARATORS, as_number, is_spreadsheet_error, same_word, split, split_header};
use super::units::{is_unit_row, split_unit};

/// The header or the first row must be among this many first lines.
const MAX_HEADER_LINE: usize = 200;
/// Splitting a line takes many times its size, and the search for the header splits each in every way.
pub(super) const MAX_LINE_BYTES: usize = 1 << 20;
const MAX_HEADER_END: usize = 2 * MAX_LINE_BYTES;

pub(super) struct Layout {
    pub(super) separator: u8,
    /// One for each column. They are empty if there is no header.
    pub(super) names: Vec<String>,
    /// The number of the line that gives the width: the header, or else the first row.
    pub(super) line: usize,
    /// The lines that hold the rows, counted from 0.
    pub(super) rows: Range<usize>,
}

impl Layout {
    pub(super) fn below_header(line: usize, separator: u8, names: Vec<String>) -> Self {
        Self { separator, names, line, rows: line..usize::MAX }
    }

    pub(super) fn has_header(&self) -> bool {
        self.rows.start == self.line
    }

    /// Takes the line that has the `wanted` names for the header, or else the one that looks most like a header.
    pub(super) fn by_names(text: &str, wanted: &[&str]) -> Option<Self> {
        let lines = first_lines(text);
        let candidates = SEPARATORS.into_iter().flat_map(|separator| {
            let widths: Vec<_> = lines.iter().map(|(_, line)| split_header(line, separator).len()).collect();
            lines.iter().enumerate().map(move |(index, &(number, line))| {
                let below = widths.get(index + 1).copied();
                let names = header(line, separator, wanted, below);
                let found = wanted.iter().filter(|it| names.iter().any(|name| is_named(name, it))).count();
                // This tells a header from a title that happens to mention the columns.
                let fits = names.len() > 1 && below == Some(names.len());
                let worded = names.iter().any(|name| as_number(name).is_none());
                let score = (found == wanted.len(), fits && worded, found, fits);
                (Reverse(score), Self::below_header(number, separator, names))
            })
        });
        candidates.min_by_key(|(score, _)| *score).map(|(_, layout)| layout)
    }

    /// Takes the separator that gives most numbers, and the first line with numbers for the first row. `axes` are
    /// the columns of the position, from 0.
    pub(super) fn by_numbers(text: &str, axes: &[usize]) -> Option<Self> {
        let lines = first_lines(text);
        let data = || lines.iter().enumerate().filter(|(_, (_, line))| !is_comment(line));
        let separator = SEPARATORS.into_iter().min_by_key(|&separator| {
            let counts = data().map(|(_, (_, line))| numbers_and_words(&split(line, separator)));
            let (numbers, words) = counts.fold((0, 0), |sum, count| (sum.0 + count.0, sum.1 + count.1));
            (Reverse(numbers), words)
        })?;
        let rows: Vec<_> = data().map(|(index, (_, line))| (index, split(line, separator))).collect();
        let is_row = |cells: &[String]| {
            let (numbers, words) = numbers_and_words(cells);
            let is_number = |&axis: &usize| cells.get(axis).is_some_and(|cell| as_number(cell).is_some());
            numbers > words || (numbers > 0 && axes.iter().all(is_number))
        };
        // A count or a rate above the rows is too narrow to be one of them.
        let is_wide = |cells: &[String]| axes.iter().all(|&axis| axis < cells.len());
        let first = rows.iter().find(|(_, cells)| is_row(cells) && is_wide(cells));
        let (index, cells) = first.or_else(|| rows.iter().find(|(_, cells)| is_row(cells)))?;

        let filled = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        let above =
            lines[..*index].iter().rev().map(|&(number, line)| (number, split_header(line, separator)));
        let header = above.take(2).find(|(_, names)| !is_unit_row(names));
        Some(match header.filter(|(_, names)| (filled..=cells.len()).contains(&names.len())) {
            Some((line, names)) => Self::below_header(line, separator, names),
            None => {
                let line = lines[*index].0;
                Self { separator, names: vec![String::new(); cells.len()], line, rows: line - 1..usize::MAX }
            }
        })
    }
}

/// Whether a header's `name` answers to `wanted`, which may have the header's comment mark and may lack its unit.
pub(super) fn is_named(name: &str, wanted: &str) -> bool {
    let bare = wanted.trim_start_matches(['#', '%']);
    same_word(name, wanted) || same_word(name, bare) || same_word(split_unit(name).0, bare)
}

/// The lines among which a header can be, with their numbers.
pub(super) fn first_lines(text: &str) -> Vec<(usize, &str)> {
    let mut end = 0;
    let lines = (1..=MAX_HEADER_LINE).zip(text.lines()).take_while(|(_, line)| {
        end += line.len();
        end <= MAX_HEADER_END
    });
    lines.filter(|(_, line)| line.contains(char::is_alphanumeric)).collect()
}

fn is_comment(line: &str) -> bool {
    let first_cell = line.split(SEPARATORS.map(char::from)).next().unwrap_or_default();
    first_cell.starts_with('%')
        || first_cell.strip_prefix('#').is_some_and(|rest| !is_spreadsheet_error(rest))
}

fn numbers_and_words(cells: &[String]) -> (usize, usize) {
    let numbers = cells.iter().filter(|cell| as_number(cell).is_some()).count();
    (numbers, cells.iter().filter(|cell| !cell.is_empty()).count() - numbers)
}

/// The names in a line. Where spaces separate the cells, a name may hold one too, so the `width` of the next line
/// decides.
fn header(line: &str, separator: u8, wanted: &[&str], width: Option<usize>) -> Vec<String> {
    let words = split_header(line, separator);
    if separator != b' ' || width.is_none_or(|width| words.len() <= width) {
        return words;
    }
    let mut aligned = split_header(&line.replace("  ", "\t"), b'\t');
    aligned.retain(|name| !name.is_empty());
    if Some(aligned.len()) == width {
        return aligned;
    }
    let mut names = Vec::<String>::new();
    for word in words {
        let continues = |name: &&mut String| {
            let begins = |wanted: &&str| {
                wanted
                    .get(..name.len() + 1 + word.len())
                    .is_some_and(|it| same_word(it, &format!("{name} {word}")))
            };
            word.starts_with(['(', '[']) || wanted.iter().any(begins)
        };
        match names.last_mut().filter(continues) {
            Some(name) => name.extend([" ", &word]),
            None => names.push(word),
        }
    }
    names
}
