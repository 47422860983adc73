//! Checks the points, motions and constraints, and collects the sources.

use std::path::Path;

use crate::agent::{Constraint, Role, Source, SourceId, Timeout};
use crate::math::geometry::{MAX_COORDINATE, Point, is_plausible};
use crate::math::motion::Motion;
use crate::math::transform::Transform;
use crate::scenario::error::{Checked, KeyError, ensure, positive, within};
use crate::scenario::schema::{self, Circle, Either, Moving, Place};
use crate::scenario::track::Tracks;

const PATH_ROW: &str = "; each row of a `path` begins with its time, as in [t, x, y]";

/// The sources found so far.
pub(super) struct WorldBuilder<'a> {
    pub(super) sources: Vec<Source>,
    /// The dimension, and the key that first gave it.
    dimension: Option<(usize, String)>,
    folder: &'a Path,
    input_timeout: f64,
    pub(super) tracks: Tracks,
}

impl<'a> WorldBuilder<'a> {
    pub(super) fn new(folder: &'a Path, input_timeout: f64) -> Self {
        Self { sources: Vec::new(), dimension: None, folder, input_timeout, tracks: Tracks::default() }
    }

    pub(super) fn dimension(&self) -> usize {
        self.dimension.as_ref().map_or(2, |(dimension, _)| *dimension)
    }

    pub(super) fn check_dimension(&mut self, dimension: usize, key: &str) -> Checked<()> {
        ensure(
            (1..=3).contains(&dimension),
            key,
            format_args!("a point has 1 to 3 dimensions, not {dimension}"),
        )?;
        let (settled, by) = self.dimension.get_or_insert_with(|| (dimension, key.to_owned()));
        let fewer = if dimension < *settled { key } else { by.as_str() };
        let hint = if fewer.contains(".path[") { PATH_ROW } else { "" };
        ensure(
            dimension == *settled,
            key,
            format_args!("mixed dimensions: this has {dimension}, but {by} has {settled}{hint}"),
        )
    }

    pub(super) fn point(&mut self, numbers: &[f64], key: &str) -> Checked<Point> {
        self.check_dimension(numbers.len(), key)?;
        padded(numbers, key)
    }

    /// Adds a source. `template` gives its label, role, owner and default topic.
    pub(super) fn place(&mut self, place: &Place, key: &str, template: Source) -> Checked<SourceId> {
        match place {
            Either::Short(numbers) => {
                let motion = Some(Motion::At(self.point(numbers, key)?));
                Ok(self.add(Source { motion, ..template }))
            }
            Either::Long(moving) => self.moving(moving, key, template),
        }
    }

    pub(super) fn moving(&mut self, spec: &Moving, key: &str, mut source: Source) -> Checked<SourceId> {
        source.motion = self.motion(spec, key)?;
        let measured = matches!(source.role, Role::Odometry | Role::Detections);
        ensure(!measured || source.motion.is_none(), key, "this is measured, so it cannot have a motion")?;
        source.tf_frame = spec.tf_frame.as_deref().map(|frame| frame.trim_start_matches('/').to_owned());
        if let Some(topic) = spec.topic.as_deref().or(spec.tf_frame.as_ref().map(|_| "/tf")) {
            let relative = topic.strip_prefix('/').unwrap_or(topic);
            ensure(
                !relative.is_empty() && !relative.contains(char::is_control),
                format_args!("{key}.topic"),
                "a topic needs a name, on one line",
            )?;
            source.topic =
                Some(if source.owner.is_some() { topic.to_owned() } else { format!("/{relative}") });
        }
        let has_topic = source.topic.is_some();
        ensure(
            has_topic || source.motion.is_some(),
            key,
            "give a motion (`at`, `circle`, `path` or `csv`) or a `topic`",
        )?;
        let for_topics = spec.transform.is_some() || spec.timeout.is_some() || spec.present.is_some();
        ensure(has_topic || !for_topics, key, "`transform`, `timeout` and `present` need a `topic`")?;
        if let Some(schema::Transform { from, translation, yaw, scale, axes }) = &spec.transform {
            let translation =
                padded(translation.as_deref().unwrap_or_default(), &format!("{key}.transform.translation"))?;
            let scale = within(*scale, 1e-9, 1e9, format_args!("{key}.transform.scale"))?;
            source.transform = Some(Transform { scale, axes: *axes, yaw: *yaw, translation });
            source.from_frame = from.as_deref().map(|frame| frame.trim_start_matches('/').to_owned());
        }
        if let Some(timeout) = spec.timeout {
            source.timeout = Timeout::Always(positive(timeout, format_args!("{key}.timeout"))?);
        }
        if let Some(max_speed) = spec.max_speed {
            ensure(has_topic, key, "`max_speed` is a check on poses, so it needs a `topic`")?;
            source.max_speed = Some(positive(max_speed, format_args!("{key}.max_speed"))?);
        }
        if let Some([from, until]) = spec.present {
            ensure(from < until, format_args!("{key}.present"), "it must appear before it vanishes")?;
            source.present = [from, until];
        }
        Ok(self.add(source))
    }

    fn add(&mut self, mut source: Source) -> SourceId {
        if let Timeout::UnlessLatched(timeout) = &mut source.timeout {
            *timeout = self.input_timeout;
        }
        self.sources.push(source);
        self.sources.len() - 1
    }

    fn motion(&mut self, spec: &Moving, key: &str) -> Checked<Option<Motion>> {
        Ok(Some(match (&spec.at, &spec.circle, &spec.path, &spec.csv) {
            (None, None, None, None) => return Ok(None),
            (Some(at), None, None, None) => Motion::At(self.point(at, &format!("{key}.at"))?),
            (None, Some(circle), None, None) => self.circle(circle, &format!("{key}.circle"))?,
            (None, None, Some(rows), None) => self.path(rows, &format!("{key}.path"))?,
            (None, None, None, Some(csv)) => {
                let key = format!("{key}.csv");
                let track = self.tracks.load(csv, self.folder).map_err(|error| KeyError::new(&key, error))?;
                self.check_dimension(track.dimension, &key)?;
                ensure(
                    track.rows.iter().all(|(_, point)| is_plausible(point)),
                    &key,
                    "a position is beyond 1e9 m",
                )?;
                Motion::Path(track.rows)
            }
            _ => return Err(KeyError::new(key, "give only one of `at`, `circle`, `path` and `csv`")),
        }))
    }

    fn circle(&mut self, circle: &Circle, key: &str) -> Checked<Motion> {
        let centre = self.point(&circle.centre, &format!("{key}.centre"))?;
        let radius = within(circle.radius, 0.0, MAX_COORDINATE, format_args!("{key}.radius"))?;
        positive(circle.period.abs(), format_args!("{key}.period"))?;
        Ok(Motion::Circle { centre, radius, period: circle.period, round: self.dimension() > 1 })
    }

    fn path(&mut self, rows: &[Vec<f64>], key: &str) -> Checked<Motion> {
        ensure(!rows.is_empty(), key, "a path needs at least one row")?;
        let mut path: Vec<(f64, Point)> = Vec::with_capacity(rows.len());
        for (index, row) in rows.iter().enumerate() {
            let key = format!("{key}[{index}]");
            let [time, position @ ..] = row.as_slice() else {
                return Err(KeyError::new(key, "a row is a time and a position"));
            };
            ensure(
                path.last().is_none_or(|(last, _)| last < time),
                &key,
                format_args!("times must rise from row to row{PATH_ROW}"),
            )?;
            path.push((within(*time, -1e12, 1e12, &key)?, self.point(position, &key)?));
        }
        Ok(Motion::Path(path))
    }

    /// `key` locates the list in the file, and `label` names it in status messages.
    pub(super) fn constraints(
        &mut self,
        specs: &[schema::Constraint],
        key: &str,
        label: &str,
        owner: Option<usize>,
    ) -> Checked<Vec<Constraint>> {
        let each = |(index, spec)| {
            self.constraint(spec, &format!("{key}[{index}]"), &format!("{label}[{index}]"), owner)
        };
        specs.iter().enumerate().map(each).collect()
    }

    fn constraint(
        &mut self,
        spec: &schema::Constraint,
        key: &str,
        label: &str,
        owner: Option<usize>,
    ) -> Checked<Constraint> {
        let mut place = |place, part: &str| {
            self.place(
                place,
                &format!("{key}.{part}"),
                Source::new(format!("{label}.{part}"), Role::Landmark, owner),
            )
        };
        let radius = |radius: &f64, part: &str| positive(*radius, format_args!("{key}.{part}.radius"));
        let constraint = match spec {
            schema::Constraint::Box { min, max } => {
                Constraint::Box { min: place(min, "box.min")?, max: place(max, "box.max")? }
            }
            schema::Constraint::Ball { centre, radius: size } => {
                Constraint::Ball { centre: place(centre, "ball.centre")?, radius: radius(size, "ball")? }
            }
            schema::Constraint::KeepOut { centre: Some(centre), radius: Some(size), polygon: None } => {
                Constraint::KeepOut {
                    centre: place(centre, "keep_out.centre")?,
                    radius: radius(size, "keep_out")?,
                }
            }
            schema::Constraint::KeepOut { centre: None, radius: None, polygon: Some(corners) } => {
                let key = format!("{key}.keep_out.polygon");
                ensure(self.dimension() > 1, &key, "a polygon needs two or three dimensions")?;
                Constraint::KeepOutPolygon(super::safety::polygon(corners, &key)?.into())
            }
            schema::Constraint::KeepOut { .. } => {
                let key = format_args!("{key}.keep_out");
                return Err(KeyError::new(key, "give `centre` and `radius`, or else `polygon`"));
            }
            schema::Constraint::HalfSpace { point, normal } => Constraint::HalfSpace {
                point: place(point, "half_space.point")?,
                normal: place(normal, "half_space.normal")?,
            },
        };
        self.check_at_start(&constraint, key).map(|()| constraint)
    }

    /// A constraint that is empty at the start is an error. One that becomes empty later makes the robots hold.
    fn check_at_start(&self, constraint: &Constraint, key: &str) -> Checked<()> {
        let start = |source: SourceId| self.sources[source].scripted(0.0);
        match *constraint {
            Constraint::Box { min, max } => {
                let crossed = start(min)
                    .zip(start(max))
                    .and_then(|(min, max)| (0..3).find(|axis| min[*axis] > max[*axis]));
                let axis = ["x", "y", "z"][crossed.unwrap_or(0)];
                ensure(
                    crossed.is_none(),
                    format_args!("{key}.box"),
                    format_args!("the box is empty: `min` is above `max` in {axis}"),
                )
            }
            Constraint::HalfSpace { normal, .. } => {
                let key = format!("{key}.half_space.normal");
                let shifted =
                    self.sources[normal].transform.is_some_and(|it| it.translation != Point::zeros());
                ensure(!shifted, &key, "a direction can be turned, but not translated")?;
                ensure(start(normal) != Some(Point::zeros()), key, "the normal cannot be zero")
            }
            _ => Ok(()),
        }
    }
}

fn padded(numbers: &[f64], key: &str) -> Checked<Point> {
    let point = Point::from_fn(|axis, _| numbers.get(axis).copied().unwrap_or(0.0));
    ensure(numbers.len() <= 3 && is_plausible(&point), key, "expected up to three coordinates within 1e9 m")?;
    Ok(point)
}
