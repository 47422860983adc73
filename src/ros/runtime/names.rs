//! Expansion and remapping of node and topic names.

use crate::agent::is_ros_name;
use crate::ros::RosError;

/// One `-r [NODE:]FROM:=TO`.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub(super) node: Option<String>,
    pub(super) from: String,
    pub(super) to: String,
}

/// Resolves names as `rcl` does.
#[derive(Clone, Debug)]
pub(in crate::ros) struct Names {
    /// Without a trailing slash, so the root is empty.
    namespace: String,
    node: String,
    rules: Vec<Rule>,
}

impl Names {
    pub(super) fn new(namespace: String, node: String, rules: &[Rule]) -> Self {
        let rules = rules.iter().filter(|rule| rule.node.as_ref().is_none_or(|name| *name == node));
        Self { namespace: namespace.trim_end_matches('/').into(), rules: rules.cloned().collect(), node }
    }

    /// The namespace, without its first slash. Empty at the root.
    pub(in crate::ros) fn namespace(&self) -> &str {
        self.namespace.trim_start_matches('/')
    }

    pub(in crate::ros) fn node(&self) -> &str {
        &self.node
    }

    /// A topic's fully qualified, remapped name.
    pub(in crate::ros) fn resolve(&self, topic: &str) -> String {
        let full = self.expand(topic);
        let rule = self.rules.iter().find(|rule| self.expand(&rule.from) == full);
        rule.map_or(full, |rule| self.expand(&rule.to))
    }

    /// Also validates the name, because `rcl` refuses a bad one without naming it.
    pub(in crate::ros) fn checked(&self, topic: &str) -> Result<String, RosError> {
        let full = self.resolve(topic);
        match full.strip_prefix('/').is_some_and(is_ros_name) {
            true => Ok(full),
            false => Err(RosError::input(format!("`{full}` is not a valid topic name"))),
        }
    }

    /// Whether a parameter file's section is for this node. `*` stands for one part and `**` for any number.
    pub(super) fn matches(&self, pattern: &str) -> bool {
        let parts = |name: &str| name.split('/').filter(|part| !part.is_empty()).map(String::from).collect();
        let (wanted, ours): (Vec<_>, Vec<_>) = (parts(pattern), parts(&self.expand("~")));
        pattern == self.node || fits(&wanted, &ours)
    }

    fn expand(&self, topic: &str) -> String {
        let Self { namespace, node, .. } = self;
        match topic.strip_prefix('~') {
            Some(private) => format!("{namespace}/{node}{private}"),
            None if topic.starts_with('/') => topic.to_owned(),
            None => format!("{namespace}/{topic}"),
        }
    }
}

fn fits(pattern: &[String], name: &[String]) -> bool {
    match (pattern, name) {
        ([first, rest @ ..], _) if first == "**" => (0..=name.len()).any(|skip| fits(rest, &name[skip..])),
        ([first, rest @ ..], [part, others @ ..]) => (first == "*" || first == part) && fits(rest, others),
        _ => pattern.is_empty() && name.is_empty(),
    }
}
