//! Recorded tracks, read from CSV files as they are found.

mod axes;
mod cell;
mod clock;
mod date;
mod file;
mod index;
mod layout;
mod mocap;
mod number;
mod order;
mod spec;
mod stamps;
mod table;
#[cfg(test)]
mod tests;
mod units;

use std::collections::hash_map::{Entry, HashMap};
use std::path::{Path, PathBuf};

use crate::math::geodesy::TangentPlane;
use crate::scenario::text::{self, TextError};
use file::{Track, TrackFile};
pub(crate) use spec::TrackSpec;

/// The largest file.
pub(crate) const MAX_BYTES: usize = 128 << 20;
/// The most text in all files of a scenario, and the most rows in all its tracks.
const MAX_TOTAL_BYTES: usize = 2 * MAX_BYTES;
const MAX_TOTAL_ROWS: usize = 10_000_000;
/// The most warnings, of which a file with many tracks could give one for each.
const MAX_WARNINGS: usize = 10;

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
    /// For positions in degrees.
    pub(crate) origin: Option<TangentPlane>,
    pub(crate) warnings: Vec<String>,
    /// By path, and by whether the header was found by its names.
    files: HashMap<(PathBuf, bool), TrackFile>,
    bytes: usize,
    rows: usize,
}

impl Tracks {
    /// Reads the track that `spec` describes, for a scenario that lies in `folder`.
    pub(crate) fn load(&mut self, spec: &TrackSpec, folder: &Path) -> Result<Track, TrackError> {
        if spec.each.is_some() {
            return Err(TrackError::Spec("`each` gives many tracks, so it is only for `intruders`"));
        }
        let (origin, in_file) = (self.origin, in_file(spec, folder));
        let file = self.open(spec, folder)?;
        let track = file.track(spec, origin).map_err(&in_file)?;
        for warning in std::mem::take(&mut file.warnings) {
            let warning = format!("{}: {warning}", spec.file.display());
            if self.warnings.len() < MAX_WARNINGS && !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        self.rows += track.rows.len();
        if self.rows > MAX_TOTAL_ROWS {
            return Err(in_file(format!("the tracks together are past the limit of {MAX_TOTAL_ROWS} rows")));
        }
        Ok(track)
    }

    /// The specs of the single tracks that `spec` stands for, which are several if it has `each`.
    pub(crate) fn split(
        &mut self,
        spec: &TrackSpec,
        folder: &Path,
        most: usize,
    ) -> Result<Vec<TrackSpec>, TrackError> {
        let Some(each) = &spec.each else { return Ok(vec![spec.clone()]) };
        let (origin, in_file) = (self.origin, in_file(spec, folder));
        let specs: Vec<_> =
            self.open(spec, folder)?.split(spec, each, origin).map_err(&in_file)?.take(most + 1).collect();
        if specs.len() > most {
            return Err(in_file(format!(
                "`each` finds more than the limit of {most} tracks; narrow it with `where`"
            )));
        }
        Ok(specs)
    }

    /// The files read so far.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        self.files.keys().map(|(path, _)| path.clone()).collect()
    }

    fn open(&mut self, spec: &TrackSpec, folder: &Path) -> Result<&mut TrackFile, TrackError> {
        spec.check().map_err(TrackError::Spec)?;
        let in_file = in_file(spec, folder);
        match self.files.entry((folder.join(&spec.file), !spec.names().is_empty())) {
            Entry::Occupied(known) => Ok(known.into_mut()),
            Entry::Vacant(new) => {
                let text = text::read(&new.key().0, MAX_BYTES)?;
                self.bytes += text.len();
                if self.bytes > MAX_TOTAL_BYTES {
                    let limit = MAX_TOTAL_BYTES >> 20;
                    return Err(in_file(format!(
                        "the tracks' files together are past the limit of {limit} MiB"
                    )));
                }
                Ok(new.insert(TrackFile::parse(&text, spec).map_err(in_file)?))
            }
        }
    }
}

fn in_file(spec: &TrackSpec, folder: &Path) -> impl Fn(String) -> TrackError {
    |cause| TrackError::Content { path: folder.join(&spec.file), cause }
}
