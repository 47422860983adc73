//! A YAML document as it is written: its nodes with their lines, and its aliases not yet expanded.

use std::collections::HashMap;
use std::io::{BufReader, Read};

use libyaml_safer::{Encoding, EventData, Parser, ScalarStyle};

use super::error::{MAX_BYTES, MAX_DEPTH, MAX_NODES, YamlError};
use super::scalar::ScalarType;

/// A Unicode noncharacter, which no real text holds. See [`disarm_tags`].
const FILLER: &str = "\u{fdd0}";

/// The nodes in the order of the text. The first is the root, and a list or map comes before its contents.
#[derive(Default)]
pub(crate) struct Document(pub(super) Vec<Node>);

pub(super) struct Node {
    pub(super) content: Content,
    pub(super) line: u32,
    pub(super) column: u32,
    /// The index of the first node after this one and its contents.
    pub(super) end: usize,
}

pub(super) enum Content {
    Scalar(Box<str>, ScalarType),
    List,
    /// Its children are keys and values in turn.
    Map,
    /// The index of the node with the anchor.
    Alias(usize),
}

impl Document {
    /// Parses one document. It stops at the first node that is past a limit.
    pub(crate) fn parse(text: &str) -> Result<Self, YamlError> {
        if text.len() > MAX_BYTES {
            return Err(YamlError::limit(format!(
                "the text is larger than the limit of {} MiB",
                MAX_BYTES >> 20
            )));
        }
        // The parser is quadratic in these directives, and copies one into each value that names it.
        let mut lines = text.split(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}', '\u{feff}']);
        if lines.any(|line| line.starts_with("%TAG")) {
            return Err(YamlError::new("a `%TAG` directive is not supported"));
        }
        let input = disarm_tags(text);
        // The parser panics if the text ends inside a block scalar or an escape.
        let newline: &[u8] = if text.ends_with('\n') { b"" } else { b"\n" };
        let mut parser = Parser::new();
        parser.set_encoding(Encoding::Utf8);
        parser.set_input(BufReader::new(input.as_bytes().chain(newline)));

        let (mut nodes, mut open, mut anchors) = (Vec::<Node>::new(), Vec::<usize>::new(), HashMap::new());
        loop {
            let event = parser.parse().map_err(|error| YamlError::syntax(&error, text))?;
            let (line, column) = (event.start_mark.line as u32 + 1, event.start_mark.column as u32 + 1);
            let (content, anchor, tag) = match event.data {
                EventData::StreamEnd => return Ok(Self(nodes)),
                EventData::DocumentStart { .. } if !nodes.is_empty() => {
                    return Err(YamlError::new("a second document begins").at(line, column));
                }
                EventData::SequenceEnd | EventData::MappingEnd => {
                    let end = nodes.len();
                    nodes[open.pop().expect("the parser ends only what it has begun")].end = end;
                    continue;
                }
                EventData::SequenceStart { anchor, tag, .. } => (Content::List, anchor, tag),
                EventData::MappingStart { anchor, tag, .. } => (Content::Map, anchor, tag),
                EventData::Scalar { anchor, tag, value, style, .. } => {
                    let kind = ScalarType::of(tag.as_deref(), style == ScalarStyle::Plain);
                    (Content::Scalar(value.replace(FILLER, "").into(), kind), anchor, tag)
                }
                EventData::Alias { anchor } => match anchors.get(&anchor) {
                    Some(&index) => (Content::Alias(index), None, None),
                    None => return Err(YamlError::new("unknown anchor").at(line, column)),
                },
                _ => continue,
            };
            if let Some(tag) = tag.filter(|tag| tag.starts_with('!')) {
                return Err(YamlError::new(format!("the tag `{tag:.60}` is not supported")).at(line, column));
            }
            if matches!(content, Content::List | Content::Map) {
                open.push(nodes.len());
            }
            if open.len() > MAX_DEPTH {
                return Err(YamlError::too_deep().at(line, column));
            } else if nodes.len() == MAX_NODES {
                return Err(YamlError::too_large());
            }
            anchors.extend(anchor.map(|anchor| (anchor, nodes.len())));
            nodes.push(Node { content, line, column, end: nodes.len() + 1 });
        }
    }

    /// The line of a key such as `robots[2].start`, or of the nearest key above it that the text has, and the
    /// node of its value. A key of digits may be half of a number, so it gives the node of its map.
    pub(super) fn find(&self, key: &str) -> Option<(u32, usize)> {
        let (mut parent, mut line) = (0, self.0.first()?.line);
        for step in key.split(['.', '[']).filter(|step| !step.is_empty()) {
            parent = self.follow(parent);
            let found = match (&self.0[parent].content, step.strip_suffix(']').map(str::parse)) {
                (Content::List, Some(Ok(index))) => self.children(parent).nth(index).map(|item| (item, item)),
                (Content::Map, _) => self.entries(parent).find(|&(key, _)| self.text(key) == Some(step)),
                _ => None,
            };
            let Some((key, value)) = found else { return Some((self.0[parent].line, parent)) };
            if step.parse::<u64>().is_ok() {
                return Some((self.0[key].line, parent));
            }
            (parent, line) = (value, self.0[key].line);
        }
        Some((line, parent))
    }

    /// The key, such as `robots[2].start`, that leads to a node.
    pub(super) fn key_of(&self, node: usize) -> String {
        let (mut parent, mut path) = (0, String::new());
        let holds = |child: usize| (child..self.0[child].end).contains(&node);
        loop {
            let step = if matches!(self.0[parent].content, Content::Map) {
                let entry = self.entries(parent).find(|&(_, value)| holds(value));
                entry.map(|(key, value)| (format!(".{}", self.text(key).unwrap_or("?")), value))
            } else {
                let item = self.children(parent).enumerate().find(|&(_, item)| holds(item));
                item.map(|(index, item)| (format!("[{index}]"), item))
            };
            let Some((step, child)) = step else { return path.trim_start_matches('.').into() };
            (parent, path) = (child, path + &step);
        }
    }

    pub(super) fn children(&self, parent: usize) -> impl Iterator<Item = usize> {
        let inside = move |index: usize| (index < self.0[parent].end).then_some(index);
        std::iter::successors(inside(parent + 1), move |&child| inside(self.0[child].end))
    }

    /// The keys and values of a map.
    pub(super) fn entries(&self, map: usize) -> impl Iterator<Item = (usize, usize)> {
        self.children(map).step_by(2).map(|key| (key, self.0[key].end))
    }

    /// The text of a scalar, or of an alias of one.
    pub(super) fn text(&self, node: usize) -> Option<&str> {
        if let Content::Scalar(text, _) = &self.0[self.follow(node)].content { Some(text) } else { None }
    }

    fn follow(&self, node: usize) -> usize {
        if let Content::Alias(anchor) = self.0[node].content { anchor } else { node }
    }
}

/// The parser panics on a tag that touches a comma, as in `[!a, b]`. A filler after the `!` makes that a syntax
/// error. Where the `!` is no tag, the filler ends up in a comment, or in a scalar from which it is removed.
fn disarm_tags(text: &str) -> String {
    let mut disarmed = String::with_capacity(text.len());
    for word in text.split_inclusive([' ', '\n']) {
        let (before_comma, rest) = word.split_at(word.rfind(',').unwrap_or(0));
        disarmed.extend([&before_comma.replace('!', "!\u{fdd0}"), rest]);
    }
    disarmed
}
