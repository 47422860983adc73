//! Turns a document into a JSON tree, with aliases expanded and merge keys applied.

use serde_json::{Map, Value};

use super::document::{Content, Document};
use super::error::{MAX_BYTES, MAX_DEPTH, MAX_NODES, YamlError};
use super::scalar::{self, ScalarType};

pub(crate) fn tree(document: &Document) -> Result<Value, YamlError> {
    let builder = Builder { document };
    builder.check_size()?;
    if document.0.is_empty() { Ok(Value::Null) } else { builder.value(0, 0) }
}

struct Builder<'a> {
    document: &'a Document,
}

impl Builder<'_> {
    fn value(&self, node: usize, depth: usize) -> Result<Value, YamlError> {
        let document = self.document;
        match &document.0[node].content {
            Content::Alias(anchor) => self.value(*anchor, depth),
            Content::Scalar(text, kind) => self.scalar(node, text, *kind),
            _ if depth == MAX_DEPTH => Err(self.locate(node, YamlError::too_deep())),
            Content::List => document.children(node).map(|item| self.value(item, depth + 1)).collect(),
            Content::Map => self.map(node, depth + 1),
        }
    }

    fn scalar(&self, node: usize, text: &str, kind: ScalarType) -> Result<Value, YamlError> {
        match scalar::resolve(text) {
            _ if kind == ScalarType::String => Ok(text.into()),
            Ok(Value::String(_)) if kind == ScalarType::NotString => {
                Err(self.error(node, format!("`{text:.60}` is not of the type that its tag says")))
            }
            Ok(value) => Ok(value),
            Err(number) => Err(self.error(node, format!("{number} is not a finite number"))),
        }
    }

    fn map(&self, node: usize, depth: usize) -> Result<Value, YamlError> {
        let (document, mut map, mut merged) = (self.document, Map::new(), Vec::new());
        for (key, value) in document.entries(node) {
            let name =
                document.text(key).ok_or_else(|| self.error(key, "expected a key, not a list or map"))?;
            if map.contains_key(name) {
                let advice = document.comma_advice(node).unwrap_or_default();
                return Err(self.error(key, format!("the key `{name}` is given twice{advice}")));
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

    /// Sizes the tree before any of it is built, so that an alias bomb costs no memory.
    fn check_size(&self) -> Result<(), YamlError> {
        // The values and the bytes of text before each node.
        let mut before = vec![(0, 0)];
        for (index, node) in self.document.0.iter().enumerate() {
            let (values, bytes) = match &node.content {
                Content::Alias(anchor) => {
                    // An alias inside its own anchor would nest for ever.
                    let end = before.get(self.document.0[*anchor].end);
                    let end = end.ok_or_else(|| self.locate(index, YamlError::too_deep()))?;
                    (end.0 - before[*anchor].0, end.1 - before[*anchor].1)
                }
                Content::Scalar(text, _) => (1, text.len()),
                Content::List | Content::Map => (1, 0),
            };
            let total = (before[index].0 + values, before[index].1 + bytes);
            if total.0 > MAX_NODES || total.1 > MAX_BYTES {
                return Err(YamlError::too_large());
            }
            before.push(total);
        }
        Ok(())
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
