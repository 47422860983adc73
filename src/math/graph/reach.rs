//! Connectivity and hop counts.

use std::collections::VecDeque;

use super::Graph;

impl Graph {
    /// A pair (from, to) with no path between them, if the phases together are not strongly connected.
    pub(crate) fn unreachable_pair(&self) -> Option<(usize, usize)> {
        let first_lost = |next: &[Vec<usize>]| hops(next).iter().position(Option::is_none);
        let unheard = first_lost(&self.heard).map(|robot| (robot, 0));
        first_lost(&self.hearers()).map(|robot| (0, robot)).or(unheard)
    }

    /// An upper bound on the hops from the end of any link back to its start.
    pub(crate) fn way_back(&self) -> usize {
        let hearers = self.hearers();
        if hearers == self.heard {
            return 1;
        }
        let furthest = |next: &[Vec<usize>]| hops(next).into_iter().flatten().max().unwrap_or(0);
        (furthest(&self.heard) + furthest(&hearers)).min(self.robots() - 1)
    }

    /// For each robot, in rising order, those that hear it.
    pub(crate) fn hearers(&self) -> Vec<Vec<usize>> {
        let mut hearers = vec![Vec::new(); self.robots()];
        self.links(0).for_each(|(from, to, _)| hearers[from].push(to));
        hearers
    }
}

/// The hops from the first robot to each, along `next`.
fn hops(next: &[Vec<usize>]) -> Vec<Option<usize>> {
    let mut hops = vec![None; next.len()];
    hops[0] = Some(0);
    let mut queue = VecDeque::from([(0, 0)]);
    while let Some((robot, count)) = queue.pop_front() {
        for other in &next[robot] {
            if hops[*other].is_none() {
                hops[*other] = Some(count + 1);
                queue.push_back((*other, count + 1));
            }
        }
    }
    hops
}
