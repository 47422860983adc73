//! Turns a document into a JSON tree, with aliases expanded and merge keys applied.

use serde_json::{Map, Value};

use super::document::{Content, Document};
use super::error::{MAX_BYTES, MAX_DEPTH, MAX_NODES, YamlError};
use super::scalar::{self, ScalarType};

/// What to do with a NaN or an infinity.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum NonFinite {
    Refuse,
    AsString,
}

pub(crate) fn tree(document: &Document, non_finite: NonFinite) -> Result<Value, YamlError> {
    let mut builder = Builder { document, non_finite, nodes: 0, bytes: 0 };
    if document.0.is_empty() { Ok(Value::Null) } else { builder.value(0, 0) }
}

struct Builder<'a> {
    document: &'a Document,
    non_finite: NonFinite,
    /// The size of the tree so far.
    nodes: usize,
    bytes: usize,
}

impl Builder<'_> {
    fn value(&mut self, node: usize, depth: usize) -> Result<Value, YamlError> {
        let document = self.document;
        match &document.0[node].content {
            Content::Alias(anchor) => self.value(*anchor, depth),
            Content::Scalar(text, kind) => self.count(node).and_then(|()| self.scalar(node, text, *kind)),
            _ if depth == MAX_DEPTH => Err(self.locate(node, YamlError::too_deep())),
            Content::List => {
                self.count(node)?;
                document.children(node).map(|item| self.value(item, depth + 1)).collect()
            }
            Content::Map => self.count(node).and_then(|()| self.map(node, depth + 1)),
        }
    }

    fn scalar(&self, node: usize, text: &str, kind: ScalarType) -> Result<Value, YamlError> {
        match scalar::resolve(text) {
            _ if kind == ScalarType::String => Ok(text.into()),
            Ok(Value::String(_)) if kind == ScalarType::NotString => {
                Err(self.error(node, format!("`{text:.60}` is not of the type that its tag says")))
            }
            Ok(value) => Ok(value),
            Err(number) if self.non_finite == NonFinite::AsString => Ok(number.to_string().into()),
            Err(number) => Err(self.error(node, format!("{number} is not a finite number"))),
        }
    }

    fn map(&mut self, node: usize, depth: usize) -> Result<Value, YamlError> {
        let (document, mut map, mut merged) = (self.document, Map::new(), Vec::new());
        for (key, value) in document.entries(node) {
            self.count(key)?;
            let name =
                document.text(key).ok_or_else(|| self.error(key, "expected a key, not a list or map"))?;
            if map.contains_key(name) {
                return Err(self.error(key, format!("the key `{name}` is given twice")));
            }
            match self.value(value, depth)? {
                Value::Array(parents) if name == "<<" => merged.extend(parents),
                parent if name == "<<" => merged.push(parent),
                value => drop(map.insert(name.into(), value)),
            }
        }
        for parent in merged {
            let Value::Object(parent) = parent else {
                return Err(self.error(node, "`<<` can merge only maps"));
            };
            for (key, value) in parent {
                map.entry(key).or_insert(value);
            }
        }
        Ok(map.into())
    }

    fn count(&mut self, node: usize) -> Result<(), YamlError> {
        self.nodes += 1;
        self.bytes += self.document.text(node).map_or(0, str::len);
        if self.nodes > MAX_NODES || self.bytes > MAX_BYTES { Err(YamlError::too_large()) } else { Ok(()) }
    }

    fn error(&self, node: usize, message: impl Into<String>) -> YamlError {
        self.locate(node, YamlError::new(message))
    }

    fn locate(&self, node: usize, mut error: YamlError) -> YamlError {
        let key = self.document.key_of(node);
        if !key.is_empty() {
            error.message = format!("{key}: {}", error.message);
        }
        error.at(self.document.0[node].line, self.document.0[node].column)
    }
}
