//! Child processes that cannot outlive their parent.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use nix::sys::prctl;
use nix::sys::signal::{Signal, kill};
use nix::unistd::{Pid, getppid};

/// How long a child has to finish, once asked, before it is killed.
const GRACE: Duration = Duration::from_secs(3);

/// Whether this signal means that someone stopped the process, and not that it crashed.
pub(super) fn is_from_outside(signal: i32) -> bool {
    matches!(Signal::try_from(signal), Ok(Signal::SIGKILL | Signal::SIGTERM | Signal::SIGINT))
}

/// Copies of this program, each known by a label. Dropping this ends them all.
pub(super) struct Processes<Label> {
    running: Vec<(Label, Child)>,
}

impl<Label> Processes<Label> {
    pub(super) fn new() -> Self {
        Self { running: Vec::new() }
    }

    /// Starts a child and returns its process id. Call it on the main thread: the child ends when the caller does.
    pub(super) fn start(&mut self, label: Label, arguments: &[&str]) -> io::Result<u32> {
        let mut command = Command::new(std::env::current_exe()?);
        // A separate process group keeps the terminal's Ctrl-C from the child, so that the parent stops it.
        command.args(arguments).stdin(Stdio::null()).process_group(0);
        let parent = Pid::this();
        let follow_parent = move || {
            prctl::set_pdeathsig(Signal::SIGTERM)?;
            if getppid() == parent { Ok(()) } else { Err(io::ErrorKind::Interrupted.into()) }
        };
        // SAFETY: between fork and exec the closure makes two system calls, and neither allocates nor locks.
        let child = unsafe { command.pre_exec(follow_parent) }.spawn()?;
        let id = child.id();
        self.running.push((label, child));
        Ok(id)
    }

    /// A child that has ended, if any has.
    pub(super) fn reap(&mut self) -> Option<(Label, ExitStatus)> {
        let mut children = self.running.iter_mut().enumerate();
        let (index, status) =
            children.find_map(|(index, (_, child))| Some((index, child.try_wait().ok()??)))?;
        Some((self.running.remove(index).0, status))
    }
}

impl<Label> Drop for Processes<Label> {
    fn drop(&mut self) {
        // These fail only for a child that is gone already.
        for (_, child) in &self.running {
            let _ = kill(Pid::from_raw(child.id().cast_signed()), Signal::SIGTERM);
        }
        let deadline = Instant::now() + GRACE;
        while !self.running.is_empty() && Instant::now() < deadline {
            if self.reap().is_none() {
                std::thread::sleep(Duration::from_millis(10));
            }
        }
        for (_, child) in &mut self.running {
            let _ = child.kill();
            let _ = child.wait();
        }
    }
}
