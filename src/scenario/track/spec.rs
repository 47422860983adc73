//! What a scenario says about a track.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use schemars::JsonSchema;
use serde::Deserialize;

use super::number::Decimal;

/// A recorded track in a CSV file. Its rows are joined by straight lines, and it is held at both ends.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct TrackSpec {
    /// The file, relative to the scenario's folder.
    pub(super) file: PathBuf,
    /// The names of the columns that hold the position, one for each axis.
    #[serde(default = "x_and_y")]
    pub(super) columns: Vec<String>,
    /// Picks one track among many: only rows that have these values in these columns are used.
    #[serde(default, rename = "where")]
    pub(super) filter: BTreeMap<String, Label>,
    /// The column that holds the time. Give this or `frame_rate`.
    pub(super) time: Option<String>,
    /// The seconds in one unit of the `time` column, such as 1e-9 for nanoseconds.
    #[serde(default = "one")]
    pub(super) time_scale: f64,
    /// The column that holds the frame number. Without it, each row of the track is one frame.
    pub(super) frame: Option<String>,
    /// Frames per second.
    pub(super) frame_rate: Option<f64>,
    /// The value of the `time` or `frame` column at which the scenario starts. By default, the least in the file.
    pub(super) start: Option<f64>,
    /// The metres in one unit of the file, for each axis. By default 1.
    scale: Option<Vec<f64>>,
    /// Metres added to each axis, after scaling. By default 0.
    offset: Option<Vec<f64>>,
    /// The file's decimal mark. It is needed only where the numbers leave it in doubt.
    pub(super) decimal: Option<Decimal>,
}

fn x_and_y() -> Vec<String> {
    vec!["x".into(), "y".into()]
}

fn one() -> f64 {
    1.0
}

impl TrackSpec {
    pub(super) fn check(&self) -> Result<(), &'static str> {
        let axes = self.columns.len();
        let fits = |list: &Option<Vec<f64>>| list.as_ref().is_none_or(|list| list.len() == axes);
        let (timed, framed) = (self.time.is_some(), self.frame_rate.is_some());
        let rules = [
            ((1..=3).contains(&axes), "`columns` must name 1 to 3 columns"),
            (fits(&self.scale), "`scale` must have one number for each of `columns`"),
            (fits(&self.offset), "`offset` must have one number for each of `columns`"),
            (timed || framed, "a track needs `time`, the name of a column, or a `frame_rate`"),
            (!timed || !(framed || self.frame.is_some()), "`time` cannot go with `frame` or `frame_rate`"),
            (self.frame_rate.is_none_or(|rate| rate > 0.0), "`frame_rate` must be above 0"),
            (self.time_scale > 0.0, "`time_scale` must be above 0"),
            (timed || self.time_scale == 1.0, "`time_scale` needs `time`"),
        ];
        rules.into_iter().try_for_each(|(holds, rule)| if holds { Ok(()) } else { Err(rule) })
    }

    pub(super) fn clock_column(&self) -> Option<&str> {
        self.time.as_deref().or(self.frame.as_deref())
    }

    /// Every column that is named.
    pub(super) fn names(&self) -> Vec<&str> {
        self.columns.iter().chain(self.filter.keys()).map(String::as_str).chain(self.clock_column()).collect()
    }

    pub(super) fn to_metres(&self, axis: usize, value: f64) -> f64 {
        let on_axis = |list: &Option<Vec<f64>>| list.as_ref().map(|list| list[axis]);
        value * on_axis(&self.scale).unwrap_or(1.0) + on_axis(&self.offset).unwrap_or(0.0)
    }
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
    pub(super) fn matches(&self, cell: &str) -> bool {
        match self {
            Self::Number(number) if cell.contains(',') => cell.replace(',', ".").parse() == Ok(*number),
            Self::Number(number) => cell.parse() == Ok(*number),
            Self::Word(word) => super::table::same_word(word, cell),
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
