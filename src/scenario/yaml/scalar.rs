//! What a scalar means, by the core schema of YAML 1.2.

use serde_json::Value;

/// What the quotes or the tag of a scalar say about its type.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ScalarType {
    /// Its text decides.
    Plain,
    String,
    /// `!!float`, `!!int`, `!!bool` or `!!null`.
    NotString,
}

impl ScalarType {
    pub(super) fn of(tag: Option<&str>, plain: bool) -> Self {
        match tag.map(|tag| tag.trim_start_matches("tag:yaml.org,2002:")) {
            None if plain => Self::Plain,
            Some("float" | "int" | "bool" | "null") => Self::NotString,
            _ => Self::String,
        }
    }
}

/// The value of a scalar without quotes. A NaN or an infinity, which JSON cannot hold, is the error.
pub(super) fn resolve(text: &str) -> Result<Value, f64> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    Ok(match (text, unsigned) {
        ("" | "~" | "null" | "Null" | "NULL", _) => Value::Null,
        ("true" | "True" | "TRUE", _) => true.into(),
        ("false" | "False" | "FALSE", _) => false.into(),
        (".nan" | ".NaN" | ".NAN", _) => return Err(f64::NAN),
        (_, ".inf" | ".Inf" | ".INF") if text.starts_with('-') => return Err(f64::NEG_INFINITY),
        (_, ".inf" | ".Inf" | ".INF") => return Err(f64::INFINITY),
        // Such as `007`, which is octal in YAML 1.1 and decimal in 1.2.
        _ if unsigned.len() > 1
            && unsigned.starts_with('0')
            && unsigned.bytes().all(|it| it.is_ascii_digit()) =>
        {
            text.into()
        }
        _ => integer(unsigned, text.starts_with('-')).or_else(|| float(text)).unwrap_or_else(|| text.into()),
    })
}

fn integer(unsigned: &str, negative: bool) -> Option<Value> {
    let prefixed = |(prefix, radix)| Some((unsigned.strip_prefix(prefix)?, radix));
    let (digits, radix) = [("0x", 16), ("0o", 8), ("0b", 2), ("", 10)].into_iter().find_map(prefixed)?;
    let size = u64::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))?;
    if negative { 0_i64.checked_sub_unsigned(size).map(Value::from) } else { Some(size.into()) }
}

/// A whole number becomes an integer, so that `20.0` is accepted wherever `20` is.
fn float(text: &str) -> Option<Value> {
    let number = text.parse().ok().filter(|number: &f64| number.is_finite())?;
    Some(if number.fract() == 0.0 && number.abs() < 1e15 { (number as i64).into() } else { number.into() })
}
