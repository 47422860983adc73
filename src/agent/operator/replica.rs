//! One robot's copy of the orders, which it keeps the same as its neighbours'.
//!
//! While any order is in force, each tracker message carries a hash of them. The orders themselves follow when a
//! neighbour's hash differs, and now and then for neighbours that cannot answer.

use super::orders::Orders;
use crate::agent::config::Team;
use crate::journal::checksum;

/// Ticks for which a change is repeated, and ticks between reminders.
const REPEATS: u32 = 20;
const REMINDER_INTERVAL: u64 = 20;

#[derive(Clone, Debug, Default)]
pub(super) struct Replica {
    orders: Orders,
    /// Their hash, and then their encoding. Empty while there have been none.
    field: Vec<u8>,
    in_force: bool,
    repeats: u32,
}

impl Replica {
    pub(super) fn orders(&self) -> &Orders {
        &self.orders
    }

    /// Changes nothing unless the result is valid.
    pub(super) fn merge(&mut self, other: &Orders, team: &Team) -> Result<(), String> {
        let mut merged = self.orders.clone();
        merged.merge(other);
        if merged != self.orders {
            merged.check(team)?;
            let bytes = merged.encode();
            self.field = [&checksum(&bytes), &bytes[..]].concat();
            (self.in_force, self.repeats, self.orders) = (merged.are_in_force(), REPEATS, merged);
        }
        Ok(())
    }

    /// Takes the field of a neighbour's message, which may be empty. Says whether the robot now has all of its orders.
    pub(super) fn hear(&mut self, field: &[u8], team: &Team) -> bool {
        let Some((hash, bytes)) = field.split_first_chunk::<4>() else {
            self.repeats = self.repeats.max(self.in_force.into());
            return true;
        };
        if !self.field.starts_with(hash) && *hash == checksum(bytes) {
            // Orders that are not valid stay out, and the hashes go on differing.
            let _ = Orders::decode(bytes).map(|theirs| self.merge(&theirs, team));
        }
        let same = self.field.starts_with(hash);
        self.repeats = self.repeats.max((!same).into());
        same || *hash == checksum(bytes)
    }

    /// The field for this tick's message; empty for none.
    pub(super) fn poll(&mut self, tick: u64) -> &[u8] {
        let whole = self.repeats > 0 || (self.in_force && tick.is_multiple_of(REMINDER_INTERVAL));
        self.repeats = self.repeats.saturating_sub(1);
        &self.field[..if whole { self.field.len() } else { 4 * usize::from(self.in_force) }]
    }
}
