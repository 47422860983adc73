//! Errors in formulas.

use std::fmt;
use std::ops::Range;

/// What is wrong with a formula, and at which of its bytes.
#[derive(Debug)]
pub(super) struct SyntaxError {
    span: Range<usize>,
    message: String,
}

impl SyntaxError {
    pub(super) fn new(span: Range<usize>, message: impl fmt::Display) -> Self {
        Self { span, message: message.to_string() }
    }
}

/// Why a text is not a formula. It prints as a message, then the text with carets under the error.
#[derive(Debug, thiserror::Error)]
pub(crate) struct FormulaError {
    pub(super) text: String,
    pub(super) cause: SyntaxError,
}

impl fmt::Display for FormulaError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const CONTEXT: usize = 60;
        let SyntaxError { span, message } = &self.cause;
        let first = self.text[..span.start].chars().count();
        let width = self.text[span.clone()].chars().count().clamp(1, CONTEXT);
        let skipped = first.saturating_sub(CONTEXT);
        let on_one_line = self.text.chars().map(|c| if c.is_whitespace() { ' ' } else { c });
        let shown: String = on_one_line.skip(skipped).take(2 * CONTEXT).collect();
        let (indent, carets) = (" ".repeat(first - skipped), "^".repeat(width));
        write!(f, "{message}\n    {}\n    {indent}{carets}", shown.trim_end())
    }
}
