//! A node's parameters. Each is declared where it is read, with its default and its meaning.

use serde_json::{Map, Value};

use crate::ros::RosError;
use crate::scenario::hint;

/// New values for some parameters, which are taken together or not at all.
pub(in crate::ros) type Changes<'a> = [(&'a str, Value)];

/// A parameter as the services show it.
pub(super) struct Declared {
    pub(super) name: &'static str,
    pub(super) description: &'static str,
    pub(super) value: Value,
    /// Whether it may change while the node runs.
    pub(super) dynamic: bool,
}

/// The numbers that a parameter accepts.
#[derive(Clone, Copy)]
pub(in crate::ros) enum Range {
    Any,
    NotNegative,
    Positive,
    /// Ticks per second.
    Rate,
}

/// The values given at the start, and the parameters declared so far.
pub(in crate::ros) struct Parameters {
    given: Map<String, Value>,
    pub(super) declared: Vec<Declared>,
}

impl Parameters {
    pub(super) fn new(given: Map<String, Value>) -> Self {
        Self { given, declared: Vec::new() }
    }

    pub(in crate::ros) fn number(
        &mut self,
        name: &'static str,
        default: f64,
        range: Range,
        description: &'static str,
    ) -> Result<f64, RosError> {
        let (expected, allows): (_, fn(&f64) -> bool) = match range {
            Range::Any => ("a number", |_| true),
            Range::NotNegative => ("a number, 0 or more", |number| *number >= 0.0),
            Range::Positive => ("a number above 0", |number| *number > 0.0),
            Range::Rate => ("a number from 1 to 1000", |number| (1.0..=1000.0).contains(number)),
        };
        self.declare(name, default, description, expected, |value| value.as_f64().filter(allows))
    }

    pub(in crate::ros) fn flag(
        &mut self,
        name: &'static str,
        default: bool,
        description: &'static str,
    ) -> Result<bool, RosError> {
        self.declare(name, default, description, "true or false", Value::as_bool)
    }

    pub(in crate::ros) fn text(
        &mut self,
        name: &'static str,
        default: &str,
        description: &'static str,
    ) -> Result<String, RosError> {
        self.declare(
            name,
            default.to_owned(),
            description,
            "a string, in quotes if it looks like anything else",
            |value| value.as_str().map(String::from),
        )
    }

    /// Declares parameters that may change at run time, each with its default. `apply` validates and applies the
    /// initial values that were given.
    pub(in crate::ros) fn dynamic(
        &mut self,
        defaults: impl Iterator<Item = (&'static str, Value)>,
        description: &'static str,
        apply: impl FnOnce(&Changes) -> Result<(), String>,
    ) -> Result<(), RosError> {
        let mut given = Vec::new();
        for (name, value) in defaults {
            given.extend(self.given.remove(name).map(|value| (name, value)));
            self.declared.push(Declared { name, description, value, dynamic: true });
        }
        self.change(&given, apply).map_err(|cause| RosError::input(format!("bad parameters: {cause}")))
    }

    /// Whether a value was given for a parameter that has yet to be declared.
    pub(in crate::ros) fn is_given(&self, name: &str) -> bool {
        self.given.contains_key(name)
    }

    /// Only warns, since a file's `/**` section holds other nodes' parameters too.
    pub(super) fn warn_unknown(&self) {
        for name in self.given.keys() {
            let hint = hint(name, self.declared.iter().map(|known| known.name)).unwrap_or_default();
            log::warn!("ignoring the unknown parameter `{name}`{hint}");
        }
    }

    pub(super) fn find(&self, name: &str) -> Option<&Declared> {
        self.declared.iter().find(|parameter| parameter.name == name)
    }

    /// Changes all of these parameters or none of them.
    pub(super) fn change(
        &mut self,
        changes: &Changes,
        apply: impl FnOnce(&Changes) -> Result<(), String>,
    ) -> Result<(), String> {
        for (name, _) in changes {
            if !self.find(name).ok_or_else(|| format!("there is no parameter `{name}`"))?.dynamic {
                return Err(format!("`{name}` can be set only when the node starts"));
            }
        }
        apply(changes)?;
        for parameter in &mut self.declared {
            if let Some((_, value)) = changes.iter().rfind(|(name, _)| *name == parameter.name) {
                parameter.value = integer_to_float(value.clone());
            }
        }
        Ok(())
    }

    fn declare<T: Clone + Into<Value>>(
        &mut self,
        name: &'static str,
        default: T,
        description: &'static str,
        expected: &str,
        read: impl FnOnce(&Value) -> Option<T>,
    ) -> Result<T, RosError> {
        let value = match self.given.remove(name) {
            None => default,
            Some(given) => read(&given).ok_or_else(|| {
                let given = if given.is_array() { "a list".into() } else { given.to_string() };
                RosError::input(format!("parameter `{name}` must be {expected}, not {given}"))
            })?,
        };
        self.declared.push(Declared { name, description, value: value.clone().into(), dynamic: false });
        Ok(value)
    }
}

/// People write `2` where they mean `2.0`.
fn integer_to_float(value: Value) -> Value {
    value.as_f64().map_or(value, Value::from)
}
