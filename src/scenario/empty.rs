//! Keys without a value, which would otherwise count as left out without anyone noticing.

use serde_json::Value;

use super::error::{Checked, KeyError};

/// The keys that are off unless they are given.
const SAFETY_LIMITS: [&str; 4] = ["safety.max_speed", "safety.separation", "safety.leash", "operator"];
const MAX_WARNINGS: usize = 10;

/// Refuses a safety limit without a value, and warns of other keys without one.
pub(super) fn check(tree: &Value) -> Checked<Vec<KeyError>> {
    let is_empty = |key: &&str| tree.pointer(&format!("/{}", key.replace('.', "/"))) == Some(&Value::Null);
    if let Some(limit) = SAFETY_LIMITS.into_iter().find(is_empty) {
        return Err(KeyError::new(
            limit,
            "this limit has no value; give one, or remove the key to turn it off",
        ));
    }
    let mut warnings = Vec::new();
    visit(tree, &mut String::new(), &mut warnings);
    Ok(warnings)
}

fn visit(value: &Value, key: &mut String, warnings: &mut Vec<KeyError>) {
    if value.is_null() && warnings.len() < MAX_WARNINGS {
        warnings.push(KeyError::new(key.trim_start_matches('.'), "this has no value, so it is ignored"));
    }
    let entries = value.as_object().into_iter().flatten().map(|(name, it)| (format!(".{name}"), it));
    let items = value.as_array().into_iter().flatten().enumerate().filter(|(_, it)| it.is_object());
    for (step, inner) in entries.chain(items.map(|(index, it)| (format!("[{index}]"), it))) {
        key.push_str(&step);
        visit(inner, key, warnings);
        key.truncate(key.len() - step.len());
    }
}
