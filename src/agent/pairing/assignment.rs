//! The least-cost assignment, by shortest augmenting paths (the Hungarian method).

/// Its memory is reused from one problem to the next.
#[derive(Clone, Debug, Default)]
pub(super) struct Assignment {
    row_prices: Vec<f64>,
    /// One more than the problem has: the last is where each search begins.
    columns: Vec<Column>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Column {
    row: Option<usize>,
    price: f64,
    /// In the current search: the least reduced cost of getting here, from where, and whether that is final.
    slack: f64,
    via: usize,
    reached: bool,
}

impl Assignment {
    pub(super) fn with_capacity(size: usize) -> Self {
        Self { row_prices: Vec::with_capacity(size), columns: Vec::with_capacity(size + 1) }
    }

    /// Gives each of `rows` one of at least as many `columns`. Costs must be finite.
    pub(super) fn solve(&mut self, rows: usize, columns: usize, cost: impl Fn(usize, usize) -> f64) {
        self.row_prices.clear();
        self.row_prices.resize(rows, 0.0);
        self.columns.clear();
        self.columns.resize(columns + 1, Column::default());
        for row in 0..rows {
            self.columns
                .iter_mut()
                .for_each(|column| (column.slack, column.reached) = (f64::INFINITY, false));
            self.columns[columns].row = Some(row);
            let mut at = columns;
            while let Some(row) = self.columns[at].row {
                at = self.widen(at, row, &cost);
            }
            while at != columns {
                let via = self.columns[at].via;
                self.columns[at].row = self.columns[via].row;
                at = via;
            }
        }
    }

    pub(super) fn row_of(&self, column: usize) -> Option<usize> {
        self.columns[column].row
    }

    /// Extends the search from column `from`, which `row` holds, and gives the nearest column not yet reached.
    fn widen(&mut self, from: usize, row: usize, cost: impl Fn(usize, usize) -> f64) -> usize {
        self.columns[from].reached = true;
        let mut nearest = (f64::INFINITY, from);
        for (index, column) in self.columns.iter_mut().enumerate().filter(|(_, column)| !column.reached) {
            let reduced = cost(row, index) - self.row_prices[row] - column.price;
            if reduced < column.slack {
                (column.slack, column.via) = (reduced, from);
            }
            if column.slack < nearest.0 {
                nearest = (column.slack, index);
            }
        }
        for column in &mut self.columns {
            match column.row.filter(|_| column.reached) {
                Some(row) => {
                    (self.row_prices[row], column.price) =
                        (self.row_prices[row] + nearest.0, column.price - nearest.0)
                }
                None => column.slack -= nearest.0,
            }
        }
        nearest.1
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    fn cheapest(costs: &[Vec<f64>], taken: u32) -> f64 {
        let Some((row, rest)) = costs.split_first() else { return 0.0 };
        let free = row.iter().enumerate().filter(|(column, _)| taken >> column & 1 == 0);
        free.map(|(column, cost)| cost + cheapest(rest, taken | 1 << column)).fold(f64::INFINITY, f64::min)
    }

    #[test]
    fn it_finds_what_trying_every_assignment_finds() {
        let mut random = rand_pcg::Pcg64Mcg::seed_from_u64(1);
        let mut assignment = Assignment::default();
        for _ in 0..300 {
            let columns = random.random_range(1..7);
            let rows = random.random_range(0..=columns);
            let costs: Vec<Vec<f64>> = (0..rows)
                .map(|_| (0..columns).map(|_| f64::from(random.random_range(-2..9))).collect())
                .collect();
            assignment.solve(rows, columns, |row, column| costs[row][column]);
            let pairs: Vec<_> =
                (0..columns).filter_map(|column| Some((assignment.row_of(column)?, column))).collect();
            assert_eq!(pairs.len(), rows);
            assert_eq!(
                pairs.iter().map(|(row, column)| costs[*row][*column]).sum::<f64>(),
                cheapest(&costs, 0)
            );
        }
    }
}
