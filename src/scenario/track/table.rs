//! A delimited text file as a header and rows of cells.

use csv::{Reader, ReaderBuilder, StringRecord};
use unicode_normalization::UnicodeNormalization;

use crate::math::spelling::suggest;

/// In the order that settles a tie. A space stands for any run of spaces and tabs.
const SEPARATORS: [u8; 5] = *b";\t,| ";
/// The header must be among this many first lines.
const MAX_HEADER_LINE: usize = 200;
/// Splitting a line takes many times its size, and the search for the header splits each in every way.
const MAX_LINE_BYTES: usize = 1 << 20;
const MAX_HEADER_END: usize = 2 * MAX_LINE_BYTES;

/// The cells of a file, trimmed. Every row is as wide as the header.
pub(super) struct Table {
    separator: u8,
    header: Vec<String>,
    header_line: usize,
    /// All rows end to end, which takes far less memory than a record for each.
    cells: StringRecord,
    lines: Vec<usize>,
    /// The lines that would be rows but for their `#`.
    pub(super) commented: Vec<usize>,
}

impl Table {
    /// Reads a file whose header is the line that has most of the `wanted` names.
    pub(super) fn parse(text: &str, wanted: &[&str]) -> Result<Self, String> {
        if let Some(index) = text.lines().position(|line| line.len() > MAX_LINE_BYTES) {
            return Err(format!(
                "line {} is longer than the limit of {} MiB",
                index + 1,
                MAX_LINE_BYTES >> 20
            ));
        }
        let (header_line, separator, header) = find_header(text, wanted).ok_or("the file is empty")?;
        let mut table = Self {
            separator,
            header,
            header_line,
            cells: StringRecord::new(),
            lines: Vec::new(),
            commented: Vec::new(),
        };
        for name in wanted {
            table.column(name)?;
        }
        let below = text.splitn(header_line + 1, '\n').nth(header_line).unwrap_or_default();
        table.read_rows(below)?;
        if table.lines.is_empty() { Err("there are no rows below the header".into()) } else { Ok(table) }
    }

    fn read_rows(&mut self, text: &str) -> Result<(), String> {
        let text = if self.separator == b' ' { &text.replace('\t', " ") } else { text };
        let (mut reader, mut record) = (reader(text, self.separator), StringRecord::new());
        // Among numbers, `#7` is a row that was commented out. Among words, it is a player.
        let numbered = text.lines().any(|line| begins_with_digit(line.trim_start_matches([' ', '"', '-'])));
        let mut blanks = Vec::new();
        while reader.read_record(&mut record).map_err(|error| error.to_string())? {
            // A record's position is that of the empty lines before it.
            let start = record.position().expect("a reader gives each record its position");
            let empty = text.as_bytes()[start.byte() as usize..].iter().take_while(|&&byte| byte == b'\n');
            let line = self.header_line + start.line() as usize + empty.count();
            let width = self.header.len();
            // A note may have several lines, but one with a row's worth of separators has swallowed a row.
            let has_row =
                |cell: &str| cell.contains('\n') && cell.split(char::from(self.separator)).count() >= width;
            if record.iter().any(has_row) {
                return Err(format!("line {line}: a quotation mark is not closed on this line"));
            }
            let row = cells(&record, self.separator);
            let fits = row.get(width..).is_some_and(|extra| extra.iter().all(|cell| cell.is_empty()));
            if row.iter().all(|cell| cell.is_empty()) {
                // Where each row is a frame, a row of empty cells is one too, unless it only pads the end.
                blanks.extend(fits.then_some(line));
                continue;
            }
            if fits && row[..width] == self.header {
                continue;
            }
            if let Some(rest) = row[0].strip_prefix('#')
                && !(fits && (is_spreadsheet_error(rest) || (begins_with_digit(rest) && !numbered)))
            {
                self.commented.extend(fits.then_some(line));
                continue;
            }
            if !fits {
                let commas = self.separator == b',' && row.len() > width;
                let hint = if commas { "; with decimal commas, part the cells with semicolons" } else { "" };
                let (count, above) = (row.len(), self.header_line);
                return Err(format!(
                    "line {line} has {count} cells, but the header on line {above} has {width}{hint}"
                ));
            }
            self.cells.extend(std::iter::repeat_n("", width * blanks.len()));
            self.lines.append(&mut blanks);
            self.cells.extend(&row[..width]);
            self.lines.push(line);
        }
        Ok(())
    }

    /// The column of this name. Case counts only where it tells two apart.
    pub(super) fn column(&self, name: &str) -> Result<usize, String> {
        let all = |same: fn(&str, &str) -> bool| -> Vec<usize> {
            (0..self.header.len()).filter(|&column| same(name, &self.header[column])).collect()
        };
        let (names, line) = (self.header.iter().map(String::as_str), self.header_line);
        match (all(|a, b| a == b).as_slice(), all(same_word).as_slice()) {
            ([column], _) | (_, [column]) => Ok(*column),
            (_, []) => Err(match suggest(name, names.clone()) {
                Some(near) => format!("line {line}: there is no column `{name}`; did you mean `{near}`?"),
                None => format!("line {line}: there is no column `{name}`, only {}", listing(names)),
            }),
            _ => Err(format!("line {line}: more than one column is named `{name}`")),
        }
    }

    pub(super) fn separator(&self) -> u8 {
        self.separator
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        (0..self.lines.len()).map(|index| Row { table: self, index })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    table: &'a Table,
    index: usize,
}

impl<'a> Row<'a> {
    pub(super) fn cell(self, column: usize) -> &'a str {
        &self.table.cells[self.index * self.table.header.len() + column]
    }

    pub(super) fn name(self, column: usize) -> &'a str {
        &self.table.header[column]
    }

    pub(super) fn is_blank(self) -> bool {
        (0..self.table.header.len()).all(|column| self.cell(column).is_empty())
    }

    pub(super) fn line(self) -> usize {
        self.table.lines[self.index]
    }
}

/// The line, separator and names of the likeliest header.
fn find_header(text: &str, wanted: &[&str]) -> Option<(usize, u8, Vec<String>)> {
    let mut end = 0;
    let lines = (1..=MAX_HEADER_LINE).zip(text.lines()).take_while(|(_, line)| {
        end += line.len();
        end <= MAX_HEADER_END
    });
    let lines: Vec<_> = lines.filter(|(_, line)| line.contains(char::is_alphanumeric)).collect();
    let candidates = SEPARATORS.into_iter().flat_map(|separator| {
        let rows: Vec<_> = lines.iter().map(|(_, line)| split(line, separator)).collect();
        let score = |(index, &(line, _)): (usize, &(usize, &str))| {
            let names = &rows[index];
            let found =
                wanted.iter().filter(|wanted| names.iter().any(|name| same_word(name, wanted))).count();
            // This tells a header from a title that happens to mention the columns.
            let fits = names.len() > 1 && rows.get(index + 1).is_some_and(|next| next.len() == names.len());
            (std::cmp::Reverse((found, fits)), (line, separator, names.clone()))
        };
        lines.iter().enumerate().map(score).collect::<Vec<_>>()
    });
    candidates.min_by_key(|(score, _)| *score).map(|(_, header)| header)
}

/// The cells of a line that may be the header, which NumPy and MATLAB write as a comment.
fn split(line: &str, separator: u8) -> Vec<String> {
    let uncommented = line
        .strip_prefix(['#', '%'])
        .filter(|rest| rest.starts_with(|c: char| c == ' ' || c.is_alphabetic()));
    let line = uncommented.unwrap_or(line);
    let line = if separator == b' ' { line.replace('\t', " ") } else { line.to_owned() };
    let record = reader(&line, separator).into_records().flatten().next().unwrap_or_default();
    let mut names = cells(&record, separator);
    while names.pop_if(|name| name.is_empty()).is_some() {}
    names.into_iter().map(str::to_owned).collect()
}

fn reader(text: &str, separator: u8) -> Reader<&[u8]> {
    ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes())
}

fn cells(record: &StringRecord, separator: u8) -> Vec<&str> {
    // Quotes are left on a cell that has a space before them.
    let cells = record.iter().filter(|cell| separator != b' ' || !cell.is_empty());
    cells.map(|cell| cell.trim_matches(|c: char| c.is_whitespace() || c == '"' || c == '\u{feff}')).collect()
}

fn begins_with_digit(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_digit())
}

/// Whether what follows a `#` makes it such as `#N/A`, `#DIV/0!`, `#NAME?` or `#####`.
fn is_spreadsheet_error(rest: &str) -> bool {
    rest.contains(['/', '!', '?', '#'])
        && !rest.contains(|letter: char| letter.is_lowercase() || letter == ' ')
}

pub(super) fn same_word(a: &str, b: &str) -> bool {
    let (a, b) = (a.trim(), b.trim());
    if a.is_ascii() && b.is_ascii() {
        return a.eq_ignore_ascii_case(b);
    }
    // macOS may write an accent apart from its letter.
    a.nfc().flat_map(char::to_lowercase).eq(b.nfc().flat_map(char::to_lowercase))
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
