//! rosbag2 storage and CDR.
//!
//! A [`Bag`] is read in one pass through its files. A [`Summary`] needs no more than that. A [`SortedMessages`] keeps
//! the wanted messages of that pass, to hand them out in order of receive time. A [`Writer`] makes a bag.

mod error;
mod files;
mod limits;
mod metadata;
mod scan;
mod schema;
mod sorted;
mod storage;
mod summary;
mod times;
mod topic;
mod writer;

use std::path::{Path, PathBuf};
use std::sync::Once;

pub(crate) use error::{BagError, DecodeErrors};
pub(crate) use sorted::SortedMessages;
pub(crate) use summary::Summary;
pub(crate) use times::Timeline;
pub(crate) use topic::{Contents, Topic};
pub(crate) use writer::{Channel, Writer};

use error::Stop;
use scan::{Scan, Sink};

/// A recording on disk. Nothing here creates or changes a file beside it.
#[derive(Debug)]
pub(crate) struct Bag {
    path: PathBuf,
    files: Vec<PathBuf>,
    /// How many messages the metadata says there are. The storage has the last word.
    promised: Option<u64>,
    /// Damage is told of once, however often the bag is read.
    warned: Once,
}

impl Bag {
    /// Finds the files of a bag, given its folder, its `metadata.yaml` or one storage file.
    pub(crate) fn open(path: &Path) -> Result<Self, BagError> {
        let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let path = if path.ends_with(metadata::FILE_NAME) { folder } else { path };
        let (files, promised) = files::find(path)?;
        Ok(Self { path: path.to_owned(), files, promised, warned: Once::new() })
    }

    /// Its folder, or its one file.
    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// Counts every message, and passes those of the wanted topics on in the order in which they are stored.
    fn scan(&self, wanted: &dyn Fn(&Topic) -> bool, sink: &mut Sink) -> Result<Contents, BagError> {
        let mut scan = Scan::new(wanted, sink);
        let mut damage = Vec::new();
        for file in &self.files {
            match storage::read(file, &mut scan) {
                Ok(()) => {}
                Err(Stop::Damaged(cause)) => damage.push(BagError::at(file, cause)),
                Err(Stop::Refused(cause)) => return Err(BagError::at(file, cause)),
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
        if let Some(promised) = self.promised.filter(|&promised| promised != found) {
            let path = self.path.display();
            log::warn!("{path}: the metadata counts {promised} messages, but the storage holds {found}");
        }
    }
}
