//! The reader, compared with `serde_yaml`, which read the scenarios of the first release.

use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

/// A value in which 20 and 20.0 are the same, and a block scalar has no final line break.
fn normalized(value: Value) -> Value {
    match value {
        Value::Number(number) => number.as_f64().into(),
        Value::String(text) => text.trim_end_matches('\n').into(),
        Value::Array(items) => items.into_iter().map(normalized).collect(),
        Value::Object(map) => map.into_iter().map(|(key, value)| (key, normalized(value))).collect(),
        other => other,
    }
}

const PIECES: &str =
    r#"(a|b: |c: |- |\n|\n  |, |[\[\]{},'"\\|>#+.-]|0|1|7|0x|0b|e|_|~|true|&x |\*x|hi!| ){1,12}"#;

proptest! {
    #![proptest_config(seeded(20_000))]

    #[test]
    fn any_text_means_what_it_means_to_serde_yaml(text in PIECES) {
        match (parse(&text), serde_yaml::from_str::<Value>(&format!("{text}\n"))) {
            (Ok(ours), Ok(theirs)) => prop_assert_eq!(normalized(ours), normalized(theirs)),
            (Err(error), Ok(_)) => prop_assert!(error.to_string().contains("given twice"), "{error}"),
            (ours, Err(_)) => prop_assert!(ours.is_err()),
        }
    }
}

#[test]
fn standard_tags_are_followed_and_others_refused() {
    let read = parse("[!!str 5, !!float '2.5', !!python/tuple [1], 'a!,b']").unwrap();
    assert_eq!(read, serde_json::json!(["5", 2.5, [1], "a!,b"]));
    for text in
        ["!thing 1", "[!a, b]", "[!!str, b]", "[!<a,b>, c]", "!!int five", "a: 1\n---\nb: 2", "&a [*a]"]
    {
        assert!(parse(text).unwrap_err().to_string().contains("line"), "{text}");
    }
}
