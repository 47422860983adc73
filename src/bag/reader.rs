//! Opens a bag, and scans its storage files.

use std::path::{Path, PathBuf};
use std::sync::Once;

use super::error::{BagError, StorageError};
use super::scan::{Scan, Sink};
use super::topic::{Contents, Topic};
use super::{files, metadata, storage};

/// A recording on disk. Nothing here creates or changes a file beside it.
#[derive(Debug)]
pub(crate) struct Bag {
    path: PathBuf,
    files: Vec<PathBuf>,
    /// How many messages the metadata says there are. It is only used for a warning.
    listed_count: Option<u64>,
    /// Damage is reported once, however often the bag is read.
    warned: Once,
}

impl Bag {
    /// Finds the files of a bag, given its folder, its `metadata.yaml` or one storage file.
    pub(crate) fn open(path: &Path) -> Result<Self, BagError> {
        let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let path = if path.ends_with(metadata::FILE_NAME) { folder } else { path };
        let (files, listed_count) = files::find(path)?;
        Ok(Self { path: path.to_owned(), files, listed_count, warned: Once::new() })
    }

    /// Its folder, or its one file.
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Counts every message, and passes those of the wanted topics on in the order in which they are stored.
    pub(super) fn scan(
        &self,
        wanted: &dyn Fn(&Topic) -> bool,
        sink: &mut Sink,
    ) -> Result<Contents, BagError> {
        let mut scan = Scan::new(wanted, sink);
        let mut damage = Vec::new();
        for file in &self.files {
            match storage::read(file, &mut scan) {
                Ok(()) => {}
                Err(StorageError::Damaged(cause)) => damage.push(BagError::at(file, cause)),
                Err(StorageError::Refused(cause)) => return Err(BagError::at(file, cause)),
            }
        }
        let contents = scan.finish();
        if contents.topics.is_empty() && !damage.is_empty() {
            return Err(BagError::new(format_args!("{}, and holds no whole message", damage[0])));
        }
        self.warned.call_once(|| self.warn(&damage, contents.messages()));
        Ok(contents)
    }

    fn warn(&self, damage: &[BagError], found: u64) {
        for damage in damage {
            log::warn!("{damage}; using the messages that are whole");
        }
        if let Some(listed_count) = self.listed_count.filter(|&listed_count| listed_count != found) {
            let path = self.path.display();
            log::warn!("{path}: the metadata counts {listed_count} messages, but the storage holds {found}");
        }
    }
}
