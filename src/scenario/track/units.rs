//! The units that headers state.

use super::cell::as_number;

/// Splits `x (mm)` or `x [mm]` into the name and the unit.
pub(super) fn split_unit(name: &str) -> (&str, &str) {
    let parts = name.strip_suffix([')', ']']).and_then(|open| open.rsplit_once(['(', '[']));
    parts.map_or((name, ""), |(name, unit)| (name.trim(), unit.trim()))
}

/// The metres in a unit of length.
pub(super) fn metres(unit: &str) -> Option<f64> {
    Some(match unit.to_lowercase().replace("meter", "metre").trim_end_matches("s") {
        "m" | "metre" if !unit.eq_ignore_ascii_case("ms") => 1.0,
        "mm" | "millimetre" => 1e-3,
        "cm" | "centimetre" => 1e-2,
        "km" | "kilometre" => 1e3,
        "in" | "inch" | "inche" => 0.0254,
        "ft" | "feet" => 0.3048,
        "yd" | "yard" => 0.9144,
        _ => return None,
    })
}

/// The seconds in a unit of time.
pub(super) fn seconds(unit: &str) -> Option<f64> {
    Some(match unit.to_lowercase().as_str() {
        "s" | "sec" | "secs" | "seconds" => 1.0,
        "ms" | "msec" | "millis" | "milliseconds" => 1e-3,
        "us" | "µs" | "μs" | "usec" | "micros" | "microseconds" => 1e-6,
        "ns" | "nsec" | "nsecs" | "nanos" | "nanosec" | "nanoseconds" => 1e-9,
        "min" | "minutes" => 60.0,
        "h" | "hours" => 3600.0,
        _ => return None,
    })
}

/// Whether these cells are units, such as `s,mm,mm` or `[s],[m],[m]`.
pub(super) fn is_unit_row(cells: &[impl AsRef<str>]) -> bool {
    let cells = || cells.iter().map(|cell| unbracketed(cell.as_ref()));
    cells().all(|cell| as_number(cell).is_none())
        && cells().any(|cell| metres(cell).or(seconds(cell)).is_some() || cell.starts_with("deg"))
}

pub(super) fn unbracketed(unit: &str) -> &str {
    unit.trim_matches(['(', ')', '[', ']'])
}

/// The unit that ends a name such as `x_mm` or `stamp_ns`. Some words there usually mean something else.
pub(super) fn suffix(name: &str) -> &str {
    let word = name.rsplit(|letter: char| !letter.is_alphanumeric()).next().unwrap_or_default();
    if ["in", "min", "h"].iter().any(|other| word.eq_ignore_ascii_case(other)) { "" } else { word }
}
