//! Reconnects a graph around robots that have failed.

use super::Graph;

/// Finds a robot's links in a two-way graph with some robots gone. Its memory is reused.
#[derive(Clone, Debug, Default)]
pub(crate) struct LinkRepair {
    seen: Vec<bool>,
    queue: Vec<usize>,
}

impl LinkRepair {
    pub(crate) fn new(robots: usize) -> Self {
        Self { seen: vec![false; robots], queue: Vec::with_capacity(robots) }
    }

    /// Calls `link` for each teammate that `robot` should add to its running neighbours.
    ///
    /// The running robots that border one gap form a chain in the order of the team. All of them work out the same
    /// chain, it keeps them connected, and it adds at most two links each.
    pub(crate) fn mend(
        &mut self,
        graph: &Graph,
        robot: usize,
        is_gone: impl Fn(usize) -> bool,
        mut link: impl FnMut(usize),
    ) {
        self.seen.clear();
        self.seen.resize(graph.robots(), false);
        for gone in graph.heard_by(robot).iter().copied().filter(|other| is_gone(*other)) {
            let (mut before, mut after) = (None, None);
            self.visit(gone);
            while let Some(inside) = self.queue.pop() {
                for other in graph.heard_by(inside).iter().copied().filter(|other| *other != robot) {
                    if is_gone(other) {
                        self.visit(other);
                    } else if other < robot {
                        before = before.max(Some(other));
                    } else {
                        after = Some(after.map_or(other, |after: usize| after.min(other)));
                    }
                }
            }
            before.into_iter().chain(after).for_each(&mut link);
        }
    }

    fn visit(&mut self, robot: usize) {
        if !std::mem::replace(&mut self.seen[robot], true) {
            self.queue.push(robot);
        }
    }
}
