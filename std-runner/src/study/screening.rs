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

use super::{Runs, Settings};

/// The crossovers that go on to the last stage, and the mutations that are paired.
const LEADERS: usize = 3;

/// A crossover and a mutation, by their places in the lists. `none` and `swap` are first there.
#[derive(Clone, Copy)]
struct Pair {
    crossover: usize,
    mutation: usize,
}

impl Pair {
    fn cell(self, settings: &Settings) -> usize {
        self.crossover * settings.mutations.len() + self.mutation
    }
}

fn pairs(crossovers: &[usize], mutations: &[usize]) -> Vec<Pair> {
    let with = |&crossover| {
        mutations.iter().map(move |&mutation| Pair {
            crossover,
            mutation,
        })
    };
    crossovers.iter().flat_map(with).collect()
}

pub(super) fn applies_to(settings: &Settings) -> bool {
    let starts_with = |list: &[String], baseline| list.len() > LEADERS && list[0] == baseline;
    settings.is_ranked()
        && starts_with(&settings.crossovers, "none")
        && starts_with(&settings.mutations, "swap")
}

/// The number of cells in the whole design.
pub(super) fn size(settings: &Settings) -> usize {
    settings.mutations.len() + 2 * (settings.crossovers.len() - 1) + LEADERS * (LEADERS - 1)
}

/// The cells of the first stage.
pub(super) fn first_cells(settings: &Settings) -> impl Iterator<Item = usize> + use<> {
    let width = settings.mutations.len();
    (0..width).chain((1..settings.crossovers.len()).map(move |crossover| crossover * width))
}

/// The cells of each finished stage, and of the next.
pub(super) fn cells_due(runs: &Runs) -> Vec<usize> {
    let settings = &runs.settings;
    let mean = |crossover, mutation| {
        runs.final_mean(
            Pair {
                crossover,
                mutation,
            }
            .cell(settings),
        )
    };
    let is_finished = |cells: &[usize]| cells.iter().all(|&cell| runs.final_mean(cell).is_finite());
    let mut due: Vec<_> = first_cells(settings).collect();
    if !is_finished(&due) {
        return due;
    }

    let mutations = leaders(settings.mutations.len(), |mutation| mean(0, mutation));
    let (best, runners_up) = mutations.split_at(1);
    let crossovers: Vec<_> = (1..settings.crossovers.len()).collect();
    due.extend(
        pairs(&crossovers, best)
            .iter()
            .map(|pair| pair.cell(settings)),
    );
    if !is_finished(&due) {
        return due;
    }

    let crossovers = leaders(settings.crossovers.len(), |crossover| {
        mean(crossover, 0).min(mean(crossover, best[0]))
    });
    due.extend(
        pairs(&crossovers, runners_up)
            .iter()
            .map(|pair| pair.cell(settings)),
    );
    due
}

/// The best of a list, best first, leaving out its baseline.
fn leaders(count: usize, mean: impl Fn(usize) -> f64) -> Vec<usize> {
    let mut others: Vec<_> = (1..count).collect();
    others.sort_by(|&a, &b| mean(a).total_cmp(&mean(b)));
    others.truncate(LEADERS);
    others
}
