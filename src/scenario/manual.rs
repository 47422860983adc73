//! Checks docs/scenario.md against the schema, so that it cannot drift.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::Value;

use super::Scenario;
use crate::scenario::yaml;

const PAGE: &str = include_str!("../../docs/scenario.md");

/// The page's tables by the name in the comment above each, as the cells of each key's row.
fn tables() -> BTreeMap<&'static str, BTreeMap<&'static str, Vec<&'static str>>> {
    let table = |text: &'static str| {
        let rows = text.lines().skip(3).take_while(|line| line.starts_with('|'));
        let rows = rows.map(|row| row.split('|').skip(1).map(str::trim).collect::<Vec<_>>());
        (text.split(' ').next().unwrap(), rows.map(|cells| (cells[0].trim_matches('`'), cells)).collect())
    };
    PAGE.split("<!-- schema: ").skip(1).map(table).collect()
}

/// Every map that a scenario can hold, by the name of its type or of its variant.
fn maps(schema: &Value) -> BTreeMap<&str, &Value> {
    let types = || schema["$defs"].as_object().unwrap().iter();
    let variants = types().filter_map(|(_, it)| it["oneOf"].as_array()).flatten();
    let variants = variants.filter_map(|variant| variant["properties"].as_object()).flatten();
    let named = types().chain(variants).map(|(name, it)| (name.as_str(), it)).chain([("File", schema)]);
    named.filter(|(_, it)| it["properties"].is_object()).collect()
}

/// The words that a key can be set to.
fn words<'a>(key: &'a Value, schema: &'a Value) -> Vec<&'a str> {
    if let Some(reference) = key["$ref"].as_str() {
        return words(schema.pointer(&reference[1..]).unwrap(), schema);
    }
    let list = |name| key[name].as_array().into_iter().flatten();
    let nested = list("oneOf").chain(list("anyOf")).flat_map(|choice| words(choice, schema));
    list("enum").chain([&key["const"]]).filter_map(Value::as_str).chain(nested).collect()
}

/// A value in which 20 and 20.0 are the same.
fn plain(value: &Value) -> Value {
    match value {
        Value::Number(number) => number.as_f64().into(),
        Value::Array(items) => items.iter().map(plain).collect(),
        other => other.clone(),
    }
}

#[test]
fn the_tables_have_the_keys_defaults_and_words_of_the_schema() {
    let schema: Value = serde_json::from_str(&Scenario::json_schema()).unwrap();
    let (tables, maps) = (tables(), maps(&schema));
    assert_eq!(tables.keys().collect::<Vec<_>>(), maps.keys().collect::<Vec<_>>());
    for (name, map) in maps {
        let keys = map["properties"].as_object().unwrap();
        let listed: BTreeSet<_> = tables[name].keys().copied().collect();
        assert_eq!(listed, keys.keys().map(String::as_str).collect(), "the keys of {name}");
        for (key, about) in keys {
            let cell = tables[name][key.as_str()][2];
            let required = map["required"].as_array().is_some_and(|keys| keys.contains(&key.as_str().into()));
            assert_eq!(cell == "required", required, "whether {name}.{key} is required");

            let written = cell.strip_prefix('`').map(|code| yaml::parse(code.trim_end_matches('`')).unwrap());
            let is_nothing =
                |it: &Value| it.is_null() || it.is_object() || it.as_array().is_some_and(Vec::is_empty);
            let default = about.get("default").filter(|default| !is_nothing(default));
            assert_eq!(written.as_ref().map(plain), default.map(plain), "the default of {name}.{key}");

            for word in words(about, &schema) {
                assert!(PAGE.contains(&format!("`{word}`")), "{name}.{key} can be `{word}`");
            }
        }
    }
}

#[test]
fn the_examples_load_without_a_warning() {
    let blocks = |language| PAGE.split("```").filter_map(move |block| block.strip_prefix(language));
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("example.yaml");
    std::fs::write(folder.path().join("match.csv"), blocks("csv\n").next().unwrap()).unwrap();
    assert!(blocks("yaml\n").count() >= 4);
    for example in blocks("yaml\n") {
        std::fs::write(&file, example).unwrap();
        let scenario = Scenario::load(&file).unwrap_or_else(|error| panic!("{error}\n{example}"));
        assert!(scenario.warnings().is_empty(), "{:?}\n{example}", scenario.warnings());
    }
}
