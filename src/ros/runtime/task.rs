//! The callbacks of a node.

use r2r::Node;

use super::clock::Now;
use super::parameters::Changes;

/// A node's own work. All methods run on one thread, and must not block.
pub(in crate::ros) trait Task {
    /// Empties its queues after a spin. Returns whether another spin may bring more messages.
    fn receive(&mut self, now: Now) -> bool;

    /// Runs once per period.
    fn tick(&mut self, now: Now);

    /// Checks the graph and reports status. Runs at about 10 Hz of wall time, even while `/clock` is paused.
    fn poll(&mut self, _node: &mut Node, _now: Now) {}

    /// Clears its state, because the clock jumped back.
    fn reset(&mut self, _now: Now) {}

    /// Applies new values of dynamic parameters: all of them, or none.
    fn set(&mut self, _changes: &Changes) -> Result<(), String> {
        Ok(())
    }

    fn is_done(&self) -> bool {
        false
    }
}
