//! An operator's command, as it travels. `docs/wire-format.md` has the layout.

use serde::{Deserialize, Serialize};

use super::orders::Orders;
use crate::journal::checksum;

/// The first byte, and the version.
const HEAD: [u8; 2] = [b'C', 1];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Command {
    pub(crate) fingerprint: u32,
    /// The robots that the operator has heard. No other takes it, so a recording of it is useless after they restart.
    pub(crate) incarnations: Vec<u32>,
    pub(crate) orders: Orders,
}

impl Command {
    pub(crate) fn encode(&self) -> Vec<u8> {
        let mut bytes = postcard::to_extend(self, HEAD.to_vec()).unwrap_or_default();
        bytes.extend(checksum(&bytes));
        bytes
    }

    pub(super) fn decode(bytes: &[u8]) -> Option<Self> {
        let (signed, sum) = bytes.split_last_chunk()?;
        postcard::from_bytes(signed.strip_prefix(&HEAD).filter(|_| *sum == checksum(signed))?).ok()
    }
}
