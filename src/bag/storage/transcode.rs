//! Rewrites ROS 1 messages as CDR, so that nothing above the storage knows of ROS 1.
//!
//! The standard types have the same fields in both versions, except that a ROS 1 header begins with a sequence
//! number. CDR also aligns its numbers, and ends a string with a zero.

use crate::bag::schema;
use crate::messages::cdr::Kind;

const CDR_LITTLE_ENDIAN: [u8; 4] = [0, 1, 0, 0];

/// The steps for one type of message.
pub(super) struct Transcoder(Vec<Step>);

#[derive(Clone)]
enum Step {
    SkipSequenceNumber,
    /// Numbers of `size` bytes each.
    Numbers {
        size: usize,
        count: usize,
    },
    Text,
    /// A count, and these steps that many times.
    List(Vec<Step>),
}

impl Transcoder {
    /// `None` for a type that Cordon does not decode.
    pub(super) fn of(type_name: &str) -> Option<Self> {
        steps(&Kind::named(type_name)?.name().replace("/msg/", "/")).map(Self)
    }

    /// A message that ends too soon still does, so that it is counted among those that do not decode.
    pub(super) fn to_cdr(&self, mut message: &[u8]) -> Vec<u8> {
        let mut body = Vec::with_capacity(message.len());
        let whole = run(&self.0, &mut message, &mut body).is_some();
        [CDR_LITTLE_ENDIAN.as_slice(), if whole { body.as_slice() } else { &[] }].concat()
    }
}

fn steps(type_name: &str) -> Option<Vec<Step>> {
    if let Some((item, length)) = type_name.strip_suffix(']').and_then(|open| open.split_once('[')) {
        return Some(match (steps(item)?, length.parse()) {
            (item, Err(_)) => vec![Step::List(item)],
            (item, Ok(count)) => match item[..] {
                [Step::Numbers { size, count: 1 }] => vec![Step::Numbers { size, count }],
                _ => vec![item; count].concat(),
            },
        });
    }
    let size = match type_name {
        "string" => return Some(vec![Step::Text]),
        "bool" | "int8" | "uint8" => 1,
        "int16" | "uint16" => 2,
        "int32" | "uint32" | "float32" => 4,
        "int64" | "uint64" | "float64" => 8,
        _ => {
            let fields = schema::fields(type_name)?.iter().filter(|field| !field.contains('='));
            let fields = fields.map(|field| steps(field.split(' ').next()?)).collect::<Option<Vec<_>>>()?;
            let skip = (type_name == "std_msgs/Header").then_some(Step::SkipSequenceNumber);
            return Some(skip.into_iter().chain(fields.concat()).collect());
        }
    };
    Some(vec![Step::Numbers { size, count: 1 }])
}

fn run(steps: &[Step], input: &mut &[u8], output: &mut Vec<u8>) -> Option<()> {
    let length = |input: &mut &[u8]| Some(u32::from_le_bytes(input.split_off(..4)?.try_into().ok()?));
    for step in steps {
        match step {
            Step::SkipSequenceNumber => drop(length(input)?),
            Step::Numbers { size, count } => write(output, *size, input.split_off(..size * count)?),
            Step::Text => {
                let length = length(input)?;
                write(output, 4, &length.checked_add(1)?.to_le_bytes());
                output.extend(input.split_off(..length as usize)?.iter().chain(&[0]));
            }
            Step::List(item) => {
                let count = length(input)?;
                write(output, 4, &count.to_le_bytes());
                (0..count).try_for_each(|_| run(item, input, output))?;
            }
        }
    }
    Some(())
}

fn write(output: &mut Vec<u8>, alignment: usize, bytes: &[u8]) {
    output.resize(output.len().next_multiple_of(alignment), 0);
    output.extend_from_slice(bytes);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_type_of_pose_has_a_transcoder() {
        for kind in Kind::POSES.into_iter().chain([Kind::NavSatFix, Kind::PoseArray, Kind::Transforms]) {
            assert!(Transcoder::of(kind.name()).is_some(), "{}", kind.name());
        }
    }
}
