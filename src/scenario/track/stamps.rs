//! How a file writes its times: as numbers, as seconds and a fraction, or as dates.

use std::borrow::Cow;

use super::cell::{is_missing, quoted};
use super::date::Written;
use super::number::Numbers;
use super::spec::DateOrder;
use super::table::{Row, Table};
use super::units;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Notation {
    Number,
    /// Whole seconds, and a second column whose unit is this many seconds.
    Split(f64),
    /// In one column, or with the time of day in a second.
    Date(DateOrder),
}

/// The columns that hold the time or the frame, and their notation.
pub(super) struct Stamps {
    pub(super) columns: Vec<usize>,
    pub(super) notation: Notation,
}

impl Stamps {
    /// There must be one column or two.
    pub(super) fn detect(
        table: &Table,
        columns: Vec<usize>,
        order: Option<DateOrder>,
    ) -> Result<Self, String> {
        let mut stamps = Self { columns, notation: Notation::Number };
        let first = stamps.rows(table).next().map(|row| stamps.text(row));
        let readable = |date: Written| ORDERS.iter().any(|order| date.seconds(*order).is_some());
        if first.as_deref().and_then(Written::parse).is_some_and(readable) {
            stamps.notation = Notation::Date(order.map_or_else(|| stamps.date_order(table), Ok)?);
        } else if let [_, fraction] = stamps.columns[..] {
            stamps.notation = Notation::Split(stated_unit(table, fraction).unwrap_or(1e-9));
        }
        Ok(stamps)
    }

    /// The only order in which all dates can be read. If there is none, the one that reads most of them.
    fn date_order(&self, table: &Table) -> Result<DateOrder, String> {
        let (mut orders, mut doubt) = (ORDERS.to_vec(), None);
        for row in self.rows(table) {
            let text = self.text(row);
            let Some(date) = Written::parse(&text) else { continue };
            let read = |order: &DateOrder| date.seconds(*order).filter(|_| date.is_usual_in(*order));
            if orders.iter().any(|order| read(order).is_some()) {
                orders.retain(|order| read(order).is_some());
            }
            if orders.len() == 1 {
                return Ok(orders[0]);
            } else if orders.iter().any(|order| read(order) != read(&orders[0])) {
                doubt.get_or_insert_with(|| (row.line(), quoted(&text)));
            }
        }
        doubt.map_or(Ok(orders[0]), |(line, date)| {
            let keys = orders.iter().map(|order| format!("`date_order: {order:?}`").to_lowercase());
            let keys = keys.collect::<Vec<_>>().join(" or ");
            Err(format!("line {line}: the order of day and month in {date} is ambiguous; say {keys}"))
        })
    }

    /// The rows that have a stamp.
    pub(super) fn rows<'a>(&self, table: &'a Table) -> impl Iterator<Item = Row<'a>> + use<'a> {
        let column = self.columns[0];
        table.rows().filter(move |row| !is_missing(row.cell(column)))
    }

    fn text<'a>(&self, row: Row<'a>) -> Cow<'a, str> {
        match self.columns[..] {
            [date, time] => format!("{} {}", row.cell(date), row.cell(time)).into(),
            _ => row.cell(self.columns[0]).into(),
        }
    }

    /// A row's stamp: in the file's unit if it is one number, and otherwise in seconds.
    pub(super) fn read(&self, row: Row, numbers: Numbers) -> Result<f64, String> {
        let (first, last) = (self.columns[0], self.columns[self.columns.len() - 1]);
        match self.notation {
            Notation::Number => numbers.read(row, first),
            Notation::Split(unit) => match (numbers.read(row, first)?, numbers.read(row, last)?) {
                (whole, part) if part.fract() == 0.0 && (0.0..1.0).contains(&(part * unit)) => {
                    Ok(whole + part * unit)
                }
                _ => Err(row.mismatch(last, "a count of nanoseconds within one second")),
            },
            Notation::Date(order) => Written::parse(&self.text(row))
                .and_then(|date| date.seconds(order))
                .ok_or_else(|| row.mismatch(last, "a date or time like those above")),
        }
    }
}

const ORDERS: [DateOrder; 3] = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];

/// The seconds in a column's unit, if its header says, as `t [ms]` and `stamp_ns` do.
pub(super) fn stated_unit(table: &Table, column: usize) -> Option<f64> {
    [table.unit(column), units::suffix(table.name(column))].into_iter().find_map(units::seconds)
}
