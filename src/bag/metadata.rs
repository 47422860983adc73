//! `metadata.yaml`, and the QoS profiles that the storage holds too.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use serde_json::{Value, json};

use super::error::BagError;
use super::topic::Contents;
use crate::scenario::yaml::{self, YamlError};

pub(super) const FILE_NAME: &str = "metadata.yaml";
const ROOT: &str = "rosbag2_bagfile_information";
/// Humble's, which later releases read too.
const VERSION: u32 = 5;

/// What is taken from the metadata. The rest is read from the storage, which it may disagree with.
#[derive(Debug, PartialEq)]
pub(super) struct Metadata {
    pub(super) paths: Vec<String>,
    pub(super) messages: Option<u64>,
}

/// Reads a folder's metadata. A power loss leaves none or half of it, so only a breach of a limit is an error.
pub(super) fn read(folder: &Path) -> Result<Option<Metadata>, BagError> {
    let path = folder.join(FILE_NAME);
    if !path.is_file() {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    File::open(&path)
        .and_then(|file| file.take(yaml::MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| BagError::at(&path, error))?;
    match parse(&String::from_utf8_lossy(&bytes)) {
        Ok(metadata) => Ok(Some(metadata)),
        Err(error) if error.past_limit => Err(BagError::at(&path, error)),
        Err(error) => {
            log::warn!("{}: {error}", path.display());
            Ok(None)
        }
    }
}

fn parse(text: &str) -> Result<Metadata, YamlError> {
    let information = &yaml::parse(text)?[ROOT];
    let paths = information["relative_file_paths"].as_array().into_iter().flatten();
    Ok(Metadata {
        paths: paths.filter_map(Value::as_str).map(str::to_owned).collect(),
        messages: information["message_count"].as_u64(),
    })
}

/// Whether a topic had publishers, all of them latched. The policy is a number up to version 8, then a word.
///
/// The profiles are searched and not parsed, as each of a bag's topics could hold an alias bomb of its own.
pub(super) fn is_latched(qos_profiles: &str) -> bool {
    let mut words = qos_profiles
        .split(|letter: char| !letter.is_alphanumeric() && letter != '_')
        .filter(|it| !it.is_empty());
    let policies = std::iter::from_fn(|| words.find(|word| *word == "durability").and_then(|_| words.next()));
    policies.map(|policy| matches!(policy, "1" | "transient_local")).reduce(|all, next| all && next)
        == Some(true)
}

/// The metadata of a bag with one MCAP file.
pub(super) fn describe(file_name: &str, contents: &Contents) -> String {
    let (first, last) = contents.times.span();
    let (start, duration) = (json!({"nanoseconds_since_epoch": first}), json!({"nanoseconds": last - first}));
    let topics = contents.topics.iter().map(|topic| {
        let topic_metadata = json!({
            "name": topic.name,
            "type": topic.type_name,
            "serialization_format": "cdr",
            // A player then offers its default: reliable and volatile.
            "offered_qos_profiles": "",
        });
        json!({"topic_metadata": topic_metadata, "message_count": topic.count})
    });
    let count = contents.messages();
    let tree = json!({ROOT: {
        "version": VERSION,
        "storage_identifier": "mcap",
        "duration": duration,
        "starting_time": start,
        "message_count": count,
        "topics_with_message_count": topics.collect::<Value>(),
        "compression_format": "",
        "compression_mode": "",
        "relative_file_paths": [file_name],
        "files": [{"path": file_name, "starting_time": start, "duration": duration, "message_count": count}],
    }});
    yaml::to_string(&tree).expect("every JSON value has a YAML form")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::messages::mutation::mutants;

    fn qos_profiles(latched: bool) -> String {
        format!(
            "- history: 3\n  durability: {}\n  deadline:\n    sec: 2147483647\n",
            if latched { 1 } else { 2 }
        )
    }

    #[test]
    fn a_topic_is_latched_only_if_every_publisher_is() {
        assert!(is_latched(&qos_profiles(true)));
        assert!(is_latched("- {history: unknown, durability: transient_local}"));
        for mixed in [
            qos_profiles(false),
            qos_profiles(true) + &qos_profiles(false),
            String::new(),
            "[]".into(),
            "[1]".into(),
        ] {
            assert!(!is_latched(&mixed), "{mixed}");
        }
    }

    #[test]
    fn mutated_metadata_lists_no_more_than_its_text_holds() {
        let sound = describe("run_0.mcap", &Contents::default());
        let metadata = Metadata { paths: vec!["run_0.mcap".into()], messages: Some(0) };
        assert_eq!(parse(&sound).unwrap(), metadata);

        let mut refused = 0;
        for mutant in mutants(sound.as_bytes(), 5000).chain(mutants(qos_profiles(true).as_bytes(), 2000)) {
            let text = String::from_utf8_lossy(&mutant);
            assert!(!is_latched(&text) || text.contains("durability"));
            match parse(&text) {
                Ok(metadata) => assert!(metadata.paths.concat().len() <= text.len()),
                Err(_) => refused += 1,
            }
        }
        assert!((1..7000).contains(&refused));
    }
}
