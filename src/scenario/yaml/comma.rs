//! Finds numbers written with a decimal comma, which YAML reads as a word or as two values.

use super::document::{Content, Document};

impl Document {
    /// The line of a key, and advice if its value has such a number.
    pub(crate) fn locate(&self, key: &str) -> Option<(u32, Option<String>)> {
        self.find(key).map(|(line, node)| (line, self.comma_advice(node)))
    }

    /// Advice, if a node or one of its children is such a number.
    pub(super) fn comma_advice(&self, node: usize) -> Option<String> {
        let words = std::iter::once(node).chain(self.children(node));
        let word = words.filter_map(|node| self.text(node)?.split_once(',')).find(|(a, b)| is_decimal(a, b));
        let (whole, decimals) = word.or_else(|| self.split_number(node))?;
        Some(format!("; if {whole},{decimals} is one number, write it with a point: {whole}.{decimals}"))
    }

    /// Two children with only a comma between them, as in `{rate: 0,5}` or `[0,5, 2]`.
    fn split_number(&self, parent: usize) -> Option<(&str, &str)> {
        let pairs = || self.children(parent).zip(self.children(parent).skip(1));
        let touch = |&(a, b): &(usize, usize)| {
            let (first, second) = (&self.0[a], &self.0[b]);
            let end = self.text(a).map(|text| first.column as usize + text.len());
            first.line == second.line && end == Some(second.column as usize - 1)
        };
        // Many people write a list with no spaces at all.
        if matches!(self.0[parent].content, Content::List) && pairs().all(|pair| touch(&pair)) {
            return None;
        }
        pairs()
            .filter(touch)
            .filter_map(|(a, b)| self.text(a).zip(self.text(b)))
            .find(|(a, b)| is_decimal(a, b))
    }
}

fn is_decimal(whole: &str, decimals: &str) -> bool {
    let is_digits =
        |text: &str| (1..=20).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit());
    is_digits(whole.trim_start_matches('-')) && is_digits(decimals)
}
