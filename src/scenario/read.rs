//! Deserializes a YAML tree into the schema's types, and rewords serde's errors.

use serde_json::Value;

use super::error::{Checked, KeyError, ensure};
use super::schema::{File, VERSION};
use super::strict::Strict;
use crate::math::spelling::hint;

/// The keys whose value is a keyword, in which case and hyphens do not matter.
const WORDS: [&str; 8] = [
    "/problem/kind",
    "/problem/weighting",
    "/algorithm/kind",
    "/algorithm/step",
    "/algorithm/scale",
    "/graph",
    "/graph/shape",
    "/bodies/drive",
];
/// The keys whose value is true or false, for which YAML 1.1's `yes` and `no` also serve.
const SWITCHES: [&str; 4] =
    ["/algorithm/lookahead", "/algorithm/keep_feasible", "/graph/directed", "/graph/mend"];

pub(super) fn read(tree: &mut Value) -> Checked<File> {
    ensure(!tree.is_null(), "", "the file is empty; `cordon init` writes one to start from")?;
    ensure(tree.is_object(), "", "this is not a scenario, which is a map with keys such as `robots`")?;
    // Check the version first, as a later format may have keys that are unknown here.
    if let Some(version) = tree.get("version") {
        ensure(
            version.is_number(),
            "version",
            format_args!("expected a number such as {VERSION}, without quotes, not {version}"),
        )?;
        let message = format!("this build reads scenarios of version {VERSION}, not {version}");
        ensure(version.as_u64().is_some_and(|version| (1..=VERSION).contains(&version)), "version", message)?;
    }
    normalize(tree);
    serde_path_to_error::deserialize(Strict(tree))
        .map_err(|error| KeyError::new(error.path(), explain(&error.inner().to_string())))
}

fn normalize(tree: &mut Value) {
    // A section whose lines are all commented out.
    if let Some(sections) = tree.as_object_mut() {
        sections.retain(|_, section| !section.is_null());
    }
    for pointer in WORDS {
        if let Some(Value::String(word)) = tree.pointer_mut(pointer) {
            *word = word.trim().to_lowercase().replace(['-', ' '], "_");
        }
    }
    for pointer in SWITCHES {
        if let Some(switch) = tree.pointer_mut(pointer) {
            match switch.as_str().map(str::to_lowercase).as_deref() {
                Some("yes" | "on") => *switch = true.into(),
                Some("no" | "off") => *switch = false.into(),
                _ => {}
            }
        }
    }
}

/// Rewords one of serde's messages for someone who has never seen the types.
fn explain(message: &str) -> String {
    if message.starts_with("unknown ") {
        let mut quoted = message.split('`').skip(1).step_by(2);
        let (word, known): (_, Vec<_>) = (quoted.next().unwrap_or_default(), quoted.collect());
        let what = if message.starts_with("unknown field") { "key" } else { "word" };
        let help = hint(word, known.iter().copied())
            .unwrap_or_else(|| format!("; expected one of {}", known.join(", ")));
        return format!("unknown {what} `{word}`{help}");
    }
    if message.contains("unit variant") {
        return "this needs a colon, and its keys indented under it".into();
    }
    [
        ("invalid type: ", "found "),
        ("missing field", "missing key"),
        ("expected f64", "expected a number"),
        ("expected usize", "expected a whole number"),
        ("expected u32", "expected a whole number"),
        ("expected u64", "expected a whole number"),
        ("sequence", "list"),
    ]
    .into_iter()
    .fold(message.to_owned(), |message, (theirs, ours)| message.replace(theirs, ours))
}
