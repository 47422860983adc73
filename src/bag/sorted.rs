//! The wanted messages of a bag, in order of receive time.
//!
//! Split files overlap, recorders compress on several threads, and converters write one topic after another.
//! So the messages are sorted, in a temporary database that keeps only a few megabytes in memory.

use std::collections::VecDeque;

use rusqlite::Connection;

use super::error::{BagError, StorageError};
use super::reader::Bag;
use super::topic::{Contents, Topic};

/// About how many bytes are fetched from the database at a time.
const BATCH: usize = 256 << 10;

/// One message as it was received.
#[derive(Debug)]
pub(crate) struct Message {
    /// An index into [`Contents::topics`].
    pub(crate) topic: usize,
    /// In nanoseconds.
    pub(crate) time: i64,
    pub(crate) data: Vec<u8>,
}

pub(crate) struct SortedMessages {
    database: Connection,
    batch: VecDeque<Message>,
    /// The time and the sequence number of the last message fetched.
    cursor: (i64, i64),
}

impl SortedMessages {
    /// Reads through a bag. Messages with the same receive time stay in the order in which they are stored.
    pub(crate) fn fill(bag: &Bag, wanted: &dyn Fn(&Topic) -> bool) -> Result<(Self, Contents), BagError> {
        // SQLite keeps a database without a name in a file that it has already unlinked.
        let database = Connection::open("")?;
        database.execute_batch(
            "PRAGMA page_size = 16384;
             PRAGMA journal_mode = OFF;
             CREATE TABLE sorted (time, sequence, topic, data, PRIMARY KEY (time, sequence)) WITHOUT ROWID;
             BEGIN",
        )?;
        let mut insert = database.prepare("INSERT INTO sorted VALUES (?, ?, ?, ?)")?;
        let mut sequence = 0_i64;
        let contents = bag.scan(wanted, &mut |topic, _, time, data| {
            sequence += 1;
            insert.execute((time, sequence, topic as i64, data)).map(drop).map_err(StorageError::no_room)
        })?;
        drop(insert);
        let mut sorted = Self { database, batch: VecDeque::new(), cursor: (0, 0) };
        sorted.rewind();
        Ok((sorted, contents))
    }

    /// Starts again from the earliest message.
    pub(crate) fn rewind(&mut self) {
        self.batch.clear();
        self.cursor = (i64::MIN, 0);
    }

    /// The next message, if its receive time is `due`.
    pub(crate) fn next_if(&mut self, due: impl FnOnce(i64) -> bool) -> Result<Option<Message>, BagError> {
        if self.batch.is_empty() {
            self.fetch()?;
        }
        Ok(if self.batch.front().is_some_and(|next| due(next.time)) { self.batch.pop_front() } else { None })
    }

    fn fetch(&mut self) -> rusqlite::Result<()> {
        let query = "SELECT time, sequence, topic, data FROM sorted WHERE (time, sequence) > (?, ?) ORDER BY time, sequence";
        let mut statement = self.database.prepare_cached(query)?;
        let mut rows = statement.query(self.cursor)?;
        let mut bytes = 0;
        while bytes < BATCH
            && let Some(row) = rows.next()?
        {
            self.cursor = (row.get(0)?, row.get(1)?);
            let message =
                Message { topic: row.get::<_, u32>(2)? as usize, time: self.cursor.0, data: row.get(3)? };
            bytes += size_of::<Message>() + message.data.len();
            self.batch.push_back(message);
        }
        Ok(())
    }
}

impl From<rusqlite::Error> for BagError {
    fn from(error: rusqlite::Error) -> Self {
        Self::new(format_args!("cannot sort the messages in a temporary file: {error}"))
    }
}
