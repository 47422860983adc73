//! The columns of a position, and how they become metres.

use super::cell::is_missing;
use super::mocap::{self, Export, System};
use super::number::Numbers;
use super::spec::{Column, TrackSpec};
use super::table::{Row, Table};
use super::units;
use crate::math::geodesy::{Geodetic, TangentPlane};
use crate::math::geometry::Point;

/// A position in degrees that is further from the origin is a mistake, in metres.
const MAX_RANGE: f64 = 500e3;
const LATITUDE: [&str; 2] = ["lat", "latitude"];
const LONGITUDE: [&str; 4] = ["lon", "lng", "long", "longitude"];

pub(super) struct Axes {
    pub(super) columns: Vec<usize>,
    scale: Point,
    offset: Point,
    /// The scenario's origin, if the columns are degrees.
    plane: Option<TangentPlane>,
    /// Whether the latitude comes before the longitude.
    swapped: bool,
    /// What to warn of.
    pub(super) doubt: Option<String>,
}

impl Axes {
    pub(super) fn new(
        spec: &TrackSpec,
        table: &Table,
        export: Option<&Export>,
        origin: Option<TangentPlane>,
    ) -> Result<Self, String> {
        let mut columns =
            spec.columns().iter().map(|it| find(it, spec, table, export)).collect::<Result<Vec<_>, _>>()?;
        let unit = |&column: &usize| {
            let own =
                [table.unit(column), units::suffix(table.name(column))].into_iter().find_map(units::metres);
            own.or_else(|| units::metres(&export?.unit))
        };
        let stated: Vec<_> = columns.iter().map(unit).collect();
        let mut scale =
            spec.scale.clone().unwrap_or_else(|| stated.iter().map(|it| it.unwrap_or(1.0)).collect());
        let differs =
            |axis: &usize| stated[*axis].is_some_and(|unit| unit != 1.0 && scale[*axis].abs() == 1.0);
        let doubt = (0..columns.len()).find(differs).map(|axis| {
            format!("{} is not in metres, but `scale` takes it to be", table.title(columns[axis]))
        });
        let unknown = export.is_some() && spec.scale.is_none() && stated.contains(&None);
        let doubt =
            doubt.or(unknown.then(|| "the header has no unit; give `scale` unless it is metres".into()));
        if spec.columns.is_none() && export.is_some_and(|export| export.system == System::Motive) {
            // With y up, the floor seen from above has x to the right and −z ahead.
            columns[1] += 1;
            scale[1] = -scale[1];
        }

        let named = |axis: usize, words: &[&str]| {
            columns.get(axis).is_some_and(|&it| has_word(table.name(it), words))
        };
        let swapped = named(0, &LATITUDE) && named(1, &LONGITUDE);
        let angles = swapped || (named(0, &LONGITUDE) && named(1, &LATITUDE));
        if angles && spec.degrees.is_none() && spec.scale.is_none() && stated[0].is_none() {
            return Err(
                "latitude and longitude are not metres: add `degrees: true` here, and an `origin` to the \
                        scenario (or `degrees: false` if they are metres)"
                    .into(),
            );
        }
        let no_origin =
            "`degrees` needs the scenario's `origin`, such as `origin: {latitude: 44.49, longitude: 11.33}`";
        let plane = spec.is_in_degrees().then(|| origin.ok_or(no_origin)).transpose()?;
        let padded = |list: &[f64]| Point::from_fn(|axis, _| list.get(axis).copied().unwrap_or(0.0));
        let (scale, offset) = (padded(&scale), padded(spec.offset.as_deref().unwrap_or_default()));
        Ok(Self { columns, scale, offset, plane, swapped, doubt })
    }

    pub(super) fn is_missing(&self, row: Row) -> bool {
        self.columns.iter().all(|&column| is_missing(row.cell(column)))
    }

    pub(super) fn read(&self, row: Row, numbers: Numbers) -> Result<Point, String> {
        let mut point = Point::zeros();
        for (axis, &column) in self.columns.iter().enumerate() {
            point[axis] = numbers.read(row, column)? * self.scale[axis];
        }
        let Some(plane) = self.plane else { return Ok(point + self.offset) };
        let (longitude, latitude) = if self.swapped { (point.y, point.x) } else { (point.x, point.y) };
        let flat = self.columns.len() == 2;
        let altitude = if flat { plane.origin.altitude } else { point.z };
        match plane.to_local(Geodetic { latitude, longitude, altitude }).filter(|it| it.norm() <= MAX_RANGE) {
            Some(local) => Ok(Point::new(local.x, local.y, if flat { 0.0 } else { local.z }) + self.offset),
            None => Err(format!(
                "line {}: longitude {longitude} and latitude {latitude} are not within {} km of the `origin`; \
                 `columns` must give the longitude first, in degrees",
                row.line(),
                MAX_RANGE / 1e3
            )),
        }
    }
}

/// Whether a track that was read as metres moves as degrees would: by millimetres, far from zero.
pub(super) fn looks_like_degrees(rows: &[(f64, Point)]) -> bool {
    let first = rows[0].1.xy();
    let reach = rows.iter().map(|(_, point)| (point.xy() - first).amax()).fold(0.0, f64::max);
    reach > 0.0
        && reach < 0.02
        && (10.0..=180.0).contains(&first.amax())
        && (0.01..=90.0).contains(&first.amin())
}

/// In an export, X, Y and Z are those of the body.
fn find(column: &Column, spec: &TrackSpec, table: &Table, export: Option<&Export>) -> Result<usize, String> {
    match (column, export) {
        (_, None) if spec.body.is_some() => {
            Err("`body` is for exports of Motive and Vicon, and this has no such header; try `where`".into())
        }
        (Column::Name(name), Some(export)) => match mocap::axis(name) {
            Some(axis) => Ok(export.body(spec.body.as_deref())? + axis),
            None => table.column(column),
        },
        _ => table.column(column),
    }
}

/// Whether a name such as `gps.lat_deg` holds one of the words.
fn has_word(name: &str, words: &[&str]) -> bool {
    let name = name.to_lowercase();
    name.split(|letter: char| !letter.is_alphabetic()).any(|word| words.contains(&word))
        || words.last().is_some_and(|whole| name.contains(whole))
}
