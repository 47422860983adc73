//! The headers of a ROS 1 bag's records and connections.

use super::input::prefixed;
use crate::bag::error::StorageError;

/// A series of `name=value`, each after its length.
pub(super) struct Fields(pub(super) Vec<u8>);

impl Fields {
    fn get(&self, name: &str) -> Option<&[u8]> {
        let mut rest = self.0.as_slice();
        let mut fields = std::iter::from_fn(|| prefixed(&mut rest).ok());
        fields.find_map(|field| field.strip_prefix(name.as_bytes())?.strip_prefix(b"="))
    }

    pub(super) fn fixed<const N: usize>(&self, name: &str) -> Result<[u8; N], StorageError> {
        let value = self.get(name).and_then(|value| value.try_into().ok());
        value.ok_or_else(|| StorageError::damaged(format_args!("a record has no `{name}`")))
    }

    pub(super) fn number(&self, name: &str) -> Result<u32, StorageError> {
        self.fixed(name).map(u32::from_le_bytes)
    }

    /// It is empty if the field is missing.
    pub(super) fn text(&self, name: &str) -> &str {
        self.get(name).and_then(|value| str::from_utf8(value).ok()).unwrap_or_default()
    }
}
