//! The exports of Motive and Vicon, whose rows above the header say which body each X, Y and Z belongs to.

use super::cell::{SEPARATORS, as_number, listing, same_word, split, split_header};
use super::layout::{Layout, first_lines};

/// The sections of a Vicon export that hold positions. Others hold forces or joint angles.
const POSITION_SECTIONS: [&str; 3] = ["Objects", "Segments", "Trajectories"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum System {
    /// y is up, and the second column is the time in seconds.
    Motive,
    /// z is up, and the first column is the frame number.
    Vicon { frame_rate: Option<f64> },
}

pub(super) struct Export {
    pub(super) system: System,
    /// The unit of all positions, if the header gives one.
    pub(super) unit: String,
    /// Each with the column of its X, which Y and Z follow.
    bodies: Vec<(String, usize)>,
}

impl Export {
    pub(super) fn find(text: &str) -> Option<(Self, Layout)> {
        let (line, separator, mut names) = first_lines(text).into_iter().find_map(frame_header)?;
        if is_vicon(&names) {
            return vicon(text);
        }
        let above: Vec<_> = text.lines().take(line - 1).map(|line| split(line, separator)).collect();
        let quantities = above.last().filter(|row| row.iter().any(|cell| cell == "Position"))?;
        // A body ends with its marker error, which has no name in the header.
        let width = quantities.iter().rposition(|cell| !cell.is_empty())? + 1;
        names.resize(names.len().max(width), String::new());
        // Old versions do not label their rows, which are type, name, id and quantity.
        let labelled = above.iter().find(|row| row.iter().take(2).any(|cell| cell == "Name"));
        let owners = labelled.or_else(|| above.iter().nth_back(2))?;
        let mut bodies = bodies(&names, owners);
        bodies.retain(|(_, column)| quantities.get(*column).is_some_and(|it| it == "Position"));
        let unit = above.iter().flatten().skip_while(|cell| *cell != "Length Units").nth(1);
        let export = Self { system: System::Motive, unit: unit.cloned().unwrap_or_default(), bodies };
        Some((export, Layout::below_header(line, separator, names)))
    }

    /// The column of a body's X. The name may be left out if there is only one body.
    pub(super) fn body(&self, wanted: Option<&str>) -> Result<usize, String> {
        let all = || listing(self.bodies.iter().map(|(name, _)| name.as_str()));
        let Some(wanted) = wanted else {
            let [(_, column)] = self.bodies.as_slice() else {
                return Err(format!("say which `body` to follow: {}", all()));
            };
            return Ok(*column);
        };
        if let Some((_, column)) = self.bodies.iter().find(|(name, _)| same_word(name, wanted)) {
            return Ok(*column);
        }
        // Such as `subject:marker`, of which either part will do.
        let has_part = |name: &str| name.split(':').any(|part| same_word(part, wanted));
        match self.bodies.iter().filter(|(name, _)| has_part(name)).collect::<Vec<_>>().as_slice() {
            [(_, column)] => Ok(*column),
            [] => Err(format!("there is no body `{wanted}`, only {}", all())),
            several => {
                let names = listing(several.iter().map(|(name, _)| name.as_str()));
                Err(format!("`{wanted}` could be any of {names}; give the whole name as `body`"))
            }
        }
    }
}

/// The axis that a name such as `Y` or `TY` stands for.
pub(super) fn axis(name: &str) -> Option<usize> {
    let letter = name.strip_prefix(['T', 't']).unwrap_or(name);
    ["x", "y", "z"].iter().position(|axis| letter.eq_ignore_ascii_case(axis))
}

/// The line number, separator and names of a header that begins with `Frame`.
fn frame_header((number, line): (usize, &str)) -> Option<(usize, u8, Vec<String>)> {
    let rest = line.trim_start_matches('"').strip_prefix("Frame")?.trim_start_matches('"');
    let separator = rest.bytes().next().filter(|byte| SEPARATORS.contains(byte) && *byte != b' ')?;
    Some((number, separator, split_header(line, separator)))
}

fn is_vicon(names: &[String]) -> bool {
    names.get(1).is_some_and(|name| name == "Sub Frame")
}

/// A section is a title, a rate, the bodies' names, a header, units and rows.
fn vicon(text: &str) -> Option<(Export, Layout)> {
    let lines: Vec<_> = text.lines().collect();
    let sections = || {
        let headers = (1..).zip(lines.iter().copied()).skip(3).filter(|(_, line)| line.contains("Sub Frame"));
        headers.filter_map(frame_header)
    };
    let has_positions = |line: usize| POSITION_SECTIONS.iter().any(|title| lines[line - 4].contains(title));
    let (line, separator, names) = sections().find(|it| has_positions(it.0)).or_else(|| sections().next())?;
    let end = sections().find(|next| next.0 >= line + 4).map_or(usize::MAX, |next| next.0 - 4);

    let rate = split(lines[line - 3], separator).first().and_then(|cell| as_number(cell));
    let system = System::Vicon { frame_rate: rate.filter(|rate| rate.is_normal() && *rate > 0.0) };
    let bodies = bodies(&names, &split(lines[line - 2], separator));
    Some((Export { system, unit: String::new(), bodies }, Layout { separator, names, line, rows: line..end }))
}

/// Every X, Y and Z in a row, with the name in `owners` that stands above it or last before it.
fn bodies(names: &[String], owners: &[String]) -> Vec<(String, usize)> {
    let (mut owner, mut bodies) = ("", Vec::new());
    for (column, triple) in names.windows(3).enumerate() {
        owner = owners.get(column).filter(|name| !name.is_empty()).map_or(owner, |name| name);
        if triple.iter().map(|name| axis(name)).eq([0, 1, 2].map(Some)) {
            // Vicon Tracker writes the kind of rotation before the name.
            let name =
                owner.strip_prefix("Global Angle ").map(|rest| rest.rsplit(") ").next().unwrap_or(rest));
            bodies.push((name.unwrap_or(owner).chars().take(200).collect(), column));
        }
    }
    bodies
}
