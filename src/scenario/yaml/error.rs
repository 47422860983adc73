//! The limits on a YAML document, and why one is refused.

/// The largest document, and the most text that its aliases may expand to.
pub(crate) const MAX_BYTES: usize = 16 << 20;
/// The most keys and values, with aliases expanded.
pub(super) const MAX_NODES: usize = 2_000_000;
/// The deepest nesting of lists and maps.
pub(super) const MAX_DEPTH: usize = 32;

/// Why a text is not YAML that we accept.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub(crate) struct YamlError {
    pub(super) message: String,
    /// Whether the text was refused for its size, and not for its syntax.
    pub(crate) past_limit: bool,
}

impl YamlError {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), past_limit: false }
    }

    pub(super) fn limit(message: String) -> Self {
        Self { message, past_limit: true }
    }

    pub(super) fn too_deep() -> Self {
        Self::limit(format!("nested deeper than the limit of {MAX_DEPTH} levels"))
    }

    pub(super) fn too_large() -> Self {
        Self::limit(format!(
            "past the limit of {MAX_NODES} values or {} MiB, with aliases expanded",
            MAX_BYTES >> 20
        ))
    }

    pub(super) fn at(self, line: u32, column: u32) -> Self {
        Self { message: format!("{} at line {line} column {column}", self.message), ..self }
    }

    /// The parser's message, with a hint if an invisible character on that line or the one before may be the cause.
    pub(super) fn syntax(error: &libyaml_safer::Error, text: &str) -> Self {
        let Some(mark) = error.problem_mark() else { return Self::new(error.to_string()) };
        let mut message = format!("{} at {mark}", error.problem());
        if let Some((context, start)) = error.context().zip(error.context_mark()) {
            message +=
                &if start == mark { format!(", {context}") } else { format!(", {context} at {start}") };
        }
        let mut lines =
            text.lines().take(mark.line as usize + 1).skip((mark.line as usize).saturating_sub(1));
        let at_fault =
            text.lines().nth(mark.line as usize).and_then(|line| line.chars().nth(mark.column as usize));
        if let Some(first @ ('%' | '@')) = at_fault {
            message += &format!("; a name that begins with {first} needs quotes");
        } else if lines.clone().any(|line| line.trim_start_matches(' ').starts_with('\t')) {
            message += "; YAML is indented with spaces, not tabs";
        } else if lines.any(|line| line.contains('\u{a0}')) {
            message += "; there is a no-break space here, where YAML needs a plain one";
        }
        Self::new(message)
    }
}
