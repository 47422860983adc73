//! Who hears whom, and with what weight.

mod reach;
mod repair;
mod spectrum;
#[cfg(test)]
mod tests;
mod topology;

pub(crate) use repair::LinkRepair;
pub(crate) use topology::Topology;

/// A one-way link: `to` hears `from`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Edge {
    pub(crate) from: usize,
    pub(crate) to: usize,
    /// Derived when it is not given.
    pub(crate) weight: Option<f64>,
}

impl Edge {
    pub(crate) fn new(from: usize, to: usize) -> Self {
        Self { from, to, weight: None }
    }

    pub(crate) fn reversed(self) -> Self {
        Self { from: self.to, to: self.from, ..self }
    }
}

/// How weights that are not given are derived.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Weights {
    /// Metropolis weights on two-way links; on one-way links, one over one plus the largest degree.
    Averaging,
    Unit,
}

/// A graph, or a sequence of graphs ("phases") that take turns.
#[derive(Clone, Debug)]
pub(crate) struct Graph {
    /// For each robot, in rising order, those that it hears in any phase.
    heard: Vec<Vec<usize>>,
    /// For each phase and robot, the weights in the order of `heard`.
    weights: Vec<Vec<Vec<f64>>>,
}

impl Graph {
    /// Builds the graph from at least one phase. An edge that is repeated in a phase counts once.
    pub(crate) fn new(robots: usize, phases: &[Vec<Edge>], rule: Weights) -> Self {
        let mut heard = vec![Vec::new(); robots];
        phases.iter().flatten().for_each(|edge| heard[edge.to].push(edge.from));
        for list in &mut heard {
            list.sort_unstable();
            list.dedup();
        }
        let weights = phases.iter().map(|edges| weigh(&heard, edges, rule)).collect();
        Self { heard, weights }
    }

    pub(crate) fn robots(&self) -> usize {
        self.heard.len()
    }

    pub(crate) fn phases(&self) -> usize {
        self.weights.len()
    }

    /// Those that `robot` hears in any phase, in rising order.
    pub(crate) fn heard_by(&self, robot: usize) -> &[usize] {
        &self.heard[robot]
    }

    /// The weights that `robot` gives to [`Self::heard_by`] in a round.
    pub(crate) fn weights(&self, robot: usize, round: u64) -> &[f64] {
        &self.weights[(round % self.phases() as u64) as usize][robot]
    }

    /// Every link of a round as (from, to, weight).
    pub(crate) fn links(&self, round: u64) -> impl Iterator<Item = (usize, usize, f64)> {
        (0..self.robots()).flat_map(move |to| {
            self.heard[to].iter().zip(self.weights(to, round)).map(move |(from, weight)| (*from, to, *weight))
        })
    }

    /// A link of the first phase, as (from, to), that has no reverse link of the same weight.
    pub(crate) fn one_way_link(&self) -> Option<(usize, usize)> {
        let weight =
            |from, to: usize| self.heard[to].binary_search(&from).ok().map(|k| self.weights[0][to][k]);
        self.links(0)
            .find(|(from, to, ours)| weight(*to, *from) != Some(*ours))
            .map(|(from, to, _)| (from, to))
    }

    /// For each robot, the sum of its incoming weights and the sum of its outgoing ones.
    pub(crate) fn weight_sums(&self, round: u64) -> Vec<(f64, f64)> {
        let mut sums = vec![(0.0, 0.0); self.robots()];
        for (from, to, weight) in self.links(round) {
            sums[to].0 += weight;
            sums[from].1 += weight;
        }
        sums
    }
}

fn weigh(heard: &[Vec<usize>], edges: &[Edge], rule: Weights) -> Vec<Vec<f64>> {
    let mut pairs: Vec<_> = edges.iter().map(|edge| (edge.to, edge.from)).collect();
    pairs.sort_unstable();
    pairs.dedup();
    let mut degree = vec![0_u32; heard.len()];
    pairs.iter().for_each(|(to, _)| degree[*to] += 1);
    let two_way = pairs.iter().all(|(to, from)| pairs.binary_search(&(*from, *to)).is_ok());
    let largest = degree.iter().copied().max().unwrap_or(0);

    let mut weights: Vec<_> = heard.iter().map(|list| vec![0.0; list.len()]).collect();
    for edge in edges {
        let derived = match rule {
            Weights::Unit => 1.0,
            Weights::Averaging if two_way => metropolis(degree[edge.from], degree[edge.to]),
            Weights::Averaging => metropolis(largest, largest),
        };
        let slot = heard[edge.to].partition_point(|from| *from < edge.from);
        weights[edge.to][slot] = edge.weight.unwrap_or(derived);
    }
    weights
}

/// The factor on a robot's weights while messages are late, given their sum.
///
/// Late messages let the trackers amplify a movement by up to 1 / (1 − sum)², which is 2,500 on a complete graph of 50.
/// Rings and lines, which mix slowly enough as it is, keep their weights.
pub(crate) fn late_weight_factor(sum: f64) -> f64 {
    if sum > 0.67 { 0.5 / sum } else { 1.0 }
}

/// The weight of a two-way link between robots of these degrees.
pub(crate) fn metropolis(degree: u32, other_degree: u32) -> f64 {
    1.0 / f64::from(1 + degree.max(other_degree))
}
