//! Splits lines into cells, and compares and shows what cells hold.

use csv::{Reader, ReaderBuilder, StringRecord};
use unicode_normalization::UnicodeNormalization;

/// In the order that settles a tie. A space stands for any run of spaces and tabs.
pub(super) const SEPARATORS: [u8; 5] = *b";\t,| ";

pub(super) fn reader(text: &str, separator: u8) -> Reader<&[u8]> {
    ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes())
}

/// The cells of a record, trimmed.
pub(super) fn cells(record: &StringRecord, separator: u8) -> Vec<&str> {
    // Quotes are left on a cell that has a space before them.
    let cells = record.iter().filter(|cell| separator != b' ' || !cell.is_empty());
    cells.map(|cell| cell.trim_matches(|c: char| c.is_whitespace() || c == '"' || c == '\u{feff}')).collect()
}

/// The cells of one line.
pub(super) fn split(line: &str, separator: u8) -> Vec<String> {
    let line = if separator == b' ' { line.replace('\t', " ") } else { line.to_owned() };
    let record = reader(&line, separator).into_records().flatten().next().unwrap_or_default();
    cells(&record, separator).into_iter().map(str::to_owned).collect()
}

/// The names in a line that may be a header, which NumPy and MATLAB write as a comment.
pub(super) fn split_header(line: &str, separator: u8) -> Vec<String> {
    let uncommented = line
        .strip_prefix(['#', '%'])
        .filter(|rest| rest.starts_with(|c: char| c == ' ' || c.is_alphabetic()));
    let mut names = split(uncommented.unwrap_or(line), separator);
    while names.pop_if(|name| name.is_empty()).is_some() {}
    names
}

/// The value of a plain number, with either decimal mark.
pub(super) fn as_number(cell: &str) -> Option<f64> {
    cell.parse().ok().or_else(|| cell.replace(',', ".").parse().ok().filter(|_| !cell.ends_with(',')))
}

/// Whether a cell says that nothing was measured.
pub(super) fn is_missing(cell: &str) -> bool {
    ["", "nan", "na", "n/a", "#n/a", "null", "none"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether what follows a `#` makes it such as `#N/A`, `#DIV/0!`, `#NAME?` or `#####`.
pub(super) fn is_spreadsheet_error(rest: &str) -> bool {
    rest.contains(['/', '!', '?', '#'])
        && !rest.contains(|letter: char| letter.is_lowercase() || letter == ' ')
}

/// The letters by which words are compared. macOS may write an accent apart from its letter.
pub(super) fn folded(word: &str) -> impl Iterator<Item = char> {
    word.trim().nfc().flat_map(char::to_lowercase)
}

pub(super) fn same_word(a: &str, b: &str) -> bool {
    if a.is_ascii() && b.is_ascii() {
        a.trim().eq_ignore_ascii_case(b.trim())
    } else {
        folded(a).eq(folded(b))
    }
}

/// A cell as a message shows it.
pub(super) fn quoted(cell: &str) -> String {
    format!("`{cell:.60}`")
}

/// The first few distinct cells, for a message.
pub(super) fn listing<'a>(cells: impl Iterator<Item = &'a str>) -> String {
    let mut shown = Vec::new();
    for cell in cells.map(quoted) {
        if shown.contains(&cell) {
            continue;
        } else if shown.len() == 24 {
            return shown.join(", ") + " and more";
        }
        shown.push(cell);
    }
    shown.join(", ")
}
