//! The simulated operator, who reaches every running robot at once.

use super::Member;
use crate::agent::{Command, Order, Orders, Stamp};

/// Gives one order, as `cordon hold` and the others do.
pub(super) fn give(order: Order, members: &mut [Member], date: u64) {
    let mut agents: Vec<_> = members.iter_mut().filter(|it| it.running).map(|it| &mut it.agent).collect();
    let Some(fingerprint) = agents.first().map(|agent| agent.team().protocol.fingerprint) else { return };
    let latest = agents.iter().map(|agent| agent.orders().latest()).max().unwrap_or_default();
    let mut orders = Orders::default();
    orders.write(order, Stamp::after(latest, date, 0));
    let incarnations = agents.iter().map(|agent| agent.incarnation()).collect();
    let command = Command { fingerprint, incarnations, orders }.encode();
    if let Err(cause) = agents.iter_mut().try_for_each(|agent| agent.handle_command(&command)) {
        log::warn!("a command was refused: {cause}");
    }
}
