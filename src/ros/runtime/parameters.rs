//! A node's parameters. Each is declared where it is read, with its default and its meaning.

use serde_json::{Map, Value};

use crate::ros::RosError;
use crate::scenario::hint;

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
        self.declare(name, default.to_owned(), description, "a string", |value| {
            value.as_str().map(String::from)
        })
    }

    /// Declares a parameter that may change at run time. `apply` validates and applies its initial value.
    pub(in crate::ros) fn dynamic(
        &mut self,
        name: &'static str,
        default: Value,
        description: &'static str,
        apply: impl FnOnce(&Value) -> Result<(), String>,
    ) -> Result<(), RosError> {
        let given = self.given.remove(name).map(integer_to_float);
        if let Some(value) = &given {
            apply(value).map_err(|cause| RosError::input(format!("parameter `{name}`: {cause}")))?;
        }
        self.declared.push(Declared { name, description, value: given.unwrap_or(default), dynamic: true });
        Ok(())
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
        changes: &[(&str, Value)],
        mut apply: impl FnMut(&str, &Value) -> Result<(), String>,
    ) -> Result<(), String> {
        let outcome = changes.iter().try_for_each(|(name, value)| match self.find(name) {
            None => Err(format!("there is no parameter `{name}`")),
            Some(parameter) if !parameter.dynamic => {
                Err(format!("`{name}` can be set only when the node starts"))
            }
            Some(_) => apply(name, value),
        });
        for parameter in self.declared.iter_mut().filter(|parameter| parameter.dynamic) {
            match changes.iter().rfind(|(name, _)| *name == parameter.name) {
                Some((_, value)) if outcome.is_ok() => parameter.value = integer_to_float(value.clone()),
                Some(_) if changes.len() > 1 => apply(parameter.name, &parameter.value)?,
                _ => {}
            }
        }
        outcome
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
