//! YAML, read into a JSON tree under limits. The only file that names `serde_yaml`, which is unmaintained.

mod events;
mod seek;

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Number, Value};

use events::{Event, Events};
use seek::Seek;

/// The largest document, and the most text that its aliases may expand to.
pub(crate) const MAX_BYTES: usize = 16 << 20;
/// The most keys and values, with aliases expanded.
const MAX_NODES: usize = 2_000_000;
/// The deepest nesting of lists and maps.
pub(crate) const MAX_DEPTH: usize = 32;

/// Why a text is not YAML that we accept. The message has the line.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct YamlError(String);

impl YamlError {
    /// Whether the text was refused for what it would cost, by us or by the parser, and not for its syntax.
    pub(crate) fn is_past_limit(&self) -> bool {
        self.0.contains("limit of") || self.0.contains("limit exceeded")
    }
}

/// One step on the way from the top of a document to a value.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Step {
    Key(String),
    Index(usize),
}

/// Reads one document, with merge keys applied. Refuses NaN, infinities and repeated keys.
pub(crate) fn parse(text: &str) -> Result<Value, YamlError> {
    read(text, false)
}

/// The same for a file that other programs share, in which NaN and infinities become words.
pub(crate) fn parse_shared(text: &str) -> Result<Value, YamlError> {
    read(text, true)
}

fn read(text: &str, shared: bool) -> Result<Value, YamlError> {
    check_size(text)?;
    let budget = Budget { nodes: Cell::new(MAX_NODES), bytes: Cell::new(MAX_BYTES) };
    Tree { budget: &budget, depth: 0, shared }
        .deserialize(serde_yaml::Deserializer::from_str(text))
        .map_err(|error| YamlError(format!("{error}{}", unseen_cause(text, &error))))
}

/// What the eye cannot see on the line of an error, or on the one before.
fn unseen_cause(text: &str, error: &serde_yaml::Error) -> &'static str {
    let line = error.location().map_or(0, |location| location.line());
    let mut lines = text.lines().take(line).skip(line.saturating_sub(2));
    if lines.clone().any(|line| line.trim_start_matches(' ').starts_with('\t')) {
        "; YAML is indented with spaces, not tabs"
    } else if lines.any(|line| line.contains('\u{a0}')) {
        "; there is a no-break space here, where YAML needs a plain one"
    } else {
        ""
    }
}

/// Writes a value as a document.
pub(crate) fn to_string(value: &impl serde::Serialize) -> Result<String, YamlError> {
    serde_yaml::to_string(value).map_err(|error| YamlError(error.to_string()))
}

/// The line of what `path` leads to, or of the nearest thing above it that the text holds.
pub(crate) fn line_of(text: &str, path: &[Step]) -> Option<usize> {
    // The parser tells positions only in errors, so raise one on arrival.
    let error = Seek(path).deserialize(serde_yaml::Deserializer::from_str(text)).err()?;
    error.location().map(|location| location.line())
}

/// `serde_yaml` holds a whole document's events before we see the first, and is quadratic in open brackets.
fn check_size(text: &str) -> Result<(), YamlError> {
    if text.len() > MAX_BYTES {
        return Err(YamlError(format!("the text is larger than the limit of {} MiB", MAX_BYTES >> 20)));
    }
    // The parser is quadratic in these too, and copies one into each value that names it.
    if text
        .split(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}', '\u{feff}'])
        .any(|line| line.starts_with("%TAG"))
    {
        return Err(YamlError("a `%TAG` directive is not supported".into()));
    }
    let (mut depth, mut nodes) = (0, 0);
    for event in Events::of(text) {
        match event {
            Event::Open(line) if depth == MAX_DEPTH => {
                return Err(YamlError(format!("{} at line {line}", too_deep())));
            }
            Event::Open(_) | Event::Leaf if nodes == MAX_NODES => return Err(YamlError(too_many())),
            Event::Open(_) => (depth, nodes) = (depth + 1, nodes + 1),
            Event::Leaf => nodes += 1,
            Event::Close => depth -= 1,
            Event::Other => {}
        }
    }
    Ok(())
}

fn too_deep() -> String {
    format!("nested deeper than the limit of {MAX_DEPTH} levels")
}

fn too_many() -> String {
    format!("past the limit of {MAX_NODES} values or {} MiB, with aliases expanded", MAX_BYTES >> 20)
}

struct Budget {
    nodes: Cell<usize>,
    bytes: Cell<usize>,
}

fn spend<E: de::Error>(account: &Cell<usize>, amount: usize) -> Result<(), E> {
    account.set(account.get().checked_sub(amount).ok_or_else(|| E::custom(too_many()))?);
    Ok(())
}

/// Builds a value while it counts what that costs.
#[derive(Clone, Copy)]
struct Tree<'a> {
    budget: &'a Budget,
    depth: usize,
    shared: bool,
}

impl Tree<'_> {
    fn deeper<E: de::Error>(self) -> Result<Self, E> {
        if self.depth < MAX_DEPTH {
            Ok(Self { depth: self.depth + 1, ..self })
        } else {
            Err(E::custom(too_deep()))
        }
    }
}

impl<'de> DeserializeSeed<'de> for Tree<'_> {
    type Value = Value;

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        spend(&self.budget.nodes, 1)?;
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Tree<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a number, a word, a list or a map")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_i64<E>(self, value: i64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_u64<E>(self, value: u64) -> Result<Value, E> {
        Ok(value.into())
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Value, E> {
        // So that `20.0` serves wherever `20` does.
        if value.fract() == 0.0 && value.abs() < 1e15 {
            return Ok((value as i64).into());
        }
        let number = Number::from_f64(value).map(Value::Number);
        number
            .or_else(|| self.shared.then(|| value.to_string().into()))
            .ok_or_else(|| E::custom(format_args!("{value} is not a finite number")))
    }

    fn visit_str<E: de::Error>(self, value: &str) -> Result<Value, E> {
        spend(&self.budget.bytes, value.len())?;
        Ok(value.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let inner = self.deeper()?;
        let mut list = Vec::new();
        while let Some(item) = items.next_element_seed(inner)? {
            list.push(item);
        }
        Ok(Value::Array(list))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let inner = self.deeper()?;
        let (mut map, mut inherited) = (Map::new(), Vec::new());
        while let Some(key) = entries.next_key_seed(NewKey { tree: inner, taken: &map })? {
            match entries.next_value_seed(inner)? {
                Value::Array(parents) if key == "<<" => inherited.extend(parents),
                parent if key == "<<" => inherited.push(parent),
                value => drop(map.insert(key, value)),
            }
        }
        for parent in inherited {
            let Value::Object(parent) = parent else {
                return Err(de::Error::custom("`<<` can merge only maps"));
            };
            for (key, value) in parent {
                map.entry(key).or_insert(value);
            }
        }
        Ok(Value::Object(map))
    }
}

/// A key that its map does not have yet.
struct NewKey<'a> {
    tree: Tree<'a>,
    taken: &'a Map<String, Value>,
}

impl<'de> DeserializeSeed<'de> for NewKey<'_> {
    type Value = String;

    fn deserialize<D: de::Deserializer<'de>>(self, deserializer: D) -> Result<String, D::Error> {
        spend(&self.tree.budget.nodes, 1)?;
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for NewKey<'_> {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E: de::Error>(self, key: &str) -> Result<String, E> {
        spend(&self.tree.budget.bytes, key.len())?;
        if self.taken.contains_key(key) {
            return Err(E::custom(format_args!("the key `{key}` is given twice")));
        }
        Ok(key.to_owned())
    }
}
