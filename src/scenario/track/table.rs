//! A delimited text file as rows of cells.

use csv::StringRecord;

use super::cell::{as_number, cells, is_spreadsheet_error, listing, quoted, reader, same_word};
use super::layout::{Layout, is_named};
use super::spec::Column;
use super::units::{is_unit_row, split_unit, unbracketed};
use crate::math::spelling::hint;

/// The cells of a file, trimmed. All rows are equally wide.
pub(super) struct Table {
    layout: Layout,
    /// The row of units below the header, if there is one.
    units: Vec<String>,
    /// All rows end to end, which takes far less memory than a record for each.
    cells: StringRecord,
    lines: Vec<usize>,
    /// The lines that would be rows but for their `#`.
    pub(super) commented: Vec<usize>,
}

impl Table {
    /// Reads the rows, after checking that the header has the `wanted` names.
    pub(super) fn parse(text: &str, layout: Layout, wanted: &[&str]) -> Result<Self, String> {
        let offset = |line| text.split_inclusive('\n').take(line).map(str::len).sum::<usize>();
        let rows = &text[offset(layout.rows.start)..offset(layout.rows.end)];
        let (units, cells, lines, commented) = Default::default();
        let mut table = Self { layout, units, cells, lines, commented };
        for name in wanted {
            table.named(name)?;
        }
        table.read_rows(rows)?;
        if table.lines.is_empty() { Err("there are no rows below the header".into()) } else { Ok(table) }
    }

    fn read_rows(&mut self, text: &str) -> Result<(), String> {
        let (separator, width) = (self.separator(), self.width());
        let text = if separator == b' ' { &text.replace('\t', " ") } else { text };
        let (mut reader, mut record) = (reader(text, separator), StringRecord::new());
        // Among numbers, `#7` is a row that was commented out. Among words, it is a player.
        let numbered = text.lines().any(|line| begins_with_digit(line.trim_start_matches([' ', '"', '-'])));
        let mut blanks = Vec::new();
        while reader.read_record(&mut record).map_err(|error| error.to_string())? {
            // A record's position is that of the empty lines before it.
            let start = record.position().expect("a reader gives each record its position");
            let empty = text.as_bytes()[start.byte() as usize..].iter().take_while(|&&byte| byte == b'\n');
            let line = self.layout.rows.start + start.line() as usize + empty.count();
            // A note may have several lines, but one with a row's worth of separators has swallowed a row.
            let has_row =
                |cell: &str| cell.contains('\n') && cell.split(char::from(separator)).count() >= width;
            if record.iter().any(has_row) {
                return Err(format!("line {line}: a quotation mark is not closed on this line"));
            }
            let row = cells(&record, separator);
            let fits = row.get(width..).is_some_and(|extra| extra.iter().all(|cell| cell.is_empty()));
            if row.iter().all(|cell| cell.is_empty()) {
                // Where each row is a frame, a row of empty cells is one too, unless it only pads the end.
                blanks.extend(fits.then_some(line));
            } else if let Some(rest) = row[0].strip_prefix('#')
                && !(fits && (is_spreadsheet_error(rest) || (begins_with_digit(rest) && !numbered)))
            {
                self.commented.extend((fits && row[..width] != self.layout.names).then_some(line));
            } else if self.lines.is_empty() && self.units.is_empty() && is_unit_row(&row) {
                self.units = row.iter().map(|unit| unbracketed(unit).to_owned()).collect();
            } else if !fits {
                return Err(self.uneven(line, row.len()));
            } else if row[..width] != self.layout.names {
                self.cells.extend(std::iter::repeat_n("", width * blanks.len()));
                self.lines.append(&mut blanks);
                self.cells.extend(&row[..width]);
                self.lines.push(line);
            }
        }
        Ok(())
    }

    fn uneven(&self, line: usize, count: usize) -> String {
        let (above, width, header) = (self.layout.line, self.width(), self.layout.has_header());
        let hint = match self.separator() {
            b',' if count > width => "; with decimal commas, part the cells with semicolons",
            b' ' if count < width && header && self.lines.is_empty() => {
                "; if its names hold spaces, give the columns by number"
            }
            _ => "",
        };
        let first = if header { "the header" } else { "the first row" };
        format!("line {line} has {count} cells, but {first} on line {above} has {width}{hint}")
    }

    /// The index of a column, from 0.
    pub(super) fn column(&self, column: &Column) -> Result<usize, String> {
        match column {
            Column::Number(number) if (1..=self.width()).contains(number) => Ok(number - 1),
            Column::Number(number) => Err(format!(
                "line {}: there is no column {number}, only 1 to {}",
                self.layout.line,
                self.width()
            )),
            // The keys of `where` are text even if they are written as numbers.
            Column::Name(name) => self.named(name).or_else(|error| match name.parse() {
                Ok(number) => self.column(&Column::Number(number)),
                Err(_) => Err(error),
            }),
        }
    }

    /// The column of this name. Case and units count only where they tell two apart.
    fn named(&self, wanted: &str) -> Result<usize, String> {
        let (names, line) = (self.layout.names.iter().map(String::as_str), self.layout.line);
        let comparisons: [fn(&str, &str) -> bool; 3] = [|a, b| a == b, same_word, is_named];
        for same in comparisons {
            let mut found = names.clone().enumerate().filter(|(_, name)| same(name, wanted));
            match (found.next(), found.next()) {
                (Some((column, _)), None) => return Ok(column),
                (Some((a, _)), Some((b, _))) => {
                    let (a, b) = (a + 1, b + 1);
                    return Err(format!(
                        "line {line}: more than one column is named `{wanted}`; give its number, such as {a} or {b}"
                    ));
                }
                _ => {}
            }
        }
        let help = hint(wanted, names.clone()).unwrap_or_else(|| {
            let numbers = names.clone().filter(|name| as_number(name).is_some()).count();
            let advice = "; if there is no header, give the columns by number, as in `columns: [2, 3]`";
            format!(", only {}{}", listing(names), if 2 * numbers >= self.width() { advice } else { "" })
        });
        Err(format!("line {line}: there is no column `{wanted}`{help}"))
    }

    /// A column's name, which is empty if it has none.
    pub(super) fn name(&self, column: usize) -> &str {
        &self.layout.names[column]
    }

    /// How a message refers to a column.
    pub(super) fn title(&self, column: usize) -> String {
        match self.name(column) {
            "" => format!("column {}", column + 1),
            name => format!("column {}", quoted(name)),
        }
    }

    /// The unit below a column's name or in brackets after it, or else nothing.
    pub(super) fn unit(&self, column: usize) -> &str {
        let below = self.units.get(column).filter(|unit| !unit.is_empty());
        below.map_or_else(|| split_unit(self.name(column)).1, String::as_str)
    }

    pub(super) fn separator(&self) -> u8 {
        self.layout.separator
    }

    fn width(&self) -> usize {
        self.layout.names.len()
    }

    pub(super) fn row(&self, index: usize) -> Row<'_> {
        Row { table: self, index }
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        (0..self.lines.len()).map(|index| self.row(index))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    table: &'a Table,
    index: usize,
}

impl<'a> Row<'a> {
    pub(super) fn cell(self, column: usize) -> &'a str {
        &self.table.cells[self.index * self.table.width() + column]
    }

    pub(super) fn is_blank(self) -> bool {
        (0..self.table.width()).all(|column| self.cell(column).is_empty())
    }

    pub(super) fn line(self) -> usize {
        self.table.lines[self.index]
    }

    /// Says that a cell does not hold what is `expected`.
    pub(super) fn mismatch(self, column: usize, expected: &str) -> String {
        let found = if self.cell(column).is_empty() { "nothing".into() } else { quoted(self.cell(column)) };
        format!("line {}: {} has {found} where {expected} should be", self.line(), self.table.title(column))
    }
}

fn begins_with_digit(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_digit())
}
