//! Which storage files make up a bag.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use super::error::BagError;
use super::metadata::{self, Metadata};

/// The storage files in the order in which they were recorded, and the metadata's count of messages.
pub(super) fn find(path: &Path) -> Result<(Vec<PathBuf>, Option<u64>), BagError> {
    if path.metadata().map_err(|error| BagError::at(path, error))?.is_dir() {
        in_folder(path)
    } else {
        Ok((vec![path.to_owned()], None))
    }
}

fn in_folder(folder: &Path) -> Result<(Vec<PathBuf>, Option<u64>), BagError> {
    let entries = fs::read_dir(folder).map_err(|error| BagError::at(folder, error))?;
    let names: HashSet<_> = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).collect();
    let present = storage_among(&names, &[".db3", ".mcap"]);
    let listing = metadata::read(folder)?;
    let listed = listing.as_ref().map(|listing| as_listed(folder, listing, &names)).unwrap_or_default();
    let place = folder.display();

    let chosen = if !listed.is_empty() {
        let stems: HashSet<_> = listed.iter().map(|name| without_zstd(name)).collect();
        for name in present.iter().filter(|name| !stems.contains(without_zstd(name))) {
            log::warn!("{place}: {name} is left out, because the metadata does not list it");
        }
        listed
    } else if !present.is_empty() {
        log::warn!("{place}: no metadata names the storage files, so all that are there are read");
        present
    } else if let ros1 @ [_, ..] = &storage_among(&names, &[".bag", ".bag.active"])[..] {
        if ros1.len() > 1 {
            log::warn!("{place}: its {} ROS 1 bags are read as one recording", ros1.len());
        }
        ros1.to_vec()
    } else {
        return Err(BagError::at(
            folder,
            "this is not a bag: the folder holds no .db3 or .mcap file, and no .bag",
        ));
    };
    Ok((chosen.iter().map(|name| folder.join(name)).collect(), listing.and_then(|listing| listing.messages)))
}

/// Only the last part of a listed path counts. Old metadata puts the folder's original name before it, and
/// this also keeps a path from leading out of the folder.
fn as_listed<'a>(folder: &Path, listing: &Metadata, names: &'a HashSet<String>) -> Vec<&'a str> {
    let (mut found, mut missing, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    for name in listing.paths.iter().filter_map(|path| path.rsplit(['/', '\\']).next()) {
        if seen.insert(without_zstd(name)) {
            let spellings = [name, without_zstd(name), &format!("{name}.zstd")];
            match spellings.iter().find_map(|spelling| names.get(*spelling)) {
                Some(name) => found.push(name.as_str()),
                None => missing.push(name),
            }
        }
    }
    if let Some(first) = missing.first() {
        let (place, count) = (folder.display(), missing.len());
        log::warn!("{place}: {count} of the files that the metadata lists are missing, {first} the first");
    }
    found
}

/// Sorted so that `bag_9` comes before `bag_10`. A recorder that was stopped while it compressed a file
/// leaves both forms, of which the plain one is whole.
fn storage_among<'a>(names: &'a HashSet<String>, endings: &[&str]) -> Vec<&'a str> {
    let mut found = BTreeMap::new();
    for name in names.iter().filter(|name| !name.starts_with('.')) {
        let stem = without_zstd(name);
        if endings.iter().any(|ending| stem.ends_with(ending)) {
            found.insert((stem.len(), stem), names.get(stem).unwrap_or(name).as_str());
        }
    }
    found.into_values().collect()
}

fn without_zstd(name: &str) -> &str {
    name.strip_suffix(".zstd").unwrap_or(name)
}
