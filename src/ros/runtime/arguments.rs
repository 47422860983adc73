//! What `--ros-args` says about names and parameters.
//!
//! `rcl` reads the same words, but r2r shows neither its remapping rules nor wildcards such as `/**/node`.

use serde_json::Value;

use super::names::{Names, Rule};
use super::overrides::{self, Override};
use crate::ros::RosError;

/// Remapping rules and parameters, each in the order given.
#[derive(Debug, Default)]
pub(super) struct Arguments {
    pub(super) rules: Vec<Rule>,
    /// Each `-p` or `--params-file`, with the word after it.
    parameters: Vec<[String; 2]>,
}

impl Arguments {
    /// Reads the words after the subcommand. The flags about logs and security are for `rcl` alone.
    pub(super) fn parse(words: &[String]) -> Result<Self, RosError> {
        let mut arguments = Self::default();
        let mut words = words.iter().map(String::as_str);
        let mut inside = false;
        while let Some(word) = words.next() {
            let mut value = || words.next().ok_or_else(|| RosError::input(format!("`{word}` needs a value")));
            match word {
                "--ros-args" => inside = true,
                "--" => inside = false,
                _ if !inside => {
                    let advice = "give parameters as in `--ros-args -p scenario:=FILE`";
                    return Err(RosError::input(format!("unexpected argument `{word}`; {advice}")));
                }
                "-r" | "--remap" => arguments.add_rule(value()?)?,
                "-p" | "--param" => {
                    let setting = value()?;
                    split(setting)?;
                    arguments.parameters.push([word, setting].map(String::from));
                }
                "--params-file" => arguments.parameters.push([word, value()?].map(String::from)),
                "-e" | "--enclave" | "--log-level" | "--log-config-file" | "--log-file-name" => _ = value()?,
                _ if word.starts_with("--enable-") || word.starts_with("--disable-") => {}
                // `rcl` would pass over it, and so over a setting that lacks its `-p`.
                _ => {
                    return Err(RosError::input(format!(
                        "unknown ROS argument `{word}`; is `-p` or `-r` missing?"
                    )));
                }
            }
        }
        Ok(arguments)
    }

    /// The values meant for this node. Of two with one name, the later wins.
    pub(super) fn values_for(&self, names: &Names) -> Result<serde_json::Map<String, Value>, RosError> {
        let mut values = serde_json::Map::new();
        // One at a time, because `rcl` groups what it reads by node, which loses the order.
        for [flag, word] in &self.parameters {
            let ours = overrides::read(flag, word)?.into_iter().filter(|it| names.matches(&it.nodes));
            values.extend(ours.map(|Override { name, value, .. }| (name, value)));
        }
        Ok(values)
    }

    fn add_rule(&mut self, word: &str) -> Result<(), RosError> {
        let (node, from, to) = split(word)?;
        if !from.starts_with("rosservice://") {
            let from = from.trim_start_matches("rostopic://").to_owned();
            self.rules.push(Rule { node: node.map(str::to_owned), from, to: to.to_owned() });
        }
        Ok(())
    }
}

/// Takes `[NODE:]NAME:=VALUE` apart.
fn split(word: &str) -> Result<(Option<&str>, &str, &str), RosError> {
    let parts = word.split_once(":=").filter(|(name, value)| !name.is_empty() && !value.is_empty());
    let (name, value) =
        parts.ok_or_else(|| RosError::input(format!("`{word}` is not of the form NAME:=VALUE")))?;
    Ok(match name.split_once(':') {
        Some((node, rest)) if !rest.starts_with("//") => (Some(node), rest, value),
        _ => (None, name, value),
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn parse(line: &str) -> Result<Arguments, RosError> {
        Arguments::parse(&line.split(' ').map(String::from).collect::<Vec<_>>())
    }

    fn names(arguments: &Arguments) -> Names {
        Names::new("/fleet/robot_1".into(), "cordon".into(), &arguments.rules)
    }

    #[test]
    fn the_first_rule_that_fits_renames_a_topic() {
        let arguments = parse(
            "--ros-args -r __ns:=/fleet/robot_1 -r drive:odom:=no -r cordon:rostopic://odom:=~/pose -r odom:=late \
             -- --ros-args --remap /fleet/robot_1/tracker:=/radio -r rosservice://goal_pose:=no",
        );
        let names = names(&arguments.unwrap());
        assert_eq!(names.resolve("odom"), "/fleet/robot_1/cordon/pose");
        assert_eq!(names.resolve("/fleet/robot_1/odom"), "/fleet/robot_1/cordon/pose");
        assert_eq!(names.resolve("tracker"), "/radio");
        assert_eq!(names.resolve("goal_pose"), "/fleet/robot_1/goal_pose");
    }

    #[test]
    fn files_and_flags_apply_in_order_to_the_nodes_that_they_match() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let text = "
            /**/cordon: {ros__parameters: {a: 1, b: 1, deep: {er: 1}}}
            fleet: {robot_1: {cordon: {ros__parameters: {c: 1}}}, robot_2: {cordon: {ros__parameters: {no: 1}}}}
            /*/*/cordon: {ros__parameters: {d: 1}}
            /*/cordon: {ros__parameters: {no: .inf}}
            cordon: {ros__parameters: {e: 1}}
            cordon: {ros__parameters: {f: no, g: 0x10, h: 'on'}}";
        std::fs::write(&file, text).unwrap();
        let line =
            format!("--ros-args -p a:=0 --params-file {} -p b:=2.5 -p drive:no:=1", file.path().display());
        let arguments = parse(&line).unwrap();
        let values = Value::Object(arguments.values_for(&names(&arguments)).unwrap());
        assert_eq!(
            values,
            json!({"a": 1, "b": 2.5, "deep.er": 1, "c": 1, "d": 1, "e": 1, "f": false, "g": 16, "h": "on"})
        );
    }
}
