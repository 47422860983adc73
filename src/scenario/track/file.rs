//! One file, from which any number of tracks are taken.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::axes::{Axes, looks_like_degrees};
use super::cell::folded;
use super::clock::{self, Clock, Format};
use super::index::Index;
use super::layout::{Layout, MAX_LINE_BYTES};
use super::mocap::Export;
use super::order::{Sample, in_order};
use super::spec::{Column, DateOrder, Decimal, Label, TrackSpec};
use super::table::Table;
use crate::math::geodesy::TangentPlane;
use crate::math::geometry::Point;

/// Where one thing was, at strictly rising times. There is at least one row.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Track {
    pub(crate) dimension: usize,
    pub(crate) rows: Vec<(f64, Point)>,
}

/// All that a [`Format`] depends on: the columns of position and time, and what the spec says of their notation.
type FormatKey = (Vec<usize>, Vec<usize>, Option<Decimal>, Option<DateOrder>);

pub(super) struct TrackFile {
    table: Table,
    export: Option<Export>,
    index: Index,
    formats: HashMap<FormatKey, Rc<Format>>,
    /// What is probably wrong, since it was last taken.
    pub(super) warnings: Vec<String>,
}

impl TrackFile {
    /// `spec` helps to tell the header from a title.
    pub(super) fn parse(text: &str, spec: &TrackSpec) -> Result<Self, String> {
        if let Some(index) = text.lines().position(|line| line.len() > MAX_LINE_BYTES) {
            let (line, limit) = (index + 1, MAX_LINE_BYTES >> 20);
            return Err(format!("line {line} is longer than the limit of {limit} MiB"));
        }
        let names = spec.names();
        let mut names: Vec<_> = names.iter().map(String::as_str).collect();
        let (export, layout) = match Export::find(text) {
            Some((export, layout)) => (Some(export), layout),
            None if names.is_empty() => {
                let number =
                    |column: &Column| if let Column::Number(it) = column { it.checked_sub(1) } else { None };
                let axes: Vec<_> = spec.columns().iter().filter_map(number).collect();
                (None, Layout::by_numbers(text, &axes).ok_or("the file has no row of numbers")?)
            }
            None => (None, Layout::by_names(text, &names).ok_or("the file is empty")?),
        };
        if export.is_some() || spec.body.is_some() {
            names.clear();
        }
        let table = Table::parse(text, layout, &names)?;
        let warnings = counted("skipping rows that begin with `#`", &table.commented).into_iter().collect();
        Ok(Self { table, export, index: Index::default(), formats: HashMap::new(), warnings })
    }

    pub(super) fn track(&mut self, spec: &TrackSpec, origin: Option<TangentPlane>) -> Result<Track, String> {
        let (table, system) = (&self.table, self.export.as_ref().map(|export| export.system));
        let axes = Axes::new(spec, table, self.export.as_ref(), origin)?;
        let timed_by = clock::columns(spec, table, system)?;
        let format =
            match self.formats.entry((axes.columns.clone(), timed_by.clone(), spec.decimal, spec.date_order))
            {
                Entry::Occupied(known) => known.get().clone(),
                Entry::Vacant(new) => {
                    new.insert(Format::detect(spec, table, &axes.columns, &timed_by)?.into()).clone()
                }
            };
        let (numbers, clock) = (format.numbers, Clock::new(spec, table, system, format)?);

        let (mut samples, mut gaps) = (Vec::new(), Vec::new());
        for (count, row) in self.index.select(spec, table)?.into_iter().enumerate() {
            if axes.is_missing(row) {
                gaps.extend((clock.counts_rows() || !row.is_blank()).then_some(row.line()));
                continue;
            }
            let (point, time) = (axes.read(row, numbers)?, clock.time(row, count)?);
            if !point.iter().chain([&time]).all(|value| value.is_finite()) {
                return Err(format!("line {}: a number is too large once it is scaled", row.line()));
            }
            samples.push(Sample { line: row.line(), time, point });
        }
        if samples.is_empty() {
            return Err("no row of this track has a position".into());
        }
        let rows = in_order(samples)?;

        self.warnings.extend(clock.check_times(&rows.iter().map(|row| row.0).collect::<Vec<_>>())?);
        self.warnings
            .extend(counted("bridging rows that have no position", &gaps).into_iter().chain(axes.doubt));
        if spec.degrees.is_none() && spec.scale.is_none() && system.is_none() && looks_like_degrees(&rows) {
            self.warnings
                .push("the positions look like degrees; say `degrees: true` or `degrees: false`".into());
        }
        Ok(Track { dimension: axes.columns.len(), rows })
    }

    /// A spec for each value in a column that has a position, in the order in which they first appear.
    pub(super) fn split(
        &mut self,
        spec: &TrackSpec,
        each: &Column,
        origin: Option<TangentPlane>,
    ) -> Result<impl Iterator<Item = TrackSpec>, String> {
        let (column, axes) =
            (self.table.column(each)?, Axes::new(spec, &self.table, self.export.as_ref(), origin)?);
        let (mut cells, mut seen, mut labels) = (HashSet::new(), HashSet::new(), Vec::new());
        for row in self.index.select(spec, &self.table)?.into_iter().filter(|row| !axes.is_missing(*row)) {
            if row.cell(column).is_empty() {
                return Err(row.mismatch(column, "an id"));
            } else if cells.insert(row.cell(column)) {
                let label = Label::of(row.cell(column));
                labels.extend(seen.insert(folded(&label.to_string()).collect::<String>()).then_some(label));
            }
        }
        if labels.is_empty() {
            return Err("no row has a position".into());
        }
        let key = match each {
            Column::Name(name) => name.clone(),
            Column::Number(number) => number.to_string(),
        };
        Ok(labels.into_iter().map(move |label| {
            let mut one = TrackSpec { each: None, ..spec.clone() };
            one.filter.insert(key.clone(), label);
            one
        }))
    }
}

fn counted(what: &str, lines: &[usize]) -> Option<String> {
    lines.first().map(|first| format!("{what}: {}, the first on line {first}", lines.len()))
}
