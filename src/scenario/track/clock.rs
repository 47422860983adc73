//! Turns the time or frame of a row into seconds of the scenario.

use std::rc::Rc;

use super::date::Written;
use super::mocap::System;
use super::number::Numbers;
use super::spec::{DateOrder, Start, TrackSpec};
use super::stamps::{Notation, Stamps, stated_unit};
use super::table::{Row, Table};

/// Unix times from 2001 to 2096, in seconds. In another unit they are as many times larger.
const UNIX_TIMES: std::ops::Range<f64> = 1e9..4e9;
/// The same years as a spreadsheet numbers their days.
const SPREADSHEET_DAYS: std::ops::Range<f64> = 36_892.0..71_590.0;
/// If no unit is known, rows this many seconds apart draw a warning, and an error.
const DOUBTFUL_INTERVAL: f64 = 10.0;
const ABSURD_INTERVAL: f64 = 3600.0;

/// How some columns of a file are written. Finding out takes a pass through the file, so its tracks share this.
pub(super) struct Format {
    pub(super) numbers: Numbers,
    stamps: Option<Stamps>,
    /// The least and greatest stamp of the whole file, so that a track which begins late stays in step.
    span: Result<(f64, f64), String>,
}

impl Format {
    pub(super) fn detect(
        spec: &TrackSpec,
        table: &Table,
        axes: &[usize],
        clock: &[usize],
    ) -> Result<Self, String> {
        let stamps =
            (!clock.is_empty()).then(|| Stamps::detect(table, clock.into(), spec.date_order)).transpose()?;
        let dated = stamps.as_ref().is_some_and(|stamps| matches!(stamps.notation, Notation::Date(_)));
        let numbers =
            Numbers::detect(table, &[axes, if dated { &[] } else { clock }].concat(), spec.decimal)?;
        let span = stamps.as_ref().map_or(Ok((0.0, 0.0)), |stamps| {
            stamps.rows(table).try_fold((f64::INFINITY, f64::NEG_INFINITY), |(least, greatest), row| {
                stamps.read(row, numbers).map(|stamp| (least.min(stamp), greatest.max(stamp)))
            })
        });
        Ok(Self { numbers, stamps, span })
    }
}

/// The columns of a track's time or frame. An export has its own.
pub(super) fn columns(spec: &TrackSpec, table: &Table, system: Option<System>) -> Result<Vec<usize>, String> {
    match (spec.clock_columns(), system) {
        ([], Some(System::Motive)) if spec.frame_rate.is_none() => Ok(vec![1]),
        ([], Some(_)) => Ok(vec![0]),
        (given, _) => given.iter().map(|column| table.column(column)).collect(),
    }
}

pub(super) struct Clock {
    format: Rc<Format>,
    start: f64,
    units_per_second: f64,
    /// Whether nothing says what the unit is.
    assumed: bool,
}

impl Clock {
    pub(super) fn new(
        spec: &TrackSpec,
        table: &Table,
        system: Option<System>,
        format: Rc<Format>,
    ) -> Result<Self, String> {
        let notation = format.stamps.as_ref().map_or(Notation::Number, |stamps| stamps.notation);
        let start = match (&spec.start, notation) {
            (None, _) => format.span.clone()?.0,
            (Some(Start::Number(start)), _) => *start,
            (Some(Start::Date(text)), Notation::Date(order)) => Written::parse(text)
                .and_then(|date| date.seconds(order).or_else(|| date.seconds(DateOrder::Ymd)))
                .ok_or_else(|| format!("`start` must be a date like those in the file, not `{text}`"))?,
            (Some(Start::Date(text)), _) => return Err(format!("`start` must be a number, not `{text}`")),
        };
        let (units_per_second, assumed) = match (&spec.time, &format.stamps, spec.frame_rate, system) {
            (Some(_), Some(stamps), ..) if notation == Notation::Number => {
                match spec.time_scale.or_else(|| stated_unit(table, stamps.columns[0])) {
                    Some(unit) => (1.0 / unit, false),
                    None => (format.span.as_ref().map_or(1.0, |span| unix_units_per_second(span.1)), true),
                }
            }
            (Some(_), ..) if spec.time_scale.is_some_and(|scale| scale != 1.0) => {
                return Err("leave out `time_scale`, which is for a time that is one number".into());
            }
            (Some(_), ..) => (1.0, false),
            (.., Some(rate), _) | (.., Some(System::Vicon { frame_rate: Some(rate) })) => (rate, false),
            (.., Some(System::Motive)) if spec.frame.is_none() => (1.0, false),
            _ => return Err("a track needs `time`, the name or number of a column, or a `frame_rate`".into()),
        };
        Ok(Self { format, start, units_per_second, assumed })
    }

    /// Whether rows are timed by counting them.
    pub(super) fn counts_rows(&self) -> bool {
        self.format.stamps.is_none()
    }

    /// The time of a row that has `count` rows of its track before it.
    pub(super) fn time(&self, row: Row, count: usize) -> Result<f64, String> {
        let Format { numbers, stamps, .. } = &*self.format;
        let reading = stamps.as_ref().map_or(Ok(count as f64), |stamps| stamps.read(row, *numbers))?;
        Ok((reading - self.start) / self.units_per_second)
    }

    /// Checks a track's rising times for a wrong unit or start. It gives a warning if the unit is in doubt.
    pub(super) fn check_times(&self, times: &[f64]) -> Result<Option<String>, String> {
        if let [0.0, second, third, ..] = *times
            && UNIX_TIMES.contains(&second)
            && third - second < ABSURD_INTERVAL
        {
            return Err("a stamp of 0 comes before Unix times, as if it was never set; remove that row, or give `start`".into());
        }
        let mut intervals: Vec<_> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
        if !self.assumed || intervals.is_empty() {
            return Ok(None);
        }
        let middle = (intervals.len() - 1) / 2;
        let median = *intervals.select_nth_unstable_by(middle, f64::total_cmp).1;
        if SPREADSHEET_DAYS.contains(&self.start) && median < 2e-4 {
            return Err("the times seem to be a spreadsheet's dates, which count days; \
                        say `time_scale: 86400`, or `time_scale: 1` if they are seconds"
                .into());
        }
        let doubt = format!(
            "the rows seem to be {median:.0} s apart; give the unit of the time as `time_scale`: \
             1e-9 for nanoseconds, 1e-6 for microseconds, 1e-3 for milliseconds or 1 for seconds"
        );
        if median >= ABSURD_INTERVAL {
            Err(doubt)
        } else {
            Ok((median >= DOUBTFUL_INTERVAL).then_some(doubt))
        }
    }
}

/// The unit in which a stamp is a Unix time of our days, or else seconds.
fn unix_units_per_second(stamp: f64) -> f64 {
    [1e3, 1e6, 1e9].into_iter().find(|units| UNIX_TIMES.contains(&(stamp / units))).unwrap_or(1.0)
}
