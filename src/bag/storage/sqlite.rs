//! The SQLite storage, in every schema from Eloquent's on.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fmt::Write as _;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use rusqlite::config::DbConfig;
use rusqlite::limits::Limit;
use rusqlite::{Connection, ErrorCode, OpenFlags};
use tempfile::TempDir;

use super::input::start_of;
use super::salvage::{self, Header};
use crate::bag::error::StorageError;
use crate::bag::limits::{Budget, MAX_MESSAGE};
use crate::bag::scan::{Declaration, Durability, Handle, Scan};

pub(super) const MAGIC: &[u8] = b"SQLite format 3\0";
/// The suffixes of the write-ahead log and the rollback journal, which a crashed recorder leaves.
const LOGS: [&str; 2] = ["-wal", "-journal"];
const COPY_NAME: &str = "copy.db3";

/// The topics by their `id` in the file.
type Topics = HashMap<i64, Handle>;

pub(super) fn read(path: &Path, scan: &mut Scan) -> Result<(), StorageError> {
    let has_log =
        |suffix: &&str| beside(path, suffix).metadata().is_ok_and(|log| log.is_file() && log.len() > 0);
    let logs: Vec<_> = LOGS.into_iter().filter(has_log).collect();
    if logs.is_empty() {
        return Database::open(path)?.read(scan);
    }
    // SQLite cannot take a log into account without writing, so it gets a copy to write to.
    let folder = TempDir::new().map_err(StorageError::no_room)?;
    let copy = folder.path().join(COPY_NAME);
    for suffix in logs.into_iter().chain([""]) {
        let mut original = File::open(beside(path, suffix)).map_err(StorageError::refused)?;
        let copied = File::create(beside(&copy, suffix)).and_then(|mut to| io::copy(&mut original, &mut to));
        copied.map_err(StorageError::no_room)?;
    }
    let settled = Connection::open(&copy).and_then(|connection| {
        connection
            .execute_batch("PRAGMA writable_schema = ON; PRAGMA synchronous = OFF; PRAGMA wal_checkpoint")
    });
    scan.budget = Budget::for_file(copy.metadata()?.len());
    Database::take(folder)?.read(scan)?;
    settled.map_err(StorageError::from)
}

/// Reads a database that was compressed as a whole. SQLite needs it as a file.
pub(super) fn read_inflated(start: &[u8], inflated: impl Read, scan: &mut Scan) -> Result<(), StorageError> {
    let size = Header::parse(start)?.size();
    scan.budget.clone().load(size)?;
    let folder = TempDir::new().map_err(StorageError::no_room)?;
    let mut copy = File::create(folder.path().join(COPY_NAME)).map_err(StorageError::no_room)?;
    let (mut inflated, mut buffer) = (inflated.take(size), vec![0; 1 << 16]);
    // A stream that breaks off leaves a file that is cut short, and is read as one.
    while let Ok(length @ 1..) = inflated.read(&mut buffer) {
        copy.write_all(&buffer[..length]).map_err(StorageError::no_room)?;
    }
    let end = inflated.into_inner().read(&mut buffer);
    if let Ok(1..) = end {
        return Err(StorageError::refused(format_args!(
            "the database inflates past its own limit of {size} bytes"
        )));
    }
    Database::take(folder)?.read(scan)?;
    Ok(end.map(drop)?)
}

struct Database {
    connection: Connection,
    file: File,
}

impl Database {
    /// Opens the copy in a temporary folder and removes that at once, so that a kill leaves nothing behind.
    fn take(folder: TempDir) -> Result<Self, StorageError> {
        Self::open(&folder.path().join(COPY_NAME))
    }

    fn open(path: &Path) -> Result<Self, StorageError> {
        // Only `immutable` keeps SQLite from making files beside a database in WAL mode.
        let mut uri = String::from("file:");
        for byte in fs::canonicalize(path).map_err(StorageError::refused)?.as_os_str().as_encoded_bytes() {
            let _ = write!(uri, "%{byte:02x}");
        }
        let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI;
        let connection = Connection::open_with_flags(uri + "?immutable=1", flags)?;
        connection.set_limit(Limit::SQLITE_LIMIT_LENGTH, MAX_MESSAGE as i32)?;
        // A view in the place of a table could compute rows for ever.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_VIEW, false)?;
        // Without this, SQLite reads nothing from a file that is shorter than its header says.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_WRITABLE_SCHEMA, true)?;
        Ok(Self { connection, file: File::open(path).map_err(StorageError::refused)? })
    }

    fn read(self, scan: &mut Scan) -> Result<(), StorageError> {
        let header = Header::parse(&start_of(&self.file)?)?;
        let whole = self.file.metadata()?.len() >= header.size();
        let (mut topics, mut last_row) = (Topics::new(), i64::MIN);
        let outcome = match self.topics(scan, &mut topics) {
            Ok(()) if whole => self.messages(scan, &topics, &mut last_row),
            Ok(()) | Err(StorageError::Damaged(_)) if !whole => Err(StorageError::truncated()),
            other => other,
        };
        if let Err(StorageError::Damaged(_)) = outcome {
            salvage::messages(&self.file, &header, &topics, last_row, scan)?;
        }
        outcome
    }

    fn topics(&self, scan: &mut Scan, topics: &mut Topics) -> Result<(), StorageError> {
        let mut statement = self.connection.prepare("SELECT * FROM topics")?;
        let mut rows = statement.query([])?;
        while let Some(row) = rows.next()? {
            scan.budget.load(salvage::ROW_COST)?;
            let text = |column| row.get_ref(column).ok().and_then(|value| value.as_str().ok()).unwrap_or("");
            let handle = scan.declare(&Declaration {
                name: text("name"),
                type_name: text("type"),
                encoding: text("serialization_format"),
                durability: Durability::Profiles(text("offered_qos_profiles")),
            })?;
            topics.insert(row.get("id")?, handle);
        }
        Ok(())
    }

    fn messages(&self, scan: &mut Scan, topics: &Topics, last_row: &mut i64) -> Result<(), StorageError> {
        let wanted: Vec<_> =
            topics.iter().filter(|(_, topic)| topic.wanted).map(|(id, _)| id.to_string()).collect();
        // SQLite leaves the pages of a column that is not selected on the disk.
        let mut statement = self.connection.prepare(&format!(
            "SELECT rowid, topic_id, timestamp, CASE WHEN topic_id IN ({}) THEN data ELSE x'' END
             FROM messages ORDER BY rowid",
            wanted.join(",")
        ))?;
        let mut rows = statement.query([])?;
        while let Some(row) = rows.next()? {
            // A cycle of pages would give the same rows without end.
            scan.budget.load(salvage::ROW_COST)?;
            if let Some(handle) = topics.get(&row.get(1)?) {
                scan.message(*handle, row.get(2)?, row.get_ref(3)?.as_bytes().unwrap_or_default())?;
            }
            *last_row = row.get(0)?;
        }
        Ok(())
    }
}

fn beside(path: &Path, suffix: &str) -> PathBuf {
    let mut name = OsString::from(path);
    name.push(suffix);
    name.into()
}

impl From<rusqlite::Error> for StorageError {
    fn from(error: rusqlite::Error) -> Self {
        match error.sqlite_error_code() {
            Some(ErrorCode::TooBig) => {
                Self::refused(format_args!("a message is past the limit of {} MiB", MAX_MESSAGE >> 20))
            }
            Some(ErrorCode::DiskFull) => Self::no_room(error),
            _ => Self::damaged(error),
        }
    }
}
