//! The encoder and decoder of quantized tracking.
//!
//! Sender and receivers each keep ẑ ← ẑ + l · q((z − ẑ) / l), where q rounds to the nearest integer in −L…L. Only q
//! is sent. The scale l is known to both, as it follows from the round's number or from the codes so far.

use super::estimate::Estimate;
use super::wire::{Dropped, MAX_VALUE, Reader, require};
use crate::journal::persist;

/// The scale stops shrinking here, where the paper's would go on to underflow.
const MIN_SCALE: f64 = 1e-14;

/// How a round's estimate is put on the wire.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coding {
    Exact,
    Quantized { levels: u32, scale: Scale },
}

/// How the scale l changes from its first value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scale {
    /// The paper's: l = initial · e^(−decay · round).
    Shrinking { initial: f64, decay: f64 },
    /// For each component, grows after a large code and shrinks after a small one.
    Adaptive { initial: f64 },
}

/// One round's estimate as it is sent: the values themselves, or whole-number codes.
pub(super) type Symbols = [f64; 6];

/// What receivers know of one sender's estimate. The sender keeps an identical copy.
#[derive(Clone, Copy, Debug)]
pub(super) struct Replica {
    values: [f64; 6],
    scales: [f64; 6],
}
persist!(Replica => Replica { values, scales });

impl Replica {
    pub(super) fn new(coding: Coding) -> Self {
        let scale = match coding {
            Coding::Quantized {
                scale: Scale::Shrinking { initial, .. } | Scale::Adaptive { initial },
                ..
            } => initial,
            Coding::Exact => 0.0,
        };
        Self { values: [0.0; 6], scales: [scale; 6] }
    }

    pub(super) fn estimate(&self) -> Estimate {
        let [a, b, c, d, e, f] = self.values;
        Estimate { s: [a, b, c].into(), y: [d, e, f].into() }
    }

    pub(super) fn encode(&self, coding: Coding, Estimate { s, y }: &Estimate) -> Symbols {
        let values = [s.x, s.y, s.z, y.x, y.y, y.z];
        let Coding::Quantized { levels, .. } = coding else { return values };
        let most = f64::from(levels);
        std::array::from_fn(|k| ((values[k] - self.values[k]) / self.scales[k]).round().clamp(-most, most))
    }

    pub(super) fn decode(&mut self, coding: Coding, symbols: &Symbols) {
        let Coding::Quantized { levels, scale: rule } = coding else { return self.values = *symbols };
        for ((value, scale), code) in self.values.iter_mut().zip(&mut self.scales).zip(symbols) {
            *value += *scale * code;
            let factor = match rule {
                Scale::Shrinking { decay, .. } => (-decay).exp(),
                Scale::Adaptive { .. } => adaptation(code.abs() / f64::from(levels)),
            };
            *scale = (*scale * factor).max(MIN_SCALE * (1.0 + value.abs())).min(MAX_VALUE);
        }
    }
}

/// Keeps codes near the middle of their range. It grows much faster than it shrinks, as saturation costs most.
fn adaptation(fullness: f64) -> f64 {
    match fullness {
        1.0.. => 3.0,
        0.7.. => 1.3,
        0.3.. => 1.0,
        _ => 0.8,
    }
}

impl Coding {
    /// Writes the components `used` of each round. Codes are packed from the lowest bit up.
    pub(super) fn write(self, out: &mut Vec<u8>, rounds: impl Iterator<Item = Symbols>, used: &[usize]) {
        let symbols = rounds.flat_map(|symbols| used.iter().map(move |k| symbols[*k]));
        let Self::Quantized { levels, .. } = self else {
            return symbols.for_each(|value| out.extend_from_slice(&value.to_le_bytes()));
        };
        let (mut pending, mut count) = (0_u64, 0);
        for code in symbols {
            pending |= ((code + f64::from(levels)) as u64) << count;
            count += bits(levels);
            while count >= 8 {
                out.push(pending as u8);
                (pending, count) = (pending >> 8, count - 8);
            }
        }
        out.extend((count > 0).then_some(pending as u8));
    }

    pub(super) fn read(
        self,
        reader: &mut Reader,
        rounds: &mut [Symbols],
        used: &[usize],
    ) -> Result<(), Dropped> {
        let (mut pending, mut count) = (0_u64, 0);
        for (round, k) in (0..rounds.len()).flat_map(|round| used.iter().map(move |k| (round, *k))) {
            let Self::Quantized { levels, .. } = self else {
                rounds[round][k] = reader.f64()?;
                continue;
            };
            while count < bits(levels) {
                pending |= u64::from(reader.u8()?) << count;
                count += 8;
            }
            let code = pending & ((1 << bits(levels)) - 1);
            require(code <= u64::from(2 * levels), Dropped::Junk)?;
            rounds[round][k] = code as f64 - f64::from(levels);
            (pending, count) = (pending >> bits(levels), count - bits(levels));
        }
        require(pending == 0, Dropped::Junk)
    }
}

/// The bits that hold one of the 2L + 1 codes.
fn bits(levels: u32) -> u32 {
    (2 * levels).ilog2() + 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scale_stays_in_range_whatever_value_a_checkpoint_held() {
        let coding = Coding::Quantized { levels: 3, scale: Scale::Adaptive { initial: 1.0 } };
        let mut replica = Replica { values: [f64::NAN, 1e300, 0.0, 0.0, 0.0, 0.0], ..Replica::new(coding) };
        replica.decode(coding, &[0.0; 6]);
        assert_eq!(replica.scales[..3], [0.8, MAX_VALUE, 0.8]);
    }
}
