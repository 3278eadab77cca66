//! The design of a study that was given no lists: a fifth of the grid, in three stages.
//!
//! ```text
//!            swap  best  2nd  3rd  other mutations
//! none        1     1     1    1    1  1  1  1
//! leaders     1     2     3    3
//! others      1     2
//! ```
//!
//! Each stage is chosen by the mean final costs of those before it, and by nothing else. So the same
//! cells come out when a study resumes, and when shards have run the whole grid.

/// The crossovers that go on to the last stage, and the mutations that are paired.
pub(super) const LEADERS: usize = 3;

/// The places of `none` and `swap` in their lists.
const BASELINE: usize = 0;

/// The lengths of the two lists. A cell is a crossover and a mutation, numbered row by row.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    pub(super) crossovers: usize,
    pub(super) mutations: usize,
}

impl Grid {
    fn cell(self, crossover: usize, mutation: usize) -> usize {
        crossover * self.mutations + mutation
    }

    /// The number of cells in the whole design.
    pub(super) fn size(self) -> usize {
        self.mutations + 2 * (self.crossovers - 1) + LEADERS * (LEADERS - 1)
    }

    /// The cells of the first stage.
    pub(super) fn first_cells(self) -> impl Iterator<Item = usize> {
        let with_swap = (1..self.crossovers).map(move |crossover| self.cell(crossover, BASELINE));
        (0..self.mutations).chain(with_swap)
    }

    /// The cells of each finished stage, and of the next. An unfinished cell's mean is not finite.
    pub(super) fn cells_due(self, final_mean: impl Fn(usize) -> f64) -> Vec<usize> {
        let mean = |crossover, mutation| final_mean(self.cell(crossover, mutation));
        let is_finished = |cells: &[usize]| cells.iter().all(|&cell| final_mean(cell).is_finite());
        let mut due: Vec<_> = self.first_cells().collect();
        if !is_finished(&due) {
            return due;
        }

        let mut runners_up = leaders(self.mutations, |mutation| mean(BASELINE, mutation));
        let best = runners_up.remove(0);
        due.extend((1..self.crossovers).map(|crossover| self.cell(crossover, best)));
        if !is_finished(&due) {
            return due;
        }

        let at_its_best = |crossover| mean(crossover, BASELINE).min(mean(crossover, best));
        for crossover in leaders(self.crossovers, at_its_best) {
            due.extend(
                runners_up
                    .iter()
                    .map(|&mutation| self.cell(crossover, mutation)),
            );
        }
        due
    }
}

/// The best of a list, best first, leaving out its baseline.
fn leaders(count: usize, mean: impl Fn(usize) -> f64) -> Vec<usize> {
    let mut others: Vec<_> = (1..count).collect();
    others.sort_by(|&a, &b| mean(a).total_cmp(&mean(b)));
    others.truncate(LEADERS);
    others
}
