//! Sends a node's log through `rcl`, which applies `--log-level` and the other flags, and on to `/rosout`.

use std::collections::VecDeque;
use std::ffi::CString;
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use log::{Level, LevelFilter, Metadata, Record};
use r2r::rcl_interfaces::msg::Log;
use r2r::{LogSeverity, Node, Publisher, QosProfile};

use super::clock::Now;

/// How many lines are kept for a late subscriber, and for how long.
const DEPTH: usize = 32;
const LIFESPAN: Duration = Duration::from_secs(10);

/// r2r's error for a subscription that woke without a message, as on Cyclone DDS when a publisher leaves.
const NOTHING_TO_TAKE: &str = "failed to take serialized message";

/// The name of the node's logger, once there is a node.
static NAME: OnceLock<String> = OnceLock::new();
/// Lines wait here for `/rosout`, because publishing may itself log.
static UNPUBLISHED: Mutex<VecDeque<Log>> = Mutex::new(VecDeque::new());

/// The process's logger. It is the plain one until a node starts.
pub(crate) struct Logger(pub(crate) env_logger::Logger);

impl log::Log for Logger {
    fn enabled(&self, metadata: &Metadata) -> bool {
        (NAME.get().is_some() && std::env::var_os("RUST_LOG").is_none()) || self.0.enabled(metadata)
    }

    fn log(&self, record: &Record) {
        let Some(name) = NAME.get().filter(|_| self.enabled(record.metadata())) else {
            return self.0.log(record);
        };
        let (severity, level) = severity(record.level());
        // A frame's name comes from outside, and r2r panics on a NUL.
        let msg = record.args().to_string().replace('\0', " ");
        if msg == NOTHING_TO_TAKE {
            return;
        }
        let (file, line) = (record.file().unwrap_or_default(), record.line().unwrap_or_default());
        r2r::log(&msg, name, file, line, severity);
        if let Ok(mut lines) = UNPUBLISHED.lock() {
            if lines.len() == DEPTH {
                lines.pop_front();
            }
            let stamp = Now::system().header("").stamp;
            let (name, file) = (name.clone(), file.into());
            lines.push_back(Log { stamp, level, name, msg, file, function: String::new(), line });
        }
    }

    fn flush(&self) {}
}

fn severity(level: Level) -> (LogSeverity, u8) {
    match level {
        Level::Error => (LogSeverity::Error, Log::ERROR as u8),
        Level::Warn => (LogSeverity::Warn, Log::WARN as u8),
        Level::Info => (LogSeverity::Info, Log::INFO as u8),
        Level::Debug | Level::Trace => (LogSeverity::Debug, Log::DEBUG as u8),
    }
}

/// The publisher of `/rosout`, unless that is turned off or `rcl` has its own.
pub(super) struct Rosout(Option<Publisher<Log>>);

impl Rosout {
    /// Makes the log this node's, at the level that the arguments give its logger.
    pub(super) fn attach(node: &mut Node) -> r2r::Result<Self> {
        let name = CString::new(NAME.get_or_init(|| node.logger().into()).as_str()).unwrap_or_default();
        // SAFETY: both only read what was set when the context was created.
        let (least, enabled) = unsafe {
            (
                r2r_rcl::rcutils_logging_get_logger_effective_level(name.as_ptr()),
                r2r_rcl::rcl_logging_rosout_enabled(),
            )
        };
        let shown = Level::iter().filter(|level| i32::from(severity(*level).1) >= least);
        log::set_max_level(shown.last().map_or(LevelFilter::Off, |level| level.to_level_filter()));

        // After Humble, `rcl` leaves the publisher to the client library.
        let wanted = enabled && r2r::ROS_DISTRO != "humble";
        let qos = QosProfile::default().keep_last(DEPTH).transient_local().lifespan(LIFESPAN);
        wanted.then(|| node.create_publisher("/rosout", qos)).transpose().map(Self)
    }

    pub(super) fn flush(&self) {
        let Some(publisher) = &self.0 else { return };
        let lines = UNPUBLISHED.lock().map(|mut lines| std::mem::take(&mut *lines));
        for line in lines.unwrap_or_default() {
            // r2r logs a failure.
            let _ = publisher.publish(&line);
        }
    }
}
