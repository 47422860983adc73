//! Finds the rows of one track among many, without going through the whole file for each.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::cell::{as_number, folded, listing};
use super::spec::{Column, Label, TrackSpec};
use super::table::{Row, Table};

/// For each set of columns that has been filtered by, the rows by the hash of their cells in those columns.
#[derive(Default)]
pub(super) struct Index(HashMap<Vec<usize>, Vec<(u64, usize)>>);

impl Index {
    /// The rows that pass the spec's filter, in the order of the file.
    pub(super) fn select<'a>(&mut self, spec: &TrackSpec, table: &'a Table) -> Result<Vec<Row<'a>>, String> {
        let columns = spec.filter.keys().map(|key| table.column(&Column::Name(key.clone())));
        let columns: Vec<_> = columns.collect::<Result<_, _>>()?;
        if columns.is_empty() {
            return Ok(table.rows().collect());
        }
        let sorted = self.0.entry(columns.clone()).or_insert_with(|| {
            let hashes = table.rows().map(|row| hash(columns.iter().map(|&column| row.cell(column))));
            let mut hashed: Vec<_> = hashes.zip(0..).collect();
            hashed.sort_unstable();
            hashed
        });
        let wanted = hash(spec.filter.values().map(Label::to_string));
        let from = &sorted[sorted.partition_point(|(hash, _)| *hash < wanted)..];
        let alike = from.iter().take_while(|(hash, _)| *hash == wanted).map(|(_, index)| table.row(*index));
        let filter: Vec<_> = columns.into_iter().zip(spec.filter.values()).collect();
        let rows: Vec<_> = alike
            .filter(|row| filter.iter().all(|(column, label)| label.matches(row.cell(*column))))
            .collect();
        if rows.is_empty() { narrow(table, &filter) } else { Ok(rows) }
    }
}

/// Cells that one label can match have the same hash.
fn hash(cells: impl Iterator<Item = impl AsRef<str>>) -> u64 {
    let mut hasher = DefaultHasher::new();
    for cell in cells {
        match as_number(cell.as_ref().trim()) {
            // Adding zero makes −0 into 0.
            Some(number) => (number + 0.0).to_bits().hash(&mut hasher),
            None => folded(cell.as_ref()).for_each(|letter| letter.hash(&mut hasher)),
        }
    }
    hasher.finish()
}

/// Applies one condition after another, to say which leaves no row.
fn narrow<'a>(table: &'a Table, filter: &[(usize, &Label)]) -> Result<Vec<Row<'a>>, String> {
    let mut rows: Vec<_> = table.rows().collect();
    for &(column, label) in filter {
        if !rows.iter().any(|row| label.matches(row.cell(column))) {
            let found = listing(rows.iter().map(|row| row.cell(column)));
            return Err(format!("no row has `{label}` in {}, only {found}", table.title(column)));
        }
        rows.retain(|row| label.matches(row.cell(column)));
    }
    Ok(rows)
}
