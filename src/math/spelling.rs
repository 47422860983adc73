//! Spelling suggestions, by edit distance.

/// The known word that `word` most likely stands for, if any is near.
pub(crate) fn suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Comparing is quadratic, and nobody mistypes a word this long.
    if word.len() > 64 {
        return None;
    }
    let word = word.to_lowercase();
    let near = known.into_iter().filter_map(|candidate| {
        let lower = candidate.to_lowercase();
        let edits = strsim::osa_distance(&word, &lower);
        let (shorter, longer) = if word.len() < lower.len() { (&word, &lower) } else { (&lower, &word) };
        let is_typo = 3 * edits <= longer.len();
        let is_part = shorter.len() >= 3 && (longer.starts_with(shorter) || longer.ends_with(shorter));
        (is_typo || is_part).then_some((edits, candidate))
    });
    near.min_by_key(|&(edits, _)| edits).map(|(_, candidate)| candidate)
}

/// "; did you mean …?" if one of `known` is near `word`.
pub(crate) fn hint<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    suggest(word, known).map(|near| format!("; did you mean `{near}`?"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_near_words_are_suggested() {
        let known = ["rate", "centre", "centre_weight", "max_speed", "x"];
        assert_eq!(suggest("RATE", known), Some("rate"));
        assert_eq!(suggest("rtae", known), Some("rate"));
        assert_eq!(suggest("center_weight", known), Some("centre_weight"));
        assert_eq!(suggest("speed", known), Some("max_speed"));
        assert_eq!(suggest("banana", known), None);
        assert_eq!(suggest("q", known), None);
    }
}
