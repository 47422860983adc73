//! Recorded tracks, read from CSV files as they are found.

mod clock;
mod number;
mod spec;
mod table;
#[cfg(test)]
mod tests;

use std::collections::hash_map::{Entry, HashMap};
use std::path::{Path, PathBuf};

use crate::math::geometry::Point;
use crate::scenario::text::{self, TextError};
use clock::Clock;
use number::Numbers;
pub(crate) use spec::TrackSpec;
use table::{Row, Table};

/// The largest file.
pub(crate) const MAX_BYTES: usize = 128 << 20;
/// The most text in all files of a scenario, and the most rows in all its tracks.
const MAX_TOTAL_BYTES: usize = 2 * MAX_BYTES;
const MAX_TOTAL_ROWS: usize = 10_000_000;

/// Where one thing was, at strictly rising times. There is at least one row.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Track {
    pub(crate) dimension: usize,
    pub(crate) rows: Vec<(f64, Point)>,
}

/// Why a track could not be read.
#[derive(Debug, thiserror::Error)]
pub(crate) enum TrackError {
    #[error("{0}")]
    Spec(&'static str),
    #[error(transparent)]
    Text(#[from] TextError),
    #[error("{}: {cause}", path.display())]
    Content { path: PathBuf, cause: String },
}

/// Reads tracks, and each file only once.
#[derive(Default)]
pub(crate) struct Tracks {
    tables: HashMap<PathBuf, Table>,
    bytes: usize,
    rows: usize,
}

impl Tracks {
    /// Reads the track that `spec` describes, for a scenario that lies in `folder`.
    pub(crate) fn load(&mut self, spec: &TrackSpec, folder: &Path) -> Result<Track, TrackError> {
        spec.check().map_err(TrackError::Spec)?;
        let path = folder.join(&spec.file);
        let in_file = |cause| TrackError::Content { path: path.clone(), cause };
        let table = match self.tables.entry(path.clone()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => {
                let text = text::read(&path, MAX_BYTES)?;
                self.bytes += text.len();
                if self.bytes > MAX_TOTAL_BYTES {
                    let limit = MAX_TOTAL_BYTES >> 20;
                    return Err(in_file(format!(
                        "the tracks' files together are past the limit of {limit} MiB"
                    )));
                }
                let table = Table::parse(&text, &spec.names()).map_err(in_file)?;
                if let Some(first) = table.commented.first() {
                    let (file, count) = (spec.file.display(), table.commented.len());
                    log::warn!(
                        "{file}: skipping rows that begin with `#`: {count}, the first on line {first}"
                    );
                }
                new.insert(table)
            }
        };
        let track = extract(spec, table).map_err(in_file)?;
        self.rows += track.rows.len();
        if self.rows > MAX_TOTAL_ROWS {
            return Err(in_file(format!("the tracks together are past the limit of {MAX_TOTAL_ROWS} rows")));
        }
        Ok(track)
    }

    /// The files read so far.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        self.tables.keys().cloned().collect()
    }
}

fn extract(spec: &TrackSpec, table: &Table) -> Result<Track, String> {
    let axes = spec.columns.iter().map(|name| table.column(name)).collect::<Result<Vec<_>, _>>()?;
    let clock_column = spec.clock_column().map(|name| table.column(name)).transpose()?;
    let numbers = Numbers::detect(table, &[&axes, clock_column.as_slice()].concat(), spec.decimal)?;
    let clock = Clock::new(spec, table, clock_column, numbers)?;

    let (mut samples, mut gaps) = (Vec::new(), Vec::new());
    for (count, row) in select(spec, table)?.into_iter().enumerate() {
        if axes.iter().all(|&axis| number::is_missing(row.cell(axis))) {
            gaps.extend((clock_column.is_none() || !row.is_blank()).then_some(row.line()));
            continue;
        }
        let mut point = Point::zeros();
        for (axis, &column) in axes.iter().enumerate() {
            point[axis] = spec.to_metres(axis, numbers.read(row, column)?);
        }
        let time = clock.time(row, count)?;
        if !point.iter().chain([&time]).all(|value| value.is_finite()) {
            return Err(format!("line {}: a number is too large once it is scaled", row.line()));
        }
        samples.push(clock::Sample { line: row.line(), time, point });
    }
    if samples.is_empty() {
        return Err("no row of this track has a position".into());
    }
    if let Some(first) = gaps.first() {
        let (file, count) = (spec.file.display(), gaps.len());
        log::warn!("{file}: bridging rows that have no position: {count}, the first on line {first}");
    }
    Ok(Track { dimension: axes.len(), rows: clock::in_order(samples)? })
}

/// The rows that pass the spec's filter.
fn select<'a>(spec: &TrackSpec, table: &'a Table) -> Result<Vec<Row<'a>>, String> {
    let mut rows: Vec<_> = table.rows().collect();
    for (name, label) in &spec.filter {
        let column = table.column(name)?;
        if !rows.iter().any(|row| label.matches(row.cell(column))) {
            let found = table::listing(rows.iter().map(|row| row.cell(column)));
            return Err(format!("no row has `{label}` in column `{name}`, only {found}"));
        }
        rows.retain(|row| label.matches(row.cell(column)));
    }
    Ok(rows)
}
