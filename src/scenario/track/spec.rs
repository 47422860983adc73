//! What a scenario says about a track.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use schemars::JsonSchema;
use serde::Deserialize;

use super::cell::{as_number, same_word};

/// A recorded track in a CSV file. Its rows are joined by straight lines, and it is held at both ends.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct TrackSpec {
    /// The file, relative to the scenario's folder.
    pub(super) file: PathBuf,
    /// The columns that hold the position, one for each axis. By default `x` and `y`.
    pub(super) columns: Option<Vec<Column>>,
    /// Picks one track among many: only rows that have these values in these columns are used.
    #[serde(default, rename = "where")]
    pub(super) filter: BTreeMap<String, Label>,
    /// For `intruders`: there is one for each value in this column, present from its first row to its last.
    pub(crate) each: Option<Column>,
    /// The body to follow in an export of Motive or Vicon, whose header gives the columns, time and unit.
    pub(super) body: Option<String>,
    /// The column that holds the time, as a number or a date. Two columns are seconds and nanoseconds, or a date
    /// and a time of day. Give this or `frame_rate`.
    pub(super) time: Option<TimeColumns>,
    /// The seconds in one unit of the `time` column, such as 1e-9 for nanoseconds. By default the header's unit,
    /// or that of a Unix time, or else 1.
    pub(super) time_scale: Option<f64>,
    /// The order of year, month and day. It is needed only where the dates leave it in doubt.
    pub(super) date_order: Option<DateOrder>,
    /// The column that holds the frame number. Without it, each row of the track is one frame.
    pub(super) frame: Option<Column>,
    /// Frames per second.
    pub(super) frame_rate: Option<f64>,
    /// The time, date or frame at which the scenario starts. By default, the earliest in the file.
    pub(super) start: Option<Start>,
    /// Whether the columns are longitude, latitude and perhaps altitude. The scenario then needs an `origin`.
    pub(super) degrees: Option<bool>,
    /// The metres or degrees in one unit of the file, for each axis. By default the header's unit, or else 1.
    pub(super) scale: Option<Vec<f64>>,
    /// Metres added to each axis, after scaling. By default 0.
    pub(super) offset: Option<Vec<f64>>,
    /// The file's decimal mark. It is needed only where the numbers leave it in doubt.
    pub(super) decimal: Option<Decimal>,
}

impl TrackSpec {
    pub(super) fn check(&self) -> Result<(), &'static str> {
        let axes = self.columns().len();
        let fits = |list: &Option<Vec<f64>>| list.as_ref().is_none_or(|list| list.len() == axes);
        let (timed, framed) = (self.time.is_some(), self.frame_rate.is_some() || self.frame.is_some());
        let rules = [
            ((1..=3).contains(&axes), "`columns` must name 1 to 3 columns"),
            (!self.is_in_degrees() || axes > 1, "with `degrees`, `columns` are longitude and latitude"),
            (fits(&self.scale), "`scale` must have one number for each of `columns`"),
            (fits(&self.offset), "`offset` must have one number for each of `columns`"),
            (!(timed && framed), "`time` cannot go with `frame` or `frame_rate`"),
            (self.frame_rate.is_none_or(|rate| rate > 0.0), "`frame_rate` must be above 0"),
            (self.time_scale.is_none_or(|scale| scale > 0.0), "`time_scale` must be above 0"),
            (timed || self.time_scale.is_none_or(|scale| scale == 1.0), "`time_scale` needs `time`"),
        ];
        rules.into_iter().try_for_each(|(holds, rule)| if holds { Ok(()) } else { Err(rule) })
    }

    pub(super) fn is_in_degrees(&self) -> bool {
        self.degrees == Some(true)
    }

    /// The columns of the position.
    pub(super) fn columns(&self) -> Vec<Column> {
        let default = if self.is_in_degrees() { ["longitude", "latitude"] } else { ["x", "y"] };
        self.columns.clone().unwrap_or_else(|| default.map(|name| Column::Name(name.into())).into())
    }

    /// The columns of the time or the frame.
    pub(super) fn clock_columns(&self) -> &[Column] {
        match &self.time {
            Some(TimeColumns::One(column)) => std::slice::from_ref(column),
            Some(TimeColumns::Two(columns)) => columns,
            None => self.frame.as_slice(),
        }
    }

    /// The names that the header must have.
    pub(super) fn names(&self) -> Vec<String> {
        let columns =
            self.columns().into_iter().chain(self.clock_columns().iter().chain(&self.each).cloned());
        let names =
            columns.filter_map(|column| if let Column::Name(name) = column { Some(name) } else { None });
        names.chain(self.filter.keys().filter(|key| key.parse::<usize>().is_err()).cloned()).collect()
    }
}

/// A column's name, or its position from 1.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a column's name, or its number from 1")]
pub(crate) enum Column {
    Number(usize),
    Name(String),
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a column's name or number, or a list of two")]
pub(super) enum TimeColumns {
    One(Column),
    Two([Column; 2]),
}

#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected a number or a date")]
pub(super) enum Start {
    Number(f64),
    Date(String),
}

/// The mark before the decimals. The other of the two may then group thousands.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum Decimal {
    #[serde(alias = "Point", alias = ".")]
    Point,
    #[serde(alias = "Comma", alias = ",")]
    Comma,
}

/// The order of year, month and day.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum DateOrder {
    #[serde(alias = "YMD")]
    Ymd,
    #[serde(alias = "DMY")]
    Dmy,
    #[serde(alias = "MDY")]
    Mdy,
}

/// What a cell must hold. Words match in any case, and 12 matches `12.0`.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(untagged, expecting = "expected one number or word")]
pub(super) enum Label {
    Number(f64),
    Word(String),
    Flag(bool),
}

impl Label {
    /// The label that picks a cell's value. A long id is a word, as it has more digits than a number keeps.
    pub(super) fn of(cell: &str) -> Self {
        let number = as_number(cell).filter(|number| number.abs() < 1e15);
        number.map_or_else(|| Self::Word(cell.into()), Self::Number)
    }

    pub(super) fn matches(&self, cell: &str) -> bool {
        match self {
            Self::Number(number) => as_number(cell) == Some(*number),
            Self::Word(word) => same_word(word, cell),
            Self::Flag(flag) => cell.eq_ignore_ascii_case(if *flag { "true" } else { "false" }),
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Word(word) => word.fmt(f),
            Self::Flag(flag) => flag.fmt(f),
        }
    }
}
